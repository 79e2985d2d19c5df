"""Exact solutions of many small integer systems, from floating-point inverses.

Iterative refinement with an exact residual gives each solution to as many bits as needed, and its
denominator follows from the determinant or a continued fraction. Elimination over the rationals
would take most of the search's time at 20 or 30 unknowns.
"""

import math

import numpy as np
from gmpy2 import mpq

from ...numerics.arrays import Array
from ...numerics.short_numbers import simplest_between

_STEP_BITS = 24
_MOST_BITS_IN_A_DETERMINANT = 42  # times an exponent below 2**20, it still fits 64 bits
_NOISE = 2**30  # the most by which a refined solution may be off, in its last place


def solve_integer_systems(matrices: Array, targets: Array) -> list[tuple[int, ...] | None]:
    """Each solution as coprime integers in its direction, or None if refinement fails."""
    rough = matrices.astype(float)
    try:
        inverses = np.linalg.inv(rough)
    except np.linalg.LinAlgError:
        return [None] * len(matrices)
    sizes = np.linalg.slogdet(rough)[1] / math.log(2)
    found: list[tuple[int, ...] | None] = [None] * len(matrices)
    if matrices.dtype != object:
        found = _by_determinants(matrices, inverses, sizes, targets)
    if rest := [k for k, solution in enumerate(found) if solution is None]:
        refined = _by_refinement(matrices[rest], inverses[rest], sizes[rest], targets[rest])
        for k, solution in zip(rest, refined):
            found[k] = solution
    return found


def _by_determinants(
    matrices: Array, inverses: Array, sizes: Array, targets: Array
) -> list[tuple[int, ...] | None]:
    """Round each solution times its denominator, where a double holds that, and check it."""
    divisors = np.maximum(np.gcd.reduce(matrices, axis=2), 1)
    sizes = sizes - np.log2(divisors).sum(axis=1)
    common = np.lcm.reduce(divisors, axis=1)
    is_small = sizes + np.log2(common) < _MOST_BITS_IN_A_DETERMINANT
    denominators = np.rint(np.exp2(sizes * is_small)).astype(np.int64) * common
    wanted = targets * denominators[:, None]
    numerators: Array = np.zeros(targets.shape, np.int64)
    residuals = wanted
    for _ in range(2):
        steps = np.rint((inverses @ residuals[:, :, None])[:, :, 0])
        numerators += np.clip(np.nan_to_num(steps), -(2**50), 2**50).astype(np.int64)
        residuals = wanted - (matrices @ numerators[:, :, None])[:, :, 0]
    is_exact = is_small & ~residuals.any(axis=1) & numerators.any(axis=1)
    numerators //= np.maximum(np.gcd.reduce(numerators, axis=1, keepdims=True), 1)
    return [tuple(row) if flag else None for row, flag in zip(numerators.tolist(), is_exact)]


def _by_refinement(
    matrices: Array, inverses: Array, sizes: Array, targets: Array
) -> list[tuple[int, ...] | None]:
    # A determinant that a double holds exactly is the denominator; any other must be found.
    most = max(sizes.max(), 0)
    steps = int((most if most < 32 else 2 * most) + 36) // _STEP_BITS + 1
    residuals, scaled = targets, np.zeros(targets.shape, dtype=object)
    limit = targets.shape[1] * float(abs(matrices).max())
    failed = np.zeros(len(targets), bool)
    for _ in range(steps):
        digits = (inverses @ residuals.astype(float)[:, :, None])[:, :, 0] * 2**_STEP_BITS
        failed |= ~(abs(digits).max(axis=1) * limit < 2**62)
        digits = np.rint(np.where(failed[:, None], 0, digits)).astype(np.int64)
        residuals = (residuals << _STEP_BITS) - (matrices * digits[:, None, :]).sum(axis=2)
        failed |= (abs(residuals) > limit).any(axis=1)
        residuals[failed] = 0
        scaled = (scaled << _STEP_BITS) + digits
    failed |= abs(inverses).sum(axis=2).max(axis=1) * limit > _NOISE
    bits = steps * _STEP_BITS
    return [
        None if bad else _clear_denominators(row, bits, round(2**size) if size < 40 else 1)
        for row, size, bad in zip(scaled.tolist(), sizes.tolist(), failed)
    ]


def _clear_denominators(scaled: list[int], bits: int, factor: int) -> tuple[int, ...]:
    one = 1 << bits
    for x in scaled:
        part, error = x * factor % one, _NOISE * factor
        if error < part < one - error:
            factor *= int(
                simplest_between(mpq(part - error, one), mpq(part + error, one)).denominator
            )
    whole = [(x * factor + (one >> 1)) >> bits for x in scaled]
    divisor = math.gcd(*whole)
    return tuple([q // divisor for q in whole])
