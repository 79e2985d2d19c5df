"""A claim about every whole number: a look at its first cases, and the search of `induction/`."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import sympy as sp

from ..analysis.prover import DOES_NOT_APPLY
from ..analysis.question import Question
from ..base.attempts import attempt
from ..base.budget import spend, work_limit
from ..base.messages import abbreviate, refusal
from ..base.settings import Run
from ..checker.context import Context
from ..checker.evaluation import NO, YES
from ..checker.intervals import is_finite
from ..checker.proof import Proof
from ..checker.terms import Term, all_of, is_variable, subterms, unknowns
from ..claims.claim import Claim, Part, read
from ..claims.exact_points import unknowns_of, violation
from ..claims.points.point_search import Found, PointSearch
from ..induction.prover import Prover
from ..induction.schemes import is_a_witness, range_of
from ..induction.unrolling import is_sequence, sequences_in
from ..induction.values import Values
from .by_analysis import Analysis
from .scheduler import Scheduler
from .tactics.situation import Knowledge
from .tactics.sum_of_circuits import BUDGET_IN_DOUBLES

# By the level of effort.
_CASES_IN_NUMBERS = (70, 500, 20_000)
_CASES_WITH_OTHER_UNKNOWNS = (4, 12, 24)
_WORK_ON_NUMBERS = (1e6, 5e6, 5e8)
_BUDGET_BEFORE_REMAINDERS = 32


class FailingCase(Exception):
    """With these numbers put in, the claim has an exactly checked counterexample."""

    def __init__(self, claim: Claim, part: Part, found: Found) -> None:
        self.claim, self.part, self.found = claim, part, found


def refuse_sums_without_values(claim: Claim) -> None:
    """Where a limit is not whole, or a term is seen to have no value. No search would say why."""
    for part in claim.parts:
        if part.subject is None or part.subject.head != "provided":
            continue
        written, question = claim.spelling.expr(part.subject), Question(part.sequent)
        floors = (term for term in subterms([part.conclusion]) if term.head == "floor")
        loose = [x for x in unknowns(*floors) if not question.context.is_whole(x)]
        if loose:
            name = claim.spelling.expr(loose[0])
            raise refusal(written, f"{name} has to be whole here; say that it is an integer")
        if sequences_in(*question.variables) or not any(question.failures()):
            continue
        if is_a_witness(part.conclusion):
            raise refusal(
                written,
                "one of its terms has no real value; change its limits, or add a constraint",
            )
        need = abbreviate(claim.spelling.expr(part.conclusion))
        raise refusal(written, f"it needs {need}; add that to `given`")


class EveryNumber:
    def __init__(self, claim: Claim, run: Run) -> None:
        self._claim, self._run, self._translation = claim, run, claim.translation
        self._stated = all_of(claim.conclusion, *self._translation.constraints)
        context = Context([*self._translation.assumptions, *self._translation.constraints])
        parts = subterms([self._stated])
        repeating = [t for t in parts if is_sequence(t) or t.head == "floor"]
        counted = subterms(t.args[-1] if t.head == "pow" else t for t in repeating)
        self.counters = [n for n in counted if is_variable(n) and context.is_whole(n)]
        self._has_series = any(t.head == "unknown" and is_sequence(t) for t in parts)
        self._is_numerical = all(t in self.counters for t in self._free_unknowns())
        self._cases, self._values = self._all_cases(), Values()
        self._waiting: deque[dict[Term, int]] = deque()

    def decide(self) -> Proof | None:
        """A proof of `claim.main`, unless circuits will do. This may raise `FailingCase`."""
        if not (self.counters or self._has_series) or self._yields_to_squares():
            return None
        analysis = Analysis(self._claim, self._claim.parts[-1], self._run)
        for level in range(3 if self._has_series else 2):
            self._look_at_cases(level)
            if level < 2 and self._run.cone != "sonc":
                with attempt("the search by induction"):
                    prover = Prover(analysis.tools, partial(analysis.of_a_step, level=level), level)
                    if proof := prover.prove(self._claim.main):
                        return proof
        return None

    def _yields_to_squares(self) -> bool:
        budget = BUDGET_IN_DOUBLES if sequences_in(self._stated) else _BUDGET_BEFORE_REMAINDERS
        parts = (part for part in self._claim.parts if part.subject is None)
        return all(
            Scheduler(Knowledge.of(self._claim, part, self._run)).deepen(part.goal, budget)
            for part in parts
        )

    def _free_unknowns(self) -> Iterator[Term]:
        pending = [self._stated]
        while pending:
            for term in subterms([pending.pop()]):
                if term.head == "unknown" and term.value.summand is not None:
                    pending.append(term.value.summand)
                elif term.head == "unknown" and not (
                    is_sequence(term) or term.value.name[0] == "#"
                ):
                    yield term

    def _all_cases(self) -> Iterator[dict[Term, int]]:
        """Those nearest to the start come first. Without a least value, that is 0."""
        sequent = self._translation.sequent()
        ends = (range_of(n, sequent) for n in self.counters)
        ranges = [_numbers(*pair) if pair else iter(()) for pair in ends]
        seen: list[list[int]] = [[] for _ in ranges]
        for new in itertools.zip_longest(*ranges):
            for k, value in enumerate(new):
                if value is not None:
                    others = [*seen[:k], [value], *seen[k + 1 :]]
                    yield from (dict(zip(self.counters, c)) for c in itertools.product(*others))
                    seen[k].append(value)

    def _look_at_cases(self, level: int) -> None:
        count = (_CASES_IN_NUMBERS if self._is_numerical else _CASES_WITH_OTHER_UNKNOWNS)[level]
        failure, limit = None, work_limit(_WORK_ON_NUMBERS[level])
        self._waiting += itertools.islice(self._cases, count)
        with attempt("the look at the first cases"), suppress(*DOES_NOT_APPLY), limit:
            while self._waiting and failure is None:
                if self._may_fail(case := self._waiting[0]):
                    failure = self._failure(case)
                spend(1)  # if the work ran out in this case, it waits for the next level
                self._waiting.popleft()
        if failure:
            raise failure

    def _may_fail(self, case: dict[Term, int]) -> bool:
        if self._values.of(all_of(*self._translation.constraints), case) == NO:
            return False
        return not self._is_numerical or self._values.of(self._claim.conclusion, case) != YES

    def _failure(self, case: dict[Term, int]) -> FailingCase | None:
        numbers = {self._claim.spelling.expr(n): value for n, value in case.items()}
        with suppress(*DOES_NOT_APPLY):
            claim = read(self._translation.at(numbers))
            for part in claim.parts:
                if found := self._counterexample(claim, part, numbers):
                    return FailingCase(claim, part, found)
        return None

    def _counterexample(
        self, claim: Claim, part: Part, numbers: dict[sp.Expr, int]
    ) -> Found | None:
        fixed = {n: sp.Integer(value) for n, value in numbers.items()}
        for other in (sp.S.One, sp.S.Zero)[: 1 if self._is_numerical else 2]:
            point = dict.fromkeys(unknowns_of(claim), other) | fixed
            if (value := violation(claim, part, point)) is not None:
                return Found(point, value)
        if self._is_numerical:
            return None
        points = PointSearch(claim, part)
        return points.simple_counterexample() or points.counterexample({}, 2)


def _numbers(low: float, high: float) -> Iterator[int]:
    if is_finite(low):
        return itertools.takewhile(lambda n: n <= high, itertools.count(int(low)))
    outwards = (n for size in itertools.count() for n in dict.fromkeys((size, -size)))
    return itertools.count(int(high), -1) if is_finite(high) else outwards
