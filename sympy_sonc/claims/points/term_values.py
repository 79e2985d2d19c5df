"""Terms in floats, at many points at once. What has no value comes out as NaN."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np
from gmpy2 import mpfr

from ...checker.evaluation import enclosure
from ...checker.intervals import is_finite
from ...checker.polynomials.polynomial import Rational
from ...checker.terms import Term, is_formula

_FOR_ANY_NUMBERS: dict[str, Any] = {
    "+": lambda *terms: sum(terms),
    "*": lambda *factors: reduce(operator.mul, factors),
    "abs": operator.abs,
    "provided": lambda value, _: value,
    ">=": operator.ge,
    ">": operator.gt,
    "==": operator.eq,
    "!=": operator.ne,
    "and": lambda *parts: reduce(np.logical_and, parts, True),
    "or": lambda *parts: reduce(np.logical_or, parts, False),
}
# Any other function is looked for under its own name, in NumPy and then in SciPy.
_IN_NUMPY: dict[str, Callable[..., Any]] = {
    # Rounding may take a radicand just below 0 at the edge of the domain.
    "pow": lambda u, k: np.power(np.where((k % 1 != 0) & (u < 0) & (u > -1e-9), 0, u), k),
    "max": lambda *values: reduce(np.maximum, values),
    "min": lambda *values: reduce(np.minimum, values),
    "ceiling": np.ceil,
    **{
        f"a{name}": getattr(np, f"arc{name}")
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
}
_IN_PYTHON: dict[str, Callable[..., Any]] = {
    "pow": pow,
    "max": max,
    "min": min,
    "heaviside": lambda x, at_zero: int(x > 0) if x else at_zero,
}


class FloatValues:
    def __init__(self, known: Mapping[Term, Any]) -> None:
        self._known = dict(known)

    def of(self, term: Term) -> Any:
        if term not in self._known:
            self._known[term] = self._evaluate(term)
        return self._known[term]

    def _evaluate(self, term: Term) -> Any:
        if term.head == "number":
            return self._number(term.value)
        if term.is_constant and not is_formula(term):
            return self._constant(term)
        if term.head == "unknown":  # one that occurs only where it is not needed
            return np.nan
        args = [*map(self.of, term.args)]
        if term.head == "^":
            return self._function("pow")(args[0], self._number(term.value))
        if term.head == "cases":
            value: Any = np.nan
            for condition, branch in zip(args[-2::-2], args[::-2]):
                value = np.where(condition, branch, value)[()]
            return value
        return (_FOR_ANY_NUMBERS.get(term.head) or self._function(term.head))(*args)

    def _number(self, x: Rational) -> Any:
        return as_float(x)

    def _constant(self, term: Term) -> Any:
        if "float" not in term.memo:
            low, high = map(as_float, enclosure(term, bits=128))
            term.memo["float"] = (
                low if low == high or abs(high - low) < 1e-9 * max(1, abs(low)) else np.nan
            )
        return term.memo["float"]

    def _function(self, head: str) -> Any:
        if found := _IN_NUMPY.get(head) or getattr(np, head, None):
            return found
        from scipy import special

        function = getattr(special, "gammaln" if head == "loggamma" else head)
        return lambda u: np.where(np.isreal(value := function(u)), np.real(value), np.nan)[()]


class PreciseValues(FloatValues):
    """The same at one point, in an mpmath context."""

    def __init__(self, known: Mapping[Term, Any], context: Any) -> None:
        super().__init__(known)
        self._context = context

    def _number(self, x: Rational) -> Any:
        return self._context.mpf(int(x.numerator)) / int(x.denominator)

    def _constant(self, term: Term) -> Any:
        key = "digits", self._context.prec
        if key not in term.memo:
            term.memo[key] = enclosure(term, bits=self._context.prec + 64)[0]
        return self._number(term.memo[key]) if is_finite(term.memo[key]) else self._context.nan

    def _function(self, head: str) -> Any:
        return _IN_PYTHON.get(head) or getattr(self._context, "ceil" if head == "ceiling" else head)


def as_float(x: Rational) -> np.float64:
    """Infinite if it is too large, where Python would raise."""
    return np.float64(mpfr(x, 53))
