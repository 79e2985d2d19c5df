"""Binomial squares in a compact form, which is several times quicker to make and to check.

A block says that some positive terms outweigh a negative one. Its points are the exponents of those
terms, and then one midpoint for each square. The square (a*x**(v/2) - b*x**(w/2))**2 has a**2 at
the point v, b**2 at w, and -2*a*b at their midpoint. The midpoints need not be written down, and
nor need the monomials: those are whatever the squares leave over at each point, which must not be
negative.
"""

from dataclasses import dataclass, replace
from itertools import compress
from operator import mul

from gmpy2 import mpq

from ...base.budget import spend
from ..proof import require
from . import polynomial as poly
from .goal import Goal
from .polynomial import Exponent, Polynomial, Rational


@dataclass(frozen=True)
class CompactBlock:
    """`unit * (sum(supplies[i] * x**terms[i]) - demand * x**terms[-1])`, as a sum of squares.

    Each square is on two earlier points. The midpoint of the last is the negative term's own point.
    """

    unit: Rational
    terms: tuple[Exponent, ...]
    supplies: tuple[int, ...]
    demand: int
    v: tuple[int, ...]
    w: tuple[int, ...]
    a: tuple[int, ...]
    b: tuple[int, ...]

    def checked(self) -> Polynomial:
        count, size = len(self.v), len(self.supplies)
        spend(count)
        require(self.unit > 0 and len(self.terms) == len({*self.terms}) == size + 1, "a bad block")
        require(count == len(self.w) == len(self.a) == len(self.b) > 0, "a bad block")
        require(min(self.v + self.w) >= 0 and min(self.a + self.b) > 0, "a bad block")
        depths = [0] * (size + 1)  # how often a share can be halved on its way down from a point
        try:
            for v, w in zip(self.v, self.w):
                depths.append((depths[v] if depths[v] > depths[w] else depths[w]) + 1)
        except IndexError:
            require(False, "a square is on a point that comes after it")
        spend(count * depths[-1] / 1000)
        # From the last square back, each passes its share of the last midpoint on to its two ends.
        used, shares = [0] * (size + 1 + count), [0] * (size + count) + [1 << depths[-1]]
        is_covered = True
        for v, w, a, b in zip(self.v[::-1], self.w[::-1], self.a[::-1], self.b[::-1]):
            if used.pop() > 2 * a * b:
                is_covered = False
            half = shares.pop() >> 1
            used[v] += a * a
            used[w] += b * b
            shares[v] += half
            shares[w] += half
        coefficients = [*self.supplies, -self.demand]
        used[-1] -= 2 * self.a[-1] * self.b[-1]
        require(
            is_covered and all(c >= part for c, part in zip(coefficients, used)),
            "the squares take more than there is at a point",
        )
        require(hasattr(sum(self.a + self.b), "denominator"), "a step holds a float")
        shares[-1] -= 1 << depths[-1]
        misses = (sum(map(mul, compress(shares, x), filter(None, x))) for x in zip(*self.terms))
        require(not any(misses), "the last square's cross term is not the negative term")
        return {e: mpq(self.unit) * c for e, c in zip(self.terms, coefficients)}


@dataclass(frozen=True)
class Compact:
    """Subtract the blocks. With no real variable, each monomial between defined ones is defined."""

    blocks: tuple[CompactBlock, ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        require(not goal.real_variables, "a square may not be real, where a variable is negative")
        exponents = {e for block in self.blocks for e in block.terms}
        require({*map(len, exponents)} <= {goal.size}, "a point has the wrong size")
        for sign, column in zip(goal.signs, zip(*exponents)):
            require(sign == "positive" or min(column) >= 0, "a power is undefined at 0")
        total = poly.add(*(block.checked() for block in self.blocks))
        return [replace(goal, polynomial=poly.subtract(goal.polynomial, total))]
