"""One inequality as the ideas see it: its variables, its box, and where it fails."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from functools import cached_property
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.narrowing import Box, Narrowing
from ..checker.analysis.rewriting import gap_of
from ..checker.context import Context
from ..checker.evaluation import NO, YES, enclosure
from ..checker.meaning import needs, poles
from ..checker.polynomials.polynomial import Rational
from ..checker.sequent import Sequent
from ..checker.terms import (
    RELATIONS,
    ZERO,
    Term,
    all_of,
    is_variable,
    negation,
    remembered,
    subterms,
    unknowns,
)
from ..claims.points.term_values import FloatValues
from ..numerics.arrays import Array
from .sampling import sample_of

Point = dict[Term, Rational]

_ROUNDING = 1e-9  # as a share of the summands
_ALGEBRAIC = {"number", "unknown", "+", "*", "^", "abs", "max", "min", "sign", "heaviside"}
_ALGEBRAIC |= {"floor", "ceiling", "cases", "provided", "and", "or", *RELATIONS}


class End(NamedTuple):
    """A hypothesis that bounds a variable by a term without it."""

    term: Term
    is_open: bool
    is_upper: bool

    def bounding(self, u: Term) -> Term:
        return beyond(self.term, u, self.is_upper, self.is_open)


@remembered
def is_transcendental(term: Term) -> bool:
    """Whether it applies a function such as exp to something that varies."""
    if term.is_constant or term.is_polynomial or term.head == "unknown":
        return False
    return term.head not in _ALGEBRAIC or any(map(is_transcendental, term.args))


@remembered
def variables_of(term: Term) -> frozenset[Term]:
    if term.head == "unknown":
        return frozenset([term])
    return frozenset().union(*(variables_of(arg) for arg in term.args if not arg.is_constant))


def value_of(constant: Term) -> float:
    return float(FloatValues({}).of(constant))


class Question:
    def __init__(self, sequent: Sequent) -> None:
        self.sequent, self.context, self.conclusion = sequent, sequent.context, sequent.conclusion
        self.gap, self.is_strict = gap_of(self.conclusion), self.conclusion.head == ">"

    def alike(self, greater: Term, lesser: Term = ZERO) -> Term:
        """Another inequality, which is strict if this one is."""
        return greater > lesser if self.is_strict else greater >= lesser

    @cached_property
    def hypotheses(self) -> tuple[Term, ...]:
        """Those that have values and bear on the claim, without what only says that terms do."""
        context = self.context
        known = [h for h in context.known if h.head != "and" and not h.is_constant]
        known = [h for h in known if h.head != "or" or not any(map(context.shows, h.args))]
        guards = {negation(pole) for pole in poles(self.conclusion)}
        known = [h for h in known if h not in guards]
        known = [h for h in known if context.has_value(h) and not _is_an_identity(h)]
        own = variables_of(self.gap) or variables_of(all_of(*known))
        reached = tied_to(own, known)
        return tuple(h for h in known if variables_of(h) & reached)

    @cached_property
    def constraints(self) -> tuple[Term, ...]:
        """The hypotheses, without those that the claim needs only so as to have a value."""
        own = {n for h in (self.conclusion, *self.hypotheses) for n in needs(h)}
        return tuple(h for h in self.hypotheses if h not in own or self._is_end(h))

    @cached_property
    def variables(self) -> list[Term]:
        return sorted(unknowns(self.conclusion, *self.hypotheses), key=repr)

    @cached_property
    def own_variables(self) -> list[Term]:
        """Those of the conclusion that a step may move."""
        return [x for x in self.variables if x in variables_of(self.gap) and is_variable(x)]

    @cached_property
    def is_transcendental(self) -> bool:
        return any(map(is_transcendental, (self.conclusion, *self.constraints)))

    @cached_property
    def box(self) -> Box | None:
        """It holds the domain. None if that is seen to be empty."""
        with iv.precision(64):
            whole = set(filter(self.context.is_whole, self.variables))
            values = Narrowing(self.hypotheses, whole).narrowed({})
        if values is None:
            return None
        return {x: values.get(x) or enclosure(x) for x in self.variables}

    def ends(self, x: Term, is_upper: bool) -> list[End]:
        found = []
        for h in self.hypotheses:
            orders = [h.args] if h.head in (">=", ">", "==") else []
            for greater, lesser in orders + [h.args[::-1]] * (h.head == "=="):
                moving, end = (lesser, greater) if is_upper else (greater, lesser)
                if moving is x and x not in variables_of(end):
                    found.append(End(end, h.head == ">", is_upper))
        return found

    def moving_ends(self, x: Term, is_upper: bool) -> list[End]:
        return [end for end in self.ends(x, is_upper) if not end.term.is_constant]

    def constant_end(self, x: Term, is_upper: bool) -> End | None:
        """The tightest."""
        ends = [end for end in self.ends(x, is_upper) if end.term.is_constant]
        side = 1 if is_upper else -1
        return min(ends, key=lambda end: (side * value_of(end.term), not end.is_open), default=None)

    @cached_property
    def sample(self) -> dict[Term, Array]:
        if not self.box:
            return {x: np.zeros(0) for x in self.variables}
        return sample_of(self.box, self.hypotheses, set(filter(self.context.is_whole, self.box)))

    @cached_property
    def size_of_sample(self) -> int:
        return len(next(iter(self.sample.values()), ()))

    @property
    def is_well_sampled(self) -> bool:
        """Whether what holds on the sample is likely to hold throughout."""
        return self.size_of_sample > 30

    @cached_property
    def _floats(self) -> FloatValues:
        return FloatValues(self.sample)

    def values(self, term: Term) -> Array:
        with np.errstate(all="ignore"):
            return np.broadcast_to(self._floats.of(term), self.size_of_sample).astype(float)

    def shares(self, term: Term) -> Array:
        """Its values as a share of its summands, so that rounding is about the same throughout."""
        with np.errstate(all="ignore"):
            return self.values(term) / sum(abs(self.values(part)) for part in summands(term))

    def sign_of(self, term: Term) -> int:
        """1 or -1 if it seems never to have the other sign; otherwise 0."""
        shares = self.shares(term)
        if not len(shares):
            signs = self.context.signs(term)
            return 1 if -1 not in signs else -1 if 1 not in signs else 0
        is_above, is_below = (shares > _ROUNDING).any(), (shares < -_ROUNDING).any()
        return 0 if is_above and is_below else -1 if is_below else 1

    def dips_below_zero(self, term: Term, signs: Array | int = 1) -> bool:
        """Whether the term, times these signs, is negative at a point of the sample."""
        return bool((signs * self.shares(term) < -_ROUNDING).any())

    def seems_zero(self, term: Term) -> bool:
        sizes = sum(abs(self.values(part)) for part in summands(term))
        has_value = np.isfinite(sizes)
        is_zero = abs(self.values(term)) <= _ROUNDING * (sizes + 1e-5)
        return bool(self.size_of_sample and is_zero[has_value].all() and has_value.mean() > 0.7)

    def lowest_points(self) -> list[dict[Term, float]]:
        order = np.argsort(np.nan_to_num(self.values(self.gap), nan=np.inf), kind="stable")
        return [{x: v[k] for x, v in self.sample.items()} for k in order[:40:20]]

    def failures(self) -> Iterator[Point]:
        """Points of the sample at which the claim surely fails."""
        shares = np.nan_to_num(self.shares(self.gap), nan=1)
        order = np.argsort(shares, kind="stable")
        for k in order[[0, 1, 5, 25]] if len(order) > 25 else order[:2]:
            point = {x: mpq(values[k]) for x, values in self.sample.items()}
            if shares[k] < 0 and self.fails_at(point):
                yield point

    def fails_at(self, point: Mapping[Term, Rational], bits: int = 128) -> bool:
        box = {x: (value, value) for x, value in point.items()}
        return enclosure(self.conclusion, box, bits) == NO and self.has_point(point)

    def has_point(self, point: Mapping[Term, Rational]) -> bool:
        box = {x: (value, value) for x, value in point.items()}
        return enclosure(all_of(*self.hypotheses), box, 128) == YES

    def _is_end(self, formula: Term) -> bool:
        return formula.head in RELATIONS and any(side.head == "unknown" for side in formula.args)


@remembered
def _is_an_identity(formula: Term) -> bool:
    """As the equation is that a variable was solved from."""
    is_short = formula.head == "==" and not formula.is_constant and len(subterms([formula])) < 100
    return is_short and Context(needs(formula)).same(*formula.args)


def summands(term: Term) -> Sequence[Term]:
    """With their signs, and with the sums inside it opened."""
    if term.head == "+":
        return [part for arg in term.args for part in summands(arg)]
    if term.head == "*" and len(term.args) == 2 and term.args[0].head == "number":
        inner = summands(term.args[1])
        return [term.args[0] * part for part in inner] if len(inner) > 1 else [term]
    return [term]


def beyond(u: Term, start: Term, is_upward: bool, is_strict: bool = False) -> Term:
    """The formula that u is above the start, or else below it."""
    greater, lesser = (u, start) if is_upward else (start, u)
    return greater > lesser if is_strict else greater >= lesser


def tied_to(variables: Set[Term], links: Sequence[Term]) -> set[Term]:
    """With all the variables that a chain of links joins to them."""
    reached = set(variables)
    while new := {x for h in links if variables_of(h) & reached for x in variables_of(h)} - reached:
        reached |= new
    return reached
