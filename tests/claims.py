"""Symbols and claims that several test files use."""

import sympy as sp

x, y, z = sp.symbols("x y z")
a, b, c = sp.symbols("a b c", positive=True)
half = sp.Rational(1, 2)

MOTZKIN = x**4 * y**2 + x**2 * y**4 + 1 - 3 * x**2 * y**2
TWO_CIRCUITS = 50 * x**4 * y**4 + x**4 + 3 * y**4 + 800 - 100 * x * y**2 - 100 * x**2 * y
SIGN_GAP = 1 + x**4 + y**4 - x * y**2 - x**2 * y + 5 * x * y
NEEDS_RADICALS = 3 * x**4 * y**2 + 2 * x**2 * y**4 + 36 - 18 * x**2 * y**2

# A name for each kind of step, with a claim and constraints whose proof takes it.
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
