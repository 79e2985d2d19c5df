"""A strict claim follows from a weak one with a little to spare."""

from __future__ import annotations

from gmpy2 import mpq

from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.algebra import Sum
from .situation import Cost, Proposals, Reduction, Situation


def set_a_little_aside(situation: Situation) -> Proposals:
    goal = situation.goal
    if not goal.strict or len(goal.polynomial) < 2:
        return
    yield Cost(10)
    least = min(map(abs, goal.polynomial.values()))
    for part in (mpq(1, 20), mpq(1, 10**6)):
        spare = poly.constant(least * part, goal.size)
        yield Reduction((Sum((poly.subtract(goal.polynomial, spare), spare)),), share=1 / 8)
