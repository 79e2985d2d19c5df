"""Sums of one length, or integrals over one range, compared term by term."""

from collections.abc import Sequence

import sympy as sp

from ....checker.analysis.totals import Termwise, range_of_summands
from ....checker.integrals import is_total
from ....checker.meaning import needs
from ....checker.terms import ZERO, Term, substituted, subterms, unknown, unknowns
from ....symbolic.calculus import Calculus
from ....symbolic.entries import totals_in
from ...proposals import Proposals, Reduction
from ...situations import TermSituation
from ..totals.sketches import new_index
from .unrolling import Rewriting


def compare_term_by_term(situation: TermSituation) -> Proposals:
    """Take a difference that is linear in totals of one length. The terms share the rest."""
    calculus, totals = situation.calculus, [*filter(is_total, unknowns(situation.gap))]
    lengths = {length_of(total, calculus) for total in totals}
    if len(lengths) != 1 or (linear := linear_in(situation.gap, totals, calculus)) is None:
        return
    [length], (coefficients, rest) = lengths, linear
    if totals_in(rest):
        return
    share = (
        calculus.term(sp.cancel(calculus.expr(rest) / calculus.expr(length))) if length else rest
    )
    rewriting = Rewriting(situation.sequent)
    rewriting.show(*needs(share))
    step = Termwise(tuple(zip(coefficients, totals)), share, new_index(situation, totals[0]))
    yield Reduction([*rewriting.steps, step])


def length_of(total: Term, calculus: Calculus) -> Term | None:
    """Return the number of its terms, or the length of its interval. None is infinite."""
    low, high, is_discrete = range_of_summands(total)
    return calculus.expanded(high - low + int(is_discrete)) if low and high else None


def linear_in(
    gap: Term, totals: Sequence[Term], calculus: Calculus
) -> tuple[list[Term], Term] | None:
    """Return the coefficient of each total, and the rest; or None if it is not linear in them."""
    if set(totals) & set(subterms(u for x in unknowns(gap) for u in x.args)):
        return None
    names = [unknown(f"#{position}") for position in range(len(totals))]
    f, symbols = (
        calculus.expr(substituted(gap, dict(zip(totals, names)))),
        [*map(calculus.expr, names)],
    )
    slopes = [f.diff(t) for t in symbols]
    if any(slope.has(*symbols) for slope in slopes):
        return None
    return [*map(calculus.term, slopes)], calculus.tidied(
        substituted(gap, dict.fromkeys(totals, ZERO))
    )
