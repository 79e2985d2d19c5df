"""A local minimum to many digits, and then as an exact point.

The constraints that are active at the minimum are taken as equalities, and Newton's method solves
for a stationary point of the Lagrangian in mpmath. Its coordinates are then recognised as algebraic
numbers. Where the minimisers form a curve, a coordinate is first fixed at a simple value.
"""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy as sp

from ..base.budget import tick
from ..checker.terms import ONE, ZERO, Term, subterms
from ..numerics.arrays import Array
from ..numerics.short_numbers import simplest_near
from ..symbolic.recognition import closed_form
from ..symbolic.structure import is_computed, summands, variables_of
from .program import Program
from .term_values import FloatValues, PreciseValues

DIGITS = 45
_MOST_WORK = 30_000  # nodes, times the cube of the number of variables
_ACTIVE = 1e-6


class Polished(NamedTuple):
    """A local minimum, in mpmath numbers."""

    coordinates: dict[Term, Any]
    value: Any


@np.errstate(all="ignore")
def polished(
    program: Program, start: Array, digits: int = DIGITS, fixed: Mapping[Term, Any] | None = None
) -> Polished | None:
    context, near = mpmath.mp.clone(), dict(zip(program.variables, start))
    context.dps = 3 * digits
    if len(subterms([program.objective, *program.hypotheses])) * len(near) ** 3 > _MOST_WORK:
        return None
    held = {x: round(near[x]) for x in itertools.compress(near, program.is_whole)} | {
        **(fixed or {})
    }
    floats, active = FloatValues(near), []
    for h in program.hypotheses:
        gap = h.args[0] - h.args[1] if h.head in (">=", ">", "==") else ONE
        size = sum(abs(floats.of(part)) for part in summands(gap))
        if abs(floats.of(gap)) < _ACTIVE * max(size, 0.1) and variables_of(gap) - held.keys():
            if ZERO in h.args and len(own := {*h.args} & near.keys()) == 1:
                held[own.pop()] = 0  # differences could step out of the range of a root
            else:
                active.append(gap)
    moving = [x for x in near if x not in held]

    def coordinates(point: Sequence[Any]) -> dict[Term, Any]:
        known = {x: context.mpf(int(v.numerator)) / int(v.denominator) for x, v in held.items()}
        return known | dict(zip(moving, point))

    def measure(point: Sequence[Any]) -> list[Any]:
        """Return the objective, and then the active constraints."""
        tick()
        return [*map(PreciseValues(coordinates(point), context).of, (program.objective, *active))]

    try:
        point = _stationary(context, measure, [context.mpf(near[x]) for x in moving], digits)
        value = None if point is None else measure(point)[0]
    except ArithmeticError, ValueError, TypeError:
        return None
    if point is None or not all(isinstance(v, context.mpf) for v in (value, *point)):
        return None
    return Polished(coordinates(point), value)


def exact_minimisers(program: Program, start: Array) -> Iterator[dict[Term, sp.Expr]]:
    """Yield values for the unknowns, at or along the minimum near `start`."""
    if abs(start).max(initial=0) > 1e100 or any(map(is_computed, variables_of(program.objective))):
        return
    fixed: dict[Term, Any] = {}
    first = found = polished(program, start)
    while first is not None and found is not None and abs(found.value - first.value) < 1e-30:
        near = found.coordinates
        exact = {x: closed_form(v, DIGITS - 5) for x, v in near.items()}
        if not (loose := [x for x, value in exact.items() if value is None]):
            yield exact
            return
        x = max(loose, key=lambda x: abs(near[x]))
        fixed[x] = simplest_near(float(near[x]), 0.2)
        start = np.array([float(near[y]) for y in program.variables])
        # For a form the minimisers are a ray, so try moving all the coordinates along it.
        again = polished(program, start * float(fixed[x]) / float(near[x]), fixed=fixed)
        is_same = again is not None and abs(again.value - first.value) < 1e-30
        found = again if is_same else polished(program, start, fixed=fixed)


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
