"""Multiples of the facts, and a multiplier on the claim, that leave a sum of circuits.

Conditional SAGE finds the multiples of the facts that are convex in logarithms, at any size. In a
template, the multipliers are unknowns of cvxopt's cone program, beside the binomial squares. These
are the only ways to use constraints under `cone="sonc"`. Otherwise they serve where the degree is
too high for squares of polynomials.
"""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gmpy2 import mpq

from ....base.settings import Run, stage
from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.algebra import Multiplier
from ....checker.polynomials.constraints import Constraints
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Exponent, Polynomial, Rational
from ....naming.names import values_of_unknowns
from ....paper.rounding.exact_multipliers import exact_multipliers
from ....paper.solvers.with_multipliers import Family, Multipliers, maximise_level
from ....symbolic.writing import number_expr
from ...proposals import Chain, Cost, Counterexample, Proposals, Reduction
from ...situations import FEW_VARIABLES, PolynomialSituation
from .sum_of_circuits import plain_sonc

_MOST_UNKNOWNS = 120
_MOST_TERMS = 250
_MOST_CANDIDATES = 8
_COST_BESIDE_SQUARES = 30
_PAIRS_IN_A_MILLISECOND = 30  # of a negative term and any other
_MOST_PARTS = 2_000
_LEAST_ROOM = 1e-6  # as a share of what the bound lacks. With less the claim is tight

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
        family = self.family(goal)
        support = {e for f in family.mixed + family.subtracted for e in f}
        if (
            len(self.factors) + len(self.terms) > _MOST_UNKNOWNS
            or not 0 < len(support) <= _MOST_TERMS
        ):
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


def by_conditional_sage(situation: PolynomialSituation) -> Proposals:
    """Prove the goal by that bound: on the whole domain, or else on the parts of a tree."""
    goal, run = situation.goal, situation.run
    variables = poly.variables_of(goal.polynomial)
    is_signomial = any(a.denominator > 1 or a < 0 for e in goal.polynomial for a in e if a)
    if not (goal.facts or is_signomial and len(variables) > 1):
        return
    rows = len(goal.polynomial) + sum(len(g) for g, _ in goal.facts)
    cost = 8 + rows * (1 + sum(c < 0 for c in goal.polynomial.values())) / _PAIRS_IN_A_MILLISECOND
    # Its numbers are long, so a polynomial for a blackboard waits for the other squares.
    has_rivals = run.cone != "sonc" and goal.size <= FEW_VARIABLES and not is_signomial
    yield Cost(cost * (1 if situation.is_main else 16) * (16 if has_rivals else 1))
    from ....paper.conditional.branching import SageTree
    from ....paper.conditional.inner_point import inner_point
    from ....paper.conditional.sage import ConditionalSage

    sage = ConditionalSage(goal, run)
    if proof := sage.proof():
        yield proof
        return
    tree = SageTree(sage)
    while situation.is_main and tree.bound <= 0 < tree.lowest.attained and not tree.is_stuck:
        if tree.lowest.attained < -tree.bound * _LEAST_ROOM or tree.size > _MOST_PARTS:
            return
        yield Cost(cost * 2 * (2 + tree.size // 8))
        for _ in range(2 + tree.size // 8):
            if tree.bound <= 0 and not tree.is_stuck:
                tree.grow()
    if tree.size > 1 and tree.bound > 0:
        yield from filter(None, [tree.proof(mpq(0))])
    elif situation.is_main and tree.lowest.point is not None and tree.lowest.attained < 0:
        for margin in (1e-3, 1e-9):
            if point := inner_point(goal, tree.lowest.point, margin):
                step = situation.origin.named[0]
                yield Counterexample(values_of_unknowns(step, [*map(number_expr, point)]))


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
    for pair in itertools.combinations(inequalities, 2):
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
