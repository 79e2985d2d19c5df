"""The things that a claim ranges over: symbols, entries such as A[i], and values such as f(t).

A proof treats them as independent, which is safe. A counterexample may not: A[i] and A[j] are one
number where i == j. So each entry or value belongs to a *family*, and has *arguments*.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ..errors import InvalidInputError
from .coercion import refusal


def is_unknown(expr: sp.Basic) -> bool:
    if isinstance(expr, sp.Symbol | sp.Indexed | sp.Idx | AppliedUndef):
        return True
    if isinstance(expr, MatrixElement):
        return isinstance(expr.parent, sp.MatrixSymbol)
    if isinstance(expr, sp.re | sp.im):
        return is_unknown(expr.args[0]) and is_complex(expr.args[0])
    if isinstance(expr, sp.Subs):
        return isinstance(expr.expr, sp.Derivative) and is_unknown(expr.expr)
    if isinstance(expr, sp.Derivative) and isinstance(expr.expr, AppliedUndef):
        # Anything else needs the chain rule first.
        arguments = expr.expr.args
        return all(
            count.is_Integer and x in arguments and sum(a.has(x) for a in arguments) == 1
            for x, count in expr.variable_count
        )
    return False


def is_complex(unknown: sp.Expr) -> bool:
    """Whether it is declared to be complex, and not to be real."""
    while isinstance(unknown, sp.Subs | sp.Derivative):
        unknown = unknown.expr
    return bool(unknown.is_complex and not unknown.is_real)


def assumptions_of(unknown: sp.Expr) -> dict[str, bool]:
    if isinstance(unknown, AppliedUndef):
        return dict(unknown.func._kwargs)
    return {"integer": True} if isinstance(unknown, sp.Idx) else dict(unknown.assumptions0)


def family_of(unknown: sp.Expr) -> tuple[Hashable, tuple[sp.Expr, ...]]:
    """Two unknowns of one family are equal where their arguments are."""
    if isinstance(unknown, sp.Indexed):
        return unknown.base, tuple(unknown.indices)
    if isinstance(unknown, MatrixElement):
        return unknown.parent, (unknown.i, unknown.j)
    if isinstance(unknown, AppliedUndef):
        return (unknown.func, (0,) * len(unknown.args)), unknown.args
    if isinstance(unknown, sp.Derivative):
        function, counts = unknown.expr, unknown.variable_count
        orders = tuple(sum(k for x, k in counts if x == a) for a in function.args)
        return (function.func, orders), function.args
    if isinstance(unknown, sp.Subs):
        family, arguments = family_of(unknown.expr)
        point = dict(zip(unknown.variables, unknown.point))
        return family, tuple(argument.xreplace(point) for argument in arguments)
    return unknown, ()


def with_their_arguments(unknowns: Iterable[sp.Expr]) -> list[sp.Expr]:
    """The unknowns, and then those that occur only in subscripts and arguments."""
    found = list(unknowns)
    for unknown in found:
        pending = list(family_of(unknown)[1])
        while pending:
            part = pending.pop(0)
            if not is_unknown(part):
                pending += part.args
            elif part not in found:
                found.append(part)
    return found


def check_unknowns(unknowns: Iterable[sp.Expr]) -> None:
    names = set()
    for unknown in unknowns:
        if unknown.is_real is False or unknown.is_commutative is False:
            raise refusal(unknown, "it is declared not to be a real number")
        if not unknown.is_Dummy:
            if name_of(unknown) in names:
                raise InvalidInputError(
                    f"two different symbols are named {name_of(unknown)!r}, as happens when one is "
                    "made again with other assumptions; create it once and use it throughout",
                    unknown,
                )
            names.add(name_of(unknown))


def name_of(unknown: sp.Expr) -> str:
    return str(unknown.name if isinstance(unknown, sp.Symbol) else unknown)


def natural_order(unknown: sp.Expr) -> tuple[str, str, int]:
    """x2 comes before x10."""
    name = name_of(unknown)
    padded = re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name)
    return padded, name, getattr(unknown, "dummy_index", -1)
