"""Each row of the table of functions agrees with mpmath, and with SymPy."""

import flint
import mpmath
import pytest
import sympy as sp
from gmpy2 import mpq

from sympy_sonc.checker import intervals as iv
from sympy_sonc.checker.analysis.derivative import derivative
from sympy_sonc.checker.analysis.forms import by_taylor
from sympy_sonc.checker.context import Context
from sympy_sonc.checker.evaluation import enclosure, signs_in
from sympy_sonc.checker.functions import ROWS
from sympy_sonc.checker.terms import number, substituted, subterms
from sympy_sonc.checker.translation.expressions import Translator
from sympy_sonc.points.term_values import FloatValues

x = sp.Symbol("x", real=True)
X = Translator().real(x)
POSITIVE, ANYWHERE, BELOW_1 = (
    ("1/7", "1", "5/2", "9"),
    ("-6", "-1/3", "2/5", "4"),
    ("-3", "1/9", "7/8"),
)
THIRD = sp.Rational(1, 3)
FUNCTIONS = [
    *((sp.polygamma(n, x), lambda u, n=n: mpmath.psi(n, u), POSITIVE) for n in range(4)),
    *((sp.expint(n, x), lambda u, n=n: mpmath.expint(n, u), POSITIVE) for n in (1, 2, 5)),
    *((sp.besselj(n, x), lambda u, n=n: mpmath.besselj(n, u), ANYWHERE) for n in range(3)),
    *((sp.besseli(n, x), lambda u, n=n: mpmath.besseli(n, u), ANYWHERE) for n in range(3)),
    (sp.besselj(THIRD, x), lambda u: mpmath.besselj(mpmath.mpf(1) / 3, u), POSITIVE),
    (sp.besseli(-THIRD, x), lambda u: mpmath.besseli(-mpmath.mpf(1) / 3, u), POSITIVE),
    (sp.Si(x), mpmath.si, ANYWHERE),
    (sp.elliptic_k(x), mpmath.ellipk, BELOW_1),
    (sp.elliptic_e(x), mpmath.ellipe, BELOW_1),
    (sp.gamma(x), mpmath.gamma, POSITIVE),
    (sp.loggamma(x), mpmath.loggamma, POSITIVE),
]
each_function = pytest.mark.parametrize(
    ("expr", "peer", "places"), FUNCTIONS, ids=lambda v: str(v)[:20] * isinstance(v, sp.Expr)
)


@pytest.fixture(autouse=True)
def _thirty_digits():
    with mpmath.workdps(30):
        yield


def exact(q):
    return mpmath.mpf(int(q.numerator)) / int(q.denominator)


def at(term, place):
    constant = substituted(term, {X: number(place)})
    assert Context().has_value(constant)
    low, high = enclosure(constant, bits=128)
    assert high - low < 1e-20 * (1 + abs(low))
    return float(low)


@each_function
def test_values_and_derivatives(expr, peer, places):
    term = Translator().real(expr)
    for place in map(mpq, places):
        value, row = float(peer(exact(place))), ROWS[term.head]
        assert at(term, place) == pytest.approx(value, rel=1e-12)
        assert float(expr.subs(x, sp.Rational(str(place))).evalf()) == pytest.approx(
            value, rel=1e-12
        )
        assert FloatValues({X: float(place)}).of(term) == pytest.approx(value, rel=1e-9)
        assert (1 if value > 0 else -1) in row.signs[1 + min(signs_in((place, place)))]
        slope = float(mpmath.diff(peer, exact(place)))
        assert at(derivative(term, X), place) == pytest.approx(slope, rel=1e-10)
        if (other := Context().forms.rewritten(term)) is not None:
            assert at(other, place) == pytest.approx(value, rel=1e-12)
            assert at(derivative(other, X), place) == pytest.approx(slope, rel=1e-10)
        if row.next_value:
            following = at(row.next_value(term, *term.args), place)
            assert following == pytest.approx(float(peer(exact(place + 1))), rel=1e-12)


@each_function
def test_an_interval_holds_the_values_within_it(expr, peer, places):
    term, ends = Translator().real(expr), sorted(map(mpq, places))
    for a, b in zip(ends, ends[1:]):
        low, high = enclosure(term, {X: (a, b)})
        for k in range(1, 12):
            assert low <= mpq(float(peer(exact(a + (b - a) * k / 12)))) <= high


@each_function
def test_power_series(expr, peer, places):
    term, place = Translator().real(expr), mpq(places[-2])
    with iv.precision(128, 4):
        nodes = [t for t in subterms([term]) if t is not X]
        series = by_taylor(nodes, {X: (place, place)}, X, 3)[term][0]
        assert isinstance(series, flint.arb_series)
        found = [float(series[k]) for k in range(4)]
    assert found == pytest.approx([*map(float, mpmath.taylor(peer, exact(place), 3))], rel=1e-9)


@each_function
def test_what_is_said_of_large_arguments_and_of_special_ones(expr, peer, places):
    term = Translator().real(expr)
    row = ROWS[term.head]
    for place, value in row.values:
        assert at(value, place) == pytest.approx(float(peer(exact(place))), rel=1e-12)
    for place in (mpq(20), mpq(40)) if row.far_out else ():
        main, rest = (at(part, place) for part in row.far_out(*term.args))
        assert abs(float(peer(exact(place))) - main) <= abs(rest)


@pytest.mark.parametrize(
    ("expr", "place"),
    [
        (sp.polygamma(1, x), -1),
        (sp.expint(1, x), 0),
        (sp.besselj(THIRD, x), -1),
        (sp.elliptic_k(x), 1),
        (sp.elliptic_e(x), 2),
    ],
)
def test_no_value_out_of_range(expr, place):
    assert not Context().has_value(substituted(Translator().real(expr), {X: number(place)}))
