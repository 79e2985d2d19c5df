"""Sums of any length, hypotheses "for all", integrals, series and special functions."""

import pytest
import sympy as sp
from sympy import Eq, Integral, Rational, Sum, exp, log, oo, pi, sqrt

from sympy_sonc import (
    Certificate,
    DisprovedError,
    ForAll,
    InvalidInputError,
    NoCertificateError,
    certify_sonc,
)

i, k, n = sp.symbols("i k n", integer=True, positive=True)
t, x, y = sp.symbols("t x y", real=True)
a, c = sp.symbols("a c", positive=True)
p, q, r = (
    sp.IndexedBase("p", positive=True),
    sp.IndexedBase("q", positive=True),
    sp.IndexedBase("r", real=True),
)
f = sp.Function("f", real=True)


def total(term):
    return Sum(term, (i, 1, n))


def below(left, right):
    return sp.Le(left, right, evaluate=False)


@pytest.mark.parametrize(
    ("claim", "given", "words"),
    [
        (below(sp.Product(p[i], (i, 1, n)) ** (1 / n), total(p[i]) / n), [], "add these up"),
        (
            below(1, total(p[i] ** 2 / q[i])),
            [Eq(total(p[i]), 1), Eq(total(q[i]), 1)],
            "add these up",
        ),
        (below(total(r[i]), n * c), [ForAll(k, sp.Implies(k <= n, r[k] <= c))], "hypothesis at i"),
        (below(r[1], r[n]), [ForAll(k, r[k + 1] >= r[k])], "By induction"),
        (f(a) < f(2 * a), [ForAll(t, f(t).diff(t) > 0)], "where f is differentiable"),
        (below(f(x) + f(x).diff(x) * (y - x), f(y)), [ForAll(t, f(t).diff(t, 2) >= 0)], "twice"),
        (
            below(Integral(f(t), (t, 0, 1)) ** 2, Integral(f(t) ** 2, (t, 0, 1))),
            [],
            "f is continuous",
        ),
        (
            below(Integral(exp(-(t**2)), (t, 0, 1)), Rational("0.746824132812427025399467436132")),
            [],
            "Taylor",
        ),
        (below(Integral(exp(-(t**3)), (t, a, oo)), exp(-(a**3)) / (3 * a**2)), [], "derivative of"),
        (below(Integral(exp(-(t**2)), (t, -oo, oo)), sqrt(pi)), [], "converges"),
        (below(Sum(1 / (k**2 + 1), (k, 1, oo)), Rational(27, 25)), [], "For the tail"),
        (Eq(Sum(1 / (k * (k + 1)), (k, 1, oo)), 1, evaluate=False), [], "differences of"),
        (below(log(a) - 1 / a, sp.digamma(a)), [], "falls from a to a + 1"),
        (below(a / (a + 1), a * exp(a) * sp.expint(1, a)), [], "tends to oo"),
        (below(sp.elliptic_e(a), pi / 2 * sqrt(1 - a / 2)), [a < 1], "hyp2f1"),
        (below(-sp.Idx("s", (0, oo)), r[sp.Idx("s", (0, oo))] ** 2), [], "s >= 0"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_it_is_proved_printed_and_saved(claim, given, words):
    certificate = certify_sonc(claim, given=given)
    assert words in " ".join(str(certificate).split())
    assert "forall" not in str(certificate) and "#" not in str(certificate)
    assert Certificate.from_json(certificate.to_json()).verify()


@pytest.mark.parametrize(
    ("claim", "given", "meant"),
    [
        (total(r[i]) >= 0, r[i] >= 0, "ForAll(i, r[i] >= 0)"),
        (f(a) < f(2 * a), f(t).diff(t) > 0, "ForAll(t, Derivative(f(t), t) > 0)"),
    ],
)
def test_a_hypothesis_at_one_place_is_pointed_out(claim, given, meant):
    with pytest.raises(DisprovedError, match="covers one") as error:
        certify_sonc(claim, given=given)
    assert meant in str(error.value)


def test_a_counterexample_is_a_whole_sequence():
    with pytest.raises(DisprovedError, match=r"r\[any other index\]"):
        certify_sonc(r[n] <= r[1], given=ForAll(k, r[k + 1] >= r[k]))


def test_a_false_bound_on_an_integral_is_refuted():
    with pytest.raises(DisprovedError):
        certify_sonc(below(Integral(exp(sp.sin(t)), (t, 0, 1)), Rational(16318, 10000)))


@pytest.mark.parametrize(
    "term",
    [
        Sum(1 / k, (k, 1, oo)),
        Integral(1 / t**2, (t, -1, 1)),
        Integral(1 / t, (t, 0, 1)),
        Sum(r[k], (k, 1, oo)),
    ],
)
def test_what_may_diverge_has_no_value(term):
    with pytest.raises(NoCertificateError, match="not shown to converge"):
        certify_sonc(below(0, sp.Pow(term, 2, evaluate=False)))


@pytest.mark.parametrize(
    ("term", "words"),
    [
        (Integral(t, t), "both of its limits"),
        (Integral(t, (t, oo, 0)), "upwards"),
        (sp.Product(k, (k, 1, oo)), "not finite"),
        (sp.besselj(n, x), "order"),
    ],
)
def test_what_cannot_be_read_is_refused(term, words):
    with pytest.raises(InvalidInputError, match=words):
        certify_sonc(below(0, term))
