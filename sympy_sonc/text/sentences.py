"""A claim among its conditions, and an equation's number.

A sentence is a run of clauses. Each is a list with commas, and all but the first open with a link
such as "for", "if" or "where". The claim is the first clause if that has no link. Otherwise it
follows "then" or a colon, or else the last comma: "for x > 0, y > 0, x y > 0".
"""

from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from ..base.quantifiers import Quantifier
from .cursor import CommaList, Conjunction
from .forms import matrix
from .juxtaposition import closing_label_length, holds_condition, label_length
from .statements import Statements
from .tokens import LINKS, OPERAND_STARTS, Gap, Token

_UNCLEAR_LABEL = "this could be an equation's number or a factor; remove it, or write *"


class ClaimSentence(NamedTuple):
    """A claim with its first token, and its conditions."""

    start: Token
    claim: Any
    conditions: list[sp.Basic]


class _Item(NamedTuple):
    """What stands between two commas, with its first token."""

    start: Token
    value: Any
    is_shared: bool  # whether it starts with a list of symbols, as a, b > 0 does


class _Clause(NamedTuple):
    """A list of items, with the word such as "for" that opens it."""

    link: Token | None
    items: list[_Item]


def sentence(reader: Statements, is_claim: bool) -> ClaimSentence:
    """Read a whole text.

    With `is_claim`, commas cannot join statements, since they also put constraints after a claim.
    """
    _skip_opening_label(reader)
    leading: list[_Clause] = []
    while True:
        while reader.skip("then"):
            reader.skip(",")
        clauses = _clauses(reader)
        has_no_list = all(len(clause.items) == 1 for clause in clauses)
        starts_anew = reader.next.gap == Gap.BREAK and reader.next.kind in (*OPERAND_STARTS, "|")
        is_followed = reader.next.kind in ("then", "some") or (starts_anew and has_no_list)
        if not (clauses[0].link and is_followed):
            break
        leading += clauses
    if reader.next.kind != "end":
        raise reader.unexpected('put conditions after "for", and start a comment with #')

    place = _place_of_claim(reader, clauses)
    (link, items), trailing = clauses[place], clauses[place + 1 :]
    if link:
        leading += [*clauses[:place], _Clause(link, items[:-1])]
        items = items[-1:]
    _refuse_second_claim(reader, trailing)
    if len(items) > 1 and (is_claim or leading or trailing):
        raise reader.error(
            items[1].start, 'join claims with "and", and put constraints after "for"'
        )
    conditions = [fact for c in (*leading, *trailing) for fact in _constraints(reader, c.items)]
    start, claim = items[0].start, items[0].value
    _refuse_unclear_scope(reader, claim, conditions, trailing)
    if len(items) > 1:
        claim = CommaList(_constraints(reader, items))
    elif isinstance(claim, list):
        claim = matrix(reader, start, claim)
    return ClaimSentence(start, claim, conditions)


def _clauses(reader: Statements) -> list[_Clause]:
    clauses = [_clause(reader)]
    while True:
        _skip_punctuation(reader)
        if reader.next.kind in LINKS:
            clauses.append(_clause(reader))
        elif reader.next.text == "(" and reader.next.gap and _is_closing_condition(reader):
            opening = reader.take()
            clauses += [_Clause(link or opening, items) for link, items in _clauses(reader)]
            reader.expect(")", "close the ( first")
        else:
            return clauses


def _is_closing_condition(reader: Statements) -> bool:
    """Tell whether the next bracket holds a condition, and ends the clause.

    Otherwise it may start the claim: "for x > 0 \\quad (x > 1) or (x < 2)".
    """
    return holds_condition(reader) and reader.peek(reader.peek_in_bracket()[1]).kind in (
        "end",
        *",.(",
    )


def _clause(reader: Statements) -> _Clause:
    link = reader.take() if reader.next.kind in LINKS else None
    items = []
    while True:
        is_shared = reader.peek(1).kind == ","
        items.append(_Item(reader.next, reader.item(), is_shared))
        before, comma = reader.peek(-1), reader.next
        if not reader.skip(",", ";") or reader.next.kind in (*LINKS, "then", "end"):
            return _Clause(link, items)
        if before.kind == reader.next.kind == "number" and not reader.next.gap:
            raise reader.error(comma, "write a decimal point, as in 1.5, or a space after a comma")
        if closing_label_length(reader):
            return _Clause(link, items)


