"""Claims about exp, log and the circular functions that are strict, tight, or nearly so."""

import pytest
import sympy as sp
from claims import a, x
from evaluation import holds, mp
from printed import assert_true_as_printed
from sympy import cos, exp, log, pi, sin

from sympy_sonc import Certificate, certified_minimum, certify_sonc

QUARTER = [x >= 0, x <= pi / 2]


@pytest.mark.parametrize(
    "claim, given",
    [
        (sin(a) < a, []),
        (sp.atan(a) < a, []),
        (x * sp.atan(x) >= 0, []),
        (cos(a) > 1 - a**2 / 2, []),
        (log(1 + a) < a, []),
        (log(x) < x - 1, [x > 1]),
        (exp(x) > 1 + x, [sp.Ne(x, 0)]),
        (sin(x) >= 0, [x >= 0, x <= pi]),
        (sin(x) < 0, [x > pi, x < 2 * pi]),
        (cos(x) > 0, [x > -pi / 2, x < pi / 2]),
        (sin(x) >= 2 * x / pi, QUARTER),
        (sin(x) + cos(x) >= 1, QUARTER),
        (a**a >= sp.Rational(69, 100), []),
    ],
    ids=str,
)
def test_it_is_proved_and_true_as_printed(claim, given):
    certificate = certify_sonc(claim, given=given)
    [symbol] = claim.free_symbols
    points = [{symbol: mp.mpf(value)} for value in (0.25, 1.25, 2.5, 3.5, 5.5)]
    inside = [point for point in points if all(holds(g, point) for g in given)]
    assert assert_true_as_printed(certificate, inside) > 0
    assert Certificate.from_json(certificate.to_json()) == certificate


@pytest.mark.parametrize("f", [x**2 + exp(-x), x**2 + sin(x)], ids=str)
def test_a_minimum_at_a_transcendental_point_meets_the_tolerance(f):
    least = f.subs(x, sp.nsolve(f.diff(x), x, 0, prec=40))
    optimum = certified_minimum(f)
    assert optimum.converged and optimum.lower <= least <= optimum.upper.evalf(40)


def test_a_rounded_constraint_is_stated():
    assert "With that, x <= 19/6." in str(certify_sonc(x <= 4, given=x <= pi))


def test_a_split_that_says_nothing_is_left_out():
    assert "cases" not in certify_sonc(sp.atan(a) < a).steps
