"""A curve `x = c * t**w` on which a signomial program falls without bound, as t grows."""

import math

import numpy as np
from gmpy2 import mpq

from ...base.budget import seconds_left, tick
from ...checker.polynomials.polynomial import Rational
from ...numerics.arrays import Array
from ...numerics.mediation import integer_weights
from ...numerics.short_numbers import simplest_near
from .signomial import SignomialProgram

Ray = list[tuple[Rational, int]]  # for each variable, c and w


def falling_ray(program: SignomialProgram, start: Array) -> Ray | None:
    """From about `start`, the logarithms of a point inside the domain. It is only a proposal.

    Along it, one negative term outgrows every positive one, and no term of a constraint grows.
    """
    from scipy.optimize import linprog  # slow to import, and seldom needed

    size, matrix = len(program.terms), program.matrix
    roundings = (
        [simplest_near(x, tolerance) for x in np.exp(start.clip(-500, 500)).tolist()]
        for tolerance in (1, 0.1, 1e-3, 1e-6)
    )
    inside = (c for c in roundings if program.values_at(np.log(np.array([c], float)))[0] < np.inf)
    if (point := next(inside, None)) is None:
        return None
    rows = np.flatnonzero([*program.is_outer, *(program.owners[size:] >= 0)])
    for centre in program.centres[1:]:
        tick()
        slopes = matrix[rows] - matrix[centre * (rows < size)]
        result = linprog(
            np.zeros(len(point)),
            A_ub=slopes,
            b_ub=-1.0 * (rows < size),
            bounds=(None, None),
            options={"time_limit": min(seconds_left(), 1e9)},
        )
        if result.x is not None:
            w = [simplest_near(a, 1e-9) if abs(a) > 1e-9 else mpq(0) for a in result.x.tolist()]
            powers = integer_weights(w)
            return [(c, k // (math.gcd(*powers) or 1)) for c, k in zip(point, powers)]
    return None
