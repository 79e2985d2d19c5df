"""Rules that give a total by a primitive, or compare it with a total that has one."""

import itertools
from collections.abc import Iterator
from contextlib import suppress

from ....checker.analysis.rewriting import Replace, Restate, Split
from ....checker.analysis.totals import Parts, Termwise, range_of_summands, value_at_an_end
from ....checker.functions import exp, log
from ....checker.integrals import (
    converges,
    is_differentiable,
    is_total,
    may_diverge,
    primed,
    range_of_total,
)
from ....checker.meaning import needs
from ....checker.sequent import Lemma
from ....checker.series import summand
from ....checker.terms import (
    ONE,
    ZERO,
    Term,
    equal,
    is_variable,
    node,
    substituted,
    subterms,
    unknown,
    unknowns,
)
from ....points.landscape import Landscape
from ....symbolic.entries import is_a_standing_hypothesis, is_entry, totals_in
from ....symbolic.primitives import primitive
from ....symbolic.structure import is_computed, is_transcendental, joined
from ...proposals import DOES_NOT_APPLY, Cost, Proposals, Reduction
from ...situations import TermSituation
from ..sequences.termwise import linear_in
from ..sequences.unrolling import Rewriting
from ..terms.restating import DEEPER
from .convergence import bounds_by_a_hypothesis
from .sketches import new_index, sketched, unfolded, with_a_rest

_COST_OF_A_PRIMITIVE = 8
_COST_AFTER_INDUCTION = 33
_MOST_MAJORANTS = 6


def put_in_order(situation: TermSituation) -> Proposals:
    """Make each integral run upwards."""
    for total in filter(may_diverge, unknowns(situation.conclusion)):
        low, high, _ = range_of_total(total)
        if low and high and not situation.context.shows(high >= low):
            order = Landscape(situation.sequent.claiming(high >= low))
            if situation.context.shows(high <= low) or order.sign_of(order.gap) < 0:
                step = Parts(total, ())
                turned = step.parts()[0]
                lemmas = [Lemma(converges(turned)), Lemma(high <= low)]
                yield Reduction([*lemmas, step, Replace(total, -turned)], supersedes=True)
            else:
                yield Reduction(
                    [(Lemma if order.sign_of(order.gap) else Split)(high >= low)], supersedes=True
                )
            return


def put_in_a_primitive(situation: TermSituation) -> Proposals:
    """Replace each integral and series that has a closed form."""
    totals = [*filter(may_diverge, unknowns(situation.conclusion))]
    if totals and situation.conclusion.head not in ("and", "or"):
        yield Cost(_COST_OF_A_PRIMITIVE)
        yield from _evaluated(situation, totals)


def put_in_gamma(situation: TermSituation) -> Proposals:
    """Write a factorial by gamma, and a harmonic number by digamma, for a sharp claim."""
    totals = [t for t in totals_in(situation.gap) if not may_diverge(t) and is_computed(t)]
    if totals and is_transcendental(situation.gap):
        # Without one of the constants that these functions bring, induction is likelier to do.
        is_sharp = any(t.head in ("pi", "euler") for t in subterms([situation.gap]))
        yield Cost(_COST_OF_A_PRIMITIVE if is_sharp else _COST_AFTER_INDUCTION)
        yield from _evaluated(situation, totals)


def _evaluated(situation: TermSituation, totals: list[Term]) -> Proposals:
    rewriting, calculus = Rewriting(situation.sequent), situation.calculus
    for term in totals:
        total, k = term if is_total(term) else log(term), new_index(situation, term)
        with suppress(*DOES_NOT_APPLY):
            if (function := _primitive(situation, total, k)) is None:
                continue
            value = _growth(situation, function, total, k)
            attempt = rewriting.copy()
            attempt.show(*needs(value))
            step = Termwise(((ONE, total),), ZERO, k, calculus.tidied(-function))
            step.reduce(attempt.goal.claiming(equal(total, value)))
            if equal(total, value) is situation.conclusion:
                yield Reduction(unfolded(situation.sequent, [*attempt.steps, step]))
                return
            attempt.take(sketched(situation, equal(total, value), [step]))
            if total is not term:
                attempt.take(Replace(term, exp(total)))
            attempt.take(Replace(total, value))
            if total is not term and value.head == "loggamma":
                attempt.take(Replace(exp(value), node("gamma", *value.args)))
            rewriting = attempt
    if rewriting.steps:
        yield Reduction(rewriting.steps)


def _primitive(situation: TermSituation, total: Term, k: Term) -> Term | None:
    if total.head == "log":
        factor = summand(total.args[0], k)
        return node("loggamma", factor) if situation.calculus.derivative(factor, k) is ONE else None
    return _primitive_of(situation, summand(total, k), k, range_of_total(total).is_discrete)


