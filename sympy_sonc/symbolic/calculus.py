"""SymPy's derivatives, quotients and factors, from terms to terms. The checker confirms each."""

import itertools
import math
from collections.abc import Callable, Container, Sequence
from typing import Any

import sympy as sp
from gmpy2 import mpq

from ..base.budget import spend
from ..checker.analysis.derivative import derivative
from ..checker.terms import Term, node, substituted, subterms, unknown, unknowns
from ..checker.translation.coercion import to_sympy
from ..checker.translation.expressions import Translator
from ..errors import InvalidInputError
from ..numerics.factoring import factorisation
from .spelling import HEADS, hyp2f1
from .structure import size_of
from .values import SPECIAL, NoValue, value_of
from .writing import Variables

_MOST_NODES = 400
_MOST_TERMS_EXPANDED = 150
_MOST_NODES_FACTORED = 60
_WORK_OF_A_NODE = 300


class Calculus:
    """Its symbols have no assumptions but being real, for those would differ from goal to goal.

    A term that is too large for SymPy to be quick raises `InvalidInputError`.
    """

    def __init__(self) -> None:
        self._translator = Translator()
        self._exprs: dict[Term, sp.Expr] = {}
        self._results: dict[Any, Any] = {}

    def expr(self, term: Term) -> sp.Expr:
        if size_of(term) > _MOST_NODES:
            raise InvalidInputError("a term is too large to rearrange")
        if term not in self._exprs:
            spend(_WORK_OF_A_NODE)
            self._exprs[term] = found = self._evaluated(term)
            if found.is_Symbol:
                self._translator.terms.setdefault(found, term)
        return self._exprs[term]

    def term(self, expr: sp.Expr) -> Term:
        for part in expr.atoms(hyp2f1):
            self._translator.terms[part] = node("hyp2f1", *map(self.term, part.args))
        return self._translator.real(expr)

    def tidied(self, term: Term) -> Term:
        return self.term(self.expr(term))

    def put(self, term: Term, x: Term, value: Term) -> Term:
        return self.tidied(substituted(term, {x: value}))

    def derivative(self, term: Term, x: Term) -> Term:
        if any(u.args and x in subterms(u.args) for u in unknowns(term)):  # SymPy sees only a name
            exact = derivative(term, x)
            plain = {t: t.args[0] for t in subterms([exact]) if t.head == "provided"}
            return self.tidied(substituted(exact, plain))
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

    def lowest_power(self, term: Term, t: Term) -> tuple[int, Term]:
        """For a polynomial in t and 1/t: that power of t, and what multiplies it."""
        f, symbol = self.expr(self.expanded(term)), self.expr(t)
        power = min(int(part.as_coeff_exponent(symbol)[1]) for part in sp.Add.make_args(f))
        return power, self.term(sp.Add(*(part / symbol**power for part in sp.Add.make_args(f))))

    def with_powers_outside(self, term: Term, t: Term) -> Term:
        """For a positive t: its powers are taken out of roots and logarithms."""
        return self._once(_with_powers_outside, term, t)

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
        if term.is_constant and term.head not in ("+", "*"):
            try:  # this keeps SymPy from numbers that would take it long
                value = value_of(term)
            except NoValue:
                raise InvalidInputError("a number has no value, or is too large") from None
            if not value.has(*(HEADS[head] for head in SPECIAL[1:])):
                return value
        if (
            term.is_constant
            and term.head in SPECIAL
            or term.head in ("cases", "max", "min", "floor", "ceiling", "sign", "heaviside")
        ):
            self._translator.terms[name := sp.Dummy(real=True)] = term
            return name
        args = [self.expr(arg) for arg in term.args[: 1 if term.head == "provided" else None]]
        if term.head == "^":
            return args[0] ** to_sympy(term.value)
        return args[0] if term.head == "provided" else HEADS[term.head](*args)


def _derivative(f: sp.Expr, x: sp.Expr) -> sp.Expr:
    found = f.diff(x).replace(sp.sinc, lambda u: sp.sin(u) / u)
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
    hidden, back = _with_names(f)
    top, bottom = sp.fraction(sp.together(hidden))
    return _expanded(top.xreplace(back)), bottom.xreplace(back)


