"""Steps that rewrite the claim, and leave the domain as it is."""

from dataclasses import dataclass, replace

from ..proof import require
from . import polynomial as poly
from .goal import Case, Fact, Goal
from .polynomial import Polynomial, Signed
from .quotient import Factors, Quotient, add_quotients


@dataclass(frozen=True)
class Sum:
    """A sum of nonnegative parts is nonnegative, and positive if its last part is."""

    parts: tuple[Polynomial, ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        *others, last = [goal.defined(part) for part in self.parts] or [{}]
        require(poly.add(*others, last) == goal.polynomial, "the parts do not sum to the claim")
        weak = [goal.claiming(part, strict=False) for part in others]
        return [*weak, replace(goal, polynomial=last)]


@dataclass(frozen=True)
class Fractions:
    """The same for a sum of quotients. A denominator that the claim lacks must be positive."""

    parts: tuple[Quotient, ...]
    takes_denominators = True

    def reduce(self, goal: Goal) -> list[Goal]:
        require(self.parts, "there are no parts")
        for numerator, denominators in self.parts:
            goal.defined(numerator)
            require(all(goal.defined(f) and k > 0 for f, k in denominators), "a bad denominator")
        claim = Quotient(goal.polynomial, goal.denominators)
        difference = add_quotients([claim.negated(), *self.parts], goal.size)
        require(not difference.numerator, "the parts do not sum to the claim")
        known = [f for f, _ in goal.denominators]
        positive = [
            goal.claiming(f, strict=True) for f, _ in difference.denominators if f not in known
        ]
        *others, last = [replace(goal, polynomial=n, denominators=d) for n, d in self.parts]
        return [*positive, *(replace(part, strict=False) for part in others), last]


@dataclass(frozen=True)
class Product:
    """A product is nonnegative if its factors of odd power are; positive if all factors are."""

    factors: Factors

    def reduce(self, goal: Goal) -> list[Goal]:
        require(all(power > 0 for _, power in self.factors), "a power is not positive")
        expanded = poly.product(((goal.defined(f), k) for f, k in self.factors), goal.size)
        require(expanded == goal.polynomial, "the factors do not multiply to the claim")
        return [replace(goal, polynomial=f) for f, k in self.factors if k % 2 or goal.strict]


@dataclass(frozen=True)
class Denominators:
    """N/D has the sign of N*D. A factor of D that keeps one sign is replaced by that sign.

    No factor is 0 on the domain. That goes to the background, as a choice with a single case.
    """

    signs: tuple[Signed, ...]  # 1 or -1, to be proved; 0 for a factor that may change sign
    takes_denominators = True

    def reduce(self, goal: Goal) -> list[Goal]:
        odd = [factor for factor, power in goal.denominators if power % 2]
        require(len(odd) == len(self.signs), "the signs do not match the denominators")
        require(set(self.signs) <= {-1, 0, 1}, "a sign is not -1, 0 or 1")
        numerator, subgoals = goal.polynomial, []
        for factor, sign in zip(odd, self.signs):
            if sign:
                numerator = poly.scale(numerator, sign)
                subgoals.append(goal.claiming(poly.scale(factor, sign), strict=False))
            else:
                numerator = poly.multiply(numerator, factor)
        choices = goal.background.choices
        for factor, _ in goal.denominators:
            if goal.strict and not goal.plainly_positive(factor):
                choices += ((Case((Fact(poly.multiply(factor, factor), ">"),)),),)
        background = goal.background._replace(choices=choices)
        cleared = replace(goal, polynomial=numerator, denominators=(), background=background)
        return [*subgoals, cleared]


@dataclass(frozen=True)
class Multiplier:
    """If m > 0, then m*f has the sign of f. Here m has no negative term.

    An m that is only nonnegative is still positive on a dense part of the orthants. So f >= 0
    follows by continuity, provided that no fact has narrowed the domain.
    """

    polynomial: Polynomial

    def reduce(self, goal: Goal) -> list[Goal]:
        m = goal.defined(self.polynomial)
        require(m and goal.plainly_nonnegative(m), "the multiplier is zero or can be negative")
        if not goal.plainly_positive(m):
            require(not goal.strict, "the multiplier of a strict claim can vanish")
            goal = goal.on_whole_orthants()
        return [replace(goal, polynomial=poly.multiply(m, goal.polynomial))]


@dataclass(frozen=True)
class Cofactor:
    """The same as a multiplier, for an m whose sign needs a proof of its own."""

    polynomial: Polynomial
    may_vanish: bool

    def reduce(self, goal: Goal) -> list[Goal]:
        m = goal.defined(self.polynomial)
        require(m, "the multiplier is zero")
        if self.may_vanish:
            require(not goal.strict, "the multiplier of a strict claim can vanish")
            goal = goal.on_whole_orthants()
        return [
            goal.claiming(m, strict=not self.may_vanish),
            replace(goal, polynomial=poly.multiply(m, goal.polynomial)),
        ]


@dataclass(frozen=True)
class Powers:
    """Write f as L - R. If L >= 0 and L**k >= R**k, then L >= R; likewise with >.

    Where R < 0 there is nothing to show, so the comparison of the powers may assume R >= 0.
    """

    left: Polynomial
    power: int
    assumes_right: bool

    def reduce(self, goal: Goal) -> list[Goal]:
        require(self.power > 0, "a power is not positive")
        right = poly.subtract(goal.defined(self.left), goal.polynomial)
        raised = [poly.product([(side, self.power)], goal.size) for side in (self.left, right)]
        compared = replace(goal, polynomial=poly.subtract(*raised))
        if self.assumes_right:
            compared = compared.assuming(Fact(right, ">="))
        return [goal.claiming(self.left, strict=False), compared]
