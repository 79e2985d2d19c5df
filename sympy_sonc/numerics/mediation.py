"""A mediated set in the shape that solving and rounding need.

Points are numbered: the circuit's vertices, then its inner point, then the rest. Each point after
the vertices is the midpoint of a pair. A pair holds vertices, later points, or *seeds*: points
whose barycentric coordinates are stored. So one pass backwards finds every position, and one pass
forwards, with a small system for the seeds, finds every weight.

>>> halving((1, 1, 1)).pairs
((5, 4), (2, 3), (0, 1))
"""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from operator import add, mul
from typing import Any

from gmpy2 import exp, mpq

from ..checker.polynomials.polynomial import Exponent, Rational

Weights = tuple[int, ...]  # coprime and positive; barycentric once divided by their sum
Barycentric = tuple[Rational, ...]


@dataclass(frozen=True)
class Mediation:
    vertices: int
    pairs: tuple[tuple[int, int], ...]
    seeds: dict[int, Barycentric]
    # If known, and the inner point is the only seed: its total weight for a demand of 1.
    turnover: Rational | None = None

    def interpolate(self, values: Sequence[Any]) -> list[Any]:
        """An affine function at every point, from its values at the vertices."""
        result: list[Any] = [*values, *[None] * len(self.pairs)]
        for seed, weights in self.seeds.items():
            result[seed] = sum(map(mul, weights, values))
        for u in reversed(range(self.vertices, len(result))):
            if result[u] is None:
                v, w = self.pairs[u - self.vertices]
                result[u] = (result[v] + result[w]) / 2
        return result

    def ratios(self, heights: Sequence[Any]) -> list[Any]:
        """Of the squares that vanish where the vertices' monomials have these logarithms."""
        at = self.interpolate(heights)
        return [exp((at[v] - at[w]) / 2) for v, w in self.pairs]

    def points(
        self, vertices: Sequence[Exponent], inner: Exponent
    ) -> tuple[int, tuple[tuple[int, ...], ...]]:
        """A common denominator, and every point times it."""
        known = dict(enumerate([*vertices, inner]))
        for seed in self.seeds.keys() - known.keys():
            weights = self.seeds[seed]
            known[seed] = tuple(sum(map(mpq.__mul__, weights, axis)) for axis in zip(*vertices))
        depth = [0] * (self.vertices + len(self.pairs))
        derived = [u for u in reversed(range(self.vertices, len(depth))) if u not in known]
        for u in derived:
            v, w = self.pairs[u - self.vertices]
            depth[u] = 1 + max(depth[v], depth[w])
        values = set().union(*known.values())
        scale = math.lcm(*(int(a.denominator) for a in values)) << max(depth)
        scaled = {a: int(a * scale) for a in values}
        points: list[Any] = [None] * len(depth)
        for u, exponent in known.items():
            points[u] = tuple(map(scaled.__getitem__, exponent))
        for u in derived:
            v, w = self.pairs[u - self.vertices]
            points[u] = tuple([a >> 1 for a in map(add, points[v], points[w])])
        return scale, tuple(points)

    def weights(self, ratios: Sequence[Any], demand: Any, excess: Any = 0) -> list[Any]:
        """The weights at which squares with these ratios supply -demand * x**inner.

        A square's cross term cancels what earlier squares put on its midpoint. In rounded
        arithmetic, `excess` is the share by which each seed is oversupplied.
        """
        zero, weights = 0 * demand, []
        need = [zero] * (self.vertices + len(self.pairs))
        need[self.vertices] = demand
        for run in self._runs():
            seeds = [u for u in run if u in self.seeds]
            if excess and self.turnover:  # the ratios are then close enough to those of one y
                supply = [demand * self.turnover * (1 + 8 * excess)]
            else:
                arriving, returns = need.copy(), [[zero] * len(need) for _ in seeds]
                self._pass_down(ratios, run, {}, arriving)
                for seed, column in zip(seeds, returns):
                    self._pass_down(ratios, run, {seed: zero + 1}, column)
                system = [
                    [(s == t) - column[s] for t, column in zip(seeds, returns)] for s in seeds
                ]
                wanted = [arriving[seed] for seed in seeds]
                supply = _solve_dominant(system, wanted)
                if excess:
                    wanted = [a + excess * b for a, b in zip(wanted, supply)]
                    supply = _solve_dominant(system, wanted)
            weights += self._pass_down(ratios, run, dict(zip(seeds, supply)), need)
        return weights

    def _runs(self) -> list[range]:
        """Stretches of points such that no pair reaches back from one into an earlier one."""
        end = self.vertices + len(self.pairs)
        starts, earliest = [end], end
        for u in reversed(range(self.vertices + 1, end if len(self.seeds) > 1 else 0)):
            earliest = min(
                earliest, *(p for p in (u, *self.pairs[u - self.vertices]) if p >= self.vertices)
            )
            if earliest == u and u in self.seeds:
                starts.append(u)
        return [*itertools.starmap(range, itertools.pairwise([self.vertices, *starts[::-1]]))]

    def _pass_down(
        self, ratios: Sequence[Any], run: range, supply: Mapping[int, Any], need: list[Any]
    ) -> list[Any]:
        """The weights of a run's squares. What they put on their ends is added to `need`."""
        weights, own = [], slice(run.start - self.vertices, run.stop - self.vertices)
        for u, (v, w), ratio in zip(run, self.pairs[own], ratios[own]):
            weight = supply.get(u, 0) if u in self.seeds else need[u]
            if weight:
                weight /= ratio + ratio
                need[v] += weight
                need[w] += weight * ratio * ratio
            weights.append(weight)
        return weights


