"""Quotients of polynomials. A denominator is kept in factors, so that a sum needs no gcd."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from . import polynomial as poly
from .polynomial import Exponent, Polynomial, Rational

Factors: TypeAlias = tuple[tuple[Polynomial, int], ...]  # polynomials, with their powers
_Terms: TypeAlias = frozenset[tuple[Exponent, Rational]]


class Quotient(NamedTuple):
    numerator: Polynomial
    denominators: Factors = ()

    def negated(self) -> Quotient:
        return Quotient(poly.scale(self.numerator, -1), self.denominators)


def add_quotients(summands: Sequence[Quotient], size: int) -> Quotient:
    """The sum, over each factor to the highest power that it has in any summand."""
    if not any(summand.denominators for summand in summands):
        return Quotient(poly.add(*(summand.numerator for summand in summands)))
    powers = [_merged(summand.denominators) for summand in summands]
    common: dict[_Terms, int] = {}
    for own in powers:
        common |= {f: max(k, common.get(f, 0)) for f, k in own.items()}
    numerators = []
    for summand, own in zip(summands, powers):
        missing = _factors({f: k - own.get(f, 0) for f, k in common.items()})
        numerators.append(poly.product([(summand.numerator, 1), *missing], size))
    return Quotient(poly.add(*numerators), _factors(common))


def multiply_quotients(factors: Sequence[tuple[Quotient, int]], size: int) -> Quotient:
    below = tuple((f, k * power) for q, power in factors for f, k in q.denominators)
    numerator = poly.product([(q.numerator, power) for q, power in factors], size)
    return Quotient(numerator, _factors(_merged(below)))


def _merged(factors: Factors) -> dict[_Terms, int]:
    powers: dict[_Terms, int] = {}
    for f, power in factors:
        terms = frozenset(f.items())
        powers[terms] = powers.get(terms, 0) + power
    return powers


def _factors(powers: dict[_Terms, int]) -> Factors:
    return tuple((dict(sorted(terms)), power) for terms, power in powers.items() if power)
