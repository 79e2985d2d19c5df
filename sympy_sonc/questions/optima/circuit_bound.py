"""The best lower bound that circuits reach, over the steps that the options allow.

Plain SONC finds it exactly without constraints, and conditional SAGE with them. Other steps, such
as products of constraints, may reach further. Their bound is estimated in floats, to about seven
digits, and a rational at or just below the estimate is handed to the search. A finer tolerance is
met by aiming just below a polished local minimum, or else by bisection.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from gmpy2 import mpq

from ...base.attempts import attempt
from ...base.budget import OutOfTime, seconds_left, stopping_early, time_limit
from ...base.settings import Run
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.binomials import Squares
from ...checker.polynomials.enclosed_constants import Enclosure
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.orthants import Orthants
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...checker.translation.coercion import to_mpq
from ...checker.translation.statements import Translation
from ...errors import InvalidCertificateError, InvalidInputError
from ...numerics.short_numbers import decimal_between, length, recognise
from ...paper.proofs.least_constant import ProvedBound, plain_bound
from ...paper.proofs.refinement import Undecided
from ...points.finder import PointFinder
from ...points.polishing import polished
from ...search.proposals import Chain, follow
from ...search.prover import Prover
from ...search.rules.polynomials.rounding_constants import enclosure
from ...search.rules.polynomials.sign_cases import orthants
from ...search.rules.polynomials.signomial_programs import is_constrained
from ...search.situations import PolynomialSituation, TermSituation
from ..claims import Inquiry, Opening
from ..user_points import reached_at
from .estimate import Estimator
from .relaxation import Relaxation, digits_for, shifted
from .unbounded import reject_unbounded

_BUDGET = 2_048
_BUDGET_FOR_A_GUESS = 512
_ACCURACY_OF_AN_ESTIMATE = mpq(1, 10**7)
_SLACKS = (_ACCURACY_OF_AN_ESTIMATE, mpq(1, 2 * 10**6), mpq(1, 10**4), mpq(1, 100))
_SECONDS_TO_FINISH_A_TERM = 1e-3
_SHARE_FOR_CONDITIONAL_SAGE = 3 / 4  # of the time. The rest is for a weaker bound, should it fail
_MOST_TERMS_SEARCHED = 250  # in the claim and the facts. The search takes no larger program


@dataclass
class BoundSearch:
    """The search for one bound. Its proofs are of the goal that the step `name` leaves."""

    inquiry: Inquiry
    opening: Opening
    tolerance: Rational
    _best: ProvedBound | None = None

    @property
    def claim(self) -> Translation:
        return self.inquiry.claim

    @property
    def run(self) -> Run:
        return self.inquiry.run

    @cached_property
    def situation(self) -> TermSituation:
        return self.inquiry.prover.situation(self.opening.sequent)

    def best(self) -> ProvedBound:
        """Return it; or raise `Undecided`, or the error for a program that has no bound to give."""
        goal, relaxation = self.situation.named[1], None
        if is_constrained(goal):
            relaxation = Relaxation(self.situation, self.run, self.tolerance)
            with (
                attempt("the bound by conditional SAGE"),
                suppress(OutOfTime, InvalidInputError),
                time_limit(seconds_left() * _SHARE_FOR_CONDITIONAL_SAGE),
            ):
                self._best = relaxation.bound()
        if self.claim.given and not (self._best and relaxation and relaxation.shows_a_point):
            self.inquiry.reject_a_contradiction(self.opening)
        if relaxation and self._best is None:
            reject_unbounded(self.claim, self.situation, {}, relaxation.falling_curve)
        try:
            return self._beyond(relaxation, goal) if relaxation else self._by_search(goal)
        except Undecided as failure:
            reject_unbounded(self.claim, self.situation, failure.hint)
            raise

    def _beyond(self, relaxation: Relaxation, goal: Goal) -> ProvedBound:
        """Here `converged` says that the conditional SAGE bound is reached."""
        found, asks_for_more = self._best, self.run.split_signs or self.run.multiplier_degree
        estimate = found and relaxation.estimate
        is_reached = found is not None and found.converged and not asks_for_more
        is_small = len(goal.polynomial) + sum(len(g) for g, _ in goal.facts) <= _MOST_TERMS_SEARCHED
        if found and is_reached and not (is_small and _may_be_passed(relaxation, found)):
            return found
        best = self._by_search(goal)
        if estimate is None:  # the constraints of a large claim have then been ignored
            return best._replace(converged=best.converged and is_small)
        slack = max(self.tolerance * max(1, abs(best.value)), estimate.error)
        is_level = best.converged and not best.value + slack < estimate.value
        return best._replace(converged=is_reached or is_level)

    def _by_search(self, goal: Goal) -> ProvedBound:
        failure: Exception = Undecided("outside the cone")
        try:
            if not goal.denominators:
                to_finish = len(goal.polynomial) * _SECONDS_TO_FINISH_A_TERM
                with (
                    attempt("the bound by circuits"),
                    stopping_early(min(to_finish, seconds_left() / 2)),
                ):
                    try:
                        direct = self._direct(goal)
                        if self._best is None or direct.value >= self._best.value:
                            self._best = direct
                    except (Undecided, InvalidInputError) as error:
                        failure = error
            if goal.denominators or is_constrained(goal) or self.run.multiplier_degree:
                with attempt("the bound by multipliers"):
                    self._improve()
        except OutOfTime:
            if self._best is None:
                raise
            return self._best._replace(converged=False)
        if self._best is None:
            raise failure
        return self._best

    def _direct(self, goal: Goal) -> ProvedBound:
        chain: Chain = ()
        if self.run.split_signs and goal.real_variables:
            chain = (_orthants(goal),)
        elif goal.enclosures:
            chain = enclosure(goal, digits_for(self.tolerance))
        if not chain:
            return plain_bound(goal, self.run, self.tolerance)
        bounds = [self._direct(subgoal) for subgoal in follow(goal, chain)]
        least = min(bound.value for bound in bounds)
        if goal.enclosures and length(least) > 20:
            least = decimal_between(least - abs(least) * self.tolerance / 4, least)
        proofs = [_lowered(bound.proof, bound.value - least, goal.size) for bound in bounds]
        # The steps were chosen for f, and now stand before f - least.
        if isinstance(chain[-1], Enclosure):
            chain = (*chain[:-1], shifted(chain[-1], least, goal.size))
        for step in reversed(chain):
            proofs = [Proof(step, tuple(proofs))]
        return ProvedBound(least, proofs[0], all(bound.converged for bound in bounds))

    def _improve(self) -> None:
        points = self.situation.finder
        lowest = next(filter(None, (reached_at(self.claim, v) for v in points.lowest(3))), None)
        attained = math.inf if lowest is None else float(lowest.value)
        estimator, known = Estimator(self.situation, self.run, attained), self._best
        is_final = known is not None and known.value >= estimator.enough and known.converged
        simple = _simple_value(attained) if is_final else None
        if known is not None and is_final and (simple is None or simple <= known.value):
            return
        estimate = estimator.estimate()
        if lowest is not None and lowest.value.is_Rational and lowest.value.q < 1000:
            # Some steps cannot carry an unknown bound, but may well prove the lowest value seen.
            is_likely = estimate >= attained - 1e-6 * max(1, abs(attained))
            if (is_likely or is_constrained(self.situation.named[1])) and self._prove(
                to_mpq(lowest.value), True, _BUDGET if is_likely else _BUDGET_FOR_A_GUESS
            ):
                return
        if not math.isfinite(estimate):
            return
        for value, converged in self._candidates(estimate):
            if known is not None and value <= known.value:
                break
            if self._prove(value, converged):
                break
            if known is not None and value <= estimate:
                self._best = known._replace(converged=False)
        if self._best is not None and not self._best.converged:
            self._refine(points, self._best.value, mpq(estimate))

    def _candidates(self, estimate: float) -> Iterator[tuple[Rational, bool]]:
        size = max(1, abs(mpq(estimate)))
        if (simple := _simple_value(estimate)) is not None:
            yield simple, True
        for slack in sorted({max(slack, self.tolerance) for slack in _SLACKS}):
            value = decimal_between(mpq(estimate) - slack * size, mpq(estimate) - slack * size / 2)
            yield value, slack <= self.tolerance

    def _refine(self, points: PointFinder, low: Rational, estimate: Rational) -> None:
        size = max(1, abs(estimate))
        allowance, high = self.tolerance * size, estimate + 10 * _ACCURACY_OF_AN_ESTIMATE * size
        digits = int(length(self.tolerance) / 3) + 30
        for minimum in points.minima(3)[:1]:
            if points.program and (fine := polished(points.program, minimum.point, digits)):
                least = mpq(int(fine.value * 10**digits), 10**digits)
                target = decimal_between(least - allowance, least - allowance / 2)
                # The bound is the minimum, so it does not matter which cone shows that.
                if low < target < high and self._prove(target, True, cone="auto"):
                    return
        # Without facts there are no multipliers to round, and a failure is to be believed.
        if not self.situation.named[1].facts and not self.run.multiplier_degree:
            while high - low > allowance:
                middle = decimal_between((2 * low + high) / 3, (low + 2 * high) / 3)
                low, high = (middle, high) if self._prove(middle, False, 2) else (low, middle)
            self._best = self._best and self._best._replace(converged=True)

    def _prove(
        self, value: Rational, converged: bool, budget: float = _BUDGET, cone: str = "sonc"
    ) -> bool:
        prover = Prover(self.claim, replace(self.run, cone=cone))
        origin, goal = prover.situation(self.situation.sequent), self.situation.named[1]
        level = poly.scale(poly.product(goal.denominators, goal.size), value)
        goal = replace(goal, polynomial=poly.subtract(goal.polynomial, level))
        if isinstance(
            proof := prover.prove(PolynomialSituation(goal, origin, True), budget), Proof
        ):
            self._best = ProvedBound(value, proof, converged)
        return isinstance(proof, Proof)


def _orthants(goal: Goal) -> Orthants:
    try:
        return orthants(goal)
    except InvalidCertificateError:
        raise InvalidInputError(
            "there are too many sign cases to split; drop split_signs, or declare some "
            "symbols positive"
        ) from None


def _may_be_passed(relaxation: Relaxation, found: ProvedBound) -> bool:
    """Whether other steps may well pass the conditional SAGE bound, or make it exact.

    Products of constraints help where they have terms in common with the claim, as those of a
    polynomial often do, and those of a signomial in several variables hardly ever.
    """
    goal, estimate = relaxation.sage.goal, relaxation.estimate
    if estimate is None or not estimate.is_lossless:
        return True
    if relaxation.is_tight:
        return (simple := _simple_value(estimate.value)) is not None and simple > found.value
    is_whole = all(a.denominator == 1 for e in goal.polynomial for a in e)
    return not goal.background.links and (is_whole or goal.size <= 2)


def _simple_value(estimate: float) -> Rational | None:
    size = max(1, abs(estimate))
    return mpq(0) if abs(estimate) < 1e-7 else recognise(estimate, 1e-6 * size / abs(estimate), 9)


def _lowered(proof: Proof, amount: Rational, size: int) -> Proof:
    """The proof of a bound that is lower by `amount`."""
    step = proof.step
    if isinstance(step, Squares):
        return Proof(replace(step, monomials=poly.add(step.monomials, poly.constant(amount, size))))
    if isinstance(step, Enclosure):
        step = shifted(step, -amount, size)
    return Proof(step, tuple(_lowered(child, amount, size) for child in proof.children))
