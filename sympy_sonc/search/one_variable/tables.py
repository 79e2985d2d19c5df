"""A proof by a table of signs, or the points where the claim fails.

This decides every claim that is rational in one variable, with any logic. An absolute value, a
maximum or the like is first taken case by case.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ...analysis.question import variables_of
from ...checker.analysis.rewriting import Replace, Split
from ...checker.analysis.signs import Factored, Signs, Table
from ...checker.evaluation import NO, YES
from ...checker.meaning import needs
from ...checker.proof import Proof
from ...checker.sequent import Evident, Sequent, is_evident
from ...checker.terms import RELATIONS, Term, all_of, negation, number, subterms
from ...claims.claim import Claim, Part
from ...claims.exact_points import violation
from ...claims.points.plain_numbers import rational_between, written
from ...claims.points.point_search import Found
from ...errors import InvalidCertificateError, InvalidInputError
from . import constants
from .rows import factored

BY_CASES = ("abs", "max", "min", "sign", "heaviside", "cases")
_MOST_CASES = 400


class SignSearch:
    def __init__(self) -> None:
        self.failures: list[tuple[Term, Term]] = []  # the variable, and a value where it fails
        self._rows: dict[tuple[Term, Term], Factored | None] = {}
        self._cases_left = _MOST_CASES

    def prove(self, sequent: Sequent) -> Proof | None:
        if is_evident(sequent):
            return Proof(Evident())
        known = [h for h in sequent.context.known if h.head != "and"]
        variables = variables_of(sequent.conclusion) or variables_of(all_of(*known))
        if len(variables) == 1:
            with suppress(InvalidCertificateError, InvalidInputError):  # it is too large
                return self._prove(sequent, *variables)
        return None

    def counterexample(self, claim: Claim, part: Part) -> Found | None:
        """After `prove` has failed on this part."""
        for x, failure in sorted(self.failures, key=lambda pair: pair[1].head != "number"):
            point = {claim.spelling.expr(x): written(failure)}
            if (value := violation(claim, part, point)) is not None:
                return Found(point, value)
        return None

    def _prove(self, sequent: Sequent, x: Term) -> Proof | None:
        self._cases_left -= 1
        known = [h for h in sequent.context.known if h.head != "and" and variables_of(h) == {x}]
        claim, domain = sequent.conclusion, all_of(*known)
        table = Table(x, self._rows_of(all_of(domain, claim), x), sequent.context.is_whole(x))
        if table.shows(known, claim):
            needed = _fewest(known, claim, table)
            return Proof(Signs(x, tuple(needed), self._rows_of(all_of(*needed, claim), x)))
        inside = [column for column in table.columns if table.truth(domain, column) == YES]
        if failing := [column for column in inside if table.truth(claim, column) == NO]:
            self.failures += [(x, value_in(table, column)) for column in failing]
            return None
        return self._by_cases(sequent, x) if self._cases_left > 0 else None

    def _by_cases(self, sequent: Sequent, x: Term) -> Proof | None:
        step = next_case(sequent) or constants.next_step(sequent, x)
        proofs = []
        for goal in step.reduce(sequent) if step else ():
            if (proof := self.prove(goal)) is None:
                return None
            proofs.append(proof)
        return Proof(step, tuple(proofs)) if step else None

    def _rows_of(self, formula: Term, x: Term) -> tuple[Factored, ...]:
        """For its comparisons, and for those that say where they have values."""
        parts = subterms([formula, *needs(formula)])
        comparisons = [part for part in parts if part.head in RELATIONS]
        for comparison in comparisons:
            if (comparison, x) not in self._rows:
                self._rows[comparison, x] = factored(comparison, x)
        return tuple(row for c in comparisons if (row := self._rows[c, x]) is not None)


def value_in(table: Table, column: int) -> Term:
    if column % 2:
        return table.points[column // 2]
    ends = [None, *table.points, None]
    return number(rational_between(ends[column // 2], ends[column // 2 + 1]))


def next_case(sequent: Sequent) -> Replace | Split | None:
    """The value of the innermost term that has cases, or else a split that helps to settle it."""
    context = sequent.context
    for term in subterms([sequent.conclusion, *sequent.hypotheses]):
        if term.head not in BY_CASES or term.is_constant:
            continue
        for condition in (*needs(all_of(*_conditions(term))), *_conditions(term)):
            if not (context.shows(condition) or context.shows(negation(condition))):
                return Split(condition)
        if (value := context.forms.rewritten(term)) is not None and context.has_value(term):
            return Replace(term, value)
    return None


def _conditions(term: Term) -> Iterator[Term]:
    """Comparisons whose truth tells which case of the term applies."""
    first = term.args[0]
    if term.head == "cases":
        yield from (part for part in subterms(term.args[::2]) if part.head in RELATIONS)
    elif term.head in ("max", "min"):
        yield from (a >= b for k, a in enumerate(term.args) for b in term.args[k + 1 :])
    else:
        yield from [first >= 0] if term.head == "abs" else [first >= 0, first > 0]


def _fewest(hypotheses: list[Term], conclusion: Term, table: Table) -> list[Term]:
    """Without those that the table does not need. The longest are dropped first."""
    for h in sorted(hypotheses, key=lambda h: -len(subterms([h]))):
        others = [other for other in hypotheses if other is not h]
        if table.shows(others, conclusion):
            hypotheses = others
    return hypotheses
