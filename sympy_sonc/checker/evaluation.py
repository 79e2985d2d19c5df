"""The one evaluator of terms: over intervals, which may be single points.

The interval of a term holds its value at each point of the box where it has one. A formula gets
(1, 1) if it is surely true there, (0, 0) if it is surely false, and otherwise (0, 1).

>>> from .terms import unknown
>>> x = unknown("x")
>>> enclosure(x**2 - x, {x: (mpq(0), mpq(2))})
(mpq(-2,1), mpq(4,1))
"""

from collections.abc import Mapping, Sequence
from functools import reduce

import flint
from gmpy2 import mpq

from ..base.budget import spend
from . import intervals as iv
from .functions import ROWS, real_roots
from .intervals import INFINITY, WHOLE_LINE, Interval
from .terms import RELATIONS, Term, subterms

YES, NO, PERHAPS = (mpq(1), mpq(1)), (mpq(0), mpq(0)), (mpq(0), mpq(1))


def enclosure(term: Term, box: Mapping[Term, Interval] | None = None, bits: int = 64) -> Interval:
    with iv.precision(bits):
        return enclosure_with(term, dict(box or {}))


def enclosure_with(term: Term, values: dict[Term, Interval]) -> Interval:
    """From the intervals that are known of some of its parts. Those of the others are added."""
    if term not in values:
        evaluate([node for node in subterms([term], values) if node not in values], values)
    return values[term]


def evaluate(nodes: Sequence[Term], values: dict[Term, Interval]) -> None:
    """Add the interval of each of these nodes, which come after their arguments."""
    cost = 10 + (flint.ctx.prec / 100) ** 1.5
    for term in nodes:
        spend(cost * (1 + len(term.args)))
        values[term] = iv.shortened(interval_of(term, [values[arg] for arg in term.args]))


def interval_of(term: Term, args: Sequence[Interval]) -> Interval:
    """Of one node, from the intervals of its arguments."""
    match term.head:
        case "+":
            return reduce(lambda a, b: iv.add(iv.shortened(a), b), args)
        case "*":
            return reduce(lambda a, b: iv.multiply(iv.shortened(a), b), args)
        case "^":
            return iv.power(args[0], term.value)
        case "number":
            return term.value, term.value
        case "unknown":
            signs = term.value.signs
            return -INFINITY if -1 in signs else mpq(0), INFINITY if 1 in signs else mpq(0)
        case "root":
            coefficients, index = term.value
            return real_roots(coefficients, flint.ctx.prec)[index]
        case "cases":
            return _of_cases(args)
        case "and":
            return NO if NO in args else PERHAPS if PERHAPS in args else YES
        case "or":
            return YES if YES in args else PERHAPS if PERHAPS in args else NO
        case relation if relation in RELATIONS:
            signs = signs_in(iv.add(args[0], iv.negate(args[1])))
            return (
                YES
                if signs <= RELATIONS[relation]
                else PERHAPS
                if signs & RELATIONS[relation]
                else NO
            )
    return ROWS[term.head].enclose(*args)


def signs_in(a: Interval) -> set[int]:
    """Return the signs of its numbers. An interval that is empty or undefined rules out none."""
    if not a[0] <= a[1]:
        return {-1, 0, 1}
    return {s for s, occurs in ((-1, a[0] < 0), (0, a[0] <= 0 <= a[1]), (1, a[1] > 0)) if occurs}


def _of_cases(args: Sequence[Interval]) -> Interval:
    possible = []
    for truth, value in zip(args[::2], args[1::2]):
        if truth != NO:
            possible.append(value)
        if truth == YES:
            break
    possible = possible or [WHOLE_LINE]
    return min(low for low, _ in possible), max(high for _, high in possible)
