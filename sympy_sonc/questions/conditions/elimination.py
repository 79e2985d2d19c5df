"""A formula without quantifiers, from the cells of a decomposition of the parameters' space.

Each cell has a point, where the claim is true or false. A short formula is fitted to the signs of
the factors at those points. The cells of that formula then give new points, until none is wrong.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import sympy as sp
from flint import fmpq

from ...base.budget import tick
from ...base.trees import build
from ...checker.cells.covering import CellCovering, Verdict
from ...checker.cells.factors import RING, Factor, variables_of
from ...checker.cells.formulas import Formula, FormulaReader, atom, junction
from ...checker.cells.numbers import between, rational
from ...checker.cells.points import SamplePoint
from ...checker.context import Context
from ...checker.terms import Term, all_of, whole
from ...checker.translation.coercion import compare
from ...search.rules.signs.cells import facts_about_names, order_for, walk
from ...symbolic.plain_numbers import written
from ...symbolic.spelling import Spelling
from ...symbolic.structure import conjuncts
from .shortest import Group, Test, Tree, cost_of, shortest, tests_in

SIGNS = {"==": {0}, ">": {1}, "<": {-1}, ">=": {0, 1}, "<=": {-1, 0}, "!=": {-1, 1}}
TURNED = {"==": "==", ">": "<", "<": ">", ">=": "<=", "<=": ">=", "!=": "!="}

_COST_OF_A_PRODUCT = 1.3  # so that 0 < x < 1 stays two comparisons, but x*y > 0 is not four
_MOST_FACTORS_MULTIPLIED = 8
_TRIES_TO_SHORTEN = 2


class Elimination:
    """The cells of a formula, within some limits on its free variables."""

    def __init__(self, formula: Term, limits: Term, spelling: Spelling) -> None:
        known = [h for h in conjuncts([limits]) if h.head != "==" or h is not whole(h.args[0])]
        known += facts_about_names(all_of(formula, *known), Context([limits]))
        reader = FormulaReader()
        self.limits, self.claim = reader.read(all_of(*known)), reader.read(formula)
        self.is_exact, self._spelling = reader.is_exact, spelling
        self.cells = CellCovering(order := order_for([self.limits, self.claim], reader))
        self._terms = {x: term for term, x in reader.numbers.items()}
        self._free = self.limits.free | self.claim.free
        self.parameters = [self._terms[x] for x in order if x in self._free]
        self._points: dict[SamplePoint, bool] = {}
        self._signs: dict[Factor, tuple[int, int, int]] = {}  # how many points, positive, negative

    def formula(self) -> sp.Basic:
        tree: Tree = Group(True, ())
        while not self._is_right(self._as_formula(tree)):
            tree = self._fitted()
        # The product of two factors may serve for several comparisons.
        used = list(dict.fromkeys(f for test in tests_in(tree) for f in test.meaning[0]))
        for _ in range(_TRIES_TO_SHORTEN if len(used) > 1 else 0):
            if cost_of(shorter := self._fitted(used)) >= cost_of(tree):
                break
            if self._is_right(self._as_formula(shorter)):
                return self._written(shorter)
        return self._written(tree)

    def _take(self, factors: Iterable[Factor]) -> None:
        for factor in sorted(factors, key=lambda f: f.rank):
            self._signs.setdefault(factor, (0, 0, 0))

    def _is_right(self, guess: Formula) -> bool:
        """Compare it with the claim in every cell, and keep the points and the factors."""

        def judge(point: SamplePoint) -> Verdict | None:
            verdicts = []
            for formula in (self.limits, guess, self.claim):
                if (found := self.cells.verdict(formula, point)) is None:
                    return None
                if formula is self.limits and not found.is_true:
                    return Verdict(True, found.reason)
                verdicts.append(found)
            self._points[self._completed(point)] = verdicts[2].is_true
            reason = frozenset().union(*(verdict.reason for verdict in verdicts))
            return Verdict(verdicts[1].is_true == verdicts[2].is_true, reason)

        is_right, factors = walk(self.cells, self._free, judge)
        self._take(factors)
        return is_right

    def _completed(self, point: SamplePoint) -> SamplePoint:
        while missing := self._free - point.values.keys():
            point = point.above(self.cells.first(missing), rational(fmpq(1)))
        return point

    def _fitted(self, used: Sequence[Factor] = ()) -> Tree:
        points = list(self._points)
        while pair := self._lookalikes(points):
            self._take([self._telling_apart(*pair)])
        everywhere = (1 << len(points)) - 1
        true = sum(1 << k for k, point in enumerate(points) if self._points[point])
        products = itertools.combinations(used[:_MOST_FACTORS_MULTIPLIED], 2)
        tests: dict[int, Test] = {}
        for factors in [*((f,) for f in sorted(self._signs, key=lambda f: f.rank)), *products]:
            plus, minus = everywhere, 0
            for _, up, down in map(self._signs.__getitem__, factors):
                plus, minus = plus & up | minus & down, plus & down | minus & up
            where = {1: plus, -1: minus, 0: everywhere & ~plus & ~minus}
            size = sum(1 + (f.rank[0] + f.rank[1] + f.rank[2] / 20) / 40 for f in factors)
            cost = size * (_COST_OF_A_PRODUCT if len(factors) > 1 else 1)
            for k, (relation, signs) in enumerate(SIGNS.items()):
                test = Test(sum(where[s] for s in signs), cost + k / 1000, (factors, relation))
                tests[test.points] = min(tests.get(test.points, test), test, key=lambda t: t.cost)
        return shortest(list(tests.values()), true, everywhere & ~true)

    def _lookalikes(self, points: list[SamplePoint]) -> tuple[SamplePoint, SamplePoint] | None:
        """Bring the signs up to date. Return a true point and a false one that have the same."""
        for factor, (count, plus, minus) in self._signs.items():
            for k in range(count, len(points)):
                sign = points[k].sign(factor)
                plus, minus = plus | (sign > 0) << k, minus | (sign < 0) << k
            self._signs[factor] = len(points), plus, minus
        seen: dict[Any, SamplePoint] = {}
        for point in points:
            tick()
            other = seen.setdefault(tuple(map(point.sign, self._signs)), point)
            if self._points[other] != self._points[point]:
                return point, other
        return None

    def _telling_apart(self, a: SamplePoint, b: SamplePoint) -> Factor:
        """By Thom's lemma a derivative does, if they are on one line. Else a plane does."""
        for factor in sorted(self._derivatives(), key=lambda f: f.rank):
            if a.sign(factor) != b.sign(factor):
                return factor
        x = next(x for x in a.values if a.values[x] != b.values[x])
        cut = between(*sorted([a.values[x], b.values[x]]))
        return self.cells.algebra.factors(RING.gen(x) - cut.low)[0][0]

    def _derivatives(self) -> Iterator[Factor]:
        for factor in list(self._signs):
            for x in factor.variables:
                f = factor.polynomial
                while not (f := f.derivative(x)).is_constant():
                    yield from (g for g, _ in self.cells.algebra.factors(f))

    def _as_formula(self, tree: Tree) -> Formula:
        if isinstance(tree, Group):
            return junction(tree.is_all, map(self._as_formula, tree.parts))
        return atom(_product(tree), SIGNS[tree.meaning[1]])

    def _written(self, tree: Tree, pinned: Mapping[int, Any] = {}) -> sp.Basic:
        """Beside x = 2, the other comparisons have 2 for x."""
        if isinstance(tree, Group):
            pins = [_pin(part) if tree.is_all else {} for part in tree.parts]
            everything = {x: value for pin in (pinned, *pins) for x, value in pin.items()}
            parts = (
                self._written(p, pinned if pin else everything) for p, pin in zip(tree.parts, pins)
            )
            return connected(tree.is_all, list(parts))
        f = _product(tree).subs(dict(pinned))
        scale, factors = f.factor_squarefree()
        is_an_equation = tree.meaning[1] in ("==", "!=")
        f = math.prod(
            (g ** (1 if is_an_equation else k) for g, k in factors),
            start=RING.constant(int(scale > 0) - int(scale < 0)),
        )
        terms = [
            sp.Mul(
                int(c.p),
                *(self._expr(self._terms[x]) ** int(k) for x, k in enumerate(e) if k),
            )
            for e, c in f.terms()
        ]
        return balanced(sp.Add(*terms), tree.meaning[1])

    def _expr(self, term: Term) -> sp.Expr:
        return written(term) if term.is_constant else self._spelling.expr(term)


