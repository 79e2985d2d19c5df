"""The true minimum or maximum, with a proof."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..base.attempts import attempt
from ..base.budget import OutOfTime, overtime
from ..base.messages import described
from ..base.trees import Sealed
from ..checker.polynomials.polynomial import Rational
from ..checker.translation.coercion import compare
from ..checker.verdicts import optimum
from .certificate import Certificate
from .certify import as_function, deciding, whole_domain
from .options import as_tolerance, running
from .questions import Answer

if TYPE_CHECKING:
    from ..questions.optima.enclosure import MinimumSearch
    from .request import Request

_DIGITS_OF_A_POINT = 15


@dataclass(frozen=True, repr=False)
class Optimum(Answer):
    """An enclosure of a minimum or a maximum: one end is proved, and the other is attained.

    Attributes
    ----------
    lower, upper : number
        Exact, with `lower <= optimum <= upper`. An end that is not known is infinite.
    point : dict or None
        An exact point of the domain at which the expression is `upper`; for a maximum, `lower`.
        It is None also where a point is proved to exist, but solves equations with no exact form.
    certificate : Certificate or None
        The proof of `expr >= lower`; for a maximum, of `-expr >= -upper`.
    converged : bool
        Whether the ends are within the tolerance.
    """

    lower: sp.Expr
    upper: sp.Expr
    point: dict[sp.Expr, sp.Expr] | None
    certificate: Certificate | None
    converged: bool
    _is_maximum: bool = False
    _is_never_attained: bool = False  # the proved end
    _is_attained: bool = False  # the optimum itself, at a point that may not be known
    _digits: dict[sp.Expr, sp.Expr] | None = None  # of a point that is only proved to exist

    @property
    def value(self) -> sp.Expr | None:
        """The optimum if the two ends are equal, and otherwise None."""
        return self.lower if self.lower == self.upper else None

    def __hash__(self) -> int:
        return hash((self.lower, self.upper, self.certificate))

    def __reduce__(self) -> tuple[Any, ...]:
        numbers = Sealed((self.lower, self.upper, self.point))
        return _restore, (numbers, self.certificate, *self._notes(), self._digits)

    def _notes(self) -> tuple[bool, bool, bool, bool]:
        return self.converged, self._is_maximum, self._is_never_attained, self._is_attained

    def _lines(self) -> Any:
        from ..display.optimum_lines import optimum_lines

        return optimum_lines(self.lower, self.upper, self.point or self._digits, *self._notes())


def certified_minimum(
    expr: Any,
    *,
    given: Any = (),
    tolerance: Any = 1e-9,
    time_limit: float | None = 60,
    progress: bool = False,
) -> Optimum:
    """Enclose the global minimum of `expr`, or its infimum if that is not attained.

    Parameters
    ----------
    expr, given
        As for `certify_sonc`.
    tolerance : number
        How far apart the ends may be: relative to the minimum, or absolute if that is below 1.
    time_limit : seconds or None
        At the limit, the best enclosure so far is returned.
    progress : bool
        Show the gap closing.

    Raises
    ------
    UnboundedError
        The error holds a curve along which `expr` tends to minus infinity.
    InvalidInputError
        Also if the domain is found to be empty.

    Examples
    --------
    >>> a = sp.Symbol("a", positive=True)
    >>> certified_minimum(a + 2/a)
    The minimum is 2*sqrt(2), at a = sqrt(2).
    """
    return _optimum(expr, ">=", given, tolerance, time_limit, progress)


def certified_maximum(
    expr: Any,
    *,
    given: Any = (),
    tolerance: Any = 1e-9,
    time_limit: float | None = 60,
    progress: bool = False,
) -> Optimum:
    """Enclose the global maximum of `expr`. Everything is as for `certified_minimum`.

    >>> x, y = sp.symbols("x y", real=True)
    >>> certified_maximum(3*x + 4*y, given=sp.Eq(x**2 + y**2, 1)).value
    5
    """
    return _optimum(expr, "<=", given, tolerance, time_limit, progress)


def _optimum(
    expr: Any, relation: str, given: Any, tolerance: Any, limit: float | None, progress: bool
) -> Optimum:
    """A maximum is the minimum of 0 - expr, which is what the claim `expr <= 0` is about."""
    with running(limit, progress) as run, deciding("the optimum is undecided"):
        from ..questions.optima.enclosure import MinimumSearch
        from .request import Request

        exact_tolerance, statement = (
            as_tolerance(tolerance),
            compare(as_function(expr), relation, 0),
        )
        passed = (
            compare(expr, relation, 0)
            if isinstance(expr, sp.Expr) and not expr.is_Matrix
            else statement
        )
        request = Request(passed, statement, given, replace(run, on_round=lambda status: None))
        request.opened()
        search = MinimumSearch(request.inquiry, exact_tolerance, run)
        with whole_domain(request):
            certificate = _best_certificate(request, search)
        with overtime():
            return _result(
                request, search, certificate, exact_tolerance, is_maximum=relation == "<="
            )


def _best_certificate(request: Request, search: MinimumSearch) -> Certificate | None:
    """The first bound is checked at once, in case there is no time to check a large tree."""

    def checked() -> Certificate | None:
        if search.lower is None or (certificate and certificate.bound == search.lower.bound):
            return certificate
        return request.certificate(search.lower.proof, search.lower.bound, search.converged)

    certificate: Certificate | None = None
    for _ in search.narrow():
        with suppress(OutOfTime):
            certificate = certificate or checked()
    with attempt("the check of the best bound"), suppress(OutOfTime), overtime():
        certificate = checked()
    return certificate


def _result(
    request: Request,
    search: MinimumSearch,
    certificate: Certificate | None,
    tolerance: Rational,
    is_maximum: bool,
) -> Optimum:
    best, theorem = search.upper.best, certificate and certificate._theorem
    is_current = certificate and search.lower and certificate.bound == search.lower.bound
    lower, upper, *notes = optimum(
        request.claim, theorem, best, tolerance, search.strict_proof if is_current else None
    )
    converged, is_attained, is_never_attained = notes
    ends = (-upper, -lower) if is_maximum else (lower, upper)
    point = digits = None
    if best is not None:
        request.require_whole_domain(f"the best point found is {described(best.point)}")
        point = None if best.solved else dict(best.point)
        digits = best.solved and {x: v.evalf(_DIGITS_OF_A_POINT) for x, v in best.point.items()}
    return Optimum(
        *ends, point, certificate, converged, is_maximum, is_never_attained, is_attained, digits
    )


def _restore(numbers: tuple[Any, ...], *others: Any) -> Optimum:
    return Optimum(*numbers, *others)
