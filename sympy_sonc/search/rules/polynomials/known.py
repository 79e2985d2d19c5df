"""A claim that needs no search: it has no negative term, or is a multiple of a fact, or the signs
of the variables contradict a fact."""

from gmpy2 import mpq

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.binomials import Squares
from ....checker.polynomials.constraints import Constraints, Contrary
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.identity import Identity, Term
from ....checker.proof import Proof
from ...proposals import Proposals, Reduction
from ...situations import PolynomialSituation


def use_a_fact(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    f, one = goal.polynomial, poly.constant(1, goal.size)
    if goal.implies(f, ">" if goal.strict else ">="):
        yield Proof(Squares((), f))
    for index, (g, relation) in enumerate(goal.facts):
        if goal.rules_out(goal.facts[index]):
            yield _contradiction(goal, index)
        elif f and g.keys() == f.keys() and (relation == ">" or not goal.strict):
            ratio = f[max(f)] / g[max(g)]
            if poly.scale(g, ratio) != f:
                continue
            if relation == "==":
                yield Reduction((Constraints(((poly.scale(one, ratio), (index,)),)),))
            elif ratio > 0:
                term = Term(ratio, (0,) * goal.size, (index,), one)
                yield Proof(Identity((term,), (tuple(range(goal.size)),)))


def _contradiction(goal: Goal, index: int) -> Proof:
    """The fact, plus terms that are never negative, is 0."""
    g = goal.facts[index].polynomial
    sign = -1 if g and goal.plainly_nonnegative(g) else 1
    subtracted = Constraints(((poly.constant(mpq(sign), goal.size), (index,)),))
    return Proof(Contrary(), (Proof(subtracted, (Proof(Squares((), poly.scale(g, -sign))),)),))
