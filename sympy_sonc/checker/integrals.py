"""Integrals and infinite series, and what makes an unknown function fit for calculus.

A *total* is a finite sum, an infinite series or an integral. Each is an unknown function of its
limits and of the variables of its summand, as in `series.py`. An infinite limit is a part of the
name, and 0 stands in its place. The integral is Lebesgue's, and changes sign with its direction.

An integral or a series *converges* if its summand has a value, almost everywhere or at each index,
and the total of its size is finite. Elsewhere it is out of range.

>>> from .terms import unknown
>>> t, x = unknown("t"), unknown("x")
>>> range_of_total(total("integral", x / t**2, t, x, None))
Range(low=x, high=None, is_discrete=False)
"""

from typing import NamedTuple

from .series import placeholders, series
from .terms import ZERO, Term, Unknown, node

_ZERO_OR_ONE = frozenset({0, 1})
_ENDS = {"": (0, 0), " to oo": (0, 1), " from -oo": (1, 0), " from -oo to oo": (1, 1)}
_TOTALS = {kind + ends: (kind, *_ENDS[ends]) for kind in ("sum", "integral") for ends in _ENDS}
_NAMES = {parts: name for name, parts in _TOTALS.items()}
_CONVERGES = "convergence of the "


class Range(NamedTuple):
    """The limits of a total. One that is infinite is None."""

    low: Term | None
    high: Term | None
    is_discrete: bool


def total(kind: str, body: Term, index: Term, low: Term | None, high: Term | None) -> Term:
    """Make a "sum" or an "integral"."""
    return series(_NAMES[kind, low is None, high is None], body, index, low or ZERO, high or ZERO)


def is_total(term: Term) -> bool:
    own = term.value
    is_defined = term.head == "unknown" and own.summand is not None and len(term.args) >= 2
    return is_defined and own.name in _TOTALS and own == Unknown(own.name, summand=own.summand)


def may_diverge(term: Term) -> bool:
    """Tell whether it is an integral or an infinite series."""
    return is_total(term) and term.value.name != "sum"


def range_of_total(term: Term) -> Range:
    kind, *are_infinite = _TOTALS[term.value.name]
    low, high = (None if is_infinite else end for end, is_infinite in zip(term.args, are_infinite))
    return Range(low, high, kind == "sum")


def over(term: Term, low: Term | None, high: Term | None) -> Term:
    """Return the same total over another range."""
    name = _NAMES[_TOTALS[term.value.name][0], low is None, high is None]
    value = term.value._replace(name=name)
    return node("unknown", low or ZERO, high or ZERO, *term.args[2:], value=value)


def converges(term: Term) -> Term:
    """State that the integral or the series converges."""
    return _statement(_CONVERGES + term.value.name, term.value.summand, *term.args)


def subject_of_convergence(indicator: Term) -> Term | None:
    """Return the total that this unknown is about, if it is the one in `converges`."""
    if indicator.head != "unknown" or indicator.value.summand is None:
        return None
    value = Unknown(
        str(indicator.value.name).removeprefix(_CONVERGES), summand=indicator.value.summand
    )
    term = node("unknown", *indicator.args, value=value)
    return term if may_diverge(term) and converges(term).args[0] is indicator else None


def is_continuous(value: Term) -> Term:
    """State that the unknown function of which this is a value is continuous everywhere."""
    return _statement("continuity", _in_general(value))


def is_differentiable(value: Term) -> Term:
    """State that the same, in one variable, has the derivative `primed` everywhere."""
    return _statement("differentiability", _in_general(value))


def primed(value: Term) -> Term:
    """Return the function that is written as its derivative. Only a hypothesis makes it that."""
    name, _, order = value.value.name.rpartition("()")
    count = int(order[1:-1]) if order[1:-1].isdecimal() and len(order) < 9 else 0
    return node("unknown", *value.args, value=Unknown(f"{name}()[{count + 1}]"))


def _in_general(value: Term) -> Term:
    return node("unknown", *placeholders(len(value.args)), value=value.value)


def _statement(name: str, subject: Term, *args: Term) -> Term:
    """It says that an unknown is positive, which is 1 if the statement is true and 0 if not."""
    return node("unknown", *args, value=Unknown(name, _ZERO_OR_ONE, summand=subject)) > 0
