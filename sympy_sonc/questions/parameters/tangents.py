"""Where a condition is 0 inside its domain, its slopes have to be 0 too.

That is the tangent line trick: Eq(A + B/3, f(1/3)) leaves f(x) >= A + B*x just one slope B.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import sympy as sp
from gmpy2 import mpq

from ...checker.analysis.derivative import derivative
from ...checker.context import Context
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import require
from ...checker.terms import Term, number, substituted, subterms
from ...numerics.arrays import Array
from ...numerics.short_numbers import length, simplest_between
from ...search.proposals import DOES_NOT_APPLY
from ...symbolic.plain_numbers import written
from .cuts import Cuts
from .flats import Flat

_REACH = 5e-3  # from a point that binds to the zero, for cuts very near it have too few digits
_MOST_BITS = 8  # in a coordinate of a zero


def with_tangents(flat: Flat, binding: Sequence[tuple[Cuts, Array]], seem_zero: bool) -> Flat:
    """At the simple points near these, where the condition is 0 on the whole flat.

    If the conditions `seem_zero` there, that is made one more equation.
    """
    for cuts, point in binding:
        simple = [v for x in point for v in _simple_near(x, cuts.condition.task.question.claim)[:1]]
        if len(simple) < len(point):
            continue
        others, terms = cuts.condition.task.others, cuts.condition.coefficients
        at = dict(zip(others, map(number, simple)))
        with suppress(*DOES_NOT_APPLY):
            flat = flat.meeting(_row(terms, at)) if seem_zero else flat
            is_inside = cuts.is_inside(np.array([simple], float), strictly=True)[0]
            for x in others if is_inside and flat.is_met(_row(terms, at)) else ():
                flat = flat.meeting(_row([derivative(c, x) for c in terms], at))
    return flat


def _simple_near(value: float, claim: Term) -> list[Rational]:
    """Any number that the claim itself has, and then a short one."""
    simplest = simplest_between(mpq(value - _REACH), mpq(value + _REACH))
    numbers = (part.value for part in subterms([claim]) if part.head == "number")
    own = [x for x in numbers if abs(x - value) < _REACH]
    return own + [simplest] * (length(simplest) <= _MOST_BITS)


def _row(terms: Sequence[Term], at: dict[Term, Term]) -> list[sp.Expr]:
    values = [substituted(term, at) for term in terms]
    require(all(map(Context().has_value, values)), "a coefficient has no value at a point")
    return [*map(written, values)]
