"""The semidefinite program, in floats.

Among the solutions whose eigenvalues average 1, it finds the one whose least eigenvalue is
greatest. That eigenvalue is the *room*. It is negative if the program has no solution, and 0 if the
claim is tight. The solution then has the greatest rank possible, so its kernel is that of all
solutions.

Each piece is solved in a *frame*: its Gram matrix is T X T' for the unknown X. The first frame
makes the basis orthonormal. A later one can *zoom* in on a solution, by making it the identity. A
little room then becomes a lot, while a true kernel stays a kernel.
"""

from typing import NamedTuple

import numpy as np

from ..base.budget import tick
from ..base.settings import stage
from ..numerics.arrays import Array
from ..numerics.factoring import content
from ..numerics.short_numbers import log2
from . import schur, semidefinite
from .equations import GramPiece, GramProgram, lower_triangle

_ZOOM = 1e-4  # eigenvalues below this are magnified by its inverse
_MOST_WORK_FOR_CLARABEL = 13**6  # one block of 13 takes both solvers about as long


class GramSolution(NamedTuple):
    room: float
    frames: list[Array]
    primal: list[Array]  # X
    dual: list[Array]
    solver: str

    def zoomed(self) -> list[Array]:
        frames = []
        for frame, matrix in zip(self.frames, self.primal):
            values, vectors = np.linalg.eigh(matrix)
            frames.append(frame @ vectors * np.sqrt(np.maximum(values, 0) + _ZOOM))
        return frames


def first_frames(program: GramProgram) -> list[Array]:
    return [_frame(piece, program.layout.problem.log_scales) for piece in program.pieces]


def solve(program: GramProgram, frames: list[Array]) -> GramSolution | None:
    rows = np.linalg.qr(in_frames(program, frames).T)[0].T
    if not np.isfinite(rows).all():
        return None
    sizes = [frame.shape[1] for frame in frames]
    with stage("solve"):
        is_small = sum(size**6 for size in sizes) <= _MOST_WORK_FOR_CLARABEL
        found = semidefinite.greatest_room(rows, sizes) if is_small else None
        if not is_small or (found is not None and not found.is_accurate):
            found = schur.greatest_room(rows, sizes) or found
    if found is None:
        return None
    return GramSolution(found.room, frames, found.primal, found.dual, found.solver)


def in_frames(program: GramProgram, frames: list[Array]) -> Array:
    """The equations on the X, with the entries below a diagonal times sqrt(2)."""
    columns = []
    for piece, frame in zip(program.pieces, frames):
        tick()
        row, column = lower_triangle(frame.shape[1])
        matrices = frame.T @ piece.matrices.astype(float) @ frame
        columns.append(matrices[:, row, column] * np.where(row == column, 1, np.sqrt(2)))
    return np.hstack(columns)


def _frame(piece: GramPiece, log_scales: Array) -> Array:
    """Orthonormal when each variable has its typical size."""
    factor, logs = piece.block.factor, np.array(piece.block.monomials) @ log_scales
    unit = log2(content(factor))
    sizes = [(log2(abs(c)) - unit) * np.log(2) for c in factor.values()]
    size = (sizes + np.array(list(factor)) @ log_scales).max()
    scaled = piece.basis.astype(float) * np.exp(np.clip(logs + size / 2, -300, 300))
    return np.linalg.inv(np.linalg.qr(scaled.T, mode="r"))
