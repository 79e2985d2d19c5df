"""A random tree, written in any notation, is read back with the same value."""

import random
import re
from contextlib import suppress

import pytest
import sympy as sp
from evaluation import RELATIONS, Undefined, close, mp, seeds
from notations import NOTATIONS, SYMBOLS, Latex, as_tree, tree, value

from sympy_sonc import InvalidInputError, parse

SENTENCES = [
    "{claim} for {condition}",
    "{claim}, where {condition}.",
    "{claim} if {condition}    (3.1)",
    "{claim}   ({condition})",
    "If {condition}, then {claim}.",
    "For all {condition}, {claim}",
    "Let {condition}. Prove that {claim}",
]
LATEX_SENTENCES = [
    r"{claim} \quad \text{{for all }} {condition}. \tag{{2}}",
    r"\forall {condition}: {claim} \qquad (4)",
    r"Suppose that ${condition}$. Then \[ {claim}. \]",
]


def defined_tree(draw, depth, point):
    while True:
        with suppress(Undefined):
            node = tree(draw, depth)
            return node, value(node, point)


def random_point(draw):
    return {name: mp.mpf(draw.uniform(-1.5, 3)) for name in SYMBOLS}


def read(text, notation):
    """Nothing may be refused, except bars that pair up in two ways, and powers past the limits."""
    try:
        return parse(f"${text}$" if notation is Latex and "$" not in text else text)
    except InvalidInputError as error:
        assert re.search("bars pair up in two ways|power passes the limits", str(error)), text
        return None


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize("batch", seeds(1))
def test_expressions(notation, batch):
    compared = 0
    for seed in range(200 * batch, 200 * batch + 200):
        draw = random.Random(f"{notation.__name__} {seed}")
        point = random_point(draw)
        node, expected = defined_tree(draw, draw.randint(2, 4), point)
        text = notation(draw).text(node)
        if (parsed := read(text, notation)) is not None:
            with suppress(Undefined):
                assert close(value(as_tree(parsed), point), expected), text
                compared += 1
    assert compared > 190


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize("batch", seeds(1))
def test_claims_with_conditions(notation, batch):
    compared = 0
    for seed in range(60 * batch, 60 * batch + 60):
        draw = random.Random(f"{notation.__name__} claim {seed}")
        point, writer = random_point(draw), notation(draw)
        nodes, expected = zip(*(defined_tree(draw, 2, point) for _ in range(4)))
        sides, relations = [*map(writer.text, nodes)], draw.choices([*RELATIONS], k=2)
        text = draw.choice(SENTENCES + LATEX_SENTENCES * (notation is Latex)).format(
            condition=f"{sides[0]} {writer.relations[relations[0]]} {sides[1]}",
            claim=f"{sides[2]} {writer.relations[relations[1]]} {sides[3]}",
        )
        if (parsed := read(text, notation)) is not None:
            assert isinstance(parsed, sp.Implies), text
            assert [part.rel_op for part in parsed.args] == relations, text
            with suppress(Undefined):
                found = [value(as_tree(side), point) for part in parsed.args for side in part.args]
                assert all(map(close, found, expected)), text
                compared += 1
    assert compared > 55
