"""A step about whole numbers never gets a false claim through, and its laws hold by values."""

import itertools
import json

import pytest
import sympy as sp
from gmpy2 import mpq

from sympy_sonc import Certificate, InvalidCertificateError, certify_sonc
from sympy_sonc.checker.analysis.totals import Termwise
from sympy_sonc.checker.evaluation import YES, enclosure
from sympy_sonc.checker.functions import floor
from sympy_sonc.checker.induction import Induction, Law, Remainders
from sympy_sonc.checker.sequent import Sequent
from sympy_sonc.checker.series import FIBONACCI, is_fibonacci, is_series, series, summand
from sympy_sonc.checker.terms import (
    ONE,
    ZERO,
    all_of,
    equal,
    negation,
    node,
    number,
    substituted,
    subterms,
    unknown,
    whole,
)

k, m, n, q, x = map(unknown, "kmnqx")
GRID = [number(mpq(v)) for v in ("0", "1", "2", "-2", "1/2", "3", "4", "5", "-1")]


def total(body, low=ONE, high=n):
    return series("sum", body, k, low, high)


def product(body, low=ONE, high=n):
    return series("product", body, k, low, high)


def fibonacci(u):
    return node("unknown", u, value=FIBONACCI)


def written_out(term):
    """For numbers in place of the variables, by the meaning in `series.py` and none of its laws."""
    if not term.args:
        return term
    term = node(term.head, *map(written_out, term.args), value=term.value)
    if not (is_series(term) or is_fibonacci(term)):
        return term
    ends = [int(enclosure(u)[0] // 1) for u in term.args[:2]]
    if is_fibonacci(term):
        return number(int(sp.fibonacci(ends[0])))
    (low, high), is_sum = ends, term.value.name == "sum"
    indices = range(low, high + 1) if high >= low else range(high + 1, low)
    parts = [written_out(summand(term, number(j))) for j in indices]
    value = node("+", 0, *parts) if is_sum else node("*", 1, *parts)
    return value if high >= low else -value if is_sum else 1 / value


def is_false(goal):
    failure = all_of(*goal.hypotheses, negation(goal.conclusion))
    names = [t for t in subterms([failure]) if t.head == "unknown" and not t.args]
    grid = GRID if len(names) < 3 else GRID[:5]
    points = (dict(zip(names, values)) for values in itertools.product(grid, repeat=len(names)))
    return any(enclosure(written_out(substituted(failure, point))) == YES for point in points)


def is_caught(step, goal):
    try:
        return any(map(is_false, step.reduce(goal)))
    except InvalidCertificateError:
        return True


def claim(conclusion, *hypotheses):
    return Sequent(hypotheses, conclusion)


def from_one(conclusion, *hypotheses):
    return claim(conclusion, whole(n), n >= 1, *hypotheses)


def induction(start=1, limits=(), bases=1, depth=1):
    return Induction(n, number(start), limits, bases, depth)


# Each has a step, a claim for which it is right, and a false claim that differs a little.
CASES = {
    "a base case that fails": (induction(), from_one(total(k) >= 1), from_one(total(k) >= 2)),
    "a start that is too late": (
        induction(2),
        claim(total(k) >= 2, whole(n), n >= 2),
        from_one(total(k) >= 2),
    ),
    "a second base case that fails": (
        induction(bases=2),
        from_one((n - 2) ** 2 >= 0),
        from_one((n - 2) ** 2 > 0),
    ),
    "a step that fails": (induction(), from_one(total(k) <= n**2), from_one(total(k) <= n + 2)),
    "a number that is not whole": (
        induction(0),
        claim(n**2 >= n, whole(n), n >= 0),
        claim(n**2 >= n, n >= 0),
    ),
    "a constraint that does not carry over": (
        induction(limits=(x <= n,)),
        from_one(x <= n + 1, x <= n),
        from_one(x <= 1, x <= n),
    ),
    "a constraint on n that is kept as it is": (
        induction(),
        from_one(x <= n, x <= 1),
        from_one(x <= 1, x <= n),
    ),
    "a remainder of what is not whole": (
        Remainders(n, 2, q),
        claim(equal(floor(n), n), whole(n)),
        claim(equal(floor(n), n)),
    ),
    "a remainder that fails": (
        Remainders(n, 3, q),
        claim(n - 3 * floor(n / 3) <= 2, whole(n)),
        claim(n - 3 * floor(n / 3) <= 1, whole(n)),
    ),
    "terms of a range that runs backwards": (
        Termwise(((ONE, total(k**2)),), ZERO, m),
        from_one(total(k**2) >= 0),
        claim(total(k**2) >= 0, whole(n)),
    ),
    "a strict claim for no terms": (
        Termwise(((ONE, total(k**2)),), ZERO, m),
        from_one(total(k**2) > 0),
        claim(total(k**2) > 0, whole(n), n >= 0),
    ),
    "terms that are not the claim": (
        Termwise(((ONE, total(k)),), -ONE, m),
        from_one(total(k) >= n),
        from_one(total(k) >= n + 1),
    ),
    "a range of another length": (
        Law(total(k), "terms", ONE),
        claim(total(k) <= 1, equal(n, 1)),
        from_one(total(k) <= 1),
    ),
    "a power whose exponent is not whole": (
        Law(node("pow", x, 2 * n), "exponents", n * 2),
        claim(node("pow", x, 2 * n) >= 0, whole(n), n >= 0),
        claim(node("pow", x, 2 * n) >= 0, n >= 0),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_false_claim_does_not_get_through(name):
    step, right, wrong = CASES[name]
    assert not is_false(right) and not is_caught(step, right)
    assert is_false(wrong) and is_caught(step, wrong)


@pytest.mark.parametrize(
    "step",
    [
        induction(bases=0, depth=0),
        induction(bases=1, depth=2),
        induction(limits=(n <= 1,)),
        Induction(n, n, (), 1, 1),
        Induction(2 * n, ONE, (), 1, 1),
        Remainders(n, 0, q),
        Remainders(n, 2, n),
        Termwise(((ONE, total(k)),), ZERO, n),
        Termwise(((ONE, product(k)),), ZERO, m),
        Termwise((), ZERO, m),
        Law(n, "terms", ONE),
        Law(total(k), "terms", n),
        Law(total(k), "recurrence", n),
        Law(node("pow", x, n), "exponents", n),
    ],
    ids=repr,
)
def test_what_is_no_such_step_is_refused(step):
    with pytest.raises(InvalidCertificateError):
        step.reduce(from_one(total(k) >= 0))


def test_the_hypothesis_is_the_claim_at_n_and_the_goal_is_the_claim_after_it():
    *_, step = induction(bases=2, depth=2).reduce(from_one(total(k) <= 5))
    assert step.conclusion is (total(k, high=n + 1) <= 5) and step.context.shows(n >= 2)
    known = [step.context.shows(total(k, high=u) <= 5) for u in (n + -2, n + -1, n, n + 1)]
    assert known == [False, True, True, False]


@pytest.mark.parametrize(
    "law",
    [
        *(
            Law(kind(k + x, m), "terms", number(count))
            for kind in (total, product)
            for count in (-2, 0, 2)
        ),
        *(Law(kind(k - 1, m), "ranges", x) for kind in (total, product)),
        *(Law(fibonacci(n), "recurrence", u) for u in (n, number(-2), number(5))),
        Law(node("pow", x, m + n), "exponents", m + n),
        Law(node("pow", x, m * n), "exponents", m * n),
        Law(floor(x), "floor", n),
    ],
    ids=repr,
)
def test_each_law_holds_wherever_its_conditions_do(law):
    goal = claim(law.term >= law.term)
    conditions, value = law.reduce(goal)[0].conclusion, law.rewriting()[1]
    assert is_false(claim(ZERO > ZERO, conditions))  # so they hold somewhere
    assert not is_false(claim(equal(law.term, value), conditions))


@pytest.mark.parametrize(
    ("old", "new"),
    [('"bases":1', '"bases":0'), ('"bases":1', '"bases":2'), ('"depth":1', '"depth":2')],
)
def test_a_saved_induction_that_is_tampered_with_is_refused(old, new):
    size = sp.Symbol("n", integer=True)
    text = certify_sonc(2**size >= size**2, given=size >= 4).to_json()
    with pytest.raises(InvalidCertificateError):
        Certificate.from_json(text.replace(old, new))
    document = json.loads(text)
    document["given"] = json.loads(json.dumps(document["given"]).replace('"4"', '"3"'))
    with pytest.raises(InvalidCertificateError):
        Certificate.from_json(json.dumps(document))
