"""Where a term has a value, and what a claim says where it has none.

>>> from .functions import log
>>> from .terms import unknown
>>> x = unknown("x")
>>> needs(log(x) / (x - 1))
(x > 0, (x + -1) != 0)
>>> holds(1 / x**2 > 0)
(and((x ^ 2) == 0)) or ((and((x ^ 2) != 0)) and (((x ^ 2) ^ -1) > 0))
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from ..base.budget import spend
from .functions import ROWS
from .terms import TRUE, Term, all_of, any_of, equal, negation, node, remembered, unequal

_Guarded = Iterator[tuple[Term, tuple[Term, ...]]]


def in_range(term: Term) -> tuple[Term, ...]:
    """What this node asks of its own arguments, so as to be real."""
    if term.head == "^":
        return (term.args[0] >= 0,) if term.value.denominator > 1 else ()
    if term.head == "cases":
        return () if TRUE in term.args else (any_of(*term.args[::2]),)
    return ROWS[term.head].range(*term.args) if term.head in ROWS else ()


def no_pole(term: Term) -> tuple[Term, ...]:
    """What this node asks of its own arguments, so as to be finite."""
    if term.head == "^":
        return (unequal(term.args[0], 0),) if term.value < 0 else ()
    return ROWS[term.head].no_pole(*term.args) if term.head in ROWS else ()


def facts_of(term: Term) -> tuple[Term, ...]:
    """What is true of this node's value, wherever it is in range and has no pole."""
    if term.head == "^" and term.value.numerator == 1:
        return (equal(term**term.value.denominator, term.args[0]),)
    if term.head == "root":
        return (equation_of(term, term.value[0]),)
    if term.head == "cases":
        branches = list(_guarded_arguments(term))[1::2]
        return (any_of(*(all_of(equal(term, value), *where) for value, where in branches)),)
    return ROWS[term.head].facts(term, *term.args) if term.head in ROWS else ()


def equation_of(x: Term, coefficients: Sequence[Any]) -> Term:
    """With the highest power first."""
    return equal(node("+", *(c * x**k for k, c in enumerate(coefficients[::-1]) if c)), 0)


@remembered
def needs(term: Term) -> tuple[Term, ...]:
    """The term has a value exactly where all of these hold. They go from the leaves up."""
    if term.is_polynomial:
        return ()
    inner = [
        any_of(*map(negation, where), need) if where else need
        for need, where in _of_arguments(needs, term)
    ]
    return _distinct([*inner, *in_range(term), *no_pole(term)])


@remembered
def poles(term: Term) -> tuple[Term, ...]:
    """Where one of these holds, a part of the term is infinite though its arguments have values."""
    if term.is_polynomial:
        return ()
    found = [
        all_of(*needs(all_of(*where)), *where, pole) if where else pole
        for pole, where in _of_arguments(poles, term)
    ]
    inner = [need for arg in term.args for need in needs(arg)] if no_pole(term) else []
    return _distinct([*found, *(all_of(*inner, negation(need)) for need in no_pole(term))])


@remembered
def holds(formula: Term) -> Term:
    """What is claimed: each comparison is at a pole, or else has values and is true."""
    if formula.head in ("and", "or"):
        return node(formula.head, *map(holds, formula.args))
    if not needs(formula):
        return formula
    return any_of(*poles(formula), all_of(all_of(*needs(formula)), formula))


@remembered
def is_true(formula: Term) -> Term:
    """What a point has to meet: a comparison counts only where it has values."""
    if formula.head in ("and", "or"):
        return node(formula.head, *map(is_true, formula.args))
    return all_of(*needs(formula), formula) if needs(formula) else formula


def _of_arguments(formulas: Callable[[Term], tuple[Term, ...]], term: Term) -> _Guarded:
    """Their number may double at each `cases`, so each is paid for."""
    for arg, where in _guarded_arguments(term):
        spend(len(formulas(arg)) * (1 + 50 * len(where)))
        yield from ((formula, where) for formula in formulas(arg))


def _guarded_arguments(term: Term) -> _Guarded:
    """Each argument, with the conditions under which its value is used."""
    if term.head != "cases":
        yield from ((arg, ()) for arg in term.args if not arg.is_polynomial)
        return
    earlier: tuple[Term, ...] = ()
    for condition, value in zip(term.args[::2], term.args[1::2]):
        spend(len(earlier))
        yield condition, earlier
        yield value, (*earlier, condition)
        earlier += (negation(condition),)


def _distinct(formulas: Iterable[Term]) -> tuple[Term, ...]:
    return tuple(dict.fromkeys(formulas))
