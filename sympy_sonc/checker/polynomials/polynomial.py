"""Sparse polynomials: dicts from exponent tuples to nonzero rationals.

Exponents may be negative or fractional. No function here changes its arguments.

>>> x_plus_one = {(1,): mpq(1), (0,): mpq(1)}
>>> product([(x_plus_one, 2)], 1) == {(2,): 1, (1,): 2, (0,): 1}
True
"""

import math
from collections.abc import Iterable, Sequence
from itertools import chain, compress
from operator import add as _plus
from operator import mul as _times
from typing import Annotated, TypeAlias

from gmpy2 import iroot, mpq

from ...base.budget import spend
from ...base.limits import (
    MAX_BITS,
    MAX_DEGREE,
    MAX_DIGITS,
    MAX_EXPANSION_WORK,
    MAX_EXPONENTS,
    MAX_TERMS,
)
from ...errors import InvalidInputError

Rational: TypeAlias = mpq  # a whole number may also be an int, which is faster
Power: TypeAlias = Annotated[Rational, "a power"]
Signed: TypeAlias = Annotated[int, "may be negative"]  # a plain int in a step is never negative
Exponent: TypeAlias = tuple[Power, ...]
Polynomial: TypeAlias = dict[Exponent, Rational]
Permutation: TypeAlias = tuple[int, ...]
_Packed: TypeAlias = dict[int, Rational]  # each exponent as the digits of one integer

_BITS_OF_A_SHORT_NUMBER = 700  # up to here, arithmetic costs no more than Python's own overhead


def constant(value: Rational, size: int) -> Polynomial:
    return {(0,) * size: mpq(value)} if value else {}


def variable(index: int, size: int, power: Rational = 1) -> Polynomial:
    return {with_power((0,) * size, index, power): mpq(1)}


def with_power(exponent: Exponent, index: int, power: Rational) -> Exponent:
    return (*exponent[:index], power, *exponent[index + 1 :])


def support(exponent: Exponent) -> list[int]:
    """The variables that a monomial has. Of very many, it usually has only a few."""
    return [*compress(range(len(exponent)), exponent)]


def variables_of(f: Polynomial) -> list[int]:
    return sorted({i for e in f for i in support(e)})


def add_variable(f: Polynomial) -> Polynomial:
    return {(*e, 0): c for e, c in f.items()}


def permute(f: Polynomial, permutation: Permutation) -> Polynomial:
    """f with each variable `permutation[i]` renamed to variable i."""
    spend(len(f))
    return {tuple([e[i] for i in permutation]): c for e, c in f.items()}


