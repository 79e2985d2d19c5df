"""Points of a domain in floats, and local minima. The domain may be thin, or partly whole."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.slsqp import local_minimum
from .program import Program

_MOST_UNKNOWNS = 200  # the slopes at a point take the square of this
_PROJECTIONS = 25
_MOST_UNIT_STEPS = 50
_MOST_INTEGERS_MOVED_IN_PAIRS = 30
_NEARLY = 1e-9  # the distance from a constraint at which it is taken to be met


class Low(NamedTuple):
    value: float
    point: Array


def scattered(program: Program, count: int, seed: int) -> Array:
    """The middle of the box, its point nearest to 0, and random points: evenly, and by size."""
    random, (low, high) = np.random.default_rng(seed), program.ends.T
    shape, nearest = (count, len(low)), np.clip(0, low, high)
    is_finite = np.isfinite(low) & np.isfinite(high)
    widths = np.where(is_finite, np.minimum(high / 2 - low / 2, 1e150) * 2, 0)
    evenly = np.where(is_finite, low, 0) + widths * random.random(shape)
    sides = np.where(low >= 0, 1, np.where(high <= 0, -1, random.choice([-1, 1], shape)))
    spreads = random.choice([0.5, 1, 2, 4], (count, 1))
    by_size = nearest + sides * np.exp(random.normal(size=shape) * spreads)
    is_even = is_finite & ((random.random((count, 1)) < 0.8) | (by_size < low) | (by_size > high))
    points = np.where(is_even, evenly, by_size)
    points[0] = np.where(is_finite, np.where(is_finite, low, 0) + widths / 2, nearest + sides[0])
    points[1] = nearest
    return np.clip(np.where(program.is_whole, np.round(points), points), low, high)


def starts(program: Program, count: int, seed: int) -> Array:
    """The best of many points, with those that could be moved into the domain first."""
    size = len(program.variables)
    points = scattered(program, max(min(400 * count, 10**5 // size), 2 * count), seed)
    values = np.nan_to_num(program.functions.at(points), nan=np.inf, posinf=np.inf)
    is_inside = (program.shortfalls(values[:, 1:]) == 0).all(axis=1)
    points = points[np.lexsort((values[:, 0], ~is_inside))]
    if is_inside.sum() >= 5 * count:
        return _apart(program, points[: min(is_inside.sum(), 30 * count)], count)
    some = np.vstack([points[: 2 * count], scattered(program, 6 * count + 2, seed)])
    moved, is_inside = projected(program, some, np.ones(size, bool))
    heights = np.nan_to_num(program.functions.at(moved)[:, 0], nan=np.inf, posinf=np.inf)
    return _apart(program, moved[np.lexsort((heights, ~is_inside))], count)


def points_inside(program: Program, count: int, seed: int) -> Array:
    """Those of some random points that can be moved into the domain, the smallest first."""
    is_free = np.ones(len(program.variables), bool)
    points, is_inside = projected(program, scattered(program, 10 * count, seed), is_free)
    if program.is_whole.any():
        points = np.where(program.is_whole, np.round(points), points)[is_inside]
        points, is_inside = projected(program, points, ~program.is_whole)
    return points[is_inside][np.argsort(abs(points[is_inside]).sum(axis=1), kind="stable")]


def _apart(program: Program, points: Array, count: int) -> Array:
    """The first few that are not close to an earlier one, which would lead to the same minimum."""
    chosen: list[Array] = []
    while len(points) and len(chosen) < count:
        chosen.append(points[0])
        points = points[(abs(points - points[0]) > program.sizes(points[0]) / 10).any(axis=1)]
    return np.array(chosen)


@np.errstate(all="ignore")
def projected(
    program: Program, points: Array, is_free: Array, margin: float = 0
) -> tuple[Array, Array]:
    """By Newton's method on the constraints that fail, and whether each is then in the domain.

    With a margin, the inequalities are met with so much to spare.
    """
    low, high = program.ends.T
    is_inside: Array = np.ones(len(points), bool)
    if len(low) > _MOST_UNKNOWNS:
        return points, (program.shortfalls(program.functions.at(points)[:, 1:]) == 0).all(axis=1)
    worst = []
    for _ in range(_PROJECTIONS if program.constraints and len(points) else 0):
        sizes = program.sizes(points)
        values, slopes = program.functions.with_slopes(points, sizes)
        slopes = slopes[:, 1:] * sizes[:, None, :]
        lengths = np.maximum(abs(slopes).max(axis=2), 1e-150)
        distances = values[:, 1:] / lengths - margin * ~program.is_equation
        errors = np.nan_to_num(program.shortfalls(distances), nan=1e9).clip(-1e9, 1e9)
        is_inside = abs(errors).max(axis=1) < _NEARLY
        worst.append(abs(errors).max(axis=1))
        is_stalled = len(worst) > 5 and worst[-1] > 0.7 * worst[-5]
        if ((worst[-1] < 1e-14) | is_stalled).all():
            break
        is_active = (program.is_equation | (distances < 1e-13))[:, :, None]
        slopes = np.nan_to_num(slopes / lengths[:, :, None]) * is_active * is_free
        step = _least_step(slopes, errors)
        for _ in range(2):  # a coordinate at its bound stays there
            is_blocked = (points <= low) & (step < 0) | (points >= high) & (step > 0)
            if is_blocked.any():
                slopes = slopes * ~is_blocked[:, None, :]
                step = _least_step(slopes, errors)
        step /= np.maximum(abs(step).max(axis=1, keepdims=True) / 10, 1)
        if abs(step).max() < 1e-15:
            break
        points = np.clip(points + step * sizes, low, high)
    return points, is_inside


def _least_step(slopes: Array, errors: Array) -> Array:
    across = slopes.transpose(0, 2, 1)
    gram = slopes @ across + 1e-12 * np.eye(slopes.shape[1])
    return -(across @ np.linalg.solve(gram, errors[..., None]))[..., 0]


def descended(program: Program, start: Array, is_relaxed: bool = True) -> Low | None:
    """A local minimum. The integers first move freely if `is_relaxed`, and are then rounded."""
    is_free = program.ends[:, 0] < program.ends[:, 1]
    if program.is_whole.any():
        start = _by_slsqp(program, start, is_free) if is_relaxed else start
        start = np.where(program.is_whole, np.round(start), start)
        is_free &= ~program.is_whole
        start = projected(program, start[None], is_free)[0][0]
        start = start if is_free.any() else _by_unit_steps(program, start)
    ends, is_inside = projected(
        program, np.array([_by_slsqp(program, start, is_free), start]), is_free
    )
    values = program.functions.at(ends)[:, 0]
    values = np.where(is_inside & np.isfinite(values), values, np.inf)
    return Low(float(values.min()), ends[values.argmin()]) if values.min() < np.inf else None


@np.errstate(all="ignore")
def _by_unit_steps(program: Program, point: Array) -> Array:
    """Move one or two integers by 1 at a time: first into the domain, and then downhill."""
    units = np.eye(len(point))[program.is_whole]
    singles = np.vstack([np.zeros(len(point)), units, -units])
    pairs = np.triu_indices(len(singles), 1)
    is_few = len(units) <= _MOST_INTEGERS_MOVED_IN_PAIRS
    steps = np.vstack([singles[0], singles[pairs[0]] + singles[pairs[1]]]) if is_few else singles
    for _ in range(_MOST_UNIT_STEPS):
        points = np.clip(point + steps, *program.ends.T)
        values = np.nan_to_num(program.functions.at(points), nan=np.inf, posinf=np.inf)
        lacking = abs(program.shortfalls(values[:, 1:])).sum(axis=1)
        best = np.lexsort((values[:, 0], np.where(lacking < _NEARLY, 0, lacking)))[0]
        if best == 0:
            break
        point = points[best]
    return point


@np.errstate(all="ignore")
def _by_slsqp(program: Program, start: Array, is_free: Array) -> Array:
    if not is_free.any() or len(start) > _MOST_UNKNOWNS:
        return start
    widths = program.ends[:, 1] - program.ends[:, 0]
    units = np.maximum(program.sizes(start), np.minimum(widths / 10, 1))[is_free]

    def whole_point(z: Array) -> Array:
        point = start.copy()
        point[is_free] += units * z
        return np.clip(point, *program.ends.T)

    def measured(z: Array, scales: Array) -> tuple[Array, Array]:
        point = whole_point(z)[None]
        [values], [slopes] = program.functions.with_slopes(point, program.sizes(point))
        values[~np.isfinite(values)] = -1e30
        values[0] = 1e30 if values[0] == -1e30 else values[0]
        return values * scales, slopes[:, is_free] * units * scales[:, None]

    origin = np.zeros(len(units))
    first, slopes = measured(origin, np.ones(1))
    lengths = abs(slopes).max(axis=1)
    scales = 1 / np.where(lengths > 1e-100, lengths, 1)
    scales[0] = 1 / max(lengths[0] * 3, abs(first[0]) / 1000, 1e-100)
    equations, others = (np.flatnonzero(program.is_equation == kind) + 1 for kind in (True, False))
    equations = equations[independent((slopes * scales[:, None])[equations])]
    ends = ((program.ends.T - start)[:, is_free] / units).T
    return whole_point(
        local_minimum(partial(measured, scales=scales), origin, equations, others, ends)
    )


def independent(vectors: Array, least: float = 1e-7) -> list[int]:
    """Those that are not combinations of the ones before them. They have lengths near 1 or 0."""
    chosen, rest = [], np.array(vectors, float)
    for k, vector in enumerate(rest):
        if (size := np.linalg.norm(vector)) > least:
            chosen.append(k)
            rest[k + 1 :] -= np.outer(rest[k + 1 :] @ vector, vector) / size**2
    return chosen
