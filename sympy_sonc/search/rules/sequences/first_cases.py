"""The look for a counterexample among the first cases of a claim about every whole number."""

import itertools
from collections.abc import Iterator, Sequence

import sympy as sp

from ....checker.analysis.rewriting import gap_of
from ....checker.context import Context
from ....checker.evaluation import NO, YES
from ....checker.integrals import may_diverge
from ....checker.intervals import is_finite
from ....checker.quantifiers import body_at
from ....checker.sequent import Sequent
from ....checker.terms import ZERO, Term, all_of, is_variable, negation, number, subterms
from ....points.finder import PointFinder
from ....points.sequence_values import SequenceValues
from ....symbolic.entries import entries_in, universals
from ....symbolic.structure import is_an_index, is_computed, is_sequence, variables_of, written_out
from ...proposals import Cost, Counterexample, Proposals
from ...situations import TermSituation
from .schemes import range_of

# Each is a cost, and so many cases more: of a claim about numbers alone, and of any other.
# The first goes as far as a sample does, so that no other rule finds a later case sooner.
_LOOKS = ((2, 200, 4), (33, 500, 12), (513, 20_000, 24))
_CASES_WITH_WHOLE_SEQUENCES = 3
_LONGEST_CASE = 30_000  # a count beyond this could not be written out


def look_at_the_first_cases(situation: TermSituation) -> Proposals:
    hypotheses = universals(situation.context)
    if not situation.judge or any(map(may_diverge, situation.variables)):
        return
    stated = all_of(situation.conclusion, *situation.hypotheses)
    repeating = [
        t
        for t in subterms([stated])
        if is_sequence(t) or t.head == "floor" and not is_variable(t.args[0])
    ]
    repeating += entries_in(stated) if hypotheses else []
    counted = subterms(t.args[-1] if t.head == "pow" else t for t in repeating)
    counters = [n for n in counted if is_variable(n) and situation.context.is_whole(n)]
    is_numerical = all(
        x in counters or is_computed(x) or is_an_index(x) for x in variables_of(stated)
    )
    cases, values = _cases(counters, situation.sequent), SequenceValues()
    for cost, *counts in _LOOKS[bool(hypotheses) :] if counters else ():
        yield Cost(cost)
        for case in itertools.islice(
            cases, _CASES_WITH_WHOLE_SEQUENCES if hypotheses else counts[not is_numerical]
        ):
            numbers = {n: sp.Integer(value) for n, value in case.items()}
            if (
                max(map(abs, case.values())) > _LONGEST_CASE
                or values.of(all_of(*situation.hypotheses), case) == NO
            ):
                continue
            if not is_numerical:
                *known, claim = written_out(
                    all_of(*situation.hypotheses, situation.conclusion),
                    {n: number(v) for n, v in case.items()},
                ).args
                for indicator in hypotheses:
                    places = map(number, range(max(case.values()) + 1))
                    instances = all_of(*(body_at(indicator, k) for k in places))
                    known.append(written_out(instances, {n: number(v) for n, v in case.items()}))
                finder = PointFinder(gap_of(claim), Context(known))
                points = itertools.chain(
                    itertools.islice(
                        finder.simple_points(high=0 if situation.is_strict else -2e-12), 5
                    ),
                    PointFinder(ZERO, Context(known), negation(claim)).anywhere(1),
                )
                yield from (Counterexample(point | numbers) for point in points)
            elif values.of(situation.conclusion, case) != YES:
                yield Counterexample(numbers)


def _cases(counters: Sequence[Term], sequent: Sequent) -> Iterator[dict[Term, int]]:
    """Yield those nearest to the start first. Without a least value, that is 0."""
    ranges = [_numbers(*ends) if (ends := range_of(n, sequent)) else iter(()) for n in counters]
    seen: list[list[int]] = [[] for _ in ranges]
    for new in itertools.zip_longest(*ranges):
        for k, value in enumerate(new):
            if value is not None:
                others = [*seen[:k], [value], *seen[k + 1 :]]
                yield from (dict(zip(counters, c)) for c in itertools.product(*others))
                seen[k].append(value)


def _numbers(low: float, high: float) -> Iterator[int]:
    if is_finite(low):
        return itertools.takewhile(lambda n: n <= high, itertools.count(int(low)))
    outwards = (n for size in itertools.count() for n in dict.fromkeys((size, -size)))
    return itertools.count(int(high), -1) if is_finite(high) else outwards
