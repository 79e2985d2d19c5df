"""The formula "for all x", and the two steps that use it. "There is an x" is its negation.

It says that an unknown function is positive: the *indicator*, which is 1 where the formula is true
and 0 elsewhere. The arguments of that are the free variables. The formula under the quantifier is
kept apart, in placeholders for those and for x, so no substitution can reach x.
"""

from dataclasses import dataclass

from .proof import require
from .sequent import Sequent
from .series import free_variables, placeholders
from .terms import (
    Term,
    Unknown,
    any_of,
    is_formula,
    is_variable,
    negation,
    node,
    substituted,
    subterms,
)

_NAME, _ZERO_OR_ONE = "forall", frozenset({0, 1})


def for_all(x: Term, body: Term) -> Term:
    """State that the body is true for all real x."""
    others = [y for y in free_variables(body) if y is not x]
    closed = substituted(body, dict(zip([x, *others], placeholders(1 + len(others)))))
    return node("unknown", *others, value=Unknown(_NAME, _ZERO_OR_ONE, summand=closed)) > 0


def is_an_indicator(term: Term) -> bool:
    body = term.value.summand if term.head == "unknown" else None
    return (
        body is not None
        and is_formula(body)
        and term.value == Unknown(_NAME, _ZERO_OR_ONE, summand=body)
    )


def body_at(indicator: Term, value: Term) -> Term:
    """Return the formula under the quantifier, with this term for its variable."""
    require(is_an_indicator(indicator) and not is_formula(value), "a step is on no quantifier")
    values = dict(zip(placeholders(1 + len(indicator.args)), [value, *indicator.args]))
    require(
        values.keys() >= set(free_variables(indicator.value.summand)), "a formula is not closed"
    )
    return substituted(indicator.value.summand, values)


@dataclass(frozen=True)
class Instance:
    """What is true for all x is true of this term. The claim may assume that."""

    indicator: Term
    value: Term
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        body = body_at(self.indicator, self.value)
        return [goal.claiming(goal.conclusion, any_of(self.indicator <= 0, body))]


@dataclass(frozen=True)
class Choose:
    """If a formula is not true for all x, there is a value where it fails. That gets a new name.

    So the step opens a hypothesis "there is an x", and it makes x arbitrary in a claim "for all x".
    """

    indicator: Term
    x: Term
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        everything = subterms([*goal.context.known, goal.conclusion, self.indicator])
        require(is_variable(self.x) and self.x not in everything, "a variable is not new")
        fails = negation(body_at(self.indicator, self.x))
        return [goal.claiming(goal.conclusion, any_of(self.indicator > 0, fails))]
