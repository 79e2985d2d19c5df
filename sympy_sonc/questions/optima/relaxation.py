"""The conditional SAGE relaxation of an inequality: its bounds, and its points in the unknowns."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np
import sympy as sp
from gmpy2 import mpq

from ...base.settings import Run
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.enclosed_constants import Enclosure
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...checker.terms import Term
from ...checker.translation.coercion import to_sympy
from ...checker.translation.statements import Translation
from ...naming.names import values_of_unknowns
from ...numerics.arrays import Array
from ...numerics.short_numbers import decimal_between, length
from ...paper.conditional.branching import SageTree
from ...paper.conditional.inner_point import inner_point
from ...paper.conditional.sage import ConditionalSage, FloatBound
from ...paper.proofs.least_constant import ProvedBound
from ...points.falling_curves import T
from ...points.finder import Values
from ...points.program import usable_hypotheses
from ...search.proposals import DOES_NOT_APPLY, follow
from ...search.rules.polynomials.rounding_constants import enclosure
from ...search.rules.polynomials.signomial_programs import is_a_signomial_program, is_constrained
from ...search.situations import TermSituation
from ...symbolic.writing import number_expr
from ..claims import Inquiry, OutOfRange

_FEW_VARIABLES = 12


class Relaxation:
    """Its proofs are of the goal that the step `name` leaves, less the bound."""

    def __init__(self, situation: TermSituation, run: Run, tolerance: Rational) -> None:
        self._situation, self._tolerance = situation, tolerance
        self._step, self._goal = situation.named
        # Rounding the irrational constants makes sums of them one coefficient.
        self._rounding = _rounding_that_keeps_the_facts(self._goal, digits_for(tolerance))
        [rounded] = follow(self._goal, self._rounding)
        self.sage = ConditionalSage(rounded, run, tolerance)

    @cached_property
    def estimate(self) -> FloatBound | None:
        return self.sage.estimate()

    @cached_property
    def tree(self) -> SageTree:
        return SageTree(self.sage)

    @property
    def has_few_variables(self) -> bool:
        """Tell whether a local search is quick. It finds simpler points than the dual's."""
        return self._goal.size <= _FEW_VARIABLES

    @property
    def is_tight(self) -> bool:
        """Tell whether the bound is all but attained at a point of the domain."""
        found = self.estimate
        gap = math.inf if found is None else found.attained - found.value
        return bool(found and found.is_lossless and gap <= 1e-6 * max(1, abs(found.value)))

    @property
    def shows_a_point(self) -> bool:
        """Tell whether floats have found one that meets all the hypotheses."""
        found, situation = self.estimate, self._situation
        is_closed = all(relation != ">" for _, relation in self._goal.facts)
        has_all = len(situation.hypotheses) == len(usable_hypotheses(situation.context))
        has_all &= situation.box is not None  # or the signs of the variables would say too little
        return bool(
            found and found.is_lossless and found.point is not None and is_closed and has_all
        )

    def bound(self) -> ProvedBound | None:
        """Return the bound on the whole domain at once."""
        found = self.sage.bound()
        return found and found._replace(proof=self._lifted(found.proof, found.value))

    def bound_of_the_tree(self, gap: float) -> ProvedBound | None:
        """Return a short decimal below it. `gap` is from there to the lowest known value."""
        if not math.isfinite(self.tree.bound):
            return None
        bound = mpq(self.tree.bound)
        slack = max(self._tolerance * max(1, abs(bound)), min(mpq(gap), abs(bound) + 1) / 50)
        level = decimal_between(bound - slack, bound - slack / 2)
        return ProvedBound(level, proof) if (proof := self.proof_of(level)) else None

    def proof_of(self, level: Rational) -> Proof | None:
        return (proof := self.tree.proof(level)) and self._lifted(proof, level)

    def guess(self) -> dict[Term, float]:
        """Return about where the value is least, or nothing."""
        point, values = self.tree.lowest.point, {}
        for (x, is_negated, _, _), value in zip(
            self._step.variables, () if point is None else point
        ):
            if x.head == "exp" and x.args[0].head == "unknown":
                values[x.args[0]] = np.log(value)
            elif x.head == "unknown":
                values[x] = -value if is_negated else value
        return values

    def exact_point(self) -> Values | None:
        """Return one whose value is within a small part of the tolerance of that at the guess."""
        start: Array | None = self.tree.lowest.point
        margin = max(float(self._tolerance) / 1000, 1e-13)
        point = None if start is None else inner_point(self._goal, start, margin)
        return values_of_unknowns(self._step, [*map(number_expr, point)]) if point else None

    def falling_curve(self) -> Values | None:
        """Where there is no bound, return a curve along which the value may fall without one."""
        paths = [to_sympy(c) * T ** sp.Integer(w) for c, w in self.sage.falling_curve() or ()]
        return values_of_unknowns(self._step, paths) or None

    def _lifted(self, proof: Proof, level: Rational) -> Proof:
        for step in self._rounding:
            proof = Proof(shifted(step, level, self._goal.size), (proof,))
        return proof


def relaxation_of(claim: Translation) -> Relaxation | None:
    """Return that of an inequality, if it is a signomial program."""
    inquiry = Inquiry(claim, Run())
    with suppress(OutOfRange, *DOES_NOT_APPLY):
        situation = inquiry.prover.situation(inquiry.opened(claim).sequent)
        if is_a_signomial_program(situation):
            return Relaxation(situation, inquiry.run, mpq(1, 10**9))
    return None


def digits_for(tolerance: Rational) -> int:
    """Return the number of digits to which irrational coefficients are rounded."""
    return int(length(tolerance) / 3) + 4


def shifted(step: Enclosure, bound: Rational, size: int) -> Enclosure:
    """Return the same rounding, of the polynomial less the bound."""
    return replace(step, polynomial=poly.subtract(step.polynomial, poly.constant(bound, size)))


def _rounding_that_keeps_the_facts(goal: Goal, digits: int) -> tuple[Enclosure, ...]:
    """No step at all if it would lose a constraint, as it does an equation with a constant."""
    if not goal.enclosures or goal.denominators:
        return ()
    step = enclosure(goal, digits)[0]
    if not isinstance(step, Enclosure):
        return ()
    kept = {index for index, _ in step.facts}
    lost = tuple(fact for index, fact in enumerate(goal.facts) if index not in kept)
    return () if is_constrained(replace(goal, facts=lost)) else (step,)
