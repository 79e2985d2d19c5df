"""A polynomial as a table: each row holds a term's exponents, and then its coefficient."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import sympy as sp

from ..budget import tick
from ..errors import InvalidInputError
from ..limits import MAX_DEGREE, MAX_TERMS
from ..reading.coercion import abbreviate
from .names import Names
from .tokens import MINUS_SIGNS, NUMBER, decimal

Row = tuple[int, list[str]]  # line number, cells

_CELL = re.compile(rf"([-+{MINUS_SIGNS}]?)\s*({NUMBER})(?:/([1-9][0-9]{{0,3999}}))?")
_COEFFICIENT = re.compile(r"[ck]oef.*", re.IGNORECASE)
_MOST_HEADINGS = 20


def find_delimiter(lines: list[str]) -> str | None:
    """The separator of the table, or None if these lines are not one."""
    sample = [
        line for line in lines if re.search(r"\d", line) and not line.lstrip().startswith("#")
    ][:50]
    if any(re.search(r"[<>≤≥\[{]", line) for line in sample[1:] or sample):
        return None  # a list of constraints, or a matrix
    for delimiter in (";", "\t", ",", "|", " "):
        rows = [_cells(line, delimiter) for line in sample]
        numeric = [
            row
            for row in rows
            if len(row) > 1 and _is_numeric(row[0]) and sum(map(_is_numeric, row)) > 1
        ]
        if delimiter == " " and any(re.search(r"[*^()]|[-+]\s", line) for line in sample):
            continue
        if numeric and 2 * len(numeric) >= len(rows) - 2:
            return delimiter
    return None


def read_table(lines: list[str], delimiter: str, names: Names) -> sp.Expr:
    rows = list(islice(_rows(lines, delimiter), MAX_TERMS + _MOST_HEADINGS))
    if len(rows) == MAX_TERMS + _MOST_HEADINGS:
        raise InvalidInputError(f"the table passes the limit of {MAX_TERMS:,} terms")
    start = next(k for k, (_, cells) in enumerate(rows) if not _is_heading(cells))
    body = rows[start:]
    width = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    header = next((cells for _, cells in reversed(rows[:start]) if len(cells) == width), None)
    if header is None and width > 3 and body[0][1] == [*map(str, range(width))]:
        raise _error(
            body[0][0],
            "it could be a header of column numbers or a term; remove it, or move it down",
        )
    columns, coefficient_column = _columns(header, width, names)
    _refuse_unclear_commas(body, delimiter)
    if header is None and all(
        lines[line - 1].rstrip(" ").endswith(delimiter) and cells[-1].isdigit()
        for line, cells in body
    ):
        raise _error(
            body[0][0],
            "every row ends in an empty cell, so the coefficients may be missing; "
            "add them, or remove the last separator",
        )
    terms = []
    for line, cells in body:
        tick()
        if len(cells) != width:
            raise _error(line, f"it has {len(cells)} values, but the other rows have {width}")
        factors = [_number(line, cells[coefficient_column])]
        for column, symbol in columns.items():
            if cells[column] != "0":
                power = _number(line, cells[column])
                if abs(power) > MAX_DEGREE:
                    raise _error(line, f"an exponent passes the limit of {MAX_DEGREE:,}")
                factors.append(symbol**power)
        terms.append(sp.Mul(*factors))
    return sp.Add(*terms)


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if (cells := _cells(line, delimiter)) and not cells[0].startswith("#"):
            yield number, cells


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        cells = [
            cell.strip()
            for cell in next(
                csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True), []
            )
        ]
    except csv.Error:
        cells = [line]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_numeric(cell: str) -> bool:
    return bool(_CELL.fullmatch(cell.replace(",", ".")))


def _is_heading(cells: list[str]) -> bool:
    """A title or a header starts with words. A damaged term does not, and is never skipped."""
    first = next(cell for cell in cells if cell)
    return (
        bool(re.search(r"[^\W\d]", first))
        and not _is_numeric(first)
        and not (len(cells) > 1 and all(map(_is_numeric, cells[1:])) and len(first) < 4)
    )


def _columns(
    header: list[str] | None, width: int, names: Names
) -> tuple[dict[int, sp.Symbol], int]:
    labels = dict(enumerate(header or ["?"] * width))
    if not labels[0] or labels[0].lower() in ("id", "index", "unnamed: 0"):
        del labels[0]  # row numbers
    named = [k for k, label in labels.items() if _COEFFICIENT.fullmatch(label)]
    coefficient = named[0] if len(named) == 1 else width - 1
    if not named and _is_like_the_others(labels.get(coefficient, ""), labels.values()):
        raise InvalidInputError(
            f"the table's last column is headed {labels[coefficient]}, like a variable, so the "
            "coefficients may be missing; head their column 'coefficient'"
        )
    labels.pop(coefficient, None)
    usable = all(map(str.isidentifier, labels.values())) and len({*labels.values()}) == len(labels)
    return {
        k: names[label if usable else f"x{i}"] for i, (k, label) in enumerate(labels.items())
    }, coefficient


def _is_like_the_others(last: str, labels: Iterable[str]) -> bool:
    """y after x, or x3 after x2. A c may well be the coefficient, but not after a and b."""
    if last.lower() == "c":
        return "b" in map(str.lower, labels)
    stems = [label.rstrip("0123456789_ ") for label in labels]
    stem = last.rstrip("0123456789_ ")
    return stem.isalpha() and (len(stem) == 1 or stems.count(stem) > 1)


def _refuse_unclear_commas(body: list[Row], delimiter: str) -> None:
    """A comma is a decimal mark, unless it might as well separate thousands."""
    commas = [(line, cell) for line, cells in body for cell in cells if "," in cell]
    points = any("." in cell for _, cells in body for cell in cells)
    like_thousands = all(re.fullmatch(r"\D?[1-9]\d{0,2}(,\d{3})+", cell) for _, cell in commas)
    if commas and (points or (like_thousands and delimiter != ";")):
        line, cell = commas[0]
        raise _error(
            line,
            f"the comma in {abbreviate(repr(cell), 30)} could be a decimal mark or separate "
            "thousands; use one decimal mark throughout, and no thousands separator",
        )


def _number(line: int, cell: str) -> sp.Rational:
    match = _CELL.fullmatch(cell.replace(",", "."))
    if match is None:
        raise _error(
            line, f"{abbreviate(ascii(cell), 30)} is not a number" if cell else "a cell is empty"
        )
    try:
        value = decimal(match[2]) / int(match[3] or 1)
    except ValueError as error:
        raise _error(line, str(error)) from None
    return value if match[1] in ("", "+") else -value


def _error(line: int, problem: str) -> InvalidInputError:
    return InvalidInputError(f"line {line} of the table: {problem}")
