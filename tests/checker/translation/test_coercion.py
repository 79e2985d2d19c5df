"""Inequalities as people write them."""

from fractions import Fraction

import pytest
import sympy as sp
from claims import MOTZKIN, a, b, half, more_than, x, y

from sympy_sonc import (
    Certificate,
    DisprovedError,
    InvalidInputError,
    certify_sonc,
    is_nonnegative,
    sonc_lower_bound,
)
from sympy_sonc.symbolic.numbers import enclose

p, q = sp.symbols("p q", nonnegative=True)
d, m = sp.Symbol("d", negative=True), sp.Symbol("m", nonpositive=True)
n, k = sp.symbols("n k", positive=True, integer=True)
i, dummy = sp.Symbol("i", integer=True), sp.Dummy("u")
X, A, V = sp.IndexedBase("X"), sp.IndexedBase("A", positive=True), sp.MatrixSymbol("V", 2, 1)
_, u, v = sp.ring("u, v", sp.QQ)
ROOT = sp.CRootOf(x**5 - x - 1, 0)


@pytest.mark.parametrize(
    "claim",
    [
        x**2 + y**2 >= 2 * x * y,
        2 * x * y <= x**2 + y**2,
        x**2 + 1 > x,
        more_than(a + b, sp.sqrt(a * b)),
        more_than(sp.expand((x * y - 1) ** 2 + x**2), 0),
        sp.Poly(MOTZKIN),
        u**2 - 2 * u * v + v**2,
        V.T * V,
        sp.Matrix([[dummy**2 + 1 - dummy]]),
        sp.Sum(X[i] ** 2 - X[i] * X[i + 1] + X[i + 1] ** 2, (i, 0, 3)).doit(),
        A[0] + A[i] - 2 * sp.sqrt(A[0] * A[i]),
        Fraction(1, 3),
        0.5,
        0,
        x**2 - 0.6 * x + 0.09,
        a - 2 * a**0.5 + 1,
        x**2.0 - 2 * x + 1,
        n * k - n - k + 1,
        m**2 - m,
        -d - 1 / d - 2,
        sp.sqrt(-d) - 2 * sp.root(-d, 4) + 1,
        p + q - 2 * sp.sqrt(p * q),
        1 / p,
        x**2 + 1 / x**2 - 2,
        (x - 1) ** 2 / (x + 1) ** 2,
        -1 / (-(x**2) - 1),
        (x**4 + 1) / (x**2 + 1) - half,
        sp.pi - 3,
        x**2 + y**2 - sp.sqrt(2) * x * y,
        x**2 - sp.sqrt(8) * x + 2,
        x**2 + ROOT * x + sp.log(2),
        sp.GoldenRatio * x**2 - x + sp.cos(1),
        x**2 + sp.AlgebraicNumber(sp.sqrt(3)) * x + 1,
        2**x + 2 ** (-x) - 2,
        sp.exp(2 * x + 1) + sp.exp(-y) - sp.exp(x - y / 2),
        sp.exp(p) - 1,
        x**2 + sp.exp(x),
        sp.exp(x) - x - 1,
        i**2 - i,
        sp.sqrt(x**2 + 1),
        sp.exp(x**2),
        sp.sin(x) + 1,
        sp.cosh(x),
        abs(x) + x,
        abs(x) ** 3 - 3 * abs(x) + 2,
        abs(x - y) + abs(y) - abs(x),
    ],
    ids=str,
)
def test_true_claims_are_proved_and_survive_saving(claim):
    certificate = certify_sonc(claim)
    assert certificate.bound == 0 and certificate.verify(symbolic=True)
    assert not certificate.expr.has(sp.Float)
    assert Certificate.from_json(certificate.to_json()) == certificate


@pytest.mark.parametrize(
    "claim",
    [
        more_than(a + b, 2 * sp.sqrt(a * b)),
        x**4 + 4 > 4 * x**2,
        more_than(p, 0),
        (x**2 + x - 1) ** 2 > 0,
        n**2 - 3 * n + 1,
        i**2 - 3 * i + 1,
        d + 1,
        sp.sqrt(p) - p,
        1 / x,
        1 / (x - 1) + 1000,
        sp.E - 3,
        x**2 + y**2 - sp.sqrt(5) * x * y,
        x**2 + ROOT * x,
        sp.exp(2 * x) - 3 * sp.exp(x) + 2,
        x * sp.exp(x),
        abs(x) - 2 * x,
        x**2 - 0.2 * x + 0.0099999999999,
    ],
    ids=str,
)
def test_false_claims_are_refuted_within_the_assumptions(claim):
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(claim)
    point = raised.value.point
    assert all(sp.check_assumptions(value, symbol) for symbol, value in point.items())
    if claim.is_Relational:
        assert sp.expand((claim.lhs - claim.rhs).subs(point)) == 0
    else:
        assert claim.subs(point) < 0


def test_what_holds_only_for_a_reason_we_lack_is_not_refuted():
    even = sp.Symbol("e", even=True)
    assert is_nonnegative(even**2 - 2 * even) is None


