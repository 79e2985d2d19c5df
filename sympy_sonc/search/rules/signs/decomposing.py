"""The complete rule for claims about polynomials, with any logic and any quantifiers.

Its proof is no pleasure to read, and its cost may grow doubly exponentially with the number of
variables. So it waits until the other rules have had some rounds, and its work is metered.
"""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress

from ....base.budget import work_limit
from ....checker.analysis.signs import Signs
from ....checker.cells.covering import CellCovering
from ....checker.cells.factors import Algebra
from ....checker.cells.formulas import FormulaReader, block
from ....checker.cells.points import SamplePoint
from ....checker.proof import Proof
from ....checker.quantifiers import is_an_indicator, is_universal
from ....checker.sequent import Sequent
from ....checker.terms import Term, all_of, any_of, negation, subterms, whole
from ....errors import InvalidInputError
from ....symbolic.plain_numbers import approximately, written
from ...proposals import Cost, Counterexample, Proposals
from ...situations import TermSituation
from .cells import as_term, facts_about_names, failing_point, order_for

# Each is a cost, and the work that it buys.
_TRIES = ((2, 10_000), (9, 200_000), (129, 500_000), (513, 3e6), (2_049, 2e7), (8_193, math.inf))
_MOST_GAPS = 30


def decompose(situation: TermSituation) -> Proposals:
    """A quantifier that can be opened leaves a claim that the other rules should have a turn at."""
    claim, known = situation.conclusion, [h for h in situation.context.known if h.head != "and"]
    if has_quantifiers(claim, *known):
        can_be_opened = is_universal(claim) or not has_quantifiers(claim)
        yield from decided(situation, known, _TRIES, _TRIES[2 if can_be_opened else 1][0])
    elif situation.judge and not situation.is_transcendental:
        yield from decided(situation, known, _TRIES[2:])


def has_quantifiers(*formulas: Term) -> bool:
    return any(map(is_an_indicator, subterms(formulas)))


def decided(
    situation: TermSituation,
    known: Sequence[Term],
    tries: Iterable[tuple[float, float]],
    cost_of_a_proof: float = 0,
) -> Proposals:
    """Go on with a decomposition as far as each try allows. A proof may be held back a while."""
    cells = None
    for cost, work in tries:
        yield Cost(cost)
        with suppress(InvalidInputError), work_limit(work):
            cells = cells or CellSearch(situation.sequent, known)
            found = cells.outcome()
            break
    else:
        return
    if isinstance(found, Signs):
        yield Cost(cost_of_a_proof)
        yield Proof(found)
    elif found is not None:
        yield Counterexample({x: written(value) for x, value in found.items()})


class CellSearch:
    """A decomposition for one sequent. If it is stopped, it keeps what it has worked out."""

    def __init__(self, sequent: Sequent, known: Sequence[Term], first: Sequence[Term] = ()) -> None:
        self._sequent, self._first, self._algebra = sequent, first, Algebra()
        known = [h for h in known if h.head != "==" or h is not whole(h.args[0])]
        claim = any_of(negation(all_of(*known)), sequent.conclusion)
        self._read(Signs((*facts_about_names(claim, sequent.context), *known)))

    def outcome(self) -> Signs | dict[Term, Term] | None:
        """Return the step that proves it, or values at which it seems to fail, or None."""
        while True:
            verdict = self._cells.verdict(self._sentence, self._cells.origin)
            if verdict and verdict.is_true:
                return self.step
            point = failing_point(self._cells, self._formula)
            values = self._values(point) if point else {}
            gaps = [
                (x, int(approximately(value) // 1))
                for x, value in values.items()
                if self._sequent.context.is_whole(x) and approximately(value) % 1
            ]
            if not gaps:
                return {x: value for x, value in values.items() if x.head == "unknown"}
            if len(self.step.gaps) >= _MOST_GAPS:
                return None
            self._read(Signs(self.step.hypotheses, (), (*self.step.gaps, gaps[0])))

    def _read(self, step: Signs) -> None:
        self._reader = FormulaReader()
        self._formula = self._reader.read(step.formula(self._sequent))
        self._sentence = block(True, self._formula.free, self._formula)
        order = order_for([self._sentence], self._reader, self._first)
        self.step = Signs(step.hypotheses, order, step.gaps)
        self._cells = CellCovering(self.step.order, self._algebra)

    def _values(self, point: SamplePoint) -> dict[Term, Term]:
        numbers = self._reader.numbers.items()
        return {term: as_term(point.values[x]) for term, x in numbers if x in point.values}
