"""Steps that pass from the real variables to their absolute values."""

from dataclasses import dataclass, replace

from ...base.budget import spend
from ...base.limits import MAX_SIGN_PATTERNS
from ..proof import require
from .goal import NO_BACKGROUND, Fact, Goal
from .polynomial import Exponent, Polynomial


@dataclass(frozen=True)
class Magnitudes:
    """f(x) is at least its PN form at |x|, as no odd term c*x**a is below -|c|*|x|**a."""

    def reduce(self, goal: Goal) -> list[Goal]:
        pn_form = {e: c if goal.is_even(e) else -abs(c) for e, c in goal.polynomial.items()}
        facts = tuple(fact for fact in goal.facts if all(map(goal.is_even, fact.polynomial)))
        return [_in_magnitudes(goal, pn_form, facts)]


@dataclass(frozen=True)
class Orthants:
    """Prove the goal in |x| for some orthants, each given by its negative variables.

    Any other orthant must have the facts of a listed one, and no negative term that it lacks.
    """

    cases: tuple[tuple[int, ...], ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        require(all(set(c) <= set(goal.real_variables) for c in self.cases), "no such variable")
        listed = [sign_pattern(goal, case) for case in self.cases]
        for pattern in sign_patterns(goal):
            spend(len(listed) / 10)
            require(any(dominates(goal, p, pattern) for p in listed), "a sign case is missing")
        return [
            _in_magnitudes(
                goal,
                reflect(goal.polynomial, case),
                tuple(Fact(reflect(g, case), relation) for g, relation in goal.facts),
            )
            for case in self.cases
        ]


def reflect(f: Polynomial, case: tuple[int, ...]) -> Polynomial:
    """f with these variables negated."""
    return {e: -c if _flips(e, case) else c for e, c in f.items()}


def sign_pattern(goal: Goal, case: tuple[int, ...]) -> int:
    """One bit for each term, the goal's first and then the facts', set if it is negative."""
    terms = [t for f in (goal.polynomial, *(g for g, _ in goal.facts)) for t in f.items()]
    spend(len(terms))
    return sum(1 << bit for bit, (e, c) in enumerate(terms) if (c < 0) != _flips(e, case))


def sign_patterns(goal: Goal) -> dict[int, tuple[int, ...]]:
    """Every pattern that occurs, each with one orthant in which it does."""
    start = sign_pattern(goal, ())
    patterns: dict[int, tuple[int, ...]] = {start: ()}
    for i in goal.real_variables:
        change = start ^ sign_pattern(goal, (i,))
        if start ^ change not in patterns:
            require(len(patterns) < MAX_SIGN_PATTERNS, "there are too many sign cases")
            patterns |= {p ^ change: (*case, i) for p, case in patterns.items()}
    return patterns


def dominates(goal: Goal, pattern: int, other: int) -> bool:
    terms = len(goal.polynomial)
    return pattern >> terms == other >> terms and not other & ~pattern


def _flips(exponent: Exponent, case: tuple[int, ...]) -> bool:
    return bool(sum(exponent[i].numerator for i in case) % 2)


def _in_magnitudes(goal: Goal, f: Polynomial, facts: tuple[Fact, ...]) -> Goal:
    """The variables change their meaning, so the background no longer speaks of them."""
    signs = tuple("nonnegative" if sign == "real" else sign for sign in goal.signs)
    return replace(goal, polynomial=f, signs=signs, facts=facts, background=NO_BACKGROUND)
