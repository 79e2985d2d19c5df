"""Treat each orthant on its own, where circuits lose too much by passing to |x|."""

from ....base.budget import tick
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.orthants import Orthants, dominates, sign_patterns
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation


def split_into_orthants(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    polynomials = [goal.polynomial, *(g for g, _ in goal.facts)]
    if situation.run.split_signs and not all(goal.is_even(e) for f in polynomials for e in f):
        yield Cost(10)
        if not situation.needs_more_facts():
            yield Reduction((orthants(goal),), share=1 / 4)


def orthants(goal: Goal) -> Orthants:
    """The sign cases that no other dominates."""
    patterns = sign_patterns(goal)
    kept: list[int] = []
    for pattern in sorted(patterns, key=int.bit_count, reverse=True):
        tick()
        if not any(dominates(goal, other, pattern) for other in kept):
            kept.append(pattern)
    return Orthants(tuple(sorted(patterns[pattern] for pattern in kept)))
