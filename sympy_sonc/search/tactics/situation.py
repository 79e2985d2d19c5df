"""What a tactic is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

from ...base.settings import Run
from ...checker.polynomials.goal import Case, Goal
from ...checker.polynomials.polynomial import Permutation, Polynomial
from ...checker.proof import Proof, Step
from ...claims.claim import Claim, Part
from ...claims.outline import Outline
from ...claims.points.point_search import PointSearch
from ...claims.points.polynomial_values import Conditions
from ...claims.points.sampling import Sample
from ...claims.points.symmetry import symmetries
from ...errors import InvalidCertificateError, InvalidInputError
from ...numerics.arrays import DOUBLE, Array
from ...numerics.factoring import factorisation
from ...paper.proofs.refinement import Undecided

# Each step acts on the last goal that the one before it left. Any other goals are side conditions.
Chain: TypeAlias = tuple[Step, ...]

DOES_NOT_APPLY = (InvalidInputError, InvalidCertificateError)  # what a step raises when it fails

_STARTS = 8


class Cost(NamedTuple):
    """About how long the tactic's next piece of work takes. It waits until that is affordable."""

    milliseconds: float


class Reduction(NamedTuple):
    """Steps that leave other goals, which get this share of the budget.

    A share of 1 is for steps that surely make progress; anything less keeps the search finite. If
    the new goals say the same more simply, the reduction `supersedes` the tactics after it, which
    then run on a small part of the budget. `rest` is a proof of the last goal, if one is at hand.
    """

    chain: Chain
    share: float = 1
    supersedes: bool = False
    rest: Proof | None = None


Proposals: TypeAlias = Iterator[Cost | Reduction | Proof]
Tactic: TypeAlias = Callable[["Situation"], Proposals]


@dataclass
class Knowledge:
    """What is found once for a part of a claim, and shared by all of its goals."""

    outline: Outline
    points: PointSearch
    run: Run
    plain_results: dict[Hashable, Proof | Undecided] = field(default_factory=dict)
    first_failure: Undecided | None = None  # of plain SONC, on the claim itself
    too_large: bool = False  # whether a program was passed over for its size

    @classmethod
    def of(cls, claim: Claim, part: Part, run: Run) -> Knowledge:
        return cls(Outline(claim, part), PointSearch(claim, part), run)

    @cached_property
    def tightest_point(self) -> Array | None:
        """Where the claim has the least room. Here every function has its real value."""
        return next(iter(self.points.lowest_minima(_STARTS)), None)


@dataclass
class Situation:
    """One goal. Its sample, symmetries and factors are found once, when a tactic first asks."""

    goal: Goal
    knowledge: Knowledge
    is_main: bool  # whether the goal is the claim itself, perhaps with its denominators cleared

    @property
    def run(self) -> Run:
        return self.knowledge.run

    @property
    def outline(self) -> Outline:
        return self.knowledge.outline

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.goal)

    @cached_property
    def group(self) -> tuple[Permutation, ...]:
        return symmetries(self.goal)

    @cached_property
    def factors(self) -> tuple[Polynomial, list[tuple[Polynomial, int]]]:
        return factorisation(self.goal.polynomial)

    def needs_more_facts(self, thorough: bool = False) -> bool:
        """Whether the goal fails within its signs and facts, so that algebra alone is no use."""
        return len(self.sample.failures(thorough)) > 0

    @cached_property
    def is_hopeless(self) -> bool:
        """Whether the goal fails at a point of which all that is known holds."""
        goal, (choices, links, integers) = self.goal, self.goal.background
        if goal.denominators or links or integers or goal.plainly_nonnegative(goal.polynomial):
            return False
        failures = self.sample.failures(thorough=False)
        with DOUBLE.active():
            return bool(Conditions(Case((), choices), goal).hold(failures, 0).any())


def follow(goal: Goal, chain: Chain) -> list[Goal]:
    """The goals that a chain leaves. Raises one of `DOES_NOT_APPLY` if a step fails."""
    goals = [goal]
    for step in chain:
        goals += step.reduce(goals.pop())
    return goals


def applies(goal: Goal, chain: Chain) -> bool:
    try:
        follow(goal, chain)
    except DOES_NOT_APPLY:
        return False
    return True
