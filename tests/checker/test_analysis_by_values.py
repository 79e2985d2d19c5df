"""Derivatives, limits, and all that is done to a box agree with mpmath on random trees."""

import random
from collections import Counter
from contextlib import suppress

import pytest
import sympy as sp
from evaluation import Undefined, mp, number, real, seeds, value
from gmpy2 import mpq

from sympy_sonc import InvalidCertificateError, InvalidInputError
from sympy_sonc.checker import intervals as iv
from sympy_sonc.checker import terms
from sympy_sonc.checker.analysis.convexity import is_convex
from sympy_sonc.checker.analysis.derivative import derivative
from sympy_sonc.checker.analysis.limits import limit
from sympy_sonc.checker.analysis.lines import Line, linear_part
from sympy_sonc.checker.analysis.narrowing import Narrowing
from sympy_sonc.checker.analysis.pieces import Boxes, Move
from sympy_sonc.checker.context import Context
from sympy_sonc.checker.evaluation import YES, enclosure, enclosure_with
from sympy_sonc.checker.functions import floor
from sympy_sonc.checker.meaning import needs
from sympy_sonc.checker.terms import Term
from sympy_sonc.checker.translation.expressions import Translator

x, y = sp.symbols("x y", real=True)
X, Y = terms.unknown("x"), terms.unknown("y")
SMOOTH = [sp.exp, sp.log, sp.sqrt, sp.cbrt, sp.sin, sp.cos, sp.tan, sp.asin, sp.acos, sp.atan]
SMOOTH += [sp.sinh, sp.cosh, sp.tanh, sp.asinh, sp.acosh, sp.atanh, sp.erf, sp.erfc, sp.Abs]
SMOOTH += [sp.gamma, sp.loggamma, sp.LambertW]
ALL_HEADS = [*SMOOTH, sp.floor, sp.sign, sp.sinc]
# Poles, branch points and the ends of domains lie at these, or close to them.
PLACES = [
    *map(
        mpq,
        ["0", "0", "1", "1", "-1", "2", "-2", "1/2", "-1/2", "11/7", "-7/19", "19/13", "3", "5"],
    )
]
WIDTHS = [*map(mpq, ["0", "1/1000000", "1/100", "1/10", "1/2", "1", "4"])]


def tree(draw, depth, symbols, heads):
    if depth == 0:
        return draw.choice([*symbols, *symbols, sp.Rational(draw.randint(-4, 4), 2)])
    a, b = (tree(draw, draw.randrange(depth), symbols, heads) for _ in range(2))
    shapes = [
        lambda: sp.Add(a, b, evaluate=False),
        lambda: sp.Mul(a, b, evaluate=False),
        lambda: sp.Pow(a, draw.choice([2, 3, -1, -2, sp.Rational(-3, 2), b]), evaluate=False),
        lambda: draw.choice(heads)(a, evaluate=False),
    ]
    shapes += [lambda: draw.choice([sp.Max, sp.Min])(a, b, evaluate=False)] * (sp.floor in heads)
    return draw.choices(shapes, [2, 2, 2, 5, 1][: len(shapes)])[0]()


def drawn(name, batch, symbols, heads):
    for seed in range(100 * batch, 100 * batch + 100):
        draw = random.Random(f"{name} {seed}")
        with suppress(InvalidInputError, ValueError):  # SymPy refuses a Max of what is not real
            expr = tree(draw, 3, symbols, heads)
            yield draw, expr, Translator().real(expr)


def at(term, point):
    """The checker's value, if it has one."""
    constant = terms.substituted(term, {t: terms.number(v) for t, v in zip((X, Y), point)})
    if not Context().has_value(constant):
        raise Undefined
    low, high = enclosure(constant, bits=200)
    if not high - low < 1e-20:
        raise Undefined
    return number(low)


def expected(expr, point):
    return real(value(expr, dict(zip((x, y), map(number, point)))))


