"""A second proof of a claim, with squares in the place of steps that Coq cannot be given."""

from __future__ import annotations

from collections.abc import Iterator, Set

from ..analysis.question import Question, is_transcendental
from ..base.attempts import attempt
from ..base.settings import Run
from ..checker.proof import Proof
from ..checker.sequent import ABSURD, Sequent
from ..checker.series import is_series
from ..checker.steps import name_of
from ..checker.terms import subterms
from ..checker.translation.statements import Translation
from ..claims.claim import read
from ..claims.subclaims import Subclaim
from ..errors import InvalidInputError
from .scheduler import BUDGETS, Scheduler
from .tactics.situation import Knowledge


def other_proofs(
    steps: Set[str], translation: Translation, goal: Sequent, proof: Proof
) -> Iterator[Proof]:
    """First with only the other steps replaced; then all, for a step's rule may fall short."""
    if any(map(is_series, subterms([goal.conclusion]))):
        return  # squares cannot stand in for induction
    if (other := _within_steps(steps, translation, goal, proof)) != proof:
        yield other
    was_sought = not _is_within(steps, proof) and _is_taken_whole(steps, goal, proof)
    if not was_sought and (other := _anew(translation, goal, proof)) != proof:
        yield other


def _within_steps(steps: Set[str], translation: Translation, goal: Sequent, proof: Proof) -> Proof:
    """Where no proof by squares is found, the other steps stay."""
    if not isinstance(goal, Sequent) or _is_within(steps, proof):
        return proof
    if _is_taken_whole(steps, goal, proof):
        return _anew(translation, goal, proof)
    pairs = zip(proof.step.reduce(goal), proof.children)
    return Proof(proof.step, tuple(_within_steps(steps, translation, *pair) for pair in pairs))


def _anew(translation: Translation, goal: Sequent, proof: Proof) -> Proof:
    with attempt("the search for a proof by squares"):
        budget = BUDGETS[0] if is_transcendental(goal.conclusion) else BUDGETS[-1]
        return _by_squares(translation, goal, budget) or proof
    return proof


def _is_taken_whole(steps: Set[str], goal: Sequent, proof: Proof) -> bool:
    """An algebraic inequality is, for what analysis makes of it suits squares less."""
    is_algebraic = goal.conclusion.head in (">=", ">") and not is_transcendental(goal.conclusion)
    return is_algebraic or name_of(proof.step) not in steps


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
