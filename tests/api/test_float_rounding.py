"""A counterexample says so if it may be only the rounding of a float, and not otherwise."""

import pytest
import sympy as sp
from claims import x, y

from sympy_sonc import DisprovedError, certify_sonc

SQUARE = sp.expand((x - 0.7) ** 2)


def refutation(claim, given):
    with pytest.raises(DisprovedError) as error:
        certify_sonc(claim, given=given)
    return str(error.value)


@pytest.mark.parametrize(
    "claim, given, culprit",
    [
        (SQUARE, (), "0.48999999999999994"),
        (sp.Poly(SQUARE), (), "0.48999999999999994"),
        (10**20 * y**2 + SQUARE >= 0, (), "0.48999999999999994"),
        (sp.And(SQUARE >= 0, x**2 + x + 1 >= 0), (), "0.48999999999999994"),
        (10 * x <= 3, x <= 0.1 + 0.2, "0.30000000000000004"),
        (sp.Matrix([[1, 0.7], [0.7, 0.7**2]]), (), "0.48999999999999994"),
    ],
    ids=str,
)
def test_rounding_is_named(claim, given, culprit):
    assert f"just the rounding of a float such as {culprit}." in refutation(claim, given)


@pytest.mark.parametrize(
    "claim, given",
    [
        (SQUARE - 1e-9, ()),
        (x**2 / 3.0 - 1e-30, ()),
        (x**2 / 3.0 > 0, ()),
        (x**2 - 1.4 * x + sp.Rational(49, 100) - sp.Rational(1, 10**20), ()),
        (x <= 1 / 3, x <= 1),
    ],
    ids=str,
)
def test_a_real_failure_is_not_blamed_on_rounding(claim, given):
    assert "rounding" not in refutation(claim, given)
