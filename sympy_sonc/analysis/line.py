"""Ideas for one variable: cut at the special points, and treat the side of each alone.

Between them there is room, and enclosures do the work. Beside a point of equality, derivatives are
taken until one is not 0 there. Towards a pole, the difference is shown to grow.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from gmpy2 import mpq

from ..boxes.cutting import middle
from ..checker import intervals as iv
from ..checker.analysis.rewriting import Replace, Split, gap_of
from ..checker.evaluation import enclosure
from ..checker.sequent import Lemma
from ..checker.terms import ZERO, Term, number, substituted, subterms
from ..claims.points.term_values import as_float
from ..numerics.short_numbers import simplest_between
from .growth import derivative_step, growing_from
from .ideas import Enclose, Plan, Tools, joined, sum_of, without_denominators
from .question import Question, beyond, is_transcendental, summands, value_of
from .special_points import has_no_room, special_points
from .tails import far_out, has_room_far_out

_MOST_DERIVATIVES = 24


def cut_at_the_special_points(question: Question, tools: Tools) -> Iterator[Plan]:
    if len(question.variables) != 1 or not question.box or not question.own_variables:
        return
    [x] = question.variables
    low, high = map(as_float, question.box[x])
    if np.isinf(high - low) and _is_only_an_angle(x, question.gap):
        return  # the special points would never end
    points = special_points(question, x)
    ends = [c for c in points if _is_at(c, low) or _is_at(c, high)]
    infinite = [side for side, end in ((-1, low), (1, high)) if np.isinf(end)]
    tails = [side for side in infinite if not has_room_far_out(question.conclusion, x, side)]
    if inner := [c for c in points if c not in ends]:
        yield Plan([Split(x >= inner[len(inner) // 2])], depth=0, is_final=True)
    elif ends and _is_at(ends[0], low) and _is_at(ends[0], high):
        yield Plan([Replace(x, ends[0])], depth=0, is_final=True)
    elif len(ends) + len(tails) > 1:
        yield Plan([Split(x >= middle(question.box[x]))], depth=0, is_final=True)
    elif ends:
        yield from _beside(question, tools, x, ends[0], _is_at(ends[0], low), high - low)
    elif tails:
        yield from far_out(question, tools, x, tails[0], low if tails[0] > 0 else high)


def _is_only_an_angle(x: Term, gap: Term) -> bool:
    waves = [t for t in subterms([gap]) if t.head in ("sin", "cos", "tan")]
    return x not in subterms([gap], {t for t in waves if t.args[0].is_polynomial})


def _is_at(constant: Term, end: float) -> bool:
    value = value_of(constant)
    return bool(abs(value - end) <= 1e-12 * abs(value))


def _beside(
    question: Question, tools: Tools, x: Term, c: Term, is_upward: bool, width: float
) -> Iterator[Plan]:
    """Ever narrower stretches beside c. What is left of the domain has room."""
    direction, value = 1 if is_upward else -1, value_of(c)
    on_this_side = beyond(x, c, is_upward, question.is_strict)
    first = [] if question.context.shows(on_this_side) else [Lemma(on_this_side)]
    idea = partial(_at_a_point, x=x, c=c, is_upward=is_upward)
    if np.isfinite(width):
        yield Plan(first, depth=0, then=idea)
    for halvings in (1, 3, 6, 12)[: 3 + tools.level]:
        reach = direction * min(width, 2 * max(1, abs(value))) / 2**halvings
        cut = simplest_between(*sorted(mpq(value + reach * share) for share in (0.7, 1.3)))
        yield Plan([*first, Split(beyond(x, number(cut), is_upward))], depth=0, then=idea)


def _at_a_point(
    question: Question, tools: Tools, x: Term, c: Term, is_upward: bool, count: int = 0
) -> Iterator[Plan]:
    """`count` steps have been taken at this point so far."""
    again = partial(_at_a_point, x=x, c=c, is_upward=is_upward, count=count + 1)
    has_room = not has_no_room(question.gap, x, c)
    if count < 2 and (has_room or not is_transcendental(question.gap)):
        yield Plan([])
    elif has_room:
        yield Plan([Enclose()], depth=0)
    if has_room or count > _MOST_DERIVATIVES:
        return
    if question.context.same(substituted(question.gap, {x: c}), ZERO):
        yield Plan([derivative_step(question, x, c, is_upward, tools)], depth=0, then=again)
        return
    # What remains is a pole, or a quotient 0/0.
    if count == 0:
        yield from _without_the_harmless_terms(question, x, c)
    if step := without_denominators(question, tools):
        yield Plan([step], depth=0, then=again)
    elif far := question.constant_end(x, is_upward):
        yield from growing_from(question, tools, x, far.term, not is_upward, again)


def _without_the_harmless_terms(question: Question, x: Term, c: Term) -> Iterator[Plan]:
    """Where poles cancel, a number may stand for the summands that have none."""
    parts, (low, high) = summands(question.gap), enclosure(c, bits=256)
    near = {x: (low - mpq(1, 10**40), high + mpq(1, 10**40))}
    harmless = [p for p in parts if iv.is_finite(max(map(abs, enclosure(p, near, 256))))]
    rest, poles = joined("+", harmless), joined("+", [p for p in parts if p not in harmless])
    if rest.is_constant or poles is ZERO or not question.size_of_sample:
        return
    least = np.nanmin(question.values(rest))
    room = np.nanmedian(question.values(poles)) + least
    if room > 0 and np.isfinite(room):
        level = number(simplest_between(mpq(least - room / 8), mpq(least - room / 16)))
        claims = rest >= level, question.alike(poles, -level)
        yield Plan([*map(Lemma, claims), sum_of(question, [*map(gap_of, claims)])], depth=0)
