"""What an idea is given, and how it says what is left to prove.

An idea is a generator function of a `Question` and the `Tools`. It returns at once where it does
not apply, and otherwise yields `Plan`s, the most promising first.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..checker.analysis.rewriting import Restate
from ..checker.meaning import needs
from ..checker.proof import Step
from ..checker.sequent import Sequent
from ..checker.terms import ONE, ZERO, Term, all_of, node
from .calculus import Calculus, fresh
from .question import Question


class Plan(NamedTuple):
    """Each step acts on the last claim that the one before it left.

    The other claims are side conditions, and get a search of their own. The last one is nested
    `depth` deeper, or is given to the idea `then` alone. If the plan `is_final`, it says the same
    more simply, and no other idea is tried when it fails.
    """

    steps: Sequence[Step]
    depth: int = 1
    then: Idea | None = None
    is_final: bool = False


@dataclass
class Tools:
    taken: set[str]  # the names in the user's claim
    level: int = 0  # of effort, from 0
    is_for_a_class: bool = False  # whether only a short proof without subdivision will do
    calculus: Calculus = field(default_factory=Calculus)

    def new_variables(self, question: Question, count: int = 1) -> list[Term]:
        taken = self.taken | {x.value.name for x in question.variables}
        found = []
        for _ in range(count):
            found.append(fresh(taken))
            taken = taken | {found[-1].value.name}
        return found


Idea = Callable[[Question, Tools], Iterator[Plan]]


class Enclose:
    """In place of the last step of a plan: that claim is for enclosures alone."""

    def reduce(self, goal: Sequent) -> list[Sequent]:
        return [goal]


def holding(inequality: Term) -> Term:
    """For a general claim, which also has to show that its sides have values."""
    return all_of(*needs(inequality), inequality) if needs(inequality) else inequality


def restated(question: Question, gap: Term, factor: Term, tools: Tools) -> Restate | None:
    """The claim's difference is `factor` times `gap`. None if the factor seems to change sign."""
    sign = question.sign_of(factor)
    if sign < 0:
        gap, factor = tools.calculus.tidied(-gap), tools.calculus.tidied(-factor)
    return Restate(question.alike(gap), factor) if sign else None


def without_denominators(question: Question, tools: Tools) -> Restate | None:
    top, bottom = tools.calculus.fraction(question.gap)
    if bottom.is_constant or top is question.gap:
        return None
    return restated(question, top, tools.calculus.tidied(1 / bottom), tools)


def sum_of(question: Question, parts: Sequence[Term]) -> Restate:
    """The claim's difference is the sum of these, whose signs are known by then."""
    return Restate(question.alike(node("+", *parts)), ONE)


def joined(head: str, parts: Sequence[Term]) -> Term:
    """Their sum or their product, without a needless 0 or 1."""
    unit = ZERO if head == "+" else ONE
    kept = [part for part in parts if part is not unit] or [unit]
    return node(head, *kept) if len(kept) > 1 else kept[0]
