"""A call's input, and the verdicts on it as they leave the package, past the last guard."""

from collections.abc import Mapping
from typing import Any, NoReturn

import sympy as sp

from ..base.budget import overtime
from ..base.messages import abbreviate, described
from ..base.settings import Run, stage
from ..base.trees import HOW_TO_KEEP_A_CLAIM
from ..checker.proof import Proof
from ..checker.terms import RELATIONS, Term, negation
from ..checker.translation.coercion import PYTHON_BOOL, as_constraints, flattened
from ..checker.translation.statements import Translation
from ..checker.verdicts import written_out_at
from ..errors import (
    DisprovedAssertionError,
    DisprovedError,
    InvalidCertificateError,
    InvalidInputError,
    NoCertificateError,
    UndecidedAssertionError,
)
from ..questions.claims import Inquiry, Opening, OutOfRange
from ..questions.user_points import UserPoint, counterexample, value_at
from ..symbolic.numbers import sign_of
from ..text.cursor import CommaList
from .advice import out_of_range
from .certificate import Certificate
from .float_rounding import rounding_note
from .guard import confirm_counterexample, confirm_proof
from .one_index import one_index_note


class Request:
    """A claim and its constraints, both as they were passed and as they were read."""

    def __init__(self, passed: Any, statement: sp.Basic, given: Any, run: Run) -> None:
        self._passed, self._given, self._run = passed, list(flattened(given)), run
        with stage("read"):
            self.claim = Translation(statement, tuple(as_constraints(self._given)))
            self.claim.require_finite_symbols()
        self.inquiry = Inquiry(self.claim, run)

    def opened(self) -> Opening:
        """Show that each root and logarithm exists, or else raise the error that says why not."""
        try:
            return self.inquiry.opened(self.claim)
        except OutOfRange as failure:
            raise out_of_range(self.claim, failure.need, failure.values) from None

    def certificate(
        self,
        proof: Proof,
        bound: sp.Expr = sp.S.Zero,
        converged: bool = True,
        is_bound: bool = False,
    ) -> Certificate:
        solver = "+".join(sorted(set(self._run.solvers_used))) or None
        with stage("check"), overtime():
            certificate = Certificate(self.claim, proof, bound, solver, converged, is_bound)
            confirm_proof(self._passed, self._given, bound)
        return certificate

    def require_whole_domain(self, finding: str) -> None:
        """A proof may do without a constraint that was lost, but a point of the domain may not."""
        if any(constraint is True for constraint in self._given):
            raise InvalidInputError(f"{finding}, but a constraint is {PYTHON_BOOL}", True)

    def refute(self, values: Mapping[Term, sp.Expr]) -> NoReturn:
        point = counterexample(self.claim, values)
        if point is None:
            raise InvalidCertificateError("a point is no counterexample")
        if isinstance(self._passed, CommaList):
            raise InvalidInputError(CommaList.DOUBT)
        claim = written_out_at(self.claim, point)
        value = _shortfall(claim, point, claim.conclusion)
        vector = [point.pop(v) for v in claim.vector if v in point]
        failure = _failure(claim, point | dict(zip(claim.vector, vector)), value, vector)
        finding = f"{failure}{' at ' if point else ''}{described(point)}"
        self.require_whole_domain(f"the claim fails: {finding}")
        confirm_counterexample(self._passed, self._given, point)
        if self._passed is sp.false:
            finding = f"it was already False when it arrived. {HOW_TO_KEEP_A_CLAIM}"
        finding += rounding_note([self._passed, self._given], claim.statement, point, vector, value)
        finding += one_index_note(self.claim)
        raise DisprovedError(f"the claim is false: {finding}", point, value)


def _shortfall(claim: Translation, point: UserPoint, formula: Term) -> sp.Expr:
    """Return the greater side less the other, of the comparison that fails."""
    if formula.head in RELATIONS:
        value = value_at(claim, point, formula.args[0] - formula.args[1])
        return sp.S.Zero if value is None else -value if sign_of(value) == 1 else value
    parts = formula.args if formula.head == "and" else formula.args[-1:]
    failing = next((part for part in parts if claim.meets(point, negation(part))), None)
    return sp.S.Zero if failing is None else _shortfall(claim, point, failing)


def _failure(claim: Translation, point: UserPoint, value: sp.Expr, vector: list[sp.Expr]) -> str:
    statement = claim.statement
    if claim.vector:
        return f"for the vector v = {abbreviate(tuple(vector))}, v'Mv is {abbreviate(value)}"
    if not statement.is_Relational:
        return "it fails"
    if statement.rhs == 0 and statement.rel_op == ">=":
        return f"the expression is {abbreviate(value)}"
    sides = [claim.parts(side) for side in statement.args]
    values = [value_at(claim, point, real) for real, _ in sides]
    if None in values or any(imaginary.value != 0 for _, imaginary in sides):
        return "it fails"
    left, right = map(_with_decimal, values)
    if left == right and value != 0:
        return f"both sides are {left}, but it is off by {abbreviate(abs(value))}"
    return f"the left side is {left} and the right side is {right}"


def as_assertion(error: DisprovedError | NoCertificateError, claim: Any) -> AssertionError:
    """Return the same error as a failed assertion, which names the claim."""
    message = f"{abbreviate(claim, 400)}: {error}"
    if isinstance(error, DisprovedError):
        return DisprovedAssertionError(message, error.point, error.value)
    return UndecidedAssertionError(message, error.reason, error.certificate)


def _with_decimal(number: sp.Expr) -> str:
    if number.is_Rational and max(abs(number.p), number.q) > 10**30:
        return f"about {number.evalf(20)}"
    written = abbreviate(number)
    return written if number.is_Rational else f"{written} (about {number.evalf(6)})"