def _primitive_of(situation: TermSituation, f: Term, k: Term, is_discrete: bool) -> Term | None:
    for h in filter(is_a_standing_hypothesis, situation.context.known) if is_entry(f) else ():
        lower = substituted(h.args[0].value.summand, {unknown("#0"): k})
        if (
            is_entry(lower)
            and h is is_differentiable(lower)
            and primed(lower) is f
            and not is_discrete
        ):
            return lower
    memory, key = situation.workspace.memory, (primitive, f, k, is_discrete)
    if key not in memory:
        memory[key] = primitive(f, k, is_discrete, situation.calculus)
    return memory[key]


def _growth(situation: TermSituation, function: Term, total: Term, k: Term) -> Term:
    """Return the growth of a function over the total's range."""
    limits = range_of_summands(total)
    last, first = (
        value_at_an_end(function, k, limits, side, situation.context)[0] for side in (1, -1)
    )
    return situation.calculus.tidied(last - first)


def telescope_the_bound(situation: TermSituation) -> Proposals:
    """If a limit of the total moves with x, the bound on it is the growth of a function of x."""
    calculus = situation.calculus
    for total, c, rest in _linear(situation):
        k, (low, high, is_discrete) = new_index(situation, total), range_of_total(total)
        ends = [(low, -1)] if low else []
        ends += [(high + int(is_discrete), 1)] if high else []
        for end, side in ends:
            for x in filter(is_variable, unknowns(end)):
                slope = calculus.derivative(end, x)
                if (
                    slope.head == "number"
                    and slope.value
                    and x in subterms([rest, c])
                    and x not in total.args[2:]
                ):
                    at_k = {x: (k - calculus.put(end, x, ZERO)) / slope}
                    function = calculus.tidied(substituted(side * rest / c, at_k))
                    yield from _compared(situation, total, c, function, k)


def bound_a_factor(situation: TermSituation) -> Proposals:
    """Put a factor's value at an end in its place, or 1 for a wave, to get a primitive."""
    for total, c, _ in _linear(situation):
        k, limits = new_index(situation, total), range_of_total(total)
        options = itertools.chain(
            bounds_by_a_hypothesis(situation, total, k),
            _majorants(situation, summand(total, k), k, limits[:2]),
        )
        for g in itertools.islice(options, _MOST_MAJORANTS):
            yield Cost(_COST_OF_A_PRIMITIVE)
            if function := _primitive_of(situation, g, k, limits.is_discrete):
                yield from _compared(situation, total, c, situation.calculus.tidied(-function), k)


def _majorants(
    situation: TermSituation, f: Term, k: Term, ends: tuple[Term | None, ...]
) -> Iterator[Term]:
    factors = list(f.args) if f.head == "*" else [f]
    for factor in (u for u in factors if k in subterms([u])):
        is_a_wave = (factor.args[0] if factor.head == "^" else factor).head in ("sin", "cos")
        values = [ONE, -ONE] * is_a_wave + [substituted(factor, {k: end}) for end in ends if end]
        for value in filter(situation.context.has_value, values):
            yield situation.calculus.tidied(
                joined("*", [value if u is factor else u for u in factors])
            )


def _linear(situation: TermSituation) -> Iterator[tuple[Term, Term, Term]]:
    """Yield the one integral or series, if the difference is a multiple of it and a rest."""
    totals = [*filter(may_diverge, unknowns(situation.gap))]
    if len(totals) == 1 and (linear := linear_in(situation.gap, totals, situation.calculus)):
        yield totals[0], linear[0][0], linear[1]


def _compared(situation: TermSituation, total: Term, c: Term, function: Term, k: Term) -> Proposals:
    """Show that the total, plus the growth of the function, has the sign of its coefficient c."""
    calculus, rewriting = situation.calculus, Rewriting(situation.sequent)
    with suppress(*DOES_NOT_APPLY):
        side = Landscape(situation.sequent.claiming(c >= 0)).sign_of(c)
        bound = calculus.tidied(-_growth(situation, function, total, k))
        rewriting.show(*needs(bound))
        step = Termwise(((side * ONE, total),), ZERO, k, calculus.tidied(side * function))
        greater, lesser = (total, bound)[:: side or 1]
        factor = calculus.tidied(side * c)
        if rewriting.goal.context.same(situation.gap, factor * (greater - lesser)):
            first = [] if factor is ONE else [Restate(situation.alike(greater, lesser), factor)]
            yield Reduction(unfolded(situation.sequent, [*rewriting.steps, *first, step]))
        elif side:
            rewriting.take(sketched(situation, greater >= lesser, [step]))
            yield Reduction(with_a_rest(situation, rewriting, factor, greater >= lesser), DEEPER)
