"""A solution with room, made exact.

Most entries are rounded, and the *pivots*, one for each equation, are solved for. A small program
is rounded coarsely and factored exactly as LDL', which gives few squares. In a large one that makes
numbers of thousands of digits. There we round a Cholesky factor instead, after setting a little
aside on the diagonal. What is set aside then pays for the pivots' corrections, with binomial
squares.
"""

import math
from collections.abc import Iterator

import numpy as np
from gmpy2 import mpq

from ..base.budget import tick
from ..checker.polynomials.polynomial import Rational, bits
from ..numerics.arrays import Array
from .equations import GramPiece, GramProgram, GramSquare, lower_triangle
from .integer_matrices import solve_exactly, times, whole
from .numeric import GramSolution, in_frames
from .semidefinite import packed, unpacked

_LARGEST_FACTORED_EXACTLY = 12
_MOST_BITS_IN_A_FACTOR = 400
_GRIDS = (1, 2, 6, 12, 60, 360, 5040, 10**5, 10**7, 10**9)


def rounded(program: GramProgram, solution: GramSolution) -> list[GramSquare] | None:
    factors = _centred(program, solution)
    if factors is None:
        return None
    grams = [factor @ factor.T for factor in factors]
    pivots = _pivots(program, grams)
    found = None
    if max(map(len, grams)) <= _LARGEST_FACTORED_EXACTLY:
        found = _by_exact_factoring(program, grams, pivots)
    return found or _by_rounded_factors(program, factors, pivots)


def _centred(program: GramProgram, solution: GramSolution) -> list[Array] | None:
    """Square matrices M such that the M M' solve the equations as well as doubles can."""
    rows = np.linalg.qr(in_frames(program, solution.frames).T)[0]
    x = np.concatenate([*map(packed, solution.primal)])
    matrices = unpacked(x - rows @ (x @ rows), [*map(len, solution.primal)])
    try:
        return [frame @ np.linalg.cholesky(m) for frame, m in zip(solution.frames, matrices)]
    except np.linalg.LinAlgError:
        return None


def _pivots(program: GramProgram, grams: list[Array]) -> list[int]:
    """Entries whose small changes, for their size, can meet any of the equations."""
    from scipy.linalg import qr

    sizes = []
    for gram in grams:
        (row, column), roots = lower_triangle(len(gram)), np.sqrt(np.diag(gram))
        sizes.append(roots[row] * roots[column])
    if not len(program.matrix):
        return []
    rows = np.linalg.qr((program.matrix.astype(float) * np.concatenate(sizes)).T)[0].T
    return sorted(qr(rows, mode="r", pivoting=True)[1][: len(rows)].tolist())


def _corrections(program: GramProgram, pivots: list[int], entries: Array) -> list[Rational] | None:
    """What to add to the pivots of these integer entries."""
    if not pivots:
        return []
    residual = times(program.matrix, entries[:, None])
    return solve_exactly(program.matrix[:, pivots], -residual)


def _by_exact_factoring(
    program: GramProgram, grams: list[Array], pivots: list[int]
) -> list[GramSquare] | None:
    floats = np.concatenate([gram[lower_triangle(len(gram))] for gram in grams])
    unit = max(g[0, 0] for g, piece in zip(grams, program.pieces) if piece.block.decisive)
    for grid in _GRIDS:
        tick()
        entries = np.array([*map(int, np.rint(floats / unit * grid))], dtype=object)
        corrections = _corrections(program, pivots, entries)
        if corrections is None:
            return None
        entries[pivots] += np.array(corrections, dtype=object)
        squares = []
        for piece, matrix in zip(program.pieces, _symmetric(program, entries)):
            if (own := _factored(piece, matrix)) is None:
                break
            squares += own
        else:
            if any(square.piece.block.decisive for square in squares):
                longest = max(bits(square.weight) for square in squares)
                return squares if longest <= _MOST_BITS_IN_A_FACTOR else None
    return None


def _symmetric(program: GramProgram, entries: Array) -> Iterator[Array]:
    start = 0
    for piece in program.pieces:
        size = len(piece.basis)
        (row, column), matrix = lower_triangle(size), np.zeros((size, size), dtype=object)
        matrix[row, column] = matrix[column, row] = entries[start : start + len(row)]
        start += len(row)
        yield matrix


