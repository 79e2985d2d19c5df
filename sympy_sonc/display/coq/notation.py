"""Terms as Coq writes them, and the ways to build them.

A proof has to follow the very tree that Coq reads, so both go by `view`.

>>> text(U - 2 * V / (U + 1) ** mpq(3, 2) >= mpq(1, 2), {U: "x", V: "y"}.get)
'x - 2 * y / sqrt (x + 1) ^ 3 >= 1 / 2'
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from gmpy2 import mpq, mpz

from ...checker.polynomials.polynomial import Polynomial, Rational
from ...checker.terms import ANY_SIGN, FALSE, ONE, TRUE, ZERO, Term, node, number, unknown
from .functions import function, refusal

Signs = frozenset[int]

# Each set of signs, with its relation and its name in algebra.v.
_SETS = [({-1}, "<", "Neg"), ({-1, 0}, "<=", "Nonpos"), ({0}, "==", "Zero")]
_SETS += [({1}, ">", "Pos"), ({0, 1}, ">=", "Nonneg"), ({-1, 1}, "!=", "Nonzero")]
SIGNS_OF = {relation: frozenset(signs) for signs, relation, _ in _SETS}
NAME_OF = {frozenset(s): name for s, _, name in _SETS} | {ANY_SIGN: "Any", frozenset(): "Empty"}

U, V, W = unknown("#u"), unknown("#v"), unknown("#w")  # for what is true of all numbers

_LEVELS = {"^": 30, "*": 40, "/": 40, "+": 50, "-": 50, "and": 80, "or": 85}
_LEVELS |= dict.fromkeys(SIGNS_OF, 70)
_SYMBOLS = {"==": "=", "!=": "<>", "and": "/\\", "or": "\\/"}
_LONGEST_CHAIN = 16  # a longer sum is halved, which keeps the tree shallow
_LARGEST_NAT = 100  # Coq writes a nat in unary
_MOST_CHARACTERS = 1_000_000


def view(term: Term) -> tuple[Any, ...]:
    """The operation that Coq sees at the top, and its operands. "()" is no operation."""
    head, args = term.head, term.args
    if head == "number" and term.value.denominator > 1:
        return "/", number(term.value.numerator), number(term.value.denominator)
    if head == "^":
        [base], k = args, term.value
        if k < 0:
            return "/", ONE, raised(base, -k)
        if k.denominator > 1 and k.numerator == 1:
            return "radical", base, k.denominator
        return "^", raised(base, mpq(1, k.denominator)), k.numerator
    if head == "provided" or head in ("+", "*", "max", "min", "and", "or") and len(args) == 1:
        return "()", args[0]
    if head in ("and", "or") and args:
        return head, args[0], joined(head, args[1:])
    if head == "*":
        if len(args) == 2 and args[0] is -ONE:
            return "opp", args[1]
        if below := [a for a in args if a.head == "^" and a.value < 0]:
            divisors = [view(a)[2] for a in below]
            return "/", joined("*", [a for a in args if a not in below]), joined("*", divisors)
        if args[0] is -ONE:
            return view(node("*", -1 * args[1], *args[2:]))
    if head == "+" and len(args) <= _LONGEST_CHAIN:
        first, *rest = args[-1].args if args[-1].head == "*" else args[-1:]
        if first.head == "number" and first.value < 0:
            factors = rest if first is -ONE else [-first, *rest]
            return "-", joined("+", args[:-1]), joined("*", factors)
    if head in ("+", "*", "max", "min"):
        cut = len(args) // 2 if len(args) > _LONGEST_CHAIN and head in "+*" else -1
        return head, joined(head, args[:cut]), joined(head, args[cut:])
    return head, *args


def text(term: Term, name: Callable[[Term], str | None], level: int = 100) -> str:
    """In brackets, if it binds less tightly than `level`. A part with a name is not looked into."""
    written, own = _text(term, name)
    if len(written) > _MOST_CHARACTERS:
        raise refusal("a formula is too long")
    return f"({written})" if own > level else written


def _text(term: Term, name: Callable[[Term], str | None]) -> tuple[str, int]:
    if known := name(term) or {TRUE: "True", FALSE: "False"}.get(term):
        return known, 0
    op, *parts = view(term)
    if op == "()":
        return _text(parts[0], name)
    if op == "number":
        return numeral(term.value), 40 if term.value < 0 else 0
    if op == "opp":
        inner = text(parts[0], name, 30)
        return (f"- ({inner})" if inner[0].isdigit() else f"- {inner}"), 40
    if op == "^":
        k = parts[1] if parts[1] <= _LARGEST_NAT else f"Pos.to_nat {parts[1]}"
        return f"{text(parts[0], name, 10)} ^ {k}", 30
    if level := _LEVELS.get(op):
        left, right = (level, level - 1) if level < 70 else (level - 1, level)
        symbol = _SYMBOLS.get(op, op)
        return f"{text(parts[0], name, left)} {symbol} {text(parts[1], name, right)}", level
    if op == "cases":
        condition, value, *others = parts
        if condition is TRUE:
            return _text(value, name)
        otherwise = text(node("cases", *others) if others else ZERO, name)
        return f"(if when ({text(condition, name)}) then {text(value, name)} else {otherwise})", 0
    if op == "radical":
        applied = "sqrt" if (k := parts.pop()) == 2 else f"root {k}"
    else:
        applied = f"odd_root {term.value}" if op == "odd_root" else function(op).name
    return " ".join([applied, *(text(part, name, 0) for part in parts)]), 10 if parts else 0


def numeral(n: Rational) -> str:
    """Coq takes quadratic time to read a decimal."""
    return str(n) if abs(n) < 10**6 else hex(int(n))


def in_decimal(formula: str) -> str:
    """For what a person reads."""
    return re.sub(r"(?<![\w'])0x\w+", lambda n: str(mpz(n[0])), formula)


def joined(head: str, args: Sequence[Term]) -> Term:
    return node(head, *args) if len(args) > 1 else args[0] if args else ONE if head == "*" else ZERO


def raised(base: Term, power: Rational) -> Term:
    return base if power == 1 else base**power


def held(term: Term) -> Term:
    """The same, but kept in one piece as a summand or a factor, where `view` might regroup it."""
    is_loose = term.head in ("number", "*") or term.head == "^" and term.value < 0
    return node("+", term) if is_loose else term


def plus(*terms: Term) -> Term:
    return joined("+", [*map(held, terms)])


def times(*terms: Term | Rational, over: Iterable[tuple[Term, Rational]] = ()) -> Term:
    factors = [held(t) if isinstance(t, Term) else number(t) for t in terms]
    return joined("*", [*(f for f in factors if f is not ONE), *(f**-k for f, k in over)])


def gap(left: Term, right: Term) -> Term:
    return left if right is ZERO else node("+", left, -1 * right)


def compared(left: Term, signs: Iterable[int], right: Term = ZERO) -> Term:
    """The formula that left - right has one of these signs."""
    relation = next((r for r, own in SIGNS_OF.items() if own == set(signs)), None)
    return node(relation, left, right) if relation else TRUE if signs else FALSE


def polynomial(
    f: Polynomial, values: Sequence[Term], power: Callable[[Term, Rational], Term] = raised
) -> Term:
    summands = [
        [number(c)] * (c != 1) + [power(x, a) for x, a in zip(values, e) if a]
        for e, c in sorted(f.items(), reverse=True)
    ]
    return joined("+", [joined("*", factors) for factors in summands])
