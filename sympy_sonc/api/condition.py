"""The condition on some parameters under which a claim holds, with a proof in each direction."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy as sp
from gmpy2 import mpq

from ..base.budget import OutOfTime, seconds_left, stopping_early
from ..base.messages import abbreviate
from ..base.settings import Run
from ..base.trees import Sealed, default_switches
from ..checker.translation.questions import question_about
from ..checker.translation.statements import Translation
from ..checker.verdicts import condition
from ..errors import InvalidCertificateError, InvalidInputError
from .certificate import Certificate
from .certify import deciding
from .options import running
from .questions import Answer, as_symbols, certified, read_claim

if TYPE_CHECKING:
    from ..questions.conditions.implications import Implications, Proposal

_SHARE_FOR_ONE_WAY, _MOST_SECONDS_FOR_ONE_WAY = 0.1, 3


class _Side(NamedTuple):
    formula: sp.Basic
    certificate: Certificate


@dataclass(frozen=True, repr=False, eq=False)
class Condition(Answer):
    """What some parameters have to meet for a claim to hold, between two proved formulas.

    The parameters' assumptions, and the constraints on them alone, are taken for granted. A
    comparison that has no real value counts as false.

    Attributes
    ----------
    sufficient, necessary : Boolean
        In the parameters, and free of quantifiers. The first implies the claim, and the claim
        implies the second. Where nothing is known, they are false and true.
    formula : Boolean or None
        The condition, if the two are the same.
    certificates : tuple of Certificate
        Of the two implications, in that order. One that is not known has none.
    """

    _translation: Translation
    _parameters: tuple[sp.Symbol, ...]
    _sufficient: _Side | None = None
    _necessary: _Side | None = None

    @property
    def sufficient(self) -> sp.Basic:
        return self._sufficient.formula if self._sufficient else sp.false

    @property
    def necessary(self) -> sp.Basic:
        return self._necessary.formula if self._necessary else sp.true

    @property
    def formula(self) -> sp.Basic | None:
        return self.sufficient if self.sufficient == self.necessary else None

    @property
    def certificates(self) -> tuple[Certificate, ...]:
        return tuple(side.certificate for side in (self._sufficient, self._necessary) if side)

    def _with(self, formula: sp.Basic, certificate: Certificate, is_sufficient: bool) -> Condition:
        """This is the one way in for a formula, and it leads through the gate."""
        claim, theorem = self._translation, certificate._theorem
        side = _Side(
            condition(claim, self._parameters, formula, theorem, is_sufficient), certificate
        )
        return replace(self, _sufficient=side) if is_sufficient else replace(self, _necessary=side)

    @property
    def _identity(self) -> tuple[Any, ...]:
        claim = self._translation.statement, self._translation.given, self._parameters
        return claim, self._sufficient, self._necessary

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Condition) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __reduce__(self) -> tuple[Any, ...]:
        sides = (self._sufficient, self._necessary)
        proved = [side and (Sealed(side.formula), side.certificate) for side in sides]
        return _restore, (Sealed(self._identity[0]), *proved)

    def _lines(self) -> Any:
        from ..display.condition_lines import condition_lines

        return condition_lines(self._translation, self._parameters, self.sufficient, self.necessary)


def certified_condition(
    claim: Any,
    parameters: Any,
    *,
    given: Any = (),
    solve_for: sp.Symbol | None = None,
    time_limit: float | None = 60,
    progress: bool = False,
) -> Condition:
    """Find the condition on `parameters` under which the claim holds for all its other symbols.

    Parameters
    ----------
    claim
        As for `certify_sonc`. It may hold `ForAll` and `Exists`.
    parameters : Symbol, or a list of them
        Their assumptions are taken for granted.
    given : constraints
        One in the parameters alone is taken for granted. The others give the domain of the other
        symbols.
    solve_for : Symbol
        A parameter that is to stand alone on one side, wherever radicals can say so.
    time_limit : seconds or None
        At the limit, `sufficient` and `necessary` are still true, but they differ.
    progress : bool
        Show a progress bar.

    Raises
    ------
    InvalidInputError
        Also if a parameter is no symbol, or is not free in the claim.

    Examples
    --------
    >>> a, b, c = sp.symbols("a b c", positive=True)
    >>> x, y = sp.symbols("x y", real=True)
    >>> certified_condition(a*x**4*y**2 + b*x**2*y**4 + 1 >= c*x**2*y**2, [a, b, c]).formula
    c**3 <= 27*a*b
    >>> certified_condition(b*x**2 + c >= a*x, [a, b, c], solve_for=a).formula
    a <= 2*sqrt(b)*sqrt(c)
    """
    with running(time_limit, progress) as run, deciding("the condition is undecided"):
        from ..questions.conditions.finding import has_no_values

        symbols = (
            parameters if isinstance(parameters, list | tuple | set | frozenset) else [parameters]
        )
        translation = read_claim(claim, given, [s for s in symbols if isinstance(s, sp.Symbol)])
        sought = as_symbols(translation, parameters, "parameter")
        if solve_for is not None and solve_for not in sought:
            raise InvalidInputError(
                f"solve_for has to be one of the parameters, not {abbreviate(repr(solve_for))}",
                solve_for,
            )
        implications = implications_for(translation, sought, run)
        found = Condition(translation, sought)
        with suppress(OutOfTime):
            if translation.given and has_no_values(implications):
                raise InvalidInputError(
                    "the constraints on the parameters are contradictory", translation.given
                )
            for found in _findings(found, implications, solve_for, run):  # noqa: B020
                run.report(f"implications proved: {len(found.certificates)}")
        return found


def implications_for(claim: Translation, parameters: Iterable[sp.Symbol], run: Run) -> Implications:
    from ..questions.claims import Inquiry
    from ..questions.conditions.implications import Implications
    from ..questions.solutions.task import Task

    return Implications(Task(Inquiry(claim, run), question_about(claim, [*parameters]), mpq(0)))


def _findings(
    best: Condition, implications: Implications, x: sp.Symbol | None, run: Run
) -> Iterator[Condition]:
    """Yield ever more, so that the caller has the last at the time limit."""
    from ..questions.conditions.finding import forms_of, one_way_proposals, proposals, shown

    def proved(proposal: Proposal, formula: sp.Basic, is_sufficient: bool) -> Condition:
        if found := shown(implications, proposal, formula, is_sufficient):
            with suppress(InvalidCertificateError, InvalidInputError):
                return best._with(formula, certified(found.claim, found.proof, run), is_sufficient)
        return best

    kept = min(_SHARE_FOR_ONE_WAY * seconds_left(), _MOST_SECONDS_FOR_ONE_WAY)
    with suppress(OutOfTime), stopping_early(kept):
        for proposal in proposals(implications):
            for formula in forms_of(implications, proposal, x):
                for is_sufficient in (True, False):
                    best = proved(proposal, formula, is_sufficient)
                if best.formula is not None:
                    break
            if best.formula is not None:
                break
    yield best
    for proposal, is_sufficient in one_way_proposals(implications) if best.formula is None else ():
        is_news = proposal.formula != sp.S(not is_sufficient)
        if is_news and (best._sufficient if is_sufficient else best._necessary) is None:
            yield (best := proved(proposal, proposal.formula, is_sufficient))


@default_switches()
def _restore(claim: tuple[Any, ...], *sides: Any) -> Condition:
    found = Condition(Translation(*claim[:2]), claim[2])
    for side, is_sufficient in zip(sides, (True, False)):
        found = found._with(side[0], side[1], is_sufficient) if side else found
    return found
