"""Sums and products over a range, and Fibonacci's numbers.

Each is an unknown function of its arguments, so all that holds for any function holds for it. What
else is true of it comes in by the steps of `induction.py` alone.

The arguments of a *series* are its two limits, and then the variables of its summand. The summand
is kept apart, in placeholders for those and for the index. So no substitution can reach the index.
The limits are rounded down. As in SymPy, a range from a to a - 1 is empty, and one that runs
backwards stands for the opposite, or the reciprocal, of the range between its limits.

>>> k, m, n, x = map(unknown, "kmnx")
>>> summand(series("sum", x / k, k, m, n), n + 1)
x * ((n + 1) ^ -1)
"""

from .meaning import needs
from .proof import require
from .terms import (
    ANY_SIGN,
    TRUE,
    Term,
    Unknown,
    all_of,
    equal,
    node,
    substituted,
    subterms,
    unknown,
)

OPERATIONS = {"sum": "+", "product": "*"}
FIBONACCI = Unknown("fibonacci")


def series(kind: str, body: Term, index: Term, low: Term, high: Term) -> Term:
    others = [x for x in free_variables(body) if x is not index]
    closed = substituted(body, dict(zip([index, *others], placeholders(1 + len(others)))))
    return node("unknown", low, high, *others, value=Unknown(kind, summand=closed))


def is_series(term: Term) -> bool:
    own = term.value
    is_defined = term.head == "unknown" and own.summand is not None and len(term.args) >= 2
    return is_defined and own.name in OPERATIONS and own == Unknown(own.name, summand=own.summand)


def is_fibonacci(term: Term) -> bool:
    return term.head == "unknown" and term.value == FIBONACCI and len(term.args) == 1


def summand(term: Term, index: Term) -> Term:
    """Or the factor, for a product."""
    values = dict(zip(placeholders(len(term.args) - 1), [index, *term.args[2:]]))
    require(values.keys() >= set(free_variables(term.value.summand)), "a summand is not closed")
    return substituted(term.value.summand, values)


def with_its_poles(term: Term) -> Term:
    """The series, with a value only where each of its terms has one.

    If some term has none, the unknown `k` stands for its index. So one term speaks for all.
    """
    low, high = term.args[:2]
    k = node("unknown", *term.args, value=Unknown("index", ANY_SIGN, True, term.value.summand))
    if not needs(part := summand(term, k)):
        return term
    forwards, backwards = all_of(k >= low, k <= high), all_of(high < low - 1, k > high, k < low)
    witness = node("cases", forwards, part, backwards, part, TRUE, 0)
    return node("provided", term, equal(witness, witness))


def with_limits(term: Term, low: Term, high: Term) -> Term:
    return node("unknown", low, high, *term.args[2:], value=term.value)


def free_variables(body: Term) -> list[Term]:
    return [term for term in subterms([body]) if term.head == "unknown" and not term.args]


def placeholders(count: int) -> list[Term]:
    return [unknown(f"#{k}") for k in range(count)]
