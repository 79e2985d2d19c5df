"""What the search takes from the way a claim was written: its sums, products and roots."""

from functools import cached_property

from ..base.budget import tick
from ..checker.naming import Name
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.polynomial import Polynomial
from ..checker.polynomials.quotient import Factors, Quotient
from ..checker.terms import Term, remembered


class Outline:
    """The sums and products of an inequality, as polynomials in the variables of a step."""

    def __init__(self, step: Name, inequality: Term) -> None:
        self._expander, self._sides = step.expander, inequality.args
        self.has_denominators = bool(step.expander.difference(*self._sides).denominators)
        heads = [variable.term.head for variable in step.variables]
        self.constants = {i for i, x in enumerate(step.variables) if x.kind == "constant"}
        self.derived = {i for i, head in enumerate(heads) if head != "unknown"} - self.constants
        self.absolutes = {i for i in self.derived if heads[i] == "abs"}
        self.minima = {i for i in self.derived if heads[i] == "min"}
        self.roots = {i for i, head in enumerate(heads) if head == "^"}

    @cached_property
    def products(self) -> list[Factors]:
        """Each product or power that has a sum among its factors, and no denominator."""
        return [factors for node in self._nodes if (factors := self._factors(*node))]

    @cached_property
    def sums(self) -> list[list[Factors]]:
        """For each sum, those of its terms that are such products."""
        sums = [self._terms]
        for node, sign in self._nodes:
            if node.head == "+" and node not in self._sides:
                sums.append([(term, sign) for term in node.args])
        return [[factors for term in terms if (factors := self._factors(*term))] for terms in sums]

    @cached_property
    def summands(self) -> list[Quotient]:
        """The terms of the greater side, and the negatives of those of the lesser."""
        read = self._expander.read
        return [read(term) if sign == 1 else read(term).negated() for term, sign in self._terms]

    @cached_property
    def _terms(self) -> list[tuple[Term, int]]:
        return [
            (t, sign) for side, sign in zip(self._sides, (1, -1)) for t in self._split(side, "+")
        ]

    @cached_property
    def _nodes(self) -> list[tuple[Term, int]]:
        """Each with the sign that it has in the claim, as far as sums go."""
        pending = list(zip(self._sides, (1, -1)))
        nodes: dict[tuple[Term, int], None] = {}
        while pending:
            tick()
            term, sign = node = pending.pop()
            if node in nodes or term in self._expander.index:
                continue
            if term.head in ("+", "*") or term.head == "^" and term.value.denominator == 1:
                nodes[node] = None
                pending += [(arg, sign if term.head == "+" else 1) for arg in term.args]
        return list(nodes)

    def _split(self, term: Term, head: str) -> tuple[Term, ...]:
        return term.args if term.head == head and term not in self._expander.index else (term,)

    def _factors(self, product: Term, sign: int) -> Factors:
        size, factors = self._expander.size, []
        if not _has_a_sum(product):
            return ()
        term = poly.constant(sign, size)
        for factor in self._split(product, "*"):
            natural = factor.head == "^" and factor.value.denominator == 1 and factor.value > 0
            base, power = (factor.args[0], int(factor.value)) if natural else (factor, 1)
            f, denominators = self._expander.read(base)
            if denominators or not f:
                return ()
            if len(f) == 1:
                term = poly.product([(term, 1), (f, power)], size)
            else:
                factors.append((f, power))
        return with_term(term, factors)


@remembered
def _has_a_sum(term: Term) -> bool:
    return term.head == "+" or any(map(_has_a_sum, term.args))


def with_term(term: Polynomial, factors: list[tuple[Polynomial, int]]) -> Factors:
    """The factorisation, with its term positive if possible. Empty if that is only a number."""
    [(exponent, coefficient)] = term.items()
    if not factors or (sum(power for _, power in factors) == 1 and not any(exponent)):
        return ()
    odd = next((i for i, (_, power) in enumerate(factors) if power % 2), None)
    if coefficient < 0 and odd is not None:
        factors = list(factors)
        factors[odd], coefficient = (poly.scale(factors[odd][0], -1), factors[odd][1]), -coefficient
    if any(exponent) or coefficient != 1:
        return (({exponent: coefficient}, 1), *factors)
    return tuple(factors)
