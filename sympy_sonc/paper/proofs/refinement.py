"""One program of circuits, solved ever more finely until its solution can be rounded.

cvxopt goes first on a small program, then Newton's method in doubles, and then the same method in
MPFR numbers, with twice the digits each time. Most programs need only the first of these.
"""

import math
import typing
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...base.settings import Run, stage
from ...checker.polynomials.polynomial import Exponent
from ...numerics.arrays import DOUBLE, Arithmetic
from ...numerics.mediation import Mediate, integer_weights
from ...points.polynomial_values import Hint
from ..cover import cover_with, sim_sel
from ..solvers.circuit_program import Circuit, CircuitProgram, CircuitSolution, SolverFailure
from ..solvers.envelope import Envelope
from ..solvers.generation import Generator

MOST_TERMS_REFINED = 250
_MOST_PAIRS_SELECTED_EXACTLY = 50


@dataclass
class Undecided(Exception):
    """No sum of circuits was found. The hint says where to look for a counterexample."""

    reason: str
    hint: Hint = field(default_factory=dict)


def covered(program: CircuitProgram, mediate: Mediate, run: Run) -> Generator:
    """A generator with a circuit for each inner term."""
    generator = Generator(program, mediate, run)
    if program.inner and program.outer:
        generator.circuits = generator.first_cover()
    found = {circuit.inner for circuit in generator.circuits}
    if exposed := [e for b, e in enumerate(program.inner) if b not in found]:
        raise Undecided("outside the cone", dict.fromkeys(exposed, 0.0))
    if run.cover == "paper":
        with stage("cover"):
            generator.circuits, generator.fixed = _paper_cover(program), True
    return generator


@contextmanager
def ever_finer(
    generator: Generator, wanted: Callable[[CircuitSolution], Any], most_digits: float
) -> Iterator[Iterator[CircuitSolution]]:
    """Ever finer solutions. The caller's loop over them runs in each one's arithmetic."""
    with closing(_solutions(generator, wanted, most_digits)) as solutions:
        yield solutions


def term_sizes(program: CircuitProgram, solution: CircuitSolution) -> Hint:
    log_c, log_d = program.logs(solution.arithmetic)
    sizes = dict(zip(program.outer, log_c + solution.heights))
    for b, outer, weights in solution.circuits:
        level = sum(q * solution.heights[a] for a, q in zip(outer, weights)) / sum(weights)
        sizes[program.inner[b]] = min(log_d[b] + level, sizes.get(program.inner[b], math.inf))
    return sizes


def _solutions(
    generator: Generator, wanted: Callable[[CircuitSolution], Any], most_digits: float
) -> typing.Generator[CircuitSolution]:
    run = generator.run
    with_socp = run.solver == "socp" or (run.solver == "auto" and generator.has_few_cones())
    if with_socp:
        generator.scout(wanted)
        with_socp = run.solver == "socp" or (
            generator.has_few_cones() and not generator.is_overloaded()
        )
    attempts = [("socp", DOUBLE), ("circuit", DOUBLE)] if with_socp else [("circuit", DOUBLE)]
    while (digits := attempts[-1][1].digits) < most_digits:
        attempts.append(("circuit", Arithmetic(2 * digits)))
    failures, solved = 0, False
    while attempts and failures < 3:
        name, arithmetic = attempts.pop(0)
        with arithmetic.active():
            try:
                solution = generator.optimise(name, arithmetic, wanted)
            except SolverFailure:
                failures += 1
                if run.solver == "auto" and not with_socp and failures == 1:
                    attempts.insert(0, ("socp", DOUBLE))
                continue
            generator.first_solver, solved = generator.first_solver or name, True
            yield solution
    if not solved:
        raise Undecided("solver failure")


def _paper_cover(program: CircuitProgram) -> list[Circuit]:
    outer, inner = ({e: i for i, e in enumerate(part)} for part in (program.outer, program.inner))
    circuits = set()

    def select(point: Exponent, favoured: Exponent) -> tuple[Exponent, ...]:
        """SimSel is a linear program. A large one is solved in floats, and then made exact."""
        found: list[Circuit] = []
        if len(outer) * len(inner) > _MOST_PAIRS_SELECTED_EXACTLY:
            costs = np.random.default_rng(0).random(len(outer)) / 1e7
            costs[outer[favoured]] = -1
            with DOUBLE.active():
                found = Envelope(program.outer, [point]).better_circuits(costs, np.inf, DOUBLE)[0]
        if not found:
            simplex = sim_sel(point, program.outer, favoured)
            weights = integer_weights(list(simplex.values()))
            found = [Circuit(0, tuple(outer[a] for a in simplex), weights)]
        circuits.add(found[0]._replace(inner=inner[point]))
        return tuple(program.outer[a] for a in found[0].outer)

    cover_with(select, program.outer, program.inner)
    return sorted(circuits)
