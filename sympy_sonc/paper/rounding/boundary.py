"""Rounding a solution that has no room.

On the boundary of the cone, y is a common zero of the circuits that are tight, and they use up
every term on which y is not 0. Such a circuit is fixed, up to a factor, by y. So recover the
ratios of y as rationals, group the terms that they connect, and find the factors of each group by
an exact linear program. What is left of the polynomial is a problem of its own.
"""

from collections.abc import Iterator
from contextlib import suppress

import gmpy2
from gmpy2 import mpfr, mpq

from ...base.budget import tick
from ...checker.polynomials.binomials import Block
from ...checker.polynomials.polynomial import Exponent, Rational
from ...numerics.exact_linear import minimise
from ...numerics.highs import Infeasible, LinearProgram
from ...numerics.short_numbers import compare_with_one, length, log2, recognise
from ..solvers.circuit_program import Circuit, CircuitProgram, CircuitSolution, weight_matrix
from .lifting import Lifter

Values = dict[Exponent, Rational]

_MOST_COLUMNS_UNGUIDED = 40


def tight_part(
    program: CircuitProgram, solution: CircuitSolution, lifter: Lifter
) -> tuple[list[Block], set[Exponent]]:
    """Exact blocks, and the terms that they add up to."""
    coefficients = dict(zip(program.outer, program.c))
    coefficients |= {e: -d for e, d in zip(program.inner, program.d)}
    blocks: list[Block] = []
    used: set[Exponent] = set()
    for y in _connected_values(program, solution, coefficients):
        if sum(coefficients[e] * value for e, value in y.items()):
            continue
        circuits = [c for c in solution.circuits if _vanishes(program, c, y)]
        columns = [_column(program, circuit) for circuit in circuits]
        costs = [len(lifter.mediate(circuit.weights).pairs) for circuit in circuits]
        masses = _masses(columns, costs, {e: coefficients[e] * value for e, value in y.items()})
        if masses is None:
            continue
        used |= y.keys()
        for circuit, mass in zip(circuits, masses):
            if mass:
                tick()
                vertices = [program.outer[a] for a in circuit.outer]
                inner, values = program.inner[circuit.inner], [y[e] for e in vertices]
                blocks.append(lifter.tight(vertices, inner, circuit.weights, values, mass))
    return blocks, used


def _masses(columns: list[Values], costs: list[int], totals: Values) -> list[Rational] | None:
    """The cheapest nonnegative combination of the columns that gives the totals."""
    if len(columns) <= _MOST_COLUMNS_UNGUIDED:
        rows = [[column.get(e, 0) for column in columns] for e in totals]
        return minimise(costs, rows, list(totals.values()))
    places, program = {e: k for k, e in enumerate(totals)}, LinearProgram(list(totals.values()))
    for column, cost in zip(columns, costs):
        program.add([places[e] for e in column], list(column.values()), cost)
    with suppress(Infeasible):
        if (masses := program.solve()) is not None:
            return [masses.get(k, mpq(0)) for k in range(len(columns))]
    return None


def _connected_values(
    program: CircuitProgram, solution: CircuitSolution, coefficients: Values
) -> Iterator[Values]:
    """Groups of terms, each with y on it up to a factor. The simplest ratios are trusted first."""
    error = solution.error ** (1 / 3)
    evidence = max(7, -log2(mpq(solution.error)) / 8)
    levels = weight_matrix(solution.circuits, len(program.outer), solution.arithmetic)
    links = {}
    for circuit, share, level in zip(solution.circuits, solution.shares, levels @ solution.heights):
        tick()
        for a in circuit.outer if share > error else ():
            inner, outer = program.inner[circuit.inner], program.outer[a]
            ratio = gmpy2.exp(mpfr(solution.heights[a] - level))
            # Either y is simple, or the terms' values at y are, whatever the scaling.
            for unit in (mpq(1), -coefficients[outer] / coefficients[inner]):
                if guess := recognise(ratio * unit, error, evidence):
                    links[length(guess), inner, outer] = guess / unit
    group_of: dict[Exponent, Values] = {}
    for (_, inner, outer), ratio in sorted(links.items()):
        first, second = (group_of.setdefault(e, {e: mpq(1)}) for e in (inner, outer))
        if first is not second:
            factor = ratio * first[inner] / second[outer]
            first |= {e: value * factor for e, value in second.items()}
            group_of |= dict.fromkeys(second, first)
    yield from {id(group): group for group in group_of.values()}.values()


def _vanishes(program: CircuitProgram, circuit: Circuit, y: Values) -> bool:
    column = _column(program, circuit)
    if not column.keys() <= y.keys():
        return False
    return compare_with_one([y[e] for e in column], list(column.values())) == 0


def _column(program: CircuitProgram, circuit: Circuit) -> Values:
    total = sum(circuit.weights)
    column = {program.outer[a]: mpq(q, total) for a, q in zip(circuit.outer, circuit.weights)}
    return column | {program.inner[circuit.inner]: mpq(-1)}
