"""SymPy's functions in floats, at many points at once. What is undefined comes out as NaN."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy as sp

from ..reading.logic import AllOf, AnyOf, Comparison, Formula, formula_of
from ..reading.survey import Survey
from ..solvers.arithmetic import Array
from ..trees import Named

_RELATIONS = {">=": operator.ge, ">": operator.gt, "==": operator.eq, "!=": operator.ne}
# Any other function is looked for in NumPy under its own name.
_FUNCTIONS: dict[type, Callable[..., Any]] = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: reduce(operator.mul, factors),
    # Rounding may take a radicand just below 0 at the edge of the domain.
    sp.Pow: lambda u, k: np.power(np.where((k % 1 != 0) & (u < 0) & (u > -1e-9), 0, u), k),
    sp.Max: lambda *values: reduce(np.maximum, values),
    sp.Min: lambda *values: reduce(np.minimum, values),
    sp.ceiling: np.ceil,
    sp.atan: np.arctan,
}
_FOR_ANY_NUMBERS: dict[type, Any] = {
    **{head: _FUNCTIONS[head] for head in (sp.Add, sp.Mul)},
    sp.Pow: pow,
    sp.Abs: abs,
    sp.Max: max,
    sp.Min: min,
    sp.Heaviside: lambda x, at_zero: int(x > 0) if x else at_zero,
}


class FloatValues:
    def __init__(self, survey: Survey, known: Mapping[sp.Expr, Array]) -> None:
        self._survey, self._known = survey, dict(known)

    def of(self, expr: sp.Expr) -> Array:
        if expr not in self._known:
            self._known[expr] = self._evaluate(expr)
        return self._known[expr]

    def _evaluate(self, expr: sp.Expr) -> Any:
        if expr.is_Rational or expr in self._survey.constants:
            return self._number(expr)
        if expr in self._survey.rewritten:
            return self.of(self._survey.rewritten[expr])
        if isinstance(expr, Named):
            return self.of(expr.args[0])
        if isinstance(expr, sp.Piecewise):
            value: Any = np.nan
            for branch, condition in reversed(expr.args):
                value = np.where(self._holds(formula_of(condition)), self.of(branch), value)[()]
            return value
        return self._function(expr.func)(*map(self.of, expr.args))

    def _number(self, number: sp.Expr) -> Any:
        return np.float64(number)

    def _function(self, head: type) -> Any:
        return _FUNCTIONS.get(head) or getattr(np, head.__name__.lower())

    def _holds(self, formula: Formula) -> Any:
        if isinstance(formula, AllOf):
            return reduce(np.logical_and, map(self._holds, formula.parts), True)
        if isinstance(formula, AnyOf):
            return reduce(np.logical_or, map(self._holds, formula.parts), False)
        if isinstance(formula, Comparison):
            return _RELATIONS[formula.relation](self.of(formula.left), self.of(formula.right))
        return True


class PreciseValues(FloatValues):
    """The same at one point, in an mpmath context."""

    def __init__(self, survey: Survey, known: Mapping[sp.Expr, Any], context: Any) -> None:
        super().__init__(survey, known)
        self._context = context

    def _number(self, number: sp.Expr) -> Any:
        return self._context.make_mpf(_evaluated(number, self._context.dps))

    def _function(self, head: type) -> Any:
        if head in _FOR_ANY_NUMBERS:
            return _FOR_ANY_NUMBERS[head]
        return getattr(self._context, "ceil" if head is sp.ceiling else head.__name__)


@lru_cache(maxsize=256)
def _evaluated(number: sp.Expr, digits: int) -> tuple[int, ...]:
    return tuple(sp.Float(number.evalf(digits), digits)._mpf_)
