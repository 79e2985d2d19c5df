"""Whether an expansion is worth the search's while, judged before it is made."""

import math
from collections.abc import Iterable

from ..checker.polynomials.goal import Goal

MOST_MULTIPLICATIONS = 100_000


def is_cheap_to_shift(
    goal: Goal, variables: Iterable[int] | None = None, summands: int = 2
) -> bool:
    """Whether sums of so many terms can stand for these variables."""
    chosen = range(goal.size) if variables is None else list(variables)
    work = 0
    for f in (goal.polynomial, *(g for g, _ in (*goal.facts, *goal.denominators))):
        for e in f:
            powers = [int(abs(e[i])) for i in chosen]
            terms = math.prod(math.comb(k + summands - 1, summands - 1) for k in powers)
            work += terms * (1 + sum(powers)) if summands > 1 else 1
    return work <= MOST_MULTIPLICATIONS
