"""An optimum over some symbols, in terms of the others. `optimum.py` calls this for `over=`."""

from contextlib import suppress
from typing import Any

import sympy as sp

from ..base.budget import OutOfTime, overtime
from ..base.settings import Run
from ..checker.verdicts import least_value
from ..symbolic.spelling import natural_order
from .certificate import Certificate
from .condition import implications_for
from .questions import as_symbols, certified, read_claim

type Members = tuple[sp.Expr, sp.Expr, dict[sp.Expr, sp.Expr] | None, Certificate | None, bool]


def optimum_over(statement: sp.Basic, over: Any, given: Any, run: Run) -> Members | None:
    """Return the public members of an `Optimum`, or None if no symbol is left as a parameter."""
    from ..questions.conditions.optimum import optimum_in_symbols

    claim = read_claim(statement, given, [])
    moving = as_symbols(claim, over, "variable")
    symbols = sp.Tuple(claim.statement, *claim.given).free_symbols
    if not (parameters := sorted(symbols - set(moving), key=natural_order)):
        return None
    implications = implications_for(claim, parameters, run)
    with suppress(OutOfTime):
        if found := optimum_in_symbols(implications):
            with overtime():
                certificate = certified(found.claim, found.proof, run)
                least_value(claim, found.value, found.point, certificate._theorem, found.attained)
            return found.value, found.value, found.point, certificate, True
    return -sp.oo, sp.oo, None, None, False
