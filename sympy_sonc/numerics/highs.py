"""Exact solutions of large linear programs, found with HiGHS.

A vertex in doubles usually shows which unknowns are not 0, and those are then solved for exactly.
Where the right sides span more digits than a double has, the exact residual is magnified and the
program solved again for a correction, as often as needed (Gleixner, Steffy and Wolter, 2016).
"""

from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from ..base.budget import seconds_left, tick
from ..checker.polynomials.polynomial import Rational
from .exact_linear import solve
from .short_numbers import log2

_BITS_GAINED = 20  # at least, by one round
_NOISE = mpq(1, 10**9)
_FAR_FROM_ZERO = 10**6
_INFEASIBLE = 2  # SciPy's status


class Infeasible(Exception):
    """The program seems to have no solution. That is a finding in floats, and proves nothing."""


class LinearProgram:
    """Minimise the cost of nonnegative amounts of the columns, whose sum must be `totals`."""

    def __init__(self, totals: Sequence[Rational]) -> None:
        self._totals = [*map(mpq, totals)]
        self._rows: list[int] = []
        self._values: list[Rational] = []
        self._ends = [0]
        self._costs: list[float] = []

    def add(self, rows: Sequence[int], values: Sequence[Rational], cost: float) -> None:
        self._rows += rows
        self._values += values
        self._ends.append(len(self._rows))
        self._costs.append(cost)

    def solve(self) -> dict[int, Rational] | None:
        """The amounts that are not 0, or None if they could not be made exact."""
        from scipy.optimize import linprog
        from scipy.sparse import csc_array

        shape = len(self._totals), len(self._costs)
        matrix = csc_array((np.array(self._values, float), self._rows, self._ends), shape=shape)
        matrix.sum_duplicates()
        least, largest = (f(abs(total) for total in self._totals if total) for f in (min, max))
        amounts: dict[int, Rational] = {}
        residual, unit = self._totals, largest
        for _ in range(int(log2(largest / least)) // _BITS_GAINED + 3):
            tick()
            costs, floors = np.array(self._costs), np.zeros(shape[1])
            for column, amount in amounts.items():
                is_free = amount > _FAR_FROM_ZERO * unit
                floors[column], costs[column] = -np.inf if is_free else -amount / unit, 0
            result = linprog(
                costs,
                A_eq=matrix,
                b_eq=[float(part / unit) for part in residual],
                bounds=np.column_stack([floors, np.full(shape[1], np.inf)]),
                method="highs-ds",
                options={"time_limit": min(seconds_left(), 1e9), "presolve": False},
            )
            if result.status == _INFEASIBLE and not amounts:
                raise Infeasible
            if result.x is None:
                return None
            for column in np.flatnonzero(abs(result.x) > _NOISE).tolist():
                amounts[column] = amounts.get(column, 0) + mpq(result.x[column]) * unit
            amounts = {k: amount for k, amount in amounts.items() if abs(amount) > _NOISE * unit}
            if unit < least * _FAR_FROM_ZERO and (exact := self._made_exact(amounts)):
                return exact
            residual = self._residual(amounts)
            unit = max(*map(abs, residual), -min(amounts.values(), default=0))
            if not unit:
                return amounts
        return None

    def _residual(self, amounts: dict[int, Rational]) -> list[Rational]:
        residual = self._totals.copy()
        for column, amount in amounts.items():
            for k in range(self._ends[column], self._ends[column + 1]):
                residual[self._rows[k]] -= self._values[k] * amount
        return residual

    def _made_exact(self, amounts: dict[int, Rational]) -> dict[int, Rational] | None:
        """The largest amounts are the ones solved for, as they can best take a correction."""
        columns = sorted(amounts, key=amounts.__getitem__, reverse=True)
        matrix = [[0] * len(columns) for _ in self._totals]
        for j, column in enumerate(columns):
            for k in range(self._ends[column], self._ends[column + 1]):
                matrix[self._rows[k]][j] += self._values[k]
        exact = solve(matrix, self._totals, [amounts[column] for column in columns])
        if exact is None or min(exact, default=-1) < 0:
            return None
        return {column: amount for column, amount in zip(columns, exact) if amount}
