"""Plain SONC: a polynomial, or its best lower bound, as a sum of circuits.

Each problem climbs a ladder of solvers and precisions until its answer can be rounded.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import gmpy2
from gmpy2 import mpfr, mpq

from ..checker import polynomial as poly
from ..checker.goal import Goal, Proof
from ..checker.polynomial import Exponent, Polynomial, Rational
from ..checker.squares import Block
from ..checker.steps import Magnitudes
from ..exact.linear import barycentric
from ..exact.mediation import integer_weights
from ..exact.numbers import decimal_between, log2, recognise, simplest_near
from ..paper.cover import interruptible_cover
from ..rounding.boundary import tight_part
from ..rounding.interior import Rounded, round_finely, round_readably
from ..rounding.lifting import Lifter
from ..run import OutOfTime, Run, stage
from ..solvers.arithmetic import DOUBLE, Arithmetic
from ..solvers.generation import Generator
from ..solvers.program import Circuit, Program, Solution, SolverFailure, term_weights
from .descent import lowest_ratio

_MOST_TERMS_REFINED = 250

Result = TypeVar("Result")
# The logarithm of each term's size where the polynomial comes closest to being negative.
Hint = dict[Exponent, Any]


@dataclass
class Undecided(Exception):
    reason: str
    hint: Hint = field(default_factory=dict)


class Bound(NamedTuple):
    value: Rational
    proof: Proof
    converged: bool = True


class _Tight(NamedTuple):
    blocks: list[Block]
    terms: set[Exponent]


@dataclass
class Plain:
    """The plain search for one goal. Facts and strictness are left to its caller."""

    goal: Goal
    run: Run
    most_digits: int = 0  # 0: as many as the coefficients suggest
    before_refining: Callable[[Hint], None] = lambda hint: None

    def __post_init__(self) -> None:
        self.lifter = Lifter(self.goal, self.run)
        self.pn_form = Magnitudes().reduce(self.goal)[0].polynomial
        self.origin = (0,) * len(self.goal.signs)
        longest = max(map(poly.bits, self.pn_form.values()), default=0)
        self.most_digits = self.most_digits or 100 + 2 * longest

    def prove(self) -> Proof:
        return self.lifter.proof(*self._decompose(self.pn_form))

    def bound(self, tolerance: Rational) -> Bound:
        constant = self.pn_form.get(self.origin, mpq(0))
        f, peeled = self.pn_form, []
        while True:
            generator = self._generator(Program.of(f, self.origin))
            if not (tight := self._make_feasible(generator)):
                break
            f, peeled = _without(f, tight.terms), peeled + tight.blocks
        need, blocks, monomials, converged = self._least_constant(
            generator, _without(f, {self.origin}), constant, tolerance
        )
        return Bound(constant - need, self.lifter.proof(peeled + blocks, monomials), converged)

    def _decompose(self, f: Polynomial) -> tuple[list[Block], Polynomial]:
        blocks: list[Block] = []
        while (program := Program.of(f)).inner:
            outcome = self._settle(
                self._generator(program),
                lambda p, solution: round_readably(p, solution, self.lifter, self.run.tick),
            )
            blocks += outcome.blocks
            if isinstance(outcome, Rounded):
                return blocks, _left_over(program, outcome)
            f = _without(f, outcome.terms)
        return blocks, f

    def _generator(self, program: Program) -> Generator:
        generator = Generator(program, self.lifter.mediate, self.run)
        if program.inner and program.outer:
            generator.circuits = generator.first_cover()
        covered = {circuit.inner for circuit in generator.circuits}
        if exposed := [e for b, e in enumerate(program.inner) if b not in covered]:
            raise Undecided("outside the cone", dict.fromkeys(exposed, 0.0))
        if self.run.cover == "paper":
            with stage("cover"):
                generator.circuits, generator.fixed = _paper_cover(program, self.run), True
        return generator

    def _solutions(
        self, generator: Generator, wanted: Callable[[Solution], Any], digits: float = 0
    ) -> Iterator[Solution]:
        """Ever finer solutions. The caller's loop runs in each one's arithmetic."""
        program, solver = generator.program, self.run.solver
        if solver == "socp" or (solver == "auto" and generator.has_few_cones()):
            generator.scout(wanted)
        if solver == "auto":
            solver = "socp" if generator.has_few_cones() else "circuit"
        rungs = [("socp", DOUBLE)] * (solver == "socp") + [("circuit", DOUBLE)]
        precision = 26
        if len(program.outer) + len(program.inner) <= _MOST_TERMS_REFINED or digits > 12:
            while precision < 2 * max(self.most_digits, digits):
                rungs, precision = [*rungs, ("circuit", Arithmetic(precision))], 2 * precision
        failures, solved = 0, False
        while rungs and failures < 3:
            name, arithmetic = rungs.pop(0)
            with arithmetic.active():
                try:
                    solution = generator.optimise(name, arithmetic, wanted)
                except SolverFailure:
                    failures += 1
                    if self.run.solver == "auto" and solver == "circuit" and failures == 1:
                        rungs.insert(0, ("socp", DOUBLE))
                    continue
                if not solved:
                    self.run.solvers_used.append(name)
                solved = True
                yield solution
        if not solved:
            raise Undecided("solver failure")

    def _settle(
        self, generator: Generator, finish: Callable[[Program, Solution], Result | None]
    ) -> Result | _Tight:
        """Finish a solution that has room, or take off a tight part, or give up."""
        program, hint, refuted = generator.program, {}, False
        generator.on_solution = lambda s: self.run.report(f"load {float(s.value):+.3g}")
        solutions = self._solutions(
            generator, lambda s: min(abs(s.value), 1) / 32 * generator.hasty
        )
        with contextlib.closing(solutions):  # type: ignore[type-var]
            for solution in solutions:
                hint = _hint(program, solution)
                if solution.value > 4 * solution.error:
                    raise Undecided("outside the cone", hint)
                with stage("round"):
                    if solution.value < -4 * solution.error:
                        if result := finish(program, solution):
                            return result
                        generator.hasty = False  # the room was an illusion, so solve in full
                    blocks, terms = tight_part(program, solution, self.lifter, self.run.tick)
                if blocks:
                    return _Tight(blocks, terms)
                if not refuted and solution.error < 1e-10:
                    refuted = True
                    self.before_refining(hint)
        raise Undecided("on the boundary", hint)

    def _make_feasible(self, generator: Generator) -> _Tight | None:
        """Terms with no circuit through the constant must be paid for by the others alone."""
        program = generator.program
        anchored = {circuit.inner for circuit in generator.circuits if circuit.outer[0] == 0}
        far = [b for b in range(len(program.inner)) if b not in anchored]
        if not far:
            return None
        faces = Program(
            program.outer[1:],
            program.c[1:],
            [program.inner[b] for b in far],
            [program.d[b] for b in far],
        )
        helper, place = (
            Generator(faces, self.lifter.mediate, self.run),
            dict(map(reversed, enumerate(far))),
        )
        helper.fixed, helper.circuits = (
            generator.fixed,
            [
                Circuit(place[b], tuple(a - 1 for a in outer), weights)
                for b, outer, weights in generator.circuits
                if b in place
            ],
        )
        outcome = self._settle(helper, lambda _, solution: solution)
        if isinstance(outcome, _Tight):
            return outcome
        generator.add_for_good(
            Circuit(far[b], tuple(a + 1 for a in outer), weights)
            for b, outer, weights in outcome.circuits
        )
        return None

    def _least_constant(
        self, generator: Generator, f: Polynomial, constant: Rational, tolerance: Rational
    ) -> tuple[Rational, list[Block], Polynomial, bool]:
        """The least constant that makes f a sum of circuits, with that sum."""
        program, unit = generator.program, generator.program.c[0]
        if found := self._with_constant(f, mpq(0)):
            return self._greatest_surplus(f, constant, tolerance) or (mpq(0), *found, True)

        def allowance(need: Rational) -> Rational:
            return tolerance * max(min(abs(constant - need), need), unit)

        def wanted(solution: Solution) -> Any:
            need = _need(solution)
            return solution.arithmetic.number(allowance(need) / (need + unit) / 32)

        def finish(solution: Solution, tick: Callable[[], None]) -> Rounded | None:
            reserve = max(
                min(solution.error, wanted(solution)) / 100, 10 * solution.arithmetic.accuracy
            )
            with stage("round"):
                for widening in (1, 100, 10_000):
                    if result := round_finely(
                        program, solution, reserve * widening, self.lifter, tick
                    ):
                        return result
            return None

        generator.on_solution = lambda s: self.run.report(f"bound {mpfr(constant - _need(s)):.9g}")
        best, converged = None, False
        solutions = self._solutions(generator, wanted, _digits(tolerance))
        try:
            for solution in solutions:
                need = _need(solution)
                error = mpq(solution.error) * (need + unit)
                for guess in _simple_needs(generator, constant) if error < allowance(need) else ():
                    if found := self._with_constant(f, guess):
                        return guess, *found, True
                rounded = finish(solution, self.run.tick)
                if rounded and (best is None or rounded.taken[0] < best.taken[0]):
                    best = rounded
                if converged := bool(best and best.taken[0] - need + error <= allowance(need) / 2):
                    break
        except OutOfTime:
            if best is None and generator.solution is not None:
                with generator.solution.arithmetic.active():
                    best = finish(generator.solution, lambda: None)
            if best is None:
                raise
        finally:
            solutions.close()  # type: ignore[attr-defined]
        if best is None:
            raise Undecided("solver failure")
        highest = constant - best.taken[0]
        need = constant - decimal_between(highest - allowance(best.taken[0]) / 2, highest)
        paid = replace(program, c=[need, *program.c[1:]])
        return need, best.blocks, _left_over(paid, best), converged

    def _greatest_surplus(
        self, f: Polynomial, constant: Rational, tolerance: Rational
    ) -> tuple[Rational, list[Block], Polynomial, bool] | None:
        """With negative exponents the constant can be an inner term: how large can it be?"""
        if not any(a < 0 for e in f for a in e):
            return None
        surplus = sum(c for c in f.values() if c > 0)
        try:
            generator = self._generator(Program.of(f | {self.origin: -surplus}))
        except Undecided:
            return None
        program = generator.program
        b, allowance = program.inner.index(self.origin), tolerance * surplus

        def wanted(solution: Solution) -> Any:
            share = term_weights(generator.program, solution)[0][b]
            return max(
                abs(solution.value) / 100,
                share * solution.arithmetic.number(allowance / surplus) / 100,
            )

        # Dinkelbach's iteration: each y gives an upper bound, at which the next y is found.
        for _ in range(40):
            generator.program = replace(program, d=[*program.d[:b], surplus, *program.d[b + 1 :]])
            with contextlib.closing(
                self._solutions(generator, wanted, _digits(tolerance))
            ) as solutions:
                for solution in solutions:
                    share = term_weights(generator.program, solution)[0][b]
                    excess = mpq(-gmpy2.expm1(-mpfr(solution.value)) / max(share, 1e-300))
                    if solution.error <= 8 * wanted(solution):
                        break
            change = surplus * min(max(excess, 0), mpq(999, 1000))
            surplus = simplest_near(surplus - change, tolerance / 10**6)
            allowance = tolerance * max(min(abs(constant + surplus), surplus), min(1, *program.c))
            if change < allowance / 10:
                break
        guesses = [
            (guess, True) for guess in _simple_values(constant, -surplus, allowance / 10, 12)
        ]
        for widening in (1, 100, 10_000):
            top = constant + surplus - allowance * widening / 2
            guesses.append(
                (constant - decimal_between(top - allowance * widening / 2, top), widening == 1)
            )
        for need, converged in guesses:
            if need < 0 and (found := self._with_constant(f, need)):
                return need, *found, converged
        return None

    def _with_constant(
        self, f: Polynomial, value: Rational
    ) -> tuple[list[Block], Polynomial] | None:
        f = poly.add(f, poly.constant(value, len(self.origin)))
        if len(f) > _MOST_TERMS_REFINED:  # a negative point is much cheaper to find than the load
            with DOUBLE.active():
                if lowest_ratio(f, [0] * len(self.origin), DOUBLE, self.run.tick)[1] < -1e-9:
                    return None
        try:
            return self._decompose(f)
        except Undecided:
            return None


def _simple_needs(generator: Generator, constant: Rational) -> Iterator[Rational]:
    """Rationals that the optimum may well be: it, the bound or the minimiser is simple."""
    program, seen = generator.program, set()
    terms = [*zip(program.outer, program.c)][1:] + [
        (e, -d) for e, d in zip(program.inner, program.d)
    ]
    for most_terms, digits in ((math.inf, 0), (40, 13), (12, 26)):
        solution = generator.polished(digits) if len(terms) <= most_terms else None
        if solution is None:
            continue
        with solution.arithmetic.active():
            need = _need(solution)
            error = 4 * mpq(solution.error) * (need + program.c[0])
            guesses = _simple_values(constant, need, error, 12)
            if digits:
                sizes, accuracy = _hint(program, solution), solution.error**0.5
                y = [recognise(gmpy2.exp(mpfr(sizes[e])) / abs(c), accuracy, 4) for e, c in terms]
                if None not in y:
                    guesses.append(-sum(c * value for (_, c), value in zip(terms, y)))
        yield from sorted({g for g in guesses if g > 0 and abs(g - need) <= error} - seen)
        seen.update(guesses)


def _need(solution: Solution) -> Rational:
    """What the circuits take from the constant term."""
    return mpq(gmpy2.exp(mpfr(solution.value)))


def _simple_values(
    constant: Rational, need: Rational, error: Rational, evidence: int
) -> list[Rational]:
    guesses = []
    for offset in (constant, 0):
        size = abs(need - offset)
        guess = 0 if size <= error else recognise(mpfr(need - offset), error / size, evidence)
        guesses += [] if guess is None else [mpq(offset + guess)]
    return guesses


def _digits(tolerance: Rational) -> float:
    return 3 - log2(tolerance) * math.log10(2)


def _hint(program: Program, solution: Solution) -> Hint:
    log_c, log_d = program.logs(solution.arithmetic)
    hint = dict(zip(program.outer, log_c + solution.heights))
    for b, outer, weights in solution.circuits:
        level = sum(q * solution.heights[a] for a, q in zip(outer, weights)) / sum(weights)
        hint[program.inner[b]] = min(log_d[b] + level, hint.get(program.inner[b], math.inf))
    return hint


def _paper_cover(program: Program, run: Run) -> list[Circuit]:
    outer, inner = ({e: i for i, e in enumerate(part)} for part in (program.outer, program.inner))
    return sorted(
        Circuit(
            inner[b],
            tuple(map(outer.__getitem__, trellis)),
            integer_weights(barycentric(trellis, b) or ()),
        )
        for trellis, b in interruptible_cover(program.outer, program.inner, run.tick)
    )


def _left_over(program: Program, rounded: Rounded) -> Polynomial:
    return {
        e: c - taken for e, c, taken in zip(program.outer, program.c, rounded.taken) if c != taken
    }


def _without(f: Polynomial, terms: set[Exponent]) -> Polynomial:
    return {e: c for e, c in f.items() if e not in terms}
