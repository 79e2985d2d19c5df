"""The one loop of the search: iterative deepening by estimated cost. It knows no rule by name.

A goal is given a *budget*: the cost of the dearest piece of work that may be done for it. Its rules
run in the order of the table, each as far as the budget allows, and are resumed in a later round
with a greater one. Cheap steps could still branch without end, so a round also has an *allowance*
for all the work that comes to nothing, and a reduction may use only a part of what is left.

Once a small claim has a long proof, a round or two more look for a shorter one.

The costs are estimates from sizes, and never clock times. So the same claim gets the same proof on
every run, unless the time limit cuts in.
"""

import math
from collections.abc import Hashable, Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, cast

from ..base.attempts import attempt
from ..base.budget import OutOfTime, tick
from ..checker.checking import check, inspected
from ..checker.polynomials.goal import Goal
from ..checker.proof import Proof, Step, reduced
from .length import length, length_of_steps
from .proposals import (
    DOES_NOT_APPLY,
    Cost,
    Counterexample,
    Proposals,
    Reduction,
    Rule,
    Situation,
)

# The first two rounds are for what costs next to nothing, and for the paper's method.
ROUNDS = (1, 2, 32, 128, 512, 2_048, 8_192, 32_768)
BUDGETS = ROUNDS[2:]

_ROUNDS_TO_SHORTEN = ((16, 110), (32, 400))  # each is a budget and an allowance
_LEAST_ALLOWANCE, _ALLOWANCE_FOR_A_BUDGET = 300, 16
_SHARE_WHEN_SUPERSEDED = 1 / 16
_MOST_TERMS_CHECKED_AT_ONCE = 300  # a second check of more would be a large share of the call
_DEEPEST = 80


@dataclass
class _Progress:
    """How far one rule has got on one goal."""

    rule: Rule
    proposals: Proposals | None = None
    waiting_for: float = 0
    found: list[_Plan | Proof] = field(default_factory=list)


@dataclass
class _Node:
    """A goal, and how far the search has got on it."""

    situation: Situation
    rules: list[_Progress]
    outcome: Proof | Counterexample | None = None
    tried: tuple[int, float] = (0, 0)  # the last round, and its budget there
    is_seen: bool = False  # whether it has had its glance
    simpler: _Node | None = None  # the open goal of a reduction that supersedes


@dataclass
class _Plan:
    """A reduction, with the goals that each step leaves and the next step does not take up."""

    reduction: Reduction
    left: list[list[_Node]]
    is_refuted: bool = False