def _factored(f: sp.Expr) -> sp.Expr:
    hidden, back = _with_names(f)
    if _length(f) > _MOST_NODES_FACTORED:
        return f
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(sp.together(hidden)))
    factors = [_irreducible(base, power) for base, power in powers]
    return sp.Mul(*(part for parts in factors for part in parts)).xreplace(back)


def _irreducible(base: sp.Expr, power: sp.Expr) -> list[sp.Expr]:
    """SymPy's own factoring can take hours, and ours knows what it can afford."""
    if not (base.is_Add and power.is_Integer) or _terms_when_expanded(base) > _MOST_TERMS_EXPANDED:
        return [base**power]
    ring, element = sp.sring(base, domain=sp.QQ)
    if not element or not ring.symbols:
        return [base**power]
    term, factors = factorisation(
        {e: mpq(int(c.numerator), int(c.denominator)) for e, c in element.items()}
    )
    write = Variables(ring.symbols).polynomial
    return [write(term) ** power, *(write(g) ** (k * power) for g, k in factors)]


def _expanded(f: sp.Expr) -> sp.Expr:
    """Sums are multiplied out, but not in a denominator or inside a function."""
    hidden, back = _with_names(f, hides_denominators=True)
    if _terms_when_expanded(hidden) > _MOST_TERMS_EXPANDED * 20:
        return f
    found = sp.expand(hidden, power_base=False, power_exp=False, log=False).xreplace(back)
    return sp.powsimp(found, combine="exp") if found.has(sp.exp) else found


def _with_powers_outside(f: sp.Expr, t: sp.Expr) -> sp.Expr:
    if not f.args or not f.has(t):
        return f
    f = f.func(*(_with_powers_outside(arg, t) for arg in f.args))
    if f.func is sp.log or f.is_Pow:
        factors = sp.Mul.make_args(f.args[0])
        power = sum(k for base, k in (factor.as_base_exp() for factor in factors) if base == t)
        rest = sp.Mul(*(factor for factor in factors if factor.as_base_exp()[0] != t))
        return t ** (power * f.exp) * rest**f.exp if f.is_Pow else power * sp.log(t) + sp.log(rest)
    return f


def _with_names(
    f: sp.Expr, hides_denominators: bool = False
) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """Names for its functions and roots, so that SymPy does not rewrite those."""
    names: dict[sp.Expr, sp.Expr] = {}

    def named(part: sp.Expr) -> sp.Expr:
        return names.setdefault(part, sp.Symbol(f"\0{len(names)}"))

    def visit(part: sp.Expr) -> sp.Expr:
        if part.func is sp.exp:
            k, unit = part.args[0].as_coeff_Mul()
            return named(sp.exp(unit)) ** k if k.is_Integer and 0 < k < 5 else named(part)
        if part.is_Pow and part.exp.is_Rational and part.exp.q > 1 and not part.base.is_Atom:
            return named(part.base ** sp.Rational(1, part.exp.q)) ** part.exp.p
        is_power = part.is_Pow and (
            not part.exp.is_Rational or hides_denominators and part.exp < 0 and part.base.is_Add
        )
        if part.is_Function or is_power or isinstance(part, sp.CRootOf):
            return named(part)
        return part.func(*map(visit, part.args)) if part.args else part

    return visit(f), {name: part for part, name in names.items()}


def _terms_when_expanded(f: sp.Expr) -> float:
    parts = [*map(_terms_when_expanded, f.args)]
    if f.is_Pow and f.exp.is_Integer and f.exp > 0:
        return math.comb(int(min(parts[0], 50) + min(f.exp, 99) - 1), int(min(f.exp, 99)))
    return sum(parts) if f.is_Add else math.prod(parts) if f.is_Mul else 1


def _length(f: sp.Expr) -> int:
    return sum(1 for _ in sp.preorder_traversal(f))


def fresh(taken: Container[str], count: int = 1, letters: Sequence[str] = "tuvwsz") -> list[Term]:
    """Make so many variables, with names that are not taken."""
    names = itertools.chain(
        dict.fromkeys(letters), (f"{letters[0]}{k}" for k in itertools.count(1))
    )
    return [*map(unknown, itertools.islice((name for name in names if name not in taken), count))]
