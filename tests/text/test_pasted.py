"""Text as people paste it is read as they meant it, or refused with the cause."""

import pytest
import sympy as sp
from sympy import Abs, Eq, Implies, Product, Q, Sum, binomial, cos, exp, factorial, pi, sin, sqrt

from sympy_sonc import InvalidInputError, certify_sonc, is_nonnegative, parse, read_file
from sympy_sonc.text.cursor import CommaList

a, b, c, j, k, n, t, x, y, z = sp.symbols("a b c j k n t x y z")
x_1, x_2, alpha, gamma, rate = sp.symbols("x_1 x_2 alpha gamma rate")
d, e = sp.symbols("d e")
u, v = sp.IndexedBase("u"), sp.IndexedBase("v")


def log(argument, base):
    return sp.log(argument, base, evaluate=False)


def bars(inside):
    return Abs(inside, evaluate=False)


BARS = [
    ("|2|x| - 1|", bars(2 * Abs(x) - 1)),
    ("|2|x|-1|", bars(2 * Abs(x) - 1)),
    ("|x|-2|y|", Abs(x) - 2 * Abs(y)),
    ("|x||y|", Abs(x) * Abs(y)),
    ("|a| b |c|", Abs(a) * b * Abs(c)),
    ("|a|x + b|c|", Abs(a) * x + b * Abs(c)),
    ("||x| - |y||", bars(Abs(x) - Abs(y))),
    ("|x + 2|y - 1| - 3|", bars(x + 2 * Abs(y - 1) - 3)),
    (r"|\ln|x||", bars(sp.log(Abs(x)))),
    (r"\left|x\left|y\right|z\right|", bars(x * Abs(y) * z)),
    (r"\bigl\lvert x \bigr\rvert + \big|y\big|", Abs(x) + Abs(y)),
    ("x>0||y>0", (x > 0) | (y > 0)),
    ("|x| > |y| || |z| > 1", (Abs(x) > Abs(y)) | (Abs(z) > 1)),
]
FUNCTIONS = [
    (r"\log_2(a+b) - \log_2 a", log(a + b, 2) - log(a, 2)),
    (r"\log_{10} x + \log_ab + \log_2^2 x", log(x, 10) + log(b, a) + log(x, 2) ** 2),
    ("log10(x) + log2(y) + log₂ z + log_a b", log(x, 10) + log(y, 2) + log(z, 2) + log(b, a)),
    ("Log[2, x] + ArcTan[x, y] + Sin[Pi x] + E", log(x, 2) + sp.atan2(y, x) + sin(pi * x) + sp.E),
    (r"\sin^2\frac{x}{2} + \cos 2\pi x", sin(x / 2) ** 2 + cos(2 * pi * x)),
    (r"\arcsin x + \operatorname{erf}(x)", sp.asin(x) + sp.erf(x)),
    ("acos(x) + acosh(x) + sinc(x) + erfc(x)", sp.acos(x) + sp.acosh(x) + sp.sinc(x) + sp.erfc(x)),
    ("gamma(x) + loggamma(x) + LambertW(x)", sp.gamma(x) + sp.loggamma(x) + sp.LambertW(x)),
    (r"\Gamma(x + 1) + \gamma(x + 1)", sp.gamma(x + 1) + gamma * (x + 1)),
    ("gamma x + gamma^2", gamma * x + gamma**2),
    ("harmonic(n) + fibonacci(n)", sp.harmonic(n) + sp.fibonacci(n)),
    ("2n! + (n + 1)!^2", 2 * factorial(n) + factorial(n + 1) ** 2),
    ("5!", factorial(5, evaluate=False)),
    ("n!=1", sp.Ne(n, 1)),
    (r"\binom{2n}{n} + \binom nk", binomial(2 * n, n) + binomial(n, k)),
    ("np.sqrt(x) + math.e + pow(x, 2) + Rational(1, 2)", sqrt(x) + sp.E + x**2 + sp.S.Half),
    (r"\mathrm{e}^2 + \max\{a, b\} + \min(2, 2)", exp(2) + sp.Max(a, b) + 2),
    ("Piecewise[{{x, x > 0}}]", sp.Piecewise((x, x > 0), (0, True))),
]
SERIES = [
    ("Sum(1/k^2, (k, 1, n))", Sum(1 / k**2, (k, 1, n))),
    ("Sum[j k, {k, 1, n}, {j, 1, k}]", Sum(j * k, (j, 1, k), (k, 1, n))),
    (r"\sum_{k=1}^{n} \frac{1}{k} + 1", Sum(1 / k, (k, 1, n)) + 1),
    (r"\prod\limits^n_{k=1} (1 + u_k)", Product(1 + u[k], (k, 1, n))),
    (r"\sum_{k=1}^n u_kv_k", Sum(u[k] * v[k], (k, 1, n))),
    (r"\sum_{k=1}^n u_k \sum_{k=1}^n v_k", Sum(u[k], (k, 1, n)) * Sum(v[k], (k, 1, n))),
]
NAMES = [
    (r"u_{n+1} - u_{n-1} + u_n u_1 + u_{2n}", u[n + 1] - u[n - 1] + u[n] * u[1] + u[2 * n]),
    ("uₙ₊₁ - u₁ + v[n + 1]", u[n + 1] - u[1] + v[n + 1]),
    ("x_1^2 - 2x_1x_2", x_1**2 - 2 * x_1 * x_2),
    (r"x^2_1 \cdot x_{2}", x_1**2 * x_2),
    (r"x_{\max} - x_\text{min}", sp.Symbol("x_max") - sp.Symbol("x_min")),
    (r"3abc + ax + \mathrm{rate}\,y", 3 * a * b * c + a * x + rate * y),
    ("2 rate + rate x + 2 alpha", 2 * rate + rate * x + 2 * alpha),
    ("a(b + c) + n 2^n", a * (b + c) + n * 2**n),
    ("2πx + eˣ + xⁿ⁺¹ + ½y + ∛z", 2 * pi * x + exp(x) + x ** (n + 1) + y / 2 + sp.cbrt(z)),
    ("𝑥² − ２𝑦", x**2 - 2 * y),
    ("2^(2n) + 2^2 x + 2²y + 2^2*z", 2 ** (2 * n) + 4 * x + 4 * y + 4 * z),
    (r"\pi^2x^2 + x^2/2 + 2^n(n + 1)", pi**2 * x**2 + x**2 / 2 + 2**n * (n + 1)),
    ("c + d + e", c + d + e),
    ("e^x - e x", exp(x) - sp.E * x),
    ("Sum(e, (e, 1, n))", Sum(e, (e, 1, n))),
    ("1. x^2 + 2. x", x**2 + 2 * x),
]
SENTENCES = [
    ("x^2 >= x for x >= 1", Implies(x >= 1, x**2 >= x)),
    (r"x^3 > 0 \quad \text{for all } x > 0.", Implies(x > 0, x**3 > 0)),
    (r"x^3 > 0 \quad (x > 0)", Implies(x > 0, x**3 > 0)),
    (r"\forall x > 0 \quad x^3 > 0", Implies(x > 0, x**3 > 0)),
    ("∀x∈ℝ⁺: x³ > 0", Implies(x > 0, x**3 > 0)),
    ("If x is positive, then x^3 > 0.", Implies(x > 0, x**3 > 0)),
    ("for all x, y, x <= x + y^2", x <= x + y**2),
    ("for real x and n >= 1, n > x", Implies(n >= 1, n > x)),
    ("for all integers n >= 1, n^2 >= n", Implies(Q.integer(n) & (n >= 1), n**2 >= n)),
    (r"x \le y, where x, y \in [0, 1)", Implies((x >= 0) & (x < 1) & (y >= 0) & (y < 1), x <= y)),
    ("sin x <= x for x in (0, oo)", Implies(x > 0, sin(x) <= x)),
    ("for x > 0, t > 0 where t = x", Implies((x > 0) & Eq(t, x), t > 0)),
    ("a b <= 1 s.t. a + b = 2, a, b >= 0", Implies(Eq(a + b, 2) & (a >= 0) & (b >= 0), a * b <= 1)),
    (
        r"Let $a,b$ be positive real numbers such that $ab=1$. Prove that $$a+b \ge 2.$$",
        Implies((a > 0) & (b > 0) & Eq(a * b, 1), a + b >= 2),
    ),
    (r"x^2 + 1 \ge 2x \qquad (3.1)", x**2 + 1 >= 2 * x),
    ("x^2 + 1 >= 2x, (3.1a)", x**2 + 1 >= 2 * x),
    ("(3)\tx^2 + 1 >= 2x", x**2 + 1 >= 2 * x),
    (r"\begin{equation}\label{eq:1} x^2+1 \geq 2x. \tag{3} \end{equation}", x**2 + 1 >= 2 * x),
    (r"\begin{align*} x &\geq y \\ &\geq z \end{align*}", (x >= y, y >= z)),
    ("x^2 + 1 >= 2x   (AM-GM)", x**2 + 1 >= 2 * x),
    (r"\alpha~>~0 & -y > 0", (alpha > 0, -y > 0)),
    ("e x^2 >= 0 for e > 0", Implies(e > 0, e * x**2 >= 0)),
    ("for all real e: e^2 >= x", e**2 >= x),
    ("e > 0, x > 0", (e > 0, x > 0)),
    ("Prove x^2 >= 0", x**2 >= 0),
    ("show + 1 > 0", sp.Symbol("show") + 1 > 0),
    ("Show: x^2 >= 0.", x**2 >= 0),
    (r"Prove the inequality $x^3 > 0$ for $x > 0$.", Implies(x > 0, x**3 > 0)),
    ("Let x > 0. Prove x^3 > 0", Implies(x > 0, x**3 > 0)),
    ("Prove for all x > 0 that x^3 > 0", Implies(x > 0, x**3 > 0)),
    ("$(0.5x) y$", x * y / 2),
    (r"1 \ge ax   (x > 0)", Implies(x > 0, sp.Ge(1, a * x))),
    ("1 > ||y| - |x ||   (x > 0)", Implies(x > 0, sp.Gt(1, bars(Abs(y) - Abs(x))))),
]


