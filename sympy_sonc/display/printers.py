"""SymPy expressions as text and LaTeX, with names that can be told apart."""

import itertools
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter, greek_letters_set
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from ..symbolic.spelling import natural_order

_ESCAPES = {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", " ": r"\ ", "'": "{'}"}
_ESCAPES |= {c: f"\\{c}" for c in "_%&#${}"} | {c: f"{{{c}}}" for c in "<>"}
_CONSTANTS = (sp.pi, sp.E, sp.I)


class Bracketed(sp.Expr):
    """An expression in brackets. SymPy does not multiply it out, or merge it with another."""

    is_commutative = True

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.args[0])})"

    def _pretty(self, printer: Any) -> Any:
        return prettyForm(*printer._print(self.args[0]).parens())

    def _latex(self, printer: Any) -> str:
        return rf"\left({printer._print(self.args[0])}\right)"


class SumOver(sp.Expr):
    """A sum of the argument over permutations of the variables."""

    is_commutative = True
    kind_of_sum = ""

    def _sympystr(self, printer: Any) -> str:
        return f"sum_{self.kind_of_sum}({printer._print(self.args[0])})"

    def _pretty(self, printer: Any) -> Any:
        sign = "∑" if printer._use_unicode else "sum_"
        inside = prettyForm(*printer._print(self.args[0]).parens())
        return prettyForm(*inside.left(sign + self.kind_of_sum))

    def _latex(self, printer: Any) -> str:
        inside = Bracketed(self.args[0]) if self.args[0].is_Add else self.args[0]
        return rf"\sum_{{\mathrm{{{self.kind_of_sum}}}}} {printer._print(inside)}"


class CyclicSum(SumOver):
    kind_of_sum = "cyc"


class SymmetricSum(SumOver):
    kind_of_sum = "sym"


class Words(sp.AtomicExpr):
    """Our own words in the place of a term: "LHS", or a decimal that is exact."""

    is_commutative = True

    def __new__(cls, text: str) -> Words:
        words = super().__new__(cls)
        words.text = text
        return words

    def _hashable_content(self) -> tuple[str]:
        return (self.text,)

    def __getnewargs__(self) -> tuple[str]:
        return (self.text,)

    def _sympystr(self, printer: Any) -> str:
        return str(self.text)

    def _pretty(self, printer: Any) -> Any:
        return prettyForm(self.text)

    def _latex(self, printer: Any) -> str:
        return str(self.text) if self.text[0] in "-0123456789" else rf"\text{{{self.text}}}"


def bracketed(expr: sp.Expr) -> sp.Expr:
    """In brackets, unless it is a single term without a sign."""
    return Bracketed(expr) if expr.is_Add or expr.could_extract_minus_sign() else expr


