"""Conditions on parameters, optima in symbols, and claims with quantifiers."""

import pickle

import pytest
import sympy as sp
from sympy import Abs, And, Eq, Implies, Ne, Or, exp, log, sqrt

from sympy_sonc import (
    Certificate,
    DisprovedError,
    Exists,
    ForAll,
    InvalidInputError,
    certified_condition,
    certified_maximum,
    certified_minimum,
    certified_solution,
    certify_sonc,
)

A, B, C, X, Y = sp.symbols("A B C X Y", positive=True)
a, b, c, x, y, z = sp.symbols("a b c x y z", real=True)
n, s = sp.Symbol("n", integer=True), sp.Symbol("s", complex=True)
MANY = sp.symbols("x:10", real=True)

CONDITIONS = [
    (A * x**4 + B * y**4 + C > c * x**2 * y, [A, B, C, c], "c**4 < 64*A**2*B*C"),
    (c * X < A * X**2 + B, [A, B, c], "(c <= 0) | (c**2 < 4*A*B)"),
    (sum(v**12 for v in MANY) + 2 * A >= c * sp.prod(MANY), [A, c], "c**12 <= 8916100448256*A**2"),
    (a * x**2 + b * x + c >= 0, [a, b, c], "(a >= 0) & (c >= 0) & (b**2 <= 4*a*c)"),
    (Eq(a * x**2 + b * x + c, (x + 1) ** 2), [a, b, c], "Eq(a, 1) & Eq(b, 2) & Eq(c, 1)"),
    (sp.Matrix([[1, a], [a, b]]), [a, b], "a**2 <= b"),
    (Implies(Eq(s**3 + 2 * s**2 + s + a, 0), sp.re(s) < 0), a, "(a > 0) & (a < 2)"),
    (log(X) <= A * X + b, [A, b], "b + log(A) >= -1"),
    (x**2 + a * x + sp.pi > 0, a, "a**2 < 4*pi"),
    (Abs(x - a) + Abs(x) >= 1, a, "(a >= 1) | (a <= -1)"),
    (a * b * x**2 >= 0, [a, b], "a*b >= 0"),
    (x**2 / a >= 0, a, "a > 0"),
    (sqrt(a) < 2, a, "(a >= 0) & (a < 4)"),
    (Exists([x, y], Eq(x**2 + y**2, 1) & Eq(a * x + b * y, c)), [a, b, c], "a**2 + b**2 >= c**2"),
    (ForAll(X, Exists(Y, Eq(X * Y, a))), a, "a > 0"),
    (x**2 + a**2 >= 2 * a * x, a, "True"),
    (x > a, a, "False"),
]


@pytest.mark.parametrize("claim, parameters, expected", CONDITIONS, ids=lambda v: str(v)[:30])
def test_a_condition_is_short_and_proved_both_ways(claim, parameters, expected):
    found = certified_condition(claim, parameters)
    assert str(found.formula) == expected
    assert len(found.certificates) == 2 and str(found) and sp.latex(found)
    for certificate in found.certificates:
        assert Certificate.from_json(certificate.to_json()) == certificate and str(certificate)


def test_constraints_give_the_domain_or_are_taken_for_granted():
    found = certified_condition(a * x + b >= 0, [a, b], given=[x >= 0, x <= 1, a < 0])
    assert str(found) == (
        "The claim holds for all x in the domain if and only if a + b >= 0. "
        "This assumes that a < 0."
    )
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    "claim, parameters, expected",
    [
        (A * X + B / X >= C, [C, A, B], "C <= 2*sqrt(A)*sqrt(B)"),
        (x**2 <= a, [x, a], "(x <= sqrt(a)) & (x >= -sqrt(a))"),
        (Eq(a * x, b), [x, a, b], "(Eq(a, 0) & Eq(b, 0)) | Eq(x, b/a)"),
        (exp(x) >= A * x, [A], "A <= E"),
        (x**5 + a * x > 1, [x, a], "a*x + x**5 > 1"),
    ],
    ids=lambda v: str(v)[:30],
)
def test_a_parameter_stands_alone_where_radicals_allow(claim, parameters, expected):
    assert str(certified_condition(claim, parameters, solve_for=parameters[0]).formula) == expected


def test_what_is_out_of_reach_still_has_true_bounds():
    p = sp.symbols("p:7", real=True)
    polynomial = x**8 + sum(v * x**k for k, v in enumerate(p))
    found = certified_condition(polynomial >= 0, p)
    assert found.formula is None and "undecided" in str(found)
    square, negative = (1, 0, 2, 0, 0, 0, 0), (-1, 0, 0, 0, 0, 0, 0)
    assert found.sufficient.subs(dict(zip(p, square))) is sp.true
    assert found.necessary.subs(dict(zip(p, negative))) is sp.false
    assert found.necessary.subs(dict(zip(p, (1, -2, 1, 0, 0, 0, 0)))) is sp.true


def test_a_function_that_cells_cannot_see_is_not_taken_for_false():
    found = certified_condition(Exists(x, exp(x) + sp.sin(x) >= a), a)
    assert found.necessary is sp.true


