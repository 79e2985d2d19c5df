"""Comparisons and logic. From the loosest to the tightest: implies, or, and, not, comparisons."""

from itertools import pairwise
from typing import Any

import sympy as sp

from ..base.trees import build
from ..checker.translation.coercion import compare
from .cursor import Conjunction
from .declarations import declaration, membership
from .expressions import Expressions
from .tokens import OPERAND_STARTS, RELATIONS, Gap, ends_operand


class Statements(Expressions):
    """The rules for statements, which complete the grammar."""

    def item(self) -> Any:
        premise = self.disjunction()
        if self.next.kind != "=>":
            return premise
        arrow = self.take()
        sides = [self.as_statement(arrow, premise), self.as_statement(arrow, self.item())]
        return build(sp.Implies, *sides)

    def disjunction(self) -> Any:
        parts = [self.conjunction()]
        while self.next.kind in ("or", "|"):
            word = self.take()
            if isinstance(parts[-1], sp.Expr) and word.kind == "|":
                raise self.error(word, "this | is never closed")
            if word.kind == self.next.kind == "|" and not self.next.gap:
                self.take()
            parts = [self.as_statement(word, part) for part in (*parts, self.conjunction())]
        return build(sp.Or, *parts) if len(parts) > 1 else parts[0]

    def conjunction(self) -> Any:
        result = self.negation()
        while self.next.kind == "and" or (self.next.kind, self.peek(1).kind) == (",", "and"):
            self.skip(",")
            word = self.take()
            result = Conjunction(
                [*self.as_conjunction(word, result), *self.as_conjunction(word, self.negation())]
            )
        return result

    def negation(self) -> Any:
        word = self.next
        if self.skip("not", "!"):
            return build(sp.Not, self.as_statement(word, self.negation()))
        # Inside brackets, a comma separates arguments.
        facts = None if self.depth else declaration(self)
        return self.comparison() if facts is None else facts

    def comparison(self) -> Any:
        left, start = self.sum(), self.index
        if self.next.kind == "in":
            return membership(self, [self.as_expression(self.next, left)])
        parts: list[sp.Basic] = []
        while self.next.kind in RELATIONS:
            if parts:
                self.refuse_two_statements(start)
            relation, start = self.take(), self.index
            right = self.as_expression(relation, self.sum())
            parts.append(compare(self.as_expression(relation, left), relation.kind, right))
            left = right
        return Conjunction(parts) if len(parts) > 1 else (parts or [left])[0]

    def refuse_two_statements(self, start: int) -> None:
        """Refuse a wide gap in the middle of a chain, where a second statement may start."""
        for before, token in pairwise(self.tokens[start : self.index]):
            may_start = token.kind in OPERAND_STARTS or token.kind == "-"
            is_wide = token.gap >= (Gap.BREAK if token.kind == "-" else Gap.WIDE)
            if may_start and is_wide and ends_operand(before):
                problem = 'another statement may start here; write "and" or "for", or close the gap'
                raise self.error(token, problem)
