"""The order in which conditions are proposed, and the proof of each in both directions."""

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

import sympy as sp

from ...base.attempts import attempt
from ...base.budget import work_limit
from ...checker.analysis.signs import Signs
from ...checker.meaning import is_true
from ...checker.proof import Proof
from ...checker.quantifiers import for_all
from ...checker.sequent import Sequent
from ...checker.terms import FALSE, Term, all_of, any_of, negation
from ...checker.translation.expressions import Translator
from ...checker.translation.statements import Translation
from ...search.loop import BUDGETS
from ...search.proposals import DOES_NOT_APPLY
from ...search.rules.signs.decomposing import CellSearch
from ...symbolic.spelling import Spelling
from .circuits import by_the_circuit_number
from .elimination import Elimination
from .identities import by_coefficients
from .implications import GapInAnOutline, Implications, Proposal, by_lemma, past_its_needs
from .minors import by_minors
from .one_way import at_simple_points, term_by_term
from .solved import solved_for
from .stationary import at_the_least_point

_WORK_FOR_A_REWRITING = 2_000_000


class Shown(NamedTuple):
    """A condition, with the claim and the proof that it is sufficient, or else necessary."""

    formula: sp.Basic
    is_sufficient: bool
    claim: Translation
    proof: Proof


def proposals(implications: Implications) -> Iterator[Proposal]:
    for propose in (
        by_the_circuit_number,
        by_coefficients,
        by_minors,
        at_the_least_point,
        by_cells,
    ):
        found: list[Proposal] = []
        with attempt(f"the proposal {propose.__name__}"), suppress(*DOES_NOT_APPLY):
            found += propose(implications)
        yield from found


def one_way_proposals(implications: Implications) -> Iterator[tuple[Proposal, bool]]:
    """Yield each with whether it is to be sufficient."""
    for propose in (at_simple_points, term_by_term):
        found: list[tuple[Proposal, bool]] = []
        with (
            attempt(f"the proposal {propose.__name__}"),
            suppress(*DOES_NOT_APPLY),
            work_limit(_WORK_FOR_A_REWRITING),
        ):
            found += propose(implications)
        yield from found


def has_no_values(implications: Implications) -> bool:
    """Tell whether the limits on the parameters are quickly seen to contradict each other."""
    limits = implications.question.limits
    with suppress(*DOES_NOT_APPLY), work_limit(_WORK_FOR_A_REWRITING):
        return isinstance(CellSearch(Sequent((limits,), FALSE), limits.args).outcome(), Signs)
    return False


def cells_of(implications: Implications) -> Elimination:
    question = implications.question
    formula = question.formula.args[-1]
    claim = reduce(lambda body, x: for_all(x, body), implications.others[::-1], formula)
    return Elimination(claim, question.limits, Spelling(implications.claim))


def by_cells(implications: Implications) -> Iterator[Proposal]:
    cells = cells_of(implications)
    formula = cells.formula()
    if cells.is_exact or formula is not sp.false:
        yield Proposal(formula, exact=cells.parameters)


def shown(
    implications: Implications, proposal: Proposal, formula: sp.Basic, is_sufficient: bool
) -> Shown | None:
    """Prove one implication for the formula, which is the proposal's or says the same."""
    claim = (implications.sufficiency if is_sufficient else implications.necessity)(formula)
    sequent, plan = claim.sequent(), proposal.sufficiency if is_sufficient else proposal.necessity
    plan, proof = past_its_needs(claim.conclusion, plan) if is_sufficient else plan, None
    with attempt("the proof of a condition"), suppress(GapInAnOutline, *DOES_NOT_APPLY):
        if plan is None:
            proof = implications.readable_proof(claim)
        if proof is None and proposal.exact is not None and formula is proposal.formula:
            proof = Proof(CellSearch(sequent, sequent.hypotheses, proposal.exact).step)
        elif proof is None:
            if proposal.exact is not None:
                plan = _by_cells(implications, proposal, sequent, is_sufficient)
            if formula is not proposal.formula:
                own = is_true(Translator().formula(proposal.formula))
                plan = by_lemma(own, None, plan) if is_sufficient else by_lemma(own, plan, None)
            proof = implications.filled(sequent, plan, BUDGETS[2])
    return Shown(formula, is_sufficient, claim, proof) if proof else None


def _by_cells(
    implications: Implications, proposal: Proposal, goal: Sequent, is_sufficient: bool
) -> Proof:
    """Return the step for the proposal's own formula, as a lemma on the way to another."""
    own = is_true(Translator().formula(proposal.formula))
    goal = goal.claiming(goal.conclusion, own) if is_sufficient else goal.claiming(own)
    known = [*goal.hypotheses]
    if is_sufficient:
        other = implications.sufficiency(proposal.formula).sequent().hypotheses
        known = [h for h in other if goal.context.shows(h)] + [own]
    return Proof(CellSearch(goal, known, proposal.exact or ()).step)


def forms_of(
    implications: Implications, proposal: Proposal, x: sp.Symbol | None
) -> Iterator[sp.Basic]:
    """Yield the formula as it is to be shown, and then as it is, in case that cannot be proved."""
    limits = implications.question.limits

    def are_alike(a: sp.Basic, b: sp.Basic) -> bool:
        p, q = (is_true(Translator().formula(formula)) for formula in (a, b))
        same: Term = all_of(any_of(negation(p), q), any_of(p, negation(q)))
        with suppress(*DOES_NOT_APPLY), work_limit(_WORK_FOR_A_REWRITING):
            return isinstance(CellSearch(Sequent((limits,), same), limits.args).outcome(), Signs)
        return False

    solved = proposal.formula
    with attempt("the rewriting of a condition"), suppress(*DOES_NOT_APPLY):
        solved = solved if x is None else solved_for(solved, x, are_alike)
    if solved != proposal.formula:
        yield solved
    yield proposal.formula
