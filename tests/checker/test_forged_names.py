"""A forged step on terms is refused. Each forgery differs in one way from a step that is taken."""

import pytest
import sympy as sp
from gmpy2 import mpq

from sympy_sonc import InvalidCertificateError, InvalidInputError
from sympy_sonc.base.budget import work_limit
from sympy_sonc.checker.checking import check
from sympy_sonc.checker.expansion import Variable
from sympy_sonc.checker.functions import PI, exp, log, sin
from sympy_sonc.checker.naming import Known, Name
from sympy_sonc.checker.polynomials.binomials import Squares
from sympy_sonc.checker.proof import Proof
from sympy_sonc.checker.sequent import Evident, Lemma, Sequent, Unfold
from sympy_sonc.checker.terms import ONE, all_of, any_of, equal, unequal, unknown, whole
from sympy_sonc.checker.translation.statements import Translation

x, y = unknown("x"), unknown("y")
root = x ** mpq(1, 2)
either = any_of(x > 1, x < 0)


def named(*terms, sign="real", kind="real", **more):
    return Name(tuple(Variable(term, False, sign, kind) for term in terms), **more)


@pytest.mark.parametrize(
    "step, conclusion, enough, too_little",
    [
        (named(x, sign="positive"), x > 0, x > 0, x >= 0),
        (named(x, kind="whole"), x > 0, whole(x), whole(2 * x)),
        (named(x, known=Known((x > 1,))), x > 0, x > 1, x >= 1),
        (named(x, root, known=Known((equal(root**2, x),))), x > 0, x >= 0, y >= 0),
        (named(x), 1 / x > 0, unequal(x, 0), x >= 0),
        (named(x, rewrites=((exp(log(x)), x),)), exp(log(x)) > 0, x > 0, x >= 0),
        (named(x, rewrites=(((x**2) ** mpq(1, 2), x),)), x > 0, x >= 0, x <= 0),
        (named(x, log(x), links=(("exp", log(x), x),)), x > 0, x > 0, x >= 0),
        (named(x, known=Known((), ((either, (Known(),) * 2),))), x > 0, either, x > -1),
        (Evident(), x * y >= 0, equal(x, 0), x >= 0),
        (Evident(), x >= 1, x > 1, x > 0),
        (Evident(), equal(x / x, 1), x < 0, x <= 0),
    ],
)
def test_a_step_needs_its_hypothesis(step, conclusion, enough, too_little):
    assert len(step.reduce(Sequent((enough,), conclusion))) <= 1
    with pytest.raises(InvalidCertificateError):
        step.reduce(Sequent((too_little,), conclusion))


@pytest.mark.parametrize(
    "step",
    [
        named(y),
        named(x, x > 0),
        named(x, PI - 4, sign="positive", kind="constant"),
        named(x, exp(x), sign="positive", kind="constant"),
        named(x, PI, known=Known((equal(7 * PI, 22),))),
        named(x, sin(x), links=(("cos", x, sin(x)),)),
        named(x, exp(x), links=(("exp", 2 * x, exp(x)),)),
        named(x, known=Known((), ((either, (Known((x < 0,)), Known((x > 1,)))),))),
        named(x, known=Known((), ((either, (Known((x > 1,)),)),))),
        named(x, rewrites=((x + 1, ONE),)),
        Lemma(x),
    ],
)
def test_what_is_not_so_is_refused(step):
    with pytest.raises(InvalidCertificateError):
        step.reduce(Sequent((either,), x > 0))


def test_a_lemma_needs_its_own_proof_and_a_step_its_own_kind_of_goal():
    evident = Proof(Evident())
    with pytest.raises(InvalidCertificateError, match="not evident"):
        check(Sequent((), x > 0), Proof(Lemma(x > 0), (evident, evident)))
    with pytest.raises(InvalidCertificateError, match="wrong kind"):
        check(Sequent((), x**2 >= 0), Proof(Squares((), {})))
    with pytest.raises(InvalidCertificateError, match="wrong kind"):
        check(Sequent((), x**2 >= 0), Proof(named(x), (evident,)))


def test_a_long_conjunction_is_paid_for_as_it_is_unfolded():
    with work_limit(10**5), pytest.raises(InvalidInputError):
        Unfold().reduce(Sequent((), all_of(*[x > 0] * 1000)))


def test_a_root_is_not_in_range_by_being_written_down():
    u = sp.Symbol("u", real=True)
    claim, constraint = sp.Ge(sp.sqrt(u), 0, evaluate=False), sp.Le(sp.Abs(sp.sqrt(u)), 1)
    check(Translation(claim, [u >= 0]).sequent(), Proof(Evident()))
    for statement, given in ((claim, []), (u >= 0, [constraint])):
        with pytest.raises(InvalidCertificateError):
            check(Translation(statement, given).sequent(), Proof(Evident()))


@pytest.mark.parametrize(
    "expr, given, curve, falls",
    [
        ("u**3", [], "-t", True),
        ("u**3", ["u > -9"], "-t", False),
        ("-u/(u + 1)", [], "t", False),
        ("u - u**2/(u + 1) - log(u)", [], "t", True),
        ("exp(u) - u**9", [], "t", False),
        ("-u", ["sin(u) > 0"], "t", False),
        ("u", ["sqrt(u) < 1"], "-t", False),
        ("1/u", [], "-1/t", True),
        ("u**2*cos(2) + sin(1)", [], "t", True),
        ("u**2*cos(1) - u", [], "t", False),
        ("u*sin(u + 1)", [], "t", False),
        ("coth(u)", ["u <= 0"], "log(1 - 1/t)", True),
        ("coth(u)", ["u >= 0"], "log(1 - 1/t)", False),
        ("Max(u, -u) - 2*sqrt(u**2 + 1)", [], "t", True),
    ],
)
def test_a_curve_falls_only_within_all_that_was_said(expr, given, curve, falls):
    t, u = sp.symbols("t u")
    translation = Translation(sp.Ge(sp.S(expr), 0, evaluate=False), [*map(sp.S, given)])
    assert translation.falls_without_bound({u: sp.S(curve)}, t) is falls
