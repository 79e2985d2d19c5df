"""The circuits that join the program.

Each is a fixed nonnegative polynomial with an unknown weight, so it costs one column however high
its degree. The first ones vanish at the claim's zeros, or use the claim's own coefficients. After
each round without a solution, the dual gives a height for every positive term, and each other term
gains the circuit that is best for those heights, as in plain SONC.
"""

import math
from collections.abc import Iterator

import numpy as np
from gmpy2 import mpq

from ..checker.polynomials.polynomial import Polynomial
from ..numerics.arrays import DOUBLE, Array
from ..numerics.short_numbers import monomial_at, simplest_between, simplest_near
from ..paper.solvers.circuit_program import Circuit
from ..paper.solvers.envelope import Envelope
from ..points.zeros import Zero
from .equations import GramProgram
from .levels import FactProduct, GramBlock
from .numeric import GramSolution
from .problem import Problem

_MOST_TERMS = 150
_RANDOM_COVERS = 6


class Circuits:
    def __init__(self, problem: Problem) -> None:
        self.problem, claim, goal = problem, problem.claim, problem.goal
        self.outer = sorted(e for e, c in claim.items() if c > 0 and goal.is_even(e))
        self.inner = sorted(claim) if len(claim) <= _MOST_TERMS and len(self.outer) > 1 else []
        self._polynomials: list[Polynomial] = []
        if not self.inner:
            return
        self._envelope = Envelope(self.outer, self.inner)
        norms = (np.array(self.outer, dtype=float) ** 2).sum(axis=1)
        norms, random = norms / norms.max(), np.random.default_rng(0)
        own = -DOUBLE.logs(claim[e] for e in self.outer)
        covers = [-norms, own, *(random.random(len(norms)) - norms for _ in range(_RANDOM_COVERS))]
        for circuit in sorted({circuit for heights in covers for circuit in self._best(heights)}):
            if not self._add_tight(circuit):
                self._add(
                    circuit, own[list(circuit.outer)] + np.log(np.array(circuit.weights, float))
                )

    def __bool__(self) -> bool:
        return bool(self._polynomials)

    def blocks(self) -> list[GramBlock]:
        """The circuits, and each positive term on its own."""
        origin = (0,) * self.problem.size
        terms = [GramBlock(FactProduct(e, ()), {e: mpq(1)}, [origin], ()) for e in self.outer]
        return terms + [
            GramBlock(FactProduct(origin, ()), f, [origin], (), is_circuit=True)
            for f in self._polynomials
        ]

    def improve(self, program: GramProgram, solution: GramSolution) -> bool:
        """Add the circuits that the dual solution asks for, and say whether there are any."""
        heights = dict.fromkeys(self.outer, -30.0)
        for piece, frame, dual in zip(program.pieces, solution.frames, solution.dual):
            if not piece.block.stabiliser and list(piece.block.factor) == [
                piece.block.product.exponent
            ]:
                heights[piece.block.product.exponent] = math.log(
                    max(dual[0, 0], 1e-12) / frame[0, 0] ** 2
                )
        levels, before = np.array([heights[e] for e in self.outer]), len(self._polynomials)
        for circuit in self._best(levels):
            if not self._add_tight(circuit):
                self._add(circuit, levels[list(circuit.outer)])
        return len(self._polynomials) > before

    def _best(self, heights: Array) -> Iterator[Circuit]:
        with DOUBLE.active():
            found = self._envelope.better_circuits(heights, np.inf, DOUBLE)[0]
        return (circuit for circuit in found if len(circuit.outer) > 1)

    def _add_tight(self, circuit: Circuit) -> bool:
        """A circuit whose inner term is not 0 at a zero of the claim has to vanish there."""
        inner = self.inner[circuit.inner]
        zero: Zero | None = next((z for z in self.problem.zeros if monomial_at(inner, z)), None)
        if zero is not None:
            terms = [self.outer[a] for a in circuit.outer]
            weights = [*zip(terms, circuit.weights), (inner, -sum(circuit.weights))]
            self._keep({e: mpq(weight) / monomial_at(e, zero) for e, weight in weights})
        return zero is not None

    def _add(self, circuit: Circuit, heights: Array) -> None:
        """The circuit that very nearly vanishes where its outer terms have these heights."""
        total, inner = sum(circuit.weights), self.inner[circuit.inner]
        shares = np.array([q / total for q in circuit.weights])
        logs = np.clip(shares @ heights - heights, -200, 200)
        ratios = [simplest_near(math.exp(x), 0.01) for x in logs]
        mean = mpq(math.exp(shares @ DOUBLE.logs(ratios)))
        most = (
            1
            if set(ratios) == {1}
            else simplest_between(mean * (1 - mpq(1, 10**4)), mean * (1 - mpq(1, 10**9)))
        )
        outer = {self.outer[a]: q * r for a, q, r in zip(circuit.outer, circuit.weights, ratios)}
        for sign in (-1,) if self.problem.goal.is_even(inner) else (-1, 1):
            self._keep(outer | {inner: mpq(sign * total * most)})

    def _keep(self, circuit: Polynomial) -> None:
        if circuit not in self._polynomials:
            self._polynomials.append(circuit)
