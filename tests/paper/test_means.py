"""Weighted AM-GM with exponents that are irrational or symbols."""

from dataclasses import replace

import pytest
import sympy as sp

from sympy_sonc import Certificate, DisprovedError, InvalidCertificateError, certify_sonc
from sympy_sonc.checker.proof import Proof
from sympy_sonc.symbolic.signomials import is_a_use_of_means

a, b, p, q, r, x, y, z = sp.symbols("a b p q r x y z", positive=True)
u, v = sp.symbols("u v", real=True)
s, t = sp.symbols("s t", nonnegative=True)
m, n = sp.symbols("m n", positive=True, integer=True)
CONJUGATE = [p > 1, sp.Eq(1 / p + 1 / q, 1)]
YOUNG = x**p / p + y**q / q >= x * y


@pytest.mark.parametrize(
    "claim, given",
    [
        (x * y * z <= x**p / p + y**q / q + z**r / r, [sp.Eq(1 / p + 1 / q + 1 / r, 1)]),
        ((x**a * y**b) ** (1 / (a + b)) <= (a * x + b * y) / (a + b), []),
        (m * x**n + n / x**m >= m + n, []),
        (x ** sp.sqrt(2) + sp.sqrt(2) / x >= 1 + sp.sqrt(2), []),
        (x**sp.pi + y**sp.E + 10 > 2 * x + 2 * y, []),
        (sp.exp(a * u + (1 - a) * v) <= a * sp.exp(u) + (1 - a) * sp.exp(v), [a < 1]),
        (x ** (p + 1) + y ** (p + 1) >= x**p * y + y**p * x, []),
        (x**p * y**q <= p**p * q**q / (p + q) ** (p + q), [x + y <= 1]),
        (s * t <= s**p / p + t**q / q, CONJUGATE),
        ((x**p + y**p) / 2 >= ((x + y) / 2) ** p, [p >= 1]),
    ],
    ids=str,
)
def test_it_is_found_and_named(claim, given):
    certificate = certify_sonc(claim, given=given)
    assert "weighted AM-GM" in " ".join(str(certificate).split())
    assert Certificate.from_json(certificate.to_json()) == certificate


def test_it_is_printed_as_one_use():
    assert str(certify_sonc(YOUNG, given=CONJUGATE)).splitlines()[2:] == [
        "Proof. By the weighted AM-GM inequality, with the weights 1/p and 1/q,",
        "    x**p/p + y**q/q >= x*y",
        "That is the claim.",
    ]


@pytest.mark.parametrize(
    "claim, given",
    [
        (YOUNG, [p > 1, q > 1]),
        (a * x + b * y >= x**a * y**b, []),
        (x**sp.pi + 1 >= sp.Rational(19, 10) * x, []),
        (x**p + p - 1 >= p * x, []),
    ],
    ids=str,
)
def test_a_false_claim_of_the_same_shape_is_refuted(claim, given):
    with pytest.raises(DisprovedError):
        certify_sonc(claim, given=given)


def test_the_law_is_not_trusted():
    def forged(proof):
        step = proof.step
        if is_a_use_of_means(step):  # the weights need no longer sum to 1
            step = replace(step, hypotheses=step.hypotheses[:-2] + step.hypotheses[-1:])
        return Proof(step, tuple(map(forged, proof.children)))

    certificate = certify_sonc(YOUNG, given=CONJUGATE)
    with pytest.raises(InvalidCertificateError):
        Certificate(certificate._translation, forged(certificate._proof), sp.S.Zero)
