"""`parse`, and several texts that share their names."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import sympy as sp

from ..base.limits import MAX_TERMS
from ..base.trees import build, default_switches
from ..errors import InvalidInputError
from .cursor import CommaList, Conjunction
from .names import Names
from .sentences import sentence
from .statements import Statements

_SIGN_OF_A_TERM = re.compile(r"(?<![eE^(*])[-+−]")


def parse(text: str, symbols: Iterable[Any] = (), *, positive: bool = False) -> Any:
    """Read an expression, a matrix, or a statement that is left unevaluated.

    A chain such as `0 <= x <= 1`, comparisons joined by "and", or statements joined by commas
    give a tuple. A claim with conditions gives an implication. Names in `symbols` stand for those.
    Other symbols have no assumptions, or are all `positive`. An `e` that may be either a symbol or
    Euler's number is refused.

    >>> parse("x² + 2.5e-1 y^2 ≥ x y")
    x**2 + y**2/4 >= x*y
    >>> parse("x^2 >= x for x >= 1")
    Implies(x >= 1, x**2 >= x)
    >>> parse("E + I").free_symbols == set(sp.symbols("E I"))
    True
    """
    if not isinstance(text, str):
        raise InvalidInputError(f"expected text, not a {type(text).__name__}", text)
    return parse_alone(text, Names(symbols, positive))


def parse_alone(text: str, names: Names) -> Any:
    """Read a text for a caller who keeps only the result, and so cannot be warned later."""
    [result] = parse_together([text], names)
    if doubt := names.doubt_about_constants():
        raise InvalidInputError(f"{doubt}, or pass it in `symbols`", text)
    return result


def parse_together(texts: Iterable[str], names: Names) -> list[Any]:
    """Read texts in which a name means the same, and is ambiguous if it is so in any two."""
    with _readers(texts, names) as readers:
        return [*map(_read_whole, readers)]


def parse_claim(text: str, given: Sequence[str], names: Names) -> tuple[Any, list[Any]]:
    """Read a claim and its constraints: the conditions in its text, and then those `given`."""
    with _readers([text, *given], names) as (reader, *others):
        _, claim, conditions = sentence(reader, is_claim=True)
        if isinstance(claim, Conjunction):
            claim = reader.as_statement(reader.next, claim)
        return claim, [*conditions, *map(_read_whole, others)]


@contextmanager
def _readers(texts: Iterable[str], names: Names) -> Iterator[list[Statements]]:
    """Give a reader for each text, once all the texts have shown how they use their names."""
    texts = list(texts)
    if any(len(_SIGN_OF_A_TERM.findall(text)) > MAX_TERMS for text in texts):
        raise InvalidInputError(f"the formula passes the limit of {MAX_TERMS:,} terms")
    try:
        with default_switches():
            yield [Statements(text, names) for text in texts]
    except RecursionError:
        raise InvalidInputError("the expression is nested too deeply; expand it") from None


def _read_whole(reader: Statements) -> Any:
    """Read a whole text, as what `parse` returns."""
    start, claim, conditions = sentence(reader, is_claim=False)
    if conditions:
        if isinstance(claim, sp.Expr | sp.MatrixBase):
            raise reader.error(start, "conditions need a claim; pass constraints as `given`")
        premise = reader.as_statement(start, Conjunction(conditions))
        return build(sp.Implies, premise, reader.as_statement(start, claim))
    if not isinstance(claim, Conjunction) or (isinstance(claim, CommaList) and len(claim) > 1):
        return claim
    is_a_chain = len(claim) > 1 and all(part.is_Relational for part in claim)
    return tuple(claim) if is_a_chain else reader.as_statement(start, claim)
