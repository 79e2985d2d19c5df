"""Optima and claims on boxes, through the public functions. None has a time limit."""

import itertools
import pickle
import random

import pytest
import sympy as sp
from evaluation import mp, seeds, value
from gmpy2 import mpq

from sympy_sonc import (
    Certificate,
    DisprovedError,
    InvalidInputError,
    certified_maximum,
    certified_minimum,
    certify_sonc,
)
from sympy_sonc.checker.analysis.rewriting import gap_of
from sympy_sonc.checker.translation.statements import Translation
from sympy_sonc.points.finder import PointFinder
from sympy_sonc.questions.optima.upper_end import UpperEnd

x, y, z = sp.symbols("x y z", real=True)
WHOLE = sp.symbols("i j k", integer=True)


def box(low, high, *symbols):
    return [limit for s in symbols for limit in (s >= low, s <= high)]


def minimum(f, given=(), tolerance=1e-6):
    optimum = certified_minimum(f, given=given, tolerance=tolerance, time_limit=None)
    assert optimum.converged
    assert Certificate.from_json(optimum.certificate.to_json()) == optimum.certificate
    return optimum


def test_a_cusp_is_found_exactly():
    assert minimum(-200 * sp.exp(-sp.sqrt(x**2 + y**2) / 50)).value == -200


def test_a_function_of_a_sum_of_waves_is_read():
    assert minimum(-sp.exp(sp.cos(x) / 2 + sp.cos(y) / 2), box(-1, 1, x, y)).value == -sp.E


def test_a_sum_in_separate_unknowns_has_a_tree_for_each():
    optimum = minimum(sum(s**2 / 4 + sp.cos(s) for s in (x, y, z)) + sp.pi, box(-5, 5, x, y, z))
    one = mp.findroot(lambda t: t / 2 - mp.sin(t), 2)
    least = 3 * (one**2 / 4 + mp.cos(one)) + mp.pi
    assert value(optimum.lower, {}) <= least <= value(optimum.upper, {})
    assert optimum.certificate.to_json().count('"step":"pieces"') == 4


def test_a_point_with_no_exact_form_is_shown_to_exist():
    optimum = minimum(x + y, [sp.Eq(x, sp.cos(y) + y / 9), sp.Eq(y, sp.sin(x) + x / 3)])
    root = mp.findroot(lambda u, v: (mp.cos(v) + v / 9 - u, mp.sin(u) + u / 3 - v), (1, 1))
    assert optimum.point is None and f"about x = {mp.nstr(root[0], 4)[:-1]}" in str(optimum)
    assert value(optimum.lower, {}) <= sum(root) <= value(optimum.upper, {})
    assert str(pickle.loads(pickle.dumps(optimum))) == str(optimum)


def test_an_angle_without_ends_goes_onto_the_circle():
    optimum = minimum(sp.exp(sp.sin(x)) * sp.cos(x), tolerance=1e-2)
    s = (mp.sqrt(5) - 1) / 2
    assert value(optimum.lower, {}) <= -mp.exp(s) * mp.sqrt(1 - s**2) <= value(optimum.upper, {})


def test_the_can_of_least_surface_is_exact():
    r, h = sp.symbols("r h", positive=True)
    optimum = minimum(2 * sp.pi * r * (r + h), [sp.Eq(sp.pi * r**2 * h, 1000)])
    assert optimum.value == 300 * sp.cbrt(2 * sp.pi) and optimum.point[h] == 2 * optimum.point[r]


def test_a_line_that_meets_a_circle_gives_a_counterexample():
    given = [sp.Eq(x**2 + y**2, 1), sp.Eq(3 * x + 2 * y, 1)]
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(x <= 0, given=given, time_limit=None)
    point = raised.value.point
    assert point[x] > 0 and all(sp.expand((g.lhs - g.rhs).subs(point)) == 0 for g in given)


def test_a_claim_over_a_few_integers_is_proved_by_boxes():
    claim = sp.Ne(sum(n**2 for n in WHOLE) + sp.exp(WHOLE[0]), 8)
    assert "pieces" in certify_sonc(claim, given=box(-3, 3, *WHOLE), time_limit=None).to_json()


def polynomial(draw, symbols, degree):
    monomials = (sp.Mul(*draw.choices(symbols, k=draw.randint(1, degree))) for _ in range(4))
    return sum(draw.choice([-5, -3, -1, 2, 3, 4]) * monomial for monomial in monomials)


@pytest.mark.parametrize("seed", seeds(3))
def test_an_optimum_over_integers_is_the_best_of_all_the_points(seed):
    draw = random.Random(f"integers {seed}")
    f, limit = polynomial(draw, WHOLE, 3), polynomial(draw, WHOLE, 2) <= draw.randint(0, 9)
    at = sp.lambdify(WHOLE, [f, limit], "math")
    rows = itertools.starmap(at, itertools.product(range(-3, 4), repeat=3))
    optimum = certified_maximum(f, given=[limit, *box(-3, 3, *WHOLE)], time_limit=None)
    assert optimum.value == max(height for height, is_inside in rows if is_inside)


@pytest.mark.parametrize("seed", seeds(3))
def test_no_point_of_a_grid_is_below_the_proved_end(seed):
    draw = random.Random(f"grid {seed}")
    wave = draw.choice([sp.sin, sp.cos, sp.atan, sp.tanh, sp.Abs])
    f = polynomial(draw, (x, y), 3) + 3 * wave(polynomial(draw, (x, y), 2) / 2)
    limit = polynomial(draw, (x, y), 2) + sp.exp(x) <= draw.randint(2, 4)
    optimum = minimum(f, [limit, *box(-1, 1, x, y)], tolerance=1e-3)
    at = sp.lambdify((x, y), [f, limit], "math")
    rows = itertools.starmap(at, itertools.product([k / 20 for k in range(-20, 21)], repeat=2))
    assert optimum.lower <= min(height for height, is_inside in rows if is_inside) + 1e-12


def test_on_a_box_no_power_has_to_be_multiplied_out():
    w = sp.Symbol("w", real=True)
    power, cube = (w + x + y + z + 1) ** 60, box(0, 1, w, x, y, z)
    assert minimum(power + x, cube).value == 1
    assert certify_sonc(power >= sp.S.Half, given=cube, time_limit=None).verify()
    with pytest.raises(DisprovedError, match="off by 1 at") as refuted:
        certify_sonc(power <= 5**60 - 1, given=cube, time_limit=None)
    assert set(refuted.value.point.values()) == {1}
    with pytest.raises(InvalidInputError, match="too large"):
        certify_sonc(power >= sp.S.Half, given=cube[1:])


def test_a_guess_in_floats_never_replaces_a_better_point():
    claim = Translation((x - y) ** 2 + (x * y - 2) ** 2 + x / 10**9 >= 0)
    finder = PointFinder(gap_of(claim.conclusion), claim.sequent().context)
    upper = UpperEnd(claim, finder, mpq(1, 10**6))
    upper.minimiser.look(1)
    upper.check_the_witness()
    upper.likely = None
    upper.approach(sp.Rational(1, 10))
    assert upper.best.value < sp.Rational(1, 10**6)
