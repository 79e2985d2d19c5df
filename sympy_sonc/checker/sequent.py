"""A claim about terms, and the steps of logic on it."""

from dataclasses import dataclass, field
from functools import cached_property

from ..base.budget import spend
from .context import Context
from .proof import require
from .terms import ZERO, Term, is_formula, negation

ABSURD = ZERO > ZERO


@dataclass(frozen=True)
class Sequent:
    """The conclusion is true at every point where all the hypotheses are."""

    hypotheses: tuple[Term, ...]
    conclusion: Term
    _parent: Sequent | None = field(
        default=None, compare=False, repr=False
    )  # with fewer hypotheses

    @cached_property
    def context(self) -> Context:
        if self._parent is None:
            return Context(self.hypotheses)
        return self._parent.context.assuming(*self.hypotheses[len(self._parent.hypotheses) :])

    def claiming(self, conclusion: Term, *assumed: Term) -> Sequent:
        """Another claim, under the same hypotheses and these besides."""
        spend(5 * (len(self.hypotheses) + len(assumed)))  # one step may make very many of these
        require(all(map(is_formula, (conclusion, *assumed))), "a step takes a term for a formula")
        return Sequent((*self.hypotheses, *assumed), conclusion, self)

    def weight(self) -> float:
        return 50 + len(self.hypotheses)


def is_evident(goal: Sequent) -> bool:
    context, claim = goal.context, goal.conclusion
    return context.shows(claim) or claim.head == ">=" and context.same(*claim.args)


@dataclass(frozen=True)
class Evident:
    """The hypotheses show the conclusion at a glance."""

    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        require(is_evident(goal), "a claim is not evident")
        return []


@dataclass(frozen=True)
class Unfold:
    """Take the conclusion apart, by what its outermost symbol means.

    Each part of an "and" may assume the parts before it. The last part of an "or" may assume that
    the others fail.
    """

    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        head, parts = goal.conclusion.head, goal.conclusion.args
        if head == "and":
            return [goal.claiming(part, *parts[:k]) for k, part in enumerate(parts)]
        if head == "or":
            *others, last = parts or (ABSURD,)
            return [goal.claiming(last, *map(negation, others))]
        if head == "==":
            return [goal.claiming(parts[0] >= parts[1]), goal.claiming(parts[1] >= parts[0])]
        return [goal.claiming(ABSURD, negation(goal.conclusion))]


@dataclass(frozen=True)
class Lemma:
    """Prove a formula, and then use it."""

    formula: Term
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        return [goal.claiming(self.formula), goal.claiming(goal.conclusion, self.formula)]
