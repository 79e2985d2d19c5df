"""Deciding a claim: rounds of the search for a proof, with a look for a counterexample between.

Most claims are settled in the first round, one way or the other. So each round of either search is
some times dearer than the one before, and neither can hold the other up for long.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import sympy as sp

from ..analysis.question import is_transcendental
from ..base.attempts import attempt
from ..base.settings import Run
from ..checker.checking import check
from ..checker.polynomials.goal import Goal
from ..checker.proof import Proof
from ..claims.claim import Claim, Part
from ..claims.exact_points import Point, violation
from ..claims.points.falling_curves import falling_curve, points_along
from ..claims.points.landscape import signed_numerator
from ..claims.points.point_search import Found, PointSearch
from ..claims.points.polynomial_values import Hint
from ..claims.points.sampling import Sample
from ..claims.points.tightness import tight_points
from ..errors import InvalidInputError
from ..paper.proofs.refinement import Undecided
from .by_analysis import Analysis, has_a_point
from .length import is_for_a_blackboard, length
from .one_variable.tables import SignSearch
from .scheduler import BUDGETS, Scheduler
from .tactics.situation import Knowledge
from .tactics.sum_of_circuits import BUDGET_IN_DOUBLES, BUDGET_IN_MORE_DIGITS

_BUDGET_FOR_A_CONTRADICTION = 128
# When each level of the search by analysis has its turn, by whether the claim is one for it.
_LEVEL_BEFORE_THE_BUDGET: dict[bool, dict[float, int]] = {
    True: {BUDGET_IN_DOUBLES: 0, BUDGETS[1]: 1, BUDGETS[2]: 2},
    False: {BUDGETS[1]: 0, BUDGETS[3]: 1, BUDGETS[5]: 2},
}
_LEVEL_FOR_PARTS: dict[float, int] = {BUDGETS[0]: 0, BUDGETS[1]: 1, BUDGETS[2]: 2}
_BUDGET_AFTER_THE_TABLE = BUDGETS[1]  # the rounds before it find the circuits and short identities
_LENGTH_OF_A_TABLE = 30
_SHORT_ENOUGH = 12
_BY_TAYLOR = 1.6  # a derivative reads better than bounds of the same length
_BUDGET_FOR_A_TANGENT = 8
_STARTS = (0, 2, 5, 12, 30, 60)


class Refuted(Exception):
    """An exactly checked counterexample to a part of the claim."""

    def __init__(self, part: Part, found: Found) -> None:
        self.part, self.found = part, found


def prove(claim: Claim, part: Part, run: Run, most: float = BUDGETS[-1]) -> Proof:
    """A proof of this part, in rounds up to a budget. Otherwise raises `Refuted` or `Undecided`."""
    knowledge = Knowledge.of(claim, part, run)
    scheduler, points = Scheduler(knowledge), PointSearch(claim, part)
    analysis = Analysis(claim, part, run) if run.cone != "sonc" else None
    is_analytic = analysis is not None and analysis.is_its_kind
    levels = _LEVEL_BEFORE_THE_BUDGET[is_analytic]
    if analysis is not None and not is_analytic and analysis.is_in_parts:
        levels = _LEVEL_FOR_PARTS
    for budget in _rounds(scheduler, points):
        if budget > most:
            break
        if analysis and budget == BUDGET_IN_MORE_DIGITS and (proof := analysis.of_nested_cases()):
            return min(proof, scheduler.prove(part.goal, BUDGETS[0]) or proof, key=length)
        is_time_for_a_table = budget == _BUDGET_AFTER_THE_TABLE and run.cone != "sonc"
        if is_time_for_a_table and (proof := _by_signs(claim, part)):
            return proof
        if analysis is not None and budget in levels:
            if proof := analysis.prove(levels[budget]):
                return _shortest(proof, part, scheduler) if budget <= BUDGETS[0] else proof
            if found := analysis.counterexample():
                with attempt("the search for a counterexample"):
                    found = points.simple_counterexample() or found
                raise Refuted(part, found)
        if proof := scheduler.prove(part.goal, budget):
            is_logic = budget == BUDGETS[0] and run.cone != "sonc" and not claim.is_inequality
            return _or_a_table(proof, claim, part) if is_logic else proof
    if knowledge.too_large:
        raise Undecided("too large")
    raise knowledge.first_failure or Undecided("outside the cone")


def outcome(claim: Claim, most: float, run: Run) -> Proof | Point | None:
    """A proof of the whole claim or a counterexample, if one is found within the budget."""
    try:
        return claim.proof([prove(claim, part, run, most) for part in claim.parts])
    except Refuted as refuted:
        return refuted.found.point
    except Undecided:
        return None


def _by_signs(claim: Claim, part: Part) -> Proof | None:
    """This decides a rational claim in one variable, so it raises `Refuted` if that is false."""
    search, found = SignSearch(), None
    with attempt("the table of signs"):
        if proof := search.prove(part.sequent):
            return proof
        found = search.counterexample(claim, part)
    if found is not None:
        raise Refuted(part, found)
    return None


def _or_a_table(proof: Proof, claim: Claim, part: Part) -> Proof:
    """Logic leads to many cases, each with its identity. One table of signs reads better."""
    table = _by_signs(claim, part) if length(proof) > _LENGTH_OF_A_TABLE else None
    return table if table is not None and not table.children else proof


def _shortest(proof: Proof, part: Part, scheduler: Scheduler) -> Proof:
    """For a claim that would fit a blackboard, a tangent or a square may be shorter still."""
    is_long = length(proof) > _SHORT_ENOUGH
    if (
        is_long
        and is_for_a_blackboard(part.sequent)
        and (other := scheduler.prove(part.goal, _BUDGET_FOR_A_TANGENT))
    ):
        return other if _BY_TAYLOR * length(other) < length(proof) else proof
    return proof


def prove_requirements(claim: Claim, run: Run) -> list[Proof]:
    """Whether a root exists is no matter of which cone is being taught, so any proof will do."""
    run = replace(
        run, cone="auto", split_signs=True, multiplier_degree=max(run.multiplier_degree, 3)
    )
    return [prove(claim, part, run) for part in claim.parts if part.subject is not None]


def reject_contradiction(claim: Claim, run: Run) -> None:
    """The domain is empty if 0 > 0 can be proved on it."""
    # The hypotheses of a logical claim may well contradict each other. That is how it is proved.
    if not claim.given or not claim.is_inequality:
        return
    part = claim.parts[-1]
    absurd = part.goal.claiming({}, strict=True)
    if not any(map(is_transcendental, part.hypotheses)):  # Taylor bounds are dear, and of no use
        absurd = replace(absurd, background=absurd.background._replace(links=()))
    with attempt("the search for a point of the domain"):
        if not part.constraints.choices and len(Sample(absurd, 40).points):
            return
        if PointSearch(claim, part).has_simple_point() or has_a_point(claim, part):
            return
    scheduler = Scheduler(Knowledge.of(claim, part, replace(run, cone="auto", solvers_used=[])))
    if proof := scheduler.deepen(absurd, _BUDGET_FOR_A_CONTRADICTION):
        check(absurd, proof)
        raise InvalidInputError(
            "the constraints are contradictory: no point satisfies them and the symbols' "
            "assumptions, so every claim holds there vacuously. For a proof of that, claim S.false",
            claim.given,
        )


def _rounds(scheduler: Scheduler, points: PointSearch) -> Iterator[float]:
    """The budget of each round of the search. Between them, this looks for a counterexample."""
    goal = points.goal

    def refute(look: Callable[..., Found | None], *arguments: object) -> None:
        found = None
        with attempt("the search for a counterexample"):
            found = look(*arguments)
        if found is not None:
            raise Refuted(points.part, found)

    yield BUDGET_IN_DOUBLES
    failure = scheduler.knowledge.first_failure or Undecided("outside the cone")
    refute(_first_look, points, failure)
    yield BUDGET_IN_MORE_DIGITS
    for k, budget in enumerate(BUDGETS):
        yield budget
        if k == 0:
            refute(points.simple_counterexample)
        refute(points.counterexample, failure.hint, _STARTS[min(k, len(_STARTS) - 1)])
        if k == 1 and goal.strict:
            refute(_equality_case, scheduler, points)
        if k == 1 and points.claim.is_inequality and points.part.subject is None:
            refute(_far_along_a_curve, points, failure.hint)


def _first_look(points: PointSearch, failure: Undecided) -> Found | None:
    if failure.reason == "outside the cone" and not _looks_false(points.goal):
        return None
    return points.simple_counterexample() or points.counterexample(failure.hint, 0)


def _far_along_a_curve(points: PointSearch, hint: Hint) -> Found | None:
    paths = falling_curve(points, hint)
    return points.first_violation(points_along(paths)) if paths else None


def _looks_false(goal: Goal) -> bool:
    cleared = goal.claiming(
        signed_numerator(goal) if goal.denominators else goal.polynomial, strict=goal.strict
    )
    return len(Sample(cleared).failures(thorough=False)) > 0


def _equality_case(scheduler: Scheduler, points: PointSearch) -> Found | None:
    """A strict claim is false where the weak one is tight."""
    claim, part = points.claim, points.part
    if not claim.is_inequality or part.subject is not None:
        return None
    weak = Scheduler(replace(scheduler.knowledge)).deepen(replace(part.goal, strict=False), 2)
    for point in tight_points(points, sp.S.Zero, weak):
        if (value := violation(claim, part, point)) is not None:
            return Found(point, value)
    return None
