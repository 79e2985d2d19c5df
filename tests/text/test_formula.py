import pytest
import sympy as sp
from claims import half, x, y

from sympy_sonc import InvalidInputError, is_nonnegative, parse

x0, x1 = sp.symbols("x0 x1")


@pytest.mark.parametrize(
    "text, expected",
    [
        ("2x + x**2 - x^3", 2 * x + x**2 - x**3),
        ("-x^2", -(x**2)),
        ("2^3^2", 512),
        ("x^-1 + x⁻² + x^(1/2)", 1 / x + x**-2 + sp.sqrt(x)),
        ("x²y − 3·x × y", x**2 * y - 3 * x * y),
        ("x^2y", x**2 * y),
        ("1e3x + .5 + 2E-1", 1000 * x + sp.Rational(7, 10)),
        ("(x + 1)(x - 1) + x(1 - y)", (x + 1) * (x - 1) + x * (1 - y)),
        ("1/2*x - -y", x / 2 + y),
        ("|x - |y|| + abs(x) + √2 + cbrt(8)", abs(x - abs(y)) + abs(x) + sp.sqrt(2) + 2),
        ("exp(2x - y) + 2^x + pi", sp.exp(2 * x - y) + 2**x + sp.pi),
        ("x₀ + x1  # a comment", x0 + x1),
        (
            "E + I + S + N + gamma + lambda",
            sum(map(sp.Symbol, ["E", "I", "S", "N", "gamma", "lambda"])),
        ),
        ("x ≥ 0.5", x >= half),
        ("1 >= 0", sp.Ge(1, 0, evaluate=False)),
        ("0 < x <= 1", (sp.Lt(0, x), x <= 1)),
        ("x = y", sp.Eq(x, y)),
    ],
)
def test_formulas(text, expected):
    assert parse(text) == expected


def test_symbols_carry_their_assumptions():
    n, a = sp.Symbol("n", integer=True), sp.Symbol("a", positive=True)
    assert parse("n + a", [n], positive=True) == n + a


@pytest.mark.parametrize(
    "text, message",
    [
        ("x + * y", "line 1, column 5: expected a number"),
        ("x +\n  (y", "line 2, column 3: this . is never closed"),
        ("x^2 + y^2 - 2xy", "column 14: xy is ambiguous"),
        ("1/2x", "ambiguous"),
        ("1,5 x", "decimal point"),
        ("1 000", "operator is missing"),
        ("x^2 + 1\ny^2", "operator is missing"),
        ("airyai(x) + 1", "unknown function airyai"),
        ("f(x)", "unknown function f"),
        ("x/0", "division by zero"),
        ("sqrt(-1)", "not a finite real"),
        ("inf", "not a finite"),
        ("__import__('os').system('true')", "column 12: expected a number"),
        ("9**9**9**9", "limit"),
        ("((9^999)^999)^999", "limit"),
        ("(2x)^99999", "limit"),
        ("1e999999999", "limit"),
        ("exp(exp(exp(99)))", "digits"),
        ("(" * 5000, "nested"),
        ("", "found the end"),
    ],
    ids=lambda value: value[:20],
)
def test_errors_name_the_place_and_the_cause(text, message):
    with pytest.raises(InvalidInputError, match=message):
        parse(text)


@pytest.mark.parametrize(
    "text, expected",
    [
        (r"\frac{x}{y} \geq x^{10}", x / y >= x**10),
        (r"$\sqrt[3]{x} \cdot \left(y + 1\right) \le \pi$", sp.cbrt(x) * (y + 1) <= sp.pi),
        ("Sqrt[x y] <= Max[x, y]", sp.sqrt(x * y) <= sp.Max(x, y)),
        ("x.^2 + x.*y./2", x**2 + x * y / 2),
        ("sin x + ln y", sp.sin(x) + sp.log(y)),
        ("e^x", sp.exp(x)),
        ("x > 0, y > 0", (x > 0, y > 0)),
        ("x > 0 && y > 0", (x > 0, y > 0)),
        ("x > 0 and y > 0", (x > 0, y > 0)),
        ("x > 1 or x < 0", (x > 1) | (x < 0)),
        ("x != 0", sp.Ne(x, 0)),
    ],
)
def test_what_people_paste(text, expected):
    assert parse(text) == expected


@pytest.mark.parametrize("text", ["x^2/x > -x^2 + x", "x/x + x^2 > 1", "1/x - 1/x + x^2 > 0"])
def test_a_pole_that_cancels_is_no_counterexample(text):
    assert is_nonnegative(parse(text)) is True


@pytest.mark.parametrize("text", ["((((9!)!)!)!)! - 1", "cosh(cosh(cosh(20))) + x"])
def test_a_tower_is_never_approximated(text):
    assert parse(f"sqrt({text})").exp == half
