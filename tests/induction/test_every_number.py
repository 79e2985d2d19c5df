"""Claims about every whole number: what is proved, what is refuted, and how sums are read."""

import itertools
import pickle
import random

import pytest
import sympy as sp
from evaluation import holds, mp, seeds, tally
from printed import assert_true_as_printed
from sympy import Abs, Eq, Mod, Product, Rational, Sum, binomial, factorial, fibonacci, harmonic

from sympy_sonc import (
    DisprovedError,
    InvalidInputError,
    NoCertificateError,
    certify_sonc,
    is_nonnegative,
)

k, m, n = sp.symbols("k m n", integer=True, positive=True)
j, N = sp.Symbol("j", integer=True), sp.Symbol("N", integer=True, nonnegative=True)
x, u = sp.Symbol("x", real=True), sp.Symbol("u", nonnegative=True)
A, P = sp.IndexedBase("A", real=True), sp.IndexedBase("P", positive=True)


def total(body, low=1, high=n):
    return Sum(body, (k, low, high))


TRUE = [
    (total(1 / k**3) <= Rational(3, 2) - 1 / (2 * n**2), []),
    (total(1 / k**3) < Rational(5, 4), []),
    (total(1 / factorial(k)) < 2, []),
    (total(1 / sp.sqrt(k)) < 2 * sp.sqrt(n), []),
    (total(1 / k, n + 1, 3 * n) >= Rational(2, 3), []),
    (total(k / 2**k) < 2, []),
    (Eq(total(k**3), (n * (n + 1) / 2) ** 2), []),
    (harmonic(n) <= 1 + sp.log(n), []),
    (Product(1 - 1 / (k + 1) ** 2, (k, 1, n)) > Rational(1, 2), []),
    (3**n > n**3, [n >= 4]),
    (factorial(n) >= 3**n, [n >= 7]),
    (binomial(2 * N, N) >= 2**N, []),
    ((1 - u) ** N >= 1 - N * u, [u <= 1]),
    (sp.Ge(x ** (2 * n), 0, evaluate=False), []),
    (fibonacci(n) <= Rational(7, 4) ** n, []),
    (total(A[k]) ** 2 <= n * total(A[k] ** 2), []),
    (total(P[k]) * total(1 / P[k]) >= n**2, []),
    (total(A[k] ** 2) >= A[n] ** 2, []),
    (Abs(total(A[k])) <= total(Abs(A[k])), []),
    (Eq(Mod(j**3 - j, 6), 0), []),
    (sp.Ne(Mod(j**2, 3), 2), []),
]


def points(given):
    entries = {A: lambda i: mp.sin(3 * i), P: lambda i: 2 + mp.sin(i)}
    for size in (1, 2, 5, 8):
        point = {n: size, N: size - 1, j: size - 3, x: -1.25, u: 0.375}
        point = {symbol: mp.mpf(v) for symbol, v in point.items()} | entries
        if all(holds(constraint, point) for constraint in given):
            yield point


@pytest.mark.parametrize(("claim", "given"), TRUE, ids=str)
def test_a_true_claim_is_proved_printed_truly_and_saved(claim, given):
    certificate = certify_sonc(claim, given=given, time_limit=None)
    assert assert_true_as_printed(certificate, list(points(given))) > 0 or claim.has(Mod)
    copy = pickle.loads(pickle.dumps(certificate))
    assert (copy, str(copy)) == (certificate, str(certificate))


def test_an_induction_prints_its_base_its_hypothesis_and_one_identity():
    lines = str(certify_sonc((1 + x) ** N >= 1 + N * x, given=x >= -1)).splitlines()
    assert lines[2:] == [
        "Proof. By induction on N. For N = 0 it says 1 >= 1, which is true.",
        "Suppose that it holds for some N >= 0. For N + 1, the difference of the sides is",
        "    (x + 1)**(N + 1) - x*(N + 1) - 1 = (x + 1)*((x + 1)**N - N*x - 1) + N*x**2",
        "The bracket is nonnegative by that hypothesis, and the rest is not negative.",
    ]


