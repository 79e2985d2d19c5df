"""What is written as a call but takes statements or lists, such as Piecewise."""

from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from ..base.trees import build
from ..checker.translation.coercion import compare
from .cursor import Cursor
from .names import SERIES
from .reader import Reader
from .series import called_series
from .tokens import Token

_CONNECTIVES = {"And": sp.And, "Or": sp.Or, "Not": sp.Not, "Implies": sp.Implies}
_COMPARISONS = {"Eq": "==", "Ne": "!=", "Ge": ">=", "Gt": ">", "Le": "<=", "Lt": "<"}
_COUNTS = {"Not": 1, **dict.fromkeys(["Implies", "Rational", *_COMPARISONS], 2)}
FORMS = {*_CONNECTIVES, *_COUNTS, *SERIES, "Piecewise", "Matrix", "Derivative", "diff"}


def special_form(reader: Reader, token: Token) -> Any:
    """Read the arguments of one of `FORMS`, and build it."""
    name, opening = token.text, reader.take()
    items = reader.bracketed_items(opening)
    if len(items) != _COUNTS.get(name, len(items)):
        raise reader.error(
            token, f"{name} takes {'one argument' if name == 'Not' else 'two arguments'}"
        )
    if name in _CONNECTIVES:
        parts = [reader.as_statement(token, item) for item in items]
        return reader.build_at(token, build, _CONNECTIVES[name], *parts)
    if name in _COMPARISONS:
        left, right = (reader.as_expression(token, item) for item in items)
        return compare(left, _COMPARISONS[name], right)
    if name == "Rational":
        return reader.multiply(token, [items[0], reader.reciprocal(token, items[1])])
    if name in SERIES:
        return called_series(reader, token, items)
    if name == "Matrix":
        return matrix(reader, token, items[0] if len(items) == 1 else items)
    if name == "Piecewise":
        return _piecewise(reader, token, _with_default(items) if opening.text == "[" else items)
    if not isinstance(type(items[0]), UndefinedFunction) or len(items) < 2:
        raise reader.error(token, f"write {name}(f(t), t), for an unknown function f")
    orders = [tuple(item) if isinstance(item, list) else item for item in items[1:]]
    return reader.build_at(token, sp.Derivative, items[0], *orders)


def matrix(cursor: Cursor, token: Token, rows: Any) -> sp.ImmutableMatrix:
    """Build a square matrix from a list of rows."""
    rows = rows if isinstance(rows, list) else []
    if not rows or not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        raise cursor.error(token, "a list must be a square matrix, as in [[1, x], [x, 2]]")
    return sp.ImmutableMatrix(
        [[cursor.as_expression(token, entry) for entry in row] for row in rows]
    )


def _with_default(items: list[Any]) -> list[Any]:
    """Rewrite Mathematica's branches, whose value for elsewhere comes last or else is 0."""
    branches, default = items[0], items[1:] or [sp.S.Zero]
    is_nested = isinstance(branches, list) and isinstance(branches[0], list)
    return [*(branches if is_nested else [branches]), [*default, sp.true]]


def _piecewise(cursor: Cursor, token: Token, items: list[Any]) -> sp.Expr:
    if not all(isinstance(item, list) and len(item) == 2 for item in items):
        raise cursor.error(token, "write Piecewise((value, condition), ..., (value, True))")
    pairs = [(cursor.as_expression(token, v), cursor.as_statement(token, c)) for v, c in items]
    return cursor.build_at(token, build, sp.Piecewise, *pairs)
