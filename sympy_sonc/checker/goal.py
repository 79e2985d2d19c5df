"""What is to be proved, what a proof is, and the check that one proves the other."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, Protocol

from ..errors import InvalidCertificateError, InvalidInputError
from .polynomial import Exponent, Polynomial, Rational

Sign = Literal["real", "nonnegative", "positive"]
Relation = Literal[">=", ">", "=="]


class Fact(NamedTuple):
    """A polynomial compared with 0, known to hold on the domain."""

    polynomial: Polynomial
    relation: Relation


@dataclass(frozen=True)
class Goal:
    """`polynomial / denominators >= 0` (or `> 0`) wherever signs, facts and enclosures hold.

    Only positive variables have negative powers. A fractional power of a real variable has an
    odd denominator, and means the real root.
    """

    polynomial: Polynomial
    signs: tuple[Sign, ...]
    facts: tuple[Fact, ...] = ()
    strict: bool = False
    denominators: tuple[tuple[Polynomial, int], ...] = ()  # factors, with their powers
    enclosures: tuple[tuple[int, Rational, Rational], ...] = ()  # (variable, low > 0, high)

    @cached_property
    def real_variables(self) -> tuple[int, ...]:
        return tuple(i for i, sign in enumerate(self.signs) if sign == "real")

    def is_defined(self, exponent: Exponent) -> bool:
        """Whether the monomial is real and continuous on the domain."""
        return len(exponent) == len(self.signs) and all(
            (a >= 0 or sign == "positive") and (a.denominator % 2 or sign != "real")
            for a, sign in zip(exponent, self.signs)
        )

    def is_even(self, exponent: Exponent) -> bool:
        """Whether the monomial is never negative."""
        return not any(exponent[i].numerator % 2 for i in self.real_variables)

    def is_positive(self, exponent: Exponent) -> bool:
        """Whether the monomial is never negative or zero."""
        return all(sign == "positive" for a, sign in zip(exponent, self.signs) if a)

    def plainly_nonnegative(self, f: Polynomial) -> bool:
        return all(c > 0 and self.is_even(e) for e, c in f.items())

    def plainly_positive(self, f: Polynomial) -> bool:
        return self.plainly_nonnegative(f) and any(map(self.is_positive, f))

    def implies(self, f: Polynomial, relation: Relation) -> bool:
        """Whether the signs of the variables alone show it."""
        if relation == "==":
            return not f
        return self.plainly_positive(f) if relation == ">" else self.plainly_nonnegative(f)


class Step(Protocol):
    def reduce(self, goal: Goal) -> list[Goal]:
        """Goals that together imply `goal`. Raises if the step does not apply to it."""


@dataclass(frozen=True)
class Proof:
    step: Step
    children: tuple[Proof, ...] = ()


def check(goal: Goal, proof: Proof) -> None:
    """Return if `proof` proves `goal`; otherwise raise `InvalidCertificateError`."""
    clears = getattr(proof.step, "clears_denominators", False)
    require(clears or not goal.denominators, "the denominators are not cleared")
    try:
        subgoals = proof.step.reduce(goal)
    except InvalidInputError as error:
        raise InvalidCertificateError(f"a step is too large: {error}") from None
    require(
        len(subgoals) == len(proof.children),
        f"a step leaves {len(subgoals)} claims, but has {len(proof.children)} proofs",
    )
    for subgoal, child in zip(subgoals, proof.children):
        check(subgoal, child)


def require(condition: object, failure: str) -> None:
    if not condition:
        raise InvalidCertificateError(failure)
