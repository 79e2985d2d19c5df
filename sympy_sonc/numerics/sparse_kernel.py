"""An exact nonnegative solution of a sparse homogeneous system, near one in floats.

Gaussian elimination picks some unknowns to solve for, and the others keep their rounded values. The
pivots follow Markowitz's rule: among the unknowns that are large enough to take a correction, the
one in fewest equations. That keeps the rows sparse, and so the denominators short.

>>> nonnegative_kernel_vector([{0: 2}, {0: -3}], [3001, 2000])
{0: 3, 1: 2}
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from gmpy2 import mpq

from ..base.budget import tick
from ..checker.polynomials.polynomial import Rational
from .mediation import integer_weights

SparseVector = dict[int, Rational]

_LEAST_PIVOT = 1e-4  # as a share of the largest part of its equation


def nonnegative_kernel_vector(
    columns: Sequence[SparseVector], guess: Sequence[int]
) -> dict[int, int]:
    """Positive coprime weights of some columns that sum to 0, about in the guess's proportions.

    A column whose weight comes out negative is left out. So may all be.
    """
    kept = {j: weight for j, weight in enumerate(guess) if weight > 0}
    while True:
        weights = {j: mpq(weight) for j, weight in kept.items()}
        for pivot, row in reversed(eliminated(columns, kept)):
            weights[pivot] = -sum((a * weights[j] for j, a in row.items()), mpq(0))
        if min(weights.values(), default=0) >= 0:
            break
        kept = {j: weight for j, weight in kept.items() if weights[j] >= 0}
    weights = {j: weight for j, weight in weights.items() if weight}
    whole = integer_weights([*weights.values()])
    divisor = math.gcd(*whole)
    return {j: weight // divisor for j, weight in zip(weights, whole)}


def eliminated(
    columns: Sequence[SparseVector], sizes: Mapping[int, int]
) -> list[tuple[int, SparseVector]]:
    """Pivots, each with a row that sums to minus that unknown, and holds no earlier pivot."""
    rows: dict[int, SparseVector] = defaultdict(dict)
    for j in sizes:
        for i, a in columns[j].items():
            rows[i][j] = mpq(a)
    rows_of = {j: set(columns[j]) for j in sizes}
    solved = []
    while rows:
        tick()
        _, i = min(zip(map(len, rows.values()), rows))
        if not (row := rows.pop(i)):
            continue
        parts = {j: abs(float(a)) * sizes[j] for j, a in row.items()}
        least = _LEAST_PIVOT * max(parts.values())
        pivot = min(row, key=lambda j: (parts[j] < least, len(rows_of[j]), -parts[j]))
        for j in row:
            rows_of[j].remove(i)
        lead = row.pop(pivot)
        row = {j: a / lead for j, a in row.items()}
        for k in rows_of.pop(pivot):
            other = rows[k]
            factor = other.pop(pivot)
            for j, a in row.items():
                other[j] = other.get(j, 0) - factor * a
                rows_of[j].add(k)
                if not other[j]:
                    del other[j]
                    rows_of[j].remove(k)
        solved.append((pivot, row))
    return solved
