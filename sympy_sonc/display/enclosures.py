"""A proof by subdivision in a sentence: how many pieces, by what method, and the least room."""

from typing import Any

import sympy as sp
from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.narrowing import Box, Narrowing
from ..checker.analysis.pieces import Pieces
from ..checker.analysis.rewriting import gap_of
from ..checker.evaluation import YES, enclosure
from ..checker.polynomials.polynomial import Rational
from ..checker.sequent import Sequent
from ..checker.terms import Term, all_of, unknowns
from ..checker.translation.coercion import compare, to_sympy
from ..symbolic.spelling import Spelling
from .document import joined, listed

_MOST_POINTS = 200
_MOST_COORDINATES = 3
_MOST_DECIMALS = 16


def enclosure_words(sequent: Sequent, step: Pieces, spelling: Spelling) -> list[Any]:
    orders = [int(at) for variable, at in step.cuts if variable < 0]
    gap = gap_of(sequent.conclusion)
    if words := digit_words(sequent.conclusion, spelling):
        return words
    if gap.is_constant and (room := enclosure(gap, bits=step.bits)[0]) > 0:
        return ["By interval arithmetic, the two sides differ by about ", _rounded(room), "."]
    words = ["This holds by interval arithmetic"]
    words += [f" on {len(orders):,} pieces of the domain"] * (len(orders) > 1)
    if methods := _methods(step, max(orders)):
        words += [", with ", " and ".join(methods)]
    if len(orders) > 1 and (least := _least_room(step, gap)) is not None:
        room, point = least
        words += [". The least room seen is about ", _rounded(room)]
        if len(point) <= _MOST_COORDINATES:
            near = (compare(spelling.expr(x), "==", _rounded(value)) for x, value in point.items())
            words += [", near ", *listed(near)]
    return [*words, "."]


def digit_words(claim: Term, spelling: Spelling) -> list[Any]:
    """Compare two numbers by their first decimals. It is empty unless a few of those differ."""
    if not (claim.is_constant and claim.head in (">=", ">")):
        return []
    ranges = [enclosure(side, bits=128) for side in claim.args]
    if not all(abs(end) < 10**_MOST_DECIMALS for ends in ranges for end in ends):
        return []
    for places in range(2, _MOST_DECIMALS):
        greater, lesser = ({int(end * 10**places) for end in ends} for ends in ranges)
        if len(greater) == len(lesser) == 1 and greater != lesser:
            values = [
                [spelling.expr(side), f" = {_decimals(low, places)}"]
                for side, (low, _) in zip(claim.args, ranges)
                if not (side.is_polynomial and low.denominator == 1)
            ]
            return ["Here ", *joined(values, " and "), ", by calculation."] if values else []
    return []


def _decimals(x: Rational, places: int) -> str:
    whole, part = divmod(int(abs(x) * 10**places), 10**places)
    is_exact = (x * 10**places).denominator == 1
    return f"{'-' * (x < 0)}{whole}.{part:0{places}}{'' if is_exact else '...'}"


def _methods(step: Pieces, order: int) -> list[str]:
    rules = {move.rule for moves in step.moves for move in moves}
    by_derivatives = ["the mean value theorem"] * ("slopes" in rules)
    if order > 1:
        by_derivatives = [f"Taylor's theorem to order {order}"]
    return by_derivatives + ["sums of linear bounds"] * ("lines" in rules)


def _least_room(step: Pieces, gap: Term) -> tuple[Rational, dict[Term, Rational]] | None:
    """In the smallest pieces, for the cutting went on where the room was least."""
    with iv.precision(step.bits):
        hull = Narrowing(step.hypotheses, ()).narrowed({}) or {}
    pending = [(0, {x: hull.get(x, iv.WHOLE_LINE) for x in unknowns(gap, *step.hypotheses)})]
    found: list[tuple[int, dict[Term, Rational]]] = []
    for variable, at in step.cuts:
        depth, box = pending.pop()
        if variable >= 0:
            pending += [(depth + 1, half) for half in _halves(box, step.variables[variable], at)]
        elif all(iv.is_finite(high - low) for low, high in box.values()):
            shares = (mpq(k, 4) for k in range(5))
            found += [(depth, {x: a + (b - a) * k for x, (a, b) in box.items()}) for k in shares]
    rooms = []
    for _, point in sorted(found, key=lambda pair: -pair[0])[:_MOST_POINTS]:
        box = {x: (value, value) for x, value in point.items()}
        if enclosure(all_of(*step.hypotheses), box) == YES:
            low, high = enclosure(gap, box, 2 * step.bits)
            rooms += [(high, point)] if iv.is_finite(high - low) else []
    return min(rooms, key=lambda pair: pair[0], default=None)


def _halves(box: Box, x: Term, at: Rational) -> list[Box]:
    """The upper one first. A cut of another node leaves the unknowns as they are."""
    if x not in box:
        return [box, box]
    low, high = box[x]
    at = min(max(at, low), high)
    return [box | {x: (at, high)}, box | {x: (low, at)}]


def _rounded(x: Rational) -> sp.Expr:
    return to_sympy(x) if x.denominator == 1 and abs(x) < 1000 else sp.Float(to_sympy(mpq(x)), 2)
