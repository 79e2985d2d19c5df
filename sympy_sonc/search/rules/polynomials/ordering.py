"""Order the variables. With their differences as new variables, a zero moves to a corner."""

import itertools

import numpy as np

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.cases import Dichotomy, Symmetry
from ....checker.polynomials.polynomial import Permutation
from ....numerics.arrays import DOUBLE
from ....numerics.expansion_costs import is_cheap_to_shift
from ....points.polynomial_values import Terms
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation

_MOST_VARIABLES_COMPARED = 6


def without_loss_of_generality(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    if not situation.run.split_signs or goal.background.links or situation.needs_more_facts():
        return
    yield Cost(4)
    by_pair: dict[tuple[int, int], Permutation] = {}
    for permutation in situation.group[1:]:
        pair = [(i, j) for i, j in enumerate(permutation) if i != j][-1]
        by_pair.setdefault(pair, permutation)
    # If a >= b and b >= c, there is no need to say that a >= c.
    needed = [
        permutation
        for (low, high), permutation in sorted(by_pair.items())
        if not any((low, k) in by_pair and (k, high) in by_pair for k in range(goal.size))
    ]
    if needed and not {i for pair in by_pair for i in pair} & situation.outline.derived:
        yield Reduction((Symmetry(tuple(needed)),), share=1 / 2)


def compare_two_variables(situation: PolynomialSituation) -> Proposals:
    """Split on which of two is greater. A claim that is not a form also compares one with 1."""
    goal, f = situation.goal, situation.goal.polynomial
    used = poly.variables_of(f)
    unsigned = all(goal.signs[i] != "real" for i in used) and not any(a % 1 for e in f for a in e)
    if goal.facts or not (unsigned and situation.run.split_signs):
        return
    if not 0 < len(used) <= _MOST_VARIABLES_COMPARED or not is_cheap_to_shift(goal):
        return
    yield Cost(8)
    if situation.needs_more_facts(thorough=True):
        return
    items = [poly.variable(i, goal.size) for i in used]
    if len({*map(sum, f)}) > 1:
        items.append(poly.constant(1, goal.size))
    differences = [poly.subtract(a, b) for a, b in itertools.combinations(items, 2)]
    # Cut through the places where the claim comes closest to failing.
    closest = situation.sample.pursued
    with DOUBLE.active():
        distances = [abs(Terms(d, goal).share(closest)).mean() for d in differences]
    if differences and len(closest):
        yield Reduction((Dichotomy(differences[int(np.argmin(distances))]),), share=1 / 3)
