"""A local minimum to many digits, and then as an exact point.

The constraints that are active at the minimum are taken as equalities, and Newton's method solves
for a stationary point of the Lagrangian in mpmath. Its coordinates are then recognised as algebraic
numbers. Where the minimisers form a curve, a coordinate is first fixed at a simple value.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import mpmath
import sympy as sp

from ...base.budget import tick
from ...checker.polynomials.polynomial import Polynomial
from ...checker.translation.coercion import to_sympy
from ...numerics.arrays import DOUBLE, Array
from ...numerics.short_numbers import simplest_near
from .landscape import Landscape
from .recognition import closed_form
from .term_values import PreciseValues

DIGITS = 45
_MOST_WORK = 15_000  # terms, times the cube of the number of variables
_ACTIVE = 1e-6


class Polished(NamedTuple):
    coordinates: dict[int, Any]  # of the free variables, as mpmath numbers
    value: Any


def polished(
    landscape: Landscape, start: Array, digits: int = DIGITS, fixed: dict[int, Any] | None = None
) -> Polished | None:
    goal, context = landscape.goal, mpmath.mp.clone()
    context.dps = 3 * digits
    terms = len(goal.polynomial) + sum(len(f) for f, relation in goal.facts if relation == "==")
    if terms * len(landscape.free) ** 3 > _MOST_WORK:
        return None
    fixed = {i: round(start[i]) for i in landscape.integers} | (fixed or {})
    fixed |= {i: 0 for i in landscape.free if goal.signs[i] != "real" and abs(start[i]) < 1e-7}
    moving = [i for i in landscape.free if i not in fixed]
    with DOUBLE.active():
        active = [
            fact.polynomial
            for fact, (values, relation) in zip(landscape.part.constraints.facts, landscape.facts)
            if relation == "==" or abs(values.share(start[None])[0]) < _ACTIVE
        ]

    def coordinates(x: Sequence[Any]) -> dict[int, Any]:
        known = {i: context.mpf(v.numerator) / v.denominator for i, v in fixed.items()}
        return known | dict(zip(moving, x))

    def measure(x: Sequence[Any]) -> list[Any]:
        """The objective, and then the active constraints."""
        tick()
        point = _completed(landscape, context, coordinates(x))
        below = math.prod(_at(context, f, point) ** k for f, k in goal.denominators)
        return [
            _at(context, goal.polynomial, point) / below,
            *(_at(context, g, point) for g in active),
        ]

    try:
        x = _stationary(context, measure, [context.mpf(start[i]) for i in moving], digits)
        value = None if x is None else measure(x)[0]
    except (ArithmeticError, ValueError, TypeError):
        return None
    if x is None or not isinstance(value, context.mpf):
        return None
    return Polished(coordinates(x), value)


def exact_minimisers(landscape: Landscape, start: Array) -> Iterator[list[sp.Expr]]:
    """Values for the variables, at or along the minimum near `start`."""
    if abs(start).max(initial=0) > 1e100:  # the search ran off to infinity
        return
    fixed: dict[int, Any] = {}
    first = found = polished(landscape, start)
    while first is not None and found is not None and abs(found.value - first.value) < 1e-30:
        exact = {i: closed_form(x, DIGITS - 5) for i, x in found.coordinates.items()}
        unknown = [i for i, value in exact.items() if value is None]
        if not unknown:
            yield [exact.get(i, sp.S.One) for i in range(landscape.goal.size)]
            return
        i = max(unknown, key=lambda i: abs(start[i]))
        fixed[i] = simplest_near(float(found.coordinates[i]), 0.2)
        start = start.copy()
        for j, x in found.coordinates.items():
            start[j] = float(x)
        # For a form the minimisers are a ray, so try moving all the coordinates along it.
        scaled = start * float(to_sympy(fixed[i])) / start[i]
        again = polished(landscape, scaled, fixed=fixed)
        is_same = again is not None and abs(again.value - first.value) < 1e-30
        found = again if is_same else polished(landscape, start, fixed=fixed)


def _stationary(
    context: Any, measure: Callable[[Sequence[Any]], list[Any]], x: list[Any], digits: int
) -> list[Any] | None:
    """Newton's method on the Lagrange conditions, with differences for derivatives.

    The working precision is three times that wanted, so the differences lose nothing that matters.
    Least squares with a tiny damping take care of constraints that repeat, and of flat directions.
    """
    size, step = len(x), context.mpf(10) ** -digits
    if not size:
        return x

    def moved(point: list[Any], i: int, distance: Any) -> list[Any]:
        return [*point[:i], point[i] + distance, *point[i + 1 :]]

    def slopes(point: list[Any]) -> Any:
        """A row for each variable, and a column for each function."""
        here = measure(point)
        rows = [measure(moved(point, i, step**1.5)) for i in range(size)]
        return context.matrix([[(b - a) / step**1.5 for a, b in zip(here, row)] for row in rows])

    def least_squares(matrix: Any, target: Any) -> Any:
        normal = matrix.T * matrix
        damping = (context.mnorm(normal, 1) + 1) * step**0.9 * context.eye(normal.rows)
        return context.lu_solve(normal + damping, matrix.T * target)

    for _ in range(10 + digits // 10):
        values, jacobian = measure(x), slopes(x)
        count = len(values) - 1
        weights = [1]
        if count:
            weights += list(least_squares(jacobian[:, 1:], -jacobian[:, 0]))
        gradient = jacobian * context.matrix(weights)
        system = context.zeros(size + count)
        for i in range(size):
            change = slopes(moved(x, i, step**0.7)) * context.matrix(weights) - gradient
            for j in range(size):
                system[j, i] = change[j] / step**0.7
            for k in range(count):
                system[i, size + k] = system[size + k, i] = jacobian[i, k + 1]
        change = least_squares(system, -context.matrix([*gradient, *values[1:]]))
        x = [a + change[i] for i, a in enumerate(x)]
        distance = max(abs(change[i]) / (1 + abs(x[i])) for i in range(size))
        if distance < step**0.6:
            return x if all(abs(value) < step**0.8 for value in measure(x)[1:]) else None
        if distance > 1:
            break
    return None


def _completed(landscape: Landscape, context: Any, free: dict[int, Any]) -> list[Any]:
    names, term = landscape.claim.names, landscape.claim.spelling.term
    known = {names.terms[i]: free[i] * names.directions[i] for i in range(len(names.plain_symbols))}
    for symbol, (i, base) in names.stand_ins.items():
        known[term(symbol)] = context.log(free[i], context.mpf(base.evalf(context.dps)))
    values = PreciseValues(known, context)
    return [
        free[i] if i in free else values.of(t) * names.directions[i]
        for i, t in enumerate(names.terms)
    ]


def _at(context: Any, f: Polynomial, point: list[Any]) -> Any:
    def number(c: Any) -> Any:
        return int(c) if c.denominator == 1 else context.mpf(int(c.numerator)) / int(c.denominator)

    powers: dict[tuple[int, Any], Any] = {}
    total = context.zero
    for e, c in f.items():
        term = number(c)
        for key in enumerate(e):
            if key[1]:
                if key not in powers:
                    powers[key] = point[key[0]] ** number(key[1])
                term *= powers[key]
        total += term
    return total
