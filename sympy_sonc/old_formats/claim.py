"""A claim taken apart into inequalities, each with the step that names its terms.

First come the requirements: that each radicand, or argument of a logarithm, is in range. Each is a
lemma for what follows. Then come the *parts* of the statement itself: one for an inequality, two
for an equation, and more for logic. The steps that lead to the parts are made here, and the file
has a proof of each.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from ..base.budget import work_limit
from ..base.limits import MAX_READING_WORK
from ..checker.meaning import holds, in_range, needs
from ..checker.naming import Name
from ..checker.polynomials.goal import Goal
from ..checker.proof import Proof
from ..checker.sequent import ABSURD, Evident, Lemma, Sequent, Unfold
from ..checker.terms import Term, all_of, any_of, negation, node, subterms
from ..checker.translation.coercion import nodes_of
from ..checker.translation.statements import Translation
from ..checker.translation.unknowns import is_complex_node
from ..naming.facts import all_known, together
from ..symbolic.spelling import Spelling
from ..symbolic.structure import conjuncts
from .names import OldNames
from .shapes import Shapes
from .survey import OldScope, OldSurvey


class Part(NamedTuple):
    """One inequality of the claim, as a goal on polynomials."""

    step: Name
    goal: Goal
    subject: Term | None  # for a requirement: the term that has it
    is_guard: bool  # a requirement that the survey did not foresee


@dataclass(frozen=True)
class _Gap:
    """Where the proof of a part goes."""

    part: Part

    def reduce(self, goal: Sequent) -> list[Sequent]:
        raise AssertionError("a part has no proof")


class _Place(NamedTuple):
    """What a part is offered: these hypotheses, and the definitions of a scope below a rank."""

    hypotheses: tuple[Term, ...]
    scope: OldScope
    rank: int
    subject: Term | None = None
    is_guard: bool = False


class OldClaim:
    """With a `bound`, the greater side of the inequality is to pass the other by that much."""

    def __init__(self, translation: Translation, bound: sp.Expr, version: int) -> None:
        self.conclusion = translation.with_bound(bound)
        self._hypotheses = tuple(conjuncts(translation.constraints))
        # Version 2 read "!=" as a choice between the two parts, if any number was complex.
        self._splits_inequations = version == 2 and any(
            map(is_complex_node, nodes_of(translation.statement, *translation.given))
        )
        self._found: list[Part] = []
        with work_limit(MAX_READING_WORK):
            shapes = Shapes(translation.assumptions, self._hypotheses)
            self.survey = OldSurvey(
                [self.conclusion, *self._hypotheses], shapes, Spelling(translation), version
            )
            self.names = OldNames(self.survey)
            self._lemmas, self.main = self._requirements(translation.sequent(bound))
            rank = len(self.survey.requirements) + 1
            place = _Place(self._hypotheses, self.survey.everywhere, rank)
            self._skeleton = self._unfolded(self.main, self.conclusion, place)
        self.parts = tuple(sorted(self._found, key=lambda part: part.subject is None))

    def proof(self, proofs: Sequence[Proof]) -> Proof:
        """The whole proof, from one for each part."""
        by_part = {id(part): proof for part, proof in zip(self.parts, proofs, strict=True)}
        return self._after_the_lemmas(_filled(self._skeleton, by_part), by_part)

    def _after_the_lemmas(self, main: Proof, by_part: Mapping[int, Proof]) -> Proof:
        for earlier in reversed(self._lemmas):
            main = Proof(earlier.step, (*(_filled(p, by_part) for p in earlier.children), main))
        return main

    def _requirements(self, sequent: Sequent) -> tuple[list[Proof], Sequent]:
        """The steps that prove them, each without its last child; and the claim that is left.

        The poles of a lone comparison are set aside first, so its lemmas may ignore them.
        """
        survey, first = self.survey, []
        if self.conclusion.head not in ("and", "or") and sequent.conclusion is not self.conclusion:
            [sequent], first = Unfold().reduce(sequent), [Proof(Unfold())]
        for number, (subject, need, scope) in enumerate(survey.requirements, 1):
            sequent = self._with_evident_needs(sequent, first)
            known = tuple(h for h in self._hypotheses if survey.rank(h) < number)
            formula = any_of(*map(negation, scope.conditions), need) if scope.conditions else need
            step = Lemma(holds(formula))
            lemma, sequent = step.reduce(sequent)
            first.append(
                Proof(
                    step, (self._unfolded(lemma, formula, _Place(known, scope, number, subject)),)
                )
            )
        sequent = self._with_evident_needs(sequent, first)
        return first, sequent

    def _with_evident_needs(self, sequent: Sequent, steps: list[Proof]) -> Sequent:
        """A constraint comes into force once its needs are among the hypotheses, word for word."""
        for need in needs(all_of(*self._hypotheses)):
            context = sequent.context
            if need.head in ("or", "==") and need not in context.known and context.shows(need):
                steps.append(Proof(Lemma(need), (Proof(Evident()),)))
                sequent = Lemma(need).reduce(sequent)[1]
        return sequent

    def _unfolded(self, sequent: Sequent, formula: Term, place: _Place) -> Proof:
        """The sequent's conclusion is `formula`, perhaps with guards on its comparisons."""
        if sequent.conclusion is formula and formula.head[0] == ">":
            return self._part(sequent, place)
        goals = Unfold().reduce(sequent)
        if formula.head == "and":
            children = [self._unfolded(*pair, place) for pair in zip(goals, formula.args)]
        elif formula.head == "or":
            *others, last = formula.args or (ABSURD,)
            children = [self._unfolded(goals[0], last, _supposing(place, *map(negation, others)))]
        elif sequent.conclusion is not formula:
            guards = [self._settled(goal, place) for goal in goals[:-1]]
            children = [*guards, self._unfolded(goals[-1], formula, place)]
        else:
            place = _supposing(place, negation(formula)) if formula.head == "!=" else place
            children = [self._part(goal, place) for goal in goals]
        return Proof(Unfold(), tuple(children))

    def _settled(self, sequent: Sequent, place: _Place) -> Proof:
        """That a comparison has values. After the lemmas, this is nearly always evident."""
        need = sequent.conclusion
        if sequent.context.shows(need):
            return Proof(Evident())
        if need.head == "and":
            return Proof(
                Unfold(), tuple(self._settled(goal, place) for goal in Unfold().reduce(sequent))
            )
        owners = (term for term in subterms([self.conclusion]) if need in in_range(term))
        return self._unfolded(
            sequent, need, place._replace(subject=next(owners, need), is_guard=True)
        )

    def _part(self, sequent: Sequent, place: _Place) -> Proof:
        hypotheses, scope, rank, subject, is_guard = place
        definitions = [d for s in scope.chain() for d in s.definitions if d.rank < rank]
        definitions.sort(key=lambda definition: self.names.index[definition.variable])
        if self._splits_inequations:
            hypotheses = tuple(map(_with_lone_cases, hypotheses))
        offered = (
            all_known(hypotheses, are_hypotheses=True),
            together([d.known for d in definitions]),
        )
        step = self.names.step(sequent, *offered)
        [goal] = step.reduce(sequent)
        self._found.append(Part(step, goal, subject, is_guard))
        return Proof(_Gap(self._found[-1]))


def _filled(proof: Proof, by_part: Mapping[int, Proof]) -> Proof:
    if not isinstance(proof.step, _Gap):
        return Proof(proof.step, tuple(_filled(child, by_part) for child in proof.children))
    return Proof(proof.step.part.step, (by_part[id(proof.step.part)],))


def _with_lone_cases(formula: Term) -> Term:
    if formula.head in ("and", "or") and any(part.head != "!=" for part in formula.args):
        return node(formula.head, *map(_with_lone_cases, formula.args))
    return any_of(formula) if formula.head == "!=" else formula


def _supposing(place: _Place, *more: Term) -> _Place:
    return place._replace(hypotheses=(*place.hypotheses, *more))
