"""Characters to tokens, in plain, LaTeX, Mathematica or MATLAB spelling."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ..budget import tick
from ..errors import InvalidInputError
from ..limits import MAX_DIGITS

_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_DIGITS = str.maketrans(_RAISED + _LOWERED + "⁺⁻", "0123456789" * 2 + "+-")
MINUS_SIGNS = "−–—‐‑‒﹣－"
_SPELLINGS = {
    **dict.fromkeys(["**", ".^"], "^"),
    **dict.fromkeys([*"×·⋅∙∗", ".*", r"\cdot", r"\times", r"\ast"], "*"),
    **dict.fromkeys([*"÷⁄∕", "./", r"\div"], "/"),
    **dict.fromkeys(MINUS_SIGNS, "-"),
    **dict.fromkeys([*"≥⩾≧", r"\ge", r"\geq", r"\geqslant"], ">="),
    **dict.fromkeys([*"≤⩽≦", r"\le", r"\leq", r"\leqslant"], "<="),
    **dict.fromkeys(["≠", "~=", r"\ne", r"\neq"], "!="),
    **{"=": "==", r"\gt": ">", r"\lt": "<"},
    **dict.fromkeys(["[", "{", r"\{"], "("),
    **dict.fromkeys(["]", "}", r"\}"], ")"),
    **dict.fromkeys([r"\vert", r"\lvert", r"\rvert"], "|"),
    **{r"\lfloor": "⌊", r"\rfloor": "⌋", r"\lceil": "⌈", r"\rceil": "⌉", r"\sqrt": "√"},
    **dict.fromkeys([r"\frac", r"\dfrac", r"\tfrac"], "frac"),
    **dict.fromkeys(["and", "&&", "&", "∧", r"\land", r"\wedge"], "and"),
    **dict.fromkeys(["or", "∨", r"\lor", r"\vee"], "or"),
    **dict.fromkeys(["not", "~", "¬", r"\neg", r"\lnot"], "not"),
    **dict.fromkeys(["implies", "=>", "==>", "->", "⇒", "→", r"\implies", r"\Rightarrow"], "=>"),
}
_MARKS = sorted((mark for mark in _SPELLINGS if not mark[-1].isalpha()), key=len, reverse=True)
_LATEX_LAYOUT = r"\$|\\[,;:! ()\[\]]|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle)(?![A-Za-z])"
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"
_TOKEN = re.compile(
    rf"(?P<space>(?:[\s\u200b\ufeff]|#[^\n]*|{_LATEX_LAYOUT})+)"
    rf"|(?P<number>{NUMBER})|(?P<raised>[⁺⁻]?[{_RAISED}]+)"
    r"|\\(?:operatorname|mathrm|text)\{\s*(?P<word>[A-Za-z]+)\s*\}"
    rf"|(?P<name>\\?[^\W\d{_RAISED}{_LOWERED}¼-¾⅐-⅞][^\W{_RAISED}¼-¾⅐-⅞]*(?:(?<=_)\{{\w+\}})?)"
    rf"|(?P<mark>==>|[<>=!]=|{'|'.join(map(re.escape, _MARKS))}|[-+*/^()<>|√⌊⌋⌈⌉,;'])"
)
_COMMAND = re.compile(r"\\[A-Za-z]+")
_LATEX_LETTER = re.compile(r"[^\W\d_](?:_(?:\{\w+\}|[^\W_]))?")
_LATEX_NAMES = {
    *[
        "alpha",
        "beta",
        "gamma",
        "delta",
        "epsilon",
        "varepsilon",
        "zeta",
        "eta",
        "theta",
        "kappa",
        "lambda",
        "mu",
        "nu",
        "xi",
        "pi",
    ],
    *["rho", "sigma", "tau", "phi", "varphi", "chi", "psi", "omega"],
    *[
        "exp",
        "log",
        "ln",
        "sin",
        "cos",
        "tan",
        "cot",
        "sec",
        "csc",
        "sinh",
        "cosh",
        "tanh",
        "coth",
        "arctan",
        "max",
        "min",
        "Re",
        "Im",
    ],
}
_HINTS = {
    "\ufffd": "the text is not in UTF-8 or UTF-16; save it as UTF-8",
    "%": "for a remainder write mod(a, b), and start a comment with #",
}


class Token(NamedTuple):
    kind: str  # "number", "name", "raised", "end", or a mark in its usual spelling
    text: str
    position: int
    starts_line: bool = False
    follows_space: bool = False


def tokenize(text: str) -> Iterator[Token]:
    position, space = 0, ""
    # In LaTeX each letter is a symbol of its own, so ab is a product.
    is_latex = _COMMAND.search(re.sub(r"#[^\n]*", "", text)) is not None
    while position < len(text):
        tick()
        match = _TOKEN.match(text, position)
        if match is None:
            hint = f"; {_HINTS[text[position]]}" if text[position] in _HINTS else ""
            raise syntax_error(text, position, f"unexpected {ascii(text[position])}{hint}")
        kind, word, end = match.lastgroup or "", match[match.lastgroup or 0], match.end()
        if kind == "name" and (command := _COMMAND.match(word)):
            if command[0][1:] not in _LATEX_NAMES or word[command.end() :][:1] != "_":
                word, end = command[0], position + command.end()
            if command[0] not in _SPELLINGS and command[0][1:] not in _LATEX_NAMES:
                raise syntax_error(text, position, f"the LaTeX command {command[0]} is not read")
        elif kind == "name" and is_latex and word not in _SPELLINGS and word not in _LATEX_NAMES:
            letter = _LATEX_LETTER.match(text, position)
            if letter is not None and not re.fullmatch(r"[^\W\d_]\d+|sqrt|abs", word):
                word, end = letter[0], letter.end()
        if kind == "mark" or word in _SPELLINGS:
            yield Token(_SPELLINGS.get(word, word), word, position, "\n" in space, bool(space))
        elif kind != "space":
            word = re.sub(r"[\\{}]", "", word.translate(_DIGITS))
            kind = "name" if kind == "word" else kind
            yield Token(kind, word, position, "\n" in space, bool(space))
        position, space = end, word if kind == "space" else ""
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
