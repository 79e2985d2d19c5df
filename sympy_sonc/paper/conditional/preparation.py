"""The steps that lead from a goal to one in nonnegative variables, with posynomial constraints."""

from dataclasses import dataclass, replace

from gmpy2 import mpq

from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.algebra import Cofactor, Denominators
from ...checker.polynomials.binomials import Squares
from ...checker.polynomials.cases import Dichotomy
from ...checker.polynomials.constraints import Constraints, Contrary, Forget
from ...checker.polynomials.enclosed_constants import Intervals
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.orthants import Magnitudes
from ...checker.polynomials.polynomial import Exponent, Polynomial, Rational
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
    is_lossless: bool = True  # whether this goal's facts and terms say all that the first one did

    def after(self, step: Step, *children: Proof | None, factor: Exponent = ()) -> Prepared:
        """One step further. It multiplies the claim by the monomial `factor`, if there is one."""
        children = children or (None,)
        goal = reduced(self.goal, step)[children.index(None)]
        origin = tuple(map(sum, zip(self.origin, factor))) if factor else self.origin
        return Prepared(goal, origin, (*self.steps, (step, children)), self.is_lossless)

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
        ends = ((i, _beyond(low, -SLACK), _beyond(high, SLACK)) for i, low, high in goal.enclosures)
        state = state.after(Intervals(tuple(ends)))
    for consequence in list(bounds_on_squares(state.goal)):
        state = _with_fact(state, consequence)
    state = _in_exponentials(state)
    polynomials = [state.goal.polynomial, *(g for g, _ in state.goal.facts)]
    choices, links, integers = goal.background
    arguments = {i for link in links for i in poly.variables_of(link.argument)}
    is_even = not goal.real_variables or all(goal.is_even(e) for g in polynomials for e in g)
    is_linked = arguments and any(arguments.intersection(poly.variables_of(g)) for g in polynomials)
    state = replace(state, is_lossless=is_even and not (choices or integers or is_linked))
    if goal.real_variables:
        state = state.after(Magnitudes())
    return _with_divisors(state)


def _in_exponentials(state: Prepared) -> Prepared:
    """Facts about exp(x) take the place of linear ones, or join them if the claim has x too."""
    if not (found := list(bounds_on_exponentials(state.goal))):
        return state
    state = state.after(Taylor(tuple(tangent for tangent, _ in found)))
    in_the_claim, spent = set(poly.variables_of(state.goal.polynomial)), set()
    for _, consequence in found:
        state = _with_fact(state, consequence)
        (_, [tangent]), (_, [linear]) = consequence.products
        if in_the_claim.isdisjoint(poly.variables_of(state.goal.facts[linear].polynomial)):
            spent |= {tangent, linear}
    return state.after(Forget(tuple(k for k in range(len(state.goal.facts)) if k not in spent)))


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


def _beyond(end: Rational, share: Rational) -> Rational:
    return simplest_between(*sorted(end * (1 + k * share) for k in (1, 2)))


def _evident(f: Polynomial) -> Proof:
    """The proof for a polynomial with no negative term."""
    return Proof(Squares((), f))
