"""The values of one unknown for which a claim holds, with proofs that it fails for the others."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from ..base.budget import OutOfTime, overtime
from ..base.messages import abbreviate
from ..base.trees import Sealed, default_switches
from ..checker.analysis.solutions import Question, Stretch, complement, union
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import Term
from ..checker.translation.questions import question_about
from ..checker.translation.statements import Translation
from ..checker.verdicts import Piece, solution_sets
from ..errors import InvalidInputError
from ..symbolic.spelling import Spelling
from .certificate import Certificate
from .certify import deciding
from .options import as_tolerance, running
from .questions import Answer, certified, read_claim, require_occurrence


class _Piece(NamedTuple):
    """Every value in the stretch is a solution; or none is, as the witness shows."""

    holds: bool
    stretch: Stretch
    witness: dict[Term, Term]
    certificates: tuple[Certificate, ...]


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Answer):
    """A solution set, enclosed between two sets that are worked out from certificates.

    Attributes
    ----------
    inner, outer : Set
        Unions of intervals and points, with exact ends; for an integer unknown, of ranges. Every
        point of `inner` is a solution, and none outside `outer` is.
    set : Set or None
        The solution set, if the two are equal.
    certificates : tuple of Certificate
        That the claim holds on `inner`, and then that it fails off `outer`.
    converged : bool
        Whether the two differ only within the tolerance of their ends.
    """

    _translation: Translation
    _unknown: sp.Symbol
    _tolerance: Rational
    _pieces: tuple[_Piece, ...]
    inner: sp.Set = field(init=False)
    outer: sp.Set = field(init=False)
    converged: bool = field(init=False)

    @default_switches()
    def __post_init__(self) -> None:
        """The search only hands in pieces. The gate checks each, and makes the sets of them."""
        from ..questions.solutions.stretches import is_narrow

        pieces = (
            Piece(holds, stretch, witness, [c._theorem for c in certificates])
            for holds, stretch, witness, certificates in self._pieces
        )
        inner, outer = solution_sets(self._translation, self._unknown, pieces, Spelling().expr)
        left = complement(piece.stretch for piece in self._pieces)
        is_near = not self._question.is_whole and all(is_narrow(s, self._tolerance) for s in left)
        self.__dict__.update(inner=inner, outer=outer, converged=is_near or not left)

    @property
    def set(self) -> sp.Set | None:
        return self.inner if self.inner == self.outer else None

    @property
    def certificates(self) -> tuple[Certificate, ...]:
        pieces = sorted(self._pieces, key=lambda piece: not piece.holds)
        return tuple(certificate for piece in pieces for certificate in piece.certificates)

    @cached_property
    def _question(self) -> Question:
        return question_about(self._translation, [self._unknown])

    @cached_property
    def _inside(self) -> list[Stretch]:
        return union(piece.stretch for piece in self._pieces if piece.holds)

    @cached_property
    def _not_outside(self) -> list[Stretch]:
        return complement(piece.stretch for piece in self._pieces if not piece.holds)

    @property
    def _identity(self) -> tuple[Any, ...]:
        claim = self._translation.statement, self._translation.given, self._unknown
        return claim, self.inner, self.outer, self.certificates

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solution) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (Sealed(self._identity[0]), self._tolerance, self._pieces)

    def _lines(self) -> Any:
        from ..display.solution_lines import solution_lines

        sets = self._inside, self._not_outside
        return solution_lines(self._translation, self._question, *sets, self.converged)


def certified_solution(
    claim: Any,
    unknown: sp.Symbol,
    *,
    given: Any = (),
    tolerance: Any = 1e-9,
    time_limit: float | None = 60,
    progress: bool = False,
) -> Solution:
    """The values of `unknown` for which the claim holds for all values of its other symbols.

    With no other symbol, that solves the inequality. A value at which a side is not real is no
    solution.

    Parameters
    ----------
    claim
        As for `certify_sonc`.
    unknown : Symbol
        Its sign, and whether it is an integer, limit the set.
    given : constraints
        One in the unknown alone limits the set. The others give the domain of the other symbols.
    tolerance : number
        How closely an end that is not exact is enclosed: relative to it, or absolutely below 1.
    time_limit : seconds or None
        At the limit, what is proved so far is returned. The sets are then still true, only wider.
    progress : bool
        Show a progress bar.

    Raises
    ------
    InvalidInputError
        Also if the set seems to have infinitely many pieces.

    Examples
    --------
    >>> x, k = sp.symbols("x k", real=True)
    >>> certified_solution((x - 1)/(x + 2) >= 2, x)
    The claim holds if and only if -5 <= x < -2.
    >>> certified_solution(x**2 + k*x + 4 > 0, k).set
    Interval.open(-4, 4)
    """
    with running(time_limit, progress) as run, deciding("the solution set is undecided"):
        from ..questions.claims import Inquiry
        from ..questions.solutions.stretches import findings
        from ..questions.solutions.task import Task
        from ..questions.solutions.zeros import TooManyZeros

        exact_tolerance, translation = as_tolerance(tolerance), read_claim(claim, given, [unknown])
        if translation.statement not in (sp.true, sp.false):  # as SymPy makes of x**2 + 1 > 0
            require_occurrence(translation, [unknown])
        # An end may be enclosed, and then be moved inwards from either side.
        quiet = replace(run, on_round=lambda status: None)
        question = question_about(translation, [unknown])
        task = Task(Inquiry(translation, quiet), question, exact_tolerance / 4)
        pieces: list[_Piece] = []
        try:
            with suppress(OutOfTime):
                for found in findings(task):
                    proved = tuple(certified(claim, proof, quiet) for claim, proof in found.claims)
                    pieces.append(_Piece(found.holds, found.stretch, found.witness, proved))
                    run.report(f"stretches proved: {len(pieces)}")
        except TooManyZeros:
            name = abbreviate(unknown)
            raise InvalidInputError(
                "the solution set seems to have infinitely many pieces, or hundreds; give a range "
                f"for {name} that has only some of them, as in given=[{name} >= 1, {name} <= 10]",
                unknown,
            ) from None
        with overtime():
            return Solution(translation, unknown, exact_tolerance, _needed(pieces))


def _needed(pieces: list[_Piece]) -> tuple[_Piece, ...]:
    """Without those that later ones have made superfluous."""
    from ..questions.solutions.guesses import is_covered

    for piece in list(pieces):
        others = [other for other in pieces if other is not piece]
        if is_covered(piece.stretch, [other.stretch for other in others]):
            pieces = others
    return tuple(pieces)


def _restore(claim: tuple[Any, ...], *others: Any) -> Solution:
    statement, given, unknown = claim
    with default_switches():
        return Solution(Translation(statement, given), unknown, *others)
