"""A proof by enclosure, with as many digits as it needs; or a point at which the claim fails."""

from __future__ import annotations

from typing import NamedTuple

from gmpy2 import mpq

from ..boxes.cutting import middle
from ..boxes.examination import Examination
from ..boxes.tree import Tree
from ..checker import intervals as iv
from ..checker.analysis.pieces import Pieces
from ..checker.evaluation import enclosure
from ..checker.terms import Term, whole
from .question import Point, Question

_PRECISIONS = (64, 160, 400)


class Outcome(NamedTuple):
    step: Pieces | None = None
    failure: Point | None = None  # a point at which the claim surely fails


class Subdivision:
    """It can be run a little at a time."""

    def __init__(self, question: Question) -> None:
        self._question, self._precisions = question, iter(_PRECISIONS)
        self._failure: Point | None = None
        self._tree = tree_of(question, next(self._precisions))

    def run(self, most: int) -> Outcome:
        """Go on until so many boxes have been examined."""
        while not (self._failure or self._tree.is_closed or self._tree.is_stuck):
            if self._tree.size >= most:
                break
            found = self._tree.grow()
            if found is not None and found.bound.height < iv.INFINITY:
                self._look_into(found)
        return Outcome(self._tree.step() if self._tree.is_closed else None, self._failure)

    def _look_into(self, found: Examination) -> None:
        question, bits = self._question, self._tree.bits
        point = {x: self._inside(x, found) for x in question.variables}
        box = {x: (c, c) for x, c in point.items()}
        low, high = enclosure(question.gap, box, bits)
        if high <= 0 and question.fails_at(point, bits):
            self._failure = point
        is_blurred = iv.is_finite(high - low) and 8 * (high - low) > abs(high + low) and low < high
        if is_blurred and bits < _PRECISIONS[-1]:
            # At a point of equality, more digits would show no sign either.
            low, high = enclosure(question.gap, box, _PRECISIONS[-1])
            if low > 0 or high < 0:
                self._tree = tree_of(question, next(self._precisions))

    def _inside(self, x: Term, found: Examination) -> mpq:
        at = middle(found.box[x])
        return mpq(at // 1) if self._question.context.is_whole(x) else at


def tree_of(question: Question, bits: int) -> Tree:
    """That an unknown is whole is seen without a hypothesis."""
    implied = set(map(whole, question.variables))
    hypotheses = [h for h in question.hypotheses if h not in implied]
    return Tree(question.context, hypotheses, question.conclusion, bits)
