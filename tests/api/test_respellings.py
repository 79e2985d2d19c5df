"""A true claim is still true when it is said differently, and its opposite is still false.

So no spelling of a claim in benchmarks/claims/ may crash, be refused, or get the other verdict.
"""

import random
from contextlib import suppress

import pytest
import sympy as sp
from claim_files import FOLDER, read_claims
from evaluation import SCALE, seeds, tally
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
SECONDS = 1 if SCALE <= 1 else 2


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


def verdict_on_a_true_claim(seed):
    claim, draw = drawn(INEQUALITIES, seed)
    found = verdict(*respelled(claim, draw).as_claim(draw))
    assert found is not False, claim.name
    return found


def verdict_on_its_opposite(seed):
    claim, draw = drawn(INEQUALITIES[::-1], seed)
    found = verdict(
        *respelled(claim._replace(statement=claim.statement.negated), draw).as_claim(draw)
    )
    assert found is not True, claim.name
    return found


def has_two_enclosures(seed):
    claim, draw = drawn(OPTIMA, seed)
    optimise = certified_minimum if claim.expect == "minimum" else certified_maximum
    lower, upper, count = -sp.oo, sp.oo, 0
    for spelling in (respelled(claim, draw), respelled(claim, draw)):
        with suppress(NoCertificateError):
            found = optimise(spelling.statement, given=spelling.given, time_limit=SECONDS)
            lower, upper = max(lower, found.lower.evalf(40)), min(upper, found.upper.evalf(40))
            count += bool(found.lower.is_finite and found.upper.is_finite)
    assert lower <= upper + 1e-30, claim.name
    return count == 2


@pytest.mark.parametrize("batch", seeds(1))
def test_no_spelling_of_a_true_claim_is_refuted(batch):
    assert tally(verdict_on_a_true_claim, batch, 16)[True] >= 6


@pytest.mark.parametrize("batch", seeds(1))
def test_no_spelling_of_its_opposite_is_proved(batch):
    assert tally(verdict_on_its_opposite, batch, 6)[False] >= 3


@pytest.mark.parametrize("batch", seeds(1))
def test_the_enclosures_of_an_optimum_overlap(batch):
    assert tally(has_two_enclosures, batch, 4)[True] >= 1
