"""The second-order cone program (9) of Wang and Magron, in the dual variables y.

Each variable is measured against an estimate of its optimal value. A mediated point's estimate is
the geometric mean of its pair's, so the cones keep their form and all numbers stay near 1.
"""

import numpy as np

from ...numerics.arrays import DOUBLE, Array
from ...numerics.mediation import Mediate
from .circuit_program import (
    Circuit,
    CircuitProgram,
    CircuitSolution,
    SolverFailure,
    groups,
    weight_matrix,
)
from .cvxopt_calls import ConeProgram


def solve(
    program: CircuitProgram,
    circuits: list[Circuit],
    heights: Array,
    accuracy: float,
    mediate: Mediate,
) -> CircuitSolution:
    """Solve to `accuracy`, scaled by the estimate `heights`."""
    log_c, log_d = program.logs(DOUBLE)
    size, (group, starts) = len(log_c), groups(circuits)
    heights = heights - heights[0]
    levels = weight_matrix(circuits, size, DOUBLE) @ heights
    lowest = np.minimum.reduceat(levels, starts)
    unit = max((log_d + lowest).max(), log_c[0] + heights[0] if program.anchored else -np.inf)
    budgets, demands = np.exp(log_c + heights - unit), np.exp(log_d + lowest - unit)
    if not np.isfinite(budgets).all():
        raise SolverFailure("the terms are beyond the range of a double")

    cones = ConeProgram(size + len(demands))
    cones.cost[size:] = (-demands).tolist()
    if program.anchored:
        cones.cost[1:size] = budgets[1:].tolist()
        cones.equalities.append(([(0, 1.0)], 1.0))
    else:
        cones.equalities.append(([*enumerate(budgets / budgets.sum())], 1.0))
    discounts = np.exp(lowest[group] - levels)
    for circuit, discount in zip(circuits, discounts):
        mean = add_geometric_mean(cones, circuit, mediate)
        cones.inequalities.append([(mean, 1.0), (size + circuit.inner, -discount)])
    cones.inequalities += [[(a, 1.0)] for a in range(size)]
    cones.inequalities += [[(size + b, 1.0)] for b in range(len(demands))]

    result = cones.solve(accuracy)
    if result.status in ("unbounded", "infeasible"):
        raise SolverFailure("cvxopt found no solution")
    gain = -float(np.dot(cones.cost, result.y))
    shares = np.maximum(result.linear[: len(circuits)] * discounts, 1e-300)
    shares /= np.add.reduceat(shares, starts)[group]
    heights = heights + np.log(np.maximum(result.y[:size], 1e-16))
    value = np.log(max(gain, 1e-3 * accuracy)) + (
        unit if program.anchored else -np.log(budgets.sum())
    )
    if not np.isfinite([*heights, *shares, value]).all():
        raise SolverFailure("cvxopt found no solution")
    whole = max(gain, 1e-300) + (budgets[0] if program.anchored else 0)
    error = max(result.error / min(whole, 1), accuracy)
    return CircuitSolution(circuits, shares, heights, value, error, DOUBLE)


def add_geometric_mean(cones: ConeProgram, circuit: Circuit, mediate: Mediate) -> int:
    """A new variable that is at most the weighted geometric mean of the circuit's outer ones."""
    pairs = mediate(circuit.weights).pairs
    variables = [*circuit.outer, *cones.new_variables(len(pairs))]
    midpoints = variables[len(circuit.outer) :]
    cones.cones += [(u, variables[v], variables[w]) for u, (v, w) in zip(midpoints, pairs)]
    return midpoints[0]
