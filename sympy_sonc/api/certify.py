"""The functions that prove a claim or a bound."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import sympy as sp
from gmpy2 import mpq
from sympy.logic.boolalg import Boolean

from ..base.attempts import attempt
from ..base.budget import OutOfTime, overtime
from ..base.budget import time_limit as limited_to
from ..base.messages import abbreviate
from ..checker.polynomials.polynomial import Rational
from ..checker.proof import Proof
from ..checker.translation.coercion import as_claim, as_expression, compare, to_sympy
from ..checker.translation.units import require_plain_scale
from ..errors import DisprovedError, InvalidInputError, NoCertificateError, UnboundedError
from .certificate import Certificate
from .options import as_tolerance, running

if TYPE_CHECKING:
    from .request import Request

_SECONDS_FOR_THE_BEST_BOUND = 3


def certify_sonc(
    expr: Any,
    *,
    given: Any = (),
    solver: str = "auto",
    cover: str = "optimal",
    mediated: str = "small",
    form: str = "abs",
    split_signs: bool = True,
    multiplier_degree: int = 3,
    cone: str = "auto",
    time_limit: float | None = 60,
    progress: bool = False,
) -> Certificate:
    """Prove that `expr >= 0`, or prove a statement, exactly.

    A sum of nonnegative circuits gets the paper's certificate of binomial squares. Other claims
    may also use squares of longer polynomials.

    Parameters
    ----------
    expr : Expr, relational, logical statement or symmetric matrix
        A symbol without assumptions is taken as real. A matrix is claimed to be semidefinite.
    given : constraints
        Relationals, `Contains`, predicates such as `Q.positive(x)`, and logic on those.
    solver : "auto", "socp" or "circuit"
        cvxopt on the second-order cone program, or Newton's method on the circuits.
    cover, mediated : str
        "paper" asks for Algorithm 4's cover, or for Algorithm 3's mediated sets.
    form : "abs" or "real"
        Work in |x| where signs require it, or with real odd roots (Theorem 3.10).
    split_signs, multiplier_degree
        Whether sign cases may be tried; and how large a multiplier, as in `sonc_lower_bound`.
    cone : "auto" or "sonc"
        "sonc" keeps to circuits, to show where they end.
    time_limit : seconds or None
        For the whole call, from reading to checking.
    progress : bool
        Show a progress bar.

    Raises
    ------
    DisprovedError
        The claim is false; the error holds an exact counterexample.
    NoCertificateError
        Undecided.
    InvalidInputError

    Examples
    --------
    >>> x, y = sp.symbols("x y")
    >>> certify_sonc(x**2 + y**2 >= 2*x*y).as_expr()
    (x - y)**2
    """
    with (
        running(
            time_limit,
            progress,
            solver=solver,
            cover=cover,
            mediated=mediated,
            form=form,
            cone=cone,
            split_signs=bool(split_signs),
            multiplier_degree=multiplier_degree,
        ) as run,
        deciding("the claim is undecided"),
    ):
        from .request import Request

        return _decided(Request(expr, as_claim(expr), given, run))


def sonc_lower_bound(
    expr: Any,
    *,
    given: Any = (),
    solver: str = "auto",
    cover: str = "optimal",
    mediated: str = "small",
    form: str = "abs",
    split_signs: bool = False,
    multiplier_degree: int = 0,
    tolerance: Any = 1e-7,
    time_limit: float | None = None,
    progress: bool = False,
) -> Certificate:
    """Prove `expr >= cert.bound` for the greatest bound that circuits can reach.

    The bound is the optimum itself if that is a simple rational, and else a short decimal just
    below it. The other parameters are those of `certify_sonc`.

    Parameters
    ----------
    split_signs : bool
        Bound each orthant on its own.
    multiplier_degree : int
        Certify a positive polynomial times `expr - bound`. Each of its terms has at most so many
        factors: x for a variable that is not negative, and x**2 for any other.
    tolerance : number
        How far the bound may be below the optimum, relative to the bound.
    time_limit : seconds or None
        At the limit, the best bound so far is certified, with `converged` False.

    Raises
    ------
    UnboundedError
        The error holds a curve along which `expr` tends to minus infinity.
    NoCertificateError
    InvalidInputError

    Examples
    --------
    >>> x, y = sp.symbols("x y")
    >>> sonc_lower_bound(x**4 + y**4 - 4*x*y + 8).bound
    6
    """
    with (
        running(
            time_limit,
            progress,
            solver=solver,
            cover=cover,
            mediated=mediated,
            form=form,
            cone="sonc",
            split_signs=bool(split_signs),
            multiplier_degree=multiplier_degree,
        ) as run,
        deciding("no lower bound was found"),
    ):
        from .request import Request

        exact_tolerance = as_tolerance(tolerance)
        request = Request(expr, compare(as_function(expr), ">=", sp.S.Zero), given, run)
        return _lower_bound(request, exact_tolerance)


def is_nonnegative(expr: Any, *, given: Any = (), time_limit: float | None = 60) -> bool | None:
    """True if `expr >= 0` is proved, False if it has a counterexample, and None if undecided.

    >>> x = sp.Symbol("x")
    >>> is_nonnegative(x**2 - x + 1), is_nonnegative(x**2 - x)
    (True, False)
    """
    try:
        certify_sonc(expr, given=given, time_limit=time_limit)
    except DisprovedError:
        return False
    except NoCertificateError:
        return None
    return True


def assert_nonnegative(expr: Any, *, given: Any = (), **options: Any) -> Certificate:
    """For tests: the certificate, or an `AssertionError` with the counterexample or the reason.

    The error is also a `DisprovedError` if the claim is false, and a `NoCertificateError` if it is
    undecided.
    """
    __tracebackhide__ = True  # pytest then points at the caller
    try:
        return certify_sonc(expr, given=given, **options)
    except (DisprovedError, NoCertificateError) as error:
        from .request import as_assertion

        failure = as_assertion(error, expr)
    raise failure


def as_function(expr: Any) -> sp.Expr:
    """An expression to bound."""
    if isinstance(expr, bool | Boolean) and not isinstance(expr, sp.Expr):
        raise InvalidInputError(
            f"{abbreviate(expr)} is a claim, which has no bound; pass an expression, or use "
            "certify_sonc",
            expr,
        )
    require_plain_scale(function := as_expression(expr))
    return function


@contextmanager
def deciding(summary: str) -> Iterator[None]:
    try:
        yield
    except OutOfTime:
        from .advice import undecided

        raise undecided(summary, "time limit") from None


@contextmanager
def whole_domain(request: Request) -> Iterator[None]:
    try:
        yield
    except UnboundedError as error:
        request.require_whole_domain(str(error))
        raise


def _decided(request: Request) -> Certificate:
    from ..questions.user_points import counterexample
    from ..search.loop import BUDGETS
    from ..search.proposals import Counterexample
    from .advice import undecided

    claim, prover, opening = request.claim, request.inquiry.prover, request.opened()
    if claim.given and claim.is_inequality:  # a logical claim may well be proved by a contradiction
        request.inquiry.reject_a_contradiction(opening)
    situation = prover.situation(
        opening.sequent, lambda values: counterexample(claim, values) is not None
    )
    try:
        found = prover.prove(situation, BUDGETS[0])
        # What is too large to multiply out is refused, unless boxes or calculus may serve.
        if (
            prover.workspace.refusal
            and not isinstance(found, Proof)
            and not (situation.is_bounded or situation.is_transcendental)
        ):
            raise prover.workspace.refusal
        found = prover.prove(situation)
    except OutOfTime:
        raise undecided(
            "the claim is undecided", "time limit", None, claim, prover.what_is_left(situation)
        ) from None
    if isinstance(found, Counterexample):
        request.refute(found.values)
    if found is not None:
        return request.certificate(opening.ended_by(found))
    if prover.workspace.refusal:
        raise prover.workspace.refusal
    reason = prover.workspace.obstacle.reason if prover.workspace.obstacle else "outside the cone"
    left = prover.what_is_left(situation)
    raise undecided("the claim is undecided", reason, _best_bound(request), claim, left)


def _lower_bound(request: Request, tolerance: Rational, is_bound: bool = True) -> Certificate:
    from ..paper.proofs.refinement import Undecided
    from ..questions.optima.circuit_bound import BoundSearch
    from .advice import undecided

    claim, inquiry = request.claim, request.inquiry
    search = BoundSearch(inquiry, request.opened(), tolerance)
    try:
        with whole_domain(request):
            value, proof, converged = search.best()
    except Undecided as failure:
        raise undecided("no lower bound was found", failure.reason, claim=claim) from None
    named = Proof(search.situation.named[0], (proof,))
    with overtime():  # the time limit may have ended the search
        whole = inquiry.opened(claim, to_sympy(value)).ended_by(named)
    return request.certificate(whole, to_sympy(value), converged, is_bound)


def _best_bound(request: Request) -> Certificate | None:
    """Return a consolation for an undecided inequality. It is not worth much time."""
    from .request import Request

    if not request.claim.is_inequality:
        return None
    brief = replace(request.inquiry.run, cone="sonc", split_signs=False, multiplier_degree=0)
    with (
        attempt("the search for a bound"),
        suppress(OutOfTime, NoCertificateError, UnboundedError, InvalidInputError),
        limited_to(_SECONDS_FOR_THE_BEST_BOUND),
    ):
        left, right = request.claim.statement.args
        weak = compare(left, request.claim.statement.rel_op[0] + "=", right)
        return _lower_bound(Request(weak, weak, request.claim.given, brief), mpq(1, 10**7), False)
    return None
