"""An optimum in a line or two. Ends that are not short are shown as decimals, rounded outwards."""

from __future__ import annotations

import math
from typing import Any

import sympy as sp

from ..checker.polynomials.polynomial import Rational
from ..checker.translation.coercion import compare, to_mpq, to_sympy
from ..claims.exact_points import Point
from ..claims.numbers import enclose
from ..numerics.short_numbers import log2
from .document import Document, Sentence, finished, listed
from .printers import decimal, text

_LONGEST_NUMBER = 24
_DIGITS_OF_A_COORDINATE = 7
_MOST_COORDINATES = 8


def optimum_lines(
    lower: sp.Expr,
    upper: sp.Expr,
    point: Point | None,
    converged: bool,
    is_maximum: bool,
    is_never_attained: bool,
) -> Document:
    if lower == upper:
        name = "maximum" if is_maximum else "minimum"
        return finished([Sentence([f"The {name} is ", lower, *_where(", at ", point), "."])])
    name = "supremum" if is_maximum else "infimum"  # no point is known to attain it
    words: list[Any] = [f"The {name} is not known"]
    if lower.is_finite and upper.is_finite:
        gap = _ends(upper)[1] - _ends(lower)[0]
        unit = to_mpq(sp.Integer(10) ** math.floor(log2(gap) * math.log10(2) - 0.3))
        ends = _rounded(lower, unit, -1), _rounded(upper, unit, 1)
        words = [f"The {name} is between ", ends[0], " and ", ends[1]]
    elif lower.is_finite or upper.is_finite:
        end, side = (lower, -1) if lower.is_finite else (upper, 1)
        unit = to_mpq(sp.Rational(1, 10**_DIGITS_OF_A_COORDINATE))
        words = [f"The {name} is at {'most' if side > 0 else 'least'} ", _rounded(end, unit, side)]
    if is_never_attained:
        words += [", and ", upper if is_maximum else lower, " is never reached"]
    words += [
        *_where("; the best point is ", point),
        "." if converged else ". The tolerance was not met.",
    ]
    return finished([Sentence(words)])


def _where(lead: str, point: Point | None) -> list[Any]:
    if not point or len(point) > _MOST_COORDINATES:
        return []
    is_long = any(len(text(x)) > _LONGEST_NUMBER or _has_long_fraction(x) for x in point.values())
    shown = {
        x: value.evalf(_DIGITS_OF_A_COORDINATE) if is_long else value for x, value in point.items()
    }
    return [
        lead + ("about " if is_long else ""),
        *listed(compare(x, "==", v) for x, v in shown.items()),
    ]


def _has_long_fraction(number: sp.Expr) -> bool:
    return number.is_Float or any(r.q > 10_000 for r in number.atoms(sp.Rational))


def _ends(number: sp.Expr) -> tuple[Rational, Rational]:
    return (to_mpq(number),) * 2 if number.is_Rational else enclose(number, 4000)


def _rounded(number: sp.Expr, unit: Rational, side: int) -> sp.Expr:
    if len(text(number)) <= _LONGEST_NUMBER // 2 and all(
        r.q < 100 for r in number.atoms(sp.Rational)
    ):
        return number
    low, high = _ends(number)
    return decimal(to_sympy(low // unit * unit if side < 0 else -(-high // unit) * unit), least=2)
