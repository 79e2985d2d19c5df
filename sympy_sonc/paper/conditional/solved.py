"""A signomial program with its solution in floats, and the ways to round that to a proof."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from gmpy2 import mpq

from ...base.settings import Run
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...numerics.short_numbers import decimal_between, length, recognise, simplest_near
from ..proofs.decomposition import Plain
from ..proofs.least_constant import ProvedBound
from ..proofs.refinement import MOST_TERMS_REFINED, Undecided
from .exponential_cones import by_exponential_cones
from .inequalities import Inequalities, Multipliers, Remainder, as_step
from .many_centres import by_newton_steps
from .preparation import Prepared
from .signomial import Relaxed, SignomialProgram

_FINEST_TOLERANCE = 1e-9  # that the solvers aim at
_ROUGHEST_SOLUTION = 1e-3  # that is of any use
_MOST_VARIABLES_A_CENTRE = 25  # for Newton's method to go first, as its matrices are dense
_MOST_ROWS_READABLE = 30
_MOST_BITS_WHEN_LARGE = 16
_TOLERANCES_OF_A_MULTIPLIER = (1e-2, 1e-4)


def solve(
    state: Prepared, program: SignomialProgram, run: Run, tolerance: Rational
) -> SolvedProgram | None:
    """With the first solution that is accurate enough, or else with the best."""
    best, solvers = None, [by_exponential_cones, by_newton_steps]
    if state.goal.size <= _MOST_VARIABLES_A_CENTRE * (len(program.centres) - 1):
        solvers.reverse()
    accuracy = float(max(tolerance, _FINEST_TOLERANCE)) / 1000
    for found in (found for solver in solvers for found in solver(program, accuracy)):
        run.report(f"bound {found.value:.9g}")
        solved = SolvedProgram(state, program, found, run, tolerance)
        if found.error < (best.found.error if best else _ROUGHEST_SOLUTION * solved.size):
            best = solved
            if found.error <= best.allowance / 10:
                break
    return best


@dataclass(frozen=True)
class SolvedProgram:
    """Its proofs are of the goal that `state` began with."""

    state: Prepared
    program: SignomialProgram
    found: Relaxed
    run: Run
    tolerance: Rational

    @cached_property
    def size(self) -> Rational:
        """That of the value. Near 0, errors count against the coefficients, as in plain SONC."""
        sizes = [abs(c) for c in self.program.coefficients if c]
        unit = min(1, abs(self.program.coefficients[0]) or min(sizes, default=1))
        return mpq(max(abs(self.found.value) if math.isfinite(self.found.value) else 0, unit))

    @property
    def allowance(self) -> float:
        """The loss that solving and rounding may cause."""
        return float(max(self.tolerance, _FINEST_TOLERANCE) * self.size)

    def bound(self) -> ProvedBound | None:
        if math.isinf(self.found.value):
            return None
        value, error = mpq(self.found.value), 10 * self.found.error + 1e-10 * self.size
        simple = mpq(0) if abs(value) <= error else recognise(self.found.value, error / abs(value))
        # A long fraction may fit by chance, and plain circuits are slow to fail on a large program.
        is_small = len(self.program.owners) <= _MOST_ROWS_READABLE
        is_likely = simple is not None and (is_small or length(simple) <= _MOST_BITS_WHEN_LARGE)
        if is_likely and (proof := self._in_simple_numbers(simple)):
            return ProvedBound(simple, proof)
        if (remainder := self._rounded(value - self.tolerance * self.size / 4)) is None:
            return None
        allowed, level = self.tolerance * self.size, remainder.terms[self.state.origin]
        if level != self.program.coefficients[0]:
            level = decimal_between(level - allowed / 2, level)
        if self.run.mediated == "paper" or self.run.solver == "socp":  # the squares as asked
            found = self._by_plain_circuits(remainder.multipliers, level, 0)
        else:
            found = self._finished(remainder.proof(self.state.origin, level))
        converged = value + mpq(self.found.error) - level <= allowed
        return ProvedBound(level, found, converged) if found else None

    def proofs(self) -> Iterator[Proof]:
        """Candidates for a proof of the goal, the most readable first."""
        value = self.found.value
        if value >= -self.allowance - 10 * self.found.error:
            is_readable = len(self.program.owners) <= _MOST_ROWS_READABLE
            if (is_readable or value < self.allowance) and (proof := self._in_simple_numbers(0)):
                yield proof
            yield from filter(None, [self.proof_of(0)])

    def proof_of(self, level: Rational) -> Proof | None:
        """The proof of a bound that is some way below the value."""
        origin, remainder = self.state.origin, self._rounded(level)
        if remainder is None or remainder.terms[origin] < level:
            return None
        return self._finished(remainder.proof(origin, level))

    @cached_property
    def _inequalities(self) -> Inequalities:
        return Inequalities(self.program, self.found, self.allowance, is_short=True)

    def _rounded(self, level: Rational) -> Remainder | None:
        """With short weights if those reach the level, and otherwise with the better ones."""
        short, origin = self._inequalities.rounded(), self.state.origin
        if short and short.terms[origin] >= level:
            return short
        long = Inequalities(self.program, self.found, self.allowance, is_short=False).rounded()
        return max(filter(None, (short, long)), key=lambda own: own.terms[origin], default=None)

    def _in_simple_numbers(self, level: Rational) -> Proof | None:
        """A tight bound needs the exact multipliers, which are often simple fractions."""
        if len(self.program.owners) > MOST_TERMS_REFINED:
            return None
        rough, tried = self._inequalities.rough_multipliers(), []
        for tolerance in _TOLERANCES_OF_A_MULTIPLIER:
            simple = {key: simplest_near(m, tolerance) for key, m in rough.items()}
            if simple not in tried and (proof := self._by_plain_circuits(simple, level, 1)):
                return proof
            tried.append(simple)
        return None

    def _by_plain_circuits(
        self, multipliers: Multipliers, level: Rational, digits: int
    ) -> Proof | None:
        step = as_step(self.program, multipliers)
        [goal] = step.reduce(self.state.goal)
        goal = replace(goal, polynomial=poly.add(goal.polynomial, {self.state.origin: -level}))
        try:
            proof = Plain(goal.on_whole_orthants(), self.run, digits).prove()
        except Undecided:
            return None
        return self._finished(Proof(step, (proof,)) if multipliers else proof)

    def _finished(self, proof: Proof) -> Proof:
        self.run.solvers_used.append(self.found.solver)
        return self.state.proof(proof)
