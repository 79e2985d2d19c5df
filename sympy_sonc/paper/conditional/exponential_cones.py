"""The relaxation, solved by Clarabel.

In the unknowns v_b*log(p), the condition of each pair is an exponential cone. Clarabel's errors are
relative to the largest numbers, so a solution is refined by solving again in its own scale.
"""

import math
from collections.abc import Iterator
from typing import Any

import clarabel
import numpy as np
from scipy.sparse import csc_matrix

from ...base.budget import seconds_left, tick
from ...numerics.arrays import Array
from .signomial import Relaxed, SignomialProgram

_MOST_STEPS = 100
_MOST_PAIRS = 40_000
_MOST_SOLVES = 4
_LEAST_RESCALING = 1e-3
_NEGLIGIBLE_MULTIPLIER = 1e-8


def by_exponential_cones(program: SignomialProgram, accuracy: float) -> Iterator[Relaxed]:
    """Solutions, each found in the scale of the one before."""
    if len(program.centres) * len(program.owners) > _MOST_PAIRS:
        return
    point = program.typical_point()
    points = np.tile(point, (len(program.centres), 1))
    log_moments = (program.matrix @ point)[: len(program.terms)]
    for _ in range(_MOST_SOLVES):
        if (found := _solve(program, points, log_moments, accuracy)) is None:
            return
        yield found
        if math.isinf(found.value):
            return
        points, log_moments = found.points, found.log_moments


def _solve(
    program: SignomialProgram, points: Array, log_moments: Array, accuracy: float
) -> Relaxed | None:
    """One solve, in unknowns that are 1 at these moments, and 0 at these points."""
    size, owners, centres = len(program.terms), program.owners, program.centres
    place, row = program.pairs().nonzero()
    centre, is_term, count = centres[place], row < size, len(row)
    slopes = (program.matrix[row] - program.matrix[centre * is_term]).tocoo()
    offsets = np.where(is_term, log_moments[centre] - log_moments[row * is_term], program.logs[row])
    offsets += np.bincount(slopes.row, slopes.data * points[place[slopes.row], slopes.col], count)

    # The columns are the moments; a ceiling for each term of a sum; and the points' coordinates.
    # A constraint with a single term is linear, and needs no ceiling.
    is_linear = ~is_term & (np.bincount(owners + 1)[owners[row] + 1] == 1)
    summed, curved = np.flatnonzero(~is_term & ~is_linear), np.flatnonzero(~is_linear)
    sum_keys = place[summed] * len(owners) + owners[row[summed]]
    _, first, sum_of = np.unique(sum_keys, return_index=True, return_inverse=True)
    ceiling, first_coordinate = row.copy(), size + len(summed)
    ceiling[summed] = np.arange(size, first_coordinate)
    coordinate_keys = place[slopes.row] * points.shape[1] + slopes.col
    coordinates, column = np.unique(coordinate_keys, return_inverse=True)

    # The lines are v = 1 at the origin; the relaxed facts; v >= 0; the sums; and the pairs.
    order = np.argsort(~program.is_equation, kind="stable")
    facts = program.relaxed[order] * np.exp(log_moments)
    norms, (k, a) = abs(facts).max(axis=1), facts.nonzero()
    first_moment = 1 + len(facts)
    first_sum = first_moment + size
    first_cone = first_sum + len(first) + is_linear.sum()
    line, sign = np.empty(count, int), np.where(is_linear, -1.0, 1.0)
    line[is_linear] = np.arange(first_sum + len(first), first_cone)
    line[curved] = first_cone + 3 * np.arange(len(curved))
    entries: list[tuple[Any, Any, Any]] = [
        ([0], 0, 1.0),
        (1 + k, a, facts[k, a] / norms[k]),
        (first_moment + np.arange(size), np.arange(size), 1.0),
        (first_sum + np.arange(len(first)), centre[summed[first]], 1.0),
        (first_sum + sum_of, ceiling[summed], -1.0),
        (line[slopes.row], first_coordinate + column, sign[slopes.row] * slopes.data),
        (line, centre, sign * offsets),
        (line[curved] + 1, centre[curved], 1.0),
        (line[curved] + 2, ceiling[curved], 1.0),
    ]
    lines, columns, values = map(np.concatenate, zip(*(np.broadcast_arrays(*e) for e in entries)))
    shape = first_cone + 3 * len(curved), first_coordinate + len(coordinates)
    matrix = csc_matrix((-values, (lines, columns)), shape=shape)
    paid = 1 + np.flatnonzero(program.signs[1:])
    sizes, cost = program.logs[paid] + log_moments[paid], np.zeros(shape[1])
    log_unit = sizes.max() if len(paid) else 0
    cost[paid], unit = program.signs[paid] * np.exp(sizes - log_unit), np.exp(log_unit)
    result = _minimise(cost, matrix, 1 + program.is_equation.sum(), len(curved), accuracy)
    if result is None:
        return None

    x, dual, status = np.array(result.x), np.array(result.z), str(result.status)
    value = program.signs[0] * np.exp(program.logs[0]) + unit * result.obj_val
    # Clarabel's own gap leaves out what the residuals are worth, which is often more.
    residual = matrix @ x + result.s
    residual[0] += 1
    worth = abs(dual @ matrix + cost) @ abs(x) + abs(residual) @ abs(dual)
    error = unit * (abs(result.obj_val - result.obj_val_dual) + worth)
    if "Infeasible" in status:
        value, error = (math.inf if "Primal" in status else -math.inf), 0
    elif abs(x[0] - 1) > 0.1:  # on its way to a ray that it did not recognise
        return None
    weights, moved = np.zeros((len(centres), len(owners))), np.zeros(points.shape)
    weights[place, row] = np.maximum(-sign * dual[line], 0)
    v = np.maximum(x[:size], _LEAST_RESCALING)
    moved.flat[coordinates] = x[first_coordinate:]
    own = dual[1:first_moment]
    multipliers = (unit * own / norms * (abs(own) > _NEGLIGIBLE_MULTIPLIER))[np.argsort(order)]
    points, log_moments = points + moved / v[centres, None], log_moments + np.log(v)
    return Relaxed(value, error, log_unit, weights, points, log_moments, multipliers, "clarabel")


def _minimise(
    cost: Array, matrix: csc_matrix, equations: int, exponentials: int, accuracy: float
) -> Any:
    """Clarabel's result, where the first line sets an unknown to 1. None on a breakdown."""
    height, width = matrix.shape
    right = np.zeros(height)
    right[0] = -1
    cones = [
        clarabel.ZeroConeT(equations),
        clarabel.NonnegativeConeT(height - equations - 3 * exponentials),
        *[clarabel.ExponentialConeT()] * exponentials,
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.time_limit = False, 1, seconds_left()
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = accuracy
    settings.max_iter = _MOST_STEPS
    settings.max_step_fraction = 0.9  # longer steps often stall against an exponential cone
    tick()
    try:
        quadratic = csc_matrix((width, width))
        result = clarabel.DefaultSolver(quadratic, cost, matrix, right, cones, settings).solve()
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Rust's, when a factorisation breaks down
            raise
        return None
    tick()
    return result if np.isfinite([*result.x, *result.z]).all() else None
