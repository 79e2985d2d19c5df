"""Points of a goal's domain, and points where the goal fails or is nearly tight.

Here every variable is free, and only the signs and facts tie them. That is all that an algebraic
proof may use, so a failing point shows that no such proof exists.

Random points are moved onto the domain by Gauss-Newton steps, all at once. A fact is measured by
log(positive terms / negative terms), as a function of log|x|, which is close to linear. To look for
a failure, the opposite of the claim is added as one more fact. Where the claim is true, the points
then gather near its zeros.
"""

from collections.abc import Hashable
from functools import cached_property, lru_cache

import numpy as np

from ..base.budget import tick
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.goal import Case, Goal, Relation
from ..checker.polynomials.polynomial import Polynomial
from ..numerics.arrays import DOUBLE, Array
from .polynomial_values import Conditions, Terms, constant_values

_POINTS = 160
_POINTS_PURSUED = 24
_MOST_ENTRIES = 400_000  # points times terms, or times the square of the number of facts
_FAILURE = -1e-9  # a share that is negative beyond doubt
_ON_THE_DOMAIN = 1e-13
_DEPTH = 0.02  # how far past a violated inequality a step aims, as a share of the violation


class Sample:
    def __init__(self, goal: Goal, count: int = _POINTS) -> None:
        self.goal = goal
        work = len(goal.polynomial) + len(goal.facts) * (len(goal.facts) + goal.size) + 1
        self._count = max(min(count, _MOST_ENTRIES // work), 4)
        self._conditions = Conditions(Case(goal.facts), goal)
        self._equalities = [fact for fact in self._conditions.facts if fact[1] == "=="]
        self._constants = constant_values(goal)
        # Where there are equalities, a weak inequality may be tight on all of the domain.
        self._margins = dict.fromkeys((">", ">="), _ON_THE_DOMAIN)
        if self._equalities:
            self._margins[">="] = -_ON_THE_DOMAIN

    @cached_property
    def points(self) -> Array:
        """Points of the domain. There may be none."""
        facts = tuple((tuple(g.items()), relation) for g, relation in self.goal.facts)
        slot = _slot((self.goal.signs, facts, *self._constants.items(), self._count))
        if not slot:
            slot.append(self._drawn())
            slot[0].flags.writeable = False
        return slot[0]

    def _drawn(self) -> Array:
        goal, random = self.goal, np.random.default_rng(0)
        spread = random.choice([0.15, 0.6, 1.2, 3], (self._count, 1))
        points = np.exp(random.normal(size=(self._count, goal.size)) * spread)
        real = list(goal.real_variables)
        points[:, real] *= random.choice([-1, 1], (self._count, len(real)))
        for i, value in self._constants.items():
            points[:, i] = value
        with DOUBLE.active():
            inside = self._conditions.hold(points, 0)
            # An inequality may follow from the equalities, and then only hinders the way to them.
            for facts in (self._equalities, self._conditions.facts):
                if facts and inside.sum() * 3 < self._count:
                    points = self._moved(points, facts, 14, overshoot=0.5)
                    inside = self._is_inside(points)
        return points[inside]

    @cached_property
    def pursued(self) -> Array:
        """Points of the domain where the claim fails, or else comes close to equality."""
        opposite = Terms(poly.scale(self.goal.polynomial, -1), self.goal)
        facts, count = self._conditions.facts, max(_POINTS_PURSUED, self._count // 8)
        with DOUBLE.active():
            order = np.argsort(-opposite.share(self.points), kind="stable")
            starts = self.points[
                np.union1d(order[: count // 2], order[:: 2 * len(order) // count + 1])
            ]
            points = self._moved(starts, [*facts, (opposite, ">=")], 24, _DEPTH)
            points = self._moved(points, facts, 5, _DEPTH)
            return points[self._is_inside(points)]

    def shares(self, f: Polynomial) -> Array:
        with DOUBLE.active():
            return Terms(f, self.goal).share(self.points)

    def values(self, f: Polynomial) -> Array:
        with DOUBLE.active():
            return Terms(f, self.goal).value(self.points)

    def sign_of(self, f: Polynomial) -> int:
        """1 or -1 if f seems to keep that sign on the domain, and otherwise 0."""
        if self.goal.plainly_nonnegative(f):
            return 1
        shares = self.shares(f)
        return 1 if (shares > _FAILURE).all() else -1 if (shares < -_FAILURE).all() else 0

    def failures(self, thorough: bool) -> Array:
        """Points of the domain at which the claim is clearly false."""
        if not self.goal.polynomial:
            return self.points[: len(self.points) if self.goal.strict else 0]
        found = self.points[self.shares(self.goal.polynomial) < self._tolerance]
        if thorough and not len(found):
            with DOUBLE.active():
                shares = Terms(self.goal.polynomial, self.goal).share(self.pursued)
            return self.pursued[shares < self._tolerance]
        return found

    def all_failures(self) -> Array:
        """Those of the sample, and those that the pursuit adds."""
        points = np.vstack([self.points, self.pursued])
        if not self.goal.polynomial:
            return points
        with DOUBLE.active():
            return points[
                Terms(self.goal.polynomial, self.goal).share(points) < self._tolerance / 100
            ]

    def around(self, centre: Array, count: int) -> Array:
        """Points of the domain at many distances from one of its closure."""
        random = np.random.default_rng(0)
        noise = random.normal(size=(count, len(centre))) * random.choice(
            [0.3, 0.03, 3e-3], (count, 1)
        )
        points = np.where(centre == 0, abs(noise) ** 1.5, centre * np.exp(noise))
        points[:, list(self._constants)] = list(self._constants.values())
        with DOUBLE.active():
            points = self._moved(points, self._conditions.facts, 8, _DEPTH)
            return points[self._is_inside(points)]

    def scaled_onto_domain(self, points: Array, scaled: list[int]) -> Array:
        """Those that are in the closed domain once these coordinates are all scaled alike."""
        points = np.array(points, dtype=float)
        points[:, list(self._constants)] = list(self._constants.values())
        with DOUBLE.active():
            for _ in range(12 if self._equalities else 0):
                gap, slopes = _imbalance(self._equalities[0][0], points)
                step = np.clip(np.nan_to_num(-gap / slopes[:, scaled].sum(axis=1)), -2, 2)
                points[:, scaled] *= np.exp(step)[:, None]
            return points[self._conditions.hold(points)]

    @property
    def _tolerance(self) -> float:
        # A double root of an equality puts a point off the domain by the root of its error.
        return -1e-6 if self._equalities else _FAILURE

    def _is_inside(self, points: Array) -> Array:
        inside = np.asarray(np.isfinite(points).all(axis=1))
        for terms, relation in self._conditions.facts:
            share = terms.share(points)
            if relation == "==":
                inside &= abs(share) < _ON_THE_DOMAIN
            else:
                inside &= share > self._margins[relation]
        return inside

    def _moved(
        self, points: Array, facts: list[tuple[Terms, Relation]], steps: int, overshoot: float
    ) -> Array:
        movable = np.array([i not in self._constants for i in range(self.goal.size)])
        for _ in range(steps if facts and len(points) else 0):
            tick()
            gaps, slopes = np.zeros((len(points), len(facts))), []
            for k, (terms, relation) in enumerate(facts):
                gap, slope = _imbalance(terms, points)
                active = abs(gap) < 600  # otherwise all the terms have one sign
                if relation != "==":
                    active &= gap < 2 * self._margins[relation]
                    gap = gap * (1 + overshoot) - max(100 * self._margins[relation], 0)
                gaps[:, k] = gap * active
                slopes.append(slope * active[:, None])
            if abs(gaps).max() < _ON_THE_DOMAIN / 10:
                break
            jacobian = _finite(np.stack(slopes, axis=1)) * movable
            normal = jacobian @ jacobian.transpose(0, 2, 1)
            diagonal = np.arange(len(facts))
            normal[:, diagonal, diagonal] = normal[:, diagonal, diagonal] * (1 + 1e-10) + 1e-30
            weights = np.linalg.solve(normal, _finite(gaps)[:, :, None])
            step = -(jacobian * weights).sum(axis=1)
            step /= np.maximum(abs(step).max(axis=1, keepdims=True, initial=0) / 1.5, 1)
            points = points * np.exp(step)
        return points


def _finite(array: Array) -> Array:
    """The test is far quicker than the repair, which is seldom needed."""
    return array if np.isfinite(array).all() else np.nan_to_num(array)


@lru_cache(maxsize=32)
def _slot(domain: Hashable) -> list[Array]:
    """A place for its points. Most steps change the claim, and leave the domain as it is."""
    return []


def _imbalance(terms: Terms, points: Array) -> tuple[Array, Array]:
    """log(positive terms / negative terms), and its gradient in log|x|."""
    each = terms.each(points)[0]
    above, below = np.maximum(each, 0), np.maximum(-each, 0)
    plus, minus = (side.sum(axis=1, keepdims=True) + 1e-300 for side in (above, below))
    return np.log(plus / minus)[:, 0], (above / plus - below / minus) @ terms.exponents
