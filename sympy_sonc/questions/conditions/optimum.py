"""An optimum in terms of the parameters: a proposal from the stationary points, and its proofs."""

import itertools
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ...checker.analysis.rewriting import Monotone
from ...checker.functions import exp
from ...checker.proof import Proof
from ...checker.terms import all_of, negation
from ...checker.translation.coercion import compare
from ...checker.translation.expressions import Translator
from ...checker.translation.statements import Translation
from ...checker.verdicts import attaining
from ...search.loop import BUDGETS
from ...search.proposals import DOES_NOT_APPLY
from ...symbolic.equations import solutions
from ...symbolic.spelling import Spelling
from ...symbolic.structure import is_transcendental
from .elimination import Elimination
from .implications import GapInAnOutline, Implications, partly, past_its_needs
from .stationary import Candidate, by_tangents, constraints_of, least_points, region_of


class SymbolicOptimum(NamedTuple):
    """A value and a point, with proofs that the one is a bound and the other attains it."""

    value: sp.Expr
    point: dict[sp.Symbol, sp.Expr]
    claim: Translation
    proof: Proof
    attained: Proof


def optimum_in_symbols(implications: Implications) -> SymbolicOptimum | None:
    """The claim compares the expression with 0, by >= for a minimum and by <= for a maximum."""
    claim, limits = implications.claim, implications.question.limits
    f, relation = claim.statement.lhs, claim.statement.rel_op
    side = 1 if relation == ">=" else -1
    with suppress(GapInAnOutline, *DOES_NOT_APPLY):
        if not (candidates := least_points(implications, side * f)):
            return None
        regions = []
        for k, candidate in enumerate(candidates, 1):
            region = region_of(candidate, candidates[k:])
            regions.append(Elimination(region, limits, Spelling(claim)).formula())
            limits = all_of(limits, negation(region))
        value = _by_cases([side * c.value for c in candidates], regions)
        points = [candidate.point for candidate in candidates]
        if regions[-1] is not sp.true:  # the point has a pole, as where the expression is constant
            equations = [gap for c, gap in constraints_of(implications) if c.head == "=="]
            points += itertools.islice(solutions(equations, implications.symbols), 1)
        point = {x: _by_cases([p[x] for p in points], regions) for x in implications.symbols}
        attained = implications.filled(attaining(claim, value, point), None)
        bound, proof = Translation(compare(f, relation, value), claim.given), None
        if len(candidates) == 1 and is_transcendental(claim.conclusion):
            with suppress(GapInAnOutline, *DOES_NOT_APPLY):
                plan = _outline(implications, side, candidates[0])
                proof = plan and implications.filled(
                    bound.sequent(), past_its_needs(bound.conclusion, plan)
                )
        proof = proof or implications.readable_proof(bound)
        proof = proof or implications.filled(bound.sequent(), None, BUDGETS[-1])
        return SymbolicOptimum(value, point, bound, proof, attained)
    return None


def _outline(implications: Implications, side: int, best: Candidate) -> Proof | None:
    """A positive product is compared by its logarithm."""
    f = implications.claim.statement.lhs
    if not (f.is_Mul and f.is_positive):
        return by_tangents(implications, side * f, best)
    logarithm = sp.expand_log(sp.log(f), force=True)
    sides = [exp(Translator().real(u)) for u in (logarithm, logarithm.subs(best.point))]
    plan = by_tangents(implications, side * logarithm, best)
    return plan and partly(Monotone(*sides[::side]), None, plan)


def _by_cases(values: list[sp.Expr], regions: list[sp.Basic]) -> sp.Expr:
    if len(set(values)) == 1:
        return values[0]
    return sp.Piecewise(*zip(values, [*regions[: len(values) - 1], sp.true]))
