"""Squares of polynomials, with products of the facts and with circuits. See `squares/`."""

import math

from ....errors import InvalidInputError
from ....paper.proofs.refinement import Undecided
from ....squares.equations import estimated_cost
from ....squares.levels import Level, circuit_levels, levels
from ....squares.problem import Problem
from ....squares.solving import Attempt
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation

_MOST_PRODUCTS_LAID_OUT = 8_000_000
_PRODUCTS_IN_A_MILLISECOND = 3_000
_COST_WORTH_A_CLOSER_LOOK = 15
_MOST_VARIABLES = 60


def lowest_level(situation: PolynomialSituation) -> Proposals:
    """Only if it is cheap, and the goal has facts. It then often gives a proof in one line."""
    if situation.goal.facts:
        yield Cost(4)
        if problem := _problem(situation):
            for work, level in levels(problem, 0)[:1]:
                if work < _PRODUCTS_IN_A_MILLISECOND:
                    yield from _attempt(situation, problem, work, level)


def higher_levels(situation: PolynomialSituation) -> Proposals:
    yield Cost(4)
    if problem := _problem(situation):
        all_levels = levels(problem, situation.run.multiplier_degree)
        for k, (work, level) in enumerate(all_levels):
            if k or not situation.goal.facts or work >= _PRODUCTS_IN_A_MILLISECOND:
                yield from _attempt(situation, problem, work, level, wariness=2**k if k > 2 else 1)


def with_circuits(situation: PolynomialSituation) -> Proposals:
    """For a sparse claim, whose terms of high degree would make the Gram matrices huge."""
    yield Cost(40 + len(situation.goal.polynomial) ** 3 / 100)
    if problem := _problem(situation):
        dense = min((work for work, _ in levels(problem, 0)), default=math.inf)
        is_sparse = dense > 20 * len(problem.claim) ** 2
        candidates = circuit_levels(problem)
        for work, level in candidates if is_sparse else candidates[-1:]:
            yield from _attempt(situation, problem, work, level, wariness=2 if is_sparse else 30)


def _problem(situation: PolynomialSituation) -> Problem | None:
    goal = situation.goal
    if situation.run.cone == "sonc" or not 0 < goal.size <= _MOST_VARIABLES:
        return None
    if not (goal.polynomial or goal.facts) or situation.needs_more_facts():
        return None
    return Problem(goal, situation.group, situation.outline.constants)


def _attempt(
    situation: PolynomialSituation, problem: Problem, work: float, level: Level, wariness: float = 1
) -> Proposals:
    """`wariness` raises the cost of a program that is unlikely to succeed where others failed."""
    if work > _MOST_PRODUCTS_LAID_OUT:
        situation.origin.workspace.obstacle = Undecided("too large")
        return
    yield Cost(wariness * (2 + work / _PRODUCTS_IN_A_MILLISECOND))
    goal = situation.goal
    seems_empty = bool(goal.facts) and not len(situation.sample.points)
    attempt = Attempt(problem, level, seems_empty, situation.run)
    if attempt.layout is None:
        return
    cost = estimated_cost(attempt.layout)
    if cost == math.inf:
        situation.origin.workspace.obstacle = Undecided("too large")
        return
    yield Cost(cost * wariness**0.5)
    if cost > _COST_WORTH_A_CLOSER_LOOK or level.with_circuits:
        if situation.needs_more_facts(thorough=True):
            return
        problem.learn_zeros_near(situation.sample.pursued)
    situation.run.report(f"squares of {level}, for about {cost:.0f} ms")
    try:
        found = attempt.solve()
    except InvalidInputError:  # the exact arithmetic was refused for its size
        situation.origin.workspace.obstacle = Undecided("too large")
        return
    if found is not None and found.circuits:
        yield Reduction((found.as_sum(goal.polynomial),), rest=found.proof)
    elif found is not None:
        yield found.proof