@pytest.mark.parametrize("text, expected", BARS + FUNCTIONS + SERIES + NAMES + SENTENCES, ids=str)
def test_it_is_read_as_meant(text, expected):
    assert parse(text) == expected


@pytest.mark.parametrize(
    "text, message",
    [
        ("|a|b|c|", "column 1: these bars pair up in two ways"),
        ("2|x", "column 2: this . is never closed"),
        ("(x]", "close the . first"),
        ("[x] <= x", "write floor"),
        ("f(1) + f(3) >= 2f(2)", "unknown function f"),
        ("f(x + y)", "unknown function f"),
        ("p(2x)", "unknown function p"),
        ("2^g(x)", "unknown function g"),
        ("f^2(x)", "unknown function f"),
        ("my_norm(x + 1)", "unknown function my_norm"),
        ("a[n + m]", "unknown function a"),
        ("gamma(x) + gamma", "also a symbol"),
        ("lnx >= 0", r"write ln\(x\)"),
        (r"xsinx \ge 0", r"write x\*sin\(x\)"),
        ("cost + t", r"write cos\(t\)"),
        ("log2 x", r"log\(2\) or log2\(x\)"),
        ("xe^x + x", r"write x\*e"),
        ("sin -x", "argument of sin in brackets"),
        ("sin 2*x", "argument of sin in brackets"),
        (r"\sin{x}^2", "round brackets"),
        ("np.sinc(x)", "unexpected sinc"),
        ("max(x)", "two or more arguments"),
        ("Implies(x > 0)", "two arguments"),
        ("n!!", "what ! applies to"),
        ("√2x", "where this root ends"),
        ("0.1(6)", "repeating decimal"),
        ("a + 2e-1 >= e", "e is also a symbol"),
        ("x₁ + x_1", "may be one symbol"),
        ("α + alpha", "may be one symbol"),
        (r"\frac{dy}{dx}", "derivative"),
        (r"\sum_{k=1}^n a_k + b_k", "column 20: k stands outside its sum"),
        (r"\prod_{k=1}^n a_k \cdot x", "where this product ends"),
        (r"\sum_{cyc} a^2", "range is not read"),
        (r"x_1 + \cdots + x_n", "write each term"),
        ("x + 1/x >= 2 always", "column 14: the word always"),
        ("x^2 >= x iff x >= 1", "the word iff"),
        ("x^2 >= x only if x >= 1", "the word only"),
        ("x^2 >= x for some x", "the word some"),
        ("x if x > 0 else -x", "the word else"),
        (r"x^2 \ge x unless x \le 1", "unless could be a word"),
        (r"x^2 \ge x on x \ge 1", "on could be a word"),
        ("a + b > c for all triangles", "triangles is not a symbol"),
        (r"n^2 \ge n, \forall n \in \mathbb{N}", "whether this set has 0"),
        ("m < 2n for integers m < n", "which symbols are integers"),
        ("x^2 for x > 1", "conditions need a claim"),
        ("for x > 0", "where the claim starts"),
        ("x > 1 if x > 2 and x < 1 if x < 0", "second claim"),
        ("x^2 >= 0. If x > 0, x^3 > 0", "second claim"),
        ("x > 0, y > 0 => x y > 0", "join premises"),
        (r"x^3 > 0 \quad x > 0", "operator is missing"),
        ("x + 1/x >= 2    x > 0", "another statement"),
        ("x >= 0\n-x >= -1", "line 2, column 1: another statement"),
        ("x^2 + 1 >= 2x (3)", "equation's number or a factor"),
        ("(3.1) x^2 + 1 >= 2x", "equation's number or a factor"),
        ("(a) x^2 >= 0", "equation's number or a factor"),
        (r"x^2 \ge x si x \ge 1", "si could be a word"),
        ("x y > 0 for all x and y > 0", "write x, y > 0"),
        (r"\alpha > 0 \land ~(y > 0)", "~ is ambiguous"),
        ("max(1,000, x)", "thousands"),
        ("Σ a^2 >= 0", "could be an operator"),
        ("3. x^2 >= x", "full stop"),
        ("(1 + 1/x)^x < e for x > 0", r"write exp\(1\)"),
        ("ln x > 1 for x > e", r"write exp\(1\)"),
        ("e^2 > 7", r"write exp\(1\)"),
        ("Pi > 3", "write pi"),
        ("2^2n", "column 3: it is unclear where this exponent ends"),
        ("(-1)**2n", "where this exponent ends"),
        ("e^x + e^-2x", "where this exponent ends"),
        ("n^2n", "where this exponent ends"),
        ("2^2(n + 1)", "where this exponent ends"),
        ("x^1/n", "where this exponent ends"),
        ("x^1/2", "where this exponent ends"),
    ],
)
def test_what_could_be_meant_otherwise_is_refused(text, message):
    with pytest.raises(InvalidInputError, match=message):
        parse(text)


