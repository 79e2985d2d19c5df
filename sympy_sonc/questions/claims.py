"""Is a claim true? First its roots and logarithms are shown to exist, and then it is searched.

A *requirement* is that a radicand, or the like, is in range. Each becomes a lemma for what follows.
"""

import itertools
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

import sympy as sp

from ..base.attempts import attempt
from ..base.settings import Run
from ..checker.context import Context
from ..checker.meaning import holds, needs, no_pole
from ..checker.proof import Proof, Step
from ..checker.sequent import ABSURD, Evident, Lemma, Sequent, Unfold
from ..checker.terms import (
    ONE,
    RELATIONS,
    ZERO,
    Term,
    all_of,
    any_of,
    negation,
    node,
    substituted,
    subterms,
    unknowns,
)
from ..checker.translation.expressions import Translator
from ..checker.translation.statements import Translation
from ..checker.verdicts import contradictory, strict_sequent
from ..errors import InvalidInputError
from ..naming.angles import Polynomials
from ..points.finder import PointFinder
from ..points.landscape import Landscape
from ..search.loop import ROUNDS
from ..search.proposals import DOES_NOT_APPLY, Counterexample
from ..search.prover import Prover
from ..search.situations import Judge
from ..symbolic.structure import written_out

_BUDGET_FOR_A_CONTRADICTION = 128
_MOST_POINTS_OF_THE_DOMAIN = 10


class OutOfRange(Exception):
    """A requirement is not proved. With `values`, it fails there."""

    def __init__(self, need: Term, values: Mapping[Term, sp.Expr] | None) -> None:
        self.need, self.values = need, values


class Opening(NamedTuple):
    """The steps that lead from a claim to what is to be searched, with their other proofs."""

    steps: tuple[Proof, ...]  # each lacks its last child
    sequent: Sequent

    def then(self, step: Step, *proofs: Proof) -> Opening:
        return Opening((*self.steps, Proof(step, proofs)), step.reduce(self.sequent)[-1])

    def ended_by(self, proof: Proof) -> Proof:
        for earlier in reversed(self.steps):
            proof = Proof(earlier.step, (*earlier.children, proof))
        return proof


