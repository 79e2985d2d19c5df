"""The limit of a term as one variable tends to infinity.

The rules of a first course give most. An indeterminate form is expanded in powers of the variable.

>>> from ..terms import unknown
>>> x = unknown("x")
>>> limit(node("atan", x) + 1 / x, x, 1, Context())
(1/2 * pi()) + 0
"""

import math

from ...errors import InvalidCertificateError
from ..context import Context
from ..functions import ROWS
from ..proof import require
from ..terms import ZERO, Term, node, substituted, subterms
from .asymptotics import Expansions


def limit(root: Term, x: Term, side: int, context: Context) -> Term:
    """It is finite. The term must have a value for all x that are far enough out."""
    try:
        return _by_the_rules(root, x, side, context)
    except InvalidCertificateError:
        return Expansions(x, context).limit(root if side > 0 else substituted(root, {x: -x}))


def _by_the_rules(root: Term, x: Term, side: int, context: Context) -> Term:
    found: dict[Term, Term | int] = {x: side}  # 1 and -1 stand for the infinities
    for term in subterms([root]):
        if any(arg in found for arg in term.args):
            found[term] = _of_node(term, [found.get(arg, arg) for arg in term.args], context)
    value = found.get(root, root)
    require(isinstance(value, Term), "a limit is infinite")
    return value  # type: ignore[return-value]


def _of_node(term: Term, args: list[Term | int], context: Context) -> Term | int:
    row, infinite = ROWS.get(term.head), [arg for arg in args if isinstance(arg, int)]
    if (
        term.head == "pow"
        and args[0] == 1
        and isinstance(args[1], Term)
        and context.signs(args[1]) == {-1}
    ):
        return ZERO
    require(term.head in ("+", "*", "^") or row and row.derivative, "a function is not continuous")
    require(not row or args[: row.orders] == [*term.args[: row.orders]], "an order is not fixed")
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
