"""Constants as a person would write them, and simple rationals between them.

>>> from sympy_sonc.checker.terms import node, number
>>> root = node("root", value=((1, -1, -1), 0))
>>> written(root), rational_between(root, number(0))
(1/2 - sqrt(5)/2, mpq(-1,2))
"""

from __future__ import annotations

import sympy as sp
from gmpy2 import mpq

from ...checker.evaluation import enclosure
from ...checker.intervals import is_finite
from ...checker.polynomials.polynomial import Rational
from ...checker.terms import Term
from ...claims.numbers import enclose
from ...claims.points.recognition import real_roots
from ...claims.spelling import Spelling
from ...claims.values import NoValue, value_of
from ...errors import InvalidInputError
from ...numerics.short_numbers import simplest_between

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
