import pickle
import random
import time
from contextlib import suppress

import pytest
import sympy as sp
from claims import SIGN_GAP, a, b, n
from evaluation import Undefined, seeds, tally, value
from odd_trees import Drawer

from sympy_sonc import (
    Certificate,
    InvalidInputError,
    Optimum,
    UnboundedError,
    certified_maximum,
    certified_minimum,
    examples,
    sonc_lower_bound,
)
from sympy_sonc.base.settings import Run
from sympy_sonc.search.loop import Search

x, y, z = sp.symbols("x y z", real=True)


@pytest.mark.parametrize(
    "find, f, given, expected",
    [
        (certified_minimum, (x + 2 * y - 7) ** 2 + (2 * x + y - 5) ** 2, [], "0"),
        (certified_minimum, sp.expand((x - y + 2) ** 2), [], "0"),
        (certified_minimum, sp.expand((x**2 + y - 11) ** 2 + (x + y**2 - 7) ** 2), [], "0"),
        (certified_minimum, (x**2 + y**2 - 1) ** 2 + 3, [], "3"),
        (certified_minimum, x * (x - 1) * (x - 2) * (x - 3), [], "-1"),
        (certified_minimum, 3 * x**4 - 4 * x**3 - 12 * x**2, [], "-32"),
        (certified_minimum, a + 2 / a, [], "2*sqrt(2)"),
        (certified_minimum, x**40 + y**40 - 20 * x**10 * y**10, [], "-50"),
        (certified_minimum, sp.pi * x**2 + x, [], "-1/(4*pi)"),
        (certified_minimum, sp.exp(x) - 2 * x, [], "2 - 2*log(2)"),
        (certified_minimum, abs(x - 1) + abs(x + 2), [], "3"),
        (certified_minimum, (n - sp.Rational(1, 3)) ** 2, [], "1/9"),
        (certified_minimum, x**2 + y**2, [sp.Eq(x * y, 3)], "6"),
        (certified_minimum, sp.S(3), [], "3"),
        (certified_maximum, x * y * z, [sp.Eq(x**2 + y**2 + z**2, 1)], "sqrt(3)/9"),
        (certified_maximum, x * (12 - 2 * x) * (18 - 2 * x), [x >= 0, x <= 6], "80 + 56*sqrt(7)"),
        (certified_maximum, x * sp.sqrt(1 - x**2), [x >= -1, x <= 1], "1/2"),
        (certified_maximum, sp.sin(x) + sp.cos(x), [], "sqrt(2)"),
        (certified_maximum, a * b, [a + 2 * b <= 4], "2"),
    ],
    ids=lambda value: getattr(value, "__name__", None) or str(value),
)
def test_an_exact_optimum_is_written_as_a_person_would(find, f, given, expected):
    optimum = find(f, given=given)
    assert str(optimum.value) == expected and optimum.converged
    assert sp.simplify(f.subs(optimum.point) - optimum.value) == 0
    assert all(g.subs(optimum.point) is sp.true for g in given)
    side = 1 if find is certified_minimum else -1
    assert (optimum.certificate.expr, optimum.certificate.bound) == (side * f, side * optimum.value)
    assert pickle.loads(pickle.dumps(optimum)) == optimum
    assert Certificate.from_json(optimum.certificate.to_json()) == optimum.certificate


@pytest.mark.parametrize("tolerance", [1e-3, 1e-9, 1e-20])
def test_other_optima_are_enclosed_to_the_tolerance(tolerance):
    optimum = certified_minimum(x**6 - 2 * x**5 + x, tolerance=tolerance)
    least = min((x**6 - 2 * x**5 + x).subs(x, r) for r in sp.real_roots(6 * x**5 - 10 * x**4 + 1))
    assert optimum.converged and optimum.value is None
    assert optimum.lower <= least.evalf(60) <= optimum.upper.evalf(70) + 1e-50
    assert (optimum.upper - optimum.lower).evalf(30) <= 2.7 * tolerance
    assert optimum.lower.q <= 100 / tolerance and len(str(optimum).splitlines()) <= 2


def test_the_papers_gap_closes():
    assert float(certified_minimum(SIGN_GAP).lower) == pytest.approx(-2.2033721, abs=1e-7)


def test_an_infimum_that_is_not_attained_has_no_value():
    for f in (1 / a, sp.exp(-x), (x * y - 1) ** 2 + x**2):
        optimum = certified_minimum(f)
        assert (optimum.lower, optimum.value, optimum.converged) == (0, None, True)
        assert 0 < f.subs(optimum.point) == optimum.upper
    assert "0 is never reached" in str(certified_minimum(1 / a))


