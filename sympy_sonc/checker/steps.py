"""Steps that reduce a goal to simpler ones. Each docstring is the step's proof."""

from __future__ import annotations

from dataclasses import dataclass, replace

from gmpy2 import mpq

from ..limits import MAX_SIGN_PATTERNS
from . import polynomial as poly
from .goal import Fact, Goal, Sign, require
from .polynomial import Exponent, Polynomial, Rational


@dataclass(frozen=True)
class Magnitudes:
    """f(x) is at least its PN form at |x|, as no odd term c*x**a is below -|c|*|x|**a."""

    def reduce(self, goal: Goal) -> list[Goal]:
        pn_form = {e: c if goal.is_even(e) else -abs(c) for e, c in goal.polynomial.items()}
        facts = tuple(fact for fact in goal.facts if all(map(goal.is_even, fact.polynomial)))
        return [replace(goal, polynomial=pn_form, signs=_unsigned(goal), facts=facts)]


@dataclass(frozen=True)
class Denominators:
    """N/D has the sign of N*D. A factor of D that keeps one sign is replaced by that sign."""

    signs: tuple[int, ...]  # 1 or -1, to be proved; 0 for a factor that may change sign
    clears_denominators = True

    def reduce(self, goal: Goal) -> list[Goal]:
        odd = [factor for factor, power in goal.denominators if power % 2]
        require(len(odd) == len(self.signs), "the signs do not match the denominators")
        require(set(self.signs) <= {-1, 0, 1}, "a sign is not -1, 0 or 1")
        goal, numerator, subgoals = replace(goal, denominators=()), goal.polynomial, []
        for factor, sign in zip(odd, self.signs):
            numerator = poly.scale(numerator, sign) if sign else poly.multiply(numerator, factor)
            if sign:
                subgoals.append(replace(goal, polynomial=poly.scale(factor, sign), strict=False))
        return [*subgoals, replace(goal, polynomial=numerator)]


