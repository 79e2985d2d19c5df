"""The optimal SONC bound: the least constant term with which a polynomial is a sum of circuits.

Call that constant the *need*. The bound is the polynomial's own constant minus the need.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from ...base.budget import OutOfTime, overtime, seconds_left, tick, time_limit
from ...base.settings import Run, stage
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...numerics.arrays import DOUBLE
from ...numerics.short_numbers import decimal_between, log2, recognise, simplest_near
from ...points.descent import is_negative_on_the_diagonal, lowest_ratio
from ..rounding.interior import Rounded, round_finely
from ..rounding.lifting import AnyBlock
from ..solvers.circuit_program import Circuit, CircuitProgram, CircuitSolution, term_weights
from ..solvers.generation import Generator
from .decomposition import Decomposition, Plain, Tight
from .refinement import Undecided, ever_finer, term_sizes

_FEWEST_TERMS_DESCENDED = 40
_FEWEST_TERMS_FOR_SLOW_ROUNDS = 800
_MOST_TERMS_POLISHED = 40
_MOST_TERMS_PRINTED = 4  # inner ones
_FINEST_TOLERANCE_PRINTED = 1e-9


class ProvedBound(NamedTuple):
    value: Rational
    proof: Proof
    converged: bool = True


class _Met(NamedTuple):
    need: Rational
    decomposition: Decomposition
    converged: bool = True


def plain_bound(goal: Goal, run: Run, tolerance: Rational) -> ProvedBound:
    return _Search(goal, run, tolerance).bound()


class _Search:
    def __init__(self, goal: Goal, run: Run, tolerance: Rational) -> None:
        self.plain, self.run, self.tolerance = Plain(goal, run), run, tolerance
        self.origin, self.f = (0,) * goal.size, self.plain.pn_form
        self.constant = self.f.get(self.origin, mpq(0))
        self.unit = min(1, abs(self.constant) or min(map(abs, self.f.values()), default=1))
        self.plain.most_digits = max(self.plain.most_digits, 5 - log2(tolerance) * math.log10(2))

    def bound(self) -> ProvedBound:
        peeled: list[AnyBlock] = []
        if (met := self._next_to_no_need()) is None:
            generator = self.plain.covered(CircuitProgram.of(self.f, self.origin))
            while tight := self._pay_for_far_faces(generator, generator.fixed):
                peeled += tight.blocks
                self.f = tight.removed_from(self.f)
                generator = self.plain.covered(CircuitProgram.of(self.f, self.origin))
            self.unit = generator.program.c[0]
            met = self._positive_need(generator)
        blocks, monomials = met.decomposition
        proof = self.plain.lifter.proof(peeled + blocks, monomials)
        return ProvedBound(self.constant - met.need, proof, met.converged)

    def _next_to_no_need(self) -> _Met | None:
        """A need of 0 or less; or, in a large program, one far below the tolerance.

        The general search would reach a tiny need only slowly, as each round divides it by about
        3. But it always has some bound to return, so it is left half of the time.
        """
        needs, share = [mpq(0)], 1.0
        if len(self.f) >= _FEWEST_TERMS_FOR_SLOW_ROUNDS:
            least, share = self._allowance(mpq(0)) / 1000, 1 / 2
            needs.append(self._short(least, least))
        for need in needs:
            try:
                with time_limit(seconds_left() * share):
                    found = self._with_constant(need)
            except OutOfTime:
                tick()
                return None
            if found:
                try:
                    return self._negative_need() or _Met(need, found)
                except OutOfTime:
                    return _Met(need, found, converged=False)
        return None

    def _pay_for_far_faces(self, generator: Generator, keeps_cover: bool) -> Tight | None:
        """Terms with no circuit through the constant must be paid for by the others alone."""
        program = generator.program
        near = {circuit.inner for circuit in generator.circuits if circuit.outer[0] == 0}
        far = [b for b in range(len(program.inner)) if b not in near]
        if not far:
            return None
        inner, d = ([terms[b] for b in far] for terms in (program.inner, program.d))
        faces = Generator(
            CircuitProgram(program.outer[1:], program.c[1:], inner, d), generator.mediate, self.run
        )
        if self.run.solver == "auto":  # a side question is not worth a round of cvxopt
            faces.run = replace(self.run, solver="circuit")
        place = {b: k for k, b in enumerate(far)}
        faces.fixed = keeps_cover
        faces.circuits = [
            Circuit(place[b], tuple(a - 1 for a in outer), weights)
            for b, outer, weights in generator.circuits
            if b in place
        ]
        try:
            outcome = self.plain.settle(faces, lambda solution: solution)
        except Undecided:
            if not keeps_cover:
                raise
            # The paper's cover gives no bound at all here, so it gains the circuits that it lacks.
            generator.add_for_good(generator.first_cover())
            return self._pay_for_far_faces(generator, keeps_cover=False)
        if isinstance(outcome, Tight):
            return outcome
        generator.add_for_good(
            Circuit(far[b], tuple(a + 1 for a in outer), weights)
            for b, outer, weights in outcome.circuits
        )
        return None

    def _positive_need(self, generator: Generator) -> _Met:
        program, best, converged = generator.program, None, False
        generator.constant = self.constant
        # A small program will be polished anyway, to see whether its optimum is rational.
        is_small = len(self.f) <= _MOST_TERMS_POLISHED and self.run.solver != "socp"
        try:
            wanted = (lambda solution: 0) if is_small else self._wanted
            with ever_finer(generator, wanted, self.plain.most_digits) as solutions:
                for solution in solutions:
                    need, error = _need(solution), self._error(solution)
                    if error < self._allowance(need) and (met := self._simple_need(generator)):
                        return met
                    rounded = self._round(program, solution)
                    if rounded and (best is None or rounded.taken[0] < best.taken[0]):
                        best = rounded
                    if best and best.taken[0] - need + error <= self._allowance(need) / 2:
                        converged = True
                        break
        except OutOfTime:
            if best is None and generator.solution is not None:
                with generator.solution.arithmetic.active(), overtime():
                    best = self._round(program, generator.solution)
            if best is None:
                raise
        if best is None:
            raise Undecided("solver failure")
        self.run.solvers_used.append(generator.first_solver or "circuit")
        need = self._short(best.taken[0], self._allowance(best.taken[0]) / 2)
        if len(program.inner) <= _MOST_TERMS_PRINTED and (short := self._in_short_numbers(need)):
            return _Met(need, short, converged)
        monomials = best.left_over(replace(program, c=[need, *program.c[1:]]))
        return _Met(need, Decomposition(best.blocks, monomials), converged)

    def _in_short_numbers(self, need: Rational) -> Decomposition | None:
        """Once the bound is fixed, the little room that it leaves allows simpler squares."""
        if self.tolerance < _FINEST_TOLERANCE_PRINTED:
            return None
        run = replace(self.run, solver="circuit", solvers_used=[], on_round=lambda status: None)
        with suppress(Undecided, OutOfTime):
            return Plain(self.plain.goal, run, 1).decompose(self.f | {self.origin: need})
        return None

    def _negative_need(self) -> _Met | None:
        """With negative exponents the constant can be an inner term: how large can it be?"""
        if not any(a < 0 for e in self.f for a in e):
            return None
        need = -sum(c for c in self.f.values() if c > 0)
        try:
            generator = self.plain.covered(CircuitProgram.of(self.f | {self.origin: need}))
        except Undecided:
            return None
        program, generator.hasty = generator.program, False
        b = program.inner.index(self.origin)

        def share(solution: CircuitSolution) -> Any:
            return max(term_weights(generator.program, solution)[0][b], 1e-300)

        def wanted(solution: CircuitSolution) -> Any:
            relative = solution.arithmetic.number(self._allowance(need) / -need)
            return max(abs(solution.value), share(solution) * relative) / 100

        # Dinkelbach's iteration: each y bounds the constant, and at that bound the next y is found.
        for _ in range(40):
            generator.program = replace(program, d=[*program.d[:b], -need, *program.d[b + 1 :]])
            with ever_finer(generator, wanted, self.plain.most_digits) as solutions:
                for solution in solutions:
                    excess = mpq(-gmpy2.expm1(-mpfr(solution.value)) / share(solution))
                    if solution.error <= 8 * wanted(solution):
                        break
            change = need * min(max(excess, -1), mpq(999, 1000))
            need = simplest_near(need - change, self.tolerance / 10**6)
            if abs(change) < self._allowance(need) / 10:
                break
        allowance = self._allowance(need)
        for guess in self._simple_values(need, allowance / 10):
            if (found := self._with_constant(guess)) and len(found.monomials) < len(program.outer):
                return _Met(guess, found)
        for slack in (allowance / 2, 100 * allowance, 10_000 * allowance):
            if (short := self._short(need + slack, slack)) < 0 and (
                found := self._with_constant(short)
            ):
                return _Met(short, found, slack < allowance)
        return None

    def _simple_need(self, generator: Generator) -> _Met | None:
        tried = set()
        for guess in self._guesses(generator):
            # A guess that leaves some of the constant over was not the optimum.
            found = None if guess in tried else self._with_constant(guess, must_be_tight=True)
            if found and self.origin not in found.monomials:
                return _Met(guess, found)
            tried.add(guess)
        return None

    def _guesses(self, generator: Generator) -> Iterator[Rational]:
        """Rationals that the need may well be: it, the bound or the minimiser is simple."""
        terms = [(e, c) for e, c in self.f.items() if e != self.origin]
        for most_terms, digits in ((math.inf, 0), (_MOST_TERMS_POLISHED, 13), (12, 26)):
            solution = generator.polished(digits) if len(terms) <= most_terms else None
            if solution is None:
                continue
            with solution.arithmetic.active():
                need, error = _need(solution), 4 * self._error(solution)
                guesses = self._simple_values(need, error)
                if digits:
                    sizes, accuracy = term_sizes(generator.program, solution), solution.error**0.5
                    found = (
                        recognise(gmpy2.exp(sizes[e]) / abs(c), accuracy, digits / 2)
                        for e, c in terms
                    )
                    if len(y := list(takewhile(bool, found))) == len(terms):
                        guesses.append(-sum(c * value for (_, c), value in zip(terms, y)))
            yield from sorted(
                guess for guess in guesses if guess > 0 and abs(guess - need) <= error
            )

    def _simple_values(self, need: Rational, error: Rational) -> list[Rational]:
        guesses, evidence = [], 6 if len(self.f) <= 40 else 12
        for offset in (self.constant, 0):
            size = abs(need - offset)
            if size <= error:
                guesses.append(mpq(offset))
            # More digits offer more chance hits, and each is dearer to rule out.
            elif guess := recognise(
                mpfr(need - offset), error / size, evidence + log2(size / error) / 5
            ):
                guesses.append(offset + guess)
        return guesses

    def _with_constant(self, value: Rational, must_be_tight: bool = False) -> Decomposition | None:
        f, size = poly.add(self.f | {self.origin: value}), len(self.origin)
        with DOUBLE.active():  # a negative point is much cheaper to find than the load
            if is_negative_on_the_diagonal(f):
                return None
            is_large = len(f) > _FEWEST_TERMS_DESCENDED
            if is_large and lowest_ratio(f, np.zeros(size), DOUBLE)[1] < -1e-9:
                return None
        try:
            return self.plain.decompose(f, must_be_tight)
        except Undecided:
            return None

    def _round(self, program: CircuitProgram, solution: CircuitSolution) -> Rounded | None:
        reserve = max(self._wanted(solution) / 100, 10 * solution.arithmetic.accuracy)
        # Circuits may be dropped at any loss that the tolerance allows.
        solution = replace(solution, error=max(solution.error, self._wanted(solution)))
        with stage("round"):
            attempts = (
                round_finely(program, solution, reserve * 100**k, self.plain.lifter)
                for k in range(3)
            )
            return next(filter(None, attempts), None)

    def _short(self, need: Rational, slack: Rational) -> Rational:
        """A need up to `slack` greater, which makes the bound a short decimal."""
        return self.constant - decimal_between(self.constant - need - slack, self.constant - need)

    def _allowance(self, need: Rational) -> Rational:
        return self.tolerance * max(min(abs(self.constant - need), abs(need)), self.unit)

    def _error(self, solution: CircuitSolution) -> Rational:
        return mpq(solution.error) * (_need(solution) + self.unit)

    def _wanted(self, solution: CircuitSolution) -> Any:
        need = _need(solution)
        return solution.arithmetic.number(self._allowance(need) / (need + self.unit) / 32)


def _need(solution: CircuitSolution) -> Rational:
    return mpq(gmpy2.exp(mpfr(solution.value)))
