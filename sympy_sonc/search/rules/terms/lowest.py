"""The least value of a term, guessed in floats and then as a simple number."""

import numpy as np

from ....checker.terms import ONE, ZERO, Term, number, subterms
from ....numerics.short_numbers import length, recognise
from ....points.landscape import Landscape
from ....points.local_search import Low, descended
from ....points.term_values import in_floats

_STARTS = 3
_MOST_BITS_IN_A_MULTIPLE = 20  # a longer one fits by chance


def lowest_point(landscape: Landscape) -> Low | None:
    """Descend from some low points of the sample, and return the lowest minimum of the gap."""
    if (program := landscape.program) is None or not landscape.size_of_sample:
        return None
    points = np.column_stack([landscape.sample[x] for x in program.variables])
    order = np.argsort(np.nan_to_num(landscape.values(landscape.gap), nan=np.inf), kind="stable")
    found = (descended(program, start, False) for start in points[order[::20][:_STARTS]])
    return min(
        (low for low in found if low and abs(low.value) < 1e20),
        key=lambda low: low.value,
        default=None,
    )


def least_value(landscape: Landscape) -> float | None:
    return low.value if (low := lowest_point(landscape)) else None


def simple_constant(
    value: float, source: Term, error: float = 1e-7, evidence: float = 4
) -> Term | None:
    """Recognise a short rational, or such a multiple of a constant in the source."""
    if abs(value) < error:
        return ZERO
    own = [t for t in subterms([source]) if t.is_constant and t.head not in ("number", "+", "*")]
    found = []
    for k, unit in enumerate((ONE, *own)):
        ratio = recognise(value / size, error, evidence) if (size := in_floats(unit)) else None
        if ratio is not None and (unit is ONE or length(ratio) <= _MOST_BITS_IN_A_MULTIPLE):
            found.append((length(ratio), k, number(ratio) if unit is ONE else ratio * unit))
    return min(found)[2] if found else None
