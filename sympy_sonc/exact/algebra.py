"""Factoring and dividing polynomials, by FLINT.

FLINT wants natural exponents. So the lowest power of each variable is taken out, and fractional
powers are counted in units of their common denominator.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from ..budget import tick
from ..checker import polynomial as poly
from ..checker.polynomial import Exponent, Polynomial, Rational

# FLINT cannot be interrupted. Within these sizes it takes a small part of a second.
_HIGHEST_DEGREE = 200
_MOST_TERMS = 3_000
_MOST_VARIABLES = 20
_MOST_BITS = 2_000


def factorisation(f: Polynomial) -> tuple[Polynomial, list[tuple[Polynomial, int]]]:
    """One term, and irreducible sums with their powers. A large f is left as a single factor."""
    lowest = lowest_powers(f)
    rest = poly.shift(f, tuple(-a for a in lowest))
    if len(f) == 1:
        return f, []
    ring = _Ring([rest])
    factors = [(rest, 1)]
    if ring.is_modest:
        found = ring.element(rest).factor()[1]
        factors = sorted(((ring.polynomial(g), int(k)) for g, k in found), key=_size)
    lead = f[max(f)] / math.prod(g[max(g)] ** power for g, power in factors)
    return {lowest: lead}, factors


def quotient(f: Polynomial, g: Polynomial) -> Polynomial | None:
    """f/g, where g has no factor that is a single term. None unless g divides f."""
    lowest = lowest_powers(f)
    rest = poly.shift(f, tuple(-a for a in lowest))
    ring = _Ring([rest, g])
    if not ring.is_modest or any(lowest_powers(g)):
        return None
    whole, remainder = divmod(ring.element(rest), ring.element(g))
    return poly.shift(ring.polynomial(whole), lowest) if remainder.is_zero() else None


def lowest_powers(f: Polynomial) -> Exponent:
    return tuple(map(min, zip(*f)))


def content(f: Polynomial) -> Rational:
    """The positive rational that leaves coprime whole coefficients when f is divided by it."""
    top = math.gcd(*(int(c.numerator) for c in f.values()))
    return mpq(top, math.lcm(*(int(c.denominator) for c in f.values())))


def _size(factor: tuple[Polynomial, int]) -> Any:
    return len(factor[0]), [[-a for a in e] for e in sorted(factor[0], reverse=True)]


class _Ring:
    def __init__(self, polynomials: Sequence[Polynomial]) -> None:
        tick()
        columns = [set(column) for column in zip(*(e for f in polynomials for e in f))]
        self._size = len(columns)
        self._steps = {
            i: mpq(1, math.lcm(*(int(a.denominator) for a in column)))
            for i, column in enumerate(columns)
            if any(column)
        }
        degrees = [max(columns[i]) / step for i, step in self._steps.items()]
        self.is_modest = (
            0 < len(degrees) <= _MOST_VARIABLES
            and max(degrees) <= _HIGHEST_DEGREE
            and sum(map(len, polynomials)) <= _MOST_TERMS
            and all(poly.bits(c) <= _MOST_BITS for f in polynomials for c in f.values())
        )

    def element(self, f: Polynomial) -> Any:
        from flint import fmpq, fmpq_mpoly_ctx

        context = fmpq_mpoly_ctx.get(("x", len(self._steps)), "lex")
        steps = self._steps.items()
        return context.from_dict(
            {
                tuple([int(e[i] / step) for i, step in steps]): fmpq(
                    *map(int, c.as_integer_ratio())
                )
                for e, c in f.items()
            }
        )

    def polynomial(self, element: Any) -> Polynomial:
        f = {}
        for powers, c in element.terms():
            exponent = [0] * self._size
            for (i, step), k in zip(self._steps.items(), powers):
                exponent[i] = int(k) if step == 1 else int(k) * step
            f[tuple(exponent)] = mpq(int(c.p), int(c.q))
        return f
