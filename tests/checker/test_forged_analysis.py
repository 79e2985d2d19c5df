"""A step of analysis never gets a false claim through: it is refused, or leaves a false claim."""

import itertools
from dataclasses import replace

import pytest
from gmpy2 import mpq

from sympy_sonc import InvalidCertificateError
from sympy_sonc.checker.analysis.derivative import Concave, Derivative
from sympy_sonc.checker.analysis.pieces import Cut, Move, Pieces
from sympy_sonc.checker.analysis.rewriting import General, Monotone, Replace, Restate, Split
from sympy_sonc.checker.context import Context
from sympy_sonc.checker.functions import HALF, cos, exp, floor, log, sin
from sympy_sonc.checker.sequent import Sequent
from sympy_sonc.checker.terms import (
    ONE,
    ZERO,
    Unknown,
    all_of,
    equal,
    negation,
    node,
    number,
    substituted,
    unequal,
    unknown,
    unknowns,
)

x, y, t = unknown("x"), unknown("y"), unknown("t")
POSITIVE = node("unknown", value=Unknown("p", frozenset({1}), False))
GRID = [number(mpq(v)) for v in ("0", "1", "-1", "1/2", "-1/2", "2", "-2", "5", "-5")]


def is_false(goal):
    failure = all_of(*goal.hypotheses, negation(goal.conclusion))
    names = unknowns(failure)
    points = (dict(zip(names, values)) for values in itertools.product(GRID, repeat=len(names)))
    return any(Context().shows(substituted(failure, point)) for point in points)


def claim(conclusion, *hypotheses):
    return Sequent(hypotheses, conclusion)


def up(slope, start=ZERO, limits=(), is_strict=False):
    return Derivative(x, (start,), True, limits, slope, is_strict)


def from_infinity(slope, *limits):
    return Derivative(x, (), False, limits, slope, False)


def power(base, exponent):
    return node("pow", base, exponent)


