"""The printed claim has every assumption, range and pole that the checked one has."""

import pytest
import sympy as sp
from claims import a, x, y

from sympy_sonc import Certificate, certified_solution, certify_sonc
from sympy_sonc.display import folding

i, m = sp.symbols("i m", integer=True)
k, n = sp.symbols("k n", integer=True, positive=True)
f, g = sp.Function("f", real=True), sp.Function("g", positive=True)


def in_one_line(result):
    return " ".join(str(result).split())


def domain_of(expr):
    """As it is printed for expr >= 0, which saving must not change."""
    certificate = certify_sonc(sp.Ge(expr, 0, evaluate=False))
    assert str(Certificate.from_json(certificate.to_json())) == str(certificate)
    return in_one_line(str(certificate).partition(",\n    ")[0]).removeprefix("Claim: for all ")


@pytest.mark.parametrize(
    ("facts", "kind"),
    [
        ({"positive": False}, "nonpositive"),
        ({"negative": False}, "nonnegative"),
        ({"nonpositive": False}, "positive"),
        ({"nonnegative": False}, "negative"),
        ({"zero": False}, "nonzero"),
        ({"zero": False, "negative": False}, "positive"),
        ({"extended_positive": True}, "positive"),
        ({"extended_negative": False}, "nonnegative"),
        ({"integer": True, "positive": False}, "nonpositive integer"),
        ({"odd": True}, "nonzero integer"),
        ({"prime": True}, "positive integer"),
    ],
    ids=str,
)
def test_an_assumption_is_stated(facts, kind):
    entry, value = sp.IndexedBase("w", **facts), sp.Function("w", **facts)
    assert domain_of(sp.Symbol("w", **facts) ** 2) == f"{kind} w"
    assert domain_of(entry[1] ** 2) == f"{kind} w[1]"
    assert domain_of(value(1) ** 2) == f"{kind} w(1)"
    for term, shown in ((entry[k], "w[k]"), (value(k), "w(k)")):
        domain = domain_of(sp.Sum(term**2, (k, 1, n)))
        assert domain in (f"positive integer n; {kind} {shown}", f"{kind} n, {shown}")


@pytest.mark.parametrize(
    ("expr", "part"),
    [
        (f(sp.Abs(a, evaluate=False)) - f(a), "positive a"),
        (f(sp.floor(i, evaluate=False)) - f(i), "integer i"),
        (sp.Sum(f(sp.Abs(g(k), evaluate=False)) - f(g(k)), (k, 1, n)), "positive g(k)"),
        (m * sp.IndexedBase("A")[sp.Idx("p", (1, m))] ** 2, "integer m, p with 1 <= p <= m"),
        (sp.Idx("p", 5), "integer p with 0 <= p <= 4"),
        (sp.tan(x) ** 2, "wherever both sides are defined"),
        (sp.Sum(1 / (x - k), (k, 1, n)) ** 2, "wherever both sides are defined"),
    ],
    ids=str,
)
def test_what_an_argument_or_a_pole_brings_is_stated(expr, part):
    assert part in domain_of(expr)


@pytest.mark.parametrize(
    ("claim", "unknown", "given", "ending"),
    [
        (x**2 > 4, x, [x > 0], "if and only if x > 2. This assumes that x > 0."),
        (a**3 + 1 < a, a, [], "for which the claim holds. This assumes that a > 0."),
        (x / y**2 > 0, x, [], "for all y in the domain if and only if x > 0."),
        (i**2 > 4, i, [], "i is an integer with i <= -3 or i >= 3."),
    ],
    ids=str,
)
def test_a_solution_says_where_it_was_sought(claim, unknown, given, ending):
    assert in_one_line(certified_solution(claim, unknown, given=given)).endswith(ending)


def test_the_factors_of_a_chain_do_not_double_at_each_link():
    v = sp.symbols("v:14", real=True)
    certificate = certify_sonc(v[0] <= v[-1], given=[p <= q for p, q in zip(v, v[1:])], cone="sonc")
    assert max(len(s.factors) for s in folding.fold(certificate._main).summands) <= len(v)
    assert "v13 - v0 = (v1 - v0) + (v2 - v1)" in str(certificate)


def test_a_comparison_of_powers_with_a_number_is_an_expression():
    gap = (a**2 + 10) ** sp.Rational(4, 3) - 24
    total = certify_sonc(gap, given=[a >= 1, a <= 1]).as_expr()
    assert abs((total - gap).subs(a, 1).evalf(30)) < 1e-20
