"""The steps on terms, each with its sequent; and the inequalities that they lead to."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..checker.meaning import holds, in_range, needs
from ..checker.naming import Name
from ..checker.proof import Proof, Step
from ..checker.sequent import Evident, Lemma, Sequent, Unfold
from ..checker.terms import RELATIONS, Term, negation, node, remembered, subterms
from ..checker.translation.statements import as_hypothesis
from ..symbolic.spelling import Spelling, meaning_of
from .replay import Node, replay

# These only lead from the claim to its inequalities, and are no part of `Certificate.steps`.
SCAFFOLDING = (Evident, Unfold, Lemma, Name)


@dataclass(frozen=True)
class Stage:
    sequent: Sequent
    step: Step
    children: tuple[Stage, ...]
    node: Node | None  # after a `Name`, the proof about polynomials

    def walk(self) -> Iterator[Stage | Node]:
        yield self
        yield from self.node.walk() if self.node else ()
        for child in self.children:
            yield from child.walk()

    def roots(self) -> list[Node]:
        return [s.node for s in self.walk() if isinstance(s, Stage) and s.node]


class Inequality(NamedTuple):
    stage: Stage
    suppositions: tuple[Term, ...]  # the hypotheses that are its own
    is_lemma: bool


def staged(sequent: Sequent, proof: Proof, spelling: Spelling) -> Stage:
    step, goals = proof.step, proof.step.reduce(sequent) if proof.children else []
    if not isinstance(step, Name):
        children = tuple(staged(*pair, spelling) for pair in zip(goals, proof.children))
        return Stage(sequent, step, children, None)
    meanings = tuple(meaning_of(variable, spelling) for variable in step.variables)
    return Stage(sequent, step, (), replay(meanings, goals[0], proof.children[0]))


def inequalities(
    stage: Stage, supposed: tuple[Term, ...] = (), is_lemma: bool = False
) -> Iterator[Inequality]:
    """Where the logic ends, and a proof begins."""
    if isinstance(stage.step, Lemma) and _is_a_requirement(stage):
        yield from inequalities(stage.children[0], supposed, True)
        yield from inequalities(stage.children[1], supposed, is_lemma)
    elif isinstance(stage.step, Unfold):
        formula = stage.sequent.conclusion
        written = unguarded(formula)
        if written.head == "or":
            supposed += tuple(map(negation, written.args[:-1]))
        elif formula.head not in ("and", "or", "=="):
            supposed += (negation(formula),)
        is_guarded = (
            formula.head == "and" and formula.args and formula in holds(formula.args[-1]).args
        )
        for child in stage.children:
            is_guard = bool(is_guarded) and child is not stage.children[-1]
            yield from inequalities(child, supposed, is_lemma or is_guard)
    elif not isinstance(stage.step, Evident):
        yield Inequality(stage, supposed, is_lemma)


def _is_a_requirement(stage: Stage) -> bool:
    """Other lemmas belong to the proof of an inequality, and are told there."""
    while isinstance(stage.step, Lemma):
        stage = stage.children[1]
    return isinstance(stage.step, Unfold | Name | Evident)


@remembered
def unguarded(formula: Term) -> Term:
    """As it was written: without what says that its comparisons have values."""
    if formula.head in RELATIONS:
        return formula
    last = formula.args[-1] if formula.args else formula
    inner = last.args[-1] if last.args else last
    if inner.head in RELATIONS and needs(inner) and formula in (holds(inner), as_hypothesis(inner)):
        return inner
    return node(formula.head, *map(unguarded, formula.args))


def subject_of(need: Term, sequent: Sequent) -> Term | None:
    """The root, logarithm or the like that is real because of this."""
    terms = subterms([sequent.conclusion, *sequent.hypotheses])
    return next((term for term in terms if need in in_range(term)), None)
