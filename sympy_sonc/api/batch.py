"""Many inputs at once, on any `concurrent.futures.Executor`."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future
from typing import Any

from ..base.trees import Sealed
from ..checker.translation.coercion import flattened
from .certificate import Certificate
from .certify import certify_sonc, sonc_lower_bound

Result = Certificate | Exception


def certify_many(
    exprs: Iterable[Any], executor: Executor | None = None, **options: Any
) -> list[Result]:
    """`certify_sonc` on each input: in order, its certificate or the error that it raised.

    >>> from sympy.abc import x
    >>> [type(result).__name__ for result in certify_many([x**2 - x + 1, x**2 - x])]
    ['Certificate', 'DisprovedError']
    """
    return _map(certify_sonc, exprs, executor, options)


def lower_bound_many(
    exprs: Iterable[Any], executor: Executor | None = None, **options: Any
) -> list[Result]:
    """`sonc_lower_bound` on each input: in order, its certificate or the error that it raised."""
    return _map(sonc_lower_bound, exprs, executor, options)


def _map(
    function: Callable[..., Certificate],
    exprs: Iterable[Any],
    executor: Executor | None,
    options: dict[str, Any],
) -> list[Result]:
    options["given"] = list(flattened(options.get("given", ())))  # a generator serves only once
    # A bad option is the caller's error, not each input's.
    function(0, **options | {"given": (), "progress": False, "time_limit": None})
    if executor is None:
        return [_attempt(function, expr, options) for expr in exprs]
    pending: list[Future[Result] | Exception] = []
    try:
        for expr in exprs:
            pending.append(
                _caught(executor.submit, _attempt_sealed, function, Sealed((expr, options)))
            )
        return [p if isinstance(p, Exception) else _caught(p.result) for p in pending]
    finally:
        for future in pending:
            if not isinstance(future, Exception):
                future.cancel()


def _attempt_sealed(function: Callable[..., Certificate], arguments: Any) -> Result:
    """The arguments are still sealed unless they were pickled on the way."""
    return _attempt(function, *(arguments.content if isinstance(arguments, Sealed) else arguments))


def _attempt(function: Callable[..., Certificate], expr: Any, options: dict[str, Any]) -> Result:
    return _caught(lambda: function(expr, **options))


def _caught(function: Callable[..., Any], *args: Any) -> Any:
    try:
        return function(*args)
    except Exception as error:
        return error
