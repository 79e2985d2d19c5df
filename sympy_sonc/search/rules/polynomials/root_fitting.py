"""The polynomial w that a root is bounded around, fitted so that the claim survives.

A bound gives away about |term| * (X - 1)**2, and at each point the claim can afford its own value.
So w is fitted by least squares with the weights |term|/value, which are then raised again and again
at the worst points (Lawson's method). Where the claim is 0, w has to be exact. Like terms share one
w, with its variables permuted.
"""

import itertools
import math
from functools import partial
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ....base.budget import tick
from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Exponent, Permutation, Polynomial, Rational
from ....checker.polynomials.quotient import Quotient
from ....numerics.arrays import DOUBLE, Array
from ....numerics.short_numbers import simplest_between
from ....points.polynomial_values import Terms
from ....points.sampling import Sample
from ....points.symmetry import symmetries
from ....squares.integer_matrices import reduced_basis
from .powers import Root

_POINTS = 700
_ROUNDS = 25
_MOST_COEFFICIENTS = 36
_TOLERANCES = (0.5, 0.2, 0.1, 0.03, 0.01, 0.003, 1e-3, 1e-4)


class RootTerm(NamedTuple):
    radical: Exponent
    coefficient: Quotient


class Shape(NamedTuple):
    orientation: int  # X is T*w if this is 1, and T/w if it is -1
    divides: bool  # which of the two lower bounds: the one with X**-k, or the one with X**(2k)

    @staticmethod
    def all() -> tuple[Shape, ...]:
        return Shape(-1, True), Shape(1, False), Shape(1, True), Shape(-1, False)

    def bound(self, sign: int, k: int) -> dict[int, Rational]:
        """The powers of X, with their weights, that bound it for a term of this sign."""
        if sign < 0:
            return {k: mpq(1, k), 0: mpq(k - 1, k)}
        if self.divides:
            return {0: mpq(k + 1, k), -k: mpq(-1, k)}
        return {k: mpq(2 * k - 1, k), 2 * k: mpq(1 - k, k)}


class _Unknown(NamedTuple):
    """w = (start + directions * x) . monomials / total**power, for one orbit of terms."""

    position: int
    sign: int
    order: int
    monomials: list[Exponent]
    power: int
    start: Array
    directions: Array
    design: Array  # at each point, each monomial over the value that w should have
    weight: Array  # the term's size there, as a share of the claim's value


