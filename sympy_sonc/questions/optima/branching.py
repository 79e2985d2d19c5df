"""Branch and bound on one term: the tree raises the lower end, and points to where it is low."""

import numpy as np
from gmpy2 import mpq

from ...boxes.examination import Examination
from ...boxes.subdivision import tree_of
from ...checker.intervals import INFINITY, End, is_finite
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...numerics.short_numbers import decimal_between, length, log2
from ...points.landscape import Landscape
from ...points.minimiser import Minimiser
from ...points.term_values import as_float
from ...points.witnesses import Witness

_MOST_BITS_IN_A_PLAIN_BOUND = 16
_MOST_BITS_IN_AN_EXACT_VALUE = 200


class Branching:
    """The minimum of the landscape's gap. `minimiser.witness` is the upper end."""

    def __init__(self, landscape: Landscape, minimiser: Minimiser, tolerance: Rational) -> None:
        self.landscape, self.tolerance = landscape, tolerance
        self.minimiser = minimiser
        self.tree = tree_of(landscape, 64 + max(0, int(-log2(tolerance)) - 36))
        self.tree.aim_at(None, {})
        self.aim: End = INFINITY  # the tree looks only for points below this
        self.enough: End = INFINITY  # a bound that is within the tolerance
        self._aimed_at: Witness | None = None
        self._mirages = 0  # points that looked better than the witness, since it was found
        self._failures = self._wait = 0  # of local searches; and boxes to go until the next

    @property
    def size(self) -> int:
        return self.tree.size

    @property
    def replayed(self) -> float:
        """About how long the check of the tree takes, as a share of the search."""
        return 0.25 if self.tree.has_programs else 0.4

    @property
    def has_enough(self) -> bool:
        return bool(self.bound >= self.enough and self.enough < INFINITY)

    def short_bound(self) -> Rational | None:
        """One that the tree proves: the minimum, or within the tolerance, or a tenth of the gap."""
        bound = self.bound
        if not is_finite(bound):
            return None
        if self.has_enough:
            return bound if bound == self.aim else self.enough
        gap = self.aim - bound if is_finite(self.aim) else max(mpq(1), abs(bound)) / 100
        is_short = length(bound) < _MOST_BITS_IN_A_PLAIN_BOUND
        return bound if is_short else decimal_between(bound - gap / 10, bound - gap / 100)

    @property
    def bound(self) -> End:
        return min(self.tree.bound, self.aim)

    @property
    def can_grow(self) -> bool:
        return not (self.tree.is_closed or self.tree.is_stuck)

    def proof(self, bound: Rational) -> Proof:
        return Proof(self.tree.step(bound))

    def take_aim(self) -> None:
        """At the value of the witness if that may be the minimum exactly, and else below it."""
        witness, low = self.minimiser.witness, self.minimiser.low
        if witness is None or low is None or witness is self._aimed_at:
            return
        self._aimed_at, self._failures = witness, 0
        self.enough = min(just_below(witness.value, self.tolerance), self.enough)
        self.aim = min(witness.value if _may_be_exact(witness) else self.enough, self.aim)
        near = {x: mpq(value) for x, value in zip(witness.point, low.point)}
        self.tree.aim_at(self.aim, witness.point if _may_be_exact(witness) else near)

    def grow(self, to_the_aim: bool = False) -> None:
        self.take_aim()
        found = self.tree.grow(INFINITY if to_the_aim else self.enough)
        self._wait -= 1
        if found is not None and found.bound.height < INFINITY:
            self._look_into(found)
            self.take_aim()

    def _look_into(self, found: Examination) -> None:
        """Searches that lead to nothing new come ever more rarely."""
        program = self.minimiser.program
        start = np.array([found.likely_lowest(x) for x in program.variables])
        start = np.clip(np.where(program.is_whole, np.round(start), start), *program.ends.T)
        [[value, *gaps]] = program.functions.at(start[None])
        is_low = value < as_float(self.enough)
        is_inside = not (abs(program.shortfalls(np.array(gaps))) > 1e-9).any()
        is_due = self._wait <= 0 and (len(gaps) > 0 or self.aim == INFINITY)
        if is_low and is_inside:  # a better point for sure, unless floats mislead
            self._mirages += 1
            is_due |= self._mirages.bit_count() == 1 or self.tree.is_stuck
        if not is_due:
            return
        if self.minimiser.descend_from(start):
            self._mirages = 0
        else:
            self._failures += 1
            self._wait = int(1.5**self._failures)


def just_below(value: Rational, relative_gap: Rational) -> Rational:
    """A short decimal that is not quite this far below the value."""
    gap = relative_gap * max(1, abs(value))
    return decimal_between(value - gap * mpq(9, 10), value - gap / 2)


def _may_be_exact(witness: Witness) -> bool:
    is_short = all(length(x) < 50 for x in witness.point.values())
    return (
        witness.system is None and is_short and length(witness.value) < _MOST_BITS_IN_AN_EXACT_VALUE
    )
