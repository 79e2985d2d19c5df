"""What can be seen of an expression without expanding it: its sign, and whether it is one term.

Each answer errs on the safe side. It only decides how much the reader has to name or prove.
"""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp
from gmpy2 import mpq

from ..checker import polynomial as poly
from ..checker.goal import Sign
from ..checker.polynomial import Rational
from .coercion import to_mpq
from .constants import is_constant, sign_of
from .logic import Comparison, Formula
from .unknowns import is_unknown

_NO_DENOMINATOR = (sp.Abs, sp.exp, sp.sin, sp.cos, sp.atan, sp.floor, sp.ceiling, sp.Max, sp.Min)


class Shapes:
    """`stated` gives an unknown a direction (1 or -1) and a sign that come from a constraint."""

    def __init__(self, stated: Mapping[sp.Expr, tuple[int, Sign]]) -> None:
        self._stated = stated
        self._signs: dict[sp.Expr, tuple[int, Sign]] = {}

    def orientation(self, expr: sp.Expr) -> tuple[int, Sign]:
        """A direction d, and the sign of d*expr wherever that is defined."""
        if expr not in self._signs:
            self._signs[expr] = self._orient(expr)
        return self._signs[expr]

    def sign(self, expr: sp.Expr) -> Sign:
        direction, sign = self.orientation(expr)
        return sign if direction == 1 else "real"

    def shows(self, need: Formula) -> bool:
        if not isinstance(need, Comparison) or need.right != 0:
            return False
        enough = {">": ("positive",), ">=": ("positive", "nonnegative")}
        return self.sign(need.left) in enough.get(need.relation, ())

    def has_root_term(self, base: sp.Expr, power: Rational) -> bool:
        """Whether base**power is one term with a rational coefficient."""
        c = self._coefficient(base)
        return c is not None and c > 0 and poly.rational_power(c, power % 1) is not None

    def is_positive_term(self, expr: sp.Expr) -> bool:
        return self._coefficient(expr) is not None and self.sign(expr) == "positive"

    def has_denominator(self, expr: sp.Expr) -> bool:
        if expr.is_Add or expr.is_Mul:
            return any(map(self.has_denominator, expr.args))
        if is_unknown(expr) or is_constant(expr) or self.is_positive_term(expr):
            return False
        if expr.is_Pow and expr.exp.is_Rational:
            return bool(expr.exp < 0) or self.has_denominator(expr.base)
        is_logarithm = isinstance(expr, sp.log) and len(expr.args) == 1
        return not (is_logarithm or isinstance(expr, _NO_DENOMINATOR))

    def _orient(self, expr: sp.Expr) -> tuple[int, Sign]:
        if is_unknown(expr):
            assumed: tuple[int, Sign] = (1, "real")
            if expr.is_nonnegative or expr.is_nonpositive:
                direction = 1 if expr.is_nonnegative else -1
                assumed = (direction, "positive" if expr.is_nonzero else "nonnegative")
            return assumed if assumed[1] == "positive" else self._stated.get(expr, assumed)
        if is_constant(expr):
            sign = sign_of(expr)
            return (sign, "positive") if sign else (1, "real" if sign is None else "nonnegative")
        if isinstance(expr, sp.Abs):
            return 1, "nonnegative"
        if expr.func is sp.exp or (expr.is_Pow and not expr.exp.is_Rational):
            return 1, "positive"
        if expr.is_Pow:
            direction, size = self.orientation(expr.base)
            if expr.exp.is_Integer and expr.exp.p % 2:
                return direction, size
            return 1, "positive" if size == "positive" else "nonnegative"
        if expr.is_Add or expr.is_Mul:
            directions, signs = zip(*map(self.orientation, expr.args))
            if "real" not in signs and expr.is_Mul:
                direction = -1 if directions.count(-1) % 2 else 1
                return direction, "nonnegative" if "nonnegative" in signs else "positive"
            if "real" not in signs and len(set(directions)) == 1:
                return directions[0], "positive" if "positive" in signs else "nonnegative"
        return 1, "real"

    def _coefficient(self, expr: sp.Expr) -> Rational | None:
        """For a rational times powers of variables that are never negative: that rational."""
        if expr.is_Rational:
            return to_mpq(expr)
        if expr.is_Mul:
            product = mpq(1)
            for c in map(self._coefficient, expr.args):
                if c is None:
                    return None
                product *= c
            return product
        if is_unknown(expr):
            direction, sign = self.orientation(expr)
            return None if sign == "real" else mpq(direction)
        if expr.is_Pow and expr.exp.is_Rational and self._coefficient(expr.base) == 1:
            return mpq(1)
        if expr.is_Pow:  # b**x
            return mpq(1) if expr.base.is_Rational and is_unknown(expr.exp) else None
        if isinstance(expr, sp.Abs) and is_constant(expr):
            return None
        return mpq(1) if isinstance(expr, sp.exp | sp.Abs | sp.NumberSymbol) else None
