"""Solve a fact for a variable, and substitute. An inequality first gets a name for its value.

A substitution is *lossless* if every other fact survives it, and the sign of the variable then
says nothing new. So x >= 1 gives x = 1 + t, but a + b = 1 gives b = 1 - a only at the loss of
having to remember that 1 - a >= 0.
"""

from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.algebra import Multiplier
from ....checker.polynomials.constraints import Forget, Slack, Substitution
from ....checker.polynomials.goal import Fact, Goal
from ....checker.polynomials.polynomial import Polynomial, Rational
from ....numerics.expansion_costs import is_cheap_to_shift
from ....points.symmetry import symmetries
from ...proposals import DOES_NOT_APPLY, Chain, Cost, Proposals, Reduction, applies, follow
from ...situations import PolynomialSituation


def use_definitions(situation: PolynomialSituation) -> Proposals:
    """In each of its cases, the value of an Abs or a Max is one of its arguments."""
    goal, derived = situation.goal, situation.outline.derived
    if derived and any(relation == "==" for _, relation in goal.facts):
        yield Cost(2)
        if chain := _repeated(goal, partial(_is_definition, goal.size, derived)):
            yield Reduction(chain, supersedes=True)


def shift_to_the_bounds(situation: PolynomialSituation) -> Proposals:
    """For x >= 5, a claim in powers of x - 5 may have no negative term, and needs no solver."""
    goal, bounds = situation.goal, []
    for i in poly.variables_of(goal.polynomial):
        own = [(_tightness(fact), k) for k, fact in enumerate(goal.facts) if _bounds(fact, i)]
        bounds += [max(own)[1]] if own else []
    if bounds:
        yield Cost(2)
        chain: Chain = (Forget(tuple(bounds)),)
        chain += _repeated(follow(goal, chain)[-1], _is_lossless)
        shifted = follow(goal, chain)[-1]
        if shifted.plainly_nonnegative(shifted.polynomial):
            yield Reduction(chain)


def _bounds(fact: Fact, i: int) -> bool:
    g = fact.polynomial
    return _is_facet(fact) and len(g) == 2 and [*poly.variables_of(g)] == [i]


def _tightness(bound: Fact) -> tuple[bool, Rational]:
    """Lower bounds come before upper ones."""
    slope, constant = (c for _, c in sorted(bound.polynomial.items(), reverse=True))
    return slope > 0, -constant / abs(slope)


def solve_for_variables(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    if goal.facts:
        yield Cost(3)
        if chain := _repeated(goal, partial(_is_harmless, situation.outline.derived)):
            # Solving for one of several like variables would spoil their symmetry.
            left = symmetries(follow(goal, chain)[-1]) if len(situation.group) > 1 else [()]
            yield Reduction(chain, supersedes=len(left) >= len(situation.group))


def name_the_facets(situation: PolynomialSituation) -> Proposals:
    """Make the linear inequalities the new variables, as in Ravi's substitution for a triangle."""
    goal = situation.goal
    old = {i for fact in goal.facts if _is_facet(fact) for i in poly.variables_of(fact.polynomial)}
    if not 1 < len(old) <= sum(map(_is_facet, goal.facts)):
        return
    yield Cost(3)
    chain = _repeated(goal, lambda _, step: step.variable in old and _is_linear(step.value))
    if chain and not any(map(_is_facet, follow(goal, chain)[-1].facts)):
        yield Reduction(chain, supersedes=True)


def simplification(goal: Goal, derived: Collection[int] = ()) -> Chain:
    """Every substitution that loses nothing, or that an equality gives for a `derived` variable."""

    defined = _repeated(goal, partial(_is_definition, goal.size, derived))
    return defined + _repeated(follow(goal, defined)[-1], partial(_is_harmless, derived))


def _is_definition(size: int, derived: Collection[int], goal: Goal, step: Substitution) -> bool:
    is_from_equality = goal.size == size
    return is_from_equality and step.variable in derived and step.power == 1


def _is_harmless(derived: Collection[int], goal: Goal, step: Substitution) -> bool:
    return step.variable not in derived and _is_lossless(goal, step)


def _repeated(goal: Goal, is_wanted: Callable[[Goal, Substitution], bool]) -> Chain:
    chain: Chain = ()
    for _ in goal.facts:  # each uses one up
        if not (steps := _first(goal, is_wanted)):
            break
        chain, [goal] = chain + steps, follow(goal, steps)
    return chain


def lossy_substitution(goal: Goal) -> Chain:
    return _first(goal, lambda current, step: not _is_lossless(current, step))


def naming(goal: Goal, fact: int) -> Chain:
    """Make the value of this inequality a variable, in place of one of the others."""
    return _first(goal, lambda _, step: step.fact == fact and step.power == 1)


def _first(goal: Goal, is_wanted: Callable[[Goal, Substitution], bool]) -> Chain:
    # A bound on exp needs its value to stay a single term, and a constant has to stay one.
    fixed = {i for link in goal.background.links for i in poly.variables_of(link.value)}
    fixed |= {i for i, _, _ in goal.enclosures}
    # What bounds an Abs or a Max says nothing once its cases are split, so it is not worth a name.
    undecided = {
        max(poly.variables_of(g), default=-1)
        for choice in goal.background.choices
        for case in choice
        for g, relation in case.facts
        if relation == "=="
    }
    for index, (g, relation) in enumerate(goal.facts):
        named: Chain = () if relation == "==" else (Slack(index),)
        if named and goal.background.integers:
            continue  # the name would not be known to be whole
        if named and undecided & set(poly.variables_of(g)):
            continue
        variables = [i for i in poly.variables_of(g) if i not in fixed]
        [widened] = follow(goal, named) if variables else [goal]
        for i in sorted(variables, key=lambda i: i in goal.background.integers):
            step = _solved(widened, index, i)
            if step is None or not is_cheap_to_shift(goal, [i], len(step.value) or 1):
                continue
            chain = (*named, step)
            lowest = min((e[i] for e in widened.polynomial), default=0)
            if lowest < 0 and len(step.value) > 1:
                chain = (*named, Multiplier(poly.variable(i, widened.size, -lowest)), step)
            with suppress(*DOES_NOT_APPLY):
                if is_wanted(widened, step) and applies(goal, chain):
                    return chain
    return ()


def _solved(goal: Goal, index: int, i: int) -> Substitution | None:
    g = goal.facts[index].polynomial
    leads = [(e, c) for e, c in g.items() if e[i]]
    if len(leads) != 1 or not goal.is_positive(unit := poly.with_power(leads[0][0], i, 0)):
        return None
    rest = {e: c for e, c in g.items() if not e[i]}
    value = poly.multiply(rest, {tuple(-a for a in unit): -1 / leads[0][1]})
    return Substitution(index, i, leads[0][0][i], value)


def _is_lossless(goal: Goal, step: Substitution) -> bool:
    x = poly.variable(step.variable, goal.size, step.power)
    if any(goal.implies(x, sign) and not goal.implies(step.value, sign) for sign in (">=", ">")):
        return False
    return all(step.apply(goal, g) is not None for g, _ in goal.facts)


def _is_facet(fact: Fact) -> bool:
    return fact.relation != "==" and _is_linear(fact.polynomial)


def _is_linear(f: Polynomial) -> bool:
    return all(set(e) <= {0, 1} and sum(e) <= 1 for e in f)
