"""Formulas as the facts and choices that the step `name` is offered."""

from collections.abc import Iterator, Sequence

from ..base.budget import spend
from ..checker.naming import Known
from ..checker.terms import RELATIONS, ZERO, Term
from ..checker.translation.statements import as_hypothesis
from ..symbolic.structure import conjuncts


def comparisons(formula: Term) -> Iterator[Term]:
    """Yield its comparisons, but for those that only say that something is real."""
    spend(100)
    if formula.head not in RELATIONS:
        for part in formula.args:
            yield from comparisons(part)
    elif not says_is_real(formula):
        yield formula


def says_is_real(comparison: Term) -> bool:
    left, right = comparison.args
    is_nothing = left.head == "provided" and left.args[0] is ZERO
    return comparison.head in ("==", "!=") and right is ZERO and is_nothing


def all_known(formulas: Sequence[Term], are_hypotheses: bool = False) -> Known:
    parts = list(conjuncts(formulas))
    facts = tuple(f for f in parts if f.head != "or" and not says_is_real(f))
    choices = tuple(
        (
            as_hypothesis(f) if are_hypotheses else f,
            tuple(all_known([case], are_hypotheses) for case in f.args),
        )
        for f in parts
        if f.head == "or"
    )
    return Known(facts, choices)


def together(parts: Sequence[Known]) -> Known:
    return Known(
        tuple(f for p in parts for f in p.facts), tuple(c for p in parts for c in p.choices)
    )
