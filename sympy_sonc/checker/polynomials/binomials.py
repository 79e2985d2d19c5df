"""A step that ends a proof: the polynomial is a sum of binomial squares and monomials."""

from dataclasses import dataclass
from operator import add

from gmpy2 import mpq

from ...base.budget import tick
from ...errors import InvalidCertificateError
from ..proof import require
from . import polynomial as poly
from .goal import Goal
from .polynomial import Exponent, Polynomial, Signed
from .radicals import Number

# (weight, ratio, v, w, u) is weight * (x**(v/2) - ratio * x**(w/2))**2, with u = (v + w)/2.
# Here v, w and u are positions in the block's points.
IndexedSquare = tuple[Number, Number, int, int, int]


@dataclass(frozen=True)
class Block:
    """Squares and monomials on one mediated set. They sum to a circuit polynomial.

    Exponents are `points / scale`: integer vectors are several times faster than rational ones.
    """

    scale: Signed
    points: tuple[tuple[Signed, ...], ...]
    squares: tuple[IndexedSquare, ...]
    monomials: tuple[tuple[Number, int], ...] = ()

    def exponent(self, position: int) -> Exponent:
        scale = self.scale
        return tuple([mpq(a, scale) if a % scale else a // scale for a in self.points[position]])

    def expand(self) -> Polynomial:
        tick()
        weights = [summand[0] for summand in (*self.squares, *self.monomials)]
        require(all(weight > 0 for weight in weights), "a weight is not positive")
        points, total = self.points, [mpq(0)] * len(self.points)
        for weight, ratio, v, w, u in self.squares:
            if [*map(add, points[v], points[w])] != [*map(add, points[u], points[u])]:
                raise InvalidCertificateError(
                    "a square's cross term is not midway between its ends"
                )
            cross = weight * ratio
            total[v] += weight
            total[w] += cross * ratio
            total[u] -= cross + cross
        for weight, position in self.monomials:
            total[position] += weight
        require({*map(type, total)} <= {mpq}, "the squares do not sum to exact rationals")
        return poly.add(*({self.exponent(i): c} for i, c in enumerate(total) if c))

    def require_nonnegative(self, goal: Goal) -> None:
        """Each monomial, and each end of each square, is defined and never negative."""
        require(self.scale > 0, "a scale is not positive")
        require({len(p) for p in self.points} == {len(goal.signs)}, "a point has the wrong size")
        for sign, column in zip(goal.signs, zip(*self.points)):
            require(sign == "positive" or min(column) >= 0, "a power is undefined at 0")
        if goal.real_variables:
            ends = {i for s in self.squares for i in s[2:4]} | {i for _, i in self.monomials}
            # An even numerator leaves an odd denominator, also when it is halved.
            require(
                all(goal.is_even(self.exponent(i)) for i in ends),
                "a square is not real, or a monomial is negative, where a variable is negative",
            )


@dataclass(frozen=True)
class Squares:
    blocks: tuple[Block, ...]
    monomials: Polynomial

    def reduce(self, goal: Goal) -> list[Goal]:
        for block in self.blocks:
            tick()
            block.require_nonnegative(goal)
        require(
            all(map(goal.is_defined, self.monomials)) and goal.plainly_nonnegative(self.monomials),
            "a monomial can be negative",
        )
        total = poly.add(self.monomials, *(block.expand() for block in self.blocks))
        require(total == goal.polynomial, "the squares and monomials do not sum to the claim")
        require(not goal.strict or self.never_vanishes(goal), "the sum is not shown to be positive")
        return []

    def never_vanishes(self, goal: Goal) -> bool:
        """Suppose every summand is 0, and look for a monomial that cannot be."""

        def variables(exponent: Exponent) -> set[int]:
            return {i for i, a in enumerate(exponent) if a}

        monomials = [variables(e) for e in self.monomials]
        monomials += [variables(b.points[i]) for b in self.blocks for _, i in b.monomials]
        sides = [
            (variables(b.points[v]), variables(b.points[w]))
            for b in self.blocks
            for _, ratio, v, w, _ in b.squares
            if ratio > 0 or -ratio > 0
        ]
        nonzero = {i for i, sign in enumerate(goal.signs) if sign == "positive"}
        while not any(m <= nonzero for m in monomials):
            # In a square that is 0, neither side is 0 unless both are.
            forced = nonzero.union(*(v | w for v, w in sides if v <= nonzero or w <= nonzero))
            if forced == nonzero:
                return False
            nonzero = forced
        return True
