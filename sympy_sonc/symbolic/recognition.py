"""Floats as exact algebraic numbers, and the real roots of equations in one unknown.

>>> import mpmath
>>> with mpmath.workdps(60):
...     recognised(80 + 56 * mpmath.sqrt(7), 50)
80 + 56*sqrt(7)
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import flint
import mpmath
import sympy as sp
from gmpy2 import mpfr, mpq

from ..base.budget import tick
from ..checker.polynomials.polynomial import Rational
from ..checker.translation.coercion import to_sympy
from ..numerics.short_numbers import recognise
from .numbers import sign_of

_HIGHEST_DEGREE_SOLVED = 32
_HIGHEST_ROOT = 240
_MOST_BITS_UNDER_A_ROOT = 200
# The powers that an equation may have, for a root that a person would write down.
_SHAPES = [(0, 1), (0, 2), (0, 1, 2), (0, 3), (0, 4), (0, 2, 4), (0, 5), (0, 6), (0, 3, 6)]
_SHAPES += [(0, 1, 2, 3), (0, 1, 2, 3, 4), (0, 8)]


def recognised(value: Any, digits: int, radicals_only: bool = True) -> sp.Expr | None:
    """Return the algebraic number of low degree that an mpmath number is, to so many digits."""
    if abs(value) < 10.0**-digits:
        return sp.S.Zero
    root = _root_near(as_rational(value), digits, _SHAPES)
    return None if root is None or (radicals_only and root.has(sp.CRootOf)) else root


def algebraic(
    value: Rational, digits: int, degrees: Iterable[int] = range(1, 10)
) -> sp.Expr | None:
    """Do the same for a number that is known to many digits, with an equation of any shape."""
    return _root_near(value, digits, [range(degree + 1) for degree in degrees])


def as_rational(value: Any) -> Rational:
    """Return the exact value of an mpmath number."""
    mantissa, exponent = value.man_exp
    return abs(mantissa) * mpq(2) ** exponent * (1 if value > 0 else -1)


def as_mpf(value: Rational, digits: int) -> Any:
    """Return it as an mpmath number, in a context of its own with so many digits."""
    context = mpmath.mp.clone()
    context.dps = digits
    return context.mpf(int(value.numerator)) / int(value.denominator)


def _root_near(x: Rational, digits: int, shapes: Iterable[Sequence[int]]) -> sp.Expr | None:
    """Find an equation with these powers by lattice reduction, and return its root.

    It counts only if its coefficients have far fewer digits than it fits to.
    """
    for shape in shapes:
        tick()
        unit = mpq(10**digits) / max(1, abs(x)) ** shape[-1]
        rows = [[int(i == j) for j in shape] + [int(x**i * unit)] for i in shape]
        *coefficients, residue = map(int, flint.fmpz_mat(rows).lll().tolist()[0])
        height = max(*map(abs, coefficients), abs(residue))
        if any(coefficients[1:]) and len(shape) * math.log10(height) < _shortness(digits):
            roots = real_roots(dict(zip(shape, map(sp.Integer, coefficients))))
            return min(roots, key=lambda r: abs(r.evalf(30) - to_sympy(x)), default=None)
    return None


def _shortness(digits: int) -> float:
    """An equation that fits by chance has about as many digits in all as the number."""
    return max(0.7 * digits, digits - 25)


def closed_form(value: Any, digits: int) -> sp.Expr | None:
    """The same, or a simple function of such a number: pi/4, log(2), 1/E, atan(2), cbrt(2/pi)."""
    context = value.context
    for forth, back in (
        (lambda x: x, lambda y: y),
        (lambda x: x / context.pi, lambda y: y * sp.pi),
        (lambda x: x * context.pi, lambda y: y / sp.pi),
        (lambda x: context.exp(min(max(x, -50), 50)), sp.log),
        (lambda x: context.log(abs(x)), lambda y: sp.exp(y) * (1 if value > 0 else -1)),
        (lambda x: x * abs(x) * context.pi, lambda y: sp.sign(y) * sp.sqrt(abs(y) / sp.pi)),
        (lambda x: x**3 * context.pi, lambda y: sp.sign(y) * sp.cbrt(abs(y) / sp.pi)),
        (lambda x: x**3 / context.pi, lambda y: sp.sign(y) * sp.cbrt(abs(y) * sp.pi)),
        (context.tan, lambda y: sp.atan(y) + sp.pi * int(context.nint(value / context.pi))),
    ):
        if (found := recognised(forth(value), digits)) is not None:
            return back(found)
    return recognised(value, digits, radicals_only=False) or _high_root(value, digits)


def _high_root(value: Any, digits: int) -> sp.Expr | None:
    """A circuit vanishes where each coordinate is a root of a rational, perhaps a high one."""
    for degree in range(7, _HIGHEST_ROOT + 1) if 1e-6 < abs(value) < 1e6 else ():
        power = mpfr(as_rational(abs(value) ** degree), 4 * digits)
        if (ratio := recognise(power, 10.0 ** (10 - digits), 1.5 * digits)) is not None:
            return sp.root(to_sympy(ratio), degree) * (1 if value > 0 else -1)
    return None


def real_roots(coefficients: dict[int, sp.Expr]) -> Iterator[sp.Expr]:
    """Of the sum of c*x**k over these k and c. Irrational coefficients need a simple equation."""
    terms = {k: c for k, c in coefficients.items() if sign_of(c) != 0}
    if not terms:
        return
    if min(terms) > 0:
        yield sp.S.Zero
    terms = {k - min(terms): c for k, c in terms.items()}
    step = math.gcd(*terms)
    if step > 1:
        for power in real_roots({k // step: c for k, c in terms.items()}):
            sign = sign_of(power)
            if sign == 1 or (sign == -1 and step % 2):
                root = sign * _root(sign * power, step)
                yield from [root] if step % 2 else [root, -root]
    elif max(terms) == 1:
        yield -terms[0] / terms[1]
    elif max(terms) == 2:
        c, b, a = terms[0], terms[1], terms[2]
        discriminant = sp.expand(b * b - 4 * a * c)
        if sign_of(discriminant) in (0, 1):
            for side in (1, -1):
                yield -b / (2 * a) + side * _root(discriminant, 2) / (2 * a)
    elif 2 < max(terms) <= _HIGHEST_DEGREE_SOLVED and all(c.is_Rational for c in terms.values()):
        equation = sp.Poly({(k,): c for k, c in terms.items()}, sp.Symbol("x"))
        for factor, _ in equation.factor_list()[1]:
            tick()
            own = {k: c for (k,), c in factor.terms()}
            simple = factor.degree() <= 2 or math.gcd(*own) > 1
            yield from real_roots(own) if simple else _irreducible_roots(factor)


def _irreducible_roots(factor: sp.Poly) -> list[sp.Expr]:
    """A cubic that is a shifted cube has a root that is plain to write."""
    shift = -factor.nth(factor.degree() - 1) / (factor.degree() * factor.LC())
    depressed = {k: c for (k,), c in factor.to_field().shift(shift).terms()}
    if math.gcd(*depressed) > 1:
        return [shift + root for root in real_roots(depressed)]
    return list(factor.real_roots())


def _root(number: sp.Expr, degree: int) -> sp.Expr:
    """SymPy would try to factor a long number."""
    bits = max(
        (max(r.p.bit_length(), r.q.bit_length()) for r in number.atoms(sp.Rational)), default=0
    )
    if number.is_Rational and bits > _MOST_BITS_UNDER_A_ROOT:
        return sp.Pow(number, sp.Rational(1, degree), evaluate=False)
    return sp.sqrtdenest(sp.sqrt(number)) if degree == 2 else sp.root(number, degree)
