"""From the dual's point in floats to an exact one that meets the posynomial constraints.

The constraints that are tight there are made tight again, but for a margin, by Gauss-Newton steps
in logarithms. At a minimiser that changes the value only by about the margin. The coordinates are
then rounded, and each monomial equation is solved exactly for one of them.
"""

import numpy as np
from gmpy2 import mpq
from scipy.sparse import csr_array, identity
from scipy.sparse.linalg import spsolve

from ...base.budget import tick
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.radicals import Number
from ...numerics.arrays import DOUBLE, Array
from ...numerics.short_numbers import decimal_between, factor_together, power_product
from ...numerics.sparse_kernel import eliminated
from .signomial import SignomialProgram

_TIGHT = 1e-6
_MOST_STEPS = 8


def inner_point(goal: Goal, point: Array, margin: float) -> list[Number] | None:
    """It is only a proposal: the other facts are ignored, and so are the signs of variables."""
    program = SignomialProgram(goal, (0,) * goal.size)
    is_equation = np.array([goal.facts[c.fact].relation == "==" for c in program.constraints], bool)
    with DOUBLE.active():
        logs, is_free = np.log(point), np.ones(goal.size, bool)
        for i, low, _ in goal.enclosures:
            logs[i], is_free[i] = np.log(float(low)), False
        logs = _projected(program, logs, is_free, margin * ~is_equation)
        if not (abs(logs) < 300).all():
            return None
    reach = mpq(margin) / 20
    rounded = [decimal_between(x * (1 - reach), x * (1 + reach)) for x in map(mpq, np.exp(logs))]
    return _with_equations_solved(goal, rounded)


def _projected(program: SignomialProgram, logs: Array, is_free: Array, margins: Array) -> Array:
    size = len(program.terms)
    matrix, owners = program.matrix[size:], program.owners[size:]
    is_held = np.zeros(len(margins), bool)
    for _ in range(_MOST_STEPS):
        tick()
        terms = np.exp(matrix @ logs + program.logs[size:])
        sums = np.bincount(owners, terms, len(margins))
        errors = np.log(sums) + margins
        is_held |= errors > -_TIGHT
        if not abs(errors[is_held]).max(initial=0) > max(margins.max(initial=0) / 10, 1e-15):
            break
        entries = terms / sums[owners], (owners, np.arange(len(owners)))
        shares = csr_array(entries, shape=(len(margins), len(owners)))
        slopes = csr_array((shares @ matrix)[is_held] * is_free)
        gram = slopes @ slopes.T + 1e-12 * identity(is_held.sum())
        logs = logs - slopes.T @ np.atleast_1d(spsolve(gram.tocsc(), errors[is_held]))
    return logs


def _with_equations_solved(goal: Goal, point: list[mpq]) -> list[Number]:
    """In logarithms the equations are linear, in the coordinates and their own coefficients."""
    numbers, columns = [*point], [dict[int, mpq]() for _ in point]
    for k, (g, relation) in enumerate(goal.facts):
        if relation == "==" and len(g) == 2 and min(g.values()) < 0 < max(g.values()):
            (left, a), (right, b) = g.items()
            for i in (i for i in range(goal.size) if left[i] != right[i]):
                columns[i][k] = mpq(left[i] - right[i])
            numbers.append(-mpq(a) / b)
            columns.append({k: mpq(1)})
    # The powers of the numbers that make up each coordinate. A coefficient is never solved for.
    powers = [{j: mpq(1)} for j in range(len(numbers))]
    sizes = {j: int(j < goal.size) for j in range(len(numbers))}
    solved: list[Number] = [*point]
    for pivot, row in reversed(eliminated(columns, sizes)):
        own = powers[pivot] = {}
        for j, a in row.items():
            own |= {k: own.get(k, 0) - a * power for k, power in powers[j].items()}
        bases, table = factor_together([numbers[k] for k in own])
        exponents = [sum(k * n for k, n in zip(own.values(), column)) for column in zip(*table)]
        solved[pivot : pivot + 1] = [power_product(bases, exponents)]
    return solved[: goal.size]