Mediate = Callable[[Weights], Mediation]


def halving(weights: Weights) -> Mediation:
    """A small mediated set, after an idea in Wang and Magron's SONCSOCP.

    Weight on the inner point pads the total to a power of two. Then, from the lowest bit up, two
    points with that bit set each move the lesser of their weights to their midpoint. The pair is
    the one whose difference ends in most zeros, so what stays behind is left alone the longest.
    """
    size, total = len(weights), sum(weights)
    whole = 1 << (total - 1).bit_length()
    by_lowest_bit: dict[int, list[tuple[int, int]]] = {}
    for point, weight in enumerate([*weights, whole - total]):
        by_lowest_bit.setdefault(weight & -weight, []).append((weight, point))
    pairs: list[tuple[int, int]] = []
    for bit in range(whole.bit_length() - 1):
        for (a, v), (b, w) in _pair_up(by_lowest_bit.pop(1 << bit, [])):
            pairs.append((v, w))
            moved, left = 2 * min(a, b), abs(a - b)
            by_lowest_bit.setdefault(moved & -moved, []).append((moved, size + len(pairs)))
            by_lowest_bit.setdefault(left & -left, []).append((left, v if a > b else w))
    # The last midpoint made is the inner point itself.
    number = [*range(size + 1), *reversed(range(size, size + len(pairs)))]
    return Mediation(
        size,
        tuple([(number[v], number[w]) for v, w in reversed(pairs)]),
        {size: tuple([mpq(q, total) for q in weights])},
        mpq(whole, total),
    )


def halving_in_order(weights: Weights, order: Sequence[int]) -> Mediation:
    """The same method with the vertices in another order, which may pair them otherwise."""
    made, size = halving(tuple(weights[i] for i in order)), len(weights)
    number = [*order, *range(size, size + len(made.pairs))]
    pairs = tuple((number[v], number[w]) for v, w in made.pairs)
    return Mediation(size, pairs, halving(weights).seeds)


def from_midpoints(
    weights: Weights, midpoints: Mapping[Barycentric, tuple[Barycentric, Barycentric]]
) -> Mediation:
    """Number the part of a mediated set, in barycentric coordinates, that the inner point needs."""
    inner = tuple(mpq(q, sum(weights)) for q in weights)
    return numbered(corners(len(weights)), inner, midpoints, lambda point: point)


def numbered[Name](
    vertices: Sequence[Name],
    inner: Name,
    midpoints: Mapping[Name, tuple[Name, Name]],
    position: Callable[[Name], Barycentric],
) -> Mediation:
    """The same, for points that go by any names."""
    size = len(vertices)
    finished, seen, stack = [], {inner, *vertices}, [inner]
    while stack:
        new = next((end for end in midpoints[stack[-1]] if end not in seen), None)
        if new is None:
            finished.append(stack.pop())
        else:
            seen.add(new)
            stack.append(new)
    points = [*vertices, *reversed(finished)]
    number = {point: i for i, point in enumerate(points)}
    pairs = tuple((number[midpoints[u][0]], number[midpoints[u][1]]) for u in points[size:])
    back = {end for u, pair in enumerate(pairs, size) for end in pair if size <= end < u}
    return Mediation(size, pairs, {u: position(points[u]) for u in sorted(back | {size})})


def corners(size: int) -> list[Barycentric]:
    return [tuple(mpq(i == j) for j in range(size)) for i in range(size)]


def integer_weights(barycentric: Sequence[Rational]) -> Weights:
    total = math.lcm(*(int(w.denominator) for w in barycentric))
    return tuple(int(w * total) for w in barycentric)


def _pair_up(items: list[tuple[int, int]]) -> list[Any]:
    """Pair the weights whose low bits agree longest. Sorted by those bits, they are adjacent."""
    if len(items) <= 2:
        return [items] if items else []
    pairs = []
    waiting: list[tuple[int, int]] = []
    for item in sorted(items, key=lambda item: bin(item[0])[:1:-1]):
        while len(waiting) > 1:
            before, after = waiting[-1][0] ^ waiting[-2][0], waiting[-1][0] ^ item[0]
            if before and (not after or before & -before < after & -after):
                break
            pairs.append((waiting.pop(-2), waiting.pop()))
        waiting.append(item)
    while waiting:
        pairs.append((waiting.pop(-2), waiting.pop()))
    return pairs


def _solve_dominant(matrix: list[list[Any]], rhs: list[Any]) -> list[Any]:
    """For an M-matrix, in any arithmetic: no pivoting is needed."""
    rows = [[*row, b] for row, b in zip(matrix, rhs)]
    for i, pivot in enumerate(rows):
        for row in rows:
            if row is not pivot and row[i]:
                factor = row[i] / pivot[i]
                row[i:] = [a - factor * b for a, b in zip(row[i:], pivot[i:])]
    return [row[-1] / row[i] for i, row in enumerate(rows)]
