"""Tokens, and what every part of the grammar asks about them."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import sympy as sp

from ..base.limits import MAX_DIGITS
from ..errors import InvalidInputError
from .functions import is_elementary

RELATIONS = (">=", ">", "<=", "<", "==", "!=")
LINKS = ("all", "if", "with")  # the words before a condition
BRACKETS = {"(": ")", "|(": ")|", "⌊": "⌋", "⌈": "⌉"}
OPERAND_STARTS = ("name", "number", *BRACKETS, "√", "frac", "binom", "∑", "∏")
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"


class Gap(IntEnum):
    """What stands between a token and the one before."""

    NONE = 0
    SPACE = 1
    WIDE = 2  # several spaces, or a tab
    BREAK = 3  # a new line, \quad, or the edge of a LaTeX formula


class Token(NamedTuple):
    kind: str  # "number", "name", "set", "end", or a kind from spellings.py
    text: str
    position: int
    gap: Gap = Gap.NONE
    markup: str = ""  # of a name: "command" as in \alpha, "text" as in \text{a}, or "latex"


def ends_operand(token: Token) -> bool:
    if token.kind == "name":
        return not is_elementary(token.text)
    return token.kind in ("number", "!", *BRACKETS.values())


def inside_bracket(tokens: Sequence[Token], opening: int) -> tuple[list[int], int]:
    """Give the places of the tokens directly inside a bracket, and the place where it closes."""
    places: list[int] = []
    depth = 0
    for place in range(opening + 1, len(tokens)):
        kind = tokens[place].kind
        if kind in BRACKETS.values():
            depth -= 1
        if depth < 0 or kind == "end":
            return places, place
        if depth == 0:
            places.append(place)
        depth += kind in BRACKETS
    return places, opening


def decimal(word: str) -> sp.Rational:
    """Give the exact value of an unsigned decimal. Raise ValueError if it is too long."""
    mantissa, _, exponent = word.lower().replace("−", "-").partition("e")
    whole, _, fraction = mantissa.partition(".")
    if len(mantissa) > MAX_DIGITS or len(exponent) > 9 or abs(int(exponent or 0)) > MAX_DIGITS:
        raise ValueError(f"the number passes the limit of {MAX_DIGITS:,} digits")
    digits, shift = int(whole + fraction), int(exponent or 0) - len(fraction)
    return sp.Rational(digits * 10 ** max(shift, 0), 10 ** max(-shift, 0))


def syntax_error(text: str, position: int, problem: str) -> InvalidInputError:
    """Make an error that has the line and column, and points at them in an excerpt."""
    start = text.rfind("\n", 0, position) + 1
    line, first = text.count("\n", 0, position) + 1, max(start, position - 40)
    excerpt = text[first : position + 30].split("\n")[0]
    excerpt = "".join(c if c.isprintable() else " " for c in excerpt)
    return InvalidInputError(
        f"line {line}, column {position - start + 1}: {problem}\n"
        f"    {excerpt}\n    {' ' * (position - first)}^",
        excerpt,
    )