@pytest.mark.parametrize(
    ("claim", "given", "least"),
    [
        (3**n > n**3, [], 3),
        (harmonic(n) < 5, [], 83),
        (factorial(n) <= 10**n, [], 25),
        (total(1 / k**2) < Rational(8, 5), [], 22),
        (fibonacci(n) < n**2, [n >= 2], 12),
        ((-2) ** n > -30, [], 5),
        (Mod(n**2, 5) <= 1, [], 2),
        ((1 + x) ** n >= 1 + n * x, [], 3),
        (total(A[k]) ** 2 <= 2 * total(A[k] ** 2), [], 3),
    ],
    ids=str,
)
def test_a_false_claim_gets_its_least_number(claim, given, least):
    with pytest.raises(DisprovedError) as caught:
        certify_sonc(claim, given=given, time_limit=None)
    point = caught.value.point
    assert point[n] == least and not claim.subs(n, least).doit().subs(point)


@pytest.mark.parametrize(("low", "high"), [(1, 3), (2, 2), (3, 2), (4, 1), (-2, 1), (0, -3)])
@pytest.mark.parametrize("kind", [Sum, Product])
def test_empty_and_reversed_ranges_are_as_in_sympy(kind, low, high):
    expected = kind(j**2 + j / 2 + 1, (j, low, high)).doit()
    end = sp.Symbol("end", integer=True)
    for limit, given in ((high, []), (end, [Eq(end, high)])):
        series = kind(j**2 + j / 2 + 1, (j, low, limit))
        assert is_nonnegative(Eq(series, expected, evaluate=False), given=given, time_limit=None)
        assert is_nonnegative(sp.Gt(series, expected, evaluate=False), given=given) is False


@pytest.mark.parametrize(
    ("expr", "number"),
    [
        *((x**j, v) for v in (0, 3)),
        *itertools.product([factorial(j), harmonic(j), harmonic(j, 2), binomial(4, j)], (0, 5)),
        *((fibonacci(j), v) for v in (-4, 0, 7)),
        (binomial(j, 3), -2),
        (binomial(4, j), -1),
    ],
    ids=str,
)
def test_the_sequences_have_sympys_values(expr, number):
    given, expected = [Eq(j, number), Eq(x, 0)], expr.subs(j, number).subs(x, 0)
    assert is_nonnegative(sp.Gt(expr, expected, evaluate=False), given=given) is False
    assert is_nonnegative(sp.Lt(expr, expected, evaluate=False), given=given) is False


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        (Sum(1 / k, (k, 1, x)) > 0, "x has to be whole"),
        (factorial(x) > x, "x has to be whole"),
        (factorial(j) > j, r"factorial\(j\): it needs j >= 0"),
        (total(sp.sqrt(k - 3)) >= 1, "one of its terms has no real value"),
        (sp.gamma(x) + 1, "x > 0"),
    ],
    ids=str,
)
def test_what_has_no_value_is_refused_with_the_cause(claim, message):
    with pytest.raises(InvalidInputError, match=message):
        certify_sonc(claim)


def test_an_index_is_not_the_symbol_outside_its_sum():
    with pytest.raises(DisprovedError):
        certify_sonc(total(k) <= n, given=k <= 1)
    assert certify_sonc(total(k) >= n * k, given=k <= 1).verify()


def checked_verdict(seed):
    draw = random.Random(seed)

    def side():
        c = Rational(draw.randint(1, 5), draw.randint(1, 2))
        body = draw.choice([k, 1 / k, 1 / k**2, c**k, (-1) ** k * k, k - 2, 1 / (k + n)])
        options = [total(body, draw.randint(1, 3)), Product(1 + 1 / (c * k), (k, 1, n))]
        return draw.choice(
            [*options, c**n, factorial(n), fibonacci(n), c * n ** draw.randint(0, 2)]
        )

    start = draw.randint(1, 6)
    claim = sp.Rel(side(), side() + draw.randint(-2, 2), draw.choice([">=", ">"]), evaluate=False)
    failing = [
        v for v in range(start, 25) if not claim.func(*(s.subs(n, v).doit() for s in claim.args))
    ]
    try:
        certify_sonc(claim, given=n >= start, time_limit=1)
        assert not failing
        return True
    except DisprovedError as error:
        assert failing[:1] == [error.point[n]] or (not failing and error.point[n] >= 25)
        return False
    except NoCertificateError as error:
        assert not failing or error.reason == "time limit"
        return None


@pytest.mark.parametrize("batch", seeds(1))
def test_no_verdict_on_a_random_claim_disagrees_with_its_values(batch):
    outcomes = tally(checked_verdict, batch, 12)
    assert outcomes[True] >= 1 and outcomes[False] >= 2


def test_a_series_has_no_value_until_it_is_shown_to_converge():
    with pytest.raises(NoCertificateError, match="not shown to converge"):
        certify_sonc(Sum(x**k, (k, 1, sp.oo)) < 2, time_limit=5)
