"""Circuit generation (Papp, arXiv:1912.04718): solve, add better circuits, and repeat."""

import itertools
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import gmpy2
import numpy as np

from ...base.settings import Run, stage
from ...checker.polynomials.polynomial import Rational
from ...numerics.arrays import DOUBLE, Arithmetic, Array
from ...numerics.mediation import Mediate
from . import newton
from .circuit_program import (
    Circuit,
    CircuitProgram,
    CircuitSolution,
    SolverFailure,
    groups,
    loss,
    term_weights,
    weight_matrix,
)
from .envelope import Envelope

MOST_CONES_FOR_SOCP = 30  # it takes a millisecond for every two, and Newton's method next to none
_SOCP_ACCURACY = 4e-8  # asked for more, cvxopt often breaks down
_SCOUTING_ACCURACY = 1e-9
_FIRST_ACCURACY = 1e-2
_MOST_ROUNDS = 60
_FEW_CIRCUITS = 60
_FEW_TERMS = 400
_IDLE_SLACK = 0.2
_SCALING_ACCURACY = 1e-6


class Generator:
    """Holds the circuits found so far, so that a finer attempt starts where the last ended."""

    def __init__(self, program: CircuitProgram, mediate: Mediate, run: Run) -> None:
        self.program, self.mediate, self.run = program, mediate, run
        self.envelope = Envelope(program.outer, program.inner)
        self.circuits: list[Circuit] = []
        self._protected: set[Circuit] = set()
        # Thousands of terms would all choose the same few cheap vertices, round after round.
        self._is_crowded = len(program.inner) > _FEW_TERMS
        self._crowding = 1.0  # by how much the last round's circuits undercut, on average
        self.hasty = True  # whether to stop as soon as the load is clearly negative
        self.fixed = False  # whether the cover may not change
        self.solution: CircuitSolution | None = None
        self.first_solver = ""
        self.constant: Rational = 0  # the polynomial's own, for reports of an anchored program

    def first_cover(self) -> list[Circuit]:
        """A circuit for each inner term that has one, with the constant term if possible."""
        # The paraboloid favours small simplices, whose squares are few.
        points = np.array(self.program.outer, dtype=float)
        heights = (points**2).sum(axis=1) / max(abs(points).max(), 1) ** 2
        heights -= self.program.logs(DOUBLE)[0]
        scale = 1e-7 if self.program.anchored else 1
        if self.program.anchored:
            heights *= scale / max(1, abs(heights).max())
            heights[0] = -1
        with DOUBLE.active(), stage("cover"):
            noise = scale if self._is_crowded else 0
            return self.envelope.better_circuits(heights, np.inf, DOUBLE, noise)[0]

    def add_for_good(self, circuits: Iterable[Circuit]) -> None:
        self._protected.update(circuits)
        self.circuits = sorted({*self.circuits, *self._protected})

    def scout(self, wanted: Callable[[CircuitSolution], Any]) -> None:
        """A round of cvxopt is dear, so Newton's method chooses the circuits it starts with."""
        with suppress(SolverFailure), DOUBLE.active():
            scouted = self._iterate(self._newton, DOUBLE, _SCOUTING_ACCURACY, wanted)
            self.circuits = self._worth_keeping(scouted, _IDLE_SLACK / 10)

    def has_few_cones(self) -> bool:
        if sum(len(circuit.outer) - 1 for circuit in self.circuits) > MOST_CONES_FOR_SOCP:
            return False
        counts = itertools.accumulate(len(self.mediate(c.weights).pairs) for c in self.circuits)
        return all(count <= MOST_CONES_FOR_SOCP for count in counts)

    def is_overloaded(self) -> bool:
        """Whether the load is clearly positive, so that there is no certificate to find."""
        found = self.solution
        return not self.program.anchored and found is not None and found.value > 4 * found.error

    def optimise(
        self, solver: str, arithmetic: Arithmetic, wanted: Callable[[CircuitSolution], Any]
    ) -> CircuitSolution:
        """Iterate until the error is `wanted(solution)`, or as small as the solver can make it.

        The error returned also covers the circuits that were left out.
        """
        if solver == "circuit":
            return self._iterate(self._newton, arithmetic, arithmetic.accuracy, wanted)
        return self._iterate(self._socp, DOUBLE, _SOCP_ACCURACY, wanted, gradually=False)

    def polished(self, digits: int) -> CircuitSolution | None:
        """The latest solution to at least so many digits, leaving the generator as it is."""
        rough, circuits = self.solution, self.circuits
        if rough is None or rough.error < 10.0 ** (1 - digits):
            return rough
        arithmetic = Arithmetic(max(digits, rough.arithmetic.digits))
        try:
            with arithmetic.active():
                return self.optimise("circuit", arithmetic, lambda solution: 0)
        except SolverFailure:
            return None
        finally:
            self.solution, self.circuits = rough, circuits

    def _iterate(
        self,
        solve: Callable[[Arithmetic, Any, Any], CircuitSolution],
        arithmetic: Arithmetic,
        finest: Any,
        wanted: Callable[[CircuitSolution], Any],
        gradually: bool = True,
    ) -> CircuitSolution:
        earlier = self.solution
        accuracy, before = arithmetic.number(_FIRST_ACCURACY), np.inf
        for _ in range(_MOST_ROUNDS + arithmetic.digits):
            distance, target = arithmetic.number(1), finest
            if self.solution is not None:
                distance, target = self.solution.error, max(wanted(self.solution), finest)
            accuracy = min(distance * _FIRST_ACCURACY, distance**1.5, accuracy)
            # Rough rounds only serve to find the circuits, or an early sign of room.
            is_settled = self.envelope.is_simplex and self.program.anchored
            accuracy = max(accuracy, target) if gradually and not is_settled else target
            with stage("solve"):
                self.solution = solution = solve(arithmetic, distance, accuracy)
                if self.hasty and self._is_crowded and self._may_have_room(solution):
                    self.solution = solution = solve(arithmetic, accuracy, -solution.value / 30)
            if self.hasty and self._has_room(solution):
                break
            with stage("cover"):
                new, gap = self._price(solution, accuracy)
            if earlier is not None and not gradually:  # its bound on the optimum still holds
                gap = min(gap, earlier.error + abs(float(loss(self.program, earlier, solution))))
            self.solution = replace(solution, error=solution.error + gap)
            self._report(solution)
            target = max(wanted(self.solution), finest)
            is_improving = self.solution.error < before / 2 and gap < solution.error
            stuck = not new and accuracy <= 2 * target and not is_improving
            before = self.solution.error
            if self.solution.error <= 6 * target or stuck:
                break
            if len(self.circuits) > _FEW_CIRCUITS:
                self.circuits = self._worth_keeping(solution, _IDLE_SLACK)
            self.circuits = sorted({*self.circuits, *new})
            if len(new) <= len(self.program.inner) / 100 and self.program.anchored:
                accuracy = max(accuracy**3, target)  # the cover has probably settled
        assert self.solution is not None
        return self.solution

    def _report(self, solution: CircuitSolution) -> None:
        if self.program.anchored:
            self.run.report(f"bound {self.constant - gmpy2.exp(gmpy2.mpfr(solution.value)):.9g}")
        else:
            self.run.report(f"load {float(solution.value):+.3g}")

    def _has_room(self, solution: CircuitSolution) -> bool:
        """A negative load settles the question. Only a small program seeks more, to read better."""
        ample = 0.3 if len(solution.circuits) < _FEW_CIRCUITS else 0
        return not self.program.anchored and solution.value < -max(8 * solution.error, ample)

    def _may_have_room(self, solution: CircuitSolution) -> bool:
        """Whether a finer solution would show it, which is cheaper than a round of new circuits."""
        is_negative = not self.program.anchored and solution.value < -solution.error / 2
        return is_negative and not self._has_room(solution)

    def _newton(self, arithmetic: Arithmetic, distance: Any, accuracy: Any) -> CircuitSolution:
        start = self.program, self.circuits, self._heights()
        distance = min(distance * 3, 1000)
        with suppress(SolverFailure):
            return newton.solve(*start, distance, accuracy, arithmetic)
        return newton.solve(*start, max(100 * distance, 1), accuracy, arithmetic)

    def _socp(self, arithmetic: Arithmetic, distance: Any, accuracy: Any) -> CircuitSolution:
        from . import cone_program as socp

        program, heights = self.program, self._heights()
        try:  # only to scale the variables
            heights = self._newton(arithmetic, 1, _SCALING_ACCURACY).heights
        except SolverFailure:
            # Equal shares give a rougher scale, by an iteration that is much harder to upset.
            group = groups(self.circuits)[0]
            equal = CircuitSolution(
                self.circuits, 1 / np.bincount(group)[group], heights, 0, 1, DOUBLE
            )
            with suppress(SolverFailure):
                heights = newton.balance(program, equal, _FIRST_ACCURACY).heights
        return socp.solve(program, self.circuits, heights, accuracy, self.mediate)

    def _heights(self) -> Array:
        """The latest, or else those that make the terms as equal as a change of scale can."""
        if self.solution is not None:
            return self.solution.heights
        log_c, log_d = self.program.logs(DOUBLE)
        points = np.array([(1, *e) for e in self.program.outer + self.program.inner], dtype=float)
        first = 1 if self.program.anchored else 0
        fit = np.linalg.lstsq(points[first:], np.concatenate([log_c, log_d])[first:], rcond=None)
        return -points[: len(log_c)] @ fit[0]

    def _price(self, solution: CircuitSolution, accuracy: Any) -> tuple[list[Circuit], Any]:
        """Better circuits, and what they could gain in value."""
        if self.fixed or self.envelope.is_simplex:
            return [], 0
        arithmetic, heights = solution.arithmetic, solution.heights
        mass, lowest = term_weights(self.program, solution)
        # A light term's circuit must be much better to be worth adding.
        least = accuracy * np.maximum(1, 1 / (4 * len(mass) * mass))
        noise = 1.5 * self._crowding if self._is_crowded and self._crowding > 2e-2 else 0
        new, values = self.envelope.better_circuits(heights, lowest - least, arithmetic, noise)
        undercut = np.where(values < lowest, lowest - values, 0 * lowest)
        known = set(solution.circuits)
        new = [circuit for circuit in new if circuit not in known]
        self._crowding = float(mass @ undercut / mass.sum())
        if noise and 4 * len(new) < len(mass):  # the crowd has thinned
            self._crowding = 0
            return self._price(solution, accuracy)
        gap = mass @ (1 - arithmetic.exp(-undercut - noise))
        return new, gap

    def _worth_keeping(self, solution: CircuitSolution, most_slack: float) -> list[Circuit]:
        """Drop idle circuits. Near the end each goes only once, so the rounds cannot cycle."""
        if self.fixed:
            return solution.circuits
        matrix = weight_matrix(solution.circuits, len(solution.heights), solution.arithmetic)
        (group, starts), levels = groups(solution.circuits), matrix @ solution.heights
        idle = levels - np.minimum.reduceat(levels, starts)[group] > most_slack
        if self._is_crowded:
            idle |= solution.shares < 0.02
        if self.program.anchored:
            # A term that loses its last circuit through the constant may become unpayable.
            through = np.array([c.outer[0] == 0 for c in solution.circuits]) * solution.shares
            idle &= (through == 0) | (through < np.maximum.reduceat(through, starts)[group])
        dropped = {c for c, flag in zip(solution.circuits, idle) if flag} - self._protected
        if not (self._is_crowded and self._crowding > _FIRST_ACCURACY):
            self._protected |= dropped
        return [circuit for circuit in solution.circuits if circuit not in dropped]
