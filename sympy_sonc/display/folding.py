"""Several steps as one identity.

Sums, products, multipliers, constraints and substitutions are all algebra. So a subtree made of
them *folds* into a single equation: a multiplier times the claim is a sum of terms, each visibly
nonnegative. A factor whose sign needs a proof of another kind stays as it is, and is proved aside.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq

from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.algebra import (
    Cofactor,
    Denominators,
    Fractions,
    Multiplier,
    Product,
    Sum,
)
from ..checker.polynomials.binomials import Squares
from ..checker.polynomials.constraints import Constraints, Forget, Slack, Substitution
from ..checker.polynomials.identity import Identity
from ..checker.polynomials.polynomial import Exponent, Polynomial
from ..checker.polynomials.quotient import Factors
from ..checker.polynomials.radicals import Number, Radical
from .replay import Node, all_terms, merged_squares
from .whole_powers import in_whole_powers

_MOST_TERMS_FOLDED_IN = 6
_MOST_TERMS_SEEN_AT_A_GLANCE = 3


class Summand(NamedTuple):
    """`weight * x**exponent`, times polynomials that are nonnegative or have even powers."""

    weight: Number
    exponent: Exponent
    factors: Factors = ()

    def times(self, other: Summand) -> Summand:
        exponent = tuple(a + b for a, b in zip(self.exponent, other.exponent))
        return Summand(self.weight * other.weight, exponent, self.factors + other.factors)


@dataclass(frozen=True)
class Folded:
    """`multiplier * claim == summands + zeros`, wherever the `used` equalities hold."""

    summands: list[Summand]
    multiplier: Factors = ()
    zeros: list[Summand] = field(default_factory=list)  # the last factor of each is an equality
    used: list[Polynomial] = field(default_factory=list)
    aside: list[Node] = field(default_factory=list)
    may_vanish: bool = False  # the multiplier, so that continuity is needed

    def times(self, other: Summand) -> Folded:
        summands, zeros = ([other.times(s) for s in part] for part in (self.summands, self.zeros))
        return replace(self, summands=summands, zeros=zeros)

    def plus(self, other: Folded) -> Folded:
        """For two without a multiplier."""
        return Folded(
            self.summands + other.summands,
            (),
            self.zeros + other.zeros,
            self.used + [g for g in other.used if g not in self.used],
            self.aside + other.aside,
        )

    def divided(self, size: int) -> Folded:
        """With the multiplier on the other side."""
        inverse = Summand(1, (0,) * size, tuple((f, -k) for f, k in self.multiplier))
        return replace(self.times(inverse), multiplier=())


class _NotAPolynomial(Exception):
    pass


def fold(node: Node) -> Folded | None:
    step, goal = node.step, node.goal
    match step:
        case Squares():
            return Folded(list(binomial_squares(node, step)))
        case Identity():
            terms = all_terms(goal, step)
            return Folded(
                [
                    Summand(t.weight, t.exponent, (*((g, 1) for g in facts), (t.base, 2)))
                    for t, facts in terms
                ]
            )
        case Sum() | Fractions():
            return _sum(node, len(step.parts))
        case Product():
            return _product(node, step)
    if not isinstance(
        step, Multiplier | Cofactor | Denominators | Constraints | Substitution | Slack | Forget
    ):
        return None
    below = fold(node.children[-1])
    if below is None:
        return None
    below = replace(below, aside=[c for c in node.children[:-1] if not c.is_obvious] + below.aside)
    match step:
        case Multiplier() | Cofactor():
            is_positive = goal.plainly_positive(step.polynomial) or not getattr(
                step, "may_vanish", True
            )
            multiplier = ((step.polynomial, 1), *below.multiplier)
            return replace(
                below, multiplier=multiplier, may_vanish=below.may_vanish or not is_positive
            )
        case Denominators():
            signs, own = iter(step.signs), []
            for f, power in goal.denominators:
                sign = next(signs) if power % 2 else 1
                own.append((poly.scale(f, sign), power) if sign else (f, power + 1))
            return replace(below, multiplier=(*own, *below.multiplier))
        case Constraints():
            return _with_constraints(node, step, below)
        case Substitution():
            g = goal.facts[step.fact].polynomial
            return below if node.is_definition(g) else replace(below, used=[g, *below.used])
        case Slack():
            try:
                return _without_slack(below, goal.facts[step.fact].polynomial, goal.size)
            except _NotAPolynomial:
                return None
    return below


def is_plain(node: Node) -> bool:
    """Whether the goal is obvious, a number, a constraint, or a short sum of linear ones."""
    goal = node.goal
    constants = {i for i, _, _ in goal.enclosures}
    if node.is_obvious or (
        not goal.denominators
        and constants.issuperset(poly.variables_of(goal.polynomial))
        and constants
    ):
        return True
    if len(goal.polynomial) <= 2 and is_one_product(node, most_factors=1):
        return True
    is_linear = all(sum(map(abs, e)) <= 1 for e in goal.polynomial)
    folded = fold(node) if is_linear and not goal.denominators else None
    if folded is None or folded.multiplier or folded.aside or folded.used:
        return False
    degrees = [
        sum(s.exponent) + sum(k * max(map(sum, f), default=0) for f, k in s.factors)
        for s in folded.summands
    ]
    return len(degrees) <= _MOST_TERMS_SEEN_AT_A_GLANCE and max(degrees, default=0) <= 1


def is_one_product(node: Node, most_factors: int = 6) -> bool:
    """Whether the goal follows from the signs of its factors, with nothing to add up."""
    folded = fold(node)
    if folded is None or folded.used or folded.zeros or len(folded.summands) != 1:
        return False
    if not all(map(is_plain, folded.aside)):
        return False
    return sum(len(f) > 1 and power != 0 for f, power in folded.summands[0].factors) <= most_factors


def _with_constraints(node: Node, step: Constraints, below: Folded) -> Folded:
    summands, zeros, origin = [], [], (0,) * node.goal.size
    for multiplier, indices in step.terms:
        facts = sorted((node.goal.facts[i] for i in indices), key=lambda f: f.relation == "==")
        factors = (*below.multiplier, (multiplier, 1), *((g, 1) for g, _ in facts))
        if not facts or facts[-1].relation != "==":
            summands.append(Summand(mpq(1), origin, factors))
        elif not node.is_definition(facts[-1].polynomial):
            zeros.append(Summand(mpq(1), origin, factors))
    return replace(below, summands=summands + below.summands, zeros=zeros + below.zeros)


def binomial_squares(node: Node, leaf: Squares) -> Iterator[Summand]:
    """Each square has the monomial that its two sides share taken out."""
    rewritten = [in_whole_powers(node.goal, block) for block in leaf.blocks]
    blocks = [block for block, _ in rewritten]
    for weight, left, ratio, right in merged_squares(blocks):
        shared = tuple(map(min, left, right))
        left, right = (tuple(a - b for a, b in zip(side, shared)) for side in (left, right))
        base = poly.add({left: mpq(1)}, {right: -ratio})
        yield Summand(weight, tuple(2 * a for a in shared), ((base, 2),))
    singles = [{block.exponent(i): c} for block in blocks for c, i in block.monomials]
    terms = poly.add(leaf.monomials, *singles, *(left for _, left in rewritten))
    yield from (
        Summand(terms[e], e) for e in sorted(terms, key=lambda e: (sum(e), e), reverse=True)
    )


def _as_it_stands(node: Node) -> Summand:
    below = tuple((f, -power) for f, power in node.goal.denominators)
    return Summand(mpq(1), (0,) * node.goal.size, ((node.goal.polynomial, 1), *below))


def _sum(node: Node, count: int) -> Folded:
    total = Folded([], aside=[child for child in node.children[:-count] if not child.is_obvious])
    for position, child in enumerate(node.children[-count:], 1):
        # The last of some fractions is the claim that is left, and deserves a line of its own.
        is_left = isinstance(node.step, Fractions) and position == count and not child.is_obvious
        is_left = is_left and len(child.goal.polynomial) > _MOST_TERMS_FOLDED_IN
        part = None if is_left else fold(child)
        if part is None or part.may_vanish:
            part = Folded([_as_it_stands(child)], aside=[child])
        total = total.plus(part.divided(node.goal.size))
    return total


def _product(node: Node, step: Product) -> Folded:
    """The longest factor that needs a proof is replaced by its identity."""
    children, origin = iter(node.children), (0,) * node.goal.size
    factors = [
        (f, k, next(children) if k % 2 or node.goal.strict else None) for f, k in step.factors
    ]
    proved = [(f, k, child) for f, k, child in factors if child and not child.is_obvious]
    inner, main = Folded([Summand(mpq(1), origin)]), None
    for _, power, child in sorted(proved, key=lambda factor: -len(factor[0])):
        if power == 1 and (folded := fold(child)):
            inner, main = folded, child
            break
    others = tuple((f, k) for f, k, child in factors if child is None or child is not main)
    aside = [child for _, _, child in proved if child is not main]
    return replace(inner.times(Summand(mpq(1), origin, others)), aside=inner.aside + aside)


def _without_slack(folded: Folded, value: Polynomial, size: int) -> Folded:
    """Put back what the last variable stood for."""
    substituted = partial(_substituted, value=value, size=size)

    def rewritten(summands: list[Summand]) -> list[Summand]:
        found = []
        for weight, (*exponent, power), factors in summands:
            if power % 1:
                raise _NotAPolynomial
            own = [factor for f, k in factors for factor in _factors_with(f, k, value, size)]
            if all(f for f, _ in own):
                found.append(Summand(weight, tuple(exponent), (*own, (value, int(power)))))
        return found

    return replace(
        folded,
        summands=rewritten(folded.summands),
        multiplier=tuple(g for f, k in folded.multiplier for g in _factors_with(f, k, value, size)),
        zeros=[
            z._replace(factors=(z.factors[-1], *z.factors[:-1])) for z in rewritten(folded.zeros)
        ],
        used=[g for g in map(substituted, folded.used) if g],
    )


def _factors_with(f: Polynomial, power: int, value: Polynomial, size: int) -> Factors:
    """A power of the slack that divides f stays a factor of its own."""
    if not power:  # each slack above would split it again, and so double the number of factors
        return ()
    if not any(e[-1] for e in f):
        return (({e[:-1]: c for e, c in f.items()}, power),)
    lowest = min((e[-1] for e in f), default=0)
    if lowest % 1:
        raise _NotAPolynomial
    rest = _substituted(poly.shift(f, (*(0,) * size, -lowest)), value, size)
    return (value, int(lowest) * power), (rest, power)


def _substituted(f: Polynomial, value: Polynomial, size: int) -> Polynomial:
    if any(e[-1] < 0 or e[-1] % 1 or isinstance(c, Radical) for e, c in f.items()):
        raise _NotAPolynomial
    return poly.add(
        *(poly.product([({e[:-1]: c}, 1), (value, int(e[-1]))], size) for e, c in f.items())
    )
