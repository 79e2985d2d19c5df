"""A float estimate of the best bound that the steps can reach.

The bound is carried through the steps as one more variable. It enters linearly, so at each goal a
cone program maximises it together with the multipliers.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

from gmpy2 import mpq

from ..budget import tick
from ..checker import polynomial as poly
from ..checker.goal import Fact, Goal
from ..checker.polynomial import Polynomial
from ..reading.claim import Claim
from . import domain
from .families import Template, constraint_template, multiplier_template
from .points import PointSearch
from .prover import TOO_LARGE, Prover

_DEPTH = 2


class Estimator:
    def __init__(self, claim: Claim, prover: Prover) -> None:
        self.claim, self.prover, self.run = claim, prover, prover.run
        lowest = PointSearch(claim).lowest([], starts=2)
        value = math.inf if lowest is None else float(lowest[1])
        self.attained = None if lowest is None else lowest[1]
        # A bound this close to a value that is attained cannot be improved.
        self.enough = value - 3e-8 * max(1, abs(value)) if math.isfinite(value) else value

    def estimate(self) -> float:
        goal, size = self.claim.goal(), self.claim.reader.size
        signs = (self.prover.denominator_signs(goal),) if goal.denominators else ()
        level = {(*e, 1): c for e, c in self.claim.denominator.items()}
        carrying = Goal(
            poly.subtract(poly.add_variable(goal.polynomial), level),
            (*goal.signs, "positive"),
            tuple(Fact(poly.add_variable(g), relation) for g, relation in goal.facts),
            denominators=tuple((poly.add_variable(f), k) for f, k in goal.denominators),
            enclosures=goal.enclosures,
        )
        with suppress(*TOO_LARGE):
            carrying = domain.follow(carrying, signs)[-1]
            if carrying.enclosures:
                [carrying] = domain.follow(carrying, domain.enclosure(carrying, 15))
            return self._over_steps(carrying, size, _DEPTH)
        return -math.inf

    def _over_steps(self, goal: Goal, index: int, depth: int) -> float:
        tick()
        best = -math.inf
        with suppress(*TOO_LARGE):
            best = self._by_multipliers(goal, index)
            moves = [(domain.simplification(goal), 0)]
            if depth:
                moves += [(chain, 1) for chain in domain.homogenisations(goal)]
                moves.append((domain.substitution(goal, False), depth))
                if self.prover.split_signs and goal.real_variables:
                    moves.append(((domain.orthants(goal),), 1))
            for chain, cost in moves:
                if chain and best < self.enough:
                    cases = domain.follow(goal, chain)
                    best = max(best, min(self._over_steps(g, index, depth - cost) for g in cases))
        return best

    def _by_multipliers(self, carrying: Goal, index: int) -> float:
        terms = carrying.polynomial.items()
        goal = replace(carrying, polynomial={e: c for e, c in terms if not e[index]})
        unit = {poly.with_power(e, index, 0): -c for e, c in terms if e[index]}
        support = replace(goal, polynomial=dict.fromkeys([*goal.polynomial, *unit], mpq(1)))
        best = -math.inf
        for level in (1, 2)[: 1 + bool(goal.facts)] if unit else ():
            if best < self.enough and (
                found := constraint_template(support, level).solve(goal, unit, self.run)
            ):
                best = max(best, found.level)
        if self.prover.multiplier_degree and unit and best < self.enough:
            best = self._times_a_multiplier(goal, unit, support, best)
        self.run.report(f"estimate {best:.9g}")
        return best

    def _times_a_multiplier(
        self, goal: Goal, unit: Polynomial, support: Goal, best: float
    ) -> float:
        """The bound times the multiplier is bilinear, so improve the two in turn."""
        free = multiplier_template(support, self.prover.multiplier_degree)
        fixed = Template(((0,) * len(goal.signs),), ())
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
