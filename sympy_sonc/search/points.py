"""Counterexamples, and points of least value. Floats propose; `reading.witness` decides."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import gmpy2
import numpy as np
import sympy as sp
from gmpy2 import mpfr, mpq

from ..budget import tick
from ..checker import polynomial as poly
from ..checker.goal import Goal
from ..checker.polynomial import Polynomial, Rational
from ..checker.steps import reflect
from ..exact.numbers import simplest_near
from ..reading.claim import Claim
from ..reading.coercion import to_sympy
from ..reading.witness import Point, point_of, value_in_domain, violation
from ..solvers.arithmetic import DOUBLE, Arithmetic, Array
from .descent import local_minimum, lowest_ratio, opposing_signs
from .ladder import Hint
from .landscape import NOISE, Landscape, signed_numerator

Values = tuple[Rational, ...]

_TOLERANCES = (1, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-5, 1e-7, 1e-10)


class PointSearch:
    def __init__(self, claim: Claim) -> None:
        self.claim, self.goal = claim, claim.goal()
        self._tried: set[Values] = set()

    @cached_property
    def landscape(self) -> Landscape:
        return Landscape(self.claim)

    def counterexample(self, hint: Hint, starts: int) -> tuple[Point, sp.Expr] | None:
        """Try simple points, then the hint, and then local minima from some other `starts`."""
        landscape = self.landscape
        with DOUBLE.active():
            values, points = self._sample
            failing = landscape.feasible(points) & (
                landscape.share(points) <= NOISE * (1 if self.goal.strict else -1)
            )
            simple = [values[i] for i in np.flatnonzero(failing)[:20]]
            beyond = negative_points(signed_numerator(self.claim), self.goal, hint, starts)
            constrained = (
                self.goal.facts or len(landscape.free) < len(self.goal.signs) or self.goal.strict
            )
            minima = (
                candidate
                for point in self._minima(starts if constrained else 0, [])
                if landscape.share(point[None])[0] < 1e-8
                for candidate in self._near(point)
            )
            return self.first_violation(itertools.chain(simple, beyond, minima))

    def first_violation(self, candidates: Iterable[Values]) -> tuple[Point, sp.Expr] | None:
        for candidate in candidates:
            if candidate not in self._tried:
                self._tried.add(candidate)
                for point in self._in_symbols(candidate):
                    if (value := violation(self.claim, point)) is not None:
                        return point, value
        return None

    def lowest(self, guesses: list[Array], starts: int = 6) -> tuple[Point, sp.Expr] | None:
        """The simplest point found whose value is as low as any found, to about nine digits."""
        landscape = self.landscape
        with DOUBLE.active():
            values, points = self._sample
            inside = np.flatnonzero(landscape.feasible(points))
            candidates = [
                values[i]
                for i in inside[np.argsort(landscape.value(points[inside]), kind="stable")[:3]]
            ]
            minima = [
                p for p in self._minima(starts, guesses) if landscape.feasible(p[None], 1e-6)[0]
            ]
            for point in sorted(minima, key=lambda p: landscape.value(p[None])[0])[:2]:
                candidates += self._near(point)
            found: list[tuple[Any, Point, sp.Expr]] = []
            for candidate in self._promising(list(dict.fromkeys(candidates))):
                for exact in self._in_symbols(candidate):
                    if (value := value_in_domain(self.claim, exact)) is not None:
                        found.append((value.evalf(30), exact, value))
                if len(found) >= (12 if self._equalities else 1):
                    break
        return min(found, key=lambda item: item[0])[1:] if found else None

    def has_feasible_sample(self) -> bool:
        with DOUBLE.active():
            values, points = self._sample
            inside = np.flatnonzero(self.landscape.feasible(points))[:200]
        exact = (point_of(self.claim, [*map(to_sympy, values[i])]) for i in inside)
        return any(value_in_domain(self.claim, point) is not None for point in exact)

    @cached_property
    def _sample(self) -> tuple[list[Values], Array]:
        values = self.landscape.simple_points(min(600, 10**6 // (len(self.goal.polynomial) + 1)))
        return values, self.landscape.complete(values)

    @cached_property
    def _equalities(self) -> list[sp.Expr]:
        return [c.left - c.right for c in self.claim.given if c.relation == "=="]

    def _promising(self, candidates: list[Values]) -> list[Values]:
        if not candidates or self._equalities:
            return candidates
        points = self.landscape.complete(candidates)
        values = np.where(self.landscape.feasible(points), self.landscape.value(points), np.inf)
        excess = np.maximum(values - values.min(), 1e-13 * max(abs(values.min()), 1e-3))
        return [candidates[i] for i in np.argsort(excess, kind="stable")]

    def _minima(self, starts: int, guesses: list[Array]) -> Iterator[Array]:
        landscape, points = self.landscape, self._sample[1]
        points = points[(points != 0).all(axis=1)] if (points != 0).all(axis=1).any() else points
        # Start from the lowest feasible points, and from some of the simplest.
        order = np.lexsort(
            (np.nan_to_num(landscape.value(points), nan=np.inf), ~landscape.feasible(points))
        )
        chosen = dict.fromkeys([*order[: (starts + 1) // 2], *range(len(points))])
        jitter = np.exp(np.random.default_rng(0).normal(size=(starts, points.shape[1])) / 10)
        for start in [*guesses, *(points[i] * factor for i, factor in zip(chosen, jitter))]:
            point = local_minimum(landscape, landscape.complete([start])[0])
            if np.isfinite(point).all():
                yield point

    def _near(self, point: Array) -> Iterator[Values]:
        """Rational points near a float one, the simplest first."""
        landscape = self.landscape
        centres = [point]
        if landscape.facts:
            # A minimum often lies on a boundary that the domain leaves out.
            samples = self._sample[1][landscape.feasible(self._sample[1], -NOISE)]
            random = np.random.default_rng(0)
            around = point + (abs(point) + 0.01) * random.normal(
                size=(300, len(point))
            ) * random.choice([1e-1, 1e-3, 1e-6], (300, 1))
            around = landscape.complete(
                np.vstack([around, *(point + k * (samples[:3] - point) for k in (0.1, 1e-3))])
            )
            signs = np.array([sign != "real" for sign in self.goal.signs])
            around = around[
                landscape.feasible(around, 0)
                & (landscape.share(around) < 0)
                & (around[:, signs] > 0).all(axis=1)
            ]
            centres += list(around[np.argsort(-abs(around - point).sum(axis=1))[:1]])
        for tolerance, centre in itertools.product(_TOLERANCES, centres):
            for rounding in (np.floor, np.ceil)[: 1 + bool(landscape.integers)]:
                yield tuple(
                    mpq(int(rounding(x)))
                    if i in landscape.integers
                    else mpq(0)
                    if abs(x) < tolerance and sign != "positive"
                    else simplest_near(x, tolerance)
                    for i, (x, sign) in enumerate(zip(centre.tolist(), self.goal.signs))
                )

    def _in_symbols(self, values: Values) -> Iterator[Point]:
        """The point, and then the same with some coordinates solved from the equalities."""
        tick()
        point = point_of(self.claim, [*map(to_sympy, values)])
        yield point
        facts = [g for g, relation in self.claim.constraints if relation == "=="][
            : len(self._equalities)
        ]
        plain = self.claim.reader.plain_symbols
        used = [i for i in range(len(plain)) if any(e[i] for g in facts for e in g)]
        choices = itertools.combinations(reversed(used), min(len(facts), len(used)))
        for unknowns in itertools.islice(choices, 3 if facts and used else 0):
            powers = [{e[i] for e in g for i in unknowns} for g in facts]
            if not _is_quick_to_solve(powers):
                continue
            symbols = [plain[i] for i in unknowns]
            fixed = {s: value for s, value in point.items() if s not in symbols}
            try:
                solutions = sp.solve(
                    [self.claim.substitute(e, fixed) for e in self._equalities], symbols, dict=True
                )
            except (NotImplementedError, TypeError, ValueError):
                continue
            for solution in solutions:
                yield point | {s: value.xreplace(point) for s, value in solution.items()}


def negative_points(f: Polynomial, goal: Goal, hint: Hint, starts: int) -> Iterator[Values]:
    """Rational points where f is negative, each orthant searched at the precision it needs."""
    if not f or not goal.signs:
        return
    random, size = np.random.default_rng(0), len(goal.signs)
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


def _is_quick_to_solve(powers: list[set[Rational]]) -> bool:
    """Linear equations, with at most one quadratic or one binomial of low degree."""
    harder = [p for p in powers if not p <= {0, 1}]
    if len(harder) != 1:
        return not harder
    low = all(abs(k.numerator) <= 8 and k.denominator <= 3 for k in harder[0])
    return harder[0] <= {0, 1, 2} or (len(harder[0]) == 2 and low)


def _fitted(f: Polynomial, hint: Hint) -> Array:
    """log x at which the terms have the hinted sizes, or else are as equal as possible."""
    hint = {e: float(size) for e, size in hint.items() if e in f}
    sizes = hint if len(set(hint.values())) > 1 else dict.fromkeys(f, 0.0)
    targets = np.array(list(sizes.values()))
    weights = np.exp((targets - targets.max()) / 2) + 1e-4
    design = np.array([(1, *e) for e in sizes], dtype=float) * weights[:, None]
    targets = (targets - DOUBLE.logs(abs(f[e]) for e in sizes)) * weights
    return np.linalg.lstsq(design, targets, rcond=None)[0][1:]


def _simplest_negative(f: Polynomial, logs: Sequence[Any], goal: Goal) -> Values | None:
    def is_negative(point: Sequence[Rational]) -> bool:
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
                for simpler in (mpq(0), mpq(1))[sign == "positive" :]:
                    if is_negative(trial := [*rounded[:i], simpler, *rounded[i + 1 :]]):
                        rounded = trial
                        break
            return tuple(rounded)
    return None
