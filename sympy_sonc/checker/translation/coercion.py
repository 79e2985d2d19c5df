"""What people pass, as SymPy statements with exact numbers.

A *statement* is a relational, `true`, `false`, `Q.integer(...)` or `Q.real(...)`, or a logical
combination of statements. Signs such as `Q.positive(x)`, memberships and definite matrices become
relationals here.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations
from operator import eq, ge, gt, le, lt, ne
from typing import Any

import sympy as sp
from gmpy2 import mpq
from mpmath import libmp
from sympy.assumptions import AppliedPredicate
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean
from sympy.polys.fields import FracElement
from sympy.polys.rings import PolyElement

from ...base.budget import tick
from ...base.limits import MAX_BITS, MAX_DIGITS, MAX_NESTING, MAX_TERMS
from ...base.messages import abbreviate, refusal
from ...base.quantifiers import Quantifier
from ...base.trees import build, difference, replaced, tidy
from ...base.working_out import derivative, entry
from ...errors import InvalidInputError
from ..polynomials.polynomial import Rational
from .unknowns import is_complex_node

CONNECTIVES = (sp.And, sp.Or, sp.Not, sp.Implies, sp.Equivalent, sp.Xor, sp.ITE)
PYTHON_BOOL = "Python's own True or False, which is what == and != give; write Eq(a, b) or Ne(a, b)"

_RELATION_OF_PREDICATE = {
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
_COMPARISONS = {">=": ge, ">": gt, "<=": le, "<": lt, "==": eq, "!=": ne}
_MOST_ROWS = 6  # of a matrix that stands for its minors
_LEAST_MEMBER = {sp.S.Naturals: 1, sp.S.Naturals0: 0}


def to_sympy(number: Rational) -> sp.Rational:
    return sp.Rational(int(number.numerator), int(number.denominator))


def to_mpq(number: sp.Rational) -> Rational:
    return mpq(int(number.p), int(number.q))


def compare(left: Any, relation: str, right: Any) -> Relational:
    return sp.Rel(left, right, relation, evaluate=False)


def greater_first(statement: sp.Basic) -> Any:
    """An inequality with >= or >. Any other statement stays as it is."""
    if isinstance(statement, Relational) and statement.rel_op in ("<", "<="):
        return compare(statement.rhs, statement.rel_op.replace("<", ">"), statement.lhs)
    return statement


def as_claim(claim: Any) -> sp.Basic:
    """A statement, or a square matrix. An expression is claimed to be nonnegative."""
    if isinstance(claim, bool):
        raise InvalidInputError(f"the claim is {PYTHON_BOOL}", claim)
    if isinstance(claim, tuple) and claim and all(_is_boolean(part) for part in claim):
        claim = build(sp.And, *claim)  # a chain, as `parse` gives it
    if _is_boolean(claim):
        return _as_statement(claim, 0)
    if isinstance(claim, sp.MatrixBase | sp.MatrixExpr) and claim.shape != (1, 1):
        rows, columns = claim.shape
        if rows != columns or not sp.S(rows).is_Integer or not 0 < rows**2 <= MAX_TERMS:
            raise InvalidInputError(
                f"a matrix of shape {claim.shape} cannot be positive semidefinite; pass a square "
                "one of known size, or one entry",
                claim,
            )
        entries = [as_expression(entry(claim, i, j)) for i in range(rows) for j in range(rows)]
        return sp.ImmutableMatrix(rows, rows, entries)
    return compare(as_expression(claim), ">=", sp.S.Zero)


def _is_boolean(thing: Any) -> bool:
    return isinstance(thing, Boolean) and not isinstance(thing, sp.Expr)


def flattened(given: Any) -> Iterator[Any]:
    """The items of nested collections. A set has no order of its own, so it is sorted."""
    if isinstance(given, set | frozenset):
        given = sorted(given, key=sp.default_sort_key)
    if isinstance(given, Iterable) and not isinstance(
        given, str | bytes | sp.Set | dict | sp.MatrixBase
    ):
        for part in given:
            tick()
            yield from flattened(part)
    else:
        yield given


def as_constraints(given: Any) -> Iterator[sp.Basic]:
    """A statement for each constraint. Python's True says nothing, and is left out."""
    for constraint in flattened(given):
        if constraint is False:
            raise InvalidInputError(f"a constraint is contradictory, or {PYTHON_BOOL}", constraint)
        if constraint is sp.false:
            raise InvalidInputError(
                "a constraint had already been evaluated to False, so it is contradictory, given "
                "the symbols' assumptions",
                constraint,
            )
        if constraint is not True:
            statement = _as_statement(constraint, 0)
            if isinstance(statement, sp.And):
                yield from as_constraints(set(statement.args))
            elif statement is not sp.true:
                yield statement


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
        thing = entry(thing, 0, 0)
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
    exact = {}
    for node in nodes_of(expr):
        if node.is_Float or node.is_AlgebraicNumber:
            exact[node] = as_typed(node) if node.is_Float else node.as_expr()
        elif node.is_Relational and all(side.is_Rational or side.is_Float for side in node.args):
            # SymPy cannot compute with a Piecewise that holds an unsettled -4 < 0.
            left, right = (to_mpq(as_expression(side)) for side in node.args)
            exact[node] = sp.true if _COMPARISONS[node.rel_op](left, right) else sp.false
        elif node.is_Derivative and not isinstance(node.expr, AppliedUndef | sp.Indexed):
            derived = derivative(as_expression(node.expr), node.variable_count)
            exact[node] = node if derived.has(node) else as_expression(derived)
    return replaced(expr, exact) if exact else expr


