"""SymPy expressions as trees. Only listed heads are built, and none is evaluated."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy.core.symbol import Str
from sympy.matrices.expressions.matexpr import MatrixElement

from ..errors import InvalidInputError
from ..limits import MAX_BITS, MAX_NESTING
from ..reading.coercion import abbreviate, to_mpq, to_sympy
from ..reading.constants import ALGEBRAIC, FUNCTIONS, NAMED
from .values import INDEX, RATIONAL, expect, fields, many

_CONSTANTS = {str(constant): constant for constant in (*NAMED, *ALGEBRAIC)}
_OPERATIONS = {kind.__name__: kind for kind in (sp.Add, sp.Mul, sp.Pow, *FUNCTIONS)}
_SUBSCRIPTS = {
    kind.__name__: kind
    for kind in (sp.Indexed, sp.IndexedBase, sp.Idx, sp.Tuple, MatrixElement, sp.MatrixSymbol)
}
_HIGHEST_ROOT_DEGREE = 50
_HIGHEST_ROOT_BITS = 256


class TreeWriter:
    def __init__(self) -> None:
        self._numbers: dict[sp.Symbol, int] = {}

    def write(self, expr: sp.Basic) -> Any:
        if expr.is_Rational:
            return RATIONAL.write(to_mpq(expr))
        if isinstance(expr, sp.Symbol):
            return self._numbers.setdefault(expr, len(self._numbers))
        if isinstance(expr, Str):
            return ["Name", expr.name]
        if isinstance(expr, sp.CRootOf):
            return ["CRootOf", [str(c) for c in expr.poly.all_coeffs()], int(expr.index)]
        if expr in _CONSTANTS.values():
            return [str(expr)]
        if type(expr).__name__ not in _OPERATIONS | _SUBSCRIPTS:
            raise InvalidInputError(f"{abbreviate(expr)} cannot be saved; use a plain symbol", expr)
        return [type(expr).__name__, *map(self.write, expr.args)]

    def symbols(self) -> list[dict[str, Any]]:
        return [
            {
                "name": symbol.name,
                "assumptions": dict(sorted(symbol._assumptions_orig.items())),
                "dummy": str(symbol.dummy_index) if symbol.is_Dummy else None,
            }
            for symbol in self._numbers
        ]


class TreeReader:
    def __init__(self, symbols: Any) -> None:
        self._symbols = [*map(_symbol, expect(symbols, list))]

    def read(self, data: Any) -> sp.Expr:
        expr = self._read(data, MAX_NESTING, False)
        if not isinstance(expr, sp.Expr):
            raise ValueError("a side of a comparison is not an expression")
        return expr

    def _read(self, data: Any, depth: int, in_subscript: bool) -> sp.Basic:
        if type(data) is int:
            return self._symbols[INDEX.read(data)]
        if type(data) is str:
            number = RATIONAL.read(data)
            if max(number.numerator.bit_length(), number.denominator.bit_length()) > MAX_BITS:
                raise ValueError("a number in the claim is too long")
            return to_sympy(number)
        head, *args = expect(data, list)
        if expect(head, str) == "Name" and in_subscript:
            return Str(*map(_name, args))
        if head == "CRootOf":
            return _root(*args)
        if head in _CONSTANTS and not args:
            return _CONSTANTS[head]
        if not depth:
            raise ValueError(f"an expression is nested more than {MAX_NESTING} deep")
        if head in _SUBSCRIPTS:
            return _SUBSCRIPTS[head](*[self._read(arg, depth - 1, True) for arg in args])
        # SymPy compares a subscript with the shape, so it must be cheap to evaluate.
        if head not in (("Add", "Mul") if in_subscript else _OPERATIONS):
            raise ValueError(f"unknown operation {abbreviate(repr(head), 40)}")
        parts = [self._read(arg, depth - 1, in_subscript) for arg in args]
        if not all(isinstance(part, sp.Expr) and not part.is_Matrix for part in parts):
            raise ValueError(f"an argument of {head} is not an expression")
        return _OPERATIONS[head](*parts, evaluate=False)


def _name(data: Any) -> str:
    if not expect(data, str).isprintable():
        raise ValueError("a name has a control character")
    return str(data)


def _symbol(data: Any) -> sp.Symbol:
    name, assumptions, dummy = fields(data, "name", "assumptions", "dummy")
    for fact, value in expect(assumptions, dict).items():
        if not fact.isidentifier() or type(value) not in (bool, type(None)):
            raise ValueError(f"{abbreviate(repr(fact), 40)} is not an assumption")
    if dummy is None:
        return sp.Symbol(_name(name), **assumptions)
    return sp.Dummy(_name(name), dummy_index=int(expect(dummy, str)), **assumptions)


def _root(coefficients: Any, index: Any) -> sp.Expr:
    numbers = many(RATIONAL).read(coefficients)
    if len(numbers) > _HIGHEST_ROOT_DEGREE + 1 or any(
        c.denominator > 1 or c.numerator.bit_length() > _HIGHEST_ROOT_BITS for c in numbers
    ):
        raise ValueError("the polynomial of a CRootOf is too large, or not integral")
    return sp.CRootOf(sp.Poly([*map(to_sympy, numbers)], sp.Symbol("x")), INDEX.read(index))
