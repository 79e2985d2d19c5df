"""The case of equality in binomial squares, solved for the user's own positive symbols.

A binomial vanishes where one monomial equals another. In logarithms that is a linear equation.
"""

from typing import Any

import sympy as sp

from ..checker.polynomials.polynomial import Polynomial
from ..checker.polynomials.radicals import Radical
from ..checker.translation.coercion import to_sympy
from .document import joined
from .folding import Folded
from .replay import Node
from .summands import collected

_MOST_BINOMIALS = 40


def equal_monomials(root: Node, folded: Folded) -> list[list[Any]]:
    """List chains such as a = b = c. It is empty unless each term vanishes with one binomial."""
    goal, symbols = root.goal, root.shown.meanings
    is_plain = all(x.is_Symbol for x in symbols) and set(goal.signs) == {"positive"}
    if not is_plain or goal.facts or folded.aside or folded.may_vanish:
        return []
    binomials = []
    for summand in collected(folded.summands):
        vanishing = [f for f, k in summand.factors if k > 0 and not goal.plainly_positive(f)]
        if len(vanishing) != 1 or not _is_a_binomial(vanishing[0]):
            return []
        binomials += vanishing
    if not 0 < len(binomials) <= _MOST_BINOMIALS:
        return []
    chains: dict[sp.Expr, list[sp.Expr]] = {}
    for symbol, value in _solved(binomials, symbols):
        chains.setdefault(value, []).append(symbol)
    return [joined(([x] for x in (*own, value)), " = ") for value, own in chains.items()]


def _is_a_binomial(f: Polynomial) -> bool:
    is_rational = not any(isinstance(c, Radical) for c in f.values())
    return len(f) == 2 and is_rational and min(f.values()) < 0 < max(f.values())


def _solved(binomials: list[Polynomial], symbols: Any) -> list[tuple[sp.Expr, sp.Expr]]:
    """Write some symbols as monomials in the others. The equations are known to have a solution."""
    rows, ratios = [], []
    for (e, c), (other, d) in (f.items() for f in binomials):
        rows.append([to_sympy(p - q) for p, q in zip(e, other)])
        ratios.append(to_sympy(-d / c))
    reduced, pivots = sp.Matrix(rows).row_join(sp.eye(len(rows))).rref()
    bases = [*(1 / x for x in symbols), *ratios]
    return [
        (symbols[i], sp.Mul(*(base ** reduced[row, j] for j, base in enumerate(bases) if j != i)))
        for row, i in enumerate(pivots)
        if i < len(symbols)
    ]
