"""Boxes need a bounded domain. Conditional SAGE gives them one, by ruling out what is far away."""

import math
from collections.abc import Callable

from gmpy2 import mpq

from ...checker.analysis.rewriting import Split
from ...checker.intervals import is_finite
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...checker.sequent import Sequent
from ...errors import InvalidInputError
from ...search.situations import TermSituation
from .branching import Branching
from .relaxation import Relaxation

_FACTORS = (4, 64, 2**12, 2**24)  # from the best point to a cut
_ROOM = mpq(1, 10**4)


class ConfinedBranching(Branching):
    """Branch and bound on what some cuts leave. Beyond each, the value is above the witness's."""

    def __init__(self, whole: Branching, inside: TermSituation, cuts: list[_Cut]) -> None:
        super().__init__(inside, whole.minimiser, whole.tolerance)
        self._cuts = cuts

    def proof(self, bound: Rational) -> Proof:
        proof = super().proof(bound)
        for step, outside, relaxation in reversed(self._cuts):
            if (own := relaxation.proof_of(bound)) is None:
                raise InvalidInputError("a bound by circuits cannot be rounded")
            proof = Proof(step, (Proof(outside.named[0], (own,)), proof))
        return proof


type _Cut = tuple[Split, TermSituation, Relaxation]


def confined(
    whole: Branching, inside: TermSituation, situation_of: Callable[[Sequent], TermSituation]
) -> ConfinedBranching | None:
    """Cut off the far end of each positive unknown that has none. None if one cannot be."""
    if (witness := whole.minimiser.witness) is None:
        return None
    level, cuts = witness.value + _ROOM * max(1, abs(witness.value)), list[_Cut]()
    for x, (low, high) in (inside.box or {}).items():
        if is_finite(high - low):
            continue
        for factor in _FACTORS if low >= 0 else ():
            step = Split(x >= factor * max(1, math.ceil(witness.point.get(x, 1))))
            outside, rest = map(situation_of, step.reduce(inside.sequent))
            relaxation = Relaxation(outside, inside.workspace.run, mpq(1, 10**7))
            if relaxation.tree.bound > level and relaxation.proof_of(level):
                inside, cuts = rest, [*cuts, (step, outside, relaxation)]
                break
        else:
            return None
    return ConfinedBranching(whole, inside, cuts) if cuts else None
