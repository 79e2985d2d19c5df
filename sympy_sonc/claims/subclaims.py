"""A sequent that a step has left, in the shape of a claim that the search for squares reads."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ..checker import terms
from ..checker.sequent import Sequent
from ..checker.terms import Term
from ..checker.translation.statements import Translation


class Subclaim(Translation):
    """Only its proof is used. Whether it fails is nothing to tell the user."""

    def __init__(self, whole: Translation, sequent: Sequent, hypotheses: Sequence[Term]) -> None:
        vars(self).update(vars(whole))
        self.statement, self.given, self.vector = sp.true, (), ()
        self.conclusion, self.ranges = sequent.conclusion, []
        self.assumptions = [h for h in whole.assumptions if h in sequent.context.known]
        # That a term is whole would bring in its floor as one more variable.
        wholes = [h for h in hypotheses if h.head == "==" and h is terms.whole(h.args[0])]
        self.assumptions += [
            h for h in wholes if h.args[0].head == "unknown" and h not in self.assumptions
        ]
        self.stated, self.premises = tuple(h for h in hypotheses if h not in wholes), ()
        self._sequent = sequent

    def sequent(self, bound: sp.Expr = sp.S.Zero) -> Sequent:
        return self._sequent
