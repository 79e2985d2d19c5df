"""Iterative deepening by estimated cost.

A goal is given a *budget*: the cost of the dearest piece of work that may be done for it. Its
tactics run in their listed order, each as far as the budget allows, and are resumed in a later
round with a greater one. Cheap steps could still branch without end, so a round also has an
*allowance* for all the work that comes to nothing, and a reduction may use up only a part of what
is left of it.

Once a small claim has a long proof, one more round with a small allowance looks for a shorter one.

The costs are estimates from sizes, and never clock times. So the same claim gets the same proof on
every run, unless the time limit cuts in.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from ..base.attempts import attempt
from ..base.budget import OutOfTime, tick
from ..checker.polynomials.algebra import Denominators
from ..checker.polynomials.goal import Goal
from ..checker.polynomials.polynomial import Polynomial
from ..checker.proof import Proof
from .length import is_worth_shortening, length
from .tactics import TACTICS, TACTICS_FOR_QUOTIENTS
from .tactics.situation import DOES_NOT_APPLY, Cost, Knowledge, Proposals, Reduction, Situation
from .vetting import vet

BUDGETS = (32, 128, 512, 2_048, 8_192, 32_768)

_SHARE_WHEN_SUPERSEDED = 1 / 16
_LEAST_ALLOWANCE = 300
_ALLOWANCE_FOR_A_BUDGET = 16
_PART_OF_THE_ALLOWANCE = {False: 1 / 2, True: 9 / 10}  # by whether the reduction supersedes
_BUDGET_FOR_A_SHORTER_PROOF = 16
_ALLOWANCE_FOR_A_SHORTER_PROOF = 110
_TERMS_IN_A_MILLISECOND = 25  # for the least that a tactic does with a goal
_DEEPEST = 60


@dataclass
class _Plan:
    reduction: Reduction
    left: list[list[Goal]]  # for each step, the goals that the next step does not take up


@dataclass
class _Progress:
    """How far one tactic has got on one goal."""

    name: str
    proposals: Proposals
    waiting_for: float = 0
    found: list[_Plan | Proof] = field(default_factory=list)


@dataclass
class _Node:
    situation: Situation
    tactics: list[_Progress]
    tried: tuple[int, float] = (0, 0)  # the last round, and its budget there
    proof: Proof | None = None


class Scheduler:
    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge
        self._nodes: dict[Hashable, _Node] = {}
        self._round, self._is_shortening = 0, False
        self._spent = self._allowed = 0.0

    def deepen(self, goal: Goal, most: float = BUDGETS[-1]) -> Proof | None:
        for budget in (2, *BUDGETS):
            if budget <= most and (proof := self.prove(goal, budget)):
                return proof
        return None

    def prove(self, goal: Goal, budget: float) -> Proof | None:
        root = self._node(goal, is_main=True)
        self._run_a_round(root, budget, _LEAST_ALLOWANCE + _ALLOWANCE_FOR_A_BUDGET * budget)
        # What is proved before the first of `BUDGETS` is the paper's certificate, and stays so.
        if root.proof is not None and budget >= BUDGETS[0]:
            self._is_shortening = True
            with suppress(OutOfTime):
                self._run_a_round(root, _BUDGET_FOR_A_SHORTER_PROOF, _ALLOWANCE_FOR_A_SHORTER_PROOF)
            self._is_shortening = False
        return root.proof

    def _run_a_round(self, root: _Node, budget: float, allowance: float) -> None:
        self._round, self._spent, self._allowed = self._round + 1, 0, allowance
        self._prove(root, budget, 0)

    def _node(self, goal: Goal, is_main: bool = False) -> _Node:
        key = _key(goal)
        if key not in self._nodes:
            situation = Situation(goal, self.knowledge, is_main)
            tactics = TACTICS_FOR_QUOTIENTS if goal.denominators else TACTICS
            progress = [_Progress(tactic.__name__, tactic(situation)) for tactic in tactics]
            self._nodes[key] = _Node(situation, progress)
        return self._nodes[key]

    def _is_settled(self, node: _Node) -> bool:
        if node.proof is None or not self._is_shortening:
            return node.proof is not None
        return not is_worth_shortening(node.situation.goal, node.proof)

    def _prove(self, node: _Node, budget: float, depth: int) -> Proof | None:
        if self._is_settled(node) or node.tried >= (self._round, budget) or depth > _DEEPEST:
            return node.proof
        node.tried = self._round, budget  # which also keeps a goal out of its own proof
        for progress in node.tactics:
            for option in self._options(node.situation, progress, budget):
                if isinstance(option, Proof):
                    proof: Proof | None = option
                else:
                    proof = self._carry_out(option, node.situation, budget, depth)
                    if proof is None and option.reduction.supersedes:
                        budget = min(budget, node.tried[1] * _SHARE_WHEN_SUPERSEDED)
                if proof is not None and (node.proof is None or length(proof) < length(node.proof)):
                    node.proof = proof
                if self._is_settled(node):
                    return node.proof
        return node.proof

    def _options(
        self, situation: Situation, progress: _Progress, budget: float
    ) -> Iterator[_Plan | Proof]:
        """What the tactic found in earlier rounds, and then what it can now afford to find."""
        yield from list(progress.found)
        goal = situation.goal
        least_cost = 0 if situation.is_main else len(goal.polynomial) / _TERMS_IN_A_MILLISECOND
        while progress.waiting_for <= budget and self._spent < self._allowed:
            tick()
            self._spent, progress.waiting_for = self._spent + progress.waiting_for, 0
            option = None
            with attempt(f"the tactic {progress.name}"):
                proposal = _next_proposal(progress.proposals)
                if isinstance(proposal, Cost):
                    progress.waiting_for = max(proposal.milliseconds, least_cost)
                    continue
                vet(goal, proposal)
                option = proposal if isinstance(proposal, Proof) else _planned(goal, proposal)
            if option is not None:
                progress.found.append(option)
                yield option

    def _carry_out(self, plan: _Plan, parent: Situation, budget: float, depth: int) -> Proof | None:
        reduction, goals = plan.reduction, [goal for own in plan.left for goal in own]
        # The numerator of the claim is still the claim.
        is_main = parent.is_main and isinstance(reduction.chain[0], Denominators)
        nodes = [self._node(goal, is_main and goal is goals[-1]) for goal in goals]
        if reduction.rest is not None:
            nodes[-1].proof = nodes[-1].proof or reduction.rest
        unproved = [node.situation for node in nodes if node.proof is None]
        if unproved and reduction.rest is None and self._spent >= self._allowed:
            return None
        with attempt("the sampling of a goal"):
            if any(not situation.is_main and situation.is_hopeless for situation in unproved):
                return None
        proofs = []
        for node in nodes:
            spent, allowed = self._spent, self._allowed
            part = 1 if is_main else _PART_OF_THE_ALLOWANCE[reduction.supersedes]
            self._allowed = spent + (allowed - spent) * part
            share = budget * reduction.share or _plain_budget(node.situation.goal)
            proof, self._allowed = self._prove(node, share, depth + 1), allowed
            if proof is None:
                return None
            if not self._is_shortening:  # the work came to something
                self._spent = spent
            proofs.append(proof)
        following: tuple[Proof, ...] = ()
        for step, own in reversed(list(zip(reduction.chain, plan.left))):
            children = [proofs.pop() for _ in own][::-1]
            following = (Proof(step, (*children, *following)),)
        return following[0]


def _next_proposal(proposals: Proposals) -> Cost | Reduction | Proof:
    """A tactic that has ended, in whatever way, is never affordable again."""
    with suppress(StopIteration, *DOES_NOT_APPLY):
        return next(proposals)
    return Cost(float("inf"))


def _planned(goal: Goal, reduction: Reduction) -> _Plan | None:
    left = []
    try:
        for step in reduction.chain[:-1]:
            *aside, goal = step.reduce(goal)
            left.append(aside)
        left.append(reduction.chain[-1].reduce(goal))
    except DOES_NOT_APPLY:
        return None
    if reduction.rest is not None:
        vet(left[-1][-1], reduction.rest)
    return _Plan(reduction, left)


def _plain_budget(goal: Goal) -> float:
    """A share of 0 stands for just enough to try a sum of circuits."""
    return 1 + len(goal.polynomial) / 10


def _key(goal: Goal) -> Hashable:
    def frozen(f: Polynomial) -> Hashable:
        return frozenset(f.items())

    facts = tuple((frozen(g), relation) for g, relation in goal.facts)
    denominators = tuple((frozen(f), power) for f, power in goal.denominators)
    claim = frozen(goal.polynomial), goal.strict, denominators
    return claim, goal.signs, facts, len(goal.enclosures), repr(goal.background)
