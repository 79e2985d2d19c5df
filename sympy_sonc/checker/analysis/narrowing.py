"""A box made smaller by formulas that are true in it, forwards and backwards through their terms.

>>> from ..terms import unknown
>>> x, y = unknown("x"), unknown("y")
>>> with iv.precision(64):
...     Narrowing([x**2 + y <= 5, y >= 1], ()).narrowed({})[x]
(mpq(-2,1), mpq(2,1))
"""

import math
from collections.abc import Container, Iterator, Mapping, Sequence

import flint
from gmpy2 import mpq

from ...base.budget import spend
from .. import intervals as iv
from ..evaluation import NO, PERHAPS, YES, enclosure_with, interval_of
from ..functions import ROWS
from ..intervals import INFINITY, WHOLE_LINE, Interval
from ..polynomials.polynomial import Rational
from ..terms import ONE, RELATIONS, Term, is_formula, unknowns
from .regrouping import regrouped, summands

Box = dict[Term, Interval]
Linear = Sequence[tuple[Rational, Term]]  # a sum of these multiples

_MOST_ROUNDS = 8
_INVERSES = {"exp": "log", "log": "exp", "sinh": "asinh", "asinh": "sinh", "atanh": "tanh"}


class Empty(Exception):
    """The formulas are true at no point of the box."""


class Ranges(Box):
    """An interval for each node, which holds its value wherever the formulas are true in a box.

    `changed` only saves work: a node is left alone unless it or an input is in there.
    """

    def __init__(self, intervals: Mapping[Term, Interval], changed: set[Term]) -> None:
        super().__init__(intervals)
        self.changed = changed

    def copy(self) -> Ranges:
        return Ranges(self, set(self.changed))


class Narrowing:
    """All the terms in the formulas must have values. The `whole` unknowns are integers.

    Every node then has a value too, so an empty interval for one is absurd. (The branches of a
    `cases` may have none, and are no nodes.)
    """

    def __init__(self, formulas: Sequence[Term], whole: Container[Term]) -> None:
        self.formulas = [*map(regrouped, formulas)]
        self.inputs: dict[Term, Sequence[Term]] = {}  # of each node, and they come before it
        self.spacing: dict[Term, Rational] = {}  # the node is a whole multiple of this
        self._limits: list[tuple[Term, Interval]] = []
        self._excluded: dict[Term, set[Rational]] = {}
        self._below: dict[Term, list[Term]] = {}
        self._add(ONE, whole)
        for formula in self.formulas:
            for term, limit in self._limit(formula):
                self._add(term, whole)
                self._limits.append((term, limit))
        self.unknowns = [term for term in self.inputs if term.head == "unknown"]
        self.unknowns += [x for x in unknowns(*formulas) if x not in self.inputs]  # those cancel
        for x in self.unknowns:
            self._add(x, whole)
        self.moving = [term for term, inputs in self.inputs.items() if inputs]
        self.cost = self.cost_of(self.moving)
        self.leaves = {t: enclosure_with(t, {}) for t, own in self.inputs.items() if not own}

    def _limit(self, formula: Term) -> Iterator[tuple[Term, Interval]]:
        """What the formula says of one node. A value that it rules out is noted besides."""
        if formula.head not in RELATIONS:
            yield formula, YES
            return
        side = -1 if formula.args[0].is_constant else 1
        term, constant = formula.args[::side]
        low, high = enclosure_with(constant, {})
        if formula.head == ">" or (formula.head == "!=" and low == high):
            self._excluded.setdefault(term, set()).add(low if side > 0 else high)
        one_sided = (low, INFINITY) if side > 0 else (-INFINITY, high)
        yield term, {"==": (low, high), "!=": WHOLE_LINE}.get(formula.head, one_sided)

    def _add(self, term: Term, whole: Container[Term]) -> None:
        if term in self.inputs:
            return
        inputs = _inputs_of(term)
        spend(10 + len(inputs))
        for part in inputs:
            self._add(part, whole)
        self.inputs[term] = inputs
        if term is ONE or term in whole or term.head in ("floor", "ceiling") or is_formula(term):
            self.spacing[term] = mpq(1)
        elif inputs and all(part in self.spacing for part in inputs):
            self.spacing |= _spacing(term, [self.spacing[part] for part in inputs])

    def cost_of(self, nodes: Sequence[Term]) -> float:
        """The work of one pass over them."""
        size = sum(3 + len(self.inputs[term]) for term in nodes)
        return 10 + size * (1 + (flint.ctx.prec / 100) ** 1.5)

    def below(self, term: Term) -> list[Term]:
        """The moving nodes that it depends on, and itself last."""
        if term not in self._below:
            spend(self.cost)
            reached = {term}
            for t in reversed(self.moving):
                reached.update(self.inputs[t] if t in reached else ())
            self._below[term] = [t for t in self.moving if t in reached]
        return self._below[term]

    def everywhere(self) -> Ranges:
        """Before anything is known. A formula has the value 0 or 1."""
        unknown = {t: PERHAPS if is_formula(t) else WHOLE_LINE for t in self.moving}
        return Ranges(unknown | self.leaves, set(self.inputs))

    def impose_limits(self, ranges: Ranges) -> None:
        spend(2 * len(self._limits) + len(ranges) / 10)
        for term, limit in self._limits:
            self.impose(ranges, term, limit, is_exact=True)

    def narrowed(self, box: Mapping[Term, Interval]) -> Box | None:
        """The intervals of the unknowns and other nodes, or None if the box is seen to be empty."""
        try:
            self.impose_limits(ranges := self.everywhere())
            for x in self.unknowns:
                self.impose(ranges, x, box.get(x, WHOLE_LINE))
            for _ in range(_MOST_ROUNDS):
                self.narrow(ranges)
        except Empty:
            return None
        return ranges

    def impose(self, ranges: Ranges, term: Term, bound: Interval, is_exact: bool = False) -> None:
        """The node is known to lie within the bound."""
        old_low, old_high = old = ranges[term]
        if not is_exact:
            if bound[0] <= old_low and bound[1] >= old_high:
                return
            bound = iv.shortened(bound)
        low = bound[0] if bound[0] > old_low else old_low
        high = bound[1] if bound[1] < old_high else old_high
        excluded = self._excluded.get(term, ())
        if step := self.spacing.get(term):
            low, high = _multiple_from(low, step), -_multiple_from(-high, step)
            low, high = low + step * (low in excluded), high - step * (high in excluded)
        if low >= high and (low > high or low in excluded):
            raise Empty
        if (low, high) != old:
            ranges[term] = low, high
            ranges.changed.add(term)

    def impose_sum(self, ranges: Ranges, parts: Linear, least: Rational) -> None:
        """The sum is at least so much, so each summand makes up for what the others cannot."""
        tops = [c * ranges[term][c > 0] for c, term in parts]
        unbounded = [k for k, top in enumerate(tops) if not iv.is_finite(top)]
        spare = sum(filter(iv.is_finite, tops)) - least
        if not unbounded and spare < 0:
            raise Empty
        for k in () if unbounded[1:] else unbounded or range(len(parts)):
            c, term = parts[k]
            end = (-spare if unbounded else tops[k] - spare) / c
            self.impose(ranges, term, (end, INFINITY) if c > 0 else (-INFINITY, end))

    def image(self, term: Term, values: Mapping[Term, Interval]) -> Interval:
        """The interval of a node, from those of its inputs."""
        if term.head == "+":
            return iv.combination([(c, values[part]) for c, part in summands(term)])
        if term.head == "cases":
            return enclosure_with(term, {x: values[x] for x in self.inputs[term]})
        return interval_of(term, [values[arg] for arg in term.args])

    def narrow(self, ranges: Ranges) -> None:
        """One round: from the unknowns up to the formulas, and down again."""
        spend(2 * self.cost if ranges.changed else 1)
        changed, images = ranges.changed, {}
        for term in self.moving:
            if term in changed or not changed.isdisjoint(self.inputs[term]):
                images[term] = self.image(term, ranges)
                self.impose(ranges, term, images[term])
        ranges.changed = changed = set()
        for term in reversed(self.moving):
            if term in changed or (term in images and images[term] != ranges[term]):
                self._backwards(ranges, term, images.get(term, WHOLE_LINE))

    def _backwards(self, ranges: Ranges, term: Term, image: Interval) -> None:
        low, high = ranges[term]
        if term.head != "+":
            for arg, bound in _of_arguments(term, ranges):
                self.impose(ranges, arg, bound)
            return
        if low > image[0]:
            self.impose_sum(ranges, summands(term), low)
        if high < image[1]:
            self.impose_sum(ranges, [(-c, part) for c, part in summands(term)], -high)


