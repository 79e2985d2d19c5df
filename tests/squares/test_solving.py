"""Squares of polynomials: dense, tight, symmetric, strict, with constants, and beside circuits."""

import pytest
import sympy as sp
from claims import CIRTOAJE, MOTZKIN, a, b, c, more_than, schur, x, y, z

from sympy_sonc import DisprovedError, NoCertificateError, certify_sonc, examples
from sympy_sonc.squares import equations as program

CIRCUIT_OF_DEGREE_60 = x**60 + y**60 + 1 - 3 * x**20 * y**20


@pytest.mark.parametrize(
    "claim, given",
    [
        ((x + y + z - 1) ** 2 + (x * y - z + 2) ** 2 + (x - y + z * y) ** 2, ()),
        ((x**2 + y**2 - 1) ** 2 * (x + y + 1) ** 2 + (x**3 + x * y**2 - x) ** 2, ()),
        ((x**2 + x - 1) ** 2 + (x * y + y - 1) ** 2 + (x - y) ** 2, ()),
        ((x * y + x - 1) ** 2 + (x + x**2 - x * y) ** 2, ()),
        (examples.robinson.subs(z, 1), ()),
        ((x + y + z - 3) ** 2 + (x * y - z) ** 2 + CIRCUIT_OF_DEGREE_60, ()),
        ((x + y - sp.sqrt(2)) ** 2 + (x - sp.sqrt(2) * y + 1) ** 2, ()),
        (x**2 + y**2 + z**2 - sp.sqrt(2) * (x * y + y * z), ()),
        (x**2 + y**2 + z**2 + 1 - (sp.sqrt(5) - 1) * (x * y + y * z + z), ()),
        (4 * (a + b + c) ** 3 - 27 * (a**2 * b + b**2 * c + c**2 * a + a * b * c), ()),
        (10 - 2 * (x + y + z) + x * y * z, sp.Eq(x**2 + y**2 + z**2, 9)),
        (schur(2), ()),
    ],
    ids=str,
)
def test_expanded_claims_are_proved(claim, given):
    assert certify_sonc(sp.expand(claim), given=given).verify(symbolic=True)


def test_the_squares_of_polynomials_are_public_and_sum_to_the_claim():
    certificate = certify_sonc(CIRTOAJE)
    total = sum(s.weight * s.factor * s.base**2 for s in certificate.polynomial_squares)
    assert sp.expand(total - CIRTOAJE) == 0 and certificate.squares == ()


def test_a_sum_of_circuits_keeps_its_binomials():
    assert certify_sonc(MOTZKIN).polynomial_squares == ()


def test_a_circuit_of_high_degree_stays_out_of_the_gram_matrix():
    f = sp.expand((x + y + z - 3) ** 2 + (x * y - z) ** 2 + CIRCUIT_OF_DEGREE_60)
    certificate = certify_sonc(f)
    assert certificate.squares and 0 < len(certificate.polynomial_squares) < 30


def test_strict_claims_and_impossible_constraints():
    assert certify_sonc(more_than(sp.expand((x + y + 1) ** 2 + (x + y + x * y) ** 2 + x**2), 0))
    assert certify_sonc(sp.false, given=[x**2 + y**2 <= 1, x + y >= 2]).verify()


@pytest.mark.parametrize("f", [CIRTOAJE, (x + y - 1) ** 2 + (x**2 - y - sp.Rational(1, 7)) ** 2])
def test_a_claim_that_is_false_by_a_billionth_gets_its_counterexample(f):
    f = sp.expand(f - (x**4 + 1) / 10**9)
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(f)
    assert f.subs(raised.value.point) < 0


def test_a_program_that_would_not_fit_is_a_reason(monkeypatch):
    monkeypatch.setattr(program, "_MOST_ENTRIES", 10)
    monkeypatch.setattr("sympy_sonc.search.rules.signs.decomposing.decided", lambda *_: ())
    with pytest.raises(NoCertificateError, match="too large") as raised:
        certify_sonc(CIRTOAJE, split_signs=False, multiplier_degree=0)
    assert raised.value.reason == "too large"
