"""The order of the attempts on a claim about every whole number.

An attempt is a function that returns a proof or raises `Stuck`. What has no sequences left goes to
`solve`, which is the search of analysis and of squares.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from ..analysis.calculus import fresh
from ..analysis.ideas import Tools, joined
from ..analysis.prover import DOES_NOT_APPLY
from ..analysis.question import Question
from ..base.budget import tick
from ..checker.analysis.rewriting import Replace, Restate, Split
from ..checker.context import Context
from ..checker.induction import Induction, plus
from ..checker.proof import Proof, Step
from ..checker.sequent import ABSURD, Evident, Lemma, Sequent, Unfold, is_evident
from ..checker.series import is_series
from ..checker.terms import (
    ONE,
    ZERO,
    Term,
    Unknown,
    all_of,
    equal,
    node,
    substituted,
    subterms,
    unknowns,
)
from .carrying import Carrying, carryings
from .chain import Chain, Solver, Stuck
from .schemes import by_remainders, inductions, is_a_witness, range_of, starts_of
from .stronger import closed_form, margins
from .termwise import termwise
from .unrolling import is_sequence, sequences_in, unguarding, unroll

Attempt = Callable[[], Proof]

# By the level of effort.
_LATEST_STARTS = (3, 30)


class Prover:
    def __init__(self, tools: Tools, solve: Callable[[Sequent], Proof | None], level: int) -> None:
        self._tools, self._calculus, self._solve, self._level = tools, tools.calculus, solve, level

    def prove(self, goal: Sequent) -> Proof | None:
        with suppress(Stuck, *DOES_NOT_APPLY):
            return self._whole(goal)
        return None

    def _whole(self, goal: Sequent) -> Proof:
        """Logic is taken apart, and what only says that sequences have values is taken off."""
        if is_evident(goal):
            return Proof(Evident())
        if goal.conclusion.head in ("and", "or"):
            return self._by(Unfold(), goal, self._whole)
        chain = Chain(goal, self._explicit)
        while step := unguarding(_parts_of(chain.goal)):
            chain.take(step)
        return chain.ended_by(self._by_cases(chain.goal))

    def _by_cases(self, goal: Sequent) -> Proof:
        """A binomial coefficient is a quotient of factorials, or else is 0."""
        term = next((t for t in _parts_of(goal) if t.head == "cases" and sequences_in(t)), None)
        if term is None:
            return self._claim(goal, nesting=2)
        chain = Chain(goal, self._explicit)
        with suppress(Stuck):
            chain.show(term.args[0])
        if (branch := chain.goal.context.forms.rewritten(term)) is None:
            condition = next(c for c in _conjuncts(term.args[0]) if not goal.context.shows(c))
            return self._by(Split(condition), goal, self._by_cases)
        chain.take(Replace(term, branch))
        return chain.ended_by(self._by_cases(chain.goal))

    def _claim(self, goal: Sequent, nesting: int) -> Proof:
        """`nesting` is how many inductions may still be put inside each other."""
        if is_evident(goal):
            return Proof(Evident())
        return _first(self._attempts(goal, nesting))

    def _attempts(self, goal: Sequent, nesting: int) -> Iterator[Attempt]:
        if division := by_remainders(goal, self._new_variable(goal, "qrstuv"), self._calculus):
            yield partial(self._by, division, goal, partial(self._claim, nesting=nesting))
        yield partial(self._unrolled, goal, self._term_by_term)
        yield partial(self._unrolled, goal, self._whatever_the_sequences)
        starts = list(starts_of(goal)) if nesting else []
        for inner, (n, start) in itertools.product(range(nesting), starts):
            for step in inductions(goal, n, start, self._level, is_inner=nesting < 2):
                yield partial(self._induct, goal, step, inner)
        if nesting == 2:
            yield partial(self._by_closed_forms, goal)
            yield from (partial(self._by_a_stronger_claim, goal, *pair) for pair in starts)
        elif sequences_in(goal.conclusion):
            yield partial(self._unrolled, goal, self._explicit)

    def _by(self, step: Step, goal: Sequent, solve: Solver) -> Proof:
        """The last claim is the likeliest to fail, so it goes first."""
        return Proof(step, tuple(map(solve, step.reduce(goal)[::-1]))[::-1])

    def _unrolled(self, goal: Sequent, solve: Solver) -> Proof:
        chain = Chain(goal, self._condition, _constraints_on_sequences(goal))
        unroll(chain, self._calculus)
        return chain.ended_by(solve(chain.goal))

    def _condition(self, goal: Sequent) -> Proof:
        """Of a law. Only where an index is shifted is it about sums."""
        if goal.conclusion.head in ("and", "==") and not is_evident(goal):
            return self._by(Unfold(), goal, self._condition)
        return _first(partial(solve, goal) for solve in (self._explicit, self._term_by_term))

    def _explicit(self, goal: Sequent) -> Proof:
        """Of its sequences, this knows only their signs and the hypotheses."""
        if is_evident(goal):
            return Proof(Evident())
        if goal.conclusion.head == "and":
            return self._by(Unfold(), goal, self._explicit)
        chain = Chain(goal, self._explicit)
        chain.show_values(goal.conclusion)
        for term in filter(is_series, subterms([goal.conclusion])):
            if (sign := _sign(term, goal.context)) is not None:
                chain.take(Lemma(sign))
        if (proof := self._solve(chain.goal)) is None:
            raise Stuck
        return chain.ended_by(proof)

    def _whatever_the_sequences(self, goal: Sequent) -> Proof:
        """Only if any values of the right signs would do. Else induction makes the better proof."""
        free = {
            term: node("unknown", value=Unknown(f"#{k}", frozenset(goal.context.signs(term))))
            for k, term in enumerate(sequences_in(goal.conclusion))
        }
        if free and not is_evident(goal):
            *known, claim = substituted(all_of(*goal.context.known, goal.conclusion), free).args
            loose = Sequent(tuple(known), claim)
            parts = [loose] if claim.head[0] == ">" else Unfold().reduce(loose)
            if any(any(Question(part).failures()) for part in parts):
                raise Stuck
        return self._explicit(goal)

    def _term_by_term(self, goal: Sequent) -> Proof:
        if goal.conclusion.head == "==":
            return self._by(Unfold(), goal, self._term_by_term)
        if goal.conclusion.head not in (">=", ">"):
            raise Stuck
        k = self._new_variable(goal, "kjim")
        if (step := termwise(_gap(goal.conclusion), k, self._calculus)) is None:
            raise Stuck
        chain = Chain(goal, self._explicit)
        chain.show_values(goal.conclusion, step.share)
        return chain.ended_by(self._by(step, chain.goal, partial(self._claim, nesting=0)))

    def _new_variable(self, goal: Sequent, letters: str) -> Term:
        own = subterms([*goal.context.known, goal.conclusion])
        taken = self._tools.taken | {t.value.name for t in own if t.head == "unknown"}
        return fresh(taken, letters)

    def _induct(self, goal: Sequent, step: Induction, nesting: int) -> Proof:
        first, *bases, last = step.reduce(goal)
        carried = self._step(last, self._earlier(goal, step), step, nesting)
        proofs = [self._claim(base, nesting) for base in bases]
        return Proof(step, (self._explicit(first), *proofs, carried))

    def _earlier(self, goal: Sequent, step: Induction) -> list[Term]:
        return [substituted(goal.conclusion, {step.n: plus(step.n, -k)}) for k in range(step.depth)]

    def _prepared(self, goal: Sequent, earlier: Sequence[Term], step: Induction) -> Chain:
        """The step of an induction, with its hypotheses in force and its sequences unrolled."""
        chain = Chain(goal, self._condition, earlier)
        for k in range(step.depth):
            for limit in step.limits:
                chain.show(substituted(limit, {step.n: plus(step.n, -k)}))
        unroll(chain, self._calculus)
        chain.show_values(*chain.followed, chain.goal.conclusion)
        return chain

    def _step(self, goal: Sequent, earlier: Sequence[Term], step: Induction, nesting: int) -> Proof:
        if range_of(step.n, goal) is None:  # all the cases were base cases
            return self._by(Lemma(ABSURD), goal, self._explicit)
        chain = self._prepared(goal, earlier, step)
        attempts = [partial(self._carried, chain.copy(), way, nesting) for way in self._ways(chain)]
        return _first([*attempts, lambda: chain.ended_by(self._explicit(chain.goal))])

    def _ways(self, chain: Chain) -> list[Carrying]:
        if chain.goal.conclusion.head == "!=":
            return []
        return carryings(_gap(chain.goal.conclusion), [*map(_gap, chain.followed)], self._calculus)

    def _carried(self, chain: Chain, way: Carrying, nesting: int) -> Proof:
        relation, solve = chain.goal.conclusion.head, partial(self._claim, nesting=nesting)
        chain.show_values(way.rest, *way.factors)
        parts = [joined("*", [c, _gap(h)]) for c, h in zip(way.factors, chain.followed)]
        total = joined("+", [*parts, way.rest])
        if relation == "==":
            chain.show(equal(way.rest, 0), solve)
            halves = zip((total, -total), Unfold().reduce(chain.goal))
            proofs = (self._by(Restate(u >= 0, ONE), half, self._explicit) for u, half in halves)
            return chain.ended_by(Proof(Unfold(), tuple(proofs)))
        chain.show(way.rest >= 0, solve)
        for factor in way.factors:
            chain.show(node(relation, factor, 0), solve)
        restated = Restate(node(relation, total, 0), ONE)
        return chain.ended_by(self._by(restated, chain.goal, self._explicit))

    def _by_closed_forms(self, goal: Sequent) -> Proof:
        chain = Chain(goal, self._explicit)
        for term in filter(is_series, unknowns(goal.conclusion)):
            if (value := closed_form(term, self._calculus)) is not None:
                chain.show_values(value)
                chain.take(Lemma(equal(term, value)), partial(self._claim, nesting=1))
                chain.take(Replace(term, value))
        if chain.goal is goal:
            raise Stuck
        return chain.ended_by(self._claim(chain.goal, nesting=1))

    def _by_a_stronger_claim(self, goal: Sequent, n: Term, start: Term) -> Proof:
        claim, step = goal.conclusion, next(inductions(goal, n, start, self._level))
        variables = [t for t in subterms([claim]) if t.head == "unknown" and not is_sequence(t)]
        if claim.head[0] != ">" or variables != [n] or not start.is_constant:
            raise Stuck
        chain = self._prepared(step.reduce(goal)[-1], self._earlier(goal, step), step)
        first = int(start.value)
        starts = range(max(first, 1), max(first, 1) + _LATEST_STARTS[self._level])
        found = margins(_gap(claim), self._ways(chain)[0], n, starts, self._calculus)
        return _first(
            partial(self._with_a_margin, goal, n, first, *margin)
            for margin, _ in zip(found, range(4))
        )

    def _with_a_margin(self, goal: Sequent, n: Term, first: int, start: int, margin: Term) -> Proof:
        solve = partial(self._claim, nesting=1)
        if start > first:
            later, early = (split := Split(n >= start)).reduce(goal)
            return Proof(split, (self._with_a_margin(later, n, start, start, margin), solve(early)))
        (greater, lesser), chain = goal.conclusion.args, Chain(goal, self._explicit)
        stronger = greater - margin >= lesser if greater.is_constant else greater >= lesser + margin
        chain.show_values(margin)
        chain.take(Lemma(stronger), solve)
        chain.show(margin > 0)
        restated = Restate(node(goal.conclusion.head, _gap(stronger) + margin, 0), ONE)
        return chain.ended_by(self._by(restated, chain.goal, self._explicit))


def _first(attempts: Iterable[Attempt]) -> Proof:
    for attempt in attempts:
        tick()
        with suppress(Stuck, *DOES_NOT_APPLY):
            return attempt()
    raise Stuck


def _gap(comparison: Term) -> Term:
    left, right = comparison.args
    return left if right is ZERO else left - right


def _conjuncts(formula: Term) -> Sequence[Term]:
    return formula.args if formula.head == "and" else [formula]


def _parts_of(goal: Sequent) -> list[Term]:
    return subterms([goal.conclusion, *_constraints_on_sequences(goal)])


def _constraints_on_sequences(goal: Sequent) -> list[Term]:
    known = (h for h in goal.context.known if h.head not in ("and", "or"))
    return [h for h in known if sequences_in(h) and not is_a_witness(h)]


def _sign(term: Term, context: Context) -> Term | None:
    options = term > 0, term >= 0, term < 0, term <= 0
    return next((formula for formula in options if context.shows(formula)), None)
