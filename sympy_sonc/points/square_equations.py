"""Where a sum of binomial squares vanishes: each square fixes the ratio of two monomials."""

import numpy as np
import sympy as sp
from gmpy2 import mpq

from ..checker.polynomials.binomials import Squares
from ..checker.polynomials.goal import Goal
from ..checker.polynomials.orthants import Magnitudes
from ..checker.polynomials.polynomial import Rational
from ..checker.polynomials.radicals import Radical, Roots
from ..checker.proof import Proof
from ..numerics.arrays import Array
from ..numerics.exact_linear import solve
from ..numerics.full_blocks import written_out
from ..numerics.short_numbers import factor_together, log2, power_product
from ..symbolic.writing import number_expr
from .descent import opposing_signs

_MOST_SQUARES_SOLVED = 400

Ratio = tuple[Roots, Rational]


class SquareEquations:
    """The equations that a plain proof gives: a square is 0 where x**(v - u) is its ratio."""

    def __init__(self, goal: Goal, proof: Proof | None) -> None:
        if proof is not None and isinstance(proof.step, Magnitudes):
            proof = proof.children[0]
        proof = proof and written_out(proof)
        self.leaf = proof.step if proof and isinstance(proof.step, Squares) else Squares((), {})
        self.rows: list[list[Rational]] = []
        self.ratios: list[Ratio] = []
        for block in self.leaf.blocks:
            for _, r, v, _, u in block.squares[: _MOST_SQUARES_SOLVED // len(self.leaf.blocks) + 1]:
                self.rows.append(
                    [mpq(a - b, block.scale) for a, b in zip(block.points[v], block.points[u])]
                )
                self.ratios.append(r.terms[0] if isinstance(r, Radical) else ((), r))
        terms = sorted(goal.polynomial.items(), key=lambda term: -abs(term[1]))
        self.signs = opposing_signs(goal, terms)

    def guesses(self) -> list[Array]:
        """Return where the squares are least, by least squares in the logarithms."""
        if not self.rows:
            return []
        logs = [
            log2(abs(c)) + sum(float(k) * log2(b) for b, k in roots) for roots, c in self.ratios
        ]
        fit = np.linalg.lstsq(np.array(self.rows, dtype=float), logs, rcond=None)[0]
        return [self.signs * np.exp2(np.clip(fit, -900, 900))]

    def common_zero(self) -> list[sp.Expr] | None:
        leaf, ratios = self.leaf, self.ratios
        if not self.rows or any(block.monomials for block in leaf.blocks):
            return None
        numbers = sorted({mpq(x) for roots, c in ratios for x in (abs(c), *(b for b, _ in roots))})
        bases, vectors = factor_together(numbers)
        vector, powers = dict(zip(numbers, vectors)), []
        for j in range(len(bases)):
            logs = [
                vector[abs(c)][j] + sum(k * vector[b][j] for b, k in roots) for roots, c in ratios
            ]
            if (solution := solve(self.rows, logs)) is None:
                return None
            powers.append(solution)
        zero = []
        for i, sign in enumerate(self.signs):
            in_squares = any(point[i] for block in leaf.blocks for point in block.points)
            if in_squares or not any(e[i] for e in leaf.monomials):
                zero.append(sign * number_expr(power_product(bases, [row[i] for row in powers])))
            else:
                zero.append(sp.S.Zero)
        return zero
