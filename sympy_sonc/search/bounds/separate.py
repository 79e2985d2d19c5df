"""A sum of terms in separate unknowns is least where each of them is.

One tree would need the product of the numbers of boxes. A tree for each needs only their sum.
"""

from __future__ import annotations

import numpy as np

from ...analysis.question import Question, summands, tied_to, variables_of
from ...analysis.subdivision import Subdivision
from ...checker.evaluation import enclosure
from ...checker.intervals import End
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof, require
from ...checker.sequent import Lemma
from ...checker.terms import ZERO, Term, node
from ...claims.points.minimiser import Minimiser
from ...claims.points.program import Program
from ...numerics.short_numbers import decimal_between
from .branching import Branching

_SHARE_OF_THE_TOLERANCE = 100  # the parts may be greater than their sum, by up to this factor
_BOXES_FOR_THE_SUM = 50


def separate_parts(question: Question) -> list[Term]:
    """Sums of the summands that vary, of which no two share an unknown or a constraint."""
    left = [term for term in summands(question.gap) if not term.is_constant]
    links, parts = [*left, *question.hypotheses], []
    while left:
        own = tied_to(variables_of(left[0]), links)
        parts.append(node("+", *(term for term in left if variables_of(term) & own)))
        left = [term for term in left if not variables_of(term) & own]
    return parts


class SeparateBranching(Branching):
    """Its own tree is left unused."""

    def __init__(self, whole: Branching, parts: list[Term]) -> None:
        super().__init__(whole.question, whole.minimiser, whole.tolerance)
        tolerance = self.tolerance / (len(parts) * _SHARE_OF_THE_TOLERANCE)
        self._parts = [_branching(self.question, part, tolerance) for part in parts]
        constants = (term for term in summands(self.question.gap) if term.is_constant)
        self._constant = enclosure(node("+", ZERO, *constants), bits=self.tree.bits)[0]
        self._points: list[object] = []

    @property
    def size(self) -> int:
        return sum(part.size for part in self._parts)

    @property
    def bound(self) -> End:
        return min(self._constant + sum(part.bound for part in self._parts), self.aim)

    @property
    def can_grow(self) -> bool:
        return any(part.can_grow for part in self._parts)

    def grow(self, to_the_aim: bool = False) -> None:
        growing = (part for part in self._parts if part.can_grow)
        part = max(growing, key=lambda part: (part.aim - part.bound, -part.size))
        part.grow(to_the_aim or part.bound >= part.enough)
        if self.size % (10 * len(self._parts)) == 0 or not self.can_grow:
            self._join_the_points()

    def _join_the_points(self) -> None:
        lows = [part.minimiser.low for part in self._parts]
        if self.minimiser.low is None or [*map(id, lows)] == [*map(id, self._points)]:
            return
        point = dict(zip(self.minimiser.program.variables, self.minimiser.low.point))
        for part, low in zip(self._parts, lows):
            point |= dict(zip(part.minimiser.program.variables, low.point)) if low else {}
        self._points = [*lows]
        self.minimiser.descend_from(np.array([*point.values()]))
        self.take_aim()

    def proof(self, bound: Rational) -> Proof:
        """A lemma for each part. Adding them up is then a matter of one box."""
        spare = (self.bound - bound) / (2 * len(self._parts))
        left, right = self.question.conclusion.args
        sequent, lemmas = self.question.sequent.claiming(left >= right + bound), []
        for part in self._parts:
            own = decimal_between(part.bound - spare, part.bound) if spare else part.bound
            lemmas.append((Lemma(part.question.gap >= own), part.proof(own)))
            sequent = lemmas[-1][0].reduce(sequent)[1]
        step = Subdivision(Question(sequent)).run(_BOXES_FOR_THE_SUM).step
        require(step is not None, "the bounds on the parts do not add up")
        proof = Proof(step)  # type: ignore[arg-type]
        for lemma, own_proof in reversed(lemmas):
            proof = Proof(lemma, (own_proof, proof))
        return proof


def _branching(whole: Question, part: Term, tolerance: Rational) -> Branching:
    question = Question(whole.sequent.claiming(part >= 0))
    program = Program(part, question.hypotheses, question.box or {}, question.context)
    minimiser = Minimiser(program, float(tolerance))
    minimiser.look(1)
    return Branching(question, minimiser, tolerance)
