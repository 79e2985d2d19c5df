"""The steps that lead from a goal to one in nonnegative variables, with posynomial constraints."""

from __future__ import annotations

from dataclasses import dataclass

from gmpy2 import mpq

from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.algebra import Cofactor, Denominators
from ...checker.polynomials.binomials import Squares
from ...checker.polynomials.cases import Dichotomy
from ...checker.polynomials.constraints import Constraints, Contrary
from ...checker.polynomials.enclosed_constants import Intervals
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.orthants import Magnitudes
from ...checker.polynomials.polynomial import Exponent, Polynomial
from ...checker.polynomials.taylor import Taylor
from ...checker.proof import Proof, Step, reduced
from ...numerics.short_numbers import simplest_between
from .linear_facts import SLACK, Consequence, bounds_on_exponentials, bounds_on_squares
from .signomial import posynomial_constraints


@dataclass(frozen=True)
class Prepared:
    """A goal, and the steps that led to it. None of them depends on the bound.

    A bound on the first goal is subtracted from this one at `origin`. Each step comes with the
    proofs of its side goals, and with None in the place of the goal that goes on.
    """

    goal: Goal
    origin: Exponent
    steps: tuple[tuple[Step, tuple[Proof | None, ...]], ...] = ()

    def after(self, step: Step, *children: Proof | None, factor: Exponent = ()) -> Prepared:
        """One step further. It multiplies the claim by the monomial `factor`, if there is one."""
        children = children or (None,)
        goal = reduced(self.goal, step)[children.index(None)]
        origin = tuple(map(sum, zip(self.origin, factor))) if factor else self.origin
        return Prepared(goal, origin, (*self.steps, (step, children)))

    def proof(self, rest: Proof) -> Proof:
        """The proof of the first goal, from one of the last."""
        for step, children in reversed(self.steps):
            rest = Proof(step, tuple(child or rest for child in children))
        return rest


def prepare(goal: Goal) -> Prepared | None:
    """None if the goal divides by something other than a monomial that is never negative."""
    state = Prepared(goal, (0,) * goal.size)
    if goal.denominators:
        odd = [f for f, power in goal.denominators if power % 2]
        if any(len(f) > 1 for f, _ in goal.denominators):
            return None
        [(monomial, c)] = poly.product(goal.denominators, goal.size).items()
        if c != 1 or not all(map(goal.plainly_nonnegative, odd)):
            return None
        signs = Denominators((1,) * len(odd))
        state = state.after(signs, *map(_evident, odd), None, factor=monomial)
    if goal.enclosures:  # an irrational constant is a variable in a very short interval
        ends = (
            (i, simplest_between(a - 2 * SLACK * a, a - SLACK * a), b)
            for i, a, b in goal.enclosures
        )
        step = Intervals(
            tuple((i, a, simplest_between(b + SLACK * b, b + 2 * SLACK * b)) for i, a, b in ends)
        )
        state = state.after(step)
    consequences = list(bounds_on_squares(state.goal))
    if found := list(bounds_on_exponentials(state.goal)):
        state = state.after(Taylor(tuple(tangent for tangent, _ in found)))
        consequences += [consequence for _, consequence in found]
    for consequence in consequences:
        state = _with_fact(state, consequence)
    if goal.real_variables:
        state = state.after(Magnitudes())
    return _with_divisors(state)


def _with_fact(state: Prepared, consequence: Consequence) -> Prepared:
    """No step adds a fact outright. But h >= 0 or h <= 0, and the slack rules out the latter."""
    one = poly.constant(1, state.goal.size)
    terms = [(poly.scale(one, c), facts) for c, facts in consequence.products]
    terms.append((one, (len(state.goal.facts),)))
    slack = _evident(poly.scale(one, consequence.slack))
    absurd = Proof(Contrary(), (Proof(Constraints(tuple(terms)), (slack,)),))
    return state.after(Dichotomy(consequence.polynomial), None, absurd)


def _with_divisors(state: Prepared) -> Prepared:
    """By a fact such as x*y >= 1, x*y is positive. The claim times it can be divided by it."""
    goal = state.goal
    one, done = poly.constant(1, goal.size), set()
    if "nonnegative" not in goal.signs:
        return state
    for index, scale, divisor in posynomial_constraints(goal):
        if divisor in done or goal.is_positive(divisor):
            continue
        monomial, g = {divisor: mpq(1)}, poly.scale(goal.facts[index].polynomial, 1 / mpq(scale))
        if goal.plainly_positive(lesser := poly.subtract(monomial, g)):
            multiple = Constraints(((poly.scale(one, 1 / mpq(scale)), (index,)),))
            positive = Proof(multiple, (_evident(lesser),))
            state = state.after(Cofactor(monomial, False), positive, None, factor=divisor)
            done.add(divisor)
    return state


def _evident(f: Polynomial) -> Proof:
    """The proof for a polynomial with no negative term."""
    return Proof(Squares((), f))
