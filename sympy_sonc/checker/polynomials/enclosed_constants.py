"""Steps for irrational coefficients.

A constant such as pi is a positive variable of the goal, with an *enclosure*: a narrow interval
of rationals that holds it.
"""

from dataclasses import dataclass, replace

from ...base.budget import spend
from ..proof import require
from . import polynomial as poly
from .goal import Fact, Goal
from .polynomial import Exponent, Polynomial, Rational


@dataclass(frozen=True)
class Enclosure:
    """Irrational coefficients are rounded: down in the goal, and up in the facts."""

    polynomial: Polynomial
    facts: tuple[tuple[int, Polynomial], ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        facts = tuple(Fact(goal.defined(g), goal.fact(i).relation) for i, g in self.facts)
        differences = [poly.subtract(goal.polynomial, goal.defined(self.polynomial))]
        for (index, _), fact in zip(self.facts, facts):
            differences.append(poly.subtract(fact.polynomial, goal.facts[index].polynomial))
            require(fact.relation != "==" or not differences[-1], "an equality is rounded")
        for difference in differences:
            for e, (low, high) in coefficient_ranges(goal, difference).items():
                safe = low >= 0 and (goal.is_even(e) or high == 0)
                require(safe, "a constant is rounded to the unsafe side")
        return [replace(goal, polynomial=self.polynomial, facts=facts, enclosures=())]


@dataclass(frozen=True)
class Intervals:
    """A constant lies between any two rationals that its enclosure lies between."""

    ends: tuple[tuple[int, Rational, Rational], ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        facts = []
        for index, low, high in self.ends:
            require(
                any(i == index and low < a and b < high for i, a, b in goal.enclosures),
                "a constant is not known to lie in its interval",
            )
            x = poly.variable(index, goal.size)
            facts.append(Fact(poly.subtract(x, poly.constant(low, goal.size)), ">"))
            facts.append(Fact(poly.subtract(poly.constant(high, goal.size), x), ">"))
        return [replace(goal.assuming(*facts), enclosures=())]


def coefficient_ranges(goal: Goal, f: Polynomial) -> dict[Exponent, tuple[Rational, Rational]]:
    """The interval of each coefficient, when the enclosed variables are read as numbers."""
    ranges: dict[Exponent, tuple[Rational, Rational]] = {}
    for e, c in f.items():
        ends = [c, c]
        spend(1 + len(goal.enclosures))
        for i, low, high in goal.enclosures:
            if e[i] and e[i].denominator == 1:
                values = [end * poly.rational_power(x, e[i]) for end in ends for x in (low, high)]
                ends, e = [min(values), max(values)], poly.with_power(e, i, 0)
        low, high = ranges.get(e, (0, 0))
        ranges[e] = (low + ends[0], high + ends[1])
    return ranges
