"""Terms in floats, at many points at once. What has no value comes out as NaN."""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
from gmpy2 import mpq

from ..base.budget import tick
from ..checker.evaluation import enclosure
from ..checker.functions import ROWS
from ..checker.integrals import may_diverge, range_of_total, subject_of_convergence
from ..checker.intervals import is_finite, precision
from ..checker.polynomials.polynomial import Rational
from ..checker.series import is_series
from ..checker.terms import Term, is_formula, unknown
from ..symbolic.structure import is_computed

_MOST_TERMS, _MOST_TERMS_INSIDE_A_SERIES = 160, 12
_NODES = 129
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
# Any other function is looked for under its own name, in NumPy and then in SciPy; or Arb gives it.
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
_IN_SCIPY = {"loggamma": "gammaln", "besselj": "jv", "besseli": "iv", "hyp2f1": "hyp2f1"}
_IN_SCIPY |= {"elliptic_k": "ellipk", "elliptic_e": "ellipe"}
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
        if term.head == "unknown" and not is_computed(term):  # it is not needed where it occurs
            return np.nan
        return self.apply(term, [*map(self.of, term.args)])

    def apply(self, term: Term, args: Sequence[Any]) -> Any:
        """The value of one node, from those of its arguments."""
        if term.head == "^" and term.value.denominator == 1 and abs(term.value) < 100:
            return args[0] ** self._number(term.value)
        if term.head == "^":
            return self._function("pow")(args[0], self._number(term.value))
        if term.head == "unknown":
            if may_diverge(term):
                return np.nan if range_of_total(term).is_discrete else _integral(term, *args)
            if subject_of_convergence(term):
                return 1.0
            return _series(term, *args) if is_series(term) else _fibonacci(*args)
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

        function = getattr(special, _IN_SCIPY.get(head, head), None)
        if function is None or ROWS[head].orders and head not in _IN_SCIPY:
            return np.vectorize(partial(_by_arb, head), otypes=[float])
        return lambda *u: np.where(np.isreal(value := function(*u)), np.real(value), np.nan)[()]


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
        name = {"ceiling": "ceil", "elliptic_k": "ellipk", "elliptic_e": "ellipe"}.get(head, head)
        return _IN_PYTHON.get(head) or getattr(self._context, name)


def _by_arb(head: str, *args: float) -> float:
    if not np.isfinite(args).all():
        return np.nan
    tick()
    with precision(64):
        low, high = map(as_float, ROWS[head].enclose(*((mpq(u),) * 2 for u in args)))
    return low if high - low <= 1e-9 * abs(low) else np.nan


def _integral(term: Term, *args: Any) -> Any:
    """Estimate it by the double exponential rule, along a new axis."""
    low, high, *others = np.broadcast_arrays(*(np.asarray(u, float) for u in args))
    if low.ndim > 1:
        return np.nan
    s = np.linspace(-3.2, 3.2, _NODES).reshape(-1, *[1] * low.ndim)
    u, weights = np.pi / 2 * np.sinh(s), np.pi / 2 * np.cosh(s) * 6.4 / (_NODES - 1)
    has_low, has_high, _ = range_of_total(term)
    if has_low and has_high:
        t, slope = low + (high - low) / (1 + np.exp(-2 * u)), (high - low) / 2 / np.cosh(u) ** 2
    elif has_low or has_high:
        t, slope = low + np.exp(u) if has_low else high - np.exp(u), np.exp(u)
    else:
        t, slope = low + np.sinh(u), np.cosh(u)
    known = {unknown(f"#{k}"): value for k, value in enumerate([t, *others])}
    with np.errstate(all="ignore"):
        return (FloatValues(known).of(term.value.summand) * slope * weights).sum(axis=0)[()]


def _series(term: Term, low: Any, high: Any, *others: Any) -> Any:
    """Add it up, or multiply it out, along a new axis. A long one has no value here."""
    low, high, *others = np.broadcast_arrays(np.floor(low), np.floor(high), *others)  # type: ignore[assignment]
    count, most = high - low + 1, _MOST_TERMS if low.ndim < 2 else _MOST_TERMS_INSIDE_A_SERIES
    is_short = (count >= 0) & (count <= most)
    steps = np.arange(np.max(count, where=is_short, initial=0)).reshape(-1, *[1] * low.ndim)
    known = {unknown(f"#{k}"): value for k, value in enumerate([low + steps, *others])}
    is_a_sum = term.value.name == "sum"
    parts = np.where(steps < count, FloatValues(known).of(term.value.summand), float(not is_a_sum))
    return np.where(is_short, parts.sum(axis=0) if is_a_sum else parts.prod(axis=0), np.nan)[()]


def _fibonacci(n: Any) -> Any:
    golden = (1 + 5**0.5) / 2
    return np.round((golden**n - np.cos(np.pi * n) * golden**-n) / 5**0.5)


def in_floats(constant: Term) -> float:
    return float(FloatValues({}).of(constant))


def as_float(x: Rational) -> np.float64:
    """Infinite if it is too large, where Python would raise."""
    try:
        return np.float64(float(x))
    except OverflowError:
        return np.float64(np.inf if x > 0 else -np.inf)
