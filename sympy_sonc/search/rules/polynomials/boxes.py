"""On a box, halve it until no Bernstein coefficient is negative.

For a claim with room this is often much cheaper than any cone, and the more so in many variables.
The pieces are found in floats, and the checker then computes the coefficients exactly.
"""

import math

import numpy as np
from gmpy2 import mpq

from ....base.budget import tick
from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.bernstein import MOST_COEFFICIENTS, Box, bernstein_coefficients
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Rational
from ....numerics.arrays import Array
from ....numerics.short_numbers import simplest_between
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation

Sides = tuple[tuple[int, Rational, Rational], ...]

_COEFFICIENTS_IN_A_MILLISECOND = 1_500  # in the exact check
_MOST_CUTS_IN_A_ROW = 150
_LEAST_COST = 40  # a proof by squares reads better, so let that go first


def subdivide(situation: PolynomialSituation) -> Proposals:
    goal, f = situation.goal, situation.goal.polynomial
    if not goal.facts or not any(map(any, f)) or situation.run.cone == "sonc":
        return
    size = math.prod(max(column) + 1 for column in zip(*f))
    if size > MOST_COEFFICIENTS or any(a < 0 or a % 1 for e in f for a in e):
        return
    step_cost = 0.1 + float(size) / _COEFFICIENTS_IN_A_MILLISECOND
    yield Cost(_LEAST_COST + 20 * step_cost)
    sides = _enclosing_box(goal)
    if sides is None:
        return
    degrees, exact = bernstein_coefficients(goal, sides)
    largest = max(map(abs, exact)) or 1
    pending = [(np.array([c / largest for c in exact]).reshape([d + 1 for d in degrees]), 0)]
    cuts: list[int] = []
    while pending:
        tick()
        piece, depth = pending.pop()
        if piece.min() > (1e-15 if goal.strict else -1e-17):
            cuts.append(-1)
            continue
        corners = piece[tuple(slice(None, None, d) for d in degrees)]
        if corners.min() < -1e-15 or depth > _MOST_CUTS_IN_A_ROW:
            return
        cuts.append(_most_curved(piece))
        pending += [(half, depth + 1) for half in reversed(_halves(piece, cuts[-1]))]
        yield Cost(_LEAST_COST + len(cuts) * step_cost)
    yield Reduction((Box(sides, tuple(cuts)),))


def _most_curved(piece: Array) -> int:
    """The side along which the coefficients bend most, through the least of them."""
    lowest = [*map(int, np.unravel_index(piece.argmin(), piece.shape))]
    bends = []
    for side, position in enumerate(lowest):
        line = np.moveaxis(piece, side, -1)[(*lowest[:side], *lowest[side + 1 :])]
        is_inside = 0 < position < len(line) - 1
        bends.append((is_inside, np.diff(line, 2).max(initial=0)))
    return max(range(piece.ndim), key=bends.__getitem__)


def _halves(piece: Array, side: int) -> tuple[Array, Array]:
    rows, lower, upper = np.moveaxis(piece, side, 0), [], []
    while len(rows):
        lower.append(rows[0])
        upper.append(rows[-1])
        rows = (rows[:-1] + rows[1:]) / 2
    return np.stack(lower, axis=side), np.stack(upper[::-1], axis=side)


def _enclosing_box(goal: Goal) -> Sides | None:
    """From the signs, the quadratic facts in one variable, and the linear facts in any number."""
    low = {i: mpq(0) for i, sign in enumerate(goal.signs) if sign != "real"}
    high: dict[int, Rational] = {}

    def narrow(i: int, side: int, end: Rational) -> None:
        ends, better = (low, max) if side > 0 else (high, min)
        ends[i] = better(end, ends.get(i, end))

    facts = [g for g, _ in goal.facts]
    facts += [poly.scale(g, -1) for g, relation in goal.facts if relation == "=="]
    for g in facts * 2:
        used, constant = poly.variables_of(g), g.get((0,) * goal.size, mpq(0))
        slopes = {i: g.get(next(iter(poly.variable(i, goal.size))), mpq(0)) for i in used}
        if all(min(e) >= 0 and sum(e) in (0, 1) and max(e) in (0, 1) for e in g):
            for i in used:
                others = [(high if a > 0 else low).get(j) for j, a in slopes.items() if j != i]
                if None not in others:
                    rest = sum(a * x for a, x in zip((slopes[j] for j in used if j != i), others))
                    narrow(i, 1 if slopes[i] > 0 else -1, -(constant + rest) / slopes[i])
        elif len(used) == 1 and {e[used[0]] for e in g} <= {0, 1, 2} and (a := g[max(g)]) < 0:
            middle = -slopes[used[0]] / (2 * a)
            if (square := middle**2 - constant / a) > 0:
                rough = mpq(math.sqrt(square))
                radius = poly.rational_power(square, mpq(1, 2))
                radius = radius or simplest_between(rough * mpq(1001, 1000), rough * mpq(101, 100))
                narrow(used[0], 1, middle - radius)
                narrow(used[0], -1, middle + radius)
    used = poly.variables_of(goal.polynomial)
    if not all(i in low and i in high and low[i] < high[i] for i in used):
        return None
    return tuple((i, low[i], high[i]) for i in used)
