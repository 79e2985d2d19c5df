"""The conditional SAGE bound, through the library and the public call."""

import itertools
import math
import random

import constrained
import numpy as np
import pytest
import sympy as sp
from gmpy2 import mpq

from sympy_sonc import Certificate, InvalidInputError, sonc_lower_bound
from sympy_sonc.base.budget import OutOfTime, time_limit
from sympy_sonc.base.settings import Run
from sympy_sonc.checker.checking import check
from sympy_sonc.checker.translation.statements import Translation
from sympy_sonc.numerics.arrays import DOUBLE
from sympy_sonc.numerics.sparse_kernel import nonnegative_kernel_vector
from sympy_sonc.paper.conditional.exponential_cones import by_exponential_cones
from sympy_sonc.paper.conditional.many_centres import by_newton_steps
from sympy_sonc.paper.conditional.sage import ConditionalSage
from sympy_sonc.paper.conditional.signomial import SignomialProgram
from sympy_sonc.questions.claims import Inquiry

R = sp.Rational
x, y, z = sp.symbols("x y z", real=True)
a, b, c = sp.symbols("a b c", positive=True)
p, q = sp.symbols("p q", nonnegative=True)
REALS = sp.symbols("r:6", real=True)
OPEN_BOX = a * b + 2 * a * c + 2 * b * c


def goal_of(f, given, relation=sp.Ge):
    inquiry = Inquiry(Translation(relation(f, 0, evaluate=False), tuple(given)), Run())
    return inquiry.prover.situation(inquiry.opened(inquiry.claim).sequent).named[1]


def sage_of(f, given, relation=sp.Ge):
    return ConditionalSage(goal_of(f, given, relation), Run())


def checked_bound(f, given):
    found = sage_of(f, given).bound()
    check(goal_of(f - R(found.value.numerator, found.value.denominator), given), found.proof)
    return found


@pytest.mark.parametrize(
    "f, given, minimum",
    [
        (OPEN_BOX, [sp.Eq(a * b * c, sp.pi)], 3 * (2 * sp.pi) ** R(2, 3)),
        (OPEN_BOX, [a * b * c >= 5], 3 * 10 ** R(2, 3)),
        (1 / (a * b), [a + b <= 1 + sp.sqrt(2)], 4 / (1 + sp.sqrt(2)) ** 2),
        (a**0.25 + b**0.25, [a * b >= 3], 2 * 3 ** R(1, 8)),
        (a + b, [a * b >= 2 * 10**60], 2 * sp.sqrt(2) * 10**30),
        (p + q, [p * q >= 2], 2 * sp.sqrt(2)),
        (1 / p + 2 / q, [p + q <= 1], 3 + 2 * sp.sqrt(2)),
        (sp.exp(x) + sp.exp(y) + sp.exp(z), [sp.Eq(x + y + z, 3)], 3 * sp.E),
        (sp.exp(x) - sp.exp(2 * y), [x >= y, y >= 0, y <= 1], sp.E - sp.E**2),
        (-x * y * z, [x**2 + y**2 + z**2 <= 2], -(R(2, 3) ** R(3, 2))),
        (sp.Mul(*REALS), [*(r >= -1 for r in REALS), *(r <= 1 for r in REALS)], -1),
        (x * y * z, [abs(x) <= 1, abs(y) <= 2, abs(z) <= 3], -6),
        (a**4 - a, [a <= 7], -R(3, 4) / 4 ** R(1, 3)),
    ],
    ids=str,
)
def test_the_bound_is_the_minimum(f, given, minimum):
    certificate = sonc_lower_bound(f, given=given)
    assert certificate.converged
    assert 0 <= sp.N((minimum - certificate.bound) / abs(minimum), 30) <= 1e-7
    assert Certificate.from_json(certificate.to_json()).bound == certificate.bound


@pytest.mark.parametrize(
    "f, given, minimum",
    [
        (OPEN_BOX, [sp.Eq(a * b * c, 4)], 12),
        (-sp.Mul(*REALS), [r**2 <= 1 for r in REALS], -1),
        (-x * y * z, [x**2 + y**2 + z**2 <= 3], -1),
        (sp.exp(-x - y), [sp.exp(x) + sp.exp(y) <= 3], R(4, 9)),
        (1 / a, [a >= 1], 0),
        (p - q, [p >= q], 0),
    ],
    ids=str,
)
def test_a_simple_bound_is_exact(f, given, minimum):
    assert checked_bound(f, given).value == mpq(str(minimum))


@pytest.mark.parametrize("size", [3, 12, 120])
def test_the_dual_gives_the_minimiser_of_a_geometric_program(size):
    f, given = constrained.program("geometric", size, 0)
    found, estimate = checked_bound(f, given), sage_of(f, given).estimate()
    point = dict(zip(sp.symbols(f"x:{size}", positive=True), map(sp.Float, estimate.point)))
    assert found.converged and estimate.is_lossless
    assert all(g.lhs.xreplace(point) <= g.rhs * (1 + 1e-7) for g in given)
    assert float(f.xreplace(point)) == pytest.approx(float(found.value), rel=2e-7)


@pytest.mark.parametrize("family, seed", [*itertools.product(["box", "budget"], range(3))])
def test_the_two_solvers_agree_with_the_exact_bound(family, seed):
    f, given = constrained.program(family, 6, seed)
    found, program = checked_bound(f, given), SignomialProgram(goal_of(f, given), (0,) * 6)
    assert found.converged
    for solver in (by_exponential_cones, by_newton_steps):
        with DOUBLE.active():
            best = min(solver(program, 1e-10), key=lambda solution: solution.error)
        assert best.value == pytest.approx(float(found.value), rel=2e-7)


