"""A sequent that a step has left, in the shape of a claim that the search for squares reads."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ..checker.sequent import Sequent
from ..checker.terms import Term
from ..checker.translation.statements import Translation


class Subclaim(Translation):
    """Only its proof is used. Whether it fails is nothing to tell the user."""

    def __init__(self, whole: Translation, sequent: Sequent, hypotheses: Sequence[Term]) -> None:
        vars(self).update(vars(whole))
        self.statement, self.given, self.vector = sp.true, (), ()
        self.conclusion, self.constraints, self.ranges = sequent.conclusion, tuple(hypotheses), []
        self.assumptions = [h for h in whole.assumptions if h in sequent.context.known]
        self._sequent = sequent

    def sequent(self, bound: sp.Expr = sp.S.Zero) -> Sequent:
        return self._sequent
