"""SymPy's derivatives, quotients and factors, from terms to terms. The checker confirms each."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeVar

import sympy as sp

from ..base.budget import spend
from ..checker.terms import Term, node, remembered, substituted, unknown
from ..checker.translation.coercion import to_sympy
from ..checker.translation.expressions import Translator
from ..claims.numbers import bounds_of
from ..claims.spelling import HEADS, Spelling
from ..errors import InvalidInputError

Result = TypeVar("Result")

_MOST_NODES = 400
_MOST_TERMS_EXPANDED = 150
_MOST_NODES_FACTORED = 60
_HIGHEST_DEGREE_FACTORED = 12
_WORK_OF_A_NODE = 300


@remembered
def size_of(term: Term) -> int:
    """As it would be written, with each repeated part written again."""
    return 1 + sum(map(size_of, term.args))


class Calculus:
    """Its symbols have no assumptions but being real, for those would differ from goal to goal.

    A term that is too large for SymPy to be quick raises `InvalidInputError`.
    """

    def __init__(self) -> None:
        self._translator, self._plain = Translator(), Spelling()
        self._exprs: dict[Term, sp.Expr] = {}
        self._results: dict[Any, Any] = {}

    def expr(self, term: Term) -> sp.Expr:
        if size_of(term) > _MOST_NODES:
            raise InvalidInputError("a term is too large to rearrange")
        if term not in self._exprs:
            spend(_WORK_OF_A_NODE)
            self._exprs[term] = found = self._evaluated(term)
            if found.is_Symbol or term.head == "digamma":
                self._translator.terms.setdefault(found, term)
        return self._exprs[term]

    def term(self, expr: sp.Expr) -> Term:
        for part in expr.atoms(sp.polygamma):
            if part.args[0] == 0:
                self._translator.terms[part] = node("digamma", self.term(part.args[1]))
        return self._translator.real(expr)

    def tidied(self, term: Term) -> Term:
        return self.term(self.expr(term))

    def put(self, term: Term, x: Term, value: Term) -> Term:
        return self.tidied(substituted(term, {x: value}))

    def derivative(self, term: Term, x: Term) -> Term:
        return self._once(_derivative, term, x)

    def simplest(self, term: Term) -> Term:
        """The form that a textbook would print, and in which a sign is easiest to see."""
        return self._once(_simplest, term)

    def fraction(self, term: Term) -> tuple[Term, Term]:
        """A numerator that is multiplied out, and a denominator in factors."""
        return self._once(_fraction, term)

    def factored(self, term: Term) -> Term:
        return self._once(_factored, term)

    def expanded(self, term: Term) -> Term:
        return self._once(_expanded, term)

    def normalised(self, term: Term) -> Term:
        """With each argument of a function as one quotient, as is needed after x = 1/t."""
        return self._once(_normalised, term)

    def _once(self, function: Callable[..., Any], *terms: Term) -> Any:
        if (function, terms) not in self._results:
            spend(_WORK_OF_A_NODE * size_of(terms[0]))
            found = function(*map(self.expr, terms))
            is_pair = isinstance(found, tuple)
            self._results[function, terms] = (
                tuple(map(self.term, found)) if is_pair else self.term(found)
            )
        return self._results[function, terms]

    def _evaluated(self, term: Term) -> sp.Expr:
        if term.head == "unknown":
            return sp.Symbol(f"u{len(self._exprs)}" if term.args else term.value.name, real=True)
        if not term.args or term.head in ("cases", "max", "min", "floor", "ceiling"):
            name = sp.Dummy(real=True) if term.args else self._plain.expr(term)
            self._translator.terms.setdefault(name, term)
            return name
        if term.is_constant and bounds_of(term, 64) is None:
            raise InvalidInputError("a number has no value, or is too large")
        args = [self.expr(arg) for arg in term.args[: 1 if term.head == "provided" else None]]
        if term.head == "^":
            is_long = args[0].is_Rational and max(abs(args[0].p), args[0].q) > 10**12
            return sp.Pow(
                args[0], to_sympy(term.value), evaluate=not is_long or term.value.denominator == 1
            )
        return args[0] if term.head == "provided" else HEADS[term.head](*args)


def _derivative(f: sp.Expr, x: sp.Expr) -> sp.Expr:
    found = f.diff(x)
    return min(found, _expanded(found), key=_length)


def _simplest(f: sp.Expr) -> sp.Expr:
    if _length(f) > 2 * _MOST_NODES_FACTORED:
        return f
    forms = [f]
    if f.has(sp.sin, sp.cos, sp.tan):
        top, bottom = _fraction(f)
        forms.append(_expanded(_with_squares(top, sp.sin, lambda u: 1 - sp.cos(u) ** 2)) / bottom)
    if f.has(sp.sinh) and f.has(sp.cosh):
        forms.append(_expanded(f.replace(sp.sinh, lambda u: sp.tanh(u) * sp.cosh(u))))
    forms += [_factored(form) for form in forms]
    return min(forms, key=lambda form: _length(form) * (1.5 if form.is_Add else 1))


def _with_squares(f: sp.Expr, head: type, square: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    powers = [p for p in f.atoms(sp.Pow) if p.base.func is head and p.exp.is_even and p.exp > 0]
    return f.xreplace({p: square(p.base.args[0]) ** (p.exp / 2) for p in powers})


def _fraction(f: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """An exponential is never 0, so it is no denominator; but tan has one."""
    f = f.replace(sp.tan, lambda u: sp.sin(u) / sp.cos(u))
    hidden, back = _with_names(f, lambda part: part.is_Function)
    top, bottom = sp.fraction(sp.together(hidden))
    return _expanded(top.xreplace(back)), bottom.xreplace(back)


def _factored(f: sp.Expr) -> sp.Expr:
    hidden, back = _with_names(f, lambda part: part.is_Function)
    degrees = [abs(p.exp) for p in hidden.atoms(sp.Pow) if p.exp.is_Rational]
    if _length(f) > _MOST_NODES_FACTORED or max(degrees, default=0) > _HIGHEST_DEGREE_FACTORED:
        return f
    return sp.factor(hidden).xreplace(back)


def _expanded(f: sp.Expr) -> sp.Expr:
    """Sums are multiplied out, but not in a denominator or inside a function."""
    hidden, back = _with_names(
        f,
        lambda p: (
            p.is_Function or p.is_Pow and p.base.is_Add and not (p.exp.is_Integer and p.exp > 0)
        ),
    )
    if _terms_when_expanded(hidden) > _MOST_TERMS_EXPANDED * 20:
        return f
    found = sp.expand(hidden, power_base=False, power_exp=False, log=False).xreplace(back)
    return sp.powsimp(found, combine="exp") if found.has(sp.exp) else found


def _normalised(f: sp.Expr) -> sp.Expr:
    if not f.args or f.is_number:
        return f
    args = [*map(_normalised, f.args)]
    if f.is_Function or (f.is_Pow and not f.exp.is_Integer):
        top, bottom = _fraction(args[0])
        args[0] = top / bottom
    return f.func(*args)


def _with_names(
    f: sp.Expr, is_hidden: Callable[[sp.Expr], bool]
) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """SymPy would take these parts apart too, in ways that need assumptions."""
    names: dict[sp.Expr, sp.Expr] = {}

    def visit(part: sp.Expr) -> sp.Expr:
        if is_hidden(part):
            return names.setdefault(part, sp.Symbol(f"\0{len(names)}"))
        return (
            part.func(*map(visit, part.args))
            if part.args and not part.is_Function and not isinstance(part, sp.CRootOf)
            else part
        )

    return visit(f), {name: part for part, name in names.items()}


def _terms_when_expanded(f: sp.Expr) -> float:
    parts = [*map(_terms_when_expanded, f.args)]
    if f.is_Pow and f.exp.is_Integer and f.exp > 0:
        return math.comb(int(min(parts[0], 50) + min(f.exp, 99) - 1), int(min(f.exp, 99)))
    return sum(parts) if f.is_Add else math.prod(parts) if f.is_Mul else 1


def _length(f: sp.Expr) -> int:
    return sum(1 for _ in sp.preorder_traversal(f))


def fresh(taken: set[str]) -> Term:
    names = (*"tuvwsz", *(f"t{k}" for k in range(1, len(taken) + 2)))
    return unknown(next(name for name in names if name not in taken))