def nodes_of(*trees: sp.Basic) -> list[sp.Basic]:
    """Walks level by level, so that the nesting is checked before anything recurses."""
    nodes, level = [], list(trees)
    for _ in range(MAX_NESTING):
        tick()
        if any(len(node.args) > MAX_TERMS for node in level):
            raise InvalidInputError(f"the expression passes the limit of {MAX_TERMS:,} terms")
        nodes += level
        level = list({id(arg): arg for node in level for arg in node.args}.values())
        if not level:
            return nodes
    raise InvalidInputError(f"the expression is nested more than {MAX_NESTING} deep; expand it")


def as_typed(number: sp.Float) -> sp.Rational:
    """The shortest decimal that rounds to this Float."""
    value, precision = number._mpf_, number._prec
    if abs(value[2] + value[3]) > MAX_BITS or precision > MAX_BITS:
        raise InvalidInputError(f"a number passes the limit of {MAX_DIGITS:,} digits", number)
    digits = libmp.prec_to_dps(precision)
    while libmp.from_str(libmp.to_str(value, digits), precision, "n") != value:
        digits += 1
    return to_sympy(mpq(libmp.to_str(value, digits)))


def _as_statement(thing: Any, depth: int) -> sp.Basic:
    if depth > MAX_NESTING // 2:
        raise InvalidInputError(f"the statement is nested more than {MAX_NESTING // 2} deep")
    if thing is sp.true or thing is sp.false:
        return thing
    if isinstance(thing, Relational):
        return _relational(thing.lhs, thing.rel_op, thing.rhs)
    if isinstance(thing, CONNECTIVES):
        return build(thing.func, *(_as_statement(arg, depth + 1) for arg in thing.args))
    if isinstance(thing, Quantifier):
        return type(thing)(thing.variables, _as_statement(thing.statement, depth + 1))
    if isinstance(thing, sp.Contains):
        return _membership(as_expression(thing.args[0]), thing.args[1])
    name = thing.function.name if isinstance(thing, AppliedPredicate) else None
    if name == "positive_definite":
        return _by_minors(thing.arguments[0], ">")
    if isinstance(thing, sp.MatrixBase | sp.MatrixExpr):
        return _by_minors(thing, ">=")
    if name == "nonzero" and any(map(is_complex_node, nodes_of(*thing.arguments))):
        [number] = map(as_expression, thing.arguments)  # for SymPy, a nonzero number is real
        return build(sp.And, sp.Q.real(number), compare(number, "!=", 0))
    if name in _RELATION_OF_PREDICATE:
        left, right = (*thing.arguments, sp.S.Zero)[:2]
        return _relational(left, _RELATION_OF_PREDICATE[name], right)
    if name == "is_true":
        return _as_statement(thing.arguments[0], depth + 1)
    if name in ("integer", "real"):
        return thing.function(as_expression(thing.arguments[0]))
    if name in ("even", "odd"):
        number = as_expression(thing.arguments[0])
        even = number if name == "even" else difference(number, sp.S.One)
        return sp.Q.integer(build(sp.Mul, sp.S.Half, even))
    raise InvalidInputError(
        f"cannot use {abbreviate(thing)} as a constraint or a claim; give an inequality, Eq, Ne, "
        "Contains, a predicate such as Q.positive(x) or Q.integer(x), or And, Or, Not and Implies "
        "of those. Declare other properties on the symbol",
        thing,
    )


