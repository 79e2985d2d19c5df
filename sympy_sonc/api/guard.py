"""The last guard: a verdict is compared with the user's own claim at a few points.

The checker is exact, but it checks what the reader made of the claim. So this module evaluates the
claim again, as it was passed, with mpmath. It shares no code with the reader, and it can only
object: a point at which anything is undefined, unknown or too close to call is passed over.

A point is first tried in doubles, which is quick. What looks like a disagreement must then show
again at two high precisions, with every float of the claim nudged in one of them.
"""

import itertools
import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ..errors import InternalError

_DRAWS = 12
_POINTS = 2
_CANDIDATES = 20  # for the value of one unknown
_LARGEST = 1e300  # a larger value may be a pole that rounding has missed
_PRECISIONS = (3000, 15000)  # bits; the second is more than any number in a claim has
_UNKNOWNS = (sp.Symbol, sp.Indexed, sp.Idx, MatrixElement, AppliedUndef, sp.Derivative, sp.Subs)
_SIGNS = {">=": (0, 1), ">": (1,), "<=": (0, -1), "<": (-1,), "==": (0,), "!=": (1, -1)}
_PREDICATES = {"positive": ">", "nonnegative": ">=", "negative": "<", "nonpositive": "<="}
_PREDICATES |= {"nonzero": "!=", "gt": ">", "ge": ">=", "lt": "<", "le": "<=", "ne": "!="}
_CONSTANTS = {"Pi": "pi", "Exp1": "e", "ImaginaryUnit": "j", "GoldenRatio": "phi"}
_CONSTANTS |= {"EulerGamma": "euler"}
_SMOOTH = {"exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "atan", "re", "im"}
_SMOOTH |= {"sinh", "cosh", "tanh", "coth", "sech", "csch", "asinh", "atanh", "asin", "acos"}
_SMOOTH |= {"acosh", "sinc", "erf", "erfc", "gamma", "loggamma", "LambertW"}
_SMOOTH |= {"factorial", "harmonic", "fibonacci"}
_SMOOTH |= {"digamma", "Si", "elliptic_k", "elliptic_e"}
_WITH_AN_ORDER = {"polygamma", "expint", "besselj", "besseli"}
_IN_MPMATH = {"elliptic_k": "ellipk", "elliptic_e": "ellipe"}
_MOST_TERMS = 30
_FLOATS = {sign: sp.Float(sign / 2) for sign in (-1, 0, 1)}

Point = Mapping[sp.Basic, Any]


class _NoOpinion(Exception):
    """Something is undefined here, or unknown, or too close to call."""


_GIVING_UP = (_NoOpinion, ArithmeticError, IndexError, ValueError, TypeError, AttributeError)


def confirm_proof(claim: Any, given: Sequence[Any], bound: sp.Expr) -> None:
    """Raise `InternalError` if the claim, or `claim >= bound`, surely fails in its domain."""
    statements = [*map(_as_tree, given)]
    equations = [s for s in statements if isinstance(s, sp.Eq)]
    others = [s for s in statements if not isinstance(s, sp.Eq)]
    claim, draw, tried = _as_tree(claim), random.Random(0), 0
    trees = [tree for tree in (claim, *statements) if hasattr(tree, "atoms")]
    indices = sorted({i for tree in trees for i in tree.atoms(sp.Idx)}, key=str)
    for _ in range(_DRAWS if len(equations) < 2 else 0):
        point: dict[Any, Any] = {}

        def fails(numbers: _Numbers) -> bool:
            nonlocal tried
            for equation in equations:
                numbers.solve(equation)
            for index in indices:  # its range counts even in a branch that is not taken
                numbers.of(index)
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
    test: Callable[[_Numbers], bool], point: dict[Any, Any], draw: random.Random | None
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
        self, context: Any, point: dict[Any, Any], draw: random.Random | None, nudge: float
    ) -> None:
        self.context, self.point, self.draw, self.nudge = context, point, draw, nudge
        self.known: dict[sp.Basic, Any] = {}
        self.indices: dict[sp.Basic, Any] = {}  # of the sums and products around this place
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
        if type(statement).__name__ in ("ForAll", "Exists"):
            raise _NoOpinion
        if isinstance(statement, sp.Contains):
            return self.holds(statement.args[1].as_relational(statement.args[0]))
        if isinstance(statement, sp.AppliedPredicate):
            left, right = (*statement.arguments, sp.S.Zero)[:2]
            if statement.function.name not in _PREDICATES:
                raise _NoOpinion
            if len(statement.arguments) == 1:
                self.real(left)  # for SymPy, even a nonzero number is real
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
        unknown = next((u for u in self.point if u in equation.atoms(sp.Symbol)), None)
        if unknown is None or unknown.is_integer:
            raise _NoOpinion

        def excess(value: Any) -> Any:
            self.known = {unknown: value}
            return self.real(equation.lhs) - self.real(equation.rhs)

        start = self.real(unknown)
        root = self.context.findroot(excess, (start, start * 1.01), maxsteps=40)
        step = abs(root) * self.context.eps * 2**20
        if excess(root - step) * excess(root + step) >= 0:
            raise _NoOpinion
        if not _may_be(unknown, float(root)):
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
            value = self._evaluate(expr)
            if not abs(value) < _LARGEST:
                raise _NoOpinion
            self.known[expr] = value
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
            nudge = context.mpf(self.nudge) * (1 + hash(expr) % 97)
            return context.mpf(_shortest_decimal(expr)) * (1 + nudge)
        if isinstance(expr, _UNKNOWNS):
            if (key := self._key(expr)) not in self.point:
                self.point[key] = self._drawn(expr)
            value = self.point[key]
            limits = expr.args[1:] if isinstance(expr, sp.Idx) else ()
            if any(not self.real(low) <= value <= self.real(high) for low, high in limits):
                raise _NoOpinion
            return self.of(value) if isinstance(value, sp.Expr) else context.convert(value) * 1.0
        if isinstance(expr, sp.Sum | sp.Product):
            return self._series(expr)
        if name in _CONSTANTS:
            return 1 * getattr(context, _CONSTANTS[name])
        if name in _SMOOTH or name in _WITH_AN_ORDER:
            return self._smooth(name, expr.args)
        if hasattr(expr, "scale_factor"):
            return self.of(expr.scale_factor)
        return self._by_cases(name, expr.args)

    def _smooth(self, name: str, args: Sequence[sp.Expr]) -> Any:
        """Libraries differ on branches, so only the real branch of a real argument is used."""
        values = [*map(self._moderate, args)]
        if len(values) > 1 and name not in ("log", *_WITH_AN_ORDER):
            raise _NoOpinion
        context = self.context
        if context is mpmath.fp and name in (*_WITH_AN_ORDER, *_IN_MPMATH, "Si"):
            context = mpmath.mp.clone()  # its own doubles lack some, and lose digits in others
            context.prec = 53
        value = self.context.convert(getattr(context, _IN_MPMATH.get(name, name.lower()))(*values))
        if value.imag and not any(argument.imag for argument in values):
            raise _NoOpinion
        return value

    def _series(self, expr: sp.Expr) -> Any:
        body, *inner, (index, *limits) = expr.args
        low, high = map(self.real, limits)
        if low % 1 or high % 1 or not -1 <= high - low <= _MOST_TERMS or inner:
            raise _NoOpinion
        parts = []
        for k in range(int(low), int(high) + 1):
            there = _Numbers(self.context, self.point, self.draw, self.nudge)
            there.indices, there.gaps = self.indices | {index: self.context.mpf(k)}, self.gaps
            there.known = {x: v for x, v in self.known.items() if x.is_Symbol} | there.indices
            parts.append(there.of(body))
        return self.context.mpf(1) * (sum(parts) if isinstance(expr, sp.Sum) else math.prod(parts))

    def _key(self, unknown: sp.Expr) -> Any:
        """Where the point has its value. With n = 2, a[n + 1] and a[3] are one number."""
        is_named = unknown in self.point and not unknown.has(*self.indices)
        if is_named or isinstance(unknown, sp.Symbol | sp.Idx):
            return unknown
        if isinstance(unknown, AppliedUndef):
            # Arguments that differ by rounding are equal. A function may well be equal at both.
            values = (complex(self.of(argument)) for argument in unknown.args)
            return unknown.func, *(complex(round(z.real, 6), round(z.imag, 6)) for z in values)
        if isinstance(unknown, sp.Indexed):
            return unknown.base[tuple(map(self._whole, unknown.indices))]
        if isinstance(unknown, MatrixElement) and isinstance(unknown.parent, sp.MatrixSymbol):
            return unknown.parent[self._whole(unknown.i), self._whole(unknown.j)]
        # Only a function's derivatives are free, and each may be the same at all the arguments.
        derivative = unknown.expr if isinstance(unknown, sp.Subs) else unknown
        if isinstance(derivative, sp.Derivative) and isinstance(derivative.expr, AppliedUndef):
            return derivative.expr.func, tuple(
                map(derivative.variables.count, derivative.expr.args)
            )
        raise _NoOpinion

    def _by_cases(self, name: str, args: Sequence[Any]) -> Any:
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
            sign = self.sign(self.real(args[0]))
            return self.context.mpf(sign if name == "sign" else max(sign, 0))
        elif name == "atan2":
            y, x = map(self.real, args)
            self.sign(x if x > 0 else y)  # it jumps across the negative axis
            return self.context.atan2(y, x)
        elif name == "binomial":  # mpmath has other values at a negative k
            n, k = self._moderate(args[0]), self._whole(args[1])
            return self.context.binomial(n, k) if k >= 0 else self.context.mpf(0)
        elif name in ("floor", "ceiling", "frac", "Mod"):
            value, unit = (*map(self.real, args), 1)[:2]
            whole = self.context.floor(value / unit)
            self.sign(value / unit - whole), self.sign(whole + 1 - value / unit)
            return {"floor": whole, "ceiling": whole + 1}.get(name, value - unit * whole)
        raise _NoOpinion

    def _whole(self, expr: sp.Expr) -> int:
        if self.real(expr) % 1:
            raise _NoOpinion
        return int(self.real(expr))

    def _nonnegative(self, expr: sp.Expr) -> Any:
        if self.real(expr) < 0:
            raise _NoOpinion
        return self.real(expr)

    def _moderate(self, expr: sp.Expr) -> Any:
        if abs(self.of(expr)) > 1e6:
            raise _NoOpinion
        return self.of(expr)

    def _drawn(self, unknown: sp.Expr) -> Any:
        if self.draw is not None:
            for number in itertools.islice(_candidates(unknown, self.draw), _CANDIDATES):
                if _may_be(unknown, number):
                    return number
        raise _NoOpinion


