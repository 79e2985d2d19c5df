"""A goal in nonnegative variables as a table of terms, and its conditional SAGE relaxation:

    minimise  sum(c_a v_a)  with v = 1 at the origin, such that each centre b has a point p with
    v_b * p**(a - b) <= v_a  for each positive term a,   and   g(p) <= 1  for each constraint.

The *moments* v_a stand for x**a at a minimum. So there is a condition for each *pair* of a centre
and a row of the table. Its multiplier is that row's weight in the centre's AM-GM inequality.
"""

from itertools import compress
from operator import sub
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsqr

from ...base.budget import tick
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.polynomial import Exponent, Rational
from ...numerics.arrays import DOUBLE, Array
from ...numerics.sparse_kernel import SparseVector


class PosynomialConstraint(NamedTuple):
    """A fact, read as `scale * x**divisor * (1 - g) >= 0` for a posynomial g.

    The scale is negative where an equation is read from right to left.
    """

    fact: int
    scale: Rational
    divisor: Exponent


class Relaxed(NamedTuple):
    """A solution. The value is +inf if no point is feasible, and -inf if there is no bound."""

    value: float
    error: float
    log_unit: float  # the logarithm of the unit in which the weights are
    weights: Array  # by centre and row
    points: Array  # by centre and variable, as logarithms
    log_moments: Array
    multipliers: Array  # of the relaxed facts
    solver: str


def posynomial_constraints(goal: Goal) -> list[PosynomialConstraint]:
    """The facts in which one term stands against all the others. A monomial equation gives two."""
    found = []
    for index, (g, relation) in enumerate(goal.facts):
        for side in (1, -1) if relation == "==" else (1,):
            greater = [(c, e) for e, c in g.items() if side * c > 0]
            if len(greater) == 1 < len(g):
                found.append(PosynomialConstraint(index, *greater[0]))
    return found


class SignomialProgram:
    """Minimise `goal.polynomial / x**origin`, with a constant multiplier on each `relaxed` fact.

    The table has a row for each of the `terms`, the origin first, and then one for each term of
    each posynomial. A row's `owner` is its constraint, or -1.
    """

    def __init__(self, goal: Goal, origin: Exponent, relaxed: tuple[int, ...] = ()) -> None:
        self.goal, self._stated = goal, posynomial_constraints(goal)
        self.constraints = _without_weaker_bounds(goal, self._stated)
        facts = [poly.shift(goal.facts[k].polynomial, origin) for k in relaxed]
        f = dict.fromkeys([origin, *(e for g in facts for e in g)], mpq(0)) | goal.polynomial
        self.terms, self.coefficients, size = list(f), list(f.values()), len(f)
        self.exponents = [_difference(e, origin) for e in f]
        self.row_terms, sizes, owners = list(f), [abs(c) or 1 for c in f.values()], [-1] * size
        for k, (index, scale, divisor) in enumerate(self.constraints):
            tick()
            for e, c in goal.facts[index].polynomial.items():
                if c * scale < 0:
                    self.exponents.append(_difference(e, divisor))
                    self.row_terms.append(e)
                    sizes.append(-mpq(c) / scale)
                    owners.append(k)
        self.owners, self.logs = np.array(owners), DOUBLE.logs(sizes)
        self.signs = np.array([(c > 0) - (c < 0) for c in self.coefficients])
        ends = np.cumsum([0, *map(len, self.exponents)])
        values = [float(a) for e in self.exponents for a in e.values()]
        columns = np.array([i for e in self.exponents for i in e], dtype=int)
        self.matrix = csr_array((values, columns, ends), shape=(len(owners), goal.size))

        self.relaxed = np.array([[g.get(e, 0) for e in f] for g in facts], float).reshape(-1, size)
        self.is_equation = np.array([goal.facts[k].relation == "==" for k in relaxed], bool)
        # A term whose sign is not yet known is both a centre and a positive term.
        either = self.relaxed[self.is_equation].any(axis=0) | (np.arange(size) == 0)
        self.centres = np.flatnonzero(either | (self.signs < 0) | (self.relaxed > 0).any(axis=0))
        self.is_outer = either | (self.signs > 0) | (self.relaxed < 0).any(axis=0)
        self.may_multiply = self._defined_multipliers()

    def pairs(self) -> Array:
        """By centre and row, whether the centre's inequality may use the row."""
        size = len(self.terms)
        terms = self.is_outer & (self.centres[:, None] != np.arange(size))
        return np.hstack([terms, self.may_multiply[:, self.owners[size:]]])

    def other_facts(self) -> tuple[int, ...]:
        """The facts that the posynomial constraints do not express in full."""
        partial = {*compress(self.constraints, ~np.ravel(self.may_multiply.all(axis=0)))}
        whole = (c for c in self._stated if not partial or c not in partial)
        sides = np.bincount([c.fact for c in whole], minlength=len(self.goal.facts))
        return tuple(
            index
            for index, (g, relation) in enumerate(self.goal.facts)
            if sides[index] < (2 if relation == "==" else 1) and not self.goal.implies(g, relation)
        )

    def typical_point(self) -> Array:
        """Logarithms at which the objective's terms are about equal, and the others about 1."""
        is_term = np.zeros(len(self.owners))
        is_term[1 : len(self.terms)] = 1
        point, logs = np.zeros(self.goal.size), self.logs
        for _ in range(3):
            sizes = logs + self.matrix @ point
            sizes -= is_term * (is_term @ sizes) / max(is_term.sum(), 1)
            if abs(sizes[1:]).max(initial=0) < 5:  # the solvers cope with that much
                break
            point -= lsqr(self.matrix, sizes, iter_lim=30)[0]
        return point

    def values_at(self, points: Array) -> Array:
        """The objective at each of these logarithms, or inf outside a posynomial constraint."""
        size = len(self.terms)
        terms = np.exp(self.matrix @ points.T + self.logs[:, None])
        sums = np.zeros((len(self.constraints), len(points)))
        np.add.at(sums, self.owners[size:], terms[size:])
        values = self.signs @ terms[:size]
        return np.where((sums < 1 + 1e-7).all(axis=0) & np.isfinite(values), values, np.inf)

    def _defined_multipliers(self) -> Array:
        """By centre and constraint. A variable that may be 0 can have no negative power."""
        allowed = np.ones((len(self.centres), len(self.constraints)), bool)
        vanishing = [i for i, sign in enumerate(self.goal.signs) if sign != "positive"]
        for k, (_, _, divisor) in enumerate(self.constraints):
            for i in filter(divisor.__getitem__, vanishing):
                allowed[:, k] &= [self.terms[b][i] >= divisor[i] for b in self.centres]
        return allowed


def _without_weaker_bounds(
    goal: Goal, constraints: list[PosynomialConstraint]
) -> list[PosynomialConstraint]:
    """Of those that bound the same monomial, keep the tightest. Branching makes many such."""
    tightest: dict[object, tuple[Rational, PosynomialConstraint]] = {}
    for k, constraint in enumerate(constraints):
        g = goal.facts[constraint.fact].polynomial
        key = (constraint.divisor, frozenset(g)) if len(g) == 2 else k
        size = abs(mpq(sum(map(abs, g.values()))) / constraint.scale)
        if key not in tightest or size > tightest[key][0]:
            tightest[key] = size, constraint
    return [constraint for _, constraint in tightest.values()]


def _difference(e: Exponent, other: Exponent) -> SparseVector:
    if any(other):
        e = tuple(map(sub, e, other, strict=True))
    return {i: e[i] for i in poly.support(e)}
