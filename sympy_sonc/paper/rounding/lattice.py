"""Mediated sets among the lattice points of a small simplex.

With even points only, such a set gives ordinary binomial squares (Theorem 3.1).
"""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import cache

from gmpy2 import mpq

from ...checker.polynomials.polynomial import Exponent
from ...numerics.exact_linear import echelon
from ...numerics.mediation import Barycentric, Mediation, Weights, corners, from_midpoints

_MOST_POINTS = 1500
_MOST_TRIALS = 3000

Pair = tuple[Exponent, Exponent]


def lattice_mediation(
    vertices: Sequence[Exponent],
    inner: Exponent,
    weights: Weights,
    spacing: int,
    most_squares: int,
    admissible: Callable[[Barycentric], bool] = lambda point: True,
) -> Mediation | None:
    """The smallest set found whose points, but for `inner`, are multiples of `spacing`."""
    if any(a % spacing for vertex in vertices for a in vertex):
        return None
    points = {p: w for p, w in _lattice_points(vertices, spacing).items() if admissible(w)}

    best: dict[Exponent, Pair] = {}
    trials = _MOST_TRIALS

    @cache
    def pairs(u: Exponent) -> list[Pair]:
        mirrored = ((v, tuple([2 * a - b for a, b in zip(u, v)])) for v in points)
        return [(v, w) for v, w in mirrored if v < w and w in points]

    def extend(chosen: dict[Exponent, Pair], pending: list[Exponent]) -> None:
        nonlocal best, most_squares, trials
        if not pending:
            best, most_squares = chosen, len(chosen) - 1
            return
        known = {*vertices, *chosen, *pending}
        for pair in sorted(pairs(pending[0]), key=lambda p: -(p[0] in known) - (p[1] in known)):
            new = [end for end in pair if end not in known]
            trials -= 1
            if trials < 0 or len(chosen) + len(pending) + len(new) > most_squares:
                return
            extend(chosen | {pending[0]: pair}, pending[1:] + new)

    extend({}, [inner])
    if not best:
        return None
    where = points | dict(zip(vertices, corners(len(vertices))))
    where[inner] = tuple(mpq(q, sum(weights)) for q in weights)
    return from_midpoints(weights, {where[u]: (where[v], where[w]) for u, (v, w) in best.items()})


def _lattice_points(vertices: Sequence[Exponent], spacing: int) -> dict[Exponent, Barycentric]:
    size, axes = len(vertices), list(zip(*vertices))
    # A point of the simplex is fixed by size - 1 of its coordinates.
    free = [axes[j - 1] for j in echelon([(1, *v) for v in vertices], len(axes) + 1)[1][1:]]
    ranges = [range(int(min(axis)), int(max(axis)) + 1, spacing) for axis in free]
    if math.prod(map(len, ranges)) > _MOST_POINTS:
        return {}
    system = [[*row, *unit] for row, unit in zip([[1] * size, *free], corners(size))]
    inverse = [row[size:] for row in echelon(system, size)[0]]
    points = {}
    for coordinates in itertools.product([1], *ranges):
        weights = []
        for row in inverse:
            weights.append(sum(map(mpq.__mul__, row, coordinates)))
            if weights[-1] < 0:
                break
        else:
            point = [sum(map(mpq.__mul__, weights, axis)) for axis in axes]
            if not any(a % spacing for a in point):
                points[tuple(map(int, point))] = tuple(weights)
    return points
