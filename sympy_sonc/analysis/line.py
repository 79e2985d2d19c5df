"""Ideas for one variable: cut at the special points, and treat the side of each alone.

Between them there is room, and enclosures do the work. Beside a point of equality, derivatives are
taken until one is not 0 there. Towards a pole or infinity, the difference is shown to grow.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.rewriting import General, Replace, Restate, Split
from ..checker.evaluation import YES, enclosure
from ..checker.functions import PI
from ..checker.proof import Step
from ..checker.sequent import Lemma
from ..checker.terms import ONE, ZERO, Term, node, number, substituted, subterms
from ..claims.points.term_values import as_float
from ..numerics.short_numbers import simplest_between
from .growth import derivative_step, isolations
from .ideas import Enclose, Idea, Plan, Tools, holding
from .preparing import restated
from .question import Question, is_transcendental, summands, value_of
from .special_points import has_no_room, special_points
from .subdivision import middle

_MOST_DERIVATIVES = 24
_MOST_TURNS_IN_A_TAIL = 12


def cut_at_the_special_points(question: Question, tools: Tools) -> Iterator[Plan]:
    if len(question.variables) != 1 or not question.box or not question.own_variables:
        return
    [x] = question.variables
    low, high = map(as_float, question.box[x])
    points = special_points(question, x)
    values = [*map(value_of, points)]
    ends = [
        (c, v) for c, v in zip(points, values) if min(abs(v - low), abs(v - high)) <= 1e-12 * abs(v)
    ]
    tails = [
        side
        for side, end in ((-1, low), (1, high))
        if np.isinf(end) and not has_room_far_out(question, x, side)
    ]
    if inner := [c for c in points if c not in dict(ends)]:
        yield Plan([Split(x >= inner[len(inner) // 2])], depth=0, is_final=True)
    elif ends and high - low <= 1e-12 * abs(low):
        yield Plan([Replace(x, ends[0][0])], depth=0, is_final=True)
    elif len(ends) + len(tails) > 1:
        yield Plan([Split(x >= _between(low, high))], depth=0, is_final=True)
    elif ends:
        [(c, value)] = ends
        is_upward = abs(value - low) < abs(value - high)
        yield from _beside(question, tools, x, c, is_upward, high - low)
    elif tails:
        yield from _far_out(question, tools, x, tails[0], low if tails[0] > 0 else high)


def _beside(
    question: Question, tools: Tools, x: Term, c: Term, is_upward: bool, width: float
) -> Iterator[Plan]:
    """Ever narrower stretches beside c. What is left of the domain has room."""
    order, value = 1 if is_upward else -1, value_of(c)
    own = node(">=", *(x, c)[::order])
    first: list[Step] = [] if question.context.shows(own) else [Lemma(own)]
    idea = partial(_at_a_point, x=x, c=c, is_upward=is_upward)
    if question.is_strict and not question.context.shows(strict := node(">", *own.args)):
        first = [Lemma(strict)]
    if np.isfinite(width):
        yield Plan(first, depth=0, then=idea)
    for k in (1, 3, 6, 12)[: 3 + tools.level]:
        reach = min(width, 2 * max(1, abs(value))) / 2**k
        cut = simplest_between(*sorted(mpq(value + order * reach * share) for share in (0.7, 1.3)))
        yield Plan([*first, Split(node(">=", *(x, cut)[::order]))], depth=0, then=idea)


def _at_a_point(
    question: Question, tools: Tools, x: Term, c: Term, is_upward: bool, count: int = 0
) -> Iterator[Plan]:
    again = partial(_at_a_point, x=x, c=c, is_upward=is_upward, count=count + 1)
    if not has_no_room(question.gap, x, c) or not is_transcendental(question.gap) and count < 2:
        yield Plan(
            [], depth=1 if count < 2 else 0, then=None if count < 2 else _leave_to_enclosures
        )
    if count > _MOST_DERIVATIVES or not has_no_room(question.gap, x, c):
        return
    if question.context.same(substituted(question.gap, {x: c}), ZERO):
        yield Plan([derivative_step(question, x, c, is_upward, tools)], depth=0, then=again)
        return
    top, bottom = tools.calculus.fraction(question.gap)
    if not bottom.is_constant and top is not question.gap and (sign := question.sign_of(bottom)):
        yield Plan(
            [restated(question, top, tools.calculus.tidied(1 / bottom), sign, tools)], 0, again
        )
    elif far := question.constant_end(x, is_upward):
        yield from _growing(question, tools, x, far.term, not is_upward, again)


def _growing(
    question: Question, tools: Tools, x: Term, start: Term, is_upward: bool, then: Idea
) -> Iterator[Plan]:
    """The difference grows from a start with room, perhaps once a function is on its own."""

    def derive(question: Question, tools: Tools) -> Iterator[Plan]:
        yield Plan([derivative_step(question, x, start, is_upward, tools)], depth=0, then=then)

    for gap, factor in isolations(question, tools):
        if sign := question.sign_of(factor):
            yield Plan([restated(question, gap, factor, sign, tools)], depth=0, then=derive)
    yield from derive(question, tools)


def _leave_to_enclosures(question: Question, tools: Tools) -> Iterator[Plan]:
    yield Plan([Enclose()], depth=0)


def has_room_far_out(question: Question, x: Term, side: int) -> bool:
    far = mpq(2) ** 150
    return (
        enclosure(
            question.conclusion, {x: (far, iv.INFINITY) if side > 0 else (-iv.INFINITY, -far)}
        )
        == YES
    )


def _far_out(question: Question, tools: Tools, x: Term, side: int, near: float) -> Iterator[Plan]:
    calculus = tools.calculus
    starts = [mpq(2) ** k for k in (0, 2, 4, 7, 14, 30) if 2**k > side * near][: 3 + tools.level]
    here = question.constant_end(x, side < 0)
    cuts: list[tuple[list[Step], Term]] = [([], here.term)] if here and side * near > 0 else []
    cuts += [
        (
            [
                Split(node(">", *(side * m, x)[::side])),
            ],
            number(side * m),
        )
        for m in starts
    ]
    for steps, _ in cuts[:1]:
        yield Plan(steps, depth=0, then=partial(_by_the_greatest_term, x=x, side=side))
    for steps, start in cuts:
        yield Plan(steps, depth=0, then=partial(_in_a_tail, x=x, side=side, start=start))
    for steps, start in cuts[:1]:
        yield Plan(steps, depth=0, then=partial(_by_the_reciprocal, x=x, side=side, start=start))


def _in_a_tail(
    question: Question, tools: Tools, x: Term, side: int, start: Term, count: int = 0
) -> Iterator[Plan]:
    if has_room_far_out(question, x, side):
        yield Plan([Enclose()], depth=0)
    elif count < _MOST_TURNS_IN_A_TAIL:
        yield from _by_the_greatest_term(question, tools, x, side)
        again = partial(_in_a_tail, x=x, side=side, start=start, count=count + 1)
        yield from _growing(question, tools, x, start, side > 0, again)


def _by_the_greatest_term(question: Question, tools: Tools, x: Term, side: int) -> Iterator[Plan]:
    """Divide by it. The others then tend to 0, or at least stay small, and an enclosure sees that."""
    calculus = tools.calculus
    top, bottom = calculus.fraction(question.gap)
    for whole, below in ((calculus.expanded(question.gap), ONE), (top, bottom)):
        parts = [_without_waves(part) for part in summands(whole)]
        far = {x: (mpq(side * 10**6),) * 2}
        sizes = [iv.absolute(enclosure(part, far, 128))[1] for part in parts]
        greatest = parts[sizes.index(max(sizes))]
        gap = calculus.tidied(node("+", *(part / greatest for part in summands(whole))))
        gap, factor = calculus.expanded(gap), calculus.tidied(greatest / below)
        if not factor.is_constant and (sign := question.sign_of(factor)):
            step = restated(question, gap, factor, sign, tools)
            if has_room_far_out(Question(question.sequent.claiming(step.inequality)), x, side):
                yield Plan([step, Enclose()], depth=0)
                return


def _without_waves(product: Term) -> Term:
    def is_wave(factor: Term) -> bool:
        return (factor.args[0] if factor.head == "^" else factor).head in (
            "sin",
            "cos",
        ) and not factor.is_constant

    kept = [f for f in (product.args if product.head == "*" else [product]) if not is_wave(f)]
    return node("*", *kept) if len(kept) > 1 else (*kept, ONE)[0]


def _by_the_reciprocal(
    question: Question, tools: Tools, x: Term, side: int, start: Term
) -> Iterator[Plan]:
    """With x = 1/t, infinity is the point 0."""
    calculus, [t] = tools.calculus, tools.new_variables(question)
    if any(
        u.head in ("sin", "cos", "tan", "exp", "sinh", "cosh")
        and enclosure(u.args[0], {x: (mpq(side * 2**99),) * 2})[1] ** 2 > 2**40
        for u in subterms([question.gap])
    ):
        return
    gap = calculus.normalised(substituted(question.gap, {x: side / t}))
    gap = substituted(gap, {u: _turned(u, t, tools) for u in subterms([gap]) if u.head == "atan"})
    hypotheses = (t > 0, t <= calculus.tidied(side / start))
    general = node(question.conclusion.head, gap, 0)
    instance = substituted(general, {t: side / x})
    yield Plan(
        [General(hypotheses, holding(general), (((t, side / x),),)), Restate(instance, ONE)],
        depth=0,
    )


def _turned(angle: Term, t: Term, tools: Tools) -> Term:
    """atan(u) by atan(1/u), if u is infinite at 0."""
    low, high = enclosure(angle.args[0], {t: (mpq(1, 2**99),) * 2}, 256)
    if max(-high, low) < 2**20:
        return angle
    return tools.calculus.tidied(
        mpq(1 if low > 0 else -1, 2) * PI - node("atan", 1 / angle.args[0])
    )


def _between(low: float, high: float) -> mpq:
    return middle(
        (
            mpq(low) if np.isfinite(low) else -iv.INFINITY,
            mpq(high) if np.isfinite(high) else iv.INFINITY,
        )
    )