# Each has a step, a claim for which it is right, and a false claim that differs a little.
CASES = {
    "a point beyond the chord": (
        Concave(x, ZERO, ONE, -2 * ONE, False),
        claim(x >= x**2, x >= 0, x <= 1),
        claim(x >= x**2, x >= 0),
    ),
    "an end of the chord that fails": (
        Concave(x, ZERO, 2 * ONE, -2 * ONE, False),
        claim(2 * x >= x**2, x >= 0, x <= 2),
        claim(x >= x**2, x >= 0, x <= 2),
    ),
    "a convex difference": (
        Concave(x, ZERO, ONE, 2 * y, False),
        claim(y * (x**2 - x) >= 0, x >= 0, x <= 1, y <= 0),
        claim(y * (x**2 - x) >= 0, x >= 0, x <= 1),
    ),
    "a strict claim at an end of the chord": (
        Concave(x, ZERO, ONE, -2 * ONE, True),
        claim(x > x**2, x > 0, x < 1),
        claim(x > x**2, x >= 0, x < 1),
    ),
    "a pole under the chord": (
        Concave(x, y, 2 * ONE, -6 * x**-4, False),
        claim(x**-2 <= 2, x >= y, x <= 2, y >= 1),
        claim(x**-2 <= 2, x >= y, x <= 2, unequal(x, 0), y <= -1),
    ),
    "a term that is not equal": (
        Replace(x, y),
        claim(x >= 1, equal(x, y), y >= 1),
        claim(x >= 1, y >= 1),
    ),
    "a factor of either sign": (
        Restate(x >= 1, y),
        claim(x * y >= y, x >= 1, y >= 0),
        claim(x * y >= y, x >= 1),
    ),
    "a factor that may be 0": (
        Restate(x > 1, y),
        claim(x * y > y, x > 1, y > 0),
        claim(x * y > y, x > 1, y >= 0),
    ),
    "a weak claim for a strict one": (Restate(x**2 >= 0, ONE), claim(x * x >= 0), claim(x * x > 0)),
    "another difference": (Restate(x**2 >= 0, ONE), claim(x * x >= 0), claim(x * x >= x)),
    "a factor with a pole": (
        Restate(x**2 > 0, x**-2 * (x**2 - HALF * HALF / 4)),
        claim(x**2 > HALF * HALF / 4, x >= 1),
        claim(x**2 > HALF * HALF / 4),
    ),
    "an even power": (
        Monotone(x**2, y**2),
        claim(x**2 >= y**2, x >= y, y >= 0),
        claim(x**2 >= y**2, x >= y),
    ),
    "a base below 1": (
        Monotone(power(t, x), power(t, y)),
        claim(power(t, x) > power(t, y), x > y, t > 1),
        claim(power(t, x) > power(t, y), x > y, t > 0),
    ),
    "a negative exponent": (
        Monotone(power(x, t), power(y, t)),
        claim(power(x, t) > power(y, t), x > y, y > 0, t > 0),
        claim(power(x, t) > power(y, t), x > y, y > 0),
    ),
    "other arguments": (
        Monotone(exp(x), exp(y)),
        claim(exp(x) > exp(y), x > y),
        claim(exp(x) > exp(y + 2), x > y),
    ),
    "an instance outside the hypotheses": (
        General((t >= 0,), t**3 >= 0, (((t, x - y),),)),
        claim((x - y) ** 3 >= 0, x >= y),
        claim((x - y) ** 3 >= 0),
    ),
    "a start on the wrong side": (up(1 - cos(x)), claim(x >= sin(x), x >= 0), claim(x >= sin(x))),
    "a wrong slope": (up(1 - cos(x)), claim(x >= sin(x), x >= 0), claim(x >= 3 * sin(x), x >= 0)),
    "a start where it fails": (
        up(1 - cos(x)),
        claim(x >= sin(x), x >= 0),
        claim(x >= sin(x) + 1, x >= 0),
    ),
    "strict at the start": (
        up(exp(x) - 1, is_strict=True),
        claim(exp(x) > 1 + x, x > 0),
        claim(exp(x) > 1 + x, x >= 0),
    ),
    "a limit that x may pass": (
        up(cos(x), limits=(x <= 1,)),
        claim(sin(x) >= 0, x >= 0, x <= 1),
        claim(sin(x) >= 0, x >= 0),
    ),
    "a pole on the way": (
        up((1 - x) ** -2, limits=(x < y,)),
        claim(1 / (1 - x) >= 1, x >= 0, x < y, y <= 1),
        claim(1 / (1 - x) >= 1, x >= 0, x < y, unequal(x, 1)),
    ),
    "a constraint that does not hold on the way": (
        up(2 * x - 2, start=y),
        claim(x**2 - 2 * x >= y**2 - 2 * y, x >= y, y >= 1),
        claim(x**2 - 2 * x >= y**2 - 2 * y, x >= y, x >= 1),
    ),
    "a negative limit at infinity": (
        from_infinity(-exp(-x)),
        claim(exp(-x) >= 0),
        claim(exp(-x) >= HALF),
    ),
    "a pole on the way from infinity": (
        from_infinity(-(x**-2), x > y),
        claim(1 / x >= 0, x > y, y >= 0),
        claim(1 / x >= 0, x > y, unequal(x, 0)),
    ),
}


def is_caught(step, goal):
    try:
        return any(map(is_false, step.reduce(goal)))
    except InvalidCertificateError:
        return True


@pytest.mark.parametrize("name", CASES)
def test_a_false_claim_does_not_get_through(name):
    step, right, wrong = CASES[name]
    assert not is_false(right) and not is_caught(step, right)
    assert is_false(wrong) and is_caught(step, wrong)


