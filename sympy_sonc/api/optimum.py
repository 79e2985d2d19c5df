"""The true minimum or maximum, with a proof."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.printing.defaults import Printable

from ..base.budget import overtime
from ..base.trees import Sealed, default_switches, difference
from ..checker.translation.coercion import compare, described
from ..claims.numbers import sign_of
from .certificate import Certificate
from .certify import as_function, deciding, domain_proofs, whole_domain
from .options import as_tolerance, running
from .verdicts import Request


@dataclass(frozen=True, repr=False)
class Optimum(Printable):
    """An enclosure of a minimum or a maximum: one end is proved, and the other is attained.

    Attributes
    ----------
    lower, upper : number
        Exact, with `lower <= optimum <= upper`. An end that is not known is infinite.
    point : dict or None
        An exact point of the domain at which the expression is `upper`; for a maximum, `lower`.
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

    @property
    def value(self) -> sp.Expr | None:
        """The optimum if the two ends are equal, and otherwise None."""
        return self.lower if self.lower == self.upper else None

    def __hash__(self) -> int:
        return hash((self.lower, self.upper, self.certificate))

    def __reduce__(self) -> tuple[Any, ...]:
        numbers = Sealed((self.lower, self.upper, self.point))
        notes = self.converged, self._is_maximum, self._is_never_attained
        return _restore, (numbers, self.certificate, *notes)

    @default_switches()
    def _sympystr(self, printer: Any) -> str:
        from ..display.document import as_text

        return as_text(self._lines())

    @default_switches()
    def _pretty(self, printer: Any) -> Any:
        from ..display.document import as_pretty

        return as_pretty(self._lines(), printer)

    @default_switches()
    def _latex(self, printer: Any) -> str:
        from ..display.document import as_latex_math

        return as_latex_math(self._lines())

    def _lines(self) -> Any:
        from ..display.optimum_lines import optimum_lines

        notes = self.converged, self._is_maximum, self._is_never_attained
        return optimum_lines(self.lower, self.upper, self.point, *notes)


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
        from ..search.bounds.enclosure import Enclosure

        exact_tolerance, statement = (
            as_tolerance(tolerance),
            compare(as_function(expr), relation, 0),
        )
        passed = (
            compare(expr, relation, 0)
            if isinstance(expr, sp.Expr) and not expr.is_Matrix
            else statement
        )
        request = Request(passed, statement, given)
        requirements = domain_proofs(request, run)
        search = Enclosure(request.claim, run, exact_tolerance, requirements)
        with whole_domain(request):
            search.narrow()
        lower, upper, point, certificate = -sp.oo, sp.oo, None, None
        with overtime():
            converged = search.converged
            if search.lower is not None:
                lower = search.lower.bound
                certificate = request.certificate(run, search.lower.proofs, lower, converged)
            if search.upper is not None:
                point, upper = search.upper
                request.require_whole_domain(f"the best point found is {described(point)}")
                if certificate is not None and sign_of(difference(upper, lower)) == 0:
                    upper = lower
        if relation == "<=":
            lower, upper = -upper, -lower
        notes = converged, relation == "<=", search.is_never_attained
        return Optimum(lower, upper, point, certificate, *notes)


def _restore(numbers: tuple[Any, ...], *others: Any) -> Optimum:
    return Optimum(*numbers, *others)
