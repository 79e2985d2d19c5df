"""Many circuits as compact blocks, a whole array at a time.

The mediated sets are those of `exact.mediation.halving`, found for all the circuits together, one
bit after another. A square that carries the weight m of its circuit, and vanishes at the heights h,
has a**2 = m/2 * exp(h_inner - h_v) and b**2 = m/2 * exp(h_inner - h_w). Each level is made a little
heavier than the one above it, which covers the error of computing that in doubles.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ...base.budget import tick
from ...checker.polynomials.compact import CompactBlock
from ...checker.polynomials.polynomial import Rational
from ...numerics.arrays import DOUBLE, Array
from ..solvers.circuit_program import CircuitProgram, CircuitSolution, groups

_WIDEST_SPAN = 600  # of the logarithms of a circuit's terms, which doubles must hold
_ERROR = 4e-15  # of one level's arithmetic, for each unit in the size of its logarithms
_BITS_KEPT = 52
_BITS_COMPARED = 16
_NEVER = 10**6  # the lowest set bit of 0

_bit_length = np.frompyfunc(int.bit_length, 1, 1)


class _Squares(NamedTuple):
    """Of all the circuits, in the order made."""

    circuit: Array
    v: Array
    w: Array
    levels_above: Array
    weight: Array
    height_v: Array
    height_w: Array


def compact_blocks(
    program: CircuitProgram, solution: CircuitSolution
) -> tuple[list[CompactBlock], list[Rational]] | None:
    """The blocks, and what they take from each outer term. None if doubles will not do."""
    circuits = solution.circuits
    sizes = np.array([len(circuit.outer) for circuit in circuits])
    totals = [sum(circuit.weights) for circuit in circuits]
    if sizes.min() < 2:
        return None
    is_vertex = np.arange(sizes.max() + 1) < sizes[:, None]
    weights = np.zeros(is_vertex.shape, dtype=np.int64 if max(totals) < 2**62 else object)
    weights[is_vertex] = [q for circuit in circuits for q in circuit.weights]
    heights = np.zeros(is_vertex.shape)
    heights[is_vertex] = solution.heights[[a for circuit in circuits for a in circuit.outer]]
    exact_totals = np.array(totals, dtype=weights.dtype)
    heights -= ((weights / exact_totals[:, None]).astype(float) * heights).sum(axis=1)[:, None]
    heights[~is_vertex] = 0  # the inner point follows the vertices
    if abs(heights).max() > _WIDEST_SPAN / 4:
        return None
    depths = np.array([(total - 1).bit_length() for total in totals])
    weights[np.arange(len(sizes)), sizes] = [(1 << (t - 1).bit_length()) - t for t in totals]
    squares = _halved(weights, heights, sizes, depths)

    # Each block is made for a demand of 1, in integers, and its unit brings it to its true size.
    owner = squares.circuit
    starts = np.searchsorted(owner, np.arange(len(circuits)))
    level = np.log((squares.weight / exact_totals[owner]).astype(float).clip(min=1e-300))
    error = _ERROR * (4 + abs(heights).max(axis=1) + np.maximum.reduceat(abs(level), starts))
    level += error[owner] * (squares.levels_above + 2 * depths[owner] + 2)
    a, b = (np.exp((level - height) / 2) for height in (squares.height_v, squares.height_w))
    shifts = _BITS_KEPT - np.frexp(np.minimum.reduceat(np.minimum(a, b), starts))[1]
    if shifts.max() > _WIDEST_SPAN / 2:
        return None
    a, b = np.ldexp(a, shifts[owner]), np.ldexp(b, shifts[owner])
    supplies: Array = np.zeros(is_vertex.shape)
    for ends, roots in ((squares.v, a), (squares.w, b)):
        on_vertex = ends < sizes[owner]
        np.add.at(supplies, (owner[on_vertex], ends[on_vertex]), roots[on_vertex] ** 2)
    supplies *= 1 + error[:, None]

    columns = (
        squares.v.tolist(),
        squares.w.tolist(),
        [*map(int, a.tolist())],
        [*map(int, b.tolist())],
    )
    blocks: list[CompactBlock] = []
    taken = [mpq(0)] * len(program.outer)
    spans = zip(starts.tolist(), [*starts[1:].tolist(), len(owner)])
    for circuit, share, shift, row, (start, end) in zip(
        circuits, _exact_shares(solution), shifts.tolist(), supplies.tolist(), spans
    ):
        tick()
        demand = 1 << 2 * shift
        unit, own = (
            share * program.d[circuit.inner] / demand,
            (*map(int, row[: len(circuit.outer)]),),
        )
        terms = (*map(program.outer.__getitem__, circuit.outer), program.inner[circuit.inner])
        blocks.append(
            CompactBlock(unit, terms, own, demand, *(tuple(c[start:end]) for c in columns))
        )
        for position, supply in zip(circuit.outer, own):
            taken[position] += unit * supply
    return blocks, taken


def rounding_loss(depth: int) -> float:
    """About the share that a block takes beyond its need, for weights of so many bits."""
    return _ERROR * 50 * (3 * depth + 4)


def _halved(weights: Array, heights: Array, sizes: Array, depths: Array) -> _Squares:
    """Each row of the arrays has a slot for each point that still has weight."""
    count, width = weights.shape
    weights, heights = weights.ravel(), heights.ravel().copy()
    points, made = np.tile(np.arange(width), count), np.zeros(count, int)
    lowest, keys = _low_bits(weights)
    levels = []
    for bit in range(depths.max()):
        tick()
        slots = np.flatnonzero(lowest == bit)
        # Within a circuit, weights whose next bits agree become neighbours, and then pairs.
        slots = slots[np.argsort((slots // width << _BITS_COMPARED) + keys[slots], kind="stable")]
        first, second = slots[::2], slots[1::2]
        circuit, x, y = first // width, weights[first], weights[second]
        heavier, lighter = np.where(x > y, first, second), np.where(x > y, second, first)
        moved = np.minimum(x, y)
        above = depths[circuit] - bit - 1
        ends = points[first], points[second], above, moved, heights[first], heights[second]
        levels.append((circuit, *ends))
        ranks = np.arange(len(circuit)) - np.searchsorted(circuit, circuit)
        points[lighter] = sizes[circuit] + 1 + made[circuit] + ranks
        made += np.bincount(circuit, minlength=count)
        heights[lighter] = (ends[-2] + ends[-1]) / 2
        weights[heavier], weights[lighter] = abs(x - y), np.where(above > 0, 2 * moved, 0)
        lowest[slots], keys[slots] = _low_bits(weights[slots])
    columns = [np.concatenate(column) for column in zip(*levels)]
    order = np.argsort(columns[0], kind="stable")
    return _Squares(*(column[order] for column in columns))


def _low_bits(weights: Array) -> tuple[Array, Array]:
    """The position of each weight's lowest set bit, and the bits from there on, reversed."""
    bits = weights & -weights
    lowest = (_bit_length(bits).astype(int) if bits.dtype == object else np.frexp(bits)[1]) - 1
    following = (weights >> np.maximum(lowest, 0)) & (1 << _BITS_COMPARED) - 1
    return np.where(lowest < 0, _NEVER, lowest), _reversals()[following.astype(int)]


@cache
def _reversals() -> Array:
    table = np.zeros(1, int)
    for _ in range(_BITS_COMPARED):
        table = np.concatenate([2 * table, 2 * table + 1])
    return table


def _exact_shares(solution: CircuitSolution) -> list[Rational]:
    """Dyadic, and summing to exactly 1 for each inner term."""
    group, starts = groups(solution.circuits)
    with DOUBLE.active():
        whole = np.maximum(np.rint(solution.shares * 2**_BITS_KEPT), 1).astype(np.int64)
    largest = np.lexsort((-whole, group))[starts]
    whole[largest] += 2**_BITS_KEPT - np.add.reduceat(whole, starts)
    return [mpq(part, 2**_BITS_KEPT) for part in whole.tolist()]
