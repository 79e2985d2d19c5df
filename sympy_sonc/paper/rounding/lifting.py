"""One circuit as a block of binomial squares.

Given values y on the vertices, extend log y affinely to the mediated set. The square on the pair
(v, w) with the ratio sqrt(y_v / y_w) vanishes at y. Any ratios at all give an exact identity,
once the weights are passed down from the inner term; these ratios take least from the vertices.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import permutations
from typing import Any, TypeAlias

from gmpy2 import mpfr, mpq

from ...base.settings import Run
from ...checker.polynomials.binomials import Block, Squares
from ...checker.polynomials.compact import Compact, CompactBlock
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.orthants import Magnitudes
from ...checker.polynomials.polynomial import Exponent, Polynomial, Rational
from ...checker.polynomials.radicals import Number
from ...checker.proof import Proof
from ...numerics.mediation import (
    Barycentric,
    Mediation,
    Weights,
    corners,
    from_midpoints,
    halving,
    halving_in_order,
    numbered,
)
from ...numerics.short_numbers import factor_together, power_product
from ..mediated import mediated_sequence, odd_mediated_set
from .lattice import lattice_mediation

_MOST_SQUARES_FOR_LATTICE = 10

AnyBlock: TypeAlias = Block | CompactBlock


def ordinary(blocks: Sequence[AnyBlock]) -> list[Block]:
    return [block for block in blocks if isinstance(block, Block)]


class Lifter:
    """Chooses the mediated sets for one goal, and assembles its proof."""

    def __init__(self, goal: Goal, run: Run) -> None:
        self.goal = goal
        self.mediate = cache(_paper_mediation if run.mediated == "paper" else halving)
        real = run.form == "real" and goal.real_variables
        self._default = cache(_odd_mediation) if real else self.mediate
        self._real, self._may_choose = real, run.mediated != "paper"
        self.may_be_compact = self._may_choose and not real and not goal.strict
        self._ordinary = cache(self._ordinary_mediation)

    def mediation(
        self, vertices: Sequence[Exponent], inner: Exponent, weights: Weights, readable: bool
    ) -> Mediation:
        even = self._ordinary(tuple(vertices), inner, weights) if readable else None
        return even or self._default(weights)

    def rounded(
        self,
        mediation: Mediation,
        vertices: Sequence[Exponent],
        inner: Exponent,
        ratios: Sequence[Any],
        demand: Rational,
        excess: Any,
    ) -> tuple[Block, list[Rational]]:
        """A block with short weights, and what it takes from each vertex. MPFR must round up."""
        weights = _exactly(mediation.weights(ratios, mpfr(demand), excess))
        ratios, (scale, points) = _exactly(ratios), mediation.points(vertices, inner)
        if not self.goal.is_even(inner) and self._is_real(mediation, scale, points):
            weights[0] = demand / (2 * ratios[0])  # a leftover odd monomial would have no sign
        return _block(mediation, scale, points, weights, ratios, demand)

    def tight(
        self,
        vertices: Sequence[Exponent],
        inner: Exponent,
        weights: Weights,
        values: Sequence[Rational],
        mass: Rational,
    ) -> Block:
        """The block for mass * (sum(lambda_a x**a / y_a) - x**b / y_b), given y on the vertices."""
        bases, vectors = factor_together(values)

        def is_rational(point: Barycentric) -> bool:
            return not any(sum(map(mpq.__mul__, point, column)) % 1 for column in zip(*vectors))

        def candidates() -> Iterator[Mediation | None]:
            yield self.mediation(vertices, inner, weights, True)
            yield self._default(weights)
            squares = len(halving(weights).pairs)
            if self._may_choose and squares <= _MOST_SQUARES_FOR_LATTICE:
                if len(weights) <= 4 and not self._real:
                    yield from map(
                        partial(halving_in_order, weights), permutations(range(len(weights)))
                    )
                for spacing in (2,) if self._real else (2, 1):
                    yield lattice_mediation(
                        vertices, inner, weights, spacing, 2 * squares + 2, is_rational
                    )

        def powers(mediation: Mediation) -> list[tuple[Rational, ...]]:
            columns = [mediation.interpolate([*map(mpq, column)]) for column in zip(*vectors)]
            return list(zip(*columns)) or [()] * (len(vertices) + len(mediation.pairs))

        rational = (m for m in candidates() if m and not any(k % 1 for p in powers(m) for k in p))
        mediation = next(rational, None) or self.mediation(vertices, inner, weights, True)
        at = powers(mediation)
        flows = mediation.weights([mpq(1)] * len(mediation.pairs), mass)
        squares = tuple(
            (
                flow * power_product(bases, [-k for k in at[v]]),
                power_product(bases, [a - b for a, b in zip(at[v], at[u])]),
                v,
                w,
                u,
            )
            for u, ((v, w), flow) in enumerate(zip(mediation.pairs, flows), len(vertices))
        )
        return Block(*mediation.points(vertices, inner), squares)

    def proof(self, all_blocks: Sequence[AnyBlock], monomials: Polynomial) -> Proof:
        """The identity for f itself where the squares allow it, and else for its PN form."""
        goal, blocks = self.goal, ordinary(all_blocks)
        if compact := tuple(block for block in all_blocks if isinstance(block, CompactBlock)):
            proof = Proof(Compact(compact), (Proof(Squares(tuple(blocks), monomials)),))
            return Proof(Magnitudes(), (proof,)) if goal.real_variables else proof
        ends = (
            (b, i)
            for b in blocks
            for i in [*(i for s in b.squares for i in s[2:4]), *(i for _, i in b.monomials)]
        )
        if goal.real_variables and not all(goal.is_even(b.exponent(i)) for b, i in ends):
            return Proof(Magnitudes(), (Proof(Squares(tuple(blocks), monomials)),))
        signed = []
        for block in blocks:
            (weight, ratio, v, w, u), *others = block.squares
            if goal.polynomial.get(inner := block.exponent(u), 0) > 0 and not goal.is_even(inner):
                block = replace(block, squares=((weight, -ratio, v, w, u), *others))
            signed.append(block)
        return Proof(Squares(tuple(signed), monomials))

    def _is_real(self, mediation: Mediation, scale: int, points: Sequence[Exponent]) -> bool:
        return all(
            mpq(points[end][i], scale).numerator % 2 == 0
            for pair in mediation.pairs
            for end in pair
            for i in self.goal.real_variables
        )

    def _ordinary_mediation(
        self, vertices: tuple[Exponent, ...], inner: Exponent, weights: Weights
    ) -> Mediation | None:
        small = halving(weights)
        if not self._may_choose or len(small.pairs) > _MOST_SQUARES_FOR_LATTICE:
            return None
        scale, points = small.points(vertices, inner)
        if not any(a % (2 * scale) for pair in small.pairs for end in pair for a in points[end]):
            return small
        return lattice_mediation(vertices, inner, weights, 2, len(small.pairs) + 2)


def exact_block(
    mediation: Mediation,
    vertices: Sequence[Exponent],
    inner: Exponent,
    ratios: Sequence[Rational],
    demand: Rational,
) -> tuple[Block, list[Rational]]:
    """A block with no monomials, and what it takes from each vertex. For short ratios."""
    weights = mediation.weights(ratios, demand)
    return _block(mediation, *mediation.points(vertices, inner), weights, ratios, demand)


def _block(
    mediation: Mediation,
    scale: int,
    points: tuple[tuple[int, ...], ...],
    weights: Sequence[Number],
    ratios: Sequence[Number],
    demand: Rational,
) -> tuple[Block, list[Rational]]:
    size, total, squares = mediation.vertices, [mpq(0)] * len(points), []
    total[size] = demand
    for u, ((v, w), weight, ratio) in enumerate(zip(mediation.pairs, weights, ratios), size):
        squares.append((weight, ratio, v, w, u))
        cross = weight * ratio
        total[v] += weight
        total[w] += cross * ratio
        total[u] -= cross + cross
    monomials = tuple([(-c, u) for u, c in enumerate(total[size:], size) if c])
    return Block(scale, points, tuple(squares), monomials), total[:size]


def _exactly(numbers: Sequence[Any]) -> list[Rational]:
    return [mpq(*x.as_integer_ratio()) for x in numbers]  # five times faster than mpq(x)


def _paper_mediation(weights: Weights) -> Mediation:
    """Algorithm 3. Segment k runs from vertex k to the mean of the later ones.

    A point is named by its segment and its place there, which is much quicker than by coordinates.
    """
    size, rests = len(weights), [sum(weights[k:]) for k in range(len(weights))]
    entries = [mpq(rests[k + 1], rests[k]).as_integer_ratio() for k in range(size - 1)] + [(0, 1)]
    midpoints = {}
    for k, (entry, length) in enumerate(entries[:-1]):
        for u, v, w in mediated_sequence(length, entry):
            midpoints[k, u] = (k, v), ((k, w) if w < length else (k + 1, entries[k + 1][0]))

    def position(name: tuple[int, int]) -> Barycentric:
        k, along = name[0], mpq(name[1], entries[name[0]][1])
        return (*[mpq(0)] * k, 1 - along, *(along * q / rests[k + 1] for q in weights[k + 1 :]))

    return numbered([(k, 0) for k in range(size)], (0, entries[0][0]), midpoints, position)


def _odd_mediation(weights: Weights) -> Mediation:
    triples = odd_mediated_set(corners(len(weights)), [mpq(q, sum(weights)) for q in weights])
    return from_midpoints(weights, {u: (v, w) for u, v, w in triples})
