"""The loop that proves the claim with some values, and then with better ones.

With an aim, each *target* is a value for it. The first is the estimated optimum, if that is a short
number. The next is within the tolerance, and the others ever further off, so that there is
something to return at the time limit. Each round gives the better targets a greater budget.
"""

import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ...base.attempts import attempt
from ...checker.polynomials.polynomial import Rational
from ...checker.terms import Term
from ...checker.translation.coercion import to_sympy
from ...numerics.short_numbers import decimal_between, length, simplest_between
from ...points.term_values import in_floats
from ...search.proposals import DOES_NOT_APPLY
from ...search.rules.polynomials.sum_of_circuits import BUDGET_IN_MORE_DIGITS
from ...symbolic.plain_numbers import written
from ..solutions.task import EFFORTS, Fails, Task
from . import none_at_all, sparse
from .conditions import coefficients_of, conditions_of
from .cuts import Cuts
from .flats import Flat
from .none_at_all import NoValues, Point
from .region import Region, Values
from .tangents import with_tangents

# Whether the claim with these values is proved within a budget. It may raise `Fails`.
Prove = Callable[[Values, float], bool]

_FINEST = mpq(1, 10**11)  # floats tell no more
_LOOSER = (mpq(1, 10**9), mpq(1, 10**6), mpq(1, 10**3), mpq(1, 10))
# The error of an estimate, and the bits of a number that is then too short to be that near by
# chance. With no room, as where two conditions touch, an estimate has only half its digits.
_FINE, _ROUGH = (mpq(1, 10**8), 20), (mpq(1, 10**4), 9)
_NO_ROOM = 1e-8
_LARGE_UNITS = (10**9, 10**18)  # a linear program sees no value that dwarfs its other numbers
_MOST_UNDECIDED = 3  # candidates from one source, in one round


class SeemsUnbounded(Exception):
    pass


class Target(NamedTuple):
    level: Rational | None  # None leaves the aim free
    is_near: bool  # to the estimated optimum


class ParameterSearch:
    """The search for values with which the claim is proved, and then for better ones."""

    def __init__(self, task: Task, prove: Prove, aim: Term | None) -> None:
        self._prove, self._task = prove, task
        question = self._task.question
        self._conditions = conditions_of(self._task)
        self._aim = None if aim is None else [*map(written, coefficients_of(self._task, aim))]
        self._cuts = [*map(Cuts, self._conditions)]
        self._flat = Flat.of(self._conditions, len(question.sought))
        self._is_whole = [*map(question.says_whole, question.sought)]
        self._is_sparse = sparse.is_sparse(self._conditions)
        self._budgets: dict[Values, float] = {}  # the greatest that each candidate has had
        self._counterexample: Point | None = None
        self.converged = False

    def run(self) -> NoValues | None:
        """`prove` sees ever better values. If it proves none, this may show that there are none."""
        targets, is_found = self._targets(), False
        for effort, budget in enumerate(EFFORTS):
            for k, target in enumerate(targets):
                if self._reaches(target, budget):
                    targets, is_found, self.converged = targets[:k], True, target.is_near
                    break
            if not targets or (self.converged and effort):
                break
            if not is_found and (none := self._none(budget)):
                return none
            if budget not in self._budgets.values():
                break  # no candidate is waiting for a greater budget
        return None

    def _targets(self) -> list[Target]:
        if self._aim is None:
            return [Target(None, True)]
        best = within_the_cone = centre = None
        with attempt("the estimate of the aim"):
            best = self._region(self._flat).greatest(np.array(self._aim, float))
            centre = self._region(self._flat).centre()
            if self._is_sparse:
                within_the_cone = sparse.greatest(self._conditions, self._flat, self._aim)
        if best == np.inf:
            raise SeemsUnbounded
        if best is None or centre is None:
            return [Target(None, False)]
        tolerance = self._task.tolerance
        exact = _exact(best, *(_ROUGH if centre.room < _NO_ROOM else _FINE))
        levels = {*exact, *_below(best, tolerance)}
        if within_the_cone is not None:
            levels |= {*_exact(within_the_cone, *_FINE), *_below(within_the_cone, tolerance)}
        near = min([best - tolerance * max(1, abs(best)), *exact])
        return [*(Target(x, x >= near) for x in sorted(levels)[::-1]), Target(None, False)]

    def _reaches(self, target: Target, budget: float) -> bool:
        flat = self._flat
        if self._aim is not None and target.level is not None:
            flat = flat.meeting([self._aim[0] - to_sympy(target.level), *self._aim[1:]])
            flat = flat.without_odd_corners(self._conditions)
        by_circuits = sparse.candidates(self._conditions, flat) if self._is_sparse else iter(())
        if any(self._tried(values, BUDGET_IN_MORE_DIGITS) for values in _guarded(by_circuits)):
            return True
        for narrower in _guarded(self._flats_within(flat)):
            candidates = _guarded(self._region(narrower).candidates())
            outcomes = (self._tried(values, budget) for values in candidates)
            if any(itertools.islice((x for x in outcomes if x is not None), _MOST_UNDECIDED)):
                return True
        return False

    def _tried(self, values: Values, budget: float) -> bool | None:
        """Whether they are proved to do. None if they fail, or have had this budget before."""
        if self._budgets.get(values, -1) >= budget:
            return None
        self._budgets[values] = budget
        try:
            if is_proved := self._prove(values, budget):
                self._budgets[values] = np.inf
            return is_proved
        except Fails as failure:
            self._budgets[values] = np.inf
            if failure.values:
                self._counterexample = {x: failure.values[x] for x in self._task.others}
                for cuts in self._cuts:
                    cuts.add(np.array([[*map(in_floats, self._counterexample.values())]]))
        return None

    def _flats_within(self, flat: Flat) -> Iterator[Flat]:
        """With the tangents that are sure, and then with those that are only likely."""
        if centre := self._region(flat).settled_centre():
            yield (sure := with_tangents(flat, centre.binding, seem_zero=False))
            if abs(centre.room) < _NO_ROOM:
                likely = with_tangents(sure, centre.binding, seem_zero=True)
                yield from [likely] * (likely is not sure)
        if flat.free and (centre is None or centre.room < _NO_ROOM):
            yield from map(flat.scaled, _LARGE_UNITS)

    def _none(self, budget: float) -> NoValues | None:
        question, point = self._task.question, self._counterexample
        options = itertools.chain(
            _guarded(none_at_all.contradictions(self._cuts, len(question.sought))),
            [] if point is None else [[(question.claim, point)]],
        )
        return next(
            filter(None, (none_at_all.proved(self._task, o, budget) for o in options)), None
        )

    def _region(self, flat: Flat) -> Region:
        return Region(self._cuts, flat, self._is_whole)


def _exact(estimate: float, accuracy: Rational, most_bits: int) -> list[Rational]:
    """The short number that it seems to be, if any."""
    best, error = mpq(estimate), accuracy * mpq(max(1, abs(estimate)))
    short = simplest_between(best - error, best + error / 100)
    return [short] if length(short) <= most_bits else []


def _below(estimate: float, tolerance: Rational) -> Iterator[Rational]:
    best, unit = mpq(estimate), mpq(max(1, abs(estimate)))
    for gap in (max(tolerance, _FINEST), *(gap for gap in _LOOSER if gap > tolerance)):
        yield decimal_between(best - gap * unit * mpq(9, 10), best - gap * unit / 2)


def _guarded[Proposal](proposals: Iterator[Proposal]) -> Iterator[Proposal]:
    """A fault ends the proposals, and nothing else."""
    with attempt("the search for values"), suppress(*DOES_NOT_APPLY):
        yield from proposals
