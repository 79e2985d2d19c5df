"""The numbers in a table, whichever marks they use for decimals and for thousands."""

import re
from collections.abc import Sequence

import sympy as sp

from ..base.messages import abbreviate
from ..errors import InvalidInputError
from .spellings import MINUS_SIGNS
from .tokens import NUMBER, decimal

Row = tuple[int, list[str]]  # line number, cells

_SIGN = rf"[-+{MINUS_SIGNS}]?\s*"
_PLAIN = re.compile(rf"({_SIGN})({NUMBER})(?:/([1-9][0-9]{{0,3999}}))?")
_GROUPED = re.compile(
    rf"{_SIGN}[1-9][0-9]{{0,2}}(?P<mark>[,.'’\s])[0-9]{{3}}"
    r"(?P<more>(?:(?P=mark)[0-9]{3})*(?:(?!(?P=mark))[,.][0-9]+)?)"
)


def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell.replace(",", ".")) or _GROUPED.fullmatch(cell))


def without_thousands(rows: Sequence[Row], delimiter: str) -> list[Row]:
    """Remove the thousands separators from the rows.

    1,250.5 and 1.250.000 show which mark separates thousands, and so settle what 1,250 is in the
    same table. Without them a comma is a decimal mark, unless it might as well be the other.
    """
    marks = {
        match["mark"]
        for _, cells in rows
        for match in map(_GROUPED.fullmatch, cells)
        if match and (match["more"] or match["mark"] not in ",.")
    }
    rows = [(line, [_ungrouped(line, cell, marks) for cell in cells]) for line, cells in rows]
    commas = [(line, c) for line, cells in rows for c in cells if "," in c and is_number(c)]
    points = any("." in cell for _, cells in rows for cell in cells)
    like_thousands = not marks and all(_GROUPED.fullmatch(cell) for _, cell in commas)
    if commas and (points or (like_thousands and delimiter != ";")):
        raise _unclear(*commas[0])
    return rows


def _ungrouped(line: int, cell: str, marks: set[str]) -> str:
    if (match := _GROUPED.fullmatch(cell)) and match["mark"] in marks:
        plain = cell.replace(match["mark"], "")
    else:
        plain = cell
    if is_number(cell) and any(mark in plain for mark in marks & {",", "."}):
        raise _unclear(line, cell)
    return plain


def _unclear(line: int, cell: str) -> InvalidInputError:
    return row_error(
        line,
        f"a mark in {abbreviate(repr(cell), 30)} could be a decimal mark or separate thousands; "
        "use one decimal mark throughout, and no thousands separator",
    )


def number(line: int, cell: str) -> sp.Rational:
    match = _PLAIN.fullmatch(cell.replace(",", "."))
    if match is None:
        problem = f"{abbreviate(ascii(cell), 30)} is not a number" if cell else "a cell is empty"
        raise row_error(line, problem)
    try:
        value = decimal(match[2]) / int(match[3] or 1)
    except ValueError as error:
        raise row_error(line, str(error)) from None
    return value if match[1].strip() in ("", "+") else -value


def row_error(line: int, problem: str) -> InvalidInputError:
    return InvalidInputError(f"line {line} of the table: {problem}")
