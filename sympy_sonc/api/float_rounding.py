"""Whether a counterexample may be no more than the rounding of a float.

A float is read exactly. So `expand((x - 0.7)**2)`, whose constant is 0.48999999999999994, really is
negative at x = 7/10. The verdict stands, but its reader should hear where it comes from.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import gmpy2
import sympy as sp
from mpmath import libmp
from sympy.core.relational import Relational

from ..base.attempts import attempt
from ..checker.translation.coercion import as_typed, flattened, nodes_of
from ..checker.translation.statements import Point
from ..symbolic.values import NoValue, evaluated_at

_MOST_ROUNDINGS = 64  # each may cost a unit in the last place, and a long calculation has many


def rounding_note(
    passed: Any, statement: sp.Basic, point: Point, vector: Sequence[sp.Expr], shortfall: sp.Expr
) -> str:
    """Sentences for the error's message, or "" if rounding cannot explain the shortfall.

    `passed` is the user's input, which still has its floats. `vector` refutes a matrix.
    """
    rounded = [number for number in _floats_in(passed) if _looks_rounded(number)]
    if not rounded:
        return ""
    coarsest = min(rounded, key=lambda number: number._prec)
    with attempt("the comparison with rounding errors"):
        error = _size_of_claim(statement, point, vector) * _MOST_ROUNDINGS / 2**coarsest._prec
        if 0 < (missing := abs(shortfall.evalf(maxn=1000))) <= error:
            digits = str(sp.Float(as_typed(coarsest), _digits_in(coarsest)))
            return (
                f". It fails there by only {missing.evalf(2)}, which may be just the rounding of a "
                f"float such as {digits}. Floats are read exactly: compute with Rational instead, "
                "or leave the claim some room"
            )
    return ""


def _floats_in(passed: Any) -> Iterator[sp.Float]:
    for thing in flattened(passed):
        if isinstance(thing, float):
            yield sp.Float(thing)
        elif isinstance(thing, sp.MatrixBase):
            yield from _floats_in(thing.tolist())
        elif isinstance(thing, sp.Basic):
            yield from (node for node in nodes_of(thing) if node.is_Float)


def _digits_in(number: sp.Float) -> int:
    """The significant digits of the decimal that the float is read as."""
    exact = as_typed(number)
    whole = abs(exact.p) * 10 ** exact.q.bit_length() // exact.q
    return len(gmpy2.digits(whole).rstrip("0"))


def _looks_rounded(number: sp.Float) -> bool:
    """A short decimal such as 0.1 is what somebody typed. Rounding fills most of the digits."""
    return 3 * _digits_in(number) > 2 * libmp.prec_to_dps(number._prec)


def _size_of_claim(statement: sp.Basic, point: Point, vector: Sequence[sp.Expr]) -> sp.Expr:
    if vector:
        return sum(
            abs((u * v).evalf()) * _size(statement[i, j], point)
            for i, u in enumerate(vector)
            for j, v in enumerate(vector)
        )
    comparisons = statement.atoms(Relational)
    return max((_size(c.lhs, point) + _size(c.rhs, point) for c in comparisons), default=0)


def _size(expr: sp.Expr, point: Point) -> sp.Expr:
    """What its absolute value would be if no terms cancelled. Rounding errors grow with that."""
    if expr.is_Add or expr.is_Mul:
        return expr.func(*(_size(arg, point) for arg in expr.args))
    try:
        return abs(evaluated_at(expr, point).evalf())
    except NoValue:
        return sp.S.Zero
