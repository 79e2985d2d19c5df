"""Taylor forms: sharper intervals in one variable.

A plain interval overestimates in proportion to its width. These do so in proportion to a high power
of it, and they see what cancels between the parts of a term.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import reduce
from operator import add, mul
from typing import Any

import flint
from gmpy2 import mpq

from ...base.budget import spend
from .. import intervals as iv
from ..evaluation import NO, YES, evaluate
from ..functions import ROWS
from ..intervals import Interval
from ..terms import Term, is_formula
from .narrowing import Box


def by_taylor(nodes: Sequence[Term], values: Box, x: Term, order: int) -> Mapping[Term, Any]:
    """Enclose the nodes, where x alone varies and has finite ends. They come leaves first.

    f(c + h) is its Taylor polynomial at c, plus h**order times the next coefficient at some point
    of the interval. That is worked out for each smooth term that is part of one that is not.
    It returns the series of each smooth node, at c and over the interval.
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
    return pairs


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
