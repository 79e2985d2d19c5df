"""The loop that proves each guessed stretch, or as much of it as it can.

A stretch is first tried with its exact ends. Failing that, the ends move inwards: within the
tolerance, and then further, so that there is something to return at the time limit. A point at
which a guess is wrong leads to new guesses.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from gmpy2 import mpq

from ...base.attempts import attempt
from ...base.budget import work_limit
from ...checker.analysis.solutions import Cut, Stretch, complement, union
from ...checker.meaning import poles
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...checker.terms import (
    RELATIONS,
    Term,
    equal,
    negation,
    number,
    substituted,
    subterms,
    whole,
)
from ...checker.translation.statements import Translation
from ...search.proposals import DOES_NOT_APPLY
from ...search.rules.signs.decomposing import has_quantifiers
from ...symbolic.plain_numbers import approximately
from ...symbolic.structure import variables_of
from .guesses import Guess, GuessesByWitnesses, GuessesOnALine, is_covered, narrowed
from .task import EFFORTS, Fails, Task
from .witnesses import Witness

_MOST_GUESSES = 12  # at one level of effort
_EFFORT_FOR_EXACT_ENDS = 1  # once the ends are within the tolerance
_LOOSER = (mpq(1, 10**3), mpq(1, 10))
_FAR = 1_000
_WORK_FOR_CELLS = (1_000_000, 10_000_000, math.inf, 0)  # at each level of effort

Shown = tuple[Translation, Proof]


class Settled(NamedTuple):
    """The claims show that every value in the stretch is a solution, or that none is."""

    holds: bool
    stretch: Stretch
    witness: Witness | None  # None if the one claim says that each solution is elsewhere
    claims: Sequence[Shown]


def findings(
    task: Task, by_cells: Callable[[Task, Sequence[Stretch]], Iterator[Settled]]
) -> Iterator[Settled]:
    """Yield them as they are proved, so that the caller has them at the time limit.

    A guess has the more readable proof. What the first guesses leave is for the complete method.
    """
    search = _StretchSearch(task)

    def the_rest(work: float) -> list[Settled]:
        found: list[Settled] = []
        if complement(search.known):
            with attempt("the decomposition"), suppress(*DOES_NOT_APPLY), work_limit(work):
                found = list(by_cells(task, search.known))
        search.known = union([*search.known, *(finding.stretch for finding in found)])
        return found

    if has_quantifiers(task.question.formula):
        yield from the_rest(math.inf)
        return
    if not (task.translation.is_inequality or task.translation.vector) and task.others:
        yield from the_rest(_WORK_FOR_CELLS[0])  # for witnesses are sought where a gap is least
        if not complement(search.known):
            return
    guesser = GuessesByWitnesses(task) if task.others else GuessesOnALine(task)
    guesses = guesser.guesses()
    for effort in range(len(EFFORTS)):
        search.effort = effort
        for count in range(_MOST_GUESSES):
            yield from (finding for guess in guesses for finding in search.settle(guess))
            yield from the_rest(_WORK_FOR_CELLS[effort]) if count == 0 else ()
            if not complement(search.known):
                return
            news = [guesser.learn(failure) for failure in search.take_failures()]
            if not (any(news) or guesser.is_exploring):
                break
            guesses = guesser.guesses()
        left = complement(search.known)
        is_near = all(is_narrow(stretch, 4 * task.tolerance) for stretch in left)
        if not left or (is_near and effort >= _EFFORT_FOR_EXACT_ENDS):
            return


def is_narrow(stretch: Stretch, tolerance: Rational) -> bool:
    """Relative to its ends, or absolutely if they are below 1."""
    if stretch.low is None or stretch.high is None:
        return False
    low, high = approximately(stretch.low.at), approximately(stretch.high.at)
    return bool(high - low <= tolerance * max(1, abs(low), abs(high)))


class _StretchSearch:
    """The stretches that are proved so far, and the effort that each guess has had."""

    def __init__(self, task: Task) -> None:
        self.task, self.question, self.effort = task, task.question, 0
        [self._k] = task.question.sought
        self.known: list[Stretch] = []
        self._failures: list[Witness] = []
        self._efforts: dict[object, int] = {}  # the greatest that each guess has been given

    def take_failures(self) -> list[Witness]:
        failures, self._failures = self._failures, []
        return failures

    def settle(self, guess: Guess) -> Iterator[Settled]:
        for stretch in self._targets(guess.stretch):
            if is_covered(stretch, self.known):
                return
            key = guess.holds, stretch, tuple(guess.witness.items())
            if self._efforts.get(key, -1) >= self.effort:
                continue
            self._efforts[key] = self.effort
            if finding := self._attempt(guess._replace(stretch=stretch), key):
                self.known = union([*self.known, stretch])
                yield finding

    def _targets(self, stretch: Stretch) -> Iterator[Stretch]:
        yield stretch
        if self.question.is_whole:
            yield from union([_finite(stretch)])
            return
        sides = ((True, False), (False, True), (True, True))
        nearly = [narrowed(stretch, self.task.tolerance, *pair) for pair in sides]
        loosely = [narrowed(stretch, reach, True, True) for reach in _LOOSER]
        for target in dict.fromkeys([*nearly, *loosely, _finite(loosely[-1])]):
            yield from union([target])  # which drops an empty one

    def _attempt(self, guess: Guess, key: object) -> Settled | None:
        with attempt("the proof of a stretch"), suppress(*DOES_NOT_APPLY):
            try:
                claims = self._claims(guess)
            except Fails as failure:
                self._failures.append(failure.values)
                self._efforts[key] = len(EFFORTS)
                return None
            if claims is not None:
                proved = [claim.sequent() for claim, _ in claims]
                if guess.holds:
                    self.question.check_inside(guess.stretch, proved)
                else:
                    self.question.check_outside(guess.stretch, guess.witness, proved)
                return Settled(guess.holds, guess.stretch, guess.witness, claims)
        return None

    def _claims(self, guess: Guess) -> list[Shown] | None:
        claims: list[Shown] = []
        for comparison, witness in self._needed(guess):
            equations = [equal(x, value) for x, value in witness.items()]
            claim = self.task.claim(comparison, [*self._bounds(guess.stretch), *equations])
            proof = self.task.prove(claim, EFFORTS[self.effort])
            if proof is None:
                return None
            claims.append((claim, proof))
        if guess.reason is not None:
            return claims
        claim = self.task.with_bounds(self._bounds(guess.stretch))
        proof = self.task.prove(claim, EFFORTS[self.effort])
        return None if proof is None else [*claims, (claim, proof)]

    def _needed(self, guess: Guess) -> Iterator[tuple[Term, Witness]]:
        """The comparisons to prove, each with the values that its certificate is to name.

        One of the user's claim is always among them. Any other is a side condition, and is left out
        if it is evident.
        """
        question = self.question
        context = question.within(guess.stretch)
        claimed = {frozenset(c.args) for c in subterms([question.claim]) if c.head in RELATIONS}
        for comparison in self._own_conditions() if guess.reason is None else guess.reason:
            plain = substituted(comparison, guess.witness)
            if guess.reason and frozenset(comparison.args) in claimed:
                named = variables_of(comparison)
                yield comparison, {x: v for x, v in guess.witness.items() if x in named}
            elif not context.shows(plain):
                yield plain, {}
            context = context.assuming(plain)

    def _own_conditions(self) -> Iterator[Term]:
        """What the unknown has to meet, whatever the other symbols are."""
        question = self.question
        yield from question.limits.args
        yield from (negation(p) for p in poles(question.claim) if question.is_own(p))

    def _bounds(self, stretch: Stretch) -> list[Term]:
        is_said = self.question.is_whole and whole(self._k) not in self.task.translation.assumptions
        return [*self.question.bounds(stretch), *[whole(self._k)] * is_said]


def _finite(stretch: Stretch) -> Stretch:
    return Stretch(
        stretch.low or Cut(number(-_FAR), False), stretch.high or Cut(number(_FAR), False)
    )