class Fitter:
    def __init__(self, goal: Goal, roots: list[Root], terms: list[RootTerm]) -> None:
        self.goal, self.roots, self.terms = goal, roots, terms
        self._degrees = {root.variable: root.degree for root in roots}
        constants = {i for i, _, _ in goal.enclosures}
        facts = [
            f for f in goal.facts if not self._degrees.keys() & poly.variables_of(f.polynomial)
        ]
        domain = Goal({}, goal.signs, tuple(facts), enclosures=goal.enclosures)
        mentioned = [goal.polynomial, *(g for g, _ in goal.facts)]
        self.free = sorted(
            {i for f in mentioned for i in poly.variables_of(f)} - constants - self._degrees.keys()
        )
        self._is_scalable = all(len({*map(sum, g)}) == 1 for g, _ in facts)
        self.group = [
            p for p in symmetries(goal.claiming(goal.polynomial, strict=False)) if self._keeps(p)
        ]
        sample = Sample(domain, _POINTS // len(self.group) + 60)
        with DOUBLE.active():
            self.zeros = self._zeros(sample)
            around = [sample.around(zero, 40) for zero in self.zeros[:6]]
            points = self._completed(np.vstack([sample.points, *around]))
            values = self._values(points)
            points = points[values.sum(axis=0) > 1e-10 * abs(values).sum(axis=0)]
            self.points = np.vstack([points[:, list(p)] for p in self.group])
            self.values = self._values(self.points)

    def references(self) -> list[Exponent]:
        """The radicals that the claim may be divided by first. Such a term then needs no bound."""
        found = [
            radical
            for radical, _ in self.terms
            if self.goal.is_positive(radical)
            and all(tuple(radical[i] for i in p) == radical for p in self.group)
        ]
        return sorted({(0,) * self.goal.size, *found[:2]}, key=lambda radical: radical not in found)

    def fit(
        self, reference: Exponent, shape: Shape, degree: int
    ) -> dict[int, tuple[int, int, Quotient]] | None:
        """For each term that is bounded: its sign, the order of its root, and w."""
        with DOUBLE.active():
            unknowns = self._unknowns(reference, shape, degree) if len(self.points) else None
            if not unknowns or (not shape.divides and all(u.sign < 0 for u in unknowns)):
                return None
            emphasis, best, least = np.ones(len(self.points)), [], math.inf
            for _ in range(_ROUNDS if any(u.directions.size for u in unknowns) else 1):
                tick()
                solutions = [_least_squares(u, emphasis) for u in unknowns]
                losses = self._losses(unknowns, shape, solutions)
                if losses.max() < least:
                    best, least = solutions, losses.max()
                emphasis *= np.tile(np.minimum(losses, 10) + 0.05, len(self.group))
                emphasis /= emphasis.max()
            for tolerance in _TOLERANCES if least < 1 + 1e-6 else ():
                exact = [
                    [simplest_between(mpq(x - tolerance), mpq(x + tolerance)) for x in s.tolist()]
                    for s in best
                ]
                floats = [np.array(x, dtype=float) for x in exact]
                if self._losses(unknowns, shape, floats).max() < max((1 + least) / 2, least + 1e-6):
                    return self._for_every_term(unknowns, exact)
        return None

    def _losses(self, unknowns: list[_Unknown], shape: Shape, solutions: list[Array]) -> Array:
        """What the bounds give away at each point, as a share of what the claim can afford."""
        total = np.zeros(len(self.points))
        for u, solution in zip(unknowns, solutions):
            ratio = u.design @ (u.start.astype(float) + solution @ u.directions.astype(float))
            x = abs(ratio) ** shape.orientation
            bound = sum(float(c) * x ** (k - 1) for k, c in shape.bound(u.sign, u.order).items())
            copies = len({self._image(u.position, p) for p in self.group})
            total += np.where(ratio > 0, u.sign * (1 - bound) * u.weight, 100) * copies
        return np.nan_to_num(total, nan=100).reshape(len(self.group), -1).mean(axis=0)

    def _unknowns(self, reference: Exponent, shape: Shape, degree: int) -> list[_Unknown] | None:
        unknowns: list[_Unknown] = []
        seen: set[int] = set()
        for position, (radical, _) in enumerate(self.terms):
            relative = tuple(a - b for a, b in zip(radical, reference))
            if position in seen or not any(relative):
                continue
            seen.update(self._image(position, p) for p in self.group)
            values = self.values[position]
            sign = 1 if (values >= 0).all() else -1 if (values <= 0).all() else 0
            if not sign or (sign > 0 and shape.divides and not self.goal.is_positive(relative)):
                return None
            order = math.lcm(
                *(
                    int((mpq(a) / self._degrees.get(i, 1)).denominator)
                    for i, a in enumerate(relative)
                )
            )
            target = {tuple(-shape.orientation * a for a in relative): mpq(1)}
            own = self._degree(next(iter(target)))
            power = 0 if own is None else degree - own
            if (
                power % 1
                or power < 0
                or (power and "real" in (self.goal.signs[i] for i in self.free))
            ):
                return None
            monomials = self._monomials(degree, exact=own is not None)
            if len(monomials) > _MOST_COEFFICIENTS:
                return None
            design = partial(self._design, monomials, target, int(power))
            at_zeros = design(self.zeros)[abs(self._values(self.zeros)[position]) > 1e-9]
            stabiliser = [p for p in self.group if self._image(position, p) == position]
            space = _exact_at(at_zeros[np.isfinite(at_zeros).all(axis=1)], monomials, stabiliser)
            if space is None:
                return None
            weight = abs(values) / self.values.sum(axis=0)
            unknowns.append(
                _Unknown(
                    position,
                    sign,
                    order,
                    monomials,
                    int(power),
                    *space,
                    design(self.points),
                    weight,
                )
            )
        return unknowns

    def _design(
        self, monomials: list[Exponent], target: Polynomial, power: int, points: Array
    ) -> Array:
        wanted = Terms(target, self.goal).value(points) * points[:, self.free].sum(axis=1) ** power
        return (points[:, None, :] ** np.array(monomials)).prod(axis=2) / wanted[:, None]

    def _for_every_term(
        self, unknowns: list[_Unknown], solutions: list[list[Rational]]
    ) -> dict[int, tuple[int, int, Quotient]]:
        total = poly.add(*(poly.variable(i, self.goal.size) for i in self.free))
        fitted = {}
        for u, solution in zip(unknowns, solutions):
            coefficients = (
                u.start + np.array(solution, dtype=object) @ u.directions if solution else u.start
            )
            above = poly.add(dict(zip(u.monomials, map(mpq, coefficients))))
            below = ((total, u.power),) if u.power else ()
            for p in self.group:
                w = Quotient(poly.permute(above, p), below)
                fitted[self._image(u.position, p)] = u.sign, u.order, w
        return fitted

    def _image(self, position: int, permutation: Permutation) -> int:
        radical = tuple(self.terms[position].radical[i] for i in permutation)
        return [term.radical for term in self.terms].index(radical)

    def _keeps(self, permutation: Permutation) -> bool:
        """The numerator's symmetries have yet to be tried on the denominator."""
        below = poly.product(self.goal.denominators, self.goal.size)
        return poly.permute(below, permutation) == below

    def _degree(self, radical: Exponent) -> Rational | None:
        """Under scaling. None if the claim is not homogeneous."""
        degrees = {i: mpq(1) for i in self.free}
        for root in self.roots:
            above, below = (
                {sum(e[i] for i in self.free) for e in f} for f in (root.rest, root.lead)
            )
            if len(above) > 1 or len(below) > 1:
                return None
            degrees[root.variable] = mpq(above.pop() - below.pop()) / root.degree
        whole = {sum(e[i] * d for i, d in degrees.items()) for e in self.goal.polynomial}
        if len(whole) > 1 or not self._is_scalable:
            return None
        return sum(radical[i] * d for i, d in degrees.items())

    def _monomials(self, degree: int, exact: bool) -> list[Exponent]:
        return [
            tuple(factors.count(i) for i in range(self.goal.size))
            for d in ([degree] if exact else range(degree + 1))
            for factors in itertools.combinations_with_replacement(self.free, d)
        ]

    def _completed(self, points: Array) -> Array:
        points = points.copy()
        for root in self.roots:
            above, below = (Terms(f, self.goal).value(points) for f in (root.rest, root.lead))
            points[:, root.variable] = (above / below) ** (1 / root.degree)
        return points

    def _values(self, points: Array) -> Array:
        """A row for each term."""
        rows = []
        for radical, (numerator, denominators) in self.terms:
            row = Terms(poly.shift(numerator, radical), self.goal).value(points)
            for factor, power in denominators:
                row = row / Terms(factor, self.goal).value(points) ** power
            rows.append(row)
        return np.array(rows)

    def _zeros(self, sample: Sample) -> Array:
        """Among the points with simple ratios, each scaled onto the constraints."""
        values = (1, 0, 2, 3, 4) if len(self.free) <= 3 else (1, 0, 2)[: 2 + (len(self.free) < 6)]
        grid = [
            p
            for p in itertools.islice(itertools.product(values, repeat=len(self.free)), 500)
            if any(p)
        ]
        points = np.ones((len(grid), self.goal.size))
        points[:, self.free] = grid
        points = self._completed(sample.scaled_onto_domain(points, self.free))
        terms = self._values(points)
        is_zero = abs(terms.sum(axis=0)) < 1e-12 * np.minimum(abs(terms).sum(axis=0), 1e6)
        return points[is_zero & np.isfinite(terms).all(axis=0)][:30]


def _least_squares(u: _Unknown, emphasis: Array) -> Array:
    weights = np.sqrt(emphasis * u.weight)
    matrix = u.design @ u.directions.astype(float).T * weights[:, None]
    target = (1 - u.design @ u.start.astype(float)) * weights
    return np.linalg.lstsq(np.nan_to_num(matrix), np.nan_to_num(target), rcond=1e-12)[0]


def _exact_at(
    rows: Array, monomials: list[Exponent], stabiliser: list[Permutation]
) -> tuple[Array, Array] | None:
    """The symmetric rational x with rows * x == 1, as one such and the directions to the others.

    The rows are floats, and may stand for irrational numbers. Lattice reduction finds the integer
    relations among them.
    """
    orbits = sorted(
        {tuple(sorted({tuple(m[i] for i in p) for p in stabiliser})) for m in monomials}
    )
    members = np.array([[int(m in orbit) for m in monomials] for orbit in orbits])
    conditions = np.hstack([rows @ members.T, -np.ones((len(rows), 1))])
    size = len(orbits) + 1
    lattice = np.hstack([np.eye(size), np.rint(np.clip(conditions.T, -1e3, 1e3) * 1e11)])
    vectors = reduced_basis(lattice)[:, :size]
    floats = vectors.astype(float)
    vectors = vectors[
        (abs(floats @ conditions.T) < 1e-9).all(axis=1) & (abs(floats).max(axis=1) < 2000)
    ]
    lead = next((vector for vector in vectors if vector[-1]), None)
    if lead is None:
        return None
    start = np.array([mpq(a, lead[-1]) for a in lead], dtype=object)
    directions = [(v - v[-1] * start)[:-1] for v in vectors if v is not lead and (v != lead).any()]
    exact = members.astype(object)
    return start[:-1] @ exact, np.array(directions, dtype=object).reshape(
        len(directions), size - 1
    ) @ exact
