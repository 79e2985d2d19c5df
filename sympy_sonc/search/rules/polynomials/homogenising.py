"""Raise every term to one degree, with a constraint that equates two forms, as a + b + c = 3 does.

The claim is then a form, and holds without the constraint if it holds with it.
"""

import math
from collections.abc import Collection, Iterator

from gmpy2 import mpq

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.algebra import Multiplier
from ....checker.polynomials.constraints import Constraints, Forget, Slack
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Exponent, Polynomial, Rational
from ....numerics.expansion_costs import MOST_MULTIPLICATIONS
from ...proposals import Chain, Cost, Proposals, Reduction, follow
from ...situations import PolynomialSituation
from .rewriting import multiple_for_replacing

_MOST_TERMS = 5_000


def homogenise(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    if not goal.facts or not goal.polynomial:
        return
    size = math.prod(1 + max(column) - min(column) for column in zip(*goal.polynomial))
    # Each inequality may add a variable, so on a box the result has a term for every exponent.
    cost_with_slacks = float(min(size, 10**9)) / 10 if len(goal.facts) > 2 else 0
    for with_slacks in (False, True):
        yield Cost(cost_with_slacks if with_slacks else 3)
        if chain := homogenisation(goal, situation.outline.derived, with_slacks):
            is_plain = all(isinstance(step, Constraints) for step in chain)
            if len(goal.facts) == 1 and not any(goal.background) and _suffices(goal):
                chain = (*chain, Forget(()))
            yield Reduction(chain, share=1 if is_plain else 1 / 2, supersedes=is_plain)


def homogenisations(goal: Goal, derived: Collection[int]) -> Iterator[Chain]:
    return filter(None, (homogenisation(goal, derived, flag) for flag in (False, True)))


def homogenisation(goal: Goal, derived: Collection[int], with_slacks: bool) -> Chain:
    """With the equalities; or with the inequalities too, each given a name for its value."""
    chain: Chain = ()
    current = goal
    for index, (g, relation) in enumerate(goal.facts):
        if any(i in derived for i in poly.variables_of(g)):
            continue  # a definition does not fix the scale
        if relation != "==" and (not with_slacks or any(goal.background)):
            continue
        named: Chain = () if relation == "==" else (Slack(index),)
        if steps := _homogenised(follow(current, named)[0], index, goal.size):
            chain, [current] = (*chain, *named, *steps), follow(current, (*named, *steps))
        if len(current.polynomial) > _MOST_TERMS:
            return ()
    return chain if with_slacks == any(isinstance(step, Slack) for step in chain) else ()


def _suffices(goal: Goal) -> bool:
    """Whether every direction from the origin meets the one constraint, or nearly every one."""
    g = goal.facts[0].polynomial
    top = max(map(sum, g))
    leading = {e: abs(c) for e, c in g.items() if sum(e) == top}
    return len({c > 0 for e, c in g.items() if e in leading}) == 1 and goal.plainly_nonnegative(
        leading
    )


def _homogenised(goal: Goal, index: int, first_slack: int) -> Chain:
    g = goal.facts[index].polynomial
    involved = poly.variables_of(g)
    degrees = sorted({sum(e) for e in g if not any(e[first_slack:])})
    if len(degrees) != 2 or not goal.polynomial:
        return ()

    def degree(exponent: Exponent) -> Rational:
        """A slack counts as much as the higher form."""
        return mpq(sum(exponent[i] * (1 if i < first_slack else degrees[1]) for i in involved))

    # The fact says that `lower` equals `higher`.
    lower = {e: c for e, c in g.items() if degree(e) == degrees[0]}
    sign = 1 if lower[max(lower)] > 0 else -1
    higher = poly.scale(poly.subtract(lower, g), sign)
    lower = poly.scale(lower, sign)
    top = max(map(degree, goal.polynomial))
    deficits = {e: (top - degree(e)) / (degrees[1] - degrees[0]) for e in goal.polynomial}
    most = int(max(deficits.values()))
    work = math.comb(most + len(g), most) * most * len(goal.polynomial)
    if not most or work > 30 * MOST_MULTIPLICATIONS or any(k % 1 for k in deficits.values()):
        return ()
    if not goal.plainly_positive(lower):
        return ()
    parts: dict[int, Polynomial] = {}
    for e, c in goal.polynomial.items():
        parts.setdefault(int(deficits[e]), {})[e] = c
    if len(lower) == 1:  # divide by it, and 1 equals `higher`
        [(e, c)] = lower.items()
        inverse = {tuple(-a for a in e): 1 / c}
        q = multiple_for_replacing(
            parts, poly.constant(1, goal.size), poly.multiply(higher, inverse)
        )
        return (Constraints(((poly.scale(poly.multiply(q, inverse), sign), (index,)),)),)
    parts = {k: poly.product([(f, 1), (lower, most - k)], goal.size) for k, f in parts.items()}
    q = poly.scale(multiple_for_replacing(parts, lower, higher), sign)
    return Multiplier(poly.product([(lower, most)], goal.size)), Constraints(((q, (index,)),))
