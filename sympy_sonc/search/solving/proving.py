"""Proofs of the claims that a guess leads to, each within a level of effort."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ...analysis.ideas import Tools
from ...analysis.prover import Prover
from ...analysis.question import Question, is_transcendental, variables_of
from ...checker.analysis.rewriting import Replace, Restate
from ...checker.proof import Proof, Step
from ...checker.sequent import Evident, Sequent, Unfold, is_evident
from ...checker.terms import ONE, RELATIONS, Term, node, number
from ...checker.translation.statements import Translation
from ...claims.claim import Claim, read
from ...claims.exact_points import Point
from ...claims.subclaims import Subclaim
from ..length import length
from ..one_variable.tables import SignSearch
from .task import TOO_LARGE, Task

# The ordinary search, within a budget: a proof, or a counterexample, or neither.
Decide = Callable[[Claim, float], Proof | Point | None]
Prove = Callable[[Sequent], Proof | None]

BUDGETS = (32, 512, 2_048, 32_768)  # for each level of effort
_LEVELS_OF_ANALYSIS = (0, 1, 2, 2)


class Fails(Exception):
    """The claim was seen to fail with these values of its unknowns."""

    def __init__(self, values: Mapping[Term, Term]) -> None:
        self.values = dict(values)


@dataclass
class Proving:
    task: Task
    decide: Decide
    effort: int = 0

    def of_claim(self, claim: Translation) -> Proof | None:
        """By the ordinary search. Raises `Fails` at a counterexample."""
        found = None
        with suppress(*TOO_LARGE):
            found = self.decide(read(claim), BUDGETS[self.effort])
        if isinstance(found, dict):
            raise Fails(self.task.values(found))
        return found

    def at(self, sequent: Sequent, values: Mapping[Term, Term]) -> Proof | None:
        """The hypotheses give these values to some unknowns. They are put in first."""
        return self.unfolded(sequent, partial(self._put_in, values=values))

    def unfolded(self, sequent: Sequent, prove: Prove) -> Proof | None:
        """Take the logic apart, as a printed proof expects, and then prove each comparison."""
        claim = sequent.conclusion
        if is_evident(sequent):
            return Proof(Evident())
        if claim.head in RELATIONS:
            return prove(sequent)
        again = partial(self.unfolded, prove=prove)
        return self.by(Unfold(), sequent, *[again] * max(len(claim.args), 1))

    def _put_in(self, sequent: Sequent, values: Mapping[Term, Term]) -> Proof | None:
        for x, value in values.items():
            if x in variables_of(sequent.conclusion):
                then = partial(self._put_in, values=values)
                return self.by(Replace(x, value), sequent, self.of_sequent, then)
        claim = sequent.conclusion
        plain = node(claim.head, *map(self.task.tidied, claim.args)) if values else claim
        if plain is not claim and claim.head[0] == ">" and not is_evident(sequent):
            with suppress(*TOO_LARGE):
                return self.by(Restate(plain, ONE), sequent, self.of_sequent, self.of_sequent)
        return self.of_sequent(sequent)

    def of_sequent(self, sequent: Sequent) -> Proof | None:
        """Raises `Fails` where a claim in one variable is seen to."""
        if is_evident(sequent):
            return Proof(Evident())
        signs = SignSearch()
        if proof := signs.prove(sequent):
            return proof
        if signs.failures:
            raise Fails(dict(signs.failures[:1]))
        names = {x.value.name for x in self.task.translation.entries}
        prover = Prover(Tools(names), self._by_algebra, length)
        level = _LEVELS_OF_ANALYSIS[self.effort]
        if proof := prover.prove(sequent, level):
            return proof
        for (known, _), point in prover.failures.items():  # type: ignore[misc]
            if known >= sequent.context.known.keys() and len(point) == 1:  # type: ignore[has-type]
                raise Fails({x: number(value) for x, value in point.items()})
        return None

    def afresh(self, sequent: Sequent) -> Proof | None:
        """An inequality with values, by the ordinary search and as if it were the user's own."""
        if is_evident(sequent):
            return Proof(Evident())
        return self._by_algebra(sequent, BUDGETS[self.effort]) or self.of_sequent(sequent)

    def by(self, step: Step, sequent: Sequent, *provers: Prove) -> Proof | None:
        """The step, with each claim that it leaves given to its own prover."""
        proofs = []
        for goal, prove in zip(step.reduce(sequent), provers):
            if (proof := prove(goal)) is None:
                return None
            proofs.append(proof)
        return Proof(step, tuple(proofs))

    def _by_algebra(self, sequent: Sequent, budget: float) -> Proof | None:
        signs = SignSearch()
        if (proof := signs.prove(sequent)) or signs.failures:
            return proof
        known = Question(sequent).constraints
        if not is_transcendental(sequent.conclusion):
            known = tuple(h for h in known if not is_transcendental(h))
        found = self.decide(read(Subclaim(self.task.translation, sequent, known)), budget)
        return found if isinstance(found, Proof) else None
