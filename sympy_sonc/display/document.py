"""Sentences and equations, laid out in lines of text or LaTeX."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy.printing.pretty.stringpict import prettyForm

from ..base.trees import build, replaced
from .printers import Bracketed, Words, distinct_names, latex, text

WIDTH = 92
_LATEX_WIDTH = 64  # about as many characters of text as fit a line of mathematics
_LONGEST_LEAD = 14  # a left side this short keeps the right side on its row
_LATEX_RELATIONS = {">=": r"\geq", "<=": r"\leq", "==": "=", "!=": r"\neq"}

Piece = tuple[str, sp.Expr]  # a summand, with the sign or relation before it


@dataclass(frozen=True)
class Sentence:
    """Our own words, as strings, and mathematics, as SymPy objects."""

    parts: Sequence[Any]
    depth: int = 0


@dataclass(frozen=True)
class Equation:
    """Sums, with a relation between each and the next."""

    sides: Sequence[Sequence[sp.Expr]]
    relations: Sequence[str]
    depth: int = 0

    def pieces(self) -> list[Piece]:
        pieces = []
        for lead, side in zip(("", *self.relations), self.sides):
            first, *others = side or [sp.S.Zero]
            pieces.append((lead, first))
            pieces += map(_signed, others)
        return pieces


Line = Sentence | Equation
Document = Sequence[Line]


def negated(term: sp.Expr) -> sp.Expr:
    """Without multiplying out a product that is shown as one."""
    if term.is_Rational:
        return -term
    if isinstance(term, Words) and term.text[0] in "-0123456789":
        return Words(term.text[1:] if term.text[0] == "-" else f"-{term.text}")
    first, *factors = term.args if term.is_Mul and term.args[0].is_Rational else (sp.S.One, term)
    factors = [part for f in factors for part in (f.args if f.is_Mul and first == 1 else [f])]
    if len(factors) == 1 and factors[0].is_Add:
        factors = [Bracketed(factors[0])]
    return build(sp.Mul, *factors) if first == -1 else build(sp.Mul, -first, *factors)


def joined(groups: Iterable[Sequence[Any]], separator: str) -> list[Any]:
    return [part for group in groups for part in (separator, *group)][1:]


def listed(items: Iterable[Any], separator: str = ", ") -> list[Any]:
    return joined(([item] for item in items), separator)


def run_together(words: list[Any], lines: list[Line], depth: int) -> list[Line]:
    """The words, run into the sentence that follows them. A case keeps a line of its own."""
    if not words:
        return lines
    first = lines[0] if lines else None
    if isinstance(first, Sentence) and not str(first.parts[0]).startswith("Case "):
        return [Sentence([*words, " ", *first.parts], depth), *lines[1:]]
    return [Sentence(words, depth), *lines]


def finished(lines: Iterable[Line]) -> Document:
    """With any two symbols that would print alike told apart."""
    document = list(lines)
    names = distinct_names(tree for line in document for tree in _trees(line))

    def renamed(part: Any) -> Any:
        return part if isinstance(part, str) else replaced(part, names)

    for k, line in enumerate(document if names else ()):
        if isinstance(line, Sentence):
            document[k] = replace(line, parts=[*map(renamed, line.parts)])
        else:
            document[k] = replace(line, sides=[[*map(renamed, side)] for side in line.sides])
    return tuple(document)


def as_text(document: Document) -> str:
    lines = []
    for item in document:
        indent = "  " * item.depth
        if isinstance(item, Sentence):
            # A formula is broken across lines only if it cannot fit on one.
            words = "".join(p if isinstance(p, str) else _unbroken(text(p)) for p in item.parts)
            wrapped = _wrapped(words, indent, indent)
        else:
            wrapped = []
            for k, row in enumerate(_rows(item, WIDTH - 8 - len(indent), text)):
                words = " ".join(f"{sign} {text(term)}".strip() for sign, term in row)
                words = re.sub(r" (?![-+] )", "\0", words)  # a long term breaks before a sign
                wrapped += _wrapped(words, indent + " " * (8 if k else 4), indent + " " * 12)
        lines += [line.replace("\0", " ") for line in wrapped] or [""]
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
                for row in _rows(item, 70, text)
            ]
        lines += [line.rstrip() for row in rows for line in beside(row).picture]
    # SymPy would centre lines of unequal length.
    return prettyForm("\n".join(line.ljust(max(map(len, lines))) for line in lines))


def as_latex(document: Document) -> str:
    """Paragraphs and displays, for the body of a document that loads amsmath."""
    paragraphs = []
    for item in document:
        if isinstance(item, Sentence):
            words = "".join(
                _in_tex(p) if isinstance(p, str) else f"${latex(p)}$" for p in item.parts
            )
            paragraphs.append(f"\n{words}" if words else "")
        else:
            rows = " \\\\\n".join(f"& {row}" for row in latex_rows(item))
            paragraphs.append(f"\\begin{{align*}}\n{rows}\n\\end{{align*}}")
    return "\n".join(filter(None, paragraphs)).strip()


def as_latex_math(document: Document) -> str:
    """The same as one formula, which is what `sympy.latex` must give."""
    rows = []
    for item in document:
        indent = r"\quad " * item.depth
        if isinstance(item, Sentence):
            rows += [indent + row for row in _sentence_rows(item)]
        else:
            rows += [rf"{indent}\qquad {row}" for row in latex_rows(item)]
    return r"\begin{aligned} & " + r" \\ & ".join(rows) + r" \end{aligned}"


def latex_rows(equation: Equation) -> list[str]:
    rows = _rows(
        equation, _LATEX_WIDTH, lambda term: re.sub(r"[*()]|Abs|sqrt|sum_", "", text(term))
    )
    written = [
        " ".join(f"{_LATEX_RELATIONS.get(sign, sign)} {latex(t)}".strip() for sign, t in row)
        for row in rows
    ]
    return written[:1] + [rf"\quad {{}} {row}" for row in written[1:]]


def _sentence_rows(sentence: Sentence) -> list[str]:
    """A formula does not wrap by itself."""
    rows, used = [""], 0
    for part in sentence.parts:
        for word in re.findall(r"\S+\s*|\s+", part) if isinstance(part, str) else [part]:
            width = len(word if isinstance(word, str) else text(word))
            if used + width > _LATEX_WIDTH + 12 and used and word not in (",", ".", ":", ", "):
                rows, used = [*rows, ""], 0
            # A browser shows a backslash inside \text as it is, so an underscore stays outside.
            plain = isinstance(word, str)
            rows[-1] += (
                rf"\text{{{word}}}".replace("_", r"}\_\text{") if plain else f"{{{latex(word)}}}"
            )
            used += width
    return [re.sub(r"(\\text\{[^{}]*)\}\\text\{", r"\1", row) for row in rows]


def _in_tex(words: str) -> str:
    return words.replace("_", r"\_")


def _rows(equation: Equation, width: int, measure: Callable[[sp.Expr], str]) -> list[list[Piece]]:
    pieces = equation.pieces()
    widths = [len(measure(term)) + 3 for _, term in pieces]
    rows: list[list[Piece]] = [[]]
    used = 0
    for k, (piece, own) in enumerate(zip(pieces, widths)):
        # A side starts a row of its own unless all the rest fits.
        starts_a_side = piece[0] in equation.relations and used > _LONGEST_LEAD
        needed = sum(widths[k:]) if starts_a_side else own
        if rows[-1] and used + needed > width:
            rows, used = [*rows, []], 0
        rows[-1].append(piece)
        used += own
    return rows


def _signed(term: sp.Expr) -> Piece:
    lead = term.args[0] if term.is_Mul else term
    if (lead.is_Rational and lead < 0) or (isinstance(term, Words) and term.text[0] == "-"):
        return "-", negated(term)
    return "+", Bracketed(term) if term.is_Add or text(term)[0] == "-" else term


def _trees(line: Line) -> Iterator[sp.Basic]:
    if isinstance(line, Sentence):
        yield from (part for part in line.parts if not isinstance(part, str))
    else:
        yield from (term for _, term in line.pieces())


def _unbroken(formula: str) -> str:
    return formula.replace(" ", "\0") if len(formula) < WIDTH - 10 else formula


def _wrapped(words: str, first: str, rest: str) -> list[str]:
    options: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.wrap(words, WIDTH, initial_indent=first, subsequent_indent=rest, **options)
