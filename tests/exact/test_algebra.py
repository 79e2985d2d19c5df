from gmpy2 import mpq

from sympy_sonc.checker import polynomial as poly
from sympy_sonc.exact.algebra import factorisation, quotient

ROOT_LESS_ONE = {(mpq(1, 2), 0): mpq(1), (0, 0): mpq(-1)}
SUM = {(1, 0): mpq(1), (0, 1): mpq(3)}
TERM = {(-1, 2): mpq(-5, 7)}
PRODUCT = poly.product([(TERM, 1), (ROOT_LESS_ONE, 2), (SUM, 1)], 2)


def test_factors_may_have_fractional_and_negative_powers():
    term, factors = factorisation(PRODUCT)
    assert term == TERM and sorted(factors, key=lambda f: f[1]) == [(SUM, 1), (ROOT_LESS_ONE, 2)]


def test_a_quotient_is_exact_or_none():
    assert poly.multiply(quotient(PRODUCT, SUM), SUM) == PRODUCT
    assert quotient(PRODUCT, poly.add(SUM, poly.constant(1, 2))) is None
