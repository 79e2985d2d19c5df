"""A float estimate of the best bound that the steps can reach.

The bound is carried through the steps as one more variable. It enters linearly, so at each goal a
cone program maximises it together with the multipliers.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from gmpy2 import mpq

from ...base.budget import tick
from ...base.settings import Run
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.algebra import Denominators
from ...checker.polynomials.cases import Cases
from ...checker.polynomials.goal import Background, Fact, Goal
from ...checker.polynomials.polynomial import Polynomial
from ...points.sampling import Sample
from ...search.proposals import DOES_NOT_APPLY, Chain, follow
from ...search.rules.polynomials.circuit_multipliers import (
    Template,
    constraint_template,
    multiplier_template,
)
from ...search.rules.polynomials.homogenising import homogenisations
from ...search.rules.polynomials.rounding_constants import enclosure
from ...search.rules.polynomials.sign_cases import orthants
from ...search.rules.polynomials.substitution import lossy_substitution, simplification
from ...search.situations import TermSituation

_DEPTH = 2
_MOST_TERMS_IN_FACTS = 100  # for a substitution, which multiplies them out


class Estimator:
    """`attained` is a value that the expression takes. A bound close to it cannot be improved."""

    def __init__(self, situation: TermSituation, run: Run, attained: float) -> None:
        self._goal, self.run = situation.named[1], run
        self.enough = (
            attained - 3e-8 * max(1, abs(attained)) if math.isfinite(attained) else attained
        )
        self._derived = situation.outline.derived

    def estimate(self) -> float:
        goal = self._goal
        level = {(*e, 1): c for e, c in poly.product(goal.denominators, goal.size).items()}
        carrying = Goal(
            poly.subtract(poly.add_variable(goal.polynomial), level),
            (*goal.signs, "positive"),
            tuple(Fact(poly.add_variable(g), relation) for g, relation in goal.facts),
            denominators=tuple((poly.add_variable(f), k) for f, k in goal.denominators),
            enclosures=goal.enclosures,
            background=Background(goal.background.rewritten(poly.add_variable).choices),
        )
        with suppress(*DOES_NOT_APPLY):
            if goal.denominators:
                odd = [factor for factor, power in goal.denominators if power % 2]
                carrying = Denominators(tuple(map(Sample(goal).sign_of, odd))).reduce(carrying)[-1]
            if carrying.enclosures:
                [carrying] = follow(carrying, enclosure(carrying, 15))
            return self._over_steps(carrying, goal.size, _DEPTH)
        return -math.inf

    def _over_steps(self, goal: Goal, index: int, depth: int) -> float:
        tick()
        best = -math.inf
        with suppress(*DOES_NOT_APPLY):
            best = self._by_multipliers(goal, index)
            for chain, depth_left in self._moves(goal, depth):
                if chain and best < self.enough:
                    values = [self._over_steps(g, index, depth_left) for g in follow(goal, chain)]
                    best = max(best, min(values, default=-math.inf))
        return best

    def _moves(self, goal: Goal, depth: int) -> Iterator[tuple[Chain, int]]:
        """Steps that keep the bound linear, each with the depth that it leaves."""
        simpler = simplification(goal, self._derived)
        yield simpler or ((Cases(0),) if goal.background.choices else ()), depth
        if depth:
            yield from ((chain, depth - 1) for chain in homogenisations(goal, self._derived))
            if sum(len(g) for g, _ in goal.facts) <= _MOST_TERMS_IN_FACTS:
                yield lossy_substitution(goal), 0
            if self.run.split_signs and goal.real_variables:
                yield (orthants(goal),), depth - 1

    def _by_multipliers(self, carrying: Goal, index: int) -> float:
        terms = carrying.polynomial.items()
        goal = replace(carrying, polynomial={e: c for e, c in terms if not e[index]})
        unit = {poly.with_power(e, index, 0): -c for e, c in terms if e[index]}
        support = replace(goal, polynomial=dict.fromkeys([*goal.polynomial, *unit], mpq(1)))
        best = -math.inf
        for level in (1, 2) if goal.facts else (1,):
            if (
                unit
                and best < self.enough
                and (found := constraint_template(support, level).solve(goal, unit, self.run))
            ):
                best = max(best, found.level)
        if self.run.multiplier_degree and unit and best < self.enough:
            best = self._times_a_multiplier(goal, unit, support, best)
        self.run.report(f"estimate {best:.9g}")
        return best

    def _times_a_multiplier(
        self, goal: Goal, unit: Polynomial, support: Goal, best: float
    ) -> float:
        """The bound times the multiplier is bilinear, so improve the two in turn."""
        free = multiplier_template(support, self.run.multiplier_degree)
        fixed = Template(((0,) * goal.size,), ())
        m, bound = dict.fromkeys(free.factors, mpq(1)), best if math.isfinite(best) else 0.0
        for _ in range(12):
            shifted = poly.subtract(goal.polynomial, poly.scale(unit, mpq(bound)))
            found = free.solve(replace(goal, polynomial=shifted), poly.multiply(m, unit), self.run)
            if found:
                m = {e: mpq(w) for e, w in zip(free.factors, found.values) if w > 0}
                product = replace(goal, polynomial=poly.multiply(m, goal.polynomial))
                found = fixed.solve(product, poly.multiply(m, unit), self.run)
            if not found:
                break
            gain, bound, best = abs(found.level - bound), found.level, max(best, found.level)
            if gain < 1e-8 * max(1, abs(bound)) or best >= self.enough:
                break
        return best
