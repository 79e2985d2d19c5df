"""Where a certificate's squares vanish: the equality case, or a start towards the minimum."""

from __future__ import annotations

import numpy as np
import sympy as sp
from gmpy2 import mpq

from ..checker.goal import Proof
from ..checker.radicals import Radical
from ..checker.squares import Squares
from ..checker.steps import Magnitudes, Product
from ..exact.linear import solve
from ..exact.numbers import factor_together, log2, power_product
from ..reading.claim import Claim
from ..reading.coercion import Comparison
from ..reading.constants import sign_of
from ..reading.witness import Point, point_of, value_in_domain
from ..reading.writing import Variables, number_expr
from .descent import opposing_signs
from .points import PointSearch

_MOST_SQUARES_SOLVED = 400


def lowest_point(
    search: PointSearch, bound: sp.Rational, proof: Proof
) -> tuple[Point, sp.Expr] | None:
    """A point where the bound is attained if one is found, and else the best point found."""
    claim, goal = search.claim, search.goal
    leaf = (proof.children[0] if isinstance(proof.step, Magnitudes) else proof).step
    guesses = []
    if isinstance(proof.step, Product):
        # The claim is tight wherever a factor is 0.
        write = Variables(claim.variables, goal.real_variables).polynomial
        for factor, _ in proof.step.factors:
            zero = Comparison(write(factor), "==", sp.S.Zero)
            narrowed = PointSearch(Claim(claim.inequality, (*claim.given, zero)))
            if len(factor) > 1 and (found := narrowed.lowest([], starts=2)):
                return found
    if isinstance(leaf, Squares) and leaf.blocks:
        # A square is 0 where x**(v - u) is its ratio.
        equations = [
            ([mpq(a - b, block.scale) for a, b in zip(block.points[v], block.points[u])], ratio)
            for block in leaf.blocks
            for _, ratio, v, _, u in block.squares[: _MOST_SQUARES_SOLVED // len(leaf.blocks) + 1]
        ]
        signs = opposing_signs(
            goal, sorted(goal.polynomial.items(), key=lambda term: -abs(term[1]))
        )
        ratios = [r.terms[0] if isinstance(r, Radical) else ((), r) for _, r in equations]
        if not any(block.monomials for block in leaf.blocks):
            point = _common_zero(claim, leaf, [row for row, _ in equations], ratios, signs)
            value = None if point is None else value_in_domain(claim, point)
            if point is not None and value is not None and sign_of(value - bound) == 0:
                return point, bound
        logs = [log2(abs(c)) + sum(float(k) * log2(b) for b, k in roots) for roots, c in ratios]
        fit = np.linalg.lstsq(
            np.array([row for row, _ in equations], dtype=float), logs, rcond=None
        )
        guesses.append(signs * np.exp2(np.clip(fit[0], -900, 900)))
    return search.lowest(guesses)


def _common_zero(
    claim: Claim, leaf: Squares, rows: list, ratios: list, signs: list[int]
) -> Point | None:
    numbers = sorted({mpq(x) for roots, c in ratios for x in (abs(c), *(b for b, _ in roots))})
    bases, vectors = factor_together(numbers)
    vector, powers = dict(zip(numbers, vectors)), []
    for j in range(len(bases)):
        logs = [vector[abs(c)][j] + sum(k * vector[b][j] for b, k in roots) for roots, c in ratios]
        if (solution := solve(rows, logs)) is None:
            return None
        powers.append(solution)
    in_squares = [any(p[i] for b in leaf.blocks for p in b.points) for i in range(len(signs))]
    return point_of(
        claim,
        [
            sign
            * number_expr(power_product(bases, [column[i] for column in powers]))
            * int(in_squares[i] or not any(e[i] for e in leaf.monomials))
            for i, sign in enumerate(signs)
        ],
    )