def test_a_signomial_with_many_negative_terms_converges():
    f, given = constrained.program("budget", 25, 0)
    assert sonc_lower_bound(f, given=given).converged


def test_decimal_exponents_give_weights_beyond_the_range_of_a_double():
    rng, variables = random.Random(0), sp.symbols("x:40", positive=True)
    monomials = [
        sp.Mul(*(v ** R(rng.randint(-(10**9), 10**9), 10**9) for v in rng.sample(variables, 6)))
        for _ in range(130)
    ]
    f, given = sp.Add(*monomials[3:]), [sp.Add(*monomials[:3]) <= 2]
    found = checked_bound(f, given)
    [block] = found.proof.step.blocks
    assert found.converged and len(block.v) > 5000


def test_a_constraint_that_is_not_convex_gets_a_constant_multiplier():
    convex = [a * b >= R(1, 100)]
    f = a ** R(3, 2) + b ** R(3, 2)
    assert checked_bound(f, convex).value < R(1, 10)
    assert checked_bound(f, [*convex, a + b >= 2]).value == 2
    assert not sage_of(f, [*convex, a + b >= 2]).estimate().is_lossless


def test_products_of_constraints_still_pass_the_bound():
    f, given = 3 * a - a**2, [a >= 1, a <= 2]
    assert checked_bound(f, given).value == 1
    assert sonc_lower_bound(f, given=given).bound == 2


@pytest.mark.parametrize("options", [{"solver": "socp"}, {"mediated": "paper"}], ids=str)
def test_the_papers_options_give_the_same_bound(options):
    certificate = sonc_lower_bound(OPEN_BOX, given=a * b * c >= 5, **options)
    assert certificate.converged and "socp" in certificate.solver
    assert certificate.bound == sonc_lower_bound(OPEN_BOX, given=a * b * c >= 5).bound


@pytest.mark.parametrize(
    "f, given, relation",
    [
        (OPEN_BOX - 12, [a * b * c >= 4], sp.Ge),
        (OPEN_BOX - 13, [a * b * c >= 5], sp.Gt),
        (a**2 - 3 * b**2, [a >= 2 * b], sp.Gt),
        (1 - x * y * z, [x**2 + y**2 + z**2 <= 3], sp.Ge),
        (-a, [a * b >= 2, a + b <= 1], sp.Gt),
        (constrained.program("box", 12, 0)[0] + 8025, constrained.program("box", 12, 0)[1], sp.Gt),
    ],
    ids=range(6),
)
def test_a_true_goal_is_proved(f, given, relation):
    check(goal_of(f, given, relation), sage_of(f, given, relation).proof())


@pytest.mark.parametrize("level, relation", [(12, sp.Gt), (12 + R(1, 10**12), sp.Ge), (13, sp.Ge)])
def test_a_false_goal_is_not(level, relation):
    assert sage_of(OPEN_BOX - level, [a * b * c >= 4], relation).proof() is None


def test_constraints_that_cannot_hold_are_refused():
    given = [a ** R(1, 3) * b * c >= 2, a**2 + b ** R(7, 10) + c <= R(3, 2)]
    assert sage_of(a - b, given).estimate().value == math.inf
    with pytest.raises(InvalidInputError, match="contradictory"):
        sonc_lower_bound(a - b, given=given)


def test_an_unbounded_program_has_a_falling_curve():
    f, given = a ** R(3, 10) * b ** R(3, 2) - b / a, [7 / (a * sp.sqrt(b)) <= 20, a**2 * b <= 3]
    sage, t = sage_of(f, given), sp.Symbol("t", positive=True)
    assert sage.bound() is None
    paths = [R(str(k)) * t**w for k, w in sage.falling_curve()]
    curve = dict(zip((a, b), paths))
    assert sp.limit(f.subs(curve), t, sp.oo) == -sp.oo
    assert all(g.subs(curve).subs(t, 10**k) for g in given for k in range(5))


def test_a_bound_that_ignores_the_constraints_has_not_converged(monkeypatch):
    monkeypatch.setattr("sympy_sonc.paper.conditional.sage.solve", lambda *arguments: None)
    monkeypatch.setattr("sympy_sonc.questions.optima.circuit_bound._MOST_TERMS_SEARCHED", 5)
    f, given = constrained.program("geometric", 3, 0)
    assert not sonc_lower_bound(f, given=given).converged


def test_the_solvers_stop_at_the_time_limit():
    program = SignomialProgram(goal_of(*constrained.program("box", 6, 0)), (0,) * 6)
    for solver in (by_exponential_cones, by_newton_steps):
        with pytest.raises(OutOfTime), time_limit(-1):
            next(solver(program, 1e-10))


@pytest.mark.parametrize("seed", range(5))
def test_a_kernel_vector_is_exact_and_near_its_guess(seed):
    rng = random.Random(seed)
    columns = [
        {i: rng.randint(1, 9) * rng.choice((1, -1)) for i in rng.sample(range(8), 3)}
        for _ in range(20)
    ]
    weights = [rng.randint(1, 99) for _ in columns]
    columns.append({i: -sum(w * e.get(i, 0) for w, e in zip(weights, columns)) for i in range(8)})
    columns[-1] = {i: entry for i, entry in columns[-1].items() if entry}
    guess = [w * 10**9 + rng.randint(-9, 9) for w in (*weights, 1)]
    found = nonnegative_kernel_vector(columns, guess)
    assert not any(sum(w * columns[j].get(i, 0) for j, w in found.items()) for i in range(8))
    assert np.allclose([found[j] / found[20] for j in range(20)], weights, rtol=1e-4)


def test_a_column_that_cannot_be_balanced_is_left_out():
    assert nonnegative_kernel_vector([{0: 1}, {0: -1}, {1: 1}, {1: 2}], [9, 9, 1, 1]) == {
        0: 1,
        1: 1,
    }
