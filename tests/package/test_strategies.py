"""The Hypothesis strategies, and assert_nonnegative."""

import pickle
import subprocess
import sys

import pytest
import sympy as sp
from claims import SIGN_GAP, a, b, x
from hypothesis import Phase, find, given, settings
from hypothesis.errors import InvalidArgument

from sympy_sonc import DisprovedError, NoCertificateError, assert_nonnegative, strategies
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


# Without this, `find` draws other examples on each run, and then explains what it found.
SEEDED = {"settings": settings(max_examples=500, phases=[Phase.generate, Phase.shrink])}
OWN = (a, sp.Symbol("n", integer=True, negative=True), sp.Symbol("plain"))


@given(strategies.false_claims(symbols=OWN, max_degree=5))
def test_a_witness_is_in_the_domain_of_ones_own_symbols(claim):
    assert tuple(claim.witness) == OWN and claim.expr.subs(claim.witness) < 0
    assert all(sp.check_assumptions(value, symbol) for symbol, value in claim.witness.items())
    assert sp.total_degree(claim.expr) <= 5


@given(strategies.sonc_polynomials(symbols={a, b, x}, tight=True))
def test_sums_in_ones_own_symbols_are_nonnegative(f):
    assert f.free_symbols <= {a, b, x} and assert_nonnegative(f).verify()


def test_a_positive_symbol_gets_odd_powers():
    circuits = strategies.circuit_polynomials("tight", max_degree=3, symbols=a)
    assert find(circuits, lambda f: sp.degree(f) % 2, **SEEDED) == a**3 - 2 * a**2 + a


def test_examples_shrink_to_small_ones():
    x0 = sp.Symbol("x0", real=True)
    assert find(strategies.trellises(), lambda _: True) == ((0,), (2,))
    assert find(strategies.sonc_polynomials(tight=True), lambda _: True) == x0**2 - 2 * x0 + 1
    claims = strategies.false_claims(max_variables=2, max_degree=4, max_circuits=2)
    assert len(str(find(claims, lambda c: len(c.expr.free_symbols) > 1, **SEEDED).expr)) < 40


@pytest.mark.parametrize(
    "make, name",
    [
        (lambda: strategies.trellises(0), "max_variables=0"),
        (lambda: strategies.circuit_polynomials("loose"), "kind='loose'"),
        (lambda: strategies.sonc_polynomials(max_degree=1), "max_degree=1"),
        (lambda: strategies.sonc_polynomials(tight="yes"), "tight="),
        (lambda: strategies.false_claims(max_circuits=2.0), "max_circuits=2.0"),
        (lambda: strategies.false_claims(symbols="xy"), "symbols='xy'"),
        (lambda: strategies.false_claims(symbols=[x, x]), "different"),
        (lambda: strategies.false_claims(symbols=[]), "one or more"),
        (lambda: strategies.false_claims(symbols=sp.Symbol("w", complex=True)), "holds w"),
        (lambda: strategies.false_claims(symbols=sp.Symbol("o", zero=True)), "holds o"),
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


def test_false_and_undecided_assertions_differ_by_type():
    with pytest.raises(AssertionError) as false:
        assert_nonnegative(x**2 - 1)
    with pytest.raises(AssertionError) as undecided:
        assert_nonnegative(x**2 - x + 1, time_limit=0)
    false, undecided = pickle.loads(pickle.dumps((false.value, undecided.value)))
    assert isinstance(false, DisprovedError) and not isinstance(false, NoCertificateError)
    assert isinstance(undecided, NoCertificateError) and not isinstance(undecided, DisprovedError)
    assert (false.point, undecided.reason) == ({x: 0}, "time limit")


@pytest.mark.parametrize("imports", ["hypothesis, sympy_sonc", "sympy_sonc, hypothesis"])
def test_a_first_example_under_hypothesis_waits_for_no_import(imports):
    """Imports are what made it miss the deadline, and unlike seconds they are the same anywhere."""
    script = f"""import {imports}, sys
from sympy_sonc import certified_minimum, is_nonnegative, parse
texts = "x^4 y^2 + x^2 y^4 + 1 >= 3 x^2 y^2", "x^2 >= y", "exp(x) > x"
texts += ("(x + y - 1)^2 + x^2 >= x - 1",)
claims, function = [parse(text).expand() for text in texts], parse("x^4 - 4 x")
before = set(sys.modules)
print(*map(is_nonnegative, claims), certified_minimum(function).value)
print(*(name for name in set(sys.modules) - before if not name.startswith("sympy.")))
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output.split() == ["True", "False", "True", "True", "-3"]
