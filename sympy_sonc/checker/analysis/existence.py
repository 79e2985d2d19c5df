"""That some equations have a solution in a small box, by Krawczyk's test."""

from collections.abc import Sequence, Set

from gmpy2 import mpq

from ...base.budget import spend
from .. import intervals as iv
from ..context import Context
from ..evaluation import YES, enclosure, signs_in
from ..intervals import Interval
from ..meaning import needs
from ..polynomials.polynomial import Rational
from ..proof import require
from ..terms import Term, all_of, is_variable, unknowns
from .derivative import derivative
from .narrowing import Box

Matrix = Sequence[Sequence[Rational]]


class AtASolution(Context):
    """What holds at some point of the box that solves the equations. Raises unless there is one.

    Write the equations as F(x) = 0, and let Y be any matrix; the search offers a rough inverse of
    the Jacobian. With c the centre, the mean value theorem puts x - Y*F(x) within
    c - Y*F(c) + (I - Y*F'(box))*(x - c). If that is strictly inside the box, the map has a fixed
    point, by Brouwer's theorem. It also shrinks distances, so Y is invertible, and F is 0 there.
    """

    def __init__(self, equations: Sequence[Term], box: Box, inverse: Matrix, bits: int) -> None:
        self._box, self._bits = box, bits
        require(all(equation.head == "==" for equation in equations), "a formula is no equation")
        require(all(map(is_variable, [*box, *unknowns(*equations)])), "an unknown is not real")
        require(set(unknowns(*equations)) <= set(box), "an unknown has no interval")
        sizes = {len(equations), len(inverse), *map(len, inverse)}
        require(sizes == {len(box)}, "there is not one equation for each unknown")
        self._require_a_zero([left - right for left, right in (e.args for e in equations)], inverse)
        super().__init__(equations)

    def _require_a_zero(self, gaps: Sequence[Term], inverse: Matrix) -> None:
        box, bits = self._box, self._bits
        columns = [[derivative(gap, x) for gap in gaps] for x in box]
        is_smooth = all_of(*needs(all_of(*gaps, *(slope for own in columns for slope in own))))
        require(enclosure(is_smooth, box, bits) == YES, "an equation is not smooth")
        radii = [(high - low) / 2 for low, high in box.values()]
        require(all(iv.is_finite(r) and r > 0 for r in radii), "a box is empty or has no end")
        centre = {x: (low + r, low + r) for (x, (low, _)), r in zip(box.items(), radii)}
        errors = [enclosure(gap, centre, bits) for gap in gaps]
        slopes = [[enclosure(slope, box, bits) for slope in own] for own in columns]
        for i, row in enumerate(inverse):
            spend(5 * len(row) ** 2)
            reach = iv.absolute(_product(row, errors))[1]
            for j, radius in enumerate(radii):
                entry = iv.add(_product(row, slopes[j]), (mpq(-(i == j)),) * 2)
                reach += iv.absolute(entry)[1] * radius
            require(reach < radii[i], "the equations are not shown to have a solution")

    def _own_signs(self, term: Term) -> Set[int]:
        self._signs[term] = signs = super()._own_signs(term)
        if len(signs) > 1 and all(map(self._is_evident, needs(term))):
            return signs & signs_in(enclosure(term, self._box, self._bits))
        return signs


def _product(row: Sequence[Rational], column: Sequence[Interval]) -> Interval:
    return iv.combination((c, a) for c, a in zip(row, column) if c)
