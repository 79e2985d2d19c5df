"""The last guard: a verdict is compared with the user's own claim at a few points.

The checker is exact, but it checks what the reader made of the claim. So this module evaluates the
claim again, as it was passed, with mpmath. It shares no code with the reader, and it can only
object: a point at which anything is undefined, unknown or too close to call is passed over.

A point is first tried in doubles, which is quick. What looks like a disagreement must then show
again at two high precisions, with every float of the claim nudged in one of them.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ..errors import InternalError

_DRAWS = 12
_POINTS = 2
_PRECISIONS = (3000, 15000)  # bits; the second is more than any number in a claim has
_UNKNOWNS = (sp.Symbol, sp.Indexed, sp.Idx, MatrixElement, AppliedUndef, sp.Derivative, sp.Subs)
_SIGNS = {">=": (0, 1), ">": (1,), "<=": (0, -1), "<": (-1,), "==": (0,), "!=": (1, -1)}
_PREDICATES = {"positive": ">", "nonnegative": ">=", "negative": "<", "nonpositive": "<="}
_PREDICATES |= {"nonzero": "!=", "gt": ">", "ge": ">=", "lt": "<", "le": "<=", "ne": "!="}
_CONSTANTS = {"Pi": "pi", "Exp1": "e", "ImaginaryUnit": "j", "GoldenRatio": "phi"}
_SMOOTH = {"exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "atan", "re", "im"}
_SMOOTH |= {"sinh", "cosh", "tanh", "coth", "sech", "csch", "asinh", "atanh"}
_SMOOTH |= {
    "asin",
    "acos",
    "acosh",
    "atan2",
    "sinc",
    "erf",
    "erfc",
    "gamma",
    "loggamma",
    "LambertW",
}

Point = Mapping[sp.Basic, Any]


class _NoOpinion(Exception):
    pass


_GIVING_UP = (_NoOpinion, ArithmeticError, ValueError, TypeError, AttributeError)


def confirm_proof(claim: Any, given: Sequence[Any], bound: sp.Expr) -> None:
    """Raise `InternalError` if the claim, or `claim >= bound`, surely fails in its domain."""
    statements = [*map(_as_tree, given)]
    equations = [s for s in statements if isinstance(s, sp.Eq)]
    others = [s for s in statements if not isinstance(s, sp.Eq)]
    claim, draw, tried = _as_tree(claim), random.Random(0), 0
    for _ in range(_DRAWS if len(equations) < 2 else 0):
        point: dict[sp.Basic, Any] = {}

        def fails(numbers: _Numbers) -> bool:
            nonlocal tried
            for equation in equations:
                numbers.solve(equation)
            if not all(map(numbers.holds, others)):
                return False
            tried += 1
            return not numbers.holds(claim, bound)

        if _surely(fails, point, draw):
            raise InternalError(f"a proof was found, but the claim fails at {point}", claim)
        if tried >= _POINTS:
            return


def confirm_counterexample(claim: Any, given: Sequence[Any], point: Point) -> None:
    """Raise `InternalError` if the claim surely holds at the point, or a constraint fails."""
    claim = _as_tree(claim)
    objections: list[Callable[[_Numbers], bool]] = [
        lambda numbers, constraint=constraint: not numbers.holds(constraint)  # type: ignore[misc]
        for constraint in map(_as_tree, given)
    ]
    objections.append(lambda numbers: numbers.holds(claim))
    if any(_surely(objection, dict(point), None) for objection in objections):
        raise InternalError(f"{dict(point)} was taken for a counterexample, but is none", claim)


def _surely(
    test: Callable[[_Numbers], bool], point: dict[sp.Basic, Any], draw: random.Random | None
) -> bool:
    try:
        if not test(_Numbers(mpmath.fp, point, draw, 0)):
            return False
        gaps = []
        for bits, nudge in zip(_PRECISIONS, (1e-13, 0)):
            context = mpmath.mp.clone()
            context.prec = bits
            if not test(numbers := _Numbers(context, point, draw, nudge)):
                return False
            gaps.append(numbers.gaps)
        return all(abs(a - b) < abs(b) / 1000 for a, b in zip(*gaps, strict=True))
    except _GIVING_UP:
        return False


def _as_tree(thing: Any) -> Any:
    if isinstance(thing, tuple):
        return sp.And(*thing)
    if isinstance(thing, sp.MatrixBase | sp.MatrixExpr) and thing.shape == (1, 1):
        return thing[0, 0]
    return thing.as_expr() if hasattr(thing, "ring") or isinstance(thing, sp.Poly) else sp.S(thing)


class _Numbers:
    """Values at one point. An unknown that has no value yet is drawn within its assumptions."""

    def __init__(
        self, context: Any, point: dict[sp.Basic, Any], draw: random.Random | None, nudge: float
    ) -> None:
        self.context, self.point, self.draw, self.nudge = context, point, draw, nudge
        self.known: dict[sp.Basic, Any] = {}
        self.gaps: list[Any] = []  # the margin of each decision that was made

    def holds(self, statement: Any, bound: sp.Expr = sp.S.Zero) -> bool:
        if isinstance(statement, sp.MatrixBase | sp.MatrixExpr):
            rows = [[*map(self.real, row)] for row in sp.Matrix(statement).tolist()]
            return self.sign(min(self.context.eigsy(self.context.matrix(rows))[0])) > 0
        if isinstance(statement, sp.Expr):
            return self.compare(statement, ">=", sp.S.Zero, bound)
        if statement.is_Relational:
            return self.compare(statement.lhs, statement.rel_op, statement.rhs, bound)
        if statement is sp.true or statement is sp.false:
            return bool(statement)
        if isinstance(statement, sp.Contains):
            return self.holds(statement.args[1].as_relational(statement.args[0]))
        if isinstance(statement, sp.AppliedPredicate):
            left, right = (*statement.arguments, sp.S.Zero)[:2]
            if statement.function.name not in _PREDICATES:
                raise _NoOpinion
            return self.compare(left, _PREDICATES[statement.function.name], right, bound)
        return bool(statement.func(*map(self.holds, statement.args)))

    def compare(self, left: sp.Expr, relation: str, right: sp.Expr, bound: sp.Expr) -> bool:
        if relation in ("==", "!="):
            return self.sign(abs(self.of(left) - self.of(right))) in _SIGNS[relation]
        level = self.real(bound) if relation[0] == ">" else -self.real(bound)
        return self.sign(self.real(left) - self.real(right) - level) in _SIGNS[relation]

    def solve(self, equation: sp.Eq) -> None:
        """Move one unknown, by the secant method, until the equation holds."""
        self.of(equation.lhs), self.of(equation.rhs)
        unknown = next((u for u in self.point if u.is_Symbol and equation.has(u)), None)
        if unknown is None or unknown.is_integer or unknown.is_zero:
            raise _NoOpinion

        def excess(value: Any) -> Any:
            self.known = {unknown: value}
            return self.real(equation.lhs) - self.real(equation.rhs)

        start = self.real(unknown)
        root = self.context.findroot(excess, (start, start * 1.01), maxsteps=40)
        step = abs(root) * self.context.eps * 2**20
        if excess(root - step) * excess(root + step) >= 0:
            raise _NoOpinion
        if root * start <= 0 and (unknown.is_nonnegative or unknown.is_nonpositive):
            raise _NoOpinion
        self.known, self.gaps = {unknown: root}, []

    def sign(self, gap: Any) -> int:
        if not gap or not abs(gap) < math.inf:
            raise _NoOpinion
        self.gaps.append(gap)
        return 1 if gap > 0 else -1

    def real(self, expr: sp.Expr) -> Any:
        value = self.of(expr)
        if abs(value.imag) > abs(value.real) * self.context.eps * 2**20:
            raise _NoOpinion
        return value.real

    def of(self, expr: sp.Expr) -> Any:
        value = self.known.get(expr)
        if value is None:
            value = self.known[expr] = self._evaluate(expr)
        return value

    def _evaluate(self, expr: sp.Expr) -> Any:
        context, name = self.context, type(expr).__name__
        if expr.is_Mul:
            return math.prod(map(self.of, expr.args))
        if expr.is_Add:
            return sum(map(self.of, expr.args))
        if expr.is_Rational:
            return context.mpf(expr.p) / expr.q
        if expr.is_Pow:
            if expr.exp.is_Integer:
                return self.of(expr.base) ** int(expr.exp)
            return context.power(self._nonnegative(expr.base), self._moderate(expr.exp))
        if expr.is_Float:
            return context.mpf(str(expr)) * (1 + context.mpf(self.nudge) * (1 + hash(expr) % 97))
        if isinstance(expr, _UNKNOWNS):
            if expr not in self.point:
                self.point[expr] = self._drawn(expr)
            value = self.point[expr]
            limits = expr.args[1:] if isinstance(expr, sp.Idx) else ()
            if any(not self.real(low) <= value <= self.real(high) for low, high in limits):
                raise _NoOpinion
            return self.of(value) if isinstance(value, sp.Expr) else context.convert(value) * 1.0
        if name in _CONSTANTS:
            return 1 * getattr(context, _CONSTANTS[name])
        if name in _SMOOTH:
            return getattr(context, name.lower())(*map(self._moderate, expr.args))
        if hasattr(expr, "scale_factor"):
            return self.of(expr.scale_factor)
        return self._by_cases(name, expr.args)

    def _by_cases(self, name: str, args: Iterable[Any]) -> Any:
        if name == "Piecewise":
            for value, condition in args:
                if self.holds(condition):
                    return self.of(value)
        elif name in ("Abs", "conjugate"):
            [value] = map(self.of, args)
            return abs(value) if name == "Abs" else value.conjugate()
        elif name in ("Max", "Min"):
            return (max if name == "Max" else min)(map(self.real, args))
        elif name in ("sign", "Heaviside"):
            sign = self.sign(next(map(self.real, args)))
            return self.context.mpf(sign if name == "sign" else max(sign, 0))
        elif name in ("floor", "ceiling", "frac", "Mod"):
            value, unit = (*map(self.real, args), 1)[:2]
            whole = self.context.floor(value / unit)
            self.sign(value / unit - whole), self.sign(whole + 1 - value / unit)
            return {"floor": whole, "ceiling": whole + 1}.get(name, value - unit * whole)
        raise _NoOpinion

    def _nonnegative(self, expr: sp.Expr) -> Any:
        if self.real(expr) < 0:
            raise _NoOpinion
        return self.real(expr)

    def _moderate(self, expr: sp.Expr) -> Any:
        if abs(self.of(expr)) > 1e6:
            raise _NoOpinion
        return self.of(expr)

    def _drawn(self, unknown: sp.Expr) -> Any:
        inner = unknown
        while isinstance(inner, sp.Derivative | sp.Subs):
            inner = inner.expr
        # Only a function's derivatives are free: that of x by x is 1.
        is_free = inner is unknown or isinstance(inner, AppliedUndef)
        if self.draw is None or unknown.is_zero or not is_free:
            raise _NoOpinion
        size = math.exp(self.draw.gauss(0, 1))
        if unknown.is_integer:
            size = math.ceil(size)
        if unknown.is_nonnegative or unknown.is_nonpositive:
            return size if unknown.is_nonnegative else -size
        size *= self.draw.choice((1, -1))
        if inner.is_complex and not inner.is_real:
            return complex(0 if inner.is_imaginary else self.draw.gauss(0, 1), size)
        return size
