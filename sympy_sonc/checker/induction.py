"""The steps about whole numbers: induction, remainders, and the laws of sums and of powers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from gmpy2 import fib

from ..base.budget import spend
from ..base.limits import MAX_BITS
from .analysis.rewriting import Replace
from .functions import ROWS, floor
from .proof import require
from .sequent import Sequent
from .series import OPERATIONS, is_fibonacci, is_series, summand, with_limits
from .terms import (
    Term,
    all_of,
    any_of,
    equal,
    is_formula,
    is_variable,
    negation,
    node,
    number,
    substituted,
    subterms,
    unequal,
    whole,
)

_Rewriting = tuple[list[Term], Term]  # where these formulas hold, a term is equal to this one


@dataclass(frozen=True)
class Induction:
    """On the whole number n, from `start`, of the statement that `limits` imply the conclusion.

    It leaves that n is such a number; the statement for the first `bases` values; and that it holds
    at n + 1 if it does at n and the `depth - 1` values before. Of the hypotheses about n, only the
    `limits` are kept, and the step has to show them at n before it can use the conclusion there.
    """

    n: Term
    start: Term
    limits: tuple[Term, ...]
    bases: int
    depth: int
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        n, start = self.n, self.start
        require(is_variable(n) and not is_formula(start), "an induction is not on a variable")
        require(n not in subterms([start]), "the start of an induction is not fixed")
        require(1 <= self.depth <= self.bases, "an induction lacks a base case")
        first = goal.claiming(all_of(whole(start), whole(n), n >= start))
        require(all(h in goal.context.known for h in self.limits), "a limit is not given")
        fixed = [h for h in goal.context.known if h.head != "and" and n not in subterms([h])]

        def at(value: Term, *assumed: Term) -> Sequent:
            *limits, claim = substituted(all_of(*self.limits, goal.conclusion), {n: value}).args
            return Sequent((*fixed, whole(start), *assumed, *limits), claim)

        statement = any_of(*map(negation, self.limits), goal.conclusion)
        earlier = [substituted(statement, {n: plus(n, -k)}) for k in range(self.depth)]
        step = at(n + 1, whole(n), n >= plus(start, self.bases - 1), *earlier)
        return [first, *(at(plus(start, k)) for k in range(self.bases)), step]


@dataclass(frozen=True)
class Remainders:
    """The whole number n is `modulus * q + r`, for a whole q and an r below the modulus."""

    n: Term
    modulus: int
    q: Term
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        both = all_of(*goal.context.known, goal.conclusion)
        require(is_variable(self.n) and self.modulus > 0, "a division is not of a variable")
        require(is_variable(self.q) and self.q not in subterms([both]), "a quotient is not new")
        values = (plus(self.modulus * self.q, r) for r in range(self.modulus))
        cases = (substituted(both, {self.n: value}).args for value in values)
        return [
            goal.claiming(whole(self.n)),
            *(Sequent((whole(self.q), *case[:-1]), case[-1]) for case in cases),
        ]


@dataclass(frozen=True)
class Law:
    """A term is rewritten by one of the laws below. It leaves their conditions, and the claim."""

    term: Term
    law: Literal["terms", "ranges", "recurrence", "exponents", "floor", "next"]
    part: Term
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        conditions, value = self.rewriting()
        equality, rewritten = Replace(self.term, value).reduce(goal)
        has_value = equality.conclusion.args[:-1]
        return [goal.claiming(all_of(*conditions, *has_value)), rewritten]

    def rewriting(self) -> _Rewriting:
        applies, rule = _LAWS[self.law]
        require(applies(self.term) and not is_formula(self.part), "a law is not about this term")
        return rule(self.term, self.part)


def plus(term: Term, k: int) -> Term:
    spend(10)
    return number(term.value + k) if term.head == "number" else term + k if k else term


def _terms(series: Term, count: Term) -> _Rewriting:
    """A range of so many terms is written out."""
    (low, high), size, kind = series.args[:2], _as_integer(count), series.value.name
    indices = range(size) if size >= 0 else range(size, 0)
    parts = [summand(series, plus(low, k)) for k in indices]
    value = node(OPERATIONS[kind], *parts) if parts else number(int(kind == "product"))
    opposite = -value if kind == "sum" else 1 / value
    return [whole(low), equal(high - low + 1, count)], value if size >= 0 else opposite


def _ranges(series: Term, middle: Term) -> _Rewriting:
    """A range is cut after `middle`. Factors could not cancel if one were 0."""
    (low, high), kind = series.args[:2], series.value.name
    in_order = [middle - low + 1 >= 0, high - middle >= 0] if kind == "product" else []
    parts = with_limits(series, low, middle), with_limits(series, plus(middle, 1), high)
    return [*map(whole, (low, middle, high)), *in_order], node(OPERATIONS[kind], *parts)


def _recurrence(fibonacci: Term, n: Term) -> _Rewriting:
    """Fibonacci's number n, which is given if it is a number, and else is by the two before."""
    conditions = [whole(n), equal(fibonacci.args[0], n)]
    if n.head == "number":
        return conditions, number(fibonacci_number(_as_integer(n)))
    before = (node("unknown", n - k, value=fibonacci.value) for k in (1, 2))
    return conditions, node("+", *before)


def _exponents(power: Term, exponent: Term) -> _Rewriting:
    """u**(a + b) is u**a * u**b, and u**(a*b) is (u**a)**b."""
    require(exponent.head in ("+", "*") and len(exponent.args) == 2, "an exponent has no two parts")
    (u, own), (a, b) = power.args, exponent.args
    value = _power(u, a) * _power(u, b) if exponent.head == "+" else _power(_power(u, a), b)
    no_pole = any_of(unequal(u, 0), all_of(a >= 0, b >= 0))
    return [whole(a), whole(b), equal(own, exponent), no_pole], value


def _power(base: Term, exponent: Term) -> Term:
    return base**exponent.value if exponent.head == "number" else node("pow", base, exponent)


def _floor(term: Term, part: Term) -> _Rewriting:
    return [whole(part)], part + floor(term.args[0] - part)


def _next(term: Term, u: Term) -> _Rewriting:
    """A function such as gamma has its value at u + 1 from that at u."""
    (*orders, own), rule = term.args, ROWS[term.head].next_value
    assert rule is not None
    return [u > 0, equal(own, u + 1)], rule(node(term.head, *orders, u), *orders, u)


_LAWS: dict[str, tuple[Callable[[Term], bool], Callable[[Term, Term], _Rewriting]]] = {
    "terms": (is_series, _terms),
    "ranges": (is_series, _ranges),
    "recurrence": (is_fibonacci, _recurrence),
    "exponents": (lambda term: term.head == "pow", _exponents),
    "floor": (lambda term: term.head == "floor", _floor),
    "next": (lambda term: term.head in ROWS and ROWS[term.head].next_value is not None, _next),
}


def fibonacci_number(n: int) -> int:
    require(abs(n) <= MAX_BITS, "a number is too long")
    return int(fib(abs(n))) * (-1 if n < 0 and n % 2 == 0 else 1)


def _as_integer(term: Term) -> int:
    require(term.head == "number" and term.value.denominator == 1, "a count is no integer")
    return int(term.value)
