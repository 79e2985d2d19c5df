"""Counterexamples, and points of least value. Floats propose; `exact_points.py` decides.

Candidates are tried from the simplest up: small numbers on a grid, then the places that the solver
or a sample pointed to, and then local minima. A float is rounded ever more finely until its exact
neighbour is a counterexample too, so the first one found is short.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import gmpy2
import numpy as np
import sympy as sp
from gmpy2 import mpfr, mpq

from ...base.budget import tick
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.orthants import reflect
from ...checker.polynomials.polynomial import Polynomial, Rational
from ...checker.terms import ZERO, negation
from ...checker.translation.coercion import to_sympy
from ...checker.translation.unknowns import assumptions_of
from ...numerics.arrays import DOUBLE, Arithmetic, Array
from ...numerics.short_numbers import simplest_near
from ..claim import Claim, Part
from ..exact_points import (
    Point,
    is_in_domain,
    point_of,
    points_with,
    unknowns_of,
    value_in_domain,
    violation,
)
from .descent import local_minimum, lowest_ratio, opposing_signs
from .equalities import onto_equalities
from .landscape import Landscape, signed_numerator
from .local_search import points_inside
from .polynomial_values import NOISE, Hint
from .program import Program, program_of
from .recognition import algebraic
from .sampling import Sample
from .witnesses import BITS, Witness, simple_witnesses

Values = tuple[Rational, ...]

_TOLERANCES = (1, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-5, 1e-7, 1e-10)
_MOST_SIMPLE_POINTS = 600
_MOST_POINTS_MADE_EXACT = 3
_MOST_EQUATIONS_WORKED_OUT = 3


class Found(NamedTuple):
    point: Point
    value: sp.Expr


class PointSearch:
    """For one part of a claim; by default, the last."""

    def __init__(self, claim: Claim, part: Part | None = None) -> None:
        self.claim, self.part = claim, part or claim.parts[-1]
        self.goal = self.part.goal
        self._tried: set[Values] = set()
        self._minima: list[Array] = []

    @cached_property
    def landscape(self) -> Landscape:
        return Landscape(self.claim, self.part)

    def simple_counterexample(self) -> Found | None:
        with DOUBLE.active():
            values, points = self.grid
            limit = NOISE if self.goal.strict else -NOISE
            failing = self.landscape.feasible(points) & (self.landscape.share(points) <= limit)
            return self.first_violation(values[i] for i in np.flatnonzero(failing)[:20])

    def counterexample(self, hint: Hint, starts: int) -> Found | None:
        """Try the hint, a sample of the domain, and then local minima from so many `starts`."""
        landscape = self.landscape
        is_polynomial = len(landscape.free) + len(self.goal.enclosures) == self.goal.size
        constrained = self.part.constraints.facts or self.part.constraints.choices

        def candidates() -> Iterator[Values]:
            if is_polynomial:
                yield from negative_points(signed_numerator(self.goal), self.goal, hint, starts)
            if constrained or not is_polynomial or self.goal.strict or self.goal.enclosures:
                shares = landscape.share(self.sample)
                for k in np.argsort(shares, kind="stable")[:3]:
                    if shares[k] < -1e-9 or not self.goal.polynomial:
                        yield from self._not_clearly_true(self.near(self.sample[k]))
                inside = (p for p in self.minima(starts) if landscape.feasible(p[None], 1e-8)[0])
                minima = [(landscape.share(point[None])[0], point) for point in inside]
                for share, point in sorted(minima, key=lambda item: item[0])[:3]:
                    if share < (-1e-6 if self.has_equalities else -NOISE):
                        yield from self._not_clearly_true(self.near(point))
                    elif share < 1e-8:  # most likely a point of equality, so not worth much
                        near = self._not_clearly_true(self.near(point))
                        yield from [*near[:1], *near[-1:]]
                        break

        with DOUBLE.active():
            found = self.first_violation(candidates())
        return found or (self._failure_in_a_thin_domain(starts) if constrained else None)

    def _failure_in_a_thin_domain(self, count: int) -> Found | None:
        """The opposite of the claim is one constraint more, and points are moved onto them all."""
        if self._failing is None or not count:
            return None
        for point in points_inside(self._failing, count, seed=count)[:_MOST_POINTS_MADE_EXACT]:
            for witness in itertools.islice(simple_witnesses(self._failing, point), 6):
                for exact in self.points_of(witness):
                    if (value := violation(self.claim, self.part, exact)) is not None:
                        return Found(exact, value)
        return None

    @cached_property
    def _failing(self) -> Program | None:
        sequent = self.part.sequent
        return program_of(ZERO, sequent.context, negation(sequent.conclusion))

    def points_of(self, witness: Witness) -> Iterator[Point]:
        """Where it solves equations, the solution is recognised, or else is worked out."""
        values = {x: to_sympy(value) for x, value in witness.point.items()}
        solved = witness.system.unknowns if witness.system else ()
        roots = (algebraic(witness.point[x], BITS) for x in solved)
        exact = dict(zip(solved, itertools.takewhile(lambda root: root is not None, roots)))
        if len(exact) == len(solved):
            yield from points_with(self.claim, values | exact)
        elif len(solved) <= _MOST_EQUATIONS_WORKED_OUT:
            values |= {x: to_sympy(simplest_near(witness.point[x], 1e-11)) for x in solved}
            yield from self.exact_points(self.landscape.coordinates(values))

    def _not_clearly_true(self, candidates: Iterable[Values]) -> list[Values]:
        """Off an equality, the value at a candidate says nothing yet."""
        distinct = list(dict.fromkeys(candidates))
        if self.has_equalities:
            return distinct
        points = self.landscape.complete(distinct)
        doubtful = self.landscape.feasible(points) & ~(self.landscape.share(points) > NOISE)
        return list(itertools.compress(distinct, doubtful))

    def first_violation(self, candidates: Iterable[Values]) -> Found | None:
        for candidate in candidates:
            if candidate not in self._tried:
                self._tried.add(candidate)
                if found := self.violation_at([*map(to_sympy, candidate)]):
                    return found
        return None

    def violation_at(self, values: Sequence[sp.Expr]) -> Found | None:
        for point in self.exact_points(values):
            if (value := violation(self.claim, self.part, point)) is not None:
                return Found(point, value)
        return None

    def lowest(
        self, guesses: Sequence[Array] = (), starts: int = 6, slack: float = 0
    ) -> Found | None:
        """The simplest point found whose value is as low as any found, to a relative `slack`."""
        landscape = self.landscape
        with DOUBLE.active():
            values, points = self.grid
            inside = np.flatnonzero(landscape.feasible(points))
            order = np.argsort(_blurred(landscape.value(points[inside])), kind="stable")
            candidates = [values[i] for i in inside[order[:3]]]
            for point in self.lowest_minima(starts, guesses)[:2]:
                candidates += self.near(point)
            found: list[Found] = []
            for candidate in self._promising(list(dict.fromkeys(candidates)), slack):
                found += itertools.islice(self.in_domain([*map(to_sympy, candidate)]), 1)
                if len(found) >= (12 if self.has_equalities else 1):
                    break
        return min(found, key=lambda item: item.value.evalf(30), default=None)

    def in_domain(self, values: Sequence[sp.Expr]) -> Iterator[Found]:
        for point in self.exact_points(values):
            if (value := value_in_domain(self.claim, point)) is not None:
                yield Found(point, value)

    def has_simple_point(self) -> bool:
        """Whether a point of the grid is in the domain."""
        with DOUBLE.active():
            values, points = self.grid
            inside = np.flatnonzero(self.landscape.feasible(points, 0))[:20]
        exact = (self._completed([*map(to_sympy, values[i])]) for i in inside)
        return any(is_in_domain(self.claim, point) for points in exact for point in points)

    @cached_property
    def grid(self) -> tuple[list[Values], Array]:
        count = min(_MOST_SIMPLE_POINTS, 10**6 // (len(self.goal.polynomial) + self.goal.size + 1))
        values = self.landscape.simple_points(count)
        with DOUBLE.active():
            return values, self.landscape.complete(values)

    @cached_property
    def sample(self) -> Array:
        """Random points of the domain, some of them drawn towards the least values."""
        sample = Sample(self.goal)
        with DOUBLE.active():
            points = np.vstack([sample.points, sample.pursued])
            whole = sorted(self.landscape.integers)
            points[:, whole] = np.round(points[:, whole])
            points = self.landscape.complete(points)
            return points[self.landscape.feasible(points, 1e-9)]

    @cached_property
    def has_equalities(self) -> bool:
        return any(relation == "==" for _, relation in self.part.constraints.facts)

    def minima(self, starts: int) -> Iterator[Array]:
        """Local minima from the first so many starts. Each is computed once."""
        for k, start in enumerate(self._starts[:starts]):
            if k == len(self._minima):
                self._minima.append(local_minimum(self.landscape, start))
            if np.isfinite(self._minima[k]).all():
                yield self._minima[k]

    def lowest_minima(self, starts: int, guesses: Sequence[Array] = ()) -> list[Array]:
        landscape = self.landscape
        with DOUBLE.active():
            found = [local_minimum(landscape, landscape.complete(g[None])[0]) for g in guesses]
            points = np.array([*found, *self.minima(starts)]).reshape(-1, max(self.goal.size, 1))
            if not self.goal.size or not len(points):
                return []
            values = landscape.value(points)
            usable = landscape.feasible(points, 1e-6) & np.isfinite(values)
            order = np.lexsort(((points[usable] < 0).sum(axis=1), _blurred(values[usable])))
            return list(points[usable][order])

    @cached_property
    def _starts(self) -> Array:
        """In turn: a low point of the grid, a low point of the sample, and any of the sample."""
        landscape, grid = self.landscape, self.grid[1]
        jitter = np.exp(np.random.default_rng(0).normal(size=grid.shape) / 10)
        with DOUBLE.active():
            off_axes = (grid[:, landscape.free] != 0).all(axis=1)
            grid = landscape.complete((grid * jitter)[off_axes] if off_axes.any() else grid)

            def lowest_first(points: Array) -> Array:
                values = np.nan_to_num(landscape.value(points), nan=np.inf)
                return points[np.lexsort((values, ~landscape.feasible(points)))]

            sources = [lowest_first(grid), lowest_first(self.sample)[::3], self.sample, grid]
        turns = itertools.chain.from_iterable(itertools.zip_longest(*(s[:100] for s in sources)))
        return np.array([start for start in turns if start is not None])

    def _promising(self, candidates: list[Values], slack: float) -> list[Values]:
        if not candidates or self.has_equalities:
            return candidates
        points = self.landscape.complete(candidates)
        values = np.where(self.landscape.feasible(points), self.landscape.value(points), np.inf)
        values = np.nan_to_num(values, nan=np.inf, posinf=np.inf)
        excess = np.maximum(values - values.min(), max(slack, 1e-13) * max(abs(values.min()), 1e-3))
        return [candidates[i] for i in np.argsort(excess, kind="stable")]

    def near(self, point: Array) -> Iterator[Values]:
        """Rational points near a float one, the simplest first."""
        integers, centres = self.landscape.integers, [point, *self._just_inside(point)]
        for tolerance, centre in itertools.product(_TOLERANCES, centres):
            for rounding in (np.floor, np.ceil) if integers else (np.floor,):
                values = []
                for i, (x, sign) in enumerate(zip(centre.tolist(), self.goal.signs)):
                    if i not in self.landscape.free:
                        values.append(mpq(1))
                    elif i in integers:
                        values.append(mpq(int(rounding(x))))
                    elif abs(x) < tolerance and sign != "positive":
                        values.append(mpq(0))
                    else:
                        values.append(simplest_near(x, tolerance))
                yield tuple(values)

    def _just_inside(self, point: Array) -> Array:
        """A minimum often lies on a boundary that the domain leaves out, or rounding crosses."""
        landscape, random = self.landscape, np.random.default_rng(0)
        if not landscape.facts:
            return np.zeros((0, len(point)))
        inner = self.sample[:3]
        spread = random.choice([1e-1, 1e-3, 1e-6, 1e-10], (300, 1))
        around = point + (abs(point) + 0.01) * random.normal(size=(300, len(point))) * spread
        towards = [point + k * (inner - point) for k in (0.1, 1e-3, 1e-6, 1e-9, 1e-12)]
        around = landscape.complete(np.vstack([around, *towards]))
        unsigned = [i for i in landscape.free if self.goal.signs[i] != "real"]
        usable = (landscape.share(around) < 0) & (around[:, unsigned] > 0).all(axis=1)
        for terms, relation in landscape.facts:
            usable &= (terms.share(around) > 0) | (relation == "==")
        around = around[usable]
        return around[np.argsort(-abs(around - point).sum(axis=1))[:1]]

    def exact_points(self, values: Sequence[sp.Expr]) -> Iterator[Point]:
        """The point itself, and then the same with some coordinates solved from the equalities."""
        tick()
        yield from self._completed(values)
        if self.has_equalities:
            for moved in onto_equalities(self.landscape, values):
                yield from self._completed(moved)

    def _completed(self, values: Sequence[sp.Expr]) -> Iterator[Point]:
        """What occurs only in subscripts and arguments gets values that keep the entries apart."""
        point = point_of(self.claim, values)
        others = [unknown for unknown in self._unknowns if unknown not in point]
        if not others:
            yield point
            return
        for start, step in ((0, 1), (1, 1), (1, 10), (2, -1), (-1, -1), (2, 2)):
            spare = (sp.Integer(k) for k in itertools.count(start, step))
            more = {
                unknown: next(
                    (k for k in itertools.islice(spare, 5) if _suits(unknown, k)), sp.S.One
                )
                for unknown in others
            }
            yield point | more

    @cached_property
    def _unknowns(self) -> list[sp.Expr]:
        return unknowns_of(self.claim)


def _blurred(values: Array) -> Array:
    """Rounded to twelve digits, so that noise does not decide between equal values."""
    mantissas, exponents = np.frexp(values)
    return np.ldexp(np.round(mantissas * 2**40), exponents - 40)


def _suits(unknown: sp.Expr, value: sp.Expr) -> bool:
    return bool(sp.check_assumptions(value, **assumptions_of(unknown)))


def negative_points(f: Polynomial, goal: Goal, hint: Hint, starts: int) -> Iterator[Values]:
    """Rational points where f is negative, each orthant searched at the precision it needs."""
    if not f or not goal.signs:
        return
    random, size = np.random.default_rng(0), goal.size
    heavy = sorted(f, key=lambda e: -hint.get(e, -np.inf))
    fine = Arithmetic(20 + max(map(poly.bits, f.values())) // 3)
    guesses = [(opposing_signs(goal, [(e, f[e]) for e in heavy]), _fitted(f, hint))]
    for k in range(starts):
        shuffled = [heavy[i] for i in random.permutation(len(heavy))]
        guesses.append(
            (
                opposing_signs(goal, [(e, f[e]) for e in shuffled]),
                _fitted(f, {}) + random.normal(size=size) * k / 3,
            )
        )
    for k, (signs, start) in enumerate(guesses):
        g = reflect(f, tuple(i for i in range(size) if signs[i] < 0))
        with DOUBLE.active():
            logs, ratio = lowest_ratio(g, start, DOUBLE)
        with fine.active():
            if abs(ratio) < 1e-8 and k < 3:
                logs, ratio = lowest_ratio(g, fine.array(start if k == 0 else logs), fine)
            found = _simplest_negative(g, logs, goal) if ratio < 0 else None
        if found:
            yield tuple(sign * x for sign, x in zip(signs, found))


def _fitted(f: Polynomial, hint: Hint) -> Array:
    """log x at which the terms have the hinted sizes, or else are as equal as possible."""
    hint = {e: float(size) for e, size in hint.items() if e in f}
    sizes = hint if len(set(hint.values())) > 1 else dict.fromkeys(f, 0.0)
    targets = np.array(list(sizes.values()))
    weights = np.exp((targets - targets.max()) / 2) + 1e-4
    design = np.array([(1, *e) for e in sizes], dtype=float) * weights[:, None]
    targets = (targets - DOUBLE.logs(abs(f[e]) for e in sizes)) * weights
    return np.linalg.lstsq(design, targets, rcond=None)[0][1:]


def _simplest_negative(f: Polynomial, logs: Array, goal: Goal) -> Values | None:
    def is_negative(point: Sequence[Rational]) -> bool:
        tick()
        values = [mpfr(x) for x in point]
        terms = [c * np.prod([x**a for x, a in zip(values, e) if a]) for e, c in f.items()]
        return bool(
            sum(terms) < -sum(map(abs, terms)) * gmpy2.exp2(16 - gmpy2.get_context().precision)
        )

    point = [gmpy2.exp(mpfr(x)) for x in logs]
    if max(abs(gmpy2.get_exp(x)) for x in point) > 10_000:
        return None
    finer = (mpq(1, 10**k) for k in range(12, gmpy2.get_context().precision // 3, 4))
    for tolerance in itertools.chain(_TOLERANCES, finer):
        rounded = [simplest_near(x, tolerance) for x in point]
        if is_negative(rounded):
            for i, sign in enumerate(goal.signs):
                for simpler in [mpq(1)] if sign == "positive" else [mpq(0), mpq(1)]:
                    if is_negative(trial := [*rounded[:i], simpler, *rounded[i + 1 :]]):
                        rounded = trial
                        break
            return tuple(rounded)
    return None
