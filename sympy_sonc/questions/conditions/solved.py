"""A condition rewritten so that one parameter stands alone on one side of each comparison.

A comparison that has no real value counts as false, so x > sqrt(s) says that s >= 0 as well.
"""

import math
from collections.abc import Callable

import sympy as sp

from ...checker.translation.coercion import compare
from ...symbolic.equations import square_root
from ...symbolic.numbers import enclose
from ...symbolic.recognition import real_roots
from .elimination import SIGNS, TURNED, connected
from .shortest import Group, Test, Tree, joined, with_a_part_less

_NEVER = Group(False, ())
_INVERSES = {sp.exp: sp.log, sp.log: sp.exp}


def solved_for(
    formula: sp.Basic, x: sp.Symbol, are_alike: Callable[[sp.Basic, sp.Basic], bool]
) -> sp.Basic:
    """Every case is written out. Then whatever makes no difference to `are_alike` is dropped."""
    tree = _Solver(x, are_alike).formula(formula)
    original = _written(tree)
    while shorter := next(
        (t for t in with_a_part_less(tree) if are_alike(_written(t), original)), None
    ):
        tree = shorter
    return _written(tree)


class _Solver:
    def __init__(self, x: sp.Symbol, are_alike: Callable[[sp.Basic, sp.Basic], bool]) -> None:
        self._x, self._are_alike = x, are_alike

    def formula(self, formula: sp.Basic) -> Tree:
        if isinstance(formula, sp.And | sp.Or):
            return joined(isinstance(formula, sp.And), [*map(self.formula, formula.args)])
        if not formula.has(self._x):
            return Test(0, 0, formula)
        gap = sp.expand(formula.lhs - formula.rhs)
        for u in (self._x, *(f for f in gap.atoms(*_INVERSES) if f.has(self._x))):
            plain = gap.xreplace({u: (y := sp.Dummy())})
            if not plain.has(self._x) and plain.is_polynomial(y):
                powers = {k: c for (k,), c in sp.Poly(plain, y).terms()}
                if found := self._polynomial(u, powers, formula.rel_op):
                    return found
        return Test(0, 0, formula)

    def _fact(self, gap: sp.Expr, relation: str) -> Tree:
        """Compare with 0 something that does not have x. A square below the line does not count."""
        top, bottom = sp.fraction(gap)
        gap = top if bottom.is_nonnegative else gap
        constant, moving = gap.as_independent(*gap.free_symbols, as_Add=True)
        if moving.could_extract_minus_sign():
            constant, moving, relation = -constant, -moving, TURNED[relation]
        fact = compare(moving, relation, -constant)
        truths = (truth for truth in (True, False) if self._are_alike(fact, sp.S(truth)))
        return next((Group(truth, ()) for truth in truths), Test(0, 0, fact))

    def _polynomial(self, u: sp.Expr, powers: dict[int, sp.Expr], relation: str) -> Tree | None:
        """Return None unless radicals can say it."""
        if not any(powers):
            return self._fact(powers.get(0, sp.S.Zero), relation)
        degree = max(powers)
        lead, monic = powers[degree], {k: sp.cancel(c / powers[degree]) for k, c in powers.items()}
        lower = {k: c for k, c in powers.items() if k < degree}
        options = [(">", relation, lead), ("<", TURNED[relation], -lead)]
        cases = []
        for sign, own, size in [("!=", relation, lead)] if relation in ("==", "!=") else options:
            if (where := self._fact(lead, sign)) != _NEVER:
                cases.append((where, self._monic(u, monic, own, size)))
        if (where := self._fact(lead, "==")) != _NEVER:
            cases.append((where, self._polynomial(u, lower, relation)))
        parts = [joined(True, [where, part]) for where, part in cases if part is not None]
        return joined(False, parts) if len(parts) == len(cases) else None

    def _monic(
        self, u: sp.Expr, powers: dict[int, sp.Expr], relation: str, size: sp.Expr
    ) -> Tree | None:
        """The polynomial has been divided by its lead, whose absolute value is `size`."""
        step = math.gcd(*powers)
        c, b = powers.get(0, sp.S.Zero), powers.get(step, sp.S.Zero)
        if max(powers) == step:
            return self._power(u, step, relation, -c)
        if all(value.is_Rational for value in powers.values()):
            roots = sorted(set(real_roots(powers)), key=enclose)
            is_simple = sp.Poly({(k,): c for k, c in powers.items()}, sp.Dummy()).is_sqf
            return self._between(u, 1, roots, relation) if is_simple else None
        if max(powers) != 2 * step:
            return None
        discriminant = sp.factor(size**2 * (b**2 - 4 * c))
        roots = [
            sp.together((-b + side * square_root(discriminant, is_signed=False) / size) / 2)
            for side in (-1, 1)
        ]
        return self._with_roots(discriminant, self._between(u, step, roots, relation), relation)

    def _power(self, u: sp.Expr, n: int, relation: str, level: sp.Expr) -> Tree:
        """Solve u**n against a level."""
        if n == 1 and u == self._x:
            return Test(
                0, 0, compare(u, relation, sp.factor(level) if level.free_symbols else level)
            )
        if n == 1:
            inverse = _INVERSES[u.func](level)
            inner = self.formula(compare(u.args[0], relation, inverse))
            is_above = u.func is sp.exp and 1 in SIGNS[relation]
            return joined(False, [self._fact(level, "<="), inner]) if is_above else inner
        if n % 2 == 0:
            root = square_root(level, is_signed=False) if n == 2 else sp.root(level, n)
            return self._with_roots(level, self._between(u, 1, [-root, root], relation), relation)
        cases = [
            joined(True, [where, self._power(u, 1, relation, side * sp.root(side * level, n))])
            for side, where in ((1, self._fact(level, ">=")), (-1, self._fact(level, "<")))
            if where != _NEVER
        ]
        return joined(False, cases)

    def _with_roots(self, discriminant: sp.Expr, otherwise: Tree, relation: str) -> Tree:
        """Without real roots, a monic polynomial of even degree is positive."""
        none = self._fact(discriminant, "<")
        if none == Group(True, ()):
            return Group(1 in SIGNS[relation], ())
        return joined(False, [none, otherwise]) if 1 in SIGNS[relation] else otherwise

    def _between(self, u: sp.Expr, n: int, roots: list[sp.Expr], relation: str) -> Tree:
        """The polynomial in u**n is positive on the right, and changes its sign at each root."""
        if relation in ("==", "!="):
            return joined(relation == "!=", [self._power(u, n, relation, r) for r in roots])
        above, below = (">=", "<=") if 0 in SIGNS[relation] else (">", "<")
        ends, stretches = [None, *roots, None], []
        for k, (low, high) in enumerate(zip(ends, ends[1:])):
            if (-1) ** (len(roots) - k) in SIGNS[relation]:
                bounds = ((above, low), (below, high))
                stretches.append(
                    joined(True, [self._power(u, n, *b) for b in bounds if b[1] is not None])
                )
        return joined(False, stretches)


def _written(tree: Tree) -> sp.Basic:
    if isinstance(tree, Test):
        return tree.meaning
    return connected(tree.is_all, [*map(_written, tree.parts)])
