"""The rules that give a name to the variable of a quantifier, or a value."""

import itertools
from collections.abc import Iterator

from ....checker.context import Context
from ....checker.quantifiers import Choose, Instance, body_at, is_an_indicator
from ....checker.sequent import Lemma
from ....checker.terms import ONE, ZERO, Term, all_of, negation, subterms
from ....points.finder import PointFinder
from ....symbolic.equations import solutions
from ....symbolic.structure import conjuncts, is_an_equation, variables_of
from ...proposals import Cost, Proposals, Reduction
from ...situations import TermSituation
from .restating import DEEPER

_MOST_WITNESSES = 4


def choose_a_name(situation: TermSituation) -> Proposals:
    """Prove "for all x" of an arbitrary x, and open a hypothesis "there is an x"."""
    claim, context = situation.conclusion, situation.context
    [x] = situation.new_variables()
    if claim.head == ">" and is_an_indicator(indicator := claim.args[0]):
        yield Reduction([Choose(indicator, x), Lemma(body_at(indicator, x))], supersedes=True)
        return
    opened = {
        h.args[0].args[0]
        for h in context.known
        if h.head == "or" and h.args and h.args[0].head == ">"
    }
    for h in context.known:
        if h.head == ">=" and is_an_indicator(h.args[1]) and h.args[1] not in opened:
            yield Reduction([Choose(h.args[1], x)], supersedes=True)
            return


def give_a_witness(situation: TermSituation) -> Proposals:
    """Prove "there is an x" of one x: a solution of an equation, a point, or one past a bound."""
    claim = situation.conclusion
    if claim.head != ">=" or not is_an_indicator(indicator := claim.args[1]):
        return
    yield Cost(2)
    [x] = situation.new_variables()
    for value in itertools.islice(
        dict.fromkeys(_witnesses(situation, indicator, x)), _MOST_WITNESSES
    ):
        wanted = negation(body_at(indicator, value))
        yield Reduction([Instance(indicator, value), Lemma(wanted)], DEEPER)


def _witnesses(situation: TermSituation, indicator: Term, x: Term) -> Iterator[Term]:
    unknowns, conditions = _opened(situation, indicator, x)
    calculus, context = situation.calculus, Context(conditions)
    if variables_of(all_of(*conditions)) <= set(unknowns):
        finder = PointFinder(ZERO, context)
        points = itertools.chain(itertools.islice(finder.simple_points(), 2), finder.anywhere(2))
        yield from (calculus.term(point[x]) for point in itertools.islice(points, 2) if x in point)
    if equations := [calculus.expr(c.args[0] - c.args[1]) for c in conditions if is_an_equation(c)]:
        for found in solutions(equations, [*map(calculus.expr, unknowns)]):
            yield calculus.term(found[calculus.expr(x)])
        return
    ends = [
        [
            c.args[side]
            for c in conditions
            if c.head[0] == ">"
            and c.args[1 - side] is x
            and variables_of(c.args[side]).isdisjoint(unknowns)
        ]
        for side in (1, 0)
    ]
    yield from (calculus.tidied((low + high) / 2) for low, high in itertools.product(*ends))
    yield from (calculus.tidied(end + step) for own, step in zip(ends, (1, -1)) for end in own)
    yield from (ZERO, ONE)


def _opened(situation: TermSituation, indicator: Term, x: Term) -> tuple[list[Term], list[Term]]:
    """Return a name for the variable of each "there is" in a row, and what is asked of those."""
    unknowns, conditions = [x], list(conjuncts([negation(body_at(indicator, x))]))
    for condition in conditions:  # which grows
        if condition.head == ">=" and is_an_indicator(inner := condition.args[1]):
            unknowns.append(situation.new_variables(len(unknowns) + 1)[-1])
            conditions += conjuncts([negation(body_at(inner, unknowns[-1]))])
    return unknowns, [c for c in conditions if not any(map(is_an_indicator, subterms([c])))]
