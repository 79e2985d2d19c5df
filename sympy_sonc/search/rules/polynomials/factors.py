"""Factorise the claim. A factor of even power needs no proof, and the others are smaller claims."""

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.algebra import Product
from ....naming.outline import with_term
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation


def take_out_squares(situation: PolynomialSituation) -> Proposals:
    """For a claim with roots, before their powers are replaced, which would hide the factors."""
    goal = situation.goal
    if len(goal.polynomial) > 2 and situation.outline.roots & {*poly.variables_of(goal.polynomial)}:
        yield Cost(2 + len(goal.polynomial) / 100)
        if any(power > 1 for _, power in situation.factors[1]):
            yield from factorise(situation)


def factorise(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    if len(goal.polynomial) < 2:
        return
    yield Cost(2 + len(goal.polynomial) / 100)
    term, factors = situation.factors
    if len(factors) == 1 and factors[0][1] == 1 and goal.is_positive(next(iter(term))):
        return
    signed, mixed = [], []
    for factor, power in factors:
        sign = situation.sample.sign_of(factor) if power % 2 or goal.strict else 1
        if sign:
            signed.append((poly.scale(factor, sign), power))
            term = poly.scale(term, sign**power)
        else:  # factors that change sign may yet have a product that does not
            mixed.append((factor, power))
    if mixed or not goal.plainly_nonnegative(term):
        if not signed:
            return
        signed, term = (
            [*signed, (poly.product([(term, 1), *mixed], goal.size), 1)],
            poly.constant(1, goal.size),
        )
    if found := with_term(term, signed):
        yield Reduction((Product(found),), supersedes=True)
