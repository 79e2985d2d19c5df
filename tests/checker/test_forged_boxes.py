"""Each move closes a true claim, and not a false one beside it. So does a solution in a box."""

import json
from dataclasses import replace

import pytest
import sympy as sp
from gmpy2 import mpq

from sympy_sonc import Certificate, InvalidCertificateError, certified_minimum
from sympy_sonc.checker.analysis.existence import AtASolution
from sympy_sonc.checker.analysis.lines import Line
from sympy_sonc.checker.analysis.pieces import Cut, Move, Pieces
from sympy_sonc.checker.analysis.regrouping import regrouped
from sympy_sonc.checker.functions import cos, exp, floor, sin
from sympy_sonc.checker.sequent import Sequent
from sympy_sonc.checker.terms import equal, node, unknown, whole
from sympy_sonc.checker.translation.statements import Translation
from sympy_sonc.checker.verdicts import Reached, SolvedEquations, value_reached

x, y = unknown("x"), unknown("y")
SQUARE = (x >= 0, x <= 1, y >= 0, y <= 1)
WIDE = (x >= -1, x <= 1, y >= -1, y <= 1)
NARROW, HAIR = Move("narrow"), mpq(1, 10**9)


def closes(claim, hypotheses, *moves):
    step = Pieces(hypotheses, (), 64, (Cut(-1, mpq(1)),), ((NARROW, *moves),))
    try:
        return step.reduce(Sequent(hypotheses, claim)) == []
    except InvalidCertificateError:
        return False


def line(kind, term, at, weight):
    return Line(kind, regrouped(term), tuple(map(mpq, at)), mpq(weight))


def lines(total, *others):
    """With the line that spells out the sum in the claim."""
    return Move("lines", (), (line("sum", total, (), 1), *(line(*other) for other in others)))


BOWL = x**2 + x * y + y**2


@pytest.mark.parametrize(
    "term, least, box, move",
    [
        (x * y - x - y, -1, SQUARE, lines(x * y - x - y, ("corner", x * y, (1, 1), 1))),
        (exp(x) - x, 1, WIDE, lines(exp(x) - x, ("tangent", exp(x), (0,), 1))),
        (x - x**2, 0, SQUARE, lines(x - x**2, ("chord", x**2, (), -1))),
        (BOWL, 0, WIDE, Move("lines", (), (line("plane", BOWL, (0, 0), 1),))),
        (x - sin(x), 0, SQUARE[:2], Move("slopes", (mpq(0),))),
    ],
    ids=["corner", "tangent", "chord", "plane", "slopes"],
)
def test_a_move_proves_the_minimum_and_not_a_hair_more(term, least, box, move):
    assert closes(term >= least, box, move) and not closes(term >= least, box)
    assert not closes(term >= least + HAIR, box, move) and not closes(term > least, box, move)


SADDLE = x**2 + 3 * x * y + y**2
STEP = floor(x) - x


@pytest.mark.parametrize(
    "claim, box, move",
    [
        (x**3 - x >= 0, WIDE, lines(x**3 - x, ("chord", x**3, (), 1))),
        (x**2 - x >= 0, SQUARE, lines(x**2 - x, ("chord", x**2, (), 1))),
        (sin(x) - x >= 0, SQUARE, lines(sin(x) - x, ("tangent", sin(x), (0,), 1))),
        # It is convex on the box, but not as far as the point of the tangent.
        (x**3 - 3 * x >= 2, SQUARE, lines(x**3 - 3 * x, ("tangent", x**3, (-1,), 1))),
        (SADDLE >= 0, WIDE, Move("lines", (), (line("plane", SADDLE, (0, 0), 1),))),
        (STEP >= 0, SQUARE, lines(STEP, ("chord", floor(x), (), 1))),
        (STEP >= 0, SQUARE, lines(STEP, ("corner", floor(x), (1,), 1))),
        (x + STEP >= 1, SQUARE[:2], Move("slopes", (mpq(1),))),
        (x**-1 >= -1, (*WIDE[:2], node("!=", x, 0)), Move("slopes", (mpq(-1),))),
        (node("min", x, y) - x >= 0, SQUARE, lines(x, ("tangent", node("min", x, y), (0,), 1))),
        (x * y >= 1, SQUARE, Move("lines", (), (line("sum", x * y, (), 1),))),
        (x * y >= 1, SQUARE, Move("lines", (), (line("corner", x * y, (1,), 1),))),
        (x * y >= 1, SQUARE, Move("lines", (), (line("tangent", exp(x), (0,), 1),))),
        (x * y >= 1, SQUARE, Move("slopes", (mpq(1),))),
    ],
)
def test_a_forged_move_proves_no_false_claim(claim, box, move):
    assert not closes(claim, box, move)


