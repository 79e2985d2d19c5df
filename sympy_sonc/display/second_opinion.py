"""A second opinion on a proof, for `verify(symbolic=True)`: SymPy does the expanding."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from ..checker.goal import require
from ..checker.identity import Identity
from ..checker.squares import Squares
from ..reading.claim import Claim, Part
from ..reading.writing import Variables
from .expression import as_expression
from .replay import Node


def expand_with_sympy(claim: Claim, nodes: Sequence[Node]) -> None:
    for part in claim.parts:
        require(_is_read_alike(claim, part), "SymPy reads the claim differently")
    for node in nodes:
        if isinstance(node.step, Squares | Identity):
            formal = Variables(tuple(sp.Dummy(positive=True) for _ in node.goal.signs))
            total = sp.Add.make_args(as_expression(replace(node, variables=formal)))
            excess = sp.Add(*map(sp.expand, total)).doit() - formal.polynomial(node.goal.polynomial)
            require(sp.expand(excess) == 0, "SymPy does not expand the squares to the claim")


def _is_read_alike(claim: Claim, part: Part) -> bool:
    """Each variable becomes a symbol of the right sign, and each rewriting is carried out."""
    reader, goal = claim.reader, part.goal
    symbols = [sp.Dummy(**{"real" if sign == "real" else "positive": True}) for sign in goal.signs]
    known = {v: d * symbol for v, d, symbol in zip(reader.variables, reader.directions, symbols)}

    def formal(expr: sp.Expr) -> sp.Expr:
        if expr in known:
            return known[expr]
        if expr in reader.survey.rewritten:
            return formal(reader.survey.rewritten[expr])
        return expr.func(*map(formal, expr.args)) if expr.args else expr

    write = Variables(tuple(symbols)).polynomial
    quotient = write(goal.polynomial) / sp.Mul(*(write(f) ** k for f, k in goal.denominators))
    excess = sp.expand(formal(part.conclusion.left) - formal(part.conclusion.right) - quotient)
    return bool(excess == 0 or sp.expand(sp.together(excess).as_numer_denom()[0]) == 0)
