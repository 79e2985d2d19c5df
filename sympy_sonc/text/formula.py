"""Tokens to an expression or a relational, by recursive descent.

SymPy evaluates as it builds, so each power and product is measured before it is made.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import sympy as sp

from ..errors import InvalidInputError
from ..limits import MAX_BITS, MAX_DEGREE, MAX_DIGITS, MAX_NESTING
from ..reading.constants import enclose
from .tokens import Token, decimal, syntax_error, tokenize

_RELATIONS = (">=", ">", "<=", "<", "==", "!=")
_ROOTS = {"sqrt": sp.S.Half, "cbrt": sp.Rational(1, 3)}
_FUNCTIONS = (*_ROOTS, "abs", "Abs", "exp")
_NOT_FINITE = ("nan", "inf", "infinity", "oo", "zoo")


def parse(text: str, symbols: Iterable[sp.Symbol] = (), *, positive: bool = False) -> Any:
    """Read an expression, or a relational that is left unevaluated.

    Every name but `pi` and the functions `sqrt`, `cbrt`, `abs` and `exp` is a symbol. Names of
    `symbols` stand for those; other symbols have no assumptions, or are all `positive`.

    >>> parse("x² + 2.5e-1 y^2 ≥ x y")
    x**2 + y**2/4 >= x*y
    >>> parse("E + I").free_symbols == set(sp.symbols("E I"))
    True
    """
    if not isinstance(text, str):
        raise InvalidInputError(f"expected text, not a {type(text).__name__}", text)
    try:
        return _Parser(
            text.replace("\r\n", "\n").replace("\r", "\n"), Names(symbols, positive)
        ).whole()
    except RecursionError:
        raise InvalidInputError("the expression is nested too deeply; expand it") from None


class Names(dict[str, sp.Symbol]):
    def __init__(self, symbols: Iterable[sp.Symbol], positive: bool) -> None:
        listed = [symbols] if isinstance(symbols, sp.Basic) else list(symbols)
        if not all(isinstance(symbol, sp.Symbol) for symbol in listed):
            raise InvalidInputError("`symbols` must hold SymPy symbols", symbols)
        super().__init__({symbol.name: symbol for symbol in listed})
        self.declared = set(self)
        self._assumptions: Mapping[str, bool] = {"positive": True} if positive else {}

    def __missing__(self, name: str) -> sp.Symbol:
        return self.setdefault(name, sp.Symbol(name, **self._assumptions))


class _Parser:
    def __init__(self, text: str, names: Names) -> None:
        self.text, self.names, self.tokens = text, names, list(tokenize(text))
        self.index = self.depth = 0
        self.in_bars = False

    def whole(self) -> Any:
        sides, relations = [self.sum()], []
        while self.next.kind in _RELATIONS:
            relations.append(self.take().kind)
            sides.append(self.sum())
        if self.next.kind != "end":
            raise self.error(self.next, f"unexpected {self.next.text}")
        self.refuse_joined_names()
        parts = [sp.Rel(a, b, op, evaluate=False) for a, b, op in zip(sides, sides[1:], relations)]
        return tuple(parts) if len(parts) > 1 else (parts or sides)[0]

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def error(self, token: Token, problem: str) -> InvalidInputError:
        return syntax_error(self.text, token.position, problem)

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while self.next.kind in ("+", "-"):
            terms.append(self.product())
        return sp.Add(*terms) if len(terms) > 1 else terms[0]

    def product(self) -> sp.Expr:
        first, factors, divided = self.next, [sp.Integer(self.sign()), self.power()], False
        while True:
            token = self.next
            if token.kind in ("*", "/"):
                divided = self.take().kind == "/"
                factors += [sp.Integer(self.sign()), self.power()]
                if divided:
                    factors[-1] = self.raised(token, factors[-1], sp.S.NegativeOne)
            elif token.kind in ("name", "number", "(", "√") or (
                token.kind == "|" and not self.in_bars
            ):
                self.refuse_ambiguous_product(token, divided)
                factors.append(self.power())
            else:
                break
        if sum(map(_bits, factors)) > 2 * MAX_BITS:
            raise self.error(first, f"the product passes the limit of {MAX_DIGITS:,} digits")
        return sp.Mul(*(factor for factor in factors if factor is not sp.S.One))

    def sign(self) -> int:
        sign = 1
        while self.next.kind in ("+", "-"):
            sign *= -1 if self.take().kind == "-" else 1
        return sign

    def power(self) -> sp.Expr:
        self.depth += 1
        if self.depth > MAX_NESTING // 2:
            raise self.error(
                self.next, f"more than {MAX_NESTING // 2} levels of brackets and powers"
            )
        result, token = self.atom(), self.next
        if token.kind == "raised":
            size = self.number(self.take()._replace(text=token.text.lstrip("+-")))
            result = self.raised(token, result, -size if token.text[0] == "-" else size)
        elif token.kind == "^":
            self.take()
            result = self.raised(token, result, self.sign() * self.power())
        self.depth -= 1
        return result

    def atom(self) -> sp.Expr:
        token = self.next
        if token.kind not in ("number", "name", "(", "|", "√"):
            raise self.error(
                token, f"expected a number, a name or a bracket, but found {token.text}"
            )
        self.take()
        if token.kind == "number":
            return self.number(token)
        if token.kind == "√":
            return self.raised(token, self.power(), sp.S.Half)
        if token.kind != "name":
            inside = self.enclosed(token)
            return sp.Abs(inside) if token.kind == "|" else inside
        if token.text in self.names.declared:
            return self.names[token.text]
        if token.text in _FUNCTIONS:
            if self.next.kind != "(":
                raise self.error(token, f"{token.text} is a function; write {token.text}(...)")
            argument = self.enclosed(self.take())
            if token.text in _ROOTS:
                return self.raised(token, argument, _ROOTS[token.text])
            return self.raised(token, sp.E, argument) if token.text == "exp" else sp.Abs(argument)
        if token.text.lower() in _NOT_FINITE:
            raise self.error(token, f"{token.text} is not a finite number")
        return sp.pi if token.text in ("pi", "π") else self.names[token.text]

    def enclosed(self, opening: Token) -> sp.Expr:
        outside, self.in_bars = self.in_bars, opening.kind == "|"
        inside, closing = self.sum(), "|" if opening.kind == "|" else ")"
        if self.next.kind == "end":
            raise self.error(opening, f"this {opening.kind} is never closed")
        if self.next.kind != closing:
            raise self.error(self.next, f"expected {closing}, but found {self.next.text}")
        self.take()
        self.in_bars = outside
        return inside

    def number(self, token: Token) -> sp.Rational:
        return self.located(token, lambda: decimal(token.text))

    def raised(self, token: Token, base: sp.Expr, power: sp.Expr) -> sp.Expr:
        if base.is_Symbol and power.is_Integer and abs(power.p) <= MAX_DEGREE:
            return base**power
        if power.is_Rational:
            size = max(abs(power.p) // power.q, 1)
            if max(size, power.q // 10) > MAX_DEGREE or size * _bits(base) > MAX_BITS:
                raise self.error(
                    token,
                    f"the power passes the limits (degree {MAX_DEGREE:,}, {MAX_DIGITS:,} digits)",
                )
            if base == 0 and power < 0:
                raise self.error(token, "division by zero")
        elif not (base.is_Rational or base is sp.E) or (
            power.free_symbols and power.has(sp.Pow, sp.exp)
        ):
            raise self.error(
                token,
                "an exponent must be a rational number, or be linear on a rational base; "
                "write exp(x) for e^x",
            )
        if (
            base.is_number
            and power.is_number
            and not (base.is_Rational and power.is_Integer)
            and base != 0
        ):
            self.located(token, lambda: enclose(sp.Pow(base, power, evaluate=False), 64))
        return base**power

    def located(self, token: Token, build: Callable[[], Any]) -> Any:
        try:
            return build()
        except ValueError as error:
            raise self.error(token, str(error)) from None

    def refuse_ambiguous_product(self, token: Token, divided: bool) -> None:
        before, after = self.tokens[self.index - 1], self.tokens[self.index + 1 : self.index + 3]
        if token.kind == "number" or token.starts_line or (_is_word(before) and _is_word(token)):
            raise self.error(token, f"an operator is missing before {token.text}")
        if divided:
            raise self.error(token, "a/b c is ambiguous; write (a/b)*c or a/(b*c)")
        bare_argument = [t.kind for t in after] == ["name", ")"]
        if before.kind == "name" and token.kind == "(" and (_is_word(before) or bare_argument):
            raise self.error(
                before,
                f"unknown function {before.text}; there are sqrt, cbrt, abs and exp. "
                f"For a product, write {before.text}*(...)",
            )

    def refuse_joined_names(self) -> None:
        """In x^2 + y^2 - 2xy, the name xy is surely not meant as a third symbol."""
        for token in self.tokens:
            if (
                token.kind == "name"
                and token.text in self.names
                and token.text not in self.names.declared
            ):
                pieces = re.findall(r"\D\d*", token.text)
                if len(pieces) > 1 and all(piece in self.names for piece in pieces):
                    raise self.error(
                        token, f"{token.text} is ambiguous; write {'*'.join(pieces)}, or rename it"
                    )


def _is_word(token: Token) -> bool:
    return (
        token.kind == "name"
        and token.text[:2].isalpha()
        and len(token.text) > 1
        and token.text not in (*_FUNCTIONS, "pi")
    )


def _bits(expr: sp.Expr) -> int:
    """Of the numbers that SymPy would multiply out."""
    if expr.is_Rational:
        return int(max(expr.p.bit_length(), expr.q.bit_length()) - 1)
    if expr.is_Pow and expr.base.is_Rational:
        return _bits(expr.base)
    return sum(map(_bits, expr.args)) if expr.is_Mul else 0
