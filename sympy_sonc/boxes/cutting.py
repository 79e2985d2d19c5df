"""Short numbers within a box, and where to cut it."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.narrowing import Box, Narrowing
from ..checker.intervals import Interval
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import Term, remembered, unknowns
from ..numerics.short_numbers import length, log2, simplest_between

Point = Mapping[Term, Rational]

_SHORT = 60  # bits


class Advice(NamedTuple):
    """What the examination of a box says about cutting it."""

    blame: Mapping[Term, float]  # how much of the overestimate is each node's doing
    lowest: Mapping[Term, float]  # where the relaxation is least, if there is one


class Cutter:
    def __init__(self, narrowing: Narrowing, first: Box) -> None:
        self._narrowing = narrowing
        steps = [term for term in narrowing.moving if term.head in ("floor", "ceiling")]
        self.candidates = [*steps, *narrowing.unknowns]
        # Slopes are blunt wherever the argument of an absolute value may have either sign.
        self._kinks = [term.args[0] for term in narrowing.moving if term.head == "abs"]
        self._full = {term: width(ends) for term, ends in first.items()}

    def share(self, term: Term, box: Box) -> float:
        """How much of its first interval is left."""
        own, full = width(box[term]), self._full[term]
        if math.isinf(own) or not own:
            return min(own, 1)
        if math.isinf(full):
            full = 1 + abs(float(box[term][0])) + abs(float(box[term][1]))
        return own / max(full, own)

    def cut(
        self, box: Box, advice: Advice, depth: int, best: Point
    ) -> tuple[Term, Rational] | None:
        """None if the box is a point. Every few cuts, the widest side has its turn."""
        wide = [x for x in self.candidates if box[x][0] < box[x][1]]
        endless = [x for x in wide if math.isinf(width(box[x]))]
        if not wide:
            return None
        if endless and (depth % 2 or len(endless) == len(wide)):
            x = min(endless, key=lambda x: iv.absolute(box[x])[0])
            return x, self._place(x, box[x], None, None)
        kinks = (u for u in self._kinks if box[u][0] < 0 < box[u][1])
        if depth % 8 == 6 and (kink := next(kinks, None)):
            return kink, mpq(0)
        wide = self._fractional(wide, advice) or wide
        blame = {} if depth % 8 == 7 else advice.blame
        x = max(wide, key=lambda x: (blame.get(x, 0), x not in endless, self.share(x, box)))
        own = best.get(x) if best and is_within(best, box) and advice.lowest else None
        return x, self._place(x, box[x], advice.lowest.get(x), own)

    def _fractional(self, wide: list[Term], advice: Advice) -> list[Term]:
        whole = (x for x in wide if x in self._narrowing.spacing)
        return [x for x in whole if 1e-6 < advice.lowest.get(x, 0) % 1 < 1 - 1e-6]

    def _place(
        self, x: Term, ends: Interval, lowest: float | None, best: Rational | None
    ) -> Rational:
        """Lines are exact at the sides of a box, so cut near the point that matters."""
        low, high = ends
        at, size = middle(ends), high - low
        if x in self._narrowing.spacing:
            below = at // 1 if lowest is None else math.floor(lowest + 1e-6)
            return min(max(below, low), high - 1) + mpq(1, 2)
        if not iv.is_finite(size):
            return at
        if best is not None and low + size / 50 < best < high - size / 50:
            return best
        if lowest is not None:
            at = (3 * min(max(mpq(lowest), low), high) + at) / 4
            return simplest_between(at - size / 50, at + size / 50)
        return at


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


def short(x: Rational, ends: Interval) -> Rational:
    """The number, or a shorter one that is close to it by the measure of the interval."""
    size = ends[1] - ends[0]
    if length(x) < _SHORT or not size or not iv.is_finite(size):
        return x
    unit = mpq(2) ** (int(log2(size)) - 10)
    return x // unit * unit


def width(ends: Interval) -> float:
    size = ends[1] - ends[0]
    return float(min(size, 1e300)) if iv.is_finite(size) else math.inf


def is_within(point: Point, box: Box) -> bool:
    return all(box[x][0] <= value <= box[x][1] for x, value in point.items())


@remembered
def unknowns_of(term: Term) -> list[Term]:
    return unknowns(term)
