"""Sums of one length, compared term by term."""

import sympy as sp

from ....checker.induction import Termwise
from ....checker.meaning import needs
from ....checker.series import is_series
from ....checker.terms import ZERO, Term, substituted, unknown, unknowns
from ....symbolic.calculus import Calculus
from ...proposals import Proposals, Reduction
from ...situations import TermSituation
from .unrolling import Rewriting


def termwise(gap: Term, k: Term, calculus: Calculus) -> Termwise | None:
    """None unless the difference is linear in some sums, and those have one length."""
    sums = [term for term in unknowns(gap) if is_series(term) and term.value.name == "sum"]
    counts = {calculus.expanded(s.args[1] - s.args[0] + 1) for s in sums}
    if len(counts) != 1:
        return None
    names = [unknown(f"#{position}") for position in range(len(sums))]
    f, symbols = calculus.expr(substituted(gap, dict(zip(sums, names)))), map(calculus.expr, names)
    slopes = {t: f.diff(t) for t in symbols}
    if any(slope.has(*slopes) for slope in slopes.values()):
        return None
    rest = calculus.expr(substituted(gap, dict.fromkeys(sums, ZERO)))
    share = calculus.term(sp.cancel(rest / calculus.expr(counts.pop())))
    return Termwise(tuple(zip(map(calculus.term, slopes.values()), sums)), share, k)


def compare_term_by_term(situation: TermSituation) -> Proposals:
    if any(map(is_series, situation.variables)):
        [k] = situation.new_variables(1, "kjim")
        if step := termwise(situation.gap, k, situation.calculus):
            rewriting = Rewriting(situation.sequent)
            rewriting.show(*needs(step.share))
            yield Reduction([*rewriting.steps, step])