@pytest.mark.parametrize(
    "claim, parameters, options, message",
    [
        (Exists(x, x > a), x, {}, "is bound"),
        (x > a, b, {}, "does not occur"),
        (x > a, sp.Symbol("a"), {}, "other assumptions"),
        (x > a, [a + 1], {}, "has to be a symbol"),
        (x > a, "a", {}, "has to be a symbol"),
        (x > a, [a, a], {}, "twice"),
        (x > a, [], {}, "at least one"),
        (x > a, a, {"solve_for": x}, "one of the parameters"),
        (x > a, a, {"given": [a > 1, a < 0]}, "contradictory"),
    ],
)
def test_bad_parameters_are_refused(claim, parameters, options, message):
    with pytest.raises(InvalidInputError, match=message):
        certified_condition(claim, parameters, **options)


@pytest.mark.parametrize(
    "optimise, f, over, given, value",
    [
        (certified_minimum, A * X + B * Y + C / (X * Y), [X, Y], [], 3 * sp.cbrt(A * B * C)),
        (certified_maximum, a * x + b * y, [x, y], [Eq(x**2 + y**2, 1)], sqrt(a**2 + b**2)),
        (certified_minimum, x**4 - 2 * a * x**2, x, [], -(sp.Max(a, 0) ** 2)),
        (certified_minimum, X * log(X) - a * X, X, [], -exp(a - 1)),
        (certified_maximum, X**A * Y, [X, Y], [X + Y <= 1], A**A / (A + 1) ** (A + 1)),
        (certified_minimum, x**2 - x, x, [], -sp.S.One / 4),
    ],
    ids=lambda v: str(v)[:20],
)
def test_an_optimum_is_in_terms_of_the_other_symbols(optimise, f, over, given, value):
    found = optimise(f, over=over, given=given)
    assert found.converged and found.certificate.verify() and str(found)
    for numbers in ({a: -2, b: 3}, {a: 0, b: 0}, {a: 5, b: 1}):
        numbers |= {A: 2, B: 3, C: 5}
        point = {v: place.subs(numbers) for v, place in found.point.items()}
        for other in (found.value, f.subs(point)):
            assert abs((other - value).subs(numbers).evalf(30)) < 1e-20


def test_an_optimum_that_may_not_exist_is_not_given():
    found = certified_minimum(a * x**2 + x, over=x)
    assert (found.value, found.lower, found.upper, found.converged) == (None, -sp.oo, sp.oo, False)
    with pytest.raises(InvalidInputError, match="does not occur"):
        certified_minimum(a * x**2, over=y)


@pytest.mark.parametrize(
    "claim, words",
    [
        (Exists(y, y > x), "Take the value x + 1."),
        (Exists(x, Eq(exp(x), Y)), "Take the value log(Y)."),
        (Exists(n, And(n**2 > 10, n**2 < 20, n > 0)), "Take the value 4."),
        (ForAll(x, Exists(y, Eq(y**3 + y, x))), "cylindrical cells"),
        (Implies(Exists(x, Eq(x**2, a)), a >= 0), "Choose"),
        (Exists(X, ForAll(x, Implies(Abs(x) < X, Abs(3 * x) < A))), "cylindrical cells"),
    ],
    ids=lambda v: str(v)[:30],
)
def test_a_quantified_claim_is_proved_and_saved(claim, words):
    certificate = certify_sonc(claim)
    assert words in " ".join(str(certificate).split())
    assert Certificate.from_json(certificate.to_json()) == certificate
    with pytest.raises(InvalidInputError, match="cannot be exported to Coq"):
        certificate.to_coq()


@pytest.mark.parametrize(
    "claim, given, point",
    [
        (Exists(x, Eq((a**2 - 2) * x, 1)), [a > 0], {a: sqrt(2)}),
        (a**2 < 4, [ForAll(x, x**2 + a * x + 1 >= 0), a > 0], {a: 2}),
        (Exists(x, Eq(1 / x, 0, evaluate=False)), [], {}),
        (Exists(c, ForAll(x, x < c)), [], {}),
    ],
    ids=lambda v: str(v)[:30],
)
def test_a_false_quantified_claim_has_a_counterexample(claim, given, point):
    with pytest.raises(DisprovedError) as error:
        certify_sonc(claim, given=given)
    assert error.value.point == point


@pytest.mark.parametrize(
    "claim, unknown, expected",
    [
        (Ne(x**2, a), a, sp.Interval.open(-sp.oo, 0)),
        (Ne(x**2, n - sp.S.Half), n, sp.Range(-sp.oo, 1)),
        (
            Exists(x, Or(Eq(x**2, a), Eq(x**2 + (a + 1) ** 2, 0))),
            a,
            sp.Interval(0, sp.oo) | sp.FiniteSet(-1),
        ),
    ],
    ids=lambda v: str(v)[:30],
)
def test_cells_serve_solution_sets(claim, unknown, expected):
    found = certified_solution(claim, unknown)
    assert found.set == expected and pickle.loads(pickle.dumps(found)) == found


def test_a_quantifier_behaves_as_sympy_users_expect():
    claim = ForAll(x, x**2 >= a * y)
    assert claim.free_symbols == {a, y} and claim.subs(x, 1) == claim
    captured = claim.subs(y, x)
    assert captured.free_symbols == {a, x} and captured.variables != (x,)
    assert pickle.loads(pickle.dumps(claim)) == claim and (~claim & (a > 0)).has(claim)
    assert sp.latex(claim) == r"\forall x \left(x^{2} \geq a y\right)" and sp.pretty(claim)
    assert sp.simplify(claim).free_symbols == {a, y}
    for symbols, statement in [(x + 1, x > 0), ([x, x], x > 0), ([], x > 0), (x, x + 1)]:
        with pytest.raises(InvalidInputError):
            Exists(symbols, statement)
