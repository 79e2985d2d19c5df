"""Bound exp, log, sin, cos and atan by tangents and Taylor polynomials.

The claim fails at some points of the sample, where the functions' variables have values that they
cannot really have. We add the bound that removes most of those points, and sample again, until none
is left. Low orders about 0 are tried first, for they are exact where a textbook claim is tight.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress

import gmpy2
import numpy as np
from gmpy2 import mpq

from ..checker import polynomial as poly
from ..checker.cases import Dichotomy
from ..checker.goal import Fact, Goal
from ..checker.polynomial import Polynomial, Rational
from ..checker.taylor import Bound, Taylor, instance, rounded_up
from ..exact.numbers import simplest_between, simplest_near
from ..solvers.arithmetic import DOUBLE, Array
from ..witnesses.floats import Terms
from ..witnesses.sampling import Sample
from .situation import DOES_NOT_APPLY, Cost, Proposals, Reduction, Situation

_ORDERS = (1, 3, 5, 7, 11, 15)
_MOST_BOUNDS = 8
_MOST_LINKS_COMBINED = 4


def bound_functions(situation: Situation) -> Proposals:
    goal = situation.goal
    if not goal.background.links:
        return
    yield Cost(6)
    if not situation.needs_more_facts(thorough=True):
        return
    tried: list[tuple[Bound, ...]] = []
    for k, order in enumerate(_ORDERS):
        for with_centres in (False, True):
            yield Cost((20 if with_centres else 6) * 2**k)
            bounds = _cover(situation, order, with_centres)
            if bounds and bounds not in tried:
                tried.append(bounds)
                yield Reduction((Taylor(bounds),), share=1 / len(tried))
        if k == 1 and not tried:  # a bound on an odd function needs the sign of its argument
            for link in goal.background.links:
                if link.function in ("sin", "atan") and not situation.sample.sign_of(link.argument):
                    yield Reduction((Dichotomy(link.argument),), share=1 / 2)
                    break


def _cover(situation: Situation, order: int, with_centres: bool) -> tuple[Bound, ...]:
    """Bounds of at most this order that leave no failing point, or none."""
    goal = situation.goal
    chosen: list[tuple[Bound, Polynomial, Terms]] = []
    pool = _facts(goal, _about_zero(situation, order))
    failures = situation.sample.all_failures()
    while len(failures) and len(chosen) < _MOST_BOUNDS:
        options = pool + (_facts(goal, _about(goal, failures, order)) if with_centres else [])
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
    for option in chosen[:-1]:  # an early choice may have been overtaken
        others = [other for other in chosen if other is not option]
        if not len(_failures(goal, others)):
            chosen = others
    return tuple(bound for bound, _, _ in chosen)


def _failures(goal: Goal, chosen: list[tuple[Bound, Polynomial, Terms]]) -> Array:
    return Sample(goal.assuming(*(Fact(g, ">=") for _, g, _ in chosen)), 400).all_failures()


def _facts(goal: Goal, bounds: Iterator[Bound]) -> list[tuple[Bound, Polynomial, Terms]]:
    found = []
    for bound in bounds:
        with suppress(*DOES_NOT_APPLY):
            if g := instance(goal, bound).bound:
                found.append((bound, g, Terms(g, goal)))
    return found


def _about_zero(situation: Situation, highest: int) -> Iterator[Bound]:
    goal, orders = situation.goal, range(1, highest + 1, 2)
    for links in _combinations(goal):
        for order in orders if len(links) < 3 else orders[:1]:
            yield Bound("exp", links, order, mpq(0), mpq(1))
            if order > 1:
                yield Bound("log", links, order, mpq(1), mpq(0))
    for position, (function, argument, _) in enumerate(goal.background.links):
        if function == "cos":
            yield from (Bound("cos", ((position, mpq(1)),), order + 1) for order in orders)
        elif function != "exp" and (side := situation.sample.sign_of(argument)):
            yield from (Bound(function, ((position, mpq(side)),), order) for order in orders)


def _about(goal: Goal, failures: Array, highest: int) -> Iterator[Bound]:
    """Tangents to exp and log near some of the failing points."""
    some = failures[:: len(failures) // 3 + 1]
    for position, (function, argument, value) in enumerate(goal.background.links):
        if function != "exp":
            continue
        with DOUBLE.active():
            logs = np.concatenate(
                [Terms(argument, goal).value(some), np.log(Terms(value, goal).value(some))]
            )
        centres = {simplest_near(x, 0.05 / highest**2) for x in logs.tolist() if 0.01 < abs(x) < 50}
        for centre, side in itertools.product(sorted(centres), (1, -1)):
            least = rounded_up(gmpy2.exp, -centre * side)
            ceiling = simplest_between(least, least * (1 + mpq(1, 10 ** (highest + 2))))
            for order in sorted({1, min(highest, 5)}):
                yield Bound("exp", ((position, mpq(side)),), order, centre * side, ceiling)


def _combinations(goal: Goal) -> list[tuple[tuple[int, Rational], ...]]:
    """Products of powers of the exponentials: small ones, and the ratios of the claim's terms."""
    links = [(k, link) for k, link in enumerate(goal.background.links) if link.function == "exp"]
    positions, found = [k for k, _ in links], []
    longest = _MOST_LINKS_COMBINED if len(links) <= _MOST_LINKS_COMBINED else 2
    for count in range(1, longest + 1):
        for chosen in itertools.combinations(positions, count):
            found += [
                tuple(zip(chosen, signs)) for signs in itertools.product((1, -1), repeat=count)
            ]
    variables = [(k, poly.variables_of(link.value)) for k, link in links]
    own = [(k, used[0]) for k, used in variables if len(used) == 1]
    for a, b in itertools.islice(itertools.permutations(goal.polynomial, 2), 200):
        found.append(tuple((k, a[i] - b[i]) for k, i in own if a[i] != b[i]))
    for j, k in itertools.permutations(positions[:_MOST_LINKS_COMBINED], 2):
        found += [tuple(sorted([(j, a), (k, b)])) for a, b in ((2, -1), (-2, 1))]
    return [tuple((k, mpq(a)) for k, a in links) for links in dict.fromkeys(found) if links]
