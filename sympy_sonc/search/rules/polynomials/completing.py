"""Take out a*(x + b/2a)**2 for each variable x that occurs only as a*x**2 + b*x.

This needs no solver, so it serves for a quadratic form in any number of variables.
"""

from ....base.budget import tick
from ....checker.polynomials import polynomial as poly
from ....checker.polynomials.algebra import Sum
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation


def complete_squares(situation: PolynomialSituation) -> Proposals:
    goal = situation.goal
    yield Cost(4 + len(goal.polynomial) * goal.size / 1000)
    rest, squares = goal.polynomial, []
    for i in [*range(goal.size)] * 2:
        tick()
        lead = [(e, c) for e, c in rest.items() if e[i] not in (0, 1)]
        linear = {poly.with_power(e, i, 0): c for e, c in rest.items() if e[i] == 1}
        is_quadratic = len(lead) == 1 and lead[0][0] in poly.variable(i, goal.size, 2)
        if linear and is_quadratic and (a := lead[0][1]) > 0:
            root = poly.add(poly.variable(i, goal.size), poly.scale(linear, 1 / (2 * a)))
            squares.append(poly.scale(poly.multiply(root, root), a))
            rest = poly.subtract(rest, squares[-1])
    if squares and (rest or len(squares) > 1):
        yield Reduction((Sum((*squares, rest)),), share=1 / 2)
