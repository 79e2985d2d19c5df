"""Local minimisation: of a polynomial's relative value at any precision, or of a whole claim."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...base.budget import tick
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.polynomial import Exponent, Polynomial
from ...numerics.arrays import DOUBLE, Arithmetic, Array
from .landscape import Landscape

_DIAGONAL = np.array([-20, -3, -1, -0.3, -0.1, 0, 0.1, 0.3, 1, 3, 20])  # logarithms

# Some versions of SLSQP step a last digit past a bound, put that right, and warn of it. This one
# message is silenced for good, as `catch_warnings` in threads can leave every warning silenced.
warnings.filterwarnings("ignore", "Values in x were outside bounds", RuntimeWarning)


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


def local_minimum(landscape: Landscape, start: Array) -> Array:
    """A point near a local minimum of the claim's expression, under its constraints."""
    from scipy.optimize import minimize

    free, signs = landscape.free, landscape.goal.signs
    if not free:
        return start
    # Logarithms tame a high degree, but cannot cross 0 or stop on it.
    is_steep = not landscape.facts and abs(landscape.numerator.exponents).max(initial=0) > 8
    in_logs = np.array([signs[i] == "positive" or is_steep for i in free]) & (start[free] != 0)
    scale = np.where(start[free] == 0, 1, start[free])
    scale = np.where(in_logs, scale, np.maximum(abs(scale), 1))

    def points(coordinates: Array) -> Array:
        full = np.tile(start, (len(coordinates), 1))
        full[:, free] = scale * np.where(in_logs, np.exp(coordinates), coordinates)
        return landscape.complete(full)

    with DOUBLE.active():
        size = landscape.numerator.at(start[None])[1] - landscape.denominator(start[None])[1]
        unit = np.exp(np.clip(size[0], -600, 600))
    unit = unit if unit > 1e-200 else 1
    shifts = 1e-6 * np.vstack([np.zeros(len(free)), np.eye(len(free)), -np.eye(len(free))])

    @lru_cache(maxsize=1)
    def measured(x: tuple[float, ...]) -> tuple[Array, Array]:
        """The objective and then the facts, each tamed by arcsinh, and their gradients."""
        tick()
        around = points(x + shifts)
        rows = [landscape.value(around) / unit, *(f.value(around) for f, _ in landscape.facts)]
        values = np.arcsinh(rows)
        slopes = (values[:, 1 : len(x) + 1] - values[:, len(x) + 1 :]) / 2e-6
        return np.nan_to_num(values[:, 0], nan=1e3), np.nan_to_num(slopes)

    def functions(rows: int | list[int]) -> dict[str, Any]:
        return {
            "fun": lambda x: measured(tuple(x))[0][rows],
            "jac": lambda x: measured(tuple(x))[1][rows].copy(),
        }

    kinds = ["eq" if relation == "==" else "ineq" for _, relation in landscape.facts]
    constraints = [
        {"type": kind, **functions([k for k, own in enumerate(kinds, 1) if own == kind])}
        for kind in sorted(set(kinds))
    ]
    limits = [
        (-40, 40) if log else (-1e6 if signs[i] == "real" else 0, 1e6)
        for i, log in zip(free, in_logs)
    ]
    with DOUBLE.active():
        result = minimize(
            x0=np.where(in_logs, 0, start[free] / scale),
            method="SLSQP",
            bounds=limits,
            constraints=constraints,
            options={"maxiter": 80, "ftol": 1e-14},
            **functions(0),
        )
        return points(result.x[None])[0]
