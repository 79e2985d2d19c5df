"""Claims of a first course in calculus: each is proved in a few lines that are true as printed."""

import pytest
import sympy as sp
from claims import BY_STEP_ON_TERMS, MOTZKIN, a, b, c
from evaluation import Undefined, holds, mp
from printed import assert_true_as_printed
from sympy import Abs, Max, Min, Rational, atan, cosh, exp, log, pi, sin, sqrt, tan

from sympy_sonc import DisprovedError, NoCertificateError, certify_sonc

x, y, z, t = sp.symbols("x y z t", real=True)
n = sp.Symbol("n", integer=True, positive=True)


def points(claim, given):
    symbols = sorted(claim.free_symbols, key=str)
    for values in ((0.3, 0.8, -1, 2), (0.9, 0.2, 3, 1), (1.4, 0.6, 0, -2), (-0.7, 1.1, 2, 5)):
        point = dict(zip(symbols, map(mp.mpf, values)))
        try:
            if all(point[s] > 0 for s in symbols if s.is_positive) and holds(sp.And(*given), point):
                yield point
        except Undefined:
            continue


def printed(claim, given=(), **options):
    return " ".join(str(certify_sonc(claim, given=given, **options)).split())


def explained(claim):
    return " ".join(str(certify_sonc(claim).explain()).split())


@pytest.mark.parametrize(
    ("claim", "given", "most_lines", "words"),
    [
        (tan(a) > a + a**3 / 3, [a < pi / 2], 9, "derivative"),
        (atan(a) > a / (1 + a**2), [], 5, "is 0 at a = 0"),
        (2**x <= 1 + x, [x >= 0, x <= 1], 5, "concave"),
        (a * exp(x) + (1 - a) * exp(y) >= exp(a * x + (1 - a) * y), [a < 1], 5, "AM-GM"),
        (cosh(2 * x) <= exp(2 * x**2), [], 8, "without loss of generality that x >= 0"),
        (Abs(atan(x) - atan(y)) <= Abs(x - y), [], 12, "Exchanging x with y"),
        (Abs(Min(x, y) - Min(z, y)) <= Abs(x - z), [], 11, "without loss of generality"),
        (Abs(Max(x, y) - Max(z, t)) <= Max(Abs(x - z), Abs(y - t)), [], 14, "Exchanging"),
        ((a - b) / (log(a) - log(b)) > sqrt(a * b), [a > b], 12, "derivative"),
        (a * log(a / b) + (1 - a) * log((1 - a) / (1 - b)) >= 0, [a < 1, b < 1], 5, "by b"),
        (log(a) <= 2 * (sqrt(a) - 1), [], 5, "has the sign of a - 1"),
        (pi * x**2 + sp.E * y**2 >= 2 * x * y, [], 5, "pi down to"),
    ],
    ids=str,
)
def test_the_proof_fits_a_blackboard(claim, given, most_lines, words):
    certificate = certify_sonc(claim, given=given, time_limit=None)
    text = str(certificate)
    assert len(text.splitlines()) <= most_lines and words in " ".join(text.split())
    assert "Suppose instead" not in text and "interval arithmetic" not in text
    assert assert_true_as_printed(certificate, list(points(claim, given))) > 0


@pytest.mark.parametrize("step", BY_STEP_ON_TERMS)
def test_each_step_is_found_unasked(step):
    claim, given = BY_STEP_ON_TERMS[step]
    assert step in certify_sonc(claim, given=given, time_limit=None).steps


def test_an_error_bound_that_is_a_little_too_small_is_refuted():
    error, given = Abs(sin(x) - x + x**3 / 6), [x >= 0, x <= Rational(1, 10)]
    assert certify_sonc(error <= Rational(834, 10**10), given=given).verify()
    with pytest.raises(DisprovedError) as caught:
        certify_sonc(error <= Rational(833, 10**10), given=given)
    assert error.subs(caught.value.point).evalf(30) > Rational(833, 10**10)


def test_a_plain_certificate_shows_each_of_its_binomial_squares():
    assert "= b*(a - b)**2 + a*(a - b)**2" in printed(a**3 + b**3 >= a * b * (a + b), cone="sonc")
    assert printed(MOTZKIN).count(" - 1)**2") == len(certify_sonc(MOTZKIN).squares) == 3


def test_fractions_under_a_product_of_one_are_bounded_by_cauchy_schwarz():
    total = sum(p**2 / (q + r) for p, q, r in [(a, b, c), (b, c, a), (c, a, b)])
    text = str(certify_sonc(total >= Rational(3, 2), given=sp.Eq(a * b * c, 1)))
    assert "sum_cyc" in text and len(text.splitlines()) <= 12


def test_a_quadratic_form_has_its_terms_collected():
    assert "2*v1**2 - 2*v1*v2 + 2*v2**2 =" in printed(sp.Matrix([[2, -1], [-1, 2]]))


def test_a_product_of_two_negative_factors_is_not_called_one_of_nonnegative_ones():
    assert "Each factor" not in printed((x - 1) * (y - 1) >= 0, [x <= 1, y <= 1])


def test_equality_is_a_condition_and_not_a_list():
    assert explained((n - 1) * x**2 + n >= 1).endswith("Equality holds exactly where n = 1.")
    assert explained(3 * sin(x) + 4 * sp.cos(x) <= 5).endswith("at x = atan(3/4).")
    assert "circuit number" not in explained(a**3 + b**3 + c**3 >= 3 * a * b * c)


def test_advice_on_a_claim_of_analysis_does_not_speak_of_circuits(monkeypatch):
    monkeypatch.setattr("sympy_sonc.search.loop.Search.prove", lambda *_: None)
    with pytest.raises(NoCertificateError, match="neither derivatives nor intervals"):
        certify_sonc(sp.erf(a) < 2 * a)


def test_a_product_of_claims_in_separate_variables_comes_apart():
    u, v = sp.symbols("u v", real=True)
    on_circles = [sp.Eq(x**2 + y**2 + z**2, 1), sp.Eq(t**2 + u**2 + v**2, 4)]
    claim = (3 + x * y + y * z + z * x) * sp.exp(t * u + u * v + v * t) <= 4 * sp.exp(4)
    assert "general" in certify_sonc(claim, given=on_circles, time_limit=None).steps
