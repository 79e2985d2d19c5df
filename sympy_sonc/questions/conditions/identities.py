"""The proposal for an identity between polynomials: the equations between their coefficients."""

import itertools
import math
from collections.abc import Iterator

import sympy as sp

from ...checker.terms import number
from ...checker.translation.coercion import compare
from ...symbolic.equations import is_small
from .elimination import connected
from .implications import Implications, Proposal, outline

_MOST_POINTS = 64


def by_coefficients(implications: Implications) -> Iterator[Proposal]:
    """Linear equations are solved. A polynomial that is 0 on a large grid is 0 throughout."""
    statement, symbols = implications.claim.statement, implications.symbols
    if not (isinstance(statement, sp.Eq) and symbols) or implications.task.given:
        return
    gap = statement.lhs - statement.rhs
    if not (
        is_small(gap) and gap.is_polynomial(*symbols) and len(symbols) == len(implications.others)
    ):
        return
    polynomial = sp.Poly(gap, *symbols)
    grids = [range(1, max(degree, 0) + 2) for degree in polynomial.degree_list()]
    parameters = [implications.claim.entries[p].expr for p in implications.question.sought]
    equations = polynomial.coeffs()
    is_linear = all(
        e.is_polynomial(*parameters) and sp.total_degree(e, *parameters) < 2 for e in equations
    )
    if not is_linear or math.prod(map(len, grids)) > _MOST_POINTS:
        return
    formula = sp.false
    for values in sp.linsolve(equations, parameters):
        formula = connected(
            True, [compare(p, "==", v) for p, v in zip(parameters, values) if v != p]
        )
    points = (
        dict(zip(implications.others, map(number, point))) for point in itertools.product(*grids)
    )
    steps = dict.fromkeys(step for point in points for step in implications.at(point))
    yield Proposal(formula, necessity=outline(*steps))
