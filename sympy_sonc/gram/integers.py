"""Exact integer matrices, in NumPy and FLINT.

A matrix is held in doubles while its entries are small enough for those to be exact, because NumPy
multiplies doubles fast. Past that it holds Python integers, and FLINT multiplies it.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from flint import fmpz_mat, nmod_mat

from ..budget import tick
from ..solvers.arithmetic import Array

_EXACT_IN_A_DOUBLE = 2**53
_PRIME = 1_048_573  # small enough that a sum of 8,000 products of residues is exact in a double


def compact(matrix: Any) -> Array:
    """In doubles if that is exact."""
    matrix = np.asarray(matrix)
    small = not matrix.size or abs(matrix).max() < _EXACT_IN_A_DOUBLE / 4
    return matrix.astype(float) if small else whole(matrix)


def whole(matrix: Array) -> Array:
    """In Python integers."""
    return matrix if matrix.dtype == object else matrix.astype(np.int64).astype(object)


def to_flint(matrix: Array) -> fmpz_mat:
    entries = matrix if matrix.dtype == object else matrix.astype(np.int64)
    return fmpz_mat(*matrix.shape, entries.ravel().tolist())


def from_flint(matrix: fmpz_mat) -> Array:
    entries = np.array([*map(int, matrix.entries())], dtype=object)
    return entries.reshape(matrix.nrows(), matrix.ncols())


def times(a: Array, b: Array) -> Array:
    tick()
    if not (a.size and b.size):
        return np.zeros((len(a), b.shape[1]))
    in_doubles = a.dtype != object and b.dtype != object
    if in_doubles and abs(a).max() * abs(b).sum(axis=0).max() < _EXACT_IN_A_DOUBLE / 4:
        return a @ b
    return compact(from_flint(to_flint(a) * to_flint(b)))


def congruent(matrices: Array, basis: Array) -> Array:
    """basis' * M * basis, for each M of a stack of symmetric matrices."""
    (count, size, _), new = matrices.shape, basis.shape[1]
    half = times(matrices.reshape(count * size, size), basis).reshape(count, size, new)
    return times(half.transpose(0, 2, 1).reshape(count * new, size), basis).reshape(count, new, new)


def primitive(rows: Array) -> Array:
    """Each row divided by its greatest common divisor."""
    rows = whole(rows)
    divisors = np.array([math.gcd(*row) or 1 for row in rows.tolist()], dtype=object)
    return compact(rows // divisors[:, None]) if len(rows) else rows.astype(float)


def independent_rows(matrix: Array) -> list[int]:
    """The first rows that span the others. Found modulo a prime, so rarely one too few."""
    count, width = matrix.shape
    residues = (matrix % _PRIME).astype(float)
    if width > 2 * count:  # random combinations of the columns have the same dependencies
        random, mixed = np.random.default_rng(0), np.zeros((count, count + 2))
        for start in range(0, width, 4000):
            part = residues[:, start : start + 4000]
            mixed = (mixed + part @ random.integers(0, _PRIME, (part.shape[1], count + 2))) % _PRIME
        residues = mixed
    if not residues.size:
        return []
    entries = residues.T.astype(np.int64).ravel().tolist()
    echelon, rank = nmod_mat(residues.shape[1], count, entries, _PRIME).rref()
    pivots, column = [], 0
    for row in range(rank):
        while echelon[row, column] == 0:
            column += 1
        pivots.append(column)
    return pivots


def null_vectors(matrix: Array) -> Array:
    """Rows x with matrix * x == 0 that span all such."""
    tick()
    vectors, count = to_flint(matrix).nullspace()
    return primitive(from_flint(vectors).T[:count])


def short_vectors(vectors: Array, conditions: Array) -> Array:
    """A reduced basis of the combinations of these rows that are orthogonal to the conditions."""
    values = times(conditions, vectors.T)
    values = whole(primitive(values[independent_rows(values)]))
    heavy = 2**30 * len(vectors)  # so that any vector that breaks a condition is a long one
    reduced = from_flint(to_flint(np.hstack([whole(vectors), values.T * heavy])).lll())
    width = vectors.shape[1]
    return primitive(reduced[(reduced[:, width:] == 0).all(axis=1), :width])
