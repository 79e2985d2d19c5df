"""Every idea can use every other, and an undecided claim says what was left."""

import pytest
import sympy as sp
from claims import a, b, c, x, y, z

from sympy_sonc import (
    DisprovedError,
    NoCertificateError,
    UnboundedError,
    certified_minimum,
    certified_solution,
    certify_sonc,
)
from sympy_sonc.search import prover
from sympy_sonc.search.rules.table import TABLE

k, n = sp.symbols("k n", integer=True, positive=True)
CUBES = sp.Sum(1 / k**3, (k, 1, n))
V = sp.symbols("v:40", real=True)


@pytest.mark.parametrize(
    "claim, given",
    [
        (2 + y**4 > CUBES, []),
        (sp.atan(CUBES) < sp.atan(2), []),
        (a**3 + b**3 + 1 + sp.exp(x) >= 3 * a * b + 1 + x, []),
        (a**2 + b**2 + sp.log(1 + a) >= 2 * a * b + a / (1 + a), []),
        (sp.exp(x / b) >= 1 + x / b, []),
        (sp.Add(*(abs(v) + v for v in V)) >= 0, []),
        (sp.Add(*(abs(v) - v for v in V[:6])) + sp.exp(x) >= x, []),
        (V[0] <= V[-1], [u <= v for u, v in zip(V, V[1:])]),
        (x + 2 * y < 7, [x + z <= 2, y - z <= 1, y < 4]),
        ((x < 1) | (sp.sqrt(x - 1) <= x / 2), []),
    ],
    ids=str,
)
def test_a_claim_that_needs_two_ideas_is_proved(claim, given):
    assert certify_sonc(claim, given=given, time_limit=None).verify()


def test_a_chain_with_one_wrong_link_is_refuted():
    given = [u <= v for u, v in zip(V[:9], V[1:])] + [V[10] <= V[9]]
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(V[0] <= V[10], given=given)
    assert all(g.subs(raised.value.point) for g in given)


def test_the_best_constant_on_a_cube_is_its_maximum():
    found = certified_solution(a * b * (1 - a) <= x, x, given=[a <= 1, b <= 1], time_limit=None)
    assert found.set == sp.Interval(sp.Rational(1, 4), sp.oo)


def test_a_wave_does_not_hide_that_a_line_falls():
    with pytest.raises(UnboundedError):
        certified_minimum(2 * x + sp.cos(x))


def test_an_undecided_claim_shows_what_is_left_and_no_idle_advice(monkeypatch):
    kept = [rule for rule in TABLE if rule.function.__name__ in ("unfold", "compare_the_arguments")]
    monkeypatch.setattr(prover, "TABLE", kept)
    with pytest.raises(NoCertificateError) as raised:
        certify_sonc(sp.exp(a**2 + c**2) >= sp.exp(2 * a * c))
    assert "a**2 + c**2 >= 2*a*c" in str(raised.value) and "positive" not in str(raised.value)


def test_an_angle_that_matters_only_by_its_sine_and_cosine():
    claim = (1 - sp.cos(2 * sp.pi * sp.cos(x))) / sp.sin(x) <= 3
    assert certify_sonc(claim, time_limit=None).verify()
