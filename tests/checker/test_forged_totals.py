"""No step on sums, series, integrals or a hypothesis "for all" gets a false claim through."""

import mpmath
import pytest
import sympy as sp
from gmpy2 import mpq

from sympy_sonc import ForAll, InvalidCertificateError
from sympy_sonc.checker.analysis.derivative import Derivative, Shift
from sympy_sonc.checker.analysis.limits import limit
from sympy_sonc.checker.analysis.totals import Converges, Parts, Quadrature, Termwise, quadrature
from sympy_sonc.checker.context import Context
from sympy_sonc.checker.functions import PI, exp, floor, log, sin
from sympy_sonc.checker.induction import Law
from sympy_sonc.checker.integrals import converges, is_continuous, is_differentiable, primed, total
from sympy_sonc.checker.intervals import is_finite
from sympy_sonc.checker.quantifiers import Instance, body_at, for_all
from sympy_sonc.checker.sequent import Sequent
from sympy_sonc.checker.series import series
from sympy_sonc.checker.terms import (
    ONE,
    ZERO,
    Unknown,
    any_of,
    equal,
    negation,
    node,
    number,
    subterms,
    unknown,
    whole,
)
from sympy_sonc.checker.translation.sequences import ANY_OTHER_INDEX
from sympy_sonc.checker.translation.statements import Translation
from sympy_sonc.checker.verdicts import refuted

k, n, t, x = map(unknown, "kntx")
TWO, HALF = number(2), mpq(1, 2)


def f(u):
    return node("unknown", u, value=Unknown("f()"))


def integral(body, low=ZERO, high=ONE):
    return total("integral", body, t, low, high)


def left_by(step, claim, *hypotheses):
    return step.reduce(Sequent(hypotheses, claim))


def is_stopped(step, claim, *hypotheses):
    """Tell whether the step is refused, or leaves a claim whose opposite is evident."""
    try:
        goals = left_by(step, claim, *hypotheses)
    except InvalidCertificateError:
        return True
    return any(g.context.shows(negation(g.conclusion)) and not g.context.is_absurd for g in goals)


def test_a_hypothesis_says_nothing_outside_its_range():
    positive = for_all(k, any_of(k <= 0, negation(whole(k)), f(k) >= 0))
    for place, is_covered in ((ONE, True), (ZERO, False), (number(HALF), False), (x, False)):
        [goal] = left_by(Instance(positive.args[0], place), f(place) >= 0, positive)
        assert goal.context.shows(goal.conclusion) == is_covered


def test_a_hypothesis_that_is_not_given_says_nothing():
    [goal] = left_by(Instance(for_all(k, f(k) >= 0).args[0], x), f(x) >= 0)
    assert not goal.context.shows(goal.conclusion)


def test_an_index_is_never_captured():
    inner = body_at(for_all(x, for_all(k, f(x) >= f(k) - k)).args[0], k)
    assert body_at(inner.args[0], n) is (f(k) >= f(n) - n)
    inside = body_at(for_all(x, series("sum", x * f(k), k, ONE, n) >= 0).args[0], k)
    assert inside is not (series("sum", k * f(k), k, ONE, n) >= 0)


def test_a_hypothesis_at_one_index_is_not_used_for_all():
    own = series("sum", f(k), k, ONE, n)
    assert is_stopped(Termwise(((ONE, own),), ZERO, k), own >= 0, f(k) >= 0)


@pytest.mark.parametrize(
    ("term", "powers"),
    [
        (total("sum", 1 / t, t, ONE, None), ((), (ONE,))),
        (total("sum", 1 / t, t, ONE, None), ((), (TWO,))),
        (total("sum", 1 / t, t, ONE, None), ((), ())),
        (total("sum", node("pow", -1, t), t, ONE, None), ((), (TWO,))),
        (integral(1 / t), ((ONE,), ())),
        (integral(1 / t), ((number(HALF),), ())),
        (integral(exp(t), ZERO, None), ((), (TWO,))),
        (integral(exp(-t), None, ZERO), ((TWO,), ())),
        (integral(sin(t), ZERO, None), ((), (TWO,))),
        (integral(t**-2, ONE, -ONE), ((), ())),
        (integral(1 / (t - floor(t) + 1)), ((), ())),
    ],
)
def test_convergence_is_not_forged(term, powers):
    assert is_stopped(Converges(term, k, powers), converges(term))


def test_convergence_asks_for_values_and_for_continuity():
    for body, asked in ((t**-2, node("!=", k, 0)), (f(t), is_continuous(f(k)))):
        term = integral(body, -ONE, ONE)
        _, inside, _ = left_by(Converges(term, k, ((), ())), converges(term))
        assert asked in inside.conclusion.args and not inside.context.shows(asked)


def test_a_primitive_has_to_be_continuous_and_the_total_to_converge():
    term = integral(t**-2, -ONE, ONE)
    first, each = left_by(Termwise(((ONE, term),), ZERO, k, 1 / k), equal(term, -2))
    assert converges(term) in first.conclusion.args
    assert node("!=", k, 0) in subterms([each.conclusion]) and not each.context.shows(
        each.conclusion
    )


def test_totals_over_different_ranges_are_not_compared():
    finite, tail = integral(t), integral(t, ZERO, None)
    for a, b in (
        (finite, tail),
        (finite, integral(t, ZERO, TWO)),
        (finite, series("sum", t, t, ZERO, ONE)),
    ):
        assert is_stopped(Termwise(((ONE, a), (-ONE, b)), ZERO, k), a >= b)
    assert is_stopped(Termwise(((ONE, tail),), ONE, k), tail + 1 >= 0)
    backwards = integral(ONE + t**2, ONE, ZERO)
    assert is_stopped(Termwise(((ONE, backwards),), ZERO, k), backwards >= 0)
    empty = integral(ONE + t**2, ONE, ONE)
    assert is_stopped(Termwise(((ONE, empty),), ZERO, k), empty > 0)