@dataclass(frozen=True)
class Enclosure:
    """Irrational coefficients are rounded: down in the goal, and up in the facts."""

    polynomial: Polynomial
    facts: tuple[tuple[int, Polynomial], ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        facts = tuple(Fact(_defined(goal, g), _fact(goal, i).relation) for i, g in self.facts)
        differences = [poly.subtract(goal.polynomial, _defined(goal, self.polynomial))]
        for (index, _), fact in zip(self.facts, facts):
            differences.append(poly.subtract(fact.polynomial, goal.facts[index].polynomial))
            require(fact.relation != "==" or not differences[-1], "an equality is rounded")
        for difference in differences:
            for e, (low, high) in coefficient_ranges(goal, difference).items():
                safe = low >= 0 and (goal.is_even(e) or high == 0)
                require(safe, "a constant is rounded to the unsafe side")
        return [replace(goal, polynomial=self.polynomial, facts=facts, enclosures=())]


@dataclass(frozen=True)
class Sum:
    """A sum of nonnegative parts is nonnegative, and positive if its last part is."""

    parts: tuple[Polynomial, ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        *others, last = [_defined(goal, part) for part in self.parts] or [{}]
        require(poly.add(*others, last) == goal.polynomial, "the parts do not sum to the claim")
        weak = [replace(goal, polynomial=part, strict=False) for part in others]
        return [*weak, replace(goal, polynomial=last)]


@dataclass(frozen=True)
class Product:
    """A product is nonnegative if its factors of odd power are; positive if all factors are."""

    factors: tuple[tuple[Polynomial, int], ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        require(all(power > 0 for _, power in self.factors), "a power is not positive")
        expanded = poly.product(((_defined(goal, f), k) for f, k in self.factors), len(goal.signs))
        require(expanded == goal.polynomial, "the factors do not multiply to the claim")
        return [replace(goal, polynomial=f) for f, k in self.factors if k % 2 or goal.strict]


@dataclass(frozen=True)
class Multiplier:
    """If m > 0, then m*f has the sign of f.

    An m that is only nonnegative is still positive on a dense part of the orthants. So f >= 0
    follows by continuity, provided that no fact has narrowed the domain.
    """

    polynomial: Polynomial

    def reduce(self, goal: Goal) -> list[Goal]:
        m = _defined(goal, self.polynomial)
        require(m and goal.plainly_nonnegative(m), "the multiplier is zero or can be negative")
        if not goal.plainly_positive(m):
            require(not goal.strict, "the multiplier of a strict claim can vanish")
            goal = replace(goal, facts=(), enclosures=())
        return [replace(goal, polynomial=poly.multiply(m, goal.polynomial))]


@dataclass(frozen=True)
class Constraints:
    """Subtract products of facts, each times a multiplier that keeps it nonnegative."""

    terms: tuple[tuple[Polynomial, tuple[int, ...]], ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        remainder, strict = goal.polynomial, goal.strict
        for multiplier, indices in self.terms:
            facts = [_fact(goal, index) for index in indices]
            relations = {fact.relation for fact in facts}
            require(
                "==" in relations or goal.plainly_nonnegative(multiplier),
                "the multiplier of an inequality can be negative",
            )
            term = poly.multiply(_defined(goal, multiplier), *(f.polynomial for f in facts))
            remainder = poly.subtract(remainder, term)
            if relations == {">"} and goal.plainly_positive(multiplier):
                strict = False
        return [replace(goal, polynomial=remainder, strict=strict)]


@dataclass(frozen=True)
class Slack:
    """Name the value of a fact g >= 0: a new variable t >= 0, with g - t == 0 in its place."""

    fact: int

    def reduce(self, goal: Goal) -> list[Goal]:
        sign: Sign = "positive" if _fact(goal, self.fact).relation == ">" else "nonnegative"
        size = len(goal.signs)
        facts = [Fact(poly.add_variable(g), relation) for g, relation in goal.facts]
        definition = poly.subtract(facts[self.fact].polynomial, poly.variable(size, size + 1))
        facts[self.fact] = Fact(definition, "==")
        widened = poly.add_variable(goal.polynomial)
        return [replace(goal, polynomial=widened, signs=(*goal.signs, sign), facts=tuple(facts))]


@dataclass(frozen=True)
class Substitution:
    """An equality says x**power == value on the whole domain, so one may replace the other."""

    fact: int
    variable: int
    power: Rational
    value: Polynomial

    def reduce(self, goal: Goal) -> list[Goal]:
        g, relation = _fact(goal, self.fact)
        require(0 <= self.variable < len(goal.signs) and self.power, "no such variable or power")
        x = _defined(goal, poly.variable(self.variable, len(goal.signs), self.power))
        # The equality must be (x**power - value) times a term that is never 0.
        leads = [(e, c) for e, c in g.items() if e[self.variable] == self.power]
        require(relation == "==" and len(leads) == 1, "no equality gives the substitution")
        unit = poly.with_power(leads[0][0], self.variable, 0)
        solved = poly.multiply({unit: leads[0][1]}, poly.subtract(x, _defined(goal, self.value)))
        require(
            goal.is_positive(unit) and solved == g, "the substitution misses part of the domain"
        )

        result = self.apply(goal, goal.polynomial)
        require(result is not None, "the substitution leaves a root or a quotient of a sum")
        facts = [(self.apply(goal, h), rel) for h, rel in goal.facts]
        if goal.plainly_nonnegative(x):
            facts.append((self.value, ">" if goal.plainly_positive(x) else ">="))
        kept = tuple(Fact(h, rel) for h, rel in facts if h is not None and not goal.implies(h, rel))
        return [replace(goal, polynomial=result or {}, facts=kept)]

    def apply(self, goal: Goal, f: Polynomial) -> Polynomial | None:
        by_power: dict[Rational, Polynomial] = {}
        for e, c in f.items():
            rest = poly.with_power(e, self.variable, 0)
            by_power.setdefault(mpq(e[self.variable]) / self.power, {})[rest] = c
        parts = []
        for k, cofactor in by_power.items():
            if k >= 0 and k.denominator == 1:
                parts.append(poly.product([(self.value, int(k)), (cofactor, 1)], len(goal.signs)))
                continue
            if goal.signs[self.variable] == "real" or len(self.value) != 1:
                return None
            [(e, c)] = self.value.items()
            coefficient = poly.rational_power(c, k) if c > 0 else None
            if coefficient is None or not goal.is_positive(e):
                return None
            parts.append(poly.multiply({tuple(a * k for a in e): coefficient}, cofactor))
        return poly.add(*parts)


@dataclass(frozen=True)
class Alternatives:
    """If a product is 0, one of its factors is."""

    fact: int
    factors: tuple[Polynomial, ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        expanded = poly.product(((_defined(goal, f), 1) for f in self.factors), len(goal.signs))
        require(_fact(goal, self.fact) == (expanded, "=="), "the cases do not cover the equality")
        before, after = goal.facts[: self.fact], goal.facts[self.fact + 1 :]
        return [replace(goal, facts=(*before, Fact(f, "=="), *after)) for f in self.factors]


@dataclass(frozen=True)
class Dichotomy:
    """Everywhere, g >= 0 or -g >= 0."""

    polynomial: Polynomial

    def reduce(self, goal: Goal) -> list[Goal]:
        sides = [poly.scale(_defined(goal, self.polynomial), sign) for sign in (1, -1)]
        return [replace(goal, facts=(*goal.facts, Fact(side, ">="))) for side in sides]


@dataclass(frozen=True)
class Orthants:
    """Prove the goal in |x| for some orthants, each given by its negative variables.

    Any other orthant must have the facts of a listed one, and no negative term that it lacks.
    """

    cases: tuple[tuple[int, ...], ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        require(all(set(c) <= set(goal.real_variables) for c in self.cases), "no such variable")
        listed = [sign_pattern(goal, case) for case in self.cases]
        require(
            all(any(dominates(goal, p, q) for p in listed) for q in sign_patterns(goal)),
            "a sign case is missing",
        )

        return [
            replace(
                goal,
                polynomial=reflect(goal.polynomial, case),
                signs=_unsigned(goal),
                facts=tuple(Fact(reflect(g, case), relation) for g, relation in goal.facts),
            )
            for case in self.cases
        ]


def reflect(f: Polynomial, case: tuple[int, ...]) -> Polynomial:
    """f with these variables negated."""
    return {e: -c if _flips(e, case) else c for e, c in f.items()}


def sign_pattern(goal: Goal, case: tuple[int, ...]) -> int:
    """One bit for each term, the goal's first and then the facts', set if it is negative."""
    terms = [t for f in (goal.polynomial, *(g for g, _ in goal.facts)) for t in f.items()]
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


def coefficient_ranges(goal: Goal, f: Polynomial) -> dict[Exponent, tuple[Rational, Rational]]:
    """The interval of each coefficient, when the enclosed variables are read as numbers."""
    ranges: dict[Exponent, tuple[Rational, Rational]] = {}
    for e, c in f.items():
        ends = [c, c]
        for i, low, high in goal.enclosures:
            if e[i] and e[i].denominator == 1:
                values = [end * poly.rational_power(x, e[i]) for end in ends for x in (low, high)]
                ends, e = [min(values), max(values)], poly.with_power(e, i, 0)
        low, high = ranges.get(e, (0, 0))
        ranges[e] = (low + ends[0], high + ends[1])
    return ranges


def _flips(exponent: Exponent, case: tuple[int, ...]) -> bool:
    return bool(sum(exponent[i].numerator for i in case) % 2)


def _unsigned(goal: Goal) -> tuple[Sign, ...]:
    return tuple("nonnegative" if sign == "real" else sign for sign in goal.signs)


def _fact(goal: Goal, index: int) -> Fact:
    require(0 <= index < len(goal.facts), "a step uses a constraint that is not given")
    return goal.facts[index]


def _defined(goal: Goal, f: Polynomial) -> Polynomial:
    require(all(map(goal.is_defined, f)), "a step uses a power that is undefined on the domain")
    return f
