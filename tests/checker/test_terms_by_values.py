"""All that the checker says of a term agrees with mpmath's value of what the user wrote."""

import gc
import weakref
from contextlib import suppress

import pytest
import sympy as sp
from evaluation import Undefined, holds, mp, number, real, seeds, value
from gmpy2 import mpq
from odd_trees import FUNCTIONS, TWO_ARGUMENTS, VALUES, Drawer

from sympy_sonc import InvalidInputError
from sympy_sonc.checker import meaning
from sympy_sonc.checker.context import Context
from sympy_sonc.checker.evaluation import enclosure
from sympy_sonc.checker.functions import ROWS
from sympy_sonc.checker.intervals import INFINITY, is_finite
from sympy_sonc.checker.terms import negation, node, substituted, subterms, unknown
from sympy_sonc.checker.translation.coercion import as_claim
from sympy_sonc.checker.translation.expressions import Translator
from sympy_sonc.checker.translation.statements import Translation

x, y = sp.symbols("x y", real=True)
X, Y = unknown("x"), unknown("y")
ENDS = [
    -INFINITY,
    *map(
        mpq,
        [
            "-1000",
            "-7",
            "-2",
            "-11/7",
            "-1",
            "-1/2",
            "-1/3",
            "0",
            "1/9",
            "1",
            "3/2",
            "11/7",
            "4",
            "50",
        ],
    ),
    INFINITY,
]


def lies_in(found, interval):
    low, high = (number(end) if is_finite(end) else float(end) for end in interval)
    slack = 1e-50 * abs(found)
    return low - slack <= found <= high + slack


def exact(point):
    return {
        s: sp.Rational(float(mp.re(v))) + sp.I * sp.Rational(float(mp.im(v)))
        for s, v in point.items()
    }


@pytest.mark.parametrize("seed", seeds(1))
@pytest.mark.parametrize("head", [*FUNCTIONS, sp.Pow], ids=lambda head: head.__name__)
def test_an_enclosure_holds_at_poles_branch_points_and_the_ends_of_domains(head, seed):
    expr, draw, compared = (
        head(*((x, y) if head in (*TWO_ARGUMENTS, sp.Pow) else (x,))),
        Drawer(seed).draw,
        0,
    )
    term = Translator().real(expr)
    for _ in range(80):
        box = {t: tuple(sorted(draw.sample(ENDS, 2))) for t in (X, Y)}
        interval = enclosure(term, box, draw.choice([30, 64, 200]))
        for _ in range(4):
            ends = [[min(max(end, mpq(-2000)), mpq(2000)) for end in box[t]] for t in (X, Y)]
            inside = [draw.choice([a, b, a + (b - a) * mpq(draw.random())]) for a, b in ends]
            at = substituted(
                term, {X: node("number", value=inside[0]), Y: node("number", value=inside[1])}
            )
            with suppress(Undefined):
                if Context().has_value(at):
                    assert lies_in(
                        real(value(expr, dict(zip((x, y), map(number, inside))))), interval
                    ), (box, inside)
                    compared += 1
    assert compared > 40


@pytest.mark.parametrize(
    "name",
    [name for name, row in ROWS.items() if row.arity and not row.orders and name != "provided"],
)
def test_the_facts_signs_and_definition_in_a_row_are_true(name):
    row, checked = ROWS[name], 0
    for u in map(mpq, VALUES):
        term = node(name, *(u, mpq(3, 2))[: row.arity])
        if not Context().has_value(term):
            assert 0 in row.signs[(u > 0) - (u < 0) + 1]
            continue
        low, high = enclosure(term)
        assert Context().signs(term) <= row.signs[(u > 0) - (u < 0) + 1]
        assert not any(Context().shows(negation(fact)) for fact in meaning.facts_of(term))
        if row.same_as:
            other = enclosure(row.same_as(*term.args))
            assert (
                other[0] <= high
                and low <= other[1]
                and Context().has_value(row.same_as(*term.args))
            )
        checked += 1
    assert checked > 2