def _pin(tree: Tree) -> dict[int, Any]:
    """Return the value that it gives a variable, if it is such an equation."""
    if (
        isinstance(tree, Test)
        and tree.meaning[1] == "=="
        and (f := _product(tree)).total_degree() == 1
    ):
        x, *others = variables_of(f)
        return (
            {} if others else {x: (RING.gen(x) - f / f.leading_coefficient()).leading_coefficient()}
        )
    return {}


def _product(test: Test) -> Any:
    first, *others = (factor.polynomial for factor in test.meaning[0])
    return first * others[0] if others else first


def connected(is_all: bool, parts: list[sp.Basic]) -> sp.Basic:
    if len(parts) < 2:
        return parts[0] if parts else sp.S(is_all)
    return build(sp.And if is_all else sp.Or, *parts)


def balanced(gap: sp.Expr, relation: str) -> sp.Basic:
    """Write `gap relation 0` as a person would: with no minus sign, and the higher powers first."""
    terms = sp.Add.make_args(gap)
    constant, moving = gap.as_independent(*gap.free_symbols, as_Add=True)
    if not moving.is_Add and moving.as_coeff_Mul()[1].is_Symbol:
        slope, x = moving.as_coeff_Mul()
        return compare(x, relation if slope > 0 else TURNED[relation], -constant / slope)
    left = sp.Add(*(term for term in terms if term.as_coeff_Mul()[0] > 0))
    sides = [left, left - gap]
    if _weight(sides[1]) > _weight(sides[0]):
        sides, relation = sides[::-1], TURNED[relation]
    if sides[1] == 0 and constant != 0:
        sides = [sides[0].as_independent(*gap.free_symbols, as_Add=True)[1], -abs(constant)]
    return compare(sides[0], relation, sides[1])


def _weight(side: sp.Expr) -> tuple[bool, int]:
    powers = (power.exp for power in side.atoms(sp.Pow) if power.exp.is_Integer)
    return bool(side.free_symbols), int(max(powers, default=1))
