"""The true minimum, enclosed between a proof and a point.

Local searches give a point, made exact where its coordinates are algebraic. Its value is then the
first *target* to prove. The next is a short decimal just below it, and after that come ever looser
ones, so that there is something to return at the time limit. Each round gives every target that
would improve the enclosure a greater budget, and tries more starts for a lower point.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import mpmath
import sympy as sp
from gmpy2 import mpq

from ...base.attempts import attempt
from ...base.budget import OutOfTime
from ...base.settings import Run
from ...base.trees import difference
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof, check
from ...checker.translation.coercion import to_mpq, to_sympy
from ...claims.claim import Claim
from ...claims.numbers import enclose, sign_of
from ...claims.points.falling_curves import point_below
from ...claims.points.point_search import Found, PointSearch
from ...claims.points.polishing import DIGITS, exact_minimisers, polished
from ...claims.points.recognition import recognised
from ...claims.points.tightness import lowest_point, tight_points
from ...errors import InvalidInputError
from ...numerics.arrays import DOUBLE, Array
from ...numerics.short_numbers import decimal_between, length, recognise
from ...paper.proofs.least_constant import plain_bound
from ...paper.proofs.refinement import Undecided
from ..decide import prove_requirements
from ..scheduler import BUDGETS, Scheduler
from ..tactics.situation import Knowledge
from .unbounded import reject_unbounded

_STARTS = (8, 16, 30, 60, 100, 150)
_LOOSER = (mpq(1, 10**6), mpq(1, 10**3), mpq(1, 10), mpq(10))
_FEWEST_TERMS_FOR_CIRCUITS_FIRST = 25
_MOST_BITS_BY_CHANCE = 24  # in the value at a rounded point that is taken for the minimum
_MOST_BITS_IN_A_VALUE = 300
_MOST_NODES_IN_A_SHORT_VALUE = 25


class Proved(NamedTuple):
    bound: sp.Expr
    proofs: tuple[Proof, ...]  # of the parts; or of the whole, if the bound is irrational


class _Target(NamedTuple):
    scheduler: Scheduler
    goal: Goal
    requirements: list[Proof]


@dataclass
class Enclosure:
    """The search for one minimum. `lower` and `upper` are the best ends so far."""

    claim: Claim
    run: Run
    tolerance: Rational
    requirements: list[Proof]
    lower: Proved | None = None
    upper: Found | None = None
    is_never_attained: bool = False  # whether the lower end is proved to be below every value

    def __post_init__(self) -> None:
        self._points = PointSearch(self.claim)
        self._targets: dict[sp.Expr, _Target] = {}
        self._likely: sp.Expr | None = None  # a value that is attained, and may be the minimum
        self._infimum: sp.Expr | None = None  # a guess, for one that is not attained

    @property
    def converged(self) -> bool:
        if self.lower is None or self.upper is None:
            return False
        gap = difference(self.upper.value, self.lower.bound)
        return sign_of(difference(to_sympy(self._allowance()), gap)) in (0, 1)

    def narrow(self) -> None:
        with suppress(OutOfTime):
            if len(self.claim.goal().polynomial) >= _FEWEST_TERMS_FOR_CIRCUITS_FIRST:
                self._by_circuits()
            for k, (budget, starts) in enumerate(zip(BUDGETS, _STARTS)):
                if self.converged and not (k == 1 and self._exact_values()):
                    break
                with attempt("the search for a low point"):
                    self._lower_the_point(starts)
                if k < 2 and self.lower is None and self._may_be_unbounded(k):
                    reject_unbounded(self._points, {})
                if k > 0 and self.lower is None and self.upper is not None:
                    self._try(self._below(_LOOSER[1]), budget)  # so as to have something to return
                for bound, share in self._worth_trying(k):
                    if self._try(bound, budget * share):
                        break
                if k == 0 and not self.converged and self.lower is None:
                    self._by_circuits()
            self._prove_strictly()

    def _prove_strictly(self) -> None:
        if self.lower is None or self.upper is None or self.lower.bound == self.upper.value:
            return
        if self.lower.bound == self._infimum and self._infimum in self._targets:
            scheduler, goal, _ = self._targets[self._infimum]
            if proof := scheduler.deepen(replace(goal, strict=True), BUDGETS[0]):
                check(replace(goal, strict=True), proof)
                self.is_never_attained = True

    def _by_circuits(self) -> None:
        """The paper's bound is often the minimum of a sparse polynomial, and says where that is."""
        goal = self.claim.goal()
        if goal.denominators or goal.enclosures:
            return
        hint = None
        with attempt("the bound by circuits"):
            try:
                value, proof, _ = plain_bound(goal, self.run, self.tolerance / 4)
            except Undecided as failure:
                hint = failure.hint
            else:
                self._record(Proved(to_sympy(value), (*self.requirements, proof)))
                self._offer(lowest_point(self._points, to_sympy(value), proof, starts=0))
        if hint is not None:
            reject_unbounded(self._points, hint)

    def _may_be_unbounded(self, round_: int) -> bool:
        return round_ > 0 or self.upper is None or self.upper.value.evalf(5) < -1e4

    def _lower_the_point(self, starts: int) -> None:
        points, earlier = self._points, self.upper
        self._offer(points.lowest(starts=starts, slack=float(self.tolerance) / 20))
        if self.upper is not earlier and self.upper is not None:
            is_short = _is_short(self.upper.value, _MOST_BITS_BY_CHANCE)
            self._likely = self.upper.value if is_short else None
        minimum = next(iter(points.lowest_minima(starts)), None)
        if minimum is not None and (earlier is None or self.upper is not earlier):
            with DOUBLE.active():
                least = float(points.landscape.value(minimum[None])[0])
            if self._likely is not None and self._likely < least + 1e-12 * max(1, abs(least)):
                return
            if self._polish(minimum):
                return
            self._infimum = _simple_number_near(least, self.claim)
        # An infimum that is only approached shows as a value very near a simple one.
        for level in (self._infimum, self.lower and self.lower.bound):
            if level is not None and (level is self._infimum or not self.converged):
                found = point_below(points, minimum, _rational_near(level) + self._allowance() / 2)
                if found is not None and self._likely is None:
                    self.upper = None  # the new point is simpler, and near enough
                self._offer(found)

    def _polish(self, minimum: Array) -> bool:
        """Offer the local minimum to many digits. Say whether it could be made exact."""
        points, landscape = self._points, self._points.landscape
        for values in exact_minimisers(landscape, minimum):
            for point, value in points.in_domain(values):
                value = _tidied(value)
                self._offer(Found(point, value), prefer=True)
                self._likely = value if _is_short(value, _MOST_BITS_IN_A_VALUE) else None
                return True
        digits = max(DIGITS, int(length(self.tolerance) / 3) + 10)
        if self.tolerance < 1e-11 and (fine := polished(landscape, minimum, digits)):
            values = [sp.S.One] * landscape.goal.size
            for i, x in fine.coordinates.items():
                values[i] = sp.Rational(int(x * 10**digits), 10**digits)
            self._offer(next(points.in_domain(values), None))
        return False

    def _offer(self, found: Found | None, prefer: bool = False) -> None:
        """An exact minimiser is preferred to a point whose value only ties with it."""
        if found is not None:
            order = -1 if self.upper is None else sign_of(difference(found.value, self.upper.value))
            if order == -1 or (prefer and order == 0):
                self.upper = found
                self._report()

    def _exact_values(self) -> list[sp.Expr]:
        return [v for v in (self._likely, self._infimum) if v is not None and self._is_open(v)]

    def _worth_trying(self, round_: int) -> Iterator[tuple[sp.Expr, float]]:
        """Each target with its share of the budget, the tightest first."""
        exact = self._exact_values()
        yield from ((value, 1) for value in exact)
        if self.converged:
            return
        if self.upper is None:
            guesses = [sp.S.Zero, sp.Integer(-(1000**round_))]
            yield from ((guess, 1 / 4) for guess in guesses if self._is_open(guess))
            return
        if self._is_open(bound := self._below(self.tolerance)):
            yield bound, 1 / 4 if exact and round_ == 0 else 1
        looser = (self._below(gap) for gap in _LOOSER if round_ > 0 and gap > self.tolerance)
        yield from ((bound, 1 / 8) for bound in looser if self._is_open(bound))

    def _below(self, relative_gap: Rational) -> sp.Expr:
        """A short decimal that is not quite this far below the upper end."""
        value = 0 if self.upper is None else _rational_near(self.upper.value)
        gap = relative_gap * max(1, abs(value))
        return to_sympy(decimal_between(value - gap * mpq(9, 10), value - gap / 2))

    def _is_open(self, bound: sp.Expr) -> bool:
        """Whether a proof of it would be news, and no known point rules it out."""
        above = self.lower is None or sign_of(difference(bound, self.lower.bound)) == 1
        return above and (
            self.upper is None or sign_of(difference(self.upper.value, bound)) in (0, 1)
        )

    def _try(self, bound: sp.Expr, budget: float) -> bool:
        if bound not in self._targets:
            try:
                self._targets[bound] = self._target(bound)
            except (InvalidInputError, Undecided):
                return False
        scheduler, goal, requirements = self._targets[bound]
        if proof := scheduler.deepen(goal, max(budget, 2)):
            proofs = (*requirements, proof)
            whole = (
                proofs if bound.is_Rational else (scheduler.knowledge.points.claim.proof(proofs),)
            )
            self._record(Proved(bound, whole))
            if bound == self._infimum:  # the proof may show where it is attained after all
                with attempt("the search for a point of equality"):
                    point = next(tight_points(self._points, bound, proof, starts=0), None)
                    self._offer(None if point is None else Found(point, bound))
        return proof is not None

    def _target(self, bound: sp.Expr) -> _Target:
        if bound.is_Rational:
            claim, goal, proofs = self.claim, self.claim.goal(to_mpq(bound)), self.requirements
        else:
            claim = self.claim.with_bound(bound)
            goal, proofs = claim.goal(), prove_requirements(claim, self.run)
        run = replace(self.run, on_round=lambda status: None)
        return _Target(Scheduler(Knowledge.of(claim, claim.parts[-1], run)), goal, proofs)

    def _record(self, proved: Proved) -> None:
        if self.lower is None or sign_of(difference(proved.bound, self.lower.bound)) == 1:
            self.lower = proved
            self._report()

    def _allowance(self) -> Rational:
        size = 1 if self.upper is None else abs(_rational_near(self.upper.value))
        return self.tolerance * max(1, size)

    def _report(self) -> None:
        low = -math.inf if self.lower is None else float(self.lower.bound)
        high = math.inf if self.upper is None else float(self.upper.value)
        if self.claim.statement.rel_op == "<=":
            low, high = -high, -low
        self.run.report(f"bounds {low:.10g} to {high:.10g}, gap {high - low:.2g}")


