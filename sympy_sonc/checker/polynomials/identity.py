"""A step that ends a proof: the polynomial is a sum of squares, each times some constraints."""

from dataclasses import dataclass
from typing import NamedTuple

from ..proof import require
from . import polynomial as poly
from .goal import Goal
from .polynomial import Exponent, Permutation, Polynomial, Rational


class Term(NamedTuple):
    """`weight * x**exponent * base**2`, times the facts at these positions."""

    weight: Rational
    exponent: Exponent
    facts: tuple[int, ...]
    base: Polynomial

    def expand(self, goal: Goal) -> Polynomial:
        factors = [(goal.fact(index).polynomial, 1) for index in self.facts]
        return poly.product(
            [({self.exponent: self.weight}, 1), (self.base, 2), *factors], goal.size
        )

    def is_positive(self, goal: Goal) -> bool:
        return (
            goal.is_positive(self.exponent)
            and goal.plainly_positive(self.base)
            and all(goal.fact(index).relation == ">" for index in self.facts)
        )


@dataclass(frozen=True)
class Identity:
    """Each term is nonnegative, and stays so under a permutation that keeps the domain.

    The terms are summed once for each of the permutations, which is how a cyclic sum is written.
    """

    terms: tuple[Term, ...]
    permutations: tuple[Permutation, ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        require(
            self.permutations and all(map(goal.keeps_domain, self.permutations)),
            "a permutation changes the domain",
        )
        for term in self.terms:
            goal.defined(term.base)
            factor = goal.defined({term.exponent: term.weight})
            require(goal.plainly_nonnegative(factor), "the factor of a square can be negative")
        once = poly.add(*(term.expand(goal) for term in self.terms))
        total = poly.add(*(poly.permute(once, p) for p in self.permutations))
        require(total == goal.polynomial, "the squares do not sum to the claim")
        require(
            not goal.strict or any(term.is_positive(goal) for term in self.terms),
            "the sum is not shown to be positive",
        )
        return []
