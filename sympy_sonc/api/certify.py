"""The functions that prove a claim or a bound."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import sympy as sp
from gmpy2 import mpq
from sympy.logic.boolalg import Boolean

from ..base.attempts import attempt
from ..base.budget import OutOfTime
from ..base.budget import time_limit as limited_to
from ..base.messages import abbreviate
from ..base.settings import Run
from ..checker.proof import Proof
from ..checker.translation.coercion import as_claim, as_expression, compare, to_sympy
from ..checker.translation.units import require_plain_scale
from ..errors import DisprovedError, InvalidInputError, NoCertificateError, UnboundedError
from .certificate import Certificate
from .options import as_tolerance, running
from .verdicts import Request, as_assertion, undecided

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
        Whether sign cases may be tried, and the highest degree of multiplier tried.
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
        from ..paper.proofs.refinement import Undecided
        from ..search import decide
        from ..search.every_number import EveryNumber, FailingCase

        request = Request(expr, as_claim(expr), given)
        proofs = domain_proofs(request, run)
        try:
            if main := EveryNumber(request.claim, run).decide():
                return request.certificate_of(run, request.claim.proof_from_main(proofs, main))
        except FailingCase as case:
            request.claim = case.claim
            request.refute(case.part, *case.found)
        for part in request.claim.parts[len(proofs) :]:
            try:
                proofs.append(decide.prove(request.claim, part, run))
            except decide.Refuted as refuted:
                request.refute(refuted.part, *refuted.found)
            except Undecided as failure:
                best, summary = _best_bound(request, run, proofs), "the claim is undecided"
                raise undecided(summary, failure.reason, best, request.claim) from None
        return request.certificate(run, proofs)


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
        Certify a positive polynomial of this degree times `expr - bound`.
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
        from ..claims.points.point_search import PointSearch
        from ..paper.proofs.refinement import Undecided
        from ..search.bounds.circuit_bound import BoundSearch
        from ..search.bounds.unbounded import reject_unbounded

        exact_tolerance = as_tolerance(tolerance)
        request = Request(expr, compare(as_function(expr), ">=", sp.S.Zero), given)
        proofs = domain_proofs(request, run)
        try:
            value, proof, converged = BoundSearch(request.claim, run, exact_tolerance).best()
        except Undecided as failure:
            with whole_domain(request):
                reject_unbounded(PointSearch(request.claim), failure.hint)
            raise undecided("no lower bound was found", failure.reason) from None
        return request.certificate(run, [*proofs, proof], to_sympy(value), converged, is_bound=True)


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


def domain_proofs(request: Request, run: Run) -> list[Proof]:
    """Proofs that each root and logarithm exists, on a domain that is not known to be empty."""
    from ..paper.proofs.refinement import Undecided
    from ..search import decide
    from ..search.every_number import refuse_sums_without_values

    refuse_sums_without_values(request.claim)
    try:
        proofs = decide.prove_requirements(request.claim, run)
    except decide.Refuted as refuted:
        if request.read_powers_whole(refuted.part):
            return domain_proofs(request, run)
        request.refute(refuted.part, *refuted.found)
    except Undecided as failure:
        summary = f"{request.in_doubt()} is not shown to be a real number throughout"
        raise undecided(summary, failure.reason) from None
    decide.reject_contradiction(request.claim, run)
    return proofs


@contextmanager
def deciding(summary: str) -> Iterator[None]:
    try:
        yield
    except OutOfTime:
        raise undecided(summary, "time limit") from None


@contextmanager
def whole_domain(request: Request) -> Iterator[None]:
    try:
        yield
    except UnboundedError as error:
        request.require_whole_domain(str(error))
        raise


def _best_bound(request: Request, run: Run, requirements: Sequence[Proof]) -> Certificate | None:
    """A consolation for an undecided inequality, so not worth much time."""
    from ..paper.proofs.refinement import Undecided
    from ..search.bounds.circuit_bound import BoundSearch

    if not request.claim.is_inequality:
        return None
    brief = replace(run, cone="sonc", split_signs=False, multiplier_degree=0)
    with (
        attempt("the search for a bound"),
        suppress(Undecided, OutOfTime, InvalidInputError),
        limited_to(_SECONDS_FOR_THE_BEST_BOUND),
    ):
        left, right = request.claim.statement.args
        weak = compare(left, request.claim.statement.rel_op[0] + "=", right)
        request = Request(weak, weak, request.claim.given)
        value, proof, converged = BoundSearch(request.claim, brief, mpq(1, 10**7)).best()
        return request.certificate(run, [*requirements, proof], to_sympy(value), converged)
    return None
