"""What a rule is, and what it may propose.

A rule is a generator function of a `Situation`. It returns at once where it does not apply. It
yields a `Cost` before work that is dear, and then what it finds: a `Reduction` to other goals, a
finished `Proof`, or a `Counterexample`.
"""

from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

import sympy as sp

from ..checker.proof import Proof, Step
from ..checker.terms import Term
from ..errors import InvalidCertificateError, InvalidInputError

# Each step acts on the last goal that the one before it left. Any other goals are side conditions.
Chain: TypeAlias = tuple[Step, ...]
Kind = Literal[
    "formula",
    "inequality",
    "difference",
    "formula of totals",
    "totals",
    "special",
    "quotient",
    "polynomial",
]

DOES_NOT_APPLY = (InvalidInputError, InvalidCertificateError)  # what a step raises when it fails


class Cost(NamedTuple):
    """About how long the rule's next piece of work takes. It waits until that is affordable."""

    milliseconds: float


class Reduction(NamedTuple):
    """Steps that leave other goals, which get this share of the budget.

    A share of 1 is for steps that surely make progress; anything less keeps the search finite. If
    the new goals say the same more simply, the reduction `supersedes` the rules after it, which
    then run on a small part of the budget. The last goal may come with its proof, as `rest`, or
    with the one rule that is to continue on it, as `then`.
    """

    chain: Sequence[Step]
    share: float = 1
    supersedes: bool = False
    rest: Proof | None = None
    then: Callable[[Any], Proposals] | None = None


class Counterexample(NamedTuple):
    """Values of the unknowns at which a goal fails. A goal on polynomials may leave them out."""

    values: Mapping[Term, sp.Expr]


Proposals: TypeAlias = Iterator[Cost | Reduction | Proof | Counterexample]


class Rule(NamedTuple):
    """A line of the table: a function, the kind of goal that it takes, and its least budget."""

    function: Callable[[Any], Proposals]
    kind: Kind
    least_budget: float = 0


class Situation(Protocol):
    """A goal, with what is found out about it once and then shared by all the rules."""

    @property
    def goal(self) -> Any: ...

    @property
    def kinds(self) -> Container[Kind]: ...

    @property
    def key(self) -> Hashable:
        """Two goals with one key have the same proofs."""

    @property
    def least_cost(self) -> float:
        """No piece of work on the goal is cheaper than this."""

    @property
    def cost_of_asking(self) -> float:
        """This is for a rule that has a least budget. The others say what they cost."""

    def at_a_glance(self) -> Proof | Counterexample | None:
        """Settle the goal if that is quick. A reduction asks this of all its goals first."""

    def after(self, step: Step, goal: Any) -> Situation:
        """Return the situation of a goal that this step has left."""

    def confirmed(self, found: Counterexample, chain: Sequence[Step]) -> Counterexample | None:
        """Return it if it refutes this goal. It was found for one that the chain has left."""

    def efforts_to_shorten(self, proof: Proof) -> int:
        """Tell how many rounds a shorter proof than this one is worth."""


def follow(goal: Any, chain: Sequence[Step]) -> list[Any]:
    """List the goals that a chain leaves. It raises one of `DOES_NOT_APPLY` if a step fails."""
    goals = [goal]
    for step in chain:
        goals += step.reduce(goals.pop())
    return goals


def applies(goal: Any, chain: Sequence[Step]) -> bool:
    try:
        follow(goal, chain)
    except DOES_NOT_APPLY:
        return False
    return True
