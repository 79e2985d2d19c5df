"""Local minimisation under constraints, by SciPy's SLSQP."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..base.budget import tick
from .arrays import Array


def local_minimum(
    measure: Callable[[Array], tuple[Array, Array]],
    start: Array,
    equations: Sequence[int] | Array,
    inequalities: Sequence[int] | Array,
    ends: Array | None = None,
    iterations: int = 100,
) -> Array:
    """Minimise the first of some functions, where some of the others are 0, and some at least 0.

    `measure` gives all their values at a point, and their gradients. `ends` has the least and the
    greatest value of each coordinate.
    """
    from scipy.optimize import minimize

    @lru_cache(maxsize=1)
    def measured(*point: float) -> tuple[Array, Array]:
        tick()
        return measure(np.array(point))

    def functions(rows: Any) -> dict[str, Any]:
        return {
            "fun": lambda x: measured(*x)[0][rows],
            "jac": lambda x: measured(*x)[1][rows].copy(),
        }

    kinds = {"eq": equations, "ineq": inequalities}
    constraints = [{"type": kind, **functions(rows)} for kind, rows in kinds.items() if len(rows)]
    if ends is not None and (is_finite := np.isfinite(ends.T.ravel())).any():
        # As `bounds`, some versions would step a last digit past them, and warn the user of it.
        sides = np.vstack([np.eye(len(start)), -np.eye(len(start))])[is_finite]
        limits = (ends * [1, -1]).T.ravel()[is_finite]
        constraints.append(
            {"type": "ineq", "fun": lambda x: sides @ x - limits, "jac": lambda x: sides}
        )
    options = {"maxiter": iterations, "ftol": 1e-15}
    found = minimize(
        x0=start, method="SLSQP", constraints=constraints, options=options, **functions(0)
    )
    return np.asarray(found.x if np.isfinite(found.x).all() else start)