def decimal(number: sp.Expr, least: int = 1000) -> sp.Expr:
    """A rational with a long denominator as a decimal, if that is exact."""
    if not number.is_Rational or number.q < least or 10 ** number.q.bit_length() % number.q:
        return number
    places = next(k for k in itertools.count() if 10**k % number.q == 0)
    digits = str(abs(number.p) * 10**places // number.q).zfill(places + 1)
    return Words(f"{'-' if number.p < 0 else ''}{digits[:-places]}.{digits[-places:]}")


def distinct_names(trees: Iterable[sp.Basic]) -> dict[sp.Symbol, sp.Symbol]:
    """New symbols for those that would print like another symbol, or like a constant."""
    trees = list(trees)
    symbols = sorted(set().union(*(tree.atoms(sp.Symbol) for tree in trees)), key=natural_order)
    constants = [c for c in _CONSTANTS if any(tree.has(c) for tree in trees)]
    if any(tree.has(sp.exp) for tree in trees):
        constants.append(sp.E)

    def looks(atom: sp.Expr) -> set[str]:
        return {"text " + text(atom), "latex " + latex(atom)}

    everything = set().union(*map(looks, symbols))
    taken, renamed = set().union(*map(looks, constants)), {}
    for symbol in sorted(symbols, key=lambda symbol: symbol.is_Dummy):
        if looks(symbol) & taken:
            others = (
                sp.Symbol(f"{symbol.name}_{k}", **symbol.assumptions0) for k in itertools.count(2)
            )
            renamed[symbol] = next(s for s in others if not looks(s) & (everything | taken))
        taken |= looks(renamed.get(symbol, symbol))
    return renamed


class _PositiveFirst(Printer):
    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        """b - a reads better than -a + b."""
        terms = list(super()._as_ordered_terms(expr, order))
        if terms[0].as_coeff_Mul()[0] < 0:
            terms.sort(key=lambda term: bool(term.as_coeff_Mul()[0] < 0))
        return terms


class _Text(_PositiveFirst, StrPrinter):
    def _print_Symbol(self, expr: sp.Symbol) -> str:
        """A name such as a+b would read as a formula."""
        is_plain = re.fullmatch(r"[^\W\d][\w']*", expr.name) and expr.name.isprintable()
        return str(expr.name) if is_plain else ascii(expr.name)

    def _print_Dummy(self, expr: sp.Dummy) -> str:
        return "_" + self._print_Symbol(expr)

    def _print_Function(self, expr: sp.Function) -> str:
        name = self._print_Symbol(sp.Symbol(expr.func.__name__))
        return f"{name}({self.stringify(expr.args, ', ')})"

    def _print_Relational(self, expr: Any) -> str:
        relation = expr.rel_op.replace("==", "=")
        return f"{self._print(expr.lhs)} {relation} {self._print(expr.rhs)}"

    def _print_MatrixBase(self, expr: sp.MatrixBase) -> str:
        return f"Matrix({self._print(expr.tolist())})"

    _print_MatrixSymbol = _print_Symbol


class _Latex(_PositiveFirst, LatexPrinter):
    """SymPy copies a name into LaTeX as it is. Here only a plain one goes through."""

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        name = "".join(map(_greek, expr.name))
        if re.fullmatch(r"[A-Za-z]+[0-9]*(_[A-Za-z0-9]+)*", name):
            return str(self._deal_with_super_sub(name, style=style))
        escaped = (
            _ESCAPES.get(c, c if c.isascii() and c.isprintable() else f"[{ord(c):X}]")
            for c in expr.name
        )
        return rf"\mathtt{{{''.join(escaped)}}}"

    def _print_AppliedUndef(self, expr: sp.Function, exp: str | None = None) -> str:
        name = self._print_Symbol(sp.Symbol(expr.func.__name__))
        value = rf"{name}\left({', '.join(map(self._print, expr.args))}\right)"
        return value if exp is None else f"{value}^{{{exp}}}"

    def _print_Pow(self, expr: sp.Pow) -> str:
        """SymPy fails on a power of a Piecewise, and on some powers of numbers left unevaluated."""
        is_odd_number = expr.base.is_number and (expr.base.is_Pow or expr.base in (-1, 0, 1))
        if isinstance(expr.base, sp.Piecewise) or (is_odd_number and expr.exp.is_negative):
            return rf"\left({self._print(expr.base)}\right)^{{{self._print(expr.exp)}}}"
        return str(super()._print_Pow(expr))

    def _print_Quantity(self, expr: Any) -> str:
        return rf"\mathrm{{{self._print_Symbol(sp.Symbol(str(expr.name)))}}}"

    _print_MatrixSymbol = _print_Symbol


def _greek(character: str) -> str:
    words = unicodedata.name(character, "").lower().replace("lamda", "lambda").split()
    small = words[:3] == ["greek", "small", "letter"] and words[-1] in greek_letters_set
    return words[-1] if small and len(words) == 4 else character


def text(tree: sp.Basic) -> str:
    return str(_Text().doprint(tree))


def latex(tree: sp.Basic) -> str:
    return str(_Latex().doprint(tree))
