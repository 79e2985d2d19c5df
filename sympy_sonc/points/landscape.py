"""A claim on terms as floats see it: its variables, its box, a sample of it, and where it fails."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.narrowing import Box
from ..checker.analysis.rewriting import gap_of
from ..checker.context import Context
from ..checker.evaluation import NO, YES
from ..checker.meaning import needs, poles
from ..checker.polynomials.polynomial import Rational
from ..checker.sequent import Sequent
from ..checker.series import is_fibonacci
from ..checker.terms import (
    RELATIONS,
    ZERO,
    Term,
    all_of,
    is_variable,
    negation,
    remembered,
    subterms,
)
from ..numerics.arrays import Array
from ..numerics.short_numbers import simplest_near
from ..symbolic.entries import is_beyond_floats
from ..symbolic.structure import (
    beyond,
    components,
    is_an_equation,
    is_an_index,
    is_computed,
    is_transcendental,
    summands,
    variables_of,
)
from .local_search import projected, scattered
from .negative_points import TOLERANCES
from .program import Program, box_of, usable_hypotheses
from .sequence_values import SequenceValues
from .term_values import FloatValues, in_floats

RationalPoint = dict[Term, Rational]

_POINTS_FOR_A_VARIABLE = 300
_POINTS_PROJECTED = 120
_MOST_TERMS = 200  # of a sum, at a point of the sample
_ROUNDING = 1e-9  # as a share of the summands
_LARGEST_POWER = 1e60
_MUCH_ROOM = 0.05  # as a share of the usual difference


class Limit(NamedTuple):
    """A hypothesis that bounds a variable by a term without it."""

    term: Term
    is_open: bool
    is_upper: bool

    def bounding(self, u: Term) -> Term:
        return beyond(self.term, u, self.is_upper, self.is_open)


class Landscape:
    """A sequent, with what is found out about it once and then shared by all the rules."""

    def __init__(self, sequent: Sequent) -> None:
        self.sequent, self.context, self.conclusion = sequent, sequent.context, sequent.conclusion
        self.is_inequality, self.is_strict = (
            self.conclusion.head[0] == ">",
            self.conclusion.head == ">",
        )
        self.gap = gap_of(self.conclusion) if self.is_inequality else ZERO

    def alike(self, greater: Term, lesser: Term = ZERO) -> Term:
        """Make another inequality, which is strict if this one is."""
        return greater > lesser if self.is_strict else greater >= lesser

    @cached_property
    def hypotheses(self) -> tuple[Term, ...]:
        """These are the usable hypotheses that a chain of shared variables ties to the claim."""
        guards = {negation(pole) for pole in poles(self.conclusion)}
        known = [h for h in usable_hypotheses(self.context) if h not in guards]
        # The hypothesis of an induction is of no use once one of its sums has cancelled.
        known = [h for h in known if not _is_an_identity(h) and not self._has_a_stray_sum(h)]
        if self.conclusion.is_constant:
            return tuple(known)
        return tuple(h for h in components([self.conclusion, *known])[0][1:])

    @cached_property
    def constraints(self) -> tuple[Term, ...]:
        """These are the hypotheses, without those that only say that terms have values."""
        own = {n for h in (self.conclusion, *self.hypotheses) for n in needs(h)}
        return tuple(h for h in self.hypotheses if h not in own or _is_a_limit(h))

    @cached_property
    def variables(self) -> list[Term]:
        return sorted(variables_of(all_of(self.conclusion, *self.hypotheses)), key=repr)

    @cached_property
    def own_variables(self) -> list[Term]:
        """These are the variables of the conclusion that a step may move."""
        return [x for x in self.variables if x in variables_of(self.conclusion) and is_variable(x)]

    @cached_property
    def is_transcendental(self) -> bool:
        return any(map(is_transcendental, (self.conclusion, *self.constraints)))

    @cached_property
    def box(self) -> Box | None:
        return box_of(self.variables, self.hypotheses, self.context)

    @cached_property
    def program(self) -> Program | None:
        """This is the problem of minimising the gap, unless nothing varies or the box is empty."""
        if not self.box or all(map(is_computed, self.box)):
            return None
        known = [h for h in self.hypotheses if h.head != "==" or is_an_equation(h)]
        return Program(self.gap, known, self.box, self.context)

    def ends(self, x: Term, is_upper: bool) -> list[Limit]:
        found = []
        for h in self.hypotheses:
            orders = [h.args] if h.head in (">=", ">", "==") else []
            for greater, lesser in orders + [h.args[::-1]] * (h.head == "=="):
                moving, end = (lesser, greater) if is_upper else (greater, lesser)
                if moving is x and x not in variables_of(end):
                    found.append(Limit(end, h.head == ">", is_upper))
        return found

    def moving_ends(self, x: Term, is_upper: bool) -> list[Limit]:
        return [end for end in self.ends(x, is_upper) if not end.term.is_constant]

    def constant_end(self, x: Term, is_upper: bool) -> Limit | None:
        """Return the tightest."""
        ends = [end for end in self.ends(x, is_upper) if end.term.is_constant]
        side = 1 if is_upper else -1
        return min(
            ends, key=lambda end: (side * in_floats(end.term), not end.is_open), default=None
        )

    @cached_property
    @np.errstate(all="ignore")
    def sample(self) -> dict[Term, Array]:
        """These random points are the same on every run. They meet equations only to rounding."""
        if (program := self.program) is None:
            return {x: np.zeros(0) for x in self.variables}
        others = all_of(*(h for h in program.hypotheses if h.head != "=="))

        def inside(points: Array) -> Array:
            values = FloatValues(dict(zip(program.variables, points.T)))
            return points[np.broadcast_to(values.of(others), len(points))]

        points = scattered(program, _POINTS_FOR_A_VARIABLE * min(len(program.variables), 4), 0)[2:]
        if program.is_equation.any() or len(found := inside(points)) < _POINTS_PROJECTED / 4:
            moved, arrived = projected(program, points[:_POINTS_PROJECTED], ~program.is_whole, 0.01)
            found = inside(
                moved[arrived] if program.is_equation.any() else np.vstack([found, moved])
            )
        return dict(zip(program.variables, found.T))

    @cached_property
    def size_of_sample(self) -> int:
        return len(next(iter(self.sample.values()), ()))

    @property
    def is_well_sampled(self) -> bool:
        """Tell whether what holds on the sample is likely to hold throughout."""
        return self.size_of_sample > 30

    @cached_property
    def _floats(self) -> FloatValues:
        return FloatValues(self.sample)

    def values(self, term: Term) -> Array:
        with np.errstate(all="ignore"):
            return np.broadcast_to(self._floats.of(term), self.size_of_sample).astype(float)

    def shares(self, term: Term) -> Array:
        """Return its values as shares of its summands, so that rounding is alike throughout."""
        with np.errstate(all="ignore"):
            return self.values(term) / sum(abs(self.values(part)) for part in summands(term))

    @cached_property
    def _is_moderate(self) -> Array:
        """These are the points where no power is so large that its products would overflow."""
        is_moderate = np.ones(self.size_of_sample, bool)
        for term in subterms([self.gap]):
            if term.head in ("exp", "pow"):
                is_moderate &= ~(abs(self.values(term)) > _LARGEST_POWER)
        return is_moderate

    def sign_of(self, term: Term) -> int:
        """Return 1 or -1 if it seems never to have the other sign; otherwise 0."""
        shares = self.shares(term)[self._is_moderate]
        if not len(shares):
            signs = self.context.signs(term)
            return 1 if -1 not in signs else -1 if 1 not in signs else 0
        is_above, is_below = (shares > _ROUNDING).any(), (shares < -_ROUNDING).any()
        return 0 if is_above and is_below else -1 if is_below else 1

    def dips_below_zero(self, term: Term, signs: Array | int = 1) -> bool:
        """Tell whether the term, times these signs, is negative at a point of the sample."""
        return bool((signs * self.shares(term) < -_ROUNDING)[self._is_moderate].any())

    def seems_zero(self, term: Term) -> bool:
        with np.errstate(all="ignore"):
            sizes = sum(abs(self.values(part)) for part in summands(term))
        has_value = np.isfinite(sizes)
        is_zero = abs(self.values(term)) <= _ROUNDING * (sizes + 1e-5)
        return bool(self.size_of_sample and is_zero[has_value].all() and has_value.mean() > 0.7)

    @property
    def is_bounded(self) -> bool:
        return all(iv.is_finite(high - low) for low, high in (self.box or {}).values())

    @cached_property
    def has_room_on_a_box(self) -> bool:
        """Tell whether the domain is bounded, and the difference seems to stay well clear of 0."""
        if not (self.is_bounded and self.is_well_sampled):
            return False
        gaps = self.values(self.gap)
        return bool(np.isfinite(gaps).all() and gaps.min() > _MUCH_ROOM * np.median(gaps))

    @cached_property
    def failure(self) -> RationalPoint | None:
        """This is a simple point at which the claim surely fails, if the sample leads to one."""
        shares = np.nan_to_num(self.shares(self.gap), nan=1)
        order = np.argsort(shares, kind="stable")
        for k in order[[0, 1, 5, 25]] if len(order) > 25 else order[:2]:
            point = {x: mpq(values[k]) for x, values in self.sample.items()}
            if shares[k] < 0 and self.fails_at(point):
                return self.simplest_failure_near(point)
        return None

    def simplest_failure_near(self, point: RationalPoint) -> RationalPoint:
        for tolerance in TOLERANCES:
            near = {x: simplest_near(v, tolerance) if v else v for x, v in point.items()}
            near |= {x: mpq(round(v)) for x, v in near.items() if self.context.is_whole(x)}
            if self.fails_at(near):
                return near
        return point

    def fails_at(self, point: Mapping[Term, Rational], bits: int = 128) -> bool:
        if is_beyond_floats(self.conclusion, self.context):
            return False
        values, point = (
            SequenceValues(_MOST_TERMS),
            {x: v for x, v in point.items() if not (x.value.summand or is_fibonacci(x))},
        )
        is_false = values.of(self.conclusion, point, bits) == NO
        return is_false and values.of(all_of(*self.hypotheses), point) == YES

    def _has_a_stray_sum(self, hypothesis: Term) -> bool:
        strays = variables_of(hypothesis) - variables_of(self.conclusion)
        return (
            any(map(is_an_index, strays))
            or bool(strays)
            and not self.conclusion.is_constant
            and any(map(is_computed, strays))
        )


def _is_a_limit(formula: Term) -> bool:
    return formula.head in RELATIONS and any(side.head == "unknown" for side in formula.args)


@remembered
def _is_an_identity(formula: Term) -> bool:
    """An equation becomes one when the variable that it was solved for is put in."""
    is_short = formula.head == "==" and not formula.is_constant and len(subterms([formula])) < 100
    return is_short and Context(needs(formula)).same(*formula.args)
