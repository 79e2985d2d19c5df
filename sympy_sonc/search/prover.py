"""Iterative deepening over the steps, with plain SONC at the leaves.

A step costs effort. Below an effort of 0, only the steps that cannot be avoided are taken.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from ..budget import tick
from ..checker import polynomial as poly
from ..checker.goal import Goal, Proof, check
from ..checker.steps import Denominators, Sum
from ..errors import InvalidCertificateError, InvalidInputError
from ..reading.claim import Claim
from ..run import Run
from . import domain, structure
from .domain import Chain
from .ladder import Hint, Undecided
from .landscape import looks_false
from .plain import Plain

MOST_EFFORT = 4
LEAF = -1
_DIGITS_INSIDE = 30  # of refinement, for a goal that is only one of many tried
TOO_LARGE = (InvalidInputError, InvalidCertificateError)  # what a step raises past a limit


class Prover:
    def __init__(
        self, claim: Claim, run: Run, split_signs: bool = False, multiplier_degree: int = 0
    ) -> None:
        self.run, self.split_signs, self.multiplier_degree = run, split_signs, multiplier_degree
        self.before_refining: Callable[[Hint], None] = lambda hint: None
        self.first_failure: Undecided | None = None
        self._visible = structure.Visible(claim)
        self._memo: dict[Hashable, Any] = {}

    def deepen(self, goal: Goal, most_effort: int = MOST_EFFORT) -> Proof | None:
        return next(filter(None, (self.prove(goal, e) for e in range(LEAF, most_effort + 1))), None)

    def prove(self, goal: Goal, effort: int) -> Proof | None:
        tick()
        key = _key(goal)
        tried, proof = self._memo.get(key, (LEAF - 1, None))
        if proof is None and tried < effort:
            self._memo[key] = effort, None  # a goal is no help in its own proof
            proof = self._search(goal, effort)
            self._memo[key] = effort, proof
        return proof

    def denominator_signs(self, goal: Goal) -> Denominators:
        def sign(factor: poly.Polynomial) -> int:
            for side in (1, -1):
                signed = replace(
                    goal, polynomial=poly.scale(factor, side), denominators=(), strict=False
                )
                if not looks_false(signed) and self.deepen(signed, 2):
                    return side
            return 0

        # These are side questions, and say nothing of why the claim itself fails.
        failure, self.first_failure = self.first_failure, Undecided("outside the cone")
        step = Denominators(tuple(sign(f) for f, power in goal.denominators if power % 2))
        self.first_failure = failure
        return step

    def _search(self, goal: Goal, effort: int) -> Proof | None:
        if goal.denominators:
            return self._through(goal, (self._once("signs", self.denominator_signs, goal),), effort)
        with suppress(*TOO_LARGE):
            for digits, left in ((2, LEAF), (6, LEAF), (15, effort), (70, LEAF)) * bool(
                goal.enclosures
            ):
                if proof := self._through(goal, domain.enclosure(goal, digits), left):
                    return proof
        if proof := self._once("plain", self._plain, replace(goal, facts=())):
            return proof
        if effort > LEAF and not self._once("false", looks_false, goal):
            with suppress(*TOO_LARGE):
                return next(filter(None, self._attempts(goal, effort)), None)
        return None

    def _attempts(self, goal: Goal, effort: int) -> Iterator[Proof | None]:
        """The most readable first."""
        from .families import constraint_template, multiplier_template  # imports cvxopt

        def each(
            name: Hashable, find: Callable[[Goal], Iterable[Any]], left: int
        ) -> Iterator[Proof | None]:
            for found in self._once(name, lambda goal: list(find(goal)), goal):
                chain = found if isinstance(found, tuple) else (found,)
                # A product's factors are smaller, so it is free; a sum's parts need not be.
                cost = name == "visible" and isinstance(found, Sum)
                yield self._through(goal, chain, left - cost) if chain else None

        yield from each("visible", self._visible.steps, effort)
        yield from each("factors", structure.factorisations, effort)
        if effort >= 1 and goal.facts:
            yield from each(
                "constants", partial(constraint_template(goal, 1).chains, run=self.run), LEAF
            )
        yield from each("simpler", lambda goal: [domain.simplification(goal)], effort)
        if effort < 1:
            return
        yield from each("homogeneous", domain.homogenisations, effort - 1)
        if self.split_signs:
            yield from each("orthants", _sign_cases, effort - 1)
        yield from each("squares", structure.completed_squares, effort - 1)
        yield from each("lossy", lambda goal: [domain.substitution(goal, False)], effort - 1)
        if effort < 2:
            return
        yield from each("conjugate", domain.conjugate_homogenisations, effort - 2)
        if goal.facts:
            yield from each(
                "monomials", partial(constraint_template(goal, 2).chains, run=self.run), LEAF
            )
        yield from each("margins", structure.margins, effort - 1)
        for degree in range(1, self.multiplier_degree + 1):
            if min(degree + 1, MOST_EFFORT) <= effort:
                yield from each(
                    degree, partial(multiplier_template(goal, degree).chains, run=self.run), LEAF
                )
            if degree == 1 and self.split_signs and domain.can_be_ordered(goal, min(effort + 2, 5)):
                yield self._by_order(
                    goal, max(effort - 3, 0) + bool(domain.compares_with_one(goal))
                )

    def _by_order(self, goal: Goal, effort: int) -> Proof | None:
        """One case for each order of the variables, which then become their differences."""
        step = domain.ordering(goal)
        if step is None:
            chain = domain.simplification(goal)
            return self._through(goal, chain, effort) if chain else self.prove(goal, effort)
        return self._through(goal, (step,), effort, self._by_order)

    def _through(
        self,
        goal: Goal,
        chain: Chain,
        effort: int,
        prove: Callable[[Goal, int], Proof | None] | None = None,
    ) -> Proof | None:
        try:
            subgoals = domain.follow(goal, chain)
        except TOO_LARGE:
            return None
        if len(subgoals) > 1 and any(self._once("false", looks_false, g) for g in subgoals):
            return None
        children = []
        for subgoal in subgoals:
            if (child := (prove or self.prove)(subgoal, effort)) is None:
                return None
            children.append(child)
        return link(chain, children)

    def _plain(self, goal: Goal) -> Proof | None:
        if self.first_failure is None:
            plain = Plain(goal, self.run, before_refining=self.before_refining)
        else:
            plain = Plain(
                goal, self.run, most_digits=_DIGITS_INSIDE if len(goal.polynomial) < 100 else 1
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

    def _once(self, name: Hashable, compute: Callable[[Goal], Any], goal: Goal) -> Any:
        key = name, _key(goal)
        if key not in self._memo:
            self._memo[key] = compute(goal)
        return self._memo[key]


def link(chain: Chain, children: list[Proof]) -> Proof:
    """The proof that takes the steps of the chain, and then those of the children."""
    for step in reversed(chain):
        children = [Proof(step, tuple(children))]
    return children[0]


def _sign_cases(goal: Goal) -> Iterator[Any]:
    if not all(goal.is_even(e) for f in _polynomials(goal) for e in f):
        with suppress(*TOO_LARGE):
            yield domain.orthants(goal)


def _polynomials(goal: Goal) -> list[poly.Polynomial]:
    return [goal.polynomial, *(g for g, _ in goal.facts)]


def _key(goal: Goal) -> Hashable:
    terms = tuple(frozenset(f.items()) for f in _polynomials(goal))
    relations = tuple(relation for _, relation in goal.facts)
    return terms, relations, goal.signs, goal.strict, len(goal.denominators), len(goal.enclosures)
