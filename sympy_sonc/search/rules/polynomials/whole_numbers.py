"""Use that some variables are whole numbers, where the claim fails for real ones.

First, a whole number that is above 0 is at least 1, and one above -1 is at least 0. Failing that,
branch as an integer program would: on a variable, or a combination of them, that is fractional
where the claim fails.
"""

import itertools
import math

import numpy as np

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.cases import Integrality, is_whole
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Polynomial
from ....numerics.arrays import DOUBLE, Array
from ....numerics.factoring import content, lowest_powers
from ....points.polynomial_values import Terms
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation

_LARGEST_BRANCH = 10**9
_MOST_FACTS_PAIRED = 20


def branch(situation: PolynomialSituation) -> Proposals:
    goal, integers = situation.goal, situation.goal.background.integers
    if not integers:
        return
    yield Cost(4)
    failures = situation.sample.failures(thorough=True)
    if not len(failures):
        return
    one = poly.constant(1, goal.size)
    candidates = [_rounded(goal, g) for g, relation in goal.facts if relation == ">"]
    if claim := _rounded(goal, goal.polynomial):
        candidates.insert(0, claim if goal.strict else poly.add(claim, one))

    def at_failures(p: Polynomial) -> Array:
        with DOUBLE.active():
            return np.clip(Terms(p, goal).value(failures), -_LARGEST_BRANCH, _LARGEST_BRANCH)

    for p in [*(poly.variable(i, goal.size) for i in integers), *_combinations(goal)]:
        middle = float(np.median(at_failures(p)))
        candidates.append(poly.subtract(p, poly.scale(one, math.floor(middle))))

    def removed(p: Polynomial) -> float:
        values = at_failures(p)
        return float(((values > 1e-9) & (values < 1 - 1e-9)).mean())

    scores = [
        (math.ceil(10 * removed(p)) / 10, -max(map(sum, p)), -len(p), k)
        for k, p in enumerate(candidates)
        if p
    ]
    for score, _, _, k in sorted(scores, reverse=True)[:2]:
        if score > 0:
            yield Reduction((Integrality(candidates[k]),), share=1 / 2 if score > 0.9 else 1 / 4)
        if score == 1:
            return


def _combinations(goal: Goal) -> list[Polynomial]:
    """Whole numbers that two facts bound together, such as floor(2*x) - 2*floor(x)."""
    integers, found = set(goal.background.integers), list[Polynomial]()
    for (g, _), (h, _) in itertools.combinations(goal.facts[:_MOST_FACTS_PAIRED], 2):
        real = [e for e in g if e in h and not integers.issuperset(poly.variables_of({e: 1}))]
        if real and g[real[0]] * h[real[0]] < 0:
            both = poly.add(poly.scale(g, abs(h[real[0]])), poly.scale(h, abs(g[real[0]])))
            p = _rounded(goal, {e: c for e, c in both.items() if any(e)})
            if p and not any(poly.is_multiple(p, other) for other in found):
                found.append(p)
    return found


def _rounded(goal: Goal, f: Polynomial) -> Polynomial:
    """A positive multiple of f that is a whole number, or else 0."""
    if not any(map(any, f)):
        return {}
    f = poly.shift(f, tuple(max(-a, 0) for a in lowest_powers(f)))
    f = poly.scale(f, 1 / content(f))
    return f if is_whole(goal, f) else {}
