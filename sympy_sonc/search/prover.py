"""Iterative deepening over the steps, with plain SONC at the leaves."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import Any

from ..checker import polynomial as poly
from ..checker.goal import Goal, Proof, check
from ..checker.steps import Denominators
from ..errors import InvalidCertificateError, InvalidInputError
from ..reading.claim import Claim
from ..run import Run
from . import domain, structure
from .domain import Chain
from .landscape import looks_false
from .plain import Hint, Plain, Undecided

MOST_EFFORT = 5
_DIGITS_INSIDE = 30  # of refinement, for a goal that is only one of many tried


class Prover:
    def __init__(self, claim: Claim, run: Run) -> None:
        self.run, self._visible = run, structure.Visible(claim)
        self.split_signs, self.multiplier_degree = True, 3
        self.before_refining: Callable[[Hint], None] = lambda hint: None
        self.first_failure: Undecided | None = None
        self._memo: dict[Hashable, Any] = {}
        self._thorough = False

    def prove(self, goal: Goal, effort: int) -> Proof | None:
        """A proof whose steps cost at most `effort`. Below 0, only forced steps are taken."""
        self._thorough = effort >= 3
        return self._prove(goal, effort)

    def deepen(self, goal: Goal, most_effort: int = MOST_EFFORT) -> Proof | None:
        return next(filter(None, (self.prove(goal, e) for e in range(-1, most_effort + 1))), None)

    def denominator_signs(self, goal: Goal) -> Denominators:
        def sign(factor: poly.Polynomial) -> int:
            for side in (1, -1):
                signed = replace(
                    goal, polynomial=poly.scale(factor, side), denominators=(), strict=False
                )
                if not looks_false(signed) and self._prove(signed, 2):
                    return side
            return 0

        failure, hook = self.first_failure, self.before_refining
        self.before_refining = lambda hint: None
        step = Denominators(tuple(sign(f) for f, power in goal.denominators if power % 2))
        self.first_failure, self.before_refining = failure, hook
        return step

    def _prove(self, goal: Goal, effort: int) -> Proof | None:
        self.run.tick()
        key = _key(goal)
        if proof := self._memo.get(("proof", key)):
            return proof
        if self._memo.get(("tried", key, self._thorough), -2) >= effort:
            return None
        self._memo["tried", key, self._thorough] = effort
        proof = self._memo["proof", key] = self._search(goal, key, effort)
        return proof

    def _search(self, goal: Goal, key: Hashable, effort: int) -> Proof | None:
        if goal.denominators:
            step = self._once(("signs", key), lambda: self.denominator_signs(goal))
            return self._through(goal, (step,), effort)
        if goal.enclosures:
            for digits in (2, 6, 15, 70):
                if proof := self._through(
                    goal, domain.enclosure(goal, digits), effort if digits == 15 else -1
                ):
                    return proof
        elif proof := self._once(("plain", key), lambda: self._plain(goal)):
            return proof
        if effort < 0 or self._once(("false", key), lambda: looks_false(goal)):
            return None
        try:
            for left, chain in self._moves(goal, key, effort):
                if proof := self._through(goal, chain, left):
                    return proof
        except (InvalidInputError, InvalidCertificateError):  # a step passed a limit on size
            pass
        return None

    def _moves(self, goal: Goal, key: Hashable, effort: int) -> Iterator[tuple[int, Chain]]:
        """Chains of steps, the most readable first, each with the effort left after it."""
        from .families import constraint_template, multiplier_template  # imports cvxopt

        def steps(name: str, find: Callable[[Goal], Iterator[Any]]) -> list[Any]:
            return self._once((name, key), lambda: list(find(goal)))  # type: ignore[no-any-return]

        rational = not goal.enclosures
        for step in [
            *steps("visible", self._visible.steps),
            *steps("factors", structure.factorisations),
        ]:
            yield effort - isinstance(step, structure.Sum), (step,)
        if goal.facts and rational and effort >= 1:
            yield from (
                (-1, c)
                for c in steps("facts", lambda g: constraint_template(g, 1).chains(g, self.run))
            )
        if chain := domain.simplification(goal):
            yield effort, chain
        if effort < 1:
            return
        yield from ((effort - 1, chain) for chain in steps("homogeneous", domain.homogenisations))
        if self.split_signs and not all(goal.is_even(e) for f in _polynomials(goal) for e in f):
            yield from ((effort - 1, (step,)) for step in steps("signs of x", _orthants))
        yield from ((effort - 1, (step,)) for step in steps("squares", structure.completed_squares))
        if effort < 2 and not self._thorough:
            return
        if chain := domain.substitution(goal, lossless=False):
            yield effort - 1, chain
        if goal.facts and rational:
            yield from (
                (-1, c)
                for c in steps("monomials", lambda g: constraint_template(g, 2).chains(g, self.run))
            )
        yield from ((effort - 1, (step,)) for step in structure.margins(goal))
        for degree in range(1, min(effort - 1, self.multiplier_degree) + 1) if rational else ():
            template = multiplier_template(goal, degree)
            yield from (
                (-1, c)
                for c in steps(f"degree {degree}", lambda g, t=template: t.chains(g, self.run))
            )  # type: ignore[misc]
        if self._thorough and (chain := domain.ordering(goal)):
            yield effort - 1, chain

    def _through(self, goal: Goal, chain: Chain, effort: int) -> Proof | None:
        try:
            subgoals = domain.follow(goal, chain)
        except (InvalidInputError, InvalidCertificateError):
            return None
        if len(subgoals) > 1 and any(
            self._once(("false", _key(g)), lambda g=g: looks_false(g)) for g in subgoals
        ):  # type: ignore[misc]
            return None
        children = []
        for subgoal in subgoals:
            if (child := self._prove(subgoal, effort)) is None:
                return None
            children.append(child)
        return link(chain, children)

    def _plain(self, goal: Goal) -> Proof | None:
        first = self.first_failure is None
        plain = (
            Plain(goal, self.run, 0, self.before_refining)
            if first
            else Plain(goal, self.run, _DIGITS_INSIDE)
        )
        try:
            proof = plain.prove()
            if goal.strict:
                check(goal, proof)
            return proof
        except Undecided as failure:
            self.first_failure = self.first_failure or failure
        except InvalidCertificateError:
            self.first_failure = self.first_failure or Undecided("on the boundary")
        return None

    def _once(self, key: Hashable, compute: Callable[[], Any]) -> Any:
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]


def link(chain: Chain, children: list[Proof]) -> Proof:
    """The proof that takes the steps of the chain, and then those of the children."""
    for step in reversed(chain):
        children = [Proof(step, tuple(children))]
    return children[0]


def _orthants(goal: Goal) -> Iterator[Any]:
    try:
        yield domain.orthants(goal)
    except InvalidCertificateError:  # too many cases
        return


def _polynomials(goal: Goal) -> list[poly.Polynomial]:
    return [goal.polynomial, *(g for g, _ in goal.facts)]


def _key(goal: Goal) -> Hashable:
    terms = tuple(frozenset(f.items()) for f in _polynomials(goal))
    relations = tuple(relation for _, relation in goal.facts)
    return terms, relations, goal.signs, goal.strict, len(goal.denominators), len(goal.enclosures)
