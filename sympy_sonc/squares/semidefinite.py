"""The semidefinite program of greatest room, by Clarabel.

    maximise t  such that  A x == 0,  the eigenvalues of x average 1,  and each is at least t.

Here x lists symmetric matrices by their lower triangles, with the entries below a diagonal times
sqrt(2). Clarabel is given the dual, which has one variable for each equation, and x comes back as
the multipliers.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.budget import seconds_left, tick
from ..numerics.arrays import Array

_TOLERANCE = 1e-12


class Room(NamedTuple):
    room: float
    primal: list[Array]
    dual: list[Array]
    solver: str
    is_accurate: bool = True


def greatest_room(rows: Array, sizes: Sequence[int]) -> Room | None:
    """`rows` is A, and they are orthonormal. None if no x has a positive trace."""
    import clarabel
    from scipy.sparse import csc_matrix

    identity = np.concatenate([packed(np.eye(size)) for size in sizes])
    order, count = sum(sizes), len(rows) + 1
    columns = np.vstack([rows, identity]).T
    constraints = np.vstack([identity @ columns / order, -columns])
    constraints[abs(constraints) < 1e-15] = 0
    cones = [clarabel.ZeroConeT(1)]
    cones += [
        clarabel.PSDTriangleConeT(k) if k > 1 else clarabel.NonnegativeConeT(1) for k in sizes
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.chordal_decomposition_enable = settings.equilibrate_enable = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = _TOLERANCE
    settings.max_iter, settings.max_threads, settings.time_limit = 60, 1, seconds_left()
    cost, right = np.zeros(count), np.zeros(len(constraints))
    cost[-1], right[0] = order, 1
    tick()
    try:
        result = clarabel.DefaultSolver(
            csc_matrix((count, count)), cost, csc_matrix(constraints), right, cones, settings
        ).solve()
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Rust's, when a factorisation breaks down
            raise
        return None
    tick()
    z, slack = np.array(result.z), np.array(result.s)
    if "Infeasible" in str(result.status) or not np.isfinite([*z, *slack]).all():
        return None
    room = -z[0] / order
    misfit = max(abs(result.obj_val - result.obj_val_dual) / order, result.r_prim, result.r_dual)
    primal, dual = unpacked(z[1:] + room * identity, sizes), unpacked(slack[1:], sizes)
    return Room(room, primal, dual, "clarabel", misfit < max(100 * _TOLERANCE, abs(room) / 1000))


def packed(matrix: Array) -> Array:
    row, column = np.tril_indices(len(matrix))
    return matrix[row, column] * np.where(row == column, 1, np.sqrt(2))


def unpacked(vector: Array, sizes: Sequence[int]) -> list[Array]:
    matrices, start = [], 0
    for size in sizes:
        (row, column), matrix = np.tril_indices(size), np.zeros((size, size))
        entries = vector[start : start + len(row)] / np.where(row == column, 1, np.sqrt(2))
        matrix[row, column] = matrix[column, row] = entries
        matrices.append(matrix)
        start += len(row)
    return matrices
