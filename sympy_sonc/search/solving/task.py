"""The question in terms, and other claims in the user's own words."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp

from ...analysis.calculus import Calculus
from ...base.trees import build
from ...checker.analysis.solutions import Question
from ...checker.polynomials.polynomial import Rational
from ...checker.terms import RELATIONS, Term, negation, unknowns, whole
from ...checker.translation.coercion import compare
from ...checker.translation.statements import Translation
from ...claims.spelling import HEADS, Spelling
from ...errors import InvalidCertificateError, InvalidInputError

TOO_LARGE = (InvalidInputError, InvalidCertificateError)  # what a step or a term raises then
_OPPOSITES = {">=": "<", ">": "<=", "<=": ">", "<": ">=", "==": "!=", "!=": "=="}


class Task:
    def __init__(self, translation: Translation, question: Question, tolerance: Rational) -> None:
        self.translation, self.question, self.tolerance = translation, question, tolerance
        self.spelling, self.calculus = _Literal(translation), Calculus()
        self.others = [x for x in unknowns(question.formula) if x not in question.sought]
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

    def values(self, point: Mapping[sp.Expr, sp.Expr]) -> dict[Term, Term]:
        """The value of each unknown at a point that a search has found. A missing one is 1."""
        values = {}
        for x, (written, _, _) in self.translation.entries.items():
            is_part = isinstance(written, sp.re | sp.im)
            value = point.get(written.args[0] if is_part else written, sp.S.One)
            values[x] = self.spelling.term(written.func(value) if is_part else value)
        return values


class _Literal(Spelling):
    """It keeps the order of summands and factors, so that the terms do not change on the way."""

    def _build(self, term: Term) -> Any:
        if term.head in ("+", "*"):
            return build(HEADS[term.head], *map(self.expr, term.args))
        return super()._build(term)
