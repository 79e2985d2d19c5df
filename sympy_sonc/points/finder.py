"""Exact points of a domain at which a term is low: counterexamples, minimisers and zeros.

Floats find them, and they come from the simplest up: small numbers on a grid, and then local
minima, rounded ever more finely. They are proposals, which the gate has yet to check.
"""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from gmpy2 import mpq

from ..checker.context import Context
from ..checker.terms import ZERO, Term, is_formula, number, substituted
from ..checker.translation.coercion import to_mpq, to_sympy
from ..errors import InvalidInputError
from ..numerics.arrays import Array
from ..numerics.short_numbers import simplest_between
from ..symbolic.calculus import Calculus
from ..symbolic.plain_numbers import written
from ..symbolic.recognition import algebraic, as_mpf, closed_form, real_roots
from ..symbolic.structure import variables_of
from .local_search import Low, descended, points_inside
from .local_search import starts as starts_of
from .minimiser import simplest_among_equals
from .polishing import exact_minimisers
from .program import Program, program_of
from .term_values import in_floats
from .witnesses import BITS, Witness, simple_witnesses, witness_near

Values = dict[Term, sp.Expr]  # of the unknowns

_SIMPLE_VALUES = "0 1 -1 2 -2 1/2 -1/2 3 -3 3/2 1/3 5 -5 10 -10 1/10 100 -100"
SIMPLE_VALUES = [*map(mpq, _SIMPLE_VALUES.split())]
_MOST_SIMPLE_POINTS = 600
_NOISE = 1e-12


