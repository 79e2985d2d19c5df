"""Rules for one variable: cut at the special points, and treat the side of each alone.

Between them there is room, and enclosures do the work. Beside a point of equality, derivatives are
taken until one is not 0 there. Towards a pole, the difference is shown to grow.
"""

from functools import partial

import numpy as np
from gmpy2 import mpq

from ....boxes.cutting import middle
from ....checker import intervals as iv
from ....checker.analysis.rewriting import Replace, Split, gap_of
from ....checker.evaluation import enclosure
from ....checker.sequent import Lemma, Unfold
from ....checker.terms import ZERO, Term, number, substituted, subterms
from ....numerics.short_numbers import simplest_between
from ....points.term_values import as_float, in_floats
from ....symbolic.structure import beyond, is_transcendental, joined, summands
from ...proposals import Cost, Proposals, Reduction
from ...situations import TermSituation
from .enclosing import enclose, has_room_far_out
from .growth import cost_of_a_derivative, derivative_step, growing_from
from .restating import DEEPER, sum_of, without_denominators
from .special_points import has_no_room, special_points
from .tails import far_out

_MOST_DERIVATIVES = 24


def cut_at_the_special_points(situation: TermSituation) -> Proposals:
    if len(situation.variables) != 1 or not situation.box or not situation.own_variables:
        return
    [x] = situation.variables
    low, high = map(as_float, situation.box[x])
    if np.isinf(high - low) and _is_only_an_angle(x, situation.gap):
        return  # the special points would never end
    points = special_points(situation, x)
    ends = [c for c in points if _is_at(c, low) or _is_at(c, high)]
    infinite = [side for side, end in ((-1, low), (1, high)) if np.isinf(end)]
    tails = [side for side in infinite if not has_room_far_out(situation.conclusion, x, side)]
    if inner := [c for c in points if c not in ends]:
        yield Reduction([Split(x >= inner[len(inner) // 2])], supersedes=True)
    elif ends and _is_at(ends[0], low) and _is_at(ends[0], high):
        yield Reduction([Replace(x, ends[0])], supersedes=True)
    elif len(ends) + len(tails) > 1:
        yield Reduction([Split(x >= middle(situation.box[x]))], supersedes=True)
    elif ends:
        yield from _beside(situation, x, ends[0], _is_at(ends[0], low), high - low)
    elif tails:
        yield from far_out(situation, x, tails[0], low if tails[0] > 0 else high)


def _is_only_an_angle(x: Term, gap: Term) -> bool:
    waves = [t for t in subterms([gap]) if t.head in ("sin", "cos", "tan")]
    return x not in subterms([gap], {t for t in waves if t.args[0].is_polynomial})


def _is_at(constant: Term, end: float) -> bool:
    value = in_floats(constant)
    return bool(abs(value - end) <= 1e-12 * abs(value))


def _beside(situation: TermSituation, x: Term, c: Term, is_upward: bool, width: float) -> Proposals:
    """Ever narrower stretches beside c. What is left of the domain has room."""
    direction, value = 1 if is_upward else -1, in_floats(c)
    on_this_side = beyond(x, c, is_upward, situation.is_strict)
    first = [] if situation.context.shows(on_this_side) else [Lemma(on_this_side)]
    rule = partial(_at_a_point, x=x, c=c, is_upward=is_upward)
    if np.isfinite(width):
        yield Reduction(first, then=rule)
    for halvings, cost in ((1, 0), (3, 0), (6, 0), (12, 64)):
        yield Cost(cost)
        reach = direction * min(width, 2 * max(1, abs(value))) / 2**halvings
        cut = simplest_between(*sorted(mpq(value + reach * share) for share in (0.7, 1.3)))
        yield Reduction([*first, Split(beyond(x, number(cut), is_upward))], then=rule)


def _at_a_point(
    situation: TermSituation, x: Term, c: Term, is_upward: bool, count: int = 0
) -> Proposals:
    """`count` steps have been taken at this point so far."""
    again = partial(_at_a_point, x=x, c=c, is_upward=is_upward, count=count + 1)
    has_room = not has_no_room(situation.gap, x, c)
    if count < 2 and (has_room or not is_transcendental(situation.gap)):
        yield Reduction([], DEEPER)
    elif has_room:
        yield Reduction([], then=enclose)
    if has_room or count > _MOST_DERIVATIVES:
        return
    yield cost_of_a_derivative(situation.gap)
    if situation.context.same(substituted(situation.gap, {x: c}), ZERO):
        yield Reduction(
            [derivative_step(situation, x, c, is_upward, is_tidied=False), Unfold()], then=again
        )
        return
    # What remains is a pole, or a quotient 0/0.
    if count == 0:
        yield from _without_the_harmless_terms(situation, x, c)
    if step := without_denominators(situation):
        yield Reduction([step], then=again)
    elif far := situation.constant_end(x, is_upward):
        yield from growing_from(situation, x, far.term, not is_upward, again)


def _without_the_harmless_terms(situation: TermSituation, x: Term, c: Term) -> Proposals:
    """Where poles cancel, a number may stand for the summands that have none."""
    parts, (low, high) = summands(situation.gap), enclosure(c, bits=256)
    near = {x: (low - mpq(1, 10**40), high + mpq(1, 10**40))}
    harmless = [p for p in parts if iv.is_finite(max(map(abs, enclosure(p, near, 256))))]
    rest, poles = joined("+", harmless), joined("+", [p for p in parts if p not in harmless])
    if rest.is_constant or poles is ZERO or not situation.size_of_sample:
        return
    least = np.nanmin(situation.values(rest))
    room = np.nanmedian(situation.values(poles)) + least
    if room > 0 and np.isfinite(room):
        level = number(simplest_between(mpq(least - room / 8), mpq(least - room / 16)))
        claims = rest >= level, situation.alike(poles, -level)
        yield Reduction([*map(Lemma, claims), sum_of(situation, [*map(gap_of, claims)])])
