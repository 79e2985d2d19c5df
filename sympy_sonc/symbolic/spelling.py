"""Terms as SymPy expressions, in the user's own spelling where there is one."""

import re
from typing import Any

import sympy as sp

from ..base.quantifiers import Exists, ForAll
from ..base.trees import build, tidy
from ..checker.expansion import Variable
from ..checker.integrals import may_diverge, range_of_total, subject_of_convergence
from ..checker.quantifiers import body_at, is_an_indicator
from ..checker.series import is_fibonacci, is_series, summand
from ..checker.terms import RELATIONS, Term, negation, unknown, unknowns
from ..checker.translation.coercion import compare, to_sympy
from ..checker.translation.expressions import CONSTANTS, COUNTING, FUNCTIONS, Translator
from ..checker.translation.ranges import SERIES


class hyp2f1(sp.Function):  # noqa: N801
    """Gauss's hypergeometric function, with its parameters kept in their order."""

    def fdiff(self, argindex: int = 4) -> sp.Expr:
        a, b, c, u = self.args
        return a * b / c * hyp2f1(a + 1, b + 1, c + 1, u)


HEADS: dict[str, Any] = {name: head for head, name in FUNCTIONS.items()}
HEADS |= {"+": sp.Add, "*": sp.Mul, "pow": sp.Pow, "and": sp.And, "or": sp.Or, "hyp2f1": hyp2f1}
_BINDERS = (*SERIES, sp.Integral)
HEADS["digamma"] = lambda u, evaluate=True: sp.polygamma(0, u, evaluate=evaluate)


