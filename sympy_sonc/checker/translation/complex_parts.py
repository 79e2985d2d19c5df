"""Complex expressions, as real and imaginary parts. A complex z is the unknowns re(z) and im(z)."""

import math
from typing import NamedTuple

import sympy as sp

from ...base.budget import spend
from ...base.messages import refusal
from ...base.trees import build, tidy
from .coercion import nodes_of
from .unknowns import is_complex, is_complex_node, is_unknown

_ZERO = sp.S.Zero
_WORK_OF_A_TERM = 300


class RealAndImaginary(NamedTuple):
    real: sp.Expr
    imaginary: sp.Expr = _ZERO


class Provided(sp.Expr):
    """Its first argument, which has a value only where the other two have values and are equal."""


class Splitter:
    def __init__(self) -> None:
        self._parts: dict[sp.Expr, RealAndImaginary] = {}

    def real(self, tree: sp.Basic) -> sp.Basic:
        """A part that has to be real, or a condition or a branch of a Piecewise."""
        if not isinstance(tree, sp.Expr):
            return build(tree.func, *map(self.real, tree.args)) if tree.args else tree
        real, imaginary = self.parts(tree)
        return real if imaginary == 0 else Provided(real, imaginary, _ZERO)

    def parts(self, expr: sp.Expr) -> RealAndImaginary:
        if expr not in self._parts:
            self._parts[expr] = self._split(expr)
        return self._parts[expr]

    def _split(self, expr: sp.Expr) -> RealAndImaginary:
        if expr is sp.I:
            return RealAndImaginary(_ZERO, sp.S.One)
        if is_unknown(expr) and is_complex(expr):
            return RealAndImaginary(
                _ZERO if expr.is_imaginary else build(sp.re, expr), build(sp.im, expr)
            )
        if isinstance(expr, sp.re | sp.im | sp.conjugate):
            [inside] = expr.args
            if is_unknown(inside) and inside.is_real is None and not is_complex(inside):
                raise refusal(expr, "declare the symbol with complex=True, or with real=True")
            real, imaginary = self.parts(inside)
            if isinstance(expr, sp.conjugate):
                return RealAndImaginary(real, _times(-1, imaginary))
            kept, dropped = (real, imaginary) if isinstance(expr, sp.re) else (imaginary, real)
            return RealAndImaginary(remembering(kept, dropped))
        if is_unknown(expr) or not any(map(is_complex_node, sp.preorder_traversal(expr))):
            return RealAndImaginary(expr)
        if expr.is_Add:
            return RealAndImaginary(*(_sum(*column) for column in zip(*map(self.parts, expr.args))))
        is_trivial_power = expr.is_Pow and expr.exp == 0 and self.parts(expr.base).imaginary != 0
        if is_trivial_power or (
            expr.is_Mul and RealAndImaginary(_ZERO) in map(self.parts, expr.args)
        ):
            dropped = (part for arg in expr.args for part in self.parts(arg))
            return RealAndImaginary(remembering(sp.S.One if is_trivial_power else _ZERO, *dropped))
        if expr.is_Mul:
            a, b = RealAndImaginary(sp.S.One)
            for c, d in map(self.parts, expr.args):
                a, b = _sum(_times(a, c), _times(-1, b, d)), _sum(_times(a, d), _times(b, c))
            return RealAndImaginary(a, b)
        if type(expr) in (sp.Abs, sp.exp, sp.Pow) and self.parts(expr.args[0]).imaginary != 0:
            a, b = self.parts(expr.args[0])
            norm = _sum(_power(a, 2), _power(b, 2))
            if isinstance(expr, sp.Abs):
                return RealAndImaginary(build(sp.Pow, norm, sp.S.Half))
            if expr.func is sp.exp:
                size = build(sp.exp, a) if a != 0 else sp.S.One
                return RealAndImaginary(
                    _times(size, build(sp.cos, b)), _times(size, build(sp.sin, b))
                )
            if expr.exp.is_Integer:
                if expr.exp < 0:
                    inverse = build(sp.Pow, norm, sp.S.NegativeOne)
                    a, b = _times(a, inverse), _times(-1, b, inverse)
                return binomial_power(a, b, abs(int(expr.exp)))
        return RealAndImaginary(build(expr.func, *map(self.real, expr.args)))


def remembering(value: sp.Expr, *dropped: sp.Expr) -> sp.Expr:
    """A part that does not affect the value may still have a pole, or be out of range."""
    for part in dropped:
        if not all(map(_is_polynomial_node, nodes_of(part))):
            value = Provided(value, part, part)
    return value


def _is_polynomial_node(node: sp.Basic) -> bool:
    is_natural_power = node.is_Pow and node.exp.is_Integer and node.exp.p >= 0
    return is_natural_power or node.is_Add or node.is_Mul or node.is_Rational or is_unknown(node)


def binomial_power(a: sp.Expr, b: sp.Expr, n: int) -> RealAndImaginary:
    """The parts of (a + I*b)**n."""
    spend(n * _WORK_OF_A_TERM * (1 + n / 1000))
    terms = [
        _times((-1) ** (k // 2) * math.comb(n, k), _power(a, n - k), _power(b, k))
        for k in range(n + 1)
    ]
    return RealAndImaginary(_sum(*terms[::2]), _sum(*terms[1::2]))


def _sum(*terms: sp.Expr) -> sp.Expr:
    return tidy(sp.Add, terms)


def _times(*factors: sp.Expr | int) -> sp.Expr:
    spend(_WORK_OF_A_TERM)
    return _ZERO if 0 in factors else tidy(sp.Mul, [*map(sp.S, factors)])


def _power(base: sp.Expr, n: int) -> sp.Expr:
    if n == 0 or base == 0:
        return sp.S.One if n == 0 else _ZERO
    return tidy(sp.Pow, [base, sp.Integer(n)])
