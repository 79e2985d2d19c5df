"""A piece of a solution set is refused if it says a little too much."""

import pytest
from gmpy2 import mpq

from sympy_sonc import InvalidCertificateError
from sympy_sonc.checker.analysis.solutions import Cut, Question, Stretch, complement, union
from sympy_sonc.checker.functions import HALF, exp
from sympy_sonc.checker.sequent import Sequent
from sympy_sonc.checker.terms import any_of, equal, number, unknown, whole

x, y, k = unknown("x"), unknown("y"), unknown("k")
WHOLE = whole(x)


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
