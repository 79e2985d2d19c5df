"""Terms as SymPy expressions, in the user's own spelling where there is one."""

from __future__ import annotations

import re
from typing import Any

import sympy as sp

from ..base.trees import build, tidy
from ..checker.terms import RELATIONS, Term, unknowns
from ..checker.translation.coercion import compare, to_sympy
from ..checker.translation.expressions import CONSTANTS, FUNCTIONS, Translator

HEADS: dict[str, Any] = {name: head for head, name in FUNCTIONS.items()}
HEADS |= {"+": sp.Add, "*": sp.Mul, "pow": sp.Pow, "and": sp.And, "or": sp.Or}
HEADS["digamma"] = lambda u, evaluate=True: sp.polygamma(0, u, evaluate=evaluate)


class Spelling:
    """Each way undoes the other, as far as SymPy can tell the terms apart."""

    def __init__(self, source: Translator | None = None) -> None:
        self._translator = Translator()
        self._translator.terms = dict(source.terms) if source else {}
        self.written = {term: expr for expr, term in CONSTANTS.items()}
        for expr, term in self._translator.terms.items():
            if isinstance(expr, sp.Expr) and term.head != "provided":
                self.written.setdefault(term, expr)
        self._built: dict[Term, sp.Basic] = {}

    def term(self, expr: sp.Expr) -> Term:
        term = self._translator.real(expr)
        if term not in self.written:
            self._built.setdefault(term, expr)
        return term

    def expr(self, term: Term) -> Any:
        found = self.written.get(term)
        if found is None and (found := self._built.get(term)) is None:
            found = self._built[term] = self._build(term)
            if term.head != "provided" and not (term.head == "+" and len(term.args) == 1):
                self._translator.terms.setdefault(found, term)
        return found

    def _build(self, term: Term) -> sp.Basic:
        head, args = term.head, [*map(self.expr, term.args)]
        if head == "number":
            return to_sympy(term.value)
        if head == "unknown":
            return self._unknown(term, args)
        if head == "^":
            return tidy(sp.Pow, [args[0], to_sympy(term.value)])
        if head == "root":
            return sp.CRootOf(sp.Poly(term.value[0], sp.Symbol("x")), term.value[1])
        if head == "cases":
            return sp.Piecewise(*zip(args[1::2], args[::2]), evaluate=False)
        if head in RELATIONS:
            return compare(args[0], head, args[1])
        if head == "provided":
            return args[0]
        if head == "digamma":
            return HEADS[head](*args, evaluate=False)
        return tidy(HEADS[head], args) if head in "+*" else build(HEADS[head], *args)

    def _unknown(self, term: Term, args: list[sp.Expr]) -> sp.Expr:
        """One that a step has brought in."""
        name = term.value.name
        if not args:
            return sp.Symbol(name, real=True)
        for other, expr in self.written.items():
            if other.value == term.value and isinstance(expr, sp.Indexed):
                return expr.base[tuple(args)]
        return sp.Function(name.rstrip("[]()"), real=True)(*args)

    def symbols(self, *roots: Term) -> list[sp.Expr]:
        """The unknowns by name, without those that are only the arguments of others."""
        return sorted(map(self.expr, unknowns(*roots)), key=natural_order)


def natural_order(unknown: sp.Expr) -> tuple[str, str, int]:
    """x2 comes before x10."""
    name = str(unknown.name if isinstance(unknown, sp.Symbol) else unknown)
    padded = re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name)
    return padded, name, getattr(unknown, "dummy_index", -1)
