"""Linear systems and linear programs over the rationals.

They work on plain lists of gmpy2 numbers, skip zeros, and can be interrupted between pivots.

>>> solve([[1, 1], [0, 3]], [1, 1])
[mpq(2,3), mpq(1,3)]
"""

from collections.abc import Sequence

from gmpy2 import mpq

from ..base.budget import tick
from ..checker.polynomials.polynomial import Exponent, Rational

Row = list[Rational]


def echelon(matrix: Sequence[Sequence[Rational]], columns: int) -> tuple[list[Row], list[int]]:
    """The reduced row echelon form, with pivots among the first `columns` only."""
    rows = [[mpq(a) for a in row] for row in matrix]
    pivots: list[int] = []
    for j in range(columns):
        rank = len(pivots)
        i = next((i for i in range(rank, len(rows)) if rows[i][j]), None)
        if i is not None:
            rows[rank], rows[i] = rows[i], rows[rank]
            _pivot(rows, rank, j)
            pivots.append(j)
    return rows, pivots


def solve(
    matrix: Sequence[Sequence[Rational]], rhs: Sequence[Rational], free: Row | None = None
) -> Row | None:
    """A solution of `matrix * x == rhs`, or None. Free unknowns come from `free`, or are 0."""
    size = len(matrix[0]) if free is None else len(free)
    rows, pivots = echelon([[*row, b] for row, b in zip(matrix, rhs)], size)
    if any(row[-1] for row in rows[len(pivots) :]):
        return None
    x = [mpq(0)] * size if free is None else list(free)
    chosen = [j for j in range(size) if x[j] and j not in pivots]
    for row, j in zip(rows, pivots):
        x[j] = row[-1] - sum(row[k] * x[k] for k in chosen)
    return x


def affine_system(vertices: Sequence[Exponent], point: Exponent) -> tuple[list[Row], Row]:
    """The equations for weights that sum to 1 and average `vertices` to `point`."""
    return [*map(list, zip(*vertices)), [1] * len(vertices)], [*point, 1]


def barycentric(vertices: Sequence[Exponent], point: Exponent) -> Row | None:
    return solve(*affine_system(vertices, point))


def minimise(
    cost: Sequence[Rational],
    matrix: Sequence[Sequence[Rational]],
    rhs: Sequence[Rational],
) -> Row | None:
    """A vertex of {x >= 0: matrix * x == rhs} of least cost, or None if there is none."""
    size = len(cost)
    rows, basis = echelon([[*row, b] for row, b in zip(matrix, rhs)], size)
    if any(row[-1] for row in rows[len(basis) :]):
        return None
    rows = rows[: len(basis)]
    # Dual, then primal, simplex steps; Bland's rule keeps both from cycling.
    while infeasible := [i for i, row in enumerate(rows) if row[-1] < 0]:
        tick()
        i = min(infeasible, key=basis.__getitem__)
        j = next((j for j in range(size) if rows[i][j] < 0), None)
        if j is None:
            return None
        _pivot(rows, i, j)
        basis[i] = j
    rows.append([*map(mpq, cost), mpq(0)])
    for i, j in enumerate(basis):
        _pivot(rows, i, j)
    while (j := next((j for j in range(size) if rows[-1][j] < 0), None)) is not None:
        tick()
        limits = [(row[-1] / row[j], basis[i], i) for i, row in enumerate(rows[:-1]) if row[j] > 0]
        if not limits:
            return None
        i = min(limits)[2]
        _pivot(rows, i, j)
        basis[i] = j
    values = {j: row[-1] for j, row in zip(basis, rows)}
    return [values.get(j, mpq(0)) for j in range(size)]


def _pivot(rows: list[Row], i: int, j: int) -> None:
    lead = rows[i][j]
    entries = [(k, a / lead) for k, a in enumerate(rows[i]) if a]
    for row in rows:
        factor = row[j]
        if factor and row is not rows[i]:
            for k, a in entries:
                row[k] -= factor * a
    for k, a in entries:
        rows[i][k] = a
