"""Ideas for a claim in one variable as that tends to infinity, on the `side` 1 or -1."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.derivative import Derivative
from ..checker.analysis.rewriting import General, Replace, Restate, Split
from ..checker.evaluation import YES, enclosure
from ..checker.functions import PI
from ..checker.proof import Step
from ..checker.terms import ONE, Term, node, number, substituted, subterms
from .growth import growing_from, isolations
from .ideas import Enclose, Plan, Tools, holding
from .preparing import restated
from .question import Question, is_transcendental, summands

_MOST_TURNS = 12
_FAR = mpq(2) ** 150
_PERIODIC = ("sin", "cos", "tan")


def has_room_far_out(claim: Term, x: Term, side: int) -> bool:
    return enclosure(claim, {x: (_FAR, iv.INFINITY) if side > 0 else (-iv.INFINITY, -_FAR)}) == YES


def far_out(question: Question, tools: Tools, x: Term, side: int, near: float) -> Iterator[Plan]:
    """`near` is the other end of the domain. What is cut off beside it has room."""
    starts = [mpq(2) ** k for k in (0, 2, 4, 7, 14, 30) if 2**k > side * near][: 2 + tools.level]
    here = question.constant_end(x, side < 0)
    cuts: list[tuple[list[Step], Term]] = [([], here.term)] if here and side * near > 0 else []
    cuts += [([Split(node(">", *(side * m, x)[::side]))], number(side * m)) for m in starts]
    for idea in (_by_the_greatest_term, _with_powers_taken_out):
        for steps, _ in cuts[:1] + cuts[-1:] * (idea is _with_powers_taken_out):
            yield Plan(steps, depth=0, then=partial(idea, x=x, side=side))
    for steps, start in cuts:
        yield Plan(steps, depth=0, then=partial(_growing, x=x, side=side, start=start))
    for steps, _ in cuts:
        yield Plan(steps, depth=0, then=partial(from_infinity, x=x, side=side))
    for steps, start in cuts[:1]:
        yield Plan(steps, 0, partial(_with_powers_taken_out, x=x, side=side, start=start))


def from_infinity(
    question: Question, tools: Tools, x: Term | None = None, side: int = 1
) -> Iterator[Plan]:
    """The difference falls all the way out, towards a limit that is not negative."""
    if x is None:
        if len(question.own_variables) == 1 == len(question.variables) and question.box:
            [(x, ends)] = question.box.items()
            for side in (side for side, end in zip((-1, 1), ends) if not iv.is_finite(end)):
                yield from from_infinity(question, tools, x, side)
        return

    def derive(question: Question, tools: Tools) -> Iterator[Plan]:
        slope = tools.calculus.derivative(question.gap, x)
        if not (side * question.shares(slope) > 1e-9).any():
            end = question.constant_end(x, side < 0)
            limits = (node(">" if end.is_open else ">=", *(x, end.term)[::side]),) if end else ()
            yield Plan(
                [
                    Derivative(
                        x, (), side < 0, limits, tools.calculus.simplest(slope), question.is_strict
                    )
                ]
            )

    yield from derive(question, tools)
    if not tools.is_for_a_class:
        for gap, factor in isolations(question, tools):
            if sign := question.sign_of(factor):
                yield Plan([restated(question, gap, factor, sign, tools)], depth=0, then=derive)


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
    calculus = tools.calculus
    for whole, below in ((calculus.expanded(question.gap), ONE), calculus.fraction(question.gap)):
        parts = [_without_waves(part) for part in summands(whole)]
        sizes = [
            iv.absolute(enclosure(part, {x: (mpq(side * 300),) * 2}, 128))[1] for part in parts
        ]
        greatest = parts[sizes.index(max(sizes))]
        gap = calculus.expanded(node("+", *(part / greatest for part in summands(whole))))
        factor = calculus.tidied(greatest / below)
        if not factor.is_constant and (sign := question.sign_of(factor)):
            step = restated(question, gap, factor, sign, tools)
            if has_room_far_out(step.inequality, x, side):
                yield Plan([step, Enclose()], depth=0)
                return


def _without_waves(product: Term) -> Term:
    def is_wave(factor: Term) -> bool:
        return (factor.args[0] if factor.head == "^" else factor).head in _PERIODIC

    kept = [f for f in (product.args if product.head == "*" else [product]) if not is_wave(f)]
    return node("*", *kept) if len(kept) > 1 else (*kept, ONE)[0]


def _with_powers_taken_out(
    question: Question, tools: Tools, x: Term, side: int, start: Term | None = None
) -> Iterator[Plan]:
    """Write each polynomial as its highest power times what tends to a constant.

    Then either an enclosure reaches infinity; or, with a `start`, x = 1/t makes that the point 0.
    """
    calculus, [t] = tools.calculus, tools.new_variables(question)
    steps: list[Step] = []
    gap, back = question.gap, {t: 1 / x if side > 0 else -1 / x}
    for polynomial in _polynomials(gap):
        power, rest = calculus.lowest_power(substituted(polynomial, {x: side / t}), t)
        steps.append(Replace(polynomial, new := substituted(t**power * rest, back)))
        gap = substituted(gap, {polynomial: new})
    gap = calculus.with_powers_outside(
        substituted(substituted(gap, {back[t]: t}), {x: side / t}), t
    )
    if start is None:
        claim = node(question.conclusion.head, calculus.tidied(substituted(gap, back)), 0)
        if has_room_far_out(claim, x, side):
            yield Plan([*steps, Restate(claim, ONE), Enclose()], depth=0)
        else:
            yield Plan([*steps, Restate(claim, ONE)], 0, partial(from_infinity, x=x, side=side))
            yield Plan(
                [*steps, Restate(claim, ONE)], 0, partial(_by_the_greatest_term, x=x, side=side)
            )
        return
    gap = calculus.tidied(
        substituted(gap, {u: _turned(u, t) for u in subterms([gap]) if u.head == "atan"})
    )
    if not any(
        u.head in (*_PERIODIC, "exp") and _sign_at_infinity(u.args[0], t) for u in subterms([gap])
    ):
        claim = node(question.conclusion.head, gap, 0)
        general = General(
            (t > 0, t <= calculus.tidied(side / start)), holding(claim), (tuple(back.items()),)
        )
        yield Plan([*steps, general, Restate(substituted(claim, back), ONE)], depth=0)


def _polynomials(gap: Term) -> list[Term]:
    """The largest sums that are polynomials, and are not mere summands of the difference."""
    inside = (
        arg
        for term in subterms([gap])
        if not term.is_polynomial and term.head != "+"
        for arg in term.args
    )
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
