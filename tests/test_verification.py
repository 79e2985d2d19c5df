"""The strategies, assert_nonnegative and ask."""

import subprocess
import sys

import pytest
import sympy as sp
from claims import MOTZKIN, SIGN_GAP, x
from hypothesis import find, given
from hypothesis.errors import InvalidArgument

from sympy_sonc import assert_nonnegative, disable_ask, enable_ask, strategies
from sympy_sonc.paper import CircuitPolynomial

r, s = sp.symbols("r s", real=True)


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
        assert_nonnegative(SIGN_GAP + 3, split_signs=False, multiplier_degree=0)


@pytest.fixture
def asking():
    enable_ask()
    yield
    disable_ask()


@pytest.mark.parametrize(
    "expr, assumptions, answer",
    [
        (r**2 - r * s + s**2, True, True),
        (r - r**2 - 1, True, False),
        (r**2 - 1, True, None),  # negative somewhere, but not everywhere
        (x**2 - x + 1, True, None),  # x may be complex
        (x**2 - x + 1, sp.Q.real(x), True),
        (x**3 - 3 * x + 2, sp.Q.positive(x), True),
        (r**2 + 1 / r**2 - 2, True, None),  # undefined at 0
        (sp.sin(r) + r**2 - r + 5, True, None),
        (r**2 + 1, True, True),
    ],
    ids=str,
)
def test_ask(asking, expr, assumptions, answer):
    assert sp.ask(sp.Q.nonnegative(expr), assumptions) is answer


def test_ask_is_opt_in(asking):
    question = sp.Q.nonnegative(MOTZKIN.subs({x: r, sp.Symbol("y"): s}))
    assert sp.ask(question) is True
    disable_ask()
    assert sp.ask(question) is None
    script = (
        "import sympy; before = dict(sympy.Q.nonnegative.handler.funcs); import sympy_sonc\n"
        "print(before == sympy.Q.nonnegative.handler.funcs)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"
