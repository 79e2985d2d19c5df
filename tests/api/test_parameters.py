import pickle
import random

import pytest
import sympy as sp
from claims import a, half, n, x, y, z
from evaluation import seeds

from sympy_sonc import (
    DisprovedError,
    InvalidInputError,
    NoCertificateError,
    certify_sonc,
    find_parameters,
)

A, B, C, D = sp.symbols("A B C D", real=True)
UNIT = [x >= 0, x <= 1]


def find(claim, **options):
    unknowns = [p for p in (A, B, C, D, n) if claim.has(p)]
    return find_parameters(claim, unknowns, time_limit=None, **options)


@pytest.mark.parametrize(
    "claim, options, values",
    [
        (abs(x**2 - A - B * x) <= C, {"given": UNIT, "minimize": C}, "-1/8, 1, 1/8"),
        ((sp.log(a) <= A + B * a) & sp.Eq(A + 2 * B, sp.log(2)), {}, "log(2) - 1, 1/2"),
        (x**4 - x**3 >= A + B * x, {"maximize": A + 5 * B / 3}, "-125/9, 275/27"),
        (sp.Eq((x + 1) ** 2, A * x**2 + B * x + C), {}, "1, 2, 1"),
        (sp.Matrix([[A, 1], [1, B]]), {"minimize": A + 4 * B}, "2, 1/2"),
        (3 * x + 4 * y <= A, {"given": sp.Eq(x**2 + y**2, 1), "minimize": A}, "5,"),
        (x**2 + n >= 3 * x, {"minimize": n}, "3,"),
        (sp.Piecewise((A * x, x > 0), (B * x, True)) >= abs(x), {"minimize": A - B}, "1, -1"),
        (sp.Implies(x >= 2, A * x >= 1) & sp.Implies(x <= 3, A * x <= 3 * half), {}, "1/2,"),
    ],
    ids=str,
)
def test_the_values_are_exact(claim, options, values):
    found = find(claim, **options)
    assert tuple(found.values.values()) == sp.sympify(values)
    assert found.converged and found.certificate.verify()


def test_an_irrational_optimum_is_met_within_the_tolerance():
    found = find(sp.exp(x) >= A * x, maximize=A, tolerance=1e-6)
    assert found.converged and 0 < sp.E - found.values[A] < 1e-6 * sp.E
    beyond_floats = find(sp.exp(x) >= A * x, maximize=A, tolerance=1e-30)
    assert not beyond_floats.converged and "may have a better value" in str(beyond_floats)


def test_a_sparse_claim_goes_to_circuits():
    claim = x**40 + y**40 + z**40 + 1 >= A * x**8 * y**10 * z**12 + B * x**2 * y**20 * z**4
    found = find(claim, given=B >= 1, maximize=A)
    assert found.converged and found.values[B] == 1 and 2.886 < found.values[A] < 2.887
    assert found.certificate.squares and not found.certificate.polynomial_squares


@pytest.mark.parametrize("seed", seeds(2))
def test_a_damped_spring_has_a_lyapunov_function(seed):
    """The term in x**3*y has to cancel exactly, whatever the constants are."""
    draw = random.Random(seed)
    stiffness, hardening, damping = (sp.Rational(draw.randint(20, 999), 97) for _ in range(3))
    v = A * x**2 + B * x * y + C * y**2 + D * x**4
    change = v.diff(x) * y - v.diff(y) * (stiffness * x + hardening * x**3 + damping * y)
    claim = (v >= x**2 + y**2) & (change <= -(x**2) - y**2)
    values = find(claim).values
    assert 2 * values[D] == hardening * values[C] and certify_sonc(claim.subs(values))


def test_it_prints_and_pickles():
    found = find(x**2 + A >= x, minimize=A)
    assert str(found) == "The claim holds with A = 1/4." and r"\frac{1}{4}" in sp.latex(found)
    assert {pickle.loads(pickle.dumps(found))} == {found}
    assert found.certificate.expr == x**2 - x + half / 2


def test_that_there_are_none_is_proved_at_a_few_points():
    with pytest.raises(DisprovedError, match="for any A, B, it fails at x = ") as raised:
        find(abs(x**2 - A - B * x) <= half / 5, given=UNIT)
    error = pickle.loads(pickle.dumps(raised.value))
    assert {point[x] for point in error.points} == {0, half, 1} and error.certificate.verify()


@pytest.mark.parametrize(
    "claim, options, error, message",
    [
        ((A * x**2 >= 0) & (x**2 >= x), {}, DisprovedError, "at x = 1/2"),
        (x**3 + A * x**2 + B >= 0, {}, NoCertificateError, "There may still be some"),
        (x**2 + A >= 0, {"maximize": A}, NoCertificateError, "no optimum"),
        (A * B * x**2 >= x - 1, {}, InvalidInputError, r"linearly, and in A\*B\*x\*\*2"),
        (abs(A * x) >= 1, {}, InvalidInputError, "linearly, and in Abs"),
        (sp.Implies(A * x >= 1, x >= B), {}, InvalidInputError, "only one side"),
        (x <= A, {"given": x <= A**3}, InvalidInputError, "a constraint may have"),
        (x <= A, {"maximize": A**2}, InvalidInputError, r"in A\*\*2"),
        (x <= A, {"maximize": x}, InvalidInputError, "x, which is not an unknown"),
        (x <= A, {"maximize": A, "minimize": A}, InvalidInputError, "not both"),
        (A * sp.sqrt(x) >= 0, {}, InvalidInputError, "not a real number"),
        (x >= 0, {}, InvalidInputError, "no unknown"),
    ],
    ids=str,
)
def test_false_undecided_and_malformed_stay_apart(claim, options, error, message):
    with pytest.raises(error, match=message):
        find(claim, **options)
