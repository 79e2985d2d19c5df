"""The functions that users call."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any

import sympy as sp

from .budget import overtime
from .budget import time_limit as limited_to
from .certificate import Certificate
from .errors import DisprovedError, InvalidInputError, NoCertificateError
from .reading.claim import Claim
from .reading.coercion import (
    Comparison,
    abbreviate,
    as_constraints,
    as_expression,
    as_inequality,
    to_mpq,
    to_sympy,
)
from .run import Run, stage

_CHOICES = {
    "solver": ("auto", "socp", "circuit"),
    "cover": ("optimal", "paper"),
    "mediated": ("small", "paper"),
    "form": ("abs", "real"),
}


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
    time_limit: float | None = 60,
    progress: bool = False,
) -> Certificate:
    """Prove that `expr >= 0`, or prove a relational, as a sum of binomial squares.

    Parameters
    ----------
    expr : Expr or Relational
        A symbol without assumptions is taken as real.
    given : constraints
        Inequalities, `Eq`, `And`, `Contains(x, Interval(...))` and signs such as `Q.positive(x)`.
    solver : "auto", "socp" or "circuit"
        cvxopt on the second-order cone program, or Newton's method on the circuits.
    cover, mediated : str
        "paper" asks for Algorithm 4's cover, or for Algorithm 3's mediated sets.
    form : "abs" or "real"
        Work in |x| where signs require it, or with real odd roots (Theorem 3.10).
    split_signs, multiplier_degree
        Whether sign cases may be tried, and the highest degree of multiplier tried.
    time_limit : seconds or None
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
    degree = _natural("multiplier_degree", multiplier_degree)
    with _running(solver, cover, mediated, form, time_limit, progress) as run:
        claim = _read(as_inequality(expr), given)
        from .search import decide

        def bound_certificate(bound: Any) -> Certificate:
            weak = Claim(claim.inequality._replace(relation=">="), claim.given)
            return _certificate(weak, run, *bound)

        proof = decide.prove(claim, run, bool(split_signs), degree, bound_certificate)
        return _certificate(claim, run, 0, proof)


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
    if isinstance(expr, bool) or getattr(expr, "is_Relational", False):
        raise InvalidInputError(
            f"{abbreviate(expr)} is a claim, which has no bound; pass an expression, or use "
            "certify_sonc",
            expr,
        )
    degree = _natural("multiplier_degree", multiplier_degree)
    exact_tolerance = as_expression(tolerance) if isinstance(tolerance, Real | sp.Expr) else sp.nan
    if not (exact_tolerance.is_Rational and sp.Rational(1, 10**1000) <= exact_tolerance < 1):
        raise InvalidInputError(
            f"tolerance must be at least 1e-1000 and below 1, not {tolerance!r}"
        )
    with _running(solver, cover, mediated, form, time_limit, progress) as run:
        claim = _read(Comparison(as_expression(expr), ">=", sp.S.Zero), given)
        from .search import decide

        bound = decide.lower_bound(claim, run, bool(split_signs), degree, to_mpq(exact_tolerance))
        return _certificate(claim, run, *bound)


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
    """For tests: the certificate, or an `AssertionError` with the counterexample or the reason."""
    __tracebackhide__ = True  # pytest then points at the caller
    try:
        return certify_sonc(expr, given=given, **options)
    except (DisprovedError, NoCertificateError) as error:
        failure = f"{abbreviate(expr, 400)}: {error}"
    raise AssertionError(failure)


def _read(inequality: Comparison, given: Any) -> Claim:
    with stage("read"):
        return Claim(inequality, tuple(as_constraints(given)))


def _certificate(
    claim: Claim, run: Run, bound: Any, proof: Any, converged: bool = True
) -> Certificate:
    with stage("check"), overtime():
        solver = "+".join(sorted(set(run.solvers_used))) or None
        return Certificate(claim, proof, to_sympy(bound), solver, converged)


def _natural(name: str, value: Any) -> int:
    if not isinstance(value, Integral) or int(value) < 0:
        raise InvalidInputError(f"{name} must be an integer of at least 0, not {value!r}")
    return int(value)


@contextmanager
def _running(
    solver: str, cover: str, mediated: str, form: str, time_limit: float | None, progress: bool
) -> Iterator[Run]:
    for (name, choices), value in zip(_CHOICES.items(), (solver, cover, mediated, form)):
        if value not in choices:
            raise InvalidInputError(f"{name} must be one of {choices}, not {value!r}")
    if time_limit is not None and not (isinstance(time_limit, Real) and float(time_limit) >= 0):
        raise InvalidInputError(
            f"time_limit must be a number of seconds or None, not {time_limit!r}"
        )
    seconds = math.inf if time_limit is None else float(time_limit)
    with _progress_bar(progress) as on_round, limited_to(seconds):
        yield Run(solver, cover, mediated, form, on_round)


@contextmanager
def _progress_bar(shown: bool) -> Iterator[Callable[[str], None]]:
    if not shown:
        yield lambda status: None
        return
    import warnings

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # without ipywidgets, it says that it falls back to text
        from tqdm.auto import tqdm

    with tqdm(desc="SONC", bar_format="{desc}: round {n} [{elapsed}{postfix}]") as bar:

        def on_round(status: str) -> None:
            if status.startswith("bound") or not str(bar.postfix).startswith("bound"):
                bar.set_postfix_str(status, refresh=False)
            bar.update()

        yield on_round
