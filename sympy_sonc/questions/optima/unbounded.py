"""The error for an expression that has no lower bound."""

import itertools
from collections.abc import Callable, Iterable
from contextlib import suppress

import sympy as sp

from ...base.attempts import attempt
from ...base.messages import described
from ...checker.translation.statements import Translation
from ...checker.verdicts import unbounded
from ...errors import UnboundedError
from ...points.falling_curves import T, face_curves, simple_curves
from ...points.finder import Values
from ...points.polynomial_values import Hint
from ...search.proposals import DOES_NOT_APPLY
from ...search.situations import TermSituation
from ..user_points import points_with


def reject_unbounded(
    claim: Translation,
    situation: TermSituation,
    hint: Hint,
    proposed: Callable[[], Values | None] | None = None,
) -> None:
    """Raise if the gate accepts a curve: the one proposed, a simple one, or one by the hint."""
    taken = {str(entry.expr) for entry in claim.entries.values()}
    t, curve = (sp.Dummy if "t" in taken else sp.Symbol)("t", positive=True), None
    with attempt("the search for a falling curve"), suppress(*DOES_NOT_APPLY):
        curves: Iterable[Values]
        if proposed:
            curves = filter(None, [proposed()])
        else:
            curves = (own for _, own in simple_curves(situation.finder, must_fall=True))
        if hint:
            curves = itertools.chain(curves, face_curves(*situation.named, hint))
        for point in (next(points_with(claim, values)) for values in curves):
            with suppress(*DOES_NOT_APPLY):
                curve = unbounded(claim, {x: sp.S(v).xreplace({T: t}) for x, v in point.items()}, t)
                break
    if curve is not None:
        side, limit = ("upper", "oo") if claim.statement.rel_op == "<=" else ("lower", "-oo")
        raise UnboundedError(
            f"there is no {side} bound: the value tends to {limit} along {described(curve)} "
            f"as {t} grows",
            curve,
            t,
        )
