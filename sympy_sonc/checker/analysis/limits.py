"""The limit of a term as one variable tends to infinity, where the rules of a first course give it.

>>> from ..terms import unknown
>>> x = unknown("x")
>>> limit(node("atan", x) + 1 / x, x, 1, Context())
(1/2 * pi()) + 0
"""

import math

from ..context import Context
from ..functions import ROWS
from ..proof import require
from ..terms import ZERO, Term, node, subterms


def limit(root: Term, x: Term, side: int, context: Context) -> Term:
    """It is finite. The term must have a value for all x that are far enough out."""
    found: dict[Term, Term | int] = {x: side}  # 1 and -1 stand for the infinities
    for term in subterms([root]):
        if any(arg in found for arg in term.args):
            found[term] = _of_node(term, [found.get(arg, arg) for arg in term.args], context)
    value = found.get(root, root)
    require(isinstance(value, Term), "a limit is infinite")
    return value  # type: ignore[return-value]


def _of_node(term: Term, args: list[Term | int], context: Context) -> Term | int:
    row, infinite = ROWS.get(term.head), [arg for arg in args if isinstance(arg, int)]
    require(term.head in ("+", "*", "^") or row and row.derivative, "a function is not continuous")
    if not infinite:
        value = node(term.head, *args, value=term.value)
        require(context.has_value(value), "a limit lies at a pole, or out of range")
        return value
    if term.head == "+" and len(set(infinite)) == 1:
        return infinite[0]
    if term.head == "*":
        signs = [{arg} if isinstance(arg, int) else context.signs(arg) for arg in args]
        require(all(own in ({1}, {-1}) for own in signs), "a limit is indeterminate")
        return math.prod(min(own) for own in signs)
    if term.head == "^" and term.value:
        return ZERO if term.value < 0 else infinite[0] if term.value % 2 == 1 else 1
    known = row.at_infinity[infinite[0] > 0] if row else None
    if known is None:
        require(False, "a limit is indeterminate")
    return known  # type: ignore[return-value]
