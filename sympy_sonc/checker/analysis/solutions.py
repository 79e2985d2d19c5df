"""For which values a claim holds, and what follows about that from claims that are proved.

Some unknowns are *sought*. Their values are a *solution* if they meet the conditions that are about
them alone, and the claim holds for all values of the other unknowns that meet the other conditions.
A pole is excused as in any claim, unless it is in the sought unknowns alone.

A proved sequent is true at every point, so it stays true when terms are put in for its variables.
Each check below uses only that, and what a `Context` shows at a glance.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..context import Context
from ..meaning import holds, is_true, poles
from ..proof import require
from ..sequent import Sequent
from ..terms import (
    RELATIONS,
    Term,
    all_of,
    any_of,
    equal,
    is_formula,
    is_variable,
    negation,
    node,
    number,
    substituted,
    subterms,
    whole,
)
from .signs import places_of

Values = Mapping[Term, Term]


class Cut(NamedTuple):
    """The line is cut just above this constant, or just below it."""

    at: Term
    is_above: bool


class Stretch(NamedTuple):
    """The numbers between two cuts. None is infinitely far."""

    low: Cut | None = None
    high: Cut | None = None


class Question:
    def __init__(self, sought: Sequence[Term], claim: Term, conditions: Iterable[Term]) -> None:
        require(all(map(is_variable, sought)), "what is sought is no variable")
        self.sought, self.claim = tuple(sought), claim
        met = [*map(is_true, conditions)]
        self.limits = all_of(*filter(self.is_own, met))
        self.domain = all_of(*(condition for condition in met if not self.is_own(condition)))
        # Values are a solution exactly if this is true for all real values of the other unknowns.
        self.formula = all_of(self.limits, any_of(negation(self.domain), self._holds(claim)))
        self.is_whole = all(map(self.says_whole, sought))

    def says_whole(self, x: Term) -> bool:
        return whole(x) in self.limits.args

    def is_own(self, term: Term) -> bool:
        return {part for part in subterms([term]) if is_variable(part)} <= set(self.sought)

    def bounds(self, stretch: Stretch) -> tuple[Term, ...]:
        """That the one sought unknown is in the stretch. A whole one is cut below integers."""
        [x], (low, high) = self.sought, stretch
        for at, is_above in filter(None, stretch):
            require(at.is_constant and Context().has_value(at), "an end is no number")
            is_integer = at.head == "number" and at.value.denominator == 1
            require(not self.is_whole or (is_integer and not is_above), "an end is no integer")
        if self.is_whole and high:
            high = Cut(number(high.at.value - 1), is_above=True)
        if low and high and low.at is high.at and high.is_above and not low.is_above:
            return (equal(x, low.at),)
        above = [x > low.at if low.is_above else x >= low.at] if low else []
        return (*above, *([x <= high.at if high.is_above else x < high.at] if high else []))

    def check_inside(self, stretch: Stretch, proved: Sequence[Sequent]) -> None:
        """Every value in the stretch is a solution."""
        context = self.within(stretch).assuming(*map(_as_formula, proved))
        require(context.shows(self.formula), "the claim is not shown to hold on a stretch")

    def check_outside(self, stretch: Stretch, witness: Values, proved: Sequence[Sequent]) -> None:
        """None is, for the claim fails with the terms of `witness` for the other unknowns."""
        known, formula = all_of(*map(_as_formula, proved)), self._at(witness, self.formula)
        context = self.within(stretch).assuming(self._at(witness, known))
        require(context.shows(negation(formula)), "the claim is not shown to fail on a stretch")

    def check_none(self, witnesses: Iterable[Values], proved: Sequence[Sequent]) -> None:
        """No values are a solution, for the claim cannot hold at all the witnesses at once."""
        said = [self._at(witness, self.formula) for witness in witnesses]
        context = Context([*said, *map(_as_formula, proved)])
        require(context.is_absurd, "the claim is not shown to fail for all values")

    def admits(self, values: Values) -> bool:
        """Whether these values meet the conditions that are about the sought unknowns alone."""
        return Context().shows(substituted(self.limits, values))

    def within(self, stretch: Stretch) -> Context:
        return Context([*self.bounds(stretch), *map(whole, self.sought * self.is_whole)])

    def _at(self, witness: Values, formula: Term) -> Term:
        for x, value in witness.items():
            require(is_variable(x) and x not in self.sought, "a witness is for no other variable")
            require(not is_formula(value), "a witness takes a formula for a term")
        return substituted(formula, witness)

    def _holds(self, formula: Term) -> Term:
        if formula.head not in RELATIONS:
            return node(formula.head, *map(self._holds, formula.args))
        guards = [negation(pole) for pole in poles(formula) if self.is_own(pole)]
        return all_of(*guards, holds(formula)) if guards else holds(formula)


def union(stretches: Iterable[Stretch]) -> list[Stretch]:
    """The same numbers, as stretches from left to right, none of them empty and no two touching."""
    stretches = list(stretches)
    places = places_of(cut.at for stretch in stretches for cut in stretch if cut)

    def position(cut: Cut | None, far: int) -> int:
        return 2 * places[cut.at] + cut.is_above if cut else far * (2 * len(places) + 1)

    joined: list[Stretch] = []
    for low, high in sorted(stretches, key=lambda stretch: position(stretch.low, -1)):
        if position(low, -1) >= position(high, 1):
            continue
        if not joined or position(low, -1) > position(joined[-1].high, 1):
            joined.append(Stretch(low, high))
        elif position(high, 1) > position(joined[-1].high, 1):
            joined[-1] = Stretch(joined[-1].low, high)
    return joined


def complement(stretches: Iterable[Stretch]) -> list[Stretch]:
    found: list[Stretch] = []
    start: Cut | None = None
    for low, high in union(stretches):
        if low:
            found.append(Stretch(start, low))
        if not high:
            return found
        start = high
    return [*found, Stretch(start, None)]


def _as_formula(sequent: Sequent) -> Term:
    return any_of(*map(negation, sequent.hypotheses), sequent.conclusion)
