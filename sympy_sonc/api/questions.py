"""A call's input as a question about some of its symbols, for `solution.py` and `parameters.py`."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.printing.defaults import Printable

from ..base.messages import abbreviate
from ..base.settings import Run
from ..base.trees import build, default_switches
from ..checker.proof import Proof
from ..checker.translation.coercion import PYTHON_BOOL, as_claim, as_constraints, flattened
from ..checker.translation.statements import Translation
from ..errors import InvalidInputError
from ..text.cursor import CommaList
from .certificate import Certificate
from .guard import confirm_proof


class Answer(Printable):
    """A result that prints as a sentence, in each of SymPy's ways."""

    @default_switches()
    def _sympystr(self, printer: Any) -> str:
        from ..display.document import as_text

        return as_text(self._lines())

    @default_switches()
    def _pretty(self, printer: Any) -> Any:
        from ..display.document import as_pretty

        return as_pretty(self._lines(), printer)

    @default_switches()
    def _latex(self, printer: Any) -> str:
        from ..display.document import as_latex_math

        return as_latex_math(self._lines())

    def _lines(self) -> Any:
        raise NotImplementedError


def read_claim(claim: Any, given: Any, sought: Sequence[Any]) -> Translation:
    """A constraint that was lost could change the answer either way, so none may be."""
    constraints = list(flattened(given))
    if any(constraint is True for constraint in constraints):
        raise InvalidInputError(f"a constraint is {PYTHON_BOOL}", True)
    if isinstance(claim, CommaList) and sp.Tuple(*claim).free_symbols - set(sought):
        raise InvalidInputError(CommaList.DOUBT)
    if isinstance(claim, list | tuple) and claim:  # as `reduce_inequalities` takes them
        if any(isinstance(part, sp.MatrixBase) for part in claim):
            raise InvalidInputError("join several matrices into one, with sympy.diag", claim)
        claim = build(sp.And, *map(as_claim, claim))
    return Translation(as_claim(claim), tuple(as_constraints(constraints)))


def require_occurrence(translation: Translation, symbols: Sequence[Any]) -> None:
    """An unknown that is missing is most likely a slip."""
    for symbol in symbols:
        if isinstance(symbol, sp.Symbol) and symbol not in translation.terms:
            namesakes = [s for s in translation.terms if s.is_Symbol and s.name == symbol.name]
            why = "; the symbol of that name there has other assumptions" * bool(namesakes)
            raise InvalidInputError(
                f"the unknown {abbreviate(symbol)} does not occur in the claim{why}", symbol
            )


def certified(claim: Translation, proof: Proof, run: Run) -> Certificate:
    solver = "+".join(sorted(set(run.solvers_used))) or None
    run.solvers_used.clear()
    certificate = Certificate(claim, proof, sp.S.Zero, solver)
    confirm_proof(claim.statement, claim.given, sp.S.Zero)
    return certificate
