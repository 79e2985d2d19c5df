"""What the words for the steps on terms have in common: stating a claim, and what to leave out.

What a textbook leaves out is left out here too, though it is checked: that terms have values, that
a function is smooth, and plain signs.
"""

from abc import ABC, abstractmethod
from typing import Any

import sympy as sp

from ..checker.analysis.pieces import Pieces
from ..checker.analysis.rewriting import Replace, Restate
from ..checker.induction import Law
from ..checker.meaning import needs
from ..checker.sequent import Evident, Lemma, Unfold
from ..checker.terms import RELATIONS, ZERO, Term, node, substituted, subterms
from ..checker.translation.coercion import compare
from ..errors import InvalidInputError
from ..symbolic.calculus import Calculus
from ..symbolic.spelling import Spelling
from .document import Equation, Line, Sentence, run_together
from .folding import is_one_product, is_plain
from .printers import text
from .stages import Stage, unguarded
from .statement import formula_in_words, terms_of

LONGEST_IN_A_SENTENCE = 40
LONGEST_DISPLAYED = 240


class Teller(ABC):
    """A proof is told when the reader already has its claim. `label` numbers nested cases."""

    def __init__(self, spelling: Spelling, is_lesser_first: bool) -> None:
        self._is_lesser_first = is_lesser_first  # as the user wrote the claim
        self.spelling, self.expr, self._calculus = spelling, spelling.expr, Calculus()

    @abstractmethod
    def tell(self, stage: Stage, depth: int = 0, label: str = "") -> list[Line]: ...

    def stated(self, lead: list[Any], claim: Term, depth: int, end: str = ".") -> list[Line]:
        """The words and then the claim: in the same sentence if it is short, and else below it."""
        words = self.in_words(claim := unguarded(claim))
        length = sum(len(part if isinstance(part, str) else text(part)) for part in words)
        if length <= LONGEST_IN_A_SENTENCE or claim.head not in RELATIONS:
            return [Sentence([*lead, " ", *words, end], depth)]
        if length > LONGEST_DISPLAYED:
            return [Sentence([*lead, " the inequality that results holds", end], depth)]
        sides = [terms_of(side) for side in words[0].args]
        return [Sentence(lead, depth), Equation(sides, [words[0].rel_op.replace("==", "=")], depth)]

    def then(self, lead: list[Any], stage: Stage, depth: int, label: str) -> list[Line]:
        """State what is left, and prove it."""
        stage = main(stage)
        proof = [] if is_routine(stage) else self.tell(stage, depth, label)
        end = "." if proof else ", which is plain."
        stated = self.stated(lead, stage.sequent.conclusion, depth, end)
        if not proof and isinstance(stated[-1], Equation):
            proof = [Sentence(["That is plain."], depth)]
        return in_one_paragraph(stated, proof)

    def in_words(self, formula: Term) -> list[Any]:
        """A lone number goes on the right. Otherwise the sides keep the user's order."""
        formula = self.tidied(formula)
        if formula.head not in (">=", ">") or len({u.is_constant for u in formula.args}) > 1:
            return formula_in_words(formula, self.spelling)
        greater, lesser = map(self.expr, formula.args)
        if self._is_lesser_first:
            return [compare(lesser, formula.head.replace(">", "<"), greater)]
        return [compare(greater, formula.head, lesser)]

    def equation(self, left: Term, right: Term) -> sp.Basic:
        return compare(self.expr(left), "==", self.expr(self.tidied(right)))

    def tidied(self, term: Term) -> Term:
        """With like terms and numbers joined, unless it is as the user wrote it."""
        if term.head in RELATIONS:
            return node(term.head, *map(self.tidied, term.args))
        if term.head in ("and", "or") or term in self.spelling.written:
            return term
        try:
            functions = (t for t in subterms([term]) if t.head == "unknown" and t.args)
            inside = {
                t: node("unknown", *map(self.tidied, t.args), value=t.value) for t in functions
            }
            return self._calculus.tidied(substituted(term, inside))
        except InvalidInputError:
            return term


def main(stage: Stage) -> Stage:
    """Past the steps that only say that terms have values."""
    while _is_about_values(stage):
        stage = stage.children[-1]
    return stage


def _is_about_values(stage: Stage) -> bool:
    claim = stage.sequent.conclusion
    match step := stage.step:
        case Unfold() if claim.head == "and" and claim.args:
            *others, last = claim.args
            return all(other.head == "and" or other in needs(last) for other in others)
        case Replace():
            return step.old.head == "provided"
        case Lemma():
            return step.formula.head not in (">=", ">", "==") and is_routine(stage.children[0])
    return False


def is_routine(stage: Stage) -> bool:
    """Whether a reader would see it unaided."""
    match step := stage.step:
        case Unfold() | Lemma() | Law():
            return all(map(is_routine, stage.children)) and not _is_worth_a_word(stage)
        case Restate():
            return all(map(is_routine, stage.children)) and step.factor.is_constant
        case Pieces():
            return step.cuts == ((-1, 0),) and not _is_a_close_call(stage)
    if stage.node is None:
        return isinstance(step, Evident)
    is_in_factors = ZERO in stage.sequent.conclusion.args and all(
        side.head != "+" for side in stage.sequent.conclusion.args
    )
    return is_plain(stage.node) or (is_in_factors and is_one_product(stage.node))


def _is_worth_a_word(stage: Stage) -> bool:
    is_an_inequality = stage.sequent.conclusion.head in (">=", ">")
    return is_an_inequality and not isinstance(stage.step, Unfold)


def _is_a_close_call(stage: Stage) -> bool:
    """A comparison of irrational numbers, which a reader would have to look up."""
    claim = stage.sequent.conclusion
    return claim.is_constant and not all(side.is_polynomial for side in claim.args)


def in_one_paragraph(stated: list[Line], proof: list[Line]) -> list[Line]:
    last = stated[-1]
    if isinstance(last, Sentence):
        return [*stated[:-1], *run_together(list(last.parts), proof, last.depth)]
    return [*stated, *proof]
