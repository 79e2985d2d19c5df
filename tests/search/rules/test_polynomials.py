"""Constraints, sign cases, multipliers and factors."""

import itertools
import random

import pytest
import sympy as sp
from claims import (
    BY_NEW_STEP,
    BY_STEP,
    MOTZKIN,
    SIGN_GAP,
    a,
    b,
    c,
    half,
    is_plain,
    more_than,
    x,
    y,
    z,
)
from evaluation import seeds, tally

from sympy_sonc import (
    DisprovedError,
    InvalidInputError,
    NoCertificateError,
    UnboundedError,
    certify_sonc,
    examples,
    sonc_lower_bound,
)
from sympy_sonc.search.rules.polynomials import circuit_multipliers as multipliers

UNIT = sp.Interval(0, 1)


@pytest.mark.parametrize("step", BY_STEP)
def test_circuits_alone_prove_the_claims_of_version_1(step):
    claim, given = BY_STEP[step]
    assert certify_sonc(claim, given=given, cone="sonc").verify(symbolic=True)


@pytest.mark.parametrize("step", sorted(BY_NEW_STEP.keys() - {"box"}))  # enclosures come first
def test_each_step_is_found_unasked(step):
    claim, given = BY_NEW_STEP[step]
    certificate = certify_sonc(claim, given=given)
    assert step in certificate.steps and certificate.verify(symbolic=True)


@pytest.mark.parametrize(
    "claim, given",
    [
        (x * (1 - x), sp.Contains(x, UNIT)),
        (x * (1 - x), sp.Contains(x, UNIT, evaluate=False)),
        (more_than(x * (1 - x), 0), sp.Contains(x, sp.Interval.open(0, 1))),
        (x - x**3, (x >= 0) & (x <= 1)),
        (x + 1 / x - 2, sp.Q.positive(x)),
        (x + 1 - 2 * sp.sqrt(x), [x >= 0, x < sp.oo, True]),
        (2 - x - y, x**2 + y**2 <= 2),
        (half - x * y, sp.Eq(x**2 + y**2, 1)),
        (x**2 + y**2 - half, sp.Eq(x + y, 1)),
        (1 / a + 1 / b + 1 / c - 9, sp.Eq(a + b + c, 1)),
        (a + b + c - 3, a * b * c >= 1),
        (a * b * c <= 1, sp.Eq(a**2 + b**2 + c**2, 3)),
        (a + b + c >= 3, a * b + b * c + c * a >= 3),
        (x**3 - y**3, x >= y),
        (4 - x, x <= sp.pi),
        (more_than(x**2, 0), sp.Ne(x, 0)),
        (1 - x**2 * y**2, [abs(x) <= 1, abs(y) <= 1]),
        (a * b * c - (a + b - c) * (b + c - a) * (c + a - b), [a + b > c, b + c > a, c + a > b]),
        (sp.expand((x + y + 1) ** 4), ()),
        (sp.expand((x + y + z) ** 2 + (x - y + 2 * z + 1) ** 2), ()),
        (sp.expand((x + y - 5) ** 2 * MOTZKIN), ()),
        ((x + y + 1) ** 2 * (x - y + 3) ** 4 + (x * y + x + 1) ** 2, ()),
        (examples.robinson, ()),
        (x**2 - x, (x > 1) | (x < 0)),
        (x**2 - x, sp.Contains(x, sp.Integers)),
    ],
    ids=str,
)
def test_true_claims_are_proved(claim, given):
    assert certify_sonc(claim, given=given).verify(symbolic=True)


@pytest.mark.parametrize(
    "claim, given",
    [
        (more_than(x * (1 - x), 0), [x >= 0, x <= 1]),
        (sp.Rational(2, 5) >= x * y, [sp.Eq(x**2 + y**2, 1)]),
        (x >= 0, [sp.Eq(x**2, 2)]),
        (a * b * c >= 1, [sp.Eq(a + b + c, 3)]),
        (a + b + c >= 4, [sp.Eq(a * b * c, 1)]),
        (x >= y, [x >= 1000, x <= sp.Rational(1000001, 1000), y >= 1000, y <= 1001]),
        (x * y >= 1, [x > 3, y > sp.Rational(1, 4)]),
    ],
    ids=str,
)
def test_a_counterexample_meets_the_constraints_exactly(claim, given):
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(claim, given=given)
    point = raised.value.point
    assert all(g.subs(point) is sp.true for g in given) and claim.subs(point) is sp.false


@pytest.mark.parametrize(
    "given",
    [
        [x >= 1, x <= 0],
        [x > 1, x < 1],
        x**2 + y**2 <= -1,
        [sp.Eq(x + y, 1), sp.Eq(x + y, 2)],
        a < 0,
        sp.Le(a, -1, evaluate=False),
    ],
    ids=str,
)
def test_contradictory_constraints_are_reported(given):
    for call in (certify_sonc, sonc_lower_bound):
        with pytest.raises(InvalidInputError, match="contradictory"):
            call(x, given=given)


@pytest.mark.parametrize(
    "given",
    [x + 1, "x > 0", sp.Q.prime(x)],
    ids=str,
)
def test_other_constraints_are_refused(given):
    with pytest.raises(InvalidInputError, match="as a constraint"):
        certify_sonc(x**2, given=given)


