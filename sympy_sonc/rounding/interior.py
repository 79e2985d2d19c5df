"""Rounding a solution that has room to spare.

The shares are fixed first, as exact numbers. The heights are then balanced again, until every
outer term keeps a small reserve. That reserve pays for rounding the ratios and the weights.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from ..checker.polynomial import Rational, bits
from ..checker.squares import Block
from ..exact.numbers import log2, simplest_near
from ..solvers import newton
from ..solvers.program import Program, Solution, SolverFailure, groups, term_weights
from .lifting import Lifter

_MOST_CIRCUITS_READABLE = 24
_MOST_SQUARES_READABLE = 150
_TOLERANCES = (1, 0.5, 0.3, 0.2, 0.12, 0.07, 0.04, 0.02, 0.01, 3e-3, 1e-3, 1e-4, 1e-5, 1e-6)


class Rounded(NamedTuple):
    blocks: list[Block]
    taken: list[Rational]  # from each outer term


def round_finely(
    program: Program, solution: Solution, reserve: Any, lifter: Lifter, tick: Callable[[], None]
) -> Rounded | None:
    """Exact blocks that take barely more than the solution does."""
    for fewer in _sparser_first(program, solution, lifter):
        try:
            balanced = newton.balance(program, fewer, reserve, tick)
        except SolverFailure:
            continue
        if fewer is solution or _loss(program, solution, balanced) <= 2 * solution.error:
            rounded = _lift(program, balanced, lifter, tick, precision=int(12 - log2(mpq(reserve))))
            if _fits(program, rounded):
                return rounded
    return None


def round_readably(
    program: Program, solution: Solution, lifter: Lifter, tick: Callable[[], None]
) -> Rounded | None:
    """Exact blocks with few circuits and small numbers, for a negative load."""
    for fewer in _sparser_first(program, solution, lifter):
        try:
            balanced = newton.balance(program, fewer, -solution.value / 1000, tick)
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
            rounded = _lift(program, balanced, lifter, tick, tolerance=tolerance)
            fitting += [rounded] * _fits(program, rounded)
            if len(fitting) == 3:
                break
        if fitting:
            return min(fitting, key=lambda rounded: _longest_number(program, rounded))
        break
    return round_finely(program, solution, min(-solution.value / 8, 0.01), lifter, tick)


def _sparser_first(program: Program, solution: Solution, lifter: Lifter) -> Iterator[Solution]:
    """The solution with ever more of its circuits, and at last the solution itself."""
    group, starts = groups(solution.circuits)
    shares = solution.shares.astype(float)
    weights = (solution.shares * term_weights(program, solution)[0][group]).astype(float)
    error = float(solution.error)
    choices = [(shares, shares > 1), *((shares, weights > error**k) for k in (0.5, 1))]
    choices += [(shares, shares > least) for least in (0.2, 0.02, error**0.5, error)]
    if len(starts) <= _MOST_CIRCUITS_READABLE:
        choices.insert(0, (shares - _sizes(solution, lifter), shares > 1))
    seen = set()
    for merit, chosen in choices:
        chosen[np.lexsort((-merit, group))[starts]] = True
        if chosen.tobytes() not in seen and not chosen.all():
            seen.add(chosen.tobytes())
            yield _keep(solution, chosen)
    yield solution


def _loss(program: Program, solution: Solution, other: Solution) -> Any:
    """How much worse `other` is, in the units of the solution's error."""
    if not program.anchored:
        return other.value - solution.value
    unit = program.logs(solution.arithmetic)[0][0]
    before, after, unit = (gmpy2.exp(mpfr(x)) for x in (solution.value, other.value, unit))
    return (after - before) / (before + unit)


def _sizes(solution: Solution, lifter: Lifter) -> Any:
    return np.array([len(lifter.mediate(circuit.weights).pairs) for circuit in solution.circuits])


def _keep(solution: Solution, chosen: Any) -> Solution:
    circuits = [circuit for circuit, keep in zip(solution.circuits, chosen) if keep]
    group, starts = groups(circuits)
    shares = solution.shares[chosen]
    return replace(
        solution, circuits=circuits, shares=shares / np.add.reduceat(shares, starts)[group]
    )


def _lift(
    program: Program,
    solution: Solution,
    lifter: Lifter,
    tick: Callable[[], None],
    *,
    precision: int = 0,
    tolerance: float = 0,
) -> Rounded:
    """Round to `precision` bits, or else to the simplest numbers within `tolerance`."""
    rounded = Rounded([], [mpq(0)] * len(program.outer))
    heights, readable = solution.heights.tolist(), len(solution.circuits) <= _MOST_CIRCUITS_READABLE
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
            with gmpy2.context(precision=precision, round=gmpy2.RoundUp):
                excess = gmpy2.exp2(5 - precision) * len(logs) ** 0.5
                ratios = [mpfr(ratio) for ratio in ratios]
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
