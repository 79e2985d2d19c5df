"""Which bars open an absolute value, and which close one.

Often only one pairing is grammatical. Where several are, each is charged for what nobody would
write, and the cheapest is meant: |2|x| - 1| is not |2| x |-1|. A tie, as in |a|b|c|, is refused.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..base.budget import tick
from ..base.limits import MAX_NESTING
from .cursor import Cursor
from .tokens import BRACKETS, OPERAND_STARTS, Token, ends_operand, inside_bracket

_IN_AN_EXPRESSION = (*OPERAND_STARTS, *"|+-*/^_!'")


class _Pairing(NamedTuple):
    """A way to read the bars so far, as its last choice and the pairing before that."""

    cost: int = 0
    is_tied: bool = False
    opens: bool = False  # the last bar
    earlier: _Pairing | None = None


def pair_bars(cursor: Cursor) -> bool:
    """Turn the bars from here to the end of the expression into brackets, if they pair up."""
    tokens = cursor.tokens
    bars = list(_bars(tokens, cursor.index))
    best = {(0, False): _Pairing()}  # for each depth, and whether the last bar opened
    for place, following in zip(bars, [*bars[1:], bars[-1]]):
        tick()
        before, best = best, {}
        for (depth, opened), pairing in before.items():
            for opens, cost in _choices(tokens, place, following, depth, opened):
                state = (depth + (1 if opens else -1), opens)
                new, rival = (
                    _Pairing(pairing.cost + cost, pairing.is_tied, opens, pairing),
                    best.get(state),
                )
                if rival is None or new.cost <= rival.cost:
                    best[state] = (
                        new._replace(is_tied=True) if rival and new.cost == rival.cost else new
                    )
    chosen = best.get((0, False))
    if chosen is None:
        return False
    if chosen.is_tied:
        raise cursor.error(cursor.next, "these bars pair up in two ways; write abs(...)")
    while chosen.earlier is not None:
        place = bars.pop()
        tokens[place] = tokens[place]._replace(kind="|(" if chosen.opens else ")|")
        chosen = chosen.earlier
    return True


def _bars(tokens: Sequence[Token], place: int) -> Iterator[int]:
    """Yield the places of the expression's bars. Those in brackets pair up among themselves."""
    while tokens[place].kind in _IN_AN_EXPRESSION:
        if tokens[place].kind == "|":
            yield place
        elif tokens[place].kind in BRACKETS:
            place = inside_bracket(tokens, place)[1]
        place = min(place + 1, len(tokens) - 1)


def _choices(
    tokens: Sequence[Token], place: int, following: int, depth: int, opened: bool
) -> Iterator[tuple[bool, int]]:
    """Yield whether the bar opens, and the cost of that, for each way that the grammar allows."""
    before, bar, after = tokens[place - 1 : place + 2] if place else (tokens[-1], *tokens[:2])
    after_operand = not opened if before.kind == "|" else ends_operand(before)
    can_open = after.kind in (*OPERAND_STARTS, *"|+-") and depth < MAX_NESTING // 2
    if not (after_operand and can_open):
        if can_open or (after_operand and depth):
            yield can_open, 0
        return
    looks_open, looks_closed = bar.gap and not after.gap, after.gap and not bar.gap
    if looks_closed or (after.kind in ("+", "-") and not looks_open):
        yield True, 3
    else:
        # |a|x + b|c| has two terms.
        has_sign = any(token.kind in ("+", "-") for token in tokens[place:following])
        yield True, int(depth > 0 and has_sign and not looks_open)
    if depth:
        holds_a_number = before.kind == "number" and tokens[place - 2].kind == "|" and opened
        yield False, 3 if looks_open else 2 if holds_a_number else 0
