"""Derivatives, limits, narrowing and the sharper forms agree with mpmath on random smooth trees."""

import random
from contextlib import suppress

import pytest
import sympy as sp
from evaluation import Undefined, mp, number, real, seeds, value
from gmpy2 import mpq

from sympy_sonc import InvalidCertificateError, InvalidInputError
from sympy_sonc.checker import terms
from sympy_sonc.checker.analysis.derivative import derivative
from sympy_sonc.checker.analysis.limits import limit
from sympy_sonc.checker.analysis.pieces import Boxes
from sympy_sonc.checker.context import Context
from sympy_sonc.checker.evaluation import enclosure
from sympy_sonc.checker.meaning import needs
from sympy_sonc.checker.translation.expressions import Translator

x, y = sp.symbols("x y", real=True)
X, Y = terms.unknown("x"), terms.unknown("y")
SMOOTH = [sp.exp, sp.log, sp.sqrt, sp.cbrt, sp.sin, sp.cos, sp.tan, sp.asin, sp.acos, sp.atan]
SMOOTH += [sp.sinh, sp.cosh, sp.tanh, sp.asinh, sp.acosh, sp.atanh, sp.erf, sp.erfc, sp.Abs]
SMOOTH += [sp.gamma, sp.loggamma, sp.LambertW]
JUMPING = [sp.floor, sp.sign, sp.sinc]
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


@pytest.mark.parametrize("symbols", [(x,), (x, y)], ids=["taylor", "slopes"])
@pytest.mark.parametrize("batch", seeds(1))
def test_no_box_that_holds_a_failure_is_narrowed_past_it_or_called_empty(batch, symbols):
    compared = 0
    for draw, expr, term in drawn("boxes", batch, symbols, SMOOTH + JUMPING):
        for _ in range(4):
            centres = {t: draw.choice(PLACES) for t in (X, Y)[: len(symbols)]}
            box = {
                t: (c - draw.choice(WIDTHS), c + draw.choice(WIDTHS)) for t, c in centres.items()
            }
            point = [draw.choice([a, b, a + (b - a) * mpq(draw.random())]) for a, b in box.values()]
            with suppress(Undefined):
                at(term, point)
                compared += assert_failure_is_kept(draw, term, box, point, expected(expr, point))
    assert compared > 100


def assert_failure_is_kept(draw, term, box, point, height):
    """The claim is false at the point by a hair."""
    level, hair = mpq(str(mp.nstr(height, 60, min_fixed=-99, max_fixed=99))), mpq(1, 10**35)
    false_claim = draw.choice([term >= level + hair, term <= level - hair])
    boxes = Boxes(Context(needs(term)), (), false_claim, draw.choice([64, 160]))
    own = {t: box[t] for t in boxes.unknowns}
    narrowed = boxes.narrowed(own)
    assert narrowed is not None, (false_claim, box, point)
    for t, v in zip(box, point):
        assert t not in narrowed or narrowed[t][0] <= v <= narrowed[t][1], (false_claim, box, point)
    for order in (1, 2, 5, 12) if len(own) == 1 else (1,):
        assert not any(boxes.is_empty(b, order) for b in (own, narrowed)), (false_claim, box, order)
    return 1
