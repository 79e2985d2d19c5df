"""A given bound, proved as a claim of its own: by squares, or by the steps of analysis."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...base.settings import Run
from ...checker.checking import check
from ...checker.proof import Proof
from ...checker.translation.coercion import to_mpq
from ...claims.claim import Claim
from ...errors import InvalidCertificateError, InvalidInputError
from ...paper.proofs.refinement import Undecided
from ..by_analysis import Analysis
from ..decide import prove_requirements
from ..scheduler import BUDGETS, Scheduler
from ..tactics.situation import Knowledge


class Proved(NamedTuple):
    bound: sp.Expr
    proofs: tuple[Proof, ...]  # of the parts; or of the whole, if the bound is irrational


class Target:
    """Each try goes on from where the one before it stopped."""

    def __init__(self, claim: Claim, bound: sp.Expr, run: Run, requirements: list[Proof]) -> None:
        run = replace(run, on_round=lambda status: None)
        own = claim.with_bound(bound)
        self._bound, self._analysis = bound, Analysis(own, own.parts[-1], run)
        if bound.is_Rational:
            self._claim, self._goal = claim, claim.goal(to_mpq(bound))
        else:
            self._claim, self._goal, requirements = own, own.goal(), prove_requirements(own, run)
        self._requirements = requirements
        self._scheduler = Scheduler(Knowledge.of(self._claim, self._claim.parts[-1], run))
        self.proof: Proof | None = None  # of the inequality itself

    def prove(self, budget: float) -> Proved | None:
        if self._analysis.is_its_kind:
            self.proof = self._analysis.prove(sum(budget >= least for least in BUDGETS[1:3]))
        self.proof = self.proof or self._scheduler.deepen(self._goal, max(budget, 2))
        if self.proof is None:
            return None
        proofs = (*self._requirements, self.proof)
        return Proved(
            self._bound, proofs if self._bound.is_Rational else (self._claim.proof(proofs),)
        )

    def is_strict(self) -> bool:
        """Whether the bound is also proved never to be reached."""
        goal = replace(self._goal, strict=True)
        if proof := self._scheduler.deepen(goal, BUDGETS[0]):
            check(goal, proof)
        return proof is not None


class Targets(dict[sp.Expr, Target]):
    def __init__(self, claim: Claim, run: Run, requirements: list[Proof]) -> None:
        self._setting = claim, run, requirements

    def prove(self, bound: sp.Expr, budget: float) -> Proved | None:
        return self[bound].prove(budget) if self._can_be_read(bound) else None

    def is_strict(self, bound: sp.Expr) -> bool:
        return self._can_be_read(bound) and self[bound].is_strict()

    def _can_be_read(self, bound: sp.Expr) -> bool:
        claim, run, requirements = self._setting
        with suppress(InvalidInputError, InvalidCertificateError, Undecided):
            self[bound] = self.get(bound) or Target(claim, bound, run, requirements)
        return bound in self
