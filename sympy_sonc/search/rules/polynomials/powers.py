"""Remove roots exactly: isolate them on one side, raise both sides, and replace their powers.

A root t is a variable with a fact D*t**k == N. Each round leaves fewer roots, or this stops.
"""

import itertools
from collections.abc import Collection
from typing import NamedTuple

from gmpy2 import mpq

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.algebra import Cofactor, Multiplier, Powers
from ....checker.polynomials.cases import Dichotomy
from ....checker.polynomials.constraints import Constraints
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Polynomial, Rational
from ....numerics.expansion_costs import MOST_MULTIPLICATIONS
from ....numerics.factoring import lowest_powers
from ....points.sampling import Sample
from ...proposals import Chain, Cost, Proposals, Reduction, follow
from ...situations import PolynomialSituation
from .rewriting import multiple_for_replacing

_SHARES = {2: 1, 3: 1, 4: 1 / 16}  # by the number of groups of roots
_HIGHEST_POWER = 6


class Root(NamedTuple):
    """The fact at this position is `lead * x**degree - rest`, for the variable x."""

    variable: int
    fact: int
    degree: int
    lead: Polynomial
    rest: Polynomial


def roots_of(goal: Goal, variables: Collection[int]) -> list[Root]:
    """Those of these variables that a fact defines so; an outer root before one inside it."""
    found: list[Root] = []
    for i in sorted(variables):
        for index, (g, relation) in enumerate(goal.facts):
            powers = sorted({e[i] for e in g})
            if relation == "==" and len(powers) == 2 and powers[0] == 0 and powers[1] > 1:
                lead = {poly.with_power(e, i, 0): c for e, c in g.items() if e[i]}
                rest = {e: -c for e, c in g.items() if not e[i]}
                if powers[1] % 1 == 0 and index not in [root.fact for root in found]:
                    found.append(Root(i, index, int(powers[1]), lead, rest))
                    break
    return found


def replace_powers_of_roots(situation: PolynomialSituation) -> Proposals:
    goal, outline = situation.goal, situation.outline
    chain: Chain = ()
    roots = roots_of(goal, outline.roots | outline.absolutes)
    if not roots or not goal.polynomial:
        return
    yield Cost(2)
    for root in roots:
        powers = {e[root.variable] for e in goal.polynomial}
        if powers and max(powers) - min(min(powers), 0) >= root.degree:
            steps = _replacing(situation, goal, root)
            chain, goal = (*chain, *steps), follow(goal, steps)[-1]
    if chain:
        yield Reduction(chain, supersedes=True)


def compare_two_roots(situation: PolynomialSituation) -> Proposals:
    """A root on each side, or on one, is what a textbook raises to a power at once."""
    goal, outline = situation.goal, situation.outline
    used = set(poly.variables_of(goal.polynomial))
    if len(_grouped(goal.polynomial, roots_of(goal, used & outline.roots))) == 2:
        yield from isolate_and_raise(situation)


def isolate_and_raise(situation: PolynomialSituation) -> Proposals:
    goal, outline = situation.goal, situation.outline
    used = set(poly.variables_of(goal.polynomial))
    roots = roots_of(goal, used & (outline.roots | outline.absolutes))
    if not any(root.variable in outline.derived for root in roots):
        return
    yield Cost(4)
    lowest = lowest_powers(goal.polynomial)
    lowest = tuple(a if a < 0 and i in outline.roots else 0 for i, a in enumerate(lowest))
    cleared: Chain = (Multiplier({tuple(-a for a in lowest): mpq(1)}),) if any(lowest) else ()
    [goal] = follow(goal, cleared)
    groups = list(_grouped(goal.polynomial, roots).values())
    if len(groups) > max(_SHARES) or situation.needs_more_facts():
        return
    sample, found = situation.sample, []
    for count in range(1, len(groups)):
        for chosen in itertools.combinations(groups, count):
            left = poly.add(*chosen)
            if sample.sign_of(left) == 1 and (option := _raised(goal, sample, roots, left)):
                found.append(option)
    for _, step in sorted(found, key=lambda option: option[0])[:2]:
        yield Reduction((*cleared, step), share=_SHARES[len(groups)])
    if not found and len(groups) == 2:  # neither side keeps its sign
        rational = min(groups, key=lambda f: sum(e[root.variable] for e in f for root in roots))
        if not any(g == rational or g == poly.scale(rational, -1) for g, _ in goal.facts):
            yield Reduction((*cleared, Dichotomy(rational)), share=1 / 4)