def _rational_near(number: sp.Expr) -> Rational:
    return to_mpq(number) if number.is_Rational else enclose(number, 4000)[0]


def _simple_number_near(value: float, claim: Claim) -> sp.Expr | None:
    """A short rational, or such a multiple of a constant that the claim has."""
    if abs(value) < 1e-7:
        return sp.S.Zero
    for unit in (sp.S.One, *map(claim.spelling.expr, claim.survey.constants)):
        if (ratio := recognise(value / float(unit), 1e-6, 8)) is not None:
            return to_sympy(ratio) * unit
    return None


def _is_short(number: sp.Expr, most_bits: int) -> bool:
    """Whether a person would write it down, which a value at a rounded point is not."""
    nodes = list(sp.preorder_traversal(number))
    bits = sum(node.p.bit_length() + node.q.bit_length() for node in nodes if node.is_Rational)
    is_plain = not any(isinstance(node, sp.CRootOf) for node in nodes)
    return is_plain and len(nodes) <= _MOST_NODES_IN_A_SHORT_VALUE and bits <= most_bits


def _tidied(value: sp.Expr) -> sp.Expr:
    """The same algebraic number as a person would write it."""
    context = mpmath.mp.clone()
    context.dps = DIGITS + 10
    with suppress(InvalidInputError):
        near = _rational_near(value)
        plain = recognised(context.mpf(int(near.numerator)) / int(near.denominator), DIGITS)
        if plain is not None and sign_of(difference(plain, value)) == 0:
            return plain
    return value
