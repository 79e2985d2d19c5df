"""Inputs at the edges of what is read, and callers with unusual settings, each with its answer."""

import subprocess
import sys

import gmpy2
import pytest
import sympy as sp
from claims import a, x, y

import sympy_sonc as sonc
from sympy_sonc import DisprovedError, InvalidInputError, certify_sonc, parse
from sympy_sonc.checker.functions import real_roots

c = sp.Symbol("c", real=True)
i = sp.Symbol("i", integer=True)
z = sp.Symbol("z")


def test_the_callers_gmpy2_context_changes_no_answer():
    with gmpy2.ieee(64), pytest.raises(DisprovedError) as raised:
        certify_sonc(sp.log(a) < 800)
    assert sp.log(raised.value.point[a]) >= 800
    with gmpy2.context(precision=5, trap_inexact=True):
        assert sonc.certified_minimum(a + 3 / a).value == 2 * sp.sqrt(3)
        assert gmpy2.get_context().precision == 5


def test_no_hook_or_filter_is_left_behind():
    script = (
        "import sys, warnings, sympy, scipy.optimize; hooks = [*sys.meta_path]\n"
        "import sympy_sonc as s; filters = [*warnings.filters]\n"
        "s.certified_minimum(s.parse('x^4 - 3 x'))\n"
        "print(sys.meta_path == hooks, 'bounds' in str(warnings.filters[: -len(filters)]))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True False\n"


def test_a_root_that_is_imaginary_is_no_contradiction():
    with pytest.raises(InvalidInputError):
        certify_sonc(sp.Implies(sp.Eq(sp.sqrt(x), 2 * sp.I), x > 0))


def test_a_symbol_that_may_be_infinite_is_refused():
    with pytest.raises(InvalidInputError, match="finite"):
        certify_sonc(sp.tanh(sp.Symbol("w", extended_real=True)) < 1)


def test_a_nonzero_number_is_real_as_in_sympy():
    assert certify_sonc(sp.Eq(sp.im(z), 0), given=sp.Q.nonzero(z)).verify()


def test_a_function_without_a_rule_is_not_taken_for_false():
    with pytest.raises(InvalidInputError):
        sonc.certified_solution(abs(sp.cos(x + sp.I)) >= 1, x)


def test_a_binomial_coefficient_at_the_end_of_its_row():
    assert certify_sonc(sp.binomial(i, i) > 0, given=i >= 0).verify()


def test_a_condition_after_a_comma_is_not_refuted_as_a_claim():
    with pytest.raises(InvalidInputError, match="comma"):
        certify_sonc(parse("x + 4/x >= 4, x > 0"))


@pytest.mark.parametrize("size", [10**7, 10**10])
def test_large_parameters_are_found(size):
    assert sonc.find_parameters(x**2 + c >= size * x, [c]).values[c] >= size**2 // 4


def test_parameters_with_no_other_symbol():
    assert 4.999 < sonc.find_parameters(c < 5, [c], maximize=c).values[c] < 5


def test_a_far_end_of_a_solution_set():
    assert sonc.certified_solution(sp.log(x) < 900, x).set == sp.Interval.open(0, sp.exp(900))


def test_roots_that_are_very_close_are_in_order():
    tiny = gmpy2.mpq(1, 3 * 2**130)
    f = sp.Poly((y - 1) ** 2 * (y - 1 - sp.Rational(1, 3 * 2**130)), y).clear_denoms()[1]
    ends = real_roots(tuple(map(int, f.all_coeffs())), 64)
    assert ends[0][0] <= 1 <= ends[0][1] and ends[-1][0] <= 1 + tiny <= ends[-1][1]
