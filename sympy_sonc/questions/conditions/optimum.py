"""An optimum in terms of the parameters: a proposal from the stationary points, and its proofs."""

from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ...checker.proof import Proof
from ...checker.terms import all_of, negation
from ...checker.translation.coercion import compare
from ...checker.translation.statements import Translation
from ...checker.verdicts import attaining
from ...search.loop import BUDGETS
from ...search.proposals import DOES_NOT_APPLY
from ...symbolic.spelling import Spelling
from .elimination import Elimination
from .implications import Implications, Unproved
from .stationary import least_points, region_of


class SymbolicOptimum(NamedTuple):
    """A value and a point, with the proofs that the one is a bound and that the other attains it."""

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
    with suppress(Unproved, *DOES_NOT_APPLY):
        if not (candidates := least_points(implications, side * f)):
            return None
        regions = []
        for k, candidate in enumerate(candidates[:-1], 1):
            region = region_of(candidate, candidates[k:])
            regions.append(Elimination(region, limits, Spelling(claim)).formula())
            limits = all_of(limits, negation(region))
        value = _by_cases([side * c.value for c in candidates], regions)
        point = {
            x: _by_cases([c.point[x] for c in candidates], regions) for x in candidates[0].point
        }
        attained = implications.filled(attaining(claim, value, point), None)
        bound = Translation(compare(f, relation, value), claim.given)
        proof = implications.readable_proof(bound) or implications.filled(
            bound.sequent(), None, BUDGETS[-1]
        )
        return SymbolicOptimum(value, point, bound, proof, attained)
    return None


def _by_cases(values: list[sp.Expr], regions: list[sp.Basic]) -> sp.Expr:
    if len(set(values)) == 1:
        return values[0]
    return sp.Piecewise(*zip(values, [*regions, sp.true]))
