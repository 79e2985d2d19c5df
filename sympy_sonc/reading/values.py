"""The exact value of an expression or a statement at a point.

This works on the user's own tree, from the leaves up, so a pole or a negative radicand is noticed
even where it would cancel. Every comparison on the way is settled exactly, or the point is given
up.

>>> x = sp.Symbol("x")
>>> Values({x: sp.Integer(2)}).of(sp.floor(sp.sqrt(x) * 10) + sp.Max(x, 3))
17
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cmp_to_key
from typing import Any

import sympy as sp

from ..budget import tick
from ..errors import InvalidInputError
from ..limits import MAX_BITS
from .coercion import to_mpq
from .constants import FUNCTIONS, enclose, sign_of
from .functions import rewriting
from .logic import AllOf, AnyOf, Formula, IsReal, formula_of
from .units import is_quantity, size_of
from .unknowns import is_unknown

SIGNS_ALLOWED = {">=": (0, 1), ">": (1,), "==": (0,), "!=": (-1, 1)}

_MOST_BITS_IN_A_VALUE = 2**22
# SymPy simplifies a root by factoring its base and raising it, which is slow for long numbers.
_MOST_BITS_IN_A_ROOT = 2_000


class NoValue(Exception):
    """The expression is undefined at the point, or its value there cannot be settled."""


class Values:
    def __init__(self, point: Mapping[sp.Expr, sp.Expr]) -> None:
        self._known = dict(point)

    def holds(self, formula: Formula) -> bool:
        if isinstance(formula, AllOf | AnyOf):
            truths = [*map(self.holds, formula.parts)]  # every part has to be defined
            return all(truths) if isinstance(formula, AllOf) else any(truths)
        if isinstance(formula, IsReal):
            return _sign(_parts(self.of(formula.expr))[1]) == 0
        left, relation, right = self.of(formula.left), formula.relation, self.of(formula.right)
        if relation in ("==", "!="):
            return any(map(_sign, _parts(left - right))) == (relation == "!=")
        return _sign(_real(left) - _real(right)) in SIGNS_ALLOWED[relation]

    def of(self, expr: sp.Expr) -> sp.Expr:
        if expr not in self._known:
            tick()
            try:
                self._known[expr] = self._evaluate(expr)
            except InvalidInputError:  # a number is too large to enclose
                raise NoValue from None
        return self._known[expr]

    def _evaluate(self, expr: sp.Expr) -> sp.Expr:
        if is_quantity(expr):
            return size_of(expr)
        if isinstance(expr, sp.re | sp.im):
            return _parts(self.of(expr.args[0]))[0 if isinstance(expr, sp.re) else 1]
        if is_unknown(expr):
            raise NoValue
        if expr.is_Atom or isinstance(expr, sp.CRootOf):
            return expr
        if isinstance(expr, sp.Piecewise):
            for value, condition in expr.args:
                if self.holds(formula_of(condition)):
                    return self.of(value)
            raise NoValue
        if expr.func not in _RULES and (expr.func not in FUNCTIONS or len(expr.args) > 1):
            other = rewriting(expr)
            if other is None:
                raise NoValue
            return self.of(other)
        values = [*map(self.of, expr.args)]
        if expr.func in _RULES:
            return _RULES[expr.func](*values)
        argument = _real(values[0])
        if expr.func is sp.log and _sign(argument) <= 0:
            raise NoValue
        enclose(expr.func(argument, evaluate=False), 64)
        return expr.func(argument)


def _sign(number: sp.Expr) -> int:
    sign = sign_of(number)
    if sign is None:
        raise NoValue
    return sign


def _parts(number: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Complex values are kept multiplied out, as a + I*b."""
    if not number.has(sp.I):
        return number, sp.S.Zero
    number = sp.expand_mul(number)
    real = number.xreplace({sp.I: sp.S.Zero})
    return real, sp.expand_mul((number - real) * -sp.I)


def _real(number: sp.Expr) -> sp.Expr:
    real, imaginary = _parts(number)
    if _sign(imaginary):
        raise NoValue
    return real


