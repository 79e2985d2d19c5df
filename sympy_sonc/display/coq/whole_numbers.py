"""Polynomials with natural powers and whole coefficients, for the lemmas that need those."""

import math
from collections.abc import Sequence

from gmpy2 import mpq

from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.polynomial import Polynomial
from ...checker.terms import Term
from .functions import refusal
from .notation import raised


class Clearing:
    """Write them in roots of the variables, and multiply by a monomial that is positive.

    All variables of one sign are treated alike, so a symmetry of the goal stays one.
    """

    def __init__(self, goal: Goal, polynomials: Sequence[Polynomial]) -> None:
        exponents = {e for f in polynomials for e in f}
        if any(e[i].denominator > 1 for e in exponents for i in goal.real_variables):
            raise refusal("there is no rule for this root of a variable that may be negative")
        index = math.lcm(*(int(a.denominator) for e in exponents for a in e))
        depth = max((-a for e in exponents for a in e if a < 0), default=0)
        self.indices = [1 if sign == "real" else index for sign in goal.signs]
        self.shift = tuple(depth if sign == "positive" else 0 for sign in goal.signs)

    def roots(self, values: Sequence[Term]) -> list[Term]:
        return [raised(x, mpq(1, k)) for x, k in zip(values, self.indices)]

    def multiplier(self, f: Polynomial, shifts: int = 1, scale: int = 1) -> Polynomial:
        denominator = math.lcm(scale, *(int(c.denominator) for c in f.values()))
        return {tuple(a * shifts for a in self.shift): mpq(denominator)}

    def cleared(self, f: Polynomial, multiplier: Polynomial | None = None) -> Polynomial:
        terms = poly.multiply(f, multiplier or self.multiplier(f)).items()
        return {tuple(int(a * k) for a, k in zip(e, self.indices)): c for e, c in terms}
