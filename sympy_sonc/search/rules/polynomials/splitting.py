"""Split into the cases of an Or, an absolute value, a Max, a Piecewise and the like."""

from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.cases import Cases
from ....checker.polynomials.goal import Case
from ....numerics.arrays import DOUBLE
from ....points.polynomial_values import Conditions
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation

_COST_OF_AN_IDLE_SPLIT = 64  # so that a proof without it is found first


def split(situation: PolynomialSituation) -> Proposals:
    goal, choices = situation.goal, situation.goal.background.choices
    if not choices:
        return
    yield Cost(4)
    failures = situation.sample.failures(thorough=False)
    # Without its cases, an Abs or a Max is only known to be large enough, and a Min small enough.
    minima = situation.outline.minima
    against = {
        i
        for e, c in goal.polynomial.items()
        for i, a in enumerate(e)
        if a and (c > 0 if i in minima else c < 0)
    }
    used = set(poly.variables_of(goal.polynomial))

    def promise(k: int) -> tuple[float, bool, bool]:
        """How many failing points it removes; and whether its variable works against the claim."""
        with DOUBLE.active():
            removed = (~Conditions(Case((), (choices[k],)), goal).hold(failures, 1e-9)).sum()
        own = {i for case in choices[k] for g, _ in case.facts for i in poly.variables_of(g)}
        own &= situation.outline.derived
        return removed, bool(own) and max(own) in against, bool(own & used)

    best = max(range(len(choices)), key=promise)
    has_an_empty_case = any(goal.rules_out(fact) for case in choices[best] for fact in case.facts)
    if len(failures) and not promise(best)[0] and has_an_empty_case:
        yield Cost(_COST_OF_AN_IDLE_SPLIT)
    yield Reduction((Cases(best),), supersedes=len(failures) > 0 or promise(best)[2])
