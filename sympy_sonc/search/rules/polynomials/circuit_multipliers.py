"""Multiples of the facts, and a multiplier on the claim, that leave a sum of circuits.

The multipliers are unknowns of cvxopt's cone program, beside the binomial squares. This is the only
way to use constraints under `cone="sonc"`. Otherwise it serves where the degree is too high for
squares of polynomials.
"""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gmpy2 import mpq

from ....base.budget import tick
from ....base.settings import Run, stage
from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.algebra import Multiplier
from ....checker.polynomials.constraints import Constraints
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Exponent, Polynomial, Rational
from ....paper.rounding.exact_multipliers import exact_multipliers
from ....paper.solvers.with_multipliers import Family, Multipliers, maximise_level
from ...proposals import Chain, Cost, Proposals, Reduction
from ...situations import PolynomialSituation
from .sum_of_circuits import plain_sonc

_MOST_UNKNOWNS = 120
_MOST_TERMS = 250
_MOST_CANDIDATES = 8
_COST_BESIDE_SQUARES = 30

Term = tuple[Exponent, tuple[int, ...]]  # a monomial times a product of facts


@dataclass(frozen=True)
class Template:
    """(sum of `factors`) * f - (sum of `terms`), each monomial and term with an unknown weight."""

    factors: tuple[Exponent, ...]
    terms: tuple[Term, ...]

    def family(self, goal: Goal) -> Family:
        def facts(indices: tuple[int, ...]) -> list[Polynomial]:
            return [goal.facts[i].polynomial for i in indices]

        return Family(
            goal,
            [poly.multiply({e: mpq(1)}, goal.polynomial) for e in self.factors],
            [poly.multiply({e: mpq(1)}, *facts(indices)) for e, indices in self.terms],
            [any(goal.facts[i].relation == "==" for i in indices) for _, indices in self.terms],
        )

    def solve(self, goal: Goal, unit: Polynomial | None, run: Run) -> Multipliers | None:
        if len(self.factors) + len(self.terms) > _MOST_UNKNOWNS:
            return None
        family = self.family(goal)
        support = {e for f in family.mixed + family.subtracted for e in f}
        if not 0 < len(support) <= _MOST_TERMS:
            return None
        with stage("solve"):
            return maximise_level(family, unit)

    def chains(self, goal: Goal, run: Run) -> Iterator[Chain]:
        """Exact steps that probably leave a SONC polynomial."""
        found = self.solve(goal, None, run)
        if found is None or found.level < -1e-6:
            return
        run.solvers_used.append("socp")
        for values in itertools.islice(
            exact_multipliers(self.family(goal), found), _MOST_CANDIDATES
        ):
            yield self._chain(values)

    def _chain(self, values: list[Rational]) -> Chain:
        factor = {e: m for e, m in zip(self.factors, values) if m}
        by_facts: dict[tuple[int, ...], Polynomial] = {}
        for (e, indices), w in zip(self.terms, values[len(self.factors) :]):
            if w:
                by_facts.setdefault(indices, {})[e] = w
        constraints = Constraints(tuple((m, indices) for indices, m in by_facts.items()))
        chain: Chain = (Multiplier(factor),) if any(map(any, factor)) else ()
        return (*chain, constraints) if by_facts else chain


def with_circuits_alone(situation: PolynomialSituation) -> Proposals:
    goal, run = situation.goal, situation.run
    if not any(map(any, goal.polynomial)) and not goal.facts:
        return
    attempts: list[tuple[Callable[[Goal, int], Template], int]] = []
    if goal.facts:
        attempts += [(constraint_template, 1), (constraint_template, 2)]
    attempts += [(multiplier_template, k) for k in range(1, run.multiplier_degree + 1)]
    cost = (10 + len(goal.polynomial)) * (1 if run.cone == "sonc" else _COST_BESIDE_SQUARES)
    for k, (template, level) in enumerate(attempts):
        yield Cost(cost * 2**k)
        if situation.needs_more_facts(thorough=True):
            return
        for chain in template(goal, level).chains(goal, run):
            if chain:
                yield Reduction(chain, then=plain_sonc)


def constraint_template(goal: Goal, level: int) -> Template:
    """Level 1 has constant multipliers of facts and of pairs; level 2 has monomial ones too."""
    origin = (0,) * goal.size
    inequalities = [i for i, fact in enumerate(goal.facts) if fact.relation != "=="]
    terms: list[Term] = [(origin, (i,)) for i in range(len(goal.facts))]
    known = {origin, *goal.polynomial, *(e for g, _ in goal.facts for e in g)}
    if len(known) > _MOST_TERMS or len(terms) > _MOST_UNKNOWNS:
        return Template((origin,), tuple(terms))  # which is too large as it is
    for pair in itertools.combinations(inequalities, 2):
        tick()
        expanded = poly.multiply(*(goal.facts[i].polynomial for i in pair))
        if level > 1 or expanded.keys() <= known:
            terms.append((origin, pair))
    for i, (g, relation) in enumerate(goal.facts if level > 1 else ()):
        shifts = {tuple(a - b for a, b in zip(e, own)) for e in goal.polynomial for own in g}
        shifts |= {*_generators(goal)}
        terms += [
            (e, (i,))
            for e in sorted(shifts - {origin})
            if goal.is_defined(e) and (relation == "==" or goal.is_even(e))
        ]
    return Template((origin,), tuple(terms))


def multiplier_template(goal: Goal, degree: int) -> Template:
    """Products of up to `degree` factors, each a nonnegative variable or a real one's square."""
    generators, origin = _generators(goal), (0,) * goal.size
    # A form needs no lower degrees: they could only help where it is not 0.
    homogeneous = len({*map(sum, goal.polynomial)}) == 1 and len({*map(sum, generators)}) == 1
    choices = itertools.combinations_with_replacement(
        generators if homogeneous else [*generators, origin], degree
    )
    factors = [
        tuple(map(sum, zip(*choice))) for choice in itertools.islice(choices, _MOST_UNKNOWNS + 1)
    ]
    return Template(tuple(factors or [origin]), ())


def _generators(goal: Goal) -> list[Exponent]:
    size = goal.size
    return [
        poly.with_power((0,) * size, i, 2 if goal.signs[i] == "real" else 1)
        for i, axis in enumerate(zip(*goal.polynomial))
        if any(axis)
    ]
