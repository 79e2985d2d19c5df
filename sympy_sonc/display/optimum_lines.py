"""An optimum in a line or two. Ends that are not short are shown as decimals, rounded outwards."""

import math
from decimal import Decimal
from typing import Any

import sympy as sp
from gmpy2 import mpq

from ..checker.polynomials.polynomial import Rational
from ..checker.translation.coercion import compare, to_mpq, to_sympy
from ..checker.translation.statements import Point
from ..numerics.short_numbers import log2
from ..symbolic.numbers import enclose
from .document import Document, Sentence, finished, listed
from .printers import Words, decimal, text

_LONGEST_NUMBER = 24
_DIGITS_OF_A_COORDINATE = 7
_DIGITS_OF_AN_END = 5
_MOST_LEADING_ZEROS = 20
_MOST_TRAILING_ZEROS = 9
_SMALLEST_SHOWN = mpq(1, 10**6)
_MOST_COORDINATES = 8
_LONGEST_DENOMINATOR = 10_000
_LONGEST_DENOMINATOR_BY_CHANCE = 24  # beside an optimum, a longer fraction is only a rounding


def optimum_lines(
    lower: sp.Expr,
    upper: sp.Expr,
    point: Point | None,
    converged: bool,
    is_maximum: bool,
    is_never_attained: bool,
    is_attained: bool,
) -> Document:
    name = "maximum" if is_maximum else "minimum"
    if lower == upper:
        where = _where(", at ", point, _LONGEST_DENOMINATOR)
        return finished([Sentence([f"The {name} is ", lower, *where, "."])])
    if not is_attained:
        name = "supremum" if is_maximum else "infimum"
    words: list[Any] = [f"The {name} is not known"]
    # To answer `is_finite`, SymPy may set out to factor the numbers under a root of a high index.
    has_lower, has_upper = lower is not -sp.oo, upper is not sp.oo
    if has_lower and has_upper:
        gap = _ends(upper)[1] - _ends(lower)[0]
        ends = _rounded(lower, gap, -1), _rounded(upper, gap, 1)
        words = [f"The {name} is between ", ends[0], " and ", ends[1]]
    elif has_lower or has_upper:
        end, side = (lower, -1) if has_lower else (upper, 1)
        words = [f"The {name} is at {'most' if side > 0 else 'least'} ", _rounded(end, None, side)]
    if is_never_attained:
        words += [", and ", upper if is_maximum else lower, " is never reached"]
    words += [
        *_where("; the best point is ", point, _LONGEST_DENOMINATOR_BY_CHANCE),
        "." if converged else ". The tolerance was not met.",
    ]
    return finished([Sentence(words)])


def _where(lead: str, point: Point | None, longest_denominator: int) -> list[Any]:
    if not point or len(point) > _MOST_COORDINATES:
        return []
    is_long = not all(_is_short(x, _LONGEST_NUMBER, longest_denominator) for x in point.values())
    is_long = is_long and all(x.is_number for x in point.values())
    shown = {
        x: value.evalf(_DIGITS_OF_A_COORDINATE) if is_long else value for x, value in point.items()
    }
    return [
        lead + ("about " if is_long else ""),
        *listed(compare(x, "==", v) for x, v in shown.items()),
    ]


def _is_short(number: sp.Expr, longest: int, longest_denominator: int) -> bool:
    is_simple = all(r.q <= longest_denominator for r in number.atoms(sp.Rational))
    return is_simple and not number.is_Float and len(text(number)) <= longest


def _ends(number: sp.Expr) -> tuple[Rational, Rational]:
    return (to_mpq(number),) * 2 if number.is_Rational else enclose(number, 4000)


def _rounded(number: sp.Expr, gap: Rational | None, side: int) -> sp.Expr:
    """Finely enough to show the gap; and however wide that is, with some digits of its own."""
    if _is_short(number, _LONGEST_NUMBER // 2, _LONGEST_DENOMINATOR_BY_CHANCE):
        return number
    low, high = _ends(number)
    scale = max(abs(high), _SMALLEST_SHOWN) / 10**_DIGITS_OF_AN_END
    places = math.floor(log2(min(scale, gap or scale)) * math.log10(2) - 0.3)
    unit = mpq(10) ** places
    digits = low // unit if side < 0 else -(-high // unit)
    if places > _MOST_TRAILING_ZEROS or places + len(str(abs(digits))) < -_MOST_LEADING_ZEROS:
        return Words(f"{Decimal(f'{digits}e{places}'):e}".replace("e+", "e"))
    return decimal(to_sympy(digits * unit), least=2)
