"""A basis split by symmetry, and cut down by the known zeros and the equalities.

A Gram matrix may be taken invariant under the block's symmetries. It is then block diagonal, with
one *piece* for each irreducible representation. Within that, one copy of the representation's
multiplicity space is enough, since summing over the group brings back the others.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from ..base.budget import tick
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.polynomial import Permutation
from ..numerics.arrays import Array
from ..numerics.short_numbers import value_at
from ..points.symmetry import compose
from ..points.zeros import Zero
from .integer_matrices import alike, compact, independent_rows, primitive, short_vectors, whole
from .levels import GramBlock
from .problem import Problem

_HIGHEST_ORDER = 6


class SymmetrySplitter:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._orders: dict[tuple[Zero, int], int] = {}

    def pieces(self, block: GramBlock) -> Iterator[Array]:
        """Each piece's basis, as rows of coefficients of the block's monomials."""
        size, conditions = len(block.monomials), self._conditions(block)
        if size == 1:
            if not conditions.any():
                yield np.ones((1, 1))
            return
        places = {monomial: k for k, monomial in enumerate(block.monomials)}
        moves = [
            [places[tuple([m[i] for i in p])] for m in block.monomials] for p in block.stabiliser
        ]
        multiples = self._multiples(block)
        for coefficients in _projections(block.stabiliser):
            tick()
            projection = np.zeros((size, size))
            for c, move in zip(coefficients, moves):
                projection[np.arange(size), move] += c
            vectors = projection
            if len(block.stabiliser) > 1:
                vectors = primitive(projection[independent_rows(projection)])
            if len(vectors) and len(conditions):
                vectors = short_vectors(vectors, conditions)
            if len(vectors) and len(multiples):
                # What differs by a multiple of an equality is the same on the domain.
                vectors = vectors[np.argsort((vectors != 0) @ np.arange(size) ** 2, kind="stable")]
                stacked = np.vstack(alike([multiples, vectors]))
                chosen = np.array(independent_rows(stacked)) - len(multiples)
                vectors = vectors[chosen[chosen >= 0]]
            if len(vectors):
                yield vectors

    def _multiples(self, block: GramBlock) -> Array:
        places, rows = {monomial: k for k, monomial in enumerate(block.monomials)}, []
        for index in self.problem.equalities:
            g = self.problem.factor(index)
            unit, lead = math.lcm(*(int(c.denominator) for c in g.values())), max(g, default=())
            for monomial in block.monomials if g else ():
                multiple = poly.shift(g, tuple(a - b for a, b in zip(monomial, lead)))
                if (
                    min(a - b for a, b in zip(monomial, lead)) >= 0
                    and multiple.keys() <= places.keys()
                ):
                    rows.append([int(multiple.get(m, 0) * unit) for m in block.monomials])
        return compact(np.array(rows, dtype=object).reshape(len(rows), len(places)))

    def _conditions(self, block: GramBlock) -> Array:
        """Linear conditions that each square's base meets at the zeros.

        Near a zero, the summands cannot cancel one another. So each vanishes to the order that the
        claim does. A coordinate that is on its boundary counts once, and then twice, in that order.
        """
        problem, basis, rows = self.problem, tuple(block.monomials), []
        if problem.opposite in block.product.facts:
            return np.zeros((0, len(block.monomials)))
        for zero in problem.zeros:
            if block.is_circuit or problem.goal.facts:
                if value_at(block.factor, zero):
                    rows.append(_derivatives(basis, zero, (0,) * problem.size))
                continue
            wanted: set[tuple[int, ...]] = set()
            for boundary in (1, 2) if self._weights(zero, 1) != self._weights(zero, 2) else (1,):
                weights = self._weights(zero, boundary)
                own = sum(w * a for w, a, x in zip(weights, block.product.exponent, zero) if not x)
                needed = (self._order(zero, boundary) - own + 1) // 2
                wanted.update(_orders_below(weights, needed))
            rows += [_derivatives(basis, zero, orders) for orders in sorted(wanted)]
        return compact(np.array(rows, dtype=object).reshape(len(rows), len(block.monomials)))

    def _weights(self, zero: Zero, boundary: int) -> tuple[int, ...]:
        problem = self.problem
        return tuple(
            0 if i not in problem.used else boundary if sign != "real" and not x else 1
            for i, (sign, x) in enumerate(zip(problem.goal.signs, zero))
        )

    def _order(self, zero: Zero, boundary: int) -> int:
        """The weighted order to which the claim vanishes."""
        if (zero, boundary) not in self._orders:
            claim, weights = self.problem.claim, self._weights(zero, boundary)
            exponents = np.array(list(claim))
            largest = max(map(abs, claim.values()))
            coefficients = np.array([float(c / largest) for c in claim.values()])
            order, point = 1, np.array(zero, dtype=float)
            while order < _HIGHEST_ORDER:
                orders = np.array(_orders_below(weights, order + 1))
                orders = orders[orders @ weights == order][:, None, :]
                powers = np.maximum(exponents - orders, 0)
                terms = (_binomials()[exponents, orders] * point**powers).prod(
                    axis=2
                ) * coefficients
                if not (abs(terms.sum(axis=1)) <= 1e-13 * abs(terms).sum(axis=1)).all():
                    break
                order += 1
            for p in self.problem.group:
                self._orders[tuple(zero[i] for i in p), boundary] = order
        return self._orders[zero, boundary]


@lru_cache(maxsize=256)  # many blocks have the same basis
def _derivatives(
    basis: tuple[tuple[int, ...], ...], zero: Zero, orders: tuple[int, ...]
) -> list[int]:
    """A multiple of one Taylor coefficient of each monomial."""
    tables = []
    for x, k, top in zip(zero, orders, map(max, zip(*basis))):
        p, q = int(x.numerator), int(x.denominator)
        tables.append(
            [math.comb(a, k) * p ** max(a - k, 0) * q ** (top - a) for a in range(top + 1)]
        )
    return [math.prod(map(list.__getitem__, tables, monomial)) for monomial in basis]


@lru_cache(maxsize=256)
def _orders_below(weights: tuple[int, ...], limit: int) -> tuple[tuple[int, ...], ...]:
    found: list[tuple[tuple[int, ...], int]] = [((), 0)] if limit > 0 else []
    for w in weights:
        found = [
            ((*start, k), used + k * w)
            for start, used in found
            for k in range(-(-(limit - used) // w) if w else 1)
        ]
    return tuple(orders for orders, _ in found)


@lru_cache(maxsize=1)
def _binomials() -> Array:
    return np.array(
        [[math.comb(a, k) for k in range(_HIGHEST_ORDER + 1)] for a in range(1000)], float
    )


@lru_cache(maxsize=256)
def _projections(group: tuple[Permutation, ...]) -> list[list[int]]:
    """For each piece, a multiple of its projection, as a combination of the permutations."""
    size, place = len(group), {p: k for k, p in enumerate(group)}
    table = np.array([[place[compose(p, q)] for q in group] for p in group])
    inverse = table.argmin(axis=1)  # the identity comes first

    # The eigenspaces of a generic central element are the parts of the group algebra that belong to
    # each representation. Elements that generate the same subgroup share a weight, which joins the
    # representations that are conjugate, and keeps everything rational.
    def subgroup(g: int) -> frozenset[int]:
        powers = [0]
        while table[powers[-1], g]:
            powers.append(int(table[powers[-1], g]))
        return frozenset(powers)

    subgroups = [*map(subgroup, range(size))]
    random = np.random.default_rng(0).random(size)
    weights = np.array(
        [
            random[
                min(subgroups.index(subgroups[table[table[h, g], inverse[h]]]) for h in range(size))
            ]
            for g in range(size)
        ]
    )
    values, vectors = np.linalg.eigh(weights[table[:, inverse]])
    groups = np.split(np.arange(size), np.flatnonzero(np.diff(values) > 1e-7) + 1)
    projections = []
    for members in groups:
        projection = np.rint(size * vectors[:, members] @ vectors[0, members])
        # Halve it with exchanges that commute, for as long as they split it.
        chosen: list[int] = []
        for s in range(1, size):
            if not table[s, s] and all(table[s, t] == table[t, s] for t in chosen):
                odd, even = projection - projection[table[s]], projection + projection[table[s]]
                if odd.any() and even.any():
                    projection, chosen = odd, [*chosen, s]
        projections.append(whole(primitive(projection[None]))[0].tolist())
    return sorted(projections, reverse=True)