@pytest.mark.parametrize("batch", seeds(1))
def test_a_derivative_is_the_slope(batch):
    compared, h = 0, mpq(1, 10**35)
    for draw, expr, term in drawn("slope", batch, (x, y), SMOOTH):
        for _ in range(3):
            p, q = (draw.choice(PLACES) + draw.choice(WIDTHS) for _ in range(2))
            with suppress(Undefined):
                at(term, (p, q))
                slope = at(derivative(term, X), (p, q))
                rise = expected(expr, (p + h, q)) - expected(expr, (p - h, q))
                assert abs(rise / number(2 * h) - slope) < 1e-15 * (1 + abs(slope)), (expr, p, q)
                compared += 1
    assert compared > 80


@pytest.mark.parametrize("batch", seeds(1))
def test_a_limit_is_the_value_far_out(batch):
    compared = 0
    for draw, expr, term in drawn("limit", batch, (x,), SMOOTH):
        side = draw.choice([1, -1])
        with suppress(Undefined, InvalidCertificateError):
            end = at(limit(term, X, side, Context()), ())
            near, far = (abs(at(term, [side * mpq(10) ** k]) - end) for k in (20, 50))
            assert far < 1e-3 or far < near * 0.99, expr
            compared += 1
    assert compared > 10


def places_in_boxes(name, batch, symbols, heads):
    """A term, a box, a point of it, and mpmath's value there."""
    for draw, expr, term in drawn(name, batch, symbols, heads):
        for _ in range(3):
            centres = {t: draw.choice(PLACES) for t in (X, Y)[: len(symbols)]}
            box = {
                t: (c - draw.choice(WIDTHS), c + draw.choice(WIDTHS)) for t, c in centres.items()
            }
            point = [draw.choice([a, b, a + (b - a) * mpq(draw.random())]) for a, b in box.values()]
            with suppress(Undefined):
                at(term, point)
                height = mp.nstr(expected(expr, point), 60, min_fixed=-99, max_fixed=99)
                yield draw, term, box, dict(zip(box, point)), mpq(str(height))


def any_line(draw, narrowing, ranges):
    """Of any kind, on either side, and at any place: most are refused."""
    term = draw.choice([t for t in narrowing.moving if not terms.is_formula(t)])
    kind = draw.choice(["sum", "corner", "corner", "chord", "tangent", "tangent", "plane"])
    inside = [end for end in ranges[narrowing.inputs[term][0]] if iv.is_finite(end)]
    at = {
        "corner": [mpq(draw.randrange(2)) for _ in term.args],
        "tangent": [draw.choice([*PLACES, *inside * 4, *[sum(inside, mpq(0)) / 2] * 8])],
        "plane": [ranges[x][draw.randrange(2)] for x in terms.unknowns(term)],
    }
    return Line(kind, term, tuple(at.get(kind, ())), mpq(draw.choice([-3, -1, 1, 2]), 2))


def assert_holds(ranges, point):
    values = {x: (c, c) for x, c in point.items()}
    with iv.precision(300):
        for term, ends in ranges.items():
            assert iv.meet(ends, enclosure_with(term, values)), (term, ends, point)


@pytest.mark.parametrize("symbols", [(x,), (x, y)], ids=["one", "two"])
@pytest.mark.parametrize("batch", seeds(1))
def test_no_move_loses_a_point_where_the_claim_fails_by_a_hair(batch, symbols):
    moved = 0
    for draw, term, box, point, height in places_in_boxes("boxes", batch, symbols, ALL_HEADS):
        hair = mpq(1, 10**35)
        claim = draw.choice([term >= height + hair, term <= height - hair])
        limits = [f for t, (low, high) in box.items() for f in (t >= low, t <= high)]
        limits += [draw.choice([terms.equal, Term.__ge__])(sum(point), sum(point.values()))]
        limits = limits[: len(limits) - draw.randrange(2)]
        boxes = Boxes(Context([*needs(term), *limits]), limits, claim, draw.choice([64, 160]))
        ranges, narrowing = boxes.narrowing.everywhere(), boxes.narrowing
        for _ in range(5):
            centre = tuple(draw.choice([*PLACES[:3], *box[t], point[t]]) for t in boxes.unknowns)
            moves = [Move("narrow"), Move("slopes", centre)]
            if narrowing.moving:
                lines = [any_line(draw, narrowing, ranges) for _ in range(4)]
                with iv.precision(boxes.bits):
                    lines = [line for line in lines if is_usable(narrowing, ranges, line)]
                moves.append(Move("lines", (), tuple(lines)))
            order = draw.choice([0, 2, 5, 12]) if len(symbols) == 1 else 0
            with suppress(InvalidCertificateError):  # a line may not fit the narrower box
                ranges = boxes.remains(
                    ranges, terms.ONE, iv.WHOLE_LINE, [draw.choice(moves)], order
                )
                assert ranges is not None, (claim, box, point)
                moved += 1
        assert_holds(ranges, point)
    assert moved > 500


