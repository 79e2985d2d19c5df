"""Sparse polynomials: dicts from exponent tuples to nonzero rationals.

Exponents may be negative or fractional. No function here changes its arguments.

>>> x_plus_one = {(1,): mpq(1), (0,): mpq(1)}
>>> product([(x_plus_one, 2)], 1) == {(2,): 1, (1,): 2, (0,): 1}
True
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from operator import add as _plus
from typing import Any

from gmpy2 import iroot, mpq

from ..errors import InvalidInputError
from ..limits import MAX_BITS, MAX_DEGREE, MAX_DIGITS, MAX_EXPANSION_WORK, MAX_TERMS

Rational = Any  # an int or a gmpy2.mpq
Exponent = tuple[Rational, ...]
Polynomial = dict[Exponent, Rational]


def constant(value: Rational, size: int) -> Polynomial:
    return {(0,) * size: mpq(value)} if value else {}


def variable(index: int, size: int, power: Rational = 1) -> Polynomial:
    return {with_power((0,) * size, index, power): mpq(1)}


def with_power(exponent: Exponent, index: int, power: Rational) -> Exponent:
    return (*exponent[:index], power, *exponent[index + 1 :])


def add_variable(f: Polynomial) -> Polynomial:
    return {(*e, 0): c for e, c in f.items()}


def add(*summands: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for f in summands:
        for e, c in f.items():
            total[e] = total[e] + c if e in total else c
    return {e: c for e, c in total.items() if c}


def scale(f: Polynomial, factor: Rational) -> Polynomial:
    return {e: c * factor for e, c in f.items()} if factor else {}


def subtract(f: Polynomial, g: Polynomial) -> Polynomial:
    return add(f, scale(g, -1))


def multiply(*factors: Polynomial) -> Polynomial:
    if not all(factors):
        return {}
    return product([(f, 1) for f in factors], len(next(iter(factors[0]))))


def product(factors: Iterable[tuple[Polynomial, int]], size: int) -> Polynomial:
    """Expand a product of natural powers, or refuse beforehand if it would be too large."""
    factors = [(f, power) for f, power in factors if power]
    if not all(f for f, _ in factors):
        return {}
    _refuse_large_product(factors, size)
    result = constant(1, size)
    for f, power in sorted(factors, key=lambda factor: len(factor[0])):
        if len(f) == 1:
            f, power = {tuple(a * power for a in e): c**power for e, c in f.items()}, 1
        for _ in range(power):
            result = add(
                *({tuple(map(_plus, a, b)): c * d for a, c in result.items()} for b, d in f.items())
            )
    return result


def rational_power(base: Rational, power: Rational) -> Rational | None:
    """`base**power` for a positive base, or None if that is irrational."""
    base, power = mpq(base), mpq(power)
    if base == 1:
        return base
    if power.denominator > bits(base):
        return None
    _refuse_long_numbers(abs(power) * bits(base))
    (top, top_exact), (bottom, bottom_exact) = (
        iroot(part, int(power.denominator)) for part in (base.numerator, base.denominator)
    )
    return mpq(top, bottom) ** power.numerator if top_exact and bottom_exact else None


def bits(number: Rational) -> int:
    return int(max(number.numerator.bit_length(), number.denominator.bit_length()))


def _refuse_large_product(factors: Sequence[tuple[Polynomial, int]], size: int) -> None:
    if sum(power * max(abs(a) for e in f for a in (0, *e)) for f, power in factors) > MAX_DEGREE:
        raise InvalidInputError(f"a degree would pass the limit of {MAX_DEGREE:,}")
    _refuse_long_numbers(
        sum(power * (max(map(bits, f.values())) + len(f).bit_length() - 2) for f, power in factors)
    )
    sums = [(f, power) for f, power in factors if len(f) > 1]
    terms = math.prod(math.comb(len(f) + power - 1, power) for f, power in sums)
    passes = sum(len(f) * power for f, power in sums) - max((len(f) for f, _ in sums), default=0)
    if terms > MAX_TERMS or terms * passes > MAX_EXPANSION_WORK:
        terms = min(terms, _lattice_points(sums, size))
    if terms > MAX_TERMS:
        raise InvalidInputError(f"the expansion could pass the limit of {MAX_TERMS:,} terms")
    if terms * passes > MAX_EXPANSION_WORK:
        raise InvalidInputError(
            f"the expansion could pass the limit of {MAX_EXPANSION_WORK:,} multiplications"
        )


def _lattice_points(factors: Sequence[tuple[Polynomial, int]], size: int) -> int:
    """An upper bound on the terms of a product, from its degrees."""
    unit = math.lcm(*(int(a.denominator) for f, _ in factors for e in f for a in e))
    widths, degree = [0] * size, 0
    for f, power in factors:
        lowest = [min(column) for column in zip(*f)]
        degree += int(power * unit * (max(map(sum, f)) - sum(lowest)))
        for i, column in enumerate(zip(*f)):
            widths[i] += int(power * unit * (max(column) - lowest[i]))
    used = sum(map(bool, widths))
    return min(math.prod(width + 1 for width in widths), math.comb(degree + used, used))


def _refuse_long_numbers(bit_length: Rational) -> None:
    if bit_length > MAX_BITS:
        raise InvalidInputError(f"a number would pass the limit of {MAX_DIGITS:,} digits")
