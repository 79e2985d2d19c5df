"""The true minimum, enclosed between a proof and a point.

The search goes in rounds, each some times dearer than the one before. Local searches give a point.
Where its value is one that a person would write down, squares or derivatives may prove just that.
Branch and bound proves ever more of what lies below it, so there is something to return at the time
limit. Where boxes get nowhere, as on an unbounded domain, ever looser bounds are tried as claims.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress

import sympy as sp
from gmpy2 import mpq

from ...analysis.question import Question
from ...analysis.subdivision import Subdivision
from ...base.attempts import attempt
from ...base.budget import OutOfTime, overtime, seconds_left, stopping_early
from ...base.settings import Run
from ...base.trees import difference
from ...checker.analysis.regrouping import regrouped
from ...checker.checking import check
from ...checker.intervals import is_finite
from ...checker.polynomials.polynomial import Rational
from ...checker.proof import Proof
from ...checker.sequent import ABSURD
from ...checker.terms import subterms
from ...checker.translation.coercion import to_sympy
from ...claims.claim import Claim
from ...claims.numbers import sign_of
from ...claims.points.point_search import Found
from ...claims.points.term_values import as_float
from ...claims.points.tightness import lowest_point, tight_points
from ...errors import InvalidInputError
from ...paper.proofs.least_constant import plain_bound
from ...paper.proofs.refinement import Undecided
from ..decide import reject_contradiction
from ..length import is_for_a_blackboard
from ..scheduler import BUDGETS
from .attainment import is_attained
from .branching import Branching, just_below
from .separate import SeparateBranching, separate_parts
from .targets import Proved, Targets
from .unbounded import reject_unbounded
from .upper_end import UpperEnd, rational_near

# By the round.
_BOXES = (400, 2_500, 10_000, 40_000, 150_000, 600_000)
_STARTS = (1, 4, 10, 20, 40, 80)
_STARTS_WITHOUT_A_BOX = (8, 16, 30, 60, 100, 150)

_BOXES_AT_A_GLANCE = 30
_LOOSER = (mpq(1, 10**6), mpq(1, 10**3), mpq(1, 10), mpq(10))
_FEWEST_TERMS_FOR_CIRCUITS_FIRST = 25
_MOST_NODES_FOR_AN_EXACT_VALUE = 60


class Enclosure:
    """The search for one minimum. `proofs` holds ever higher bounds, and `upper` the best point."""

    def __init__(
        self, claim: Claim, run: Run, tolerance: Rational, requirements: list[Proof]
    ) -> None:
        self._claim, self._run, self._tolerance = claim, run, tolerance
        self._requirements, self._targets = requirements, Targets(claim, run, requirements)
        self._question = Question(claim.parts[-1].sequent)
        self.upper = UpperEnd(claim, tolerance)
        self.lower: Proved | None = None
        self.is_never_attained = False  # whether the lower end is proved to be below every value
        self._branching: Branching | None = None
        self._seconds_on_boxes, self._steps = 0.0, itertools.count(1)

    def is_within_tolerance(self, bound: sp.Expr) -> bool:
        if self.upper.best is None:
            return False
        gap = difference(self.upper.best.value, bound)
        return sign_of(difference(to_sympy(self.upper.allowance()), gap)) in (0, 1)

    @property
    def converged(self) -> bool:
        return self.lower is not None and self.is_within_tolerance(self.lower.bound)

    def is_attained(self) -> bool:
        """Whether some point is sure to reach the infimum, though it may not be known."""
        if self.upper.best is not None:
            with attempt("the test for a compact domain"):
                level = rational_near(self.upper.best.value) + self.upper.allowance()
                return is_attained(self._claim.parts[-1], level)
        return False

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
        with attempt("the search for a low point"):
            if self.upper.minimiser is not None:
                self.upper.minimiser.look(_STARTS[k])
        is_large = len(self._claim.goal().polynomial) >= _FEWEST_TERMS_FOR_CIRCUITS_FIRST
        if regrouped(self._question.gap).is_constant:
            self.upper.check_the_witness()
            any(self._try(value, BUDGETS[0]) for value in self._exact_values())
        elif k == 0 and is_large and self._is_open_ended() and not self._claim.given:
            self._by_circuits()
        elif k == 0 and is_for_a_blackboard(self._question.sequent):
            self._try_exact_values(BUDGETS[0], only_squares=True)
        if not self.converged:
            with attempt("branch and bound"):
                self._branch(_BOXES[k])
            self._take_stock()
        if k == 0 and self.upper.best is None:
            self._reject_an_empty_domain()
        if not self.converged:
            with stopping_early(self._seconds_for_the_check()):
                self._try_as_claims(k)

    def _is_open_ended(self) -> bool:
        box = self._question.box or {}
        return not all(is_finite(high - low) for low, high in box.values())

    # ---- Branch and bound

    def _branch(self, boxes: int) -> None:
        minimiser, question = self.upper.minimiser, self._question
        if minimiser is None or regrouped(question.gap).is_constant:
            return
        if self._branching is None:
            self._branching = Branching(question, minimiser, self._tolerance)
            self._grow(self._branching, _BOXES_AT_A_GLANCE)
            if not self._branching.has_enough and len(parts := separate_parts(question)) > 1:
                self._take_stock()
                self._branching = SeparateBranching(self._branching, parts)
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
            with attempt("the proof by boxes"):
                self.lower = Proved(to_sympy(bound), (*self._requirements, branching.proof(bound)))
        self._report()

    def _reject_an_empty_domain(self) -> None:
        absurd = self._question.sequent.claiming(ABSURD)
        step = None
        with attempt("the search for a contradiction"):
            step = Subdivision(Question(absurd)).run(_BOXES[0]).step
        if step is None:
            return reject_contradiction(self._claim, self._run)
        check(absurd, Proof(step))
        raise InvalidInputError(
            "the constraints are contradictory: no point satisfies them and the symbols' "
            "assumptions, so there is no optimum",
            self._claim.given,
        )

    # ---- Bounds as claims

    def _try_as_claims(self, k: int) -> None:
        """While the tree is on its way, only a bound that would end the search is worth a try."""
        branching, upper = self._branching, self.upper
        is_growing = branching is not None and branching.can_grow and is_finite(branching.bound)
        if is_growing and self._question.is_transcendental:
            return
        with attempt("the search for a low point"):
            if upper.best is None or (self._is_open_ended() and not is_growing):
                upper.look_at_all_scales(_STARTS_WITHOUT_A_BOX[k])
            if self._is_small() or not is_growing:
                upper.recognise()
            if self.lower is not None and not is_growing and not self.converged:
                upper.approach(self.lower.bound)
        self._report()
        if k < 2 and self.lower is None and self._may_be_unbounded(k):
            reject_unbounded(upper.points, {})
        budget = BUDGETS[k] / (4 if is_growing and k else 1)
        if k > 0 and self.lower is None and upper.best is not None:
            self._try(self._below(_LOOSER[1]), budget)  # so as to have something to return
        for bound, share in self._worth_trying(k, is_growing):
            if self._try(bound, budget * share):
                break
        if k == 0 and self.lower is None:
            self._by_circuits()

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
        if (proved := self._targets.prove(bound, budget)) is None:
            return False
        self.lower = proved if self._is_news(bound) else self.lower
        if bound == self.upper.infimum:  # the proof may show where it is attained after all
            with attempt("the search for a point of equality"):
                proof = self._targets[bound].proof
                point = next(tight_points(self.upper.points, bound, proof, starts=0), None)
                self.upper.offer(None if point is None else Found(point, bound))
        self._report()
        return True

    def _by_circuits(self) -> None:
        """The paper's bound is often the minimum of a sparse polynomial, and says where that is."""
        goal, hint = self._claim.goal(), None
        if goal.denominators or goal.enclosures:
            return
        with attempt("the bound by circuits"):
            try:
                value, proof, _ = plain_bound(goal, self._run, self._tolerance / 4)
            except Undecided as failure:
                hint = failure.hint
            else:
                self.lower = Proved(to_sympy(value), (*self._requirements, proof))
                self.upper.offer(lowest_point(self.upper.points, to_sympy(value), proof, starts=0))
                self._report()
        if hint is not None:
            reject_unbounded(self.upper.points, hint)

    # ---- The exact value

    def _make_exact(self) -> None:
        """The ends are close. A few more boxes, or a proof of another kind, may make them meet."""
        branching, question = self._branching, self._question
        may_close = branching and branching.has_enough and branching.aim > branching.enough
        if branching is not None and may_close and not self._is_exact():
            with attempt("branch and bound"):
                self._grow(branching, branching.size * 3 // 2 + 10, to_the_aim=True)
            self._take_stock()
        if self._is_small() or self._tolerance < 1e-11:
            is_hopeful = is_for_a_blackboard(question.sequent) and not question.is_transcendental
            for budget in BUDGETS[: 1 + is_hopeful]:
                with stopping_early(self._seconds_for_the_check()):
                    self._try_exact_values(budget)

    def _try_exact_values(self, budget: float, only_squares: bool = False) -> None:
        if self._is_exact() or (only_squares and self._question.is_transcendental):
            return
        with attempt("the search for a low point"):
            self.upper.check_the_witness()
            self.upper.recognise()
        self._report()
        any(self._try(value, budget) for value in self._exact_values())

    def _prove_strictly(self) -> None:
        bound = self.upper.infimum
        if self.lower is not None and self.lower.bound == bound and not self._is_exact():
            self.is_never_attained = self._targets.is_strict(bound)

    def _is_exact(self) -> bool:
        lower, best = self.lower, self.upper.best
        return lower is not None and best is not None and not self._is_open(best.value)

    def _is_small(self) -> bool:
        formulas = self._question.conclusion, *self._question.hypotheses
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
