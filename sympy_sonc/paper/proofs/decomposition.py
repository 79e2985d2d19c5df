"""Plain SONC: one polynomial as a sum of circuits.

The solver finds the *load*: the logarithm of the share of the positive terms that the circuits
need. A negative load leaves room, and is rounded. At a load of 0, the tight circuits are taken off
exactly, and the rest is a new problem. Where neither works, the program is solved to more digits.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from ...base.settings import Run, stage
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.binomials import Block
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.orthants import Magnitudes
from ...checker.polynomials.polynomial import Exponent, Polynomial
from ...checker.proof import Proof
from ..rounding.boundary import tight_part
from ..rounding.interior import Rounded, round_readably
from ..rounding.lifting import AnyBlock, Lifter
from ..solvers.circuit_program import CircuitProgram, CircuitSolution
from ..solvers.generation import Generator
from .refinement import MOST_TERMS_REFINED, Undecided, covered, ever_finer, term_sizes


class Decomposition(NamedTuple):
    blocks: list[AnyBlock]
    monomials: Polynomial


class Tight(NamedTuple):
    blocks: list[Block]
    terms: set[Exponent]

    def removed_from(self, f: Polynomial) -> Polynomial:
        return {e: c for e, c in f.items() if e not in self.terms}


@dataclass
class Plain:
    """The plain search for one goal. Facts and strictness are left to its caller."""

    goal: Goal
    run: Run
    most_digits: float = 0  # 0: as many as the coefficients suggest

    def __post_init__(self) -> None:
        self.lifter = Lifter(self.goal, self.run)
        self.pn_form = Magnitudes().reduce(self.goal)[0].polynomial
        if not self.most_digits and len(self.pn_form) <= MOST_TERMS_REFINED:
            self.most_digits = 100 + 2 * max(map(poly.bits, self.pn_form.values()), default=0)

    def prove(self) -> Proof:
        return self.lifter.proof(*self.decompose(self.pn_form))

    def decompose(self, f: Polynomial, must_be_tight: bool = False) -> Decomposition:
        blocks: list[AnyBlock] = []
        while (program := CircuitProgram.of(f)).inner:
            finish: Callable[[CircuitSolution], Rounded | None]
            finish = partial(round_readably, program, lifter=self.lifter)
            generator = self.covered(program)
            if must_be_tight and not blocks:
                finish = _refuse_room
            outcome = self.settle(generator, finish)
            self.run.solvers_used.append(generator.first_solver)
            blocks += outcome.blocks
            if not isinstance(outcome, Tight):
                return Decomposition(blocks, outcome.left_over(program))
            f = outcome.removed_from(f)
        return Decomposition(blocks, f)

    def covered(self, program: CircuitProgram) -> Generator:
        return covered(program, self.lifter.mediate, self.run)

    def settle[Result](
        self, generator: Generator, finish: Callable[[CircuitSolution], Result | None]
    ) -> Result | Tight:
        """Finish a solution that has room, or take off a tight part, or give up."""
        program, hint = generator.program, {}

        def wanted(solution: CircuitSolution) -> Any:
            return min(abs(solution.value), 1) / 32 if generator.hasty else 0

        with ever_finer(generator, wanted, self.most_digits) as solutions:
            for solution in solutions:
                hint = term_sizes(program, solution)
                if generator.is_overloaded():
                    raise Undecided("outside the cone", hint)
                with stage("round"):
                    if solution.value < -4 * solution.error:
                        if result := finish(solution):
                            return result
                        generator.hasty = False  # the room was an illusion, so solve in full
                    tight = Tight(*tight_part(program, solution, self.lifter))
                if tight.blocks:
                    return tight
        raise Undecided("on the boundary", hint)


def _refuse_room(solution: CircuitSolution) -> None:
    raise Undecided("on the boundary")
