"""The printed proof is the one that a teacher would give."""

import pytest
import sympy as sp
from claims import a, b, c, x

from sympy_sonc import certify_sonc

n = sp.Symbol("n", integer=True, positive=True)


def proof_of(claim, *given):
    text = str(certify_sonc(claim, given=given, time_limit=None))
    return " ".join(text.split("Proof.")[1].split())


def test_a_bound_on_a_variable_gives_a_shift_in_whole_numbers():
    assert proof_of(x**2 >= 3 * x + 1, x >= 4).endswith("= (x - 4)**2 + 5*(x - 4) + 3")


def test_a_root_is_squared():
    proof = proof_of(sp.sqrt(2 * a**2 + 2 * b**2) >= a + b)
    assert "compare squares" in proof and proof.endswith("= (a - b)**2")


@pytest.mark.parametrize(
    "claim, digits",
    [
        (sp.Gt(sp.pi**2, sp.E**2 + 2, evaluate=False), ["9.86...", "9.38..."]),
        (sp.Lt(sp.pi, sp.Rational(22, 7), evaluate=False), ["3.141...", "3.142..."]),
        (sp.Lt(-sp.sqrt(2), -sp.log(4), evaluate=False), ["-1.41...", "-1.38..."]),
    ],
    ids=str,
)
def test_two_constants_are_compared_by_their_digits(claim, digits):
    assert all(own in proof_of(claim) for own in digits)


def test_an_induction_is_in_the_users_own_terms():
    proof = proof_of(sp.factorial(n) > 3**n, n >= 7)
    assert not any(inside in proof for inside in ("Product", "_k", "exp", "Provided"))


def test_equality_in_am_gm_is_where_the_terms_are_equal():
    text = str(certify_sonc((a + b + c) / 3 >= sp.cbrt(a * b * c)).explain())
    assert text.endswith("Equality holds exactly where a = b = c.")