def _candidates(unknown: sp.Expr, draw: random.Random) -> Iterator[complex]:
    """Numbers of either sign. An unknown is real unless it is declared complex."""
    inner = unknown
    while isinstance(inner, sp.Derivative | sp.Subs):
        inner = inner.expr
    while True:
        size = math.exp(draw.gauss(0, 1))
        size = (math.ceil(size) if unknown.is_integer else size) * draw.choice((1, -1))
        if inner.is_complex and not inner.is_real:
            yield complex(0 if inner.is_imaginary else draw.gauss(0, 1), size)
        else:
            yield size


def _may_be(unknown: sp.Expr, number: complex) -> bool:
    """Whether SymPy sees no conflict between the number and the unknown's assumptions."""
    if isinstance(number, float):  # SymPy is slow on a new number, and only the sign matters here
        number = _FLOATS[(number > 0) - (number < 0)]
    return sp.check_assumptions(sp.S(number), unknown) is not False


def _shortest_decimal(number: sp.Float) -> str:
    """What a float stands for. SymPy prints fewer digits than tell it from its neighbours."""
    decimals = (mpmath.libmp.to_str(number._mpf_, digits) for digits in itertools.count(1))
    return next(d for d in decimals if mpmath.libmp.from_str(d, number._prec, "n") == number._mpf_)
