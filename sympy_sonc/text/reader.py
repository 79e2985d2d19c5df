"""What a rule of the grammar may ask for: a smaller part of the text, or a part built from others.

The grammar is recursive, since a call has expressions in it. The rules for calls and series see
only this class, and `expressions.py` and `statements.py` fill it in, so the imports go one way.
"""

from abc import ABC, abstractmethod
from typing import Any

import sympy as sp

from ..base.limits import MAX_NESTING
from .arithmetic import ExpressionBuilder
from .cursor import Cursor
from .names import Names
from .tokens import BRACKETS, Token

_CLOSINGS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}"}


class Reader(Cursor, ABC):
    """A cursor that reads parts of a formula. A bracket may also hold a statement or a list."""

    def __init__(self, text: str, names: Names) -> None:
        super().__init__(text, names)
        self.arithmetic = ExpressionBuilder()
        self.depth = 0  # of brackets and powers
        self.in_scope: dict[str, bool] = {}  # the index of each \sum so far, and if that is open

    @abstractmethod
    def item(self) -> Any:
        """Read whatever can stand between two commas."""

    @abstractmethod
    def comparison(self) -> Any:
        """Read a sum, or a chain of comparisons."""

    @abstractmethod
    def sum(self) -> Any:
        """Read terms with + or - between them."""

    @abstractmethod
    def factors(self) -> list[Any]:
        """Read the factors of one term."""

    @abstractmethod
    def power(self) -> Any:
        """Read one factor, with its exponent or its factorial."""

    @abstractmethod
    def atom(self) -> Any:
        """Read a number, a name, a call, or what a bracket holds."""

    def sign(self) -> list[sp.Expr]:
        """Read any signs, and give the factor -1 or no factor."""
        is_negative = False
        while self.next.kind in ("+", "-"):
            is_negative ^= self.take().kind == "-"
        return [sp.S.NegativeOne] if is_negative else []

    def enter_level(self) -> None:
        """Count one more level of nesting, and refuse too many."""
        self.depth += 1
        if self.depth > MAX_NESTING // 2:
            problem = f"brackets and powers are nested more than {MAX_NESTING // 2} deep"
            raise self.error(self.next, problem)

    def bracketed_items(self, opening: Token) -> list[Any]:
        """Read the items up to the closing bracket. Semicolons make rows, as in MATLAB."""
        self.enter_level()
        rows = [[self.item()]]
        while self.next.kind in (",", ";"):
            if self.take().kind == ";":
                rows.append([])
            rows[-1].append(self.item())
        if self.next.kind == "end":
            raise self.error(opening, f"this {opening.text} is never closed")
        closing = _CLOSINGS.get(opening.text, self.next.text)
        if (self.next.kind, self.next.text) != (BRACKETS[opening.kind], closing):
            raise self.unexpected(f"close the {opening.text} first")
        self.take()
        self.depth -= 1
        return rows if len(rows) > 1 else rows[0]

    def multiply(self, token: Token, factors: list[Any]) -> sp.Expr:
        factors = [self.as_expression(token, factor) for factor in factors]
        return self.build_at(token, self.arithmetic.product, factors)

    def raise_to(self, token: Token, base: Any, power: sp.Expr) -> sp.Expr:
        return self.build_at(token, self.arithmetic.power, self.as_expression(token, base), power)

    def reciprocal(self, token: Token, divisor: Any) -> sp.Expr:
        return self.raise_to(token, divisor, sp.S.NegativeOne)
