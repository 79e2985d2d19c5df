"""Witnesses for an end whose worst case is only approached: at infinity, or at an open boundary.

No one point then serves for all the values beyond that end. So the witness moves along a *path*,
a term in t for each other symbol, and t tends to 0 as the unknown comes near the end.
"""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from gmpy2 import mpq

from ...base.budget import tick
from ...checker.analysis.derivative import derivative
from ...checker.evaluation import NO, enclosure
from ...checker.intervals import is_finite
from ...checker.polynomials.polynomial import Rational
from ...checker.sequent import ABSURD, Sequent
from ...checker.terms import ONE, ZERO, Term, all_of, node, number, substituted, unknown
from ...numerics.short_numbers import simplest_near
from ...points.landscape import Landscape
from ...search.proposals import DOES_NOT_APPLY
from ...symbolic.plain_numbers import approximately, as_end, decimals_around
from ...symbolic.recognition import as_mpf, closed_form
from ...symbolic.structure import is_an_equation, variables_of
from .task import Task

Path = dict[Term, Term]

_T = unknown("\0t")
_MOST_PATHS = 300
_BITS = 2_048
_SMALL, _TINY = mpq(1, 10**3), mpq(1, 10**60)
_HUGE = 10**20
_SPEEDS = ((1, 1), (1, 10), (2, 10), (2, 1_000), (4, 1_000))  # t is distance**power/divisor


class Race(NamedTuple):
    """The point of `domain` with the greatest `distance` takes `reason` furthest past `end`."""

    reason: Sequence[Term]
    distance: Term
    domain: Sequence[Term]
    end: Rational
    side: int


def along_a_path(task: Task, race: Race, best: Path | None) -> Iterator[Path]:
    """`best` is the best single point that is known."""
    to_beat = None if best is None else _distance(race, best, _TINY)
    limits = []
    for path in itertools.islice(_paths(task, race, best), _MOST_PATHS):
        tick()
        limit, earlier = _distance(race, path, _TINY), _distance(race, path, _SMALL)
        if limit is not None and limit != earlier and (to_beat is None or limit > to_beat + _TINY):
            limits.append((min(limit, mpq(_HUGE)), path))
    greatest = max((limit for limit, _ in limits), default=0)
    leaders = [(limit, path) for limit, path in limits if limit > greatest - mpq(1, _HUGE)]
    for limit, path in leaders[:3] if greatest > -mpq(1, _HUGE) else ():
        for end in _ends(race.end + race.side * limit) if limit < _HUGE else [None]:
            if witness := _fast_enough(task, race, path, end):
                yield from _close_by(task, race, witness, end)
                yield witness
                return


def _close_by(task: Task, race: Race, witness: Path, end: Term | None) -> Iterator[Path]:
    """One point of the path, which comes within the tolerance if the whole path is too hard."""
    [k] = task.question.sought
    if end is not None:
        value = approximately(end)
        near = decimals_around(value, value, task.tolerance)[race.side < 0]
        yield {x: task.tidied(substituted(term, {k: near})) for x, term in witness.items()}


def _distance(race: Race, path: Path, t: Rational) -> Rational | None:
    """None outside the domain, and where the digits say nothing."""
    box = {x: enclosure(value, {_T: (t, t)}, _BITS) for x, value in path.items()}
    if enclosure(all_of(*race.domain), box, _BITS) == NO:
        return None
    low, high = enclosure(race.distance, box, _BITS)
    return low if low > _HUGE or (is_finite(high - low) and high - low < _TINY**2) else None


def _paths(task: Task, race: Race, best: Path | None) -> Iterator[Path]:
    """The likeliest first. A symbol that an equation determines follows from the others."""
    landscape, solved = Landscape(Sequent(tuple(race.domain), ABSURD)), _solved(task, race.domain)
    free = [x for x in task.others if x not in solved]
    options = [_options(landscape, x, best[x] if best else None) for x in free]
    ranks = itertools.product(*(range(len(own)) for own in options[:5]))
    for rank in sorted(ranks, key=sum):
        path = {
            x: own[k] for x, own, k in zip(free, options, itertools.chain(rank, [0] * len(free)))
        }
        yield path | {x: substituted(value, path) for x, value in solved.items()}


def _options(landscape: Landscape, x: Term, best: Term | None) -> list[Term]:
    """The limit that the best point suggests, a constant, each end of its range, and 0."""
    options, far = [], 1 / _T
    if best is not None:
        value = approximately(best)
        simple = simplest_near(value, 1e-2) if abs(value) > 1e-2 else mpq(0)
        toward = number(simple) + (_T if value > simple else -_T)
        options += [number(simple), toward] if abs(value) < 100 else [far if value > 0 else -far]
    options.append(ONE)
    for is_upper, step in ((False, _T), (True, -_T)):
        end = landscape.constant_end(x, is_upper)
        options += [end.term + step] if end else [far if is_upper else -far]
    options += [_T, -_T, _T**2]
    if landscape.context.is_whole(x):
        options = [v if v.is_constant else node("ceiling", v) for v in options]
    return list(dict.fromkeys(options))


def _solved(task: Task, domain: Sequence[Term]) -> Path:
    """For each equation that is linear in some symbol, that symbol in terms of the others."""
    solved: Path = {}
    for equation in filter(is_an_equation, domain):
        gap = substituted(equation.args[0] - equation.args[1], solved)
        for x in reversed(task.others):
            with suppress(*DOES_NOT_APPLY):
                slope = task.tidied(derivative(gap, x))
                if slope is not ZERO and x not in variables_of(slope):
                    value = task.tidied(-substituted(gap, {x: ZERO}) / slope)
                    solved = {y: substituted(v, {x: value}) for y, v in solved.items()} | {x: value}
                    break
    return solved


def _ends(value: Rational) -> Iterator[Term]:
    """The limit, if it is simple. A step of Newton's method only comes near it."""
    if (exact := closed_form(as_mpf(value, 40), 25)) is not None:
        yield as_end(exact)
    yield number(simplest_near(value, 1e-4) if abs(value) > 1e-4 else 0)


def _fast_enough(task: Task, race: Race, path: Path, end: Term | None) -> Path | None:
    """The path, with a t that is so small that the claim fails all the way to `end`."""
    [k] = task.question.sought
    if end is None:
        distance, trials = 1 / (1 + k**2), [number(race.side * 10**j) for j in (3, 6, 12)]
    else:
        distance = race.side * (end - k)
        trials = [end - race.side * mpq(1, 10**j) for j in (3, 6, 12)]
    for power, divisor in _SPEEDS:
        moved = {x: substituted(v, {_T: distance**power / divisor}) for x, v in path.items()}
        fails = substituted(all_of(*race.reason), moved)
        if all(enclosure(substituted(fails, {k: at}), bits=_BITS) != NO for at in trials):
            return {x: task.tidied(value) for x, value in moved.items()}
    return None
