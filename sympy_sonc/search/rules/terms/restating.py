"""What the rules on terms share: ways to say what is left to prove."""

from collections.abc import Sequence

from ....checker.analysis.rewriting import Restate
from ....checker.meaning import needs
from ....checker.terms import ONE, Term, all_of, node
from ...situations import TermSituation

DEEPER = 1 / 2  # the share of the budget for a goal that is not surely simpler
ALGEBRAIC = 8  # and for one that has become a goal on polynomials, which is always progress


def holding(inequality: Term) -> Term:
    """State a general claim, which also has to show that its sides have values."""
    return all_of(*needs(inequality), inequality) if needs(inequality) else inequality


def restated(situation: TermSituation, gap: Term, factor: Term) -> Restate | None:
    """Write the difference as `factor` times `gap`, unless the factor seems to change sign."""
    sign = situation.sign_of(factor)
    if sign < 0:
        gap, factor = situation.calculus.tidied(-gap), situation.calculus.tidied(-factor)
    return Restate(situation.alike(gap), factor) if sign else None


def without_denominators(situation: TermSituation) -> Restate | None:
    top, bottom = situation.calculus.fraction(situation.gap)
    if bottom.is_constant or top is situation.gap:
        return None
    return restated(situation, top, situation.calculus.tidied(1 / bottom))


def sum_of(situation: TermSituation, parts: Sequence[Term]) -> Restate:
    """Write the difference as the sum of these, whose signs are known by then."""
    return Restate(situation.alike(node("+", *parts)), ONE)
