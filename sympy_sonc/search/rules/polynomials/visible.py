"""Follow the sums and products that the user wrote: a visible square needs no search."""

import itertools
from collections.abc import Iterator

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.algebra import Product, Sum
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Polynomial
from ....checker.polynomials.quotient import Factors
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation

_MOST_SINGLE_PARTS = 6


def follow_the_input(situation: PolynomialSituation) -> Proposals:
    goal, outline = situation.goal, situation.outline
    f = goal.polynomial
    yield Cost(3)
    if not f or not outline.products or len(next(iter(outline.products[0][0][0]))) != goal.size:
        return
    for factors in outline.products:
        if poly.product(factors, goal.size) == f:
            yield Reduction((Product(factors),), supersedes=True)
            return
    # Summands are recognised by their terms, so that they survive a shifted bound.
    for parts in _likely_parts(goal, outline.sums):
        singles = [[part] for part in parts[:_MOST_SINGLE_PARTS]] if len(parts) > 1 else []
        for chosen in (parts, *singles):
            rest = poly.subtract(f, poly.add(*chosen))
            if len(rest) < len(f) or (len(rest) <= len(f) + 1 and situation.is_main):
                yield Reduction((Sum((*chosen, rest)),), share=1 if chosen is parts else 1 / 4)


def _likely_parts(goal: Goal, sums: list[list[Factors]]) -> Iterator[list[Polynomial]]:
    """Of each sum, first the terms that are surely nonnegative, then all that might be."""
    seen = []
    for products in sums:
        odd = [[f for f, power in factors if power % 2] for factors in products]
        sure = [all(map(goal.plainly_nonnegative, own)) for own in odd]
        possible = [
            not any(goal.plainly_nonnegative(poly.scale(f, -1)) for f in own) for own in odd
        ]
        for flags in (sure, possible):
            parts = [poly.product(p, goal.size) for p in itertools.compress(products, flags)]
            if parts and parts not in seen:
                seen.append(parts)
                yield parts
