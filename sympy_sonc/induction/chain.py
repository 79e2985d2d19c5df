"""Steps taken one after another, each on the last claim that the one before it left."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..checker.analysis.rewriting import Replace
from ..checker.induction import Law
from ..checker.meaning import needs
from ..checker.proof import Proof, Step
from ..checker.sequent import Lemma, Sequent
from ..checker.terms import Term, substituted

Solver = Callable[[Sequent], Proof]


class Stuck(Exception):
    """This attempt has failed."""


class Chain:
    """`solve` proves the side conditions. The `followed` formulas are rewritten with the claim."""

    def __init__(self, goal: Sequent, solve: Solver, followed: Sequence[Term] = ()) -> None:
        self.goal, self.solve, self.followed = goal, solve, list(followed)
        self._taken: list[tuple[Step, list[Proof]]] = []

    def copy(self) -> Chain:
        other = Chain(self.goal, self.solve, self.followed)
        other._taken = list(self._taken)
        return other

    def take(self, step: Step, solve: Solver | None = None) -> None:
        *aside, last = step.reduce(self.goal)
        self._taken.append((step, [*map(solve or self.solve, aside)]))
        self.goal = last
        if isinstance(step, Replace | Law):
            old, new = (step.term, step.rewriting()[1]) if isinstance(step, Law) else _pair(step)
            self.followed = [substituted(formula, {old: new}) for formula in self.followed]

    def show(self, formula: Term, solve: Solver | None = None) -> None:
        """As a lemma, unless it is evident."""
        if not self.goal.context.shows(formula):
            self.take(Lemma(formula), solve)

    def show_values(self, *terms: Term) -> None:
        for term in terms:
            for need in needs(term):
                self.show(need)

    def ended_by(self, proof: Proof) -> Proof:
        for step, others in reversed(self._taken):
            proof = Proof(step, (*others, proof))
        return proof


def _pair(step: Replace) -> tuple[Term, Term]:
    return step.old, step.new
