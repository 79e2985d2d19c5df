"""Steps from the shape of the input: visible squares, factors, completed squares."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

import sympy as sp
from gmpy2 import mpq

from ..checker import polynomial as poly
from ..checker.goal import Goal, Step
from ..checker.polynomial import Polynomial
from ..checker.steps import Product, Sum
from ..reading.claim import Claim

# SymPy factors densely and cannot be interrupted, so the box of exponents must be modest.
_LARGEST_BOX_SQUARE_FREE = 100_000
_LARGEST_BOX_FACTORED = 1_000
_HIGHEST_DEGREE_FACTORED = 200


class Visible:
    """The sums and products that the user wrote, by the polynomial that each expands to."""

    def __init__(self, claim: Claim) -> None:
        self._claim = claim

    def steps(self, goal: Goal) -> Iterator[Step]:
        f = goal.polynomial
        if factors := self._products.get(frozenset(f.items())):
            yield Product(factors)
        # Summands are recognised by their terms, so that they survive a shifted bound.
        for summands in self._sums:
            parts = [g for g in summands if len(next(iter(g))) == len(goal.signs)]
            for chosen in [parts, *([part] for part in parts[:6] if len(parts) > 1)]:
                rest = poly.subtract(f, poly.add(*chosen))
                if (
                    chosen
                    and len(rest) <= len(f) + 1
                    and any(g.keys() <= f.keys() | rest.keys() for g in chosen)
                ):
                    yield Sum((*chosen, rest))

    @cached_property
    def _products(self) -> dict[frozenset, tuple[tuple[Polynomial, int], ...]]:
        products = {}
        for expr, sign in self._nodes:
            if factors := self._factors(expr, sign):
                products[frozenset(poly.product(factors, self._claim.reader.size).items())] = (
                    factors
                )
        return products

    @cached_property
    def _sums(self) -> list[list[Polynomial]]:
        left, _, right = self._claim.inequality
        sums = [[(term, 1) for term in sp.Add.make_args(left)]]
        sums[0] += [(term, -1) for term in sp.Add.make_args(right)]
        sums += [
            [(t, sign) for t in e.args]
            for e, sign in self._nodes
            if e.is_Add and e not in (left, right)
        ]
        domain, found = self._claim.reader.domain, []
        for terms in sums:
            products = [factors for term in terms if (factors := self._factors(*term))]
            likely = [
                p
                for p in products
                if not any(domain.plainly_nonnegative(poly.scale(f, -1)) and k % 2 for f, k in p)
            ]
            squares = [
                p for p in likely if all(k % 2 == 0 or domain.plainly_nonnegative(f) for f, k in p)
            ]
            for choice in (squares, likely):
                parts = [poly.product(p, self._claim.reader.size) for p in choice]
                if parts and parts not in found:
                    found.append(parts)
        return found

    @cached_property
    def _nodes(self) -> list[tuple[sp.Expr, int]]:
        left, _, right = self._claim.inequality
        pending = [(left, 1), (right, -1)]
        nodes: dict[tuple[sp.Expr, int], None] = {}
        while pending:
            expr, sign = node = pending.pop()
            if (
                node not in nodes
                and (expr.is_Add or expr.is_Mul or expr.is_Pow)
                and not expr.is_number
            ):
                nodes[node] = None
                if expr.is_Pow:
                    pending += [(expr.base, 1)] * bool(expr.exp.is_Integer)
                else:
                    pending += [(arg, sign if expr.is_Add else 1) for arg in expr.args]
        return list(nodes)

    def _factors(self, expr: sp.Expr, sign: int) -> tuple[tuple[Polynomial, int], ...]:
        """The factors of a product with a sum among them, and no denominator."""
        reader, factors = self._claim.reader, []
        term = poly.constant(sign, reader.size)
        for factor in sp.Mul.make_args(expr):
            natural = factor.is_Pow and factor.exp.is_Integer and factor.exp > 0
            base, power = (factor.base, int(factor.exp)) if natural else (factor, 1)
            f, denominators = reader.read(base)
            if denominators or not f:
                return ()
            if len(f) == 1:
                term = poly.product([(term, 1), (f, power)], reader.size)
            else:
                factors.append((f, power))
        return _with_term(term, factors)


def factorisations(goal: Goal) -> Iterator[Step]:
    """The square-free factors, and then the irreducible ones."""
    f, size = goal.polynomial, len(goal.signs)
    if len(f) < 2:
        return
    lowest = [min(axis) for axis in zip(*f)]
    units = [
        mpq(math.gcd(*(int((a - low) * whole) for a in axis)) or whole, whole)
        for axis, low in zip(zip(*f), lowest)
        for whole in [math.lcm(*(int(a.denominator) for a in axis))]
    ]
    reduced = {
        tuple(int((a - b) / h) for a, b, h in zip(e, lowest, units)): c for e, c in f.items()
    }
    degrees = [max(axis) for axis in zip(*reduced)]
    box = math.prod(degree + 1 for degree in degrees)
    if box > _LARGEST_BOX_SQUARE_FREE or max(degrees) > _HIGHEST_DEGREE_FACTORED:
        return
    ring = sp.ring([f"x{i}" for i in range(size)], sp.QQ)[0]
    element = ring({e: sp.QQ(int(c.numerator), int(c.denominator)) for e, c in reduced.items()})
    seen = []
    for method in [element.sqf_list, element.factor_list][: 1 + (box <= _LARGEST_BOX_FACTORED)]:
        factors = []
        for factor, power in method()[1]:
            g = {
                tuple(a * h for a, h in zip(e, units)): mpq(c.numerator, c.denominator)
                for e, c in factor.items()
            }
            factors.append((poly.scale(g, _likely_sign(goal, g)), power))
        lead = f[max(f)] / math.prod(g[max(g)] ** power for g, power in factors)
        found = _with_term({tuple(lowest): lead}, factors)
        if found and found not in seen:
            seen.append(found)
            yield Product(found)


def completed_squares(goal: Goal) -> Iterator[Step]:
    """Take out a*(x + b/2a)**2 for each variable x that occurs only as a*x**2 + b*x."""
    rest, size, squares = goal.polynomial, len(goal.signs), []
    for i in [*range(size)] * 2:
        lead = [(e, c) for e, c in rest.items() if e[i] not in (0, 1)]
        linear = {poly.with_power(e, i, 0): c for e, c in rest.items() if e[i] == 1}
        if (
            linear
            and [e for e, c in lead if c > 0] == [*poly.variable(i, size, 2)]
            and len(lead) == 1
        ):
            root = poly.add(poly.variable(i, size), poly.scale(linear, 1 / (2 * lead[0][1])))
            squares.append(poly.scale(poly.multiply(root, root), lead[0][1]))
            rest = poly.subtract(rest, squares[-1])
    if squares and (rest or len(squares) > 1):
        yield Sum((*squares, rest))


def margins(goal: Goal) -> Iterator[Step]:
    """A strict claim follows from a weak one with a little to spare."""
    if goal.strict and len(goal.polynomial) > 1:
        least = min(map(abs, goal.polynomial.values()))
        for share in (mpq(1, 20), mpq(1, 10**6)):
            spare = poly.constant(least * share, len(goal.signs))
            yield Sum((poly.subtract(goal.polynomial, spare), spare))


def _with_term(
    term: Polynomial, factors: list[tuple[Polynomial, int]]
) -> tuple[tuple[Polynomial, int], ...]:
    """The factorisation, unless it only takes out a number."""
    [(exponent, coefficient)] = term.items()
    if not factors or (sum(power for _, power in factors) == 1 and not any(exponent)):
        return ()
    odd = next((i for i, (_, power) in enumerate(factors) if power % 2), None)
    if coefficient < 0 and odd is not None:
        factors[odd], coefficient = (poly.scale(factors[odd][0], -1), factors[odd][1]), -coefficient
    return (*[({exponent: coefficient}, 1)] * (any(exponent) or coefficient != 1), *factors)


def _likely_sign(goal: Goal, f: Polynomial) -> int:
    """The sign in which a factor is given as a fact, or else that of its leading term."""
    for g, _ in goal.facts:
        if g.keys() == f.keys():
            return 1 if g[max(g)] * f[max(f)] > 0 else -1
    return 1 if f[max(f)] > 0 else -1
