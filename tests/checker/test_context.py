"""What hypotheses show at a glance is true wherever they are, whatever was asked before."""

import itertools
import random

import pytest
from evaluation import seeds
from gmpy2 import mpq

from sympy_sonc.checker.context import Context
from sympy_sonc.checker.evaluation import NO, YES, enclosure
from sympy_sonc.checker.terms import all_of, any_of, node, number, unknown, whole

x, y = unknown("x"), unknown("y")
VALUES = [*map(mpq, ["-2", "-1", "-1/2", "0", "1/2", "1", "2"])]
POINTS = [{x: (a, a), y: (b, b)} for a, b in itertools.product(VALUES, repeat=2)]
TERMS = [x, x, y, x + 1, 2 * x, -x, x - y, x * y, x**2, node("abs", x), node("max", x, y)]


def formula(draw, depth=1):
    if depth and draw.random() < 0.3:
        return draw.choice([all_of, any_of])(formula(draw, 0), formula(draw, 0))
    sides = [draw.choice(TERMS), draw.choice([y, *map(number, VALUES[1::2] * 2)])]
    draw.shuffle(sides)
    return whole(x) if draw.random() < 0.05 else node(draw.choice([">=", ">", "==", "!="]), *sides)


def test_a_case_teaches_its_parent_nothing():
    parent = Context([x >= 0])
    assert parent.assuming(x >= 1).shows(x > 0)
    assert not parent.shows(x > 0) and not parent.assuming(y > 0).shows(x > 0)


@pytest.mark.parametrize("batch", seeds(2))
def test_what_is_shown_in_a_tree_of_cases_is_true(batch):
    shown = 0
    for seed in range(40 * batch, 40 * batch + 40):
        draw, tree = random.Random(seed), [(Context(), POINTS)]
        for _ in range(5):
            (context, points), more = draw.choice(tree), formula(draw)
            tree.append((context.assuming(more), [p for p in points if enclosure(more, p) == YES]))
            for context, points in draw.choices(tree, k=8):
                if context.shows(claim := formula(draw)):
                    assert all(enclosure(claim, p) != NO for p in points), (context.known, claim)
                    shown += bool(points)
    assert shown > 50
