"""A proof is a tree of steps. `checking.py` replays it."""

from dataclasses import dataclass
from typing import Any, Protocol

from ..base.budget import is_metered, spend, tick
from ..errors import InvalidCertificateError


class Step(Protocol):
    """It acts on a `Goal` with no denominators, unless it sets `on_terms` or the like."""

    def reduce(self, goal: Any) -> list[Any]:
        """Goals that together imply `goal`. Raises if the step does not apply to it."""


@dataclass(frozen=True)
class Proof:
    step: Step
    children: tuple[Proof, ...] = ()


def reduced(goal: Any, step: Step) -> list[Any]:
    """Every step is taken here, and pays here for the size of the goals that it leaves."""
    tick()
    on_terms = getattr(step, "on_terms", False)
    require(on_terms == hasattr(goal, "conclusion"), "a step is on the wrong kind of goal")
    if not (on_terms or getattr(step, "takes_denominators", False)):
        require(not goal.denominators, "the denominators are not cleared")
    subgoals = step.reduce(goal)
    for subgoal in subgoals if is_metered() else ():
        spend(subgoal.weight())
    return subgoals


def require(condition: object, failure: str) -> None:
    if not condition:
        raise InvalidCertificateError(failure)
