"""A step that ends a proof about polynomials: their signs, at and between their real roots."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cmp_to_key

from ..cells.covering import CellCovering
from ..cells.formulas import FormulaReader, block
from ..context import Context
from ..polynomials.polynomial import Signed
from ..proof import require
from ..sequent import Sequent
from ..terms import Term, any_of, is_formula, negation


@dataclass(frozen=True)
class Signs:
    """In every cell, one of these hypotheses is false or the conclusion is true.

    `cells/` finds the cells. In one variable they are the columns of a table of signs. The order of
    the variables bears only on the time. Each gap is a term and an integer k: if the term is whole,
    it is not strictly between k and k + 1.
    """

    hypotheses: tuple[Term, ...]
    order: tuple[int, ...] = ()
    gaps: tuple[tuple[Term, Signed], ...] = ()
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        reader, cells = FormulaReader(), CellCovering(self.order)
        formula = reader.read(self.formula(goal))
        verdict = cells.verdict(block(True, formula.free, formula), cells.origin)
        require(verdict and verdict.is_true, "the claim may fail in a cell")
        return []

    def formula(self, goal: Sequent) -> Term:
        """State what has to be true at every point."""
        context = goal.context
        is_given = all(is_formula(h) and context.shows(h) for h in self.hypotheses)
        require(is_given, "a fact is not given")
        gaps = (any_of(u <= k, u >= k + 1) for u, k in self.gaps if context.is_whole(u))
        return any_of(*map(negation, (*self.hypotheses, *gaps)), goal.conclusion)


def require_that(conclusion: Term, *hypotheses: Term) -> None:
    """Return if it follows from them, at a glance or else by the signs of the polynomials."""
    if not (goal := Sequent(hypotheses, conclusion)).context.shows(conclusion):
        Signs(hypotheses).reduce(goal)


def places_of(constants: Iterable[Term]) -> dict[Term, int]:
    """For each, how many distinct values among them are less. Raises if that cannot be told."""
    context = Context()

    def compare(a: Term, b: Term) -> int:
        signs = context.signs(a - b)
        require(len(signs) == 1, "two numbers cannot be put in order")
        return min(signs)

    ordered = sorted(dict.fromkeys(constants), key=cmp_to_key(compare))
    places = dict.fromkeys(ordered[:1], 0)
    for before, constant in zip(ordered, ordered[1:]):
        places[constant] = places[before] + compare(constant, before)
    return places
