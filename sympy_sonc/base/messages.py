"""The wording of errors, which must not fail on the very input that they complain of."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

import sympy as sp

from ..errors import InvalidInputError

_MOST_NODES_PRINTED = 2000  # printing more would take longer than a refusal may


def abbreviate(thing: Any, width: int = 80) -> str:
    """Return printable text for anything, cut to this width."""
    try:
        nodes = sp.preorder_traversal(thing) if isinstance(thing, sp.Basic) else ()
        if list(islice(nodes, _MOST_NODES_PRINTED, _MOST_NODES_PRINTED + 1)):
            return "the expression"
        text = str(thing)
    except Exception:
        return "the expression"
    text = text if len(text) <= width else text[: width - 3] + "..."
    return text if text.isprintable() else ascii(text)


def described(point: Mapping[sp.Expr, sp.Expr]) -> str:
    values = (f"{abbreviate(x)} = {abbreviate(value)}" for x, value in point.items())
    return abbreviate(", ".join(values), 400)


def refusal(expr: Any, why: str) -> InvalidInputError:
    return InvalidInputError(f"cannot use {abbreviate(expr)}: {why}", expr)
