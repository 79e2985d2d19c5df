"""The semidefinite program of greatest room, where it is too large or too degenerate for Clarabel.

Clarabel factors a dense matrix with a row for each entry of a block. So its time grows as the sixth
power of the block's size, and it cannot be interrupted meanwhile. On a tight claim it may also
stall at seven digits. This is the textbook primal-dual method (Nesterov-Todd scaling, Mehrotra's
corrector) on the Schur complement, which has only a row for each equation.

With z = x - t*I, the program reads: minimise the trace of z >= 0, under linear equations. Each
iterate is kept as a frame R and a diagonal L, with z = R L R' and its dual equal to R'^-1 L R^-1.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from ..base.budget import tick
from ..numerics.arrays import Array
from .semidefinite import Room, packed, unpacked

_MOST_STEPS = 60
_FINEST_GAP = 1e-12
_GAP_FOR_CHOLESKY = 1e-6  # below this, the Schur complement has to be factored without forming it
_CLEAR_ROOM = 1e-5


def greatest_room(rows: Array, sizes: Sequence[int]) -> Room | None:
    """The same as `semidefinite.greatest_room`, but it stops once the sign of the room is clear."""
    order, identity = sum(sizes), np.concatenate([packed(np.eye(size)) for size in sizes])
    drift = rows @ identity
    start = identity - drift @ rows
    if start @ identity < 1e-9:
        return None
    blocks = _Blocks(sizes)
    start = start * order / (start @ identity)
    lowest = min(np.linalg.eigvalsh(stack).min() for stack in blocks.stacks(start))
    path = _Path(blocks, rows - np.outer(drift, identity / order), -drift)
    path.start(start + (1 + abs(lowest) - lowest) * identity)
    best, least = None, np.inf
    with suppress(np.linalg.LinAlgError):
        for _ in range(_MOST_STEPS):
            z, gap = path.primal(), path.gap()
            room = 1 - z @ identity / order
            error = max(gap, abs(path.rows @ z - path.right).max(initial=0))
            if not error < 10 * least:
                break
            if error < least:
                best, least = (room, z + room * identity, path.dual()), error
            if gap < _FINEST_GAP or abs(room) > max(_CLEAR_ROOM, 5 * gap):
                break
            path.step(z)
    if best is None:
        return None
    return Room(best[0], unpacked(best[1], sizes), unpacked(best[2], sizes), "schur")


class _Blocks:
    """Blocks of one size form a stack, so that NumPy treats them together."""

    def __init__(self, sizes: Sequence[int]) -> None:
        ends = np.cumsum([0, *(size * (size + 1) // 2 for size in sizes)])
        self.length, self.sizes, self._places = ends[-1], sorted(set(sizes)), []
        for size in self.sizes:
            row, column = np.tril_indices(size)
            place = np.zeros((size, size), int)
            place[row, column] = place[column, row] = np.arange(len(row))
            starts = ends[:-1][np.array(sizes) == size]
            self._places.append((starts[:, None, None] + place, row, column))

    def stacks(self, vectors: Array) -> list[Array]:
        return [
            vectors[..., places] * np.where(np.eye(size), 1, np.sqrt(0.5))
            for size, (places, _, _) in zip(self.sizes, self._places)
        ]

    def vectors(self, stacks: Sequence[Array]) -> Array:
        result = np.empty((*stacks[0].shape[:-3], self.length))
        for stack, (places, row, column) in zip(stacks, self._places):
            weights = np.where(row == column, 1, np.sqrt(2))
            result[..., places[:, row, column]] = stack[..., row, column] * weights
        return result


class _Path:
    def __init__(self, blocks: _Blocks, rows: Array, right: Array) -> None:
        self.blocks, self.rows, self.right = blocks, rows, right
        self._equations = blocks.stacks(rows)

    def start(self, z: Array) -> None:
        """The dual starts at the identity, so both sides are feasible from the first."""
        spectra = [np.linalg.eigh(stack) for stack in self.blocks.stacks(z)]
        self._levels = [np.sqrt(values) for values, _ in spectra]
        self._frames = [vectors * values[:, None, :] ** 0.25 for values, vectors in spectra]

    def gap(self) -> float:
        return float(np.concatenate([levels.ravel() ** 2 for levels in self._levels]).mean())

    def primal(self) -> Array:
        return self._unscaled(self._frames)

    def dual(self) -> Array:
        return self._unscaled([_transposed(np.linalg.inv(frame)) for frame in self._frames])

    def step(self, z: Array) -> None:
        blocks, gap = self.blocks, self.gap()
        scaled = []
        for frame, equations in zip(self._frames, self._equations):
            tick()
            scaled.append(_transposed(frame) @ equations @ frame)
        rows, residual = blocks.vectors(scaled), self.right - self.rows @ z
        solve = _normal_solver(rows, gap > _GAP_FOR_CHOLESKY)

        def direction(totals: list[Array]) -> tuple[list[Array], list[Array]]:
            """The changes of z and of its dual, which add up to `totals`."""
            total, change = blocks.vectors(totals), np.zeros(blocks.length)
            for _ in range(3):
                change += solve(residual - rows @ (total + change)) @ rows
            return blocks.stacks(total + change), blocks.stacks(-change)

        points = [levels[:, :, None] * np.eye(levels.shape[1]) for levels in self._levels]
        first, second = direction([-point for point in points])
        reach = min(self._reach(first), self._reach(second), 1)
        totals = []
        for point, levels, a, b in zip(points, self._levels, first, second):
            wanted = 2 * gap * (1 - reach) ** 2 * np.eye(levels.shape[1]) - a @ b - b @ a
            totals.append(wanted / (levels[:, :, None] + levels[:, None, :]) - point)
        first, second = direction(totals)
        steps = [min((0.9 + 0.08 * reach) * self._reach(side), 1) for side in (first, second)]
        for k, (point, a, b) in enumerate(zip(points, first, second)):
            left = np.linalg.cholesky(point + steps[0] * a)
            right = np.linalg.cholesky(point + steps[1] * b)
            _, self._levels[k], turn = np.linalg.svd(_transposed(right) @ left)
            change = left @ _transposed(turn) / np.sqrt(self._levels[k])[:, None, :]
            self._frames[k] = self._frames[k] @ change

    def _reach(self, changes: list[Array]) -> float:
        """The step at which an eigenvalue reaches 0."""
        fastest = max(
            -np.linalg.eigvalsh(change / np.sqrt(levels[:, :, None] * levels[:, None, :])).min()
            for change, levels in zip(changes, self._levels)
        )
        return float(1 / fastest) if fastest > 0 else np.inf

    def _unscaled(self, frames: list[Array]) -> Array:
        return self.blocks.vectors(
            [r * levels[:, None, :] @ _transposed(r) for r, levels in zip(frames, self._levels)]
        )


def _normal_solver(rows: Array, may_square: bool) -> Callable[[Array], Array]:
    """A function that solves rows * rows' * y == b."""
    from scipy.linalg import cho_solve

    tick()
    if may_square:
        with suppress(np.linalg.LinAlgError):
            lower = np.linalg.cholesky(rows @ rows.T)
            return lambda b: cho_solve((lower, True), b, check_finite=False)
    upper = np.linalg.qr(rows.T, mode="r")
    return lambda b: cho_solve((upper, False), b, check_finite=False)


def _transposed(stack: Array) -> Array:
    return stack.swapaxes(-1, -2)
