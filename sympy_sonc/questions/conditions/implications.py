"""The two implications between a claim and a condition, and the proof of each from an outline.

An *outline* is a proof in which some steps lack some children. The search supplies those.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from ...base.budget import work_limit
from ...base.quantifiers import ForAll
from ...base.trees import build
from ...checker.analysis.rewriting import Monotone
from ...checker.analysis.signs import Signs
from ...checker.context import Context
from ...checker.functions import exp, log
from ...checker.meaning import is_true, needs, poles
from ...checker.proof import Proof, Step, reduced
from ...checker.quantifiers import Instance, body_at
from ...checker.sequent import Evident, Lemma, Sequent
from ...checker.terms import RELATIONS, ZERO, Term, all_of, negation, node, subterms
from ...checker.translation.expressions import Translator
from ...checker.translation.statements import Translation
from ...search.loop import BUDGETS, ROUNDS
from ...search.proposals import DOES_NOT_APPLY
from ...search.rules.signs.decomposing import CellSearch, has_quantifiers
from ...symbolic.spelling import natural_order
from ...symbolic.structure import conjuncts
from ..solutions.task import Task

_WORK_FOR_CELLS = 3_000_000


class Proposal(NamedTuple):
    """A condition, with outlines for "it implies the claim" and "the claim implies it".

    Cells that are `exact` have shown both already, with the parameters in the order given.
    """

    formula: sp.Basic
    sufficiency: Proof | None = None
    necessity: Proof | None = None
    exact: Sequence[Term] | None = None


class GapInAnOutline(Exception):
    """A gap in an outline could not be filled."""


def outline(*steps: Step, then: Proof | None = None) -> Proof | None:
    """Chain steps that leave one goal each."""
    for step in reversed(steps):
        then = Proof(step, (then,) if then else ())
    return then


def partly(step: Step, *children: Proof | None) -> Proof:
    """Make an outline, with None for a child that the search is to supply."""
    return Proof(step, children)  # type: ignore[arg-type]


def by_lemma(formula: Term, proof: Proof | None, then: Proof | None) -> Proof:
    return partly(Lemma(formula), proof, then)


def past_its_needs(claim: Term, plan: Proof | None) -> Proof | None:
    """Turn an outline for a comparison into one for the claim that it holds, with values."""
    return (
        by_lemma(all_of(*needs(claim)), None, by_lemma(claim, plan, None))
        if needs(claim) and plan
        else plan
    )


def instances(formula: Term, values: Sequence[Term]) -> tuple[list[Step], Term]:
    """Return the steps that use a "for all" at these values, and what they show."""
    steps: list[Step] = []
    for value in values:
        while formula.head == "or":  # past the range of the variable before
            formula = formula.args[-1]
        steps.append(Instance(formula.args[0], value))
        formula = body_at(formula.args[0], value)
    return steps, formula


class Implications:
    """The claims that tie a question to a condition, in the user's own words."""

    def __init__(self, task: Task) -> None:
        self.task, self.question, self.claim = task, task.question, task.translation
        entries = (self.claim.entries[x].expr for x in task.others)
        symbols = {e.args[0] if isinstance(e, sp.re | sp.im) else e for e in entries}
        self.symbols = sorted(symbols, key=natural_order)
        parts = (part for x in self.symbols for part in Translator().parts(x))
        self.others = [part for part in parts if part is not ZERO]
        self._limits, self._domain = list[sp.Basic](), list[sp.Basic]()
        for written, formula in zip(self.claim.given, self.claim.constraints):
            group = self._limits if self.question.is_own(formula) else self._domain
            group.append(self.guarded(written))

    def guarded(self, statement: sp.Basic) -> sp.Basic:
        """Spell out that a comparison counts only where it has values, unless it always has."""
        formula = Translator().formula(statement)
        is_plain = all(map(self._assumed.shows, needs(formula)))
        return statement if is_plain else self.task.statement(_flattened(is_true(formula)))

    def sufficiency(self, *conditions: sp.Basic) -> Translation:
        given = [*self._limits, *self._domain, *map(self.guarded, conditions)]
        return Translation(self.claim.statement, given)

    def necessity(self, condition: sp.Basic) -> Translation:
        return Translation(self.guarded(condition), [*self._limits, self._for_all])

    @cached_property
    def hypothesis(self) -> Term:
        """This says that the claim holds, whatever the other unknowns are."""
        return Translator().formula(self._for_all)

    def at(self, witness: Mapping[Term, Term]) -> list[Step]:
        """Return the steps that use that hypothesis, with these values for the other unknowns."""
        return instances(self.hypothesis, [witness.get(x, ZERO) for x in self.others])[0]

    def filled(self, goal: Sequent, plan: Proof | None, budget: float = BUDGETS[1]) -> Proof:
        """Complete an outline, or raise `Unproved`."""
        if plan is None:
            return self._searched(goal, budget)
        goals = reduced(goal, plan.step)
        plans = [*plan.children, *[None] * len(goals)]
        return Proof(plan.step, tuple(self.filled(*pair, budget) for pair in zip(goals, plans)))

    def readable_proof(self, claim: Translation) -> Proof | None:
        """Give the ordinary search a short turn, unless there are quantifiers."""
        sequent = claim.sequent()
        if has_quantifiers(sequent.conclusion, *sequent.hypotheses):
            return Proof(Evident()) if sequent.context.shows(sequent.conclusion) else None
        found = None
        with suppress(*DOES_NOT_APPLY):
            found = self.task.inquiry.decide(
                claim, _short_turn(claim.conclusion, claim.constraints)
            )
        return found if isinstance(found, Proof) else None

    def _searched(self, goal: Sequent, budget: float) -> Proof:
        if goal.context.shows(goal.conclusion):
            return Proof(Evident())
        prover = self.task.inquiry.prover
        found = prover.prove(prover.situation(goal), _short_turn(goal.conclusion, goal.hypotheses))
        if not isinstance(found, Proof):
            known = [h for h in goal.context.known if h.head != "and"]
            plain = [h for h in known if not has_quantifiers(h)]
            for hypotheses in (plain, known)[: 1 + (plain != known)]:
                with suppress(*DOES_NOT_APPLY), work_limit(_WORK_FOR_CELLS):
                    if isinstance(step := CellSearch(goal, hypotheses).outcome(), Signs):
                        return Proof(step)
            found = prover.prove(prover.situation(goal), budget)
        if not isinstance(found, Proof) and _calls_for_logarithms(goal):
            logarithms = Monotone(*(exp(log(side)) for side in goal.conclusion.args))
            return self.filled(goal, Proof(logarithms), budget)
        if not isinstance(found, Proof):
            raise GapInAnOutline
        return found

    @cached_property
    def _assumed(self) -> Context:
        return Context(self.claim.assumptions)

    @cached_property
    def _for_all(self) -> sp.Basic:
        statement, formula = self.claim.statement, self.question.claim
        if (guarded := self._without_own_poles(formula)) is not formula or self.claim.vector:
            statement = self.task.statement(guarded)
        if self._domain:
            statement = build(sp.Implies, build(sp.And, *self._domain), statement)
        return ForAll(self.symbols, statement) if self.symbols else self.guarded(statement)

    def _without_own_poles(self, formula: Term) -> Term:
        """A pole in the parameters alone is not excused."""
        if formula.head not in RELATIONS:
            return node(formula.head, *map(self._without_own_poles, formula.args))
        guards = (negation(pole) for pole in poles(formula) if self.question.is_own(pole))
        needed = [guard for guard in guards if not self._assumed.shows(guard)]
        return _flattened(all_of(*needed, formula))


def _short_turn(claim: Term, hypotheses: Sequence[Term]) -> float:
    """Return the budget for a readable proof. With cases or equations, one is seldom quick."""
    is_plain = all(part.head in (">=", ">") for part in conjuncts([claim, *hypotheses]))
    return BUDGETS[0] if is_plain else ROUNDS[1]


def _calls_for_logarithms(goal: Sequent) -> bool:
    """Tell whether it compares positive sides, of whose logarithms only the hypotheses speak."""
    claim = goal.conclusion
    has_them = [any(t.head == "log" for t in subterms(f)) for f in ([claim], goal.hypotheses)]
    is_positive = claim.head[0] == ">" and all(goal.context.shows(u > 0) for u in claim.args)
    return is_positive and has_them == [False, True]


def _flattened(formula: Term) -> Term:
    if formula.head in RELATIONS:
        return formula
    parts = [*map(_flattened, formula.args)]
    parts = [p for part in parts for p in (part.args if part.head == formula.head else [part])]
    return parts[0] if len(parts) == 1 else node(formula.head, *parts)
