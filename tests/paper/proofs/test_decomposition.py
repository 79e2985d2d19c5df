"""Tight, nearly tight, badly scaled and false claims."""

import time

import cvxopt.solvers
import gmpy2
import pytest
import sympy as sp
from circuits import tight_sum
from claims import CIRTOAJE, MOTZKIN, NEEDS_RADICALS, SIGN_GAP, a, b, c, is_plain, x, y, z
from evaluation import seeds
from hypothesis import given

from sympy_sonc import (
    DisprovedError,
    NoCertificateError,
    UnboundedError,
    certify_sonc,
    examples,
    is_nonnegative,
    sonc_lower_bound,
)
from sympy_sonc.base.settings import Run
from sympy_sonc.paper.solvers import cvxopt_calls as cones
from sympy_sonc.strategies import false_claims, sonc_polynomials

SEEDS = seeds(12)
TINY = sp.Rational(1, 10**30)


def assert_refuted(f, **options):
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(f, **options)
    assert f.subs(raised.value.point) == raised.value.value < 0
    return raised.value.point


@pytest.mark.parametrize("seed", SEEDS)
def test_circuits_with_a_common_zero_are_certified(seed):
    f, zero = tight_sum(seed)
    assert f.subs(zero) == 0
    assert is_plain(certify_sonc(f))


@pytest.mark.parametrize("seed", SEEDS)
def test_circuits_with_a_common_zero_less_1e_20_are_refuted(seed):
    assert_refuted(tight_sum(seed)[0] - sp.Rational(1, 10**20))


@pytest.mark.parametrize(
    "seed, spread, extra",
    [(28, 0, TINY), (57, 0, TINY), (130, 0, TINY), (39, 25, 0), (5, 25, 0), (8, 50, 0)],
)
def test_margins_and_weights_beyond_a_double(seed, spread, extra):
    assert is_plain(certify_sonc(tight_sum(seed, spread)[0] + extra))


@given(sonc_polynomials(tight=True))
def test_generated_tight_sums_are_certified(f):
    assert is_plain(certify_sonc(f))


@given(false_claims())
def test_generated_false_claims_are_refuted(claim):
    assert_refuted(claim.expr)


@pytest.mark.parametrize("solver", ["socp", "circuit"])
@pytest.mark.parametrize(
    "f",
    [
        (x**2 - 3) ** 2 + (x * y - 5) ** 2,
        (x**3 - 2 * y) ** 2,
        8 * x**4 * y**2 + y**4 * z**2 + 27 * z**4 * x**2 - 18 * x**2 * y**2 * z**2,
        (x**2 - 2 * y**2) ** 2 + x**2 + y**2 + 1 - x - y,
        (a**2 - 2) ** 2 * (1 + a),
        (a - 1) ** 2 + a**2 * (a - 2) ** 2,
        x**600 + y**600 + 598 - 600 * x * y,
        10**400 * x**4 - 4 * 10**100 * x + 3,
        10**25 * (x - 1) ** 2 + (y - x) ** 2 / 10**25,
        MOTZKIN + TINY * x**2 * y**2,
    ],
)
def test_the_boundary_is_proved_plainly(solver, f):
    certificate = certify_sonc(sp.expand(f), solver=solver)
    assert is_plain(certificate) and certificate.verify(symbolic=True)


def test_radicals_appear_only_where_needed():
    def has_radicals(f):
        return any(
            isinstance(n, sp.Expr) for s in certify_sonc(f).squares for n in (s.weight, s.ratio)
        )

    assert has_radicals(NEEDS_RADICALS)
    assert not has_radicals(x**4 - 6 * x**2 + 9)
    for scale in ({x: sp.sqrt(2) * x}, {y: sp.sqrt(2) * y}, {x: sp.sqrt(2) * x, y: sp.sqrt(2) * y}):
        assert not has_radicals(MOTZKIN.subs(scale))
    assert not has_radicals(x**6 + 729 * y**6 + 256 - 288 * x * y)


@pytest.mark.parametrize(
    "f",
    [
        MOTZKIN - TINY * x**2 * y**2,
        x**4 + y**4 - (2 + TINY) * x**2 * y**2 + x**2 + 1,
        x**2 + y**2 - 2 * x * y - TINY * x + 1,
        x**2 + 3 - sp.Rational(str(sp.sqrt(12).evalf(40))) * (1 + TINY) * x,
        10**400 * x**4 - 4 * 10**100 * x + 3 - TINY,
        x**40 + y**36 * z**2 - x**21 * y**19 * z + z**2,
        sp.S(-1),
    ],
)
def test_barely_false_claims_are_refuted(f):
    assert_refuted(f)


def test_a_counterexample_is_simple():
    assert assert_refuted(x**4 + y**4 - 4 * x * y + 1) == {x: 1, y: 1}
    assert assert_refuted(x**2 - 2000 * x + 10**6 - 1) == {x: 1000}