def is_usable(narrowing, ranges, line):
    return all(map(iv.is_finite, line.at)) and linear_part(narrowing, ranges, line) is not None


@pytest.mark.parametrize("batch", seeds(2))
def test_a_line_that_is_accepted_is_on_its_side_of_the_node(batch):
    kinds = Counter()
    for draw, term, box, point, _ in places_in_boxes("lines", batch, (x, y), ALL_HEADS):
        with iv.precision(64):
            narrowing = Narrowing([terms.unequal(term, 99)], ())
            ranges = narrowing.narrowed(box)
            lines = [any_line(draw, narrowing, ranges) for _ in range(10 * bool(narrowing.moving))]
            lines = [line for line in lines if is_usable(narrowing, ranges, line)]
            parts = [linear_part(narrowing, ranges, line) for line in lines]
        for line, own in zip(lines, parts):
            room = line.weight * (line.term - sum(c * t for c, t in own))
            values = {t: (c, c) for t, c in point.items()}
            assert enclosure(room, values, 200)[1] >= 0, (line, box, point)
            kinds[line.kind] += 1
    assert len(kinds) == 5 and min(kinds.values()) > 15


@pytest.mark.parametrize("batch", seeds(2))
def test_a_term_that_is_called_convex_is_below_its_chords(batch):
    compared = 0
    for draw, expr, term in drawn("convex", batch, (x, y), SMOOTH):
        a, b, c = (draw.randint(-3, 3) for _ in range(3))
        expr += a * x**2 + b * x * y + c * y**2
        term += a * X**2 + b * X * Y + c * Y**2
        box = {t: (low := draw.choice(PLACES), low + draw.choice(WIDTHS)) for t in (X, Y)}
        with iv.precision(64):
            sides = [side for side in (1, -1) if is_convex(term, box, side)]
        for side in sides * 4:
            p, q = ([a + (b - a) * mpq(draw.random()) for a, b in box.values()] for _ in range(2))
            with suppress(Undefined):
                middle = expected(expr, [(u + v) / 2 for u, v in zip(p, q)])
                bulge = 2 * middle - expected(expr, p) - expected(expr, q)
                assert side * bulge < 1e-50 * (1 + abs(middle)), (expr, box, side)
                compared += 1
    assert compared > 60


@pytest.mark.parametrize("batch", seeds(1))
def test_narrowing_keeps_each_whole_point_of_the_domain(batch):
    draw, kept = random.Random(f"whole {batch}"), 0
    shapes = [X, Y, X * Y, X**2, Y**3, floor(X / 2), terms.node("abs", X - Y), (X + Y / 2) ** 2]
    shapes += [terms.node("max", X, Y / 3), terms.node("cases", X > Y, X / 2, terms.TRUE, Y)]
    grid = [{X: (mpq(i),) * 2, Y: (mpq(j),) * 2} for i in range(-2, 3) for j in range(-2, 3)]

    def comparison():
        left, right = (mpq(draw.randint(-4, 4), draw.randint(1, 3)) for _ in range(2))
        total = left * draw.choice(shapes) + right * draw.choice(shapes)
        sides = [total, terms.number(mpq(draw.randint(-4, 4), 2))][:: draw.choice([1, -1])]
        return terms.node(draw.choice([*terms.RELATIONS]), *sides)

    for _ in range(100):
        formulas = [comparison(), terms.any_of(comparison(), comparison())]
        with iv.precision(64):
            ranges = Narrowing(formulas, {X, Y}).narrowed(dict.fromkeys((X, Y), (mpq(-2), mpq(2))))
        for point in grid:
            if enclosure(terms.all_of(*formulas), point) == YES:
                assert ranges is not None, formulas
                assert_holds(ranges, {t: low for t, (low, _) in point.items()})
                kept += 1
    assert kept > 500
