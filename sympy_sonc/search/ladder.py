"""One program, solved ever more finely: cvxopt, Newton's method in doubles, then in MPFR."""

from __future__ import annotations

import math
import typing
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from typing import Any

from ..checker.polynomial import Exponent
from ..exact.linear import barycentric
from ..exact.mediation import Mediate, integer_weights
from ..paper.cover import simplex_cover
from ..run import Run, stage
from ..solvers.arithmetic import DOUBLE, Arithmetic
from ..solvers.generation import Generator
from ..solvers.program import Circuit, Program, Solution, SolverFailure

MOST_TERMS_REFINED = 250

# The logarithm of each term's size where the polynomial comes closest to being negative.
Hint = dict[Exponent, Any]


@dataclass
class Undecided(Exception):
    reason: str
    hint: Hint = field(default_factory=dict)


def covered(program: Program, mediate: Mediate, run: Run) -> Generator:
    """A generator with a circuit for each inner term."""
    generator = Generator(program, mediate, run)
    if program.inner and program.outer:
        generator.circuits = generator.first_cover()
    found = {circuit.inner for circuit in generator.circuits}
    if exposed := [e for b, e in enumerate(program.inner) if b not in found]:
        raise Undecided("outside the cone", dict.fromkeys(exposed, 0.0))
    if run.cover == "paper":
        with stage("cover"):
            generator.circuits, generator.fixed = _paper_cover(program, run), True
    return generator


@contextmanager
def ladder(
    generator: Generator, wanted: Callable[[Solution], Any], most_digits: float
) -> Iterator[Iterator[Solution]]:
    """Ever finer solutions. The caller's loop over them runs in each one's arithmetic."""
    with closing(_climb(generator, wanted, most_digits)) as solutions:
        yield solutions


def term_sizes(program: Program, solution: Solution) -> Hint:
    log_c, log_d = program.logs(solution.arithmetic)
    sizes = dict(zip(program.outer, log_c + solution.heights))
    for b, outer, weights in solution.circuits:
        level = sum(q * solution.heights[a] for a, q in zip(outer, weights)) / sum(weights)
        sizes[program.inner[b]] = min(log_d[b] + level, sizes.get(program.inner[b], math.inf))
    return sizes


def _climb(
    generator: Generator, wanted: Callable[[Solution], Any], most_digits: float
) -> typing.Generator[Solution, None, None]:
    run = generator.run
    with_socp = run.solver == "socp" or (run.solver == "auto" and generator.has_few_cones())
    if with_socp:
        generator.scout(wanted)
        with_socp = run.solver == "socp" or (
            generator.has_few_cones() and not generator.is_overloaded()
        )
    rungs = [("socp", DOUBLE)] * with_socp + [("circuit", DOUBLE)]
    while (digits := rungs[-1][1].digits) < most_digits:
        rungs.append(("circuit", Arithmetic(2 * digits)))
    failures, solved = 0, False
    while rungs and failures < 3:
        name, arithmetic = rungs.pop(0)
        with arithmetic.active():
            try:
                solution = generator.optimise(name, arithmetic, wanted)
            except SolverFailure:
                failures += 1
                if run.solver == "auto" and not with_socp and failures == 1:
                    rungs.insert(0, ("socp", DOUBLE))
                continue
            generator.first_solver, solved = generator.first_solver or name, True
            yield solution
    if not solved:
        raise Undecided("solver failure")


def _paper_cover(program: Program, run: Run) -> list[Circuit]:
    outer, inner = ({e: i for i, e in enumerate(part)} for part in (program.outer, program.inner))
    circuits = []
    for trellis, b in simplex_cover(program.outer, program.inner):
        weights = integer_weights(barycentric(trellis, b) or ())
        circuits.append(Circuit(inner[b], tuple(outer[a] for a in trellis), weights))
    return sorted(circuits)
