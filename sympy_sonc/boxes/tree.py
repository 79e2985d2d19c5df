"""The tree of boxes. The one whose bound is lowest is always taken next.

So at any moment the tree proves that lowest bound, and it is a proof of the claim once that is
high enough. The claim may be weakened on the way, when a lower point is found: a box that has no
point below the old level has none below the new one.
"""

import heapq
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.narrowing import Empty, Ranges
from ..checker.analysis.pieces import Boxes, Cut, Move, Pieces
from ..checker.context import Context
from ..checker.evaluation import enclosure
from ..checker.intervals import INFINITY, WHOLE_LINE, End, Interval
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import ONE, Term, node
from .cutting import Point
from .examination import BoxBound, Examination, Notes, Setting

_DEEPEST = 70  # cuts in a row, for each unknown
_BOXES_FOR_A_PROGRAM = 4  # which take about as long
_FARTHEST = mpq(2) ** 200


@dataclass(slots=True)
class _Node:
    depth: int
    start: tuple[Ranges, Term, Interval, Notes] | None  # until it is examined
    bound: BoxBound = BoxBound(-INFINITY)
    moves: tuple[Move, ...] = ()  # for a box that is cut
    cut: tuple[Term, Rational] | None = None
    halves: list[_Node] = field(default_factory=list)


class Tree:
    """For a claim `left >= right`. Bounds are on the left side less the right."""

    def __init__(
        self, context: Context, hypotheses: Sequence[Term], conclusion: Term, bits: int
    ) -> None:
        self._claim, self.bits = (context, tuple(hypotheses), conclusion), bits
        self._setting = setting = Setting(Boxes(context, hypotheses, conclusion, bits))
        constant = setting.boxes.narrowing.formulas[-1].args[setting.sign < 0]
        self._level = setting.signed(enclosure(constant, bits=bits))[1]  # the height for a gap of 0
        self._root = _Node(0, (setting.boxes.narrowing.everywhere(), ONE, WHOLE_LINE, Notes()))
        self._open: list[tuple[End, int, _Node]] = [(-INFINITY, 0, self._root)]
        self._order = itertools.count(-1, -1)  # among equals, the newest comes first
        self.size = 0  # the boxes examined, with more for each that had linear programs
        self.has_programs = False
        self.is_stuck = False  # whether the lowest box cannot be cut any further

    @property
    def is_closed(self) -> bool:
        return not self._open

    @property
    def bound(self) -> End:
        """On the boxes that are not yet empty."""
        return self._open[0][0] - self._level if self._open else INFINITY

    def aim_at(self, bound: Rational | None, best: Point) -> None:
        """Look only for points below this bound, which is no higher than the one before."""
        context, hypotheses, conclusion = self._claim
        left, right = conclusion.args
        conclusion = node(conclusion.head, left, right + (_FARTHEST**2 if bound is None else bound))
        self._setting.boxes = Boxes(context, hypotheses, conclusion, self.bits)
        narrowing = self._setting.boxes.narrowing
        values = narrowing.leaves | {x: (c, c) for x, c in best.items() if x in narrowing.inputs}
        with iv.precision(self.bits):
            for term in narrowing.moving if best else ():
                values[term] = iv.shortened(narrowing.image(term, values))
        self._setting.best = {t: a[0] for t, a in values.items() if best and iv.is_finite(a[0])}

    def grow(self, enough: End = INFINITY) -> Examination | None:
        """Examine the lowest box, and cut it. The search stops short if its bound is enough."""
        height, order, own = self._open[0]
        assert own.start is not None
        parent, term, side, notes = own.start
        self._setting.enough = enough + self._level
        self.size += 1
        with iv.precision(self.bits):
            try:
                box = self._setting.boxes.part(parent, term, side)
            except Empty:
                own.bound, own.start = BoxBound(INFINITY), None
                heapq.heappop(self._open)
                return None
            found = Examination(self._setting, box, own.depth, notes)
            found.run()
        self.size += _BOXES_FOR_A_PROGRAM * found.programs
        self.has_programs |= found.programs > 0
        own.bound, height = found.bound, max(height, found.bound.height)
        if height == INFINITY:
            own.start = None
            heapq.heappop(self._open)
        elif found.bound.height >= self._setting.enough:
            heapq.heapreplace(self._open, (height, order, own))
        else:
            self._cut(own, found, height)
        return found

    def _cut(self, own: _Node, found: Examination, height: End) -> None:
        setting = self._setting
        best = {x: setting.best[x] for x in setting.boxes.unknowns if x in setting.best}
        cut = setting.cutter.cut(found.box, found.advice, own.depth, best)
        if (
            cut is None
            or abs(cut[1]) > _FARTHEST
            or own.depth > _DEEPEST * len(setting.boxes.unknowns)
        ):
            self.is_stuck = height == self._open[0][0]
            heapq.heapreplace(self._open, (height, next(self._order), own))
            return
        heapq.heappop(self._open)
        own.start, own.moves, own.cut = None, tuple(found.moves), cut
        for side in ((-INFINITY, cut[1]), (cut[1], INFINITY)):
            own.halves.append(_Node(own.depth + 1, (found.box, cut[0], side, found.notes)))
        for half in reversed(own.halves):
            heapq.heappush(self._open, (height, next(self._order), half))

    def step(self, bound: Rational | None = None) -> Pieces:
        """The proof of a bound that has been reached. It stops at each box that shows as much."""
        height = INFINITY if bound is None else bound + self._level
        variables: dict[Term, int] = {}
        cuts, moves, pending = [], [], [self._root]
        while pending:
            own = pending.pop()
            if own.bound.height >= height or own.cut is None:
                cuts.append(Cut(-1, mpq(own.bound.order)))
                moves.append(own.bound.moves)
            else:
                cuts.append(Cut(variables.setdefault(own.cut[0], len(variables)), own.cut[1]))
                moves.append(own.moves)
                pending += own.halves[::-1]
        return Pieces(self._claim[1], tuple(variables), self.bits, tuple(cuts), tuple(moves))
