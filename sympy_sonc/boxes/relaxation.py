"""The linear program of a box. It has a column for each node, and a row for each line.

HiGHS solves it in floats. Only the multipliers of the rows are kept, as the weights of the lines.
"""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..base.budget import seconds_left, spend
from ..checker import intervals as iv
from ..checker.analysis.convexity import is_convex
from ..checker.analysis.lines import Kind, Line, bends, linear_part
from ..checker.analysis.narrowing import Box, Linear, Narrowing
from ..checker.analysis.regrouping import summands
from ..checker.intervals import Interval
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import ONE, Term, is_formula
from ..numerics.arrays import Array
from ..numerics.exact_linear import solve
from ..numerics.short_numbers import simplest_near
from ..points.term_values import FloatValues, as_float
from .cutting import Point, middle, short, unknowns_of, width

Errors = dict[Term, float]

_0, _1 = mpq(0), mpq(1)
_PENALTY = 1e5  # for breaking the rows, so that an empty box has multipliers too
_WIDEST = 1e6  # the unit of a column, against the size of its origin
_WORK_OF_A_PROGRAM = 3_000
_MOST_ROWS_KEPT = 3_000
_MOST_UNKNOWNS_OF_A_PLANE = 30


class LinearRow(NamedTuple):
    parts: Linear
    floats: Array  # of the line less its node, times the sign; the constant is last


class BoxSolution(NamedTuple):
    lines: tuple[Line, ...]  # those with a weight
    point: dict[Term, float]
    is_feasible: bool


class LinearRelaxation:
    """Which lines the nodes have. `subject`, times `sign`, is to be as low as it can be."""

    def __init__(self, narrowing: Narrowing, subject: Term, sign: int, first: Box) -> None:
        self.narrowing = narrowing
        self.columns = [t for t in narrowing.inputs if not is_formula(t) and t is not ONE]
        self.index = {term: j for j, term in enumerate([*self.columns, ONE])}
        self._rows: dict[Line, tuple[list[Interval] | None, LinearRow | None]] = {}
        self.sums = [t for t in narrowing.moving if t.head == "+"]
        self.sides = _sides_that_matter(narrowing, subject, sign)
        self.bent = [t for t in narrowing.moving if t.head != "+" and t in self.sides]
        self.convex = [
            (term, side)
            for term, own in self.sides.items()
            for side in own
            if self._needs_planes(term) and is_convex(term, first, side)
        ]

    def _needs_planes(self, term: Term) -> bool:
        """Lines for each node alone cannot see that a sum with products in it is convex."""
        if term.head != "+":
            return term.head == "pow" and any(arg.is_constant for arg in term.args)
        products = (t for _, t in summands(term) if t.head == "*" and not t.args[1].is_constant)
        size = len(self.narrowing.unknowns)
        return any(products) and size <= _MOST_UNKNOWNS_OF_A_PLANE

    def lines(self, box: Box) -> Iterator[Line]:
        """Those that depend on the box alone."""
        inputs = self.narrowing.inputs
        yield from (Line("sum", term, (), _1) for term in self.sums)
        for term in self.bent:
            if box[term][0] < box[term][1] or any(box[t][0] < box[t][1] for t in inputs[term]):
                for side in self.sides[term]:
                    yield from (Line(k, term, at, mpq(side)) for k, at in _kinds(term, box, side))

    def tangents(self, point: Point, box: Box) -> Iterator[Line]:
        """Those that touch at a point, which has a value for each node."""
        for term in self.bent if point else ():
            for side in self.sides[term]:
                yield from _tangent(term, side, point, box)
        for term, side in self.convex if point else ():
            yield Line("plane", term, tuple(point[x] for x in unknowns_of(term)), mpq(side))

    def cutting_off(self, point: Mapping[Term, float], errors: Errors, box: Box) -> Iterator[Line]:
        """Those that touch at a solution of the program, where that is on their wrong side."""
        for term, error in errors.items():
            side, arg = 1 if error > 0 else -1, term.args[0]
            if len(term.args) == 1 and abs(error) > 1e-7 * width(box[term]):
                yield from _tangent(term, side, {arg: short(mpq(point[arg]), box[arg])}, box)
        values = FloatValues({x: np.float64(point[x]) for x in self.narrowing.unknowns})
        for term, side in self.convex:
            if side * (values.of(term) - point[term]) > 1e-10 * max(1, abs(point[term])):
                at = tuple(short(mpq(point[x]), box[x]) for x in unknowns_of(term))
                yield Line("plane", term, at, mpq(side))

    def errors(self, point: Mapping[Term, float]) -> Errors:
        """How far the function of each node is above the value that the program gives it."""
        found = {}
        for term in self.bent:
            inputs = {t: np.float64(point[t]) for t in self.narrowing.inputs[term] if t in point}
            error = FloatValues(inputs).of(term) - point[term]
            found[term] = float(error) if abs(error) < 1e100 else 1e100
        return found

    def row(self, line: Line, box: Box) -> LinearRow | None:
        """It is worked out again only if the intervals that it depends on have changed."""
        is_lasting = line.kind in ("sum", "plane")
        ends = None if is_lasting else [box[t] for t in self.narrowing.inputs[line.term]]
        if line not in self._rows or self._rows[line][0] != ends:
            if len(self._rows) > _MOST_ROWS_KEPT:
                self._rows.clear()
            self._rows[line] = ends, self._new_row(line, box)
        return self._rows[line][1]

    def _new_row(self, line: Line, box: Box) -> LinearRow | None:
        if (parts := linear_part(self.narrowing, box, line)) is None:
            return None
        floats = np.zeros(len(self.index))
        for c, term in [(-_1, line.term), *parts]:
            floats[self.index[term]] += as_float(c * line.weight)
        return LinearRow(parts, floats) if np.isfinite(floats).all() else None


