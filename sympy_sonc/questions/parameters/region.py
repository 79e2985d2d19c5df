"""Linear programs over the known cuts, and short values that meet them.

The *room* at some values is their least distance from a cut. A vector of values starts with a 1,
which stands for the constant part of each cut.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp
from gmpy2 import mpq
from scipy.optimize import linprog

from ...base.budget import seconds_left, tick
from ...checker.polynomials.polynomial import Rational
from ...checker.translation.coercion import to_sympy
from ...numerics.arrays import Array
from ...numerics.short_numbers import decimal_between, length, log2, simplest_between
from .cuts import Cuts
from .flats import Flat

NOISE = 1e-11
_MAGNIFIED = 1e3  # HiGHS has no tolerance that is fine enough for the cuts as they are
_FIRST_REACH, _LAST_REACH = 8.0, 1e13
_THIN = 1e-6
_MOST_CANDIDATES = 6  # of each rounding
_MOST_ROUNDS = 20
_MOST_ROUNDS_FOR_AN_AIM = 200
# The share of the greatest room that a rounding keeps, and the share of each range that it avoids
# at either end. The first gives the shortest numbers, and the last the claim that is easiest.
# Only a thin region gives up all its room, which is of little help to a proof anyway.
_ROUNDINGS = ((0, 0), (0.1, 0), (0.5, 0.25), (0.95, 0.4))

Values = tuple[sp.Expr, ...]
Bounds = list[tuple[float | None, float | None]]


class Vertex(NamedTuple):
    at: Array
    room: float
    binding: list[tuple[Cuts, Array]]  # the points whose cuts hold it there


class Region:
    def __init__(self, all_cuts: Sequence[Cuts], flat: Flat, is_whole: Sequence[bool]) -> None:
        self._all_cuts, self._flat, self._size = all_cuts, flat, len(flat.free)
        self._is_whole = [is_whole[k] for k in flat.free]
        self._reach = _FIRST_REACH  # no value is looked for beyond twice this
        self._working: list[int] = []  # the cuts that the programs have needed
        self._origins: list[tuple[Cuts, Array]] = []
        self._rows = np.zeros((0, self._size + 1))
        self._counts = dict.fromkeys(all_cuts, 0)

    def candidates(self) -> Iterator[Values]:
        """The caller may add a counterexample to the cuts before it asks for the next."""
        for _ in range(_MOST_CANDIDATES):
            centre = self.settled_centre()
            if centre is None or centre.room < -_noise(centre.at):
                return
            for kept, avoided in _ROUNDINGS[bool(centre.room > _THIN) :]:
                room = min(kept * centre.room, centre.room) - _noise(centre.at) / 4
                if (free := self._rounded(room, avoided)) is not None:
                    at = np.array([1, *free], float)
                    if self._true_room(at) > -_noise(at):
                        yield self._flat.values(free)
            if centre.room > _THIN and self._room(centre.at) > centre.room - _noise(centre.at):
                return  # the next round would be the same

    def settled_centre(self) -> Vertex | None:
        """One that keeps half its room when new cuts are looked for, if that is reached soon."""
        for _ in range(_MOST_ROUNDS):
            centre = self.centre()
            if centre is None or centre.room < -_noise(centre.at):
                break
            if self._true_room(centre.at) > centre.room / 2 - _noise(centre.at):
                break
        return centre

    def centre(self) -> Vertex | None:
        """The values with the most room, among those that are not needlessly large."""
        cost = np.array([0] * self._size + [-1])
        while self._reach < _LAST_REACH:
            near = self._solve(cost, [*self._box(1), (None, 1)])
            if near is not None and near.room > -_noise(near.at):
                break
            self._reach *= 8
        return self._solve(cost, [*self._box(2), (None, 1)])

    def greatest(self, aim: Array) -> float | None:
        """An estimate of the aim's maximum, from above. None if there seem to be no values."""
        row, value = aim @ self._flat.floats, None
        cost = np.append(-row[1:] / (abs(row[1:]).max(initial=0) or 1), 0)
        for _ in range(_MOST_ROUNDS_FOR_AN_AIM):
            best = self._solve(cost, [*self._box(1), (-NOISE / 100,) * 2])
            if best is not None and self._true_room(best.at) < -_noise(best.at):
                continue
            if best is not None:
                before, value = value, float(row @ best.at)
                is_inside = abs(best.at).max() < 0.99 * self._reach
                if is_inside or (
                    before is not None and value < before + 1e-10 * abs(before) + NOISE
                ):
                    return value
            self._reach *= 8
            if self._reach > _LAST_REACH:
                return None if best is None else np.inf
        return None if best is None else float(row @ best.at)

    def _rounded(self, room: float, avoided: float) -> list[sp.Expr] | None:
        """One unknown after another takes the simplest value that those before it leave."""
        bounds: Bounds = [*self._box(2), (room, room)]
        values = {}
        for k in sorted(range(self._size), key=lambda k: not self._is_whole[k]):
            ends = [self._solve(side * np.eye(self._size + 1)[k], bounds) for side in (1, -1)]
            if ends[0] is None or ends[1] is None:
                return None
            low, high = sorted(end.at[k + 1] for end in ends if end)
            inset = avoided * (high - low) * (not self._is_whole[k]) - 1e-13 * max(1, abs(low))
            value = shortest(mpq(low + inset), mpq(high - inset))
            values[k], bounds[k] = to_sympy(value), (float(value), float(value))
        return [values[k] for k in range(self._size)]

    def _box(self, factor: int) -> Bounds:
        return [(-factor * self._reach, factor * self._reach)] * self._size

    def _true_room(self, at: Array) -> float:
        """After a search for the points at which these values do worst."""
        for cuts in self._all_cuts:
            cuts.deepen(self._flat, at)
        return self._room(at)

    def _room(self, at: Array) -> float:
        self._take_new_cuts()
        return float((self._rows @ at).min(initial=1))

    def _take_new_cuts(self) -> None:
        for cuts, count in self._counts.items():
            if count < len(cuts.points):
                rows, points = cuts.rows(self._flat)[count:], cuts.points[count:]
                is_sure = np.isfinite(rows).all(axis=1)
                self._rows = np.vstack([self._rows, rows[is_sure]])
                self._origins += [(cuts, point) for point in points[is_sure]]
                self._counts[cuts] = len(cuts.points)

    def _solve(self, cost: Array, bounds: Bounds) -> Vertex | None:
        """The last variable is the room. A cut joins the program once a solution breaks it."""
        self._take_new_cuts()
        while True:
            tick()
            rows = self._rows[self._working] * _MAGNIFIED
            result = linprog(
                cost,
                A_ub=np.column_stack([-rows[:, 1:], np.full(len(rows), _MAGNIFIED)]),
                b_ub=rows[:, 0],
                bounds=bounds,
                integrality=[*self._is_whole, False] if any(self._is_whole) else None,
                options={
                    "primal_feasibility_tolerance": 1e-9,
                    "presolve": False,
                    "time_limit": min(seconds_left(), 1e9),
                },
            )
            if result.status:
                return None
            at, room = np.append(1, result.x[:-1]), result.x[-1]
            heights = self._rows @ at
            heights[self._working] = np.inf
            broken = np.flatnonzero(heights < room - _noise(at) / 10)
            if not len(broken):
                binding = np.array(self._working, int)[abs(result.ineqlin.marginals) > 1e-12]
                return Vertex(at, room, [self._origins[k] for k in binding])
            # The worst are often neighbours, so take some from all along the list.
            broken = broken[np.argsort(heights[broken])]
            self._working += broken[:: 1 + len(broken) // (10 + 2 * self._size)].tolist()


def shortest(low: Rational, high: Rational) -> Rational:
    """A simple fraction, or one that fits too well for chance. Otherwise a decimal reads better."""
    simplest = simplest_between(low, high)
    is_telling = low == high or length(simplest) < max(12, -log2(high - low) - 8)
    return simplest if is_telling else decimal_between(low, high)


def _noise(at: Array) -> float:
    return float(NOISE * max(1, abs(at).max() / 10))
