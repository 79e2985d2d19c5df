"""A problem in floats: an objective and its constraints, as terms, at many points at once."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..base.budget import spend
from ..checker.analysis.narrowing import Box, Narrowing
from ..checker.analysis.regrouping import regrouped, summands
from ..checker.context import Context
from ..checker.evaluation import enclosure
from ..checker.expansion import Expander, Variable
from ..checker.intervals import Interval, is_finite, precision
from ..checker.terms import ONE, RELATIONS, Term, all_of, node, subterms, whole
from ..numerics.arrays import Array
from ..symbolic import structure
from ..symbolic.structure import is_computed, variables_of
from .polynomial_values import Terms
from .term_values import FloatValues, as_float

_STEP = 1e-6  # of a central difference, against the size of the coordinate
_FEWEST_MONOMIALS_IN_A_TABLE = 60
_HAIR = mpq(1, 10**13)


class Constraint(NamedTuple):
    gap: Term  # it is 0, or at least 0
    is_equation: bool


class Functions:
    """Some terms, laid out once so that they are quick to evaluate."""

    def __init__(self, terms: Sequence[Term], variables: Sequence[Term]) -> None:
        self._rows = {x: k for k, x in enumerate(variables)}
        self._steps: list[tuple[int, Term, list[int], Array | None]] = []
        self._constants: dict[int, float] = {}
        self._tables: dict[int, Terms] = {}
        self._outputs = [self._output(term, variables) for term in terms]
        self._evaluator = FloatValues({})

    def _output(self, term: Term, variables: Sequence[Term]) -> int:
        """A long polynomial is one product of matrices, and not a step for each of its nodes."""
        parts = structure.summands(term)
        is_long = term.is_polynomial and len(parts) >= _FEWEST_MONOMIALS_IN_A_TABLE
        if (
            not is_long
            or not variables_of(term) <= set(variables)
            or any(t.head == "+" for t in subterms(parts))
        ):
            return self._row_of(regrouped(term))
        expander = Expander([Variable(x, False, "real", "real") for x in variables], {})
        row = self._rows.setdefault(term, len(self._rows))
        self._tables[row] = Terms(expander.read(term).numerator, expander.domain)
        return row

    def _row_of(self, term: Term) -> int:
        if term not in self._rows:
            if term.is_constant or term.head == "unknown" and not is_computed(term):
                self._constants[len(self._rows)] = FloatValues({}).of(term)
            elif term.head == "+":
                rows = [self._row_of(part) for _, part in summands(term)]
                weights = np.array([as_float(c) for c, _ in summands(term)])
                self._steps.append((len(self._rows), term, rows, weights))
            else:
                rows = [*map(self._row_of, term.args)]
                self._steps.append((len(self._rows), term, rows, None))
            self._rows[term] = len(self._rows)
        return self._rows[term]

    @np.errstate(all="ignore")
    def at(self, points: Array) -> Array:
        """A row for each point, and a column for each term."""
        spend(len(self._rows) * (2 + len(points) / 100))
        table = np.empty((len(self._rows), len(points)))
        table[: points.shape[1]] = points.T
        table[[*self._constants]] = np.array([*self._constants.values()])[:, None]
        for row, polynomial in self._tables.items():
            table[row] = polynomial.value(points)
        for row, term, inputs, weights in self._steps:
            if weights is not None:
                table[row] = weights @ table[inputs]
            else:
                table[row] = self._evaluator.apply(term, [table[k] for k in inputs])
        return table[self._outputs].T

    @np.errstate(all="ignore")
    def with_slopes(self, points: Array, sizes: Array) -> tuple[Array, Array]:
        """The slopes are indexed by point, term and variable. At an edge they are one-sided."""
        count, size = points.shape
        steps = _STEP * np.broadcast_to(sizes, points.shape)
        shifts = np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
        around = points[:, None, :] + shifts * steps[:, None, :]
        values = self.at(around.reshape(-1, size)).reshape(count, len(shifts), -1)
        here, ahead, behind = values[:, :1], values[:, 1 : size + 1], values[:, size + 1 :]
        rise = (ahead - behind) / 2
        for other in (ahead - here, here - behind, 0):
            rise = np.where(np.isfinite(rise), rise, other)
        return here[:, 0], (rise / steps[:, :, None]).transpose(0, 2, 1)


class Program:
    """Minimise the objective where the hypotheses are true. The box holds all such points."""

    def __init__(
        self, objective: Term, hypotheses: Sequence[Term], box: Box, context: Context
    ) -> None:
        self.objective, self.hypotheses, self._space = objective, hypotheses, (box, context)
        box = {x: ends for x, ends in box.items() if not is_computed(x)}
        self.variables = list(box)
        self.is_whole = np.array([*map(context.is_whole, box)], bool)
        self.closed = {x: _without_open_ends(x, ends, context) for x, ends in box.items()}
        self.ends = np.array([[*map(as_float, ends)] for ends in self.closed.values()])
        self.constraints = [*dict.fromkeys(c for h in hypotheses for c in _constraints_of(h))]
        self.is_equation = np.array([c.is_equation for c in self.constraints], bool)

    @cached_property
    def functions(self) -> Functions:
        return Functions([self.objective, *(c.gap for c in self.constraints)], self.variables)

    def changed(self, objective: Term, more: Sequence[Term]) -> Program:
        return Program(objective, [*self.hypotheses, *more], *self._space)

    def sizes(self, points: Array) -> Array:
        """How large a change in each coordinate is a large one."""
        widths = self.ends[:, 1] - self.ends[:, 0]
        is_one_sided = (self.ends[:, 0] >= 0) | (self.ends[:, 1] <= 0)
        least = np.where(is_one_sided & (points != 0), 1e-3, 1)
        return np.maximum(abs(points), least * np.where(widths > 0, np.minimum(widths, 1), 1))

    def shortfalls(self, gaps: Array) -> Array:
        """What each constraint lacks."""
        return np.where(self.is_equation, gaps, np.minimum(gaps, 0))


def program_of(objective: Term, context: Context, *more: Term) -> Program | None:
    """Make one under all that the context knows. None if there is no unknown, or no point."""
    known = [h for h in (*usable_hypotheses(context), *more) if not _is_about_wholeness(h)]
    box = box_of(variables_of(all_of(objective, *known)), known, context)
    return (
        Program(objective, known, box, context) if box and not all(map(is_computed, box)) else None
    )


def usable_hypotheses(context: Context) -> list[Term]:
    """List those that have values, and say something about an unknown."""
    known = [h for h in context.known if h.head != "and" and not h.is_constant]
    known = [h for h in known if h.head != "or" or not any(map(context.shows, h.args))]
    return [*filter(context.has_value, known)]


def box_of(variables: Iterable[Term], hypotheses: Sequence[Term], context: Context) -> Box | None:
    """Return a box that holds the domain, or None if that is seen to be empty."""
    variables = sorted(variables, key=repr)
    signed = [x >= 0 for x in variables if x.value.summand and -1 not in context.signs(x)]
    with precision(64):
        whole = set(filter(context.is_whole, variables))
        box = Narrowing([*hypotheses, *signed], whole).narrowed({})
    return None if box is None else {x: box.get(x) or enclosure(x) for x in variables}


def _is_about_wholeness(formula: Term) -> bool:
    return (
        formula.head == "=="
        and formula.args[0].head == "unknown"
        and formula is whole(formula.args[0])
    )


def _without_open_ends(x: Term, ends: Interval, context: Context) -> Interval:
    """An end that the domain leaves out is moved in by a hair."""
    found = []
    for end, side in zip(ends, (1, -1)):
        is_open = is_finite(end) and 0 not in context.signs(x - end if end else x)
        hair = min(_HAIR * (abs(end) or 1), (ends[1] - ends[0]) / 4)
        found.append(end + side * hair if is_open and not context.is_whole(x) else end)
    return found[0], found[1]


def _constraints_of(formula: Term) -> Iterator[Constraint]:
    """Without the bounds on one unknown, which the box has."""
    if formula.head == "and":
        for part in formula.args:
            yield from _constraints_of(part)
    elif formula.head == "or":
        yield Constraint(_room_in(formula), False)
    elif formula.head != "!=" and not _is_of_the_box(formula):
        yield Constraint(formula.args[0] - formula.args[1], formula.head == "==")


def _is_of_the_box(formula: Term) -> bool:
    return all(side.is_constant or side.head == "unknown" for side in regrouped(formula).args)


def _room_in(formula: Term) -> Term:
    """A term that is at least 0 where the formula is true."""
    if formula.head not in RELATIONS:
        parts = [*map(_room_in, formula.args)] or [ONE if formula.head == "and" else -ONE]
        return node("min" if formula.head == "and" else "max", *parts)
    gap = formula.args[0] - formula.args[1]
    return {"==": -node("abs", gap), "!=": node("abs", gap)}.get(formula.head, gap)
