"""An inequality in which one algebraic constant c occurs linearly, as one with rational numbers.

It compares some rational function t with c. Take two rationals between which c is the only root of
its polynomial p. There, the sign of p(t) tells on which side of c the value of t lies.
"""

from ....checker.analysis.derivative import derivative
from ....checker.analysis.rewriting import General, Replace, Restate, Split
from ....checker.analysis.signs import Table, places_of
from ....checker.evaluation import YES
from ....checker.sequent import Sequent
from ....checker.terms import ONE, ZERO, Term, all_of, any_of, negation, node, number, substituted
from ....symbolic.calculus import Calculus, fresh
from ....symbolic.numbers import minimal_polynomial
from ....symbolic.plain_numbers import rational_between, written
from ....symbolic.structure import variables_of
from .rows import factored, irrational_constants, polynomial_term


def next_step(sequent: Sequent, x: Term) -> Split | Restate | Replace | General | None:
    """Towards a claim without the constant. None unless the conclusion is of this kind."""
    claim, context = sequent.conclusion, sequent.context
    constants = irrational_constants(claim) if claim.head[0] == ">" else []
    if len(constants) != 1 or not context.has_value(claim):
        return None
    [c], [t], calculus = constants, fresh({x.value.name}), Calculus()
    if (coefficients := minimal_polynomial(c, written(c))) is None:
        return None
    if c in claim.args:
        equation = polynomial_term({(k,): a for k, a in enumerate(coefficients[::-1]) if a}, [t])
        return _by_its_equation(claim, c, equation, t)
    gap = substituted(claim.args[0] - claim.args[1], {c: t})
    slope, rest = calculus.tidied(derivative(gap, t)), calculus.put(gap, t, ZERO)
    if t in variables_of(slope) or slope is ZERO:
        return None
    for side, order in ((slope, 1), (calculus.tidied(-slope), -1)):
        if context.shows(side > 0):
            return Restate(node(claim.head, *(c, calculus.tidied(-rest / slope))[::order]), side)
        if not context.shows(negation(side > 0)):
            return Split(side > 0)
    return _where_it_drops_out(sequent, slope, rest, c)


def _where_it_drops_out(sequent: Sequent, slope: Term, rest: Term, c: Term) -> Restate | Replace:
    """What multiplies the constant is 0 here."""
    claim = sequent.conclusion
    plain = node(claim.head, rest + c * slope, 0)
    return Replace(c * slope, ZERO) if claim is plain else Restate(plain, ONE)


def _by_its_equation(claim: Term, c: Term, equation: Term, t: Term) -> General | None:
    """A lemma with a new variable t in the place of the claim's other side."""
    order = 1 if claim.args[1] is c else -1
    row = factored(equation >= 0, t)
    if row is None:
        return None
    table = Table(t, [row], is_whole=False)
    place = places_of([*table.points, c])[c]
    ends = [None, *table.points, None]
    below, above = (number(rational_between(*ends[k : k + 2])) for k in (place, place + 1))
    near, far = (below, above)[::order]
    is_positive = table.truth(row.comparison, 2 * place + 1 + order) == YES
    sign = node(claim.head, *(equation, ZERO)[:: 1 if is_positive else -1])
    beyond = any_of(node(">=", *(t, far)[::order]), all_of(node(">", *(t, near)[::order]), sign))
    instance = ((t, claim.args[::order][0]),)
    return General((beyond,), node(claim.head, *(t, c)[::order]), (instance,))
