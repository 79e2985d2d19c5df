"""A proof by a table of signs, or the points where the claim fails.

This decides every claim that is rational in one variable, with any logic.
"""

from ....checker.evaluation import NO, YES
from ....checker.terms import Term, all_of, number, subterms
from ....points.term_values import in_floats
from ....symbolic.columns import Table
from ....symbolic.plain_numbers import rational_between, written
from ....symbolic.rows import irrational_constants, rows_of
from ....symbolic.structure import is_transcendental, variables_of
from ...proposals import Counterexample, Proposals, Reduction
from ...situations import TermSituation
from .decomposing import decided

_WORK_WITH_A_ROOT = 100_000


def tabulate_logic(situation: TermSituation) -> Proposals:
    """Logic leads to many cases, each with its identity. One table may read better."""
    if not situation.is_inequality:
        yield from tabulate_signs(situation)


def tabulate_signs(situation: TermSituation) -> Proposals:
    claim, known = situation.conclusion, [h for h in situation.context.known if h.head != "and"]
    variables = variables_of(claim) or variables_of(all_of(*known))
    if len(variables) != 1 or is_transcendental(claim):
        return
    [x] = variables
    known = [h for h in known if variables_of(h) == {x}]
    domain = all_of(*known)
    table = Table(x, rows_of(all_of(domain, claim), x), situation.context.is_whole(x))
    if table.shows(known, claim):
        needed = _fewest(known, claim, table)
        table = Table(x, rows_of(all_of(*needed, claim), x), situation.context.is_whole(x))
        yield Reduction([table.step(needed)])
        return
    inside = (column for column in table.columns if table.truth(domain, column) == YES)
    failures = [value_in(table, column) for column in inside if table.truth(claim, column) == NO]
    for value in sorted(
        failures, key=lambda value: (value.head != "number", abs(in_floats(value)))
    ):
        yield Counterexample({x: written(value)})
    if not failures and any(c.head == "root" or c.head == "^" for c in irrational_constants(claim)):
        yield from decided(situation, known, [(2, _WORK_WITH_A_ROOT)])


def value_in(table: Table, column: int) -> Term:
    if column % 2:
        return table.points[column // 2]
    ends = [None, *table.points, None]
    return number(rational_between(ends[column // 2], ends[column // 2 + 1]))


def _fewest(hypotheses: list[Term], conclusion: Term, table: Table) -> list[Term]:
    """Leave out those that the table does not need. The longest are dropped first."""
    for h in sorted(hypotheses, key=lambda h: -len(subterms([h]))):
        others = [other for other in hypotheses if other is not h]
        if table.shows(others, conclusion):
            hypotheses = others
    return hypotheses
