"""The points that are known of one condition's domain, and the cut that each gives, in floats."""

import copy
from collections.abc import Sequence
from functools import reduce

import numpy as np

from ...checker.intervals import WHOLE_LINE
from ...checker.sequent import Sequent
from ...checker.terms import Term, all_of, node
from ...numerics.arrays import Array
from ...numerics.slsqp import local_minimum
from ...points.finder import SIMPLE_VALUES, grid
from ...points.landscape import Landscape
from ...points.term_values import FloatValues, as_float
from ...symbolic.structure import is_an_equation, size_of
from .conditions import LinearCondition
from .flats import Flat

_SIMPLE_POINTS = 200
_FAR_POINTS = 400
_ROUNDING = 1e-14  # as a share of the summands
_MOST_CANCELLED = 1e-8  # a cut that is a smaller share of its summands has too few digits left
_NUDGE = 1e-6  # for slopes by differences
_OFF_THE_EDGE = 1e-12
_MOST_STARTS = 6


class Cuts:
    def __init__(self, condition: LinearCondition) -> None:
        self.condition, self._others = condition, condition.task.others
        self._edges = [h for h in condition.premises if h.head[0] == ">" or is_an_equation(h)]
        self._gaps = [edge.args[0] - edge.args[1] for edge in self._edges]
        self._rest = all_of(*(h for h in condition.premises if h not in self._edges))
        self._is_equation = np.array([h.head == "==" for h in self._edges], bool)
        self.points = np.zeros((0, len(self._others)))
        self._values = self._sizes = np.zeros((0, len(condition.coefficients)))
        # A table is the quicker way, but multiplying out a power would lose digits.
        is_short = 0 < 3 * len(condition.monomials) < sum(map(size_of, condition.coefficients))
        self._table = condition.in_floats if is_short else None
        first = self._first_points()
        is_constant = all(c.is_constant for c in condition.coefficients)
        self.add(first[self.is_inside(first)][:1] if is_constant else first)

    def add(self, points: Array) -> None:
        points = points[self.is_inside(points)]
        values, sizes = self._coefficients(points)
        self.points = np.vstack([self.points, points])
        self._values, self._sizes = (
            np.vstack([self._values, values]),
            np.vstack([self._sizes, sizes]),
        )

    def first(self, count: int | None) -> Cuts:
        """The same with only so many points, which are the simplest."""
        fewer = copy.copy(self)
        fewer.points, fewer._values = self.points[:count], self._values[:count]
        fewer._sizes = self._sizes[:count]
        return fewer

    def rows(self, flat: Flat) -> Array:
        """For each point a row of length 1, whose product with (1, q) may not be negative."""
        return _normalised(self._values, self._sizes, flat)

    def deepen(self, flat: Flat, at: Array) -> None:
        """Add the local minima, for these values, that the lowest few points lead to."""
        if not self._others:
            return
        heights = np.nan_to_num(self.rows(flat) @ at, nan=np.inf)
        places, found = np.arcsinh(self.points), []
        for _ in range(min(_MOST_STARTS, len(at), len(heights) - 1)):
            k = heights.argmin()
            if heights[k] < np.inf:
                found.append(self._descended(self.points[k], flat, at))
            heights[abs(places - places[k]).max(axis=1) < 0.15] = np.inf
        self.add(np.reshape(found, (len(found), len(self._others))))

    def is_inside(self, points: Array, strictly: bool = False) -> Array:
        """An open edge counts, for what holds inside holds there too, if only weakly."""
        floats = FloatValues(dict(zip(self._others, points.T)))
        inside = np.isfinite(points).all(axis=1) & floats.of(self._rest)
        for edge, gap in zip(self._edges, self._gaps):
            height, error = floats.of(gap), _OFF_THE_EDGE * _size(gap, floats)
            if edge.head == "==":
                inside &= (abs(height) <= error) & (not strictly)
            else:
                inside &= height > error if strictly else height >= 0
        return inside

    def _first_points(self) -> Array:
        """Simple ones, random ones, and some that are very large or very small."""
        others, premises = self._others, self.condition.premises
        if not others:
            return np.zeros((1, 0))
        landscape = Landscape(Sequent(premises, node("+", *others) > 0))
        box = {x: (landscape.box or {}).get(x, WHOLE_LINE) for x in others}
        axes = [
            [v for v in (0, 1, a, b, *SIMPLE_VALUES[2:]) if a <= v <= b] for a, b in box.values()
        ]
        axes = [[v for v in dict.fromkeys(map(as_float, axis)) if np.isfinite(v)] for axis in axes]
        random, shape = np.random.default_rng(0), (_FAR_POINTS, len(others))
        sizes = random.integers(-2, 3, shape) * random.choice([1, 2, 4, 9, 27], (_FAR_POINTS, 1))
        far = np.exp(sizes + random.normal(size=shape)) * random.choice([-1, 1], shape)
        simple = grid([axis or [0] for axis in axes], _SIMPLE_POINTS)
        return np.vstack([simple, np.column_stack([*map(landscape.values, others)]), far])

    def _coefficients(self, points: Array) -> tuple[Array, Array]:
        if self._table is not None:
            exponents, numbers = self._table
            monomials = (points[:, None, :] ** exponents).prod(axis=2)
            return monomials @ numbers, abs(monomials) @ abs(numbers)
        floats, terms = FloatValues(dict(zip(self._others, points.T))), self.condition.coefficients
        values, sizes = [floats.of(c) for c in terms], [_size(c, floats) for c in terms]
        return _columns(values, len(points)), _columns(sizes, len(points))

    def _descended(self, start: Array, flat: Flat, at: Array) -> Array:
        scales, steps = np.maximum(abs(start), abs(start).max() / 10) + 1e-30, np.eye(len(start))
        scales = scales if start.any() else np.ones(len(start))
        stencil = _NUDGE * np.vstack([0 * start, steps, -steps])
        # The descent keeps just inside, as there may be a pole at the edge.
        at_start = FloatValues(dict(zip(self._others, scales)))
        insets = [_OFF_THE_EDGE * _size(gap, at_start) for gap in self._gaps] * ~self._is_equation

        def near(u: Array) -> tuple[Array, Array]:
            """The height and then the distance from each edge, and the slopes of those."""
            points = (u + stencil) * scales
            floats = FloatValues(dict(zip(self._others, points.T)))
            heights = _normalised(*self._coefficients(points), flat) @ at
            gaps = [floats.of(gap) - inset for gap, inset in zip(self._gaps, insets)]
            table = np.nan_to_num(_columns([heights, *gaps], len(points)), nan=abs(at).sum())
            return table[0], (table[1 : len(u) + 1] - table[len(u) + 1 :]).T / (2 * _NUDGE)

        equations, others = (np.flatnonzero(self._is_equation == k) + 1 for k in (True, False))
        return np.asarray(local_minimum(near, start / scales, equations, others, None, 25) * scales)


