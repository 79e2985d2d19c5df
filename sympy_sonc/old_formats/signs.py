"""The step `signs` of version 3, which had one variable and listed the factors of each row."""

from dataclasses import dataclass

from ..checker.analysis.signs import Signs
from ..checker.checking import inspected
from ..checker.terms import Term
from ..symbolic.columns import Factored, Table


@dataclass(frozen=True)
class TableOfSigns:
    x: Term
    hypotheses: tuple[Term, ...]
    rows: tuple[Factored, ...]

    def migrated(self) -> Signs:
        """The checker heeds the gaps between integers only if x is whole, so they do no harm."""
        old = inspected(TableOfSigns, self)
        return Table(old.x, old.rows, is_whole=True).step(old.hypotheses)