def add(*summands: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for f in summands:
        spend(len(f))
        for e, c in f.items():
            total[e] = total[e] + c if e in total else c
    return {e: c for e, c in total.items() if c}


def scale(f: Polynomial, factor: Rational) -> Polynomial:
    return {e: c * factor for e, c in f.items()} if factor else {}


def is_multiple(f: Polynomial, g: Polynomial) -> bool:
    """Whether neither is 0, and each is a number times the other."""
    return bool(f and g) and scale(f, g[max(g)]) == scale(g, f[max(f)])


def shift(f: Polynomial, exponent: Exponent) -> Polynomial:
    """f times a monomial."""
    return {tuple(map(_plus, e, exponent)): c for e, c in f.items()}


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
    degree = sum(k * max(map(abs, filter(None, chain(*f))), default=0) for f, k in factors)
    if degree > MAX_DEGREE:
        raise InvalidInputError(f"a degree would pass the limit of {MAX_DEGREE:,}")
    length = sum(k * (max(map(bits, f.values())) + len(f).bit_length() - 2) for f, k in factors)
    _refuse_long_numbers(length)

    sums = [(f, power) for f, power in factors if len(f) > 1]
    if sum(power for _, power in sums) > 1:
        _refuse_many_terms(sums, size)
        result = _expand(sums, size, degree, cost_of_numbers(length))
    else:
        result = sums[0][0] if sums else constant(1, size)
    exponent, coefficient = [0] * size, mpq(1)
    for f, power in factors:
        if len(f) == 1:
            [(e, c)] = f.items()
            for i in support(e):
                exponent[i] += power * e[i]
            coefficient *= c ** (power % 2 if c in (1, -1) else power)
    spend(len(result))
    return scale(shift(result, tuple(exponent)) if any(exponent) else result, coefficient)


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


def cost_of_numbers(length: float) -> float:
    """The work of one product of numbers with so many bits, where that of short ones is 1."""
    return 1 + (length / _BITS_OF_A_SHORT_NUMBER) ** 2


def _expand(
    sums: Sequence[tuple[Polynomial, int]], size: int, degree: Rational, cost: float
) -> Polynomial:
    """Multiply with each exponent packed into one integer, so that adding two is one operation.

    No power passes `degree` in size, so the digits of a packed exponent never carry.
    """
    unit = _common_denominator(sums)
    reach = int(degree * unit) + 1
    base = 2 * reach + 1
    places = [base**i for i in range(size)]
    cost += size / 50
    result: _Packed = {0: mpq(1)}
    for f, power in sums:
        packed = {int(sum(map(_times, e, places)) * unit): c for e, c in f.items()}
        total: _Packed = {}
        _add_product(total, result, _power(packed, power, cost), cost)
        result = total
    spend(len(result) * size)
    offset = reach * sum(places)  # makes every digit nonnegative
    terms = {key + offset: c for key, c in result.items() if c}
    columns = [[key // place % base - reach for key in terms] for place in places]
    if unit > 1:
        columns = [[mpq(a, unit) if a % unit else a // unit for a in c] for c in columns]
    return dict(zip(zip(*columns), terms.values()))


def _power(f: _Packed, power: int, cost: float) -> _Packed:
    """By the binomial theorem, on the first term and the rest."""
    if power == 1:
        return f
    (key, coefficient), *others = f.items()
    total: _Packed = {}
    rest_to_the_k: _Packed = {0: mpq(1)}
    for k in range(power + 1):
        first = {key * (power - k): math.comb(power, k) * coefficient ** (power - k)}
        _add_product(total, first, rest_to_the_k, cost)
        if k < power:
            earlier, rest_to_the_k = rest_to_the_k, {}
            _add_product(rest_to_the_k, dict(others), earlier, cost)
    return total


def _add_product(total: _Packed, f: _Packed, g: _Packed, cost: float) -> None:
    shorter, longer = sorted((f, g), key=len)
    for a, c in shorter.items():
        spend(len(longer) * cost)
        for b, d in longer.items():
            key = a + b
            total[key] = total[key] + c * d if key in total else c * d


def _refuse_many_terms(sums: Sequence[tuple[Polynomial, int]], size: int) -> None:
    terms = math.prod(math.comb(len(f) + power - 1, power) for f, power in sums)
    passes = sum(len(f) * power for f, power in sums) - max(len(f) for f, _ in sums)
    most_terms = min(MAX_TERMS, MAX_EXPONENTS // size)
    if terms > most_terms or terms * passes > MAX_EXPANSION_WORK:
        terms = min(terms, _lattice_points(sums, size))
    if terms > most_terms:
        raise InvalidInputError(f"the expansion could pass the limit of {most_terms:,} terms")
    if terms * passes > MAX_EXPANSION_WORK:
        raise InvalidInputError(
            f"the expansion could pass the limit of {MAX_EXPANSION_WORK:,} multiplications"
        )


def _lattice_points(factors: Sequence[tuple[Polynomial, int]], size: int) -> int:
    """An upper bound on the terms of a product, from its degrees."""
    unit = _common_denominator(factors)
    widths, highest, lowest = [0] * size, 0, 0
    for f, power in factors:
        corner = [min(column) for column in zip(*f)]
        highest += int(power * unit * (max(map(sum, f)) - sum(corner)))
        lowest += int(power * unit * (min(map(sum, f)) - sum(corner)))
        for i, column in enumerate(zip(*f)):
            widths[i] += int(power * unit * (max(column) - corner[i]))
    used = sum(width > 0 for width in widths)
    between = math.comb(highest + used, used) - math.comb(lowest - 1 + used, used)
    return min(math.prod(width + 1 for width in widths), between)


def _common_denominator(factors: Sequence[tuple[Polynomial, int]]) -> int:
    powers = set(chain.from_iterable(e for f, _ in factors for e in f))
    return math.lcm(*(int(a.denominator) for a in powers))


def _refuse_long_numbers(bit_length: Rational) -> None:
    if bit_length > MAX_BITS:
        raise InvalidInputError(f"a number would pass the limit of {MAX_DIGITS:,} digits")
