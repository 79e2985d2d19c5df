"""What was read has the value of what was written, and all that is said of it is true."""

from contextlib import suppress

import pytest
import sympy as sp
from evaluation import Undefined, close, holds, mp, number, real, seeds, value
from gmpy2 import mpq
from goals import Named
from mpmath.libmp import to_rational
from odd_trees import FUNCTIONS, TWO_ARGUMENTS, VALUES, Drawer

from sympy_sonc import InvalidInputError
from sympy_sonc.checker.evaluation import NO, YES, enclosure
from sympy_sonc.checker.polynomials.goal import Case
from sympy_sonc.checker.translation.coercion import as_claim
from sympy_sonc.checker.translation.statements import Translation
from sympy_sonc.search.proposals import DOES_NOT_APPLY
from sympy_sonc.symbolic.values import NoValue, evaluated_at

x, y = sp.symbols("x y", real=True)


class Reading:
    """A claim's variables at one point. One that exists only in another branch is set to 1."""

    def __init__(self, claim, point):
        self.values, self.is_partial = [], False
        for meaning in claim.variables:
            try:
                self.values.append(real(value(meaning, point)))
            except Undefined:
                self.values.append(mp.one)
                self.is_partial = True

    def terms(self, f):
        return [
            number(c)
            * mp.fprod(
                v ** (int(a) if a % 1 == 0 else number(a)) for v, a in zip(self.values, e) if a
            )
            for e, c in f.items()
        ]

    def at(self, f):
        return sum(self.terms(f))

    def satisfies(self, case):
        for g, relation in case.facts:
            is_zero = abs(self.at(g)) <= 1e-45 * (1 + sum(map(abs, self.terms(g))))
            if not (is_zero and relation != ">" or relation != "==" and self.at(g) > 0):
                return False
        return all(any(map(self.satisfies, choice)) for choice in case.choices)


def assert_read_truly(expr, points):
    claim, compared = Named(expr), 0
    goal = claim.goal
    for point in points:
        try:
            expected = real(value(expr, point))
        except Undefined:
            continue
        reading = Reading(claim, point)
        if reading.is_partial or any(0 < abs(v) < 1e-40 for v in reading.values):
            continue
        for sign, v in zip(goal.signs, reading.values):
            assert sign == "real" or v > 0 or (v == 0 and sign == "nonnegative"), (expr, point)
        below = mp.fprod(reading.at(f) ** power for f, power in goal.denominators)
        assert close(reading.at(goal.polynomial) / below, expected), (expr, point)
        assert reading.satisfies(Case(goal.facts, goal.background.choices)), (expr, point)
        assert all(mp.isint(reading.values[i]) for i in goal.background.integers), expr
        for name, argument, result in goal.background.links:
            assert close(getattr(mp, name)(reading.at(argument)), reading.at(result)), expr
        for i, low, high in goal.enclosures:
            assert number(low) - 1e-70 < reading.values[i] < number(high) + 1e-70, expr
        compared += 1
    return compared


@pytest.mark.parametrize("head", FUNCTIONS, ids=lambda head: head.__name__)
def test_each_row_of_the_table_agrees_with_mpmath(head):
    compared = 0
    for u in (x, x / 3 - y / 4, 2 * x + sp.pi / 6, x * y / (1 + x**2)):
        points = [{x: mp.mpf(p), y: mp.mpf(q)} for p in VALUES for q in (-1, 0.75, 2)]
        compared += assert_read_truly(head(*((u, y) if head in TWO_ARGUMENTS else (u,))), points)
    assert compared > (30 if head is sp.acosh else 60)  # few of the points are above 1


@pytest.mark.parametrize("batch", seeds(2))
def test_odd_trees_are_read_by_their_values(batch):
    compared = 0
    for seed in range(100 * batch, 100 * batch + 100):
        drawer = Drawer(seed)
        expr = drawer.tree(drawer.draw.randint(1, 4))
        with suppress(*DOES_NOT_APPLY):
            compared += assert_read_truly(expr, drawer.points(count=5))
    assert compared > 150


@pytest.mark.parametrize("batch", seeds(1))
def test_the_formula_of_a_statement_holds_exactly_where_it_does(batch):
    compared = 0
    for seed in range(100 * batch, 100 * batch + 100):
        drawer = Drawer(f"logic {seed}")
        statement = drawer.statement(2)
        with suppress(InvalidInputError):
            claim = Translation(as_claim(statement))
            for point in drawer.points(count=5):
                with suppress(Undefined):
                    truth = holds(statement, point)
                    box = {
                        term: (mpq(*map(int, to_rational(real(value(entry.expr, point))._mpf_))),)
                        * 2
                        for term, entry in claim.entries.items()
                    }
                    if (found := enclosure(claim.formula(statement), box)) in (YES, NO):
                        assert truth == (found == YES), (statement, point)
                        compared += 1
    assert compared > 100


@pytest.mark.parametrize("batch", seeds(1))
def test_exact_values_agree_with_mpmath(batch):
    compared = 0
    for seed in range(100 * batch, 100 * batch + 100):
        drawer = Drawer(f"exact {seed}", assumptions=["real"])
        with suppress(InvalidInputError, NoValue, Undefined):
            expr = as_claim(drawer.tree(3)).lhs
            point = {s: sp.Rational(drawer.draw.choice(VALUES)) for s in drawer.symbols}
            assert close(value(evaluated_at(expr, point), {}), value(expr, point)), (expr, point)
            compared += 1
    assert compared > 40
