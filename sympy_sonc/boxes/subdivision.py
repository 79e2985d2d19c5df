"""A proof by enclosure, with as many digits as it needs; or a point at which the claim fails."""

from typing import NamedTuple

from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.pieces import Pieces
from ..checker.evaluation import enclosure
from ..checker.terms import Term, whole
from ..points.landscape import Landscape, RationalPoint
from .cutting import middle
from .examination import Examination
from .tree import Tree

_PRECISIONS = (64, 160, 400)


class Finding(NamedTuple):
    """What subdivision has found so far."""

    step: Pieces | None = None
    failure: RationalPoint | None = None  # a point at which the claim surely fails


class Subdivision:
    """The search for a tree of boxes that proves an inequality. It runs a little at a time."""

    def __init__(self, landscape: Landscape) -> None:
        self._landscape, self._precisions = landscape, iter(_PRECISIONS)
        self._failure: RationalPoint | None = None
        self._tree = tree_of(landscape, next(self._precisions))

    def run(self, most: int) -> Finding:
        """Go on until so many boxes have been examined."""
        while not (self._failure or self._tree.is_closed or self._tree.is_stuck):
            if self._tree.size >= most:
                break
            found = self._tree.grow()
            if found is not None and found.bound.height < iv.INFINITY:
                self._look_into(found)
        return Finding(self._tree.step() if self._tree.is_closed else None, self._failure)

    def _look_into(self, found: Examination) -> None:
        landscape, bits = self._landscape, self._tree.bits
        point = {x: self._inside(x, found) for x in landscape.variables if x in found.box}
        box = {x: (c, c) for x, c in point.items()}
        low, high = enclosure(landscape.gap, box, bits)
        if high <= 0 and landscape.fails_at(point, bits):
            self._failure = point
        is_blurred = iv.is_finite(high - low) and 8 * (high - low) > abs(high + low) and low < high
        if is_blurred and bits < _PRECISIONS[-1]:
            # At a point of equality, more digits would show no sign either.
            low, high = enclosure(landscape.gap, box, _PRECISIONS[-1])
            if low > 0 or high < 0:
                self._tree = tree_of(landscape, next(self._precisions))

    def _inside(self, x: Term, found: Examination) -> mpq:
        at = middle(found.box[x])
        return mpq(at // 1) if self._landscape.context.is_whole(x) else at


def tree_of(landscape: Landscape, bits: int) -> Tree:
    """That an unknown is whole is seen without a hypothesis."""
    implied = set(map(whole, landscape.variables))
    hypotheses = [h for h in landscape.hypotheses if h not in implied]
    return Tree(landscape.context, hypotheses, landscape.conclusion, bits)
