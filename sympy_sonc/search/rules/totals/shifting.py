"""Rules for gamma and its kin, whose values at x and at x + 1 differ by elementary terms."""

import itertools

from ....checker.analysis.derivative import Shift
from ....checker.analysis.rewriting import Monotone, Replace, Restate, gap_of
from ....checker.functions import ROWS, exp
from ....checker.induction import Law
from ....checker.intervals import is_finite
from ....checker.series import is_series
from ....checker.terms import ONE, Term, substituted, subterms
from ....symbolic.entries import totals_in
from ....symbolic.structure import variables_of
from ...proposals import Cost, Proposals, Reduction
from ...situations import TermSituation
from ..sequences.induction import induct
from ..sequences.schemes import range_of
from ..sequences.unrolling import Rewriting
from ..terms.comparing import _logarithm as logarithm

_MOST_STEPS, _COST_OF_AN_INDUCTION = 12, 8


def use_the_recurrences(situation: TermSituation) -> Proposals:
    """Write the values of one function at arguments a whole number apart by the first of them."""
    rewriting, calculus = Rewriting(situation.sequent), situation.calculus
    while len(rewriting.steps) < _MOST_STEPS and (
        law := _next_law(rewriting.goal.conclusion, situation)
    ):
        rewriting.take(law)
    if not rewriting.steps:
        return
    gap, context = gap_of(rewriting.goal.conclusion), rewriting.goal.context
    forms = [calculus.expanded(gap), calculus.tidied(context.forms.as_term(context.forms.of(gap)))]
    simplest = min(forms, key=lambda form: len(_with_recurrences(form)))
    is_elementary = not _with_recurrences(simplest)
    yield Reduction(
        [*rewriting.steps, Restate(situation.alike(simplest), ONE)], supersedes=is_elementary
    )


def _next_law(claim: Term, situation: TermSituation) -> Law | None:
    parts = _with_recurrences(claim)
    for term, other in itertools.permutations(parts, 2):
        if term.head == other.head and term.args[:-1] == other.args[:-1]:
            step = situation.calculus.expanded(term.args[-1] - other.args[-1])
            if step.head == "number" and step.value in range(1, _MOST_STEPS):
                before = (
                    other.args[-1]
                    if step is ONE
                    else situation.calculus.expanded(term.args[-1] - 1)
                )
                return Law(term, "next", before)
    return None


def compare_with_the_next(situation: TermSituation) -> Proposals:
    """Show that the difference falls from x to x + 1; for a product, that of the logarithms."""
    parts = _with_recurrences(situation.gap)
    if not parts:
        return
    if any(t.head == "gamma" for t in parts) and (step := by_logarithms(situation)):
        yield Reduction([step], then=_shift)
    yield from _shift(situation)


def induct_on_logarithms(situation: TermSituation) -> Proposals:
    """A power such as n**n has no recurrence, so take logarithms before an induction."""
    powers = (t for t in subterms([situation.gap]) if t.head == "pow")
    has_one = any(variables_of(t.args[0]) & variables_of(t.args[1]) for t in powers)
    if has_one and totals_in(situation.gap) and (step := by_logarithms(situation)):
        yield Cost(_COST_OF_AN_INDUCTION)
        yield Reduction([step], then=induct)


def induct_without_denominators(situation: TermSituation) -> Proposals:
    """A factorial in a denominator carries over from n to n + 1 once it is multiplied up."""
    parts, context = subterms([situation.gap]), situation.context
    if any(t.head == "^" and t.value < 0 and is_series(t.args[0]) for t in parts):
        yield Cost(_COST_OF_AN_INDUCTION)
        rewriting = Rewriting(situation.sequent)
        for size in (t for t in parts if t.head == "abs" and context.shows(t.args[0] >= 0)):
            rewriting.take(Replace(size, size.args[0]))
        top, bottom = situation.calculus.fraction(gap_of(rewriting.goal.conclusion))
        if context.shows(bottom > 0):
            yield Reduction(
                [*rewriting.steps, Restate(situation.alike(top), 1 / bottom)], then=induct
            )


def by_logarithms(situation: TermSituation) -> Monotone | None:
    """Return the step that takes the logarithms of both sides, if those are seen to be positive."""
    sides, context = situation.conclusion.args, situation.context
    if all(context.shows(side > 0) for side in sides):
        return Monotone(*(exp(logarithm(side, context)) for side in sides))
    return None


def _shift(situation: TermSituation) -> Proposals:
    parts, calculus = _with_recurrences(situation.gap), situation.calculus
    for x in situation.own_variables:
        slopes = [calculus.derivative(t.args[-1], x) for t in parts]
        if situation.ends(x, True) or not all(
            s.head == "number" and s.value in (1, 2, 3) for s in slopes
        ):
            continue
        limits = tuple(end.bounding(x) for end in situation.ends(x, False))
        if (
            situation.context.is_whole(x)
            and (ends := range_of(x, situation.sequent))
            and is_finite(ends[0])
        ):
            limits += (x >= ends[0],)
        fall = situation.gap - substituted(situation.gap, {x: x + 1})
        if not situation.dips_below_zero(fall):
            yield Reduction([Shift(x, limits)])


def _with_recurrences(term: Term) -> list[Term]:
    parts = subterms([term])
    return [t for t in parts if t.head in ROWS and ROWS[t.head].next_value and not t.is_constant]
