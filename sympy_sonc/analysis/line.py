"""Ideas for one variable: cut at the special points, and treat the side of each alone.

Between them there is room, and enclosures do the work. Beside a point of equality, derivatives are
taken until one is not 0 there. Towards a pole, the difference is shown to grow.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.rewriting import Replace, Split, gap_of
from ..checker.evaluation import enclosure
from ..checker.proof import Step
from ..checker.sequent import Lemma
from ..checker.terms import ZERO, Term, node, substituted
from ..claims.points.term_values import as_float
from ..numerics.short_numbers import simplest_between
from .growth import derivative_step, growing_from
from .ideas import Enclose, Plan, Tools
from .parts import sum_of
from .preparing import restated
from .question import Question, is_transcendental, summands, value_of
from .special_points import has_no_room, special_points
from .subdivision import middle
from .tails import far_out, has_room_far_out

_MOST_DERIVATIVES = 24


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
        if np.isinf(end) and not has_room_far_out(question.conclusion, x, side)
    ]
    if inner := [c for c in points if c not in dict(ends)]:
        yield Plan([Split(x >= inner[len(inner) // 2])], depth=0, is_final=True)
    elif ends and high - low <= 1e-12 * abs(low):
        yield Plan([Replace(x, ends[0][0])], depth=0, is_final=True)
    elif len(ends) + len(tails) > 1:
        yield Plan([Split(x >= _between(low, high))], depth=0, is_final=True)
    elif ends:
        [(c, value)] = ends
        is_upward = bool(abs(value - low) < abs(value - high))
        yield from _beside(question, tools, x, c, is_upward, high - low)
    elif tails:
        yield from far_out(question, tools, x, tails[0], low if tails[0] > 0 else high)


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
    if count == 0:
        yield from _without_the_harmless_terms(question, tools, x, c)
    top, bottom = tools.calculus.fraction(question.gap)
    if not bottom.is_constant and top is not question.gap and (sign := question.sign_of(bottom)):
        yield Plan(
            [restated(question, top, tools.calculus.tidied(1 / bottom), sign, tools)], 0, again
        )
    elif far := question.constant_end(x, is_upward):
        yield from growing_from(question, tools, x, far.term, not is_upward, again)


def _leave_to_enclosures(question: Question, tools: Tools) -> Iterator[Plan]:
    yield Plan([Enclose()], depth=0)


def _without_the_harmless_terms(
    question: Question, tools: Tools, x: Term, c: Term
) -> Iterator[Plan]:
    """Where poles cancel, a number may stand for the summands that have none."""
    parts = summands(question.gap)
    low, high = enclosure(c, bits=256)
    near = {x: (low - mpq(1, 10**40), high + mpq(1, 10**40))}
    harmless = [p for p in parts if iv.is_finite(max(map(abs, enclosure(p, near, 256))))]
    if (
        len(harmless) in (0, len(parts))
        or all(p.is_constant for p in harmless)
        or not question.size_of_sample
    ):
        return
    rest, poles = (
        node("+", *(p for p in parts if (p in harmless) == kind)) for kind in (True, False)
    )
    least = np.nanmin(question.values(rest))
    room = np.nanmedian(question.values(poles)) + least
    if room > 0 and np.isfinite(room):
        level = simplest_between(mpq(least - room / 8), mpq(least - room / 16))
        claims = rest >= level, node(question.conclusion.head, poles, -level)
        yield Plan([*map(Lemma, claims), sum_of(question, [gap_of(claim) for claim in claims])], 0)


def _between(low: float, high: float) -> mpq:
    return middle(
        (
            mpq(low) if np.isfinite(low) else -iv.INFINITY,
            mpq(high) if np.isfinite(high) else iv.INFINITY,
        )
    )