class Inquiry:
    """One call's search, about the user's claim and about others that are made from it."""

    def __init__(self, claim: Translation, run: Run, steps: Set[type[Step]] | None = None) -> None:
        self.claim, self.run, self.prover = claim, run, Prover(claim, run, steps)
        # Whether a root exists is no matter of which cone is being taught, so any proof will do.
        free = replace(
            run, cone="auto", split_signs=True, multiplier_degree=max(run.multiplier_degree, 3)
        )
        self._helper = self.prover if free == run else Prover(claim, free, steps)
        self._judges: dict[Sequent, Judge] = {}

    def opened(
        self,
        claim: Translation,
        bound: sp.Expr = sp.S.Zero,
        budget: float = ROUNDS[-1],
        is_strict: bool = False,
    ) -> Opening:
        """Prove the requirements, or raise `OutOfRange`. A lone inequality is then left bare."""
        opening, conclusion = Opening((), claim.sequent(bound)), claim.with_bound(bound)
        if is_strict:
            opening, conclusion = (
                Opening((), strict_sequent(claim, bound)),
                node(">", *conclusion.args),
            )
        is_guarded = conclusion.head in RELATIONS and opening.sequent.conclusion is not conclusion
        opening = opening.then(Unfold()) if is_guarded else opening  # which sets the poles aside
        for need in (
            n for formula in (*claim.constraints, conclusion) for n in _requirements(formula)
        ):
            context = opening.sequent.context
            if not context.shows(need):
                opening = opening.then(
                    Lemma(holds(need)), self._shown(opening, holds(need), need, budget)
                )
            elif need.head in ("or", "==") and need not in context.known:
                # A constraint comes into force once its needs are known word for word.
                opening = opening.then(Lemma(need), Proof(Evident()))
        if is_guarded:
            has_values = opening.sequent.conclusion.args[0]
            opening = opening.then(Unfold(), self._shown(opening, has_values, has_values, budget))
        return opening

    def decide(
        self, claim: Translation, budget: float = ROUNDS[-1]
    ) -> Proof | Counterexample | None:
        """Search a claim that is not the user's own, so that only its terms count."""
        try:
            opening = self.opened(claim, budget=budget)
        except OutOfRange as failure:
            return None if failure.values is None else Counterexample(failure.values)
        found = self.prover.prove(
            self.prover.situation(opening.sequent, self._judge(opening.sequent)), budget
        )
        return opening.ended_by(found) if isinstance(found, Proof) else found

    def reject_a_contradiction(self, opening: Opening) -> None:
        """Raise if the domain is shown to be empty, for then any claim would hold there."""
        absurd = opening.sequent.claiming(ABSURD)
        with attempt("the search for a point of the domain"):
            finder = PointFinder(ZERO, absurd.context)
            points = itertools.islice(finder.simple_points(), _MOST_POINTS_OF_THE_DOMAIN)
            if any(map(self._judge(absurd), points)) or Landscape(absurd).size_of_sample:
                return
            if any(map(self._judge(absurd), finder.anywhere(3))):
                return
        known = self.claim.sequent().claiming(ABSURD)
        lemmas = [proof for proof in opening.steps if isinstance(proof.step, Lemma)]
        if len(lemmas) < len(opening.steps):  # those may count on the conclusion's having no pole
            lemmas = []
        opening = reduce(lambda o, p: o.then(p.step, *p.children), lemmas, Opening((), known))
        prover = Prover(self.claim, replace(self._helper.workspace.run, solvers_used=[]))
        if isinstance(
            proof := prover.prove(prover.situation(opening.sequent), _BUDGET_FOR_A_CONTRADICTION),
            Proof,
        ):
            contradictory(self.claim, opening.ended_by(proof))
            raise InvalidInputError(
                "the constraints are contradictory: no point satisfies them and the symbols' "
                "assumptions, so every claim holds there vacuously. "
                "For a proof of that, claim S.false",
                self.claim.given,
            )

    def _shown(self, opening: Opening, formula: Term, need: Term, budget: float) -> Proof:
        sequent = opening.sequent.claiming(formula)
        if sequent.context.shows(formula):
            return Proof(Evident())
        found = self._helper.prove(self._helper.situation(sequent, self._judge(sequent)), budget)
        if not isinstance(found, Proof):
            raise OutOfRange(
                need, found.values if found and _fails(sequent, found.values) else None
            )
        return found

    def _judge(self, sequent: Sequent) -> Judge:
        return self._judges.setdefault(sequent, partial(_fails, sequent))


def _fails(sequent: Sequent, values: Mapping[Term, sp.Expr]) -> bool:
    """Tell whether the hypotheses are true at the point, and the conclusion is not."""
    with suppress(*DOES_NOT_APPLY):
        numbers = {x: Translator().real(value) for x, value in values.items()}
        formula = written_out(all_of(*sequent.hypotheses, negation(sequent.conclusion)), numbers)
        ones = {x: ONE for x in unknowns(formula) if x not in numbers}
        return Context().shows(substituted(formula, numbers | ones))
    return False


def _requirements(formula: Term) -> Iterator[Term]:
    """Yield what has to be in range, from the leaves up. A plain part of the logic may guard it."""
    if formula.head in RELATIONS:
        finite = {need for term in subterms([formula], Polynomials()) for need in no_pole(term)}
        for need in needs(formula):
            if not (need in finite or need.head == "or" and need.args[-1] in finite):
                yield need
        return
    plain = [part for part in formula.args if not needs(part)]
    guards = plain if formula.head == "or" else [*map(negation, plain)]
    for need in (need for part in formula.args for need in _requirements(part)):
        yield any_of(*guards, need) if guards else need
