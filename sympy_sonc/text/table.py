"""A polynomial as a table: each row holds a term's exponents, and then its coefficient."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import sympy as sp

from ..base.budget import tick
from ..base.limits import MAX_DEGREE, MAX_TERMS
from ..errors import InvalidInputError
from .cells import Row, is_number, number, row_error, without_thousands
from .names import Names
from .spellings import PLAIN_FORMS

_DELIMITERS = (";", "\t", ",", "|", " ")
_COEFFICIENT = re.compile(r"[ck]oef.*", re.IGNORECASE)
_NOTES = re.compile(r"(?:note|comment|remark|description|label|source)s?", re.IGNORECASE)
_MISSING = re.compile(r"nan?|null|none|-?inf|#.*", re.IGNORECASE)
# A comment, or the rule under a Markdown header. A spreadsheet's #DIV/0! is a damaged cell.
_NOT_A_ROW = re.compile(r'[\s"|]*#(?![A-Z/0]+[!?]|N/A)|[\s|:+]*-{3}[-\s|:+]*$')
_MOST_HEADINGS = 20


def find_delimiter(lines: list[str]) -> str | None:
    """Find the separator of the table, or give None if these lines are not one."""
    sample = [line for line in lines if re.search(r"\d", line) and not _NOT_A_ROW.match(line)][:50]
    for delimiter in _DELIMITERS:
        rows = [_cells(line, delimiter) for line in sample]
        # No formula starts with two numbers, so what follows those may be any note.
        others = [
            line if len(row) < 2 or not all(map(is_number, row[:2])) else ""
            for line, row in zip(sample, rows)
        ]
        if any(re.search(r"[<>≤≥\[{]", line) for line in others[1:] or others):
            continue  # a list of constraints, or a matrix
        if delimiter == " " and any(re.search(r"[*^()]|[-+]\s", line) for line in sample):
            continue
        terms = [row for row in rows if _is_like_a_term(row, delimiter)]
        if terms and 2 * len(terms) >= len(rows) - 2:
            return delimiter
    return None


def refuse_bare_header(lines: list[str]) -> None:
    """Refuse a header that has no rows. Names with separators are no formula either."""
    filled = [
        (k, line) for k, line in enumerate(lines, 1) if line.strip() and not _NOT_A_ROW.match(line)
    ]
    if not filled or not all(re.fullmatch(r'[\w\s,;|"]*', line) for _, line in filled):
        return
    line, text = filled[-1]
    for delimiter in _DELIMITERS:
        cells = _cells(text, delimiter)
        is_header = delimiter in ",;" or any(map(_COEFFICIENT.fullmatch, cells))
        if is_header and len(cells) > 1 and not any(map(is_number, cells)):
            raise row_error(line, "it is a header, but no rows follow; add a row for each term")


def read_table(lines: list[str], delimiter: str, names: Names) -> sp.Expr:
    rows = list(islice(_rows(lines, delimiter), MAX_TERMS + _MOST_HEADINGS))
    if len(rows) == MAX_TERMS + _MOST_HEADINGS:
        raise InvalidInputError(f"the table passes the limit of {MAX_TERMS:,} terms")
    header, body = _without_notes(*_header_and_body(rows, delimiter), delimiter)
    width = len(header) if header else _usual_width(body)
    if header is None and width > 3 and body[0][1] == [*map(str, range(width))]:
        problem = "it could be a header of column numbers or a term; remove it, or move it down"
        raise row_error(body[0][0], problem)
    columns, coefficient_column = _columns(header, width, names)
    if header is None and all(
        delimiter != "|" and lines[line - 1].rstrip(" ").endswith(delimiter) and cells[-1].isdigit()
        for line, cells in body
    ):
        raise row_error(
            body[0][0],
            "every row ends in an empty cell, so the coefficients may be missing; "
            "add them, or remove the last separator",
        )
    terms = []
    for line, cells in without_thousands(body, delimiter):
        tick()
        if len(cells) != width:
            expected = "the header has" if header else "the other rows have"
            raise row_error(line, f"it has {len(cells)} values, but {expected} {width}")
        factors = [number(line, cells[coefficient_column])]
        for column, symbol in columns.items():
            if cells[column] != "0":
                power = number(line, cells[column])
                if abs(power) > MAX_DEGREE:
                    raise row_error(line, f"an exponent passes the limit of {MAX_DEGREE:,}")
                factors.append(symbol**power)
        terms.append(sp.Mul(*factors))
    return sp.Add(*terms)


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    for line, text in enumerate(lines, 1):
        if not _NOT_A_ROW.match(text) and (cells := _cells(text, delimiter)):
            yield line, cells


def _cells(line: str, delimiter: str) -> list[str]:
    line = line.translate(PLAIN_FORMS).strip(" ")
    if delimiter == "|":
        line = line.removeprefix("|")  # Markdown's border
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_like_a_term(cells: list[str], delimiter: str) -> bool:
    if sum(map(is_number, cells)) < 2:
        return False
    is_note = delimiter not in " |" and re.fullmatch(r"[\w\s]*", cells[0])
    return bool(
        is_note or is_number(cells[0]) or (delimiter == "|" and all(map(is_number, cells[1:3])))
    )


def _usual_width(rows: Iterable[Row]) -> int:
    return Counter(len(cells) for _, cells in rows).most_common(1)[0][0]


def _header_and_body(rows: list[Row], delimiter: str) -> tuple[list[str] | None, list[Row]]:
    terms = [row for row in rows if _is_like_a_term(row[1], delimiter)]
    width = _usual_width(terms or rows)
    start = next(
        (k for k, (_, cells) in enumerate(rows) if not _is_heading(cells, width, delimiter)), 0
    )
    for _, cells in reversed(rows[:start]):
        # A last column of notes may be empty in most rows.
        has_notes = any(map(_NOTES.fullmatch, cells[-1:])) or any(
            len(c) == len(cells) for _, c in terms
        )
        fits = len(cells) == width or (len(cells) == width + 1 and has_notes)
        if fits and not any(map(is_number, cells)):
            return cells, rows[start:]
    return None, rows[start:]


def _is_heading(cells: list[str], width: int, delimiter: str) -> bool:
    """Tell whether a row is a title or a header: mostly words, as a damaged term is not."""
    first, numbers = next(cell for cell in cells if cell), sum(map(is_number, cells))
    if is_number(first) or not re.search(r"[^\W\d]", first):
        return False
    is_caption = delimiter == " " and numbers == 1 and len(first) > 3 and first.isalpha()
    return not numbers or is_caption or (len(cells) != width and 2 * numbers <= len(cells))


def _without_notes(
    header: list[str] | None, body: list[Row], delimiter: str
) -> tuple[list[str] | None, list[Row]]:
    """Drop each column that is headed as notes, or whose words can stand for no numbers."""
    labels = header or [""] * max(len(cells) for _, cells in body)
    columns = [[cells[k] for _, cells in body if any(cells[k : k + 1])] for k in range(len(labels))]
    notes = {k for k, label in enumerate(labels) if _NOTES.fullmatch(label)}
    wordy = {k for k, column in enumerate(columns) if _has_only_words(column)} - notes
    others = [k for k in range(len(labels)) if k not in notes | wordy]
    # Words could be coefficients, unless another column is plainly of those.
    has_coefficients = len(others) > 1 and (
        any(_COEFFICIENT.fullmatch(labels[k]) for k in others)
        or not all(map(str.isdigit, columns[others[-1]]))
    )
    if has_coefficients and header:  # a short name heads a variable, whatever is under it
        notes |= {k for k in wordy if len(header[k]) > 2 and not _COEFFICIENT.fullmatch(header[k])}
    elif has_coefficients and delimiter != " ":
        notes |= wordy & {len(labels) - 1}
    if not notes:
        return header, body
    header = header and [label for k, label in enumerate(header) if k not in notes]
    return header, [(n, [c for k, c in enumerate(cells) if k not in notes]) for n, cells in body]


def _has_only_words(column: list[str]) -> bool:
    words = [cell for cell in column if not _MISSING.fullmatch(cell)]
    return any(re.search(r"[^\W\d]{2}", cell) for cell in words) and not any(map(is_number, words))


def _columns(
    header: list[str] | None, width: int, names: Names
) -> tuple[dict[int, sp.Symbol], int]:
    """Give the symbol of each column of exponents, and the column of the coefficients."""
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
    """Tell whether the last label reads as a variable: y after x, x3 after x2, or c after b."""
    if last.lower() == "c":
        return "b" in map(str.lower, labels)
    stems = [label.rstrip("0123456789_ ") for label in labels]
    stem = last.rstrip("0123456789_ ")
    return stem.isalpha() and (len(stem) == 1 or stems.count(stem) > 1)
