"""Symmetries, zeros and closed forms, each against a known answer."""

import mpmath
import pytest
import sympy as sp
from claims import CIRTOAJE, SIGN_GAP, a, b, c, schur
from goals import Named

from sympy_sonc.points.symmetry import symmetries
from sympy_sonc.points.zeros import exact_zeros
from sympy_sonc.symbolic.recognition import closed_form


def goal_of(f, *given):
    return Named(f, *given).goal


@pytest.mark.parametrize(
    "goal, order",
    [
        (goal_of(schur(1)), 6),
        (goal_of(CIRTOAJE), 3),
        (goal_of(SIGN_GAP), 2),
        (goal_of(schur(1), a >= b), 1),
        (goal_of(schur(1), sp.Eq(a + b, c)), 2),
    ],
)
def test_the_group_has_its_order(goal, order):
    assert len(symmetries(goal)) == order


def test_a_form_has_its_zeros_up_to_scale_and_on_the_boundary():
    assert set(exact_zeros(goal_of(schur(1)))) == {(1, 1, 1), (1, 1, 0), (1, 0, 1), (0, 1, 1)}


@pytest.mark.parametrize(
    "text", ["-7/3", "sqrt(3)/9", "1/2 - sqrt(5)/2", "5**(1/3)", "pi/4", "log(2)", "exp(-1)"]
)
def test_a_float_is_recognised(text):
    with mpmath.workdps(60):
        assert closed_form(mpmath.mpf(str(sp.S(text).evalf(60))), 40) == sp.S(text)


def test_a_number_with_no_short_form_is_not():
    with mpmath.workdps(60):
        assert closed_form(mpmath.euler + 0, 40) is None
