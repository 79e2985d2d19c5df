"""Values of unknown coefficients with which a claim holds, and the proof that it does."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..base.budget import OutOfTime
from ..base.messages import abbreviate, described
from ..base.settings import Run
from ..base.trees import Sealed
from ..checker.terms import Term
from ..checker.terms import unknowns as unknowns_of
from ..checker.translation.coercion import as_expression, flattened
from ..checker.translation.questions import question_about
from ..checker.verdicts import no_parameters, with_values
from ..errors import DisprovedError, InvalidCertificateError, InvalidInputError, NoCertificateError
from .certificate import Certificate
from .certify import deciding
from .options import as_tolerance, running
from .questions import Answer, certified, read_claim, require_occurrence

if TYPE_CHECKING:
    from ..questions.claims import Inquiry
    from ..questions.parameters.none_at_all import NoValues
    from ..questions.solutions.task import Task


@dataclass(frozen=True, repr=False)
class Parameters(Answer):
    """Values of the unknowns, with the proof that the claim then holds.

    Attributes
    ----------
    values : dict
        An exact number for each unknown.
    certificate : Certificate
        Of the claim with those put in.
    converged : bool
        False if the aim is not within the tolerance of its optimum. That optimum is an estimate
        in floats: it is proved that the values will do, and not that none are better.
    """

    values: dict[sp.Symbol, sp.Expr]
    certificate: Certificate
    converged: bool = True

    def __hash__(self) -> int:
        return hash(self.certificate)

    def __reduce__(self) -> tuple[Any, ...]:
        return Parameters, (Sealed(self.values), self.certificate, self.converged)

    def _lines(self) -> Any:
        from ..display.solution_lines import parameter_lines

        return parameter_lines(self.values, self.converged)


def find_parameters(
    claim: Any,
    unknowns: Any,
    *,
    given: Any = (),
    maximize: Any = None,
    minimize: Any = None,
    tolerance: Any = 1e-9,
    time_limit: float | None = 60,
    progress: bool = False,
) -> Parameters:
    """Short exact values of `unknowns`, with which the claim holds for all its other symbols.

    Parameters
    ----------
    claim
        As for `certify_sonc`. Join several by `And`, and give one its own premises by `Implies`.
    unknowns : Symbol or symbols
        They have to enter linearly, and not to occur in a premise.
    given : constraints
        One in the unknowns alone limits their values. The others give the domain.
    maximize, minimize : Expr
        At most one aim, which is linear in the unknowns.
    tolerance : number
        How far the aim may be from its optimum: relative to it, or absolutely below 1.
    time_limit : seconds or None
        At the limit, the best values that are proved so far are returned.
    progress : bool
        Show a progress bar.

    Raises
    ------
    DisprovedError
        It is proved that no values will do; the error holds `points` and a `certificate`.
    NoCertificateError
        Undecided.
    InvalidInputError

    Examples
    --------
    >>> x, A, B = sp.symbols("x A B", real=True)
    >>> find_parameters(x**4 - x**2 + x >= A + B*x, [A, B], maximize=A)
    The claim holds with A = -1/4, B = 1.
    """
    with running(time_limit, progress) as run, deciding("no values were found"):
        from ..numerics.arrays import DOUBLE
        from ..questions.claims import Inquiry
        from ..questions.parameters.finding import ParameterSearch, SeemsUnbounded
        from ..questions.solutions.task import Task

        exact_tolerance, symbols = as_tolerance(tolerance), list(flattened(unknowns))
        translation = read_claim(claim, given, symbols)
        if not symbols:
            raise InvalidInputError("there is no unknown; to prove a claim, use certify_sonc")
        require_occurrence(translation, symbols)
        quiet = replace(run, on_round=lambda status: None)
        question = question_about(translation, symbols)
        task = Task(Inquiry(translation, quiet), question, exact_tolerance)
        _require_values(task.inquiry, question.sought)
        prover = _Trials(task, run, quiet)
        with DOUBLE.active():
            search = ParameterSearch(task, prover.prove, _aim(task, maximize, minimize))
            try:
                if none := search.run():
                    raise _disproved(task, none, quiet)
            except OutOfTime:
                if prover.best is None:
                    raise
            except SeemsUnbounded:
                raise _undecided("the aim seems to have no optimum. Limit it in `given`") from None
        if prover.best is None:
            raise _undecided("none that were tried are proved to do. There may still be some")
        return replace(prover.best, converged=search.converged)


def _require_values(inquiry: Inquiry, sought: Sequence[Term]) -> None:
    """Refuse a root or the like that is out of range whatever the unknowns are."""
    from ..questions.claims import OutOfRange
    from .advice import out_of_range

    try:
        inquiry.opened(inquiry.claim, budget=2)
    except OutOfRange as failure:
        involved = unknowns_of(failure.need, *inquiry.claim.constraints)
        if failure.values is not None and not {*involved} & {*sought}:
            raise out_of_range(inquiry.claim, failure.need, failure.values) from None


@dataclass
class _Trials:
    """The values that the search proposes, each put to the gate. The last proved is kept."""

    task: Task
    run: Run
    quiet: Run
    best: Parameters | None = None

    def prove(self, numbers: tuple[sp.Expr, ...], budget: float) -> bool:
        from ..questions.solutions.task import Fails

        task, written = self.task, self.task.translation
        values = dict(zip(map(task.spelling.expr, task.question.sought), numbers))
        # SymPy may tidy only polynomials. Elsewhere it could lose a root that is not real.
        polynomials = (
            e for e, term in written.terms.items() if term.is_polynomial and e.has(*values)
        )
        try:
            claim = with_values(written, values, {e: e.xreplace(values) for e in polynomials})
        except InvalidCertificateError:  # the values are not allowed
            raise Fails({}) from None
        self.run.report(f"trying {abbreviate(described(values))}")
        self.quiet.solvers_used.clear()
        if proof := task.prove(claim, budget):
            self.best = Parameters(values, certified(claim, proof, self.quiet))
        return proof is not None


def _aim(task: Task, maximize: Any, minimize: Any) -> Term | None:
    """The term to maximise."""
    if maximize is not None and minimize is not None:
        raise InvalidInputError("give maximize or minimize, and not both")
    if maximize is None and minimize is None:
        return None
    aim = as_expression(minimize if maximize is None else maximize)
    if strays := aim.free_symbols - {*map(task.spelling.expr, task.question.sought)}:
        stray = min(strays, key=str)
        raise InvalidInputError(f"the aim has {abbreviate(stray)}, which is not an unknown", stray)
    return -task.spelling.term(aim) if maximize is None else task.spelling.term(aim)


def _disproved(task: Task, none: NoValues, run: Run) -> DisprovedError:
    certificate, write = certified(none.claim, none.proof, run), task.spelling.expr
    symbols = [*map(write, task.question.sought)]
    no_parameters(task.translation, symbols, none.points, certificate._theorem)
    points = tuple({write(x): write(value) for x, value in p.items()} for p in none.points)
    places = " or ".join(f"at {described(point)}" for point in points if point)
    names = abbreviate(", ".join(str(write(p)) for p in task.question.sought))
    message = f"the claim is false: for any {names}, it fails {abbreviate(places, 400)}"
    error = DisprovedError(message.strip(), {}, None)
    error.points, error.certificate = points, certificate
    return error


def _undecided(why: str) -> NoCertificateError:
    return NoCertificateError(f"no values were found, because {why}", "outside the cone")
