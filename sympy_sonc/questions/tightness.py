"""Where is a proved inequality tight, or else where does it come closest?

A sum of binomial squares says where it vanishes. For any other proof we take the simple points of a
grid, and local minima made exact.
"""

import itertools
from collections.abc import Iterator

import sympy as sp

from ..base.trees import difference
from ..checker.analysis.rewriting import gap_of
from ..checker.context import Context
from ..checker.meaning import is_true, needs
from ..checker.naming import Name
from ..checker.polynomials.goal import Goal
from ..checker.proof import Proof
from ..checker.translation.statements import Translation
from ..checker.verdicts import Reached
from ..naming.names import values_of_unknowns
from ..points.finder import PointFinder, Values
from ..points.local_search import Low
from ..points.square_equations import SquareEquations
from ..symbolic.numbers import sign_of
from .user_points import reached_at

_STARTS = 8
_MOST_SIMPLE_POINTS = 60


class Tightness:
    """The search for the low points of an inequality. `proof` is of what `named` leaves."""

    def __init__(self, claim: Translation, named: tuple[Name, Goal, Proof] | None = None) -> None:
        self._claim, gap = claim, gap_of(claim.conclusion)
        stated = map(is_true, (*claim.constraints, *claim.ranges))
        self.finder = PointFinder(gap, Context([*claim.assumptions, *stated, *needs(gap)]))
        self._guesses: list[Values] = []
        self._squares = named and (named[0], SquareEquations(*named[1:]))
        if self._squares:
            step, squares = self._squares
            guesses = (values_of_unknowns(step, [*map(sp.Float, own)]) for own in squares.guesses())
            self._guesses = [g for g in guesses if all(value.is_real for value in g.values())]

    def lowest_point(self, bound: sp.Expr, starts: int = _STARTS) -> Reached | None:
        """Return a point where the bound is attained if one is found, and else the best one."""
        found = (reached_at(self._claim, values) for values in self.finder.lowest(starts))
        return next(self.tight_points(bound, starts), None) or next(filter(None, found), None)

    def least_value_seen(self, bound: float) -> sp.Expr | None:
        """Return it in floats. The search stops early at a value that all but meets the bound."""
        for starts in (0, _STARTS // 2):
            lows = self._minima(starts)
            if lows and lows[0].value - bound < 1e-5 * max(1, abs(bound)):
                break
        return sp.Float(lows[0].value) if lows else None

    def tight_points(self, bound: sp.Expr, starts: int = _STARTS) -> Iterator[Reached]:
        """Yield exact points at which the expression equals the bound, the simplest first."""
        seen = []
        for values in self._candidates(float(bound), starts):
            found = reached_at(self._claim, values)
            if found and found.point not in seen and sign_of(difference(found.value, bound)) == 0:
                seen.append(found.point)
                yield found._replace(value=bound)

    def _minima(self, starts: int) -> list[Low]:
        guesses, self._guesses = self._guesses, []
        return self.finder.minima(starts, guesses)

    def _candidates(self, bound: float, starts: int) -> Iterator[Values]:
        if self._squares and (zero := self._squares[1].common_zero()):
            yield values_of_unknowns(self._squares[0], zero)
        yield from itertools.islice(self.finder.simple_points(bound, bound), _MOST_SIMPLE_POINTS)
        for low in self._minima(starts)[:4]:
            if abs(low.value - bound) < 1e-8 * max(1, abs(bound)):
                near = itertools.islice(self.finder.near(low.point), 4)
                yield from (
                    p for p in near if all(v.is_Rational and v.q < 10**4 for v in p.values())
                )
                yield from self.finder.minimisers(low)
