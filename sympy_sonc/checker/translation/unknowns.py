"""The things that a claim ranges over: symbols, entries such as A[i], and values such as f(t).

A proof treats them as independent, which is safe. A counterexample may not: A[i] and A[j] are one
number where i == j. So each entry or value belongs to a *family*, and has *arguments*.
"""

from collections.abc import Hashable
from functools import cache

import sympy as sp
from gmpy2 import is_bpsw_prp, mpq
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ...base.messages import refusal
from ...base.trees import replaced

_MOST_DERIVATIVES = 50
_SIGNS = {"positive": {1}, "negative": {-1}, "zero": {0}}
_SIGNS |= {"nonpositive": {-1, 0}, "nonnegative": {0, 1}, "nonzero": {-1, 1}}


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


def is_complex_node(node: sp.Basic) -> bool:
    if node is sp.I or isinstance(node, sp.re | sp.im | sp.conjugate):
        return True
    return not (node.is_Add or node.is_Mul or node.is_Pow) and is_unknown(node) and is_complex(node)


def assumptions_of(unknown: sp.Expr) -> dict[str, bool]:
    if isinstance(unknown, AppliedUndef):
        return {fact: value for fact, value in unknown.func._kwargs.items() if value is not None}
    if isinstance(unknown, sp.Subs | sp.Derivative):
        return {}
    return {"integer": True} if isinstance(unknown, sp.Idx) else dict(unknown.assumptions0)


def family_of(unknown: sp.Expr) -> tuple[str, Hashable, tuple[sp.Expr, ...]]:
    """The family's name, the one object that may have that name, and the arguments."""
    if isinstance(unknown, sp.re | sp.im):
        name, owner, arguments = family_of(unknown.args[0])
        return f"{unknown.func.__name__} {name}", owner, arguments
    if isinstance(unknown, sp.Indexed):
        owner = unknown.base, frozenset(unknown.assumptions0.items())
        return f"{family_of(unknown.base.label)[0]}[]", owner, tuple(unknown.indices)
    if isinstance(unknown, MatrixElement):
        return f"{unknown.parent.name}[]", unknown.parent, (unknown.i, unknown.j)
    if isinstance(unknown, AppliedUndef):
        return f"{unknown.name}()", unknown.func, unknown.args
    if isinstance(unknown, sp.Derivative):
        function, counts = unknown.expr, unknown.variable_count
        orders = [sum(int(k) for x, k in counts if x == a) for a in function.args]
        return f"{function.name}(){orders}", function.func, function.args
    if isinstance(unknown, sp.Subs):
        name, owner, arguments = family_of(unknown.expr)
        point = dict(zip(unknown.variables, unknown.point))
        return name, owner, tuple(replaced(argument, point) for argument in arguments)
    label = unknown.label if isinstance(unknown, sp.Idx) else unknown
    name = label.name if type(label) is sp.Symbol else str(label)  # printing is slow
    return f"{name}#{label.dummy_index}" if label.is_Dummy else name, unknown, ()


def lower_derivatives(unknown: sp.Expr) -> list[sp.Expr]:
    """List the function of one variable, and its derivatives below this one."""
    while isinstance(unknown, sp.Subs):
        unknown = unknown.expr
    if not isinstance(unknown, sp.Derivative) or len(unknown.expr.args) > 1:
        return []
    if unknown.derivative_count > _MOST_DERIVATIVES:
        raise refusal(unknown, f"its order is above {_MOST_DERIVATIVES}")
    function, [x] = unknown.expr, unknown.expr.args
    return [
        function,
        *(sp.Derivative(function, (x, k)) for k in range(1, unknown.derivative_count)),
    ]


def kind_of(unknown: sp.Expr) -> tuple[frozenset[int], bool, dict[str, bool]]:
    """The signs that it may have, whether it is whole, and the assumptions that say yet more."""
    part = unknown.args[0] if isinstance(unknown, sp.re | sp.im) else unknown
    return _kind(frozenset(assumptions_of(part).items()), part is unknown)


@cache
def _kind(
    facts: frozenset[tuple[str, bool]], is_real: bool
) -> tuple[frozenset[int], bool, dict[str, bool]]:
    signs, stated = {-1, 0, 1}, dict(facts)
    for fact, holds in facts if is_real else ():
        if (own := _SIGNS.get(fact.removeprefix("extended_"))) is not None:
            signs &= own if holds else {-1, 0, 1} - own
    is_whole = is_real and stated.get("integer", False)
    said: dict[str, bool | None] = {
        fact: True for fact, own in _SIGNS.items() if signs and signs <= own
    }
    said |= {"real" if is_real else "complex": True, "integer": is_whole or None}
    implied = sp.Dummy(**said).assumptions0
    return frozenset(signs), is_whole, {f: v for f, v in facts if implied.get(f) is not v}


def properties_of(number: mpq) -> dict[str, bool]:
    """Of a rational, all the properties that `kind_of` may leave over."""
    is_whole = number.denominator == 1
    known = {"rational": True, "irrational": False, "algebraic": True, "transcendental": False}
    known |= {"integer": is_whole, "noninteger": not is_whole}
    known |= {"even": number % 2 == 0, "odd": number % 2 == 1}
    if number < 2**64:  # the test for primes is known to be right up to there
        prime = is_whole and number > 1 and is_bpsw_prp(number.numerator)
        known |= {"prime": prime, "composite": is_whole and number > 1 and not prime}
    return known
