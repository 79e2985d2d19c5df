"""Steps that split the domain into cases, or keep one of several that are alike."""

from dataclasses import dataclass, replace

from ..proof import require
from . import polynomial as poly
from .goal import NO_BACKGROUND, Fact, Goal
from .polynomial import Permutation, Polynomial


@dataclass(frozen=True)
class Alternatives:
    """If a product is 0, one of its factors is."""

    fact: int
    factors: tuple[Polynomial, ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        expanded = poly.product(((goal.defined(f), 1) for f in self.factors), goal.size)
        require(goal.fact(self.fact) == (expanded, "=="), "the cases do not cover the equality")
        before, after = goal.facts[: self.fact], goal.facts[self.fact + 1 :]
        return [replace(goal, facts=(*before, Fact(f, "=="), *after)) for f in self.factors]


@dataclass(frozen=True)
class Dichotomy:
    """Everywhere, g >= 0 or -g >= 0."""

    polynomial: Polynomial

    def reduce(self, goal: Goal) -> list[Goal]:
        sides = [poly.scale(goal.defined(self.polynomial), sign) for sign in (1, -1)]
        return [goal.assuming(Fact(side, ">=")) for side in sides]


@dataclass(frozen=True)
class Cases:
    """One of the cases of a choice in the background holds."""

    choice: int

    def reduce(self, goal: Goal) -> list[Goal]:
        choices = goal.background.choices
        require(0 <= self.choice < len(choices), "a step splits into cases that are not given")
        others = choices[: self.choice] + choices[self.choice + 1 :]
        return [
            replace(
                goal.assuming(*case.facts),
                background=goal.background._replace(choices=case.choices + others),
            )
            for case in choices[self.choice]
        ]


@dataclass(frozen=True)
class Integrality:
    """A whole number is at most 0 or at least 1."""

    polynomial: Polynomial

    def reduce(self, goal: Goal) -> list[Goal]:
        require(is_whole(goal, goal.defined(self.polynomial)), "the number may not be whole")
        less_one = poly.subtract(self.polynomial, poly.constant(1, goal.size))
        return [goal.assuming(Fact(g, ">=")) for g in (poly.scale(self.polynomial, -1), less_one)]


@dataclass(frozen=True)
class Symmetry:
    """Without loss of generality, for permutations that change neither claim nor domain.

    Among the images of a point under the group that they generate, take the least, comparing
    from the last coordinate backwards. No permutation makes that point less. So the last variable
    that a permutation moves is at most the variable that takes its place.
    """

    permutations: tuple[Permutation, ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        order = []
        for permutation in self.permutations:
            require(
                goal.keeps_domain(permutation)
                and poly.permute(goal.polynomial, permutation) == goal.polynomial,
                "a permutation is not a symmetry of the claim",
            )
            moved = [(i, j) for i, j in enumerate(permutation) if i != j]
            require(moved, "a permutation moves nothing")
            lesser, greater = (poly.variable(i, goal.size) for i in moved[-1])
            order.append(Fact(poly.subtract(greater, lesser), ">="))
        return [replace(goal.assuming(*order), background=NO_BACKGROUND)]


def is_whole(goal: Goal, f: Polynomial) -> bool:
    """Whether f has whole coefficients, and natural powers of whole variables."""
    return set(poly.variables_of(f)) <= set(goal.background.integers) and all(
        c.denominator == 1 and all(a >= 0 and a.denominator == 1 for a in e) for e, c in f.items()
    )
