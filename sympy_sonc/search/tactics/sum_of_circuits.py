"""The paper's method: the claim is a sum of nonnegative circuits, whatever the facts are.

It is first tried in doubles. A claim on the boundary of the cone may need many more digits. That is
slow, so it waits until a counterexample has been looked for.
"""

from __future__ import annotations

from dataclasses import replace

from gmpy2 import mpq

from ...checker.checking import check
from ...checker.polynomials.goal import Goal
from ...checker.proof import Proof
from ...errors import InvalidCertificateError
from ...paper.proofs.balanced import balanced_proof, rational_zero
from ...paper.proofs.decomposition import Plain
from ...paper.proofs.refinement import MOST_TERMS_REFINED, Undecided
from .situation import Cost, Proposals, Situation

BUDGET_IN_DOUBLES = 1
BUDGET_IN_MORE_DIGITS = 2
_DOUBLES, _DIGITS_FOR_A_SIDE_GOAL, _AS_MANY_AS_IT_TAKES = 1, 30, 0  # the most digits
_MOST_TERMS_FOR_A_SIDE_GOAL = 100
# By whether the goal is the user's own polynomial, which gets the paper's method at textbook size.
_FEWEST_TERMS_BALANCED = {True: 50, False: 12}


def plain_sonc(situation: Situation) -> Proposals:
    goal, terms = situation.goal, len(situation.goal.polynomial)
    yield Cost(BUDGET_IN_DOUBLES if situation.is_main else 1 + terms / 10)
    outcome = _attempt(situation, _DOUBLES)
    if isinstance(outcome, Undecided) and outcome.reason != "outside the cone":
        if situation.is_main:
            yield Cost(BUDGET_IN_MORE_DIGITS)
            outcome = _attempt(situation, _AS_MANY_AS_IT_TAKES)
        elif terms < _MOST_TERMS_FOR_A_SIDE_GOAL and not goal.strict:
            yield Cost(20 * terms)
            outcome = _attempt(situation, _DIGITS_FOR_A_SIDE_GOAL)
    if isinstance(outcome, Proof):
        yield outcome


def _attempt(situation: Situation, most_digits: int) -> Proof | Undecided:
    goal, knowledge = situation.goal.on_whole_orthants(), situation.knowledge
    key = frozenset(goal.polynomial.items()), goal.signs, goal.strict, most_digits
    if key not in knowledge.plain_results:
        knowledge.plain_results[key] = _prove(goal, situation, most_digits)
    outcome = knowledge.plain_results[key]
    if situation.is_main and isinstance(outcome, Undecided):
        knowledge.first_failure = outcome
    return outcome


def _prove(goal: Goal, situation: Situation, most_digits: int) -> Proof | Undecided:
    run = situation.run
    if run.solver == "auto" and not situation.is_main:  # cvxopt is kept for the claim itself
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


def _at_a_zero(goal: Goal, situation: Situation, most_digits: int) -> Proof | None:
    """A linear program is much quicker than Newton's method on many terms, or to many digits."""
    run, f = situation.run, goal.polynomial
    if (run.solver, run.cover, run.form) != ("auto", "optimal", "abs") or not f:
        return None
    if most_digits != _DOUBLES:
        zero = rational_zero(goal) if len(f) <= MOST_TERMS_REFINED else None
        return balanced_proof(goal, zero, [tuple(range(goal.size))], run) if zero else None
    is_as_given = situation.is_main and not situation.outline.has_denominators
    if len(f) < _FEWEST_TERMS_BALANCED[is_as_given] or sum(f.values()):
        return None
    if not all(map(goal.is_even, f)):
        return None
    return balanced_proof(goal, [mpq(1)] * goal.size, situation.group, run)
