"""Sentences and equations, laid out in lines of text or LaTeX."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy.printing.pretty.stringpict import prettyForm

from ..base.trees import build, replaced
from .latex_breaks import Fragment, fragments, latex_width
from .printers import Bracketed, Words, distinct_names, latex, text

WIDTH = 92
_LONGEST_LEAD = 14  # a left side this short keeps the right side on its row
# In ems. A line of LaTeX's article class has 34.5 of them.
_LATEX_WIDTH, _LATEX_INDENT, _LATEX_LEAD = 34.0, 1.5, 7.0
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
    lines, depth = [r"\begin{flushleft}"], 0
    for item in document:
        if isinstance(item, Equation):
            indent = rf"\hspace{{{_LATEX_INDENT * (item.depth + 1):g}em}}"
            rows = " \\\\\n".join(f"& {indent} {row} &" for row in latex_rows(item))
            lines.append(f"\\begin{{flalign*}}\n{rows}\n\\end{{flalign*}}")
        elif words := _paragraph(item):
            lines.append("")
            if item.depth != depth:
                depth = item.depth
                lines.append(rf"\setlength{{\leftskip}}{{{_LATEX_INDENT * depth:g}em}}")
            lines.append(words)
    return "\n".join([*lines, r"\end{flushleft}"])


def as_latex_math(document: Document) -> str:
    """The same as one formula, which is what `sympy.latex` must give."""
    rows = []
    for item in document:
        if isinstance(item, Sentence):
            rows += [r"\quad " * item.depth + row for row in _sentence_rows(item)]
        else:
            rows += [r"\quad " * (item.depth + 1) + row for row in latex_rows(item)]
    return r"\begin{aligned} & " + r" \\ & ".join(rows) + r" \end{aligned}"


def latex_rows(equation: Equation) -> list[str]:
    room = _latex_room(equation.depth + 2)  # a display is indented, and its later rows once more
    pieces = [
        (sign, f"{_LATEX_RELATIONS.get(sign, sign)} {latex(term)}".strip())
        for sign, term in equation.pieces()
    ]
    widths = [latex_width(written) for _, written in pieces]
    rows, used = [""], 0.0
    for k, (sign, written) in enumerate(pieces):
        # A side starts a row of its own unless all the rest fits. So does a term that is cut.
        needed = sum(widths[k:]) if sign in equation.relations else widths[k]
        if used > _LATEX_LEAD and used + needed > room:
            used = room
        for part in fragments(written, room):
            if used and used + latex_width(part.latex) > room:
                rows.append(rf"\quad {{}} {part.lead}".strip())
                used = latex_width(part.lead)
            rows[-1] += f" {part.latex}"
            used += latex_width(part.latex)
    return [row.strip() for row in rows]


def _latex_room(depth: int) -> float:
    return _LATEX_WIDTH - _LATEX_INDENT * depth


def _paragraph(sentence: Sentence) -> str:
    """TeX breaks the lines, once it is told where a long formula may be cut."""
    words = ""
    for part in sentence.parts:
        if isinstance(part, str):
            words += _in_tex(part)
        else:
            first, *others = fragments(latex(part), _latex_room(sentence.depth + 1))
            more = (rf" \allowbreak {other.lead} {other.latex}" for other in others)
            words += f"${first.latex}{''.join(more)}$"
    return words


def _sentence_rows(sentence: Sentence) -> list[str]:
    """A formula does not wrap by itself."""
    room = _latex_room(sentence.depth + 1)  # a comma or a full stop may go beyond it
    rows, used = [""], 0.0
    for part in _sentence_fragments(sentence, room):
        is_punctuation = re.match(r"\\text\{[,.:;)]? ?\}$", part.latex)
        if used and used + latex_width(part.latex) > room and not is_punctuation:
            rows, used = [*rows, part.lead], latex_width(part.lead)
        rows[-1] += part.latex
        used += latex_width(part.latex)
    return [re.sub(r"(?<=\\text\{)([^{}]*(\}\\text\{[^{}]*)+)", _one_text, row) for row in rows]


def _sentence_fragments(sentence: Sentence, room: float) -> Iterator[Fragment]:
    for part in sentence.parts:
        if isinstance(part, str):
            # A browser shows a backslash inside \text as it is, so an underscore stays outside.
            for word in re.findall(r"\S+\s*|\s+", part):
                yield Fragment(rf"\text{{{word}}}".replace("_", r"}\_\text{"))
        else:
            for k, (written, lead) in enumerate(fragments(latex(part), room)):
                # After {} a leading sign is spaced as a sum, and not as the sign of a number.
                yield Fragment(f"{{{'{}' if k else ''}{written}}}", lead)


def _one_text(run: re.Match[str]) -> str:
    return run[0].replace(r"}\text{", "")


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