def _by_minors(matrix: Any, relation: str) -> sp.Basic:
    """State Sylvester's criterion for a symmetric matrix.

    It is definite if its leading minors are positive, and semidefinite if no principal minor is
    negative.
    """
    if not isinstance(matrix, sp.MatrixBase | sp.MatrixExpr):
        raise refusal(matrix, "it is no matrix")
    if matrix.shape == (1, 1):
        return compare(as_expression(matrix), relation, 0)
    entries = as_claim(matrix)
    if entries != entries.T or entries.rows > _MOST_ROWS:
        raise refusal(matrix, f"it has to be symmetric as written, with at most {_MOST_ROWS} rows")

    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> sp.Expr:
        terms = [
            tidy(
                sp.Mul,
                [
                    sp.S(-1) ** k,
                    entries[rows[0], j],
                    minor(rows[1:], (*columns[:k], *columns[k + 1 :])),
                ],
            )
            for k, j in enumerate(columns)
            if entries[rows[0], j] != 0
        ]
        return tidy(sp.Add, terms) if rows else sp.S.One

    everything, sizes = tuple(range(entries.rows)), range(1, entries.rows + 1)
    chosen = [rows for size in sizes for rows in combinations(everything, size)]
    chosen = chosen if relation == ">=" else [everything[:size] for size in sizes]
    return build(sp.And, *(compare(minor(rows, rows), relation, 0) for rows in chosen))


def _relational(left: Any, relation: str, right: Any) -> sp.Basic:
    if relation[0] in "<>":
        greater, lesser = (left, right) if relation[0] == ">" else (right, left)
        if greater is sp.oo or lesser is -sp.oo:
            other = as_expression(lesser if greater is sp.oo else greater)
            is_real_symbol = other.is_Symbol and (other.is_real or other.is_complex is None)
            return sp.true if is_real_symbol else sp.Q.real(other)
    return compare(as_expression(left), relation, as_expression(right))


def _membership(x: sp.Expr, members: sp.Set) -> sp.Basic:
    if isinstance(members, sp.Interval):
        above = _relational(x, ">" if members.left_open else ">=", members.start)
        below = _relational(x, "<" if members.right_open else "<=", members.end)
        return build(sp.And, above, below)
    if isinstance(members, sp.FiniteSet):
        return build(sp.Or, *(_relational(x, "==", member) for member in members.args))
    if isinstance(members, sp.Union):
        return build(sp.Or, *(_membership(x, part) for part in members.args))
    if members is sp.S.Integers:
        return sp.Q.integer(x)
    if members in _LEAST_MEMBER:
        return build(sp.And, sp.Q.integer(x), compare(x, ">=", _LEAST_MEMBER[members]))
    raise refusal(members, "a set must be made of intervals and points, or be the integers")
