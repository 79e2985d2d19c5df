"""Values that make each condition a sum of nonnegative circuits, by cvxopt's cone program.

A sparse claim of high degree has no other proof, and values that merely make it true may lie
outside that cone. The conditions become one polynomial, each times a positive variable of its own,
and the unknowns are free multipliers in it. So are constant multiples of the premises.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import sympy as sp
from gmpy2 import mpq

from ...checker.context import Context
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.goal import Goal, Sign
from ...checker.polynomials.polynomial import Polynomial
from ...checker.translation.coercion import to_mpq, to_sympy
from ...paper.solvers.with_multipliers import Family, Multipliers, maximise_level
from .conditions import LinearCondition
from .flats import Flat
from .region import Values, shortest

_LOWEST_DEGREE = 8
_MOST_TERMS = 250
_ROUNDINGS = (0.3, 1e-2, 1e-4, 1e-7, 1e-11)


def is_sparse(conditions: Sequence[LinearCondition]) -> bool:
    """Whether squares of polynomials would need far more monomials than the claim has."""
    exponents = [e for condition in conditions for e in condition.monomials]
    if not all(condition.monomials for condition in conditions) or len(exponents) > _MOST_TERMS:
        return False
    degree = int(max(map(sum, exponents), default=0))
    size = len(conditions[0].task.others) if exponents else 0
    return degree >= _LOWEST_DEGREE and sp.binomial(degree // 2 + size, size) > 2 * len(exponents)


def candidates(conditions: Sequence[LinearCondition], flat: Flat) -> Iterator[Values]:
    """Ever finer roundings of the values that leave the most room in the cone."""
    found = _solved(conditions, flat, None) if flat.free else None
    free = found.values[1 : 1 + len(flat.free)] if found else []
    for tolerance in _ROUNDINGS if found else ():
        errors = (mpq(tolerance * max(abs(q), tolerance)) for q in free)
        short = (shortest(mpq(q) - error, mpq(q) + error) for q, error in zip(free, errors))
        yield flat.values([*map(to_sympy, short)])


def greatest(
    conditions: Sequence[LinearCondition], flat: Flat, aim: Sequence[sp.Expr]
) -> float | None:
    """An estimate of the aim's maximum within the cone."""
    at_zero, at_one = flat.meeting(aim), flat.meeting([aim[0] - 1, *aim[1:]])
    found = _solved(conditions, at_zero, at_zero.matrix[:, 0] - at_one.matrix[:, 0])
    return found.level if found and at_zero is not flat and np.isfinite(found.level) else None


def _solved(
    conditions: Sequence[LinearCondition], flat: Flat, falling: sp.Matrix | None
) -> Multipliers | None:
    """`falling` is how the unknowns change when the aim falls by 1."""
    task, count = conditions[0].task, len(conditions)
    tags = [poly.with_power((0,) * count, k, 1) for k in range(count)]

    def joined(weights: sp.Matrix) -> Polynomial:
        numbers = (
            ((*e, *tag), sum(a * w for a, w in zip(row, weights)))
            for condition, tag in zip(conditions, tags)
            for e, row in condition.monomials.items()
        )
        return {e: to_mpq(c if c.is_Rational else sp.Rational(c.n(20))) for e, c in numbers if c}

    first, *moving = (joined(flat.matrix[:, k]) for k in range(flat.matrix.cols))
    subtracted, is_free = [poly.scale(f, -1) for f in moving], [True] * len(moving)
    for condition, tag in zip(conditions, tags):
        for premise in (h for h in condition.premises if h.head in (">=", ">", "==")):
            gap = LinearCondition(task, premise, (), (premise.args[0] - premise.args[1],)).monomials
            if len(gap) > 1 and all(c.is_Rational for [c] in gap.values()):
                subtracted.append({(*e, *tag): to_mpq(c) for e, [c] in gap.items()})
                is_free.append(premise.head == "==")
    domain = Context([task.question.domain])
    signs: list[Sign] = ["real" if -1 in domain.signs(x) else "nonnegative" for x in task.others]
    signs += ["positive"] * count
    family = Family(Goal(first, tuple(signs)), [first], subtracted, is_free)
    return maximise_level(family, None if falling is None else joined(falling))
