"""The paper's method: the claim is a sum of nonnegative circuits, whatever the facts are.

It is first tried in doubles. A claim on the boundary of the cone may need many more digits. That is
slow, so it waits until a counterexample has been looked for.
"""

import itertools
from dataclasses import replace

from gmpy2 import mpq

from ....checker.checking import check
from ....checker.polynomials.goal import Goal
from ....checker.proof import Proof
from ....checker.translation.coercion import to_sympy
from ....errors import InvalidCertificateError
from ....naming.names import values_of_unknowns
from ....paper.proofs.balanced import balanced_proof, rational_zero
from ....paper.proofs.decomposition import Plain
from ....paper.proofs.refinement import MOST_TERMS_REFINED, Undecided
from ....points.falling_curves import face_curves, points_along
from ....points.negative_points import negative_points, signed_numerator
from ....points.square_equations import SquareEquations
from ...proposals import Cost, Counterexample, Proposals
from ...situations import PolynomialSituation

BUDGET_IN_DOUBLES = 1
BUDGET_IN_MORE_DIGITS = 2
_DOUBLES, _DIGITS_FOR_A_SIDE_GOAL, _AS_MANY_AS_IT_TAKES = 1, 30, 0  # the most digits
_MOST_TERMS_FOR_A_SIDE_GOAL = 100
# By whether the goal is the user's own polynomial, which gets the paper's method at textbook size.
_FEWEST_TERMS_BALANCED = {True: 50, False: 12}


def plain_sonc(situation: PolynomialSituation) -> Proposals:
    goal, terms = situation.goal, len(situation.goal.polynomial)
    yield Cost(BUDGET_IN_DOUBLES if situation.is_stated else 1 + terms / 10)
    outcome = _attempt(situation, _DOUBLES)
    if isinstance(outcome, Undecided) and outcome.reason != "outside the cone":
        if situation.is_stated:
            yield Cost(BUDGET_IN_MORE_DIGITS)
            outcome = _attempt(situation, _AS_MANY_AS_IT_TAKES)
        elif terms < _MOST_TERMS_FOR_A_SIDE_GOAL and not goal.strict:
            yield Cost(terms if situation.is_main else 20 * terms)
            outcome = _attempt(situation, _DIGITS_FOR_A_SIDE_GOAL)
    if isinstance(outcome, Proof):
        yield outcome


def refute_by_circuits(situation: PolynomialSituation) -> Proposals:
    """Look for a counterexample where the solver saw the least room, and then from other starts."""
    goal, origin = situation.goal, situation.origin
    step, obstacle = origin.named[0], origin.workspace.obstacle
    is_free = all(
        x.term.head == "unknown" or x.kind == "constant" or x.term.head in ("exp", "pow")
        for x in step.variables
    )
    if not (situation.is_stated and is_free and obstacle):
        return
    is_likely = obstacle.reason != "outside the cone"
    for cost, starts in ((2 if is_likely else 33, 0), (64, 2), (256, 5), (1_024, 12), (4_096, 40)):
        yield Cost(cost)
        points = [
            [*map(to_sympy, p)]
            for p in negative_points(signed_numerator(goal), goal, obstacle.hint, starts)
        ]
        if starts == 2 and goal.strict:  # a strict claim is false where the weak one is tight
            weak = _attempt(
                replace(situation, goal=replace(goal, strict=False), is_main=False), _DOUBLES
            )
            points += filter(
                None,
                [SquareEquations(goal, weak if isinstance(weak, Proof) else None).common_zero()],
            )
        yield from (Counterexample(values_of_unknowns(step, point)) for point in points)
        for curve in (
            itertools.islice(face_curves(step, goal, obstacle.hint), 3) if starts == 5 else ()
        ):
            yield from map(Counterexample, points_along(curve))


def _attempt(situation: PolynomialSituation, most_digits: int) -> Proof | Undecided:
    goal, workspace = situation.goal.on_whole_orthants(), situation.origin.workspace
    key = frozenset(goal.polynomial.items()), goal.signs, goal.strict, most_digits
    if key not in workspace.memory:
        workspace.memory[key] = _prove(goal, situation, most_digits)
    outcome: Proof | Undecided = workspace.memory[key]
    if situation.is_stated and isinstance(outcome, Undecided):
        workspace.obstacle = outcome
    return outcome


def _prove(goal: Goal, situation: PolynomialSituation, most_digits: int) -> Proof | Undecided:
    run = situation.run
    if run.solver == "auto" and not situation.is_stated:  # cvxopt is kept for the claim itself
        run = replace(run, solver="circuit")
    try:
        proof = _at_a_zero(goal, situation, most_digits) or Plain(goal, run, most_digits).prove()
        if goal.strict:
            check(goal, proof)
    except Undecided as failure:
        return failure
    except InvalidCertificateError:  # the squares may all vanish together
        return Undecided("on the boundary")
    return proof


def _at_a_zero(goal: Goal, situation: PolynomialSituation, most_digits: int) -> Proof | None:
    """A linear program is much quicker than Newton's method on many terms, or to many digits."""
    run, f = situation.run, goal.polynomial
    if (run.solver, run.cover, run.form) != ("auto", "optimal", "abs") or not f:
        return None
    if most_digits != _DOUBLES:
        zero = rational_zero(goal) if len(f) <= MOST_TERMS_REFINED else None
        return balanced_proof(goal, zero, [tuple(range(goal.size))], run) if zero else None
    is_as_given = situation.is_stated and not situation.outline.has_denominators
    if len(f) < _FEWEST_TERMS_BALANCED[is_as_given] or sum(f.values()):
        return None
    if not all(map(goal.is_even, f)):
        return None
    return balanced_proof(goal, [mpq(1)] * goal.size, situation.group, run)
