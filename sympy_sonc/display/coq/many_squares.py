"""Coq is slow to read many binomial squares as terms, so `by_binomials` takes them as data."""

import math
from collections.abc import Iterator
from typing import Any

from gmpy2 import mpq

from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.binomials import Squares
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.polynomial import Exponent, Polynomial
from ...checker.polynomials.radicals import Radical
from ...checker.terms import unknown
from .as_data import every, expression, fraction, listed
from .notation import numeral, plus, times
from .place import Place, Writer
from .scope import CoqScope
from .script import applied
from .whole_numbers import Clearing

Row = tuple[Any, Any, int, int]  # a weight, a ratio, and the positions of two points

_MOST_SQUARES_AS_TERMS = 12


def is_worth_computing(step: Squares, goal: Goal) -> bool:
    """The lemma is for rational squares in the roots of nonnegative variables."""
    if goal.real_variables or goal.strict and not _positive_monomial(step, goal):
        return False
    numbers = (n for _, rows in _blocks(step, {}) for row in rows for n in row)
    count = sum(len(block.squares) for block in step.blocks)
    return count > _MOST_SQUARES_AS_TERMS and not any(isinstance(n, Radical) for n in numbers)


def by_computing(scope: CoqScope, at: Place, step: Squares) -> None:
    """For a strict claim, one positive monomial is kept apart."""
    goal, define = at.goal, scope.file.definition
    apart = _positive_monomial(step, goal) if goal.strict else {}
    f, blocks = poly.subtract(goal.polynomial, apart), [*_blocks(step, apart)]
    exponents = [e for points, _ in blocks for e in points]
    clearing = Clearing(goal, [f, {tuple(min(axis) // 1 for axis in zip(*exponents)): 1}])
    # In roots of twice this index, each side of each square has whole powers.
    index = math.lcm(*(int(a.denominator) for e in exponents for a in e))

    def side(point: Exponent) -> str:
        powers = zip(point, clearing.shift, clearing.indices)
        return listed(numeral(mpq(a + shift) * k * index) for a, shift, k in powers)

    def block(points: list[Exponent], rows: list[Row]) -> str:
        written = (f"\n  ({fraction(c)}, {fraction(r)}, {v}%N, {w}%N)" for c, r, v, w in rows)
        data = f"({listed(map(side, points))}%N, {listed(written)})"
        return define("list (list N) * list (Q * Q * N * N)", data)

    roots, multiplier = clearing.roots(at.write.values), clearing.multiplier({})
    cleared = clearing.cleared(f, multiplier)
    free = Writer([unknown(str(i + 1)) for i in range(goal.size)])
    arguments = [
        numeral(2 * index),
        listed(map(scope.file.text, roots)),
        listed(block(*pair) for pair in blocks),
        define("PExpr Q", expression(free(cleared), "Q")),
        every([scope.prove(root >= 0) for root in roots]),
    ]
    claim = Writer(roots)(cleared)
    script = f"refine {applied('by_binomials', *arguments, '_')}.\nvm_cast_no_check (eq_refl true)."
    scope.have(claim >= 0, scope.block(claim >= 0, script))
    if claim is not scope.goal.args[0]:
        at.conclude(scope, plus(times(claim, over=[(at.write(multiplier), 1)]), at.write(apart)))


def _positive_monomial(step: Squares, goal: Goal) -> Polynomial:
    monomials = ({e: c} for e, c in step.monomials.items())
    return next(filter(goal.plainly_positive, monomials), {})


def _blocks(step: Squares, apart: Polynomial) -> Iterator[tuple[list[Exponent], list[Row]]]:
    """Their points and rows. A monomial is a square with the ratio 0."""
    for block in step.blocks:
        rows: list[Row] = [square[:4] for square in block.squares]
        rows += [(c, 0, i, i) for c, i in block.monomials]
        yield [*map(block.exponent, range(len(block.points)))], rows
    for e, c in poly.subtract(step.monomials, apart).items():
        yield [e], [(c, 0, 0, 0)]
