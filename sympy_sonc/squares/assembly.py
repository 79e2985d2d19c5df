"""A solution as a proof.

The squares sum to 0, up to multiples of the equalities. Those with the claim's opposite among their
factors make up the multiplier m, and the proof takes the plainest form that m allows:

- m is a number: the claim is the sum of the other squares;
- m is positive, or the goal has no facts: multiply the claim by m first;
- otherwise: suppose the opposite, and the squares are a positive sum that equals 0.
"""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.algebra import Cofactor, Multiplier, Sum
from ..checker.polynomials.constraints import Constraints, Contrary
from ..checker.polynomials.identity import Identity, Term
from ..checker.polynomials.polynomial import Polynomial
from ..checker.proof import Proof, Step
from ..numerics.factoring import content
from .equations import GramSquare
from .integer_matrices import independent_rows, solve_exactly, times, whole
from .layout import Layout
from .problem import Problem


class Assembled(NamedTuple):
    """`proof` proves the goal less `circuits`, which is a sum of nonnegative circuits."""

    proof: Proof
    circuits: Polynomial

    def as_sum(self, claim: Polynomial) -> Sum:
        return Sum((self.circuits, poly.subtract(claim, self.circuits)))


def assembled(layout: Layout, squares: list[GramSquare]) -> Assembled | None:
    problem = layout.problem
    goal, group = problem.original, tuple(problem.group)
    terms, circuits, total = [], [], []
    for piece, weight, vector in squares:
        block = piece.block
        coefficients = whole(times(np.array([vector], dtype=object), piece.basis))[0]
        base = {m: mpq(c) for m, c in zip(block.monomials, coefficients) if c}
        unit = content(base) if base[max(base)] > 0 else -content(base)
        weight, base = weight * unit**2 / content(block.factor), poly.scale(base, 1 / unit)
        if block.is_circuit:
            circuits.append(poly.scale(block.factor, weight))
        else:
            terms.append(_restored(problem, Term(weight, *block.product, base)))
        if layout.multiples:
            total.append(
                poly.product([(base, 2), (poly.scale(block.factor, weight), 1)], goal.size)
            )
    multiples = _multiples(layout, poly.add(*total))
    if multiples is None:
        return None

    def without_opposite(term: Term) -> Term:
        return term._replace(facts=term.facts[:-1])

    others = [term for term in terms if problem.opposite not in term.facts]
    scaling = [without_opposite(term) for term in terms if term.facts.count(problem.opposite) == 1]
    m = _symmetrised(problem, poly.add(*(term.expand(goal) for term in scaling)))
    is_positive = any(term.is_positive(goal) for term in scaling)
    direct = (
        len(others) + len(scaling) == len(terms)
        and m
        and (is_positive or not (goal.facts or goal.strict))
    )
    if not direct or (goal.strict and not any(term.is_positive(goal) for term in others)):
        if circuits:
            return None
        unit = 1 / (len(group) * min(term.weight for term in terms))
        return Assembled(
            Proof(Contrary(), (_identity(problem, terms, multiples, {(0,) * goal.size: unit}),)), {}
        )

    # Divide through by the term that all of m's terms share.
    lowest = [a if sign == "positive" else 0 for a, sign in zip(map(min, zip(*m)), goal.signs)]
    factor = {tuple(-a for a in lowest): 1 / content(m)}
    m, proof = poly.multiply(m, factor), _identity(problem, others, multiples, factor)
    if m == poly.constant(1, goal.size):
        rest = _symmetrised(problem, problem.restored(poly.add(*circuits)))
        return Assembled(proof, poly.multiply(rest, factor))
    if goal.plainly_positive(m) or (
        goal.plainly_nonnegative(m) and not (goal.facts or goal.strict)
    ):
        return Assembled(Proof(Multiplier(m), (proof,)), {})
    step: Step = Cofactor(m, may_vanish=not is_positive)
    return Assembled(Proof(step, (_identity(problem, scaling, {}, factor), proof)), {})


def _restored(problem: Problem, term: Term) -> Term:
    """In the goal's own variables and facts, and with no monomial left inside the square."""
    [exponent], base = problem.restored({term.exponent: 1}), problem.restored(term.base)
    for index in term.facts:
        [exponent] = poly.shift({exponent: 1}, problem.shifts[(index + 1) % len(problem.shifts)])
    lowest = [*map(min, zip(*base))]
    exponent = tuple(a + 2 * b for a, b in zip(exponent, lowest))
    return Term(term.weight, exponent, term.facts, poly.shift(base, tuple(-a for a in lowest)))


def _multiples(layout: Layout, total: Polynomial) -> dict[int, Polynomial] | None:
    """For each equality, a multiplier such that the squares and these multiples sum to 0."""
    problem = layout.problem
    if not total:
        return {}
    sums = [mpq(0)] * layout.count
    for equation, c in zip(layout.equations_of(total), total.values()):
        sums[equation or 0] += c
    unit = content({(k,): c for k, c in enumerate(sums) if c} or {(): mpq(1)})
    rows = layout.of_multiples()
    chosen = independent_rows(rows)
    columns = independent_rows(rows[chosen].T)
    target = np.array([[-int(sums[k] / unit)] for k in columns], dtype=object)
    if (solved := solve_exactly(rows[chosen][:, columns].T, target)) is None:
        return None
    multipliers: dict[int, Polynomial] = {}
    for k, x in zip(chosen, solved):
        h, monomial = layout.multiples[k]
        c = x * unit / content(problem.factor(h))
        for p, moved in zip(problem.group, problem.moved_facts) if c else ():
            (image, sign), exponent = moved[h], tuple([monomial[i] for i in p])
            own = multipliers.setdefault(image, {})
            own[exponent] = own.get(exponent, 0) + sign * c
    return {
        h: poly.shift(problem.restored(poly.add(q)), problem.shifts[h + 1])
        for h, q in sorted(multipliers.items())
    }


def _identity(
    problem: Problem, terms: list[Term], multiples: dict[int, Polynomial], factor: Polynomial
) -> Proof:
    [(shift, unit)] = factor.items()
    scaled = tuple(
        term._replace(
            weight=term.weight * unit, exponent=tuple(a + b for a, b in zip(term.exponent, shift))
        )
        for term in terms
    )
    proof = Proof(Identity(scaled, tuple(problem.group)))
    subtracted = tuple((poly.multiply(q, factor), (h,)) for h, q in multiples.items() if q)
    return Proof(Constraints(subtracted), (proof,)) if subtracted else proof


def _symmetrised(problem: Problem, f: Polynomial) -> Polynomial:
    return poly.add(*(poly.permute(f, p) for p in problem.group))
