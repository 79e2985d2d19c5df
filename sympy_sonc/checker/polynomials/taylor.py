"""The bounds on exp, log, sin, cos and atan: Taylor polynomials, on the side that is known.

A `Link` of the goal says that a value is a function of an argument. A `Bound` picks links and an
order, and its rule in `RULES` gives the facts. A bound of order 1 is a tangent. Each bound of order
1 or more touches its function only at its centre, so it is strict on a domain that avoids that.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from ...base.limits import MAX_BITS
from ..proof import require
from . import polynomial as poly
from .goal import Fact, Goal, Relation
from .polynomial import Polynomial, Rational

HIGHEST_ORDER = 40


class Bound(NamedTuple):
    """`links` holds (position, k). The argument is the sum of k times each link's argument.

    For exp and log, the value is then the product of each link's value to the power k. The other
    rules take one link, with k = 1 or -1, and have no centre or ceiling.
    """

    rule: str
    links: tuple[tuple[int, Rational], ...]
    order: int
    centre: Rational = 0
    ceiling: Rational = 0  # a rational that is at least exp(-centre), or log(centre)


class Instance(NamedTuple):
    """`bound >= 0` holds wherever each of the `premises` is nonnegative.

    There `bound > 0` holds too, unless `offset` is 0.
    """

    bound: Polynomial
    offset: Polynomial
    premises: tuple[Polynomial, ...] = ()


@dataclass(frozen=True)
class Taylor:
    """Add the bounds to the facts. The premises come first among the goals that are left."""

    bounds: tuple[Bound, ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        instances = [instance(goal, bound) for bound in self.bounds]
        goal = replace(goal, background=goal.background._replace(links=()))
        premises = [goal.claiming(f, strict=False) for i in instances for f in i.premises]
        facts = (Fact(i.bound, relation(goal, i)) for i in instances)
        return [*premises, goal.assuming(*facts)]


def relation(goal: Goal, found: Instance) -> Relation:
    """A weak claim has no use for a strict bound."""
    return ">" if goal.strict and _is_never_zero(goal, found.offset) else ">="


def _is_never_zero(goal: Goal, f: Polynomial) -> bool:
    """Whether that is plain to see of f, or of f less a multiple of an equality."""
    forms = [f]
    for g in (g for g, relation in goal.facts if relation == "=="):
        forms += [poly.subtract(f, poly.scale(g, mpq(f[e]) / g[e])) for e in f if e in g]
    positive = [g for g, relation in goal.facts if relation == ">"]
    for h in filter(None, forms):
        if goal.plainly_positive(h) or goal.plainly_positive(poly.scale(h, -1)):
            return True
        if any(
            poly.is_multiple(g, h) or poly.is_multiple(g, poly.multiply(h, h)) for g in positive
        ):
            return True
    return False


def instance(goal: Goal, bound: Bound) -> Instance:
    require(bound.rule in RULES and 0 <= bound.order <= HIGHEST_ORDER, "there is no such bound")
    return RULES[bound.rule](goal, bound)


def _exp(goal: Goal, bound: Bound) -> Instance:
    """exp(u - c) is at least its Taylor polynomial of odd order, for the remainder is even."""
    argument, value = exponential(goal, bound)
    require(bound.order % 2, "a bound on exp of even order may be on the wrong side")
    require(bound.ceiling >= rounded_up(gmpy2.exp, -bound.centre), "exp is rounded down")
    step = poly.subtract(argument, poly.constant(bound.centre, goal.size))
    series = _series(goal, step, [mpq(1, math.factorial(k)) for k in range(bound.order + 1)])
    return Instance(poly.subtract(poly.scale(value, bound.ceiling), series), step)


def _log(goal: Goal, bound: Bound) -> Instance:
    """log(1 + h) is at most its Taylor polynomial of odd order. Here 1 + h is value / centre."""
    logarithm, value = exponential(goal, bound)
    require(bound.order % 2, "a bound on log of even order may be on the wrong side")
    require(bound.centre > 0, "the centre of a logarithm is not positive")
    require(bound.ceiling >= rounded_up(gmpy2.log, bound.centre), "log is rounded down")
    step = poly.subtract(poly.scale(value, 1 / mpq(bound.centre)), poly.constant(1, goal.size))
    terms = [mpq((-1) ** (k + 1), k) for k in range(1, bound.order + 1)]
    return Instance(poly.subtract(_series(goal, step, [bound.ceiling, *terms]), logarithm), step)


def _alternating(parity: int, size_of_term: Callable[[int], int]) -> Callable[..., Instance]:
    """The rule for a function whose Taylor series alternates, in the powers of one parity.

    A partial sum that ends in a positive term is above the function, and any other is below it.
    For cos that holds everywhere. For the odd functions sin and atan, it holds where u >= 0.
    """

    def rule(goal: Goal, bound: Bound) -> Instance:
        require(len(bound.links) == 1 and bound.order % 2 == parity, "there is no such bound")
        [(position, side)] = bound.links
        require(side in (1, -1), "there is no such bound")
        argument, value = _linked(goal, position, bound.rule)
        argument, value = poly.scale(argument, side), poly.scale(value, side**parity)
        terms = [
            mpq((-1) ** (k // 2), size_of_term(k)) if k % 2 == parity else mpq(0)
            for k in range(bound.order + 1)
        ]
        excess = poly.subtract(_series(goal, argument, terms), value)
        offset = argument if bound.order else {}  # cos reaches 1 again and again
        premises = (argument,) if parity else ()
        return Instance(poly.scale(excess, gmpy2.sign(terms[-1])), offset, premises)

    return rule


RULES: dict[str, Callable[[Goal, Bound], Instance]] = {
    "exp": _exp,
    "log": _log,
    "sin": _alternating(1, math.factorial),
    "cos": _alternating(0, math.factorial),
    "atan": _alternating(1, int),
}


def exponential(goal: Goal, bound: Bound) -> tuple[Polynomial, Polynomial]:
    """The combined argument u, and the term that is exp(u)."""
    arguments, value = [], poly.constant(1, goal.size)
    for position, k in bound.links:
        argument, own = _linked(goal, position, "exp")
        require(len(own) == 1 and goal.plainly_positive(own), "an exponential is not one term")
        [(exponent, coefficient)] = own.items()
        raised = poly.rational_power(coefficient, k)
        require(raised is not None, "a power of an exponential has an irrational coefficient")
        arguments.append(poly.scale(argument, k))
        value = poly.multiply(value, {tuple(a * k for a in exponent): raised})
    return poly.add(*arguments), value


def rounded_up(increasing: Callable[[mpfr], mpfr], x: Rational, bits: int = 256) -> Rational:
    """A rational that is at least the function's value. MPFR rounds correctly."""
    with gmpy2.context(precision=bits, round=gmpy2.RoundUp):
        value = increasing(mpfr(x))
        require(gmpy2.is_finite(value) and abs(gmpy2.get_exp(value)) < MAX_BITS, "too far out")
        return mpq(value)


def _linked(goal: Goal, position: int, function: str) -> tuple[Polynomial, Polynomial]:
    links = goal.background.links
    require(
        0 <= position < len(links) and links[position].function == function,
        "a bound is for a function that the claim does not have",
    )
    return links[position].argument, links[position].value


def _series(goal: Goal, u: Polynomial, coefficients: list[Rational]) -> Polynomial:
    total: Polynomial = {}
    for c in reversed(coefficients):
        total = poly.add(poly.multiply(total, u), poly.constant(c, goal.size))
    return total
