"""Which inductions to try on a claim, and which division with remainder."""

import math
from collections.abc import Iterator

from ....checker.context import Context
from ....checker.induction import Induction, Remainders
from ....checker.intervals import Interval, is_finite
from ....checker.meaning import needs
from ....checker.sequent import Sequent
from ....checker.series import is_fibonacci
from ....checker.terms import ONE, Term, is_variable, number, subterms, unknowns, whole
from ....points.landscape import Landscape
from ....symbolic.calculus import Calculus
from ....symbolic.structure import is_a_witness, sequences_in, summands
from ...proposals import Cost, Proposals, Reduction
from ...situations import TermSituation

_BASE_CASES = (
    (0, (1,)),
    (16, (2, 3)),
    (64, (4, 5, 6, 8)),
    (256, (12, 20, 40, 64)),
)  # with their costs
_MOST_CASES = 100


def range_of(n: Term, goal: Sequent) -> Interval | None:
    """The least and the greatest value of a whole variable. None if it is seen to have none."""
    if not (box := Landscape(goal.claiming(n >= 0)).box):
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
            for end in Landscape(goal.claiming(n >= 0)).moving_ends(n, False)[:1]:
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


def inductions(goal: Sequent, n: Term, start: Term) -> Iterator[Induction | Cost]:
    """Yield them with more and more base cases; and with nothing else, if the range is short."""
    stated = tuple(_limits(goal, n, start))
    # A hypothesis about a sequence is most often that of an outer induction, and cannot carry over.
    plain = tuple(h for h in stated if not sequences_in(h))
    needs_two_before = any(map(is_fibonacci, subterms([goal.conclusion])))
    low, high = range_of(n, goal) or (0, 0)
    if needs_two_before:
        yield Induction(n, start, plain, 2, 2)
    for cost, counts in _BASE_CASES:
        yield Cost(cost)
        for bases in counts:
            if bases > 2 and needs_two_before:
                yield Induction(n, start, plain, bases, 2)
            yield Induction(n, start, plain, bases, 1)
        if counts[0] == 1 and start.is_constant and high - low < _MOST_CASES:
            yield Induction(n, start, plain, int(high - low) + 1, 1)
    if stated != plain:
        yield Induction(n, start, stated, 1, 1)


def _limits(goal: Sequent, n: Term, start: Term) -> Iterator[Term]:
    """The hypotheses about n that the claim may need. Each will have to carry over as well."""
    bare, own_needs = Context([whole(n), n >= start]), needs(goal.conclusion)
    for h in goal.context.known:
        if h.head == "and" or n not in subterms([h]) or bare.shows(h) or is_a_witness(h):
            continue
        if h not in own_needs or h.head == "!=":
            yield h


def divide_with_remainder(situation: TermSituation) -> Proposals:
    """Divide by the least number that makes each floor, and each (-1)**n, a polynomial."""
    goal, calculus, [quotient] = (
        situation.sequent,
        situation.calculus,
        situation.new_variables(1, "qrstuv"),
    )

    def period(formula: Term, n: Term) -> int:
        return math.lcm(*(_period(term, n, calculus) for term in subterms([formula])))

    for n in filter(goal.context.is_whole, filter(is_variable, unknowns(goal.conclusion))):
        modulus = period(goal.conclusion, n)
        for divisor in range(2, min(modulus, _MOST_CASES) + 1):
            step = Remainders(n, divisor, quotient)
            if modulus % divisor == 0 and period(step.reduce(goal)[-1].conclusion, quotient) == 1:
                yield Reduction([step])
                return


def _period(term: Term, n: Term, calculus: Calculus) -> int:
    is_alternating = term.head == "pow" and term.args[0] is -ONE
    if not (is_alternating or term.head == "floor"):
        return 1
    inside = calculus.expanded(term.args[-1] / (2 if is_alternating else 1))
    if not inside.is_polynomial:
        return 1
    parts = [calculus.expr(part) for part in summands(inside) if n in unknowns(part)]
    return math.lcm(*(int(part.as_coeff_Mul()[0].q) for part in parts))