@pytest.mark.parametrize("f", [x**3, -sp.log(a), 1 / x, x * sp.exp(x), x * y - z**2], ids=str)
def test_an_unbounded_function_comes_with_its_curve(f):
    with pytest.raises(UnboundedError, match="no upper bound") as raised:
        certified_maximum(f)
    assert sp.limit(f.subs(raised.value.curve), raised.value.parameter, sp.oo) == sp.oo


def test_only_what_is_attained_is_called_a_minimum():
    for given in ([x >= -1, x <= 2], [x > -1, x < 2, x**2 <= 3, x >= 0]):
        assert "The minimum is between" in str(certified_minimum(x**4 - sp.exp(x), given=given))
    assert "The minimum is between" in str(certified_minimum(x**6 - 2 * x**5 + x))
    for f, given in ((sp.floor(x) - x**2, [x >= 0, x <= 3]), (x + sp.sin(x), [x > 1, x <= 2])):
        assert "The infimum is between" in str(certified_minimum(f, given=given, tolerance=1e-3))


def test_a_wide_gap_hides_neither_end():
    lower, upper = sp.Rational(-(10**12), 7), sp.Rational(-33223, 10001)
    assert "and -3.3219" in str(Optimum(lower, upper, None, None, False))


def test_an_empty_domain_is_reported():
    with pytest.raises(InvalidInputError, match="contradictory"):
        certified_minimum(x, given=[x**2 + y**2 <= 1, x + y >= 2])


def test_a_maximum_prints_its_claim_as_an_upper_bound():
    optimum = certified_maximum(3 * x + 4 * y, given=sp.Eq(x**2 + y**2, 1))
    assert str(optimum) == "The maximum is 5, at x = 3/5, y = 4/5."
    assert "3*x + 4*y <= 5" in str(optimum.certificate) and r"\frac{3}{5}" in sp.latex(optimum)


def test_the_time_limit_leaves_the_best_enclosure_so_far(monkeypatch):
    reports = []
    monkeypatch.setattr(Run, "report", lambda run, status: reports.append(status))
    monkeypatch.setattr(time, "monotonic", lambda: 10.1 * any("gap" in r for r in reports))
    optimum = certified_minimum(SIGN_GAP, time_limit=10)
    assert optimum.lower == -sp.oo and optimum.upper < -2 and not optimum.converged
    assert "at most" in str(optimum) and "tolerance was not met" in str(optimum).replace("\n", " ")


def test_progress_shows_the_gap(capsys):
    certified_minimum(SIGN_GAP, progress=True)
    assert "gap inf" in (bar := capsys.readouterr().err) and "bounds -2.20337" in bar


def test_a_large_sparse_polynomial_needs_nothing_but_circuits(monkeypatch):
    f = examples.standard_simplex(6, 20, 60, seed=1)
    f = sp.Add(
        *(
            -abs(t.as_coeff_Mul()[0]) * t.as_coeff_Mul()[1] if len(t.free_symbols) > 1 else t
            for t in f.args
        )
    )
    monkeypatch.delattr(Search, "_run_a_round")
    optimum = certified_minimum(f)
    assert optimum.converged and abs(optimum.lower - sonc_lower_bound(f).bound) < 1e-6 * abs(
        optimum.lower
    )


def has_a_checked_end(seed):
    drawer, draw = Drawer(f"optimum {seed}", assumptions=["real", "positive"]), random.Random(seed)
    symbols = drawer.symbols[:2]
    f = sum(
        draw.randint(-5, 5) * sp.Mul(*draw.choices(symbols, k=draw.randint(1, 3))) for _ in range(4)
    )
    f += draw.choice([0, abs(symbols[0] - 1), 1 / (1 + symbols[0] ** 2)])
    box = [sp.Le(s**2, 4, evaluate=False) for s in symbols]
    f, given = (f, box) if seed % 2 else (f + sum(s**4 for s in symbols), [])
    side = draw.choice([1, -1])
    optimum = (certified_minimum if side > 0 else certified_maximum)(
        side * f, given=given, time_limit=3
    )
    proved, reached = (side * end for end in (optimum.lower, optimum.upper)[::side])
    assert abs((f.subs(optimum.point) - reached).evalf(60, chop=1e-50)) < 1e-40
    for point in drawer.points(given, 100) if proved.is_finite else ():
        with suppress(Undefined):
            assert value(f, point) >= value(proved, {}) - 1e-60
    return bool(proved.is_finite)


@pytest.mark.parametrize("batch", seeds(1))
def test_no_sampled_point_beats_the_proved_end(batch):
    assert tally(has_a_checked_end, batch, 20)[True] >= 15
