"""Reading the files in `claims/`. Their format is described at the top of `claims/hard.txt`."""

import re
from pathlib import Path
from typing import NamedTuple

import sympy as sp

from sympy_sonc import parse

FOLDER = Path(__file__).parent / "claims"
POSITIVE = "abcdef"
SYMBOLS = [*sp.symbols(list(POSITIVE), positive=True), *sp.symbols("t u v w x y z", real=True)]
TRIANGLE = "a + b > c, b + c > a, c + a > b"


class Claim(NamedTuple):
    name: str
    statement: sp.Basic
    given: tuple


def read_claims(path):
    claims = []
    for line in Path(path).read_text(encoding="utf-8").splitlines():
        if line.strip() and not line.startswith("#"):
            name, statement, *rest = _with_sums(line).split(" | ")
            given = parse(rest[0].replace("triangle", TRIANGLE), SYMBOLS) if rest else ()
            given = given if isinstance(given, tuple) else (given,)
            claims.append(Claim(name, parse(statement, SYMBOLS), given))
    return claims


def _with_sums(line):
    letters = re.findall(rf"\b[{POSITIVE}]\b", line.partition("|")[2])
    while (start := line.find("cyc(")) >= 0:
        end, depth = start + 4, 1
        while depth:
            end, depth = end + 1, depth + {"(": 1, ")": -1}.get(line[end], 0)
        term, _, named = line[start + 4 : end - 1].partition(";")
        run = named.split() or list(POSITIVE[: POSITIVE.index(max(letters)) + 1])
        terms = [_renamed(term, dict(zip(run, run[k:] + run[:k]))) for k in range(len(run))]
        line = f"{line[:start]}({' + '.join(terms)}){line[end:]}"
    return line


def _renamed(term, names):
    return re.sub(r"\b[a-z]\b", lambda match: names.get(match[0], match[0]), term)
