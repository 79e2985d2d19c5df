"""The mean value form: a term is its value at a centre, plus slopes times the steps from there.

A plain interval overestimates in proportion to the width of the box. This does so in proportion to
its square, and it sees what cancels between the parts of a term.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import flint
from gmpy2 import mpq

from ...base.budget import spend
from .. import intervals as iv
from ..evaluation import NO, YES, enclosure_with
from ..functions import ROWS
from ..intervals import Interval
from ..meaning import in_range, no_pole
from ..polynomials.polynomial import Rational
from ..terms import Term, all_of, node, unknown
from .derivative import partial_derivative
from .narrowing import Box, Narrowing, Ranges
from .regrouping import summands

_0, _1 = mpq(0), mpq(1)


class Function(NamedTuple):
    """A node with new variables for its arguments, which may then move independently."""

    term: Term
    is_continuous: Term
    derivatives: list[Term]


def by_slopes(
    narrowing: Narrowing, ranges: Ranges, term: Term, at_centre: Box, slopes: Box
) -> None:
    """Narrow the term by its form, and then the nodes that the form is in."""
    steps = {t: iv.add(ranges[t], iv.negate(at_centre[t])) for t in slopes}
    parts = [iv.multiply(slopes[t], steps[t]) for t in slopes]
    before = [*accumulate(parts, iv.add, initial=at_centre[term])]
    narrowing.impose(ranges, term, before.pop())
    after = [*accumulate(parts[::-1], iv.add, initial=NO)][-2::-1]
    for t, others in zip(slopes, map(iv.add, before, after)):
        step = iv.quotient(iv.add(ranges[term], iv.negate(others)), slopes[t])
        narrowing.impose(ranges, t, iv.add(at_centre[t], step))


def values_at(narrowing: Narrowing, term: Term, point: Mapping[Term, Rational]) -> Box:
    """Of the term and of the nodes below it."""
    spend(3 * narrowing.cost_of(nodes := narrowing.below(term)))  # with their slopes
    values = narrowing.leaves | {x: (c, c) for x, c in point.items()}
    for t in nodes:
        values[t] = iv.shortened(narrowing.image(t, values))
    return values


def slopes_of(narrowing: Narrowing, term: Term, at_centre: Box, ranges: Box) -> Box:
    """The term less its value at the centre is a sum of these slopes times the same for others.

    The chain rule goes from the term down to the unknowns. The centre may be anywhere. It stops
    short at a node that may jump or have no value between there and the box. Any number in that
    node's interval will do as its value at the centre.
    """
    slopes = {term: (_1, _1)}
    for t in reversed(narrowing.below(term)):
        factors = _slopes_from(at_centre, ranges, t) if t in slopes else None
        if factors is None:
            continue
        own = iv.shortened(slopes.pop(t))
        for part, factor in zip(narrowing.inputs[t], factors):
            if not part.is_constant:
                slope = iv.multiply(own, factor)
                slopes[part] = iv.add(slopes[part], slope) if part in slopes else slope
    return slopes


def _slopes_from(at_centre: Box, ranges: Box, term: Term) -> Sequence[Interval] | None:
    """Sums, products and squares need no derivative: uv - ab is (u - a)*v + (v - b)*a."""
    if term.head == "+":
        return [(c, c) for c, _ in summands(term)]
    if term.head == "*":
        return ranges[term.args[1]], at_centre[term.args[0]]
    if term.head == "^" and term.value == 2:
        return [iv.add(ranges[term.args[0]], at_centre[term.args[0]])]
    if term.head == "cases":
        return None
    return slopes_within(term, [iv.join(ranges[arg], at_centre[arg]) for arg in term.args])


def slopes_within(term: Term, args: Sequence[Interval]) -> Sequence[Interval] | None:
    """Of one node, between any two points of these intervals. None unless it is continuous."""
    if term.head == "*":
        return args[::-1]
    if term.head == "abs":
        [(low, high)] = args
        return [(_1 if low >= 0 else -_1, -_1 if high <= 0 and low < 0 else _1)]
    if term.head in ("max", "min"):
        return _shares_in_the_greatest(args if term.head == "max" else [*map(iv.negate, args)])
    return _slopes_of_a_function(term.head, term.value, tuple(args), flint.ctx.prec)


@lru_cache(maxsize=4_096)  # a cut leaves most intervals as they were
def _slopes_of_a_function(
    head: str, value: Any, args: tuple[Interval, ...], bits: int
) -> Sequence[Interval] | None:
    function = function_of(head, len(args), value)
    if function is None:
        return None
    values = dict(zip(function.term.args, args))
    if function.is_continuous.args and enclosure_with(function.is_continuous, values) != YES:
        return None
    return [enclosure_with(derivative, values) for derivative in function.derivatives]


def _shares_in_the_greatest(args: Sequence[Interval]) -> list[Interval]:
    """Its slope is a mean of those of the arguments that may be the greatest."""
    least = max(low for low, _ in args)
    may_be = [high >= least for _, high in args]
    share = YES if sum(may_be) == 1 else (_0, _1)
    return [share if is_possible else NO for is_possible in may_be]


@lru_cache(maxsize=1_000)
def function_of(head: str, arity: int, value: Any) -> Function | None:
    if head not in ("^", "pow") and not (head in ROWS and ROWS[head].derivative):
        return None
    term = node(head, *(unknown(f"u{k}") for k in range(arity)), value=value)
    asked = [term.args[0] > 0] if head == "pow" else [*in_range(term), *no_pole(term)]
    return Function(term, all_of(*asked), [partial_derivative(term, k) for k in range(arity)])
