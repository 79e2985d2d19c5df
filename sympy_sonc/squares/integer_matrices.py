"""Exact integer matrices, in NumPy and FLINT.

A matrix is held in doubles while its entries are small enough for those to be exact, because NumPy
multiplies doubles fast. Past that it holds Python integers, and FLINT multiplies it.

FLINT cannot be interrupted, so each call to it is first estimated. The rates were measured on dense
random matrices, which are the slowest of their size.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpz_mat, nmod_mat
from gmpy2 import mpq

from ..base.budget import afford, tick
from ..checker.polynomials.polynomial import Rational
from ..numerics.arrays import Array

_EXACT_IN_A_DOUBLE = 2**53
_PRIME = 1_048_573  # small enough that a sum of 8,000 products of residues is exact in a double
_SECONDS_TO_CONVERT_AN_ENTRY = 3e-7
_SECONDS_FOR_A_PRODUCT_OF_WORDS = 1e-9
_SECONDS_FOR_A_STEP_OF_LLL = 1.5e-7


def compact(matrix: Any) -> Array:
    """In doubles if that is exact."""
    matrix = np.asarray(matrix)
    small = not matrix.size or abs(matrix).max() < _EXACT_IN_A_DOUBLE / 4
    return matrix.astype(float) if small else whole(matrix)


def whole(matrix: Array) -> Array:
    """In Python integers."""
    return matrix if matrix.dtype == object else matrix.astype(np.int64).astype(object)


def alike(matrices: Sequence[Array]) -> list[Array]:
    """All in doubles, or all in Python integers. Use this before joining any.

    NumPy would otherwise make a matrix of objects in which some entries are still floats.
    """
    is_large = any(matrix.dtype == object for matrix in matrices)
    return [*map(whole, matrices)] if is_large else list(matrices)


def times(a: Array, b: Array) -> Array:
    tick()
    if not (a.size and b.size):
        return np.zeros((len(a), b.shape[1]))
    in_doubles = a.dtype != object and b.dtype != object
    if in_doubles and abs(a).max() * abs(b).sum(axis=0).max() < _EXACT_IN_A_DOUBLE / 4:
        return a @ b
    _afford(a.size + b.size + len(a) * b.shape[1], a.size * b.shape[1], max(_bits(a), _bits(b)))
    return compact(_from_flint(_to_flint(a) * _to_flint(b)))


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
    _afford(residues.size, residues.size * min(residues.shape) / 4, 0)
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
    width = matrix.shape[1]
    _afford(width**2, matrix.size * min(matrix.shape), _bits_of_a_minor(matrix))
    vectors, count = _to_flint(matrix).nullspace()
    return primitive(_from_flint(vectors).T[:count])


def solve_exactly(matrix: Array, column: Array) -> list[Rational] | None:
    """The x with matrix * x == column. None unless the matrix is square and regular."""
    # The solution is lifted a word at a time, by one product with the matrix for each.
    words = (_bits_of_a_minor(matrix) + _bits(column)) / 32
    _afford(matrix.size, matrix.size * (len(matrix) + 10 * words), _bits(matrix))
    try:
        solved = _to_flint(matrix).solve(_to_flint(column))
    except ZeroDivisionError, ValueError:
        return None
    return [mpq(int(x.p), int(x.q)) for x in solved.entries()]


def reduced_basis(lattice: Array) -> Array:
    """Short rows that span the same lattice, by LLL."""
    _afford_lll(lattice)
    return _from_flint(_to_flint(lattice).lll())


def reducing_change(lattice: Array) -> Array:
    """The matrix that turns these rows into such a basis."""
    _afford_lll(lattice)
    return _from_flint(_to_flint(lattice).lll(transform=True)[1])


def short_vectors(vectors: Array, conditions: Array) -> Array:
    """A reduced basis of the combinations of these rows that are orthogonal to the conditions."""
    values = times(conditions, vectors.T)
    values = whole(primitive(values[independent_rows(values)]))
    heavy = 2**30 * len(vectors)  # so that any vector that breaks a condition is a long one
    reduced = reduced_basis(np.hstack([whole(vectors), values.T * heavy]))
    width = vectors.shape[1]
    return primitive(reduced[(reduced[:, width:] == 0).all(axis=1), :width])


def _to_flint(matrix: Array) -> fmpz_mat:
    entries = matrix if matrix.dtype == object else matrix.astype(np.int64)
    return fmpz_mat(*matrix.shape, entries.ravel().tolist())


def _from_flint(matrix: fmpz_mat) -> Array:
    entries = np.array([*map(int, matrix.entries())], dtype=object)
    return entries.reshape(matrix.nrows(), matrix.ncols())


def _afford(entries: int, products: float, bits: float) -> None:
    """For converting so many entries, and so many products of numbers of this length."""
    multiplying = products * (1 + bits / 64) ** 1.5 * _SECONDS_FOR_A_PRODUCT_OF_WORDS
    afford(entries * _SECONDS_TO_CONVERT_AN_ENTRY + multiplying)


def _afford_lll(lattice: Array) -> None:
    """The swaps go as the logarithm of the volume, and the work for each as the rows squared."""
    steps = len(lattice) ** 2 * _bits_of_a_minor(lattice.T)
    afford(lattice.size * _SECONDS_TO_CONVERT_AN_ENTRY + steps * _SECONDS_FOR_A_STEP_OF_LLL)


def _bits(matrix: Array) -> int:
    return int(abs(matrix).max(initial=0)).bit_length()


def _bits_of_a_minor(matrix: Array) -> float:
    """At most, by Hadamard's inequality."""
    squares = (matrix * matrix).sum(axis=1).tolist()
    lengths = sorted((math.log2(square) / 2 for square in squares if square), reverse=True)
    return sum(lengths[: matrix.shape[1]])
