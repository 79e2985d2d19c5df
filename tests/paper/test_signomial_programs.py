"""Geometric and signomial programs through the public calls, and what their certificates give."""

import shutil
import subprocess

import constrained
import pytest
import sympy as sp

from sympy_sonc import (
    Certificate,
    DisprovedError,
    InvalidInputError,
    UnboundedError,
    certified_maximum,
    certified_minimum,
    certify_sonc,
    sonc_lower_bound,
)

R = sp.Rational
a, b, c = sp.symbols("a b c", positive=True)
OPEN_BOX = a * b + 2 * a * c + 2 * b * c


@pytest.mark.parametrize(
    "f, given, minimum",
    [
        (OPEN_BOX, [sp.Eq(a * b * c, sp.pi)], 3 * (2 * sp.pi) ** R(2, 3)),
        (OPEN_BOX, [a * b * c >= 5], 3 * 10 ** R(2, 3)),
        (3 / a + 7 * a ** R(1, 3), [], 4 * 7 ** R(3, 4) / sp.sqrt(3)),
    ],
    ids=str,
)
def test_a_small_geometric_program_is_solved_exactly(f, given, minimum):
    found = certified_minimum(f, given=given)
    assert sp.simplify(found.value - minimum) == 0 == sp.simplify(f.subs(found.point) - minimum)


def test_a_large_one_is_solved_with_a_point_that_meets_its_equations():
    f, given = constrained.program("geometric", 30, 0)
    x = sp.symbols("x:4", positive=True)
    given = [given[0], sp.Eq(x[0] * x[1], R(1, 2)), sp.Eq(x[1] * x[2] ** 2, 3 * x[3] ** 2)]
    found = certified_minimum(f, given=given)
    assert found.converged and all(g.xreplace(found.point) is sp.true for g in given)
    assert found.lower >= sonc_lower_bound(f, given=given).bound


def test_circuits_confine_an_unbounded_domain_for_the_boxes():
    f = 3 * a + 2 * b + a * b - 4 * sp.sqrt(a) - 2 * sp.sqrt(b)
    found = certified_minimum(f, tolerance=1e-5)
    assert found.converged and found.lower > sonc_lower_bound(f).bound + R(1, 20)
    assert {"split", "pieces"} <= set(found.certificate.steps)


def test_a_claim_above_the_bound_is_proved_on_the_parts_of_a_tree():
    f, given = constrained.program("budget", 8, 0)
    assert sonc_lower_bound(f, given=given).bound < -675
    certificate = certify_sonc(f >= -674, given=given, cone="sonc")
    assert "dichotomy" in certificate.steps
    assert Certificate.from_json(certificate.to_json()) == certificate


def test_a_claim_in_many_variables_is_proved_or_refuted():
    f, given = constrained.program("geometric", 25, 0)
    assert certify_sonc(f >= R(6018, 100), given=given).verify()
    with pytest.raises(DisprovedError) as caught:
        certify_sonc(f >= R(6019, 100), given=given)
    assert f.evalf(subs=caught.value.point) < 60.19


@pytest.mark.parametrize("call", [sonc_lower_bound, certified_minimum])
def test_an_empty_domain_and_a_falling_value_have_their_own_errors(call):
    f, given = constrained.program("geometric", 20, 0)
    x = sp.symbols("x:20", positive=True)
    with pytest.raises(InvalidInputError, match="contradictory"):
        call(f, given=[*given, sum(1 / v for v in x) <= 1])
    with pytest.raises(UnboundedError):
        call(f - x[0] ** -3, given=given[:1])
    with pytest.raises(InvalidInputError, match="contradictory"):
        call(a + 1 / a, given=[a <= 5, b * c >= 2, b + c <= 1])


def test_a_maximum_of_a_monomial_is_a_geometric_program():
    assert certified_maximum(a * b * c, given=OPEN_BOX <= 7).value == 7 * sp.sqrt(21) / 18


@pytest.mark.parametrize("family", ["geometric", "box", "budget"])
def test_the_multipliers_and_the_circuits_add_up_to_the_claim(family):
    f, given = constrained.program(family, 4, 1)
    certificate = sonc_lower_bound(f, given=given)
    constraints = {g.gts - g.lts for g in given}
    assert certificate.multipliers
    assert all(m.is_positive and g in constraints for m, g in certificate.multipliers)
    assert all(circuit.is_nonnegative for circuit in certificate.circuits)
    rest = f - certificate.bound - sum(m * g for m, g in certificate.multipliers)
    rest = sp.expand(rest - sum(circuit.as_expr() for circuit in certificate.circuits))
    assert all(term.as_coeff_Mul()[0] >= 0 for term in sp.Add.make_args(rest))
    for circuit in certificate.circuits:
        columns = zip(*(exponent for exponent, _ in circuit.outer))
        mean = [sum(w * k for w, k in zip(circuit.weights, column)) for column in columns]
        assert sum(circuit.weights) == 1 and mean == list(circuit.inner)


def test_a_bound_prints_its_number_first():
    certificate = sonc_lower_bound(OPEN_BOX, given=a * b * c >= 5)
    for text in (str(certificate), str(certificate.explain())):
        assert text.startswith("Lower bound: 13.924766.\nClaim:")
    assert str(certify_sonc(a + 1 / a >= 2)).startswith("Claim:")


def test_a_result_with_long_roots_can_be_printed_and_compared():
    f = a ** R(51, 5) + b ** R(49, 5) - 7 * a ** R(15089, 10000) * b ** R(10981, 10000)
    given = [8 * a ** R(51, 5) + 8 * b ** R(49, 5) <= 1]
    assert str(certified_minimum(f, given=given)).startswith("The minimum is between -3.")
    assert 0 <= sonc_lower_bound(f, given=given).best_point().relative_gap.evalf() < 1e-6


@pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")
def test_coq_accepts_a_bound_whose_squares_have_roots_of_a_high_index(tmp_path):
    f = 1 / a + 2 / b + 3 * sp.sqrt(a * b)
    (tmp_path / "proof.v").write_text(sonc_lower_bound(f, given=a + 2 * b <= 1).to_coq())
    assert subprocess.run(["coqc", "proof.v"], cwd=tmp_path, timeout=300).returncode == 0
