"""Linear inequalities between the nodes that hold on a box, and what a sum of them shows.

A linear program in floats chooses the lines and their weights. Any choice is safe: each line is
worked out here, and whatever fails to cancel is left to the intervals (Neumaier and Shcherbina).
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import flint
from gmpy2 import mpq

from ...base.budget import spend
from .. import intervals as iv
from ..evaluation import YES, enclosure_with, interval_of
from ..intervals import Interval
from ..meaning import needs
from ..polynomials.polynomial import Rational
from ..proof import require
from ..terms import ONE, Term, all_of, is_formula
from .convexity import is_convex, second_derivatives
from .narrowing import Box, Linear, Narrowing, Ranges
from .regrouping import summands
from .slopes import function_of, slopes_of, slopes_within, values_at

Kind = Literal["sum", "corner", "chord", "tangent", "plane"]


class Line(NamedTuple):
    """A linear function that is below the node if the weight is positive, and otherwise above it.

    sum      a sum is its summands
    corner   by the slopes from a corner of its arguments, where `at` has 1 for each upper end;
             for a product, these are McCormick's inequalities
    chord    a concave function of one argument is above its chord
    tangent  a convex one is above its tangent at a point; a maximum, above argument number `at`
    plane    a term that is convex in its unknowns is above its tangent plane at a point
    """

    kind: Kind
    term: Term
    at: tuple[Rational, ...]
    weight: Rational


def by_lines(narrowing: Narrowing, ranges: Ranges, lines: Sequence[Line]) -> None:
    """Each node less its line, times the weight, is at least 0. So their sum is too."""
    total: dict[Term, Rational] = {}
    for line in lines:
        is_node = narrowing.inputs.get(line.term) and not is_formula(line.term)
        require(is_node, "a line is of no node that varies")
        parts = linear_part(narrowing, ranges, line)
        require(parts is not None, "a line is not shown to bound its term")
        for c, term in [(mpq(-1), line.term), *(parts or ())]:
            total[term] = total.get(term, 0) - line.weight * c
    narrowing.impose_sum(ranges, [(c, term) for term, c in total.items() if c], mpq(0))


def linear_part(narrowing: Narrowing, ranges: Box, line: Line) -> Linear | None:
    """None where there is no such line."""
    term, side = line.term, 1 if line.weight > 0 else -1
    spend(20 + 3 * len(term.args))
    if line.kind == "sum":
        return summands(term) if term.head == "+" else None
    if line.kind == "plane":
        return _plane(narrowing, term, ranges, line.at, side)
    if term.head in ("+", "cases"):
        return None
    rule = {"corner": _corner, "chord": _chord, "tangent": _tangent}[line.kind]
    return rule(term, ranges, line.at, side)


def _corner(term: Term, ranges: Box, at: Sequence[Rational], side: int) -> Linear | None:
    args = [ranges[arg] for arg in term.args]
    corner = [ends[bool(is_upper)] for ends, is_upper in zip(args, at)]
    if len(at) != len(args) or not all(map(iv.is_finite, corner)):
        return None
    if (slopes := slopes_within(term, args)) is None:
        return None
    return _through(_value(term, corner), corner, slopes, term.args, ranges, side)


def _chord(term: Term, ranges: Box, at: Sequence[Rational], side: int) -> Linear | None:
    low, high = ends = ranges[term.args[0]]
    if not (iv.is_finite(high - low) and bends(term, ends, -side)):
        return None
    left, right = (_value(term, [end])[side < 0] for end in ends)
    if not (iv.is_finite(left) and iv.is_finite(right)):
        return None
    slope = (right - left) / (high - low or 1)
    return [(left - slope * low, ONE), (slope, term.args[0])]


def _tangent(term: Term, ranges: Box, at: Sequence[Rational], side: int) -> Linear | None:
    if len(at) != 1:
        return None
    if term.head == ("max" if side > 0 else "min"):
        return [(mpq(1), arg) for k, arg in enumerate(term.args) if k == at[0]] or None
    point = at[0], at[0]
    if not bends(term, iv.join(ranges[term.args[0]], point), side):
        return None
    if (slopes := slopes_within(term, [point])) is None:
        return None
    return _through(_value(term, at), at, slopes, term.args, ranges, side)


def bends(term: Term, ends: Interval, side: int) -> bool:
    """Whether a function of one argument is convex there, or with the side -1 concave."""
    if term.head == "abs" or term.head == "^" and term.value == 2:
        return side > 0
    function = function_of(term.head, 1, term.value) if len(term.args) == 1 else None
    return function is not None and side in _curvature(function.term, ends, flint.ctx.prec)


@lru_cache(maxsize=4_096)
def _curvature(term: Term, ends: Interval, bits: int) -> list[int]:
    """A function of the table is smooth but for the ends of its domain, and continuous there."""
    values = {term.args[0]: ends}
    found = second_derivatives(term)
    if found is None or enclosure_with(all_of(*needs(term)), values) != YES:
        return []
    low, high = enclosure_with(found.entries[0, 0], values)
    return [1] * (low >= 0) + [-1] * (high <= 0)


def _plane(
    narrowing: Narrowing, term: Term, ranges: Box, at: Sequence[Rational], side: int
) -> Linear | None:
    found = second_derivatives(term)
    if found is None or len(at) != len(found.variables):
        return None
    point = dict(zip(found.variables, at))
    if not is_convex(term, {x: iv.join(ranges[x], (c, c)) for x, c in point.items()}, side):
        return None
    values = values_at(narrowing, term, point)
    gradient = slopes_of(narrowing, term, values, values)
    if gradient.keys() != point.keys():
        return None
    return _through(values[term], at, [gradient[x] for x in point], [*point], ranges, side)


def _value(term: Term, at: Sequence[Rational]) -> Interval:
    return interval_of(term, [(c, c) for c in at])


def _through(
    value: Interval,
    point: Sequence[Rational],
    slopes: Sequence[Interval],
    nodes: Sequence[Term],
    ranges: Box,
    side: int,
) -> Linear | None:
    """A line below (or above) value + sum(slope * (node - point)), for all in those intervals.

    It takes the end of each slope that is safe on the longer side of the point. What that gets
    wrong on the other side comes off the constant.
    """
    constant, parts = value[side < 0], []
    for c, ends, term in zip(point, slopes, nodes):
        steps = ranges[term][0] - c, ranges[term][1] - c
        slope = ends[(steps[1] >= -steps[0]) == (side < 0)]
        if not iv.is_finite(slope):
            return None
        constant += iv.multiply((ends[0] - slope, ends[1] - slope), steps)[side < 0] - slope * c
        parts.append((slope, term))
    return [(constant, ONE), *parts] if iv.is_finite(constant) else None
