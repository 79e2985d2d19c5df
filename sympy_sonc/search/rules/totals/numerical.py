"""The rule that encloses totals of numbers: by quadrature, or by the first terms and a tail."""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ....checker import intervals as iv
from ....checker.analysis.pieces import Cut, Move, Pieces
from ....checker.analysis.rewriting import Replace
from ....checker.analysis.totals import (
    Parts,
    Quadrature,
    Termwise,
    growth_of,
    is_of_numbers,
    quadrature,
)
from ....checker.evaluation import NO, YES, enclosure
from ....checker.induction import Law
from ....checker.integrals import may_diverge, range_of_total
from ....checker.intervals import Interval
from ....checker.proof import Step
from ....checker.sequent import Lemma
from ....checker.series import summand
from ....checker.terms import ONE, ZERO, Term, node, number, substituted, unknowns
from ....numerics.short_numbers import simplest_between
from ....points.sequence_values import SequenceValues
from ....points.term_values import FloatValues, in_floats
from ....symbolic.structure import is_computed
from ...proposals import DOES_NOT_APPLY, Cost, Proposals, Reduction, applies, follow
from ...situations import TermSituation
from ..terms.restating import DEEPER
from .hypotheses import generalised
from .sketches import new_index, sketched

# Each is a cost; so many digits; and so many terms, or such a length, before the tail.
_EFFORTS = ((2, 3, 2), (4, 6, 5), (4, 9, 10), (16, 12, 40), (16, 36, 200), (128, 120, 200))


class EnclosedTotal(NamedTuple):
    """Steps that put the parts of a total within intervals, and its value in those parts."""

    steps: list[Step]
    box: dict[Term, Interval]
    value: Term

    def lemmas_for(self, part: Term, side: int) -> list[Step]:
        """List the lemmas for the lower end of a part, which is side 0, or for the upper."""
        return [s for s in self.steps if isinstance(s, Lemma) and s.formula.args[side] is part]


def enclose_the_totals(situation: TermSituation) -> Proposals:
    own = unknowns(situation.conclusion)
    totals = [
        t for t in own if may_diverge(t) and is_computed(t) and all(u.is_constant for u in t.args)
    ]
    for cost, digits, reach in _EFFORTS if totals else ():
        yield Cost(cost)
        found = [_enclosure(situation, total, digits, reach) for total in totals]
        if None in found:
            continue
        enclosures = [*filter(None, found)]
        box = {part: ends for e in enclosures for part, ends in e.box.items()}
        claim = substituted(situation.conclusion, {t: e.value for t, e in zip(totals, enclosures)})
        steps, bits = [step for e in enclosures for step in e.steps], 64 + 4 * digits
        if (verdict := enclosure(claim, box, bits)) == NO:
            return
        if verdict == YES:
            for e in enclosures:
                for part, side in itertools.product(e.box, (0, 1)):
                    wider = (box[part][0], iv.INFINITY) if side else (-iv.INFINITY, box[part][1])
                    if (
                        e.lemmas_for(part, side)
                        and enclosure(claim, box | {part: wider}, bits) == YES
                    ):
                        box[part] = wider
                        steps = [step for step in steps if step not in e.lemmas_for(part, side)]
            learnt = follow(situation.sequent, steps)[-1].context.known
            known = tuple(h for h in learnt if h.head == ">=" and not box.keys().isdisjoint(h.args))
            last = Pieces(known, (), bits, (Cut(-1, mpq(0)),), ((Move("narrow"),),))
            yield Reduction([*steps, last], supersedes=True)
            return
        if len(own) > len(totals) and digits <= 12:
            goal = follow(situation.sequent, steps)[-1]
            yield Reduction([*steps, *generalised(situation, goal)], DEEPER)


