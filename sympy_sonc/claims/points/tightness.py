"""The points where a proved inequality is tight, or else where it comes closest.

A sum of binomial squares says where it vanishes: each square fixes the ratio of two monomials. For
any other proof we take the simple points of a grid, and local minima made exact.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np
import sympy as sp
from gmpy2 import mpq

from ...base.trees import difference
from ...checker.polynomials.binomials import Squares
from ...checker.polynomials.orthants import Magnitudes
from ...checker.polynomials.polynomial import Rational
from ...checker.polynomials.radicals import Radical, Roots
from ...checker.proof import Proof
from ...checker.translation.coercion import to_sympy
from ...numerics.arrays import DOUBLE, Array
from ...numerics.exact_linear import solve
from ...numerics.full_blocks import written_out
from ...numerics.short_numbers import factor_together, log2, power_product
from ..exact_points import Point
from ..numbers import sign_of
from ..writing import number_expr
from .descent import opposing_signs
from .point_search import Found, PointSearch
from .polishing import exact_minimisers

_MOST_SQUARES_SOLVED = 400
_STARTS = 8

Ratio = tuple[Roots, Rational]


def lowest_point(
    search: PointSearch, bound: sp.Expr, proof: Proof | None, starts: int = _STARTS
) -> Found | None:
    """A point where the bound is attained if one is found, and else the best point found."""
    point = next(tight_points(search, bound, proof, starts), None)
    if point is not None:
        return Found(point, bound)
    return search.lowest(_Binomials(search, proof).guesses(), starts)


def least_value_seen(search: PointSearch, bound: float, proof: Proof | None) -> sp.Expr | None:
    """In floats. The search stops early at a value that all but meets the bound."""
    values = []
    for starts in (0, _STARTS // 2):
        guesses = [] if starts else _Binomials(search, proof).guesses()
        with DOUBLE.active():
            values += [
                search.landscape.value(p[None])[0] for p in search.lowest_minima(starts, guesses)
            ]
        if values and min(values) - bound < 1e-5 * max(1, abs(bound)):
            break
    return sp.Float(min(values)) if values else None


def tight_points(
    search: PointSearch, bound: sp.Expr, proof: Proof | None, starts: int = _STARTS
) -> Iterator[Point]:
    """Exact points of the domain at which the expression equals the bound, the simplest first."""
    seen: list[Point] = []
    for values in _candidates(search, float(bound), _Binomials(search, proof), starts):
        for point, value in itertools.islice(search.in_domain(values), 2):
            if point not in seen and sign_of(difference(value, bound)) == 0:
                seen.append(point)
                yield point


def _candidates(
    search: PointSearch, bound: float, squares: _Binomials, starts: int
) -> Iterator[list[sp.Expr]]:
    landscape = search.landscape

    def attains(points: Array, tolerance: float) -> Array:
        with DOUBLE.active():
            size = np.exp(landscape.numerator.at(points)[1] - landscape.denominator(points)[1])
            close = abs(landscape.value(points) - bound) <= tolerance * (size + abs(bound)) + 1e-300
            return close & landscape.feasible(points, tolerance)

    if (zero := squares.common_zero()) is not None:
        yield zero
    values, points = search.grid
    for k in np.flatnonzero(attains(points, 1e-12))[:60]:
        yield [*map(to_sympy, values[k])]
    for minimum in search.lowest_minima(starts, squares.guesses())[:4]:
        with DOUBLE.active():
            is_close = abs(landscape.value(minimum[None])[0] - bound) < 1e-9 * max(1, abs(bound))
            near = (
                list(dict.fromkeys(search.near(minimum)))
                if is_close or attains(minimum[None], 1e-8)[0]
                else []
            )
            short = [v for v in near if all(x.denominator < 10**4 for x in v)]
            rational = list(itertools.compress(short, attains(landscape.complete(short), 1e-13)))
        if rational:
            yield [*map(to_sympy, rational[0])]
        # At a double root, a fraction of a few digits comes as close as a double can tell.
        if near and not (rational and all(x.denominator < 100 for x in rational[0])):
            yield from exact_minimisers(landscape, minimum)


class _Binomials:
    """The equations of a plain proof: a square is 0 where x**(v - u) is its ratio."""

    def __init__(self, search: PointSearch, proof: Proof | None) -> None:
        if proof is not None and isinstance(proof.step, Magnitudes):
            proof = proof.children[0]
        proof = proof and written_out(proof)
        self.leaf = proof.step if proof and isinstance(proof.step, Squares) else Squares((), {})
        self.rows: list[list[Rational]] = []
        self.ratios: list[Ratio] = []
        for block in self.leaf.blocks:
            for _, r, v, _, u in block.squares[: _MOST_SQUARES_SOLVED // len(self.leaf.blocks) + 1]:
                self.rows.append(
                    [mpq(a - b, block.scale) for a, b in zip(block.points[v], block.points[u])]
                )
                self.ratios.append(r.terms[0] if isinstance(r, Radical) else ((), r))
        terms = sorted(search.goal.polynomial.items(), key=lambda term: -abs(term[1]))
        self.signs = opposing_signs(search.goal, terms)

    def guesses(self) -> list[Array]:
        """Where the squares are least, by least squares in the logarithms."""
        if not self.rows:
            return []
        logs = [
            log2(abs(c)) + sum(float(k) * log2(b) for b, k in roots) for roots, c in self.ratios
        ]
        fit = np.linalg.lstsq(np.array(self.rows, dtype=float), logs, rcond=None)[0]
        return [self.signs * np.exp2(np.clip(fit, -900, 900))]

    def common_zero(self) -> list[sp.Expr] | None:
        leaf, ratios = self.leaf, self.ratios
        if not self.rows or any(block.monomials for block in leaf.blocks):
            return None
        numbers = sorted({mpq(x) for roots, c in ratios for x in (abs(c), *(b for b, _ in roots))})
        bases, vectors = factor_together(numbers)
        vector, powers = dict(zip(numbers, vectors)), []
        for j in range(len(bases)):
            logs = [
                vector[abs(c)][j] + sum(k * vector[b][j] for b, k in roots) for roots, c in ratios
            ]
            if (solution := solve(self.rows, logs)) is None:
                return None
            powers.append(solution)
        zero = []
        for i, sign in enumerate(self.signs):
            in_squares = any(point[i] for block in leaf.blocks for point in block.points)
            if in_squares or not any(e[i] for e in leaf.monomials):
                zero.append(sign * number_expr(power_product(bases, [row[i] for row in powers])))
            else:
                zero.append(sp.S.Zero)
        return zero
