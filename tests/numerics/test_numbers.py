"""No float gets into exact arithmetic."""

import pytest
import sympy as sp
from claims import x, y
from gmpy2 import mpq

from sympy_sonc import certify_sonc
from sympy_sonc.numerics.short_numbers import monomial_at, value_at

p, q = sp.symbols("p q", nonnegative=True)


@pytest.mark.parametrize("kind", [int, mpq])
def test_a_whole_power_is_exact_whatever_its_type(kind):
    value = value_at({(kind(2), kind(-1)): 1, (kind(0), kind(0)): 1}, (kind(2), kind(3)))
    assert type(value) is mpq and value == mpq(7, 3)


def test_a_fractional_power_is_an_error_and_no_float():
    assert monomial_at((mpq(1, 2), 1), (1, 5)) == 5
    with pytest.raises(ValueError, match="1/2"):
        monomial_at((mpq(1, 2),), (2,))


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (1 / p + 1 / q >= 2, sp.Eq(p + q, 2)),
        (x / y + y / x >= 2, x * y > 0),
        # One equality has coefficients that fit in a double, and the other has not.
        (x**2 >= 2 * x - 1 + y**3, [sp.Eq(y**2, 0), sp.Eq((10**20 + 1) * x * y, 3 * y)]),
    ],
)
def test_claims_in_which_exact_numbers_of_two_kinds_meet(claim, given):
    assert certify_sonc(claim, given=given).verify()