class Search:
    """A search that keeps what it has found, for all the goals of one call."""

    def __init__(self, table: Sequence[Rule], steps: Set[type[Step]] | None = None) -> None:
        self._table, self._steps = table, steps  # with `steps`, no proof takes any other
        self._nodes: dict[Hashable, _Node] = {}
        self._budgets: dict[Hashable, float] = {}  # the greatest that each claim has had
        self._round = self._shortening = 0
        self._budget = self._spent = self._allowed = 0.0

    def prove(
        self, situation: Situation, most: float = ROUNDS[-1]
    ) -> Proof | Counterexample | None:
        """Go on with a goal, in rounds up to this budget."""
        root = self._node(situation)
        self._fails_at_a_glance(root)
        for budget in ROUNDS:
            if root.outcome is None and self._budgets.get(situation.key, 0) < budget <= most:
                self._run_a_round(root, budget, _LEAST_ALLOWANCE + _ALLOWANCE_FOR_A_BUDGET * budget)
                self._budgets[situation.key] = budget
                if isinstance(root.outcome, Proof):
                    self._shorten(root)
        return root.outcome

    def known[Kept: Situation](self, situation: Kept) -> Kept:
        """Return the first situation that was made of this goal, with all that it has found out."""
        return cast(Kept, self._node(situation).situation)

    def what_is_left(self, situation: Situation) -> Iterator[Situation]:
        """Yield ever simpler open goals that an undecided one comes down to."""
        node, seen = self._node(situation).simpler, set()
        while node is not None and id(node) not in seen:
            seen.add(id(node))
            yield node.situation
            node = node.simpler

    def _shorten(self, root: _Node) -> None:
        with suppress(OutOfTime):
            for self._shortening, sizes in enumerate(_ROUNDS_TO_SHORTEN, 1):  # noqa: B020
                self._run_a_round(root, *sizes)
        self._shortening = 0

    def _run_a_round(self, root: _Node, budget: float, allowance: float) -> None:
        self._round += 1
        self._budget, self._spent, self._allowed = budget, 0, allowance
        self._work_on(root, budget, 0)

    def _work_on(self, node: _Node, budget: float, depth: int, longest: float = math.inf) -> None:
        """Run the rules on a goal. A proof that is longer than `longest` would be of no use."""
        if self._is_settled(node) or node.tried >= (self._round, budget) or depth > _DEEPEST:
            return
        node.tried = self._round, budget  # which also keeps a goal out of its own proof
        for progress in node.rules:
            for option in self._options(node, progress, budget):
                best = length(node.outcome) if isinstance(node.outcome, Proof) else math.inf
                if isinstance(option, _Plan):
                    proof = self._carry_out(node, option, budget, depth, min(best, longest))
                    if option.reduction.supersedes:
                        budget = min(budget, node.tried[1] * _SHARE_WHEN_SUPERSEDED)
                else:
                    proof = option
                if proof and (best == math.inf or length(proof) < best):
                    node.outcome = proof
                if self._is_settled(node):
                    return
            if isinstance(node.outcome, Counterexample):
                return

    def _is_settled(self, node: _Node) -> bool:
        if isinstance(node.outcome, Proof) and self._shortening:
            return node.situation.efforts_to_shorten(node.outcome) < self._shortening
        return node.outcome is not None

    def _options(self, node: _Node, progress: _Progress, budget: float) -> Iterator[_Plan | Proof]:
        """Yield what the rule found in earlier rounds, and then what it can now afford to find."""
        function, _, least_budget = progress.rule
        if budget < least_budget:
            return
        yield from list(progress.found)
        # A goal that is looked at gets its cheapest rules, or it might be left with a worse proof.
        is_owed = progress.proposals is None and least_budget <= ROUNDS[1]
        while progress.waiting_for <= budget and (self._spent < self._allowed or is_owed):
            is_owed = False
            tick()
            if progress.proposals is None:
                progress.proposals = function(node.situation)
                self._spent += node.situation.cost_of_asking * (least_budget > 0)
            self._spent, progress.waiting_for = self._spent + progress.waiting_for, 0
            option: _Plan | Proof | None = None
            with attempt(f"the rule {getattr(function, 'func', function).__name__}"):
                match proposal := _next_proposal(progress.proposals):
                    case Cost(milliseconds):
                        progress.waiting_for = max(milliseconds, node.situation.least_cost)
                    case Counterexample():
                        if self._refute(node, proposal, ()):
                            return
                    case Reduction():
                        option = self._planned(node.situation, proposal)
                    case _:
                        option = self._vetted(node.situation.goal, proposal)
            if option is not None:
                progress.found.append(option)
                yield option

    def _carry_out(
        self, parent: _Node, plan: _Plan, budget: float, depth: int, longest: float
    ) -> Proof | None:
        """Work on the goals that a reduction leaves. The last goes first, as it may well fail."""
        reduction, nodes = plan.reduction, [node for own in plan.left for node in own][::-1]
        longest -= length_of_steps(reduction.chain)
        is_idle = self._spent >= self._allowed and reduction.rest is None
        if (
            plan.is_refuted
            or longest <= 0
            or is_idle
            and any(node.outcome is None for node in nodes)
        ):
            return None
        if any(self._fails_at_a_glance(node) for node in nodes):
            nodes = [node for node in nodes if isinstance(node.outcome, Counterexample)]
        for node in nodes:
            spent, allowed = self._spent, self._allowed
            self._allowed = spent + (allowed - spent) * _part_of_the_allowance(reduction)
            share = min(budget * reduction.share, self._budget)
            self._work_on(node, share, depth + 1, longest if node is nodes[0] else math.inf)
            self._allowed = allowed
            if isinstance(node.outcome, Counterexample):
                self._refute(parent, node.outcome, reduction.chain)
                plan.is_refuted = True
            if not isinstance(node.outcome, Proof):
                parent.simpler = parent.simpler or (node if reduction.supersedes else None)
                return None
            if not self._shortening:
                self._spent = spent  # the work came to something
        return _assembled(plan)

    def _fails_at_a_glance(self, node: _Node) -> bool:
        if node.outcome is None and not node.is_seen:
            with attempt("the first look at a goal"), suppress(*DOES_NOT_APPLY):
                found = node.situation.at_a_glance()
                node.outcome = (
                    found if not isinstance(found, Proof) or self._may_take(found) else None
                )
            node.is_seen = True
        return isinstance(node.outcome, Counterexample)

    def _refute(self, node: _Node, found: Counterexample, chain: Sequence[Step]) -> bool:
        if node.outcome is None:
            with attempt("the check of a counterexample"), suppress(*DOES_NOT_APPLY):
                node.outcome = node.situation.confirmed(found, chain)
        return isinstance(node.outcome, Counterexample)

    def _node(self, situation: Situation) -> _Node:
        if (key := situation.key) not in self._nodes:
            rules = [_Progress(rule) for rule in self._table if rule.kind in situation.kinds]
            self._nodes[key] = _Node(situation, rules)
        return self._nodes[key]

    def _planned(self, situation: Situation, reduction: Reduction) -> _Plan | None:
        """Take the steps. A float in one is an error at once, and is laid at its rule's door."""
        chain = [inspected(type(step), step) for step in reduction.chain]
        if self._steps is not None and not self._steps >= {*map(type, chain)}:
            return None
        left, last = [], [self._node(situation)]
        for step in chain:
            *aside, node = last
            try:
                goals = reduced(node.situation.goal, step)
                last = [self._node(node.situation.after(step, goal)) for goal in goals]
            except DOES_NOT_APPLY:
                return None
            left.append(aside)
        if reduction.then is not None:
            last[-1] = _Node(last[-1].situation, [_Progress(Rule(reduction.then, "formula"))])
        if reduction.rest is not None and last[-1].outcome is None:
            last[-1].outcome = self._vetted(last[-1].situation.goal, reduction.rest)
        return _Plan(reduction, [*left[1:], last])

    def _vetted(self, goal: Any, proof: Proof) -> Proof | None:
        """A wrong proof would otherwise end the call, though another rule had a right one."""
        if isinstance(goal, Goal) and len(goal.polynomial) <= _MOST_TERMS_CHECKED_AT_ONCE:
            check(goal, proof)
        return proof if self._may_take(proof) else None

    def _may_take(self, proof: Proof) -> bool:
        steps = self._steps
        return (
            steps is None or type(proof.step) in steps and all(map(self._may_take, proof.children))
        )


def _next_proposal(proposals: Proposals) -> Cost | Reduction | Proof | Counterexample:
    """A rule that has ended, in whatever way, is never affordable again."""
    with suppress(StopIteration, *DOES_NOT_APPLY):
        return next(proposals)
    return Cost(math.inf)


def _part_of_the_allowance(reduction: Reduction) -> float:
    """The surer a reduction is to make progress, the less is kept back for its rivals."""
    if reduction.supersedes and reduction.share <= 1 or reduction.then:
        return 9 / 10
    return 3 / 4 if reduction.share >= 1 else 1 / 2


def _assembled(plan: _Plan) -> Proof:
    proofs = [[cast(Proof, node.outcome) for node in own] for own in plan.left]
    following = [] if plan.reduction.chain else proofs[0]
    for step, own in reversed(list(zip(plan.reduction.chain, proofs))):
        following = [Proof(step, (*own, *following))]
    return following[0]
