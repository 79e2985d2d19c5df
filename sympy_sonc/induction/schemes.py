"""Which inductions to try on a claim, and which division with remainder."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..analysis.calculus import Calculus
from ..analysis.question import Question, summands
from ..checker.context import Context
from ..checker.induction import Induction, Remainders
from ..checker.intervals import Interval, is_finite
from ..checker.meaning import needs
from ..checker.sequent import Sequent
from ..checker.series import is_fibonacci, is_series
from ..checker.terms import ONE, Term, is_variable, number, subterms, unknowns, whole
from .unrolling import sequences_in

_BASE_CASES = ((1, 2, 3), (1, 2, 3, 4, 5, 6, 8, 12, 20, 40, 64))  # by the level of effort
_MOST_CASES = 100


def range_of(n: Term, goal: Sequent) -> Interval | None:
    """The least and the greatest value of a whole variable. None if it is seen to have none."""
    if not (box := Question(goal.claiming(n >= 0)).box):
        return None
    low, high = box[n]
    is_above = is_finite(low) and goal.context.shows(n > low)
    is_below = is_finite(high) and goal.context.shows(n < high)
    return (low + is_above, high - is_below) if low + is_above <= high - is_below else None


def starts_of(goal: Sequent) -> Iterator[tuple[Term, Term]]:
    """Each whole variable that a sequence moves with, and where it may start."""
    sequences = sequences_in(goal.conclusion)
    for n in dict.fromkeys(n for term in sequences for n in _counters(term)):
        if is_variable(n) and goal.context.is_whole(n):
            for end in Question(goal.claiming(n >= 0)).moving_ends(n, False)[:1]:
                if goal.context.is_whole(end.term) and not is_a_witness(end.term):
                    yield n, end.term + 1 if end.is_open else end.term
            if (ends := range_of(n, goal)) and is_finite(ends[0]):
                yield n, number(ends[0])


def _counters(sequence: Term) -> list[Term]:
    """A power has no recurrence in a variable that its base moves with."""
    if sequence.head != "pow":
        return unknowns(*sequence.args[1::-1])
    base, exponent = sequence.args
    return [n for n in unknowns(exponent) if n not in unknowns(base)]


def inductions(
    goal: Sequent, n: Term, start: Term, level: int, is_inner: bool = False
) -> Iterator[Induction]:
    """With more and more base cases; and with nothing else, if the range is short."""
    limits = tuple(_limits(goal, n, start, is_inner))
    needs_two_before = any(map(is_fibonacci, subterms([goal.conclusion])))
    for bases in _BASE_CASES[level]:
        if bases > 1 and needs_two_before:
            yield Induction(n, start, limits, bases, 2)
        yield Induction(n, start, limits, bases, 1)
    low, high = range_of(n, goal) or (0, 0)
    if start.is_constant and high - low < _MOST_CASES:
        yield Induction(n, start, limits, int(high - low) + 1, 1)


def _limits(goal: Sequent, n: Term, start: Term, is_inner: bool) -> Iterator[Term]:
    """The hypotheses about n that the claim may need. Each will have to carry over as well."""
    bare, own_needs = Context([whole(n), n >= start]), needs(goal.conclusion)
    for h in goal.context.known:
        if h.head == "and" or n not in subterms([h]) or bare.shows(h) or is_a_witness(h):
            continue
        is_the_outer_hypothesis = is_inner and sequences_in(h)
        if not is_the_outer_hypothesis and (h not in own_needs or h.head == "!="):
            yield h


def by_remainders(goal: Sequent, quotient: Term, calculus: Calculus) -> Remainders | None:
    """By the least number that makes each floor, and each (-1)**n, a polynomial."""

    def period(formula: Term, n: Term) -> int:
        return math.lcm(*(_period(term, n, calculus) for term in subterms([formula])))

    for n in filter(goal.context.is_whole, filter(is_variable, unknowns(goal.conclusion))):
        modulus = period(goal.conclusion, n)
        for divisor in range(2, min(modulus, _MOST_CASES) + 1):
            step = Remainders(n, divisor, quotient)
            if modulus % divisor == 0 and period(step.reduce(goal)[-1].conclusion, quotient) == 1:
                return step
    return None


def _period(term: Term, n: Term, calculus: Calculus) -> int:
    is_alternating = term.head == "pow" and term.args[0] is -ONE
    if not (is_alternating or term.head == "floor"):
        return 1
    inside = calculus.expanded(term.args[-1] / (2 if is_alternating else 1))
    if not inside.is_polynomial:
        return 1
    parts = [calculus.expr(part) for part in summands(inside) if n in unknowns(part)]
    return math.lcm(*(int(part.as_coeff_Mul()[0].q) for part in parts))


def is_a_witness(formula: Term) -> bool:
    """Whether it is about the index that stands for all, in saying that a sum has a value."""
    functions = (term for term in subterms([formula]) if term.head == "unknown")
    return any(term.value.summand and not is_series(term) for term in functions)
