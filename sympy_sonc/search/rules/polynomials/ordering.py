"""Order the variables. With their differences as new variables, a zero moves to a corner."""

from ....checker.polynomials.cases import Symmetry
from ....checker.polynomials.polynomial import Permutation
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation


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
