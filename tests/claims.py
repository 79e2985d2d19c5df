"""Symbols and claims that several test files use."""

import sympy as sp

x, y, z = sp.symbols("x y z")
a, b, c = sp.symbols("a b c", positive=True)
half = sp.Rational(1, 2)

MOTZKIN = x**4 * y**2 + x**2 * y**4 + 1 - 3 * x**2 * y**2
TWO_CIRCUITS = 50 * x**4 * y**4 + x**4 + 3 * y**4 + 800 - 100 * x * y**2 - 100 * x**2 * y
SIGN_GAP = 1 + x**4 + y**4 - x * y**2 - x**2 * y + 5 * x * y
NEEDS_RADICALS = 3 * x**4 * y**2 + 2 * x**2 * y**4 + 36 - 18 * x**2 * y**2

# For each step of version 1 of the format, the claim of the saved certificate that takes it.
BY_STEP = {
    "squares": (x**2 - x * y + y**2, ()),
    "magnitudes": (MOTZKIN, ()),
    "denominators": ((x**2 + 1) / (x**2 - x + 1), ()),
    "enclosure": (x**2 - sp.sqrt(2) * x + sp.pi, ()),
    "sum": ((x + y + 1) ** 2 + MOTZKIN, ()),
    "product": (sp.expand((x + y - 3) ** 2 * (x**2 + 1)), ()),
    "multiplier": (a**3 - 4 * a**2 + 7 * a + 1 / a - 4, ()),
    "constraints": (a * b * c <= 1, sp.Eq(a + b + c, 3)),
    "slack": (x**3 - 3 * x + 2, x >= -2),
    "substitution": (a + b + c - 3, sp.Eq(a * b * c, 1)),
    "alternatives": (abs(x) + abs(y) - abs(x + y), ()),
    "dichotomy": (
        sp.expand(a**3 * (a - b) * (a - c) + b**3 * (b - c) * (b - a) + c**3 * (c - a) * (c - b)),
        (),
    ),
    "orthants": (SIGN_GAP + 3, ()),
}


def more_than(left, right):
    return sp.Gt(left, right, evaluate=False)


def is_plain(certificate):
    return set(certificate.steps) <= {"magnitudes"}


def schur(k):
    return sum(p**k * (p - q) * (p - r) for p, q, r in [(a, b, c), (b, c, a), (c, a, b)])


n = sp.Symbol("n", integer=True)
CUBE = [side for s in (x, y, z) for side in (s >= -1, s <= 1)]
MANY_CIRCUITS = sum(x ** (8 + k) * y ** (9 - 3 * k) for k in range(-5, 3)) + 99 * (
    x**40 + y**40 + 1
)
CIRTOAJE = (x**2 + y**2 + z**2) ** 2 - 3 * (x**3 * y + y**3 * z + z**3 * x)
MOTZKIN_MOVED = MOTZKIN.subs({x: x + y, y: x - 2 * y + 1})

# The same for the steps that version 2 of the format adds, except "compact", which bounds take.
BY_NEW_STEP = {
    "identity": (CIRTOAJE, ()),
    "box": (x**9 * y**8 - 3 * x**5 * y * z**7 + x * y * z + 5, CUBE),
    "fractions": (sum(1 / (1 + s**2) for s in (a, b, c)) >= 3 * half, sp.Eq(a + b + c, 3)),
    "cofactor": (sp.expand(MOTZKIN_MOVED), ()),
    "powers": (sp.sqrt(a + b) <= sp.sqrt(a) + sp.sqrt(b), ()),
    "contrary": (sp.Eq(x, y), x**2 + y**2 <= 2 * x * y),
    "forget": (x**2 >= 2 * x + 1, [x >= 5, x * y >= 1]),
    "cases": (sp.Piecewise((x**2, x < 1), (2 * x - 1, True)) >= 0, ()),
    "integrality": (n**2 >= n, ()),
    "symmetry": (schur(20), ()),
    "intervals": (sp.expand((x + y + 1) ** 2 + (sp.pi - 3) * (x - y + 2) ** 2) + half / 10, ()),
    "taylor": (sp.exp(x) * y**2 + sp.exp(y) * x**2 >= x * y * (x + y + 2), ()),
}
k = sp.Symbol("k", integer=True)
# The same for version 3.
BY_STEP_ON_TERMS = {
    "induction": (2**n > n**2, n >= 5),
    "remainders": (sp.Mod(n**2, 4) <= 1, ()),
    "termwise": (sp.Sum(1 / k, (k, 1, n)) <= n, n >= 1),
    "law": (sp.Sum(1 / k**2, (k, 1, n)) <= 2 - 1 / n, n >= 1),
    "split": (x * sp.erf(x) <= 2 * x**2 / sp.sqrt(sp.pi), ()),
    "replace": (sp.asin(a) > b, [sp.Eq(a, b), a <= 1]),
    "restate": (sp.log(1 + a) / a > 1 / (1 + a), ()),
    "monotone": (sp.erf(a + b) > sp.erf(a), ()),
    "general": ((a - b) / (sp.log(a) - sp.log(b)) < (a + b) / 2, a > b),
    "derivative": (sp.atan(a) > a / (1 + a**2), ()),
    "concave": (sp.sin(x) >= 2 * x / sp.pi, [x >= 0, x <= sp.pi / 2]),
    "signs": (
        sp.Or(x**3 - x > 0, x**5 - x < 0, (x**3 - x) ** 2 <= 0),
        (),
    ),
    "pieces": (sp.exp(x) > 3 * sp.sin(x) / 2 + x**2 / 4, [x >= 0, x <= 3]),
}
