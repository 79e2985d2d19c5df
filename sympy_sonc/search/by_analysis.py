"""The search of `analysis/` on one part of a claim, with the search for squares at its service."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace

from ..analysis.ideas import Tools
from ..analysis.parts import comes_apart
from ..analysis.prover import FEW_VARIABLES, Prover
from ..analysis.question import Point, Question, is_transcendental
from ..analysis.symmetry import has_nested_cases
from ..base.attempts import attempt
from ..base.settings import Run
from ..checker.proof import Proof
from ..checker.sequent import Sequent
from ..checker.terms import ZERO
from ..checker.translation.coercion import to_sympy
from ..claims.claim import Claim, Part, read
from ..claims.exact_points import is_in_domain, points_with, violation
from ..claims.points.local_search import points_inside
from ..claims.points.point_search import Found
from ..claims.points.program import program_of
from ..claims.points.witnesses import simple_witnesses
from ..claims.subclaims import Subclaim
from ..numerics.short_numbers import simplest_near
from .length import is_for_a_blackboard, length
from .scheduler import Scheduler
from .tactics.situation import Knowledge

_TOLERANCES = (1, 0.3, 0.1, 0.03, 1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-13)


def has_a_point(claim: Claim, part: Part) -> bool:
    """Whether a point of the domain is found. One that solves equations is known by its digits."""
    program = program_of(ZERO, part.sequent.context)
    if program is None:
        return any(is_in_domain(claim, point) for point in points_with(claim, {}))
    points = points_inside(program, 3, seed=0)[:3]
    return any(next(simple_witnesses(program, point), None) for point in points)


class Analysis:
    def __init__(self, claim: Claim, part: Part, run: Run) -> None:
        self._claim, self._part = claim, part
        self._run = replace(
            run,
            solver="circuit" if run.solver == "auto" else run.solver,
            on_round=lambda status: None,
        )
        self._schedulers: dict[Hashable, tuple[Claim, list[Scheduler]]] = {}
        self.question = Question(part.sequent)
        names = {term.value.name for term in claim.translation.entries}
        self.tools = Tools(names)
        self._prover = Prover(self.tools, self._by_squares, length)

    @property
    def is_its_kind(self) -> bool:
        """Whether the claim has functions such as exp, or is about numbers alone."""
        formulas = self._part.conclusion, *self._part.hypotheses
        return (
            any(map(is_transcendental, formulas))
            or "^" in self._claim.taken_whole
            or self.question.has_tied_constants
            or all(f.is_constant for f in formulas)
            and bool(self._part.goal.size)
        )

    @property
    def is_in_parts(self) -> bool:
        """Whether it is made of claims in separate variables, and has too many for one program."""
        return len(self.question.variables) > FEW_VARIABLES and comes_apart(self.question)

    def prove(self, level: int) -> Proof | None:
        sequent = self._part.sequent
        with attempt("the search by analysis"):
            if "^" in self._claim.taken_whole:  # too large for anything that multiplies out
                return self._prover.prove_by_boxes(sequent, level)
            is_for_a_class = level == 0 and self.is_its_kind and is_for_a_blackboard(sequent)
            short = self._prover.prove_for_a_class(sequent) if is_for_a_class else None
            return short or self._prover.prove(sequent, level, with_algebra=False)
        return None

    def of_nested_cases(self) -> Proof | None:
        """Squares would split every Abs, Max and Min. A person first uses the symmetry."""
        sequent = self._part.sequent
        if has_nested_cases(sequent.conclusion) and is_for_a_blackboard(sequent):
            with attempt("the search by analysis"):
                return self._prover.prove_for_a_class(sequent)
        return None

    def of_a_step(self, goal: Sequent, level: int) -> Proof | None:
        """A proof of a claim that the search by induction has left."""
        is_small = is_for_a_blackboard(Sequent((), goal.conclusion))
        short = self._prover.prove_for_a_class(goal, with_algebra=True) if is_small else None
        return short or self._prover.prove(goal, level)

    def counterexample(self) -> Found | None:
        """The simplest point near one where the claim was seen to fail."""
        point = self._prover.failure(self._part.sequent)
        for near in self._simpler(point) if point is not None else ():
            for whole in points_with(self._claim, {x: to_sympy(v) for x, v in near.items()}):
                if (value := violation(self._claim, self._part, whole)) is not None:
                    return Found(whole, value)
        return None

    def _simpler(self, point: Point) -> Iterator[Point]:
        for tolerance in _TOLERANCES:
            near = {x: simplest_near(v, tolerance) if v else v for x, v in point.items()}
            if self.question.fails_at(near):
                yield near
        yield point

    def _by_squares(self, sequent: Sequent, budget: float) -> Proof | None:
        key = frozenset(sequent.context.known), sequent.conclusion
        if key not in self._schedulers:
            known = Question(sequent).constraints
            if not is_transcendental(sequent.conclusion):
                known = tuple(h for h in known if not is_transcendental(h))
            claim = read(Subclaim(self._claim.translation, sequent, known))
            self._schedulers[key] = (
                claim,
                [Scheduler(Knowledge.of(claim, p, self._run)) for p in claim.parts],
            )
        claim, schedulers = self._schedulers[key]
        proofs = []
        for part, scheduler in zip(claim.parts, schedulers):
            if (proof := scheduler.deepen(part.goal, budget)) is None:
                return None
            proofs.append(proof)
        return claim.proof(proofs)
