"""When two things side by side are a product."""

import re

from ..errors import InvalidInputError
from .bars import pair_bars
from .cursor import Cursor
from .letters import pieces_of
from .names import CONSTANTS
from .tokens import LINKS, OPERAND_STARTS, RELATIONS, Gap, Token

_NUMBER = re.compile(r"[0-9]+|(?:[0-9]+|[A-Z])(?:\.[0-9]+)+|\*+")
_NUMBER_AND_LETTER = re.compile(r"[0-9]+(?:\.[0-9]+)+[a-z]")
_CAPTION = re.compile(r"[a-d]|i+|i?v|[A-Z]\w+(?:[-–][A-Z]\w+)*")
_OPERATORS = ("Delta", "Δ", "Sigma", "Σ", "Π")
_USUAL_FUNCTIONS = re.compile(r"(?:[fghEFGHPφϕψζ]|(?:var)?phi|psi|zeta)(?:_\w+|[0-9]*)")


def starts_factor(cursor: Cursor) -> bool:
    """Tell whether the next token goes on with a product, though no operator is before it."""
    token = cursor.next
    if token.gap == Gap.BREAK:
        return False
    if token.kind == "|":
        return pair_bars(cursor)  # otherwise it is "or"
    if token.text == "(" and token.gap and holds_condition(cursor):
        return False
    return token.kind in OPERAND_STARTS and not (token.gap and closing_label_length(cursor))


def holds_condition(cursor: Cursor) -> bool:
    """Tell whether the next bracket holds a condition, as in x + 1/x >= 2 (x > 0)."""
    kinds = (*RELATIONS, *LINKS, "in", "property")
    return any(token.kind in kinds for token in cursor.peek_in_bracket()[0])


def label_length(cursor: Cursor) -> int:
    """Count the tokens from here that look like an equation's label: (3.1), (ii), (AM-GM)."""
    length = next((k + 1 for k in range(1, 8) if cursor.peek(k).kind == ")"), 0)
    if cursor.next.text not in ("(", "[") or not length:
        return 0
    inside = [cursor.peek(k) for k in range(1, length - 1)]
    text = "".join(token.text for token in inside)
    if _CAPTION.fullmatch(text):
        return length * all(cursor.names.counts[token.text] <= 1 for token in inside)
    if _NUMBER_AND_LETTER.fullmatch(text):  # as likely a factor, unless it is set apart
        is_wide = cursor.peek(0 if cursor.index else length).gap >= Gap.WIDE
        return length * (is_wide or cursor.peek(-1).kind == ",")
    return length if _NUMBER.fullmatch(text) else 0


def closing_label_length(cursor: Cursor) -> int:
    """Count the tokens of a label, if the claim ends after it."""
    length = label_length(cursor)
    return length if cursor.peek(length).kind in ("end", *",.", *LINKS) else 0


def refuse_unclear_product(cursor: Cursor, head: Token, divided: bool) -> None:
    """Refuse a next factor that may be something else. `head` starts the factor before."""
    before, token = cursor.peek(-1), cursor.next
    name = before if before.kind == "name" else head
    if name.kind == "name" and token.kind == "(" and _may_be_call(cursor, name):
        raise unknown_function(cursor, name)
    if before.text in _OPERATORS and cursor.names.known(before.text) is None:
        raise cursor.error(before, f"{before.text} could be an operator; write * if it is a factor")
    if token.kind == "number" and not _is_base_of_a_power(cursor):
        raise cursor.error(token, f"an operator is missing before {token.text}")
    if divided:
        raise cursor.error(token, "a/b c is ambiguous; write (a/b)*c or a/(b*c)")
    if before.kind == "number" and before is head:
        _refuse_after_number(cursor)


def unknown_function(cursor: Cursor, name: Token) -> InvalidInputError:
    return cursor.error(
        name,
        f"unknown function {name.text}; declare it if it is one of your own. "
        f"For a product, write * before {cursor.next.text}",
    )


def _is_base_of_a_power(cursor: Cursor) -> bool:
    """Tell whether the next number is a base, as in n 2^n. In 3 x 10^8, x may mean times."""
    is_power = cursor.peek(1).kind == "^" and cursor.next.text != "10"
    return is_power and cursor.peek(-1).kind != "number"


def _refuse_after_number(cursor: Cursor) -> None:
    """Refuse a mixed number, a repeating decimal, or what may be a full stop."""
    number, token = cursor.peek(-1), cursor.next
    kinds = [cursor.peek(k).kind for k in range(1, 7)]
    if token.kind == "frac" and (kinds == ["(", "number", ")"] * 2 or kinds[0] == "number"):
        raise cursor.error(token, "a mixed number is ambiguous; write a sum or a product")
    if "." in number.text and token.text == "(" and kinds[:2] == ["number", ")"]:
        raise cursor.error(token, "this could be a repeating decimal; write a fraction, or *")
    # Mathematica prints 2. x, but then among other decimals.
    may_end = number.text[-1] == "." and token.gap and cursor.peek(-2).kind in ("end", *RELATIONS)
    if may_end and sum(t.kind == "number" and "." in t.text for t in cursor.tokens) == 1:
        raise cursor.error(number, "this point could be a full stop; remove it, or write *")


def _may_be_call(cursor: Cursor, head: Token) -> bool:
    """Tell whether a name may be a function. x(1 - y) is a product, but p(2x) need not be."""
    name, is_adjacent = head.text, cursor.peek(-1) is head
    if not (is_adjacent or name in cursor.names.symbols):
        return False
    inside = cursor.peek_in_bracket()[0]
    if len(inside) == 1 and cursor.next.text != "{":
        return True
    if name in cursor.names.operands or name in CONSTANTS or not is_adjacent:
        return False
    is_spelled_out = len(pieces_of(name)) != 1 and head.markup != "command"
    may_be_index = cursor.next.text == "[" and all(token.kind != "(" for token in inside)
    is_sum = any(token.kind in ("+", "-") for token in inside[1:])
    is_function_name = is_spelled_out or _USUAL_FUNCTIONS.fullmatch(name)
    return bool(is_function_name or not is_sum or (may_be_index and not cursor.next.gap))
