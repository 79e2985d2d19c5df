"""A few points, at one of which the claim fails whatever the values of the unknowns are."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from gmpy2 import mpq

from ...checker.proof import Proof
from ...checker.terms import Term, any_of, negation, number, substituted
from ...checker.translation.statements import Translation
from ...errors import InvalidCertificateError
from ...numerics.arrays import Array
from ...numerics.short_numbers import simplest_near
from ...search.proposals import DOES_NOT_APPLY
from ..solutions.task import Fails, Task
from .cuts import Cuts
from .flats import Flat
from .region import Region

Point = dict[Term, Term]

_ROUNDINGS = (0.3, 1e-2, 1e-5, 1e-12)


class NoValues(NamedTuple):
    points: list[Point]
    claim: Translation  # that some comparison fails at its point
    proof: Proof


def contradictions(all_cuts: Sequence[Cuts], size: int) -> Iterator[list[tuple[Term, Point]]]:
    """The comparisons and points whose cuts leave no room, from the simplest points on."""
    for count in (12, 150, None):
        fewer = [cuts.first(count) for cuts in all_cuts]
        centre = Region(fewer, Flat.of([], size), [False] * size).centre()
        if centre is None or centre.room > 1e-9:
            continue
        for tolerance in _ROUNDINGS:
            yield [
                (cuts.condition.comparison, _exact(cuts.condition.task.others, point, tolerance))
                for cuts, point in centre.binding
            ]


def proved(task: Task, failures: Sequence[tuple[Term, Point]], budget: float) -> NoValues | None:
    """That one of these formulas fails at its point, and that this leaves no values."""
    formulas = dict.fromkeys(negation(substituted(*failure)) for failure in failures)
    points = list({tuple(point.values()): point for _, point in failures}.values())
    with suppress(Fails, *DOES_NOT_APPLY):
        claim = task.claim(any_of(*formulas), ())
        task.question.check_none(points, [claim.sequent()])
        for point in points[::-1]:  # a condition on the unknowns alone needs no point of its own
            with suppress(InvalidCertificateError):
                fewer = [other for other in points if other is not point]
                task.question.check_none(fewer, [claim.sequent()])
                points = fewer
        if proof := task.prove(claim, budget):
            return NoValues(points, claim, proof)
    return None


def _exact(others: Sequence[Term], point: Array, tolerance: float) -> Point:
    values = (simplest_near(v, tolerance) if abs(v) > tolerance**2 else mpq(0) for v in point)
    return dict(zip(others, map(number, values)))
