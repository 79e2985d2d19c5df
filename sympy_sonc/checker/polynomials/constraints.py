"""Steps that use a constraint: subtract it, name it, or solve it for a variable."""

from dataclasses import dataclass, replace
from functools import partial

from gmpy2 import mpq

from ..proof import require
from . import polynomial as poly
from .goal import NO_BACKGROUND, Fact, Goal, Sign
from .polynomial import Polynomial, Power, Rational


@dataclass(frozen=True)
class Constraints:
    """Subtract products of facts, each times a multiplier that keeps it nonnegative."""

    terms: tuple[tuple[Polynomial, tuple[int, ...]], ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        summands, strict = [goal.polynomial], goal.strict
        for multiplier, indices in self.terms:
            facts = [goal.fact(index) for index in indices]
            relations = {fact.relation for fact in facts}
            require(
                "==" in relations or goal.plainly_nonnegative(multiplier),
                "the multiplier of an inequality can be negative",
            )
            term = poly.multiply(goal.defined(multiplier), *(f.polynomial for f in facts))
            summands.append(poly.scale(term, -1))
            if relations == {">"} and goal.plainly_positive(multiplier):
                strict = False
        return [replace(goal, polynomial=poly.add(*summands), strict=strict)]


@dataclass(frozen=True)
class Slack:
    """Name the value of a fact g >= 0: a new variable t >= 0, with g - t == 0 in its place."""

    fact: int

    def reduce(self, goal: Goal) -> list[Goal]:
        sign: Sign = "positive" if goal.fact(self.fact).relation == ">" else "nonnegative"
        size = goal.size
        facts = [Fact(poly.add_variable(g), relation) for g, relation in goal.facts]
        definition = poly.subtract(facts[self.fact].polynomial, poly.variable(size, size + 1))
        facts[self.fact] = Fact(definition, "==")
        return [
            replace(
                goal,
                polynomial=poly.add_variable(goal.polynomial),
                signs=(*goal.signs, sign),
                facts=tuple(facts),
                background=goal.background.rewritten(poly.add_variable),
            )
        ]


@dataclass(frozen=True)
class Substitution:
    """An equality says x**power == value on the whole domain, so one may replace the other."""

    fact: int
    variable: int
    power: Power
    value: Polynomial

    def reduce(self, goal: Goal) -> list[Goal]:
        g, relation = goal.fact(self.fact)
        require(0 <= self.variable < goal.size and self.power, "no such variable or power")
        x = goal.defined(poly.variable(self.variable, goal.size, self.power))
        # The equality must be (x**power - value) times a term that is never 0.
        leads = [(e, c) for e, c in g.items() if e[self.variable] == self.power]
        require(relation == "==" and len(leads) == 1, "no equality gives the substitution")
        unit = poly.with_power(leads[0][0], self.variable, 0)
        solved = poly.multiply({unit: leads[0][1]}, poly.subtract(x, goal.defined(self.value)))
        require(
            goal.is_positive(unit) and solved == g, "the substitution misses part of the domain"
        )

        result = self.apply(goal, goal.polynomial)
        require(result is not None, "the substitution leaves a root or a quotient of a sum")
        facts = [(self.apply(goal, h), rel) for h, rel in goal.facts]
        if goal.plainly_nonnegative(x):
            facts.append((self.value, ">" if goal.plainly_positive(x) else ">="))
        kept = tuple(Fact(h, rel) for h, rel in facts if h is not None and not goal.implies(h, rel))
        background = goal.background.rewritten(partial(self._apply_if_possible, goal))
        return [replace(goal, polynomial=result or {}, facts=kept, background=background)]

    def apply(self, goal: Goal, f: Polynomial) -> Polynomial | None:
        """f after the substitution, or None if that is no polynomial."""
        by_power: dict[Rational, Polynomial] = {}
        for e, c in f.items():
            rest = poly.with_power(e, self.variable, 0)
            by_power.setdefault(mpq(e[self.variable]) / self.power, {})[rest] = c
        parts = []
        for k, cofactor in by_power.items():
            if k >= 0 and k.denominator == 1:
                parts.append(poly.product([(self.value, int(k)), (cofactor, 1)], goal.size))
                continue
            if goal.signs[self.variable] == "real" or len(self.value) != 1:
                return None
            [(e, c)] = self.value.items()
            coefficient = poly.rational_power(c, k) if c > 0 else None
            if coefficient is None or not goal.is_positive(e):
                return None
            parts.append(poly.multiply({tuple(a * k for a in e): coefficient}, cofactor))
        return poly.add(*parts)

    def _apply_if_possible(self, goal: Goal, f: Polynomial) -> Polynomial:
        result = self.apply(goal, f)
        return f if result is None else result


@dataclass(frozen=True)
class Contrary:
    """Suppose that the claim fails, and derive 0 > 0."""

    def reduce(self, goal: Goal) -> list[Goal]:
        opposite = Fact(poly.scale(goal.polynomial, -1), ">=" if goal.strict else ">")
        return [goal.assuming(opposite).claiming({}, strict=True)]


@dataclass(frozen=True)
class Forget:
    """What holds without the background, and with only these facts, holds with all of them."""

    kept: tuple[int, ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        return [replace(goal, facts=tuple(map(goal.fact, self.kept)), background=NO_BACKGROUND)]
