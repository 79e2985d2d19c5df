"""What SymPy has to work out for a claim is right where it is small, and refused where not."""

import pytest
import sympy as sp
from claims import x, y

from sympy_sonc import InvalidInputError, certify_sonc, is_nonnegative
from sympy_sonc.checker.functions import real_roots

M, V = sp.MatrixSymbol("M", 6, 6), sp.MatrixSymbol("V", 6, 1)
f = sp.Function("f")


@pytest.mark.parametrize(
    ("derivative", "value"),
    [
        (sp.Derivative(x, x), 1),
        (sp.Derivative(x, y), 0),
        (sp.Derivative(x**4 * y**3, x, y, x), 36 * x**2 * y**2),
        (sp.Derivative(sp.sin(x), (x, 42)), -sp.sin(x)),
        (sp.Derivative(x**3, (x, 10**9)), 0),
        (sp.Derivative(f(x) ** 2, x), 2 * f(x) * f(x).diff(x)),
    ],
    ids=str,
)
def test_a_derivative_has_its_value(derivative, value):
    assert is_nonnegative(derivative - value) and is_nonnegative(value - derivative)


def test_small_matrix_expressions_are_worked_out():
    assert is_nonnegative(V.T * V) and not is_nonnegative(-V.T * V)
    assert is_nonnegative(sp.Inverse(sp.ImmutableMatrix([[2, 1], [1, 2]])))
    assert not is_nonnegative(sp.Inverse(sp.ImmutableMatrix([[1, 2], [2, 1]])))


@pytest.mark.parametrize(
    "claim",
    [
        M.I,
        M**40,
        V.T * M.I * V,
        M + M.I.T,
        sp.BlockMatrix([[M.I]]),
        sp.Derivative(sp.sin(x), (x, 10**9)),
        sp.Derivative(sp.Mul(*(sp.sin(x + k) for k in range(90))), (x, 30)),
    ],
    ids=lambda claim: str(claim)[:30],
)
def test_what_would_be_too_long_is_refused(claim):
    with pytest.raises(InvalidInputError, match="too long to work out"):
        certify_sonc(claim, time_limit=None)


def test_the_order_of_a_derivative_is_a_number():
    with pytest.raises(InvalidInputError, match="must be a number"):
        certify_sonc(sp.Derivative(x**2, (x, y)))


def test_a_root_of_high_degree_is_enclosed_or_refused():
    root = sp.CRootOf(x**40 - x - 1, 1)  # 1.01770...
    assert is_nonnegative(x**2 + root - 1.0177) and is_nonnegative(x**2 + 1.0178 - root)
    with pytest.raises(InvalidInputError, match="limit|too large"):
        real_roots((1, *[0] * 3000, -1, -1), 64)
