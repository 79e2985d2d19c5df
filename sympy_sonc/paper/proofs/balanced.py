"""Plain SONC for a polynomial with a known positive zero, as most contest claims have at 1.

Each circuit must vanish there too. So take the terms' values at the zero, and the question is
linear: can each negative term draw its value from positive terms whose exponents average to its
own, and use them all up? Terms that a symmetry exchanges share their unknowns, which leaves a small
linear program for a large polynomial.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import gmpy2
import numpy as np
from gmpy2 import mpq

from ...base.budget import tick
from ...base.settings import Run, stage
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.binomials import Block
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.orthants import Magnitudes
from ...checker.polynomials.polynomial import Exponent, Permutation, Polynomial, Rational
from ...checker.proof import Proof
from ...numerics.arrays import Arithmetic
from ...numerics.exact_linear import affine_system, echelon, minimise
from ...numerics.highs import Infeasible, LinearProgram
from ...numerics.mediation import integer_weights
from ...numerics.short_numbers import log2, monomial_at, recognise, value_at
from ...points.descent import lowest_ratio
from ..rounding.lifting import Lifter
from .refinement import Undecided

Draws = dict[Exponent, Rational]  # what one negative term takes from each positive one

_MOST_UNKNOWNS = 60_000
_MOST_DIGITS = 300


def rational_zero(goal: Goal) -> list[Rational] | None:
    """A positive zero of the PN form, looked for with as many digits as its terms call for."""
    f = Magnitudes().reduce(goal)[0].polynomial
    sizes, first = [log2(abs(c)) for c in f.values()], next(iter(f))
    digits = 20 + int((max(sizes) - min(sizes)) * math.log10(2) / 2)
    if digits > _MOST_DIGITS or any(a % 1 for e in f for a in e):
        return None
    # Where the zeros form a curve or a surface, some coordinates may be fixed at 1.
    kept = echelon([[a - b for a, b in zip(e, first)] for e in f], goal.size)[1]
    restricted = {tuple([e[i] for i in kept]): c for e, c in f.items()}
    zero, arithmetic = [mpq(1)] * goal.size, Arithmetic(digits)
    with arithmetic.active():
        for i, log in zip(kept, lowest_ratio(restricted, np.zeros(len(kept)), arithmetic)[0]):
            zero[i] = recognise(gmpy2.exp(log), 1e-15, 30) if abs(log) < 1e4 else None
    if None in zero or value_at(f, zero):
        return None
    return zero


def balanced_proof(
    goal: Goal, zero: Sequence[Rational], group: Sequence[Permutation], run: Run
) -> Proof | None:
    """The group must fix the zero. None if the program is too large, or its answer unclear.

    Raises `Undecided` if there is no proof.
    """
    f = Magnitudes().reduce(goal)[0].polynomial
    first = {e: min([tuple([e[i] for i in p]) for p in group]) for e in f}
    totals: Polynomial = {}
    for e, c in f.items():
        totals[first[e]] = totals.get(first[e], 0) + c
    totals = {e: c * monomial_at(e, zero) for e, c in totals.items()}
    outer, inner = [e for e in f if f[e] > 0], [e for e in totals if f[e] < 0]
    if len(outer) * len(inner) > _MOST_UNKNOWNS:
        return None
    with stage("solve"):
        try:
            draws = _draws(outer, inner, first, totals)
        except Infeasible:
            raise Undecided("outside the cone") from None
    if draws is None:
        return None
    lifter = Lifter(goal, run)
    blocks: list[Block] = []
    with stage("round"):
        for b, own in draws.items():
            for circuit in _circuits(b, own):
                blocks += _orbit(b, circuit, zero, group, lifter)
    run.solvers_used.append("circuit")
    return lifter.proof(blocks, {})


def _draws(
    outer: list[Exponent],
    inner: list[Exponent],
    first: dict[Exponent, Exponent],
    totals: Polynomial,
) -> dict[Exponent, list[Draws]] | None:
    """For each orbit of negative terms, groups of draws that each average to its first term."""
    orbits, positive, size = {e: k for k, e in enumerate(totals)}, set(outer), len(outer[0])
    rows = {e: orbits[first[e]] for e in outer}
    program = LinearProgram([*map(abs, totals.values()), *[0] * (size * len(inner))])
    names: list[tuple[Exponent, tuple[Exponent, ...]]] = []
    for k, b in enumerate(inner):
        tick()
        means = range(len(totals) + k * size, len(totals) + (k + 1) * size)
        for a in outer:
            offset = [x - y for x, y in zip(a, b)]
            distance = float(sum([x * x for x in offset]))
            program.add([rows[a], orbits[b], *means], [1, 1, *offset], 2 + distance / 100)
            names.append((b, (a,)))
            # A draw on two terms alike is a single square, so it is made cheaper.
            if offset > [0] * size and (w := tuple([y - x for x, y in zip(offset, b)])) in positive:
                program.add([rows[a], rows[w], orbits[b]], [1, 1, 2], 1)
                names.append((b, (a, w)))
    amounts = program.solve()
    if amounts is None:
        return None
    draws: dict[Exponent, list[Draws]] = {b: [{}] for b in inner}
    for column, amount in amounts.items():
        b, terms = names[column]
        if len(terms) == 1:
            draws[b][0][terms[0]] = amount
        else:
            draws[b].append(dict.fromkeys(terms, amount))
    return draws


def _circuits(inner: Exponent, groups: list[Draws]) -> Iterator[Draws]:
    """By Caratheodory's theorem, each group is a sum of draws on the vertices of a simplex."""
    for left in groups:
        while left:
            weights = minimise([0] * len(left), *affine_system(list(left), inner)) or []
            simplex = {a: weight for a, weight in zip(left, weights) if weight}
            mass = min(left[a] / weight for a, weight in simplex.items())
            yield {a: mass * weight for a, weight in simplex.items()}
            left = {a: rest for a, c in left.items() if (rest := c - mass * simplex.get(a, 0))}


def _orbit(
    inner: Exponent,
    circuit: Draws,
    zero: Sequence[Rational],
    group: Sequence[Permutation],
    lifter: Lifter,
) -> Iterator[Block]:
    """The circuit's distinct images, which share its mass."""
    images = {frozenset(poly.permute(circuit, p).items()): p for p in group}
    vertices, mass = sorted(circuit), sum(circuit.values())
    weights = integer_weights([circuit[a] / mass for a in vertices])
    values = [monomial_at(a, zero) for a in vertices]
    block = lifter.tight(vertices, inner, weights, values, mass / len(images))
    for p in images.values():
        yield replace(block, points=tuple([tuple([x[i] for i in p]) for x in block.points]))
