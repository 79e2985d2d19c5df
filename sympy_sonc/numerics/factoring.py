"""Factoring and dividing polynomials.

FLINT does the factoring, and wants natural exponents. So the lowest power of each variable is taken
out, and fractional powers are counted in units of their common denominator.

FLINT cannot be interrupted, and ends the process if memory runs out. A short input is no safeguard:
x**99 - y**99 has a long factor. So it is called only where the degrees bound its work too.
"""

import math
from functools import cached_property
from operator import lt
from typing import Any

from gmpy2 import mpq

from ..base.budget import tick
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.polynomial import Exponent, Polynomial, Rational

_HIGHEST_DEGREE = 200
_MOST_TERMS = 3_000
_MOST_VARIABLES = 20
_MOST_BITS = 2_000
_MOST_POSSIBLE_TERMS = 2_000_000
# In several variables, FLINT may try every subset of as many candidate factors as the degree.
_HIGHEST_DEGREE_SPLIT = 20
_MOST_TERMS_HANDLED_IN_A_DIVISION = 500_000


def factorisation(f: Polynomial) -> tuple[Polynomial, list[tuple[Polynomial, int]]]:
    """One term, and sums with their powers. They are irreducible, unless they are large."""
    lowest = lowest_powers(f)
    rest = poly.shift(f, tuple(-a for a in lowest))
    if len(f) == 1:
        return f, []
    ring = _Ring(rest)
    factors = [(rest, 1)]
    if ring.is_modest:
        parts = ring.element.factor_squarefree()[1]
        if all(len(part) <= _MOST_TERMS for part, _ in parts):
            found = ((ring.polynomial(g), int(k)) for part, k in parts for g in _split(part))
            factors = sorted(found, key=_size)
    lead = f[max(f)] / math.prod(g[max(g)] ** power for g, power in factors)
    return {lowest: lead}, factors


def quotient(f: Polynomial, g: Polynomial) -> Polynomial | None:
    """f/g, where g has no factor that is a single term. None unless g divides f, and cheaply.

    This is long division, which can stop at the first term of a remainder. FLINT's would go on.
    """
    if any(lowest_powers(g)):
        return None
    lowest, lead, rest, whole = lowest_powers(f), max(g), f, {}
    work = 0
    while rest:
        top = max(rest)
        exponent = tuple(a - b for a, b in zip(top, lead))
        work += len(rest) + len(g)
        if any(map(lt, exponent, lowest)) or work > _MOST_TERMS_HANDLED_IN_A_DIVISION:
            return None
        whole[exponent] = mpq(rest[top]) / g[lead]
        rest = poly.add(rest, poly.scale(poly.shift(g, exponent), -whole[exponent]))
    return whole


def lowest_powers(f: Polynomial) -> Exponent:
    return tuple(map(min, zip(*f)))


def content(f: Polynomial) -> Rational:
    """The positive rational that leaves coprime whole coefficients when f is divided by it."""
    top = math.gcd(*(int(c.numerator) for c in f.values()))
    return mpq(top, math.lcm(*(int(c.denominator) for c in f.values())))


def _size(factor: tuple[Polynomial, int]) -> Any:
    return len(factor[0]), [[-a for a in e] for e in sorted(factor[0], reverse=True)]


def _split(part: Any) -> list[Any]:
    """The factors of a polynomial that has no repeated one."""
    tick()
    variables = sum(degree > 0 for degree in part.degrees())
    is_form = len({*map(sum, part.monoms())}) == 1
    if variables - is_form > 1 and part.total_degree() > _HIGHEST_DEGREE_SPLIT:
        return [part]
    return [factor for factor, _ in part.factor()[1]]


class _Ring:
    """FLINT's polynomials in the variables of f."""

    def __init__(self, f: Polynomial) -> None:
        tick()
        columns = [set(column) for column in zip(*f)]
        self._size = len(columns)
        self._steps = {
            i: mpq(1, math.lcm(*(int(a.denominator) for a in column)))
            for i, column in enumerate(columns)
            if any(column)
        }
        self._f = f

    @cached_property
    def _terms(self) -> dict[tuple[int, ...], Rational]:
        steps = self._steps.items()
        return {tuple([int(e[i] / step) for i, step in steps]): c for e, c in self._f.items()}

    @property
    def is_modest(self) -> bool:
        count = len(self._steps)
        if count > _MOST_VARIABLES or len(self._f) > _MOST_TERMS:
            return False
        degrees, totals = [*map(max, zip(*self._terms))], {*map(sum, self._terms)}
        free = count - (len(totals) == 1)  # in a form, the other powers fix the last
        in_a_box = math.prod(degree + 1 for degree in sorted(degrees)[:free])
        return (
            max(degrees) <= _HIGHEST_DEGREE
            and min(in_a_box, math.comb(max(totals) + free, free)) <= _MOST_POSSIBLE_TERMS
            and all(poly.bits(c) <= _MOST_BITS for c in self._f.values())
        )

    @property
    def element(self) -> Any:
        from flint import fmpq, fmpq_mpoly_ctx

        context = fmpq_mpoly_ctx.get(("x", len(self._steps)), "lex")
        terms = self._terms.items()
        return context.from_dict({e: fmpq(*map(int, c.as_integer_ratio())) for e, c in terms})

    def polynomial(self, element: Any) -> Polynomial:
        f = {}
        for powers, c in element.terms():
            exponent = [0] * self._size
            for (i, step), k in zip(self._steps.items(), powers):
                exponent[i] = int(k) if step == 1 else int(k) * step
            f[tuple(exponent)] = mpq(int(c.p), int(c.q))
        return f
