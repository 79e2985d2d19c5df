"""The one entry to the search. Every question and every side condition comes in here."""

from collections.abc import Set

from ..base.settings import Run
from ..checker.proof import Proof, Step
from ..checker.sequent import Sequent
from ..checker.translation.statements import Translation
from ..symbolic.spelling import Spelling
from ..symbolic.structure import size_of
from .loop import ROUNDS, Search
from .proposals import Counterexample, Situation
from .rules.table import CIRCUITS_ALONE, TABLE
from .situations import Judge, TermSituation, Workspace


class Prover:
    """The search for one call, which keeps what it has found from one goal to the next."""

    def __init__(self, claim: Translation, run: Run, steps: Set[type[Step]] | None = None) -> None:
        names = {term.value.name for term in claim.entries}
        self.workspace = Workspace(run, Spelling(claim), names)
        self._search = Search(CIRCUITS_ALONE if run.cone == "sonc" else TABLE, steps)

    def situation(self, sequent: Sequent, judge: Judge | None = None) -> TermSituation:
        return self._search.known(TermSituation(sequent, self.workspace, judge))

    def prove(
        self, situation: Situation, budget: float = ROUNDS[-1]
    ) -> Proof | Counterexample | None:
        return self._search.prove(situation, budget)

    def what_is_left(self, situation: TermSituation) -> Sequent | None:
        """Return the simplest inequality that an undecided claim has come down to."""
        left = [s for s in self._search.what_is_left(situation) if isinstance(s, TermSituation)]
        simpler = [s.sequent for s in left if s.is_inequality and not s.gap.is_constant]
        last = min(simpler[::-1], key=lambda sequent: size_of(sequent.conclusion), default=None)
        return last if last and size_of(last.conclusion) < size_of(situation.conclusion) else None
