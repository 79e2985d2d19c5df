"""A short formula that is true at some points and false at others.

A set of points is an integer, with one bit for each. Finding the very shortest is hard, so this is
greedy: it takes a test that all the true points pass, or only they, and goes on with the rest.

>>> a, b, c = map(Test, (0b0111, 0b0001, 0b1010), (1, 1, 1), 'abc')
>>> found = shortest([a, b, c], true=0b0011, false=0b1100)
>>> found.is_all, [test.meaning for test in tests_in(found)]
(True, ['a', 'b', 'c'])
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...base.budget import tick

_SEEDS = 4


class Test(NamedTuple):
    """A comparison, with the points at which it is true and its cost to a reader."""

    points: int
    cost: float
    meaning: Any


class Group(NamedTuple):
    """All of the parts are true, or else some part is."""

    is_all: bool
    parts: tuple[Group | Test, ...]


type Tree = Group | Test


def shortest(tests: Sequence[Test], true: int, false: int) -> Tree:
    """Fit a formula. For each true point and each false one, some test has to pass the first alone,
    and some test the second alone.
    """
    tests = sorted(tests, key=lambda test: test.cost)
    trees = (_pruned(_grown(tests, true, false, is_all), true, false) for is_all in (True, False))
    return min(trees, key=cost_of)


def cost_of(tree: Tree) -> float:
    return sum(test.cost for test in tests_in(tree))


def tests_in(tree: Tree) -> Iterator[Test]:
    if isinstance(tree, Test):
        yield tree
    else:
        yield from (test for part in tree.parts for test in tests_in(part))


def points_of(tree: Tree) -> int:
    if isinstance(tree, Test):
        return tree.points
    found = -1 if tree.is_all else 0
    for part in tree.parts:
        found = found & points_of(part) if tree.is_all else found | points_of(part)
    return found


def _grown(tests: Sequence[Test], true: int, false: int, prefers_all: bool) -> Tree:
    chosen: list[tuple[bool, Tree]] = []
    while true and false:
        tick()
        options = [(is_all, _peeled(tests, true, false, is_all)) for is_all in (True, False)]
        whole = [(a, t) for a, t in options if t and t.points & (true | false) == true]
        found = whole or [(a, t) for a, t in options[:: 1 if prefers_all else -1] if t]
        is_all, part = (
            found[0] if found else (not prefers_all, _clause(tests, true, false, prefers_all))
        )
        chosen.append((is_all, part))
        true, false = (
            (true, false & points_of(part)) if is_all else (true & ~points_of(part), false)
        )
    tree: Tree = Group(not false, ())
    for is_all, part in reversed(chosen):
        tree = joined(is_all, [part, tree])
    return tree


def _peeled(tests: Sequence[Test], true: int, false: int, is_all: bool) -> Test | None:
    """Return the test that rules out most false points and no true one, or the other way round."""
    kept, lost, flip = (true, false, 0) if is_all else (false, true, -1)
    gains = (
        ((lost & ~(test.points ^ flip)).bit_count() / test.cost, -k)
        for k, test in enumerate(tests)
        if (test.points ^ flip) & kept == kept
    )
    gain, place = max(gains, default=(0, 0))
    return tests[-place] if gain else None


def _clause(tests: Sequence[Test], true: int, false: int, is_all: bool) -> Tree:
    """Return an "and" that many true points pass and no false one; or the same for an "or"."""
    wanted, unwanted, flip = (true, false, 0) if is_all else (false, true, -1)
    places = [k for k in range(wanted.bit_length()) if wanted >> k & 1]
    options = []
    for seed in places[:: -(-len(places) // _SEEDS)]:
        usable = [test for test in tests if (test.points ^ flip) >> seed & 1]
        good, bad, parts = wanted, unwanted, []
        while bad:
            tick()
            useful = (test for test in usable if bad & ~(test.points ^ flip))
            parts.append(max(useful, key=lambda t: _gain(good, bad, t.points ^ flip) / t.cost))
            good, bad = good & (parts[-1].points ^ flip), bad & (parts[-1].points ^ flip)
        options.append((good.bit_count(), joined(is_all, parts)))
    return max(options, key=lambda option: option[0] / cost_of(option[1]))[1]


def _gain(good: int, bad: int, kept: int) -> float:
    """This is the number of good points kept, times the rise in the logarithm of their share."""
    a, b, c, d = (points.bit_count() for points in (good, bad, good & kept, bad & kept))
    return c * (math.log(c / (c + d)) - math.log(a / (a + b)))


def joined(is_all: bool, parts: Sequence[Tree]) -> Tree:
    flat: list[Tree] = []
    for part in parts:
        if isinstance(part, Group) and part.is_all != is_all and not part.parts:
            return part
        flat += part.parts if isinstance(part, Group) and part.is_all == is_all else [part]
    return flat[0] if len(flat) == 1 else Group(is_all, tuple(flat))


def with_a_part_less(tree: Tree) -> Iterator[Tree]:
    if isinstance(tree, Group):
        for k, part in reversed(list(enumerate(tree.parts))):
            for shorter in ([], *([inner] for inner in with_a_part_less(part))):
                yield joined(tree.is_all, [*tree.parts[:k], *shorter, *tree.parts[k + 1 :]])


def _pruned(tree: Tree, true: int, false: int) -> Tree:
    while True:
        tick()
        right = (t for t in with_a_part_less(tree) if points_of(t) & (true | false) == true)
        if (shorter := next(right, None)) is None:
            return tree
        tree = shorter