class Spelling:
    """Each way undoes the other, as far as SymPy can tell the terms apart."""

    def __init__(self, source: Translator | None = None) -> None:
        self._translator = Translator()
        self._translator.terms = dict(source.terms) if source else {}
        self.written = {term: expr for expr, term in CONSTANTS.items()}
        for expr, term in self._translator.terms.items():
            if type(expr) is sp.Product and expr.variables[0].is_Dummy and expr.function.is_Dummy:
                continue  # this is how a factorial is read
            if type(expr) in (*_BINDERS, *COUNTING) and term.head == "provided":
                self.written |= {term: expr, term.args[0]: expr}
            elif isinstance(expr, sp.Expr) and term.head != "provided":
                self.written.setdefault(term, expr)
        self.written = {
            term: expr for expr, term in (source.bound_terms if source else {}).items()
        } | self.written
        sums = (expr for expr in self.written.values() if type(expr) in _BINDERS)
        bound = [(k, type(expr)) for expr in sums for k in expr.variables if type(k) is sp.Symbol]
        self._indices = {k.name: k for k, _ in bound}
        self._integrated = {k.name for k, kind in bound if kind is sp.Integral}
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
        if term.head in RELATIONS and any(map(is_an_indicator, term.args)):
            return self._quantified(term)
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
        if head == "exp" and (power := _as_a_power(args[0])):
            return build(sp.Pow, *power)
        if head == "digamma":
            return HEADS[head](*args, evaluate=False)
        return tidy(HEADS[head], args) if head in "+*" else build(HEADS[head], *args)

    def _unknown(self, term: Term, args: list[sp.Expr]) -> sp.Expr:
        """One that a step has brought in."""
        name = term.value.name
        if is_an_indicator(term):
            return sp.Function(name, real=True)(*args)
        if subject := subject_of_convergence(term):
            return sp.Function("converges", real=True)(self.expr(subject))
        if not args:
            return self._indices.get(name) or sp.Symbol(name, real=True)
        if is_fibonacci(term):
            return build(sp.fibonacci, *args)
        if may_diverge(term):
            return self._total(term)
        if term.value.summand is not None:
            return self._series(term, *args[:2]) if is_series(term) else self._index(term)
        for other, expr in self.written.items():
            if other.value == term.value and isinstance(expr, sp.Indexed):
                return expr.base[tuple(args)]
        name = re.sub(r"\(\)\[(\d)\]$", lambda order: "'" * int(order[1]), name)
        return sp.Function(name.rstrip("[]()"), real=True)(*args)

    def _total(self, term: Term) -> sp.Expr:
        (low, high, is_discrete), k = range_of_total(term), self._index(term)
        limits = k, self.expr(low) if low else -sp.oo, self.expr(high) if high else sp.oo
        return (sp.Sum if is_discrete else sp.Integral)(
            self.expr(summand(term, unknown(k.name))), limits
        )

    def _quantified(self, formula: Term) -> sp.Basic:
        indicator = next(filter(is_an_indicator, formula.args))
        body = body_at(indicator, unknown((x := self._index(indicator)).name))
        if formula.head == ">":
            return ForAll(x, self.expr(body))
        return Exists(x, self.expr(negation(body)))

    def _series(self, term: Term, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        k = self._index(term)
        body = self.expr(summand(term, unknown(k.name)))
        if term.value.name == "product":
            is_a_factorial = (body, low) == (k, 1)
            return build(sp.factorial, high) if is_a_factorial else sp.Product(body, (k, low, high))
        is_harmonic = low == 1 and body == build(sp.Pow, k, -sp.S.One)
        if is_harmonic and any(isinstance(expr, sp.harmonic) for expr in self.written.values()):
            return build(sp.harmonic, high)
        return sp.Sum(body, (k, low, high))

    def _index(self, term: Term) -> sp.Expr:
        """One of the user's own, unless the summand has a variable of that name."""
        taken = {u.value.name for u in unknowns(*term.args)}
        names = (*self.letters_for(term), *(f"k{k}" for k in range(len(taken) + 1)))
        return self.expr(unknown(next(name for name in names if name not in taken)))

    def letters_for(self, term: Term) -> list[str]:
        """List names for the variable of a sum or an integral, the user's first."""
        is_integral = may_diverge(term) and not range_of_total(term).is_discrete
        own = [name for name in self._indices if (name in self._integrated) == is_integral]
        return [*own, *("tsu" if is_integral else "kjim")]

    def symbols(self, *roots: Term) -> list[sp.Expr]:
        """The unknowns by name, without those that are only the arguments of others.

        A sum is no unknown to its reader, who sees its arguments and its entries.
        """
        found: list[sp.Expr] = []
        for term in unknowns(*roots):
            if is_series(term) or may_diverge(term):
                k = unknown(self._index(term).name)
                inside = self.symbols(*term.args, summand(term, k))
                found += [symbol for symbol in inside if symbol != self.expr(k)]
            elif is_fibonacci(term) or is_an_indicator(term) or subject_of_convergence(term):
                found += self.symbols(*term.args)
            elif term.value.summand is None:
                found += (
                    [] if any(u.value.summand for u in unknowns(*term.args)) else [self.expr(term)]
                )
        return sorted(dict.fromkeys(found), key=natural_order)


def _as_a_power(exponent: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """Return b and u for u*log(b) with a rational b, as exp(n*log(2)) is 2**n to a reader."""
    factors = sp.Mul.make_args(exponent)
    logarithms = [f for f in factors if f.func is sp.log and f.args[0].is_Rational]
    if len(logarithms) != 1 or len(factors) == 1:
        return None
    return logarithms[0].args[0], tidy(sp.Mul, [f for f in factors if f is not logarithms[0]])


def natural_order(unknown: sp.Expr) -> tuple[str, str, int]:
    """x2 comes before x10."""
    name = str(unknown.name if isinstance(unknown, sp.Symbol) else unknown)
    padded = re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name)
    return padded, name, getattr(unknown, "dummy_index", -1)


def meaning_of(variable: Variable, spelling: Spelling) -> sp.Expr:
    """Return what the variable stands for, as a reader would write it."""
    term = variable.term
    if term.head == "exp" and term.args[0].head == "log" and term not in spelling.written:
        term = term.args[0].args[0]
    expr = spelling.expr(term)
    return tidy(sp.Mul, [sp.S.NegativeOne, expr]) if variable.is_negated else expr
