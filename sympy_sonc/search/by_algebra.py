"""A second proof of a claim, with squares in the place of steps that Coq cannot be given."""

from __future__ import annotations

from collections.abc import Set

from ..analysis.question import Question, is_transcendental
from ..base.attempts import attempt
from ..base.settings import Run
from ..checker.proof import Proof
from ..checker.sequent import ABSURD, Sequent
from ..checker.steps import name_of
from ..checker.translation.statements import Translation
from ..claims.claim import read
from ..claims.subclaims import Subclaim
from ..errors import InvalidInputError
from .scheduler import BUDGETS, Scheduler
from .tactics.situation import Knowledge


def within_steps(steps: Set[str], translation: Translation, goal: Sequent, proof: Proof) -> Proof:
    """Where no proof by squares is found, the other steps stay."""
    if not isinstance(goal, Sequent) or _is_within(steps, proof):
        return proof
    is_inequality = goal.conclusion.head in (">=", ">")
    is_algebraic = not is_transcendental(goal.conclusion)
    # An algebraic inequality is taken whole, for what analysis makes of it suits squares less.
    if is_inequality and is_algebraic or name_of(proof.step) not in steps:
        with attempt("the search for a proof by squares"):
            budget = BUDGETS[-1] if is_algebraic else BUDGETS[0]
            if found := _by_squares(translation, goal, budget):
                return found
        return proof
    pairs = zip(proof.step.reduce(goal), proof.children)
    return Proof(proof.step, tuple(within_steps(steps, translation, *pair) for pair in pairs))


def _is_within(steps: Set[str], proof: Proof) -> bool:
    return name_of(proof.step) in steps and all(_is_within(steps, p) for p in proof.children)


def _by_squares(translation: Translation, goal: Sequent, budget: float) -> Proof | None:
    is_inequality = goal.conclusion.head in (">=", ">")
    known = Question(goal if is_inequality else goal.claiming(ABSURD)).constraints
    try:
        claim, proofs = read(Subclaim(translation, goal, known)), []
    except InvalidInputError:  # it is too large, or has no form as polynomials
        return None
    for part in claim.parts:
        if not (proof := Scheduler(Knowledge.of(claim, part, Run())).deepen(part.goal, budget)):
            return None
        proofs.append(proof)
    return claim.proof(proofs)
