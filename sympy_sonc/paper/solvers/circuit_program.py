"""The program that both solvers take, and the solution they give.

For f = sum(c_a x**a) - sum(d_b x**b) with positive c and d, and a set of circuits, it is

    minimise  sum(c_a y_a) - sum(d_b t_b)   with  t_b <= prod(y_a**lambda_a)  for each circuit of b.

The y_a stand for x**a at a minimum. An *anchored* program fixes y = 1 on the constant term, and
gives a lower bound. Any other fixes sum(c_a y_a) = 1, and gives the *load*: the logarithm of the
share of the positive terms that is needed. Then f is SONC if and only if the load is at most 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from ...checker.polynomials.polynomial import Exponent, Polynomial, Rational
from ...numerics.arrays import Arithmetic, Array
from ...numerics.mediation import Weights


class SolverFailure(Exception):
    """The numerical method did not converge."""


class Circuit(NamedTuple):
    inner: int
    outer: tuple[int, ...]
    weights: Weights


@dataclass(frozen=True)
class CircuitProgram:
    outer: list[Exponent]
    c: list[Rational]
    inner: list[Exponent]
    d: list[Rational]
    # If anchored, outer[0] is the constant term, and c[0] is the size below which errors in the
    # bound count as absolute.
    anchored: bool = False

    @classmethod
    def of(cls, f: Polynomial, anchor: Exponent | None = None) -> CircuitProgram:
        terms = sorted(term for term in f.items() if term[0] != anchor)
        unit = min(1, abs(f.get(anchor or (), 0)) or min(map(abs, f.values()), default=1))
        outer = [] if anchor is None else [(anchor, unit)]
        outer += [(e, c) for e, c in terms if c > 0]
        inner = [(e, -c) for e, c in terms if c < 0]
        return cls(
            [e for e, _ in outer],
            [c for _, c in outer],
            [e for e, _ in inner],
            [d for _, d in inner],
            anchor is not None,
        )

    def logs(self, arithmetic: Arithmetic) -> tuple[Array, Array]:
        if arithmetic not in self._logs:
            with arithmetic.active():
                self._logs[arithmetic] = arithmetic.logs(self.c), arithmetic.logs(self.d)
        return self._logs[arithmetic]

    @cached_property
    def _logs(self) -> dict[Arithmetic, tuple[Array, Array]]:
        return {}


@dataclass(frozen=True)
class CircuitSolution:
    circuits: list[Circuit]  # sorted, so those of one inner term are adjacent
    shares: Array  # each circuit's share of its inner coefficient
    heights: Array  # log y
    value: Any  # the load; if anchored, the logarithm of what the circuits take from the constant
    error: Any  # in the load; if anchored, in what is taken, relative to that plus c[0]
    arithmetic: Arithmetic


def weight_matrix(circuits: Sequence[Circuit], columns: int, arithmetic: Arithmetic) -> Array:
    """A row of barycentric coordinates for each circuit. A wide matrix of doubles is sparse."""
    ends = np.array([0, *accumulate(len(circuit.outer) for circuit in circuits)])
    weights = arithmetic.array([q for circuit in circuits for q in circuit.weights])
    rows = np.arange(len(circuits)).repeat(ends[1:] - ends[:-1])
    weights /= np.add.reduceat(weights, ends[:-1])[rows]
    outer = [a for circuit in circuits for a in circuit.outer]
    if arithmetic.is_double and len(circuits) * columns > 50_000 + 12 * len(weights):
        from scipy.sparse import csr_array

        return csr_array((weights, outer, ends), shape=(len(circuits), columns))
    matrix = arithmetic.zeros(len(circuits), columns)
    matrix[rows, outer] = weights
    return matrix


def dense(matrix: Array) -> Array:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def groups(circuits: Sequence[Circuit]) -> tuple[Array, Array]:
    """Each circuit's inner term, and where each inner term's circuits start."""
    inner = np.array([circuit.inner for circuit in circuits])
    return inner, run_starts(inner)


def run_starts(labels: Array) -> Array:
    is_new = np.ones(len(labels), bool)
    is_new[1:] = labels[1:] != labels[:-1]
    return is_new.nonzero()[0]


def term_weights(program: CircuitProgram, solution: CircuitSolution) -> tuple[Array, Array]:
    """For each inner term, its size in the units of the solution's error, and its log t."""
    arithmetic = solution.arithmetic
    matrix = weight_matrix(solution.circuits, len(solution.heights), arithmetic)
    (group, starts), (log_c, log_d) = groups(solution.circuits), program.logs(arithmetic)
    lowest = np.minimum.reduceat(matrix @ solution.heights, starts)
    top = (log_d + lowest).max()
    mass = arithmetic.exp(log_d + lowest - top)
    if not program.anchored:
        return mass / mass.sum(), lowest
    taken = ((mass[group] * solution.shares) @ matrix)[0]
    return mass / (taken + arithmetic.exp(log_c[0] - top)), lowest


def loss(program: CircuitProgram, solution: CircuitSolution, other: CircuitSolution) -> Any:
    """How much worse `other` is, in the units of the solution's error."""
    if not program.anchored:
        return other.value - solution.value
    unit = program.logs(solution.arithmetic)[0][0]
    before, after, unit = (gmpy2.exp(mpfr(x)) for x in (solution.value, other.value, unit))
    return (after - before) / (before + unit)
