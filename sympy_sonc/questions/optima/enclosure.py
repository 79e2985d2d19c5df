"""The true minimum, enclosed between a proof and a point.

A signomial program first gets the conditional SAGE bound, which solves a geometric one outright.
The search goes in rounds, each some times dearer than the one before. Local searches give a point.
Where its value is one that a person would write down, squares or derivatives may prove just that.
Branch and bound proves ever more of what lies below it, so there is something to return at the time
limit. Where boxes get nowhere, as on an unbounded domain, ever looser bounds are tried as claims.
"""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import sympy as sp
from gmpy2 import mpq

from ...base.attempts import attempt
from ...base.budget import OutOfTime, overtime, seconds_left, stopping_early, time_limit
from ...base.settings import Run
from ...base.trees import difference
from ...checker.analysis.regrouping import regrouped
from ...checker.intervals import is_finite
from ...checker.naming import Name
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...checker.sequent import Sequent
from ...checker.terms import subterms
from ...checker.translation.coercion import to_sympy
from ...paper.proofs.least_constant import ProvedBound, plain_bound
from ...paper.proofs.refinement import Undecided
from ...points.term_values import as_float
from ...search.length import is_for_a_blackboard
from ...search.loop import BUDGETS
from ...search.proposals import DOES_NOT_APPLY
from ...search.rules.polynomials.signomial_programs import is_a_signomial_program
from ...symbolic.numbers import sign_of
from ...symbolic.structure import summands
from ..claims import Inquiry, OutOfRange
from ..tightness import Tightness
from ..user_points import reached_at
from .branching import Branching, just_below
from .circuit_bound import BoundSearch
from .confining import confined
from .relaxation import Relaxation
from .separate import SeparateBranching, separate_parts
from .unbounded import reject_unbounded
from .upper_end import UpperEnd, rational_near

# By the round.
_BOXES = (400, 2_500, 10_000, 40_000, 150_000, 600_000)
_STARTS = (1, 4, 10, 20, 40, 80)
_STARTS_WITHOUT_A_BOX = (8, 16, 30, 60, 100, 150)

_BOXES_AT_A_GLANCE = 30
_BOXES_FOR_A_RELAXATION = 16
_SHARE_FOR_A_TREE, _SHARE_FOR_MULTIPLIERS = 1 / 3, 1 / 8  # of the time that is left
_TOLERANCE_OF_A_BOUND = mpq(1, 10**7)
_LOOSER = (mpq(1, 10**6), mpq(1, 10**3), mpq(1, 10), mpq(10))
_FEWEST_TERMS_FOR_CIRCUITS_FIRST = 25
_MOST_NODES_FOR_AN_EXACT_VALUE = 60


class Proved(NamedTuple):
    """A lower bound, with the proof of the whole claim."""

    bound: sp.Expr
    proof: Proof


