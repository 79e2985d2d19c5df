"""Conditional SAGE as a rule: multiples of the facts that are convex in logarithms, and circuits.

Where that bound falls short, the domain is cut into parts, each with a bound of its own. Where the
claim is false, the dual may give a point at which it fails.
"""

import math

from gmpy2 import mpq

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.goal import Goal
from ....checker.terms import Term, remembered
from ....naming.names import values_of_unknowns
from ....symbolic.structure import size_of
from ....symbolic.writing import number_expr
from ...proposals import Cost, Counterexample, Proposals, Reduction
from ...situations import FEW_VARIABLES, PolynomialSituation, TermSituation

_PAIRS_IN_A_MILLISECOND = 30  # of a negative term and any other
_DEAREST_FIRST_TRY = 4_000
_MANY_VARIABLES = {False: 12, True: 30}  # by whether the claim is a polynomial
_MOST_TERMS_FOR_A_NODE = 5  # when the objective is multiplied out
_MOST_PARTS = 2_000
_LEAST_ROOM = 1e-6  # as a share of what the bound lacks. With less the claim is tight


def try_a_large_program(situation: TermSituation) -> Proposals:
    """In many variables even a sample of the domain is dearer than this bound, so it goes first."""
    is_large = len(situation.variables) > _MANY_VARIABLES[situation.gap.is_polynomial]
    if situation.judge and is_large and is_a_signomial_program(situation):
        step, goal = situation.named
        is_linear = all(e.count(0) + 1 >= len(e) and {*e} <= {0, 1} for e in _exponents(goal))
        if is_constrained(goal) and not is_linear and _cost(goal) <= _DEAREST_FIRST_TRY:
            yield Reduction([step], then=_by_a_tree)


def by_conditional_sage(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    is_signomial = any(a.denominator > 1 or a < 0 for e in goal.polynomial for a in e if a)
    if goal.facts or is_signomial and len(poly.variables_of(goal.polynomial)) > 1:
        # Its numbers are long, so a polynomial for a blackboard waits for the other squares.
        waits = situation.run.cone != "sonc" and goal.size <= FEW_VARIABLES and not is_signomial
        has_roots = situation.outline.roots & situation.outline.derived  # their equations fit ill
        delay = 256 if has_roots else 16 if waits else 1
        yield Cost(_cost(goal) * (1 if situation.is_main else 16) * delay)
        yield from _by_a_tree(situation)


def is_a_signomial_program(situation: TermSituation) -> bool:
    """A polynomial without constraints is none, for it gets the paper's bound."""
    gap = situation.gap
    if gap.is_constant or _terms_in(gap) > _MOST_TERMS_FOR_A_NODE * size_of(gap):
        return False
    step, goal = situation.named
    heads = {x.term.head for x in step.variables if x.kind != "constant"}
    return heads <= {"unknown", "exp", "abs"} and (is_constrained(goal) or not goal.real_variables)


def is_constrained(goal: Goal) -> bool:
    constants = {i for i, _, _ in goal.enclosures}
    return any(not constants.issuperset(poly.variables_of(g)) for g, _ in goal.facts)


def _by_a_tree(situation: PolynomialSituation) -> Proposals:
    from ....paper.conditional.branching import SageTree  # which loads the solvers
    from ....paper.conditional.inner_point import inner_point
    from ....paper.conditional.sage import ConditionalSage

    goal = situation.goal
    sage = ConditionalSage(goal, situation.run)
    if proof := sage.proof():
        yield proof
    if proof or not situation.is_main:
        return
    tree = SageTree(sage)
    while tree.bound <= 0 < tree.lowest.attained and not tree.is_stuck:
        if tree.lowest.attained < -tree.bound * _LEAST_ROOM or tree.size > _MOST_PARTS:
            return
        yield Cost(2 * (cuts := 2 + tree.size // 8) * _cost(goal))
        for _ in range(cuts):
            if tree.bound <= 0 and not tree.is_stuck:
                tree.grow()
    if tree.size > 1 and tree.bound > 0:
        yield from filter(None, [tree.proof(mpq(0))])
    elif tree.lowest.point is not None and tree.lowest.attained < 0:
        for point in filter(None, (inner_point(goal, tree.lowest.point, m) for m in (1e-3, 1e-9))):
            step = situation.origin.named[0]
            yield Counterexample(values_of_unknowns(step, [*map(number_expr, point)]))


def _exponents(goal: Goal) -> list[poly.Exponent]:
    return [*goal.polynomial, *(e for g, _ in goal.facts for e in g)]


def _cost(goal: Goal) -> float:
    centres = 1 + sum(c < 0 or not goal.is_even(e) for e, c in goal.polynomial.items())
    return 8 + centres * len(_exponents(goal)) / _PAIRS_IN_A_MILLISECOND


@remembered
def _terms_in(term: Term) -> float:
    """Return at least the number of its monomials; or infinity, if it is no signomial."""
    if term.is_constant or term.head in ("unknown", "exp", "abs"):
        return 1
    parts = [*map(_terms_in, term.args)]
    if term.head == "^" and parts[0] > 1:
        is_natural = term.value.denominator == 1 and 0 <= term.value < 20 and parts[0] < 10**6
        return (
            math.comb(int(parts[0] + term.value - 1), int(term.value)) if is_natural else math.inf
        )
    return {"+": sum(parts), "*": math.prod(parts), "^": 1}.get(term.head, math.inf)
