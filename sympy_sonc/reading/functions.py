"""The table of functions. A row says what is true of the value t, for the arguments u and v.

A row is either another expression for the same value, or a `Meaning`: then the value becomes a
variable, of which the proof knows only what the row says. Rows are written for placeholders and
filled in without evaluation, so that SymPy cannot simplify a definition away.

Three kinds of expression are first taken apart by `survey.py`, and reach the table in their
simplest form: powers, sines and cosines of sums and multiples, and `Piecewise`.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import sympy as sp
from sympy import Eq, cos, exp, floor, log, pi, sin, sqrt

from ..checker.goal import Sign
from ..trees import Named, NamedPositive, replaced


class Meaning(NamedTuple):
    sign: Sign = "real"
    whole: bool = False  # whether the value is an integer
    needs: tuple[sp.Basic, ...] = ()  # what has to be proved for the value to exist
    facts: tuple[sp.Basic, ...] = ()
    cases: tuple[tuple[sp.Basic, ...], ...] = ()  # all the facts of one of these hold
    links: tuple[tuple[str, sp.Expr, sp.Expr], ...] = ()  # (f, x, f(x)), for Taylor bounds


def _steps(t: sp.Expr, u: sp.Expr, below: int, at_zero: sp.Expr | int) -> Meaning:
    return Meaning(cases=((u > 0, Eq(t, 1)), (u < 0, Eq(t, below)), (Eq(u, 0), Eq(t, at_zero))))


# Each value is a function from t and the arguments to a row.
TABLE: dict[type, Any] = {
    sp.Abs: lambda t, u: Meaning(
        "nonnegative",
        facts=(Eq(t**2, u**2), t >= u, t >= -u),
        cases=((Eq(t, u),), (Eq(t, -u),)),
    ),
    sp.Max: lambda t, *us: Meaning(
        facts=tuple(t >= u for u in us), cases=tuple((Eq(t, u),) for u in us)
    ),
    sp.Min: lambda t, *us: Meaning(
        facts=tuple(t <= u for u in us), cases=tuple((Eq(t, u),) for u in us)
    ),
    sp.sign: lambda t, u: _steps(t, u, -1, 0),
    sp.Heaviside: lambda t, u, at_zero=sp.S.Half: _steps(t, u, 0, at_zero),
    sp.floor: lambda t, u: Meaning(whole=True, facts=(t <= u, u < t + 1)),
    sp.ceiling: lambda t, u: Meaning(whole=True, facts=(t >= u, u > t - 1)),
    sp.Mod: lambda t, u, v: u - v * floor(u / v),
    sp.frac: lambda t, u: u - floor(u),
    sp.exp: lambda t, u: Meaning("positive", links=(("exp", u, t),)),
    sp.log: lambda t, u, v=None: Meaning(links=(("exp", t, u),)) if v is None else log(u) / log(v),
    sp.sin: lambda t, u: Meaning(facts=(Eq(t**2 + cos(u) ** 2, 1),), links=(("sin", u, t),)),
    sp.cos: lambda t, u: Meaning(facts=(Eq(t**2 + sin(u) ** 2, 1),), links=(("cos", u, t),)),
    sp.tan: lambda t, u: sin(u) / cos(u),
    sp.cot: lambda t, u: cos(u) / sin(u),
    sp.sec: lambda t, u: 1 / cos(u),
    sp.csc: lambda t, u: 1 / sin(u),
    sp.atan: lambda t, u: Meaning(
        facts=(2 * t < pi, 2 * t > -pi),
        cases=((u >= 0, t >= 0), (u <= 0, t <= 0)),
        links=(("atan", u, t),),
    ),
    sp.sinh: lambda t, u: (exp(u) - exp(-u)) / 2,
    sp.cosh: lambda t, u: (exp(u) + exp(-u)) / 2,
    sp.tanh: lambda t, u: (exp(2 * u) - 1) / (exp(2 * u) + 1),
    sp.coth: lambda t, u: (exp(2 * u) + 1) / (exp(2 * u) - 1),
    sp.sech: lambda t, u: 2 / (exp(u) + exp(-u)),
    sp.csch: lambda t, u: 2 / (exp(u) - exp(-u)),
    sp.asinh: lambda t, u: log(u + sqrt(u**2 + 1)),
    sp.atanh: lambda t, u: (log(1 + u) - log(1 - u)) / 2,
    sp.UnevaluatedExpr: lambda t, u: u,
    Named: lambda t, u: Meaning(facts=(Eq(t, u),)),
    NamedPositive: lambda t, u: Meaning("positive", needs=(u > 0,), facts=(Eq(t, u),)),
}


def _root(t: sp.Expr, u: sp.Expr, degree: int) -> Meaning:
    """SymPy's root of a negative number is not real, whatever its degree."""
    return Meaning("nonnegative", needs=(u >= 0,), facts=(Eq(t**degree, u),))


def row_of(node: sp.Expr) -> Meaning | sp.Expr | None:
    """The row for a function or a root u**(1/k), filled in. None if the table has none."""
    t, *placeholders = (sp.Dummy() for _ in (node, *node.args))
    if node.is_Pow:
        row: Meaning | sp.Expr = _root(t, placeholders[0], node.exp.q)
    elif node.func in TABLE:
        row = TABLE[node.func](t, *placeholders)
    else:
        return None
    filling = dict(zip([t, *placeholders], [node, *node.args]))

    def filled(trees: tuple[sp.Basic, ...]) -> tuple[sp.Basic, ...]:
        return tuple(replaced(tree, filling) for tree in trees)

    if not isinstance(row, Meaning):
        return replaced(row, filling)
    return row._replace(
        needs=filled(row.needs),
        facts=filled(row.facts),
        cases=tuple(map(filled, row.cases)),
        links=tuple((f, replaced(x, filling), replaced(y, filling)) for f, x, y in row.links),
    )


def rewriting(node: sp.Expr) -> sp.Expr | None:
    """The table's other expression for the same value, if it has one."""
    row = None if node.is_Pow else row_of(node)
    return None if isinstance(row, Meaning) else row
