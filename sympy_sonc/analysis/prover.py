"""The order of the ideas, and the loop over them.

A claim with room is enclosed. A tight one is given to the ideas, and what they leave is searched in
the same way, less deeply. Whatever has become algebraic goes back to the search for squares.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress

from ..base.budget import tick
from ..checker.evaluation import YES, enclosure
from ..checker.intervals import is_finite
from ..checker.proof import Proof, Step
from ..checker.sequent import Evident, Lemma, Sequent, Unfold, is_evident
from ..checker.terms import node, unknowns
from ..errors import InvalidCertificateError, InvalidInputError
from . import comparing, generalising, growth, jensen, line, parts, preparing, symmetry, tails
from .ideas import Enclose, Idea, Plan, Tools
from .question import Point, Question, is_transcendental
from .special_points import special_points
from .subdivision import Subdivision

# A proof of a sequent by squares, within a budget.
Algebra = Callable[[Sequent, float], Proof | None]

DOES_NOT_APPLY = (InvalidInputError, InvalidCertificateError)

# These give what a textbook would, so they come before enclosures where a claim is tight.
IDEAS: tuple[Idea, ...] = (
    comparing.compare_the_arguments,
    parts.split_a_product,
    parts.split_a_sum,
    generalising.compare_extremes,
    jensen.tangent_lines,
    preparing.solve_an_equation,
    preparing.settle_a_case,
    symmetry.assume_an_order,
    preparing.drop_an_absolute_value,
    preparing.take_a_case,
    generalising.one_ratio,
    growth.from_equality,
    growth.from_both_ends,
    comparing.join_logarithms,
    tails.from_infinity,
    generalising.onto_the_circle,
    preparing.take_out_factors,
    comparing.compare_powers,
    comparing.compare_the_logarithms,
    growth.isolate_a_function,
    growth.clear_denominators,
    growth.from_an_end,
    line.cut_at_the_special_points,
    generalising.name_a_subterm,
    preparing.powers_as_exponentials,
)
# An algebraic claim has the search for squares for all else.
IDEAS_FOR_ALGEBRA: tuple[Idea, ...] = (
    parts.split_a_product,
    parts.split_a_sum,
    generalising.compare_extremes,
    generalising.name_a_subterm,
    comparing.compare_the_arguments,
)
_IDEAS_FOR_A_CLASS = [idea for idea in IDEAS if idea is not line.cut_at_the_special_points]
_IDEAS_FOR_NESTED_CASES = (preparing.settle_a_case, symmetry.assume_an_order)
# By the level of effort.
DEPTHS = (3, 4, 5)
GOALS = (200, 1_000, 6_000)
BOXES = (150, 1_500, 30_000)
BUDGETS = (32, 128, 2_048)
_BOXES_AT_A_GLANCE = 12
_GOALS_FOR_A_CLASS = 25  # at each depth
_SHORT_ENOUGH_FOR_A_CLASS = 28
_LONGEST_CHAIN = 60
FEW_VARIABLES = 5  # with more, multiplying a claim out is dear


class Prover:
    def __init__(self, tools: Tools, algebra: Algebra, length: Callable[[Proof], float]) -> None:
        self.tools, self._algebra, self._length = tools, algebra, length
        self.failures: dict[Hashable, Point] = {}
        self._questions: dict[Hashable, Question] = {}
        self._subdivisions: dict[Hashable, Subdivision] = {}
        self._proofs: dict[Hashable, Proof] = {}
        self._tried: dict[Hashable, tuple[float, int]] = {}
        self._nesting = self._goals_left = 0

    def prove(self, sequent: Sequent, level: int, with_algebra: bool = True) -> Proof | None:
        """Without `with_algebra`, the claim itself is not given to the search for squares."""
        self.tools.level, self.tools.is_for_a_class = level, False
        self._goals_left = GOALS[level]
        return self._prove(sequent, DEPTHS[level], with_algebra=with_algebra)

    def prove_by_boxes(self, sequent: Sequent, level: int) -> Proof | None:
        with suppress(*DOES_NOT_APPLY):
            return self._enclosed(Question(sequent), BOXES[level])
        return None

    def prove_for_a_class(self, sequent: Sequent, with_algebra: bool = False) -> Proof | None:
        """With as few ideas as will do, and no subdivision. A long proof gets rivals."""
        self.tools.level, self.tools.is_for_a_class = 0, True
        for depth in range(1, DEPTHS[0] + 1):
            self._goals_left = _GOALS_FOR_A_CLASS
            if proof := self._prove(sequent, depth, with_algebra=with_algebra):
                return (
                    self._shortest(proof, sequent)
                    if is_transcendental(sequent.conclusion)
                    else proof
                )
        return None

    def _shortest(self, proof: Proof, sequent: Sequent) -> Proof:
        """Begin with each idea in turn, until the proof is short."""
        self._goals_left = 2 * _GOALS_FOR_A_CLASS
        for idea in _IDEAS_FOR_A_CLASS:
            if self._length(proof) > _SHORT_ENOUGH_FOR_A_CLASS:
                self._proofs, self._tried = {}, {}
                rival = self._prove(sequent, DEPTHS[0], idea)
                proof = min(proof, rival or proof, key=self._length)
        return proof

    def failure(self, sequent: Sequent) -> Point | None:
        """A point at which the claim was seen to fail."""
        return self.failures.get(_key(sequent))

    def _prove(
        self, sequent: Sequent, depth: int, idea: Idea | None = None, with_algebra: bool = True
    ) -> Proof | None:
        tick()
        key = _key(sequent)
        if key in self._proofs or key in self.failures:
            return self._proofs.get(key)
        effort = self.tools.level - self.tools.is_for_a_class / 2, depth
        if self._nesting > _LONGEST_CHAIN or (
            idea is None and self._tried.get(key, (-1, 0)) >= effort
        ):
            return None
        self._tried |= {key: effort} if idea is None else {}
        self._nesting += 1
        try:
            proof = self._search(sequent, key, depth, idea, with_algebra)
        except DOES_NOT_APPLY:
            proof = None
        finally:
            self._nesting -= 1
        if proof is not None:
            self._proofs[key] = proof
        return proof

    def _search(
        self, sequent: Sequent, key: Hashable, depth: int, idea: Idea | None, with_algebra: bool
    ) -> Proof | None:
        if self._is_evident(sequent):
            return Proof(Evident())
        if sequent.conclusion.head not in (">=", ">"):
            return self._unfolded(sequent, depth, idea)
        self._goals_left -= 1
        if self._goals_left < 0:
            return None
        question = self._questions.setdefault(key, Question(sequent))
        if (point := next(question.failures(), None)) is not None:
            self.failures[key] = point
            return None
        if idea is not None:
            return self._by_ideas(question, [idea], depth)
        level = self.tools.level
        if self.tools.is_for_a_class:
            return self._for_a_class(question, depth, with_algebra)
        if proof := self._enclosed(
            question, _BOXES_AT_A_GLANCE if question.is_transcendental else 1
        ):
            return proof
        is_for_squares = with_algebra and not is_transcendental(question.gap)
        if is_for_squares and (proof := self._algebra(sequent, BUDGETS[level])):
            return proof
        has_room = self._seems_to_have_room(question)
        is_likely = depth == DEPTHS[level] and question.has_room_on_a_box
        if has_room and (proof := self._enclosed(question, BOXES[min(level + is_likely, 2)])):
            return proof
        if key in self.failures:
            return None
        is_algebraic = not (question.is_transcendental or question.has_tied_constants) and (
            len(question.variables) > 1 or not with_algebra
        )
        if proof := self._by_ideas(question, IDEAS_FOR_ALGEBRA if is_algebraic else IDEAS, depth):
            return proof
        if question.is_transcendental and with_algebra and level > 0 and depth >= DEPTHS[level] - 1:
            return self._algebra(sequent, BUDGETS[level - 1])
        return None

    def _for_a_class(self, question: Question, depth: int, with_algebra: bool) -> Proof | None:
        gap = question.gap
        if symmetry.has_nested_cases(gap) and not is_transcendental(gap):
            proof = self._by_ideas(question, _IDEAS_FOR_NESTED_CASES, depth)
            if proof or not with_algebra:
                return proof
        if with_algebra and not (is_transcendental(gap) or gap.is_constant):
            proof = self._algebra(question.sequent, BUDGETS[0])
            if proof or not question.is_transcendental:
                return proof
        if is_plainly_true(question) and (proof := self._enclosed(question, 1)):
            return proof
        return self._by_ideas(question, _IDEAS_FOR_A_CLASS, depth)

    def _unfolded(self, sequent: Sequent, depth: int, idea: Idea | None) -> Proof | None:
        """The last part of a conjunction is the one that matters, and so the likeliest to fail."""
        conclusion = sequent.conclusion
        if conclusion.head == "!=" and sequent.context.has_value(conclusion):
            weak = Question(sequent.claiming(conclusion.args[0] >= conclusion.args[1]))
            if sign := weak.sign_of(weak.gap):
                strict = Lemma(node(">", *conclusion.args[::sign]))
                if proof := self._carry_out(sequent, Plan([strict], 0), depth):
                    return proof
        goals = Unfold().reduce(sequent)
        last = self._prove(goals[-1], depth, idea) if goals else None
        others = self._all(goals[:-1], depth) if last else None
        return None if last is None or others is None else Proof(Unfold(), (*others, last))

    def _all(self, goals: Sequence[Sequent], depth: int) -> list[Proof] | None:
        proofs = []
        for goal in goals:
            if (proof := self._prove(goal, depth)) is None:
                return None
            proofs.append(proof)
        return proofs

    def _by_ideas(self, question: Question, ideas: Sequence[Idea], depth: int) -> Proof | None:
        for idea in ideas if not question.gap.is_constant else ():
            with suppress(*DOES_NOT_APPLY):
                for plan in idea(question, self.tools):
                    with suppress(*DOES_NOT_APPLY):
                        if plan.depth <= depth and (
                            proof := self._carry_out(question.sequent, plan, depth)
                        ):
                            return proof
                    if (
                        plan.is_final
                        or self._goals_left < 0
                        or _key(question.sequent) in self.failures
                    ):
                        return None
        return None

    def _carry_out(self, sequent: Sequent, plan: Plan, depth: int) -> Proof | None:
        taken: list[tuple[Step, list[Sequent]]] = []
        for step in plan.steps:
            if not isinstance(step, Enclose):
                *aside, sequent = step.reduce(sequent)
                taken.append((step, aside))
        if any(self._is_seen_to_fail(goal) for _, aside in taken for goal in aside):
            return None
        if plan.steps and isinstance(plan.steps[-1], Enclose):
            proof = self._enclosed(Question(sequent), BOXES[self.tools.level])
        else:
            proof = self._prove(sequent, depth - plan.depth, plan.then)
        for step, aside in reversed(taken):
            if proof is None or (others := self._all(aside, max(depth - plan.depth, 1))) is None:
                return None
            proof = Proof(step, (*others, proof))
        return proof

    def _is_evident(self, sequent: Sequent) -> bool:
        """Many variables make it dear to multiply out, so floats first say if that is of use."""
        claim = sequent.conclusion
        if claim.head == ">=" and len(unknowns(claim)) > FEW_VARIABLES:
            question = self._questions.setdefault(_key(sequent), Question(sequent))
            if question.is_well_sampled and not question.seems_zero(question.gap):
                return sequent.context.shows(claim)
        return is_evident(sequent)

    def _is_seen_to_fail(self, goal: Sequent) -> bool:
        while goal.conclusion.head == "and" and goal.conclusion.args:
            goal = Unfold().reduce(goal)[-1]
        if goal.conclusion.head not in (">=", ">") or self._is_evident(goal):
            return False
        return any(self._questions.setdefault(_key(goal), Question(goal)).failures())

    def _enclosed(self, question: Question, most: int) -> Proof | None:
        key = _key(question.sequent)
        if key not in self._subdivisions:
            self._subdivisions[key] = Subdivision(question)
        outcome = self._subdivisions[key].run(most)
        if outcome.failure is not None:
            self.failures[key] = outcome.failure
        return None if outcome.step is None else Proof(outcome.step)

    def _seems_to_have_room(self, question: Question) -> bool:
        if len(question.variables) != 1 or not question.box:
            return True
        [x] = question.variables
        sides = [side for side, end in zip((-1, 1), question.box[x]) if not is_finite(end)]
        return not special_points(question, x) and all(
            tails.has_room_far_out(question.conclusion, x, side) for side in sides
        )


def is_plainly_true(question: Question) -> bool:
    """By the ranges of its terms, as a reader would see it."""
    return question.box is None or enclosure(question.conclusion, question.box) == YES


def _key(sequent: Sequent) -> Hashable:
    return frozenset(sequent.context.known), sequent.conclusion
