"""Exact sums of products of real roots of positive integers.

Two products are merged only when they are written alike. That can miss a cancellation, and so
refuse a true identity, but never invents one.

>>> root_two = root(2, mpq(1, 2))
>>> root_two * root_two == 2, root_two - root_two == 0
(True, True)
"""

from dataclasses import dataclass
from typing import TypeAlias

from gmpy2 import mpq

from ...base.budget import spend
from .polynomial import Rational, bits

Roots = tuple[tuple[int, Rational], ...]  # (base, power), with 0 < power < 1, sorted


@dataclass(frozen=True)
class Radical:
    """The sum of `coefficient * prod(base**power)` over `terms`."""

    terms: tuple[tuple[Roots, Rational], ...]

    def __add__(self, other: Number) -> Number:
        spend(10 * len(self.terms))
        return _collect([*self.terms, *_terms(other)])

    def __mul__(self, other: Number) -> Number:
        spend(sum(100 + bits(mpq(base)) for roots, _ in self.terms for base, _ in roots) / 10)
        return _collect([_merge(a + b, c * d) for a, c in self.terms for b, d in _terms(other)])

    def __neg__(self) -> Number:
        return self * -1

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __rsub__(self, other: Number) -> Number:
        return -self + other

    def __gt__(self, other: Number) -> bool:
        """True only where every term of the difference is positive."""
        return all(c > 0 for _, c in _terms(self - other))

    __radd__ = __add__
    __rmul__ = __mul__


Number: TypeAlias = Rational | Radical


def root(base: int, power: Rational) -> Number:
    """`base**power`, for a positive integer base."""
    if base < 1:
        raise ValueError("the base of a radical must be positive")
    return _collect([_merge(((base, power),), mpq(1))])


def _terms(number: Number) -> tuple[tuple[Roots, Rational], ...]:
    return number.terms if isinstance(number, Radical) else (((), number),)


def _merge(roots: Roots, coefficient: Rational) -> tuple[Roots, Rational]:
    powers: dict[int, Rational] = {}
    for base, power in roots:
        powers[base] = powers.get(base, 0) + power
    for base, power in powers.items():
        coefficient *= mpq(base) ** int(power // 1)
    return tuple(sorted((base, p % 1) for base, p in powers.items() if p % 1)), coefficient


def _collect(terms: list[tuple[Roots, Rational]]) -> Number:
    total: dict[Roots, Rational] = {}
    for roots, coefficient in terms:
        total[roots] = total.get(roots, 0) + coefficient
    if any(roots and c for roots, c in total.items()):
        return Radical(tuple(sorted((roots, c) for roots, c in total.items() if c)))
    return mpq(total.get((), 0))
