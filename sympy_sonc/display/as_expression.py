"""The whole proof as one SymPy expression, for `Certificate.as_expr`."""

import sympy as sp

from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.algebra import (
    Cofactor,
    Denominators,
    Fractions,
    Multiplier,
    Powers,
    Product,
    Sum,
)
from ..checker.polynomials.bernstein import Box
from ..checker.polynomials.binomials import Squares
from ..checker.polynomials.cases import Alternatives, Cases, Dichotomy, Integrality, Symmetry
from ..checker.polynomials.constraints import Constraints, Contrary, Slack
from ..checker.polynomials.identity import Identity
from ..checker.polynomials.orthants import Orthants
from ..checker.translation.coercion import to_sympy
from .replay import Node, all_terms, binomial_summands


def as_expression(node: Node) -> sp.Expr:
    """An expression that is visibly nonnegative on the domain, and at most the goal's."""
    step, goal, write = node.step, node.goal, node.variables.polynomial
    if isinstance(step, Box | Contrary):
        return sp.S.Zero
    parts = [*map(as_expression, node.children)]
    match step:
        case Squares():
            return sp.Add(*binomial_summands(node.variables, step))
        case Identity():
            return sp.Add(
                *(
                    _product(
                        to_sympy(t.weight),
                        node.variables.term(t.exponent),
                        write(t.base) ** 2,
                        *map(write, facts),
                    )
                    for t, facts in all_terms(goal, step)
                )
            )
        case Sum():
            return sp.Add(*parts)
        case Fractions():
            return sp.Add(*parts[-len(step.parts) :])
        case Product():
            proved = iter(parts)
            factors = [
                (next(proved) if k % 2 or goal.strict else write(f)) ** k for f, k in step.factors
            ]
            return sp.Mul(*factors)
        case Multiplier() | Cofactor():
            return parts[-1] / write(step.polynomial)
        case Constraints():
            terms = [
                _product(write(multiplier), *(write(goal.facts[i].polynomial) for i in indices))
                for multiplier, indices in step.terms
            ]
            return parts[0] + sp.Add(*terms)
        case Slack():
            name = node.children[0].variables.meanings[-1]
            return parts[0].xreplace({name: write(goal.facts[step.fact].polynomial)})
        case Denominators():
            signs, below = iter(step.signs), []
            for f, k in goal.denominators:
                sign = next(signs) if k % 2 else 1
                below.append((sign * write(f)) ** k if sign else write(f) ** (k + 1))
            return parts[-1] / sp.Mul(*below)
        case Powers():
            left, right = write(step.left), write(poly.subtract(step.left, goal.polynomial))
            between = sp.Add(*(left**j * right ** (step.power - 1 - j) for j in range(step.power)))
            positive = _condition(right, ">")
            return sp.Piecewise((parts[1] / between, positive), (parts[0], True), evaluate=False)
        case Orthants():
            return sp.Min(*parts, evaluate=False) if len(parts) > 1 else parts[0]
        case Dichotomy() | Alternatives() | Cases() | Integrality() | Symmetry():
            return _by_cases(node, parts)
    return parts[-1]


def _product(*factors: sp.Expr) -> sp.Expr:
    """A number is not multiplied into a sum, which would hide the sum's sign."""
    return sp.Mul(*(factor for factor in factors if factor != 1), evaluate=False)


def _condition(value: sp.Expr, relation: str) -> sp.Basic:
    """The comparison with 0. SymPy fails on a Piecewise that holds an unsettled 24 > 0."""
    return sp.Rel(value, 0, relation, evaluate=bool(value.is_Rational))


def _by_cases(node: Node, parts: list[sp.Expr]) -> sp.Expr:
    write, choices = node.variables.polynomial, len(node.goal.background.choices)
    branches = [
        (part, sp.And(*(_condition(write(g), relation) for g, relation in node.new_facts(child))))
        for part, child in zip(parts, node.children)
        # A case with choices of its own holds only if those do too.
        if not isinstance(node.step, Cases) or len(child.goal.background.choices) < choices
    ]
    return sp.Piecewise(*branches, (0, True), evaluate=False)
