"""Sharper intervals on a small box, from derivatives.

A plain interval overestimates in proportion to the width of the box. These do so in proportion to
its square, and they see what cancels between the parts of a term.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import reduce
from operator import add, mul
from typing import Any

import flint
from gmpy2 import mpq

from ...base.budget import spend
from .. import intervals as iv
from ..evaluation import NO, YES, enclosure_with, evaluate
from ..functions import ROWS
from ..intervals import Interval
from ..meaning import in_range, no_pole
from ..terms import Term, all_of, is_formula, remembered
from .derivative import partial_derivative
from .narrowing import Box

Slopes = dict[Term, Interval]  # by the unknown; one that is left out has the slope 0


def by_taylor(nodes: Sequence[Term], values: Box, x: Term, order: int) -> None:
    """Enclose the nodes, where x alone varies and has finite ends. They come leaves first.

    f(c + h) is its Taylor polynomial at c, plus h**order times the next coefficient at some point
    of the interval. That is worked out for each smooth term that is part of one that is not.
    """
    low, high = values[x]
    centre, radius = (low + high) / 2, (high - low) / 2
    length = order + 1
    pairs = {
        x: tuple(flint.arb_series([c, 1], length) for c in (iv.ball(centre), iv.hull(values[x])))
    }
    sharpened = {x}
    for term in nodes:
        spend(length * (10 + length) * (1 + len(term.args)) * (flint.ctx.prec / 100) ** 1.5)
        pair = _series_pair(term, pairs, values, length)
        for arg in term.args if pair is None else ():
            if arg in pairs and arg not in sharpened:
                sharpened.add(arg)
                sharper = _range(pairs[arg], radius, order)
                values[arg] = iv.meet(values[arg], sharper) or values[arg]
        evaluate([term], values)
        pair = pair or pairs.get(_active_part(term, values))  # type: ignore[arg-type]
        if pair is not None:
            is_negated = term.head == "abs" and values[term.args[0]][0] < 0
            pairs[term] = tuple(-s for s in pair) if is_negated else pair


def slopes_of(nodes: Sequence[Term], values: Box, unknowns: Sequence[Term]) -> dict[Term, Slopes]:
    """For each term that is continuous on the box, f(p) - f(q) as slopes times p - q.

    The intervals in `values` must hold on the whole box. Each node obeys the mean value theorem in
    its own arguments.
    """
    found: dict[Term, Slopes] = {x: {x: (mpq(1), mpq(1))} for x in unknowns}
    for term in nodes:
        factors = _factors(term, values)
        if factors is None or any(not (arg.is_constant or arg in found) for arg in term.args):
            continue
        total: Slopes = {}
        for arg, factor in zip(term.args, factors):
            spend(10 * len(found.get(arg, ())))
            for x, slope in found.get(arg, {}).items():
                part = slope if factor is None else iv.shortened(iv.multiply(factor, slope))
                total[x] = iv.add(total[x], part) if x in total else part
        found[term] = total
    return found


def lowest_by_slopes(slopes: Slopes, box: Mapping[Term, Interval]) -> tuple[Box, iv.End]:
    """The best centre for a lower bound (Baumann's), and how far the term can fall from it."""
    centre, fall = {}, mpq(0)
    for x, (low, high) in box.items():
        down, up = slopes.get(x, NO)
        if down >= 0 or up <= 0:
            c = low if down >= 0 else high
        elif iv.is_finite(up - down + high - low):
            c = min(max(iv.ends(iv.ball((up * low - down * high) / (up - down)))[0], low), high)
        else:
            return {}, iv.INFINITY
        if not iv.is_finite(c):
            if down or up:
                return {}, iv.INFINITY
            c = min(max(mpq(0), low), high)
        centre[x] = c, c
        fall -= iv.multiply((down, up), (low - c, high - c))[0]
    return centre, fall


def _factors(term: Term, values: Box) -> Sequence[Interval | None] | None:
    """The partial derivatives, with None for 1. None unless the node is continuous throughout."""
    if term.head == "+":
        return [None] * len(term.args)
    if term.head == "abs":
        low, high = values[term.args[0]]
        return [(mpq(1 if low >= 0 else -1), mpq(-1 if high <= 0 and low < 0 else 1))]
    rules = _rules(term)
    if rules is None or enclosure_with(rules[0], values) != YES:
        return None
    return [
        None if a.is_constant else enclosure_with(r, values) for a, r in zip(term.args, rules[1])
    ]


@remembered
def _rules(term: Term) -> tuple[Term, list[Term]] | None:
    """What the node asks of its arguments, and its partial derivatives."""
    if term.head not in ("*", "^", "pow") and not (
        term.head in ROWS and ROWS[term.head].derivative
    ):
        return None
    asked = [term.args[0] > 0] if term.head == "pow" else [*in_range(term), *no_pole(term)]
    return all_of(*asked), [partial_derivative(term, k) for k in range(len(term.args))]


def _active_part(term: Term, values: Box) -> Term | None:
    """The argument that an abs, a max, a min or a `cases` follows on the whole interval."""
    args = [values[arg] for arg in term.args]
    if term.head == "abs":
        return term.args[0] if args[0][0] >= 0 or args[0][1] <= 0 else None
    if term.head == "cases":
        k = next((k for k in range(0, len(args), 2) if args[k] != NO), 0)
        return term.args[k + 1] if args[k] == YES else None
    if term.head in ("max", "min"):
        signed = args if term.head == "max" else [*map(iv.negate, args)]
        for k, (low, _) in enumerate(signed):
            if all(low >= high for j, (_, high) in enumerate(signed) if j != k):
                return term.args[k]
    return None


def _series_pair(term: Term, pairs: Mapping[Term, Any], values: Box, length: int) -> Any:
    """At the centre, and over the interval. Arb gives no finite series where it is not smooth."""
    if is_formula(term) or not any(arg in pairs for arg in term.args):
        return None
    args = []
    for arg in term.args:
        if arg in pairs:
            args.append(pairs[arg])
        elif (
            arg.is_constant
            and not is_formula(arg)
            and iv.is_finite(values[arg][1] - values[arg][0])
        ):
            args.append((flint.arb_series([iv.hull(values[arg])], length),) * 2)
        else:
            return None
    with suppress(ValueError, ZeroDivisionError):
        pair = tuple(_series(term, own) for own in zip(*args))
        if all(s is not None and s.prec >= length for s in pair):
            return pair if all(c.is_finite() for s in pair for c in s.coeffs()) else None
    return None


def _series(term: Term, args: Sequence[Any]) -> Any:
    if term.head in ("+", "*"):
        return reduce(add if term.head == "+" else mul, args)
    if term.head == "^" and term.value.denominator == 1:
        return _whole_power(args[0] if term.value > 0 else args[0].inv(), abs(int(term.value)))
    if term.head in ("^", "pow"):
        return (args[0].log() * (args[1] if args[1:] else iv.ball(term.value))).exp()
    rule = ROWS[term.head].series if term.head in ROWS else None
    return rule(*args) if rule else None


def _whole_power(series: Any, k: int) -> Any:
    result = flint.arb_series([1], series.prec)
    for digit in bin(k)[2:]:
        spend(10 * series.prec)
        result = result * result * series if digit == "1" else result * result
    return result


def _range(pair: Sequence[Any], radius: mpq, order: int) -> Interval:
    at_centre, throughout = pair
    total, scale = iv.ends(at_centre[0]), flint.arb(1)
    for k in range(1, order + 1):
        scale *= iv.ball(radius)
        reach = iv.ends((throughout if k == order else at_centre)[k] * scale)
        total = iv.add(total, iv.multiply(reach, (mpq(-(k % 2)), mpq(1))))
    return total
