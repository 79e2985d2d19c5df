"""The step `Signs`, a quantifier's steps and the gate for conditions refuse a little too much."""

import pytest
import sympy as sp
from gmpy2 import mpq

from sympy_sonc import (
    Exists,
    ForAll,
    InvalidCertificateError,
    InvalidInputError,
    certify_sonc,
)
from sympy_sonc.base.budget import work_limit
from sympy_sonc.checker import verdicts
from sympy_sonc.checker.analysis.signs import Signs
from sympy_sonc.checker.checking import check
from sympy_sonc.checker.functions import HALF, PI, exp
from sympy_sonc.checker.proof import Proof
from sympy_sonc.checker.quantifiers import Choose, Instance, for_all
from sympy_sonc.checker.sequent import Evident, Sequent
from sympy_sonc.checker.terms import (
    TRUE,
    all_of,
    any_of,
    equal,
    negation,
    node,
    number,
    unequal,
    unknown,
    whole,
)
from sympy_sonc.checker.translation.statements import Translation

x, y, z, k = map(unknown, "xyzk")
NEAR = mpq(1, 10**30)
ROOT = node("root", value=((1, 0, 0, 0, -1, -1), 0))  # about 1.1673


def signs(claim, *given, used=None, gaps=()):
    check(Sequent(given, claim), Proof(Signs(given if used is None else used, (), gaps)))


def some(variable, *parts):
    return negation(for_all(variable, negation(all_of(*parts))))


def choose(name):
    claim = for_all(x, x > 0)
    Choose(claim.args[0], name).reduce(Sequent((y > 0,), claim))


def instance(given):
    step = Instance(for_all(x, x >= k).args[0], number(0))
    check(Sequent(given, k <= 0), Proof(step, (Proof(Evident()),)))


# Each has a check, an argument for which it is right, and one for which the claim is false.
CASES = {
    "a double root": (signs, x**2 - 2 * x + 1 >= 0, x**2 - 2 * x + 1 > 0),
    "two close roots": (signs, (x**2 - 2) ** 2 + NEAR > 0, (x**2 - 2) ** 2 - NEAR > 0),
    "one point": (lambda c: signs((x**2 - 2) ** 2 + (y**3 - x) ** 2 + c > 0), NEAR, 0),
    "one point in space": (
        lambda c: signs((x**2 - 2) ** 2 + (y**2 - x) ** 2 + (z**2 - x * y) ** 2 + c > 0),
        NEAR,
        0,
    ),
    "a lead that vanishes": (lambda h: signs(some(y, equal(x * y**3, 1)), h), x > 0, x >= 0),
    "a slope that vanishes": (lambda c: signs(some(y, equal((x**2 + c) * y, 1))), NEAR, -2),
    "a negative slope": (lambda h: signs(some(y, equal(x * y, 1), y > 0), h), x > 0, x < 0),
    "a whole line of zeros": (
        lambda h: signs(some(z, unequal(x * z**2 + y, 0)), h),
        x**2 + y**2 > 0,
        x**2 + y**2 >= 0,
    ),
    "the order of quantifiers": (
        signs,
        for_all(x, some(y, y > x)),
        some(y, for_all(x, y > x)),
    ),
    "two names alike": (
        lambda c: signs(some(k, some(x, x > k, x < k + 1), some(x, x**2 < c))),
        NEAR,
        0,
    ),
    "a pole": (lambda given: signs(1 / x**2 > 0, *given), [unequal(x, 0)], []),
    "a cancelled pole": (lambda given: signs(x**2 / x**2 > 0, *given), [unequal(x, 0)], []),
    "a pole in a hypothesis": (lambda h: signs(unequal(x, 0), h), x > 0, 1 / x >= 0),
    "the sign of a divisor": (lambda h: signs(1 / x > 0, h), x > 0, unequal(x, 0)),
    "a radicand": (lambda c: signs(x**HALF >= 0, x >= c), 0, -NEAR),
    "the sign of a root": (lambda u: signs(equal((x**2) ** HALF, u)), node("abs", x), x),
    "a root of a polynomial": (
        lambda c: signs(x > ROOT, x >= c),
        mpq(11674, 10**4),
        mpq(11673, 10**4),
    ),
    "a maximum": (lambda f: signs(node(f, x, y) >= x), "max", "min"),
    "a step at 0": (lambda c: signs(node("heaviside", x, c) > 0, x >= 0), HALF, 0),
    "the first case": (
        lambda c: signs(node("cases", x > 0, c, x > -1, 1, TRUE, 1) > 0),
        1,
        0,
    ),
    "a function": (lambda u: signs(u * x**2 >= 0, used=(exp(y) > 0,)), exp(y), exp(k)),
    "a function of a bound variable": (
        lambda u: signs(some(x, x > u)),
        exp(y),
        exp(x),
    ),
    "a constant": (lambda c: signs(x > c, x > PI, used=(x > PI, c < PI)), 3, 4),
    "a hypothesis": (lambda h: signs(x**2 >= x, h, used=(x >= 1,)), x >= 1, x >= 0),
    "a whole number": (lambda given: signs(x**2 >= x, *given, gaps=((x, 0),)), [whole(x)], []),
    "an integer beside a gap": (
        lambda c: signs(x**2 >= c * x, whole(x), gaps=((x, 0),)),
        1,
        1 + NEAR,
    ),
    "a new name": (choose, z, y),
    "an instance": (instance, (for_all(x, x >= k),), (any_of(for_all(x, x >= k), k > 0),)),
}


