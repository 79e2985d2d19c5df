"""A claim in floats, at many points at once. Logarithms keep any size of number in range."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from ..checker import polynomial as poly
from ..checker.goal import Goal
from ..checker.polynomial import Polynomial, Rational
from ..checker.steps import coefficient_ranges
from ..reading.claim import Claim
from ..solvers.arithmetic import DOUBLE, Array

SIMPLE_VALUES = [
    mpq(v)
    for v in [
        "0",
        "1",
        "-1",
        "2",
        "-2",
        "1/2",
        "-1/2",
        "3",
        "-3",
        "3/2",
        "1/3",
        "5",
        "-5",
        "10",
        "-10",
        "1/10",
        "100",
        "-100",
    ]
]
NOISE = 1e-12
_LOG_OF_ZERO = -1e12


class Terms:
    """A polynomial, for evaluation in floats."""

    def __init__(self, f: Polynomial, goal: Goal) -> None:
        self.exponents = np.array(list(f), dtype=float).reshape(len(f), len(goal.signs))
        self.logs = DOUBLE.logs(map(abs, f.values()))
        self.signs = np.array([1.0 if c > 0 else -1.0 for c in f.values()])
        self.odd = np.zeros_like(self.exponents)
        for i in goal.real_variables:
            self.odd[:, i] = [e[i].numerator % 2 for e in f]

    def at(self, points: Array) -> tuple[Array, Array]:
        """The value as a share of the terms' total size, and the logarithm of that size."""
        logs = (
            self.logs + np.where(points == 0, _LOG_OF_ZERO, np.log(abs(points))) @ self.exponents.T
        )
        top = logs.max(axis=1, initial=_LOG_OF_ZERO)
        sizes = np.exp(logs - top[:, None])
        total = np.maximum(sizes.sum(axis=1), 1)
        signs = self.signs * (1 - 2 * ((points < 0) @ self.odd.T % 2))
        return (sizes * signs).sum(axis=1) / total * (top > _LOG_OF_ZERO / 1e4), top + np.log(total)

    def value(self, points: Array) -> Array:
        share, size = self.at(points)
        return share * np.exp(np.minimum(size, 700))


class Landscape:
    """A claim as a function of its free variables. The others follow from those."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.goal, reader = claim, claim.goal(), claim.reader
        self.numerator = Terms(self.goal.polynomial, self.goal)
        self.denominator = Terms(claim.denominator, self.goal)
        self.facts = [(Terms(g, self.goal), relation) for g, relation in claim.constraints]
        self._absolutes = [(i, Terms(p, self.goal)) for i, p in reversed(claim.absolutes.items())]
        self._tied = [
            (reader.index[power], float(base), reader.index[symbol])
            for power, (base, symbol) in reader.exponentials.items()
            if symbol in reader.index
        ]
        derived = {i for i, *_ in (*self._absolutes, *self._tied, *self.goal.enclosures)}
        self.free = [i for i in range(reader.size) if i not in derived]
        self.integers = {i for i, s in enumerate(reader.plain_symbols) if s.is_integer}

    def complete(self, points: Array) -> Array:
        points = np.array(points, dtype=float).reshape(len(points), len(self.goal.signs))
        for i, low, _ in self.goal.enclosures:
            points[:, i] = float(min(low, 10**300))
        for i, base, source in self._tied:
            points[:, i] = base ** (points[:, source] * self.claim.reader.directions[source])
        for i, inside in self._absolutes:
            points[:, i] = abs(inside.value(points))
        return points

    def share(self, points: Array) -> Array:
        """The value as a share of its terms, so between -1 and 1."""
        return self.numerator.at(points)[0] * np.sign(self.denominator.at(points)[0])

    def value(self, points: Array) -> Array:
        (top, top_size), (bottom, bottom_size) = (
            self.numerator.at(points),
            self.denominator.at(points),
        )
        return top / bottom * np.exp(np.minimum(top_size - bottom_size, 700))

    def feasible(self, points: Array, noise: float = NOISE) -> Array:
        return _satisfied(self.facts, points, noise) & (self.denominator.at(points)[0] != 0)

    def simple_points(self, count: int) -> list[tuple[Rational, ...]]:
        """Points with small coordinates that respect the signs, the simplest first."""
        return simple_points(
            [
                [v for v in allowed_values(sign) if i not in self.integers or v.denominator == 1]
                if i in self.free
                else [mpq(1)]
                for i, sign in enumerate(self.goal.signs)
            ],
            count,
        )


def allowed_values(sign: str) -> list[Rational]:
    return [v for v in SIMPLE_VALUES if sign == "real" or v > 0 or (v == 0 and sign != "positive")]


def simple_points(values: Sequence[Sequence[Rational]], count: int) -> list[tuple[Rational, ...]]:
    """The start of a grid, then a seeded sample of the rest."""
    width = max(int(count ** (1 / max(sum(len(v) > 1 for v in values), 1))), 1)
    ranks = list(itertools.product(*(range(min(width, len(v))) for v in values)))
    draws = np.random.default_rng(0).random((count // 2, len(values)))
    ranks += map(tuple, (draws**2 * [*map(len, values)]).astype(int).tolist())
    ranks += [tuple(min(k, len(v) - 1) for v in values) for k in range(4)]
    ordered = sorted(set(ranks), key=lambda rank: (max(rank, default=0), sum(rank), rank))
    return [tuple([v[k] for v, k in zip(values, rank)]) for rank in ordered]


def looks_false(goal: Goal) -> bool:
    """Whether a seeded sample suggests that a goal is not worth the search."""
    if goal.denominators or any(relation == "==" for _, relation in goal.facts):
        return False
    random = np.random.default_rng(0)
    points = np.exp(
        random.normal(size=(300, len(goal.signs))) * random.choice([0.2, 1, 3], (300, 1))
    )
    points[:, goal.real_variables] *= random.choice([-1, 1], (300, len(goal.real_variables)))
    for i, low, _ in goal.enclosures:
        points[:, i] = float(min(low, 10**300))
    with DOUBLE.active():
        inside = _satisfied([(Terms(g, goal), relation) for g, relation in goal.facts], points, 0)
        return bool((inside & (Terms(goal.polynomial, goal).at(points)[0] < -1e-9)).any())


def signed_numerator(claim: Claim) -> Polynomial:
    """A polynomial with the sign of the claim's expression, and close rationals for constants."""
    goal = claim.goal()
    odd = [f for f, power in goal.denominators if power % 2 and not goal.plainly_nonnegative(f)]
    ranges = coefficient_ranges(
        goal, poly.multiply(goal.polynomial, *odd) if odd else goal.polynomial
    )
    return {e: (low + high) / 2 for e, (low, high) in ranges.items() if low * high > 0}


def _satisfied(facts: Sequence[tuple[Terms, str]], points: Array, noise: float) -> Array:
    inside = np.ones(len(points), bool)
    for terms, relation in facts:
        share = terms.at(points)[0]
        inside &= abs(share) <= noise if relation == "==" else share >= -noise
    return inside
