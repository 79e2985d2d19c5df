"""Reading files of claims.

The text format is described at the top of `claims/hard.txt`. In a `.jsonl` file, each line is an
object with `id`, `expr`, `assume` (a symbol's name to its assumptions), `given` and `expect`.
"""

import json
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
    expect: str = "proved"  # or "minimum" or "maximum"


def read_claims(path):
    claims = []
    for line in Path(path).read_text(encoding="utf-8").splitlines():
        if line.startswith("{"):
            claims.append(_from_json(json.loads(line)))
        elif line.strip() and not line.startswith("#"):
            name, statement, *rest = _with_sums(line).split(" | ")
            given = parse(rest[0].replace("triangle", TRIANGLE), SYMBOLS) if rest else ()
            given = given if isinstance(given, tuple) else (given,)
            word, _, function = statement.partition(" of ")
            expect = word if function else "proved"
            claims.append(Claim(name, parse(function or statement, SYMBOLS), given, expect))
    return claims


def _from_json(case):
    assumed = case.get("assume", {}).items()
    symbols = [sp.Symbol(name, **dict.fromkeys(facts.split(), True)) for name, facts in assumed]

    def read(text):  # these files are in SymPy's spelling, where E is Euler's number
        return parse(text if "E" in dict(assumed) else re.sub(r"\bE\b", "exp(1)", text), symbols)

    inside = re.fullmatch(r"expand\((.*)\)", case["expr"])
    statement = sp.expand(read(inside[1])) if inside else read(case["expr"])
    given = tuple(map(read, case.get("given", ())))
    return Claim(case["id"], statement, given, case["expect"])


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