@pytest.mark.parametrize("batch", seeds(2))
def test_a_translated_tree_has_the_value_and_the_sign_of_the_original(batch):
    compared = 0
    for seed in range(100 * batch, 100 * batch + 100):
        drawer = Drawer(f"terms {seed}")
        with suppress(InvalidInputError):
            translation = Translation(as_claim(expr := drawer.tree(3)))
            term, context = translation.conclusion.args[0], Context(translation.assumptions)
            for point in drawer.points(count=3):
                at = substituted(term, translation.values_at(exact(point), Translator()))
                with suppress(Undefined):
                    if Context().has_value(at):
                        expected, (low, high) = real(value(expr, point)), enclosure(at, bits=200)
                        assert lies_in(expected, (low - mpq(1, 10**40), high + mpq(1, 10**40))), (
                            expr,
                            point,
                        )
                        assert abs(expected) < 1e-40 or mp.sign(expected) in context.signs(term), (
                            expr
                        )
                        compared += 1
    assert compared > 100


@pytest.mark.parametrize("batch", seeds(1))
def test_a_normal_form_has_the_value_of_its_term(batch):
    compared = 0
    for seed in range(100 * batch, 100 * batch + 100):
        drawer = Drawer(f"forms {seed}")
        with suppress(InvalidInputError):
            translation = Translation(as_claim(drawer.tree(3)))
            term = translation.conclusion.args[0]
            context = Context([*translation.assumptions, *meaning.needs(term)])
            for point in drawer.points(count=3):
                values = translation.values_at(exact(point), Translator())
                if Context().has_value(substituted(term, values)):
                    gap = term - context.forms.as_term(context.forms.of(term))
                    low, high = enclosure(substituted(gap, values), bits=200)
                    assert low <= 0 <= high, (translation.statement, point)
                    compared += 1
    assert compared > 100


@pytest.mark.parametrize("batch", seeds(1))
def test_a_statement_is_met_exactly_where_it_is_true(batch):
    compared = 0
    for seed in range(100 * batch, 100 * batch + 100):
        drawer = Drawer(f"met {seed}")
        with suppress(InvalidInputError):
            translation = Translation(as_claim(statement := drawer.statement(2)))
            for point in drawer.points(count=3):
                with suppress(Undefined):
                    truth, formula = holds(statement, point), translation.conclusion
                    right, wrong = (formula, negation(formula))[:: 1 if truth else -1]
                    assert not translation.meets(exact(point), wrong), (statement, point)
                    compared += translation.meets(exact(point), right)
    assert compared > 80


def test_a_term_is_freed_though_its_memo_holds_it():
    formula = 1 / unknown("freed") > 0
    assert formula in subterms([meaning.holds(formula)])
    reference = weakref.ref(formula)
    del formula
    gc.collect()
    assert reference() is None


def is_zero(text):
    term = Translator().real(sp.parse_expr(text, {"x": x, "y": y}, evaluate=False))
    return Context(meaning.needs(term)).same(term, node("number", value=mpq(0)))


@pytest.mark.parametrize(
    "text",
    [
        "sin(3*x) - 3*sin(x) + 4*sin(x)**3",
        "tan(x + y)*(1 - tan(x)*tan(y)) - tan(x) - tan(y)",
        "cosh(x)**2 - sinh(x)**2 - 1",
        "exp(2*log(x) + y) - x**2*exp(y)",
        "log(12*x) - log(x) - 2*log(2) - log(3)",
        "x/(x + 1) + 1/(x + 1) - 1",
        "sqrt(x + 1)**3/(x + 1) - sqrt(4*x + 4)/2",
        "Abs(x)**2 - x**2",
        "cos(pi/5) - (1 + sqrt(5))/4",
        "4*atan(1/5) - atan(1/239) - pi/4",
        "sqrt(5 + 2*sqrt(6)) - sqrt(2) - sqrt(3)",
        "exp(cos(x))*exp(-cos(x)) - 1",
        "sin(x + 10**30*pi) - sin(x)",
    ],
)
def test_an_identity_is_seen_and_a_near_miss_is_not(text):
    assert is_zero(text) and not is_zero(f"{text} + 10**-90")


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(x**2) - x",
        "(x**2)**(3/2) - x**3",
        "log(x**2) - 2*log(Abs(x)) + log(x*y) - log(x*y**2)",
        "atan(2) + atan(3) + pi/4",
        "atan(tan(x)) - x",
        "sqrt(sin(x)**2) - sin(x)",
        "sin(x/2)**2 - sin(x)**2",
    ],
)
def test_what_holds_only_on_one_branch_is_no_identity(text):
    assert not is_zero(text)
