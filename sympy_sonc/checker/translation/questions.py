"""A claim as a question about some of its symbols, and the way back from stretches to sets."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from ...base.messages import abbreviate
from ...errors import InvalidInputError
from ..analysis.solutions import Cut, Question, Stretch
from ..proof import require
from ..series import is_fibonacci
from ..terms import Term, any_of, is_variable, negation
from .expressions import Translator
from .gaps import parts_of, refuse_gaps_in_the_rules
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
    parts = parts_of(claim, *conditions)
    if any(
        t.head == "unknown" and t.args and not (t.value.summand or is_fibonacci(t)) for t in parts
    ):
        raise InvalidInputError(
            "cannot solve with unknown entries or functions in a sum, or under a quantifier"
        )
    refuse_gaps_in_the_rules(claim, conditions)
    return Question(sought, claim, conditions)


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
