"""The tangent line trick: bound each fraction of a sum by its tangent at a point of equality.

Each bound is then a small claim, and so is the sum of the tangents, however large the claim would
be with its denominators cleared. A tangent may be taken in powers of the variables, to match a
constraint; with the numerator held fixed; or over the sum of the variables, for a form. A fraction
u**2/v also lies above its tangent in u and v: that is Cauchy-Schwarz, in Engel's form.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.algebra import Fractions
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Polynomial, Rational
from ....checker.polynomials.quotient import Quotient, add_quotients
from ....numerics.short_numbers import value_at
from ....points.sampling import Sample
from ....points.zeros import Zero, exact_zeros
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation

_FEWEST_TERMS = 25  # a smaller claim is as well cleared of its denominators
_MOST_CENTRES = 2


class _Kind(NamedTuple):
    power: int  # the tangent is linear in this power of each variable
    holds_numerator: bool = False
    over_the_sum: bool = False
    as_a_square: bool = False


def bound_by_tangents(situation: PolynomialSituation) -> Proposals:
    goal, outline = situation.goal, situation.outline
    if not situation.is_main or outline.derived or outline.constants or goal.strict:
        return
    polynomials = [goal.polynomial, *(g for g, _ in (*goal.facts, *goal.denominators))]
    is_small = len(goal.polynomial) < _FEWEST_TERMS and not goal.facts
    if is_small or any(a % 1 for f in polynomials for e in f for a in e):
        return
    fractions = [term for term in outline.summands if term.denominators]
    if len(fractions) < 2:
        return
    yield Cost(4)
    sample, whole = situation.sample, Quotient(goal.polynomial, goal.denominators)
    for centre in _centres(goal):
        for kind in _kinds(goal):
            bounds = []
            for fraction in fractions:
                bound = _tangent(fraction, centre, kind)
                if bound is None or not _seems_above(sample, [fraction], [bound]):
                    break
                bounds.append(bound)
            if len(bounds) == len(fractions) and _seems_above(sample, [whole, *bounds], fractions):
                others = [term for term in outline.summands if not term.denominators]
                losses = [
                    add_quotients([fraction, bound.negated()], goal.size)
                    for fraction, bound in zip(fractions, bounds)
                ]
                rest = add_quotients([*others, *bounds], goal.size)
                yield Reduction((Fractions((*losses, rest)),))
                return


def _centres(goal: Goal) -> list[Zero]:
    """Points with equal coordinates, each a coordinate of some zero."""
    ones = (mpq(1),) * goal.size
    if not sum(goal.polynomial.values()) and not any(sum(g.values()) for g, _ in goal.facts):
        return [ones]
    if not goal.facts or min(min(e) for f in (goal.polynomial, goal.facts[0][0]) for e in f) < 0:
        return []
    scaled = Sample(goal).scaled_onto_domain(np.tri(goal.size), list(range(goal.size)))
    values = [x for zero in exact_zeros(goal, scaled) for x in zero if x]
    return [(x,) * goal.size for x in dict.fromkeys(values)][:_MOST_CENTRES]


def _kinds(goal: Goal) -> Iterator[_Kind]:
    powers = {a for g, _ in goal.facts for e in g for a in e if a and a == sum(e)}
    for power in sorted({1, *map(int, powers)}, reverse=True):
        yield from (_Kind(power), _Kind(power, holds_numerator=True))
    if not goal.facts and not goal.real_variables:
        yield from (_Kind(1, over_the_sum=True), _Kind(2, over_the_sum=True))
    if goal.facts and not goal.real_variables:
        yield _Kind(1, as_a_square=True)


def _by_a_square(fraction: Quotient, centre: Zero) -> Quotient | None:
    """u**2/v >= 2*r*u - r**2*v, once a monomial has made the numerator a square."""
    size, (numerator, below) = len(centre), fraction
    if len(numerator) != 1:
        return None
    [(exponent, weight)] = numerator.items()
    u = {tuple((a + a % 2) // 2 for a in exponent): mpq(1)}
    v = poly.shift(poly.product(below, size), tuple(a % 2 for a in exponent))
    if not value_at(v, centre):
        return None
    r = value_at(u, centre) / value_at(v, centre)
    return Quotient(poly.add(poly.scale(u, 2 * r * weight), poly.scale(v, -(r**2) * weight)))


def _tangent(fraction: Quotient, centre: Zero, kind: _Kind) -> Quotient | None:
    if kind.as_a_square:
        return _by_a_square(fraction, centre)
    size, (numerator, below) = len(centre), fraction
    factors = [(f, -power) for f, power in below]
    if not kind.holds_numerator:
        factors.append((numerator, 1))
    total = poly.add(*(poly.variable(i, size, kind.power) for i in range(size)))
    if kind.over_the_sum:
        if sum(sum(max(f)) * power for f, power in factors):
            return None
        factors.append((total, 1))
    values = [value_at(f, centre) for f, _ in factors]
    if not all(values[: len(below)]):
        return None

    def product(without: int | None) -> Rational:
        result = mpq(1)
        for k, (value, (_, power)) in enumerate(zip(values, factors)):
            result *= value ** (power - 1) * power if k == without else value**power
        return result

    terms = [poly.constant(product(None), size)]
    for i, x in enumerate(centre):
        # x times the derivative by x, which for a monomial is its power times itself
        scaled = [value_at({e: c * e[i] for e, c in f.items()}, centre) for f, _ in factors]
        slope = sum(product(k) * part for k, part in enumerate(scaled)) / kind.power
        terms += [poly.scale(poly.variable(i, size, kind.power), slope / x**kind.power)]
        terms += [poly.constant(-slope, size)]
    line: Polynomial = poly.add(*terms)
    if kind.over_the_sum:
        return Quotient(line, ((total, 1),))
    return Quotient(poly.multiply(line, numerator) if kind.holds_numerator else line)


def _seems_above(sample: Sample, greater: list[Quotient], lesser: list[Quotient]) -> bool:
    def values(quotient: Quotient) -> np.ndarray:
        below = [sample.values(f) ** power for f, power in quotient.denominators]
        return sample.values(quotient.numerator) / np.prod(below, axis=0)

    with np.errstate(all="ignore"):
        terms = np.array([*map(values, greater), *(-values(q) for q in lesser)])
        return not (terms.sum(axis=0) < -1e-9 * abs(terms).sum(axis=0)).any()
