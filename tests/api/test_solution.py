import pickle
import random
from dataclasses import replace

import pytest
import sympy as sp
from claims import BY_STEP_ON_TERMS, a, b, half, n, y
from evaluation import seeds

from sympy_sonc import (
    Certificate,
    DisprovedError,
    InvalidCertificateError,
    InvalidInputError,
    certified_solution,
    certify_sonc,
)
from sympy_sonc.base.budget import OutOfTime
from sympy_sonc.questions.solutions import stretches

x, k = sp.symbols("x k", real=True)
Interval, oo = sp.Interval, sp.oo


@pytest.mark.parametrize(
    "claim, unknown, given, expected",
    [
        ((x - 1) / (x + 2) >= 2, x, (), Interval.Ropen(-5, -2)),
        ([x**2 > 2, x > 0], x, (), Interval.open(sp.sqrt(2), oo)),
        (sp.log(x) < 1, x, (), Interval.open(0, sp.E)),
        (sp.cos(x) >= half, x, [x >= 0, x <= 4], Interval(0, sp.pi / 3)),
        (n**2 < 50, n, (), sp.Range(-7, 8)),
        ((x**2 - 1) * x**2 >= 0, x, (), Interval(-oo, -1) | sp.FiniteSet(0) | Interval(1, oo)),
        (x**4 + 1 < x, x, (), sp.EmptySet),
        (1 / k + x**2 > 0, k, (), Interval.open(0, oo)),
        (a + b >= k * sp.sqrt(a * b), k, (), Interval(-oo, 2)),
        (x**3 + k * x**2 + k**2 >= 0, k, (), sp.EmptySet),
        (x**2 <= 4, k, [x >= 0, x <= k], Interval(-oo, 2)),
        (x**4 * y**2 + x**2 * y**4 + 1 >= k * x**2 * y**2, k, (), Interval(-oo, 3)),
    ],
    ids=str,
)
def test_the_set_is_exact(claim, unknown, given, expected):
    found = certified_solution(claim, unknown, given=given, time_limit=None)
    assert found.converged and found.set == expected
    assert found.certificates and all(c.verify() for c in found.certificates)


def test_an_end_that_is_not_simple_is_enclosed():
    found = certified_solution(x + sp.exp(-2 * x) < 1, x, tolerance=1e-20, time_limit=None)
    end = (1 + sp.LambertW(-2 * sp.exp(-2)) / 2).evalf(40)
    assert found.converged and found.set is None and found.inner.inf == found.outer.inf == 0
    assert end - 1e-20 < found.inner.sup < end < found.outer.sup < end + 1e-20


def test_a_claim_that_sympy_has_evaluated_is_still_answered():
    assert certified_solution(x**2 + 1 > 0, x).set == sp.Reals
    assert certified_solution(x**2 + 1 < 0, x).set == sp.EmptySet


def test_two_ends_that_nearly_meet_are_told_apart():
    found = certified_solution(x**20 > 2 * (10 * x - 1) ** 2, x, time_limit=None)
    assert found.converged and len(found.set.args) == 3


def test_it_prints_and_pickles():
    found = certified_solution(x**5 - x > 1, x)
    assert str(found).endswith("x > r1. Here r1 is the root of x**5 - x - 1 near 1.167304.")
    assert "x > r_{1}" in sp.latex(found) and "if and only if" in sp.pretty(found)
    assert {pickle.loads(pickle.dumps(found))} == {found}
    assert all(Certificate.from_json(c.to_json()) == c for c in found.certificates)


def test_the_sets_come_from_the_certificates_alone():
    found = certified_solution(x**3 > x + 6, x)
    first, second = found._pieces
    for forged in (first._replace(holds=second.holds), first._replace(stretch=second.stretch)):
        with pytest.raises(InvalidCertificateError):
            replace(found, _pieces=(forged,))


def test_at_the_time_limit_the_sets_are_true_but_wider(monkeypatch):
    def only_the_first(*arguments, findings=stretches.findings):
        yield next(findings(*arguments))
        raise OutOfTime

    monkeypatch.setattr(stretches, "findings", only_the_first)
    found = certified_solution(x**2 > 1, x)
    assert (found.inner, found.outer) == (Interval.open(-oo, -1), sp.Reals)
    assert not found.converged and str(found).endswith("The rest is undecided.")


@pytest.mark.parametrize(
    "claim, unknown, message",
    [
        (sp.sin(x) > 0, x, "give a range for x"),
        (x > 0, k, "does not occur"),
        (x > 0, sp.Symbol("x"), "other assumptions"),
        (x > 0, "x", "has to be a real symbol"),
        (x > sp.Symbol("p", prime=True), x, "declare only its sign"),
    ],
)
def test_bad_input_is_named(claim, unknown, message):
    with pytest.raises(InvalidInputError, match=message):
        certified_solution(claim, unknown)


def test_logic_in_one_variable_is_decided():
    claim, _ = BY_STEP_ON_TERMS["signs"]
    assert "signs" in certify_sonc(claim).steps
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(sp.Or(x**5 - x - 1 > 0, x**5 - x - 1 < 0))
    assert raised.value.point[x] == sp.CRootOf(x**5 - x - 1, 0)


def random_comparison(draw, is_rational):
    def polynomial(degree):
        return x**degree + sum(draw.randint(-3, 3) * x**j for j in range(degree))

    left = polynomial(draw.randint(1, 2)) * polynomial(1) ** draw.randint(0, 2)
    if is_rational:
        left /= draw.choice([1, x + 4, 2 * x - 1])
    else:
        left += draw.choice([-2, 3]) * draw.choice([sp.sqrt, abs, sp.exp, sp.log])(polynomial(1))
    return sp.Rel(left, draw.randint(-1, 1), draw.choice([">=", ">", "<=", "<"]), evaluate=False)


def is_met(comparison, value):
    side = comparison.lhs.subs(x, value)
    return bool(side.is_real and comparison.func(side, comparison.rhs))


def has(members, value):
    return any(part.contains(value) for part in (members.args if members.is_Union else [members]))


@pytest.mark.parametrize("seed", seeds(9))
def test_the_sets_agree_with_sample_points_and_with_solveset(seed):
    draw, is_rational = random.Random(seed), seed % 3 < 2
    parts = [random_comparison(draw, is_rational) for _ in range(1 + (seed % 3 == 1))]
    join, truth = draw.choice([(sp.And, all), (sp.Or, any)])
    found = certified_solution(join(*parts), x, time_limit=None)
    assert found.converged and (found.set is not None or not is_rational)
    rounded = {sp.Rational(end.n(12)) for end in found.inner.boundary if end.is_finite}
    points = {sp.Rational(j, 2) for j in range(-8, 9)} | {-(10**2), 10**2}
    points |= {end + sp.Rational(j, 10**6) for end in rounded for j in (-1, 1)}
    theirs = sp.solveset(parts[0], x, sp.Reals) if seed % 3 == 0 else None
    for point in map(sp.S, points):
        is_solution = truth(is_met(part, point) for part in parts)
        assert has(found.inner, point) <= is_solution <= has(found.outer, point), point
        if theirs is not None and not theirs.has(sp.ConditionSet):
            assert has(theirs, point) == has(found.set, point), point
