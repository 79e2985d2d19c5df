"""Sums and products over an index. They are built as written, and never carried out."""

from typing import Any

import sympy as sp

from .names import SERIES
from .reader import Reader
from .tokens import Token


def called_series(reader: Reader, token: Token, items: list[Any]) -> sp.Expr:
    """Build Sum(1/k^2, (k, 1, n)). With several ranges, SymPy has the innermost first."""
    term, *ranges = items
    if not ranges or not all(isinstance(r, list) and len(r) == 3 for r in ranges):
        raise reader.error(token, f"write {token.text}(term, (k, first, last))")
    is_mathematica = reader.peek(-1).text == "]"
    for limits in reversed(ranges) if is_mathematica else ranges:
        term = _series(reader, token, SERIES[token.text], term, limits)
    return term


def written_series(reader: Reader, token: Token) -> sp.Expr:
    """Read \\sum_{k=1}^{n}, which governs the product that follows it."""
    remedy = rf"write {token.text}_{{k=1}}^{{n}}, or each term"
    reader.expect("_", remedy)
    reader.expect("(", remedy)
    if reader.peek(1).kind != "==":
        raise reader.error(token, f"this range is not read; {remedy}")
    name = reader.expect("name", remedy).text
    reader.take()
    index, first = reader.names[name], reader.sum()
    reader.expect(")", remedy)
    reader.expect("^", remedy)
    last = reader.atom()

    outside, reader.in_scope[name] = reader.in_scope.get(name, False), True
    factors = [reader.as_expression(token, factor) for factor in reader.factors()]
    reader.in_scope[name] = outside
    # Whether it governs last factors that lack the index is all the same to a sum.
    end = max(
        (k + 1 for k, f in enumerate(factors) if index in f.free_symbols), default=len(factors)
    )
    if token.kind == "∏" and end < len(factors):
        raise reader.error(token, "it is unclear where this product ends; add brackets")
    head, term = (
        sp.Sum if token.kind == "∑" else sp.Product,
        reader.multiply(token, factors[:end]),
    )
    series = _series(reader, token, head, term, [index, first, last])
    return reader.multiply(token, [series, *factors[end:]])


def _series(reader: Reader, token: Token, head: type, term: Any, limits: list[Any]) -> sp.Expr:
    term, index, *ends = (reader.as_expression(token, part) for part in (term, *limits))
    if not index.is_Symbol or any(index in end.free_symbols for end in ends):
        raise reader.error(token, "the index must be a symbol that its limits do not have")
    # SymPy's constructor would multiply the term out, and x/x would lose its pole.
    inner = term.args if term.func is head else (term,)
    series = sp.Expr.__new__(head, *inner, sp.Tuple(index, *ends))
    series.is_commutative = True
    return series
