"""The look for a counterexample to the user's own claim, ever harder as the budget grows."""

import itertools

from ....checker.terms import ZERO, negation
from ....checker.translation.coercion import to_sympy
from ....points.falling_curves import points_along, simple_curves
from ....points.finder import PointFinder
from ....symbolic.entries import is_beyond_floats
from ....symbolic.structure import is_computed
from ...proposals import Cost, Counterexample, Proposals
from ...situations import TermSituation

# Each is a cost, and so many starts of a local search. They come after the first round of squares.
_LOOKS = ((33, 2), (129, 5), (513, 12), (2_049, 30), (8_193, 60))
_MOST_SIMPLE_POINTS = 20
_NEARLY_ZERO, _NOISE = 1e-8, 2e-12


def look_for_a_counterexample(situation: TermSituation) -> Proposals:
    if not situation.judge or is_beyond_floats(situation.conclusion, situation.context):
        return
    if any(map(is_computed, situation.variables)):
        yield Cost(_LOOKS[0][0])  # the first cases have their turn, for the least is the best
    finder, highest = situation.finder, 0 if situation.is_strict else -_NOISE
    yield from map(
        Counterexample, itertools.islice(finder.simple_points(high=highest), _MOST_SIMPLE_POINTS)
    )
    if point := situation.failure:
        yield Counterexample({x: to_sympy(value) for x, value in point.items()})
    # Where the opposite of the claim is one constraint more, a point need only be in the domain.
    failing = None
    for cost, starts in (
        _LOOKS if finder.program and not any(map(is_computed, situation.variables)) else ()
    ):
        yield Cost(cost)
        failing = failing or PointFinder(ZERO, situation.context, negation(situation.conclusion))
        is_thorough, lows = starts > 5, finder.minima(starts)[:2]
        for low in lows:  # a claim that is tight is seldom false by less than floats can show
            if low.value < (_NEARLY_ZERO if is_thorough or situation.is_strict else -_NOISE):
                yield from map(Counterexample, failing.near(low.point))
            if low.value < _NEARLY_ZERO and situation.is_strict and not is_thorough:
                yield from map(Counterexample, finder.minimisers(low))
        if is_thorough or not lows or lows[0].value < -_NOISE:
            yield from map(Counterexample, failing.anywhere(starts))
        for _, curve in (
            itertools.islice(simple_curves(finder, must_fall=True), 3) if starts == 5 else ()
        ):
            yield from map(Counterexample, points_along(curve))
