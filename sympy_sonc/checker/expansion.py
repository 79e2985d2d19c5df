"""A term as a quotient of polynomials, in variables that stand for other terms.

Denominators are listed as they first appear, each with its leading coefficient 1.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from ..base.budget import spend
from ..base.limits import MAX_DEGREE, MAX_EXPONENTS, MAX_TERMS
from ..errors import InvalidInputError
from .meaning import needs, no_pole
from .polynomials import polynomial as poly
from .polynomials.goal import Goal, Sign
from .polynomials.polynomial import Rational
from .polynomials.quotient import Quotient, add_quotients, multiply_quotients
from .proof import require
from .terms import Term, subterms


class Variable(NamedTuple):
    """It stands for the term, or for minus the term, and has this sign."""

    term: Term
    is_negated: bool
    sign: Sign
    kind: str  # "real", "whole" or "constant"


class Expander:
    """A term in `rewrites` is read as the term that it maps to."""

    def __init__(self, variables: Sequence[Variable], rewrites: Mapping[Term, Term]) -> None:
        self.variables, self.rewrites, self.size = variables, rewrites, len(variables)
        self.index = {variable.term: i for i, variable in enumerate(variables)}
        self.domain = Goal({}, tuple(variable.sign for variable in variables))
        self._leaves = {*self.index, *rewrites}
        self._read: dict[Term, Quotient] = {}
        self._differences: dict[tuple[Term, Term], Quotient] = {}
        self._simple_powers: dict[Term, tuple[int, int] | None] = {}

    def conditions(self, term: Term) -> list[Term]:
        """Where these hold, the term equals its quotient, and no denominator is 0."""
        found: list[Term] = []
        pending, seen = [term] * bool(self.rewrites or needs(term)), {term}
        while pending:
            for part in subterms([pending.pop()], self._leaves):
                if part in self.index:
                    continue
                found += no_pole(part)
                if (other := self.rewrites.get(part)) is not None:
                    found += [*needs(part), *needs(other)]
                    pending += [other] * (other not in seen)
                    seen.add(other)
        return found

    def read(self, term: Term) -> Quotient:
        if term not in self._read:
            try:
                self._read[term] = self._convert(term)
            except InvalidInputError as error:
                error.subexpression = error.subexpression or term
                raise
        return self._read[term]

    def difference(self, left: Term, right: Term) -> Quotient:
        if (found := self._differences.get((left, right))) is None:
            found = self._add([self.read(left), self.read(right).negated()])
            self._differences[left, right] = found
        spend(len(found.numerator) * (1 + self.size / 25))  # for what the caller will do with it
        return found

    def _convert(self, term: Term) -> Quotient:
        if (i := self.index.get(term)) is not None:
            x = Quotient(poly.variable(i, self.size))
            return x.negated() if self.variables[i].is_negated else x
        if term in self.rewrites:
            return self.read(self.rewrites[term])
        if term.head == "number":
            return Quotient(poly.constant(term.value, self.size))
        if term.head == "+":
            if len(term.args) * self.size > MAX_EXPONENTS:
                raise InvalidInputError(f"terms times variables pass {MAX_EXPONENTS:,}")
            return self._add([self.read(arg) for arg in term.args])
        if term.head == "*":
            return self._simple_term(term) or self._multiply([(self.read(a), 1) for a in term.args])
        require(term.head == "^", "a part of the claim has no name")
        base, power = self.read(term.args[0]), term.value
        if power.denominator > 1:
            base = self._root(base, mpq(1, power.denominator))
        if power < 0:
            base = self._reciprocal(base)
        return self._multiply([(base, abs(int(power.numerator)))] if power else [])

    def _add(self, summands: list[Quotient]) -> Quotient:
        spend(self.size * sum(len(summand.numerator) for summand in summands) / 25)
        total = add_quotients(summands, self.size)
        if len(total.numerator) > min(MAX_TERMS, MAX_EXPONENTS // max(self.size, 1)):
            raise InvalidInputError(f"the expansion passes the limit of {MAX_TERMS:,} terms")
        return total

    def _multiply(self, factors: list[tuple[Quotient, int]]) -> Quotient:
        spend(self.size * len(factors) / 2)
        return multiply_quotients(factors, self.size)

    def _simple_term(self, term: Term) -> Quotient | None:
        """The short way for c * x**i * y**j, of which a large input is made."""
        first, *factors = term.args
        coefficient = first.value if first.head == "number" else 0
        exponent = [0] * self.size
        for factor in factors if coefficient else term.args:
            if factor not in self._simple_powers:
                base, k = (factor.args[0], factor.value) if factor.head == "^" else (factor, 1)
                i = self.index.get(base)
                is_simple = i is not None and not self.variables[i].is_negated
                is_simple = is_simple and k.denominator == 1 and 0 < k <= MAX_DEGREE
                self._simple_powers[factor] = (self.index[base], int(k)) if is_simple else None
            if (known := self._simple_powers[factor]) is None:
                return None
            exponent[known[0]] += known[1]
        return Quotient({tuple(exponent): coefficient or mpq(1)})

    def _root(self, base: Quotient, power: Rational) -> Quotient:
        """Of one term over others, none of them negative. Any other root has to be named."""
        terms = [base.numerator, *(f for f, _ in base.denominators)]
        used = {i for term in terms for i in poly.variables_of(term)}
        is_simple = all(len(f) == 1 for f in terms) and not used & set(self.domain.real_variables)
        require(is_simple, "a root has no name")
        [(exponent, coefficient)] = base.numerator.items()
        coefficient = poly.rational_power(coefficient, power) if coefficient > 0 else None
        require(coefficient is not None, "a root has no name")
        # Each factor below is a power of one variable. Two of them may now become the same.
        below = tuple(
            ({tuple(a * power * k for a in e): mpq(1)}, 1) for f, k in base.denominators for e in f
        )
        root = Quotient({tuple([a and a * power for a in exponent]): coefficient}, below)
        return self._multiply([(root, 1)])

    def _reciprocal(self, quotient: Quotient) -> Quotient:
        divisor = quotient.numerator
        require(divisor, "a term divides by 0")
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
