"""Local minimisation of a polynomial's relative value, at any precision."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.budget import tick
from ..checker.polynomials.goal import Goal
from ..checker.polynomials.polynomial import Exponent, Polynomial
from ..numerics.arrays import DOUBLE, Arithmetic, Array

_DIAGONAL = np.array([-20, -3, -1, -0.3, -0.1, 0, 0.1, 0.3, 1, 3, 20])  # logarithms


def opposing_signs(goal: Goal, terms: Sequence[tuple[Exponent, Any]]) -> list[int]:
    """Signs of the variables that make these terms negative, the earlier ones first."""
    rows: dict[int, tuple[int, bool]] = {}  # elimination over GF(2), by leading bit
    for exponent, coefficient in terms:
        mask = sum(1 << i for i in goal.real_variables if exponent[i].numerator % 2)
        flip = bool(coefficient > 0)
        while mask and mask.bit_length() in rows:
            other, other_flip = rows[mask.bit_length()]
            mask, flip = mask ^ other, flip ^ other_flip
        if mask:
            rows[mask.bit_length()] = mask, flip
    negative = 0
    for bit, (mask, flip) in sorted(rows.items()):
        negative |= (flip ^ (mask & negative).bit_count() % 2) << (bit - 1)
    return [-1 if negative >> i & 1 else 1 for i in range(goal.size)]


def is_negative_on_the_diagonal(f: Polynomial) -> bool:
    """Whether f is clearly negative at one of some points whose coordinates are equal."""
    logs = DOUBLE.logs(map(abs, f.values())) + _DIAGONAL[:, None] * np.array([*map(sum, f)], float)
    terms = np.exp(logs - logs.max(axis=1, keepdims=True, initial=-np.inf))
    return bool((terms @ [1.0 if c > 0 else -1.0 for c in f.values()] < -1e-9 * len(f)).any())


def lowest_ratio(f: Polynomial, start: Array, arithmetic: Arithmetic) -> tuple[Array, Any]:
    """Minimise log(positive terms / negative terms) over log x, by damped Newton steps."""
    sides = [{e: c * sign for e, c in f.items() if c * sign > 0} for sign in (1, -1)]
    u, size = arithmetic.array(start), len(start)
    if not all(sides) or not size:
        return u, -np.inf if sides[1] else np.inf
    parts = [(arithmetic.array(list(side)), arithmetic.logs(side.values())) for side in sides]

    def measure(u: Array) -> list[Any]:
        moments = []
        for exponents, logs in parts:
            sizes = logs + exponents @ u
            weights = arithmetic.exp(sizes - sizes.max())
            total = weights.sum()
            mean = weights @ exponents / total
            spread = exponents - mean
            moments.append(
                (sizes.max() + arithmetic.log(total), mean, (spread.T * (weights / total)) @ spread)
            )
        return [a - b for a, b in zip(*moments)]

    noise = arithmetic.number(2) ** (10 - arithmetic.bits)
    (value, slope, curvature), damping = measure(u), arithmetic.number(1e-3)
    for _ in range(40 + arithmetic.bits // 2):
        tick()
        try:
            step = arithmetic.solver(curvature + damping * arithmetic.array(np.eye(size)))(-slope)
        except np.linalg.LinAlgError:
            break
        step = step / max(abs(step).max() / 4, 1)
        if abs(step @ slope) < max(noise, abs(value) / 1000) and damping < 1 or value < -0.5:
            break
        trial = measure(u + step)
        if trial[0] < value:
            u, (value, slope, curvature), damping = u + step, trial, max(damping / 16, noise)
        elif (damping := damping * 64) > 1e12:
            break
    return u, value