def _inputs_of(term: Term) -> Sequence[Term]:
    if term.is_constant or term.head == "unknown":
        return ()
    if term.head == "+":
        return [part for _, part in summands(term)]
    return unknowns(term) if term.head == "cases" else term.args


def _spacing(term: Term, steps: Sequence[Rational]) -> dict[Term, Rational]:
    """From those of its inputs, if it follows."""
    if term.head == "+":
        steps = [c * step for (c, _), step in zip(summands(term), steps)]
        top = math.gcd(*(step.numerator for step in steps))
        return {term: mpq(top, math.lcm(*(step.denominator for step in steps)))}
    is_natural_power = term.head == "^" and term.value > 0 and term.value.denominator == 1
    if (is_natural_power or term.head in ("*", "abs")) and all(s.denominator == 1 for s in steps):
        return {term: mpq(1)}
    return {}


def _multiple_from(end: iv.End, step: Rational) -> iv.End:
    return -(-end // step) * step if iv.is_finite(end) else end


def _of_arguments(term: Term, values: Box) -> Iterator[tuple[Term, Interval]]:
    """What the value of a node, other than a sum, says of its arguments."""
    head, own = term.head, values[term]
    if head == "*":
        for arg, other in (term.args, term.args[::-1]):
            yield arg, iv.quotient(own, values[other])
    elif head == "abs" or head == "^" and term.value:
        low, high = iv.power(iv.absolute(own), 1 / (term.value or mpq(1)))
        is_odd = head == "^" and term.value % 2 == 1
        may_be_below = own[0] < 0 if is_odd else values[term.args[0]][0] <= -low
        may_be_above = own[1] > 0 if is_odd else values[term.args[0]][1] >= low
        yield term.args[0], (-high if may_be_below else low, high if may_be_above else -low)
    elif head in _INVERSES:
        yield term.args[0], ROWS[_INVERSES[head]].enclose(own)
    elif head in ("max", "min"):
        bound = (-INFINITY, own[1]) if head == "max" else (own[0], INFINITY)
        yield from ((arg, bound) for arg in term.args)
    elif head == "floor":
        yield term.args[0], (own[0], own[1] + 1)
    elif own == YES and head in ("and", "or"):
        possible = [part for part in term.args if values[part] != NO]
        yield from ((part, YES) for part in possible if head == "and" or len(possible) == 1)
    elif own == YES and head in (">=", ">", "=="):
        a, b = (values[side] for side in term.args)
        yield from zip(term.args, [b, a] if head == "==" else [(b[0], INFINITY), (-INFINITY, a[1])])
