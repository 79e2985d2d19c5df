"""Exact multipliers near numerical ones.

Rounding each alone would spoil what must hold exactly: a coefficient that cancels, a multiplier
that is 0, a double zero where the claim is tight. These are linear equations, so some multipliers
are rounded and the others are solved for.
"""

from collections.abc import Iterator

from gmpy2 import mpq

from ...checker.polynomials.polynomial import Exponent, Rational
from ...numerics.exact_linear import Row, solve
from ...numerics.short_numbers import recognise, simplest_near
from ..solvers.with_multipliers import Family, Multipliers

_TOLERANCES = (0.3, 0.03, 1e-3, 1e-5, 1e-8, 1e-12)


def exact_multipliers(family: Family, found: Multipliers) -> Iterator[list[Rational]]:
    """Candidates for m and w, the simplest first."""
    count, size = len(family.mixed), len(found.values)
    columns = [*family.mixed, *family.subtracted]

    def pairing(y: dict[Exponent, Rational]) -> Row:
        sums = [sum(c * y[e] for e, c in f.items() if e in y) for f in columns]
        return sums[:count] + [-total for total in sums[count:]]

    def conditions(zero: float) -> list[Row]:
        rows = [
            [int(i == j) for i in range(size)] for j in range(size) if abs(found.sizes[j]) < zero
        ]
        return rows + [pairing({e: 1}) for e, c in found.coefficients.items() if abs(c) < zero]

    systems = [conditions(1e-8), conditions(1e-5)]
    if found.level < 1e-7 and (y := _exact_zero(found)):
        axes = range(len(family.goal.signs))
        slopes = [pairing({e: e[i] * value for e, value in y.items()}) for i in axes]
        systems = [systems[1] + [pairing(y), *slopes], *systems]
    seen, signed = [], [True] * count + [not free for free in family.free]
    for tolerance in _TOLERANCES:
        rounded = [simplest_near(value, tolerance) for value in found.values]
        for rows in systems:
            # The mixture is fixed only up to a factor: keep its largest weight.
            lead = max(range(count), key=found.sizes.__getitem__)
            rows = [[int(i == lead) for i in range(size)], *rows]
            values = solve(rows, [rounded[lead]] + [0] * (len(rows) - 1), rounded)
            if values and values not in seen and all(v >= 0 for v, s in zip(values, signed) if s):
                seen.append(values)
                yield [value / values[lead] for value in values]


def _exact_zero(found: Multipliers) -> dict[Exponent, Rational] | None:
    """The dual solution as simple rationals, up to a factor."""
    largest = max(map(abs, found.y_sizes.values()))
    support = [e for e, size in found.y_sizes.items() if abs(size) > 1e-4 * largest]
    if not support:
        return None
    unit = found.y[min(support, key=lambda e: sum(map(abs, e)))]
    y = {e: recognise(found.y[e] / unit, 1e-3, 4) for e in support}
    return None if None in y.values() else {e: mpq(value) for e, value in y.items()}
