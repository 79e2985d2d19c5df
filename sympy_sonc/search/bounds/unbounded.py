"""The error for an expression that has no lower bound."""

from __future__ import annotations

import sympy as sp

from ...base.attempts import attempt
from ...base.messages import described
from ...claims.exact_points import curve_of
from ...claims.points.falling_curves import falling_curve
from ...claims.points.point_search import PointSearch
from ...claims.points.polynomial_values import Hint
from ...errors import UnboundedError


def reject_unbounded(points: PointSearch, hint: Hint) -> None:
    claim, paths = points.claim, None
    with attempt("the search for a falling curve"):
        paths = falling_curve(points, hint)
    if paths:
        taken = {str(symbol) for symbol in claim.names.symbols}
        t = sp.Symbol("t", positive=True) if "t" not in taken else sp.Dummy("t", positive=True)
        curve = curve_of(claim, paths, t)
        side, limit = ("upper", "oo") if claim.statement.rel_op == "<=" else ("lower", "-oo")
        raise UnboundedError(
            f"there is no {side} bound: the value tends to {limit} along {described(curve)} "
            f"as {t} grows",
            curve,
            t,
        )
