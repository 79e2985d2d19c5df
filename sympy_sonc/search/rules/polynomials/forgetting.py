"""Drop the facts that the claim seems to hold without. Every later step is then smaller."""

from collections.abc import Iterator

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.constraints import Forget
from ....checker.polynomials.goal import Goal
from ....checker.polynomials.polynomial import Polynomial
from ....points.sampling import Sample
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation


def drop_facts(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    if not goal.facts or not goal.polynomial:
        return
    yield Cost(4)
    for kept in _candidates(goal):
        step = Forget(kept)
        if not len(Sample(step.reduce(goal)[0]).failures(thorough=True)):
            yield Reduction((step,), supersedes=True)
            return


def _candidates(goal: Goal) -> Iterator[tuple[int, ...]]:
    """Sets of facts to keep, the smallest first."""
    own = set(poly.variables_of(goal.polynomial))
    constants = {i for i, _, _ in goal.enclosures}
    used = [set(poly.variables_of(g)) for g, _ in goal.facts]
    everything = tuple(range(len(used)))
    found = [
        tuple(i for i in everything if used[i] <= own & constants),
        tuple(i for i in everything if used[i] <= own),
        _without_loose_ends(used, own),
    ]
    if _is_form(goal.polynomial):  # an equality that made it one is of no more use
        found += [
            tuple(i for i in kept if _is_form(goal.facts[i].polynomial) or used[i] <= constants)
            for kept in found
        ]
    return iter(sorted(set(found) - {everything}, key=lambda kept: (len(kept), kept)))


def _without_loose_ends(used: list[set[int]], own: set[int]) -> tuple[int, ...]:
    """A fact with a variable that occurs nowhere else can usually be met by choosing that."""
    kept = list(range(len(used)))
    while loose := [i for i in kept if used[i].difference(own, *(used[j] for j in kept if j != i))]:
        kept.remove(loose[0])
    return tuple(kept)


def _is_form(f: Polynomial) -> bool:
    return len({*map(sum, f)}) <= 1
