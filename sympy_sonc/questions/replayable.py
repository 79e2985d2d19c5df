"""A second proof of a claim, by fewer kinds of step: those that Coq can be given."""

from collections.abc import Iterator, Set
from contextlib import suppress

import sympy as sp

from ..base.attempts import attempt
from ..base.settings import Run
from ..checker.naming import Name
from ..checker.polynomials.constraints import Substitution
from ..checker.proof import Proof
from ..checker.sequent import Evident, Lemma, Unfold
from ..checker.series import is_series
from ..checker.steps import STEPS
from ..checker.terms import subterms
from ..checker.translation.statements import Translation
from ..search.loop import BUDGETS
from ..symbolic.structure import is_transcendental
from .claims import Inquiry, OutOfRange


def other_proofs(names: Set[str], claim: Translation, bound: sp.Expr) -> Iterator[Proof]:
    """Yield a proof by those steps, and then others by fewer, as a step's rule may fall short."""
    allowed = {STEPS[name] for name in names}
    squares = {kind for kind in allowed if not getattr(kind, "on_terms", False)}
    budget = BUDGETS[1] if is_transcendental(claim.conclusion) else BUDGETS[-1]
    if any(map(is_series, subterms([claim.conclusion]))):
        budget = BUDGETS[0]  # squares cannot stand in for induction
    for steps in (allowed, squares | {Evident, Unfold, Lemma, Name}, allowed - {Substitution}):
        found = None
        with attempt("the search for another proof"), suppress(OutOfRange):
            inquiry = Inquiry(claim, Run(), steps)
            opening = inquiry.opened(claim, bound, budget)
            found = inquiry.prover.prove(inquiry.prover.situation(opening.sequent), budget)
        if isinstance(found, Proof):
            yield opening.ended_by(found)
