"""A step that ends a proof: on each piece of a box, no Bernstein coefficient is negative.

On an interval, a polynomial of degree d in x is a combination of the products
(x - low)**k * (high - x)**(d - k), which are nonnegative there. On a box it is a combination of
products of those. Up to positive factors, its coefficients are the *Bernstein coefficients*. They
approach the polynomial's values as the box is halved, so any claim with room is proved in the end.
"""

import itertools
import math
from dataclasses import dataclass
from operator import add

from gmpy2 import mpq

from ...base.budget import spend, tick
from ..proof import require
from . import polynomial as poly
from .goal import Goal
from .polynomial import Rational, Signed

MOST_COEFFICIENTS = 100_000


@dataclass(frozen=True)
class Box:
    """`cuts` lists the pieces depth first: the side that one is halved along, or -1 if it is not.

    The step leaves two goals for each side, which show that the domain lies in the box.
    """

    sides: tuple[tuple[int, Rational, Rational], ...]  # (variable, low, high)
    cuts: tuple[Signed, ...]

    def reduce(self, goal: Goal) -> list[Goal]:
        degrees, coefficients = bernstein_coefficients(goal, self.sides)
        pending = [coefficients]
        for cut in self.cuts:
            require(pending and -1 <= cut < len(degrees), "the pieces do not make up the box")
            piece = pending.pop()
            if cut >= 0:
                pending += reversed(_halves(piece, degrees, cut))
            else:
                least = min(piece)
                require(least > 0 if goal.strict else least >= 0, "a coefficient is negative")
        require(not pending, "the pieces do not make up the box")
        inside = []
        for i, low, high in self.sides:
            x = poly.variable(i, goal.size)
            inside.append(poly.subtract(x, poly.constant(low, goal.size)))
            inside.append(poly.subtract(poly.constant(high, goal.size), x))
        return [goal.claiming(f, strict=False) for f in inside]


def bernstein_coefficients(
    goal: Goal, sides: tuple[tuple[int, Rational, Rational], ...]
) -> tuple[list[int], list[int]]:
    """The degree along each side, and a positive multiple of the coefficients, row by row."""
    f, variables = goal.polynomial, [i for i, _, _ in sides]
    require(variables == poly.variables_of(f), "the box is not in the variables of the claim")
    require(all(low < high for _, low, high in sides), "a side of the box has no length")
    require(all(a >= 0 and a.denominator == 1 for e in f for a in e), "a power is not natural")
    degrees = [int(max(e[i] for e in f)) for i in variables]
    require(math.prod(d + 1 for d in degrees) <= MOST_COEFFICIENTS, "the box is too large")
    terms = {tuple(e[i] for i in variables): c for e, c in f.items()}
    values = [terms.get(e, mpq(0)) for e in itertools.product(*(range(d + 1) for d in degrees))]
    for side, ((_, low, high), d) in enumerate(zip(sides, degrees)):
        length = d * (poly.bits(low) + poly.bits(high)) + max(map(poly.bits, values))
        spend((len(values) + (d + 1) ** 2) * (d + 1) * poly.cost_of_numbers(length))
        rows = _rows(values, degrees, side)
        values = _joined([_kth_row(rows, k, low, high) for k in range(d + 1)], degrees, side)
    common = math.lcm(*(int(c.denominator) for c in values))
    return degrees, [int(c * common) for c in values]


def _kth_row(rows: list[list[Rational]], k: int, low: Rational, high: Rational) -> list[Rational]:
    """Take k copies of `high` and d - k of `low`. The mean of the products of j among those
    numbers is the k-th Bernstein coefficient of x**j."""
    d = len(rows) - 1
    means = [
        sum(
            math.comb(k, i) * math.comb(d - k, j - i) * mpq(high) ** i * mpq(low) ** (j - i)
            for i in range(j + 1)
        )
        / math.comb(d, j)
        for j in range(d + 1)
    ]
    tick()
    return [sum(map(mpq.__mul__, means, column)) for column in zip(*rows)]


def _halves(values: list[int], degrees: list[int], side: int) -> tuple[list[int], list[int]]:
    """De Casteljau's rule, with sums for means: each half is scaled by 2**degree."""
    spend(len(values) * degrees[side] * (1 + max(map(abs, values)).bit_length() / 2_000) / 2)
    rows, lower, upper = _rows(values, degrees, side), [], []
    for k in reversed(range(degrees[side] + 1)):
        lower.append([c << k for c in rows[0]])
        upper.append([c << k for c in rows[-1]])
        rows = [[*map(add, a, b)] for a, b in itertools.pairwise(rows)]
    return _joined(lower, degrees, side), _joined(upper[::-1], degrees, side)


def _rows(values: list[Rational], degrees: list[int], side: int) -> list[list[Rational]]:
    """The coefficients, grouped by their position along one side."""
    count, run = degrees[side] + 1, math.prod(d + 1 for d in degrees[side + 1 :])
    runs = list(zip(*[iter(values)] * run))
    return [[*itertools.chain.from_iterable(runs[k::count])] for k in range(count)]


def _joined(rows: list[list[Rational]], degrees: list[int], side: int) -> list[Rational]:
    run = math.prod(d + 1 for d in degrees[side + 1 :])
    by_run = zip(*(zip(*[iter(row)] * run) for row in rows))
    return [*itertools.chain.from_iterable(itertools.chain.from_iterable(by_run))]
