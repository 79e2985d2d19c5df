"""A table of signs in one variable, as a reader would draw it. The step `Signs` confirms it.

The *columns* of a table with n points are numbered from 0 to 2*n. The odd ones are the points, from
left to right, and the even ones are the open intervals around them.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..base.budget import spend
from ..checker.analysis.signs import Signs, places_of
from ..checker.context import Context
from ..checker.evaluation import NO, PERHAPS, YES, enclosure, interval_of
from ..checker.expansion import Expander, Variable
from ..checker.functions import ROWS, real_roots
from ..checker.intervals import Interval, is_finite
from ..checker.meaning import needs
from ..checker.polynomials.polynomial import Signed
from ..checker.proof import require
from ..checker.terms import RELATIONS, TRUE, Term, all_of, equal, node, subterms

_BITS = 512


class Factored(NamedTuple):
    """The left side of the comparison minus the right, as a product of whole powers.

    A factor has an evident sign, or is x plus a constant, or is a polynomial in x with rational
    coefficients.
    """

    comparison: Term
    factors: tuple[tuple[Term, Signed], ...]


class Table:
    """The signs of some rows in each column. If x is whole, a column needs an integer to count."""

    def __init__(self, x: Term, rows: Sequence[Factored], is_whole: bool) -> None:
        require(x.head == "unknown", "a table of signs is not for an unknown")
        self.x, self.rows = x, {row.comparison: row.factors for row in rows}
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

    def step(self, hypotheses: Sequence[Term]) -> Signs:
        """Return the step that has the checker make this table again."""
        context = Context()
        constants = [f for f in self.factors if f.is_constant]
        points = [(point, self.points[place]) for point, place in self.places.items()]
        # The checker knows of a constant such as pi only what it is told.
        named = [c for c in subterms([*constants, *self.places]) if is_a_named_constant(c)]
        ties = [equal(a, b) for a, b in points if a is not b]
        ties += [equal(c, 0) for c in constants if context.signs(c) == {0}]
        facts = [*(bounds_on(c, _BITS) for c in named), *ties] if named else []
        skipped = (k for k in range(2 * len(self.points)) if k not in self.columns)
        lows = (enclosure(self.points[(k - 1) // 2], bits=_BITS)[0] for k in skipped)
        gaps = dict.fromkeys((self.x, int(low // 1)) for low in lows)
        return Signs((*facts, *hypotheses), (), tuple(gaps))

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


def is_a_named_constant(term: Term) -> bool:
    """Tell whether it is one such as pi, which a decomposition takes for a variable."""
    by_cases = ("abs", "max", "min", "sign", "heaviside", "provided")
    return term.is_constant and term.head in ROWS and term.head not in by_cases


def bounds_on(constant: Term, bits: int) -> Term:
    low, high = enclosure(constant, bits=bits)
    if not is_finite(high - low) or not Context().has_value(constant):
        return TRUE
    room = high - low
    return all_of(constant >= low - room, constant <= high + room)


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
