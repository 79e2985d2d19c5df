"""The terms that a proof's steps speak of, as one table. A row refers only to rows above it."""

from typing import Any

from ..base.budget import spend
from ..base.limits import MAX_BITS, MAX_NESTING, MAX_ROOT_BITS, MAX_ROOT_DEGREE
from ..checker.checking import of_the_grammar
from ..checker.functions import real_roots
from ..checker.polynomials.polynomial import bits
from ..checker.terms import Term, Unknown, node, subterms
from .codecs import INDEX, RATIONAL, Codec, expect, many

_SIGNS = {"-": -1, "0": 0, "+": 1}


class TermTable:
    def __init__(self, rows: Any = None) -> None:
        self.rows: list[Any] = []
        self._positions: dict[Term, int] = {}
        self._terms: list[Term] = []
        self._depths: dict[Term, int] = {}
        self.codec = Codec(self._write, lambda data: self._terms[INDEX.read(data)])
        for row in [] if rows is None else expect(rows, list):
            spend(20)
            term = self._read(row)
            parts = filter(None, (*term.args, getattr(term.value, "summand", None)))
            self._depths[term] = 1 + max(map(self._depths.__getitem__, parts), default=0)
            if self._depths[term] > 2 * MAX_NESTING:
                raise ValueError("a term is nested too deeply")
            self._terms.append(term)

    def _write(self, root: Term) -> int:
        for term in subterms([root], self._positions):
            if term not in self._positions:
                self.rows.append(self._row(term))
                self._positions[term] = len(self.rows) - 1
        return self._positions[root]

    def _row(self, term: Term) -> Any:
        args = [self._positions[arg] for arg in term.args]
        if term.head == "number":
            return RATIONAL.write(term.value)
        if term.head == "unknown":
            name, signs, is_whole, summand = term.value
            own = [name, "".join(c for c, s in _SIGNS.items() if s in signs), is_whole]
            if summand is None:
                return ["unknown", *own, *args]
            return ["series", self._write(summand), *own, *args]
        if term.head == "root":
            return ["root", [*map(str, term.value[0])], term.value[1]]
        return [term.head, *args] + ([RATIONAL.write(term.value)] if term.head == "^" else [])

    def _read(self, row: Any) -> Term:
        if type(row) is str:
            return node("number", value=_number(row))
        head, *rest = expect(row, list)
        if head == "root":
            return node("root", value=read_root(*rest))
        value: Any = None
        summand = None
        if head == "series":
            head, summand = "unknown", self.codec.read(rest.pop(0))
        if head == "unknown":
            name, signs, is_whole, *rest = rest
            if not expect(name, str).isprintable() or not expect(signs, str):
                raise ValueError("an unknown has a control character in its name, or no sign")
            allowed = frozenset(_SIGNS[c] for c in signs)
            value = Unknown(name, allowed, expect(is_whole, bool), summand)
        elif head == "^":
            value = _number(rest.pop())
        args = [*map(self.codec.read, rest)]
        return of_the_grammar(node(expect(head, str), *args, value=value))


def read_root(written: Any, index: Any) -> tuple[tuple[int, ...], int]:
    numbers = many(RATIONAL).read(written)
    is_small = all(c.denominator == 1 and bits(c) <= MAX_ROOT_BITS for c in numbers)
    if not (is_small and 1 < len(numbers) <= MAX_ROOT_DEGREE + 1 and numbers[0]):
        raise ValueError("the polynomial of a CRootOf is too large, or not integral")
    coefficients = tuple(map(int, numbers))
    if INDEX.read(index) >= len(real_roots(coefficients, 64)):
        raise ValueError("a polynomial has no such real root")
    return coefficients, index


def _number(data: Any) -> Any:
    if bits(value := RATIONAL.read(data)) > MAX_BITS:
        raise ValueError("a number in a term is too long")
    return value
