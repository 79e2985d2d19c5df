"""Sentences and equations, rendered as text or LaTeX."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter, greek_letters_set
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.str import StrPrinter

_WIDTH = 92
_LATEX_WIDTH = 60  # about as many characters of text as fit a line of mathematics
_MOST_SUMMANDS = 120
_LATEX_RELATIONS = {">=": r"\geq", "<=": r"\leq", "==": "=", "!=": r"\neq"}
_ESCAPES = {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", " ": r"\ ", "'": "{'}"}
_ESCAPES |= {c: f"\\{c}" for c in "_%&#${}"} | {c: f"{{{c}}}" for c in "<>"}


@dataclass(frozen=True)
class Sentence:
    """Our own words, as strings, and mathematics, as SymPy objects."""

    parts: Sequence[Any]
    depth: int = 0


@dataclass(frozen=True)
class Equation:
    """Two sums with a relation between them."""

    left: Sequence[sp.Expr]
    relation: str
    right: Sequence[sp.Expr]
    depth: int = 0

    def pieces(self) -> list[tuple[str, Any]]:
        """Each summand with the sign or relation before it. A very long sum loses its middle."""
        pieces = []
        for lead, side in (("", self.left), (self.relation, self.right)):
            if len(side) > _MOST_SUMMANDS:
                side = [*side[:3], _Omitted(len(side) - 3)]
            first, *others = side or [sp.S.Zero]
            pieces.append((lead, first))
            for term in others:
                negative = not term.is_Add and term.could_extract_minus_sign()
                pieces.append(("-", _negated(term)) if negative else ("+", term))
        return pieces


Document = Sequence[Sentence | Equation]


class _Omitted(sp.Expr):
    def __new__(cls, count: int) -> _Omitted:
        return super().__new__(cls, sp.Integer(count))

    def _sympystr(self, printer: Any) -> str:
        return f"({self.args[0]} more terms)"

    def _pretty(self, printer: Any) -> Any:
        return prettyForm(self._sympystr(printer))

    def _latex(self, printer: Any) -> str:
        return rf"(\text{{{self.args[0]} more terms}})"


class Bracketed(sp.Expr):
    """A summand that keeps its brackets."""

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.args[0])})"

    def _pretty(self, printer: Any) -> Any:
        return prettyForm(*printer._print(self.args[0]).parens())

    def _latex(self, printer: Any) -> str:
        return rf"\left({printer._print(self.args[0])}\right)"


class _Text(StrPrinter):
    def _print_Symbol(self, expr: sp.Symbol) -> str:
        return expr.name if expr.name.isprintable() else ascii(expr.name)

    def _print_Dummy(self, expr: sp.Dummy) -> str:
        return "_" + self._print_Symbol(expr)

    def _print_Relational(self, expr: Any) -> str:
        relation = expr.rel_op.replace("==", "=")
        return f"{self._print(expr.lhs)} {relation} {self._print(expr.rhs)}"


class _Latex(LatexPrinter):
    """SymPy copies a name into LaTeX as it is. Here only a plain one goes through."""

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        name = "".join(map(_greek, expr.name))
        if re.fullmatch(r"[A-Za-z]+[0-9]*(_[A-Za-z0-9]+)*", name):
            return self._deal_with_super_sub(name, style=style)
        escaped = (
            _ESCAPES.get(c, c if c.isascii() and c.isprintable() else f"[{ord(c):X}]")
            for c in expr.name
        )
        return rf"\mathtt{{{''.join(escaped)}}}"

    _print_MatrixSymbol = _print_Symbol


def as_text(document: Document) -> str:
    write, lines = _Text().doprint, []
    for item in document:
        indent = "  " * item.depth
        if isinstance(item, Sentence):
            # A formula is not broken across lines.
            words = "".join(
                p if isinstance(p, str) else write(p).replace(" ", "\0") for p in item.parts
            )
            wrapped = textwrap.wrap(
                words,
                _WIDTH,
                initial_indent=indent,
                subsequent_indent=indent,
                break_long_words=False,
                break_on_hyphens=False,
            )
            lines += [line.replace("\0", " ") for line in wrapped] or [""]
        else:
            rows = _rows(item, _WIDTH - 8 - len(indent), write)
            lines += [
                indent
                + " " * (8 if k else 4)
                + " ".join(f"{sign} {write(t)}".strip() for sign, t in row)
                for k, row in enumerate(rows)
            ]
    return "\n".join(lines)


def as_pretty(document: Document, printer: Any) -> Any:
    def beside(parts: Sequence[Any]) -> Any:
        forms = [prettyForm(p) if isinstance(p, str) else printer._print(p) for p in parts]
        return prettyForm(*prettyForm("").right(*forms))

    lines = []
    for item in document:
        if isinstance(item, Sentence):
            rows = [["  " * item.depth, *item.parts]]
        else:
            rows = [
                ["  " * (item.depth + 2), *(x for sign, t in row for x in (f" {sign} ", t))]
                for row in _rows(item, 70, str)
            ]
        lines += [line.rstrip() for row in rows for line in beside(row).picture]
    # SymPy would centre lines of unequal length.
    return prettyForm("\n".join(line.ljust(max(map(len, lines))) for line in lines))


def as_latex(document: Document) -> str:
    """Paragraphs and displays, for the body of a document that loads amsmath."""
    write, paragraphs = _Latex().doprint, []
    for item in document:
        if isinstance(item, Sentence):
            words = "".join(p if isinstance(p, str) else f"${write(p)}$" for p in item.parts)
            paragraphs.append(f"\n{words}" if words else "")
        else:
            rows = " \\\\\n".join(f"& {row}" for row in _latex_rows(item))
            paragraphs.append(f"\\begin{{align*}}\n{rows}\n\\end{{align*}}")
    return "\n".join(filter(None, paragraphs)).strip()


def as_latex_math(document: Document) -> str:
    """The same as one formula, which is what `sympy.latex` must give."""
    write, rows = _Latex().doprint, []
    for item in document:
        indent = r"\quad " * item.depth
        if isinstance(item, Sentence):
            rows.append(
                indent
                + " ".join(rf"\text{{{p}}}" if isinstance(p, str) else write(p) for p in item.parts)
            )
        else:
            rows += [rf"{indent}\qquad {row}" for row in _latex_rows(item)]
    return r"\begin{aligned} & " + r" \\ & ".join(rows) + r" \end{aligned}"


def _latex_rows(equation: Equation) -> list[str]:
    write = _Latex().doprint
    rows = _rows(equation, _LATEX_WIDTH, lambda term: re.sub(r"[*()]|Abs|sqrt", "", str(term)))
    return [
        r"\quad {} " * (k > 0)
        + " ".join(f"{_LATEX_RELATIONS.get(sign, sign)} {write(t)}".strip() for sign, t in row)
        for k, row in enumerate(rows)
    ]


def _rows(equation: Equation, width: int, measure: Any) -> list[list[tuple[str, Any]]]:
    pieces = equation.pieces()
    widths = [len(measure(term)) + 3 for _, term in pieces]
    rows: list[list[tuple[str, Any]]] = [[]]
    used = 0
    for k, (piece, own) in enumerate(zip(pieces, widths)):
        # The right side starts a row of its own unless all of it fits.
        needed = sum(widths[k:]) if piece[0] == equation.relation else own
        if rows[-1] and used + needed > width:
            rows, used = [*rows, []], 0
        rows[-1].append(piece)
        used += own
    return rows


def _negated(term: sp.Expr) -> sp.Expr:
    """Without multiplying out a product that is shown as one."""
    if term.is_Mul and term.args[0].is_Rational:
        return sp.Mul(*[-term.args[0]] * (term.args[0] != -1), *term.args[1:], evaluate=False)
    return -term


def _greek(character: str) -> str:
    words = unicodedata.name(character, "").lower().replace("lamda", "lambda").split()
    small = words[:3] == ["greek", "small", "letter"] and words[-1] in greek_letters_set
    return words[-1] if small and len(words) == 4 else character
