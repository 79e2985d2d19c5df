"""A claim about polynomials, with all that is known of their variables."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Literal, NamedTuple, TypeAlias

from ..proof import require
from . import polynomial as poly
from .polynomial import Exponent, Permutation, Polynomial, Rational
from .quotient import Factors

Sign = Literal["real", "nonnegative", "positive"]
Relation = Literal[">=", ">", "=="]


class Fact(NamedTuple):
    """A polynomial compared with 0, known to hold on the domain."""

    polynomial: Polynomial
    relation: Relation


class Case(NamedTuple):
    """Facts that all hold, and choices, in each of which one case at least holds."""

    facts: tuple[Fact, ...] = ()
    choices: tuple[tuple[Case, ...], ...] = ()

    def rewritten(self, rewrite: Callable[[Polynomial], Polynomial]) -> Case:
        return Case(
            tuple(Fact(rewrite(g), relation) for g, relation in self.facts),
            tuple(tuple(case.rewritten(rewrite) for case in choice) for choice in self.choices),
        )


Choice: TypeAlias = tuple[Case, ...]


class Link(NamedTuple):
    """`value` is `function(argument)`. The value of exp is one positive term."""

    function: str  # "exp", "sin", "cos" or "atan"
    argument: Polynomial
    value: Polynomial


class Background(NamedTuple):
    """What is true of the variables, but becomes a fact only when a step calls on it."""

    choices: tuple[Choice, ...] = ()
    links: tuple[Link, ...] = ()
    integers: tuple[int, ...] = ()  # the variables that are whole numbers

    def rewritten(self, rewrite: Callable[[Polynomial], Polynomial]) -> Background:
        return Background(
            Case((), self.choices).rewritten(rewrite).choices,
            tuple(Link(name, rewrite(u), rewrite(value)) for name, u, value in self.links),
            self.integers,
        )


NO_BACKGROUND = Background()


@dataclass(frozen=True)
class Goal:
    """`polynomial / denominators >= 0` (or `> 0`) wherever all the other members hold.

    Only positive variables have negative powers. A fractional power of a real variable has an
    odd denominator, and means the real root. Points where a denominator is 0 do not count.
    """

    polynomial: Polynomial
    signs: tuple[Sign, ...]
    facts: tuple[Fact, ...] = ()
    strict: bool = False
    denominators: Factors = ()
    enclosures: tuple[tuple[int, Rational, Rational], ...] = ()  # (variable, low > 0, high)
    background: Background = NO_BACKGROUND

    @property
    def size(self) -> int:
        return len(self.signs)

    def weight(self) -> float:
        """About the work of copying it."""
        polynomials = [self.polynomial, *(g for g, _ in (*self.facts, *self.denominators))]
        cases = [case for choice in self.background.choices for case in choice]
        for case in cases:
            polynomials += [g for g, _ in case.facts]
            cases += [inner for choice in case.choices for inner in choice]
        polynomials += [g for link in self.background.links for g in link[1:]]
        lengths = sum(poly.bits(c) for f in polynomials for c in f.values())
        return (len(cases) + sum(map(len, polynomials))) * (8 + self.size) + lengths / 32

    @cached_property
    def real_variables(self) -> tuple[int, ...]:
        return tuple(i for i, sign in enumerate(self.signs) if sign == "real")

    def is_defined(self, exponent: Exponent) -> bool:
        """Whether the monomial is real and continuous on the domain."""
        return len(exponent) == len(self.signs) and all(
            (a >= 0 or sign == "positive") and (a.denominator % 2 or sign != "real")
            for a, sign in compress(zip(exponent, self.signs), exponent)
        )

    def is_even(self, exponent: Exponent) -> bool:
        """Whether the monomial is never negative."""
        return not any(exponent[i].numerator % 2 for i in self.real_variables)

    def is_positive(self, exponent: Exponent) -> bool:
        """Whether the monomial is never negative or zero."""
        return all(sign == "positive" for sign in compress(self.signs, exponent))

    def plainly_nonnegative(self, f: Polynomial) -> bool:
        return all(c > 0 and self.is_even(e) for e, c in f.items())

    def plainly_positive(self, f: Polynomial) -> bool:
        return self.plainly_nonnegative(f) and any(map(self.is_positive, f))

    def implies(self, f: Polynomial, relation: Relation) -> bool:
        """Whether the signs of the variables alone show it."""
        if relation == "==":
            return not f
        return self.plainly_positive(f) if relation == ">" else self.plainly_nonnegative(f)

    def rules_out(self, fact: Fact) -> bool:
        """Whether the signs of the variables alone show that the fact never holds."""
        g, relation = fact
        if relation == "==" and self.plainly_positive(g):
            return True
        return self.implies(poly.scale(g, -1), ">=" if relation == ">" else ">")

    def claiming(self, f: Polynomial, *, strict: bool) -> Goal:
        """Another claim on the same domain."""
        return replace(self, polynomial=f, strict=strict, denominators=())

    def assuming(self, *facts: Fact) -> Goal:
        return replace(self, facts=(*self.facts, *facts))

    def on_whole_orthants(self) -> Goal:
        """The same claim, with nothing known of the variables but their signs."""
        return replace(self, facts=(), enclosures=(), background=NO_BACKGROUND)

    def fact(self, index: int) -> Fact:
        require(0 <= index < len(self.facts), "a step uses a constraint that is not given")
        return self.facts[index]

    def defined(self, f: Polynomial) -> Polynomial:
        """A polynomial that a step brings in, once it is seen to make sense on the domain."""
        require(all(hasattr(c, "denominator") for c in f.values()), "a step holds a float")
        require(all(map(self.is_defined, f)), "a step uses a power that is undefined on the domain")
        return f

    def keeps_domain(self, permutation: Permutation) -> bool:
        """Whether renaming the variables maps the signs, facts and enclosures to themselves."""
        if sorted(permutation) != list(range(self.size)):
            return False
        if any(self.signs[i] != sign for i, sign in zip(permutation, self.signs)):
            return False
        for g, relation in self.facts:
            image = poly.permute(g, permutation)
            reversed_equality = relation == "==" and (poly.scale(image, -1), "==") in self.facts
            if (image, relation) not in self.facts and not reversed_equality:
                return False
        return all(permutation[i] == i for i, _, _ in self.enclosures)
