"""The best lower bound, over the steps that the options allow.

Where the bound is only the constant term, plain SONC finds it exactly. Otherwise it is estimated
in floats, and a rational at or just below the estimate is handed to the prover.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from gmpy2 import mpq

from ..budget import OutOfTime
from ..checker import polynomial as poly
from ..checker.goal import Goal, Proof
from ..checker.polynomial import Rational
from ..checker.squares import Squares
from ..checker.steps import Enclosure, Orthants
from ..errors import InvalidCertificateError, InvalidInputError
from ..exact.numbers import decimal_between, length, recognise
from ..reading.claim import Claim
from ..reading.coercion import to_mpq
from . import domain
from .constant import Bound, plain_bound
from .ladder import Undecided
from .prover import MOST_EFFORT, Prover, link


@dataclass
class BoundSearch:
    claim: Claim
    prover: Prover
    tolerance: Rational

    def best(self, with_constraints: bool = True) -> Bound:
        goal, best, failure = self.claim.goal(), None, Undecided("outside the cone")
        try:
            if not goal.denominators:
                try:
                    best = self._direct(goal)
                except Undecided as undecided:
                    failure = undecided
            if with_constraints and (
                goal.denominators or _is_constrained(goal) or self.prover.multiplier_degree
            ):
                best = self._estimated(best)
        except OutOfTime:
            if best is None:
                raise
            return best._replace(converged=False)
        if best is None:
            raise failure
        return best

    def _direct(self, goal: Goal) -> Bound:
        chain: domain.Chain = ()
        if self.prover.split_signs and goal.real_variables:
            chain = (self._orthants(goal),)
        elif goal.enclosures:
            chain = domain.enclosure(goal, int(length(self.tolerance) / 3) + 4)
        if not chain:
            return plain_bound(goal, self.prover.run, self.tolerance)
        bounds = [self._direct(subgoal) for subgoal in domain.follow(goal, chain)]
        least = min(bound.value for bound in bounds)
        if goal.enclosures and length(least) > 20:
            least = decimal_between(least - abs(least) * self.tolerance / 4, least)
        lowered = [_lowered(bound.proof, bound.value - least, len(goal.signs)) for bound in bounds]
        # The steps were chosen for f, and now stand before f - least.
        if isinstance(chain[-1], Enclosure):
            chain = (*chain[:-1], _shifted(chain[-1], least, len(goal.signs)))
        return Bound(least, link(chain, lowered), all(bound.converged for bound in bounds))

    def _orthants(self, goal: Goal) -> Orthants:
        try:
            return domain.orthants(goal)
        except InvalidCertificateError:
            raise InvalidInputError(
                "there are too many sign cases to split; drop split_signs, or declare some "
                "symbols positive"
            ) from None

    def _estimated(self, known: Bound | None) -> Bound | None:
        from .estimate import Estimator  # imports cvxopt

        estimator = Estimator(self.claim, self.prover)
        if known is not None and known.value >= estimator.enough:
            return known
        estimate, effort = estimator.estimate(), MOST_EFFORT - (not self.prover.multiplier_degree)
        candidates = list(self._candidates(estimate)) if math.isfinite(estimate) else []
        attained = estimator.attained
        if (
            attained is not None
            and attained.is_Rational
            and attained.q < 1000
            and _is_constrained(self.claim.goal())
        ):
            # Some steps cannot carry an unknown bound, but may well prove the lowest value seen.
            candidates = sorted({*candidates, (to_mpq(attained), True)}, reverse=True)
        for value, converged in candidates:
            if known is not None and value <= known.value:
                break
            if proof := self.prover.deepen(self.claim.goal(value), effort):
                return Bound(value, proof, converged)
            if known is not None and value <= estimate:
                known = known._replace(converged=False)
        return known

    def _candidates(self, estimate: float) -> Iterator[tuple[Rational, bool]]:
        size = max(1, abs(mpq(estimate)))
        simple = (
            mpq(0) if abs(estimate) < 1e-7 else recognise(estimate, 1e-6 * size / abs(estimate), 9)
        )
        if simple is not None:
            yield simple, True
        for slack in (mpq(1, 10**7), mpq(1, 2 * 10**6), mpq(1, 10**4), mpq(1, 100)):
            slack = max(slack, self.tolerance)
            value = decimal_between(mpq(estimate) - slack * size, mpq(estimate) - slack * size / 2)
            yield value, slack <= self.tolerance


def _is_constrained(goal: Goal) -> bool:
    constants = {i for i, _, _ in goal.enclosures}
    return any(a for g, _ in goal.facts for e in g for i, a in enumerate(e) if i not in constants)


def _lowered(proof: Proof, amount: Rational, size: int) -> Proof:
    """The proof of a bound that is lower by `amount`."""
    step = proof.step
    if isinstance(step, Squares):
        return Proof(replace(step, monomials=poly.add(step.monomials, poly.constant(amount, size))))
    if isinstance(step, Enclosure):
        step = _shifted(step, -amount, size)
    return Proof(step, tuple(_lowered(child, amount, size) for child in proof.children))


def _shifted(step: Enclosure, bound: Rational, size: int) -> Enclosure:
    return replace(step, polynomial=poly.subtract(step.polynomial, poly.constant(bound, size)))
