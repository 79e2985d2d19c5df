"""Bytes to text, and the choice between a formula and a table."""

import codecs
import re
from collections.abc import Iterable
from os import PathLike
from typing import Any

import sympy as sp

from ..base.files import read_bytes
from ..base.limits import MAX_FILE_BYTES
from ..base.trees import default_switches
from ..errors import InvalidInputError
from .formula import parse_alone
from .functions import is_function
from .names import CONSTANTS, Names
from .spellings import GREEK, MARKS, PHRASES
from .table import find_delimiter, read_table, refuse_bare_header

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_FENCE = re.compile(r"\s*(?:```|~~~)\w*\s*")
_WORD = re.compile(r"\b[^\W\d_]{2,}\b")
# What a line must not have to be a title: an operator, a dangling sign, or words that are read.
# But a title may well be "Prove the following".
_LIKE_A_FORMULA = re.compile(
    rf"[<>=≤≥≠∈∀^*+\\$|√²³]|[-−/(,]$"
    rf"|^(?!that|(?:prove|show)(?! that))(?:{'|'.join(PHRASES.values())})\b"
    rf"|\b(?:{PHRASES['property']})\b",
    re.IGNORECASE,
)


def read_file(
    path: str | PathLike[str], symbols: Iterable[Any] = (), *, positive: bool = False
) -> Any:
    """Read a file that holds one formula, as for `parse`, or a table of terms.

    A row of a table is a term's exponents and then its coefficient. Its symbols are x0, x1, ...,
    unless a header names them.
    """
    names = Names(symbols, positive)
    content = table_or_formula(read_bytes(path), names)
    return parse_alone(content, names) if isinstance(content, str) else content


def table_or_formula(data: bytes, names: Names) -> sp.Expr | str:
    """Give the polynomial of a table, or the text of a formula."""
    if len(data) > MAX_FILE_BYTES:
        raise InvalidInputError(f"the file passes the limit of {MAX_FILE_BYTES:,} bytes")
    lines = re.split(r"\r\r?\n|\r|\n", _decode(data).rstrip("\x1a\0"))
    lines = ["" if _FENCE.fullmatch(line) else line for line in lines]
    if not any(map(str.strip, lines)):
        raise InvalidInputError("the input is empty")
    if delimiter := find_delimiter(lines):
        with default_switches():
            return read_table(lines, delimiter, names)
    refuse_bare_header(lines)
    return "\n".join(_without_title(lines, names))


def _decode(data: bytes) -> str:
    encoding = next(
        (name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8-sig"
    )
    if encoding == "utf-8-sig" and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    # A code page does no harm in a title; anywhere else the reader reports the character.
    return data.decode(encoding, errors="replace").lstrip("\ufeff")


def _without_title(lines: list[str], names: Names) -> list[str]:
    """Blank out a first line that cannot be part of the formula, which keeps the line numbers."""
    filled = [(k, text) for k, line in enumerate(lines) if (text := line.split("#")[0].strip())]
    if len(filled) < 2 or _LIKE_A_FORMULA.search(filled[0][1]):
        return lines
    (place, first), rest = filled[0], "\n".join(text for _, text in filled[1:])
    known = {*_WORD.findall(rest), *names.declared, *GREEK, *CONSTANTS, *MARKS}
    # Each word that the formula has no use for becomes a #, which the line cannot have itself.
    shape = _WORD.sub(lambda word: "x" if word[0] in known or is_function(word[0]) else "#", first)
    # Such words side by side are no product, but one alone may be a term.
    if not re.search(r"#[,:]? +#|#.*:$", shape):
        if not shape.startswith("#") or re.search(r"[-−] |[-−/][^\W\d]", shape):
            return lines
        if not re.match(r"[\w(\[.|\\$√∀]", rest):
            raise InvalidInputError(
                f"line {place + 1} could be a title or the first term; start a title with #, "
                "or join the lines"
            )
    return [*lines[:place], "", *lines[place + 1 :]]
