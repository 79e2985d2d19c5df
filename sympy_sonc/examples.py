"""Classic polynomials, and seeded generators of the three families that the paper benchmarks.

>>> motzkin
x**4*y**2 + x**2*y**4 - 3*x**2*y**2 + 1
>>> len(standard_simplex(variables=3, degree=10, terms=12, seed=1).args)
12

The families are those of Seidler and de Wolff (arXiv:1808.08431), as Wang and Magron describe
them. Each polynomial has a constant term and a finite SONC bound.
"""

import random
from collections.abc import Callable
from contextlib import suppress

import sympy as sp

from .errors import InvalidInputError

__all__ = [
    "arbitrary_polytope",
    "choi_lam",
    "choi_lam_quartic",
    "general_simplex",
    "motzkin",
    "robinson",
    "sign_gap",
    "standard_simplex",
    "two_circuits",
    "x",
    "y",
    "z",
]

Point = tuple[int, ...]

x, y, z = sp.symbols("x y z", real=True)

#: One tight circuit, and no sum of squares of polynomials. The paper's Examples 3.8 and 5.4.
motzkin = x**4 * y**2 + x**2 * y**4 + 1 - 3 * x**2 * y**2
#: Choi and Lam's ternary sextic and their quartic: tight circuits too.
choi_lam = x**4 * y**2 + y**4 * z**2 + z**4 * x**2 - 3 * x**2 * y**2 * z**2
choi_lam_quartic = x**2 * y**2 + y**2 * z**2 + z**2 * x**2 + 1 - 4 * x * y * z
#: Nonnegative, but a sum neither of squares nor of circuits.
robinson = sp.expand(
    x**2 * (x**2 - y**2) * (x**2 - 1) + y**2 * (y**2 - 1) * (y**2 - x**2) + (1 - x**2) * (1 - y**2)
)
#: The paper's Example 5.7: two circuits that share their positive terms.
two_circuits = 50 * x**4 * y**4 + x**4 + 3 * y**4 + 800 - 100 * x * y**2 - 100 * x**2 * y
#: The paper's Example 5.8: the SONC bound is -6.9165, and the minimum -2.2034.
sign_gap = 1 + x**4 + y**4 - x * y**2 - x**2 * y + 5 * x * y


def standard_simplex(variables: int, degree: int, terms: int, seed: int = 0) -> sp.Expr:
    """The vertices are 1 and each x_i**degree; the other terms lie strictly inside."""
    draw = _checked(variables, degree, terms, terms - variables - 1, seed)
    if degree <= variables:
        raise InvalidInputError("the degree must exceed the number of variables")
    corners = [tuple(degree * (i == j) for j in range(variables)) for i in range(-1, variables)]

    def inside(count: int) -> list[Point]:
        return [
            tuple(a + 1 for a in _point(draw, variables, degree - variables - 1))
            for _ in range(count)
        ]

    return _polynomial(draw, corners, _collect(inside, terms - len(corners), corners))


def general_simplex(variables: int, degree: int, terms: int, seed: int = 0) -> sp.Expr:
    """The vertices are 1 and as many random even terms as there are variables."""
    return arbitrary_polytope(variables, degree, terms, terms - variables - 1, seed)


def arbitrary_polytope(
    variables: int, degree: int, terms: int, inner: int, seed: int = 0
) -> sp.Expr:
    """Random even positive terms, and `inner` terms of either sign in their convex hull."""
    from .numerics.arrays import DOUBLE
    from .paper.solvers.envelope import Envelope

    draw, origin = _checked(variables, degree, terms, inner, seed), (0,) * variables

    def even(count: int) -> list[Point]:
        return [tuple(2 * a for a in _point(draw, variables, degree // 2)) for _ in range(count)]

    def inside(count: int) -> list[Point]:
        points = []
        for _ in range(4 * count):
            corners = [origin, *draw.sample(outer[1:], min(variables + 1, len(outer) - 1))]
            weights = [draw.random() + 0.1 for _ in corners]
            points.append(
                tuple(
                    round(sum(map(float.__mul__, weights, axis)) / sum(weights))
                    for axis in zip(*corners)
                )
            )
        # Keep those that have a circuit through the constant term.
        with DOUBLE.active():
            heights = DOUBLE.array([-1] + [0] * (len(outer) - 1))
            lowest = Envelope(outer, points).better_circuits(heights, -2, DOUBLE)[1]
        return [point for point, height in zip(points, lowest) if height < -0.01]

    for _ in range(20):  # a thin polytope has few lattice points, so draw another
        outer = [origin, *_collect(even, terms - inner - 1, [origin])]
        with suppress(InvalidInputError):
            return _polynomial(draw, outer, _collect(inside, inner, outer))
    raise InvalidInputError(
        f"no polytope with {inner} inner terms was found; raise the degree, or leave more positive "
        "terms than variables"
    )


def _checked(variables: int, degree: int, terms: int, inner: int, seed: int) -> random.Random:
    if not all(isinstance(n, int) for n in (variables, degree, terms, inner, seed)):
        raise InvalidInputError("the sizes and the seed must be integers")
    if variables < 1 or degree < 2 or degree % 2 or not 0 <= inner <= terms - 2:
        raise InvalidInputError(
            "there must be a variable, an even degree of at least 2, and terms enough for the "
            f"vertices; got variables={variables}, degree={degree}, terms={terms}"
        )
    return random.Random(seed)


def _point(draw: random.Random, size: int, most: int) -> Point:
    """Uniform among the lattice points with a sum of at most `most`."""
    cuts = sorted(draw.sample(range(most + size), size))
    return tuple(b - a - 1 for a, b in zip([-1, *cuts], cuts))


def _collect(propose: Callable[[int], list[Point]], count: int, taken: list[Point]) -> list[Point]:
    found = dict.fromkeys(taken)
    for _ in range(30):
        if len(found) >= count + len(taken):
            return list(found)[len(taken) : len(taken) + count]
        found |= dict.fromkeys(propose(count + 10))
    raise InvalidInputError(
        f"{count} distinct terms were not found; raise the degree or ask for fewer"
    )


def _polynomial(draw: random.Random, outer: list[Point], inner: list[Point]) -> sp.Expr:
    symbols = sp.symbols(f"x:{len(outer[0])}", real=True)
    spread = max(1, (len(outer) + len(inner)) / len(outer))
    sizes = [(0.1 + abs(draw.gauss(0, 1))) * spread for _ in outer] + [
        draw.gauss(0, 1) for _ in inner
    ]
    return sp.Add(
        *(
            sp.Mul(sp.Rational(round(size * 10**4) or 1, 10**4), *map(sp.Pow, symbols, point))
            for point, size in zip(outer + inner, sizes)
        )
    )
