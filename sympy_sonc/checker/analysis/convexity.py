"""Whether a term is convex on a box, by the intervals of its second derivatives."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations_with_replacement
from typing import NamedTuple

from ...base.budget import spend
from ...errors import InvalidCertificateError
from .. import intervals as iv
from ..evaluation import YES, enclosure_with
from ..meaning import needs
from ..polynomials.polynomial import Rational
from ..terms import Term, all_of, remembered, unknowns
from .derivative import derivative
from .narrowing import Box


class Hessian(NamedTuple):
    variables: list[Term]
    entries: dict[tuple[int, int], Term]  # those with i <= j
    is_smooth: Term  # where this holds, the term and its derivatives have values


@remembered
def second_derivatives(term: Term) -> Hessian | None:
    variables = unknowns(term)
    with suppress(InvalidCertificateError):  # a derivative is not known
        first = [derivative(term, x) for x in variables]
        pairs = combinations_with_replacement(range(len(variables)), 2)
        second = {(i, j): derivative(first[i], variables[j]) for i, j in pairs}
        return Hessian(variables, second, all_of(*needs(all_of(term, *first, *second.values()))))
    return None


def is_convex(term: Term, box: Box, side: int) -> bool:
    """With the side -1, whether it is concave. The box has an interval for each of its unknowns."""
    return side in _sides_everywhere(term) or _is_convex(term, box, side)


@remembered
def _sides_everywhere(term: Term) -> list[int]:
    space = dict.fromkeys(unknowns(term), iv.WHOLE_LINE)
    return [side for side in (1, -1) if _is_convex(term, space, side)]


def _is_convex(term: Term, box: Box, side: int) -> bool:
    """Whether every symmetric matrix within the intervals is semidefinite.

    An error of r at (i, j) changes the quadratic form by 2*r*x*y, which is at most r*(x*x + y*y).
    So the middles will do off the diagonal, if their radii are taken off it.
    """
    hessian = second_derivatives(term)
    if hessian is None:
        return False
    values = {x: box[x] for x in hessian.variables}
    if enclosure_with(hessian.is_smooth, values) != YES:
        return False
    moving = [i for i, x in enumerate(hessian.variables) if box[x][0] < box[x][1]]
    matrix = []
    for i in moving:
        row = {j: enclosure_with(hessian.entries[min(i, j), max(i, j)], values) for j in moving}
        radii = sum((high - low) / 2 for j, (low, high) in row.items() if j != i)
        least = side * row[i][side < 0] - radii
        if not iv.is_finite(least) or least < 0:
            return False
        matrix.append([least if j == i else side * (a[0] + a[1]) / 2 for j, a in row.items()])
    return _has_squares(matrix)


def _has_squares(matrix: Sequence[Sequence[Rational]]) -> bool:
    """By completing one square after another."""
    while matrix:
        (pivot, *top), *rest = matrix
        length = pivot.numerator.bit_length() + pivot.denominator.bit_length()
        spend(len(matrix) ** 2 * (2 + (length / 200) ** 1.5))
        if pivot < 0 or (pivot == 0 and any(top)):
            return False
        matrix = [[a - b * row[0] / (pivot or 1) for a, b in zip(row[1:], top)] for row in rest]
    return True
