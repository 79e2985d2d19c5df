"""Posynomial constraints that follow from linear ones.

The method sees only `Abs(x)` of a real variable, and only `exp(x)` of an exponent. So a box
`-1 <= x <= 1` is of use as `x**2 <= 1`, and `x + y >= 0` as `exp(x)*exp(y) >= 1`.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq

from ...base.budget import tick
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials import taylor
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.polynomial import Polynomial, Rational
from ...errors import InvalidCertificateError, InvalidInputError
from ...numerics.exact_linear import minimise
from ...numerics.short_numbers import simplest_near

SLACK = mpq(1, 10**13)
_MOST_VARIABLES_IN_A_FACT = 12  # for the bounds on one variable, which are an exact linear program

Multiples = list[tuple[Rational, tuple[int, ...]]]  # of products of facts


class Consequence(NamedTuple):
    """A polynomial that is the sum of these products and a positive number."""

    polynomial: Polynomial
    products: Multiples
    slack: Rational


class _LinearFact(NamedTuple):
    """`constant + sum(slopes[i] * x[i]) >= 0`, which is `side` times a fact."""

    fact: int
    side: int
    constant: Rational
    slopes: dict[int, Rational]


def bounds_on_squares(goal: Goal) -> Iterator[Consequence]:
    """`r**2 - x**2 >= 0`, as the product of `r - x` and `r + x`, for each real x that has an r."""
    facts_with = defaultdict(list)
    for fact in _linear_facts(goal) if goal.real_variables else ():
        for i in fact.slopes if len(fact.slopes) <= _MOST_VARIABLES_IN_A_FACT else ():
            facts_with[i].append(fact)
    for i in (
        set(poly.variables_of(goal.polynomial)).intersection(goal.real_variables)
        if facts_with
        else ()
    ):
        neighbours = {j for fact in facts_with[i] for j in fact.slopes}
        near = {
            f[:2]: f for j in neighbours for f in facts_with[j] if f.slopes.keys() <= neighbours
        }
        upper, lower = (_limit([*near.values()], i, side) for side in (1, -1))
        if upper and lower and (radius := max(upper[0], lower[0])) > 0:
            sides = ([*multiples, (radius - limit, ())] for limit, multiples in (upper, lower))
            products = [(a * b, f + g) for (a, f), (b, g) in product(*sides) if a and b]
            square, slack = poly.variable(i, goal.size, 2), SLACK * radius**2
            bound = poly.subtract(poly.constant(radius**2 + slack, goal.size), square)
            yield Consequence(bound, products, slack)


def bounds_on_exponentials(goal: Goal) -> Iterator[tuple[taylor.Bound, Consequence]]:
    """From `u >= b` and the tangent of log at about exp(b), that exp(u) is at least about that.

    The tangents are to be added to the facts, in this order.
    """
    links: dict[int, tuple[int, Rational]] = {}
    for position, (function, argument, _) in enumerate(goal.background.links):
        constant, slopes = _linear(argument) or (1, {})
        if function == "exp" and not constant and len(slopes) == 1:
            links |= {i: (position, mpq(a)) for i, a in slopes.items()}
    tangent_index = len(goal.facts)
    for index, side, constant, slopes in _linear_facts(goal) if links else ():
        if not slopes.keys() <= links.keys():
            continue
        scale = 1 / mpq(max(map(abs, slopes.values())))
        powers = tuple((links[i][0], a * scale / links[i][1]) for i, a in slopes.items())
        with suppress(InvalidCertificateError, InvalidInputError):  # beyond the range of the step
            centre = simplest_near(taylor.rounded_up(gmpy2.exp, -constant * scale, 53), 1e-8)
            tangent = taylor.Bound(
                "log", powers, 1, centre, taylor.rounded_up(gmpy2.log, centre, 64)
            )
            fact = poly.scale(goal.facts[index].polynomial, side * scale)
            slack = poly.constant(SLACK, goal.size)
            bound = poly.add(taylor.instance(goal, tangent).bound, fact, slack)
            multiples: Multiples = [(mpq(1), (tangent_index,)), (side * scale, (index,))]
            tangent_index += 1
            yield tangent, Consequence(bound, multiples, SLACK)


def _limit(facts: list[_LinearFact], i: int, side: int) -> tuple[Rational, Multiples] | None:
    """The least r for which `r - side*x[i]` is a sum of multiples of the facts, and those."""
    variables = sorted({j for fact in facts for j in fact.slopes} | {i})
    matrix = [[fact.slopes.get(j, 0) for fact in facts] for j in variables]
    amounts = minimise([f.constant for f in facts], matrix, [-side * (j == i) for j in variables])
    if amounts is None:
        return None
    limit = sum(amount * fact.constant for amount, fact in zip(amounts, facts))
    return limit, [(amount * fact.side, (fact.fact,)) for amount, fact in zip(amounts, facts)]


def _linear_facts(goal: Goal) -> Iterator[_LinearFact]:
    for index, (g, relation) in enumerate(goal.facts):
        tick()
        constant, slopes = _linear(g) or (0, {})
        for side in ((1, -1) if relation == "==" else (1,)) if slopes else ():
            yield _LinearFact(
                index, side, side * constant, {i: side * a for i, a in slopes.items()}
            )


def _linear(g: Polynomial) -> tuple[Rational, dict[int, Rational]] | None:
    """Its constant term, and its slope in each variable. None if it is not linear."""
    constant, slopes = mpq(0), {}
    for e, c in g.items():
        if not any(e):
            constant = c
        elif e.count(0) == len(e) - 1 and 1 in e:
            slopes[e.index(1)] = c
        else:
            return None
    return constant, slopes
