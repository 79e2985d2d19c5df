"""Random points of a domain, in floats. They show the signs of terms, and likely failures."""

from __future__ import annotations

from collections.abc import Container, Sequence

import numpy as np

from ..base.budget import tick
from ..checker.analysis.narrowing import Box
from ..checker.intervals import Interval
from ..checker.terms import Term, all_of, unknowns
from ..claims.points.term_values import FloatValues, as_float
from ..numerics.arrays import Array

Points = dict[Term, Array]

_POINTS_FOR_A_VARIABLE = 300
_NEWTON_STEPS = 14
_NUDGE = 1e-7  # for a slope by differences


def sample_of(box: Box, hypotheses: Sequence[Term], whole: Container[Term]) -> Points:
    """They are the same on every run, and meet the equations only to within rounding."""
    random, count = np.random.default_rng(0), _POINTS_FOR_A_VARIABLE * min(len(box), 4)
    points = {x: _spread(ends, count, random) for x, ends in box.items()}
    points |= {x: np.round(values) for x, values in points.items() if x in whole}
    gaps = [h.args[0] - h.args[1] for h in hypotheses if is_an_equation(h)]
    others = all_of(*(h for h in hypotheses if not is_an_equation(h)))
    with np.errstate(all="ignore"):
        points, is_on = _onto_zeros(gaps, points) if gaps else (points, True)
        inside = np.broadcast_to(FloatValues(points).of(others) & is_on, count)
    return {x: values[inside] for x, values in points.items()}


def is_an_equation(formula: Term) -> bool:
    """Other than the one that says that a term is a whole number."""
    return formula.head == "==" and formula.args[1].head != "floor"


def _spread(ends: Interval, count: int, random: np.random.Generator) -> Array:
    """Evenly, and at all scales from each end."""
    low, high = map(as_float, ends)
    scales = np.exp(random.normal(size=count) * random.choice([1, 1, 2, 6], count))
    if np.isfinite(low) and np.isfinite(high):
        shares = np.where(random.random(count) < 0.6, random.random(count), scales / (1 + scales))
        return low + (high - low) * shares
    if np.isfinite(low) or np.isfinite(high):
        end, side = (low, 1) if np.isfinite(low) else (high, -1)
        return end + side * scales * np.where(random.random(count) < 0.5, 1, max(1, abs(end)))
    return scales * random.choice([-1, 1], count)


def _onto_zeros(gaps: Sequence[Term], points: Points) -> tuple[Points, Array]:
    """The points after Newton's method, and which of them arrived.

    A step changes each coordinate by less than its size, so that it keeps its sign.
    """
    own = set(unknowns(*gaps))
    names = [x for x in points if x in own]
    moved = np.column_stack([points[x] for x in names])

    def at(where: Array) -> Array:
        values = FloatValues(dict(zip(names, where.T)))
        return np.column_stack([np.broadcast_to(values.of(gap), len(where)) for gap in gaps])

    for _ in range(_NEWTON_STEPS):
        tick()
        errors = at(moved)
        nudged = (at(moved * (1 + _NUDGE * unit)) for unit in np.eye(len(names)))
        slopes = _finite(np.stack([(there - errors) / _NUDGE for there in nudged], axis=2))
        change = _shortest_solutions(slopes, _finite(errors))
        moved = moved * (1 - change / np.maximum(1, 1.5 * abs(change).max(axis=1, keepdims=True)))
    is_on = (abs(at(moved)) <= 1e-11 * abs(slopes).sum(axis=2)).all(axis=1)
    return points | dict(zip(names, moved.T)), is_on


def _shortest_solutions(matrices: Array, sides: Array) -> Array:
    """Of one linear system for each point. A little is added so that none is singular."""
    transposed = matrices.transpose(0, 2, 1)
    gram = matrices @ transposed
    gram += np.eye(gram.shape[1]) * (1e-13 * gram.max(axis=(1, 2), keepdims=True) + 1e-200)
    return (transposed @ np.linalg.solve(gram, sides[..., None]))[..., 0]


def _finite(values: Array) -> Array:
    return np.nan_to_num(values, posinf=0, neginf=0).clip(-1e100, 1e100)
