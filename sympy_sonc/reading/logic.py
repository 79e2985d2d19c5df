"""A statement as comparisons, joined by "and" and "or". Every "not" is pushed into a comparison.

>>> x, y = sp.symbols("x y")
>>> formula_of(sp.Implies(x > 1, y <= x))
AnyOf(parts=(Comparison(left=1, relation='>=', right=x),
             Comparison(left=x, relation='>=', right=y)))
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import sympy as sp
from sympy.assumptions import AppliedPredicate
from sympy.core.relational import Relational

from ..budget import spend
from ..trees import build
from .coercion import greater_first, refusal

_WORK_OF_A_NODE = 100


class Comparison(NamedTuple):
    left: sp.Expr
    relation: str  # ">=", ">", "==" or "!="
    right: sp.Expr


@dataclass(frozen=True)
class IsReal:
    """The expression has a real value. A proof does without this; a counterexample must meet it."""

    expr: sp.Expr


@dataclass(frozen=True)
class AllOf:
    parts: tuple[Formula, ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple[Formula, ...]


Formula: TypeAlias = Comparison | IsReal | AllOf | AnyOf
ABSURD = Comparison(sp.S.Zero, ">", sp.S.Zero)


def formula_of(statement: sp.Basic) -> Formula:
    if isinstance(statement, Relational):
        statement = greater_first(statement)
        return Comparison(statement.lhs, statement.rel_op, statement.rhs)
    if statement is sp.true or statement is sp.false:
        return AllOf(()) if statement is sp.true else AnyOf(())
    if isinstance(statement, AppliedPredicate) and statement.function == sp.Q.real:
        return IsReal(statement.arguments[0])
    if isinstance(statement, AppliedPredicate) and statement.function == sp.Q.integer:
        [number] = statement.arguments
        return Comparison(number, "==", build(sp.floor, number))
    if statement.func not in _CONNECTIVES:
        raise refusal(statement, "it is not a condition that can be read")
    return _CONNECTIVES[statement.func](*map(formula_of, statement.args))


def negation(formula: Formula) -> Formula:
    spend(_WORK_OF_A_NODE)
    if isinstance(formula, IsReal):
        raise refusal(sp.Q.real(formula.expr), "it can be a constraint, but not a claim or denied")
    if isinstance(formula, AllOf | AnyOf):
        kind = AnyOf if isinstance(formula, AllOf) else AllOf
        return kind(tuple(map(negation, formula.parts)))
    left, relation, right = formula
    if relation in ("==", "!="):
        return Comparison(left, "!=" if relation == "==" else "==", right)
    return Comparison(right, ">" if relation == ">=" else ">=", left)


def conjuncts(formula: Formula) -> Iterator[Formula]:
    if isinstance(formula, AllOf):
        for part in formula.parts:
            yield from conjuncts(part)
    else:
        yield formula


def leaves(formula: Formula) -> Iterator[Comparison | IsReal]:
    spend(_WORK_OF_A_NODE)
    if isinstance(formula, AllOf | AnyOf):
        for part in formula.parts:
            yield from leaves(part)
    else:
        yield formula


def sides(formula: Formula) -> Iterator[sp.Expr]:
    for leaf in leaves(formula):
        if isinstance(leaf, Comparison):
            yield from (leaf.left, leaf.right)


def with_leaves(formula: Formula, rewrite: Callable[[Comparison | IsReal], Formula]) -> Formula:
    spend(_WORK_OF_A_NODE)
    if isinstance(formula, AllOf | AnyOf):
        return type(formula)(tuple(with_leaves(part, rewrite) for part in formula.parts))
    return rewrite(formula)


def implications(formula: Formula) -> Iterator[tuple[tuple[Formula, ...], Comparison]]:
    """Inequalities, each with its hypotheses, that together say the same as the formula."""
    if isinstance(formula, AllOf):
        for part in formula.parts:
            yield from implications(part)
    elif isinstance(formula, AnyOf):
        *others, last = formula.parts or (ABSURD,)
        denied = tuple(map(negation, others))
        for hypotheses, conclusion in implications(last):
            yield (*denied, *hypotheses), conclusion
    elif isinstance(formula, IsReal) or formula.relation == "!=":
        yield (negation(formula),), ABSURD
    elif formula.relation == "==":
        yield (), Comparison(formula.left, ">=", formula.right)
        yield (), Comparison(formula.right, ">=", formula.left)
    else:
        yield (), formula


def _if_then_else(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    return AllOf((AnyOf((negation(condition), then)), AnyOf((condition, otherwise))))


def _odd_number_of(first: Formula, *others: Formula) -> Formula:
    if not others:
        return first
    rest = _odd_number_of(*others)
    return _if_then_else(first, negation(rest), rest)


_CONNECTIVES: dict[type, Callable[..., Formula]] = {
    sp.And: lambda *parts: AllOf(parts),
    sp.Or: lambda *parts: AnyOf(parts),
    sp.Not: negation,
    sp.Implies: lambda premise, conclusion: AnyOf((negation(premise), conclusion)),
    sp.ITE: _if_then_else,
    sp.Xor: _odd_number_of,
    sp.Equivalent: lambda first, *others: _if_then_else(
        first, AllOf(others), negation(AnyOf(others))
    ),
}
