"""The boxes of a proof by enclosure.

Each box is tried with the checker's own arithmetic. That is quicker than a first pass in floats at
these sizes, it needs no second copy of the forms, and it sees errors of 1e-16 that doubles cannot.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.narrowing import Box
from ..checker.analysis.pieces import Boxes, Cut, Pieces, halves
from ..checker.evaluation import NO, enclosure
from ..checker.intervals import Interval
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import Term
from ..numerics.short_numbers import log2, simplest_between
from .question import Point, Question

_PRECISIONS = (64, 160, 400)
_DEEPEST = 70  # cuts in a row, for each variable
_FARTHEST = mpq(2) ** 200


class Outcome(NamedTuple):
    step: Pieces | None = None
    failure: Point | None = None  # a point at which the claim surely fails
    trouble: Box | None = None  # a box that no cutting helps


class Subdivision:
    """It can be run a little at a time."""

    def __init__(self, question: Question) -> None:
        self._question, self._precisions = question, iter(_PRECISIONS)
        self._outcome: Outcome | None = None
        self._start_again()

    def _start_again(self) -> None:
        question = self._question
        self._boxes = Boxes(
            question.context, question.hypotheses, question.conclusion, next(self._precisions)
        )
        self._pending: list[tuple[Box, int]] = [({}, 0)]
        self._cuts: list[Cut] = []

    def run(self, most: int) -> Outcome:
        """Go on until the tree has so many boxes."""
        while self._outcome is None and self._pending and len(self._cuts) < most:
            self._outcome = self._take(*self._pending[-1])
        if self._outcome is None and not self._pending:
            boxes = self._boxes
            step = Pieces(
                self._question.hypotheses, tuple(boxes.unknowns), boxes.bits, tuple(self._cuts)
            )
            self._outcome = Outcome(step)
        return self._outcome or Outcome()

    def _take(self, whole: Box, depth: int) -> Outcome | None:
        boxes, order = self._boxes, 0
        slopes: Mapping[Term, Interval] = {}
        is_empty = (box := boxes.narrowed(whole)) is None
        if box is not None and len(box) == 1 and iv.is_finite(_width(*box.values())):
            is_empty = boxes.is_empty(box, order := min(4 + depth // 2 * 2, 8 if depth < 8 else 14))
        if box and not is_empty and (len(box) > 1 or depth % 4 == 0):
            (is_empty, slopes), order = boxes.by_slopes(box), 1
        if is_empty or box is None:
            self._pending.pop()
            self._cuts.append(Cut(-1, mpq(order)))
            return None
        centre = {x: self._middle(x, ends) for x, ends in box.items()}
        low, high = enclosure(
            self._question.gap, {x: (c, c) for x, c in centre.items()}, boxes.bits
        )
        if high <= 0 and self._question.fails_at(centre, boxes.bits):
            return Outcome(failure=centre)
        is_blurred = iv.is_finite(high - low) and 8 * (high - low) > abs(high + low) and low < high
        if is_blurred and boxes.bits < _PRECISIONS[-1] and self._is_sharper(centre, low, high):
            self._start_again()
            return None
        wide = [x for x in box if box[x][0] < box[x][1]]
        if (
            not wide
            or depth > _DEEPEST * len(wide)
            or any(abs(c) > _FARTHEST for c in centre.values())
        ):
            return Outcome(trouble=box)
        x = max(wide, key=lambda x: self._promise(x, box, slopes, depth))
        at = centre[x] + (
            mpq(1, 2) if self._question.context.is_whole(x) and centre[x] < box[x][1] else 0
        )
        at -= mpq(1, 2) if self._question.context.is_whole(x) and at == box[x][1] else 0
        self._pending[-1:] = [(half, depth + 1) for half in reversed(halves(box, x, at))]
        self._cuts.append(Cut(boxes.unknowns.index(x), at))
        return None

    def _is_sharper(self, centre: Point, low: Rational, high: Rational) -> bool:
        """Whether more digits show a sign there. At a point of equality they do not."""
        finer = enclosure(
            self._question.gap, {x: (c, c) for x, c in centre.items()}, _PRECISIONS[-1]
        )
        return bool(finer[0] > 0 or finer[1] < 0)

    def _middle(self, x: Term, ends: Interval) -> Rational:
        found = middle(ends)
        return mpq(found // 1) if self._question.context.is_whole(x) else found

    def _promise(
        self, x: Term, box: Box, slopes: Mapping[Term, Interval], depth: int
    ) -> tuple[float, float]:
        """How much of the overestimate is its doing. Every few cuts, the widest has its turn."""
        (low, high), whole = box[x], (self._question.box or box)[x]
        width = _width(box[x])
        if not iv.is_finite(width):
            reach = min(abs(low), abs(high))
            return math.inf if depth % 2 else 0, 1 / (
                1 + float(log2(1 + reach)) if iv.is_finite(reach) else 0.5
            )
        full = _width(whole) if iv.is_finite(_width(whole)) else 1 + abs(low) + abs(high)
        share = float(width / max(full, width))
        spread = _width(slopes.get(x, NO)) * width
        is_fair = depth % 4 == 3 or not all(iv.is_finite(_width(s)) for s in slopes.values())
        return (0 if is_fair else float(min(spread, 10**300))), share


def middle(ends: Interval) -> Rational:
    """A short number well inside; by size, if the ends differ much in size or are infinite."""
    low, high = ends
    if low == high:
        return low
    if high <= 0:
        return -middle(iv.negate(ends))
    if low < 0 and not (iv.is_finite(high - low) and 16 * min(-low, high) < high - low):
        return mpq(0)
    if not iv.is_finite(high):
        return mpq(1) if low < 1 else 2 ** int(log2(low) * 1.3 + 2) * mpq(1)
    if low > 0 and high > 64 * low:
        return mpq(2) ** int((log2(low) + log2(high)) / 2)
    return simplest_between((9 * low + 7 * high) / 16, (7 * low + 9 * high) / 16)


def _width(ends: Interval) -> Rational:
    return ends[1] - ends[0]