def test_a_complex_argument_is_not_two_real_ones():
    f, (s, t) = sp.Function("f", real=True), sp.symbols("s t", real=True)
    assert is_nonnegative(f(s + sp.I * t) - f(s, t)) is False
    assert is_nonnegative(f(s + sp.I * t) - f(s), given=[sp.Eq(t, 0)]) is not False


def test_a_function_of_a_hidden_zero_has_a_sign():
    assert is_nonnegative(x**2 + sp.atan(sp.sin(1) ** 2 + sp.cos(1) ** 2 - 1, evaluate=False))


def test_a_pole_is_outside_the_domain():
    claim = more_than(1 / x**2, 0)
    assert "wherever both sides are defined" in str(certify_sonc(claim))
    assert certify_sonc(1 / (1 + 1 / x**2)).equality_case() is None


def test_a_float_is_the_decimal_that_was_typed():
    assert sonc_lower_bound(x**2 + 0.1).bound == sp.Rational(1, 10)
    assert sonc_lower_bound(0.7159619674656134).bound == sp.Rational("0.7159619674656134")
    assert sonc_lower_bound(sp.Float("0.1", 50)).bound == sp.Rational(1, 10)
    assert sonc_lower_bound(sp.Float("1e-400")).bound == sp.Rational(1, 10**400)


def test_a_constant_is_rounded_to_the_safe_side():
    bound = sonc_lower_bound(x**2 - sp.sqrt(2) * x + sp.pi).bound
    assert 0 < sp.pi - half - bound < 1e-6


@pytest.mark.parametrize(
    "number",
    [
        sp.pi,
        -(sp.E**3),
        sp.cbrt(7) / sp.log(3),
        sp.tan(2),
        sp.sin(10**20),
        sp.atan(half) ** -3,
        sp.cos(2) ** -3,
        sp.EulerGamma,
        sp.Catalan,
        sp.TribonacciConstant,
        ROOT,
        sp.pi ** sp.sqrt(2),
    ],
    ids=str,
)
def test_enclosures_hold_their_number(number):
    low, high = (sp.Rational(str(end)) for end in enclose(number))
    assert low < sp.Rational(str(number.evalf(150))) < high < low + sp.Rational(1, 10**50)


def test_a_symbol_without_assumptions_is_said_to_be_real():
    assert "Taken as real" in str(certify_sonc(x**2))
    assert "Taken as real" not in str(certify_sonc(a))


def nested(depth):
    expr = x
    for _ in range(depth):
        expr = sp.Add(sp.Mul(x, expr, evaluate=False), 1, evaluate=False)
    return expr


@pytest.mark.parametrize(
    "make, message",
    [
        (lambda: x == y, "write Eq"),
        (lambda: x**2 + sp.Symbol("x", positive=True), "two different symbols"),
        (lambda: sp.sqrt(x) + 1, "declare x positive"),
        (lambda: sp.cbrt(x) ** 2, "declare x positive"),
        (lambda: sp.sqrt(d), "d >= 0"),
        (lambda: x**y, "x >= 0"),
        (lambda: sp.erfi(x) + 1, r"erfi\(x\)"),
        (lambda: x + sp.Piecewise((1, x), (2, True)), "not a condition"),
        (lambda: sp.Integral(x**i, i), "both of its limits"),
        (lambda: sp.Product(x**i, (i, 0, sp.oo)), "not finite"),
        (lambda: x**2 + sp.I, "not a finite real"),
        (lambda: sp.oo * x**2, "not a finite real"),
        (lambda: float("nan"), "not a finite real"),
        (lambda: "x**2", "parse"),
        (lambda: None, "NoneType"),
        (lambda: sp.Matrix([x, y]), "shape"),
        (lambda: sp.Poly(x**2, modulus=5), "no order"),
        (lambda: sp.Mul(*(1 + s for s in sp.symbols("s:40"))), "100,000 terms"),
        (lambda: x + sp.Integer(10) ** 5000, "digits"),
        (lambda: sp.exp(sp.exp(sp.exp(20))) * x, "digits"),
        (lambda: nested(300), "nested"),
    ],
)
def test_anything_else_is_refused_with_its_remedy(make, message):
    with pytest.raises(InvalidInputError, match=message):
        certify_sonc(make())


@pytest.mark.parametrize(
    "power, message",
    [
        ((sum(sp.symbols("s:6")) + 1) ** 400, "100,000 terms"),
        (x ** (10**9), "degree"),
        ((x + 10**100) ** 50, "digits"),
    ],
    ids=["terms", "degree", "digits"],
)
def test_a_power_is_refused_only_where_it_has_to_be_multiplied_out(power, message):
    assert certify_sonc(power).verify()
    with pytest.raises(InvalidInputError, match=message):
        sonc_lower_bound(power)


def test_the_refusal_carries_the_subexpression():
    with pytest.raises(ValueError) as raised:
        certify_sonc(x**2 + sp.zeta(y))
    assert raised.value.subexpression == sp.zeta(y)


def test_a_relational_has_no_bound():
    with pytest.raises(InvalidInputError, match="certify_sonc"):
        sonc_lower_bound(x**2 >= 1)
