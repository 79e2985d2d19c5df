"""The cone program with unknown multipliers in it:

    maximise  level   such that   sum(m_i P_i) - sum(w_j G_j) - level * Q   is SONC,

with convex weights m, and with w_j >= 0 unless G_j is free. A coefficient now has no fixed sign,
so a term can be both outer and inner. The circuits are generated as for the plain program.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...checker.polynomials.goal import Goal
from ...checker.polynomials.polynomial import Exponent, Polynomial
from ...numerics.arrays import DOUBLE, Array
from ...numerics.exact_linear import echelon
from ...numerics.mediation import halving
from .circuit_program import Circuit, SolverFailure
from .cone_program import add_geometric_mean
from .cvxopt_calls import ConeProgram, ConeSolution
from .envelope import Envelope

_ROUGH, _FINE = 1e-6, 1e-9
_MOST_ROUNDS = 14
_MOST_CONES = 1000


class Family(NamedTuple):
    """The polynomials sum(m_i P_i) - sum(w_j G_j), on the domain of `goal`."""

    goal: Goal
    mixed: list[Polynomial]  # P
    subtracted: list[Polynomial]  # G
    free: list[bool]


class Multipliers(NamedTuple):
    level: float
    values: list[float]  # m, then w
    sizes: list[float]  # the same, as shares of the whole polynomial
    coefficients: dict[Exponent, float]  # of the result, as such shares
    y: dict[Exponent, float]
    y_sizes: dict[Exponent, float]


def maximise_level(family: Family, unit: Polynomial | None) -> Multipliers | None:
    """None if there is no solution. Without `unit`, Q is every outer term, and level <= 1."""
    with DOUBLE.active():
        try:
            return _Program(family, unit).solve()
        except SolverFailure:
            return None


class _Program:
    def __init__(self, family: Family, unit: Polynomial | None) -> None:
        self.family, self.capped = family, unit is None
        polynomials = [*family.mixed, *family.subtracted, unit or {}]
        self.support = sorted({e for f in polynomials for e in f})
        self.odd = np.array([not family.goal.is_even(e) for e in self.support])
        self.matrix, self.term_scales, self.scales = _equilibrate(polynomials, self.support)
        self.count = count = len(family.mixed)
        self.free = np.array([False] * count + family.free + [True])
        signed = self.matrix * np.where(np.arange(len(polynomials)) < count, 1, -1)[:, None]
        either = (signed[self.free] != 0).any(axis=0)
        self.outer = np.flatnonzero(~self.odd & (either | (signed > 0).any(axis=0)))
        self.inner = np.flatnonzero(self.odd | either | (signed < 0).any(axis=0))
        if self.capped:
            self.matrix[-1, self.outer] = 1 / max(len(self.outer), 1)
        # cvxopt needs independent equalities.
        equalities = [i for i in np.flatnonzero(self.free)[::-1] if polynomials[i]]
        columns = [[polynomials[i].get(e, 0) for i in equalities] for e in self.support]
        independent = {equalities[j] for j in echelon(columns, len(equalities))[1]}
        self.equalities = sorted(independent | {len(polynomials) - 1})

    def solve(self) -> Multipliers | None:
        points = [[self.support[i] for i in part] for part in (self.outer, self.inner)]
        envelope = Envelope(points[0], points[1]) if all(points) else None

        def better(heights: Array, ceilings: Array | float) -> set[Circuit]:
            found = envelope.better_circuits(heights, ceilings, DOUBLE)[0] if envelope else []
            return {circuit for circuit in found if len(circuit.outer) > 1}

        norms = np.array([float(sum(a * a for a in e)) for e in points[0]])
        circuits = better(-norms, np.inf) | better(norms, np.inf)
        accuracy, before = _ROUGH, -np.inf
        dropped: set[Circuit] = set()
        for _ in range(_MOST_ROUNDS):
            result, loads = self._solve_with(sorted(circuits), accuracy)
            if result.status == "infeasible":
                return None
            y = abs(result.y[: len(self.support)])
            noise = 10 * accuracy * max(y.max(), 1e-300)
            heights, ceilings = np.log(y[self.outer] + noise), np.log(y[self.inner] - noise)
            new = better(heights, ceilings - 100 * accuracy) - circuits
            if result.status != "unbounded":
                level = result.equalities[-1]
                hopeless = level < -100 * accuracy and (not new or level - before < -level / 4)
                if self.capped and hopeless:
                    return None
                if (self.capped and level > 1e-3) or (not new and accuracy == _FINE):
                    break
                if (
                    not new
                    or abs(level - before) < 100 * accuracy
                    or (self.capped and level > -1e-4)
                ):
                    accuracy = _FINE
                # Cones are dear, so an idle circuit goes; but only once, or this could cycle.
                idle = {c for c, load in zip(sorted(circuits), loads) if load < 1e-3 * loads.mean()}
                before, circuits, dropped = level, circuits - (idle - dropped), dropped | idle
            elif not new:
                return None
            circuits |= new
        return self._read(result) if result.status != "unbounded" and result.error < 1e-4 else None

    def _solve_with(
        self, circuits: Sequence[Circuit], accuracy: float
    ) -> tuple[ConeSolution, Array]:
        """The solution, and how much each circuit carries."""
        size = len(self.support)
        cones = ConeProgram(size + 1)
        cones.cost[size] = 1.0  # this variable bounds each P_i . y
        rows = [[(j, row[j]) for j in np.flatnonzero(row).tolist()] for row in self.matrix]
        cones.inequalities = [
            [(size, 1.0), *((j, -a) for j, a in row)] for row in rows[: self.count]
        ]
        cones.inequalities += [rows[i] for i in np.flatnonzero(~self.free)[self.count :]]
        cones.inequalities += [[(j, 1.0)] for j in np.flatnonzero(~self.odd).tolist()]
        if self.capped:
            [spare] = cones.new_variables(1)
            cones.cost[spare] = 1.0
            cones.inequalities.append([(spare, 1.0)])
            rows[-1].append((spare, 1.0))
        cones.equalities = [(rows[i], float(i == len(rows) - 1)) for i in self.equalities]
        starts = []
        for circuit in circuits:
            starts.append(len(cones.inequalities))
            placed = circuit._replace(outer=tuple(self.outer[list(circuit.outer)]))
            mean, b = add_geometric_mean(cones, placed, halving), int(self.inner[circuit.inner])
            cones.inequalities += [[(mean, 1.0), (b, sign)] for sign in (-1, 1)[: 1 + self.odd[b]]]
        if len(cones.cones) > _MOST_CONES:
            raise SolverFailure("too many cones")
        result = cones.solve(accuracy)
        solved = starts and len(result.linear)
        return result, np.add.reduceat(result.linear, starts) if solved else np.zeros(len(starts))

    def _read(self, result: ConeSolution) -> Multipliers:
        sizes = np.zeros(len(self.free))
        sizes[~self.free] = result.linear[: (~self.free).sum()]
        sizes[np.array(self.equalities, int)] = result.equalities
        signs = np.where(np.arange(len(sizes)) < self.count, 1, -1)
        values = sizes / self.scales
        values /= values[: self.count].sum()
        y = result.y[: len(self.support)]
        return Multipliers(
            float(sizes[-1] if self.capped else values[-1]),
            values[:-1].tolist(),
            sizes[:-1].tolist(),
            dict(zip(self.support, ((signs * sizes)[:-1] @ self.matrix[:-1]).tolist())),
            dict(zip(self.support, (y / self.term_scales).tolist())),
            dict(zip(self.support, y.tolist())),
        )


def _equilibrate(
    polynomials: Sequence[Polynomial], support: Sequence[Exponent]
) -> tuple[Array, Array, Array]:
    """Coefficients near 1, and the factor that each term and each polynomial was divided by."""
    column = {e: j for j, e in enumerate(support)}
    terms = [(i, column[e], c) for i, f in enumerate(polynomials) for e, c in f.items()]
    rows, columns = (np.array([term[k] for term in terms], dtype=int) for k in (0, 1))
    logs, points = DOUBLE.logs(abs(c) for *_, c in terms), np.array(support, dtype=float)
    design = np.hstack([points[columns], np.eye(len(polynomials))[rows]])
    slopes = points @ np.linalg.lstsq(design, logs, rcond=None)[0][: points.shape[1]]
    logs -= slopes[columns]
    tops = np.full(len(polynomials), -np.inf)
    np.maximum.at(tops, rows, logs)
    tops[tops == -np.inf] = 0
    matrix = np.zeros((len(polynomials), len(support)))
    matrix[rows, columns] = np.exp(logs - tops[rows]) * [1 if c > 0 else -1 for *_, c in terms]
    if max(abs(slopes).max(), abs(tops).max()) > 300:
        raise SolverFailure("the terms are beyond the range of a double")
    return matrix, np.exp(slopes), np.exp(tops)
