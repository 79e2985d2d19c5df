"""The equations that the unknowns have to meet exactly, as no rounded value would.

Some are stated. Others are hidden: a polynomial whose leading term is odd takes both signs, so
that term has to vanish. In a Lyapunov function this ties one coefficient to another.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import sympy as sp

from ...base.budget import tick
from ...checker.terms import all_of
from ...numerics.arrays import Array
from ...points.term_values import FloatValues
from ...symbolic.numbers import sign_of
from .conditions import LinearCondition

_CURVES = 300
_SIGN_PATTERNS = 12
_FAR = 1e12


class Flat:
    """The vector (1, p1, ..., pn) is `matrix` times (1, q1, ..., qm), for the `free` unknowns q."""

    def __init__(self, matrix: sp.Matrix, free: Sequence[int]) -> None:
        self.matrix, self.free = matrix, list(free)

    @classmethod
    def of(cls, conditions: Sequence[LinearCondition], size: int) -> Flat:
        flat = cls(sp.eye(size + 1), range(size))
        for condition in conditions:
            for row in condition.monomials.values() if condition.is_an_identity else ():
                flat = flat.meeting(row)
        return flat.without_odd_corners(conditions)

    @cached_property
    def floats(self) -> Array:
        return np.array(self.matrix.evalf(20), dtype=float)

    def meeting(self, row: Sequence[sp.Expr]) -> Flat:
        """Its part where row * (1, p) is 0. An equation that no part meets is passed over."""
        tick()
        reduced = (sp.Matrix([row]) * self.matrix).expand()
        k = next((k for k in range(len(self.free), 0, -1) if sign_of(reduced[k])), 0)
        if not k:
            return self
        matrix = (self.matrix - self.matrix[:, k] * reduced / reduced[k]).expand()
        matrix.col_del(k)
        return Flat(matrix, self.free[: k - 1] + self.free[k:])

    def scaled(self, unit: int) -> Flat:
        """Return the same flat, with its free unknowns counted in this unit."""
        return Flat(self.matrix * sp.diag(1, *[unit] * len(self.free)), self.free)

    def is_met(self, row: Sequence[sp.Expr]) -> bool:
        return all(sign_of(x) == 0 for x in (sp.Matrix([row]) * self.matrix).expand())

    def values(self, free: Sequence[sp.Expr]) -> tuple[sp.Expr, ...]:
        return tuple(self.matrix * sp.Matrix([1, *free]))[1:]

    def without_odd_corners(self, conditions: Sequence[LinearCondition]) -> Flat:
        """Each term that goes may lay bare another."""
        flat = self
        for condition in conditions:
            for row in self._odd_corners(condition) if condition.monomials else ():
                flat = flat.meeting(row)
        return self if flat is self else flat.without_odd_corners(conditions)

    def _odd_corners(self, condition: LinearCondition) -> Iterator[list[sp.Expr]]:
        """The terms that lead along some curves x = ±t**w of the domain, with either sign."""
        rows, others = list(condition.monomials.values()), condition.task.others
        exponents, numbers = condition.in_floats
        is_there = (abs(numbers @ self.floats) > 1e-12 * abs(numbers) @ abs(self.floats)).any(1)
        random = np.random.default_rng(0)
        shape = _CURVES, len(others)
        weights = random.choice([1, 1, 2, 3, 5, 9, 20], shape) * random.choice([-1, 1], shape)
        signs = random.choice([-1, 1], (_SIGN_PATTERNS, *shape))
        heights = np.where(is_there, weights @ exponents.T, -np.inf)
        leaders = heights.argmax(axis=1)
        is_alone = (heights == heights.max(axis=1, keepdims=True)).sum(axis=1) == 1
        points = dict(zip(others, np.moveaxis(signs * _FAR**weights, 2, 0)))
        is_inside = FloatValues(points).of(all_of(*condition.premises))
        seen = (signs ** exponents[leaders]).prod(axis=2) * is_inside
        is_odd = is_alone & (seen.max(axis=0) > 0) & (seen.min(axis=0) < 0)
        yield from (rows[k] for k in np.unique(leaders[is_odd]))
