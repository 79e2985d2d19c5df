"""An opt-in handler for SymPy's `ask(Q.nonnegative(...))`."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import sympy as sp

from .api import certify_sonc
from .errors import InvalidInputError, SoncError
from .reading.coercion import as_constraints


class _Handler:
    """SymPy cannot unregister a handler, so this one is registered once and then switched."""

    time_limit: float | None = None
    fallbacks: tuple[Any, ...] = ()

    def answer(self, expr: sp.Add, assumptions: Any) -> bool | None:
        known = self._sympys_answer(expr, assumptions)
        if known is not None or self.time_limit is None or not _is_real(expr, assumptions):
            return known
        given = []
        for assumption in sp.And.make_args(assumptions):
            with suppress(InvalidInputError):  # a proof needs no more than some of them
                given += [
                    c.as_relational()
                    for c in as_constraints(assumption)
                    if _is_real(c.left - c.right, assumptions)
                ]
        # For ask, False means that expr is always negative: a counterexample is not enough.
        for verdict, relation in ((True, ">="), (False, "<")):
            with suppress(SoncError):
                certify_sonc(
                    sp.Rel(expr, 0, relation, evaluate=False),
                    given=given,
                    time_limit=self.time_limit,
                )
                return verdict
        return None

    def _sympys_answer(self, expr: sp.Add, assumptions: Any) -> Any:
        for fallback in self.fallbacks:
            with suppress(NotImplementedError):
                return fallback(expr, assumptions)
        return None


_HANDLER = _Handler()


def enable_ask(time_limit: float = 2) -> None:
    """Let `ask(Q.nonnegative(expr))` try for a certificate where SymPy has no answer.

    It applies to sums whose symbols are known to be real, and which are defined everywhere.
    """
    if not (isinstance(time_limit, int | float) and time_limit > 0):
        raise InvalidInputError(f"time_limit must be a positive number, not {time_limit!r}")
    if not _HANDLER.fallbacks:
        _HANDLER.fallbacks = tuple(sp.Q.nonnegative.handler.dispatch_iter(sp.Add))
        sp.Q.nonnegative.register(sp.Add)(_HANDLER.answer)
    _HANDLER.time_limit = time_limit


def disable_ask() -> None:
    """Leave `ask` to SymPy's own handlers again."""
    _HANDLER.time_limit = None


def _is_real(expr: sp.Expr, assumptions: Any) -> bool:
    divisors = [power.base for power in expr.atoms(sp.Pow) if power.exp.is_negative]
    return all(sp.ask(sp.Q.real(s), assumptions) for s in expr.free_symbols) and all(
        sp.ask(sp.Q.nonzero(divisor), assumptions) for divisor in divisors
    )
