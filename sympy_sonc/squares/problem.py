"""The goal in natural exponents, with its degrees, symmetries and zeros.

A variable that is never negative may have negative or fractional powers. It is replaced by a
power of itself, and each polynomial is multiplied by a monomial, so that all powers are natural.

Degrees are weighted. A variable that an equality defines, as t by t**2 = x**4 + 1, weighs as much
as its definition. An irrational constant weighs nothing, and its power is capped instead.
"""

import math
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
from gmpy2 import mpq

from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.goal import Fact, Goal
from ..checker.polynomials.polynomial import Exponent, Permutation, Polynomial, Rational
from ..numerics.arrays import DOUBLE, Array
from ..points.zeros import Zero, exact_zeros

_MOST_ZEROS = 200


class Problem:
    def __init__(
        self, goal: Goal, group: Sequence[Permutation], constants: Collection[int]
    ) -> None:
        self.original, self.group, self.size = goal, group, goal.size
        written = [goal.polynomial, *(g for g, _ in goal.facts)]
        self.shifts = [_shift(goal, f) for f in written]  # the claim's, then each fact's
        shifted = [poly.shift(f, shift) for f, shift in zip(written, self.shifts)]
        columns = [*zip(*(e for f in shifted for e in f))] or [()] * goal.size
        self.steps = [
            1 if sign == "real" else _common_step(set(column))
            for sign, column in zip(goal.signs, columns)
        ]
        self.claim, *facts = map(self._in_steps, shifted)
        relations = (relation for _, relation in goal.facts)
        self.goal = Goal(self.claim, goal.signs, tuple(map(Fact, facts, relations)), goal.strict)
        self.polynomials = [f for f in (self.claim, *facts) if f]
        self.used = [i for i, column in enumerate(columns) if any(column)]
        self.opposite = len(facts)  # the position that `Contrary` gives to the claim's opposite
        firsts = {first for first, _ in self.moved_facts[0][:-1] if facts[first]}  # no repeats
        relations_of = {i: goal.facts[i].relation for i in sorted(firsts)}
        self.equalities = [i for i, relation in relations_of.items() if relation == "=="]
        self.inequalities = [i for i, relation in relations_of.items() if relation != "=="]
        self.caps = {i: self._cap(i) for i in self.used if i in constants}
        self.weights, self.unit = self._weights()
        self.is_homogeneous = all(len({*map(self.weight_of, f)}) == 1 for f in self.polynomials)
        self._near: list[Array] = []
        self._zeros: list[Zero] | None = None

    def factor(self, index: int) -> Polynomial:
        if index == self.opposite:
            return poly.scale(self.claim, -1)
        return self.goal.facts[index].polynomial

    def weight_of(self, exponent: Exponent) -> int:
        return int(sum(map(int.__mul__, self.weights, exponent)))

    def degree(self, f: Polynomial) -> int:
        return max(map(self.weight_of, f), default=0)

    def restored(self, f: Polynomial) -> Polynomial:
        """In the goal's own variables."""
        return {tuple(map(_times, e, self.steps)): c for e, c in f.items()}

    @cached_property
    def degrees(self) -> list[int]:
        """Of each fact, and then of the claim."""
        return [self.degree(self.factor(index)) for index in range(self.opposite + 1)]

    @cached_property
    def moved_facts(self) -> list[list[tuple[int, int]]]:
        """For each symmetry, the fact that each fact becomes, and the sign that it then has."""
        places = {}
        for index, (g, relation) in reversed(list(enumerate(self.goal.facts))):
            for sign in (-1, 1) if relation == "==" else (1,):
                places[frozenset(poly.scale(g, sign).items()), relation] = index, sign
        return [
            [places[frozenset(poly.permute(g, p).items()), rel] for g, rel in self.goal.facts]
            + [(self.opposite, 1)]
            for p in self.group
        ]

    @cached_property
    def unsigned(self) -> list[int]:
        """The variables whose sign is worth a factor: no fact such as x >= 2 says more."""
        bounded = set()
        for g, relation in self.goal.facts:
            terms = [(e, c) for e, c in g.items() if any(e) or c > 0]
            if relation != "==" and len(terms) == 1 and sum(terms[0][0]) == 1 and terms[0][1] > 0:
                bounded.add(terms[0][0].index(1))
        return [i for i in self.used if self.goal.signs[i] != "real" and i not in bounded]

    def sign_class(self, exponent: Sequence[int]) -> int:
        """Two monomials of different classes change apart under some sign symmetry.

        Their product then has no place in the identity, so each class has its own Gram matrix.
        """
        return _reduced(self._parity(exponent), self._parities)

    @cached_property
    def sign_classes(self) -> int:
        return int(2 ** (len(set(self.goal.real_variables) & {*self.used}) - len(self._parities)))

    @property
    def zeros(self) -> list[Zero]:
        """Whole orbits of them."""
        if self._zeros is None:
            orbits: dict[Zero, None] = {}
            for zero in exact_zeros(self.goal, self._near):
                if len(orbits) < _MOST_ZEROS:
                    orbits |= dict.fromkeys(tuple(zero[i] for i in p) for p in self.group)
            self._zeros = list(orbits)
        return self._zeros

    def learn_zeros_near(self, points: Array) -> None:
        """Look for zeros near these points of the goal too."""
        if not self._near:
            with DOUBLE.active():
                near = np.sign(points) * abs(points) ** np.array(self.steps, float)
            self._near, self._zeros = [p for p in near if np.isfinite(p).all()], None

    @cached_property
    def log_scales(self) -> Array:
        """For each variable, the logarithm of the size at which the terms are most nearly equal."""
        rows, logs = [], []
        for f in self.polynomials:
            exponents, sizes = np.array(list(f), dtype=float), DOUBLE.logs(map(abs, f.values()))
            weight = 1 / math.sqrt(len(f))
            rows.append((exponents - exponents.mean(axis=0)) * weight)
            logs.append((sizes.mean() - sizes) * weight)
        fit = np.linalg.lstsq(np.vstack(rows), np.concatenate(logs), rcond=1e-6)[0]
        return np.mean([fit[list(p)] for p in self.group], axis=0)

    def _in_steps(self, f: Polynomial) -> Polynomial:
        if all(step == 1 for step in self.steps):
            return {tuple(map(int, e)): c for e, c in f.items()}
        return {tuple(int(a / mpq(s)) for a, s in zip(e, self.steps)): c for e, c in f.items()}

    def _cap(self, constant: int) -> int:
        """Below the degree of its equation, if it has one."""
        for index in self.equalities:
            if poly.variables_of(g := self.factor(index)) == [constant]:
                return int(max(e[constant] for e in g)) - 1
        return max(int(e[constant]) for f in self.polynomials for e in f) // 2

    def _weights(self) -> tuple[list[int], int]:
        weights = [mpq(i in self.used and i not in self.caps) for i in range(self.size)]
        for g in sorted(map(self.factor, self.equalities), key=lambda g: poly.variables_of(g)[-1:]):
            last = max((i for i in poly.variables_of(g) if weights[i]), default=None)
            if last is not None and len(powers := {e[last] for e in g}) == 2 and 0 in powers:
                weights[last] = mpq(0)
                rest, lead = (
                    max(sum(map(mpq.__mul__, weights, e)) for e in g if e[last] == power)
                    for power in sorted(powers)
                )
                weights[last] = (rest - lead) / max(powers) if rest > lead else mpq(1)
        weights = [max(weights[p[i]] for p in self.group) for i in range(self.size)]
        unit = math.lcm(*(int(w.denominator) for w in weights))
        return [int(w * unit) for w in weights], unit

    def _parity(self, exponent: Sequence[int]) -> int:
        return sum((exponent[i] & 1) << i for i in self.goal.real_variables)

    @cached_property
    def _parities(self) -> list[int]:
        """A basis, over the field of two elements, of the parities of all the terms."""
        basis: list[int] = []
        for parity in sorted({self._parity(e) for f in self.polynomials for e in f}):
            if rest := _reduced(parity, basis):
                basis = sorted([*basis, rest], reverse=True)
        return basis


def _shift(goal: Goal, f: Polynomial) -> Exponent:
    lowest = [*map(min, zip(*f))] or [0] * goal.size
    return tuple(-a if sign == "positive" else 0 for a, sign in zip(lowest, goal.signs))


def _common_step(powers: set[Rational]) -> Rational:
    below = math.lcm(*(int(a.denominator) for a in powers))
    above = math.gcd(*(int(a * below) for a in powers)) or 1
    return above if below == 1 else mpq(above, below)


def _times(power: Rational, step: Rational) -> Rational:
    product = power * step
    return int(product) if product.denominator == 1 else product


def _reduced(parity: int, basis: list[int]) -> int:
    for vector in basis:
        parity = min(parity, parity ^ vector)
    return parity