@pytest.mark.parametrize("name", ["height", "given", "real", "lnx", "x_1x_2", "x_{1}"])
@pytest.mark.parametrize("text", ["x >= 2 {}", r"x \ge 2 {}"])
def test_a_declared_name_is_always_that_symbol(text, name):
    symbol = sp.Symbol(name)
    assert parse(text.format(name), [symbol]) == (x >= 2 * symbol)


def test_an_index_is_not_among_the_positive_symbols():
    series = parse("Sum(sqrt(k^2), (k, -n, n))", positive=True)
    assert series.doit().subs(sp.Symbol("n", positive=True), 2).doit() == 6


def test_a_term_of_a_sum_keeps_its_pole():
    assert parse("Sum(k^2/k, (k, 0, n))").function.has(1 / k)


def test_a_condition_makes_a_logarithm_exist():
    assert is_nonnegative(parse("ln x <= x - 1 for x > 0")) is True


def test_a_declared_e_is_a_symbol_in_a_text_and_in_a_file(tmp_path):
    (path := tmp_path / "claim.txt").write_text("Prove the following\ne > 2")
    assert parse("e > 2", [e]) == read_file(path, [e]) == (e > 2)
    with pytest.raises(InvalidInputError, match="pass it in `symbols`"):
        read_file(path)


@pytest.mark.parametrize(
    "text",
    [
        "x^2 >= 0 and (x > 0 or x < 1)",
        "-1 <= x^2 < x^2 + 1 and not x^2 < 0",
        "(x > 1 => x > 0) and x^2 >= 0",
        "x^2 >= 0 and y^2 >= 0",
        "x^2 >= 0, y^2 >= 0",
    ],
)
def test_joined_statements_are_a_claim_and_constraints(text):
    assert certify_sonc(parse(text)).verify()
    assert len(certify_sonc(z**2, given=parse(text)).given) >= 2


def test_statements_that_only_commas_join_are_marked():
    assert isinstance(parse(r"x + \frac{1}{x} \ge 2, \quad x > 0"), CommaList)
    for text in ("x > 0 and y > 0", "x > 0, and y > 0", "0 < x < 1", "x, y > 0"):
        assert type(parse(text)) is tuple
    assert is_nonnegative(n**2 - n * x, given=parse("n integer, n > 0, x <= 1")) is True