@pytest.mark.parametrize(
    "f, given, minimum",
    [
        (x, [x >= -1, x <= 1], -1),
        (x + y, x**2 + y**2 <= 2, -2),
        (a + b + c, sp.Eq(a * b * c, 1), 3),
        (-a * b * c, sp.Eq(a + b + c, 3), -1),
        (-a * b * c, a * b + b * c + c * a <= 12, -8),
        (x / (x**2 + 1), (), -half),
        (a / (b + c) + b / (a + c) + c / (a + b), (), 3 * half),
        (x**2 - 2 * abs(x), (), -1),
        (sp.Symbol("n", positive=True, integer=True), (), 1),
    ],
    ids=str,
)
def test_tight_constrained_bounds_are_exact(f, given, minimum):
    assert sonc_lower_bound(f, given=given).bound == minimum


def test_an_irrational_constrained_bound_is_close():
    assert 0 < -sp.sqrt(5) - sonc_lower_bound(x + 2 * y, given=x**2 + y**2 <= 1).bound < 1e-6


def test_an_unbounded_curve_meets_the_constraints():
    with pytest.raises(UnboundedError) as raised:
        sonc_lower_bound(x + y, given=sp.Eq(x * y, 1))
    assert (x * y).subs(raised.value.curve) == 1


def test_sign_cases_close_the_gap_and_skip_dominated_orthants():
    certificate = sonc_lower_bound(SIGN_GAP, split_signs=True)
    assert float(certificate.bound) == pytest.approx(-2.2033721, abs=1e-6)
    assert len(certificate._plain_proof.children) == 3
    many = sum(s**4 - s for s in sp.symbols("s:8"))
    assert len(sonc_lower_bound(many, split_signs=True)._plain_proof.children) == 1


def test_sign_cases_with_an_irrational_coefficient():
    f = SIGN_GAP + (sp.pi - 5) * x * y
    certificate = sonc_lower_bound(f, split_signs=True)
    assert 0 <= certificate.best_point().gap < 1e-5


def test_a_higher_multiplier_gives_a_better_bound():
    f = a**3 - 4 * a**2 + 7 * a + 1 / a
    bounds = [sonc_lower_bound(f, multiplier_degree=k).bound for k in (0, 1, 2)]
    assert bounds[0] < bounds[1] < bounds[2] < 4.621966 and bounds[2] > 4.6


def test_plain_and_false_claims_never_reach_the_costly_steps(monkeypatch):
    monkeypatch.delattr(multipliers, "maximise_level")
    assert is_plain(certify_sonc(MOTZKIN, given=x + y <= 7))
    with pytest.raises(DisprovedError):
        certify_sonc(SIGN_GAP + 2)


def checked_verdict(seed):
    draw = random.Random(seed)
    facts = [{}, {}, {"positive": True}, {"nonnegative": True}, {"negative": True}]
    u, v = (sp.Symbol(name, **draw.choice(facts)) for name in "uv")

    def polynomial(degree, terms):
        return sum(
            draw.randint(-3, 4) * u ** draw.randint(0, degree) * v ** draw.randint(0, degree)
            for _ in range(terms)
        )

    f = (
        polynomial(2, 3)
        + draw.choice([0, 1]) * (u**4 + v**4)
        + draw.randint(0, 9)
        + draw.choice([0, 0, abs(u - 1)])
    )
    box = [sp.Le(s**2, 4, evaluate=False) for s in (u, v)] * draw.randint(0, 1)
    given = box + [
        sp.Rel(
            polynomial(1, 2) + draw.choice([u, v]),
            draw.randint(-2, 1),
            draw.choice([">=", ">", "<=", "=="]),
            evaluate=False,
        )
        for _ in range(draw.randint(0, 2))
    ]
    claim = sp.Rel(f, 0, draw.choice([">=", ">"]), evaluate=False)
    values = [sp.Rational(k, 2) for k in range(-5, 6)]
    grid = [{u: s, v: t} for s, t in itertools.product(values, values)]

    def inside(point):
        return all(sp.check_assumptions(point[s], s) for s in point) and all(
            g.subs(point).doit() for g in given
        )

    try:
        certify_sonc(claim, given=given, multiplier_degree=1, time_limit=3)
    except DisprovedError as error:
        assert inside(error.point) and not claim.subs(error.point).doit()
        return False
    except InvalidInputError:
        assert not any(map(inside, grid))
    except NoCertificateError as error:
        assert error.best is None or all(
            f.subs(point) >= error.best for point in grid if inside(point)
        )
    else:
        assert all(claim.subs(point).doit() for point in grid if inside(point))
        return True
    return None


@pytest.mark.parametrize("batch", seeds(1))
def test_no_claim_is_both_proved_and_violated(batch):
    outcomes = tally(checked_verdict, batch, 20)
    assert outcomes[True] >= 2 and outcomes[False] >= 2


def test_squares_are_completed_in_a_long_quadratic_form():
    v = sp.symbols("v:30", real=True)
    form = sum((p - 2 * q + r + 1) ** 2 for p, q, r in zip(v, v[1:], v[2:]))
    assert "sum" in certify_sonc(sp.expand(form)).steps


def test_an_order_of_the_variables_reaches_a_degree_that_squares_do_not():
    schur = sum(p**21 * (p - q) * (p - r) for p, q, r in ((a, b, c), (b, c, a), (c, a, b)))
    assert "symmetry" in certify_sonc(schur).steps


def test_floors_of_one_number_are_compared_with_each_other():
    hermite = sp.Eq(sp.floor(x) + sp.floor(x + half), sp.floor(2 * x))
    assert "integrality" in certify_sonc(hermite).steps
