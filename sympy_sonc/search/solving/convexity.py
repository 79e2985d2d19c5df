"""A claim that is linear in the unknown holds on a stretch if it holds at its ends.

The claims at the ends have one variable fewer, and are those that a reader would think of.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from ...analysis.question import variables_of
from ...checker.analysis.derivative import derivative
from ...checker.analysis.rewriting import Restate, Split
from ...checker.analysis.solutions import Cut, Stretch
from ...checker.proof import Proof
from ...checker.sequent import Evident, Lemma, Sequent, is_evident
from ...checker.terms import ONE, Term, node, number, substituted
from ...claims.points.plain_numbers import rational_between
from .proving import Fails, Prove, Proving
from .task import TOO_LARGE


def from_the_ends(proving: Proving, sequent: Sequent, stretch: Stretch) -> Proof | None:
    with suppress(Fails, *TOO_LARGE):
        return proving.unfolded(sequent, partial(_Ends(proving).prove, stretch=stretch))
    return None


class _Ends:
    def __init__(self, proving: Proving) -> None:
        self._proving, self._tidied = proving, proving.task.tidied
        [self._k] = proving.task.question.sought

    def prove(self, sequent: Sequent, stretch: Stretch) -> Proof | None:
        claim, k = sequent.conclusion, self._k
        if k not in variables_of(claim):
            return self._proving.afresh(sequent)
        slope = self._tidied(derivative(claim.args[0] - claim.args[1], k))
        if claim.head[0] != ">" or k in variables_of(slope) or not any(stretch):
            return None
        low, high = stretch
        if low and high and low.at is high.at:
            return self._proving.at(sequent, {k: low.at})
        # At an open end a strict claim may be only weak, and then it needs a point where it is not.
        is_open = (low is None or low.is_above) and (high is None or not high.is_above)
        if claim.head == ">" and is_open:
            return self._in_two(sequent, stretch)
        return (
            self._between(sequent, low, high)
            if low and high
            else self._beyond(sequent, stretch, slope)
        )

    def _in_two(self, sequent: Sequent, stretch: Stretch) -> Proof | None:
        low, high = stretch
        middle = number(rational_between(low and low.at, high and high.at))
        halves = Stretch(Cut(middle, False), high), Stretch(low, Cut(middle, True))
        provers = (partial(self.prove, stretch=half) for half in halves)
        return self._proving.by(Split(self._k >= middle), sequent, *provers)

    def _between(self, sequent: Sequent, low: Cut, high: Cut) -> Proof | None:
        """(b - a)*f(k) = (b - k)*f(a) + (k - a)*f(b)."""
        k, a, b = self._k, low.at, high.at
        lemmas = [self._at(sequent, a, not low.is_above), self._at(sequent, b, high.is_above)]
        total = (b - k) * lemmas[0].args[0] + (k - a) * lemmas[1].args[0]
        step = Restate(node(sequent.conclusion.head, total, 0), self._tidied(1 / (b - a)))
        if all(lemma.head == ">" for lemma in lemmas):  # one of the two weights is not 0
            last = partial(self._proving.by, Split(k > a))
            return self._with(lemmas, step, sequent, lambda goal: last(goal, _evident, _evident))
        return self._with(lemmas, step, sequent, _evident)

    def _beyond(self, sequent: Sequent, stretch: Stretch, slope: Term) -> Proof | None:
        """f(k) = f(a) + (k - a)*f'."""
        end = stretch.low or stretch.high
        assert end is not None
        distance = self._k - end.at if stretch.low else end.at - self._k
        growth = slope if stretch.low else self._tidied(-slope)
        start = self._at(sequent, end.at, is_closed=True)
        step = Restate(node(start.head, start.args[0] + distance * growth, 0), ONE)
        return self._with([start, growth >= 0], step, sequent, _evident)

    def _at(self, sequent: Sequent, end: Term, is_closed: bool) -> Term:
        claim = sequent.conclusion
        gap = self._tidied(substituted(claim.args[0] - claim.args[1], {self._k: end}))
        return node(claim.head if is_closed else ">=", gap, 0)

    def _with(
        self, lemmas: Sequence[Term], step: Restate, sequent: Sequent, last: Prove
    ) -> Proof | None:
        by, prove = self._proving.by, self._proving.of_sequent
        if not lemmas:
            return by(step, sequent, prove, last)
        rest = partial(self._with, lemmas[1:], step, last=last)
        return by(Lemma(lemmas[0]), sequent, self._proving.afresh, rest)


def _evident(sequent: Sequent) -> Proof | None:
    return Proof(Evident()) if is_evident(sequent) else None