def test_only_a_whole_number_skips_what_lies_between_two():
    step = Pieces((), (x,), 64, (Cut(0, mpq(1, 2)), *[Cut(-1, mpq(0))] * 2), ((NARROW,),) * 3)
    claim = (2 * x - 1) ** 2 >= 1
    assert step.reduce(Sequent((whole(x),), claim)) == []
    for goal in (Sequent((), claim), Sequent((whole(x),), (2 * x - 1) ** 2 > 1)):
        with pytest.raises(InvalidCertificateError):
            step.reduce(goal)
    with pytest.raises(InvalidCertificateError, match="not given"):
        replace(step, hypotheses=(whole(x),)).reduce(Sequent((), claim))


def test_a_saved_tree_loads_and_proves_no_higher_bound():
    u, v = sp.symbols("u v", real=True)
    given = [u * v >= 1, u >= 0, v >= 0, u <= 3, v <= 3]
    optimum = certified_minimum(sp.exp(u) + v**2 + sp.sin(u * v), given=given, tolerance=1e-3)
    text = optimum.certificate.to_json()
    assert '"lines"' in text and Certificate.from_json(text) == optimum.certificate
    forged = json.loads(text) | {"bound": str(optimum.lower + sp.Rational(1, 100))}
    with pytest.raises(InvalidCertificateError):
        Certificate.from_json(json.dumps(forged))


NEAR = {x: (mpq(73, 100), mpq(75, 100))}  # the fixed point of the cosine
INVERSE = [[mpq(3, 5)]]


def test_a_solution_is_known_by_its_equation_and_its_box():
    there = AtASolution([equal(x, cos(x))], NEAR, INVERSE, 64)
    assert there.shows(equal(x, cos(x))) and there.shows(3 * x > 2)
    assert not there.shows(x > mpq(74, 100)) and not there.shows(x < mpq(74, 100))


@pytest.mark.parametrize(
    "equations, box, inverse",
    [
        ([equal(x, cos(x))], {x: (mpq(74, 100), mpq(75, 100))}, INVERSE),
        ([equal(x, cos(x))], NEAR, [[mpq(0)]]),
        ([equal(x**2, -1)], {x: (mpq(1), mpq(-1))}, [[mpq(1)]]),
        ([equal(x**2, -HAIR)], {x: (-HAIR, HAIR)}, [[1 / HAIR]]),
        ([equal(x + floor(x), mpq(3, 2))], {x: (mpq(0), mpq(2))}, [[mpq(1)]]),
        ([equal(x + 0 * (x - 1) ** -1, 1)], {x: (mpq(0), mpq(3))}, [[mpq(1)]]),
        ([x > cos(x)], NEAR, INVERSE),
        ([equal(x, cos(x) + 0 * y)], NEAR, INVERSE),
        ([equal(x, cos(x)), equal(x, 5)], NEAR, INVERSE),
    ],
)
def test_a_box_that_is_not_shown_to_hold_a_solution_is_refused(equations, box, inverse):
    with pytest.raises(InvalidCertificateError):
        AtASolution(equations, box, inverse, 64)


@pytest.mark.parametrize(
    "assumptions, more, is_a_point",
    [
        ({"positive": True}, lambda u: u < 1, True),
        ({"negative": True}, lambda u: u**2 < 1, False),
        ({"integer": True}, lambda u: u < 1, False),
        ({"rational": True}, lambda u: u < 1, False),
        ({"real": True}, lambda u: 4 * u > 3, False),
        ({"real": True}, lambda u: sp.Eq(100 * u, 74), False),
    ],
)
def test_a_solution_has_to_meet_all_else_that_was_said(assumptions, more, is_a_point):
    u = sp.Symbol("u", **assumptions)
    claim = Translation(sp.Ge(u, 0, evaluate=False), (sp.Eq(u, sp.cos(u), evaluate=False), more(u)))
    [own] = claim.entries
    solved = SolvedEquations((equal(own, cos(own)),), ((own, *NEAR[x]),), INVERSE)
    reached = Reached(sp.S(NEAR[x][1]), {u: sp.Rational(74, 100)}, solved)
    if is_a_point:
        assert value_reached(claim, reached).value == NEAR[x][1]
        with pytest.raises(InvalidCertificateError, match="higher"):
            value_reached(claim, reached._replace(value=sp.S(NEAR[x][0])))
    else:
        with pytest.raises(InvalidCertificateError, match="not in the domain"):
            value_reached(claim, reached)
