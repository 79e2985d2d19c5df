"""Where a claim in one variable is tight or has a pole. No enclosure works beside such a point.

The candidates are the ends of the domain, the constants in the claim, and the places where floats
see the difference or a denominator come near 0. Each is made exact, and tested with Arb.
"""

import itertools
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from gmpy2 import mpq

from ....checker.evaluation import enclosure
from ....checker.functions import PI, exp
from ....checker.meaning import needs
from ....checker.terms import ONE, RELATIONS, ZERO, Term, number, subterms
from ....numerics.arrays import Array
from ....numerics.short_numbers import simplest_near
from ....points.landscape import Landscape
from ....points.term_values import FloatValues, as_float, in_floats

_MOST_DIPS = 12
_NEGLIGIBLE = mpq(1, 10**50)


@lru_cache(maxsize=64)
def special_points(situation: Landscape, x: Term) -> list[Term]:
    """List them from left to right. They lie in the box, though perhaps not in the domain."""
    if not situation.box:
        return []
    low, high = map(as_float, situation.box[x])
    ends = [end.term for side in (False, True) if (end := situation.constant_end(x, side))]
    guesses = [ZERO, ONE, -ONE]
    guesses += [c for v in (low, high) if np.isfinite(v) for c in _exact(v, situation, 1e-12)]
    guesses += [c for v in _dips(situation, x, low, high) for c in _exact(v, situation, 3e-4)]
    found: dict[float, Term] = {}
    for c in dict.fromkeys([*ends, *guesses]):
        value = in_floats(c)
        is_inside = low - 1e-13 * abs(low) <= value <= high + 1e-13 * abs(high)
        is_new = all(abs(value - other) > 1e-13 * abs(value) for other in found)
        if is_inside and is_new and has_no_room(situation.gap, x, c):
            found[value] = c
    return [found[value] for value in sorted(found)]


def has_no_room(gap: Term, x: Term, c: Term) -> bool:
    """Whether the difference is 0 there, or is not seen to be positive just beside it."""
    low, high = enclosure(c, bits=256)
    near = enclosure(gap, {x: (low - _NEGLIGIBLE**2, high + _NEGLIGIBLE**2)}, 400)
    return bool(near[0] <= 0 <= near[1])


def _dips(situation: Landscape, x: Term, low: float, high: float) -> Iterator[float]:
    """The least values of the difference, and of each term that has to keep away from 0."""
    low, high = max(low, min(high, 0) - 20), min(high, max(low, 0) + 20)
    grid = np.linspace(low, high, 801)
    conditions = [part for part in subterms(needs(situation.gap)) if part.head in RELATIONS]
    for term in dict.fromkeys([situation.gap, *(c.args[0] - c.args[1] for c in conditions)]):
        sizes = _sizes(term, x, grid)
        is_dip = (sizes[1:-1] <= sizes[:-2]) & (sizes[1:-1] < sizes[2:])
        dips = 1 + np.flatnonzero(is_dip & (sizes[1:-1] < np.maximum(sizes[:-2], sizes[2:]) / 2))
        for k in sorted(dips, key=lambda k: abs(grid[k]))[:_MOST_DIPS]:
            a, b = grid[k - 1], grid[k + 1]
            for _ in range(4):
                fine = np.linspace(a, b, 41)
                j = int(np.argmin(_sizes(term, x, fine)))
                a, b = fine[max(j - 1, 0)], fine[min(j + 1, 40)]
            yield (a + b) / 2


def _sizes(term: Term, x: Term, points: Array) -> Array:
    with np.errstate(all="ignore"):
        values = np.broadcast_to(FloatValues({x: points}).of(term), points.shape)
    return np.nan_to_num(abs(values), nan=np.inf, posinf=np.inf)


def _exact(value: float, situation: Landscape, tolerance: float) -> Iterator[Term]:
    """Simple multiples of 1, pi and the claim's own constants, and simple roots."""
    if not tolerance <= abs(value) < 1e100:
        return
    parts = subterms([situation.gap])
    own = [t for t in parts if t.is_constant and t.head not in ("number", "+", "*")]
    for unit in dict.fromkeys([ONE, PI, exp(1), exp(-1), *own[:6]]):
        size = in_floats(unit)
        ratio = simplest_near(value / size, tolerance) if size and np.isfinite(size) else mpq(0)
        is_short = ratio.denominator <= (1000 if unit is ONE else 24) and abs(ratio.numerator) < 1e4
        if ratio and is_short:
            yield number(ratio) if unit is ONE else unit if ratio == 1 else ratio * unit
    for k, unit in itertools.product((2, 3), [ONE, PI, 1 / PI] if PI in parts else [ONE]):
        ratio = simplest_near(abs(value) ** k / in_floats(unit), tolerance)
        if ratio.denominator <= 24 and ratio < 1000 ** (k - 1):
            root = (number(ratio) if unit is ONE else ratio * unit) ** mpq(1, k)
            yield root if value > 0 else -root
