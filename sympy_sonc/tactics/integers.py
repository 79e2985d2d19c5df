"""Use that some variables are whole numbers, where the claim fails for real ones.

First, a whole number that is above 0 is at least 1, and one above -1 is at least 0. Failing that,
branch as an integer program would: on a variable that is fractional where the claim fails.
"""

from __future__ import annotations

import math

import numpy as np

from ..checker import polynomial as poly
from ..checker.cases import Integrality, is_whole
from ..checker.goal import Goal
from ..checker.polynomial import Polynomial
from ..exact.algebra import content, lowest_powers
from ..solvers.arithmetic import DOUBLE
from ..witnesses.floats import Terms
from .situation import Cost, Proposals, Reduction, Situation

_LARGEST_BRANCH = 10**9


def branch(situation: Situation) -> Proposals:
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
    for i in integers:
        middle = float(np.median(np.clip(failures[:, i], -_LARGEST_BRANCH, _LARGEST_BRANCH)))
        candidates.append(
            poly.subtract(poly.variable(i, goal.size), poly.scale(one, math.floor(middle)))
        )

    def removed(p: Polynomial) -> float:
        with DOUBLE.active():
            values = Terms(p, goal).value(failures)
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


def _rounded(goal: Goal, f: Polynomial) -> Polynomial:
    """A positive multiple of f that is a whole number, or else 0."""
    if not any(map(any, f)):
        return {}
    f = poly.shift(f, tuple(max(-a, 0) for a in lowest_powers(f)))
    f = poly.scale(f, 1 / content(f))
    return f if is_whole(goal, f) else {}
