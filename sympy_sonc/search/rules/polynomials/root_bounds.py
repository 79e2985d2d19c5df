"""Bound each root by AM-GM around a fitted polynomial, which leaves a claim without roots.

Let T be a product of roots whose k-th power is rational, and X = T/w for a positive w. Then

    X <= (X**k + k - 1)/k,
    X >= (k + 1 - X**-k)/k,
    X >= ((2k - 1)*X**k - (k - 1)*X**(2k))/k,

with equality where X is 1. These are the Cauchy-Schwarz and Hoelder steps of contest solutions.
`root_fitting.py` finds a w, or a 1/w, that is close enough to T for the claim to survive.
"""

import itertools

from gmpy2 import mpq

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.algebra import Fractions
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Exponent, Polynomial
from ....checker.polynomials.quotient import Quotient, add_quotients, multiply_quotients
from ....numerics.factoring import content, quotient
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation
from .powers import roots_of
from .root_fitting import Fitter, RootTerm, Shape

_MOST_TERMS = 8
_HIGHEST_DEGREE = 3
_MOST_REDUCTIONS = 10


def bound_each_root(situation: PolynomialSituation) -> Proposals:
    goal, outline = situation.goal, situation.outline
    roots = roots_of(goal, outline.roots)
    if not situation.is_main or not any(root.variable in outline.derived for root in roots):
        return
    # The quotient was tried before it was cleared, while its terms were still small.
    if not goal.denominators and situation.outline.has_denominators:
        return
    yield Cost(10)
    defined = {root.variable for root in roots}
    if any(
        defined & {*poly.variables_of(root.rest), *poly.variables_of(root.lead)} for root in roots
    ):
        return
    terms = _terms(goal, {root.variable: root.degree for root in roots})
    if not 1 < len(terms) <= _MOST_TERMS:
        return
    if len(terms) == 2:  # comparing their powers loses nothing, so that has the first rounds
        yield Cost(129)
    fitter, found = Fitter(goal, roots, terms), 0
    for degree in range(_HIGHEST_DEGREE + 1):
        for reference, shape in itertools.product(fitter.references(), Shape.all()):
            yield Cost(10 * 3**degree)
            fitted = fitter.fit(reference, shape, degree)
            if fitted is not None:
                situation.run.report(f"roots bounded by {shape} of degree {degree}")
                yield Reduction((_step(goal, terms, reference, shape, fitted),), share=1 / 2)
                if (found := found + 1) == _MOST_REDUCTIONS:
                    return


def _terms(goal: Goal, degrees: dict[int, int]) -> list[RootTerm]:
    """The claim as a sum of rational functions, each times another product of roots."""
    groups: dict[Exponent, Polynomial] = {}
    for e, c in sorted(goal.polynomial.items()):
        radical = tuple(a if i in degrees else 0 for i, a in enumerate(e))
        if any(radical):  # a fractional power of a symbol belongs with the roots beside it
            radical = tuple(a if i in degrees else a % 1 for i, a in enumerate(e))
        groups.setdefault(radical, {})[
            tuple(int(a - b) if (a - b) % 1 == 0 else a - b for a, b in zip(e, radical))
        ] = c
    terms = []
    for radical, numerator in groups.items():
        denominators = []
        for factor, power in goal.denominators:
            while power and len(factor) > 1 and (whole := quotient(numerator, factor)):
                numerator, power = whole, power - 1
            if power:
                denominators.append((factor, power))
        terms.append(RootTerm(radical, Quotient(numerator, tuple(denominators))))
    return terms


def _step(
    goal: Goal,
    terms: list[RootTerm],
    reference: Exponent,
    shape: Shape,
    fitted: dict[int, tuple[int, int, Quotient]],
) -> Fractions:
    """One part for what each bound gives away, and one for the claim that is left."""
    size, losses, kept = goal.size, [], []
    for position, (radical, coefficient) in enumerate(terms):
        whole = multiply_quotients([(coefficient, 1), (Quotient({radical: mpq(1)}), 1)], size)
        if position not in fitted:
            kept.append(whole)
            continue
        sign, order, w = fitted[position]
        relative = tuple(a - b for a, b in zip(radical, reference))
        pieces = []
        for power, weight in shape.bound(sign, order).items():
            # The term is c*X/u, so X**power turns into the term times X**(power - 1).
            x = Quotient({tuple(a * (power - 1) for a in relative): weight})
            k = (power - 1) * shape.orientation
            scaling = w if k > 0 else _inverse(w, size)
            pieces.append(multiply_quotients([(whole, 1), (x, 1), (scaling, abs(k))], size))
        kept.append(add_quotients(pieces, size))
        losses.append(add_quotients([whole, kept[-1].negated()], size))
    return Fractions((*losses, add_quotients(kept, size)))


def _inverse(w: Quotient, size: int) -> Quotient:
    above, unit = poly.product(w.denominators, size), content(w.numerator)
    if w.numerator.keys() == {(0,) * size}:
        return Quotient(poly.scale(above, 1 / w.numerator[(0,) * size]))
    return Quotient(poly.scale(above, 1 / unit), ((poly.scale(w.numerator, 1 / unit), 1),))
