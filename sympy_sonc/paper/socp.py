"""The second-order cone program (9) of the paper, as it is written there.

Maximise xi such that the PN form of f - xi is a sum of monomials and of terms
2a x**v + b x**w - 2c x**u with 2ab >= c**2, one for each triple of the cover's mediated sets.

>>> x, y = sp.symbols("x y")
>>> solution = solve_socp(x**4*y**2 + x**2*y**4 + 1 - 3*x**2*y**2)
>>> abs(solution.bound) < 1e-6, len(solution.terms)
(True, 3)

The answer is in floats, and so proves nothing. `sonc_lower_bound` gives an exact one.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import sympy as sp

from ..checker.polynomials.orthants import Magnitudes
from ..errors import InvalidInputError, NoCertificateError
from .circuits import as_point
from .cover import simplex_cover
from .mediated import Triple, mediated_set
from .pn import read_polynomial

__all__ = ["SocpSolution", "solve_socp"]


class SocpSolution(NamedTuple):
    bound: float
    terms: dict[Triple, tuple[float, float, float]]  # from (u, v, w) to (a, b, c)


def solve_socp(
    expr: sp.Expr,
    cover: Sequence[tuple[Sequence[Any], Any]] | None = None,
    mediate: Callable[[Any, Any], list[Triple]] = mediated_set,
) -> SocpSolution:
    """Solve (9) for `cover`, a list of (trellis, inner point) that defaults to Algorithm 4's."""
    import numpy as np

    from .solvers.circuit_program import SolverFailure
    from .solvers.cvxopt_calls import ConeProgram

    goal = read_polynomial(expr)[1]
    origin = (0,) * goal.size
    f = {origin: 0} | Magnitudes().reduce(goal)[0].polynomial
    if cover is None:
        outer = sorted(e for e, c in f.items() if c > 0 or e == origin)
        cover = simplex_cover(outer, sorted(f.keys() - set(outer)))
    triples = sorted({t for trellis, inner in cover for t in mediate(trellis, inner)})
    points = sorted({*map(as_point, f), *(p for triple in triples for p in triple)})
    if {*map(len, points)} != {goal.size}:
        raise InvalidInputError(f"the cover's points must have {goal.size} coordinates")
    index = {point: i for i, point in enumerate(points)}

    program = ConeProgram(len(points))
    program.inequalities = [[(i, 1.0)] for i in range(len(points))]
    program.equalities = [([(index[origin], 1.0)], 1.0)]
    program.cones = [(index[u], index[v], index[w]) for u, v, w in triples]
    scales, (u, v, w) = np.ones(len(points)), np.array(program.cones, int).reshape(-1, 3).T
    # A poor cover spreads y over many magnitudes, and cvxopt gives up. So rescale by its answer.
    scaled = False
    for _ in range(10):
        tilts = scales[u] / np.sqrt(scales[v] * scales[w])
        program.tilts = dict(enumerate(tilts.tolist()))
        try:
            cost = scales * [float(f.get(point, 0)) for point in points]
            unit = max(abs(cost).max(), 1e-300)
            program.cost = (cost / unit).tolist()
            result = program.solve(1e-8 if scaled else 1e-3)
        except SolverFailure, OverflowError:
            break
        if scaled and result.status != "unbounded" and result.error < 1e-6:
            parts = result.cones * unit / np.column_stack([scales[v], scales[w], scales[u] / tilts])
            terms = dict(zip(triples, map(tuple, parts.tolist())))
            return SocpSolution(float(result.equalities[0] * unit), terms)
        y = np.maximum(result.y, 1e-3 * abs(result.y).max())
        scales = scales * y / y[index[origin]]
        scaled = result.status == "optimal" and y.max() < 100
        if result.status == "unbounded" and scales.max() > 1e20:
            raise NoCertificateError("the program is infeasible for this cover", "outside the cone")
    raise NoCertificateError("cvxopt did not converge; try sonc_lower_bound", "solver failure")
