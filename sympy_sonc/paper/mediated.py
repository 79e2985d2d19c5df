"""Mediated sequences and rational mediated sets (Section 3 of the paper).

A set is *mediated* if each of its points, except the given vertices, is the midpoint of two other
points of the set. Each function returns triples (u, v, w) with u = (v + w)/2, one for each u.

>>> mediated_sequence(11, 2)
[(1, 0, 2), (2, 1, 3), (3, 2, 4), (4, 2, 6), (6, 1, 11)]
>>> trellis, inner = [(0, 0, 0), (30, 0, 0), (0, 30, 0), (0, 0, 30)], (7, 11, 5)
>>> len(mediated_set(trellis, inner)), len(small_mediated_set(trellis, inner))
(18, 8)
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from gmpy2 import mpq

from ..checker.polynomials.polynomial import Exponent, Rational
from ..errors import InvalidInputError
from ..numerics.mediation import halving, integer_weights
from .circuits import as_point, barycentric_coordinates

__all__ = [
    "is_mediated",
    "mediated_sequence",
    "mediated_set",
    "odd_mediated_set",
    "segment_mediated_set",
    "small_mediated_set",
]

Triple = tuple[Exponent, Exponent, Exponent]


def mediated_sequence(p: int, q: int) -> list[tuple[int, int, int]]:
    """Algorithm 1: a mediated set of integers that contains q, with the vertices 0 and p."""
    if not (hasattr(p, "__index__") and hasattr(q, "__index__") and 0 < q < p):
        raise InvalidInputError(f"p and q must be integers with 0 < q < p, not p={p} and q={q}")
    p, q, origin, unit = int(p), int(q), 0, 1
    triples: dict[int, tuple[int, int, int]] = {}

    def record(v: int, w: int) -> None:
        v, w = sorted((origin + unit * v, origin + unit * w))
        triples.setdefault((v + w) // 2, ((v + w) // 2, v, w))

    # Each turn narrows the segment, which is `origin + unit * [0, p]`.
    while 0 < q < p:
        divisor = math.gcd(p, q)
        p, q, unit = p // divisor, q // divisor, unit * divisor
        if p % 2 == 0:
            record(0, p)
            start, end = (0, p // 2) if 2 * q <= p else (p // 2, p)
        elif q % 2:
            start, end = p, 0
        else:
            start, gap = 0, q
            while gap % 2 == 0:
                record(start, q)
                start, gap = start + gap // 2, gap // 2
            record(start, p)
            middle = (start + p) // 2
            start, end = (start, middle) if q <= middle else (middle, p)
        origin, unit = origin + unit * start, unit if start < end else -unit
        p, q = abs(end - start), abs(q - start)
    return sorted(triples.values())


def segment_mediated_set(
    first: Sequence[Any], second: Sequence[Any], inner: Sequence[Any]
) -> list[Triple]:
    """Algorithm 2: a mediated set on the segment from `first` to `second` that contains `inner`."""
    position = barycentric_coordinates([first, second], inner)[1]
    return _segment(as_point(first), as_point(second), position)


def mediated_set(trellis: Sequence[Sequence[Any]], inner: Sequence[Any]) -> list[Triple]:
    """Algorithm 3: a mediated set that contains `inner`, with the vertices `trellis`."""
    weights = barycentric_coordinates(trellis, inner)
    vertices, triples = [*map(as_point, trellis)], []
    for k in range(len(vertices) - 1):
        rest = _average(vertices[k + 1 :], weights[k + 1 :])
        triples += _segment(vertices[k], rest, sum(weights[k + 1 :]) / sum(weights[k:]))
    return _distinct(triples)


def odd_mediated_set(trellis: Sequence[Sequence[Any]], inner: Sequence[Any]) -> list[Triple]:
    """Lemma 3.6: a mediated set whose squares are real on all of R^n.

    If the trellis is even and `inner` is integral, every coordinate has an odd denominator, and
    every v and w has even numerators.
    """
    weights = integer_weights(barycentric_coordinates(trellis, inner))
    return _distinct(_odd([*map(as_point, trellis)], list(weights)))


def small_mediated_set(trellis: Sequence[Sequence[Any]], inner: Sequence[Any]) -> list[Triple]:
    """The set that certificates use by default. It has fewer points than Algorithm 3's."""
    mediation = halving(integer_weights(barycentric_coordinates(trellis, inner)))
    scale, scaled = mediation.points([*map(as_point, trellis)], as_point(inner))
    points = [tuple(mpq(a, scale) for a in point) for point in scaled]
    return _distinct(
        (u, points[v], points[w]) for u, (v, w) in zip(points[len(trellis) :], mediation.pairs)
    )


def is_mediated(points: Iterable[Any], vertices: Iterable[Any]) -> bool:
    """Whether each point but the vertices is the midpoint of two others. Points may be numbers."""

    def read(things: Iterable[Any]) -> set[Exponent]:
        return {as_point(p if isinstance(p, Iterable) else [p]) for p in things}

    corners = read(vertices)
    everything = read(points) | corners
    return all(
        any(v != u and tuple(2 * a - b for a, b in zip(u, v)) in everything for v in everything)
        for u in everything - corners
    )


def _odd(vertices: list[Exponent], weights: list[int]) -> list[Triple]:
    if len(vertices) == 1:
        return []
    divisor = math.gcd(*weights)
    weights = [q // divisor for q in weights]
    total = sum(weights)
    # Take off a vertex that leaves an odd total, so that the rest average to an even point.
    k = next((k for k, q in enumerate(weights) if (total - q) % 2), None)
    if k is not None:
        others, rest = vertices[:k] + vertices[k + 1 :], weights[:k] + weights[k + 1 :]
        segment = _odd_segment(vertices[k], _average(others, rest), mpq(sum(rest), total))
        return segment + _odd(others, rest)
    merged = [weights[0] + weights[1], *weights[2:]]
    faces = [[vertex, *vertices[2:]] for vertex in vertices[:2]]
    first, second = (_average(face, merged) for face in faces)
    segment = _odd_segment(first, second, mpq(weights[1], merged[0]))
    return segment + _odd(faces[0], merged) + _odd(faces[1], merged)


def _odd_segment(first: Exponent, second: Exponent, position: Rational) -> list[Triple]:
    """Lemma 3.5. A point that may be odd is the midpoint of the nearer end and its reflection."""
    if position.denominator % 2:
        return _segment(first, second, position)
    if 2 * position > 1:
        first, second, position = second, first, 1 - position
    inner, reflection = (_average([first, second], [1 - t, t]) for t in (position, 2 * position))
    rest = _segment(first, second, 2 * position) if 2 * position < 1 else []
    return [(inner, first, reflection), *rest]


def _segment(first: Exponent, second: Exponent, position: Rational) -> list[Triple]:
    p = int(position.denominator)
    step = [(b - a) / p for a, b in zip(first, second)]
    triples = mediated_sequence(p, int(position.numerator))
    at = {
        k: tuple([a + k * h for a, h in zip(first, step)]) for k in {0, p, *(t[0] for t in triples)}
    }
    return [(at[u], at[v], at[w]) for u, v, w in triples]


def _average(points: Sequence[Exponent], weights: Sequence[Rational]) -> Exponent:
    total = mpq(sum(weights))
    return tuple(sum(w * a for w, a in zip(weights, axis) if a) / total for axis in zip(*points))


def _distinct(triples: Iterable[Triple]) -> list[Triple]:
    first: dict[Exponent, Triple] = {}
    for triple in triples:
        first.setdefault(triple[0], triple)
    return list(first.values())
