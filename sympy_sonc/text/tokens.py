"""Characters to tokens."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ..errors import InvalidInputError
from ..limits import MAX_DIGITS

_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_DIGITS = str.maketrans(_RAISED + _LOWERED + "⁺⁻", "0123456789" * 2 + "+-")
MINUS_SIGNS = "−–—‐‑‒﹣－"
_SPELLINGS = {
    "**": "^",
    "≥": ">=",
    "⩾": ">=",
    "≧": ">=",
    "≤": "<=",
    "⩽": "<=",
    "≦": "<=",
    "≠": "!=",
    "=": "==",
    "÷": "/",
    "⁄": "/",
    "∕": "/",
    "[": "(",
    "]": ")",
    "{": "(",
    "}": ")",
    **dict.fromkeys("×·⋅∙∗", "*"),
    **dict.fromkeys(MINUS_SIGNS, "-"),
}
_OTHER_MARKS = re.escape("".join(mark for mark in _SPELLINGS if len(mark) == 1))
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"
_TOKEN = re.compile(
    rf"(?P<space>(?:[\s\u200b\ufeff]|#[^\n]*)+)|(?P<number>{NUMBER})|(?P<raised>[⁺⁻]?[{_RAISED}]+)"
    rf"|(?P<name>[^\W\d{_RAISED}{_LOWERED}¼-¾⅐-⅞][^\W{_RAISED}¼-¾⅐-⅞]*)"
    rf"|(?P<mark>\*\*|[<>=!]=|[-+*/^()<>|√{_OTHER_MARKS}])"
)
_HINTS = {
    ",": "write a decimal point, as in 1.5, and give one expression only",
    "\ufffd": "the text is not in UTF-8 or UTF-16; save it as UTF-8",
}


class Token(NamedTuple):
    kind: str  # "number", "name", "raised", "end", or the mark itself
    text: str
    position: int
    starts_line: bool = False


def tokenize(text: str) -> Iterator[Token]:
    position, new_line = 0, False
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            hint = f"; {_HINTS[text[position]]}" if text[position] in _HINTS else ""
            raise syntax_error(text, position, f"unexpected {ascii(text[position])}{hint}")
        kind, word = match.lastgroup or "", match[0]
        if kind != "space":
            word = _SPELLINGS.get(word, word) if kind == "mark" else word.translate(_DIGITS)
            yield Token(word if kind == "mark" else kind, word, position, new_line)
        position, new_line = match.end(), kind == "space" and "\n" in word
    yield Token("end", "the end", len(text.rstrip()))


def decimal(word: str) -> sp.Rational:
    """The exact value of an unsigned decimal. Raises ValueError if it is too long."""
    mantissa, _, exponent = word.lower().replace("−", "-").partition("e")
    whole, _, fraction = mantissa.partition(".")
    if len(mantissa) > MAX_DIGITS or len(exponent) > 9 or abs(int(exponent or 0)) > MAX_DIGITS:
        raise ValueError(f"the number passes the limit of {MAX_DIGITS:,} digits")
    digits, shift = int(whole + fraction), int(exponent or 0) - len(fraction)
    return sp.Rational(digits * 10 ** max(shift, 0), 10 ** max(-shift, 0))


def syntax_error(text: str, position: int, problem: str) -> InvalidInputError:
    start = text.rfind("\n", 0, position) + 1
    line, first = text.count("\n", 0, position) + 1, max(start, position - 40)
    excerpt = text[first : position + 30].split("\n")[0]
    excerpt = "".join(c if c.isprintable() else " " for c in excerpt)
    return InvalidInputError(
        f"line {line}, column {position - start + 1}: {problem}\n"
        f"    {excerpt}\n    {' ' * (position - first)}^",
        excerpt,
    )