def _factored(piece: GramPiece, matrix: Array) -> list[GramSquare] | None:
    """The squares of LDL', or None unless the matrix is positive semidefinite."""
    rows, squares = [[mpq(a) for a in row] for row in matrix.tolist()], []
    for k in reversed(range(len(rows))):
        lead = rows[k]
        if lead[k] < 0 or (not lead[k] and any(lead)):
            return None
        if lead[k]:
            ratios = [a / lead[k] for a in lead]
            unit = math.lcm(*(int(a.denominator) for a in ratios))
            squares.append(GramSquare(piece, lead[k] / unit**2, [int(a * unit) for a in ratios]))
            rows = [[a - row[k] * b for a, b in zip(row, ratios)] for row in rows[:k]]
    return squares


def _by_rounded_factors(
    program: GramProgram, factors: list[Array], pivots: list[int]
) -> list[GramSquare] | None:
    """Q = M M' + D for integer M and a small diagonal D, until the corrections fit under D."""
    from scipy.linalg import solve_triangular

    spare, lowered, least = [], [], 1.0
    for factor in factors:
        lengths = np.linalg.norm(factor, axis=1)
        inverse = np.linalg.inv(factor / lengths[:, None])
        share = 0.5 / np.linalg.norm(inverse, 2) ** 2
        rest = np.linalg.cholesky(np.eye(len(factor)) - share * inverse @ inverse.T)
        lowered.append(np.linalg.qr((factor @ rest).T)[1].T)
        spare.append(share * lengths**2)
        least = min(least, share)
    smallest = min(part.min() for part in spare)
    # The steps below move M, by Gauss-Newton, until the equations hold beyond a double's precision.
    orthogonal, triangle = np.linalg.qr(in_frames(program, lowered).T)
    for extra in (8, 16, 30, 60):
        unit = 2.0 ** (extra + math.ceil(-math.log2(smallest * least) / 2))
        exact = [_nearest(factor * unit) for factor in lowered]
        diagonals = [_nearest(part * unit**2) for part in spare]
        for _ in range(3 if extra > 16 else 1):
            entries = np.concatenate(
                [
                    (whole(times(m, m.T)) + np.diag(d))[lower_triangle(len(m))]
                    for m, d in zip(exact, diagonals)
                ]
            )
            if squares := _paid_for(program, pivots, entries, exact, diagonals):
                return squares
            residual = times(program.matrix, entries[:, None])[:, 0].astype(float) / unit**2
            step = orthogonal @ solve_triangular(triangle, -residual, trans="T")
            changes = unpacked(step, [*map(len, exact)])
            exact = [m + _nearest(f @ c * unit / 2) for m, f, c in zip(exact, lowered, changes)]
    return None


def _paid_for(
    program: GramProgram,
    pivots: list[int],
    entries: Array,
    factors: list[Array],
    diagonals: list[Array],
) -> list[GramSquare] | None:
    corrections = _corrections(program, pivots, entries)
    if corrections is None:
        return None
    changes = np.zeros(len(entries), dtype=object)
    changes[pivots] = corrections
    squares = []
    for piece, factor, diagonal, change in zip(
        program.pieces, factors, diagonals, _symmetric(program, changes)
    ):
        size, left = len(factor), diagonal + np.diag(change)
        # Each binomial is balanced, so that it draws on its two entries in proportion.
        levels = [1 << (int(d).bit_length() // 2) for d in diagonal]
        for i, j in zip(*np.nonzero(np.tril(change != 0, -1))):
            a, b = max(levels[i] // levels[j], 1), max(levels[j] // levels[i], 1)
            vector, weight = [0] * size, abs(change[i, j]) / (a * b)
            vector[i], vector[j] = a, b if change[i, j] > 0 else -b
            left[i], left[j] = left[i] - weight * a * a, left[j] - weight * b * b
            squares.append(GramSquare(piece, weight, vector))
        if min(left) <= 0:
            return None
        if size == 1:
            squares.append(GramSquare(piece, mpq(left[0]) + factor[0, 0] ** 2, [1]))
            continue
        squares += [
            GramSquare(piece, mpq(1), column) for column in factor.T.tolist() if any(column)
        ]
        squares += [
            GramSquare(piece, mpq(weight), [int(i == j) for j in range(size)])
            for i, weight in enumerate(left)
        ]
    return squares


def _nearest(floats: Array) -> Array:
    return np.array([*map(int, np.rint(floats).ravel())], dtype=object).reshape(floats.shape)
