"""Clear the denominators. A factor that seems to keep one sign has that sign proved."""

from collections.abc import Iterator

from ....checker.polynomials.algebra import Denominators
from ...proposals import Reduction
from ...situations import PolynomialSituation


def clear(situation: PolynomialSituation) -> Iterator[Reduction]:
    goal = situation.goal
    odd = [factor for factor, power in goal.denominators if power % 2]
    plain = tuple(int(goal.plainly_nonnegative(factor)) for factor in odd)
    seen = plain if all(plain) else tuple(map(situation.sample.sign_of, odd))
    yield Reduction((Denominators(seen),), supersedes=True)
    if seen != plain:
        yield Reduction((Denominators(plain),))
