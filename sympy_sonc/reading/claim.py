"""An inequality with its domain, as a goal for the checker."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import sympy as sp

from ..checker import polynomial as poly
from ..checker.goal import Fact, Goal, Sign
from ..checker.polynomial import Polynomial, Rational
from ..errors import InvalidInputError
from .coercion import Comparison, abbreviate, to_mpq
from .expression import SYMBOLS, Quotient, Reader


class Claim:
    """`inequality` holds wherever it is defined and the symbols' assumptions and `given` hold."""

    def __init__(self, inequality: Comparison, given: tuple[Comparison, ...] = ()) -> None:
        self.inequality, self.given = inequality, given
        sides = [side for c in (inequality, *given) for side in (c.left, c.right)]
        self.reader = reader = Reader(sides, _stated_signs(given))
        self.absolutes = {
            i: self._polynomial_inside(v)
            for i, v in enumerate(reader.variables)
            if isinstance(v, sp.Abs) and v not in reader.constants
        }
        self.identities = self._identities()
        facts = [*map(self._fact, given), *self._implied_facts(), *self.identities]
        numerator, denominators = self._difference(inequality)
        self._goal = Goal(
            numerator,
            reader.domain.signs,
            tuple(fact for fact in facts if not reader.domain.implies(*fact)),
            inequality.relation == ">",
            tuple((dict(factor), power) for factor, power in denominators.items()),
            tuple(
                (reader.index[c], min(map(abs, ends)), max(map(abs, ends)))
                for c, ends in reader.constants.items()
            ),
        )

    @cached_property
    def expr(self) -> sp.Expr:
        left, _, right = self.inequality
        return left if right == 0 else left - right

    @cached_property
    def variables(self) -> tuple[sp.Expr, ...]:
        """What each variable of the goal stands for."""
        return tuple(
            v if d == 1 else -v for v, d in zip(self.reader.variables, self.reader.directions)
        )

    @cached_property
    def constraints(self) -> list[Fact]:
        """The facts that narrow the domain."""
        return [fact for fact in self._goal.facts if fact not in self.identities]

    @cached_property
    def denominator(self) -> Polynomial:
        return poly.product(self._goal.denominators, self.reader.size)

    def goal(self, bound: Rational = 0) -> Goal:
        """The goal `expr >= bound`."""
        if not bound:
            return self._goal
        shifted = poly.subtract(self._goal.polynomial, poly.scale(self.denominator, bound))
        return replace(self._goal, polynomial=shifted)

    def substitute(self, expr: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
        # Constants map to themselves, or the x in a CRootOf would be replaced too.
        return expr.xreplace({number: number for number in self.reader.constants} | values)

    def _difference(self, comparison: Comparison) -> Quotient:
        left, right = self.reader.read(comparison.left), self.reader.read(comparison.right)
        return self.reader.add([left, right._replace(numerator=poly.scale(right.numerator, -1))])

    def _fact(self, constraint: Comparison) -> Fact:
        numerator, denominators = self._difference(constraint)
        if constraint.relation == "==":
            return Fact(numerator, "==")
        if constraint.relation == "!=":
            return Fact(poly.multiply(numerator, numerator), ">")
        signed = [dict(f) for f, power in denominators.items() if power % 2]
        signed = [f for f in signed if not self.reader.domain.plainly_nonnegative(f)]
        return Fact(poly.multiply(numerator, *signed), ">" if constraint.relation == ">" else ">=")

    def _polynomial_inside(self, absolute: sp.Abs) -> Polynomial:
        numerator, denominators = self.reader.read(absolute.args[0])
        if denominators:
            raise InvalidInputError(
                f"cannot use {abbreviate(absolute)}: write Abs(a)/Abs(b) for Abs(a/b)", absolute
            )
        return numerator

    def _implied_facts(self) -> list[Fact]:
        """What the symbols' assumptions say beyond the variables' signs."""
        reader, facts = self.reader, []
        one = poly.constant(1, reader.size)
        for i, symbol in enumerate(reader.plain_symbols):
            x = poly.variable(i, reader.size)
            if symbol.is_zero:
                facts.append(Fact(x, "=="))
            elif symbol.is_integer and reader.domain.signs[i] == "positive":
                facts.append(Fact(poly.subtract(x, one), ">="))
            elif symbol.is_nonzero:
                facts.append(Fact(poly.multiply(x, x), ">"))
            if not symbol.is_real:
                continue
            if (symbol.is_nonnegative, symbol.is_nonpositive)[reader.directions[i] == 1]:
                facts.append(Fact(poly.scale(x, -1), ">="))  # a constraint says the opposite
        for power, (base, symbol) in reader.exponentials.items():
            direction, sign = reader.sign(symbol)
            if sign != "real":
                excess = poly.subtract(poly.variable(reader.index[power], reader.size), one)
                excess = poly.scale(excess, direction if base > 1 else -direction)
                facts.append(Fact(excess, ">" if sign == "positive" else ">="))
        return facts

    def _identities(self) -> list[Fact]:
        """Equalities that hold by the meaning of a root of a number, or of an absolute value."""
        reader, powers = self.reader, []
        for c in reader.constants:
            if c.is_Pow and c.base.is_Rational and c.exp.is_Rational and c.exp.p == 1:
                powers.append(
                    (reader.index[c], c.exp.q, poly.constant(to_mpq(c.base), reader.size))
                )
        powers += [(i, 2, poly.multiply(inside, inside)) for i, inside in self.absolutes.items()]
        return [
            Fact(poly.subtract(poly.variable(i, reader.size, k), value), "==")
            for i, k, value in powers
        ]


def _stated_signs(given: tuple[Comparison, ...]) -> dict[sp.Expr, tuple[int, Sign]]:
    """The signs that follow from constraints such as x >= 2 or 0 > x."""
    stated: dict[sp.Expr, tuple[int, Sign]] = {}
    for left, relation, right in given:
        for symbol, number, direction in ((left, right, 1), (right, left, -1)):
            if relation[0] == ">" and isinstance(symbol, SYMBOLS) and number.is_Rational:
                if direction * number.p > 0 or (number.p == 0 and relation == ">"):
                    stated[symbol] = (direction, "positive")
                elif number.p == 0:
                    stated.setdefault(symbol, (direction, "nonnegative"))
    return stated
