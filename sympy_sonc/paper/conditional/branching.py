"""Branch and bound in logarithms, with the conditional SAGE bound at each node.

A cut `x <= c` or `x >= c` is one more posynomial constraint, so the domain need not be bounded. The
leaf with the lowest bound is always cut next, and the tree proves that bound at any moment.
"""

import heapq
import itertools
import math
from dataclasses import dataclass, field

from ...checker.polynomials.cases import Dichotomy
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from .sage import ConditionalSage, FloatBound


@dataclass
class _Part:
    """A part of the domain, with its relaxation."""

    sage: ConditionalSage
    bound: float = -math.inf  # its own, less the solver's error
    cut: Dichotomy | None = None
    halves: list[_Part] = field(default_factory=list)


class SageTree:
    """The parts into which a goal's domain has been cut. Its bounds are floats until `proof`."""

    def __init__(self, root: ConditionalSage) -> None:
        self._leaves: list[tuple[float, int, _Part]] = []
        self._order = itertools.count()
        self.lowest = FloatBound(-math.inf, 0)  # of the part whose point has the least value
        self.size, self.is_stuck = 0, False
        self._root = self._added(root, -math.inf)

    @property
    def bound(self) -> float:
        return self._leaves[0][0]

    def grow(self) -> None:
        """Cut the lowest part in two, or else find that the tree is stuck."""
        bound, _, part = self._leaves[0]
        if (found := part.sage.halves()) is None:
            self.is_stuck = True
            return
        for half in found[1]:  # the time limit must not leave the tree with a half missing
            half.estimate()
        heapq.heappop(self._leaves)
        part.cut, part.halves = found[0], [self._added(half, bound) for half in found[1]]

    def proof(self, level: Rational) -> Proof | None:
        """Prove the goal less the level. It stops at each part that shows as much."""
        return self._proof(self._root, level)

    def _proof(self, part: _Part, level: Rational) -> Proof | None:
        if part.bound > level and (proof := part.sage.proof_of(level)):
            return proof
        found = (self._proof(half, level) for half in part.halves)
        proofs = tuple(filter(None, itertools.takewhile(bool, found)))
        return Proof(part.cut, proofs) if part.cut and len(proofs) == 2 else None

    def _added(self, sage: ConditionalSage, inherited: float) -> _Part:
        part, self.size = _Part(sage), self.size + 1
        if estimate := sage.estimate():
            part.bound = estimate.value - estimate.error
            self.lowest = min(self.lowest, estimate, key=lambda own: own.attained)
        heapq.heappush(self._leaves, (max(part.bound, inherited), next(self._order), part))
        return part
