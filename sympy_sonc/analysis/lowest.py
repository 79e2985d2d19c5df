"""The least value of a term, guessed in floats and then as a simple number."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.budget import spend
from ..checker.analysis.narrowing import Box
from ..checker.terms import ONE, ZERO, Term, number, subterms, unknowns
from ..claims.points.term_values import FloatValues, as_float
from ..numerics.arrays import Array
from ..numerics.short_numbers import length, recognise
from .question import value_of

Start = dict[Term, float]

_STARTS = 4
_WORK_OF_A_START = 30_000
_MOST_BITS_IN_A_MULTIPLE = 20  # a longer one fits by chance


def lowest(
    term: Term, hypotheses: Sequence[Term], box: Box, starts: Sequence[Start]
) -> float | None:
    return min((value for value, _ in local_minima(term, hypotheses, box, starts)), default=None)


def local_minima(
    term: Term, hypotheses: Sequence[Term], box: Box, starts: Sequence[Start] = ()
) -> list[tuple[float, Start]]:
    from scipy.optimize import minimize

    names, random = unknowns(term, *hypotheses), np.random.default_rng(0)
    ends = np.array([[*map(as_float, box[x])] for x in names]).reshape(-1, 2)
    gaps = [
        ("eq" if h.head == "==" else "ineq", h.args[0] - h.args[1])
        for h in hypotheses
        if h.head in ("==", ">=", ">")
    ]

    def at(part: Term, point: Array) -> float:
        return float(
            np.nan_to_num(
                FloatValues(dict(zip(names, point))).of(part), nan=1e30, posinf=1e30, neginf=-1e30
            )
        )

    constraints = [{"type": kind, "fun": lambda p, gap=gap: at(gap, p)} for kind, gap in gaps]
    found = []
    with np.errstate(all="ignore"):
        for k in range(_STARTS if names else 0):
            spend(_WORK_OF_A_START)
            start = np.clip(np.exp(random.normal(size=len(names)) * (0.1 + k / 4)), *ends.T)
            if k < len(starts):
                start = np.array([starts[k][x] for x in names])
            inner = np.where(
                np.isfinite(ends), ends + [1e-9, -1e-9] * (ends[:, :1] < ends[:, 1:] - 1e-8), ends
            )
            result = minimize(
                lambda p: at(term, p),
                start,
                method="SLSQP",
                bounds=inner,
                constraints=constraints,
                options={"ftol": 1e-14, "maxiter": 60},
            )
            errors = [
                abs(at(gap, result.x)) if kind == "eq" else -at(gap, result.x) for kind, gap in gaps
            ]
            if max(errors, default=0) < 1e-7 and abs(result.fun) < 1e20:
                found.append((float(result.fun), dict(zip(names, result.x))))
    return found


def simple_constant(value: float, source: Term, error: float = 1e-7) -> Term | None:
    """A short rational, or such a multiple of a constant in the source."""
    if abs(value) < error:
        return ZERO
    own = [t for t in subterms([source]) if t.is_constant and t.head not in ("number", "+", "*")]
    found = []
    for k, unit in enumerate((ONE, *own)):
        ratio = recognise(value / size, error, 4) if (size := value_of(unit)) else None
        if ratio is not None and (unit is ONE or length(ratio) <= _MOST_BITS_IN_A_MULTIPLE):
            found.append((length(ratio), k, number(ratio) if unit is ONE else ratio * unit))
    return min(found)[2] if found else None
