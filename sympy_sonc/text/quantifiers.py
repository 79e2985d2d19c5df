"""Statements with "there exists", "for some", or a "for all" that does not open the sentence.

A quantifier reaches as far to the right as it can, as in "there is d > 0 such that for all x, ...".
"""

from typing import Any

import sympy as sp

from ..base.quantifiers import Exists, ForAll
from ..base.trees import build
from .cursor import Conjunction
from .declarations import count_subjects, declaration
from .expressions import Expressions
from .tokens import Token

QUANTIFIERS = ("all", "some")


def quantified(reader: Expressions, body: Any = None) -> sp.Basic:
    """Read a quantifier and its statement. For "for some", the statement is read already."""
    word = reader.take()
    symbols, facts = _bound_symbols(reader, word)
    reader.enter_level()
    if (word.kind == "all" or body is not None) and reader.skip("with"):
        facts += reader.as_conjunction(word, reader.item())
    is_over = reader.next.kind in ("end", ")", ".") and word.kind == "some" and facts
    if body is None and not is_over:
        has_comma = reader.skip(",")
        if not (reader.skip("then", "with") or has_comma or reader.next.kind in QUANTIFIERS):
            raise reader.unexpected(f'after "{word.text}" and its symbols, write "such that" or :')
        body = reader.item()
    reader.depth -= 1
    parts = () if body is None else reader.as_conjunction(word, body)
    if word.kind == "some":
        return Exists(symbols, reader.as_statement(word, Conjunction([*facts, *parts])))
    statement = reader.as_statement(word, Conjunction(parts))
    if facts:
        statement = build(sp.Implies, reader.as_statement(word, Conjunction(facts)), statement)
    return ForAll(symbols, statement)


def _bound_symbols(reader: Expressions, word: Token) -> tuple[list[sp.Symbol], list[sp.Basic]]:
    """Read "x", "x, y > 0", "positive x" or "x in [0, 1]", and give what it says of them."""
    start = reader.index
    reader.index += (has_properties := reader.next.kind == "property")
    first, count = reader.index, count_subjects(reader, has_properties)
    if not count:
        raise reader.error(word, f'name the symbols after "{word.text}", as in x, y > 0')
    symbols = []
    for k in range(count):
        reader.index = first + 2 * k
        reader.names.variables.add(reader.next.text)
        symbols.append(reader.atom())
    reader.index = start
    if (facts := declaration(reader)) is None:
        facts = reader.as_conjunction(word, reader.comparison())
    reader.build_at(word, ForAll, symbols, sp.true)
    return symbols, list(facts)
