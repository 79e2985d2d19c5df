"""Rules that show that a series or an integral has a value, and then take off what says so."""

import itertools
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from gmpy2 import mpq

from ....checker.analysis.limits import limit
from ....checker.analysis.rewriting import Replace, Split
from ....checker.analysis.totals import Converges, Parts, inside, times_a_power
from ....checker.integrals import may_diverge, range_of_total, subject_of_convergence
from ....checker.meaning import needs
from ....checker.series import summand
from ....checker.terms import Term, all_of, negation, node, number, substituted, subterms, unknowns
from ....points.landscape import Landscape
from ....points.term_values import FloatValues, in_floats
from ....symbolic.entries import entries_in
from ...proposals import DOES_NOT_APPLY, Proposals, Reduction
from ...situations import TermSituation
from ..sequences.unrolling import Rewriting
from .hypotheses import take_instances
from .sketches import new_index

_AT_INFINITY = (mpq(2), mpq(3, 2), mpq(65, 64))
_AT_A_FINITE_END = (mpq(0), mpq(1, 2), mpq(63, 64))


def take_off_guards(situation: TermSituation) -> Proposals:
    """Let a total that is known to converge stand by itself."""
    parts = subterms([situation.conclusion, *situation.context.known])
    guarded = [t for t in parts if t.head == "provided" and may_diverge(t.args[0])]
    known = [t for t in guarded[::-1] if situation.context.has_value(t)]
    if known and situation.conclusion.head not in ("and", "or"):
        yield Reduction([Replace(t, t.args[0]) for t in known], supersedes=True)


def show_convergence(situation: TermSituation) -> Proposals:
    """Compare the summand with a power, at each end where it is not continuous."""
    total = situation.is_strict and subject_of_convergence(situation.conclusion.args[0])
    if not total:
        return
    (low, high, is_discrete), k = range_of_total(total), new_index(situation, total)
    if low and high and not situation.context.shows(high >= low):
        order = Landscape(situation.sequent.claiming(high >= low))
        side = -1 if situation.context.shows(high <= low) else order.sign_of(order.gap)
        if side <= 0:
            yield Reduction([Parts(total, ()) if side else Split(high >= low)], supersedes=True)
            return
    f = summand(total, k)
    for size in (f, *_majorants(f, k, low), *bounds_by_a_hypothesis(situation, total, k)):
        ends = [
            [*_powers(situation, size, k, end, side, is_discrete)]
            for end, side in ((low, -1), (high, 1))
        ]
        for powers in itertools.product(*ends):
            yield Reduction([Converges(total, k, powers, (size,) * (size is not f))])  # type: ignore[arg-type]


def _powers(
    situation: TermSituation, f: Term, k: Term, end: Term | None, side: int, is_discrete: bool
) -> Iterator[tuple[Term, ...]]:
    """Yield the powers that may serve at one end. A continuous summand needs none."""
    context = situation.context
    if end:
        has_value = substituted(all_of(*needs(f)), {k: end})
        if is_discrete or not context.shows(negation(has_value)):
            yield ()
        if is_discrete or context.shows(has_value):
            return
    far, direction = substituted(f, {k: end - side / k if end else side * k}), -1 if end else 1
    options = [*map(number, _AT_A_FINITE_END if end else _AT_INFINITY)]
    if any(t.head == "pow" for t in subterms([far])):  # the power may be a symbol
        with suppress(*DOES_NOT_APPLY):
            calculus = situation.calculus
            rate = calculus.expanded(-direction * k * calculus.derivative(far, k) / far)
            options.append(calculus.tidied(limit(calculus.simplest(rate), k, 1, context)))
    for p in options:
        with suppress(*DOES_NOT_APPLY):
            limit(times_a_power(far, k, -p if end else p), k, 1, context)
            yield (p,)
            return


def _majorants(f: Term, k: Term, low: Term | None) -> Iterator[Term]:
    """Yield a geometric sequence that floats see above a summand with factorials."""
    if low and low.is_constant and any(u.args for u in unknowns(f)):
        places = in_floats(low) + np.arange(120)
        with np.errstate(all="ignore"):
            ratios = abs(FloatValues({k: places}).of(f)) * 2.0**places
        if np.isfinite(ratios).all() and ratios[-1] < ratios.max() / 2:
            yield int(np.ceil(ratios.max())) / node("pow", 2, k)


def bounds_by_a_hypothesis(situation: TermSituation, total: Term, k: Term) -> Iterator[Term]:
    """Yield the summand with its entry replaced by an upper bound from a hypothesis."""
    f, where = summand(total, k), inside(k, range_of_total(total))
    if len(entries := entries_in(f)) == 1:
        rewriting = Rewriting(situation.sequent.claiming(f >= 0, *where))
        take_instances(rewriting, entries, situation.calculus)
        for h in (h for h in rewriting.goal.context.known if h.head in (">=", ">", "==")):
            bound, entry = h.args[:: -1 if h.head == "==" else 1]
            if entry in (entries[0], node("abs", entries[0])) and not entries_in(bound):
                yield situation.calculus.put(f, entries[0], bound)
