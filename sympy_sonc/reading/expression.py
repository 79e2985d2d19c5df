"""An expression as a quotient of polynomials, in the variables that the survey found.

The unknowns come first, by name; a negative unknown d is the variable -d. The other variables
follow as they first appear. Saved certificates rely on this order, and on that of the denominators.
"""

from __future__ import annotations

import sympy as sp
from gmpy2 import mpq

from ..budget import spend
from ..checker import polynomial as poly
from ..checker.goal import Goal
from ..checker.polynomial import Polynomial, Rational
from ..checker.quotient import Quotient, add_quotients, multiply_quotients
from ..errors import InvalidInputError
from ..limits import MAX_DEGREE, MAX_EXPONENTS, MAX_TERMS, MAX_VARIABLES
from .coercion import abbreviate, refusal, to_mpq
from .survey import Survey
from .unknowns import check_unknowns, natural_order


class Reader:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.plain_symbols = sorted(survey.unknowns, key=natural_order)
        in_exponents = {symbol for _, symbol in survey.exponentials.values()}
        self.symbols = sorted(survey.unknowns | in_exponents, key=natural_order)
        check_unknowns(self.symbols)
        self.variables = (*self.plain_symbols, *survey.derived)
        self.size = len(self.variables)
        if self.size > MAX_VARIABLES:
            raise InvalidInputError(f"there are more than {MAX_VARIABLES:,} variables")
        self.index = {v: i for i, v in enumerate(self.variables)}
        oriented = [*map(survey.shapes.orientation, self.plain_symbols)]
        self.directions = [direction for direction, _ in oriented] + [
            -1 if v in survey.constants and survey.constants[v][1] < 0 else 1
            for v in survey.derived
        ]
        self.domain = Goal({}, (*(sign for _, sign in oriented), *survey.derived.values()))
        self.divisors: list[tuple[sp.Expr, Polynomial]] = []  # each with its numerator
        self._read: dict[sp.Expr, Quotient] = {}
        self._powers: dict[sp.Expr, tuple[int, int] | None] = {}

    def read(self, expr: sp.Expr) -> Quotient:
        """For an expression that the survey has seen, or a part of one."""
        if expr not in self._read:
            try:
                self._read[expr] = self._convert(expr)
            except InvalidInputError as error:
                if error.subexpression is not None:
                    raise
                raise InvalidInputError(
                    f"{abbreviate(expr)} is too large: {error}. Name a repeated part with a "
                    "new symbol, or prove the parts separately",
                    expr,
                ) from None
        return self._read[expr]

    def difference(self, left: sp.Expr, right: sp.Expr) -> Quotient:
        return self._add([self.read(left), self.read(right).negated()])

    def _convert(self, expr: sp.Expr) -> Quotient:
        if expr.is_Rational:
            return Quotient(poly.constant(to_mpq(expr), self.size))
        if expr.is_Add:
            if len(expr.args) * self.size > MAX_EXPONENTS:
                raise InvalidInputError(f"terms times variables pass {MAX_EXPONENTS:,}")
            return self._add([self.read(arg) for arg in expr.args])
        if expr.is_Mul:
            return self._simple_term(expr) or self._multiply([(self.read(a), 1) for a in expr.args])
        if expr in self.index:
            i = self.index[expr]
            return Quotient(poly.scale(poly.variable(i, self.size), self.directions[i]))
        if expr in self.survey.rewritten:
            return self.read(self.survey.rewritten[expr])
        return self._power(expr)

    def _add(self, summands: list[Quotient]) -> Quotient:
        total = add_quotients(summands, self.size)
        if len(total.numerator) > min(MAX_TERMS, MAX_EXPONENTS // max(self.size, 1)):
            raise InvalidInputError(f"the expansion passes the limit of {MAX_TERMS:,} terms")
        return total

    def _multiply(self, factors: list[tuple[Quotient, int]]) -> Quotient:
        spend(self.size * len(factors) / 2)
        return multiply_quotients(factors, self.size)

    def _simple_term(self, expr: sp.Mul) -> Quotient | None:
        """The short way for c * x**i * y**j, of which a large input is made."""
        first, *factors = expr.args
        if not first.is_Rational or not first.p:
            first, factors = sp.S.One, expr.args
        exponent = [0] * self.size
        for factor in factors:
            try:
                known = self._powers[factor]
            except KeyError:
                base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
                simple = base in self.survey.unknowns and self.directions[self.index[base]] == 1
                simple = simple and power.is_Integer and 0 < power.p <= MAX_DEGREE
                known = self._powers[factor] = (self.index[base], int(power.p)) if simple else None
            if known is None:
                return None
            exponent[known[0]] += known[1]
        return Quotient({tuple(exponent): to_mpq(first)})

    def _power(self, expr: sp.Pow) -> Quotient:
        base, power = self.read(expr.base), to_mpq(expr.exp)
        if power.denominator > 1:
            base = self._root(expr, base, mpq(1, power.denominator))
        if power < 0:
            base = self._reciprocal(expr.base, base)
        return self._multiply([(base, abs(int(power.numerator)))] if power else [])

    def _root(self, expr: sp.Pow, base: Quotient, power: Rational) -> Quotient:
        """Of one term over others. The survey has made a variable of every other root."""
        terms = [base.numerator, *(f for f, _ in base.denominators)]
        used = {i for term in terms for i in poly.variables_of(term)}
        if any(len(term) != 1 for term in terms) or used & set(self.domain.real_variables):
            raise refusal(expr, "its base is not one term that is never negative")
        [(exponent, coefficient)] = base.numerator.items()
        coefficient = poly.rational_power(coefficient, power) if coefficient > 0 else None
        if coefficient is None:
            raise refusal(expr, "its base must be positive, with any constant factor taken out")
        # Each factor below is a power of one variable. Two of them may now become the same.
        below = tuple(
            ({tuple(a * power * k for a in e): mpq(1)}, 1) for f, k in base.denominators for e in f
        )
        root = Quotient({tuple(a * power for a in exponent): coefficient}, below)
        return self._multiply([(root, 1)])

    def _reciprocal(self, expr: sp.Expr, quotient: Quotient) -> Quotient:
        divisor = quotient.numerator
        if not divisor:
            raise refusal(expr, "it is 0, and the expression divides by it")
        self.divisors.append((expr, divisor))
        # Take out the common term, so that x + 1 and 2*x**2 + 2*x share a factor.
        lowest, lead = [min(column) for column in zip(*divisor)], divisor[max(divisor)]
        primitive = poly.scale(poly.shift(divisor, tuple(-a for a in lowest)), 1 / lead)
        denominators = [(primitive, 1)] if len(primitive) > 1 else []
        for i, a in enumerate(lowest):
            if a and self.domain.signs[i] != "positive":
                x = poly.variable(i, self.size, mpq(1, a.denominator))
                denominators.append((x, int(a.numerator)))
                lowest[i] = 0
        term = {tuple(-a for a in lowest): 1 / lead}
        numerator = poly.product([(term, 1), *quotient.denominators], self.size)
        return Quotient(numerator, tuple(denominators))
