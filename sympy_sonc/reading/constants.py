"""Rigorous intervals for real constants, and their exact signs.

The intervals come from MPFR, whose directed rounding is proved correct for every function used.

>>> low, high = enclose(sp.sqrt(2))
>>> low**2 < 2 < high**2
True
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any

import gmpy2
import sympy as sp
from gmpy2 import mpfr, mpq

from ..budget import afford, tick
from ..checker.polynomial import Rational
from ..errors import InvalidInputError
from ..limits import MAX_BITS, MAX_DIGITS
from .coercion import abbreviate, to_mpq, to_sympy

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

_MOST_BITS_FOR_A_TIE = 100_000
_MOST_TERMS_EXPANDED = 2_000
_HIGHEST_MINIMAL_DEGREE = 8


def is_constant(expr: sp.Basic) -> bool:
    """Whether it is a number, written with the operations that `enclose` knows."""
    if expr.is_Add or expr.is_Mul or expr.is_Pow:
        return all(map(is_constant, expr.args))
    if expr.func in FUNCTIONS:
        return len(expr.args) == 1 and is_constant(expr.args[0])
    return bool(expr.is_number and (expr.is_Atom or isinstance(expr, sp.CRootOf)))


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
        if low == high:
            return 0
    if enough := _bits_that_settle(number):
        try:
            low, high = _enclose(number, 2 * enough + 128)
        except ArithmeticError:
            return None
        if low > 0 or high < 0:
            return 1 if low > 0 else -1
        return 0 if (high - low) * 2**enough < 1 else None
    if _terms_when_expanded(number) <= _MOST_TERMS_EXPANDED:
        return 0 if sp.expand(number.as_numer_denom()[0]) == 0 else None
    return None


def minimal_polynomial(number: sp.Expr) -> list[Rational] | None:
    """The coefficients, from the highest, if the number is algebraic of low degree."""
    if isinstance(number, sp.CRootOf):
        return [*map(to_mpq, number.poly.all_coeffs())]
    roots: dict[sp.Expr, int] = {}
    if number.func in (sp.sin, sp.cos, sp.tan):
        turn = number.args[0] / sp.pi
        if not turn.is_Rational or turn.q > 2 * _HIGHEST_MINIMAL_DEGREE:
            return None
    elif _heights(number, roots) is None or math.prod(roots.values()) > _HIGHEST_MINIMAL_DEGREE:
        return None
    return [*map(to_mpq, sp.minimal_polynomial(number, polys=True).all_coeffs())]


def _bits_that_settle(number: sp.Expr) -> int | None:
    """A number b such that an algebraic number is 0 if its size is below 2**-b.

    Write it as U/L with algebraic integers whose conjugates are at most u and l in size. If U is
    not 0, the product of its D conjugates is a nonzero integer, so |U/L| >= 1/(u**(D - 1) * l).
    This is the bound of Burnikel, Funke, Mehlhorn, Schirra and Schmitt.
    """
    roots: dict[sp.Expr, int] = {}
    heights = _heights(number, roots)
    if heights is None:
        return None
    bits = heights[0] * (math.prod(roots.values()) - 1) + heights[1] + 1
    return bits if bits <= _MOST_BITS_FOR_A_TIE else None


def _heights(number: sp.Expr, roots: dict[sp.Expr, int]) -> tuple[int, int] | None:
    """Upper bounds on log2 of u and of l. `roots` collects each root with its degree."""
    if number.is_Rational:
        return number.p.bit_length(), (number.q - 1).bit_length()
    if number in ALGEBRAIC:
        return _heights(number.expand(func=True), roots)
    if isinstance(number, sp.CRootOf):
        coefficients = [abs(int(c)) for c in number.poly.all_coeffs()]
        roots[number] = len(coefficients) - 1
        return max(coefficients).bit_length() + 1, coefficients[0].bit_length()
    if not (number.is_Add or number.is_Mul or (number.is_Pow and number.exp.is_Rational)):
        return None
    parts = [part for arg in number.args if (part := _heights(arg, roots)) is not None]
    if len(parts) < len(number.args):
        return None
    below = sum(bottom for _, bottom in parts)
    if number.is_Add:
        return below + max(top - bottom for top, bottom in parts) + len(parts).bit_length(), below
    if number.is_Mul:
        return sum(top for top, _ in parts), below
    (top, bottom), p, q = parts[0], number.exp.p, number.exp.q
    roots[sp.Tuple(number.base, q)] = q
    top = -(-(top + (q - 1) * bottom) // q)
    return (p * top, p * bottom) if p > 0 else (-p * bottom, -p * top)


def _terms_when_expanded(number: sp.Expr) -> float:
    parts = [*map(_terms_when_expanded, number.args)]
    if number.is_Add:
        return sum(parts)
    if number.is_Pow and number.exp.is_Rational and parts[0] > 1:
        return min(parts[0], _MOST_TERMS_EXPANDED + 1) ** min(abs(number.exp.p), 20)
    return math.prod(parts)


@lru_cache(maxsize=256)
def _real_root(root: sp.CRootOf, bits: int) -> Interval:
    """SymPy isolates the root, and Newton's method narrows it. A change of sign is the check."""
    coefficients = [*map(to_mpq, root.poly.all_coeffs())]

    def at(x: Any) -> tuple[Any, Any]:
        value = slope = 0
        for c in coefficients:
            value, slope = value * x + c, slope * x + value
        return value, slope

    coarse, fine = mpq(1, 2**64), mpq(1, 2**bits)
    afford((len(coefficients) / 90) ** 4)  # as measured for dense polynomials
    start = to_mpq(root.eval_rational(to_sympy(coarse)))
    with gmpy2.context(precision=2 * bits + 256):
        x = mpfr(start)
        for _ in range(bits.bit_length() + 4):
            value, slope = at(x)
            x -= value / slope
    middle = mpq(x) // (fine / 4) * (fine / 4)
    # The slope keeps its sign near `start`, so no other root is there. Counting them is far dearer.
    reach, powers = abs(start) + 1, [*enumerate(reversed(coefficients))][2:]
    bend = sum(k * (k - 1) * abs(c) * reach ** (k - 2) for k, c in powers)
    alone = abs(at(start)[1]) > 2 * coarse * bend
    inside = abs(middle - start) + fine < 2 * coarse
    if not (alone and inside and at(middle - fine)[0] * at(middle + fine)[0] < 0):
        middle = to_mpq(root.eval_rational(to_sympy(fine)))
    return middle - fine, middle + fine


def _enclose(number: sp.Expr, bits: int) -> Interval:
    tick()
    if number.is_Rational:
        return to_mpq(number), to_mpq(number)
    if number in NAMED:
        return _rounded(lambda _: NAMED[number](), (0, 0), bits)
    if number in ALGEBRAIC:
        return _enclose(number.expand(func=True), bits)
    if isinstance(number, sp.CRootOf) and number.is_real:
        return _real_root(number, bits)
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
    if number.is_Pow and number.exp.is_Integer and number.exp > 0 and low <= 0 <= high:
        size = _power((max(-low, high),) * 2, parts[1], bits)[1] if low < high else mpq(0)
        return -size, size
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
            size = gmpy2.get_exp(value) if gmpy2.is_finite(value) else math.inf
            if not -MAX_BITS - 2 * bits <= size <= MAX_BITS:
                raise ArithmeticError
            ends.append(mpq(value))
    return ends[0], ends[1]
