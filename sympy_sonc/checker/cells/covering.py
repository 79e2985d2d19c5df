"""The truth of a formula at a point, with the polynomials that keep it so around the point.

The *reason* for a verdict is a set of factors. Take any cell around the point on which each keeps
its valuation: the formula has the same truth throughout.

Lazard's theorem carries a reason down by one variable x. Let the leading coefficient, the trailing
one and the discriminant of f keep their valuations on a cell. Then the roots of f are the
graphs of analytic functions over it, which never meet, and f keeps its valuation on and between
them. If a resultant does so too, each root of one factor keeps its place among those of the other.
A trailing coefficient is needed only if f may be 0 for all x, since otherwise a shift of x makes it
nonzero near any one point.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...base.budget import spend
from .factors import Algebra, Factor
from .formulas import Formula, Junction, QuantifierBlock, SignCondition
from .numbers import Algebraic, between
from .points import SamplePoint


class Verdict(NamedTuple):
    is_true: bool
    reason: frozenset[Factor]


class Wall(NamedTuple):
    """The line is cut just above a root of the factor, or just below it."""

    root: Algebraic
    is_above: bool
    factor: Factor

    def is_before(self, other: Wall) -> bool:
        return self.is_above < other.is_above if self.root == other.root else self.root < other.root


class Cell(NamedTuple):
    """The verdict at a point holds between two walls in its last variable. None is far away."""

    point: SamplePoint
    verdict: Verdict
    low: Wall | None
    high: Wall | None


class CellCovering:
    """Of two variables under one quantifier, the earlier in `order` gets its value first."""

    def __init__(self, order: Sequence[int] = (), algebra: Algebra | None = None) -> None:
        self.algebra = algebra or Algebra()
        self.origin = SamplePoint(self.algebra)
        self._places = {x: place for place, x in enumerate(order)}
        self._factors: dict[SignCondition, list[tuple[Factor, int]]] = {}

    def first(self, variables: Iterable[int]) -> int:
        return min(variables, key=lambda x: (self._places.get(x, -1), x))

    def verdict(self, formula: Formula, point: SamplePoint) -> Verdict | None:
        """Return None if it takes more variables to tell."""
        if point.values and point.x not in formula.free:
            return self.verdict(formula, point.below)
        if formula not in point.known:
            spend(5)
            if isinstance(formula, Junction):
                found = self._of_parts(formula, point)
            elif formula.free <= point.values.keys():
                is_an_atom = isinstance(formula, SignCondition)
                found = self._of_atom(formula, point) if is_an_atom else self._over(formula, point)  # type: ignore[arg-type]
            else:
                found = (
                    self.verdict(formula.body, point)
                    if isinstance(formula, QuantifierBlock)
                    else None
                )
            point.known[formula] = found
        return point.known[formula]

    def _of_atom(self, atom: SignCondition, point: SamplePoint) -> Verdict:
        if (factors := self._factors.get(atom)) is None:
            factors = self._factors[atom] = self.algebra.factors(atom.polynomial)
        sign = 1 if atom.polynomial.leading_coefficient() > 0 else -1
        for factor, power in factors:
            sign *= point.sign(factor) ** power
            if not sign:
                return Verdict(0 in atom.signs, frozenset([factor]))
        return Verdict(sign in atom.signs, frozenset(factor for factor, _ in factors))

    def _of_parts(self, junction: Junction, point: SamplePoint) -> Verdict | None:
        verdicts = []
        for part in junction.parts:
            verdicts.append(found := self.verdict(part, point))
            if found and found.is_true != junction.is_all:
                return found
        if None in verdicts:
            return None
        return Verdict(junction.is_all, frozenset().union(*(v.reason for v in verdicts if v)))

    def _over(self, block: QuantifierBlock, point: SamplePoint) -> Verdict:
        """One cell of the other truth settles a quantifier, and otherwise it takes them all."""
        if found := self.verdict(block.body, point):
            return found
        x, cells = self.first(block.variables - point.values.keys()), []
        for cell in covering(point, x, lambda above: self._over(block, above)):
            if cell.verdict.is_true != block.is_all:
                return Verdict(not block.is_all, projection([cell]))
            cells.append(cell)
        return Verdict(block.is_all, projection(chain(cells)[0]))


def covering(point: SamplePoint, x: int, judge: Callable[[SamplePoint], Verdict]) -> Iterator[Cell]:
    """Yield cells above the point until every value of x is in one."""
    cells: list[Cell] = []
    while (value := chain(cells)[1]) is not None:
        verdict = judge(above := point.above(x, value))
        low = high = None
        for factor in sorted(verdict.reason, key=lambda factor: factor.rank):
            for root in point.roots(factor, x) if x in factor.variables else ():
                if not value < root:
                    wall = Wall(root, root != value, factor)
                    low = wall if low is None or low.is_before(wall) else low
                if not root < value:
                    wall = Wall(root, root == value, factor)
                    high = wall if high is None or wall.is_before(high) else high
        cells.append(Cell(above, verdict, low, high))
        yield cells[-1]


def chain(cells: Sequence[Cell]) -> tuple[list[Cell], Algebraic | None]:
    """Link the cells from the far left. If they leave a gap, return a value in it too."""
    links: list[Cell] = []
    reached, left = None, list(cells)
    while True:
        spend(3 * len(left))
        joined = [c for c in left if c.low is None or reached and not reached.is_before(c.low)]
        if not joined:
            starts = [cell.low.root for cell in left if cell.low]
            start, end = reached and reached.root, min(starts, default=None)
            return links, start if reached and start == end else between(start, end)
        best = joined[0]
        for cell in joined:
            if best.high and (cell.high is None or best.high.is_before(cell.high)):
                best = cell
        links.append(best)
        if (reached := best.high) is None:
            return links, None
        left = [cell for cell in left if cell.high is None or reached.is_before(cell.high)]


def projection(links: Sequence[Cell]) -> frozenset[Factor]:
    """Return a reason, without their last variable, for which the cells stay whole and linked.

    A cell stays whole if its walls keep their order, and no root of its reason crosses the wall on
    that root's side.
    """
    base, x = links[0].point.below, links[0].point.x
    found = {f for cell in links for f in cell.verdict.reason if x not in f.variables}
    if not base.values:
        return frozenset()
    pairs = [(a.high, b.low) for a, b in pairwise(links)] + [(c.low, c.high) for c in links]
    needed = [(a.factor, b.factor) for a, b in pairs if a and b]
    for point, verdict, low, high in links:
        for f in (f for f in verdict.reason if x in f.variables):
            value, roots = point.values[x], base.roots(f, x)
            needed.append((f, f))
            if low and roots and not value < roots[0]:
                needed.append((f, low.factor))
            if high and roots and not roots[-1] < value:
                needed.append((f, high.factor))
    for f, g in sorted(set(needed), key=lambda pair: (pair[0].rank, pair[1].rank)):
        found |= base.algebra.resultant(f, g, x)
        if f is g:
            found |= (lead := base.algebra.coefficient(f, x, is_leading=True))
            needs_the_trailing = not all(map(base.sign, lead))
        else:
            needs_the_trailing = base.annuls(f.polynomial) or base.annuls(g.polynomial)
        for h in (f, g) if needs_the_trailing else ():
            found |= base.algebra.coefficient(h, x, is_leading=False)
    return frozenset(found)
