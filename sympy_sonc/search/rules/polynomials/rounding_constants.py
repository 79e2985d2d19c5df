"""Round the irrational coefficients, which serves whenever the claim has a little room.

A claim that is tight at an algebraic constant is left to the squares, which use its equation.
"""

from gmpy2 import mpq

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.enclosed_constants import Enclosure, Intervals, coefficient_ranges
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.orthants import Magnitudes
from ....checker.polynomials.polynomial import Polynomial
from ....numerics.short_numbers import simplest_between
from ...proposals import Chain, Cost, Proposals, Reduction, follow
from ...situations import PolynomialSituation


def round_coarsely(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    for digits in (1, 2, 6) if _is_worth_rounding(situation) else ():
        yield Cost(2)
        yield Reduction(enclosure(goal, digits), share=1 / digits)


def round_finely(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    if not _is_worth_rounding(situation):
        return
    yield Cost(10)
    # Rounding a term of either sign would mean passing to |x|, so keep the constant in a variable.
    yield Reduction((_intervals(goal, 3),), share=1 / 2)
    yield Reduction(enclosure(goal, 15), share=1 / 8)
    yield Reduction((_intervals(goal, 9),), share=1 / 16)
    yield Reduction(enclosure(goal, 70), share=1 / 64)


def enclosure(goal: Goal, digits: int) -> Chain:
    """Round the constants to the safe side, in |x| if the term that has one may be negative."""
    ranges = coefficient_ranges(goal, goal.polynomial)
    chain: Chain = ()
    if any(low != high and not goal.is_even(e) for e, (low, high) in ranges.items()):
        chain = (Magnitudes(),)
    [goal] = follow(goal, chain)

    def rounded(f: Polynomial, side: int) -> Polynomial | None:
        terms = {}
        for e, (low, high) in coefficient_ranges(goal, poly.scale(f, side)).items():
            if low != high and not goal.is_even(e):
                return None
            size = max(abs(high), digits == 1)  # at one digit, a small coefficient may become 0
            terms[e] = (
                high if low == high else simplest_between(high, high + mpq(size) / 10**digits)
            )
        return poly.scale(poly.add(terms), side)

    facts = [(i, rounded(g, 1), g, relation) for i, (g, relation) in enumerate(goal.facts)]
    kept = tuple(
        (i, h) for i, h, g, relation in facts if h is not None and (relation != "==" or h == g)
    )
    return (*chain, Enclosure(rounded(goal.polynomial, -1) or {}, kept))


def _intervals(goal: Goal, digits: int) -> Intervals:
    ends = []
    for i, low, high in goal.enclosures:
        slack = low / 10**digits
        below = simplest_between(low - slack, low - slack / 100)
        ends.append((i, below, simplest_between(high + slack / 100, high + slack)))
    return Intervals(tuple(ends))


def _is_worth_rounding(situation: PolynomialSituation) -> bool:
    """A claim that needs Taylor bounds gets those first, for their centres may be constants."""
    goal = situation.goal
    return _has_constants(goal) and not (goal.background.links and situation.needs_more_facts())


def _has_constants(goal: Goal) -> bool:
    """In the claim, or in a fact that is about more than the constants."""
    constants = {i for i, _, _ in goal.enclosures}
    if not constants:
        return False
    facts = [set(poly.variables_of(g)) for g, _ in goal.facts]
    return bool(constants & set(poly.variables_of(goal.polynomial))) or any(
        used & constants and used - constants for used in facts
    )
