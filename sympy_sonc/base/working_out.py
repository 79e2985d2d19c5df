"""Derivatives and the entries of matrix expressions, which SymPy works out for a claim.

SymPy cannot be interrupted, and a few characters can ask it for hours of work. So the size of each
piece of work is bounded before it is begun.

>>> x = sp.Symbol("x")
>>> derivative(x**5, [(x, sp.S(2))])
20*x**3
"""

import math
from collections.abc import Iterable

import sympy as sp

from ..errors import InvalidInputError
from .budget import tick

_HIGHEST_ORDER = 1_000
_MOST_NODES_IN_A_DERIVATIVE = 20_000
_MOST_TERMS_IN_AN_ENTRY = 1_000


def derivative(expr: sp.Expr, orders: Iterable[tuple[sp.Expr, sp.Expr]]) -> sp.Expr:
    """One order at a time, since SymPy's rule for a high order lists every way to share it out."""
    for x, order in orders:
        if not order.is_Integer:
            raise InvalidInputError(
                f"the order of a derivative must be a number, not {order}", order
            )
        for done in range(order):
            tick()
            if expr == 0:
                return expr
            if done == _HIGHEST_ORDER or _nodes(expr, x)[1] > _MOST_NODES_IN_A_DERIVATIVE:
                raise InvalidInputError(
                    "a derivative is too long to work out; evaluate it first with .doit()", expr
                )
            expr = expr.diff(x)
    return expr


def entry(matrix: sp.MatrixBase | sp.MatrixExpr, row: int, column: int) -> sp.Expr:
    tick()
    if not isinstance(matrix, sp.MatrixBase) and _terms(matrix) > _MOST_TERMS_IN_AN_ENTRY:
        raise InvalidInputError(
            "the entries of the matrix are too long to work out; pass them in an explicit Matrix",
            matrix,
        )
    return matrix[row, column]


def _nodes(expr: sp.Basic, x: sp.Expr) -> tuple[int, int]:
    """About how many the expression has, and how many its derivative will have."""
    parts = [_nodes(arg, x) for arg in expr.args]
    own = 1 + sum(size for size, _ in parts)
    if expr == x:
        return own, 1
    # The rules for products and chains copy the expression for each argument that varies.
    copied = 0 if expr.is_Add else own
    return own, sum(copied + derived for _, derived in parts if derived)


def _terms(matrix: sp.Basic) -> float:
    """About how many terms SymPy handles for one entry."""
    if isinstance(matrix, sp.MatrixBase):
        sizes = (_terms(e) if e.is_Matrix else 1 + sp.count_ops(e) for e in matrix.flat())
        return max(sizes, default=1)  # the entries may be blocks
    if isinstance(matrix, sp.MatrixSymbol) or not matrix.args:
        return 1
    parts = [*map(_terms, matrix.args)]
    if isinstance(matrix, sp.MatMul):
        inner = [_size(factor.cols) for factor in matrix.as_coeff_matrices()[1][:-1]]
        return math.prod(parts) * math.prod(inner)
    if isinstance(matrix, sp.MatPow) and matrix.exp.is_Integer:
        size, terms, power = _size(matrix.rows), parts[0], abs(int(matrix.exp))
        if matrix.exp < 0:  # elimination, which squares the length of the entries at each row
            terms = _power(2 * terms, _power(2, size))
        return _power(size * terms, power) / size
    return sum(parts) if isinstance(matrix, sp.MatAdd) else max(parts)


def _size(dimension: sp.Expr) -> float:
    """A sum over a dimension that is a symbol stays as one term."""
    return max(int(dimension), 1) if sp.S(dimension).is_Integer else 1


def _power(base: float, exponent: float) -> float:
    """Exact only while it matters, so that it never overflows."""
    return min(base, _MOST_TERMS_IN_AN_ENTRY**2) ** min(exponent, 40)
