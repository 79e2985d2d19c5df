"""Rounding a solution that has room to spare.

The shares are fixed first, as exact numbers. The heights are then balanced again, until every
outer term keeps a small reserve. That reserve pays for rounding the ratios and the weights.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from ..budget import tick
from ..checker.polynomial import Polynomial, Rational, bits
from ..checker.squares import Block
from ..exact.numbers import log2, simplest_near
from ..solvers import newton
from ..solvers.arithmetic import Array
from ..solvers.crossover import basic_shares
from ..solvers.program import Program, Solution, SolverFailure, groups, loss
from .lifting import Lifter

_MOST_CIRCUITS_READABLE = 24
_MOST_SQUARES_READABLE = 150
_TOLERANCES = (1, 0.5, 0.3, 0.2, 0.12, 0.07, 0.04, 0.02, 0.01, 3e-3, 1e-3, 1e-4, 1e-5, 1e-6)


class Rounded(NamedTuple):
    blocks: list[Block]
    taken: list[Rational]  # from each outer term

    def left_over(self, program: Program) -> Polynomial:
        terms = zip(program.outer, program.c, self.taken)
        return {e: c - taken for e, c, taken in terms if c != taken}


def round_finely(
    program: Program, solution: Solution, reserve: Any, lifter: Lifter
) -> Rounded | None:
    """Exact blocks that take barely more than the solution does."""
    for fewer in _sparser_first(program, solution, lifter):
        try:
            balanced = newton.balance(program, fewer, reserve)
        except SolverFailure:
            continue
        if fewer is solution or loss(program, solution, balanced) <= 2 * solution.error:
            rounded = _lift(program, balanced, lifter, precision=int(6 - log2(mpq(reserve))))
            if _fits(program, rounded):
                return rounded
    return None


def round_readably(program: Program, solution: Solution, lifter: Lifter) -> Rounded | None:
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
            fitting += [rounded] * _fits(program, rounded)
            if len(fitting) == 3:
                break
        if fitting:
            return min(fitting, key=lambda rounded: _longest_number(program, rounded))
        break
    return round_finely(program, solution, min(-solution.value / 8, 0.01), lifter)


def _sparser_first(program: Program, solution: Solution, lifter: Lifter) -> Iterator[Solution]:
    """The solution with ever more of its circuits, and at last the solution itself."""
    group, starts = groups(solution.circuits)
    rough = solution.shares.astype(float)

    def best_by(merit: Array) -> Array:
        return solution.arithmetic.array(
            np.isin(np.arange(len(group)), np.lexsort((-merit, group))[starts])
        )

    def choices() -> Iterator[Array]:
        if len(starts) <= _MOST_CIRCUITS_READABLE:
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


def _sizes(solution: Solution, lifter: Lifter) -> Array:
    return np.array([len(lifter.mediate(circuit.weights).pairs) for circuit in solution.circuits])


def _lift(
    program: Program,
    solution: Solution,
    lifter: Lifter,
    *,
    precision: int = 0,
    tolerance: float = 0,
) -> Rounded:
    """Round to `precision` bits, or else to the simplest numbers within `tolerance`."""
    rounded = Rounded([], [mpq(0)] * len(program.outer))
    # Integer exponents are worth a search only where the numbers are short, or the squares few.
    heights, readable = solution.heights.tolist(), bool(tolerance) or len(solution.circuits) <= 4
    with gmpy2.context(precision=precision or 53):
        shares = [
            simplest_near(share, tolerance / 2) if tolerance else mpq(+mpfr(share))
            for share in solution.shares
        ]
    for circuit, share in zip(solution.circuits, _summing_to_one(solution, shares)):
        tick()
        vertices, inner = [program.outer[a] for a in circuit.outer], program.inner[circuit.inner]
        mediation = lifter.mediation(vertices, inner, circuit.weights, readable)
        at = mediation.interpolate([heights[a] for a in circuit.outer])
        logs = [(at[v] - at[w]) / 2 for v, w in mediation.pairs]
        demand = share * program.d[circuit.inner]
        if tolerance:
            ratios = [simplest_near(gmpy2.exp(h), tolerance) for h in logs]
            block, taken = lifter.exact(mediation, vertices, inner, ratios, demand)
        else:
            quick = solution.arithmetic.is_double and max(map(abs, logs)) < 700
            ratios = [*map(math.exp if quick else gmpy2.exp, logs)]
            # Each square adds its rounding error, and cycles in the set magnify it.
            spare = len(logs).bit_length() * (1 if len(mediation.seeds) == 1 else 2) + 3
            with gmpy2.context(precision=precision + spare, round=gmpy2.RoundUp):
                excess = gmpy2.exp2(-precision)
                ratios = [*map(mpfr(1).__mul__, ratios)]  # rounds, faster than mpfr() does
                block, taken = lifter.rounded(mediation, vertices, inner, ratios, demand, excess)
        rounded.blocks.append(block)
        for a, amount in zip(circuit.outer, taken):
            rounded.taken[a] += amount
    return rounded


def _summing_to_one(solution: Solution, shares: list[Rational]) -> list[Rational]:
    starts = groups(solution.circuits)[1].tolist()
    for start, end in zip(starts, [*starts[1:], len(shares)]):
        largest = max(range(start, end), key=shares.__getitem__)
        total = sum(shares[start:end])
        if shares[largest] > 2 * (total - 1):
            shares[largest] -= total - 1
        else:
            shares[start:end] = [share / total for share in shares[start:end]]
    return shares


def _fits(program: Program, rounded: Rounded) -> bool:
    first = int(program.anchored)
    return all(taken <= c for taken, c in zip(rounded.taken[first:], program.c[first:])) and all(
        weight > 0 for block in rounded.blocks for weight, _ in block.monomials
    )


def _longest_number(program: Program, rounded: Rounded) -> int:
    numbers = [n for block in rounded.blocks for square in block.squares for n in square[:2]]
    return max(map(bits, numbers + [c - taken for c, taken in zip(program.c, rounded.taken)]))