def _normalised(values: Array, sizes: Array, flat: Flat) -> Array:
    """Each is eased by its rounding error. NaN where the digits say too little."""
    rows, sizes = values @ flat.floats, sizes @ abs(flat.floats)
    lengths = np.hypot.reduce(abs(rows), axis=1, keepdims=True)
    is_sure = lengths > 1e-250 + _MOST_CANCELLED * sizes.max(axis=1, keepdims=True)
    rows[:, 0] += _ROUNDING * sizes.max(axis=1)
    return np.where(is_sure & np.isfinite(lengths), rows / lengths, np.nan)


def _size(term: Term, floats: FloatValues) -> Array:
    """What the rounding error of its value is in proportion to."""
    if term.is_constant or term.head not in ("+", "*", "^"):
        return abs(floats.of(term)) + (term.head == "log")
    if term.head == "^" and term.value < 0:
        return abs(floats.of(term))
    sizes = [_size(arg, floats) for arg in term.args]
    if term.head == "^":
        return sizes[0] ** float(term.value)
    return reduce(np.add if term.head == "+" else np.multiply, sizes)


def _columns(columns: Sequence[Array], length: int) -> Array:
    table = np.empty((length, len(columns)))
    for k, column in enumerate(columns):
        table[:, k] = column
    return table
