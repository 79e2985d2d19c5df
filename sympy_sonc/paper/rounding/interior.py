"""Rounding a solution that has room to spare.

The shares are fixed first, as exact numbers. The heights are then balanced again, until every
outer term keeps a small reserve. That reserve pays for rounding the ratios and the weights.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from ...base.budget import tick
from ...checker.polynomials.polynomial import Polynomial, Rational, bits
from ...numerics.arrays import Array
from ...numerics.short_numbers import log2, simplest_near
from ..solvers import newton
from ..solvers.circuit_program import CircuitProgram, CircuitSolution, SolverFailure, groups, loss
from ..solvers.crossover import basic_shares
from .lifting import AnyBlock, Lifter, exact_block, ordinary
from .many_circuits import compact_blocks

_MOST_CIRCUITS_READABLE = 24
_MOST_SQUARES_READABLE = 60
_MOST_CIRCUITS_IN_FULL = 4
_MORE_RESERVE = 10
_TOLERANCES = [1, 0.5, 0.3, 0.2, 0.12, 0.07, 0.04, 0.02, 0.01, 3e-3]
_TOLERANCES += [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9]


class Rounded(NamedTuple):
    blocks: list[AnyBlock]
    taken: list[Rational]  # from each outer term

    def left_over(self, program: CircuitProgram) -> Polynomial:
        terms = zip(program.outer, program.c, self.taken)
        return {e: c - taken for e, c, taken in terms if c != taken}


def round_finely(
    program: CircuitProgram, solution: CircuitSolution, reserve: Any, lifter: Lifter
) -> Rounded | None:
    """Exact blocks that take barely more than the solution does."""
    for fewer in _sparser_first(program, solution):
        try:
            balanced = newton.balance(program, fewer, reserve)
        except SolverFailure:
            continue
        if fewer is solution or loss(program, solution, balanced) <= 2 * solution.error:
            is_large = len(balanced.circuits) > _MOST_CIRCUITS_IN_FULL
            may_be_compact = is_large and lifter.may_be_compact and balanced.arithmetic.is_double
            if may_be_compact and (compact := _compactly(program, balanced, reserve)):
                return compact
            rounded = _lift(program, balanced, lifter, precision=int(6 - log2(mpq(reserve))))
            if _fits(program, rounded):
                return rounded
    return None


def _compactly(program: CircuitProgram, balanced: CircuitSolution, reserve: Any) -> Rounded | None:
    """Long mediated sets lose more in doubles, so they get a second try with more reserve."""
    if (compact := compact_blocks(program, balanced)) is None:
        return None
    if _fits(program, rounded := Rounded([*compact[0]], compact[1])):
        return rounded
    try:
        roomier = newton.balance(program, balanced, _MORE_RESERVE * reserve)
    except SolverFailure:
        return None
    compact = compact_blocks(program, roomier)
    if compact and _fits(program, rounded := Rounded([*compact[0]], compact[1])):
        return rounded
    return None


def round_readably(
    program: CircuitProgram, solution: CircuitSolution, lifter: Lifter
) -> Rounded | None:
    """Exact blocks with few circuits and small numbers, for a negative load."""
    for fewer in _sparser_first(program, solution, lifter):
        try:
            balanced = newton.balance(program, fewer, -solution.value / 1000)
        except SolverFailure:
            continue
        if balanced.value >= 0:
            continue
        solution = balanced
        if (
            len(fewer.circuits) > _MOST_CIRCUITS_READABLE
            or _sizes(fewer, lifter).sum() > _MOST_SQUARES_READABLE
        ):
            break
        fitting: list[Rounded] = []
        for tolerance in _TOLERANCES:
            rounded = _lift(program, balanced, lifter, tolerance=tolerance)
            if _fits(program, rounded):
                fitting.append(rounded)
            if len(fitting) == 3:
                break
        if fitting:
            return min(fitting, key=lambda rounded: _longest_number(program, rounded))
        break
    return round_finely(program, solution, min(-solution.value / 8, 0.01), lifter)


def _sparser_first(
    program: CircuitProgram, solution: CircuitSolution, lifter: Lifter | None = None
) -> Iterator[CircuitSolution]:
    """The solution with ever more of its circuits, and at last the solution itself.

    With a lifter, the first choice is of the circuits with fewest squares.
    """
    group, starts = groups(solution.circuits)
    rough = solution.shares.astype(float)

    def best_by(merit: Array) -> Array:
        return solution.arithmetic.array(
            np.isin(np.arange(len(group)), np.lexsort((-merit, group))[starts])
        )

    def choices() -> Iterator[Array]:
        if lifter and len(starts) <= _MOST_CIRCUITS_READABLE:
            yield best_by(rough - _sizes(solution, lifter))
        yield best_by(rough)
        if solution.arithmetic.is_double:
            yield basic_shares(program, solution)
        for least in (solution.error**0.5, solution.error):
            yield solution.shares * ((solution.shares > least) | (best_by(rough) > 0))

    seen = set()
    for shares in choices() if len(group) > len(starts) else ():
        if (
            np.isfinite(shares.astype(float)).all()
            and not (used := shares > 0).all()
            and used.tobytes() not in seen
        ):
            seen.add(used.tobytes())
            circuits = [circuit for circuit, flag in zip(solution.circuits, used) if flag]
            shares = (shares / np.add.reduceat(shares, starts)[group])[used]
            yield replace(solution, circuits=circuits, shares=shares)
    yield solution


def _sizes(solution: CircuitSolution, lifter: Lifter) -> Array:
    return np.array([len(lifter.mediate(circuit.weights).pairs) for circuit in solution.circuits])


def _lift(
    program: CircuitProgram,
    solution: CircuitSolution,
    lifter: Lifter,
    *,
    precision: int = 0,
    tolerance: float = 0,
) -> Rounded:
    """Round to `precision` bits, or else to the simplest numbers within `tolerance`."""
    rounded = Rounded([], [mpq(0)] * len(program.outer))
    # Integer exponents are worth a search only where the numbers are short, or the squares few.
    heights, readable = (
        solution.heights.tolist(),
        bool(tolerance) or len(solution.circuits) <= _MOST_CIRCUITS_IN_FULL,
    )
    with gmpy2.context(precision=precision or 53):
        shares = [
            simplest_near(share, tolerance / 2) if tolerance else mpq(+mpfr(share))
            for share in solution.shares
        ]
    for circuit, share in zip(solution.circuits, _summing_to_one(solution, shares)):
        tick()
        vertices, inner = [program.outer[a] for a in circuit.outer], program.inner[circuit.inner]
        mediation = lifter.mediation(vertices, inner, circuit.weights, readable)
        own, demand = [heights[a] for a in circuit.outer], share * program.d[circuit.inner]
        if tolerance:
            ratios = [simplest_near(ratio, tolerance) for ratio in mediation.ratios(own)]
            block, taken = exact_block(mediation, vertices, inner, ratios, demand)
        else:
            # Each square adds its rounding error. Cycles in the set magnify that, by as much as the
            # denominator of the weights.
            for_cycles = sum(circuit.weights).bit_length() if len(mediation.seeds) > 1 else 0
            spare = len(mediation.pairs).bit_length() + 2 * for_cycles + 5
            with gmpy2.context(precision=precision + spare, round=gmpy2.RoundUp):
                excess = gmpy2.exp2(-precision - for_cycles - 2)
                ratios = mediation.ratios([*map(mpfr, own)])
                block, taken = lifter.rounded(mediation, vertices, inner, ratios, demand, excess)
        rounded.blocks.append(block)
        for a, amount in zip(circuit.outer, taken):
            rounded.taken[a] += amount
    return rounded


def _summing_to_one(solution: CircuitSolution, shares: list[Rational]) -> list[Rational]:
    starts = groups(solution.circuits)[1].tolist()
    for start, end in zip(starts, [*starts[1:], len(shares)]):
        largest = max(range(start, end), key=shares.__getitem__)
        total = sum(shares[start:end])
        if shares[largest] > 2 * (total - 1):
            shares[largest] -= total - 1
        else:
            shares[start:end] = [share / total for share in shares[start:end]]
    return shares


def _fits(program: CircuitProgram, rounded: Rounded) -> bool:
    first = 1 if program.anchored else 0
    if any(taken > c for taken, c in zip(rounded.taken[first:], program.c[first:])):
        return False
    return all(weight > 0 for block in ordinary(rounded.blocks) for weight, _ in block.monomials)


def _longest_number(program: CircuitProgram, rounded: Rounded) -> int:
    numbers = [
        n for block in ordinary(rounded.blocks) for square in block.squares for n in square[:2]
    ]
    return max(map(bits, numbers + [c - taken for c, taken in zip(program.c, rounded.taken)]))