def test_a_bounding_total_has_to_show_its_signs():
    own = series("sum", f(k), k, ONE, n)
    _, each = left_by(Termwise(((ONE, own),), ZERO, k, bounding=(own,)), own >= 0)
    assert each.conclusion.args[0] is (f(k) >= 0)
    term = integral(f(t) ** 2)
    first, _ = left_by(Termwise(((-ONE, term),), ZERO, k, bounding=(term,)), term <= 0)
    assert (term <= 0) in first.conclusion.args


def test_a_range_is_cut_only_inside():
    term = integral(t**-2, ONE, None)
    assert is_stopped(Parts(term, (-ONE,)), term >= 0, converges(term))
    assert is_stopped(Parts(term, ()), term >= 0, converges(term))


@pytest.mark.parametrize(
    ("body", "high", "peer"),
    [
        (
            exp(sin(t)),
            PI,
            lambda: mpmath.quad(lambda u: mpmath.exp(mpmath.sin(u)), [0, 1, mpmath.pi]),
        ),
        (
            log(1 + t) * node("atan", t),
            TWO,
            lambda: mpmath.quad(lambda u: mpmath.log1p(u) * mpmath.atan(u), [0, 1, 2]),
        ),
        (t**3, -TWO, lambda: 4),
        (node("abs", t - HALF), TWO, lambda: 1.25),
    ],
)
def test_quadrature_holds_the_value_to_30_digits(body, high, peer):
    low, top = quadrature(term := integral(body, ZERO, high), 110)
    with mpmath.workdps(50):
        value = mpq(mpmath.nstr(mpmath.mpf(peer()), 45))
    assert low <= value <= top and top - low < 1e-30
    assert is_stopped(Quadrature(term, value + mpq(1, 10**20), mpq(100), 110), term >= 0)


@pytest.mark.parametrize("body", [(t - mpq(1, 3)) ** -2, 1 / t, (t - HALF) ** HALF, log(t - HALF)])
def test_quadrature_gives_nothing_where_there_is_no_value(body):
    low, high = quadrature(integral(body), 24)
    assert not is_finite(high - low)


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (x * log(1 + 2 / x), TWO),
        ((x**2 + x) ** HALF - x, number(HALF)),
        (x**5 * exp(-x) + log(x) / x + sin(x) / x, ZERO),
        (node("pow", 1 + 1 / x, x), exp(ONE)),
        (x * (log(x) - node("digamma", x)), number(HALF)),
        (x * node("polygamma", 1, x), ONE),
        (node("loggamma", x + 1) - (x + HALF) * log(x) + x, HALF * log(2 * PI)),
        (x * (PI / 2 - node("atan", x)), ONE),
        (sin(x), None),
        (log(x) * x / (x + 1), None),
        (exp(x) / x**9, None),
        (x * sin(x) / (x + 1), None),
        (x**2 * (node("loggamma", x + 1) - (x + HALF) * log(x) + x - HALF * log(2 * PI)), None),
        (x * exp(n * x), None),
    ],
)
def test_limits_at_infinity(term, value):
    if value is None:
        with pytest.raises(InvalidCertificateError):
            limit(term, x, 1, Context())
    else:
        assert Context().same(limit(term, x, 1, Context()), value)


def test_a_shift_needs_a_limit_and_room_to_the_right():
    assert is_stopped(Shift(x, (x > 0,)), -x >= 0, x > 0)
    assert is_stopped(Shift(x, (x > 0,)), 1 / x - 1 >= 0, x > 0)
    assert is_stopped(Shift(x, (x < 1,)), 1 / x >= 0, x < 1)
    assert left_by(Shift(x, (x > 0,)), 1 / x >= 0, x > 0, x < 1)[-1].hypotheses == (x > 0,)


def test_a_recurrence_is_for_positive_arguments_one_apart():
    term = node("gamma", TWO)
    assert is_stopped(Law(term, "next", TWO), term >= 0)
    assert is_stopped(Law(node("gamma", ONE), "next", ZERO), term >= 0)


def test_an_unknown_function_has_a_derivative_only_by_hypothesis():
    goals = left_by(Derivative(x, (ZERO,), True, (), primed(f(x)), False), f(x) >= f(ZERO))
    assert is_differentiable(f(x)) in subterms([goals[-1].conclusion])
    term = node("besselj", x, 1)
    assert is_stopped(Derivative(x, (ZERO,), True, (), ZERO, False), term >= node("besselj", 0, 1))


def test_a_counterexample_meets_each_hypothesis_at_every_index():
    j, m = sp.symbols("j m", integer=True, positive=True)
    a = sp.IndexedBase("a", real=True)
    claim = Translation(sp.Le(a[m], a[1]), [ForAll(j, a[j + 1] >= a[j])])
    point = {m: 2, a[1]: 0, a[m]: 1, a[ANY_OTHER_INDEX]: 1}

    def refutes(changes):
        try:
            return bool(
                refuted(claim, {e: sp.S(v) for e, v in (point | changes).items() if v is not None})
            )
        except InvalidCertificateError:
            return False

    assert refutes({})
    for changes in ({a[ANY_OTHER_INDEX]: 0}, {a[ANY_OTHER_INDEX]: None}, {a[40]: 2}, {a[2]: 0}):
        assert not refutes(changes)
