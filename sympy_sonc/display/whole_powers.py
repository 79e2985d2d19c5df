"""A circuit as squares without fractional powers, where it has such.

If the points of a mediated set are integers, each square is a monomial times the square of an
ordinary binomial. Such a set may need a few more squares than the certificate's, which is a fair
price on a blackboard. The new squares are made to sum to the same circuit exactly.
"""

import gmpy2
from gmpy2 import mpfr, mpq

from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.binomials import Block
from ..checker.polynomials.goal import Goal
from ..checker.polynomials.polynomial import Polynomial
from ..numerics.exact_linear import barycentric
from ..numerics.mediation import integer_weights
from ..numerics.short_numbers import simplest_near
from ..paper.rounding.lattice import lattice_mediation
from ..paper.rounding.lifting import exact_block

_MOST_SQUARES = 6
_TOLERANCES = (0.3, 0.1, 0.01, 1e-3, 1e-6)


def in_whole_powers(goal: Goal, block: Block) -> tuple[Block, Polynomial]:
    """Another block and the terms that it leaves over, or else the same block."""
    is_whole = not any(a % block.scale for point in block.points for a in point)
    # With real variables, the fractional powers are real roots, which were asked for.
    if is_whole or goal.real_variables or not 0 < len(block.squares) <= _MOST_SQUARES:
        return block, {}
    terms = block.expand()
    inner = block.exponent(block.squares[0][4])
    demand, vertices = -terms.pop(inner, 0), sorted(terms)
    weights = barycentric(vertices, inner) if vertices else None
    if demand <= 0 or not weights or min(*weights, *terms.values()) <= 0:
        return block, {}
    if any(a % 1 for point in (*vertices, inner) for a in point):
        return block, {}
    mediation = lattice_mediation(
        vertices, inner, integer_weights(weights), 1, 2 * len(block.squares) + 1
    )
    if mediation is not None:
        with gmpy2.context(precision=100):
            heights = [gmpy2.log(mpfr(w / terms[a])) for a, w in zip(vertices, weights)]
            exact = mediation.ratios(heights)
        for tolerance in _TOLERANCES:
            ratios = [simplest_near(ratio, mpq(tolerance)) for ratio in exact]
            new, _ = exact_block(mediation, vertices, inner, ratios, demand)
            if all(square[0] > 0 for square in new.squares):
                left = poly.subtract(block.expand(), new.expand())
                if goal.plainly_nonnegative(left):
                    return new, left
    return block, {}
