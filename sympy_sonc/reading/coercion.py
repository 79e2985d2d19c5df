"""What people pass, as SymPy expressions and comparisons with exact numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import sympy as sp
from gmpy2 import mpq
from mpmath import libmp
from sympy.assumptions import AppliedPredicate
from sympy.core.relational import Relational
from sympy.polys.fields import FracElement
from sympy.polys.rings import PolyElement

from ..errors import InvalidInputError
from ..limits import MAX_BITS, MAX_DIGITS, MAX_NESTING

_PREDICATES = {
    "positive": ">",
    "nonnegative": ">=",
    "negative": "<",
    "nonpositive": "<=",
    "zero": "==",
    "nonzero": "!=",
    "gt": ">",
    "ge": ">=",
    "lt": "<",
    "le": "<=",
    "eq": "==",
    "ne": "!=",
}


class Comparison(NamedTuple):
    left: sp.Expr
    relation: str  # ">=", ">", "==" or "!="
    right: sp.Expr

    def as_relational(self) -> Relational:
        return sp.Rel(self.left, self.right, self.relation, evaluate=False)


def to_sympy(number: Any) -> sp.Rational:
    return sp.Rational(int(number.numerator), int(number.denominator))


def to_mpq(number: sp.Rational) -> Any:
    return mpq(number.p, number.q)


def abbreviate(thing: Any, width: int = 80) -> str:
    """Text for a message, which must not fail on the very input that it complains of."""
    try:
        text = str(thing)
    except (ValueError, RecursionError):
        return "the expression"
    return text if len(text) <= width else text[: width - 3] + "..."


def as_inequality(claim: Any) -> Comparison:
    """A relational in either direction, or an expression that is claimed to be nonnegative."""
    if isinstance(claim, bool) or claim is sp.true or claim is sp.false:
        raise InvalidInputError(
            f"the claim had already been evaluated to {claim}, so its two sides are lost; "
            "pass left - right, or Ge(left, right, evaluate=False)",
            claim,
        )
    if not isinstance(claim, Relational):
        return Comparison(as_expression(claim), ">=", sp.S.Zero)
    if claim.rel_op in ("==", "!="):
        raise InvalidInputError(
            f"{abbreviate(claim)} is not an inequality; use >=, >, <= or <", claim
        )
    return _compare(claim.lhs, claim.rel_op, claim.rhs)


def as_constraints(given: Any) -> Iterator[Comparison]:
    if given is True or given is sp.true:
        return
    if given is False or given is sp.false:
        raise InvalidInputError(
            "a constraint had already been evaluated to False: either it is contradictory, "
            "given the symbols' assumptions, or it was written a == b instead of Eq(a, b)",
            given,
        )
    if isinstance(given, Relational):
        if not _is_vacuous(given):
            yield _compare(given.lhs, given.rel_op, given.rhs)
    elif isinstance(given, sp.Contains) and isinstance(given.args[1], sp.Interval):
        x, interval = given.args
        yield from as_constraints(
            [
                sp.Rel(x, interval.start, ">" if interval.left_open else ">=", evaluate=False),
                sp.Rel(x, interval.end, "<" if interval.right_open else "<=", evaluate=False),
            ]
        )
    elif isinstance(given, AppliedPredicate) and given.function.name in _PREDICATES:
        left, right = (*given.arguments, sp.S.Zero)[:2]
        yield _compare(left, _PREDICATES[given.function.name], right)
    elif isinstance(given, AppliedPredicate) and given.function.name == "real":
        return
    elif isinstance(given, sp.And | set | frozenset):
        parts = given.args if isinstance(given, sp.And) else given
        yield from as_constraints(sorted(parts, key=sp.default_sort_key))
    elif isinstance(given, Iterable) and not isinstance(given, str | bytes | sp.Set):
        for part in given:
            yield from as_constraints(part)
    else:
        raise InvalidInputError(
            f"cannot use {abbreviate(given)} as a constraint; give an inequality, Eq, And, "
            "Contains(x, Interval(a, b)) or a sign such as Q.positive(x). Declare other "
            "properties on the symbol, and prove the branches of an Or one at a time",
            given,
        )


def as_expression(thing: Any) -> sp.Expr:
    if isinstance(thing, sp.Poly | PolyElement | FracElement):
        domain = thing.domain if isinstance(thing, sp.Poly) else thing.parent().domain
        if domain.is_FiniteField:
            raise InvalidInputError(f"{domain} has no order; use rational coefficients", thing)
        thing = thing.as_expr()
    if isinstance(thing, sp.MatrixBase | sp.MatrixExpr):
        if thing.shape != (1, 1):
            raise InvalidInputError(
                f"a matrix of shape {thing.shape} is not a number; pass one entry", thing
            )
        thing = thing[0, 0]
    if isinstance(thing, str):
        raise InvalidInputError("text is never evaluated; read it with sympy_sonc.parse", thing)
    try:
        expr = sp.sympify(thing, strict=True)
    except sp.SympifyError:
        expr = None
    if not isinstance(expr, sp.Expr):
        raise InvalidInputError(
            f"expected a SymPy expression or a number, not the {type(thing).__name__} "
            f"{abbreviate(thing)}",
            thing,
        )
    exact = {n: _as_typed(n) if n.is_Float else n.as_expr() for n in _numbers_to_rewrite(expr)}
    return expr.xreplace(exact) if exact else expr


def _compare(left: Any, relation: str, right: Any) -> Comparison:
    if relation in ("<", "<="):
        left, relation, right = right, relation.replace("<", ">"), left
    return Comparison(as_expression(left), relation, as_expression(right))


def _is_vacuous(relational: Relational) -> bool:
    return relational.rel_op[0] in "<>" and (relational.gts is sp.oo or relational.lts is -sp.oo)


def _numbers_to_rewrite(expr: sp.Expr) -> set[sp.Expr]:
    """Walks level by level, so that the nesting is checked before anything recurses."""
    numbers, level = set(), [expr]
    for _ in range(MAX_NESTING):
        numbers.update([node for node in level if node.is_Float or node.is_AlgebraicNumber])
        level = list({id(arg): arg for node in level for arg in node.args}.values())
        if not level:
            return numbers
    raise InvalidInputError(f"the expression is nested more than {MAX_NESTING} deep; expand it")


def _as_typed(number: sp.Float) -> sp.Rational:
    """The shortest decimal that rounds to this Float."""
    value, precision = number._mpf_, number._prec
    if abs(value[2] + value[3]) > MAX_BITS or precision > MAX_BITS:
        raise InvalidInputError(f"a number passes the limit of {MAX_DIGITS:,} digits", number)
    digits = libmp.prec_to_dps(precision)
    while libmp.from_str(libmp.to_str(value, digits), precision, "n") != value:
        digits += 1
    return sp.Rational(libmp.to_str(value, digits))
