"""A step that ends a proof in one variable: a table of signs, at and between the real roots.

The *columns* of a table with n points are numbered from 0 to 2*n. The odd ones are the points, from
left to right, and the even ones are the open intervals around them.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cmp_to_key
from typing import NamedTuple

from ...base.budget import spend
from ..context import Context
from ..evaluation import NO, PERHAPS, YES, enclosure, interval_of
from ..expansion import Expander, Variable
from ..functions import real_roots
from ..intervals import Interval, is_finite
from ..meaning import needs
from ..polynomials.polynomial import Signed
from ..proof import require
from ..sequent import Sequent
from ..terms import ONE, RELATIONS, Term, all_of, is_formula, node

_BITS = 512  # for telling whether there is an integer in a column


class Factored(NamedTuple):
    """The left side of the comparison minus the right, as a product of whole powers.

    A factor has an evident sign, or is x plus a constant, or is a polynomial in x with rational
    coefficients.
    """

    comparison: Term
    factors: tuple[tuple[Term, Signed], ...]

    def product(self) -> Term:
        return node("*", ONE, *(factor**power for factor, power in self.factors))


@dataclass(frozen=True)
class Signs:
    """In every column, one of these hypotheses is false or the conclusion is true.

    The points are all the real roots of the factors, so each factor has one sign in a column, and
    so has each product. If x is whole, a column without an integer does not count.
    """

    x: Term
    hypotheses: tuple[Term, ...]
    rows: tuple[Factored, ...]
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        context = goal.context
        is_given = all(is_formula(h) and context.shows(h) for h in self.hypotheses)
        require(is_given, "a fact is not given")
        table = Table(self.x, self.rows, context.is_whole(self.x))
        require(table.shows(self.hypotheses, goal.conclusion), "the claim may fail in a column")
        return []


class Table:
    def __init__(self, x: Term, rows: Sequence[Factored], is_whole: bool) -> None:
        require(x.head == "unknown", "a table of signs is not for an unknown")
        for row in rows:
            _check_the_product(row)
        self.rows = {row.comparison: row.factors for row in rows}
        self.factors = {f: _lead_and_roots(f, x) for row in rows for f, _ in row.factors}
        self.places = places_of(root for _, roots in self.factors.values() for root in roots)
        at_each_place = {place: point for point, place in self.places.items()}
        self.points = [at_each_place[place] for place in range(len(at_each_place))]
        columns = range(2 * len(self.points) + 1)
        self.columns = [k for k in columns if not is_whole or self._may_have_an_integer(k)]
        self._truths: dict[tuple[Term, int], Interval] = {}

    def shows(self, hypotheses: Sequence[Term], conclusion: Term) -> bool:
        domain = all_of(*hypotheses)
        columns = (k for k in self.columns if self.truth(domain, k) != NO)
        return all(self.truth(conclusion, k) == YES for k in columns)

    def sign_of_factor(self, factor: Term, column: int) -> int:
        """A polynomial is its real linear factors, times one that has the sign of its lead."""
        sign, roots = self.factors[factor]
        spend(1 + len(roots))
        for root in roots:
            own = 2 * self.places[root] + 1
            sign *= (column > own) - (column < own)
        return sign

    def sign_of_row(self, comparison: Term, column: int) -> int | None:
        """None unless both the comparison and its product surely have values there."""
        signs = [(self.sign_of_factor(f, column), power) for f, power in self.rows[comparison]]
        if any(not sign and power < 0 for sign, power in signs):
            return None
        if any(self.truth(need, column) != YES for need in needs(comparison)):
            return None
        return math.prod(sign if power % 2 else sign * sign for sign, power in signs if power)

    def truth(self, formula: Term, column: int) -> Interval:
        """YES or NO if that is so throughout the column, and otherwise PERHAPS."""
        if (formula, column) not in self._truths:
            spend(5 + len(formula.args))
            if formula.head not in RELATIONS:
                truth = interval_of(formula, [self.truth(part, column) for part in formula.args])
            elif formula not in self.rows or (sign := self.sign_of_row(formula, column)) is None:
                truth = PERHAPS
            else:
                truth = YES if sign in RELATIONS[formula.head] else NO
            self._truths[formula, column] = truth
        return self._truths[formula, column]

    def _may_have_an_integer(self, column: int) -> bool:
        if column in (0, 2 * len(self.points)):
            return True
        low = enclosure(self.points[(column - 1) // 2], bits=_BITS)[0]
        high = enclosure(self.points[column // 2], bits=_BITS)[1]
        if not is_finite(high - low):
            return True
        return bool(high // 1 >= low if column % 2 else low // 1 + 1 < high)


def places_of(constants: Iterable[Term]) -> dict[Term, int]:
    """For each, how many distinct values among them are less. Raises if that cannot be told."""
    context = Context()

    def compare(a: Term, b: Term) -> int:
        signs = context.signs(a - b)
        require(len(signs) == 1, "two numbers cannot be put in order")
        return min(signs)

    ordered = sorted(dict.fromkeys(constants), key=cmp_to_key(compare))
    places = dict.fromkeys(ordered[:1], 0)
    for before, constant in zip(ordered, ordered[1:]):
        places[constant] = places[before] + compare(constant, before)
    return places


def _check_the_product(row: Factored) -> None:
    """It is the difference of the sides, wherever both have values."""
    require(row.comparison.head in RELATIONS, "a row is not for a comparison")
    require(not any(is_formula(f) for f, _ in row.factors), "a step takes a formula for a term")
    (left, right), product = row.comparison.args, row.product()
    context = Context([*needs(row.comparison), *needs(product)])
    require(context.same(left - right, product), "the factors do not multiply out to their row")


def _lead_and_roots(factor: Term, x: Term) -> tuple[int, list[Term]]:
    """Its sign far to the right, and its real roots, each as often as it is one."""
    context = Context()
    require(context.has_value(factor), "a factor may have no value")
    if len(signs := context.signs(factor)) == 1:
        return min(signs), []
    if factor.head == "+" and len(factor.args) == 2:
        moving, shift = factor.args
        if moving is x and shift.is_constant:
            return 1, [-shift]
    require(factor.is_polynomial, "a factor is no polynomial")
    f = Expander([Variable(x, False, "real", "real")], {}).read(factor).numerator
    require(f, "a factor is 0")
    [degree], unit = max(f), math.lcm(*(int(c.denominator) for c in f.values()))
    coefficients = tuple(int(f.get((k,), 0) * unit) for k in range(int(degree), -1, -1))
    count = len(real_roots(coefficients, 64))
    roots = [node("root", value=(coefficients, index)) for index in range(count)]
    return 1 if coefficients[0] > 0 else -1, roots
