"""Ideas for a claim in one variable as that tends to infinity, on the `side` 1 or -1."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.derivative import Derivative
from ..checker.analysis.rewriting import General, Replace, Restate, Split
from ..checker.evaluation import YES, enclosure
from ..checker.functions import PI
from ..checker.proof import Step
from ..checker.terms import ONE, Term, node, number, substituted, subterms
from .growth import after_isolating, growing_from
from .ideas import Enclose, Plan, Tools, holding, joined, restated
from .question import Question, beyond, is_transcendental, summands

_MOST_TURNS = 12
_FAR = mpq(2) ** 150
_PERIODIC = ("sin", "cos", "tan")


def has_room_far_out(claim: Term, x: Term, side: int) -> bool:
    return enclosure(claim, {x: (_FAR, iv.INFINITY) if side > 0 else (-iv.INFINITY, -_FAR)}) == YES


def far_out(question: Question, tools: Tools, x: Term, side: int, near: float) -> Iterator[Plan]:
    """`near` is the other end of the domain. What is cut off beside it has room."""
    sizes = [2**k for k in (0, 2, 4, 7, 14, 30) if 2**k > side * near][: 2 + tools.level]
    starts = [number(side * size) for size in sizes]
    # The steps that leave the tail alone, and where it starts; from the nearest to the farthest.
    tails: list[tuple[list[Step], Term]] = [
        ([Split(beyond(c, x, side > 0, True))], c) for c in starts
    ]
    if (end := question.constant_end(x, side < 0)) and side * near > 0:
        tails.insert(0, ([], end.term))

    def plan(steps: list[Step], idea: Callable[..., Iterator[Plan]], **more: Term) -> Plan:
        return Plan(steps, depth=0, then=partial(idea, x=x, side=side, **more))

    yield from (plan(steps, _by_the_greatest_term) for steps, _ in tails[:1])
    yield from (plan(steps, _with_powers_taken_out) for steps, _ in tails[:1] + tails[-1:])
    yield from (plan(steps, _growing, start=start) for steps, start in tails)
    yield from (plan(steps, _falling) for steps, _ in tails)
    yield from (plan(steps, _by_the_reciprocal, start=start) for steps, start in tails[:1])


def from_infinity(question: Question, tools: Tools) -> Iterator[Plan]:
    if len(question.own_variables) == 1 == len(question.variables) and question.box:
        [(x, ends)] = question.box.items()
        for side, end in zip((-1, 1), ends):
            if not iv.is_finite(end):
                yield from _falling(question, tools, x, side)


def _falling(question: Question, tools: Tools, x: Term, side: int) -> Iterator[Plan]:
    """The difference falls all the way out, towards a limit that is not negative."""

    def derive(question: Question, tools: Tools) -> Iterator[Plan]:
        slope = tools.calculus.derivative(question.gap, x)
        if not question.dips_below_zero(slope, -side):
            end = question.constant_end(x, side < 0)
            limits, slope = (end.bounding(x),) if end else (), tools.calculus.simplest(slope)
            yield Plan([Derivative(x, (), side < 0, limits, slope, question.is_strict)])

    yield from derive(question, tools)
    if not tools.is_for_a_class:
        yield from after_isolating(question, tools, derive)


def _growing(
    question: Question, tools: Tools, x: Term, side: int, start: Term, count: int = 0
) -> Iterator[Plan]:
    if has_room_far_out(question.conclusion, x, side):
        yield Plan([Enclose()], depth=0)
        return
    if count:
        yield from _by_the_greatest_term(question, tools, x, side)
    if not is_transcendental(question.gap):
        yield from _with_powers_taken_out(question, tools, x, side) if count else ()
    elif count < _MOST_TURNS:
        again = partial(_growing, x=x, side=side, start=start, count=count + 1)
        yield from growing_from(question, tools, x, start, side > 0, again)


def _by_the_greatest_term(question: Question, tools: Tools, x: Term, side: int) -> Iterator[Plan]:
    """Divide by it. The others then stay small, and an enclosure sees that."""
    calculus, far = tools.calculus, {x: (mpq(side * 300), mpq(side * 300))}

    def size_far_out(part: Term) -> iv.End:
        return iv.absolute(enclosure(part, far, 128))[1]

    for whole, below in ((calculus.expanded(question.gap), ONE), calculus.fraction(question.gap)):
        greatest = max(map(_without_waves, summands(whole)), key=size_far_out)
        gap = calculus.expanded(node("+", *(part / greatest for part in summands(whole))))
        factor = calculus.tidied(greatest / below)
        step = None if factor.is_constant else restated(question, gap, factor, tools)
        if step and has_room_far_out(step.inequality, x, side):
            yield Plan([step, Enclose()], depth=0)
            return


def _without_waves(product: Term) -> Term:
    def is_wave(factor: Term) -> bool:
        return (factor.args[0] if factor.head == "^" else factor).head in _PERIODIC

    factors = product.args if product.head == "*" else [product]
    return joined("*", [factor for factor in factors if not is_wave(factor)])


def _with_powers_taken_out(question: Question, tools: Tools, x: Term, side: int) -> Iterator[Plan]:
    """Once each polynomial is a power times what tends to a constant, less cancels far out."""
    [t] = tools.new_variables(question)
    steps, gap = _in_the_reciprocal(question, tools, x, side, t)
    claim = question.alike(tools.calculus.tidied(substituted(gap, {t: side / x})))
    steps.append(Restate(claim, ONE))
    if has_room_far_out(claim, x, side):
        yield Plan([*steps, Enclose()], depth=0)
    else:
        for idea in (_falling, _by_the_greatest_term):
            yield Plan(steps, depth=0, then=partial(idea, x=x, side=side))


def _by_the_reciprocal(
    question: Question, tools: Tools, x: Term, side: int, start: Term
) -> Iterator[Plan]:
    """With t = 1/|x|, infinity is the point 0, where derivatives can be taken."""
    calculus, [t] = tools.calculus, tools.new_variables(question)
    steps, gap = _in_the_reciprocal(question, tools, x, side, t)
    angles = {u: _turned(u, t) for u in subterms([gap]) if u.head == "atan"}
    gap = calculus.tidied(substituted(gap, angles))
    wild = (u for u in subterms([gap]) if u.head in (*_PERIODIC, "exp"))
    if not any(_sign_at_infinity(u.args[0], t) for u in wild):  # they would have no derivatives
        claim, near_zero = question.alike(gap), (t > 0, t <= calculus.tidied(side / start))
        general = General(near_zero, holding(claim), (((t, side / x),),))
        yield Plan([*steps, general, Restate(substituted(claim, {t: side / x}), ONE)], depth=0)


def _in_the_reciprocal(
    question: Question, tools: Tools, x: Term, side: int, t: Term
) -> tuple[list[Step], Term]:
    """Steps that take the highest power out of each polynomial; and the difference in t = 1/|x|."""
    calculus, gap = tools.calculus, question.gap
    steps: list[Step] = []
    for polynomial in _polynomials(gap):
        power, rest = calculus.lowest_power(substituted(polynomial, {x: side / t}), t)
        product = substituted(t**power * rest, {t: side / x})
        steps.append(Replace(polynomial, product))
        gap = substituted(gap, {polynomial: product})
    in_t = substituted(substituted(gap, {side / x: t}), {x: side / t})
    return steps, calculus.with_powers_outside(in_t, t)


def _polynomials(gap: Term) -> list[Term]:
    """The largest sums that are polynomials, and are not mere summands of the difference."""
    functions = (term for term in subterms([gap]) if not term.is_polynomial and term.head != "+")
    inside = (arg for term in functions for arg in term.args)
    sums = [s for arg in inside if arg.is_polynomial for s in _outermost_sums(arg)]
    return list(dict.fromkeys(sums))


def _outermost_sums(term: Term) -> list[Term]:
    if term.is_constant or term.head == "+":
        return [term] * (not term.is_constant)
    return [found for arg in term.args for found in _outermost_sums(arg)]


def _turned(angle: Term, t: Term) -> Term:
    """atan(u) by atan(1/u), if u is infinite at 0."""
    side = _sign_at_infinity(angle.args[0], t)
    return mpq(side, 2) * PI - node("atan", 1 / angle.args[0]) if side else angle


def _sign_at_infinity(term: Term, t: Term) -> int:
    """0 if it stays finite as t tends to 0."""
    low, high = enclosure(term, {t: (1 / _FAR,) * 2}, 256)
    return 0 if max(-high, low) < 2**20 else 1 if low > 0 else -1
