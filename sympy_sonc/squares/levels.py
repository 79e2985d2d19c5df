"""Which products and monomials a program has, and what it is likely to cost.

A *block* is one sum of squares, with the product that multiplies it. Symmetry maps blocks to
blocks, so one of each orbit is kept, and the final identity is summed over the group.

The claim enters as blocks too: those with its opposite -f among their factors. They add up to the
multiplier. The program then says that all the blocks sum to 0, and that some *decisive* block is
not 0: one from which the claim follows.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import mpq

from ..base.budget import tick
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.polynomial import Permutation, Polynomial
from .problem import Problem

Monomial = tuple[int, ...]

_MOST_RAISES = 8
_MOST_PRODUCTS = 140
_MOST_VARIABLES_IN_ALL_SUBSETS = 6
_MOST_HALVES = 25
_HIGHEST_DEGREE = 400


class Level(NamedTuple):
    degree: int  # of the whole identity
    most_facts: int  # in one product
    with_multiplier: bool = False
    with_circuits: bool = False  # the squares may then have a lower degree than the claim


class FactProduct(NamedTuple):
    exponent: Monomial
    facts: tuple[int, ...]


@dataclass
class GramBlock:
    product: FactProduct
    factor: Polynomial  # the product, multiplied out
    monomials: list[Monomial]
    stabiliser: tuple[Permutation, ...]  # the symmetries that map the block to itself
    decisive: bool = False
    is_circuit: bool = False  # then `factor` is a nonnegative circuit, and no product


def levels(problem: Problem, multiplier_degree: int) -> list[tuple[float, Level]]:
    """Each with the number of products of monomials that laying it out takes; the least first."""
    degree, has_facts = problem.degree(problem.claim), bool(problem.goal.facts)
    if max(map(problem.degree, problem.polynomials), default=0) > _HIGHEST_DEGREE * problem.unit:
        return []
    lowest = degree
    if not (problem.is_homogeneous and problem.claim):
        lowest = max(map(problem.degree, problem.polynomials), default=0)
    # A factor of a multiplier is a variable that is never negative, or the square of another.
    reach = (
        multiplier_degree * problem.unit * (2 if problem.goal.real_variables or has_facts else 1)
    )
    found = []
    for step in range(_MOST_RAISES + 1):
        total = lowest + step * problem.unit
        most = _most_facts(problem, total)
        for count in sorted({min(most, 1), most}):
            may_cancel = has_facts and not (problem.is_homogeneous and problem.claim)
            if not step or may_cancel:
                found.append(Level(total, count))
            if problem.claim and 0 < total - degree <= reach:
                found.append(Level(total, count, with_multiplier=True))
    return sorted((_work(problem, level), level) for level in found)


def circuit_levels(problem: Problem) -> list[tuple[float, Level]]:
    if problem.equalities or problem.caps or not problem.claim:
        return []
    highest = min(problem.degree(problem.claim), _HIGHEST_DEGREE)
    found = [Level(d, 1, with_circuits=True) for d in (*range(2, min(highest, 17), 2), highest)]
    return [(_work(problem, level), level) for level in found]


def blocks_of(problem: Problem, level: Level, with_contradiction: bool) -> list[GramBlock]:
    """`with_contradiction` adds what it takes to show that the facts cannot all hold."""
    claim, goal, origin = problem.claim, problem.goal, (0,) * problem.size
    products = list(_products(problem, level.degree, level.most_facts))
    room = level.degree - problem.degree(claim)
    if level.with_multiplier:
        products += [
            FactProduct(exponent, (*facts, problem.opposite))
            for exponent, facts in _products(problem, room, level.most_facts)
        ]
    blocks = list(_square_blocks(problem, level, products))
    # Without facts, any multiplier that is not 0 will do, by continuity.
    for block in blocks:
        block.decisive = problem.opposite in block.product.facts and not (goal.facts or goal.strict)

    single: dict[FactProduct, bool] = {}  # products with no square, and whether they are decisive
    if claim and not level.with_multiplier:
        single[FactProduct(origin, (problem.opposite,))] = not goal.strict
    if goal.strict or with_contradiction:
        single |= dict.fromkeys(_positive_products(problem, level.degree), True)
    if level.with_multiplier and goal.facts and not goal.strict:
        for exponent, facts in _positive_products(problem, room):
            single[FactProduct(exponent, (*facts, problem.opposite))] = True
        for exponent, facts in _positive_products(problem, room - problem.degree(claim)):
            single[FactProduct(exponent, (*facts, problem.opposite, problem.opposite))] = True
    for product, _ in _orbits(problem, list(single)):
        factor = expanded(problem, product)
        blocks.append(GramBlock(product, factor, [origin], (), single[product]))
    return blocks


def expanded(problem: Problem, product: FactProduct) -> Polynomial:
    return poly.multiply({product.exponent: mpq(1)}, *map(problem.factor, product.facts))


def monomials(problem: Problem, degree: int, caps: dict[int, int], exact: bool) -> list[Monomial]:
    """Those of this weighted degree, or of at most that unless `exact`."""
    found = _monomials(tuple(problem.weights), degree, exact)
    for i, cap in caps.items():
        found = tuple(poly.with_power(e, i, k) for e in found for k in range(cap + 1))
    return list(found)


def _square_blocks(
    problem: Problem, level: Level, products: list[FactProduct]
) -> Iterator[GramBlock]:
    exact = problem.is_homogeneous and not level.with_circuits
    for product, stabiliser in _orbits(problem, products):
        tick()
        room = level.degree - _degree(problem, product)
        if exact and room % 2:
            continue
        basis = monomials(problem, room // 2, problem.caps, exact)
        if level.with_circuits and not any(product.exponent) and not product.facts:
            halves = [tuple(a // 2 for a in e) for e in problem.claim if not any(a % 2 for a in e)]
            basis = sorted({*basis, *halves}) if len(halves) <= _MOST_HALVES else basis
        classes: dict[int, list[Monomial]] = {}
        for monomial in basis:
            classes.setdefault(problem.sign_class(monomial), []).append(monomial)
        factor, done = expanded(problem, product), set()
        for label, members in classes.items():
            images = [problem.sign_class([members[0][i] for i in p]) for p in stabiliser]
            if label not in done:
                done.update(images)
                own = tuple(p for p, image in zip(stabiliser, images) if image == label)
                yield GramBlock(product, factor, members, own)


def _orbits(
    problem: Problem, products: list[FactProduct]
) -> Iterator[tuple[FactProduct, tuple[Permutation, ...]]]:
    """The first product of each orbit, with its stabiliser."""
    seen: set[FactProduct] = set()
    for product in products:
        if product not in seen:
            images = [
                FactProduct(
                    tuple([product.exponent[i] for i in p]),
                    tuple(sorted([moved[i][0] for i in product.facts])),
                )
                for p, moved in zip(problem.group, problem.moved_facts)
            ]
            seen.update(images)
            yield product, tuple(p for p, image in zip(problem.group, images) if image == product)


def _products(problem: Problem, degree: int, most_facts: int) -> Iterator[FactProduct]:
    unsigned = problem.unsigned
    longest = len(unsigned) if len(unsigned) <= _MOST_VARIABLES_IN_ALL_SUBSETS else 2
    subsets = [s for k in range(longest + 1) for s in itertools.combinations(unsigned, k)]
    subsets += [tuple(i for i in unsigned if e[i] % 2) for e in problem.claim]
    exponents = [tuple(int(i in s) for i in range(problem.size)) for s in dict.fromkeys(subsets)]
    for count in range(most_facts + 1):
        for facts in itertools.combinations(problem.inequalities, count):
            tick()
            for exponent in exponents:
                if _degree(problem, FactProduct(exponent, facts)) <= degree:
                    yield FactProduct(exponent, facts)


def _positive_products(problem: Problem, degree: int) -> Iterator[FactProduct]:
    """Monomials in the positive variables, times at most two strict facts."""
    goal = problem.goal
    strict = [i for i in problem.inequalities if goal.facts[i].relation == ">"]
    weights = tuple(w * (sign == "positive") for w, sign in zip(problem.weights, goal.signs))
    for count in range(3 if len(strict) < 10 else 2):
        for facts in itertools.combinations_with_replacement(strict, count):
            room = degree - sum(problem.degrees[i] for i in facts)
            exact = problem.is_homogeneous
            yield from (FactProduct(e, facts) for e in _monomials(weights, room, exact))


def _degree(problem: Problem, product: FactProduct) -> int:
    return problem.weight_of(product.exponent) + sum(problem.degrees[i] for i in product.facts)


def _most_facts(problem: Problem, degree: int) -> int:
    """As many as keeps the products few."""
    degrees = sorted(problem.degrees[i] for i in problem.inequalities)
    most = min(len(degrees), 1)
    while most < len(degrees) and sum(degrees[: most + 1]) <= degree:
        count = sum(math.comb(len(degrees), k) for k in range(most + 2))
        # Pairs are worth more than longer products, so the signs are not counted against them.
        signs = 2 ** min(len(problem.unsigned), degree // problem.unit) if most > 1 else 1
        if count * signs > _MOST_PRODUCTS:
            break
        most += 1
    return most


def _work(problem: Problem, level: Level) -> float:
    """Counted without listing anything, and as if every term of this degree could occur."""
    weights = tuple(w for w in problem.weights if w)
    exact = problem.is_homogeneous and not level.with_circuits
    constants = math.prod(cap + 1 for cap in problem.caps.values())

    def count(degree: int) -> int:
        return _count(weights, degree, exact) * constants

    # Ways to make each degree from a product, each counted once for each of its terms.
    products = {(0, 0): 1}
    factors = [(problem.weights[i], 0, 1) for i in problem.unsigned]
    factors += [(problem.degrees[i], 1, len(problem.factor(i))) for i in problem.inequalities]
    for own, facts, terms in factors:
        for (degree, used), ways in list(products.items()):
            if degree + own <= level.degree and used + facts <= level.most_facts:
                key = degree + own, used + facts
                products[key] = products.get(key, 0) + ways * terms

    def squares(degree: int) -> int:
        fitting = [(degree - d, ways) for (d, _), ways in products.items() if d <= degree]
        return sum(
            ways * count(room // 2) ** 2 for room, ways in fitting if not (exact and room % 2)
        )

    work = squares(level.degree) + count(level.degree) * 20 * len(problem.equalities)
    if level.with_multiplier:
        work += squares(level.degree - problem.degree(problem.claim)) * len(problem.claim)
    return min(work, 10**30) / problem.sign_classes / math.sqrt(len(problem.group))


@lru_cache(maxsize=512)
def _count(weights: tuple[int, ...], degree: int, exact: bool) -> int:
    ways = [1] + [0] * degree
    for weight in weights:
        for d in range(weight, degree + 1):
            ways[d] += ways[d - weight]
    return ways[degree] if exact else sum(ways)


@lru_cache(maxsize=64)
def _monomials(weights: tuple[int, ...], degree: int, exact: bool) -> tuple[Monomial, ...]:
    """A variable of weight 0 does not occur."""
    partial: list[tuple[Monomial, int]] = [((), degree)] if degree >= 0 else []
    for weight in weights:
        tick()
        partial = [
            ((*start, k), left - k * weight)
            for start, left in partial
            for k in reversed(range(left // weight + 1 if weight else 1))
        ]
    partial.sort(key=lambda item: -item[1])
    return tuple(monomial for monomial, left in partial if not (exact and left))