def _raised(
    goal: Goal, sample: Sample, roots: list[Root], left: Polynomial
) -> tuple[tuple[int, bool, bool], Powers] | None:
    """The step, if it leaves fewer groups of roots, and how good it looks."""
    right, before = poly.subtract(left, goal.polynomial), len(_grouped(goal.polynomial, roots))
    for power in range(2, _HIGHEST_POWER + 1):
        if max(len(left), len(right)) ** min(power, 3) > 10 * MOST_MULTIPLICATIONS:
            return None
        classes = [_classes(side, roots, power) for side in (left, right)]
        if (after := len(classes[0] | classes[1])) < before:
            values = sample.values(left), sample.values(right)
            needs_sign = power % 2 == 0 and bool((values[0] < -values[1] * (1 - 1e-9)).any())
            has_signs = not (goal.plainly_nonnegative(left) and goal.plainly_nonnegative(right))
            return (after, needs_sign, has_signs), Powers(left, power, needs_sign)
    return None


def _classes(f: Polynomial, roots: list[Root], power: int) -> set[tuple[Rational, ...]]:
    """The products of roots that remain in a power of f."""
    products = itertools.combinations_with_replacement(_grouped(f, roots), power)
    return {
        tuple(sum(column) % root.degree for column, root in zip(zip(*product), roots))
        for product in products
    }


def _grouped(f: Polynomial, roots: list[Root]) -> dict[tuple[Rational, ...], Polynomial]:
    groups: dict[tuple[Rational, ...], Polynomial] = {}
    for e, c in sorted(f.items()):
        groups.setdefault(tuple(e[root.variable] % root.degree for root in roots), {})[e] = c
    return groups


def _replacing(situation: PolynomialSituation, goal: Goal, root: Root) -> Chain:
    i, size = root.variable, goal.size
    chain: Chain = ()
    lowest = min(min(e[i] for e in goal.polynomial), 0)
    if lowest:
        chain = (Multiplier(poly.variable(i, size, -lowest)),)
    parts: dict[int, Polynomial] = {}
    for e, c in goal.polynomial.items():
        count, left = divmod(e[i] - lowest, root.degree)
        parts.setdefault(int(count), {})[
            poly.with_power(e, i, int(left) if left % 1 == 0 else left)
        ] = c
    power, most = poly.variable(i, size, root.degree), max(parts)
    if len(root.lead) == 1 and goal.is_positive(e := next(iter(root.lead))):
        inverse = {tuple(-a for a in e): 1 / root.lead[e]}
        q = multiple_for_replacing(parts, power, poly.multiply(root.rest, inverse))
        return (*chain, Constraints(((poly.multiply(q, inverse), (root.fact,)),)))
    sign = situation.sample.sign_of(root.lead)
    most += most % 2 if not sign else 0
    factor = poly.product([(poly.scale(root.lead, sign or 1), most)], size)
    parts = {k: poly.product([(f, 1), (root.lead, most - k)], size) for k, f in parts.items()}
    q = multiple_for_replacing(parts, poly.multiply(root.lead, power), root.rest)
    multiply = Multiplier(factor) if goal.plainly_positive(factor) else Cofactor(factor, False)
    return (*chain, multiply, Constraints(((poly.scale(q, (sign or 1) ** most), (root.fact,)),)))
