"""The stretches on which the claim seems to hold, or to fail.

With no other symbol, one chart shows both. Otherwise it fails on the stretches that some witness
rules out, and is taken to hold on what is left when no better witness is found.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ...base.attempts import attempt
from ...checker.analysis.solutions import Cut, Stretch, complement
from ...checker.meaning import needs
from ...checker.polynomials.polynomial import Rational
from ...checker.terms import Term, all_of, negation
from ...numerics.short_numbers import simplest_between
from ...points.term_values import in_floats
from ...search.proposals import DOES_NOT_APPLY
from ...symbolic.plain_numbers import approximately, decimals_around
from . import witnesses
from .chart import Chart
from .task import Task
from .witnesses import Witness
from .zeros import TooManyZeros

_MOST_STEPS = 40
_STEPS_AT_A_TIME = 8  # what they rule out is then proved, so as to have it at the time limit


class Guess(NamedTuple):
    holds: bool
    stretch: Stretch
    reason: Sequence[Term] | None  # the comparisons to prove there; None for the claim itself
    witness: Witness


class GuessesOnALine:
    """For a claim with no other symbol."""

    is_exploring = False

    def __init__(self, task: Task) -> None:
        self._task = task
        self._hints: list[float] = []

    def guesses(self) -> list[Guess]:
        question = self._task.question
        chart = _chart(self._task, {}, self._hints)
        return [
            Guess(holds, stretch, reason, {})
            for holds, formula in ((True, question.formula), (False, negation(question.formula)))
            for stretch, reason in chart.runs(formula, question.limits)
        ]

    def learn(self, failure: Witness) -> bool:
        """A guess was wrong at this point. Returns whether that is news."""
        news = [v for v in map(in_floats, failure.values()) if v not in self._hints]
        self._hints += news
        return bool(news)


class GuessesByWitnesses:
    """For a claim that is to hold for all values of other symbols."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._failing: list[Guess] = []
        self._seen: set[object] = set()  # witnesses, and the cuts and stretches that are explored
        self._rough: set[Cut] = set()
        self._steps, self.is_exploring = 0, False
        self._take([{}, *witnesses.in_the_domain(task)])

    def guesses(self) -> list[Guess]:
        is_advancing = all(any(map(self._explore, self._left())) for _ in range(_STEPS_AT_A_TIME))
        self._steps = self._steps + _STEPS_AT_A_TIME if is_advancing else 0
        self.is_exploring = is_advancing and self._steps < _MOST_STEPS
        left = [] if self.is_exploring else self._left()
        holding = [Guess(True, self._smoothed(stretch), None, {}) for stretch in left]
        failing = [
            g._replace(stretch=self._smoothed(g.stretch)) for g in _best_first(self._failing)
        ]
        return [*failing, *holding]

    def learn(self, failure: Witness) -> bool:
        return len(failure) > 1 and self._take([failure])

    def _left(self) -> list[Stretch]:
        return complement(guess.stretch for guess in self._failing)

    def _explore(self, stretch: Stretch) -> bool:
        """Whether some of the stretch is ruled out, at one of its ends or else inside it."""
        for cut, side in ((stretch.low, 1), (stretch.high, -1)):
            if cut and self._is_new(cut) and self._take(self._beyond(cut, side)):
                return True
        if not self._is_new(self._smoothed(stretch)):
            return False
        bounds = self._task.question.bounds(self._smoothed(stretch))
        return self._take(witnesses.counterexamples(self._task, self._task.with_bounds(bounds)))

    def _beyond(self, cut: Cut, side: int) -> Iterator[Witness]:
        guess = next(g for g in self._failing if g.stretch[side > 0] == cut)
        if guess.reason and guess.witness:
            if self._is_new((*guess.reason, *guess.witness.values())) and self._is_early(guess):
                yield from witnesses.by_structure(self._task, guess.reason, guess.witness)
            if not self._is_stuck(cut, side):
                yield from witnesses.beyond(self._task, guess.reason, _short(cut.at), side)

    def _is_early(self, guess: Guess) -> bool:
        is_constant = all(value.is_constant for value in guess.witness.values())
        return is_constant and not witnesses.is_rough(guess.witness)

    def _is_stuck(self, cut: Cut, side: int) -> bool:
        """Whether we have been here before, to within much less than the tolerance."""
        value = approximately(cut.at)
        unit = self._task.tolerance * max(1, int(abs(value))) / 100
        return not self._is_new((side, value // unit))

    def _take(self, proposals: Iterable[Witness]) -> bool:
        """Keep the witnesses that rule out more, and say whether there were any."""
        task, count = self._task, len(self._failing)
        found: list[Witness] = []
        with attempt("the search for a witness"):
            found += proposals
        for proposal in found:
            witness = {x: proposal[x] for x in task.others if x in proposal}
            if self._is_new(tuple(witness.items())):
                self._rule_out(witness)
        return len(self._failing) > count

    def _rule_out(self, witness: Witness) -> None:
        question = self._task.question
        # A witness that moves may bring in zeros of its own, which say nothing about the set.
        is_moving = not (witness and all(value.is_constant for value in witness.values()))
        fails = all_of(*_needs_of(witness), negation(question.formula))
        with suppress(*DOES_NOT_APPLY, *[TooManyZeros] * is_moving):
            chart = _chart(self._task, witness, ())
            for stretch, reason in chart.runs(fails, question.limits):
                if not is_covered(stretch, [guess.stretch for guess in self._failing]):
                    self._failing.append(Guess(False, stretch, reason, witness))
                    is_rough = witnesses.is_rough(witness) and not question.is_whole
                    self._rough.update(cut for cut in stretch if cut and is_rough and _is_long(cut))

    def _smoothed(self, stretch: Stretch) -> Stretch:
        """An end that comes from a rounded point moves inwards, to a short decimal."""
        at_low, at_high = (cut in self._rough for cut in stretch)
        return narrowed(stretch, self._task.tolerance, at_low, at_high)

    def _is_new(self, thing: object) -> bool:
        is_new = thing not in self._seen
        self._seen.add(thing)
        return is_new


def is_covered(stretch: Stretch, others: Iterable[Stretch]) -> bool:
    return not complement([*complement([stretch]), *others])


def narrowed(stretch: Stretch, reach: Rational, at_low: bool, at_high: bool) -> Stretch:
    """With these ends moved inwards to short decimals, by at most the relative `reach`."""
    low, high = stretch
    if low and at_low:
        value = approximately(low.at)
        low = Cut(decimals_around(value, value, reach)[1], is_above=False)
    if high and at_high:
        value = approximately(high.at)
        high = Cut(decimals_around(value, value, reach)[0], is_above=True)
    return Stretch(low, high)


def _chart(task: Task, witness: Witness, hints: Sequence[float]) -> Chart:
    question = task.question
    [k] = question.sought
    formula = all_of(*_needs_of(witness), question.formula)
    return Chart(formula, k, witness, question.is_whole, task.tolerance, hints)


def _needs_of(witness: Witness) -> list[Term]:
    return [need for value in witness.values() if not value.is_constant for need in needs(value)]


def _best_first(guesses: list[Guess]) -> list[Guess]:
    """Those that are needed, and then the others, which serve if one of those is not proved."""
    needed = list(guesses)
    for guess in guesses:
        others = [other for other in needed if other is not guess]
        if is_covered(guess.stretch, [other.stretch for other in others]):
            needed = others
    return needed + [guess for guess in reversed(guesses) if not any(guess is g for g in needed)]


def _short(end: Term) -> Rational:
    value = approximately(end)
    reach = max(1, abs(value)) / 10**16
    return simplest_between(value - reach, value + reach)


def _is_long(cut: Cut) -> bool:
    return len(repr(cut.at)) > 12
