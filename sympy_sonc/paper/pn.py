"""The PN form (Lemma 5.5 of the paper).

Keep the terms that are even and positive, and give every other term a negative sign. The result
at |x| is at most f(x), and it is a sum of nonnegative circuits exactly when f is.

>>> x, y = sp.symbols("x y")
>>> pn_form(1 + x**4 + y**4 - x*y**2 + 5*x*y)
x**4 - x*y**2 - 5*x*y + y**4 + 1
"""

from __future__ import annotations

import sympy as sp

from ..base.messages import abbreviate
from ..base.trees import default_switches
from ..checker.polynomials.goal import Goal
from ..checker.polynomials.orthants import Magnitudes
from ..checker.translation.coercion import as_expression, compare
from ..checker.translation.statements import Translation
from ..claims.claim import Claim
from ..claims.writing import Variables
from ..errors import InvalidInputError

__all__ = ["pn_form"]


@default_switches()
def pn_form(expr: sp.Expr) -> sp.Expr:
    variables, goal = read_polynomial(expr)
    return variables.polynomial(Magnitudes().reduce(goal)[0].polynomial)


@default_switches()
def read_polynomial(expr: sp.Expr) -> tuple[Variables, Goal]:
    claim = Claim(Translation(compare(as_expression(expr), ">=", sp.S.Zero)))
    goal = claim.goal()
    if goal.denominators or goal.enclosures or len(claim.parts) > 1:
        raise InvalidInputError(
            f"{abbreviate(expr)} is not a polynomial with rational coefficients", expr
        )
    return Variables(claim.variables, goal.real_variables), goal
