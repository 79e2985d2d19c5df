"""The best lower bound, over the steps that the options allow.

Where the bound is only the constant term, plain SONC finds it exactly. Otherwise it is estimated
in floats, with the bound as one more variable that the steps carry along, and a rational at or
just below the estimate is handed to the prover.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from gmpy2 import mpq

from ..checker import polynomial as poly
from ..checker.goal import Fact, Goal, Proof
from ..checker.polynomial import Polynomial, Rational
from ..checker.squares import Squares
from ..errors import InvalidCertificateError, InvalidInputError
from ..exact.numbers import decimal_between, length, recognise
from ..reading.claim import Claim
from ..run import OutOfTime
from . import domain
from .constant import Bound, plain_bound
from .ladder import Undecided
from .points import PointSearch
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
                best = self._estimated(best) or best
        except OutOfTime:
            if best is None:
                raise
            return best._replace(converged=False)
        if best is None:
            raise failure
        return best

    @cached_property
    def _enough(self) -> float:
        """A bound as good as a value that is attained cannot be improved."""
        lowest = PointSearch(self.claim, self.prover.run.tick).lowest([], starts=2)
        value = math.inf if lowest is None else float(lowest[1])
        return value - 3e-8 * max(1, abs(value)) if math.isfinite(value) else value

    def _direct(self, goal: Goal) -> Bound:
        def chain_for(goal: Goal) -> domain.Chain:
            if self.prover.split_signs and goal.real_variables:
                return (self._orthants(goal),)
            return (
                domain.enclosure(goal, int(length(self.tolerance) / 3) + 4)
                if goal.enclosures
                else ()
            )

        chain = chain_for(goal)
        if not chain:
            return plain_bound(goal, self.prover.run, self.tolerance)
        bounds = [self._direct(subgoal) for subgoal in domain.follow(goal, chain)]
        least = min(bound.value for bound in bounds)
        if goal.enclosures and length(least) > 20:
            least = decimal_between(least - abs(least) * self.tolerance / 4, least)
        lowered = [_lowered(bound.proof, bound.value - least, len(goal.signs)) for bound in bounds]
        # The steps were chosen for f, and now stand before f - least.
        if isinstance(chain[-1], domain.Enclosure):
            chain = (*chain[:-1], _shifted(chain[-1], least, len(goal.signs)))
        return Bound(least, link(chain, lowered), all(bound.converged for bound in bounds))

    def _orthants(self, goal: Goal) -> domain.Orthants:
        try:
            return domain.orthants(goal)
        except InvalidCertificateError:
            raise InvalidInputError(
                "there are too many sign cases to split; drop split_signs, or declare some "
                "symbols positive"
            ) from None

    def _estimated(self, known: Bound | None) -> Bound | None:
        goal = self.claim.goal()
        signs = (self.prover.denominator_signs(goal),) if goal.denominators else ()
        level = poly.multiply(
            poly.add_variable(self.claim.denominator),
            poly.variable(len(goal.signs), len(goal.signs) + 1),
        )
        carrying = Goal(
            poly.subtract(poly.add_variable(goal.polynomial), level),
            (*goal.signs, "positive"),
            tuple(Fact(poly.add_variable(g), relation) for g, relation in goal.facts),
            denominators=tuple((poly.add_variable(f), k) for f, k in goal.denominators),
            enclosures=goal.enclosures,
        )
        carrying = domain.follow(carrying, signs)[-1]
        if carrying.enclosures:
            [carrying] = domain.follow(carrying, domain.enclosure(carrying, 15))
        if known is not None and known.value >= self._enough:
            return None
        estimate = self._estimate(carrying, 2)
        if not math.isfinite(estimate):
            return None
        for value, converged in self._candidates(estimate):
            if known is not None and value <= known.value:
                break
            if proof := self.prover.deepen(
                self.claim.goal(value), MOST_EFFORT if self.prover.multiplier_degree else 3
            ):
                return Bound(value, proof, converged)
        return None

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

    def _estimate(self, goal: Goal, depth: int) -> float:
        self.prover.run.tick()
        best = self._level(goal)
        try:
            moves = [(domain.simplification(goal), 0)]
            if depth:
                moves += [(chain, 1) for chain in domain.homogenisations(goal)]
                moves.append((domain.substitution(goal, False), depth))
                if self.prover.split_signs and goal.real_variables:
                    moves.append(((domain.orthants(goal),), 1))
            for chain, cost in moves:
                if chain and best < self._enough:
                    cases = domain.follow(goal, chain)
                    best = max(best, min(self._estimate(case, depth - cost) for case in cases))
        except (InvalidInputError, InvalidCertificateError):  # a step passed a limit on size
            pass
        return best

    def _level(self, carrying: Goal) -> float:
        """The greatest bound that multipliers alone reach."""
        from .families import constraint_template, multiplier_template  # imports cvxopt

        index, run = self.claim.reader.size, self.prover.run
        f = {e: c for e, c in carrying.polynomial.items() if not e[index]}
        unit = {
            poly.with_power(e, index, 0): -c for e, c in carrying.polynomial.items() if e[index]
        }
        goal = replace(carrying, polynomial=f)
        both = replace(goal, polynomial=dict.fromkeys([*f, *unit], mpq(1)))
        levels = [-math.inf]
        for level in (1, 2)[: 1 + bool(goal.facts)]:
            if (
                unit
                and max(levels) < self._enough
                and (found := constraint_template(both, level).solve(goal, unit, run))
            ):
                levels.append(found.level)
        if self.prover.multiplier_degree and unit and max(levels) < self._enough:
            template = multiplier_template(both, self.prover.multiplier_degree)
            # The bound times the multiplier is bilinear, so improve the two in turn (Dinkelbach).
            m, bound, gain = dict.fromkeys(template.factors, mpq(1)), max(levels), math.inf
            bound = bound if math.isfinite(bound) else 0.0
            for _ in range(12):
                shifted = replace(goal, polynomial=poly.subtract(f, poly.scale(unit, mpq(bound))))
                if not (found := template.solve(shifted, poly.multiply(m, unit), run)):
                    break
                m = {e: mpq(w) for e, w in zip(template.factors, found.values) if w > 0}
                product = replace(goal, polynomial=poly.multiply(m, f))
                if not (
                    found := constraint_template(replace(both, facts=()), 1).solve(
                        product, poly.multiply(m, unit), run
                    )
                ):
                    break
                gain, bound = abs(found.level - bound), found.level
                levels.append(bound)
                if gain < 1e-8 * max(1, abs(bound)) or bound >= self._enough:
                    break
        run.report(f"estimate {max(levels):.9g}")
        return max(levels)


def _is_constrained(goal: Goal) -> bool:
    constants = {i for i, _, _ in goal.enclosures}
    return any(a for g, _ in goal.facts for e in g for i, a in enumerate(e) if i not in constants)


def _lowered(proof: Proof, amount: Rational, size: int) -> Proof:
    """The proof of a bound that is lower by `amount`."""
    step = proof.step
    if isinstance(step, Squares):
        return Proof(replace(step, monomials=poly.add(step.monomials, poly.constant(amount, size))))
    if isinstance(step, domain.Enclosure):
        step = _shifted(step, -amount, size)
    return Proof(step, tuple(_lowered(child, amount, size) for child in proof.children))


def _shifted(step: domain.Enclosure, bound: Rational, size: int) -> domain.Enclosure:
    lower: Polynomial = poly.subtract(step.polynomial, poly.constant(bound, size))
    return replace(step, polynomial=lower)
