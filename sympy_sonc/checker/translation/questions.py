"""A claim as a question about some of its symbols, and the way back from stretches to sets."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from ...base.messages import abbreviate
from ...errors import InvalidInputError
from ..analysis.solutions import Cut, Question, Stretch
from ..context import Context
from ..meaning import needs
from ..proof import require
from ..series import is_fibonacci
from ..terms import Term, any_of, is_formula, is_variable, negation, subterms
from .expressions import Translator
from .statements import Translation
from .unknowns import family_of, is_complex, kind_of

Writer = Callable[[Term], sp.Expr]  # it need not be trusted, for what it writes is read back


def question_about(translation: Translation, symbols: Sequence[Any]) -> Question:
    """Ask for which values of the symbols the claim holds.

    A proof may do with less than the user said, but an answer that says "only if" may not. So this
    refuses whatever the terms do not say in full.
    """
    for symbol in symbols:
        if not isinstance(symbol, sp.Symbol) or is_complex(symbol):
            raise InvalidInputError(
                f"an unknown has to be a real symbol, not {abbreviate(repr(symbol))}", symbol
            )
    if len(set(symbols)) < len(symbols):
        raise InvalidInputError("an unknown is named twice")
    sought = [*map(translation.real, symbols)]
    translation.require_finite_symbols()
    for x, (written, _, _) in translation.entries.items():
        if not is_variable(x) or family_of(written)[2]:
            raise InvalidInputError(
                f"cannot solve with {abbreviate(written)} in the claim; put a symbol in its place",
                written,
            )
        if more := kind_of(written)[2]:
            fact = min(more, key=lambda fact: (not more[fact], fact))
            raise InvalidInputError(
                f"cannot solve with the assumption {fact}={more[fact]} on {abbreviate(written)}; "
                "declare only its sign, and whether it is an integer",
                written,
            )
    given, premises = translation.stated, translation.premises
    claim = translation.conclusion
    claim = any_of(*map(negation, premises), claim) if premises else claim
    conditions = [*translation.assumptions, *translation.ranges, *given]
    _refuse_gaps_in_the_rules(claim, conditions)
    return Question(sought, claim, conditions)


def _refuse_gaps_in_the_rules(claim: Term, conditions: Sequence[Term]) -> None:
    """Where a `provided` fails, we have no rule, but SymPy may have a real value, as for (1/2)!."""
    context = Context(c for c in conditions if not needs(c))
    parts = subterms([claim, *conditions])
    for term in parts:
        if term.head == "unknown" and term.value.summand is not None:
            parts += subterms([term.value.summand])
        elif term.head == "unknown" and term.args and not is_fibonacci(term):
            raise InvalidInputError("cannot solve with unknown entries or functions in a sum")
    inner = {arg for term in parts if not is_formula(term) for arg in term.args}
    for term in (term for term in parts if term.head == "provided"):
        condition = term.args[1]
        # An equation says that a part has a value, or that a whole side has no imaginary part.
        is_exact = condition.head == "==" and (term not in inner or len({*condition.args}) == 1)
        if not (is_exact or context.shows(condition)):
            raise InvalidInputError(
                "cannot solve where a part may be complex, or a count may not be a natural number; "
                "write the claim with real parts, and declare each count a nonnegative integer"
            )


def as_set(stretches: Sequence[Stretch], is_whole: bool, write: Writer) -> sp.Set:
    """Build the set unevaluated, for SymPy may take hours to compare two close ends."""
    parts: list[sp.Set] = []
    points: list[sp.Expr] = []
    place = 0  # SymPy keeps the points together, at the place of the first
    for low, high in stretches:
        start, end = _end(low, -sp.oo, write), _end(high, sp.oo, write)
        if start == end or is_whole and end - start == 1:
            place = place if points else len(parts)
            points.append(start)
        elif is_whole:
            parts.append(sp.Range(start, end) if low or high else sp.S.Integers)
        else:
            is_open = sp.S(not low or low.is_above), sp.S(not high or not high.is_above)
            parts.append(sp.Basic.__new__(sp.Interval, start, end, *is_open))
    if points:
        parts.insert(place, sp.FiniteSet(*points, evaluate=False))
    if len(parts) < 2:
        return parts[0] if parts else sp.S.EmptySet
    joined = sp.Basic.__new__(sp.Union, *parts)
    joined._argset = frozenset(parts)
    return joined


def _end(cut: Cut | None, far: sp.Expr, write: Writer) -> sp.Expr:
    if cut is None:
        return far
    written = write(cut.at)
    require(Translator().real(written) is cut.at, "an end is written as another number")
    return written
