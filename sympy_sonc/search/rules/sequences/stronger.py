"""A stronger claim, for one that does not carry over from n to n + 1.

That the sum of 1/k**2 is below 2 does not carry over, but that it is at most 2 - 1/n does. So the
difference of the sides is claimed to be at least c*e(n), for a simple e that tends to 0.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import sympy as sp
from gmpy2 import mpq
from sympy.concrete.gosper import gosper_term

from ....checker.intervals import is_finite
from ....checker.polynomials.polynomial import Rational
from ....checker.series import is_series, summand
from ....checker.terms import ONE, Term, substituted, subterms, unknown, unknowns
from ....numerics.short_numbers import simplest_between
from ....points.sequence_values import SequenceValues
from ....symbolic.calculus import Calculus
from ....symbolic.structure import sequences_in, size_of
from .carrying import Carrying

_FAR_OUT = (30, 100, 1000)
# Gosper's algorithm cannot be interrupted. Its time grows with the distance between two factors.
_LARGEST_SUMMAND, _LARGEST_NUMBER = 25, 12


class Margin(NamedTuple):
    start: int
    size: Term  # c*e(n)


def margins(
    gap: Term, way: Carrying, n: Term, starts: range, calculus: Calculus
) -> Iterator[Margin]:
    """For a claim about n alone. The constant c has to pay for the step, and fit at the start."""
    values, shapes = SequenceValues(), _shapes(gap, n)

    @cache
    def at(term: Term, value: int) -> Rational:
        return values.of(term, {n: value})[1]

    if at(gap, starts[-1] + _FAR_OUT[-1]) < 0:
        return
    for start in starts:
        for e in shapes:
            gain = way.factors[0] * e - substituted(e, {n: n + 1})
            places = [*range(start, start + 8), *(start + far for far in _FAR_OUT)]
            gains, losses = ([at(term, m) for m in places] for term in (gain, -way.rest))
            if not all(is_finite(u + v) and u > 0 for u, v in zip(gains, losses)):
                continue
            least, most = max(v / u for u, v in zip(gains, losses)), at(gap / e, start)
            if is_finite(most) and 0 < least <= most:
                c = simplest_between(least * (1 - mpq(1, 10**20)), most)
                yield Margin(start, calculus.tidied(c * e))


def _shapes(gap: Term, n: Term) -> list[Term]:
    """Powers of n; and the last term of a sum, whose multiples bound a quickly falling tail."""
    powers = [1 / n, n**-2, n**-3, n ** mpq(-1, 2), 1 / (n + 1), 1 / (2 * n + 1)]
    sums = [term for term in unknowns(gap) if is_series(term) and term.value.name == "sum"]
    last = [summand(term, term.args[1]) for term in sums[:1]]
    multiples = [f * scale for f in last for scale in (ONE, n, 1 / n)]
    return [*multiples, *powers] if sequences_in(*last) else [*powers, *multiples]


def closed_form(term: Term, calculus: Calculus) -> Term | None:
    """Of a sum that telescopes, by Gosper's algorithm."""
    k, (low, high) = unknown("#"), term.args[:2]
    f = summand(term, k)
    if (
        term.value.name != "sum"
        or size_of(f) > _LARGEST_SUMMAND
        or any(u.args for u in unknowns(f))
        or any(
            abs(t.value.numerator) > _LARGEST_NUMBER
            for t in subterms([f])
            if t.head in ("number", "^")
        )
    ):
        return None
    try:
        ratio = gosper_term(calculus.expr(f), calculus.expr(k))
    except sp.PolynomialError, NotImplementedError:
        return None
    if ratio is None:
        return None
    antidifference = calculus.term(sp.factor(ratio * calculus.expr(f)))
    return calculus.tidied(
        calculus.put(antidifference, k, high + 1) - calculus.put(antidifference, k, low)
    )
