"""The exact zeros of a goal, on the closure of its domain.

Every square in a proof has to vanish at them, which rules out much of a search before it starts.
They are looked for on a grid of simple numbers, and near the points where a sample came closest to
equality. Missing one costs time but nothing else.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from gmpy2 import mpq

from ..base.budget import tick
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.goal import Case, Goal
from ..checker.polynomials.polynomial import Rational
from ..numerics.arrays import DOUBLE, Array
from ..numerics.short_numbers import simplest_near, value_at
from .polynomial_values import Conditions, Terms

Zero = tuple[Rational, ...]

_GRID = [mpq(value) for value in ("1", "0", "-1", "2", "-2", "3", "1/2", "-1/2", "1/3", "-3")]
_MOST_GRID_ENTRIES = 60_000  # points times terms
_MOST_ZEROS = 60


def exact_zeros(goal: Goal, near: Sequence[Array] | Array = ()) -> list[Zero]:
    """For a goal whose powers are natural numbers. A form's zeros are given up to scale."""
    polynomials = [goal.polynomial, *(g for g, _ in goal.facts)]
    used = sorted({i for f in polynomials for i in poly.variables_of(f)})
    is_form = all(len({*map(sum, f)}) <= 1 for f in polynomials)
    candidates = [*_grid(goal, used, is_form), *_rounded(near, used, is_form)]
    if not candidates or not goal.polynomial:
        return []
    points = np.array(candidates, dtype=float).reshape(len(candidates), goal.size)
    with DOUBLE.active():
        close = abs(Terms(goal.polynomial, goal).share(points)) < 1e-12
        close[close] = Conditions(Case(goal.facts), goal).hold(points[close])
    zeros: dict[Zero, None] = {}
    for point in dict.fromkeys(itertools.compress(candidates, close)):
        if is_form and any(point):
            point = _primitive(point)
        if point not in zeros and len(zeros) < _MOST_ZEROS and _is_zero(goal, point):
            zeros[point] = None
    return [zero for zero in zeros if any(zero) or not is_form]


def _is_zero(goal: Goal, point: Zero) -> bool:
    tick()
    values = ((value_at(g, point), relation) for g, relation in goal.facts)
    inside = all(value == 0 if relation == "==" else value >= 0 for value, relation in values)
    return inside and value_at(goal.polynomial, point) == 0


def _grid(goal: Goal, used: list[int], is_form: bool) -> Iterator[tuple[Rational, ...]]:
    most = max(min(_MOST_GRID_ENTRIES // (len(goal.polynomial) + 1), 750), 2**5)
    width = max(int(most ** (1 / max(len(used), 1)) + 1e-9), 1)
    axes = []
    for i, sign in enumerate(goal.signs):
        values = [v for v in _GRID if (sign == "real" or v >= 0) and not (is_form and v % 1)]
        axes.append(values[:width] if i in used else [mpq(0)])
    return itertools.product(*axes)


def _rounded(near: Sequence[Array] | Array, used: list[int], is_form: bool) -> Iterator[Zero]:
    seen: set[bytes] = set()
    for point in near:
        point = np.where(np.isin(np.arange(len(point)), used), point, 0)
        if is_form and point.any():
            point = point / abs(point).max()
        if (key := (point.round(2) + 0.0).tobytes()) not in seen:
            seen.add(key)
            for tolerance in (1e-2, 1e-4):
                yield tuple(
                    simplest_near(x, tolerance) if abs(x) > tolerance else mpq(0)
                    for x in point.tolist()
                )


def _primitive(point: Zero) -> Zero:
    common = math.lcm(*(int(x.denominator) for x in point))
    divisor = math.gcd(*(int(x * common) for x in point))
    return tuple(x * common / divisor for x in point)
