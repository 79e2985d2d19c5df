"""The best circuit for every inner term at once.

For heights h on the outer points, the best circuit of b minimises sum(lambda_a h_a) over convex
weights that average the points to b. It lies on the lower envelope of the lifted points. These
linear programs share their matrix and costs, so one dual simplex method runs them side by side.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..budget import tick
from ..checker.polynomial import Exponent
from ..exact.linear import barycentric
from ..exact.mediation import Weights, integer_weights
from .arithmetic import Arithmetic, Array
from .integer_systems import solve_integer_systems
from .program import Circuit

_ZERO = 1e-10
_BATCH_ENTRIES = 2**16  # keeps a batch in the processor's cache


class Envelope:
    def __init__(self, outer: Sequence[Exponent], inner: Sequence[Exponent]) -> None:
        self._outer, self._inner = outer, inner
        self._random = np.random.default_rng(0)
        axes = [[1] * (len(outer) + len(inner))]
        for axis in zip(*outer, *inner):
            if any(axis):
                unit = math.lcm(*{int(a.denominator) for a in set(axis)})
                axes.append([int(a * unit) for a in axis] if unit > 1 else [*map(int, axis)])
        small = max(max(map(abs, axis)) for axis in axes) < 2**20
        self._integers = np.array(axes, dtype=np.int64 if small else object)
        self._points = (self._integers / abs(self._integers).max(axis=1)[:, None]).astype(float)

    def better_circuits(
        self, heights: Array, ceilings: Array, arithmetic: Arithmetic, noise: float = 0
    ) -> tuple[list[Circuit], Array]:
        """The best circuit of each inner term where it is below the ceiling, and every height.

        The height is infinite for a term outside the convex hull. With `noise`, each batch of
        terms sees the heights differently, and so does not crowd onto the same few points.
        """
        size, count = len(self._outer), len(self._inner)
        points = self._points if arithmetic.is_double else arithmetic.array(self._integers)
        most = (
            min(_BATCH_ENTRIES // max(size, len(points) ** 2), count // 16 if noise else count) + 1
        )
        batches = [np.arange(k, count, -(-count // most)) for k in range(-(-count // most))]
        parts = []
        for batch in batches:
            # Even without noise the heights are jittered, as ties could make the method cycle.
            jitter = arithmetic.array(self._random.random(size))
            costs = heights + jitter * max(noise, arithmetic.accuracy / 10)
            tableau, start, reduced, rows, flat = _lower_facet(
                points[:, np.r_[:size, size + batch]], costs
            )
            bases, weights, inside = self._dual_simplex(
                tableau[:, :size], tableau[:, size:].T, start, reduced, arithmetic.accuracy**2
            )
            parts.append(
                (bases, np.where(inside & flat, (weights * heights[bases]).sum(axis=1), np.inf))
            )
        order = np.argsort(np.concatenate(batches))
        bases, values = (np.concatenate(part)[order] for part in zip(*parts))
        wanted = np.flatnonzero(values < ceilings)
        return self._exact(wanted, bases[wanted], rows), values

    def _dual_simplex(
        self, matrix: Array, targets: Array, start: Array, costs: Array, least: Any
    ) -> tuple[Array, Array, Array]:
        count, rank = targets.shape
        bases, weights, inside = np.tile(start, (count, 1)), targets.copy(), np.zeros(count, bool)
        live, x = np.arange(count), targets.copy()
        inverse = np.tile(np.eye(rank, dtype=int).astype(matrix.dtype), (count, 1, 1))
        reduced = np.tile(np.maximum(costs, least), (count, 1))
        for _ in range(50 * rank + 100):
            tick()
            negative = x < -_ZERO
            keep = negative.any(axis=1)
            weights[live[~keep]], inside[live[~keep]] = x[~keep], True
            if not keep.all():
                live, x, negative = live[keep], x[keep], negative[keep]
                inverse, reduced = inverse[keep], reduced[keep]
            if not len(live):
                break
            each, rough = np.arange(len(live)), inverse.astype(float, copy=False)
            steepness = x.astype(float, copy=False) ** 2 / np.einsum("kij,kij->ki", rough, rough)
            leaving = (steepness * negative).argmax(axis=1)
            row = inverse[each, leaving]
            slopes = row @ matrix
            entering = ((slopes + _ZERO) / reduced).argmin(axis=1)
            pivot = slopes[each, entering]
            column = (inverse @ matrix.T[entering][:, :, None])[:, :, 0]
            column[each, leaving] -= 1
            column /= pivot[:, None]
            slopes *= (reduced[each, entering] / pivot)[:, None]
            reduced = np.maximum(reduced - slopes, least, out=slopes)
            x -= column * x[each, leaving][:, None]
            inverse -= column[:, :, None] * row[:, None, :]
            bases[live, leaving] = entering
            keep = pivot < -_ZERO
            if not keep.all():
                live, x, inverse, reduced = live[keep], x[keep], inverse[keep], reduced[keep]
        return bases, weights, inside

    def _exact(self, wanted: Array, bases: Array, rows: Array) -> list[Circuit]:
        if not len(wanted):
            return []
        points = self._integers[rows]
        matrices = points.T[bases].transpose(0, 2, 1)
        solutions = solve_integer_systems(matrices, points.T[len(self._outer) + wanted])
        circuits = []
        for b, basis, found in zip(wanted.tolist(), bases.tolist(), solutions):
            if found is None or not (
                len(rows) == len(self._integers) or self._fits(basis, found, b)
            ):
                tick()
                basis = [a for i, a in enumerate(basis) if found is None or found[i]]
                exact = barycentric([self._outer[a] for a in basis], self._inner[b])
                found = integer_weights(exact) if exact else (-1,)
            if min(found) >= 0:
                circuits.append(Circuit(b, *zip(*sorted(t for t in zip(basis, found) if t[1]))))
        return circuits

    def _fits(self, basis: list[int], weights: Weights, b: int) -> bool:
        points = self._integers[:, [*basis, len(self._outer) + b]].astype(object)
        return not (points @ np.array([*weights, -sum(weights)], dtype=object)).any()


def _lower_facet(tableau: Array, costs: Array) -> tuple[Array, Array, Array, Array, Array]:
    """Tilt a plane under the lifted points until it rests on a simplex.

    Returns the tableau in that basis, the basis, the reduced costs, the independent rows, and
    which inner points lie in the affine hull.
    """
    size, basis, rows = len(costs), [], []
    reduced = costs - costs.min()
    for i, row in enumerate(tableau):
        usable = abs(row[:size]) > _ZERO * 10
        if usable.any():
            j = int(np.where(usable, abs(reduced / row[:size]), np.inf).argmin())
            row = row / row[j]
            reduced = reduced - reduced[j] * row[:size]
            tableau -= np.outer(tableau[:, j], row)
            tableau[i] = row
            basis.append(j)
            rows.append(i)
    flat = (abs(np.delete(tableau, rows, axis=0)[:, size:]) < _ZERO * 10).all(axis=0)
    return tableau[rows], np.array(basis), reduced, np.array(rows), flat
