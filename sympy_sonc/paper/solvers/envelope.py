"""The best circuit for every inner term at once.

For heights h on the outer points, the best circuit of b minimises sum(lambda_a h_a) over convex
weights that average the points to b. It lies on the lower envelope of the lifted points. These
linear programs share their matrix and costs, so one simplex method runs them side by side.
"""

import math
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from ...base.budget import tick
from ...checker.polynomials.polynomial import Exponent
from ...numerics.arrays import Arithmetic, Array
from ...numerics.exact_linear import barycentric
from ...numerics.mediation import Weights, integer_weights
from .circuit_program import Circuit
from .integer_systems import solve_integer_systems

_ZERO = 1e-10
_BATCH_ENTRIES = 2**16  # keeps a batch in the processor's cache


class Envelope:
    def __init__(self, outer: Sequence[Exponent], inner: Sequence[Exponent]) -> None:
        self._outer, self._inner = outer, inner
        self.is_simplex = False  # known after the first call; each term then has one circuit
        self._bases: Array | None = None  # of the last call, if every term had one
        self._rows = np.zeros(0, int)  # the coordinates that are independent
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
        self, heights: Array, ceilings: Array | float, arithmetic: Arithmetic, noise: float = 0
    ) -> tuple[list[Circuit], Array]:
        """The best circuit of each inner term where it is below the ceiling, and every height.

        The height is infinite for a term outside the convex hull. With `noise`, each batch of
        terms sees the heights differently, and so does not crowd onto the same few points.
        """
        size, count = len(self._outer), len(self._inner)
        points = self._points if arithmetic.is_double else arithmetic.array(self._integers)
        most = _BATCH_ENTRIES // max(size, len(points) ** 2)
        most = min(most, count // 16 if noise else count) + 1
        bases, values = [], []
        batches = [np.arange(k, count, -(-count // most)) for k in range(-(-count // most))]
        for batch in batches:
            # Even without noise the heights are jittered, as ties could make the method cycle.
            jitter = arithmetic.array(self._random.random(size))
            costs = heights + jitter * max(noise, arithmetic.accuracy / 10)
            found = self._from_last_bases(batch, costs, noise) if arithmetic.is_double else None
            own, weights, inside = found or self._afresh(points, batch, costs, arithmetic)
            bases.append(own)
            values.append(np.where(inside, (weights * heights[own]).sum(axis=1), np.inf))
        order = np.argsort(np.concatenate(batches))
        best, lowest = np.concatenate(bases)[order], np.concatenate(values)[order]
        self._bases = best if (lowest < np.inf).all() else None
        self.is_simplex = len(self._rows) == size
        wanted = np.flatnonzero(lowest < ceilings)
        return self._exact(wanted, best[wanted], self._rows), lowest

    def _afresh(
        self, points: Array, batch: Array, costs: Array, arithmetic: Arithmetic
    ) -> tuple[Array, Array, Array]:
        """For each term of the batch: its basis, its weights, and whether it has any."""
        size = len(costs)
        tableau = np.hstack([points[:, :size], points[:, size + batch]])
        tableau, start, reduced, self._rows, flat = _lower_facet(tableau, costs)
        bases, weights, inside = self._dual_simplex(
            tableau[:, :size], tableau[:, size:].T, start, reduced, arithmetic.accuracy**2
        )
        return bases, weights, inside & flat

    def _from_last_bases(
        self, batch: Array, costs: Array, noise: float
    ) -> tuple[Array, Array, Array] | None:
        """The same by the primal simplex method, which is quick if the costs changed little.

        None if it stalls, as it may where many points lie in a plane.
        """
        if self._bases is None:
            return None
        matrix, bases = self._points[self._rows, : len(costs)], self._bases[batch]
        try:
            inverse = np.linalg.inv(matrix.T[bases].transpose(0, 2, 1))
        except np.linalg.LinAlgError:
            return None
        x = (inverse @ self._points[self._rows].T[len(costs) + batch, :, None])[:, :, 0]
        weights, live = x.copy(), np.arange(len(batch))
        lifted = np.vstack([matrix, costs])
        enough = -max(noise / 10, 1e-14 * (1 + abs(costs).max()))
        for _ in range(6 * len(matrix) + 10):
            tick()
            plane = (costs[bases[live]][:, None, :] @ inverse)[:, 0]
            reduced = np.hstack([-plane, np.ones((len(live), 1))]) @ lifted
            reduced[np.arange(len(live))[:, None], bases[live]] = 0
            entering = reduced.argmin(axis=1)
            keep = reduced[np.arange(len(live)), entering] < enough
            if not keep.all():
                weights[live] = x
                live, x, inverse, entering = live[keep], x[keep], inverse[keep], entering[keep]
            if not len(live):
                return bases, weights, np.ones(len(batch), bool)
            each, column = np.arange(len(live)), (inverse @ matrix.T[entering, :, None])[:, :, 0]
            leaving = np.where(column > _ZERO * 10, (x + _ZERO) / column, np.inf).argmin(axis=1)
            pivot = column[each, leaving]
            column[each, leaving] -= 1
            column /= pivot[:, None]
            x -= column * x[each, leaving][:, None]
            inverse -= column[:, :, None] * inverse[each, leaving][:, None, :]
            bases[live, leaving] = entering
        return None

    def _dual_simplex(
        self, matrix: Array, targets: Array, start: Array, costs: Array, least: Any
    ) -> tuple[Array, Array, Array]:
        count, rank = targets.shape
        bases, weights, inside = np.tile(start, (count, 1)), targets.copy(), np.zeros(count, bool)
        live, x = np.arange(count), targets.copy()
        if not (x < -_ZERO).any():
            return bases, weights, ~inside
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
                circuits.append(Circuit(b, *zip(*sorted(compress(zip(basis, found), found)))))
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
            tableau -= tableau[:, j, None] * row
            tableau[i] = row
            basis.append(j)
            rows.append(i)
    flat = (abs(np.delete(tableau, rows, axis=0)[:, size:]) < _ZERO * 10).all(axis=0)
    return tableau[rows], np.array(basis), reduced, np.array(rows), np.asarray(flat)
