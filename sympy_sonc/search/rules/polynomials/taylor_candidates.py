"""The Taylor bounds that are worth considering, for `taylor_bounds.py` to choose from.

They are centred on 0, on points where the claim fails so far, or on the point where it has the
least room.
"""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress

import gmpy2
import numpy as np
from gmpy2 import mpq

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Rational
from ....checker.polynomials.taylor import Bound, instance, relation, rounded_up
from ....numerics.arrays import DOUBLE, Array
from ....numerics.short_numbers import simplest_between, simplest_near
from ....points.polynomial_values import Terms
from ...proposals import DOES_NOT_APPLY
from ...situations import PolynomialSituation

ORDERS = (1, 3, 5, 7, 11, 15)
_MOST_LINKS_COMBINED = 4
_FARTHEST_CENTRE = 50
_LEAST_ROOM = 1e-14  # as a share of the claim's terms; anything less is taken for equality
_ROOM_THAT_SAMPLES_SEE = 0.05


def about_zero(situation: PolynomialSituation, highest: int) -> Iterator[Bound]:
    goal, orders = situation.goal, range(1, highest + 1, 2)
    for links in _combinations(goal):
        for order in orders if len(links) < 3 else orders[:1]:
            on_exp = Bound("exp", links, order, mpq(0), mpq(1))
            on_log = Bound("log", links, order, mpq(1), mpq(0))
            if order > 1:
                yield from (on_exp, on_log)
            else:  # they are one fact, but perhaps only one of them is seen to be strict
                yield on_log if _is_strict(goal, on_log) else on_exp
    for position, (function, argument, _) in enumerate(goal.background.links):
        if function == "cos":
            yield from (Bound("cos", ((position, mpq(1)),), order + 1) for order in orders)
        elif function != "exp" and (side := situation.sample.sign_of(argument)):
            yield from (Bound(function, ((position, mpq(side)),), order) for order in orders)


def _is_strict(goal: Goal, bound: Bound) -> bool:
    with suppress(*DOES_NOT_APPLY):
        return goal.strict and relation(goal, instance(goal, bound)) == ">"
    return False


def about_failures(goal: Goal, failures: Array, highest: int) -> Iterator[Bound]:
    """Tangents to exp and log near some of the failing points."""
    some = failures[:: len(failures) // 3 + 1]
    for position, (function, argument, value) in enumerate(goal.background.links):
        if function != "exp":
            continue
        with DOUBLE.active():
            logs = np.concatenate(
                [Terms(argument, goal).value(some), np.log(Terms(value, goal).value(some))]
            )
        usable = [x for x in logs.tolist() if 0.01 < abs(x) < _FARTHEST_CENTRE]
        centres = {simplest_near(x, 0.05 / highest**2) for x in usable}
        for centre in sorted(centres):
            for order in sorted({1, min(highest, 5)}):
                yield from _centred(position, centre, order, 10.0 ** -(highest + 2))


def at_the_tightest_point(situation: PolynomialSituation, order: int) -> list[Bound]:
    """Bounds on both sides of each function that lose almost nothing there, if that is needed."""
    goal, point = situation.goal, situation.origin.tightest_point
    if point is None or len(point) != goal.size:
        return []
    with DOUBLE.active():
        room = float(Terms(goal.polynomial, goal).share(point[None])[0])
        arguments = [
            Terms(link.argument, goal).value(point[None]) for link in goal.background.links
        ]
    if not _LEAST_ROOM < room < _ROOM_THAT_SAMPLES_SEE:
        return []
    loss, bounds = room / 20, list[Bound]()
    for position, ((function, argument, _), [x]) in enumerate(
        zip(goal.background.links, arguments)
    ):
        if not abs(x) < _FARTHEST_CENTRE:
            continue
        if function == "exp":
            distance = loss ** (1 / (order + 1))
            centre = simplest_between(mpq(x - distance), mpq(x + distance))
            bounds += _centred(position, centre, order, loss)
        elif side := 1 if function == "cos" else situation.sample.sign_of(argument):
            orders = range(2 if function == "cos" else 1, ORDERS[-1] + 2, 2)
            enough = [k for k in orders if abs(x) ** (k + 2) / math.factorial(k + 2) < loss]
            bounds += [Bound(function, ((position, mpq(side)),), k) for k in enough[:2]]
    return bounds


def _centred(position: int, centre: Rational, order: int, loss: float) -> Iterator[Bound]:
    """Bounds on exp(u) and exp(-u) about u = centre, which fall short there by the share `loss`."""
    for side in (1, -1):
        least = rounded_up(gmpy2.exp, -centre * side)
        ceiling = simplest_between(least, least * (1 + mpq(loss)))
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
