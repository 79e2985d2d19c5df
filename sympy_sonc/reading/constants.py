"""Rigorous intervals for real constants, from MPFR's directed rounding.

>>> low, high = enclose(sp.sqrt(2))
>>> low**2 < 2 < high**2
True
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import Any

import gmpy2
import sympy as sp
from gmpy2 import mpfr, mpq

from ..checker.polynomial import Rational
from ..errors import InvalidInputError
from ..limits import MAX_BITS, MAX_DIGITS
from .coercion import abbreviate, to_mpq

Interval = tuple[Rational, Rational]

NAMED: dict[sp.Expr, Callable[[], Any]] = {
    sp.pi: gmpy2.const_pi,
    sp.E: lambda: gmpy2.exp(1),
    sp.EulerGamma: gmpy2.const_euler,
    sp.Catalan: gmpy2.const_catalan,
}
ALGEBRAIC = (sp.GoldenRatio, sp.TribonacciConstant)
_INCREASING = {sp.exp: gmpy2.exp, sp.log: gmpy2.log, sp.atan: gmpy2.atan}
_SLOPE_AT_MOST_ONE = {sp.sin: gmpy2.sin, sp.cos: gmpy2.cos}
FUNCTIONS = (*_INCREASING, *_SLOPE_AT_MOST_ONE, sp.tan, sp.Abs)


def enclose(number: sp.Expr, bits: int = 256) -> Interval:
    """Rationals on either side of `number`. Raises unless it is finite, real and supported."""
    try:
        return _enclose(number, bits)
    except ArithmeticError:
        raise InvalidInputError(
            f"{abbreviate(number)} is not a finite real number of at most {MAX_DIGITS:,} digits "
            "that can be enclosed; replace it by a rational bound on the safe side",
            number,
        ) from None


def sign_of(number: sp.Expr) -> int | None:
    """-1, 0 or 1 where that is certain, and otherwise None."""
    if number.is_Rational:
        return (number.p > 0) - (number.p < 0)
    for bits in (128, 2048):
        try:
            low, high = _enclose(number, bits)
        except ArithmeticError:
            continue
        if low > 0 or high < 0:
            return 1 if low > 0 else -1
    return 0 if sp.expand(number) == 0 else None


def _enclose(number: sp.Expr, bits: int) -> Interval:
    if number.is_Rational:
        return to_mpq(number), to_mpq(number)
    if number in NAMED:
        return _rounded(lambda _: NAMED[number](), (0, 0), bits)
    if number in ALGEBRAIC:
        return _enclose(number.expand(func=True), bits)
    if isinstance(number, sp.CRootOf) and number.is_real:
        middle = to_mpq(number.eval_rational(sp.Rational(1, 2**bits)))
        return middle - mpq(1, 2**bits), middle + mpq(1, 2**bits)
    if not (number.is_Add or number.is_Mul or number.is_Pow or number.func in FUNCTIONS):
        raise ArithmeticError
    parts = [_enclose(arg, bits) for arg in number.args]
    low, high = parts[0]
    if number.is_Add:
        return sum(p[0] for p in parts), sum(p[1] for p in parts)
    if number.is_Mul:
        return reduce(lambda a, b: _rounded(mpfr, _times(a, b), bits), parts)
    if number.is_Pow and number.exp.is_Integer and high < 0:
        size = _power((-high, -low), parts[1], bits)
        return _times(size, (-1, -1)) if number.exp % 2 else size
    if number.is_Pow:
        return _power(parts[0], parts[1], bits)
    if number.func is sp.Abs:
        return max(0, low, -high), max(-low, high)
    if number.func is sp.tan:
        sine, cosine = (_wave(f, parts[0], bits) for f in (gmpy2.sin, gmpy2.cos))
        if cosine[0] <= 0 <= cosine[1]:
            raise ArithmeticError
        return _times(sine, (1 / cosine[1], 1 / cosine[0]))
    if len(parts) > 1:
        raise ArithmeticError
    if number.func in _INCREASING:
        return _rounded(_INCREASING[number.func], parts[0], bits)
    return _wave(_SLOPE_AT_MOST_ONE[number.func], parts[0], bits)


def _times(a: Interval, b: Interval) -> Interval:
    products = [x * y for x in a for y in b]
    return min(products), max(products)


def _power(base: Interval, power: Interval, bits: int) -> Interval:
    return _rounded(gmpy2.exp, _times(power, _rounded(gmpy2.log, base, bits)), bits)


def _wave(function: Callable[[Any], Any], argument: Interval, bits: int) -> Interval:
    low, high = _rounded(mpfr, argument, bits)
    below, above = _rounded(function, (low, low), bits)
    return below - (high - low), above + (high - low)


def _rounded(increasing: Callable[[Any], Any], argument: Interval, bits: int) -> Interval:
    ends = []
    for end, direction in zip(argument, (gmpy2.RoundDown, gmpy2.RoundUp)):
        with gmpy2.context(precision=bits, round=direction):
            value = increasing(mpfr(end))
            if not gmpy2.is_finite(value) or abs(gmpy2.get_exp(value)) > MAX_BITS:
                raise ArithmeticError
            ends.append(mpq(value))
    return ends[0], ends[1]
