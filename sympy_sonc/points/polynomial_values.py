"""Polynomials and facts in floats, at many points at once.

Terms are evaluated through their logarithms, which keeps a number of any size in range. A value is
given as its *share*: the value over the sum of the sizes of the terms, so between -1 and 1. That
makes one tolerance right for every polynomial.
"""

from typing import Any

import numpy as np

from ..checker.polynomials.goal import Case, Goal
from ..checker.polynomials.polynomial import Exponent, Polynomial
from ..numerics.arrays import DOUBLE, Array

NOISE = 1e-12
_LOG_OF_ZERO = -1e12

# The logarithm of each term's size where the polynomial comes closest to being negative.
Hint = dict[Exponent, Any]


class Terms:
    def __init__(self, f: Polynomial, goal: Goal) -> None:
        self.exponents = np.array(list(f), dtype=float).reshape(len(f), goal.size)
        self.logs = DOUBLE.logs(map(abs, f.values()))
        self.signs = np.array([1.0 if c > 0 else -1.0 for c in f.values()])
        self.odd = np.zeros_like(self.exponents)
        for i in goal.real_variables:
            self.odd[:, i] = [e[i].numerator % 2 for e in f]
        self._has_odd = self.odd.any()

    def each(self, points: Array) -> tuple[Array, Array]:
        """Each term as a multiple of the largest, and the logarithm of the largest."""
        logs = np.where(points == 0, _LOG_OF_ZERO, np.log(abs(points))) @ self.exponents.T
        logs += self.logs
        top = logs.max(axis=1, initial=_LOG_OF_ZERO)
        terms = np.exp(logs - top[:, None]) * self.signs
        if self._has_odd:
            terms *= 1 - 2 * ((points < 0) @ self.odd.T % 2)
        terms[top < _LOG_OF_ZERO / 1e4] = 0
        return terms, top

    def at(self, points: Array) -> tuple[Array, Array]:
        """The share, and the logarithm of the terms' total size."""
        terms, top = self.each(points)
        total = np.maximum(abs(terms).sum(axis=1), 1)
        return terms.sum(axis=1) / total, top + np.log(total)

    def share(self, points: Array) -> Array:
        return self.at(points)[0]

    def value(self, points: Array) -> Array:
        share, size = self.at(points)
        return share * np.exp(np.minimum(size, 700))


class Conditions:
    """Facts and choices. Strict facts count as weak ones, unless `noise` is 0 or less."""

    def __init__(self, case: Case, goal: Goal) -> None:
        self.facts = [(Terms(g, goal), relation) for g, relation in case.facts]
        self.choices = [[Conditions(option, goal) for option in c] for c in case.choices]

    def hold(self, points: Array, noise: float = NOISE) -> Array:
        inside = np.ones(len(points), bool)
        for terms, relation in self.facts:
            share = terms.share(points)
            if relation == "==":
                inside &= abs(share) <= max(noise, NOISE)
            else:
                inside &= share >= -noise if noise > 0 or relation == ">=" else share > -noise
        for choice in self.choices:
            inside &= np.any([option.hold(points, noise) for option in choice], axis=0)
        return inside


def constant_values(goal: Goal) -> dict[int, float]:
    return {i: float(min(low, 10**300)) for i, low, _ in goal.enclosures}
