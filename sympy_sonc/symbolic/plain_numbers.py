"""Constants as a person would write them, and simple rationals between them.

>>> from ..checker.terms import node
>>> root = node("root", value=((1, -1, -1), 0))
>>> written(root), rational_between(root, number(0))
(1/2 - sqrt(5)/2, mpq(-1,2))
"""

import sympy as sp
from gmpy2 import mpq

from ..checker.evaluation import enclosure
from ..checker.intervals import is_finite
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import Term, number
from ..checker.translation.expressions import Translator
from ..errors import InvalidInputError
from ..numerics.short_numbers import decimal_between, simplest_between
from .numbers import enclose
from .recognition import real_roots
from .spelling import Spelling
from .values import NoValue, value_of

_HIGHEST_DEGREE_IN_RADICALS = 8
_BITS = (64, 256, 2_048, 16_384)


def written(constant: Term) -> sp.Expr:
    """SymPy simplifies it, so the result is only a proposal."""
    if constant.head == "root" and (radicals := _in_radicals(constant.value[0])):
        return radicals[constant.value[1]]
    try:
        return value_of(constant)
    except NoValue:
        return Spelling().expr(constant)


def as_end(value: sp.Expr) -> Term:
    """The term that is written as this number, and is read back from it."""
    return Translator().real(Spelling().expr(Translator().real(value)))


def approximately(constant: Term) -> Rational:
    """To about 70 digits."""
    return constant.value if constant.head == "number" else enclose(Spelling().expr(constant))[0]


def decimals_around(low: Rational, high: Rational, tolerance: Rational) -> tuple[Term, Term]:
    """A short decimal below `low`, and one above `high`. Each is off by at most the tolerance."""
    reach = tolerance * max(1, min(abs(low), abs(high)))
    below = decimal_between(low - reach, low - reach / 10)
    return number(below), number(-decimal_between(-high - reach, -high - reach / 10))


def rational_between(low: Term | None, high: Term | None) -> Rational:
    """A simple one, strictly between them, and whole if there is such. None is infinitely far."""
    for bits in _BITS:
        a = None if low is None else enclosure(low, bits=bits)[1]
        b = None if high is None else enclosure(high, bits=bits)[0]
        if not all(end is None or is_finite(end) for end in (a, b)):
            continue
        if a is None:
            return mpq(0) if b is None else min(mpq(0), -mpq(-b // 1) - 1)
        if b is None:
            return max(mpq(0), mpq(a // 1) + 1)
        if a < b:
            margin = min(b - a, 1) / 1000
            return simplest_between(a + margin, b - margin)
    raise InvalidInputError("two numbers are too close, or too large, to be told apart")


def _in_radicals(coefficients: tuple[int, ...]) -> list[sp.Expr]:
    """The real roots of an irreducible polynomial from the left, or none if they are not plain."""
    if len(coefficients) > _HIGHEST_DEGREE_IN_RADICALS + 1:
        return []
    roots = list(real_roots(dict(enumerate(map(sp.Integer, coefficients[::-1])))))
    return [] if any(r.has(sp.CRootOf) for r in roots) else sorted(roots, key=enclose)
