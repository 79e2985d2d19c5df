"""A solution set, or the values of parameters, in a line or two."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from ..base.trees import replaced
from ..checker.analysis.solutions import Question, Stretch, complement
from ..checker.terms import Term, all_of, unknowns, whole
from ..checker.translation.coercion import compare, to_sympy
from ..checker.translation.statements import Translation
from ..symbolic.plain_numbers import approximately
from ..symbolic.spelling import Spelling
from .document import Document, Sentence, finished, listed
from .printers import decimal
from .statement import Between, formula_in_words, may_have_poles

_MOST_STRETCHES = 12
_DIGITS = 7
_EVERYWHERE = [Stretch()]


def solution_lines(
    claim: Translation,
    question: Question,
    inner: Sequence[Stretch],
    outer: Sequence[Stretch],
    converged: bool,
) -> Document:
    writer = _Writer(question, Spelling(claim))
    others = [s for s in writer.others() if s not in claim.vector]
    lead = ["The claim holds", *([" for all ", *listed(others)] if others else [])]
    lead += [" in the domain"] * bool(others and (question.domain.args or may_have_poles(claim)))
    is_exact = not complement([*inner, *complement(outer)])
    kind = "integer" if question.is_whole else "real"
    if not outer:
        words = [f"There is no {kind} ", writer.x, " for which the claim holds", *lead[1:]]
    elif inner == _EVERYWHERE:
        words = [*lead, f" {'and' if others else 'for'} every {kind} ", writer.x]
    elif is_exact:
        words = [*lead, " if and only if ", *writer.condition(inner)]
    elif inner and outer != _EVERYWHERE:
        words = [
            *lead,
            " if ",
            *writer.condition(inner),
            ", and only if ",
            *writer.condition(outer),
        ]
    elif inner or outer != _EVERYWHERE:
        words = [*lead, " if " if inner else " only if ", *writer.condition(inner or outer)]
    else:
        return finished([Sentence(["The claim is undecided for every value of ", writer.x, "."])])
    ending = "." if converged else ". The rest is undecided."
    return finished([Sentence([*words, *writer.legend(), *writer.limits(claim), ending])])


def parameter_lines(values: dict[sp.Symbol, sp.Expr], converged: bool) -> Document:
    equations = listed(compare(p, "==", decimal(value)) for p, value in values.items())
    ending = "." if converged else ". The aim may have a better value."
    return finished([Sentence(["The claim holds with ", *equations, ending])])


class _Writer:
    def __init__(self, question: Question, spelling: Spelling) -> None:
        self._question, self._spelling = question, spelling
        self.x = spelling.expr(*question.sought)
        self._roots: dict[sp.CRootOf, sp.Symbol] = {}

    def others(self) -> list[sp.Expr]:
        question = self._question
        return self._spelling.symbols(*(set(unknowns(question.formula)) - set(question.sought)))

    def condition(self, stretches: Sequence[Stretch]) -> list[Any]:
        words = listed(map(self._stretch, stretches[:_MOST_STRETCHES]), " or ")
        if more := len(stretches[_MOST_STRETCHES:]):
            words += [" or ", self.x, f" is in one of {more} more pieces"]
        return [self.x, " is an integer with ", *words] if self._question.is_whole else words

    def legend(self) -> list[Any]:
        """What the names in the conditions stand for."""
        words: list[Any] = []
        for root, name in self._roots.items():
            near = sp.Float(to_sympy(approximately(self._spelling.term(root))), _DIGITS)
            polynomial = root.poly.as_expr(self.x)
            words += [", and " if words else ". Here ", name, " is the root of ", polynomial]
            words += [" near ", near]
        return words

    def limits(self, claim: Translation) -> list[Any]:
        """What is assumed of the unknown. Beyond that, the claim may hold or fail."""
        question, given = self._question, claim.constraints[: len(claim.given)]
        own = filter(question.is_own, [*claim.assumptions, *given])
        limits = [limit for limit in own if limit is not whole(*question.sought)]
        words = formula_in_words(all_of(*limits), self._spelling)
        return [". This assumes that ", *words] if limits else []

    def _stretch(self, stretch: Stretch) -> sp.Basic:
        bounds = self._question.bounds(stretch)
        if len(bounds) == 2:
            return Between(*map(self._ascending, bounds))
        [bound] = bounds
        left, right = map(self._written, bound.args)
        if bound.args[0].is_constant:
            return compare(right, bound.head.replace(">", "<"), left)
        return compare(left, bound.head, right)

    def _ascending(self, bound: Term) -> sp.Basic:
        greater, lesser = map(self._written, bound.args)
        return compare(lesser, bound.head.replace(">", "<"), greater)

    def _written(self, term: Term) -> sp.Expr:
        if not term.is_constant:
            return self.x
        end = Spelling().expr(term)
        for root in sorted(end.atoms(sp.CRootOf), key=str):
            self._roots.setdefault(root, sp.Symbol(f"r{len(self._roots) + 1}"))
        return decimal(replaced(end, self._roots))