def _skip_punctuation(reader: Statements) -> None:
    reader.skip(".")
    if length := closing_label_length(reader):
        if reader.next.gap < Gap.WIDE and reader.peek(-1).kind not in (",", ";", "."):
            raise reader.error(reader.next, _UNCLEAR_LABEL)
        reader.index += length
        reader.skip(",", ".")


def _skip_opening_label(reader: Statements) -> None:
    length = label_length(reader)
    after = reader.peek(length)
    is_sign = after.kind == "-" and not reader.peek(length + 1).gap
    if length and after.gap and (is_sign or after.kind in (*OPERAND_STARTS, *LINKS, "|", "then")):
        if is_sign or (after.gap < Gap.WIDE and after.kind not in (*LINKS, "then")):
            raise reader.error(reader.next, _UNCLEAR_LABEL)
        reader.index += length


def _place_of_claim(reader: Statements, clauses: list[_Clause]) -> int:
    """Find the clause that ends in the claim."""
    link = clauses[0].link
    if link is None:
        return 0
    lists = [place for place, clause in enumerate(clauses) if len(clause.items) > 1]
    if len(lists) != 1:
        raise reader.error(link, 'it is unclear where the claim starts; put "then" or : before it')
    return lists[0]


def _refuse_second_claim(reader: Statements, trailing: list[_Clause]) -> None:
    """Refuse "A if B and C if D" and "A. If B, C", in which C is no condition."""
    for place, (link, _) in enumerate(trailing):
        if link and link.kind != "with" and (place or link.text[0].isupper()):
            raise reader.error(link, 'this may start a second claim; join conditions with "and"')


def _refuse_unclear_scope(
    reader: Statements, claim: Any, conditions: list[sp.Basic], trailing: list[_Clause]
) -> None:
    """Refuse "there is c with x >= c for all x", and a condition on a symbol that is bound."""
    parts = claim if isinstance(claim, Conjunction) else [claim]
    quantifiers = [q for part in parts if isinstance(part, Boolean) for q in part.atoms(Quantifier)]
    bound = {x for quantifier in quantifiers for x in quantifier.variables}
    is_about_them = any(not bound.isdisjoint(fact.free_symbols) for fact in conditions)
    for link, _ in trailing if quantifiers else ():
        if link and (link.kind == "all" or is_about_them):
            raise reader.error(
                link, "it is unclear how far this reaches; put it before its statement"
            )


def _constraints(reader: Statements, items: list[_Item]) -> Conjunction:
    """Collect the statements of items that all hold."""
    chains = [reader.as_conjunction(item.start, item.value) for item in items]
    for (before, after), item in zip(pairwise(chains), items[1:]):
        if before and after and _might_share_ends(before[-1], after[0], item.is_shared):
            raise reader.error(
                item.start, "l <= x, y <= u is ambiguous; give each symbol its limits"
            )
        if isinstance(item.value, sp.Implies) and item.start.text not in ("(", "Implies"):
            raise reader.error(item.start, 'join premises with "and", or bracket the implication')
    facts = Conjunction(fact for chain in chains for fact in chain)
    # Nobody puts a condition on a constant alone.
    reader.names.variables.update(str(*f.free_symbols) for f in facts if len(f.free_symbols) == 1)
    return facts


def _might_share_ends(before: sp.Basic, after: sp.Basic, symbols_between: bool) -> bool:
    """Tell whether two bounds read like 0 <= x, y <= 1, which may be two constraints or four."""
    if not (before.is_Relational and after.is_Relational and before.rel_op[0] in "<>"):
        return False
    inner_symbols = before.rhs.is_Symbol and after.lhs.is_Symbol
    outer_numbers = before.lhs.is_number or symbols_between
    return bool(inner_symbols and outer_numbers and before.rel_op[0] == after.rel_op[0])