def _enclosure(
    situation: TermSituation, total: Term, digits: int, reach: int
) -> EnclosedTotal | None:
    if is_of_numbers(total):
        ends = _rounded(quadrature(total, bits := 16 + 10 * digits // 3), digits)
        return ends and EnclosedTotal([Quadrature(total, *ends, bits)], {total: ends}, total)
    low, high, is_discrete = range_of_total(total)
    if low is None or high is not None or not np.isfinite(in_floats(low)):
        return None
    cut = Parts(total, (number(max(math.ceil(in_floats(low)), 0) + reach),))
    head, tail = cut.parts()
    first = (
        _first_terms(situation, head, digits)
        if is_discrete
        else _enclosure(situation, head, digits, reach)
    )
    rest = _tail(situation, tail, digits)
    if not (first and rest):
        return None
    return EnclosedTotal(
        [cut, Replace(total, head + tail), *rest.steps, *first.steps],
        first.box | rest.box,
        head + tail,
    )


def _first_terms(situation: TermSituation, head: Term, digits: int) -> EnclosedTotal | None:
    ends = _rounded(SequenceValues().of(head, {}, 64 + 4 * digits), digits)
    count = situation.calculus.tidied(head.args[1] - head.args[0] + 1)
    if ends is None:
        return None
    lemmas = [
        sketched(situation, h, [Law(head, "terms", count)])
        for h in (head >= ends[0], head <= ends[1])
    ]
    return EnclosedTotal([*lemmas], {head: ends}, head)


def _tail(situation: TermSituation, tail: Term, digits: int) -> EnclosedTotal | None:
    """Compare it with multiples of the telescoping total that floats find closest."""
    k, (start, _, is_discrete) = new_index(situation, tail), range_of_total(tail)
    assert start is not None
    f, calculus = summand(tail, k), situation.calculus
    places = in_floats(start) + np.concatenate(
        [np.arange(100) / (1 if is_discrete else 10), np.round(np.geomspace(100, 1e5, 30))]
    )
    floats, options = FloatValues({k: places}), list[tuple[float, int, Term, float, float, float]]()
    for shape in _shapes(f, k):
        with np.errstate(all="ignore"), suppress(*DOES_NOT_APPLY):
            values, falls = floats.of(f), -floats.of(growth_of(shape, k, is_discrete))
            is_seen = np.isfinite(values / falls) & (abs(falls) > 1e-250)
            ratios = (values / falls)[is_seen]
            is_rising = len(ratios) < 5 or abs(ratios[-1]) > 1.1 * abs(ratios[:-3]).max()
            if not is_rising and (falls[is_seen] > 0).all():
                slack = (np.ptp(ratios) + abs(ratios).max() / 100) / 4
                size = in_floats(substituted(shape, {k: start}))
                options.append(
                    (np.ptp(ratios) * size, len(options), shape, ratios.min(), ratios.max(), slack)
                )
    for _, _, shape, least, most, slack in sorted(options):
        below = (
            mpq(0)
            if 0 <= least < 2 * slack
            else simplest_between(mpq(least - 2 * slack), mpq(least - slack))
        )
        factors = below, simplest_between(mpq(most + slack), mpq(most + 2 * slack))
        steps, ends = list[Step](), []
        for c, side in zip(factors, (1, -1)):
            bound = calculus.put(c * shape, k, start)
            step = Termwise(((side * ONE, tail),), ZERO, k, calculus.tidied(side * c * shape))
            lemma = tail >= bound if side > 0 else tail <= bound
            if not applies(situation.sequent.claiming(lemma), [step]) or not (
                own := _rounded(enclosure(bound), digits)
            ):
                break
            ends.append(own[side < 0])
            steps += [sketched(situation, lemma, [step])]
        else:
            return EnclosedTotal(steps, {tail: (ends[0], ends[1])}, tail)
    return None


def _shapes(f: Term, k: Term) -> Iterator[Term]:
    """Yield functions that tend to 0, and that the tail from k on may be a multiple of."""
    yield from (k**-p for p in (1, 2, 3, mpq(1, 2)))
    yield from (node("pow", 2, -k), k * f, f, f / k, f / k**2)


def _rounded(ends: Interval, digits: int) -> Interval | None:
    """Round outwards to so many significant digits."""
    if not iv.is_finite(ends[1] - ends[0]):
        return None
    size = max(map(abs, ends)) or mpq(1)
    unit = mpq(10) ** (len(str(size.numerator)) - len(str(size.denominator)) - digits)
    return ends[0] // unit * unit, -(-ends[1] // unit) * unit
