"""The Hypothesis strategies, and assert_nonnegative."""

import pytest
import sympy as sp
from claims import SIGN_GAP, x
from hypothesis import find, given
from hypothesis.errors import InvalidArgument

from sympy_sonc import assert_nonnegative, strategies
from sympy_sonc.paper import CircuitPolynomial


@pytest.mark.parametrize(
    "kind, nonnegative, tight",
    [("inside", True, False), ("tight", True, True), ("violated", False, False)],
)
def test_circuits_are_of_their_kind(kind, nonnegative, tight):
    @given(strategies.circuit_polynomials(kind, max_variables=5, max_degree=20))
    def check(f):
        circuit = CircuitPolynomial.from_expr(f)
        assert (circuit.is_nonnegative, circuit.is_tight) == (nonnegative, tight)
        assert sp.total_degree(f) <= 20

    check()


@given(strategies.false_claims())
def test_a_false_claim_is_negative_at_its_witness(claim):
    assert claim.expr.subs(claim.witness) < 0


def test_examples_shrink_to_small_ones():
    x0 = sp.Symbol("x0", real=True)
    assert find(strategies.trellises(), lambda _: True) == ((0,), (2,))
    assert find(strategies.sonc_polynomials(tight=True), lambda _: True) == x0**2 - 2 * x0 + 1
    assert (
        len(str(find(strategies.false_claims(), lambda c: len(c.expr.free_symbols) > 1).expr)) < 40
    )


@pytest.mark.parametrize(
    "make, name",
    [
        (lambda: strategies.trellises(0), "max_variables=0"),
        (lambda: strategies.circuit_polynomials("loose"), "kind='loose'"),
        (lambda: strategies.sonc_polynomials(max_degree=1), "max_degree=1"),
        (lambda: strategies.sonc_polynomials(tight="yes"), "tight="),
        (lambda: strategies.false_claims(max_circuits=2.0), "max_circuits=2.0"),
    ],
)
def test_strategies_name_a_bad_argument(make, name):
    with pytest.raises(InvalidArgument, match=name):
        make()


def test_assert_nonnegative_shows_the_counterexample_or_the_reason():
    assert assert_nonnegative(x - 1, given=x >= 1).verify()
    with pytest.raises(AssertionError, match="false.* -1 at x = 0"):
        assert_nonnegative(x**2 - 1)
    with pytest.raises(AssertionError, match="undecided, because it is not a sum"):
        assert_nonnegative(SIGN_GAP + 3, cone="sonc", split_signs=False, multiplier_degree=0)
