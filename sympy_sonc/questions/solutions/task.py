"""The question in terms, and other claims in the user's own words."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import sympy as sp

from ...base.trees import build
from ...checker.analysis.solutions import Question
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...checker.terms import RELATIONS, Term, is_variable, negation, subterms, whole
from ...checker.translation.coercion import compare
from ...checker.translation.statements import Translation
from ...errors import InvalidInputError
from ...search.proposals import DOES_NOT_APPLY, Counterexample
from ...symbolic.calculus import Calculus
from ...symbolic.spelling import HEADS, Spelling
from ..claims import Inquiry

_OPPOSITES = {">=": "<", ">": "<=", "<=": ">", "<": ">=", "==": "!=", "!=": "=="}


EFFORTS = (32, 512, 2_048, 32_768)  # the budgets that a guess is given, one after another


class Fails(Exception):
    """A guess was seen to fail with these values of its unknowns."""

    def __init__(self, values: Mapping[Term, Term]) -> None:
        self.values = dict(values)


class Task:
    """A question about some unknowns of a claim, with the search that proves guesses about it."""

    def __init__(self, inquiry: Inquiry, question: Question, tolerance: Rational) -> None:
        self.inquiry, self.question, self.tolerance = inquiry, question, tolerance
        self.translation = translation = inquiry.claim
        self.spelling, self.calculus = _Literal(translation), Calculus()
        self.others = [
            x for x in subterms([question.formula]) if is_variable(x) and x not in question.sought
        ]
        # The constraints on the other symbols, as the user wrote them.
        pairs = zip(translation.given, translation.constraints)
        self.given = [written for written, c in pairs if not question.is_own(c)]
        self._comparisons: dict[Term, sp.Basic] = {}
        for written, formula in translation.terms.items():
            if written.is_Relational and formula.head in RELATIONS:
                opposite = compare(written.lhs, _OPPOSITES[written.rel_op], written.rhs)
                self._comparisons.setdefault(negation(formula), opposite)
                self._comparisons[formula] = written

    def statement(self, formula: Term) -> sp.Basic:
        """SymPy's tree for it, which translates back to the same formula."""
        if formula in self._comparisons:
            return self._comparisons[formula]
        if formula.head not in RELATIONS:
            return build(HEADS[formula.head], *map(self.statement, formula.args))
        left, right = map(self.spelling.expr, formula.args)
        if formula is whole(formula.args[0]):
            return sp.Q.integer(left)
        if formula.args[0].is_constant and formula.head[0] == ">":
            return compare(right, formula.head.replace(">", "<"), left)
        return compare(left, formula.head, right)

    def claim(self, conclusion: Term, hypotheses: Iterable[Term]) -> Translation:
        return Translation(self.statement(conclusion), [*map(self.statement, hypotheses)])

    def with_bounds(self, bounds: Sequence[Term]) -> Translation:
        """The user's claim, for the values within these bounds."""
        return Translation(self.translation.statement, [*map(self.statement, bounds), *self.given])

    def tidied(self, term: Term) -> Term:
        """As SymPy would simplify it, unless that would take long."""
        try:
            return self.calculus.tidied(term)
        except InvalidInputError:
            return term

    def prove(self, claim: Translation, budget: float) -> Proof | None:
        """Search for a proof of a claim. Raise `Fails` at a counterexample."""
        found = None
        with suppress(*DOES_NOT_APPLY):
            found = self.inquiry.decide(claim, budget)
        if isinstance(found, Counterexample):
            raise Fails(self.as_terms(found.values))
        return found

    def as_terms(self, values: Mapping[Term, sp.Expr]) -> dict[Term, Term]:
        """Return the value of each unknown at a point that a search has found. A missing one is 1."""
        unknowns = (*self.question.sought, *self.others)
        return {x: self.spelling.term(values.get(x, sp.S.One)) for x in unknowns}


class _Literal(Spelling):
    """It keeps the order of summands and factors, so that the terms do not change on the way."""

    def _build(self, term: Term) -> Any:
        if term.head in ("+", "*"):
            return build(HEADS[term.head], *map(self.expr, term.args))
        return super()._build(term)
