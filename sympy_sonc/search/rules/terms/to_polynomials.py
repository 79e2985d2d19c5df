"""Rules that name the terms of an inequality, and so hand it to the rules on polynomials."""

from ....checker.sequent import Sequent
from ....checker.series import is_fibonacci
from ....checker.terms import ANY_SIGN, Unknown, all_of, node, substituted, subterms
from ....errors import InvalidInputError
from ....naming.angles import Polynomials
from ....points.landscape import Landscape
from ....symbolic.entries import entries_in, universals
from ....symbolic.structure import is_transcendental, sequences_in
from ...proposals import Cost, Proposals, Reduction
from ...situations import PolynomialSituation, TermSituation
from ..polynomials.denominators import clear
from ..polynomials.sum_of_circuits import plain_sonc
from .restating import ALGEBRAIC, DEEPER

_ENTRIES_IN_A_MILLISECOND = 2_000  # hypotheses times variables


def try_circuits(situation: TermSituation) -> Proposals:
    """Give the paper's method the first turn on the user's claim, whatever its functions are."""
    if situation.judge and not _is_for_squares(situation):
        yield from _named(situation, Reduction((), then=_circuits_alone))


def _circuits_alone(situation: PolynomialSituation) -> Proposals:
    if situation.goal.denominators:
        yield from (way._replace(then=_circuits_alone) for way in clear(situation))
    else:
        yield from plain_sonc(situation)


def name_the_terms(situation: TermSituation) -> Proposals:
    """An algebraic inequality loses nothing by it."""
    if _is_for_squares(situation):
        yield from _named(
            situation, Reduction((), ALGEBRAIC, supersedes=not sequences_in(situation.gap))
        )


def name_the_functions(situation: TermSituation) -> Proposals:
    """Of a function such as exp, only its facts and its Taylor bounds are then known."""
    if not _is_for_squares(situation) and not _needs_its_recurrence(situation):
        yield from _named(situation, Reduction((), DEEPER / 2))


def name_everything(situation: TermSituation) -> Proposals:
    """This stands for the three above where only circuits are allowed."""
    yield from _named(situation, Reduction((), supersedes=True))


def _named(situation: TermSituation, reduction: Reduction) -> Proposals:
    size = len(situation.hypotheses) * len(situation.variables)
    yield Cost(size // _ENTRIES_IN_A_MILLISECOND)
    try:
        yield reduction._replace(chain=[situation.named[0]])
    except InvalidInputError as error:
        if situation.judge:
            situation.workspace.refusal = error


def _is_for_squares(situation: TermSituation) -> bool:
    """Squares take each root of a constant such as pi for a new constant, and so lose too much."""
    gap = situation.gap
    formulas = situation.constraints if gap.is_constant or situation.judge else ()
    if (
        any(map(is_transcendental, (gap, *formulas)))
        or gap.is_constant
        and not situation.hypotheses
    ):
        return False
    parts = subterms([gap], Polynomials())
    roots = (t for t in parts if t.head == "^" and t.value.denominator > 1 and t.is_constant)
    return all(root.args[0].is_polynomial for root in roots) and not _needs_its_recurrence(
        situation
    )


def _needs_its_recurrence(situation: TermSituation) -> bool:
    """Tell whether the claim fails if its sums and products are any numbers of their signs."""
    series = [x for x in situation.variables if x.value.summand or is_fibonacci(x)]
    series += entries_in(situation.gap) if universals(situation.context) else []
    if not series:
        return False
    context = situation.context
    free = {
        x: node("unknown", value=Unknown(f"#{k}", frozenset(context.signs(x) or ANY_SIGN)))
        for k, x in enumerate(series)
    }
    *known, claim = substituted(all_of(*situation.hypotheses, situation.conclusion), free).args
    return Landscape(Sequent(tuple(known), claim)).failure is not None
