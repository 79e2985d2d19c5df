"""A claim taken apart into inequalities, each with the step that names its terms.

First come the requirements: that each radicand, or argument of a logarithm, is in range. Each is a
lemma for what follows. Then come the *parts* of the statement itself: one for an inequality, two
for an equation, and more for logic. The steps that lead to the parts are made here, and the search
fills in a proof of each.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from ..base.budget import work_limit
from ..base.limits import FORMAT_VERSION, MAX_READING_WORK
from ..checker.meaning import holds, in_range, needs
from ..checker.naming import Name
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.goal import Case, Goal
from ..checker.polynomials.polynomial import Rational
from ..checker.proof import Proof
from ..checker.sequent import ABSURD, Evident, Lemma, Sequent, Unfold
from ..checker.terms import Term, all_of, any_of, negation, node, subterms, unknowns
from ..checker.translation.coercion import nodes_of
from ..checker.translation.statements import Translation
from ..checker.translation.unknowns import is_complex_node
from ..errors import InvalidCertificateError, InvalidInputError
from .names import Names, meaning_of
from .shapes import Shapes
from .spelling import Spelling
from .survey import Scope, Survey, all_known, conjuncts, together

_EXPANDED = ("exp", "pow", "sin", "cos")


class Part(NamedTuple):
    sequent: Sequent
    step: Name
    goal: Goal
    constraints: Case  # the facts and choices that narrow the domain; the others are definitions
    hypotheses: tuple[Term, ...]  # as they were written
    subject: Term | None  # for a requirement: the term that has it
    is_guard: bool  # a requirement that the survey did not foresee

    @property
    def conclusion(self) -> Term:
        return self.sequent.conclusion


@dataclass(frozen=True)
class _Gap:
    """Where the proof of a part goes."""

    part: Part

    def reduce(self, goal: Sequent) -> list[Sequent]:
        raise AssertionError("a part has no proof")


class _Place(NamedTuple):
    """What a part is offered: these hypotheses, and the definitions of a scope below a rank."""

    hypotheses: tuple[Term, ...]
    scope: Scope
    rank: int
    subject: Term | None = None
    is_guard: bool = False


class Claim:
    """With a `bound`, the greater side of the inequality is to pass the other by that much."""

    def __init__(
        self,
        translation: Translation,
        bound: sp.Expr = sp.S.Zero,
        version: int = FORMAT_VERSION,
        taken_whole: tuple[str, ...] = (),
    ) -> None:
        self.translation, self.spelling = translation, Spelling(translation)
        self.statement, self.given = translation.statement, translation.given
        self.is_inequality, self.conclusion = (
            translation.is_inequality,
            translation.with_bound(bound),
        )
        ranges = translation.ranges if version > 2 else ()
        self._hypotheses = tuple(conjuncts([*translation.constraints, *ranges]))
        # Version 2 read "!=" as a choice between the two parts, if any number was complex.
        self._splits_inequations = version == 2 and any(
            map(is_complex_node, nodes_of(self.statement, *self.given))
        )
        self.taken_whole = taken_whole
        self._found: list[Part] = []
        with work_limit(MAX_READING_WORK):
            shapes = Shapes(translation.assumptions, self._hypotheses)
            self.survey = Survey(
                [self.conclusion, *self._hypotheses], shapes, self.spelling, version, taken_whole
            )
            self.names = Names(self.survey)
            self._lemmas, self.main = self._requirements(translation.sequent(bound))
            rank = len(self.survey.requirements) + 1
            place = _Place(self._hypotheses, self.survey.everywhere, rank)
            self._skeleton = self._unfolded(self.main, self.conclusion, place)
        self.parts = tuple(sorted(self._found, key=lambda part: part.subject is None))

    @cached_property
    def variables(self) -> tuple[sp.Expr, ...]:
        """What each variable of the goals stands for."""
        return tuple(meaning_of(variable, self.spelling) for variable in self.names.variables)

    def with_bound(self, bound: sp.Expr) -> Claim:
        return Claim(self.translation, bound, taken_whole=self.taken_whole)

    def goal(self, bound: Rational = 0) -> Goal:
        """For an inequality: the goal with a rational bound more."""
        goal = self.parts[-1].goal
        if not bound:
            return goal
        level = poly.scale(poly.product(goal.denominators, goal.size), bound)
        return replace(goal, polynomial=poly.subtract(goal.polynomial, level))

    def proof(self, proofs: Sequence[Proof]) -> Proof:
        """The whole proof, from one for each part: of its goal, or of its sequent."""
        by_part = {id(part): proof for part, proof in zip(self.parts, proofs, strict=True)}
        return self._after_the_lemmas(_filled(self._skeleton, by_part), by_part)

    def proof_from_main(self, requirements: Sequence[Proof], main: Proof) -> Proof:
        """The whole proof, from one for each requirement, and one of the sequent `main`."""
        return self._after_the_lemmas(main, dict(zip(map(id, self.parts), requirements)))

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
        if (
            place.subject is not None
            and self.survey.version > 2
            and sequent.context.shows(sequent.conclusion)
        ):
            return Proof(Evident())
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
        step, constraints = self.names.step(sequent, *offered)
        [goal] = step.reduce(sequent)
        self._found.append(Part(sequent, step, goal, constraints, hypotheses, subject, is_guard))
        return Proof(_Gap(self._found[-1]))


def _filled(proof: Proof, by_part: Mapping[int, Proof]) -> Proof:
    if not isinstance(proof.step, _Gap):
        return Proof(proof.step, tuple(_filled(child, by_part) for child in proof.children))
    own = by_part[id(proof.step.part)]
    return own if getattr(own.step, "on_terms", False) else Proof(proof.step.part.step, (own,))


def read(translation: Translation) -> Claim:
    """What is too large to expand, or too hard to check so, stays as it is where that may help.

    Analysis needs no laws of exp and sin. On a box, intervals need no power multiplied out.
    """
    try:
        return Claim(translation)
    except (InvalidInputError, InvalidCertificateError):
        formulas = all_of(translation.conclusion, *translation.constraints)
        heads = {term.head for term in subterms([formulas])}
        if not heads.isdisjoint(_EXPANDED):
            with suppress(InvalidInputError, InvalidCertificateError):
                return Claim(translation, taken_whole=_EXPANDED)
        if "^" not in heads or not _is_on_a_box(translation):
            raise
    return Claim(translation, taken_whole=(*_EXPANDED, "^"))


def _is_on_a_box(translation: Translation) -> bool:
    """Whether the constraints give each unknown a number above it, and one below."""
    limits = [h.args for h in translation.sequent().context.known if h.head in (">=", ">")]
    capped = {lesser for greater, lesser in limits if greater.is_constant}
    floored = {greater for greater, lesser in limits if lesser.is_constant}
    return all(
        x in capped and (x in floored or -1 not in x.value.signs)
        for x in unknowns(translation.conclusion)
    )


def _with_lone_cases(formula: Term) -> Term:
    if formula.head in ("and", "or") and any(part.head != "!=" for part in formula.args):
        return node(formula.head, *map(_with_lone_cases, formula.args))
    return any_of(formula) if formula.head == "!=" else formula


def _supposing(place: _Place, *more: Term) -> _Place:
    return place._replace(hypotheses=(*place.hypotheses, *more))
