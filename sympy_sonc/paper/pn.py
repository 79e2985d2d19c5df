"""The PN form (Lemma 5.5 of the paper).

Keep the terms that are even and positive, and give every other term a negative sign. The result
at |x| is at most f(x), and it is a sum of nonnegative circuits exactly when f is.

>>> x, y = sp.symbols("x y")
>>> pn_form(1 + x**4 + y**4 - x*y**2 + 5*x*y)
x**4 - x*y**2 - 5*x*y + y**4 + 1
"""

from contextlib import suppress

import sympy as sp

from ..base.messages import abbreviate
from ..base.trees import default_switches
from ..checker.polynomials.goal import Goal
from ..checker.polynomials.orthants import Magnitudes
from ..checker.sequent import Sequent
from ..checker.translation.coercion import as_expression, compare
from ..checker.translation.statements import Translation
from ..errors import InvalidCertificateError, InvalidInputError
from ..naming.names import naming
from ..symbolic.spelling import Spelling, meaning_of
from ..symbolic.writing import Variables

__all__ = ["pn_form"]


@default_switches()
def pn_form(expr: sp.Expr) -> sp.Expr:
    variables, goal = read_polynomial(expr)
    return variables.polynomial(Magnitudes().reduce(goal)[0].polynomial)


@default_switches()
def read_polynomial(expr: sp.Expr) -> tuple[Variables, Goal]:
    claim = Translation(compare(as_expression(expr), ">=", sp.S.Zero))
    sequent, spelling = Sequent(tuple(claim.assumptions), claim.conclusion), Spelling(claim)
    with suppress(InvalidCertificateError):  # it has a pole, or a root that may not be real
        step = naming(sequent, sequent.hypotheses, spelling)
        [goal] = step.reduce(sequent)
        if sequent.context.has_value(claim.conclusion) and not (
            goal.denominators or goal.enclosures
        ):
            meanings = tuple(meaning_of(variable, spelling) for variable in step.variables)
            return Variables(meanings, goal.real_variables), goal
    raise InvalidInputError(
        f"{abbreviate(expr)} is not a polynomial with rational coefficients", expr
    )