def _tangent(term: Term, side: int, point: Point, box: Box) -> Iterator[Line]:
    if len(term.args) == 1 and (at := point.get(term.args[0])) is not None:
        low, high = ends = box[term.args[0]]
        if low < at < high and bends(term, ends, side):
            yield Line("tangent", term, (at,), mpq(side))


def _kinds(term: Term, box: Box, side: int) -> Iterator[tuple[Kind, tuple[Rational, ...]]]:
    if term.head == "cases":
        return
    ends = box[term.args[0]]
    if term.head == ("max" if side > 0 else "min"):
        yield from (("tangent", (mpq(k),)) for k in range(len(term.args)))
    elif term.head == "*":
        yield from (("corner", (k, k if side > 0 else 1 - k)) for k in (_0, _1))
    elif bends(term, ends, side):
        places = (*filter(iv.is_finite, ends), middle(ends))
        yield from (("tangent", (short(at, ends),)) for at in dict.fromkeys(places))
    elif bends(term, ends, -side):
        yield "chord", ()
    else:
        corners = itertools.product((_0, _1), repeat=len(term.args))
        yield from (("corner", at) for at in itertools.islice(corners, 8))


def _sides_that_matter(narrowing: Narrowing, subject: Term, sign: int) -> dict[Term, list[int]]:
    """1 for a node that would be better off lower, and so needs lines below it; -1 for above."""
    sides: dict[Term, set[int]] = {subject: {sign}}
    for formula in narrowing.formulas:
        if formula.head in (">=", ">", "=="):
            for term, side in zip(formula.args, (-1, 1)):
                sides.setdefault(term, set()).update((1, -1) if formula.head == "==" else (side,))
    for term in reversed(narrowing.moving):
        if term in sides and term.head == "+":
            for c, part in summands(term):
                sides.setdefault(part, set()).update(s if c > 0 else -s for s in sides[term])
        elif term in sides:
            sides |= {part: {1, -1} for part in narrowing.inputs[term]}
    return {term: sorted(sides[term]) for term in narrowing.moving if term in sides}


