"""Jensen's inequality, and more: each summand is above its tangent at the point of equality.

Each bound is a claim in one variable, and summands of one shape share it.
"""

from collections.abc import Iterator

from ....checker.analysis.rewriting import General, gap_of
from ....checker.intervals import is_finite
from ....checker.proof import Step
from ....checker.sequent import Lemma, Sequent
from ....checker.terms import ZERO, Term, node, number, substituted, subterms
from ....points.landscape import Landscape, Limit
from ....symbolic.structure import summands, variables_of
from ...proposals import Proposals, Reduction
from ...situations import TermSituation
from .lowest import lowest_point, simple_constant
from .restating import holding, sum_of

Instance = tuple[tuple[Term, Term], ...]


def tangent_lines(situation: TermSituation) -> Proposals:
    """For a sum of terms in one variable each, and perhaps one function of a mean."""
    calculus = situation.calculus
    sums, rest = _by_variable(situation)
    if len(sums) < 2 or not situation.box or not set(sums) <= set(situation.own_variables):
        return
    if all(calculus.derivative(f, x).is_constant for x, f in sums.items()):
        return
    for centres in _centres(situation, list(sums), rest):
        bounds: dict[Sequent, list[Instance]] = {}
        excesses = []
        for x, f in sums.items():
            bound, instance = _above_its_tangent(situation, f, x, centres[x])
            bounds.setdefault(bound, []).append(instance)
            excesses.append(substituted(gap_of(bound.conclusion), dict(instance)))
        if any(Landscape(bound).failure for bound in bounds):
            continue
        steps: list[Step] = [
            General(bound.hypotheses, holding(bound.conclusion), tuple(instances))
            for bound, instances in bounds.items()
        ]
        left = calculus.expanded(situation.gap - node("+", *excesses))
        if left is not ZERO:
            steps.append(Lemma(situation.alike(left)))
        yield Reduction([*steps, sum_of(situation, [*excesses, left])])


def _by_variable(situation: TermSituation) -> tuple[dict[Term, Term], list[Term]]:
    """The sum of the summands in each single variable, and the other summands."""
    own: dict[Term, list[Term]] = {}
    rest = []
    for part in summands(situation.calculus.tidied(situation.gap)):
        if len(moving := variables_of(part) - _exponents(situation)) == 1:
            [x] = moving
            own.setdefault(x, []).append(part)
        else:
            rest.append(part)
    return {x: situation.calculus.tidied(node("+", *parts)) for x, parts in own.items()}, rest


def _exponents(situation: TermSituation) -> set[Term]:
    """The variables that occur in the exponents of powers, and in none of their bases."""
    powers = [t.args for t in subterms([situation.gap]) if t.head == "pow"]
    own = {x for base, power in powers if not base.is_constant for x in variables_of(power)}
    return own.difference(*(variables_of(base) for base, _ in powers))


def _above_its_tangent(
    situation: TermSituation, f: Term, x: Term, centre: Term
) -> tuple[Sequent, Instance]:
    """The claim in new variables, so that it is the same for all the summands of one shape."""
    calculus, (t, mean) = situation.calculus, situation.new_variables(2)
    instance = ((t, x),) if centre.is_constant else ((t, x), (mean, centre))
    g, c = substituted(f, {x: t}), centre if centre.is_constant else mean
    height, slope = calculus.put(g, t, c), calculus.put(calculus.derivative(g, t), t, c)
    domain = tuple(end.bounding(u) for u, _ in instance for end in _ends(situation, x))
    if exponents := _exponents(situation):
        domain += tuple(h for h in situation.hypotheses if variables_of(h) <= exponents)
    return Sequent(domain, g >= calculus.tidied(height + slope * (t - c))), instance


def _centres(
    situation: TermSituation, variables: list[Term], rest: list[Term]
) -> Iterator[dict[Term, Term]]:
    """The mean that a function is taken of; or else the lowest point, made exact."""
    inner = [u for part in rest for u in _arguments(part) if variables_of(u) == set(variables)]
    if inner:
        yield dict.fromkeys(variables, inner[0])
        return
    if (low := lowest_point(situation)) and situation.program:
        source = node("and", situation.conclusion, *situation.constraints)
        point = dict(zip(situation.program.variables, low.point))
        exact = {x: c for x in variables if (c := simple_constant(point[x], source, 1e-4))}
        if len(exact) == len(variables):
            yield exact


def _arguments(term: Term) -> Iterator[Term]:
    if term.head == "*":
        for factor in term.args:
            yield from _arguments(factor)
    elif term.args and term.head != "+":
        yield term.args[0]


def _ends(situation: TermSituation, x: Term) -> Iterator[Limit]:
    """Its own, or those that the other constraints give it."""
    for is_upper in (False, True):
        end, found = situation.constant_end(x, is_upper), (situation.box or {})[x][is_upper]
        if end is None and is_finite(found):
            source = node("and", *situation.constraints)
            end = Limit(simple_constant(float(found), source) or number(found), False, is_upper)
        if end is not None:
            yield end
