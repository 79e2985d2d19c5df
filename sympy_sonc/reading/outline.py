"""What the search takes from the way a claim was written: its sums, products and roots.

This is the last that the search sees of SymPy. Nothing here has to be right for a proof to be
valid.
"""

from __future__ import annotations

from functools import cached_property

import sympy as sp

from ..budget import tick
from ..checker import polynomial as poly
from ..checker.polynomial import Polynomial
from ..checker.quotient import Factors, Quotient
from .claim import Claim, Part


class Outline:
    def __init__(self, claim: Claim, part: Part) -> None:
        self._reader, self._conclusion = claim.reader, part.conclusion
        variables, survey = claim.reader.variables, claim.reader.survey
        self.has_denominators = bool(part.goal.denominators)
        self.constants = {i for i, v in enumerate(variables) if v in survey.constants}
        self.derived = {i for i, v in enumerate(variables) if v in survey.derived} - self.constants
        self.absolutes = {i for i in self.derived if isinstance(variables[i], sp.Abs)}
        self.roots = {i for i, v in enumerate(variables) if v.is_Pow and v.exp.is_Rational}

    @cached_property
    def products(self) -> list[Factors]:
        """Each product or power that has a sum among its factors, and no denominator."""
        return [factors for node in self._nodes if (factors := self._factors(*node))]

    @cached_property
    def sums(self) -> list[list[Factors]]:
        """For each sum, those of its terms that are such products."""
        left, _, right = self._conclusion
        sums = [self._terms]
        for node, sign in self._nodes:
            if node.is_Add and node not in (left, right):
                sums.append([(term, sign) for term in node.args])
        return [[factors for term in terms if (factors := self._factors(*term))] for terms in sums]

    @cached_property
    def summands(self) -> list[Quotient]:
        """The terms of the greater side, and the negatives of those of the lesser."""
        read = self._reader.read
        return [read(term) if sign == 1 else read(term).negated() for term, sign in self._terms]

    @cached_property
    def _terms(self) -> list[tuple[sp.Expr, int]]:
        left, _, right = self._conclusion
        return [
            (t, sign) for side, sign in ((left, 1), (right, -1)) for t in sp.Add.make_args(side)
        ]

    @cached_property
    def _nodes(self) -> list[tuple[sp.Expr, int]]:
        """Each with the sign that it has in the claim, as far as sums go."""
        pending = [(self._conclusion.left, 1), (self._conclusion.right, -1)]
        nodes: dict[tuple[sp.Expr, int], None] = {}
        while pending:
            tick()
            expr, sign = node = pending.pop()
            if node in nodes or expr in self._reader.index:
                continue
            if expr.is_Add or expr.is_Mul:
                nodes[node] = None
                pending += [(arg, sign if expr.is_Add else 1) for arg in expr.args]
            elif expr.is_Pow and expr.exp.is_Integer:
                nodes[node] = None
                pending.append((expr.base, 1))
        return list(nodes)

    def _factors(self, expr: sp.Expr, sign: int) -> Factors:
        size, factors = self._reader.size, []
        if not expr.has(sp.Add):
            return ()
        term = poly.constant(sign, size)
        for factor in sp.Mul.make_args(expr):
            natural = factor.is_Pow and factor.exp.is_Integer and factor.exp > 0
            base, power = (factor.base, int(factor.exp)) if natural else (factor, 1)
            f, denominators = self._reader.read(base)
            if denominators or not f:
                return ()
            if len(f) == 1:
                term = poly.product([(term, 1), (f, power)], size)
            else:
                factors.append((f, power))
        return with_term(term, factors)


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
