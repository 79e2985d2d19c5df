"""Bound exp, log, sin, cos and atan by tangents and Taylor polynomials.

The claim fails at some points of the sample, where the functions' variables have values that they
cannot really have. We add the bound that removes most of those points, and sample again, until none
is left. Low orders about 0 are tried first, for they are exact where a textbook claim is tight.

A claim with very little room, as near an optimum, fails on a patch too small for a sample to find.
So its bounds start from those that are closest at the point with the least room.
"""

import itertools
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.cases import Dichotomy
from ....checker.polynomials.goal import Fact, Goal
from ....checker.polynomials.polynomial import Polynomial
from ....checker.polynomials.taylor import Bound, Taylor, instance
from ....numerics.arrays import DOUBLE, Array
from ....points.polynomial_values import Terms
from ....points.sampling import Sample
from ...proposals import DOES_NOT_APPLY, Chain, Cost, Proposals, Reduction
from ...situations import PolynomialSituation
from .substitution import naming
from .taylor_candidates import ORDERS, about_failures, about_zero, at_the_tightest_point

_MOST_BOUNDS = 8


def bound_functions(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    if not goal.background.links:
        return
    yield Cost(6)
    if not situation.needs_more_facts(thorough=True):
        return
    tried: list[tuple[Bound, ...]] = []
    for k, order in enumerate(ORDERS):
        for with_centres in (False, True):
            yield Cost((20 if with_centres else 6) * 2**k)
            first = at_the_tightest_point(situation, order) if with_centres else []
            bounds = _cover(situation, order, with_centres, first)
            if bounds and bounds not in tried:
                tried.append(bounds)
                yield Reduction(_steps(situation, bounds), share=1 / len(tried))
        # A bound on an odd function needs the sign of its argument.
        if k == 1 and (first or not tried):
            for link in goal.background.links:
                if link.function in ("sin", "atan") and not situation.sample.sign_of(link.argument):
                    yield Reduction((Dichotomy(link.argument),), share=1 / 2)
                    break


def _steps(situation: PolynomialSituation, bounds: tuple[Bound, ...]) -> Chain:
    """A series about a multiple of pi is simple only in the distance from that point.

    So bounds about two such points each get the half of the domain that is nearer to it. The
    distance from a single one becomes a variable, which leaves pi out of the series.
    """
    goal, distances = situation.goal, list[Polynomial]()
    constants = {i for i, _, _ in goal.enclosures}
    for bound in (bound for bound in bounds if bound.rule in ("sin", "cos")):
        offset = instance(goal, bound).offset
        distance = poly.scale(offset, situation.sample.sign_of(offset))
        if distance and distance not in distances:
            distances.append(distance)
    for near, far in itertools.combinations(distances, 2):
        are_opposite = set(poly.variables_of(poly.add(near, far))) <= constants
        if are_opposite and not situation.sample.sign_of(middle := poly.subtract(far, near)):
            return (Dichotomy(middle),)
    for distance, (index, fact) in itertools.product(distances, enumerate(goal.facts)):
        if constants & set(poly.variables_of(distance)) and poly.is_multiple(fact[0], distance):
            return (*naming(goal, index), Taylor(bounds))
    return (Taylor(bounds),)


def _cover(
    situation: PolynomialSituation, order: int, with_centres: bool, first: list[Bound]
) -> tuple[Bound, ...]:
    """Some of the `first` bounds and others up to this order that leave no failure, or none."""
    goal = situation.goal
    chosen = _facts(goal, first)
    pool = _facts(goal, about_zero(situation, order))
    failures = _failures(goal, chosen) if chosen else situation.sample.all_failures()
    while len(failures) and len(chosen) < _MOST_BOUNDS:
        options = pool + (
            _facts(goal, about_failures(goal, failures, order)) if with_centres else []
        )
        with DOUBLE.active():
            scores = [
                (terms.share(failures) < -1e-12).mean()
                - bound.order / 200
                - (bound.centre not in (0, 1)) / 20
                for bound, _, terms in options
            ]
        if not options or max(scores) <= 0:
            return ()
        chosen.append(options[int(np.argmax(scores))])
        failures = _failures(goal, chosen)
    if len(failures):
        return ()
    for option in chosen[:]:  # an early choice may have been overtaken
        others = [other for other in chosen if other is not option]
        if not len(_failures(goal, others)):
            chosen = others
    return tuple(bound for bound, _, _ in chosen)


def _failures(goal: Goal, chosen: list[tuple[Bound, Polynomial, Terms]]) -> Array:
    return Sample(goal.assuming(*(Fact(g, ">=") for _, g, _ in chosen)), 400).all_failures()


def _facts(goal: Goal, bounds: Iterable[Bound]) -> list[tuple[Bound, Polynomial, Terms]]:
    found = []
    for bound in bounds:
        with suppress(*DOES_NOT_APPLY):
            if g := instance(goal, bound).bound:
                found.append((bound, g, Terms(g, goal)))
    return found
