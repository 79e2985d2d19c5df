"""The second-order cone lift of a SONC cone (Theorem 4.4 of the paper).

With the outer points 1 and x**2 and the odd inner point x, the cone is that of the nonnegative
quadratics. Minimise the constant term of c + x**2 - 6*x over it:

>>> from cvxopt import matrix, solvers, sparse, spmatrix
>>> lift = sonc_cone_lift([(0,), (2,)], [(1,)])
>>> lift.support
[(0,), (2,), (1,)]
>>> A = sparse([lift.coefficients[1:, :], lift.equalities])
>>> b = matrix([1.0, -6.0] + [0.0] * lift.equalities.size[0])
>>> result = solvers.conelp(matrix(lift.coefficients[0, :].T), lift.G, lift.h, lift.dims, A, b,
...                         options={"show_progress": False})
>>> round(result["primal objective"], 4)
9.0
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InvalidInputError
from ..numerics.exact_linear import barycentric, echelon
from .circuits import as_point
from .mediated import small_mediated_set

__all__ = ["ConeLift", "sonc_cone_lift"]

_MOST_SIMPLICES = 200_000


@dataclass(frozen=True)
class ConeLift:
    """The SONC polynomials on `support` are `coefficients * z`, for the z with
    `equalities * z == 0` and `h - G * z` in cvxopt's cone `dims`.

    The matrices are cvxopt's, and `equalities` has full row rank.
    """

    support: list[tuple[Any, ...]]
    coefficients: Any
    equalities: Any
    G: Any
    h: Any
    dims: dict[str, Any]


def sonc_cone_lift(outer: Sequence[Sequence[Any]], inner: Sequence[Sequence[Any]]) -> ConeLift:
    """The lift of the sums of nonnegative circuits with vertices in `outer`.

    As in the paper, an even inner point has a coefficient of at most 0, and an odd one has either
    sign. Every simplex around each inner point is used, so the size grows fast with `outer`.
    """
    from cvxopt import matrix, spmatrix

    vertices, points = [*map(as_point, outer)], [*map(as_point, inner)]
    if not vertices or any(a % 2 for vertex in vertices for a in vertex):
        raise InvalidInputError("`outer` must be one or more points with even coordinates")
    if (
        len({*vertices, *points}) < len(outer) + len(inner)
        or len({*map(len, vertices + points)}) > 1
    ):
        raise InvalidInputError("the points must be distinct, and of one length")

    # z holds a leftover for each outer term, then the parts of the inner ones, then the cones.
    entries = [(i, i, 1.0) for i in range(len(vertices))]
    linear, rows = len(vertices), len(vertices) + len(points)
    squares = []
    for b, point in enumerate(points, len(vertices)):
        # `rows` collects what the circuits put on this point; the signed parts must use it up.
        for sign in (-1.0, 1.0) if any(a % 2 for a in point) else (-1.0,):
            entries += [(b, linear, sign), (rows, linear, 1.0)]
            linear += 1
        total, rows = rows, rows + 1
        for simplex in _simplices_around(vertices, point):
            triples = small_mediated_set([vertices[i] for i in simplex], point)
            row = {u: rows + k for k, (u, _, _) in enumerate(triples[1:])}
            row |= {vertices[i]: i for i in simplex} | {point: total}
            rows += len(triples) - 1
            squares += [[row[p] for p in triple] for triple in triples]
    for k, (u, v, w) in enumerate(squares):
        # (s + t) x**v + (s - t) x**w - 2 r x**u is nonnegative when s >= |(t, r)|.
        s = linear + 3 * k
        entries += [(v, s, 1.0), (v, s + 1, 1.0), (w, s, 1.0), (w, s + 1, -1.0), (u, s + 2, -2.0)]
    size, support = linear + 3 * len(squares), [*map(tuple, outer), *map(tuple, inner)]
    i, j, values = zip(*entries)
    whole = spmatrix(values, i, j, (rows, size))
    return ConeLift(
        support,
        whole[: len(support), :],
        whole[len(support) :, :],
        spmatrix(-1.0, range(size), range(size)),
        matrix(0.0, (size, 1)),
        {"l": linear, "q": [3] * len(squares), "s": []},
    )


def _simplices_around(vertices: list[Any], point: Any) -> list[tuple[int, ...]]:
    rank = len(echelon([[*vertex, 1] for vertex in vertices], len(point) + 1)[1])
    if math.comb(len(vertices), rank) > _MOST_SIMPLICES:
        raise InvalidInputError(
            f"the lift would have to try over {_MOST_SIMPLICES:,} simplices; "
            "sonc_lower_bound generates only those it needs"
        )
    found = set()
    for subset in itertools.combinations(range(len(vertices)), rank):
        weights = barycentric([vertices[i] for i in subset], point)
        if weights and min(weights) >= 0:
            found.add(tuple(i for i, weight in zip(subset, weights) if weight))
    return sorted(found)
