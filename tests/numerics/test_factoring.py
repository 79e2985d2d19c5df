from gmpy2 import mpq

from sympy_sonc.checker.polynomials import polynomial as poly
from sympy_sonc.numerics.factoring import factorisation, quotient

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


def difference_of_powers(first, second, power, size):
    return poly.subtract(poly.variable(first, size, power), poly.variable(second, size, power))


def test_a_division_stops_at_its_first_remainder():
    total = poly.add(*(poly.variable(i, 8) for i in range(8)))
    assert quotient(poly.add(poly.variable(0, 8, 60), poly.variable(1, 8)), total) is None


def test_a_long_quotient_is_found_but_a_huge_one_is_not_sought():
    def product(power):
        return poly.multiply(*(difference_of_powers(i, i + 1, power, 6) for i in (0, 2, 4)))

    assert len(quotient(product(5), product(1))) == 5**3
    assert quotient(product(200), product(1)) is None


def test_of_a_high_degree_only_the_repeated_factors_are_taken_out():
    means = poly.add(*(poly.variable(i, 3, 180) for i in range(3)), {(60, 60, 60): mpq(-3)})
    gap = difference_of_powers(0, 1, 1, 3)
    _, factors = factorisation(poly.multiply(means, gap, gap))
    assert factors == [(gap, 2), (means, 1)]


def test_a_short_polynomial_with_huge_factors_is_left_whole():
    factors = (difference_of_powers(i, i + 1, k, 8) for i in (0, 2, 4, 6) for k in (1, 150))
    f = poly.multiply(*factors)
    assert factorisation(f)[1] == [(f, 1)]


def test_a_form_in_two_variables_is_factored_at_any_modest_degree():
    assert len(factorisation(difference_of_powers(0, 1, 60, 2))[1]) == 12  # the divisors of 60
