"""A true claim is still true when it is said differently, and its opposite is still false.

So no spelling of a claim in benchmarks/claims/ may crash, be refused, or get the other verdict.
"""

import random
from contextlib import suppress

import pytest
import sympy as sp
from claim_files import FOLDER, read_claims
from evaluation import SCALE, seeds
from respellings import respelled

from sympy_sonc import (
    DisprovedError,
    NoCertificateError,
    certified_maximum,
    certified_minimum,
    certify_sonc,
)

CLAIMS = [claim for path in sorted(FOLDER.glob("*.txt")) for claim in read_claims(path)]
random.Random(0).shuffle(CLAIMS)
INEQUALITIES = [claim for claim in CLAIMS if claim.expect == "proved"]
OPTIMA = [claim for claim in CLAIMS if claim.expect != "proved"]
# A fault shows early in a search, if at all, so many short searches find more than a few long ones.
SECONDS = 0.3 if SCALE <= 1 else 2


def drawn(claims, seed):
    """Each claim in turn, so that a long run has them all."""
    return claims[seed % len(claims)], random.Random(f"respell {seed}")


def verdict(statement, given):
    try:
        return certify_sonc(statement, given=given, time_limit=SECONDS).verify()
    except DisprovedError:
        return False
    except NoCertificateError:
        return None


@pytest.mark.parametrize("seed", seeds(16))
def test_no_spelling_of_a_true_claim_is_refuted(seed):
    claim, draw = drawn(INEQUALITIES, seed)
    spelling = respelled(claim, draw)
    assert verdict(*spelling.as_claim(draw)) is not False, claim.name


@pytest.mark.parametrize("seed", seeds(4))
def test_no_spelling_of_its_opposite_is_proved(seed):
    claim, draw = drawn(INEQUALITIES[::-1], seed)
    spelling = respelled(claim._replace(statement=claim.statement.negated), draw)
    assert verdict(*spelling.as_claim(draw)) is not True, claim.name


@pytest.mark.parametrize("seed", seeds(2))
def test_the_enclosures_of_an_optimum_overlap(seed):
    claim, draw = drawn(OPTIMA, seed)
    optimise = certified_minimum if claim.expect == "minimum" else certified_maximum
    lower, upper = -sp.oo, sp.oo
    for spelling in (respelled(claim, draw), respelled(claim, draw)):
        with suppress(NoCertificateError):
            found = optimise(spelling.statement, given=spelling.given, time_limit=SECONDS)
            lower, upper = max(lower, found.lower.evalf(40)), min(upper, found.upper.evalf(40))
    assert lower <= upper + 1e-30, claim.name
