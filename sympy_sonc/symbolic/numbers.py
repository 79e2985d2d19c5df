"""Signs, intervals and equations of SymPy's numbers. The first two come from the checker.

>>> low, high = enclose(sp.sqrt(2))
>>> low**2 < 2 < high**2, sign_of(sp.cos(sp.pi / 5) ** 2 - sp.cos(1))
(True, 1)
"""

import math

import sympy as sp

from ..base.limits import MAX_BITS, MAX_DIGITS
from ..base.messages import abbreviate
from ..checker.context import Context
from ..checker.evaluation import enclosure
from ..checker.intervals import Interval, is_finite
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import Term, subterms
from ..checker.translation.coercion import to_mpq
from ..checker.translation.expressions import Translator
from ..errors import InvalidCertificateError, InvalidInputError
from .structure import is_number

_HIGHEST_MINIMAL_DEGREE = 8
_BITS_THAT_REACH_THE_LIMIT = 1_024  # an interval has no finite end beyond 2**(14 * bits)


def is_constant(expr: sp.Basic) -> bool:
    """Whether it is a number that a proof would take whole."""
    term = _as_term(expr) if isinstance(expr, sp.Expr) and expr.is_number else None
    return term is not None and is_number(term)


def enclose(number: sp.Expr, bits: int = 256) -> Interval:
    """Rationals on either side of `number`. Raises unless it is finite, real and supported."""
    if number.is_Rational:
        return to_mpq(number), to_mpq(number)
    term = _as_term(number)
    if term is not None and (found := bounds_of(term, bits)) is not None:
        return found
    raise InvalidInputError(
        f"{abbreviate(number)} is not a finite real number of at most {MAX_DIGITS:,} digits "
        "that can be enclosed; replace it by a rational bound on the safe side",
        number,
    )


def bounds_of(constant: Term, bits: int = 256) -> Interval | None:
    """None if it has no value, or a part of it is too large."""
    if not Context().has_value(constant):
        return None
    for precision in (bits, max(2 * bits, _BITS_THAT_REACH_THE_LIMIT)):
        low, high = enclosure(constant, bits=precision)
        if (
            is_finite(low)
            and is_finite(high)
            and (low * high > 0 or precision > bits or low == high)
        ):
            return (low, high) if max(-low, high) < 2**MAX_BITS else None
    return None


def sign_of(number: sp.Expr) -> int | None:
    """-1, 0 or 1 where that is certain, and otherwise None."""
    if number.is_Rational:
        return (number.p > 0) - (number.p < 0)
    term, context = _as_term(number), Context()
    try:
        signs = context.signs(term) if term is not None and context.has_value(term) else ()
    except InvalidCertificateError:  # a number on the way is too long
        return None
    return min(signs) if len(signs) == 1 else None


def minimal_polynomial(constant: Term, number: sp.Expr) -> list[Rational] | None:
    """The coefficients, highest first, for an algebraic number of low degree. SymPy may guess."""
    if constant.head == "root":
        return list(constant.value[0])
    if constant.head in ("sin", "cos", "tan"):
        turn = number.args[0] / sp.pi
        if not turn.is_Rational or turn.q > 2 * _HIGHEST_MINIMAL_DEGREE:
            return None
    else:
        parts = subterms([constant])
        if any(part.head not in ("number", "root", "+", "*", "^") for part in parts):
            return None
        roots = {(part.args[0], part.value.denominator) for part in parts if part.head == "^"}
        degrees = [len(part.value[0]) - 1 for part in parts if part.head == "root"]
        if math.prod([*degrees, *(degree for _, degree in roots)]) > _HIGHEST_MINIMAL_DEGREE:
            return None
    return [*map(to_mpq, sp.minimal_polynomial(number, polys=True).all_coeffs())]


def _as_term(number: sp.Expr) -> Term | None:
    try:
        term = Translator().real(number)
    except InvalidInputError:
        return None
    return term if term.is_constant else None
