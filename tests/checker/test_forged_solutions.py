"""A table of signs, or a piece of a solution set, is refused if it says a little too much."""

import pytest
from gmpy2 import mpq

from sympy_sonc import InvalidCertificateError
from sympy_sonc.checker.analysis.signs import Factored, Signs
from sympy_sonc.checker.analysis.solutions import Cut, Question, Stretch, complement, union
from sympy_sonc.checker.functions import HALF, exp
from sympy_sonc.checker.sequent import Sequent
from sympy_sonc.checker.terms import ONE, any_of, equal, number, unequal, unknown, whole

x, y, k = unknown("x"), unknown("y"), unknown("k")
ABOVE_1, WHOLE = Factored(x >= 1, ((x - 1, 1),)), whole(x)
NONZERO = Factored(unequal(x**2, 0), ((x, 2),))


def table(claim, factors, *rows, given=(), used=None):
    used = tuple(row.comparison for row in rows) if used is None else used
    step = Signs(x, used, (Factored(claim, tuple(factors)), *rows))
    return step.reduce(Sequent(given, claim))


def plain(claim, **options):
    return table(claim, [(claim.args[0] - claim.args[1], 1)], **options)


def from_1(claim, given):
    return table(claim, [(x, 1), (x - 1, 1)], ABOVE_1, given=given)


def between(low, high, brackets="[]"):
    return Stretch(
        None if low is None else Cut(number(low), brackets[0] == "("),
        None if high is None else Cut(number(high), brackets[1] == "]"),
    )


def inside(claim, stretch, *proved, conditions=()):
    Question([k], claim, conditions).check_inside(stretch, proved)


def outside(claim, stretch, witness, *proved, conditions=()):
    Question([k], claim, conditions).check_outside(stretch, witness, proved)


def none(claim, points, conditions=()):
    Question([k], claim, conditions).check_none([{x: number(p)} for p in points], [])


FROM_0 = Sequent((k >= 0,), exp(k) + k >= 1)
NEAR, FAR = mpq(1, 10**30), mpq(9, 4)
# Each has a check, an argument for which it is right, and one for which the claim is false.
CASES = {
    "a double root": (plain, x**2 - 2 * x + 1 >= 0, x**2 - 2 * x + 1 > 0),
    "two close roots": (plain, (x**2 - 2) ** 2 + NEAR > 0, (x**2 - 2) ** 2 - NEAR > 0),
    "the lead": (plain, x**4 + x + 1 > 0, -(x**4) + x - 1 > 0),
    "the product": (lambda c: table(x**2 >= c, [(x, 2)]), 0, 1),
    "an odd power": (lambda n: table(x**n >= 0, [(x, n)]), 4, 3),
    "another variable": (lambda u: table(u * x**2 >= 0, [(u, 1), (x, 2)]), exp(y), y),
    "another shift": (lambda u: table((x + u) ** 2 >= 0, [(x + u, 2)]), ONE, y**HALF),
    "a function": (lambda u: table(u > 0, [(u, 1)]), exp(x), exp(x) - 1),
    "a pole": (
        lambda given: table(1 / x**2 > 0, [(x, -2)], NONZERO, given=given, used=given),
        (NONZERO.comparison,),
        (),
    ),
    "a cancelled pole": (
        lambda given: table(x**2 / x**2 > 0, [], NONZERO, given=given, used=given),
        (NONZERO.comparison,),
        (),
    ),
    "a hypothesis": (lambda h: from_1(x**2 >= x, (h,)), x >= 1, x >= 0),
    "an end": (lambda claim: from_1(claim, (x >= 1,)), x**2 >= x, x**2 > x),
    "a whole number": (lambda given: plain(x**2 >= x, given=given), (WHOLE,), ()),
    "an integer between": (lambda c: plain(x**2 >= c * x, given=(WHOLE,)), 1, 1 + NEAR),
    "an integer root": (lambda c: plain((x - c) ** 2 > 0, given=(WHOLE,)), FAR, 2),
    "a stretch": (lambda s: inside(FROM_0.conclusion, s, FROM_0), between(0, 1), between(-NEAR, 1)),
    "an open end": (lambda b: inside(k > 0, between(0, 1, b)), "(]", "[]"),
    "a limit": (lambda c: inside(k > 0, between(1, 2), conditions=[k < c]), 3, 2),
    "its own pole": (lambda b: inside(1 / k >= 0, between(0, 1, b)), "(]", "[]"),
    "its own range": (lambda low: inside(k**HALF >= 0, between(low, 1)), 0, -1),
    "all of the others": (lambda u: inside(u + k >= 0, between(0, None)), x**2, x),
    "a failure": (lambda b: outside(k >= 0, between(None, 0, b), {}), "()", "(]"),
    "a witness": (lambda v: outside(x >= k, between(1, 2), {x: number(v)}), 0, 1),
    "a witness in the domain": (
        lambda v: outside(x >= k, between(1, 2), {x: number(v)}, conditions=[x >= 0]),
        0,
        -1,
    ),
    "a whole witness": (
        lambda v: outside(x >= k, between(1, 2), {x: number(v)}, conditions=[WHOLE]),
        0,
        HALF,
    ),
    "a witness for the unknown": (
        lambda more: outside(x >= k, between(1, 2), {x: number(0), **more}),
        {},
        {k: number(5)},
    ),
    "a whole end": (
        lambda end: inside(k < 2, between(0, end, "[)"), conditions=[whole(k)]),
        2,
        FAR,
    ),
    "enough points": (lambda points: none(equal(k, x), points, [k > 0]), [0], [1]),
    "points in the domain": (lambda c: none(any_of(k < x), [0], [k > 0, x >= c]), 0, 1),
}


@pytest.mark.parametrize("name", CASES)
def test_a_forgery_is_refused(name):
    check, right, wrong = CASES[name]
    assert not check(right)
    with pytest.raises(InvalidCertificateError):
        check(wrong)


def test_values_have_to_meet_their_own_conditions():
    question = Question([k], k * x**2 >= 0, [k > 0, whole(k), x > 5])
    assert [question.admits({k: number(v)}) for v in (1, 0, HALF)] == [True, False, False]


def test_stretches_join_only_where_no_point_is_missing():
    apart = [between(0, 1, "[)"), between(1, 2, "(]")]
    assert union([*apart[::-1], between(5, 4)]) == apart
    assert union([*apart, between(1, 1)]) == [between(0, 2)]
    assert complement(apart) == [between(None, 0, "()"), between(1, 1), between(2, None, "()")]