class PointFinder:
    """The search for points where the context's hypotheses hold, and the objective is low."""

    def __init__(self, objective: Term, context: Context, *more: Term) -> None:
        self._objective, self._context = objective, context
        self.program = program_of(objective, context, *more)
        self._minima: list[Low] = []
        self._starts_taken = 0

    @cached_property
    @np.errstate(all="ignore")
    def _grid(self) -> tuple[list[tuple[Term, ...]], Array]:
        """These are the simple points that seem to be in the domain, and the objective there."""
        if (program := self.program) is None:
            return [()], np.array([in_floats(self._objective)])
        axes = [self._axis(program, k) for k in range(len(program.variables))]
        points = grid(axes, min(_MOST_SIMPLE_POINTS, 10**5 // len(axes)))
        floats = {c: in_floats(c) for axis in axes for c in axis}
        values = program.functions.at(np.array([[floats[c] for c in own] for own in points]))
        is_inside = (abs(program.shortfalls(values[:, 1:])) < 1e-9).all(axis=1)
        is_inside &= ~np.isnan(values[:, 0])
        return [*itertools.compress(points, is_inside)], values[is_inside, 0]

    def _axis(self, program: Program, k: int) -> list[Term]:
        """List the simple values of one variable: small numbers, and the ends of its range."""
        x, context = program.variables[k], self._context
        ends = [c for h in program.hypotheses if x in h.args for c in h.args if c.is_constant]
        low, high = program.closed[x]
        options = [*map(number, SIMPLE_VALUES)]
        inside = [
            c for c in options if low <= c.value <= high and (c.value or 0 in context.signs(x))
        ]
        ends = [c for c in ends if not is_formula(c) and 0 in context.signs(x - c)]
        near = min(max(mpq(0), low), high)
        spare = [number(simplest_between(max(low, near - 9), min(high, near + 9)))] * (not inside)
        axis = dict.fromkeys([*inside[:3], *ends, *inside[3:], *spare])
        return [c for c in axis if not program.is_whole[k] or context.is_whole(c)] or [ZERO]

    def simple_points(self, low: float = -np.inf, high: float = np.inf) -> Iterator[Values]:
        """Yield those where the objective is between these two, to rounding."""
        (points, heights), low, high = self._grid, float(low), float(high)
        is_chosen = ~(
            (heights < low - _NOISE * (1 + abs(low))) | (heights > high + _NOISE * (1 + abs(high)))
        )
        variables = self.program.variables if self.program else []
        for point in itertools.compress(points, is_chosen):
            yield dict(zip(variables, map(written, point)))

    def minima(self, starts: int, guesses: Iterable[Mapping[Term, Any]] = ()) -> list[Low]:
        """Return the local minima from the guesses and from so many starts, the lowest first."""
        if (program := self.program) is not None:
            new = [[float(guess.get(x, 1)) for x in program.variables] for guess in guesses]
            if starts > self._starts_taken:
                new += [*starts_of(program, starts - self._starts_taken, seed=starts)]
                self._starts_taken = starts
            found = (descended(program, np.clip(start, *program.ends.T)) for start in new)
            self._minima = sorted([*self._minima, *filter(None, found)], key=simplest_among_equals)
        return self._minima

    def lowest(
        self, starts: int, guesses: Iterable[Mapping[Term, Any]] = (), slack: float = 0
    ) -> Iterator[Values]:
        """Yield points that are about as low as any found, the simplest first; and then others."""
        lows, heights = self.minima(starts, guesses)[:2], self._grid[1]
        least = min([heights.min(initial=np.inf), *(low.value for low in lows)])
        least = float(least)  # an infinite one is no cause for a warning
        slack *= max(1, abs(least))
        yield from itertools.islice(self.simple_points(high=least + slack), 20)
        for low in lows:
            if self.program and (witness := witness_near(self.program, low, slack)):
                yield from exact_points(witness)
        for height in np.unique(heights)[:20]:
            yield from itertools.islice(self.simple_points(height, height), 3)

    def near(self, point: Array) -> Iterator[Values]:
        """Yield points of the domain near this one, whatever the objective is there."""
        for witness in (
            itertools.islice(simple_witnesses(self.program, point), 6) if self.program else ()
        ):
            yield from exact_points(witness)

    def anywhere(self, starts: int) -> Iterator[Values]:
        """Yield points of a domain that may be thin, from random ones that are moved onto it."""
        for point in points_inside(self.program, starts, seed=starts)[:3] if self.program else ():
            yield from self.near(point)

    def minimisers(self, low: Low) -> Iterator[Values]:
        """Yield the local minimum exactly, if its coordinates can be recognised."""
        yield from exact_minimisers(self.program, low.point) if self.program else ()


def exact_points(witness: Witness) -> Iterator[Values]:
    """Yield the witness. Where it solves equations, the solution is recognised or worked out."""
    values = {x: to_sympy(value) for x, value in witness.point.items()}
    left = list(witness.system.unknowns) if witness.system else []
    gaps = list(witness.system.gaps) if witness.system else []
    while left:
        x, gap = next(
            ((x, g) for g in gaps for x in left if variables_of(g) & {*left} == {x}),
            (left[0], None),
        )
        value = algebraic(witness.point[x], BITS * 3 // 10)
        if value is None and gap is not None:
            value = _solved(gap, x, values)
        if value is None:
            return
        values[x] = value
        left.remove(x)
    yield values


def _solved(gap: Term, x: Term, values: Values) -> sp.Expr | None:
    """Return the zero that is nearest to the value of x, with the other unknowns at theirs."""
    calculus = Calculus()
    with suppress(InvalidInputError):
        others = {y: calculus.term(value) for y, value in values.items() if y is not x}
        f = calculus.expr(calculus.fraction(substituted(gap, others))[0]).as_poly(calculus.expr(x))
        if f is not None:
            roots = real_roots({k: c for (k,), c in f.terms()})
            return min(roots, key=lambda root: abs(sp.N(root - values[x])), default=None)
    return closed_form(as_mpf(to_mpq(values[x]), 60), 50)


def grid(values: Sequence[Sequence[Any]], count: int) -> list[tuple[Any, ...]]:
    """List the start of the grid on these axes, and then a seeded sample of the rest."""
    width = max(int(count ** (1 / max(sum(len(v) > 1 for v in values), 1))), 1)
    ranks = list(itertools.product(*(range(min(width, len(v))) for v in values)))
    draws = np.random.default_rng(0).random((count // 2, len(values)))
    ranks += map(tuple, (draws**2 * [*map(len, values)]).astype(int).tolist())
    ranks += [tuple(min(k, len(v) - 1) for v in values) for k in range(4)]
    ordered = sorted(set(ranks), key=lambda rank: (max(rank, default=0), sum(rank), rank))
    return [tuple([v[k] for v, k in zip(values, rank)]) for rank in ordered]
