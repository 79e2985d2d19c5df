"""A sum of terms in separate unknowns is least where each of them is.

One tree would need the product of the numbers of boxes. A tree for each needs only their sum.
"""

import numpy as np
from gmpy2 import mpq

from ...checker.analysis.lines import Line
from ...checker.analysis.pieces import Cut, Move, Pieces
from ...checker.analysis.regrouping import regrouped
from ...checker.evaluation import enclosure
from ...checker.intervals import End
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...checker.sequent import Lemma
from ...checker.terms import ZERO, Term, is_formula, negation, node
from ...numerics.short_numbers import decimal_between
from ...points.landscape import Landscape
from ...points.minimiser import Minimiser
from ...points.program import Program
from ...symbolic.structure import components, summands
from .branching import Branching

_SHARE_OF_THE_TOLERANCE = 100  # the parts may be greater than their sum, by up to this factor


def separate_parts(landscape: Landscape) -> list[Term]:
    """List sums of the summands that vary, of which no two share an unknown or a constraint."""
    groups = components([*summands(landscape.gap), *landscape.hypotheses])
    return [node("+", *(term for term in group if not is_formula(term))) for group in groups]


class SeparateBranching(Branching):
    """Branch and bound on each part of a sum, with a tree for each part."""

    def __init__(self, whole: Branching, parts: list[Term]) -> None:
        super().__init__(whole.landscape, whole.minimiser, whole.tolerance)
        tolerance = self.tolerance / (len(parts) * _SHARE_OF_THE_TOLERANCE)
        self._parts = [_branching(self.landscape, part, tolerance) for part in parts]
        constants = (term for term in summands(self.landscape.gap) if term.is_constant)
        self._constant = enclosure(node("+", ZERO, *constants), bits=self.tree.bits)[0]
        self._points: list[object] = []

    @property
    def size(self) -> int:
        return sum(part.size for part in self._parts)

    @property
    def bound(self) -> End:
        return min(self._total, self.aim)

    @property
    def _total(self) -> End:
        return self._constant + sum(part.bound for part in self._parts)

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
        spare = (self._total - bound) / (2 * len(self._parts))
        left, right = self.landscape.conclusion.args
        claim, lemmas = left >= right + bound, []
        for part in self._parts:
            own = (
                decimal_between(part.bound - spare, part.bound - spare / 2) if spare else part.bound
            )
            lemmas.append((Lemma(part.landscape.gap >= own), part.proof(own)))
        proof = Proof(_added_up([lemma.formula for lemma, _ in lemmas], claim, self.tree.bits))
        for lemma, own_proof in reversed(lemmas):
            proof = Proof(lemma, (own_proof, proof))
        return proof


def _added_up(bounds: list[Term], claim: Term, bits: int) -> Pieces:
    """One box, in which the sum in the claim cancels against those in the bounds."""
    lines = []
    for formula in map(regrouped, [*bounds, negation(claim)]):
        sides = zip(formula.args, (mpq(-1), mpq(1)))
        lines += [Line("sum", t, (), w) for t, w in sides if t.head == "+" and not t.is_constant]
    moves = Move("narrow"), Move("lines", (), tuple(lines))
    return Pieces(tuple(bounds), (), bits, (Cut(-1, mpq(1)),), (moves,))


def _branching(whole: Landscape, part: Term, tolerance: Rational) -> Branching:
    landscape = Landscape(whole.sequent.claiming(part >= 0))
    program = Program(part, landscape.hypotheses, landscape.box or {}, landscape.context)
    minimiser = Minimiser(program, float(tolerance))
    minimiser.look(1)
    return Branching(landscape, minimiser, tolerance)