def _sum(*terms: sp.Expr) -> sp.Expr:
    if not any(map(_has_long_root, terms)):
        return sp.Add(*terms)
    return sp.Add(*terms, evaluate=False)


def _product(*factors: sp.Expr) -> sp.Expr:
    if all(factor.is_Rational for factor in factors):
        return sp.Mul(*factors)
    product = sp.Mul(*factors, evaluate=0 in factors or not any(map(_has_long_root, factors)))
    return sp.expand_mul(product) if product.has(sp.I) else product


def _power(base: sp.Expr, power: sp.Expr) -> sp.Expr:
    power, (real, imaginary) = _real(power), _parts(base)
    if power.is_Integer and _sign(imaginary):
        if abs(power) > 100:
            raise NoValue
        if power < 0:
            base = _product(real - sp.I * imaginary, 1 / (real**2 + imaginary**2))
        return sp.expand(base ** abs(power))
    base = _real(base)
    sign = _sign(base)
    if (sign < 0 and not power.is_Integer) or (sign == 0 and _sign(power) < 0):
        raise NoValue
    if sign == 0:
        return sp.S.One if _sign(power) == 0 else sp.S.Zero
    if base == 1:
        return base
    unevaluated = sp.Pow(base, power, evaluate=False)
    if base.is_Rational and power.is_Integer:
        if abs(power.p) * _bits(base) > _MOST_BITS_IN_A_VALUE:
            raise NoValue
    else:
        enclose(unevaluated, 64)
    return unevaluated if _has_long_root(unevaluated) else base**power


def _has_long_root(number: sp.Expr) -> bool:
    if number.is_Pow and number.exp.is_Rational and not number.exp.is_Integer:
        longest = max(map(_bits, number.base.atoms(sp.Rational)), default=1)
        if longest * number.exp.q > _MOST_BITS_IN_A_ROOT:
            return True
    return any(map(_has_long_root, number.args))


def _bits(number: sp.Rational) -> int:
    return int(max(number.p.bit_length(), number.q.bit_length()))


def _absolute(number: sp.Expr) -> sp.Expr:
    real, imaginary = _parts(number)
    if _sign(imaginary):
        return _power(real**2 + imaginary**2, sp.S.Half)
    return _product(sp.Integer(_sign(real)), real)


def _exponential(number: sp.Expr) -> sp.Expr:
    real, imaginary = _parts(number)
    enclose(sp.exp(real, evaluate=False), 64)
    if any(_bits(r) > 64 for r in real.atoms(sp.Rational)) and real.has(sp.log):
        raise NoValue  # SymPy would turn exp(r*log(b)) into the long root b**r
    return _product(sp.exp(real), sp.cos(imaginary) + sp.I * sp.sin(imaginary))


def _floor(number: sp.Expr) -> sp.Expr:
    number = _real(number)
    low, high = (to_mpq(number),) * 2 if number.is_Rational else enclose(number, 128)
    if high - low >= 1 or abs(high) > 2**MAX_BITS:
        raise NoValue
    candidate = sp.Integer(int(high // 1))
    return candidate if _sign(number - candidate) >= 0 else candidate - 1


def _step(number: sp.Expr, at_zero: sp.Expr = sp.S.Half) -> sp.Expr:
    return (sp.S.Zero, at_zero, sp.S.One)[_sign(_real(number)) + 1]


@cmp_to_key
def _by_size(a: sp.Expr, b: sp.Expr) -> int:
    return _sign(a - b)


# Each value is a function of the values of the arguments.
_RULES: dict[type, Any] = {
    sp.Add: _sum,
    sp.Mul: _product,
    sp.Pow: _power,
    sp.Abs: _absolute,
    sp.exp: _exponential,
    sp.conjugate: lambda z: _parts(z)[0] - sp.I * _parts(z)[1],
    sp.Max: lambda *values: max(map(_real, values), key=_by_size),
    sp.Min: lambda *values: min(map(_real, values), key=_by_size),
    sp.sign: lambda x: sp.Integer(_sign(_real(x))),
    sp.Heaviside: _step,
    sp.floor: _floor,
    sp.ceiling: lambda x: -_floor(-x),
}
