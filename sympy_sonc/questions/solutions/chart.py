"""A guess at where a formula in one variable is true, and why.

The zeros of its comparisons cut the line into columns, numbered as in a table of signs. Each
comparison is taken to have one truth value in a column. Nothing here is proved.
"""

import math
from collections.abc import Iterator, Sequence

from ...checker import intervals as iv
from ...checker.analysis.narrowing import Narrowing
from ...checker.analysis.signs import places_of
from ...checker.analysis.solutions import Cut, Stretch
from ...checker.meaning import needs
from ...checker.polynomials.polynomial import Rational
from ...checker.terms import RELATIONS, Term, all_of, negation, number, substituted, subterms
from ...points.term_values import as_float, in_floats
from ...symbolic.columns import Table
from ...symbolic.plain_numbers import approximately, as_end, rational_between, written
from ...symbolic.rows import factored
from ...symbolic.structure import conjuncts, is_computed, variables_of, written_out
from .zeros import TooManyZeros, Zero, grid_between, sign_at, zeros_of


class Chart:
    """The comparisons are those of `formula`, with the terms of `values` for other unknowns."""

    def __init__(
        self,
        formula: Term,
        x: Term,
        values: dict[Term, Term],
        is_whole: bool,
        tolerance: Rational,
        hints: Sequence[float] = (),
    ) -> None:
        self._x, self._values, self._is_whole = x, values, is_whole
        self._tolerance, self._hints = tolerance, hints
        self._window = _window(substituted(formula, values), x)
        self._zeros: dict[Term, list[Zero]] = {}
        self._scanned: set[Term] = set()  # the gaps of which nothing is known outside the window
        self._signs: dict[tuple[Term, int], int | None] = {}
        is_restless = False
        for comparison in _comparisons(formula):
            gap = self._gap(comparison)
            if {y for y in variables_of(gap) if not is_computed(y)} == {x} and not self._is_moot(
                comparison
            ):
                try:
                    self._zeros[gap] = self._zeros_of(gap)
                except TooManyZeros:  # which is no matter, if the other comparisons decide
                    is_restless = True
        ends = [end for zeros in self._zeros.values() for zero in zeros for end in zero]
        self._places = places_of(_integers_around(ends) if is_whole else ends)
        by_length = sorted(self._places, key=lambda point: -len(subterms([point])))
        shortest = {self._places[point]: point for point in by_length}
        self._points = [shortest[place] for place in range(len(shortest))]
        self._samples = dict(self._sampled())
        if is_restless and not all(self._is_settled(formula, k) for k in self._samples):
            raise TooManyZeros

    def runs(self, formula: Term, within: Term) -> Iterator[tuple[Stretch, list[Term]]]:
        """Stretches on which the formula is true, each with comparisons that make it so.

        No stretch crosses a boundary of the formula `within`.
        """
        run: list[int] = []
        for column in self._samples:
            if run and not self._goes_on(run, column, formula, within):
                yield self._stretch(run), self._reason(formula, run) or []
                run = []
            if self._reason(formula, [column]) is not None:
                run.append(column)
        if run:
            yield self._stretch(run), self._reason(formula, run) or []

    def _is_settled(self, formula: Term, column: int) -> bool:
        is_known = any(self._reason(f, [column]) is not None for f in (formula, negation(formula)))
        return is_known or any(self._is_blurred(gap, column) for gap in self._zeros)

    def _goes_on(self, run: list[int], column: int, formula: Term, within: Term) -> bool:
        sides = {self._reason(within, [k]) is None for k in (run[-1], column)}
        return len(sides) == 1 and self._reason(formula, [*run, column]) is not None

    def _reason(self, formula: Term, columns: list[int]) -> list[Term] | None:
        """Comparisons that are true in all these columns, and together imply the formula."""
        if formula.head in RELATIONS:
            return [formula] if all(self._is_true(formula, k) for k in columns) else None
        reasons = (self._reason(part, columns) for part in formula.args)
        if formula.head == "or":
            return next((reason for reason in reasons if reason is not None), None)
        found: list[Term] = []
        for reason in reasons:
            if reason is None:
                return None
            found += reason
        return list(dict.fromkeys(found))

    def _is_true(self, comparison: Term, column: int) -> bool:
        if self._is_moot(comparison):
            return comparison.head == "=="
        if self._reason(all_of(*needs(comparison)), [column]) is None:
            return False
        gap, turned = self._gap(comparison), self._gap(comparison, -1)
        side = -1 if turned in self._zeros and gap not in self._zeros else 1
        gap = gap if side > 0 else turned
        if (gap, column) not in self._signs:
            self._signs[gap, column] = self._sign(gap, column)
        sign = self._signs[gap, column]
        return sign is not None and side * sign in RELATIONS[comparison.head]

    def _sign(self, gap: Term, column: int) -> int | None:
        sample = self._samples[column]
        if not (gap in self._zeros or gap.is_constant) or self._is_blurred(gap, column):
            return None
        if gap in self._scanned and not self._window[0] <= in_floats(sample) <= self._window[1]:
            return None
        return sign_at(gap, self._x, sample)

    def _is_blurred(self, gap: Term, column: int) -> bool:
        """Whether the column holds a zero that is only enclosed."""
        zeros = () if self._is_whole else self._zeros.get(gap, ())
        return any(2 * self._places[a] + 1 < column <= 2 * self._places[b] for a, b in zeros)

    def _is_moot(self, comparison: Term) -> bool:
        """That the variable is whole is no matter of signs."""
        is_floor = comparison.args[1].head == "floor" and comparison.head in ("==", "!=")
        left = substituted(comparison.args[0], self._values)
        is_whole = (self._is_whole and left is self._x) or left.head in ("floor", "ceiling")
        return is_floor and is_whole and comparison.args[1].args[0] is comparison.args[0]

    def _gap(self, comparison: Term, side: int = 1) -> Term:
        left, right = comparison.args[::side]
        gap = substituted(left - right, self._values)
        return written_out(gap, {}) if any(map(is_computed, variables_of(gap))) else gap

    def _zeros_of(self, gap: Term) -> list[Zero]:
        if (row := factored(gap >= 0, self._x)) is not None:
            points = Table(self._x, [row], is_whole=False).points
            return [Zero(end, end) for end in (as_end(written(point)) for point in points)]
        self._scanned.add(gap)
        known = [in_floats(zero.low) for zeros in self._zeros.values() for zero in zeros]
        grid = grid_between(*self._window, [*known[:20], *self._hints])
        return zeros_of(gap, self._x, grid, self._tolerance)

    def _sampled(self) -> Iterator[tuple[int, Term]]:
        """A value in each column that has one."""
        ends = [None, *self._points, None]
        for place, (low, high) in enumerate(zip(ends, ends[1:])):
            if low is not None:
                yield 2 * place - 1, low
            value = rational_between(low, high)
            if not self._is_whole or value.denominator == 1:
                yield 2 * place, number(value)

    def _stretch(self, run: list[int]) -> Stretch:
        first, last = run[0], run[-1]
        low = self._cut((first - 1) // 2, is_above=first % 2 == 0) if first else None
        is_endless = last == 2 * len(self._points)
        return Stretch(low, None if is_endless else self._cut(last // 2, is_above=last % 2 == 1))

    def _cut(self, place: int, is_above: bool) -> Cut:
        point = self._points[place]
        return (
            Cut(number(point.value + is_above), False) if self._is_whole else Cut(point, is_above)
        )


def _comparisons(formula: Term) -> list[Term]:
    """One of each pair of opposites. Those that say where another has values come before it."""
    found: dict[frozenset[Term], Term] = {}
    for part in subterms([*needs(formula), formula]):
        if part.head in RELATIONS:
            found.setdefault(frozenset(part.args), part)
    return sorted(found.values(), key=lambda comparison: not _is_polynomial(comparison))


def _is_polynomial(formula: Term) -> bool:
    return all(side.is_polynomial or side.is_constant for side in formula.args)


def _window(formula: Term, x: Term) -> tuple[float, float]:
    """The formula is plainly false outside it, so no zeros are looked for there."""
    bounds = [f for f in conjuncts([formula]) if f.head in RELATIONS and _is_polynomial(f)]
    with iv.precision(64):
        box = Narrowing([f for f in bounds if variables_of(f) == {x}], ()).narrowed({})
    low, high = map(as_float, (0, 0) if box is None else box.get(x, iv.WHOLE_LINE))
    return (low - 1e-9 * max(1, abs(low)), high + 1e-9 * max(1, abs(high)))


def _integers_around(ends: Sequence[Term]) -> list[Term]:
    values = [*map(approximately, ends)]
    return [number(rounded(value)) for value in values for rounded in (math.floor, math.ceil)]
