"""A solution from a short list of simple squares, by a linear program.

The squares are those of each basis polynomial, and of sums and differences of two. When that is
enough, it is much quicker than a semidefinite program. It also gives few squares and small numbers,
because a vertex of a linear program has few entries that are not 0.
"""

import itertools
import math
from functools import lru_cache

import numpy as np
from gmpy2 import mpq

from ..base.budget import tick
from ..numerics.arrays import Array
from .equations import GramProgram, GramSquare
from .integer_matrices import alike, null_vectors, times, whole

_MOST_ENTRIES = 150_000
_MOST_ENTRIES_FOR_A_CHOICE = 10_000


def simple_solution(program: GramProgram) -> list[GramSquare] | None:
    equations = len(program.matrix)
    if (equations + 1) * sum(len(piece.basis) ** 2 for piece in program.pieces) > _MOST_ENTRIES:
        return None
    candidates, columns, lengths = [], [], []
    for piece in program.pieces:
        vectors, squares = _vectors(len(piece.basis))
        candidates += [(piece, vector) for vector in vectors]
        columns.append(times(piece.matrices.reshape(equations, len(squares)), squares))
        terms = np.count_nonzero(times(vectors, piece.basis), axis=1)
        lengths.append(terms if piece.block.decisive else terms + len(piece.block.factor))
    exact, length = np.hstack(alike(columns)), np.concatenate(lengths)
    matrix = exact.astype(float)
    matrix /= np.maximum(abs(matrix).max(axis=1, keepdims=True, initial=0), 1)
    norms = np.linalg.norm(matrix, axis=0)
    decisive = np.array([piece.block.decisive for piece, _ in candidates])
    matrix = np.vstack([matrix / np.where(norms > 0, norms, 1), decisive])

    def solution(usable: Array) -> list[GramSquare] | None:
        weights, misfit = _least_squares(matrix[:, usable], equations)
        support = usable[weights > 1e-11]
        if misfit > 1e-10 or len(null := whole(null_vectors(exact[:, support]))) != 1:
            return None
        signed = null[0] * (1 if sum(null[0]) > 0 else -1)
        if min(signed) < 0 or not any(signed[decisive[support]]):
            return None
        return [
            GramSquare(candidates[k][0], mpq(weight), [*map(int, candidates[k][1])])
            for k, weight in zip(support, signed)
            if weight
        ]

    best = solution(np.arange(len(candidates)))
    if best is None or matrix.size > _MOST_ENTRIES_FOR_A_CHOICE:
        return best
    # A small charge on each square leads to other vertices. Keep the one that reads best.
    for charges in (length**0.0, length**0.5, 1.0 * length, length**-0.5):
        weights, _ = _least_squares(np.vstack([matrix, 1e-3 * charges]), equations)
        other = solution(np.flatnonzero(weights > 1e-9))
        if other is not None and _printed_length(other) < _printed_length(best):
            best = other
    return best


def _least_squares(matrix: Array, row_of_ones: int) -> tuple[Array, float]:
    from scipy.optimize import nnls

    tick()
    target = np.zeros(len(matrix))
    target[row_of_ones] = 1
    try:
        return nnls(matrix, target) if matrix.size else (np.zeros(0), 1)
    except RuntimeError, ValueError, np.linalg.LinAlgError:
        return np.zeros(matrix.shape[1]), 1


@lru_cache(maxsize=64)
def _vectors(size: int) -> tuple[Array, Array]:
    """The combinations to try, and a column with the outer square of each."""
    if size <= 3:
        steps = range(-2, 3) if size == 3 else range(-4, 5)
        grid = itertools.product(steps, repeat=size)
        found = sorted((v for v in grid if v > (0,) * size and math.gcd(*v) == 1), key=_height)
        vectors = np.array(found, dtype=float)
    else:
        unit, (row, column) = np.eye(size), np.tril_indices(size, -1)
        vectors = np.vstack([unit, unit[column] - unit[row], unit[column] + unit[row]])
    return vectors, (vectors[:, :, None] * vectors[:, None, :]).reshape(len(vectors), -1).T


def _height(vector: tuple[int, ...]) -> int:
    return sum(map(abs, vector))


def _printed_length(squares: list[GramSquare]) -> float:
    unit = next(square.weight for square in squares if square.piece.block.decisive)
    total = 0.0
    for piece, weight, vector in squares:
        terms = np.count_nonzero(np.array(vector, dtype=float) @ piece.basis.astype(float))
        total += 2 + terms + len(str(weight / unit)) / 2
    return total
