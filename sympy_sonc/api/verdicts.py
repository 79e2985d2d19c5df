"""A call's input, and the verdicts on it as they leave the package.

Every certificate and counterexample passes through here, and so past the last guard.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NoReturn

import sympy as sp

from ..base.attempts import faults
from ..base.budget import overtime
from ..base.messages import abbreviate, described
from ..base.settings import Run, stage
from ..base.trees import HOW_TO_KEEP_A_CLAIM
from ..checker.functions import log
from ..checker.proof import Proof
from ..checker.series import is_series
from ..checker.terms import subterms
from ..checker.translation.coercion import PYTHON_BOOL, as_constraints, flattened
from ..checker.translation.statements import Translation
from ..claims.claim import Claim, Part, read
from ..claims.exact_points import Point, value_at
from ..errors import (
    DisprovedAssertionError,
    DisprovedError,
    InvalidInputError,
    NoCertificateError,
    UndecidedAssertionError,
)
from .certificate import Certificate
from .float_rounding import rounding_note
from .guard import confirm_counterexample, confirm_proof

_ADVICE = {
    "outside the cone": "it is not a sum of nonnegative circuits, and the other steps found no "
    "proof. It may still be true: declare the symbols positive if they are, or keep known squares "
    "unexpanded",
    "on the boundary": "it is too close to the boundary of the SONC cone to be settled exactly. "
    "If equality is possible, try >= for >; if not, a little more room will do",
    "too large": "the next program for squares would be too large for the memory allowed, and "
    "nothing smaller gave a proof. Fewer variables or a lower degree would help",
    "time limit": "the time limit was reached. Raise time_limit, or pass None",
    "solver failure": "the numerical solvers did not converge. Try another solver or cover",
}


class Request:
    """A claim and its constraints, both as they were passed and as they were read."""

    def __init__(self, passed: Any, statement: sp.Basic, given: Any) -> None:
        self._passed, self._given = passed, list(flattened(given))
        with stage("read"):
            translation = Translation(statement, tuple(as_constraints(self._given)))
            translation.require_finite_symbols()
            self.claim = read(translation)

    def certificate(
        self,
        run: Run,
        proofs: Sequence[Proof],
        bound: sp.Expr = sp.S.Zero,
        converged: bool = True,
        is_bound: bool = False,
    ) -> Certificate:
        """From a proof of each part of the claim; or of the whole, if the bound is irrational."""
        proof = self.claim.proof(proofs) if bound.is_Rational else proofs[0]
        return self.certificate_of(run, proof, bound, converged, is_bound)

    def certificate_of(
        self,
        run: Run,
        proof: Proof,
        bound: sp.Expr = sp.S.Zero,
        converged: bool = True,
        is_bound: bool = False,
    ) -> Certificate:
        solver = "+".join(sorted(set(run.solvers_used))) or None
        with stage("check"), overtime():
            certificate = Certificate(
                self.claim.translation, proof, bound, solver, converged, is_bound
            )
            confirm_proof(self._passed, self._given, bound)
        return certificate

    def read_powers_whole(self, failed: Part) -> bool:
        """x**y is first read as exp(y*log(x)). If x is not positive, it may yet be in range."""
        claim = self.claim
        written = subterms([claim.conclusion, *claim.translation.constraints])
        if "pow" in claim.taken_whole or not any(
            t.head == "pow" and log(t.args[0]) is failed.subject for t in written
        ):
            return False
        self.claim = Claim(claim.translation, taken_whole=("pow", *claim.taken_whole))
        return True

    def in_doubt(self) -> str:
        """What may be out of range, as the user wrote it."""
        claim = self.claim
        written = subterms([claim.conclusion, *claim.translation.constraints])
        powers = {log(t.args[0]): t for t in written if t.head == "pow"}
        subjects = (part.subject for part in claim.parts if part.subject is not None)
        own = (s if s in written else powers.get(s, s) for s in subjects)
        return " or ".join(dict.fromkeys(abbreviate(claim.spelling.expr(s)) for s in own))

    def require_whole_domain(self, finding: str) -> None:
        """A proof may do without a constraint that was lost, but a point of the domain may not."""
        if any(constraint is True for constraint in self._given):
            raise InvalidInputError(f"{finding}, but a constraint is {PYTHON_BOOL}", True)

    def refute(self, part: Part, point: Point, value: sp.Expr) -> NoReturn:
        if part.subject is not None:
            raise _out_of_range(self.claim, part, point)
        vector = [point[v] for v in self.claim.translation.vector if v in point]
        own = {x: number for x, number in point.items() if x not in self.claim.translation.vector}
        finding = f"{self._failure(point, value, vector)}{' at ' if own else ''}{described(own)}"
        self.require_whole_domain(f"the claim fails: {finding}")
        confirm_counterexample(self._passed, self._given, own)
        if self._passed is sp.false:
            finding = f"it was already False when it arrived. {HOW_TO_KEEP_A_CLAIM}"
        finding += rounding_note(
            [self._passed, self._given], self.claim.statement, own, vector, value
        )
        raise DisprovedError(f"the claim is false: {finding}", own, value)

    def _failure(self, point: Point, value: sp.Expr, vector: list[sp.Expr]) -> str:
        statement = self.claim.statement
        if self.claim.translation.vector:
            return f"for the vector v = {abbreviate(tuple(vector))}, v'Mv is {abbreviate(value)}"
        if not statement.is_Relational:
            return "it fails"
        if statement.rhs == 0 and statement.rel_op == ">=":
            return f"the expression is {abbreviate(value)}"
        sides = [self.claim.translation.parts(side) for side in statement.args]
        values = [value_at(self.claim, point, real) for real, _ in sides]
        if None in values or any(imaginary.value != 0 for _, imaginary in sides):
            return "it fails"
        left, right = map(_with_decimal, values)
        if left == right and value != 0:
            return f"both sides are {left}, but it is off by {abbreviate(abs(value))}"
        return f"the left side is {left} and the right side is {right}"


def undecided(
    summary: str, reason: str, best: Certificate | None = None, claim: Claim | None = None
) -> NoCertificateError:
    advice = _ADVICE[reason]
    if claim is not None and reason != "time limit":
        advice = _advice_beyond_algebra(claim) or advice
    more = "" if best is None else f". The best bound proved is {abbreviate(best.bound)}"
    if faults():
        more += f". A part of the search failed ({'; '.join(faults())}). Please report this"
    return NoCertificateError(f"{summary}, because {advice}{more}", reason, best)


def _advice_beyond_algebra(claim: Claim) -> str | None:
    """What is said of circuits would be of no use for a sum, or for a function such as exp."""
    from ..analysis.question import is_transcendental

    if any(map(is_series, subterms([claim.conclusion]))):
        return (
            "no induction that was tried carries it from one number to the next. It may still be "
            "true: a stronger claim is often easier, such as one with a term 1/n to spare"
        )
    if is_transcendental(claim.conclusion):
        return (
            "neither derivatives nor intervals gave a proof. It may still be true: bound the "
            "symbols in `given`, or leave a little room where the two sides come close"
        )
    return None


def as_assertion(error: DisprovedError | NoCertificateError, claim: Any) -> AssertionError:
    """The same error as a failed assertion, which names the claim."""
    message = f"{abbreviate(claim, 400)}: {error}"
    if isinstance(error, DisprovedError):
        return DisprovedAssertionError(message, error.point, error.value)
    return UndecidedAssertionError(message, error.reason, error.certificate)


def _out_of_range(claim: Claim, part: Part, point: Point) -> InvalidInputError:
    assert part.subject is not None
    need, subject = claim.spelling.expr(part.conclusion), claim.spelling.expr(part.subject)
    constraint = abbreviate(need)
    where = f" at {described(point)}" if point else ""
    advice = f"add the constraint {constraint} to `given`"
    if isinstance(subject, sp.Piecewise):
        advice = "end it with a branch for True, or add a constraint to `given`"
    elif isinstance(subject, sp.gamma):
        advice = f"add a constraint such as {abbreviate(subject.args[0])} > 0 to `given`"
    elif need.is_Relational and need.lhs.is_Symbol:
        signs = "positive" if need.rel_op == ">" else "positive or nonnegative"
        advice += f", or declare {need.lhs} {signs}"
    return InvalidInputError(
        f"cannot use {abbreviate(subject)}: it is not a real number{where}; {advice}", subject
    )


def _with_decimal(number: sp.Expr) -> str:
    if number.is_Rational and max(abs(number.p), number.q) > 10**30:
        return f"about {number.evalf(20)}"
    written = abbreviate(number)
    return written if number.is_Rational else f"{written} (about {number.evalf(6)})"
