"""Terms and formulas. The front file of this folder gives their grammar and their meaning.

Equal terms are one object, so `is` compares them and a repeated part is stored once. Python's
operators build terms and comparisons, and never simplify them.

>>> x = unknown("x")
>>> (x**2 + 1 >= 2 * x)
((x ^ 2) + 1) >= (2 * x)
>>> negation(any_of(x > 1, equal(x, 0)))
(1 >= x) and (x != 0)
"""

import functools
import threading
import weakref
from collections.abc import Callable, Container, Iterable, Mapping
from operator import attrgetter
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..base.budget import spend

# For each relation, the signs that its left side minus its right may have.
RELATIONS = {">=": {0, 1}, ">": {1}, "==": {0}, "!=": {-1, 1}}
ANY_SIGN = frozenset({-1, 0, 1})
_RING = ("number", "unknown", "+", "*")
_IS_CONSTANT, _IS_POLYNOMIAL = attrgetter("is_constant"), attrgetter("is_polynomial")


class Unknown(NamedTuple):
    """The value of an "unknown" node. With arguments, it is a function that is not specified."""

    name: str
    signs: frozenset[int] = ANY_SIGN
    is_whole: bool = False
    summand: Term | None = None  # see `series.py`


class Term:
    """A node of a term or of a formula. Make one with `node`, or with the functions below it."""

    __slots__ = ("head", "args", "value", "is_constant", "is_polynomial", "memo", "__weakref__")

    def __init__(self, head: str, args: tuple[Term, ...], value: Any) -> None:
        self.head, self.args, self.value = head, args, value
        self.is_constant: bool = head != "unknown" and all(map(_IS_CONSTANT, args))
        is_ring = head in _RING or (head == "^" and value >= 0 and value.denominator == 1)
        self.is_polynomial: bool = is_ring and all(map(_IS_POLYNOMIAL, args))
        self.memo: dict[Any, Any] = {}

    def __add__(self, other: Any) -> Term:
        return node("+", self, other)

    def __radd__(self, other: Any) -> Term:
        return node("+", other, self)

    def __mul__(self, other: Any) -> Term:
        return node("*", self, other)

    def __rmul__(self, other: Any) -> Term:
        return node("*", other, self)

    def __neg__(self) -> Term:
        return number(-self.value) if self.head == "number" else -1 * self

    def __sub__(self, other: Any) -> Term:
        return self + -other

    def __rsub__(self, other: Any) -> Term:
        return other + -self

    def __truediv__(self, other: Any) -> Term:
        return self * other**-1 if isinstance(other, Term) else mpq(1, other) * self

    def __rtruediv__(self, other: Any) -> Term:
        return self**-1 if other == 1 else other * self**-1

    def __pow__(self, power: Any) -> Term:
        return node("^", self, value=power)

    def __ge__(self, other: Any) -> Term:
        return node(">=", self, other)

    def __gt__(self, other: Any) -> Term:
        return node(">", self, other)

    def __le__(self, other: Any) -> Term:
        return node(">=", other, self)

    def __lt__(self, other: Any) -> Term:
        return node(">", other, self)

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(node, value=self.value), (self.head, *self.args)

    def __repr__(self) -> str:
        own = [] if self.value is None else [str(getattr(self.value, "name", self.value))]
        if self.head in ("number", "unknown"):
            return own[0] + (repr(list(self.args)) if self.args else "")
        if self.head.isalpha() and self.head not in ("and", "or") or len(self.args) + len(own) < 2:
            return f"{self.head}({', '.join([*map(repr, self.args), *own])})"
        parts = [f"({a})" if " " in repr(a) else repr(a) for a in self.args]
        return f" {self.head} ".join(parts + own)


_NODES: weakref.WeakValueDictionary[Any, Term] = weakref.WeakValueDictionary()
_MAKING = threading.Lock()


def node(head: str, *args: Any, value: Any = None) -> Term:
    parts = tuple([a if type(a) is Term else number(a) for a in args])
    if head in ("number", "^") and type(value) is not mpq:
        value = _exact(value)  # or 2 would pass for mpq(2) as a key
    # A term's memo may hold a node above it, so a key that held the parts would never be freed.
    key = (head, value, *map(id, parts))
    with _MAKING:
        found = _NODES.get(key)
        if found is None:
            found = _NODES[key] = Term(head, parts, value)
    return found


def number(value: Any) -> Term:
    return node("number", value=value)


def _exact(value: Any) -> mpq:
    if not hasattr(value, "denominator"):
        raise TypeError(f"{value!r} is not an exact rational")
    return mpq(value)


def unknown(name: str) -> Term:
    return node("unknown", value=Unknown(name))


def equal(left: Any, right: Any) -> Term:
    return node("==", left, right)


def unequal(left: Any, right: Any) -> Term:
    return node("!=", left, right)


def whole(term: Term) -> Term:
    return equal(term, node("floor", term))


def all_of(*formulas: Term) -> Term:
    return node("and", *formulas)


def any_of(*formulas: Term) -> Term:
    return node("or", *formulas)


ZERO, ONE = number(0), number(1)
TRUE, FALSE = all_of(), any_of()


def is_formula(term: Term) -> bool:
    return term.head in RELATIONS or term.head in ("and", "or")


def remembered[Result](function: Callable[[Term], Result]) -> Callable[[Term], Result]:
    """Compute a function of a term once, for a shared part may be reached by very many paths."""

    @functools.wraps(function)
    def lookup(term: Term) -> Result:
        if function not in term.memo:
            spend(10 + len(term.args))
            term.memo[function] = function(term)
        return term.memo[function]

    return lookup


@remembered
def negation(formula: Term) -> Term:
    if formula.head in ("and", "or"):
        return node("or" if formula.head == "and" else "and", *map(negation, formula.args))
    left, right = formula.args
    if formula.head in ("==", "!="):
        return node("!=" if formula.head == "==" else "==", left, right)
    return node({">=": ">", ">": ">="}[formula.head], right, left)


def subterms(roots: Iterable[Term], leaves: Container[Term] = ()) -> list[Term]:
    """Each distinct node once, and after its arguments. The walk does not go into `leaves`."""
    found: dict[Term, None] = {}
    pending = [(root, False) for root in roots][::-1]
    while pending:
        term, is_ready = pending.pop()
        if is_ready or not term.args or term in leaves:
            found[term] = None
        elif term not in found:
            spend(len(term.args))
            pending.append((term, True))
            pending += [(arg, False) for arg in reversed(term.args) if arg not in found]
    return list(found)


class _Unknowns:
    def __contains__(self, term: object) -> bool:
        return isinstance(term, Term) and term.head == "unknown"


UNKNOWNS = _Unknowns()  # as the leaves of a walk, which then passes over subscripts


def unknowns(*roots: Term) -> list[Term]:
    return [term for term in subterms(roots, UNKNOWNS) if term.head == "unknown"]


def is_variable(term: Term) -> bool:
    """Whether it is an unknown that may be any real number, unless hypotheses say otherwise."""
    return term.head == "unknown" and term is unknown(term.value.name)


def substituted(root: Term, replacements: Mapping[Term, Term]) -> Term:
    done = dict(replacements)
    for term in subterms([root], replacements):
        if term not in done:
            args = tuple([done[arg] for arg in term.args])
            spend(5)
            done[term] = term if args == term.args else node(term.head, *args, value=term.value)
    return done[root]