@pytest.mark.parametrize(
    "f, optimum",
    [
        (x**6 + y**6 - 6 * x * y + 11, 7),
        (x**4 - x**2, -sp.Rational(1, 4)),
        (x**2 - sp.Rational(123, 457) * x, -(sp.Rational(123, 914) ** 2)),
        (x**2 - 2 * x + 10**12, 10**12 - 1),
        (x**2 + y**2 - x * y + sp.Rational(22, 7), sp.Rational(22, 7)),
        ((x - y) ** 2 + z**2 - z, -sp.Rational(1, 4)),
        ((a + b + c) * (1 / a + 1 / b + 1 / c), 9),
    ],
)
def test_a_simple_optimum_is_returned_itself(f, optimum):
    assert sonc_lower_bound(f).bound == optimum


@pytest.mark.parametrize("digits", [3, 7, 20, 60])
@pytest.mark.parametrize(
    "f, optimum", [(x**4 - x, -3 / 4 ** sp.Rational(4, 3)), (a + 2 / a, sp.sqrt(8))]
)
def test_tolerance_sets_the_digits(f, optimum, digits):
    bound = sonc_lower_bound(f, tolerance=sp.Rational(1, 10**digits)).bound
    assert 0 < (optimum - bound).evalf(100) / abs(optimum) < sp.Rational(1, 10**digits)
    assert bound.q <= 10 ** (digits + 2)


@pytest.mark.parametrize(
    "f",
    [
        x**3,
        x + x * y**2,
        (x - y) ** 2 - x,
        x**2 + y**2 - (2 + TINY) * x * y,
        1 / (x - 1),
        sp.sqrt(a) - a,
        sp.sqrt(2) * x,
        -abs(x),
        sp.exp(-x) - sp.exp(x),
        x**40 + y**36 * z**2 - x**21 * y**19 * z + z**2,
    ],
)
def test_an_unbounded_expression_comes_with_its_curve(f):
    with pytest.raises(UnboundedError) as raised:
        sonc_lower_bound(f)
    assert sp.limit(f.subs(raised.value.curve), raised.value.parameter, sp.oo) == -sp.oo


def test_a_curve_keeps_a_nonzero_exponent_off_zero():
    s = sp.Symbol("s", nonzero=True)
    with pytest.raises(UnboundedError) as raised:
        sonc_lower_bound(sp.exp(s) - y)
    assert raised.value.curve[s] != 0


def test_bounded_but_outside_the_cone_is_not_called_unbounded():
    with pytest.raises(NoCertificateError) as raised:
        sonc_lower_bound(sp.expand((x + y + z) ** 2))
    assert raised.value.reason == "outside the cone"


@pytest.mark.parametrize(
    "f", [MOTZKIN, NEEDS_RADICALS, x**2 + 2 * x * y + y**2 + z**2, (x**2 + x - 1) ** 2]
)
def test_the_equality_case_is_exact(f):
    assert sp.expand(f.subs(certify_sonc(f).equality_case())) == 0


def test_the_best_point_is_computed_on_request_only():
    certificate = sonc_lower_bound(SIGN_GAP)
    assert "_lowest" not in vars(certificate)
    best = certificate.best_point()
    assert SIGN_GAP.subs(best.point) == best.value == certificate.bound + best.gap
    assert certificate.equality_case() is None


def test_three_outcomes():
    assert [is_nonnegative(f) for f in (MOTZKIN, MOTZKIN - 1)] == [True, False]
    assert is_nonnegative(MOTZKIN, time_limit=0) is None


def test_circuits_alone_end_at_a_dense_tight_claim():
    with pytest.raises(NoCertificateError) as raised:
        certify_sonc(CIRTOAJE, cone="sonc", multiplier_degree=1)
    assert raised.value.reason == "outside the cone"


def test_undecided_carries_the_best_bound():
    with pytest.raises(NoCertificateError) as raised:
        certify_sonc(SIGN_GAP + 3, cone="sonc", split_signs=False, multiplier_degree=0)
    error = raised.value
    assert (error.reason, float(error.best)) == (
        "outside the cone",
        pytest.approx(-3.9165, abs=1e-4),
    )
    assert error.certificate.bound == error.best and error.certificate.verify()


def test_the_time_limit_is_a_reason():
    with pytest.raises(NoCertificateError) as raised:
        certify_sonc(MOTZKIN, time_limit=0)
    assert raised.value.reason == "time limit"


def test_the_time_limit_leaves_the_best_bound_so_far(monkeypatch):
    f = examples.arbitrary_polytope(5, 30, 60, 50)
    optimum, rounds = sonc_lower_bound(f).bound, []

    def clock():
        return 10.1 if any(status.startswith("bound") for status in rounds) else 0

    monkeypatch.setattr(Run, "report", lambda run, status: rounds.append(status))
    monkeypatch.setattr(time, "monotonic", clock)
    early = sonc_lower_bound(f, time_limit=10)
    assert early.bound < optimum and not early.converged


@pytest.mark.parametrize("ticks", [3, 20, 45, 70, 120])
def test_an_interrupt_leaves_no_state(monkeypatch, ticks):
    calls, context = iter(range(ticks)), repr(gmpy2.get_context())
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):

        def clock():
            if next(calls, None) is None:
                raise KeyboardInterrupt
            return 0

        patch.setattr(time, "monotonic", clock)
        certify_sonc(tight_sum(57)[0] + TINY)
    assert cvxopt.solvers.options == {} and not cones._OPTIONS_LOCK.locked()
    assert repr(gmpy2.get_context()).split("\n")[:2] == context.split("\n")[:2]
    assert len(certify_sonc(MOTZKIN).squares) == 3
