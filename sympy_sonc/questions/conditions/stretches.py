"""The solution set of a claim about polynomials, from the cells of its one parameter."""

from collections.abc import Iterator, Sequence

from ...checker.analysis.signs import Signs
from ...checker.analysis.solutions import Cut, Stretch, complement, union
from ...checker.cells.covering import Wall, covering
from ...checker.cells.formulas import junction
from ...checker.proof import Proof
from ...checker.terms import negation, number
from ...search.rules.signs.cells import as_term
from ...search.rules.signs.decomposing import CellSearch
from ...symbolic.plain_numbers import approximately, as_end, written
from ..solutions.guesses import is_covered
from ..solutions.stretches import Settled
from ..solutions.task import Task
from .elimination import connected
from .finding import cells_of
from .implications import Implications


def stretches_by_cells(task: Task, known: Sequence[Stretch]) -> Iterator[Settled]:
    """Yield all the stretches, but for those that are known. There are none unless it is exact."""
    implications, question = Implications(task), task.question
    found = cells_of(implications)
    if not found.is_exact or found.parameters != list(question.sought):
        return
    formula = junction(True, [found.limits, found.claim])
    [x] = found.limits.free | found.claim.free
    cells = covering(found.cells.origin, x, lambda point: found.cells.verdict(formula, point))  # type: ignore[arg-type,return-value]
    inside = union(
        Stretch(_cut(cell.low, question.is_whole), _cut(cell.high, question.is_whole))
        for cell in cells
        if cell.verdict.is_true
    )
    for holds, stretches in ((True, inside), (False, complement(inside))):
        for stretch in (s for s in stretches if not is_covered(s, known)):
            bounds = question.bounds(stretch)
            if holds:
                claim = implications.sufficiency(*map(task.statement, bounds))
            else:
                claim = implications.necessity(
                    connected(False, [task.statement(negation(b)) for b in bounds])
                )
            sequent = claim.sequent()
            step = CellSearch(sequent, sequent.hypotheses, question.sought).outcome()
            if isinstance(step, Signs):
                proof = implications.readable_proof(claim) or Proof(step)
                yield Settled(holds, stretch, {} if holds else None, [(claim, proof)])


def _cut(wall: Wall | None, is_whole: bool) -> Cut | None:
    """A whole unknown is cut just below the first integer beyond the wall."""
    if wall is None:
        return None
    root = as_term(wall.root)
    if is_whole:
        below, rest = divmod(approximately(root), 1)
        return Cut(number(below + bool(rest or wall.is_above)), False)
    return Cut(as_end(written(root)), wall.is_above)
