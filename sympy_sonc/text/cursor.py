"""A place among the tokens, and errors that point at it."""

from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..base.trees import build
from ..errors import InvalidInputError
from .letters import split_products
from .names import Names, is_word
from .scanner import tokenize
from .tokens import OPERAND_STARTS, Token, inside_bracket, syntax_error


class Conjunction(tuple[sp.Basic, ...]):
    """A tuple of statements that all hold, in the order written."""


class CommaList(Conjunction):
    """Statements that only commas join. As constraints, they all hold.

    As a claim they may be meant otherwise: in "x + 1/x >= 2, x > 0" the second is a condition. A
    proof of them all settles either reading, but a counterexample does not.
    """

    DOUBT = 'the commas were read as "and"; write that, or put conditions after "for"'


class Cursor:
    """The tokens of one text, and the place of the next one to be read."""

    def __init__(self, text: str, names: Names) -> None:
        self.text, self.names = text.replace("\r\n", "\n").replace("\r", "\n"), names
        tokens = tokenize(self.text, names.declared)
        self.tokens = list(split_products(self.text, tokens, names.declared))
        self.index = 0
        names.learn_from(self.tokens)

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def peek(self, offset: int) -> Token:
        """Look at a token near the next. Before the first, as after the last, there is the end."""
        place = self.index + offset
        return self.tokens[place if 0 <= place < len(self.tokens) else -1]

    def peek_in_bracket(self) -> tuple[list[Token], int]:
        """Give the tokens directly inside the next bracket, and the offset of the one after it."""
        places, closing = inside_bracket(self.tokens, self.index)
        return [self.tokens[place] for place in places], closing + 1 - self.index

    def take(self) -> Token:
        token = self.next
        self.index += token.kind != "end"
        return token

    def skip(self, *kinds: str) -> bool:
        """Take the next token if it is of one of these kinds, and tell whether it was."""
        found = self.next.kind in kinds
        self.index += found
        return found

    def expect(self, kind: str, remedy: str) -> Token:
        if self.next.kind != kind:
            raise self.error(self.next, f"unexpected {self.next.text}; {remedy}")
        return self.take()

    def error(self, token: Token, problem: str) -> InvalidInputError:
        return syntax_error(self.text, token.position, problem)

    def unexpected(self, remedy: str) -> InvalidInputError:
        """Make the error for a token that stands where the formula or a bracket should end."""
        token = self.next
        if token.kind in OPERAND_STARTS and not (token.kind == "name" and is_word(token)):
            remedy = 'write *, "and" or "for", or start a title with #'
            return self.error(token, f"an operator is missing before {token.text}; {remedy}")
        return self.error(token, f"unexpected {token.text}; {remedy}")

    def build_at(self, token: Token, make: Callable[..., Any], *args: Any) -> Any:
        """Call `make`, and report its failure at the token."""
        try:
            return make(*args)
        except (ValueError, TypeError) as error:
            raise self.error(token, str(error)) from None

    def as_expression(self, token: Token, thing: Any) -> sp.Expr:
        """Return the thing if it is a number or an expression, or else refuse it."""
        if not isinstance(thing, sp.Expr) or isinstance(thing, sp.MatrixBase | sp.IndexedBase):
            raise self.error(token, "a number is needed here, not a statement or a list")
        return thing

    def as_statement(self, token: Token, thing: Any) -> sp.Basic:
        """Return the thing as one SymPy statement, or else refuse it."""
        if isinstance(thing, Conjunction):
            return build(sp.And, *thing) if len(thing) > 1 else (*thing, sp.true)[0]
        if not isinstance(thing, Boolean) or isinstance(thing, sp.Expr):
            hint = "; for 'at least', write >=" if token.kind == "=>" else ""
            raise self.error(token, f"a statement such as x > 0 is needed here{hint}")
        return thing

    def as_conjunction(self, token: Token, thing: Any) -> Conjunction:
        """Return the statements that the thing joins with "and"."""
        return (
            thing
            if isinstance(thing, Conjunction)
            else Conjunction([self.as_statement(token, thing)])
        )
