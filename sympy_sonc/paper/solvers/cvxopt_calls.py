"""cvxopt's cone solver: silent, safe from threads, and with a sparse KKT solver."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from cvxopt import cholmod, coneprog, matrix, solvers, spmatrix

from ...base.budget import tick
from ...numerics.arrays import Array
from .circuit_program import SolverFailure

# Above this, socp() spends longer stacking its arguments than conelp(), which it wraps, solving.
_MOST_CONES_FOR_SOCP = 1000
_OPTIONS_LOCK = threading.Lock()


class ConeSolution(NamedTuple):
    status: str  # "optimal", "unbounded" (y is a ray), "infeasible" or "unknown"
    y: Array
    linear: Array  # the multipliers of the inequalities,
    cones: Array  # of the cones, as rows (a, b, c) with 2ab >= c**2,
    equalities: Array  # and of the equalities
    error: float


class ConeProgram:
    """Minimise cost . y with rows . y >= 0, with y_u**2 <= y_v y_w, and with equalities."""

    def __init__(self, variables: int) -> None:
        self.cost = [0.0] * variables
        self.inequalities: list[list[tuple[int, float]]] = []
        self.equalities: list[tuple[list[tuple[int, float]], float]] = []
        self.cones: list[tuple[int, int, int]] = []  # (u, v, w)
        self.tilts: dict[int, float] = {}  # by cone, a factor on its y_u

    def new_variables(self, count: int) -> range:
        self.cost += [0.0] * count
        return range(len(self.cost) - count, len(self.cost))

    def solve(self, accuracy: float) -> ConeSolution:
        size, linear, cones = len(self.cost), len(self.inequalities), len(self.cones)
        entries = [(i, j, -a) for i, row in enumerate(self.inequalities) for j, a in row]
        for k, (u, v, w) in enumerate(self.cones):
            i = linear + 3 * k
            entries += [(i, v, -0.5), (i, w, -0.5), (i + 1, v, -0.5), (i + 1, w, 0.5)]
            entries.append((i + 2, u, -self.tilts.get(k, 1.0)))
        g = _sparse(entries, (linear + 3 * cones, size))
        a = _sparse(
            [(i, j, x) for i, (row, _) in enumerate(self.equalities) for j, x in row],
            (len(self.equalities), size),
        )
        b = matrix([value for _, value in self.equalities], (len(self.equalities), 1), "d")
        # Asked for too much, cvxopt raises or wanders off, and its best iterate is lost.
        failed = []
        for tolerance in (accuracy, 30 * accuracy, 1000 * accuracy):
            with suppress(ArithmeticError, ValueError):
                result = _read(self._call(g, a, b, tolerance), linear)
                if result.status != "unknown" or result.error < 30 * tolerance:
                    return result
                failed.append(result)
        if not failed:
            raise SolverFailure("cvxopt broke down")
        return min(failed, key=lambda result: result.error)

    def _call(self, g: Any, a: Any, b: Any, tolerance: float) -> Any:
        linear, cones, cost = len(self.inequalities), len(self.cones), matrix(self.cost)
        options: dict[str, Any] = {"show_progress": False, "maxiters": 50, "refinement": 1}
        # The residuals stall first, and waiting for them drives the iterates onto the boundary.
        options |= {"abstol": tolerance, "reltol": tolerance, "feastol": 20 * tolerance}
        shared = {"A": a, "b": b, "kktsolver": _kkt_solver(g, a, linear, cones)}
        if cones > _MOST_CONES_FOR_SOCP:
            dims, h = {"l": linear, "q": [3] * cones, "s": []}, matrix(0.0, (g.size[0], 1))
            return solvers.conelp(cost, g, h, dims, options=options, **shared)
        columns = g.T
        blocks = [columns[:, i : i + 3].T for i in range(linear, g.size[0], 3)]
        # socp() ignores an options argument, and reads only the global one. That is the dict in
        # `coneprog`: `solvers.options` is another name for it, which a user may have rebound.
        while not _OPTIONS_LOCK.acquire(timeout=0.05):
            tick()
        saved = dict(coneprog.options)
        try:
            coneprog.options.clear()
            coneprog.options.update(options)
            result = solvers.socp(
                cost,
                g[:linear, :],
                matrix(0.0, (linear, 1)),
                blocks,
                [matrix(0.0, (3, 1))] * cones,
                **shared,
            )
        finally:
            coneprog.options.clear()
            coneprog.options.update(saved)
            _OPTIONS_LOCK.release()
        result["z"] = None if result["zl"] is None else matrix([result["zl"], *result["zq"]])
        return result


def _sparse(entries: list[tuple[int, int, float]], shape: tuple[int, int]) -> Any:
    rows, columns, values = zip(*entries) if entries else ((), (), ())
    return spmatrix([*map(float, values)], [*map(int, rows)], [*map(int, columns)], shape, "d")


def _read(result: dict[str, Any], linear: int) -> ConeSolution:
    y, z, equalities = (
        np.array([] if result[key] is None else result[key], float).ravel() for key in "xzy"
    )
    status = {"dual infeasible": "unbounded", "primal infeasible": "infeasible"}
    first, second, third = z[linear:].reshape(-1, 3).T
    cones = np.column_stack([(first + second) / 4, (first - second) / 2, -third / 2])
    errors = [result[key] or 0 for key in ("gap", "primal infeasibility", "dual infeasibility")]
    errors[0] /= max(1, abs(result["primal objective"] or 0))
    return ConeSolution(
        status.get(result["status"], result["status"]),
        y,
        z[:linear],
        cones,
        -equalities,
        max(errors),
    )


def _kkt_solver(g: Any, a: Any, linear: int, cones: int) -> Any:
    """Solve cvxopt's KKT systems through the sparse Cholesky factor of G' W^-2 G + A'A."""
    size, gram, a_dense = g.size[1], a.T * a, np.array(matrix(a))
    corner = linear + 3 * np.arange(cones)[:, None, None]
    within = np.indices((3, 3))
    rows, columns = (
        matrix(np.concatenate([np.arange(linear), (corner + offset).ravel()])) for offset in within
    )
    reflection = np.array([1.0, -1.0, -1.0])

    def factor(scaling: dict[str, Any]) -> Callable[[Any, Any, Any], None]:
        tick()
        v = np.array(matrix(scaling["v"]) if cones else []).reshape(-1, 3) * reflection
        blocks = 2 * v[:, :, None] * v[:, None, :] - np.diag(reflection)
        blocks /= np.array(scaling["beta"]).reshape(-1, 1, 1)
        values = np.concatenate([np.array(scaling["di"]).ravel(), blocks.ravel()])
        inverse = spmatrix(matrix(values), rows, columns, (g.size[0], g.size[0]))
        scaled = inverse * g
        normal = scaled.T * scaled + gram
        # The shift carries variables that no constraint mentions, and a nearly singular end game.
        shift = 1e-15 * normal[:: size + 1] + 1e-13
        normal += spmatrix(shift, range(size), range(size))
        cholesky = cholmod.symbolic(normal)
        cholmod.numeric(normal, cholesky)
        across = matrix(a.T)
        cholmod.solve(cholesky, across)
        schur = np.linalg.inv(a_dense @ np.array(across))

        def solve(x: Any, y: Any, z: Any) -> None:
            z[:] = inverse * z
            x += scaled.T * z + a.T * y
            cholmod.solve(cholesky, x)
            y[:] = matrix(schur @ np.array(a * x - y))
            x -= across * y
            z[:] = scaled * x - z

        return solve

    return factor
