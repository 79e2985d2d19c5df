"""Bytes to text, and the choice between a formula and a table."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable
from os import PathLike
from typing import Any

import sympy as sp

from ..errors import InvalidInputError
from ..files import read_bytes
from ..limits import MAX_FILE_BYTES
from ..trees import default_switches
from .formula import parse_together
from .names import FUNCTIONS, ROOTS, Names
from .table import find_delimiter, read_table

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_RESERVED = "|".join([*FUNCTIONS, *ROOTS, "pi", "or", "and", "not", "implies"])
_WORD = rf"(?<!\\)(?!(?i:{_RESERVED})\b)[^\W\d_]{{2,}}"


def read_file(
    path: str | PathLike[str], symbols: Iterable[Any] = (), *, positive: bool = False
) -> Any:
    """Read a file that holds one formula, as for `parse`, or a table of terms.

    A row of a table is a term's exponents and then its coefficient. Its symbols are x0, x1, ...,
    unless a header names them.
    """
    names = Names(symbols, positive)
    content = table_or_formula(read_bytes(path), names)
    return parse_together([content], names)[0] if isinstance(content, str) else content


def table_or_formula(data: bytes, names: Names) -> sp.Expr | str:
    """The polynomial of a table, or the text of a formula."""
    if len(data) > MAX_FILE_BYTES:
        raise InvalidInputError(f"the file passes the limit of {MAX_FILE_BYTES:,} bytes")
    lines = re.split(r"\r\r?\n|\r|\n", _decode(data).rstrip("\x1a\0"))
    if not any(map(str.strip, lines)):
        raise InvalidInputError("the input is empty")
    if delimiter := find_delimiter(lines):
        with default_switches():
            return read_table(lines, delimiter, names)
    return "\n".join(_without_title(lines))


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    # A code page does no harm in a title; anywhere else the reader reports the character.
    return data.decode(encoding, errors="replace").lstrip("\ufeff")


def _without_title(lines: list[str]) -> list[str]:
    """Blank out a first line of prose, which keeps the line numbers."""
    filled = [k for k, line in enumerate(lines) if line.split("#")[0].strip()]
    if len(filled) < 2:
        return lines
    first, rest = lines[filled[0]].split("#")[0].strip(), "\n".join(lines[filled[1] :])
    prose = first.endswith(":") or re.search(rf"\b{_WORD}[,:]? +{_WORD}\b", first)
    if not prose and re.match(_WORD, first) and not re.search(r"[*^+<>=/]", first):
        if re.match(r"\s*[^\w\s(.|]", rest) is None:
            prose = True
        elif first not in rest:
            raise InvalidInputError(
                f"line {filled[0] + 1} could be a title or the first term; start a title with #"
            )
    return [*lines[: filled[0]], "", *lines[filled[0] + 1 :]] if prose else lines
