"""The same solution on fewer circuits.

Where circuits tie, an interior-point method spreads each term over all of them. By Caratheodory's
theorem, the same draws need only one circuit for each inner term (its *key*), and one more for
each outer term (the *basis*). Each further circuit hands its share to these, until it or one of
them has none.
"""

import numpy as np

from ...base.budget import tick
from ...numerics.arrays import DOUBLE, Array
from .circuit_program import CircuitProgram, CircuitSolution, dense, groups, weight_matrix

_NEGLIGIBLE = 1e-8
_FEWEST_ROWS_FOR_BLAS = 150  # below this, SciPy is not worth its import


def basic_shares(program: CircuitProgram, solution: CircuitSolution) -> Array:
    (group, starts), shares = groups(solution.circuits), solution.shares.copy()
    draws = dense(weight_matrix(solution.circuits, len(program.outer), DOUBLE))
    sizes = program.logs(DOUBLE)[1][group] + draws @ solution.heights
    draws *= np.exp(sizes - sizes.max())[:, None]
    draws /= np.maximum(shares @ draws, 1e-300)
    keys = np.lexsort((-shares, group))[starts]
    # The basis starts as unit vectors, marked -1, which may not move.
    basis, inverse = np.full(draws.shape[1], -1), np.eye(draws.shape[1])

    def coordinates(k: int) -> Array:
        """Of moving a unit share from the key to circuit k."""
        change = draws[k] - draws[keys[group[k]]]
        touched = np.flatnonzero(change)
        return change[touched] @ inverse[touched]

    def exchange(slot: int, k: int, x: Array) -> None:
        column, x[slot] = inverse[:, slot] / x[slot], x[slot] - 1
        _subtract_outer(inverse, column, x)
        basis[slot] = k

    for k in np.setdiff1d(np.arange(len(group)), keys)[np.argsort(np.delete(shares, keys))]:
        tick()
        x = coordinates(k)
        unused = abs(x) * (basis < 0)
        if unused.max() * min(1, shares[k] * 100) > _NEGLIGIBLE * max(1, abs(x).max() / 100):
            exchange(int(unused.argmax()), k, x)
            continue
        slots = np.flatnonzero(basis >= 0)
        members = basis[slots]
        moved, place = np.unique(
            np.concatenate([[k, keys[group[k]]], members, keys[group[members]]]),
            return_inverse=True,
        )
        rates = np.bincount(place, np.concatenate([[-1, 1], x[slots], -x[slots]]))
        limits = np.where(rates < -_NEGLIGIBLE, shares[moved] / -rates, np.inf)
        leaving = moved[limits.argmin()]
        shares[moved] = np.maximum(shares[moved] + limits.min() * rates, 0)
        shares[leaving] = 0
        if leaving == k:
            continue
        if leaving == keys[group[leaving]]:
            # A member of its group becomes the key, and the old key takes that member's slot.
            siblings = slots[group[members] == group[leaving]]
            slot = siblings[shares[basis[siblings]].argmax()]
            inverse[:, slot] = -inverse[:, siblings].sum(axis=1)
            keys[group[leaving]], basis[slot] = basis[slot], leaving
            x = coordinates(k)
        exchange(int(np.flatnonzero(basis == leaving)[0]), k, x)
    return shares


def _subtract_outer(matrix: Array, column: Array, row: Array) -> None:
    if len(matrix) < _FEWEST_ROWS_FOR_BLAS:
        matrix -= column[:, None] * row
    else:
        from scipy.linalg.blas import dger

        dger(-1.0, row, column, a=matrix.T, overwrite_a=True)
