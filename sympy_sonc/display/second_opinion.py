"""A second opinion on a proof, for `verify(symbolic=True)`: SymPy does the expanding."""

from dataclasses import replace

import sympy as sp

from ..checker.naming import Name
from ..checker.polynomials.binomials import Squares
from ..checker.polynomials.goal import Goal
from ..checker.polynomials.identity import Identity
from ..checker.proof import require
from ..checker.terms import Term
from ..checker.translation.coercion import to_sympy
from ..symbolic.writing import Variables
from .as_expression import as_expression
from .replay import Node
from .stages import Stage


def expand_with_sympy(root: Stage) -> None:
    for node in root.walk():
        if isinstance(node, Stage) and isinstance(node.step, Name) and node.node:
            is_alike = _is_read_alike(node.sequent.conclusion, node.step, node.node.goal)
            require(is_alike, "SymPy reads the claim differently")
        if isinstance(node, Node) and isinstance(node.step, Squares | Identity):
            formal = Variables(tuple(sp.Dummy(positive=True) for _ in node.goal.signs))
            total = sp.Add.make_args(as_expression(replace(node, variables=formal)))
            excess = sp.Add(*map(sp.expand, total)).doit() - formal.polynomial(node.goal.polynomial)
            require(sp.expand(excess) == 0, "SymPy does not expand the squares to the claim")


def _is_read_alike(comparison: Term, step: Name, goal: Goal) -> bool:
    """Each variable becomes a symbol of the right sign, and each rewriting is carried out."""
    symbols = [sp.Dummy(**{"real" if sign == "real" else "positive": True}) for sign in goal.signs]
    known = {v.term: -x if v.is_negated else x for v, x in zip(step.variables, symbols)}
    rewrites = dict(step.rewrites)

    def formal(term: Term) -> sp.Expr:
        if term in known:
            return known[term]
        if term in rewrites:
            return formal(rewrites[term])
        if term.head in ("+", "*"):
            return (sp.Add if term.head == "+" else sp.Mul)(*map(formal, term.args))
        return formal(term.args[0]) ** to_sympy(term.value) if term.args else to_sympy(term.value)

    write, (left, right) = Variables(tuple(symbols)).polynomial, comparison.args
    quotient = write(goal.polynomial) / sp.Mul(*(write(f) ** k for f, k in goal.denominators))
    excess = sp.expand(formal(left) - formal(right) - quotient)
    return bool(excess == 0 or sp.expand(sp.together(excess).as_numer_denom()[0]) == 0)