@pytest.mark.parametrize(
    "step, conclusion",
    [
        (Split(x), x > 0),
        (Replace(x > 0, x > 1), x > 0),
        (Restate(equal(x, 0), ONE), x >= 0),
        (Monotone(sin(x), sin(y)), sin(x) > sin(y)),
        (Monotone(floor(x), floor(y)), floor(x) > floor(y)),
        (Monotone(1 / x, 1 / y), 1 / x > 1 / y),
        (Monotone(exp(x), log(y)), exp(x) > log(y)),
        (General((), t**2 >= t, (((t**2, x),),)), x > 0),
        (General((), POSITIVE > 0, (((POSITIVE, x),),)), x > 0),
        (up(ZERO), floor(x) <= 0),
        (Concave(x, ZERO, x, ZERO, False), x >= 0),
        (Concave(x, ZERO, ONE, ZERO, False), x**2 >= x),
        (up(ZERO), node("sign", x) <= 0),
        (up(ZERO), node("cases", x > 1, -ONE, ZERO >= 0, ONE) >= 0),
        (up(ONE, start=x), x >= 0),
        (up(ONE, limits=(x >= 1,)), x >= 0),
        (up(ONE, limits=(x <= x**2,)), x >= 0),
        (Derivative(x**2, (ZERO,), True, (), ONE, False), x**2 >= 0),
        (from_infinity(cos(x)), sin(x) >= 0),
        (from_infinity(-ONE), -x >= 0),
        (from_infinity(1 / x), log(x) >= 0),
        (from_infinity(ONE), 2 * x - x >= 0),
    ],
)
def test_what_is_no_such_step_is_refused(step, conclusion):
    with pytest.raises(InvalidCertificateError):
        step.reduce(claim(conclusion))


def test_a_kink_is_not_concave():
    step = Concave(x, -ONE, ONE, ZERO, False)
    assert is_caught(step, claim(node("abs", x) >= 1, x >= -1, x <= 1))


BOUNDS = (x >= 0, x <= 2)
NARROW = Move("narrow")
PIECE = Cut(-1, mpq(6))
TWO_PIECES = Pieces(BOUNDS, (x,), 64, (Cut(0, mpq(1)), PIECE, PIECE), ((NARROW,),) * 3)
ROOMY = exp(x) + 1 > 3 * x * cos(x / 2) + x**2 / 4 + HALF


def test_pieces_close_a_claim_with_room():
    assert TWO_PIECES.reduce(claim(ROOMY, *BOUNDS)) == []


@pytest.mark.parametrize(
    "changes, goal",
    [
        ({}, claim(ROOMY.args[0] > ROOMY.args[1] + 1, *BOUNDS)),
        ({}, claim(ROOMY, x >= 0)),
        ({}, claim(ROOMY.args[0] + 0 * log(x) > ROOMY.args[1], *BOUNDS)),
        ({"cuts": (Cut(0, mpq(1)), PIECE), "moves": ((), ())}, claim(ROOMY, *BOUNDS)),
        ({"cuts": (), "moves": ()}, claim(ROOMY, *BOUNDS)),
        ({"cuts": (*TWO_PIECES.cuts, PIECE), "moves": ((),) * 4}, claim(ROOMY, *BOUNDS)),
        ({"cuts": (Cut(-1, mpq(0)),), "moves": ((NARROW,),)}, claim(ROOMY, *BOUNDS)),
        ({"moves": ((), ())}, claim(ROOMY, *BOUNDS)),
        ({"cuts": (Cut(1, mpq(1)), PIECE, PIECE)}, claim(ROOMY, *BOUNDS)),
        ({"variables": (y,)}, claim(ROOMY, *BOUNDS)),
        ({"bits": 10**9}, claim(ROOMY, *BOUNDS)),
        ({}, claim((x - 1) ** 2 > 0, *BOUNDS)),
    ],
)
def test_forged_pieces_are_refused(changes, goal):
    with pytest.raises(InvalidCertificateError):
        replace(TWO_PIECES, **changes).reduce(goal)