class MinimumSearch:
    """The search for one minimum. `lower` is the best bound so far, and `upper` the best point."""

    def __init__(self, inquiry: Inquiry, tolerance: Rational, run: Run) -> None:
        self._inquiry, self._claim, self._run = inquiry, inquiry.claim, run
        self._tolerance, self._opening = tolerance, inquiry.opened(inquiry.claim)
        self._situation = inquiry.prover.situation(self._opening.sequent)
        self.upper = UpperEnd(self._claim, self._situation.finder, tolerance)
        self.lower: Proved | None = None
        self.strict_proof: Proof | None = None  # that the lower end is below every value
        self._branching: Branching | None = None
        self._relaxation: Relaxation | None = None
        self._seconds_on_boxes, self._steps = 0.0, itertools.count(1)

    def is_within_tolerance(self, bound: sp.Expr) -> bool:
        if self.upper.best is None:
            return False
        gap = difference(self.upper.best.value, bound)
        return sign_of(difference(to_sympy(self.upper.allowance()), gap)) in (0, 1)

    @property
    def converged(self) -> bool:
        return self.lower is not None and self.is_within_tolerance(self.lower.bound)

    def narrow(self) -> Iterator[None]:
        """It pauses after each round that leaves a gap."""
        with suppress(OutOfTime):
            for k in range(len(BUDGETS)):
                self._take_a_round(k)
                if self.converged:
                    break
                yield
            self._make_exact()
            self._prove_strictly()
        with suppress(OutOfTime), overtime():
            self._take_stock()

    def _take_a_round(self, k: int) -> None:
        is_for_squares = k == 0 and is_for_a_blackboard(self._situation.sequent)
        if k == 0 and not is_for_squares:
            self._relax()
            if self.converged:
                return
        with attempt("the search for a low point"):
            if self.upper.minimiser is not None:
                self.upper.minimiser.look(_STARTS[k])
        is_large = (
            self._situation.gap.is_polynomial
            and len(summands(self._situation.gap)) >= _FEWEST_TERMS_FOR_CIRCUITS_FIRST
        )
        if regrouped(self._situation.gap).is_constant:
            self.upper.check_the_witness()
            self.upper.look_at_simple_points(0)
            any(self._try(value, BUDGETS[0]) for value in self._exact_values())
        elif k == 0 and is_large and self._is_open_ended() and not self._claim.given:
            self._by_circuits()
        elif is_for_squares:
            self._try_exact_values(BUDGETS[0], only_squares=True)
        if is_for_squares and not self.converged:
            self._relax()
        if not self.converged:
            with attempt("branch and bound"):
                self._branch(_BOXES[k])
            self._take_stock()
        if not self.converged:
            self._branch_in_logarithms(_BOXES[k] // _BOXES_FOR_A_RELAXATION)
        if k == 0 and self.upper.best is None:
            self._inquiry.reject_a_contradiction(self._opening)
        if not self.converged:
            with stopping_early(self._seconds_for_the_check()):
                self._try_as_claims(k)

    def _is_open_ended(self) -> bool:
        box = self._situation.box or {}
        return not all(is_finite(high - low) for low, high in box.values())

    def _keep(self, bound: sp.Expr, proof: Proof) -> None:
        if self._is_news(bound):
            self.lower = Proved(bound, self._inquiry.opened(self._claim, bound).ended_by(proof))

    # ---- Conditional SAGE

    def _relax(self) -> None:
        situation = self._situation
        with attempt("the bound by conditional SAGE"), suppress(*DOES_NOT_APPLY):
            if is_a_signomial_program(situation):
                self._relaxation = Relaxation(situation, self._run, self._tolerance / 2)
        if (relaxation := self._relaxation) is None:
            return
        with attempt("the bound by conditional SAGE"), suppress(*DOES_NOT_APPLY):
            if found := relaxation.bound():
                self._keep_named(found)
            self._descend(relaxation)
        if self.lower is None:
            reject_unbounded(self._claim, situation, {}, relaxation.falling_curve)

    def _descend(self, relaxation: Relaxation) -> None:
        """A local search makes a simpler point of the dual's, but is slow in many unknowns."""
        minimiser, guess = self.upper.minimiser, relaxation.guess()
        is_few = relaxation.has_few_variables
        if is_few and minimiser and guess.keys() >= {*minimiser.program.variables}:
            minimiser.descend_from(np.array([guess[x] for x in minimiser.program.variables]))
            self.upper.check_the_witness()
        is_wanted = relaxation.is_tight or not is_few
        if is_wanted and not self.converged and (point := relaxation.exact_point()):
            self.upper.offer(reached_at(self._claim, point))
        self._report()

    def _branch_in_logarithms(self, size: int) -> None:
        """This tree goes on for as long as it stays ahead of the boxes."""
        if (relaxation := self._relaxation) is None or self.upper.best is None:
            return
        tree, rival = relaxation.tree, self._branching
        if rival and rival.bound >= tree.bound and tree.size > 1:
            return
        best, before = float(rational_near(self.upper.best.value)), tree.size
        with attempt("branch and bound in logarithms"), suppress(*DOES_NOT_APPLY):
            with suppress(OutOfTime), time_limit(seconds_left() * _SHARE_FOR_A_TREE):
                enough = best - float(self.upper.allowance()) / 3
                while tree.size < size and tree.bound < enough and not tree.is_stuck:
                    tree.grow()
            if tree.size > before and tree.lowest.attained < enough:
                self._descend(relaxation)
            is_news = tree.size > before and not (rival and rival.bound >= tree.bound)
            if is_news and (found := relaxation.bound_of_the_tree(best - tree.bound)):
                self._keep_named(found)

    def _keep_named(self, found: ProvedBound) -> None:
        self._keep(to_sympy(found.value), Proof(self._situation.named[0], (found.proof,)))
        self._report()

    # ---- Branch and bound

    def _branch(self, boxes: int) -> None:
        minimiser, situation = self.upper.minimiser, self._situation
        if minimiser is None or regrouped(situation.gap).is_constant:
            return
        if self._branching is None:
            self._branching = Branching(situation, minimiser, self._tolerance)
            self._grow(self._branching, _BOXES_AT_A_GLANCE)
            if not self._branching.has_enough and len(parts := separate_parts(situation)) > 1:
                self._take_stock()
                self._branching = SeparateBranching(self._branching, parts)
            elif self._relaxation and not is_finite(self._branching.bound):
                inside = confined(self._branching, situation, self._inquiry.prover.situation)
                self._branching = inside or self._branching
        self._grow(self._branching, boxes)

    def _grow(self, branching: Branching, boxes: int, to_the_aim: bool = False) -> None:
        """A tree that shows no bound at all gets a small share of the boxes."""
        branching.take_aim()
        while branching.can_grow and (to_the_aim or not branching.has_enough):
            if branching.size * (1 if is_finite(branching.bound) else 8) >= boxes:
                return
            before = min(seconds_left(), 1e9)
            with stopping_early(self._seconds_for_the_check()):
                branching.grow(to_the_aim)
            self._seconds_on_boxes += before - min(seconds_left(), 1e9)
            if next(self._steps) % 32 == 0:
                self._report()

    def _seconds_for_the_check(self) -> float:
        """The checker has to go through the tree again, and within the time limit."""
        return 0 if self._branching is None else self._seconds_on_boxes * self._branching.replayed

    def _take_stock(self) -> None:
        self.upper.check_the_witness()
        branching = self._branching
        bound = None if branching is None else branching.short_bound()
        if branching is not None and bound is not None and self._is_news(to_sympy(bound)):
            with attempt("the proof by boxes"), suppress(*DOES_NOT_APPLY):
                self._keep(to_sympy(bound), branching.proof(bound))
        self._report()

    # ---- Bounds as claims

    def _try_as_claims(self, k: int) -> None:
        """While the tree is on its way, only a bound that would end the search is worth a try."""
        branching, upper = self._branching, self.upper
        is_growing = branching is not None and branching.can_grow and is_finite(branching.bound)
        if is_growing and self._situation.is_transcendental:
            return
        with attempt("the search for a low point"):
            if upper.best is None or (self._is_open_ended() and not is_growing):
                upper.look_at_simple_points(_STARTS_WITHOUT_A_BOX[k])
            if self._is_small() or not is_growing:
                upper.recognise()
            if self.lower is not None and not is_growing and not self.converged:
                upper.approach(self.lower.bound)
        self._report()
        if k < 2 and self.lower is None and self._may_be_unbounded(k):
            reject_unbounded(self._claim, self._situation, {})
        budget = BUDGETS[k] / (4 if is_growing and k else 1)
        if k > 0 and self.lower is None and upper.best is not None:
            self._try(self._below(_LOOSER[1]), budget)  # so as to have something to return
        for bound, share in self._worth_trying(k, is_growing):
            if self._try(bound, budget * share):
                break
        if k == 0 and not self.converged and self._relaxation is None:
            self._by_circuits()
        elif k == 1 and not self.converged and self._claim.given:
            self._by_multipliers()

    def _may_be_unbounded(self, k: int) -> bool:
        return k > 0 or self.upper.best is None or self.upper.best.value.evalf(5) < -1e4

    def _worth_trying(self, k: int, is_growing: bool) -> Iterator[tuple[sp.Expr, float]]:
        """Each target with its share of the budget, the tightest first."""
        exact = self._exact_values()
        yield from ((value, 1) for value in exact)
        if self.converged or (is_growing and (exact or self.upper.best is None)):
            return
        if self.upper.best is None:
            guesses = [sp.S.Zero, sp.Integer(-(1000**k))]
            yield from ((guess, 1 / 4) for guess in guesses if self._is_open(guess))
            return
        if self._is_open(bound := self._below(self._tolerance)):
            yield bound, 1 / 4 if exact and k == 0 else 1
        gaps = [gap for gap in _LOOSER if k > 0 and gap > self._tolerance and not is_growing]
        yield from ((bound, 1 / 8) for bound in map(self._below, gaps) if self._is_open(bound))

    def _below(self, relative_gap: Rational) -> sp.Expr:
        value = 0 if self.upper.best is None else rational_near(self.upper.best.value)
        return to_sympy(just_below(value, relative_gap))

    def _try(self, bound: sp.Expr, budget: float) -> bool:
        proof = None
        with suppress(OutOfRange, *DOES_NOT_APPLY):
            proof = self._proof_of(self._inquiry.opened(self._claim, bound).sequent, budget)
        if proof is None:
            return False
        self._keep(bound, proof)
        if bound == self.upper.infimum:  # the proof may show where it is attained after all
            self._look_where_it_is_tight(bound, proof)
        self._report()
        return True

    def _proof_of(self, sequent: Sequent, budget: float) -> Proof | None:
        prover, least = self._inquiry.prover, BUDGETS[0] if self._situation.is_transcendental else 2
        found = prover.prove(prover.situation(sequent), max(budget, least))
        return found if isinstance(found, Proof) else None

    def _look_where_it_is_tight(self, bound: sp.Expr, proof: Proof) -> None:
        with attempt("the search for a point of equality"):
            named = None
            if isinstance(proof.step, Name):
                [goal] = proof.step.reduce(self._inquiry.opened(self._claim, bound).sequent)
                named = proof.step, goal, proof.children[0]
            self.upper.offer(Tightness(self._claim, named).lowest_point(bound, starts=0))

    def _by_circuits(self) -> None:
        """The paper's bound is often the minimum of a sparse polynomial, and says where that is."""
        hint = None
        with attempt("the bound by circuits"), suppress(*DOES_NOT_APPLY):
            step, goal = self._situation.named
            if goal.denominators or goal.enclosures:
                return
            try:
                value, proof, _ = plain_bound(goal, self._run, self._tolerance / 4)
            except Undecided as failure:
                hint = failure.hint
            else:
                self._keep(to_sympy(value), proof := Proof(step, (proof,)))
                self._look_where_it_is_tight(to_sympy(value), proof)
                self._report()
        if hint is not None:
            reject_unbounded(self._claim, self._situation, hint)

    def _by_multipliers(self) -> None:
        """Try all that `sonc_lower_bound` does, so that the result is never below its own."""
        run = replace(self._run, cone="sonc", split_signs=False, multiplier_degree=0)
        search = BoundSearch(Inquiry(self._claim, run), self._opening, _TOLERANCE_OF_A_BOUND)
        with (
            suppress(OutOfTime, Undecided, *DOES_NOT_APPLY),
            time_limit(seconds_left() * _SHARE_FOR_MULTIPLIERS),
        ):
            self._keep_named(search.best())

    # ---- The exact value

    def _make_exact(self) -> None:
        """The ends are close. A few more boxes, or a proof of another kind, may make them meet."""
        branching, situation = self._branching, self._situation
        may_close = branching and branching.has_enough and branching.aim > branching.enough
        if branching is not None and may_close and not self._is_exact():
            with attempt("branch and bound"):
                self._grow(branching, branching.size * 3 // 2 + 10, to_the_aim=True)
            self._take_stock()
        if self._is_small() or self._tolerance < 1e-11:
            is_hopeful = is_for_a_blackboard(situation.sequent) and not situation.is_transcendental
            for budget in BUDGETS[: 1 + is_hopeful]:
                with stopping_early(self._seconds_for_the_check()):
                    self._try_exact_values(budget)

    def _try_exact_values(self, budget: float, only_squares: bool = False) -> None:
        if self._is_exact() or (only_squares and self._situation.is_transcendental):
            return
        with attempt("the search for a low point"):
            self.upper.check_the_witness()
            self.upper.recognise()
        self._report()
        any(self._try(value, budget) for value in self._exact_values())

    def _prove_strictly(self) -> None:
        bound = self.upper.infimum
        if self.lower is not None and self.lower.bound == bound and not self._is_exact():
            opening = self._inquiry.opened(self._claim, bound, is_strict=True)
            if proof := self._proof_of(opening.sequent, BUDGETS[0]):
                self.strict_proof = opening.ended_by(proof)

    def _is_exact(self) -> bool:
        lower, best = self.lower, self.upper.best
        return lower is not None and best is not None and not self._is_open(best.value)

    def _is_small(self) -> bool:
        formulas = self._situation.conclusion, *self._situation.hypotheses
        return len(subterms(formulas)) <= _MOST_NODES_FOR_AN_EXACT_VALUE

    def _exact_values(self) -> list[sp.Expr]:
        values = self.upper.likely, self.upper.infimum
        return [value for value in values if value is not None and self._is_open(value)]

    def _is_news(self, bound: sp.Expr) -> bool:
        return self.lower is None or sign_of(difference(bound, self.lower.bound)) == 1

    def _is_open(self, bound: sp.Expr) -> bool:
        """Whether a proof of it would be news, and no known point rules it out."""
        best = self.upper.best
        is_possible = best is None or sign_of(difference(best.value, bound)) in (0, 1)
        return is_possible and self._is_news(bound)

    def _report(self) -> None:
        lows = [] if self.lower is None else [float(self.lower.bound)]
        highs = [] if self.upper.best is None else [float(self.upper.best.value)]
        if self._branching is not None:
            witness = self._branching.minimiser.witness
            lows.append(float(as_float(self._branching.bound)))
            highs += [float(as_float(witness.value))] if witness else []
        low, high = max(lows, default=-math.inf), min(highs, default=math.inf)
        if self._claim.statement.rel_op == "<=":
            low, high = -high, -low
        self._run.report(f"bounds {low:.10g} to {high:.10g}, gap {high - low:.2g}")
