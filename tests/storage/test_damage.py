"""A damaged file gets the package's own error, or else still holds a true claim."""

import json
import random
from contextlib import suppress
from pathlib import Path

import pytest
import sympy as sp
from evaluation import Undefined, holds, seeds
from odd_trees import Drawer

from sympy_sonc import Certificate, InvalidCertificateError

FILES = sorted((Path(__file__).parents[1] / "certificates").glob("*/*.json"))
JUNK = [None, True, -1, 0, 1, 2, 7, 10**30, 1.5, "", "0", "-1", "1/3", "Pow", "<"]
JUNK += [[], {}, ["pi"], [[]]]


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


@pytest.mark.parametrize("seed", seeds(len(FILES)))
def test_fuzzed_files_are_refused_or_still_true(seed):
    draw, text, refused = random.Random(seed), FILES[seed % len(FILES)].read_text(), 0
    for _ in range(20):
        document = json.loads(text)
        spots = list(places(document))
        (node, key), (other, other_key) = draw.choice(spots), draw.choice(spots)
        node[key] = draw.choice([draw.choice(JUNK), json.loads(json.dumps(other[other_key]))])
        try:
            certificate = Certificate.from_json(json.dumps(document), time_limit=10)
        except InvalidCertificateError:
            refused += 1
            continue
        assert certificate.verify() and str(certificate)
        drawer, claim = Drawer(seed), certificate._translation
        drawer.symbols = [entry.expr for entry in claim.entries.values() if entry.expr.is_Symbol]
        is_plain = (
            certificate.bound == 0
            and not claim.statement.has(sp.Sum, sp.Product)
            and not claim.vector
        )
        for point in drawer.points(claim.given, 3) if is_plain else ():
            with suppress(Undefined):
                assert holds(claim.statement, point)
    assert refused > 8
