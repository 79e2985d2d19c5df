"""Plain SONC, against both solvers."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import cvxopt.solvers
import pytest
import sympy as sp
from claims import MOTZKIN, SIGN_GAP, TWO_CIRCUITS, a, b, c, is_plain, x, y, z
from hypothesis import given
from hypothesis import strategies as st

from sympy_sonc import (
    InvalidInputError,
    NoCertificateError,
    certify_sonc,
    examples,
    sonc_lower_bound,
)
from sympy_sonc.paper.solvers import cone_program as socp
from sympy_sonc.paper.solvers import newton
from sympy_sonc.paper.solvers.circuit_program import SolverFailure
from sympy_sonc.strategies import sonc_polynomials

both_solvers = pytest.mark.parametrize("solver", ["socp", "circuit"])


@both_solvers
def test_motzkin_is_three_squares_of_one_digit(solver):
    certificate = certify_sonc(MOTZKIN, solver=solver)
    assert sorted((s.weight, s.ratio) for s in certificate.squares) == [(1, 1), (1, 1), (2, 1)]
    assert (certificate.bound, certificate.monomials, certificate.solver) == (0, (), solver)
    assert certificate.verify(symbolic=True) is True
    assert [circuit.as_expr().subs(sp.Abs(x), x) for circuit in certificate.circuits] == [MOTZKIN]


@both_solvers
@pytest.mark.parametrize(
    "f, optimum",
    [
        (TWO_CIRCUITS, 410.462341),
        (SIGN_GAP, -6.9165012),
        (x**4 - x, -3 / 4 ** (4 / 3)),
        (a + 2 / a, 8**0.5),
        (a**3 - 4 * a**2 + 7 * a + 1 / a, 12**0.5),
        # The first cover cannot pay for the face x**2*y**2, which is far from the constant.
        (x**4 + y**4 + 100 * x**2 * z**2 - x**2 * y**2 + z**4 - x, -0.520021),
    ],
)
def test_the_bound_is_optimal(solver, f, optimum):
    certificate = sonc_lower_bound(f, solver=solver)
    assert float(certificate.bound) == pytest.approx(optimum, rel=1e-6)
    assert is_plain(certificate) and certificate.converged


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "family, sizes",
    [
        (examples.standard_simplex, (3, 12, 15)),
        (examples.general_simplex, (3, 30, 9)),
        (examples.arbitrary_polytope, (3, 12, 20, 10)),
    ],
)
def test_the_solvers_agree_and_the_papers_cover_is_no_better(family, sizes, seed):
    f = family(*sizes, seed=seed)
    assert len(f.args) == sizes[2]
    first, second = (float(sonc_lower_bound(f, solver=s).bound) for s in ("socp", "circuit"))
    assert first == pytest.approx(second, rel=1e-6, abs=1e-6)
    fixed = sonc_lower_bound(f, cover="paper", mediated="paper", solver="circuit")
    assert fixed.bound <= first + 1e-6 * max(1, abs(first))


def test_a_large_input_uses_the_circuit_solver_and_few_circuits():
    f = examples.arbitrary_polytope(6, 20, 500, 450)
    certificate = sonc_lower_bound(f)
    assert certificate.solver == "circuit" and certificate.converged
    assert len(certificate.circuits) <= 500
    assert "binomial squares" in str(certificate) and len(str(certificate)) < 2000


def test_a_large_input_settles_for_a_need_far_below_the_tolerance(monkeypatch):
    monkeypatch.setattr("sympy_sonc.paper.proofs.least_constant._FEWEST_TERMS_FOR_SLOW_ROUNDS", 0)
    t = sp.Symbol("t")
    tiny, large = (sonc_lower_bound(t**2 - t * d + 1) for d in (sp.Rational(1, 10**8), 1))
    assert tiny.converged and tiny.bound == 1 - sp.Rational(1, 10**10)
    assert large.bound == sp.Rational(3, 4)


def test_the_time_kept_for_finishing_is_never_all_of_it(monkeypatch):
    monkeypatch.setattr("sympy_sonc.questions.optima.circuit_bound._SECONDS_TO_FINISH_A_TERM", 1000)
    assert sonc_lower_bound(SIGN_GAP, time_limit=600).converged


def test_long_mediated_sets_are_still_compact():
    assert "compact" in sonc_lower_bound(examples.arbitrary_polytope(10, 200, 300, 270)).to_json()


def test_many_cones_go_to_conelp(monkeypatch):
    monkeypatch.setattr("sympy_sonc.paper.solvers.cvxopt_calls._MOST_CONES_FOR_SOCP", 0)
    monkeypatch.delattr(cvxopt.solvers, "socp")
    certificate = sonc_lower_bound(SIGN_GAP, solver="socp")
    assert (certificate.solver, float(certificate.bound)) == ("socp", pytest.approx(-6.9165012))


@pytest.mark.parametrize(
    "broken, f, other",
    [
        (socp, SIGN_GAP, "circuit"),
        (newton, examples.standard_simplex(4, 20, 41), "socp"),
    ],
)
def test_auto_turns_to_the_other_solver(monkeypatch, broken, f, other):
    expected = float(sonc_lower_bound(f).bound)

    def fail(*args):
        raise SolverFailure

    monkeypatch.setattr(broken, "solve", fail)
    certificate = sonc_lower_bound(f)
    assert (certificate.solver, float(certificate.bound)) == (other, pytest.approx(expected))


def test_when_both_solvers_fail_the_error_says_so(monkeypatch):
    def fail(*args):
        raise SolverFailure

    monkeypatch.setattr(newton, "solve", fail)
    monkeypatch.setattr(socp, "solve", fail)
    with pytest.raises(NoCertificateError) as raised:
        sonc_lower_bound(SIGN_GAP)
    assert raised.value.reason == "solver failure"


@both_solvers
@given(f=sonc_polynomials())
def test_sums_of_circuits_are_certified(solver, f):
    assert is_plain(certify_sonc(f, solver=solver))


@given(f=sonc_polynomials(), data=st.data())
def test_no_bound_exceeds_a_sampled_value(f, data):
    bound = sonc_lower_bound(f - 5).bound
    point = {
        s: sp.Rational(data.draw(st.fractions(-3, 3, max_denominator=9)))
        for s in sorted(f.free_symbols, key=str)
    }
    assert -5 - sp.Rational(1, 10**6) <= bound <= f.subs(point) - 5


@pytest.mark.parametrize("form", ["abs", "real"])
@pytest.mark.parametrize(
    "f", [MOTZKIN, SIGN_GAP + 7, x**6 + y**6 + 4 + 6 * x * y, x**4 + x**3 + y**2 + 1 + x * y]
)
def test_either_form_is_true_as_printed_at_negative_points(form, f):
    for certificate in (certify_sonc(f, form=form), sonc_lower_bound(f, form=form)):
        for point in ({x: -8, y: -27}, {x: -1, y: 2}, {x: 3, y: -sp.Rational(1, 8)}):
            total = certificate.as_expr()
            assert all(term.subs(point).evalf(40) > -1e-30 for term in sp.Add.make_args(total))
            excess = ((f - certificate.bound).subs(point) - total.subs(point)).evalf(40, chop=1e-30)
            assert excess >= 0 if certificate.steps else excess == 0
        assert form == "abs" or certificate.steps == ()


@pytest.mark.parametrize(
    "f", [TWO_CIRCUITS, 2 * x**6 + y**6 + 3 - 6 * x**2 * y, x**4 + y**4 + 2 + 4 * x * y]
)
def test_integer_exponents_are_preferred(f):
    certificate = certify_sonc(f)
    assert sp.expand(certificate.as_expr()) == f
    assert all(k.denominator == 1 for s in certificate.squares for k in s.left + s.right)


def test_room_gives_small_numbers():
    squares = certify_sonc(MOTZKIN + a**2 + b**2 + c**2 - a * b + 1).squares
    assert max(max(n.numerator, n.denominator) for s in squares for n in (s.weight, s.ratio)) < 10


def test_cvxopt_is_called_silently_from_threads_and_keeps_its_options(monkeypatch, capfd):
    callers, original = set(), cvxopt.solvers.socp

    def spy(*args, **kwargs):
        callers.add(threading.get_ident())
        return original(*args, **kwargs)

    monkeypatch.setattr(cvxopt.solvers, "socp", spy)
    monkeypatch.setitem(cvxopt.solvers.options, "maxiters", 1)
    with ThreadPoolExecutor(4) as pool:
        bounds = set(pool.map(lambda _: sonc_lower_bound(TWO_CIRCUITS).bound, range(8)))
    assert len(bounds) == 1 and len(callers) > 1
    assert cvxopt.solvers.options == {"maxiters": 1}
    assert capfd.readouterr() == ("", "")


def test_a_user_may_rebind_the_options_of_cvxopt(monkeypatch, capfd):
    own = {"show_progress": True, "maxiters": 1}
    monkeypatch.setattr(cvxopt.solvers, "options", dict(own))
    assert certify_sonc(MOTZKIN).solver == "socp"
    assert cvxopt.solvers.options == own and capfd.readouterr() == ("", "")


def test_the_hash_seed_does_not_change_the_certificate():
    script = (
        "from sympy_sonc import *; from sympy_sonc.examples import *\n"
        "print(sonc_lower_bound(arbitrary_polytope(3, 12, 20, 10)).to_json())\n"
        "print(certify_sonc(abs(x) + 2 - y*z, given={y <= 1, z >= 0, z <= 1}).to_json())"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in ("1", "2")
    }
    assert len(outputs) == 1


@pytest.mark.parametrize(
    "option",
    [
        {"solver": "mosek"},
        {"cover": 1},
        {"form": "x"},
        {"mediated": None},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"multiplier_degree": 1.5},
        {"tolerance": 0},
        {"tolerance": "1"},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(InvalidInputError, match=next(iter(option))):
        sonc_lower_bound(MOTZKIN, **option)
