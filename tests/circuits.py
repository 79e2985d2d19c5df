"""Seeded sums of circuits that vanish at a common point."""

import math
import random
from fractions import Fraction

import sympy as sp

from sympy_sonc.numerics.exact_linear import barycentric


def random_circuit(draw, size, degree):
    """Even vertices, a lattice point strictly inside their simplex, and its weights."""
    while True:
        vertices = []
        for _ in range(draw.randint(2, size + 1)):
            cuts = sorted(draw.randint(0, degree // 2) for _ in range(size))
            vertices.append(tuple(2 * (b - a) for a, b in zip([0, *cuts], cuts)))
        for _ in range(30):
            mix = [draw.randint(1, 6) for _ in vertices]
            inner = tuple(
                round(sum(map(int.__mul__, mix, axis)) / sum(mix)) for axis in zip(*vertices)
            )
            weights = barycentric(vertices, inner)
            if weights and min(weights) > 0:
                return (
                    vertices,
                    inner,
                    [Fraction(int(w.numerator), int(w.denominator)) for w in weights],
                )


def tight_sum(seed, spread=0):
    """1 to 6 circuits in 1 to 5 rescaled variables, of degree up to 20, and their common zero.

    Each circuit is multiplied by a power of ten of up to `spread` either way.
    """
    draw = random.Random(seed)
    size, degree = draw.randint(1, 5), 2 * draw.randint(1, 10)
    zero = [
        draw.choice((1, -1))
        * Fraction(draw.randint(1, 9), draw.randint(1, 9))
        * Fraction(10) ** draw.randint(-3, 3)
        for _ in range(size)
    ]
    terms = {}
    for _ in range(draw.randint(1, 6)):
        vertices, inner, weights = random_circuit(draw, size, degree)
        mass = Fraction(draw.randint(1, 20), draw.randint(1, 5)) * Fraction(10) ** draw.randint(
            -spread, spread
        )
        for exponent, weight in [*zip(vertices, weights), (inner, -1)]:
            value = math.prod(z**a for z, a in zip(zero, exponent))
            terms[exponent] = terms.get(exponent, 0) + mass * weight / value
    symbols = sp.symbols(f"x:{size}")
    expr = sp.Add(*(sp.Mul(sp.Rational(c), *map(sp.Pow, symbols, e)) for e, c in terms.items()))
    return expr, dict(zip(symbols, map(sp.Rational, zero)))