@pytest.mark.parametrize("name", CASES)
def test_a_forgery_is_refused(name):
    attempt, right, wrong = CASES[name]
    assert not attempt(right)
    with pytest.raises(InvalidCertificateError):
        attempt(wrong)


def test_what_flint_would_take_too_long_over_is_refused_or_quick():
    chance = node("*", *(x - i for i in range(40))) + node("*", *(y - i for i in range(-20, 20)))
    with work_limit(10**6), pytest.raises(InvalidCertificateError):
        signs(chance > 0)
    dense = (x + y + z + k + 1) ** 12
    with pytest.raises(InvalidCertificateError, match="too large"):
        signs(some(x, equal(dense + x * y, 0), equal(dense * x + z * x**5, 1)))


a, t = sp.symbols("a t", real=True)
CLAIM = t**2 + a * t + 1 >= 0
GAIN, FOR_ALL = Translation(CLAIM), ForAll(t, CLAIM)


def condition(formula, statement, given, is_sufficient):
    theorem = certify_sonc(statement, given=given)._theorem
    return verdicts.condition(GAIN, [a], formula, theorem, is_sufficient)


def test_a_condition_passes_the_gate_only_with_its_own_theorem():
    assert condition(a**2 <= 1, CLAIM, [a**2 <= 4], True) == (a**2 <= 1)
    assert condition(a <= 3, a**2 <= 4, [FOR_ALL], False) == (a <= 3)
    for forged in [
        (a**2 <= 5, CLAIM, [a**2 <= 4], True),
        (a >= 0, CLAIM, [a >= 0, t >= 0], True),
        (a * t >= 0, CLAIM, [a * t >= 0], True),
        (a <= 1, a**2 <= 4, [FOR_ALL], False),
        (a <= 1, a <= 1, [a <= 0, FOR_ALL], False),
        (a <= 1, a <= 1, [ForAll(t, t**2 + 2 * a * t + 1 >= 0)], False),
        (a <= 1, a <= 1, [t >= a, t <= 1], False),
        (sp.sqrt(a) <= 2, a**2 <= 4, [FOR_ALL], False),
        (FOR_ALL, FOR_ALL, [FOR_ALL], False),
    ]:
        with pytest.raises(InvalidCertificateError):
            condition(*forged)


def test_an_optimum_in_symbols_has_to_be_attained_and_proved():
    f = t**2 - 2 * a * t

    def least(value, point, proved, given=()):
        theorem = certify_sonc(f >= proved, given=given)._theorem
        claim = Translation(f >= 0, given)
        steps = Proof(Signs(verdicts.attaining(claim, value, point).hypotheses))
        verdicts.least_value(claim, value, point, theorem, steps)

    least(-(a**2), {t: a}, -(a**2))
    for forged in [
        (-(a**2) - 1, {t: a}, -(a**2) - 1),
        (sp.S.Zero, {t: sp.S.Zero}, -(a**2)),
        (-(a**2), {t: a}, -(a**2), [t >= 0]),
        (-(a**2), {t: sp.Mul(a**2, 1 / a, evaluate=False)}, -(a**2)),
        (f - 1, {t: t}, f - 1),
    ]:
        with pytest.raises(InvalidCertificateError):
            least(*forged)


def test_a_counterexample_to_a_quantified_claim_is_checked():
    claim = Translation(Exists(t, sp.Eq(t**2, a)), [a > -2])
    assert verdicts.refuted(claim, {a: -sp.sqrt(2)}) == {a: -sp.sqrt(2)}
    for value in (0, -3):
        with pytest.raises(InvalidCertificateError):
            verdicts.refuted(claim, {a: sp.S(value)})
    with pytest.raises(InvalidCertificateError):
        verdicts.refuted(Translation(Exists(t, sp.exp(t) > a)), {a: sp.S.One})


def test_a_quantifier_is_not_denied_for_want_of_a_rule():
    """SymPy's factorial is positive at 1/2, where we have no rule for it."""
    p = sp.Symbol("p", positive=True)
    with pytest.raises(InvalidInputError, match="count"):
        certify_sonc(sp.Not(ForAll(p, sp.Gt(sp.factorial(p), 0, evaluate=False))))
