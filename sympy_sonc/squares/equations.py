"""The equations, in exact integers: for each piece a stack of matrices A, and sum(<A, Q>) == 0.

The multiples of the equalities are eliminated here, and recovered from the finished solution.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..checker.polynomials.polynomial import Rational
from ..numerics.arrays import Array
from .integer_matrices import alike, congruent, independent_rows, null_vectors, times
from .layout import Layout
from .levels import GramBlock
from .pieces import SymmetrySplitter

_MOST_ENTRIES = 40_000_000  # of all the stacks together; a few copies must fit in a gigabyte
_ENTRIES_IN_A_MILLISECOND = 2_500
_OPERATIONS_IN_A_MILLISECOND = 1e6


class GramPiece(NamedTuple):
    block: GramBlock
    basis: Array  # a row of coefficients of the block's monomials for each row of Q
    matrices: Array

    def restricted(self, vectors: Array) -> GramPiece:
        """To these combinations of its basis."""
        return GramPiece(
            self.block, times(vectors, self.basis), congruent(self.matrices, vectors.T)
        )


class GramSquare(NamedTuple):
    """`weight` times the square of a combination of a piece's basis."""

    piece: GramPiece
    weight: Rational
    vector: Sequence[int]


@dataclass(frozen=True)
class GramProgram:
    layout: Layout
    pieces: tuple[GramPiece, ...]

    @classmethod
    def of(cls, layout: Layout) -> GramProgram:
        splitter, pieces, free_of_equalities = SymmetrySplitter(layout.problem), [], None
        if layout.multiples:
            multiples = layout.of_multiples()
            free_of_equalities = null_vectors(multiples[independent_rows(multiples)])
        for position, block in enumerate(layout.blocks):
            if not (bases := list(splitter.pieces(block))):
                continue
            stack = layout.matrices(position)
            for basis in bases:
                matrices = congruent(stack, basis.T)
                if free_of_equalities is not None:
                    flat = times(free_of_equalities, matrices.reshape(len(matrices), -1))
                    matrices = flat.reshape(-1, len(basis), len(basis))
                pieces.append(GramPiece(block, basis, matrices))
        return cls(layout, tuple(pieces)).without_redundancy()

    def without_redundancy(self) -> GramProgram:
        if not self.is_promising:
            return self
        rows = independent_rows(self.matrix)
        pieces = tuple(piece._replace(matrices=piece.matrices[rows]) for piece in self.pieces)
        return GramProgram(self.layout, pieces)

    @property
    def is_promising(self) -> bool:
        return any(piece.block.decisive for piece in self.pieces)

    @cached_property
    def matrix(self) -> Array:
        """A column for each entry on or below a diagonal. One below it counts twice."""
        columns = []
        for piece in self.pieces:
            row, column = lower_triangle(len(piece.basis))
            columns.append(piece.matrices[:, row, column] * np.where(row == column, 1, 2))
        return np.hstack(alike(columns))


@lru_cache(maxsize=256)
def lower_triangle(size: int) -> tuple[Array, Array]:
    row, column = np.tril_indices(size)
    return row, column


def estimated_cost(layout: Layout) -> float:
    """Milliseconds to solve it, from the sizes alone. Infinite if it would not fit in memory."""
    sizes = [(len(b.monomials), max(len(b.stabiliser), 1)) for b in layout.blocks]
    unknowns = [n * (n + 1) / 2 / symmetries for n, symmetries in sizes]
    equations = max(
        layout.count - len(layout.multiples) / len(layout.problem.group), layout.count / 4
    )
    entries = layout.count * max(2 * sum(unknowns), max(n * n for n, _ in sizes))
    if entries > _MOST_ENTRIES or layout.count * len(layout.multiples) > _MOST_ENTRIES / 10:
        return math.inf
    solving = (equations**2 * sum(unknowns) + equations**3) / _OPERATIONS_IN_A_MILLISECOND
    return 1 + len(sizes) / 4 + entries / _ENTRIES_IN_A_MILLISECOND + solving
