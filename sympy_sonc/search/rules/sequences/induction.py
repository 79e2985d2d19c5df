"""The rules that prove a claim about every whole number by induction."""

import itertools
from collections.abc import Sequence
from functools import partial

from ....checker.analysis.rewriting import Replace, Restate, Split, gap_of
from ....checker.induction import Induction, plus
from ....checker.meaning import needs
from ....checker.proof import Proof, Step
from ....checker.sequent import ABSURD, Evident, Lemma, Sequent, Unfold
from ....checker.series import is_series
from ....checker.terms import (
    ONE,
    RELATIONS,
    Term,
    all_of,
    equal,
    node,
    substituted,
    subterms,
    unknowns,
)
from ....symbolic.calculus import Calculus
from ....symbolic.structure import is_computed, joined, sequences_in
from ...proposals import Cost, Proposals, Reduction, applies
from ...situations import TermSituation
from ..terms.restating import DEEPER
from .carrying import Carrying, carryings
from .schemes import inductions, range_of, starts_of
from .stronger import closed_form, margins
from .unrolling import Rewriting

_LATEST_STARTS = ((0, 3), (64, 30))  # of a stronger claim, each with its cost
_MOST_MARGINS = 4
_COST_OF_CARRYING = 4


def induct(situation: TermSituation) -> Proposals:
    goal, parts = situation.sequent, subterms([situation.conclusion])
    has_cases = any(t.head == "cases" and sequences_in(t) for t in parts)  # those are taken first
    for n, start in starts_of(goal) if goal.conclusion.head in RELATIONS and not has_cases else ():
        for step in inductions(goal, n, start):
            if isinstance(step, Cost):
                yield step
            else:
                yield Reduction(
                    [step], DEEPER, then=partial(_carry_over, step=step, claim=goal.conclusion)
                )


def put_in_closed_forms(situation: TermSituation) -> Proposals:
    """Prove the closed form of each sum that telescopes, and put it in the sum's place."""
    rewriting = Rewriting(situation.sequent)
    for term in (
        filter(is_series, unknowns(situation.conclusion)) if situation.is_inequality else ()
    ):
        if (value := closed_form(term, situation.calculus)) is not None:
            rewriting.show(*needs(value), equal(term, value))
            rewriting.take(Replace(term, value))
    if rewriting.steps:
        yield Reduction(rewriting.steps, DEEPER)


def strengthen(situation: TermSituation) -> Proposals:
    """Prove a stronger claim, which carries over from n to n + 1 where this one does not."""
    goal, calculus = situation.sequent, situation.calculus
    free = [x for x in situation.variables if not is_computed(x)]
    for n, start in starts_of(goal):
        if free != [n] or not start.is_constant:
            continue
        step = next(step for step in inductions(goal, n, start) if isinstance(step, Induction))
        rewriting = _unrolled(step.reduce(goal)[-1], step, goal.conclusion, calculus)
        first, [way, *_] = int(start.value), _ways(rewriting, calculus)
        done = 0
        for cost, latest in _LATEST_STARTS:
            yield Cost(cost)
            starts, done = range(max(first, 1) + done, max(first, 1) + latest), latest
            for later, margin in itertools.islice(
                margins(situation.gap, way, n, starts, calculus), _MOST_MARGINS
            ):
                yield Reduction(
                    _with_a_margin(goal, margin, [Split(n < later)] * (later > first)), DEEPER
                )


def _with_a_margin(goal: Sequent, margin: Term, first: Sequence[Step]) -> list[Step]:
    (greater, lesser), rewriting = goal.conclusion.args, Rewriting(goal)
    stronger = greater - margin >= lesser if greater.is_constant else greater >= lesser + margin
    for step in first:
        rewriting.take(step)
    rewriting.show(*needs(margin), stronger, margin > 0)
    return [*rewriting.steps, Restate(node(goal.conclusion.head, _gap(stronger) + margin, 0), ONE)]


def _carry_over(situation: TermSituation, step: Induction, claim: Term) -> Proposals:
    """Write the claim at n + 1 as multiples of the earlier claims, and a rest that is simpler."""
    if range_of(step.n, situation.sequent) is None:  # all the cases were base cases
        yield Reduction([Lemma(ABSURD)])
        return
    unrolled, relation = _unrolled(situation.sequent, step, claim, situation.calculus), claim.head
    yield Cost(_COST_OF_CARRYING)
    for way in _ways(unrolled, situation.calculus):
        rewriting = unrolled.copy()
        rewriting.show(*needs(all_of(way.rest, *way.factors)))
        parts = [joined("*", [c, _gap(h)]) for c, h in zip(way.factors, rewriting.followed)]
        total = joined("+", [*parts, way.rest])
        if relation == "==":
            rewriting.show(equal(way.rest, 0))
            halves = (Proof(Restate(u >= 0, ONE), (Proof(Evident()),) * 2) for u in (total, -total))
            if applies(
                rewriting.goal.claiming(node(">=", *rewriting.goal.conclusion.args)),
                [Restate(total >= 0, ONE)],
            ):
                yield Reduction(rewriting.steps, rest=Proof(Unfold(), tuple(halves)))
        else:
            rewriting.show(way.rest >= 0, *(node(relation, factor, 0) for factor in way.factors))
            yield Reduction([*rewriting.steps, Restate(node(relation, total, 0), ONE)])
    yield Reduction(unrolled.steps, DEEPER)


def _unrolled(goal: Sequent, step: Induction, claim: Term, calculus: Calculus) -> Rewriting:
    """Bring the hypotheses of an induction's step into force, and unroll its sequences."""
    earlier = [{step.n: plus(step.n, -k)} for k in range(step.depth)]
    rewriting = Rewriting(goal, [substituted(claim, values) for values in earlier])
    rewriting.show(*(substituted(limit, values) for values in earlier for limit in step.limits))
    rewriting.unroll(calculus)
    rewriting.show(*needs(all_of(*rewriting.followed, rewriting.goal.conclusion)))
    return rewriting


def _ways(rewriting: Rewriting, calculus: Calculus) -> list[Carrying]:
    goal = rewriting.goal
    if goal.conclusion.head == "!=":
        return []
    return carryings(
        _gap(goal.conclusion), [*map(_gap, rewriting.followed)], calculus, goal.context
    )


def _gap(comparison: Term) -> Term:
    return gap_of(node(">=", *comparison.args))