class BoxProgram:
    """The rows for one box. Each column is shifted and scaled, so that a small box is no harder."""

    def __init__(self, relaxation: LinearRelaxation, box: Box, lines: Iterable[Line]) -> None:
        self._columns = relaxation.columns
        self._index = relaxation.index
        ends = np.array([[*map(as_float, box[term])] for term in self._columns])
        self._origin = np.clip(0, *ends.T)
        self._ends = ends - self._origin[:, None]
        size = np.maximum(abs(self._origin), 1)
        widths = abs(self._ends).max(axis=1)
        self._unit = np.where(np.isinf(widths), size, np.minimum(widths, _WIDEST * size))
        for term in relaxation.sums:
            parts = [(c, self._index[t]) for c, t in summands(term) if t is not ONE]
            self._unit[self._index[term]] = max(abs(as_float(c)) * self._unit[j] for c, j in parts)
        self._rows: dict[Line, LinearRow] = {}
        for line in lines:
            if (row := relaxation.row(line, box)) is not None:
                self._rows[line] = row
                if line.kind == "sum":
                    self._rows[line._replace(weight=-_1)] = LinearRow(row.parts, -row.floats)

    def lowest(self, term: Term, sign: int) -> BoxSolution | None:
        """Minimise the node times the sign. Its own interval is set aside, to show what is new."""
        from scipy.optimize import linprog

        spend(_WORK_OF_A_PROGRAM + len(self._rows) * len(self._columns) / 10)
        rows = np.array([row.floats for row in self._rows.values()]).reshape(-1, len(self._index))
        matrix, limits = rows[:, :-1] * self._unit, -rows[:, -1] - rows[:, :-1] @ self._origin
        sizes = np.maximum(abs(matrix).max(axis=1, initial=0), 1e-9 * abs(limits) + 1e-300)
        bounds = np.vstack([self._ends / np.maximum(self._unit, 1e-300)[:, None], [0, np.inf]])
        cost = np.append(np.zeros(len(self._columns)), _PENALTY)
        if not term.is_constant:
            cost[self._index[term]] = sign
            bounds[self._index[term], slice(2) if term.head == "+" else int(sign > 0)] *= np.nan
        if not (len(rows) and np.isfinite(matrix).all() and np.isfinite(limits).all()):
            return None
        result = linprog(
            cost,
            np.column_stack([matrix / sizes[:, None], -np.ones(len(rows))]),
            limits / sizes,
            bounds=bounds,
            method="highs-ds",
            options={"presolve": False, "time_limit": min(seconds_left(), 1e9)},
        )
        if result.status:
            return None
        multipliers = -result.ineqlin.marginals
        weights = np.where(multipliers > 1e-13, multipliers / sizes, 0)
        lines = (
            line._replace(weight=line.weight * mpq(weight))
            for line, weight in zip(self._rows, (weights / (weights.max() or 1)).tolist())
            if weight > 0
        )
        point = (self._origin + self._unit * result.x[:-1]).tolist()
        return BoxSolution(tuple(lines), dict(zip(self._columns, point)), result.x[-1] < 1e-9)

    def made_exact(self, lines: Sequence[Line]) -> tuple[Line, ...] | None:
        """With weights for which what all but cancels does so exactly.

        That is needed where the bound is attained, and where a node has no end.
        """
        table: dict[Term, list[Rational]] = {}
        for k, line in enumerate(lines):
            parts = self._rows[unweighted(line)].parts
            for c, term in [(-_1, line.term), *parts]:
                table.setdefault(term, [_0] * len(lines))[k] += c
        table.pop(ONE, None)
        matrix = []
        for row in table.values():
            shares = [c * line.weight for c, line in zip(row, lines) if c]
            if abs(sum(shares)) * 10**9 < sum(map(abs, shares)):
                matrix.append(row)
        spend(len(matrix) * len(lines) * 3)
        guess = [simplest_near(line.weight, 1e-12) for line in lines]
        weights = solve(matrix, [_0] * len(matrix), guess)
        if not weights or any(w * line.weight <= 0 for w, line in zip(weights, lines)):
            return None
        return tuple(line._replace(weight=w) for w, line in zip(weights, lines))


def unweighted(line: Line) -> Line:
    return line._replace(weight=_1 if line.weight > 0 else -_1)
