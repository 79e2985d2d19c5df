"""One part of a claim as a function of its free variables, in floats.

The free variables are the unknowns. Every other variable is a constant or the value of a function,
and is computed from them.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from gmpy2 import mpq

from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.enclosed_constants import coefficient_ranges
from ...checker.polynomials.goal import Goal, Relation
from ...checker.polynomials.polynomial import Polynomial, Rational
from ...checker.terms import Term
from ...errors import InvalidInputError
from ...numerics.arrays import Array
from ..claim import Claim, Part
from .polynomial_values import NOISE, Conditions, Terms, constant_values
from .term_values import FloatValues

_SIMPLE_VALUES = "0 1 -1 2 -2 1/2 -1/2 3 -3 3/2 1/3 5 -5 10 -10 1/10 100 -100"
SIMPLE_VALUES = [*map(mpq, _SIMPLE_VALUES.split())]


class Landscape:
    def __init__(self, claim: Claim, part: Part) -> None:
        self.claim, self.part, self.goal, names = claim, part, part.goal, claim.names
        self.numerator = Terms(self.goal.polynomial, self.goal)
        self.denominators = [(Terms(f, self.goal), k) for f, k in self.goal.denominators]
        self.conditions = Conditions(part.constraints, self.goal)
        plain = range(len(names.plain_symbols))
        self.free = [*plain, *(i for i, _ in names.stand_ins.values())]
        self.integers = {i for i in plain if part.sequent.context.is_whole(names.terms[i])}

    @property
    def facts(self) -> list[tuple[Terms, Relation]]:
        return self.conditions.facts

    def coordinates(self, point: Mapping[Term, Any]) -> list[Any]:
        """Of a point that is given by its unknowns, as SymPy's numbers. Those left out are 1."""
        names = self.claim.names
        values = [sp.S.One] * self.goal.size
        for i in range(len(names.plain_symbols)):
            values[i] = point.get(names.terms[i], names.directions[i]) * names.directions[i]
        for symbol, (i, base) in names.stand_ins.items():
            values[i] = base ** point.get(self.claim.spelling.term(symbol), 0)
        return values

    @np.errstate(all="ignore")
    def complete(self, points: Array | Sequence[Sequence[Rational]]) -> Array:
        """The points, with every variable that is not free set to its value."""
        names, term = self.claim.names, self.claim.spelling.term
        points = np.array(points, dtype=float).reshape(len(points), self.goal.size)
        plain = len(names.plain_symbols)
        known = {names.terms[i]: points[:, i] * names.directions[i] for i in range(plain)}
        for symbol, (i, base) in names.stand_ins.items():
            known[term(symbol)] = np.log(points[:, i]) / math.log(base)
        values, constants = FloatValues(known), constant_values(self.goal)
        for i in range(plain, names.size):
            if i not in self.free:
                value = constants[i] if i in constants else values.of(names.terms[i])
                # A variable may be undefined where this part has no use for it.
                undefined = np.nan if self.numerator.exponents[:, i].any() else 1
                points[:, i] = np.nan_to_num(value, nan=undefined, posinf=1e300, neginf=-1e300)
        return points

    def denominator(self, points: Array) -> tuple[Array, Array]:
        """Its sign, and the logarithm of its size."""
        signs, logs = np.ones(len(points)), np.zeros(len(points))
        for terms, power in self.denominators:
            share, size = terms.at(points)
            signs, logs = (
                signs * np.sign(share) ** power,
                logs + power * (np.log(abs(share)) + size),
            )
        return signs, logs

    def share(self, points: Array) -> Array:
        """The value as a share of its terms, so between -1 and 1."""
        return self.numerator.share(points) * self.denominator(points)[0]

    def value(self, points: Array) -> Array:
        (share, size), (signs, logs) = self.numerator.at(points), self.denominator(points)
        return np.where(signs != 0, share * signs * np.exp(np.minimum(size - logs, 700)), np.nan)

    def feasible(self, points: Array, noise: float = NOISE) -> Array:
        return self.conditions.hold(points, noise) & (self.denominator(points)[0] != 0)

    def simple_points(self, count: int) -> list[tuple[Rational, ...]]:
        """Points with small coordinates that respect the signs, the simplest first."""
        axes = []
        for i, sign in enumerate(self.goal.signs):
            values = allowed_values(sign) if i in self.free else [mpq(1)]
            axes.append([v for v in values if i not in self.integers or v.denominator == 1])
        return simple_points(axes, count)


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


def signed_numerator(goal: Goal) -> Polynomial:
    """A polynomial with the sign of the goal's quotient, and close rationals for constants."""
    odd = [f for f, power in goal.denominators if power % 2 and not goal.plainly_nonnegative(f)]
    try:
        ranges = coefficient_ranges(goal, poly.multiply(goal.polynomial, *odd))
    except InvalidInputError:  # too large to multiply out, so it points nowhere
        return {}
    return {e: (low + high) / 2 for e, (low, high) in ranges.items() if low * high > 0}
