"""The conditional SAGE bound of a goal: in floats, exactly, or as a proof that the goal holds.

>>> from sympy_sonc.checker.polynomials.goal import Fact
>>> at_least_four = Fact({(1, 1): mpq(1), (0, 0): mpq(-4)}, ">=")
>>> goal = Goal({(1, 0): mpq(1), (0, 1): mpq(1)}, ("positive", "positive"), (at_least_four,))
>>> sage = ConditionalSage(goal, Run())  # the least x + y with x*y >= 4
>>> round(sage.estimate().value, 6), sage.estimate().point.round(3).tolist()
(4.0, [2.0, 2.0])
>>> sage.bound().value
mpq(4,1)
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ...base.settings import Run, stage
from ...checker.checking import check
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.cases import Dichotomy
from ...checker.polynomials.constraints import Constraints, Contrary
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...errors import InvalidCertificateError
from ...numerics.arrays import DOUBLE, Array
from ...numerics.short_numbers import recognise, simplest_near
from ..proofs.least_constant import ProvedBound
from .preparation import Prepared, prepare
from .rays import Ray, falling_ray
from .signomial import SignomialProgram
from .solved import SolvedProgram, solve

_MOST_PAIRS_WITH_OTHER_FACTS = 5_000
_LEAST_SPREAD, _FARTHEST_POINT = 1e-8, 4  # in logarithms


class FloatBound(NamedTuple):
    """The bound in floats. It is +inf if the domain seems empty, and -inf if there is no bound."""

    value: float
    error: float
    # Of the points that the dual gives, the lowest that meets the posynomial constraints. For a
    # real variable it holds the magnitude. For a geometric program it is the minimiser.
    point: Array | None = None
    attained: float = math.inf  # the value there
    # Whether the signs of the variables do not matter, and the posynomial constraints say all that
    # is known. The point is then in the domain, with each exponent as its exponential has it.
    is_lossless: bool = False


class ConditionalSage:
    """The relaxation of one goal. It is solved once, when it is first needed."""

    def __init__(self, goal: Goal, run: Run, tolerance: Rational = 1e-7) -> None:
        self.goal, self._run, self._tolerance = goal, run, mpq(tolerance)

    def estimate(self) -> FloatBound | None:
        """None if the method does not apply, the program is too large, or the solvers fail."""
        if not self._solutions:
            return None
        best, program = self._solutions[0].found, self._program
        if math.isinf(best.value):
            return FloatBound(best.value, 0)
        with DOUBLE.active():
            values = program.values_at(best.points)
            point = np.exp(best.points[values.argmin()]) if values.min() < math.inf else None
        is_lossless = self._solutions[0].state.is_lossless and not program.other_facts()
        return FloatBound(float(best.value), float(best.error), point, values.min(), is_lossless)

    def bound(self) -> ProvedBound | None:
        """The best exact bound b, with a proof of the goal less b. The goal must not be strict."""
        best = None
        for solved in self._solutions:
            with DOUBLE.active(), stage("round"):
                found = solved.bound()
            if found and best and best.value > found.value:
                found = best._replace(converged=found.converged)
            if (best := found or best) and best.converged:
                break
        return best

    def proof(self) -> Proof | None:
        """A checked proof of the goal, which may be strict, or hold because its domain is empty."""
        for solved in self._solutions:
            if solved.found.value == math.inf and solved.state.goal.polynomial:
                absurd = solved.state.after(Contrary())
                proof = ConditionalSage(absurd.goal, self._run).proof()
                return proof and absurd.proof(proof)
            with DOUBLE.active(), stage("round"):
                for proof in solved.proofs():
                    with suppress(InvalidCertificateError):  # the squares may all vanish together
                        check(self.goal, proof)
                        return proof
        return None

    def proof_of(self, level: Rational) -> Proof | None:
        """A proof of the goal less a number that is some way below the bound. It is unchecked."""
        if self._solutions and self._solutions[0].found.value == math.inf:
            lowered = poly.subtract(self.goal.polynomial, poly.constant(level, self.goal.size))
            return ConditionalSage(replace(self.goal, polynomial=lowered), self._run).proof()
        with DOUBLE.active(), stage("round"):
            finite = (s for s in self._solutions if level < s.found.value < math.inf)
            return next(filter(None, (solved.proof_of(level) for solved in finite)), None)

    def halves(self) -> tuple[Dichotomy, list[ConditionalSage]] | None:
        """Cut the variable on which the centres' points differ most, at their mean.

        Where those points are all one, the bound is the value there. So each cut tightens it.
        """
        if not self._solutions or math.isinf((found := self._solutions[0].found).value):
            return None
        if not self._solutions[0].state.is_lossless or self.goal.denominators:
            return None
        with DOUBLE.active():
            masses = found.weights[:, : len(found.log_moments)].sum(axis=1)
            heaviest = found.points[masses.argmax()]
            points = found.points.clip(heaviest - _FARTHEST_POINT, heaviest + _FARTHEST_POINT)
            mean = masses @ points / masses.sum()
            spread = np.sqrt(masses @ (points - mean) ** 2 / masses.sum())
            i = int(spread.argmax())
            if not (spread[i] > _LEAST_SPREAD and abs(mean[i]) < 100):
                return None
        power = 2 if self.goal.signs[i] == "real" else 1
        at = simplest_near(math.exp(power * mean[i]), min(spread[i] / 10, 0.1))
        size = self.goal.size
        step = Dichotomy(poly.subtract(poly.variable(i, size, power), poly.constant(at, size)))
        return step, [
            ConditionalSage(g, self._run, self._tolerance) for g in step.reduce(self.goal)
        ]

    def falling_curve(self) -> Ray | None:
        """Where no bound is found, a curve on which the polynomial may fall without one."""
        if self._state is None or any(s.found.value > -math.inf for s in self._solutions):
            return None
        # With nothing to minimise, an interior-point method stays inside the domain.
        domain = self._solve(replace(self._state, goal=self._state.goal.claiming({}, strict=False)))
        with DOUBLE.active():
            return falling_ray(self._program, domain.found.points[0]) if domain else None

    @cached_property
    def _state(self) -> Prepared | None:
        return prepare(self.goal)

    @cached_property
    def _program(self) -> SignomialProgram:
        assert self._state is not None
        return SignomialProgram(self._state.goal, self._state.origin)

    @cached_property
    def _solutions(self) -> list[SolvedProgram]:
        """With multiples of the other facts, if those help; and with the posynomials alone."""
        if (state := self._state) is None:
            return []
        alone = self._solve(state, self._program)
        floor = alone.found.value + alone.allowance if alone else -math.inf
        better = self._with_other_facts(state, floor) if floor < math.inf else None
        return [solved for solved in (better, alone) if solved]

    def _with_other_facts(self, state: Prepared, floor: float) -> SolvedProgram | None:
        """The constant multipliers are found and made exact, and then what is left is solved."""
        if not (others := self._program.other_facts()):
            return None
        program = SignomialProgram(state.goal, state.origin, others)
        if len(program.centres) * len(program.owners) > _MOST_PAIRS_WITH_OTHER_FACTS:
            return None
        joint = self._solve(state, program)
        if joint is None or not floor < joint.found.value < math.inf:
            return None
        found = joint.found.multipliers.tolist()
        near = [m and simplest_near(m, 1e-11) for m in found]
        simple = [m and recognise(m, 1e-5) or own for m, own in zip(found, near)]
        for multipliers in (simple, near)[: 1 + (simple != near)]:
            terms = tuple(({state.origin: m}, (k,)) for m, k in zip(multipliers, others) if m)
            rest = self._solve(state.after(Constraints(terms)))
            if rest and rest.found.value >= joint.found.value - joint.allowance / 10:
                break
        return rest if rest and rest.found.value > floor else None

    def _solve(
        self, state: Prepared, program: SignomialProgram | None = None
    ) -> SolvedProgram | None:
        with DOUBLE.active(), stage("solve"):
            program = program or SignomialProgram(state.goal, state.origin)
            return solve(state, program, self._run, self._tolerance)
