"""An expression as a quotient of polynomials.

Each variable of the polynomials stands for a SymPy expression: a symbol `x` (or `-x`, if it is
negative), an exponential `exp(x)`, an absolute value `Abs(x - y)`, or a positive constant. Saved
certificates rely on the order of these variables and of the denominators.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import sympy as sp
from gmpy2 import mpq
from sympy.matrices.expressions.matexpr import MatrixElement

from ..checker import polynomial as poly
from ..checker.goal import Goal, Sign
from ..checker.polynomial import Exponent, Polynomial, Rational
from ..errors import InvalidInputError
from ..limits import MAX_BITS, MAX_DEGREE, MAX_DIGITS, MAX_TERMS, MAX_VARIABLES
from .coercion import abbreviate, to_mpq, to_sympy
from .constants import enclose

SYMBOLS = (sp.Symbol, sp.Indexed, MatrixElement)
Factor = tuple[tuple[Exponent, Rational], ...]  # a polynomial's sorted terms


class Quotient(NamedTuple):
    numerator: Polynomial
    denominators: dict[Factor, int]


class Reader:
    """Reads the expressions it is made with, and their parts, in common variables.

    `stated` gives a symbol a direction (1 or -1) and a sign that come from a constraint.
    """

    def __init__(
        self, expressions: Iterable[sp.Expr], stated: Mapping[sp.Expr, tuple[int, Sign]]
    ) -> None:
        self._stated = stated
        self._seen: set[sp.Expr] = set()
        self._plain: set[sp.Expr] = set()
        self._others: dict[sp.Expr, Sign] = {}
        self.exponentials: dict[sp.Expr, tuple[sp.Expr, sp.Expr]] = {}  # to (base, symbol)
        self.constants: dict[sp.Expr, tuple[Rational, Rational]] = {}
        self.poles: list[tuple[sp.Expr, Polynomial]] = []  # divisors, with their numerators
        for expr in expressions:
            self._survey(expr)

        self.plain_symbols = sorted(self._plain, key=_natural_order)
        in_exponents = {symbol for _, symbol in self.exponentials.values()}
        self.symbols = sorted(self._plain | in_exponents, key=_natural_order)
        _check_symbols(self.symbols)
        self.variables = (*self.plain_symbols, *self._others)
        self.size = len(self.variables)
        if self.size > MAX_VARIABLES:
            raise InvalidInputError(f"there are more than {MAX_VARIABLES:,} variables")
        self.index = {v: i for i, v in enumerate(self.variables)}
        oriented = [self.sign(symbol) for symbol in self.plain_symbols]
        self.directions = [direction for direction, _ in oriented] + [
            -1 if v in self.constants and self.constants[v][1] < 0 else 1 for v in self._others
        ]
        self.domain = Goal({}, (*(sign for _, sign in oriented), *self._others.values()))
        self._read: dict[sp.Expr, Quotient] = {}
        self._powers: dict[sp.Expr, tuple[int, int] | None] = {}

    def sign(self, symbol: sp.Expr) -> tuple[int, Sign]:
        """The direction d and the sign of d*symbol."""
        assumed: tuple[int, Sign] = (1, "real")
        if symbol.is_nonnegative or symbol.is_nonpositive:
            direction = 1 if symbol.is_nonnegative else -1
            assumed = (direction, "positive" if symbol.is_nonzero else "nonnegative")
        return assumed if assumed[1] == "positive" else self._stated.get(symbol, assumed)

    def read(self, expr: sp.Expr) -> Quotient:
        if expr not in self._read:
            try:
                self._read[expr] = self._convert(expr)
            except InvalidInputError as error:
                if error.subexpression is not None:
                    raise
                raise InvalidInputError(
                    f"{abbreviate(expr)} is too large: {error}. Name a repeated part with a "
                    "new symbol, or prove the parts separately",
                    expr,
                ) from None
        return self._read[expr]

    def add(self, summands: list[Quotient]) -> Quotient:
        common: dict[Factor, int] = {}
        for _, denominators in summands:
            common |= {f: max(k, common.get(f, 0)) for f, k in denominators.items()}
        numerators = [
            self._product([(n, 1), *((dict(f), k - own.get(f, 0)) for f, k in common.items())])
            if common
            else n
            for n, own in summands
        ]
        total = poly.add(*numerators)
        if len(total) > MAX_TERMS:
            raise InvalidInputError(f"the expansion passes the limit of {MAX_TERMS:,} terms")
        return Quotient(total, common)

    def _survey(self, expr: sp.Expr) -> None:
        """Find the variables, and refuse what cannot be read."""
        self._seen.add(expr)
        parts: tuple[sp.Expr, ...] = ()
        if expr.is_Rational:
            if max(expr.p.bit_length(), expr.q.bit_length()) > MAX_BITS:
                raise InvalidInputError(f"a number has more than {MAX_DIGITS:,} digits", expr)
        elif isinstance(expr, SYMBOLS):
            self._plain.add(expr)
        elif expr.is_Add or expr.is_Mul or _is_algebraic_power(expr):
            parts = expr.args
        elif expr.is_number and not isinstance(expr, sp.Sum | sp.Product | sp.Integral):
            low, high = self.constants[expr] = enclose(expr)
            if low <= 0 <= high:
                raise _refusal(expr, "its sign cannot be told; simplify it first")
            self._others[expr] = "positive"
        elif isinstance(expr, sp.Abs):
            parts = expr.args
            self._others[expr] = "nonnegative"
        elif expr.is_Pow or isinstance(expr, sp.exp):
            base, slopes, offset = _exponential(expr)
            for symbol in slopes:
                self.exponentials[base**symbol] = (base, symbol)
                self._others[base**symbol] = "positive"
            parts = (offset,)
        else:
            raise _refusal(expr, _remedy(expr))
        for part in parts:
            if part not in self._seen:
                self._survey(part)

    def _convert(self, expr: sp.Expr) -> Quotient:
        if expr.is_Rational:
            return Quotient(poly.constant(to_mpq(expr), self.size), {})
        if expr in self.index:
            i = self.index[expr]
            return Quotient(poly.scale(poly.variable(i, self.size), self.directions[i]), {})
        if expr.is_Add:
            return self.add([self.read(arg) for arg in expr.args])
        if expr.is_Mul:
            return self._simple_term(expr) or self._multiply([(self.read(a), 1) for a in expr.args])
        if _is_algebraic_power(expr):
            return self._power(expr)
        base, slopes, offset = _exponential(expr)
        powers = [poly.variable(self.index[base**s], self.size, k) for s, k in slopes.items()]
        return self._multiply([(self.read(offset), 1), *((Quotient(p, {}), 1) for p in powers)])

    def _simple_term(self, expr: sp.Mul) -> Quotient | None:
        """The short way for c * x**i * y**j, of which a large input is made."""
        first, *factors = expr.args
        if not first.is_Rational or not first.p:
            first, factors = sp.S.One, expr.args
        exponent = [0] * self.size
        for factor in factors:
            try:
                known = self._powers[factor]
            except KeyError:
                base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
                simple = base in self._plain and power.is_Integer and 0 < power.p <= MAX_DEGREE
                simple = simple and self.directions[self.index[base]] == 1
                known = self._powers[factor] = (self.index[base], power.p) if simple else None
            if known is None:
                return None
            exponent[known[0]] += known[1]
        return Quotient({tuple(exponent): to_mpq(first)}, {})

    def _multiply(self, factors: list[tuple[Quotient, int]]) -> Quotient:
        denominators: dict[Factor, int] = {}
        for (_, own), power in factors:
            denominators |= {f: denominators.get(f, 0) + k * power for f, k in own.items()}
        return Quotient(self._product([(q.numerator, k) for q, k in factors]), denominators)

    def _product(self, factors: list[tuple[Polynomial, int]]) -> Polynomial:
        return poly.product(factors, self.size)

    def _power(self, expr: sp.Pow) -> Quotient:
        base, power = self.read(expr.base), to_mpq(expr.exp)
        if power.denominator > 1:
            base = self._root(expr, base, mpq(1, power.denominator))
        if power < 0:
            base = self._reciprocal(expr.base, base)
        return self._multiply([(base, abs(int(power.numerator)))] if power else [])

    def _root(self, expr: sp.Pow, base: Quotient, power: Rational) -> Quotient:
        terms = [base.numerator.items(), *base.denominators]
        if any(len(term) != 1 for term in terms):
            raise _refusal(
                expr,
                "name the root of a sum with a positive symbol r, and add "
                "an equality such as Eq(r**2, ...) to `given`",
            )
        signed = [
            self.variables[i] for i in self.domain.real_variables if any(e[i] for [(e, _)] in terms)
        ]
        if signed:
            raise _refusal(
                expr,
                f"it is not real for every real {signed[0]}; declare "
                f"{signed[0]} positive or nonnegative, or write Abs({signed[0]})",
            )
        [(exponent, coefficient)] = base.numerator.items()
        coefficient = poly.rational_power(coefficient, power) if coefficient > 0 else None
        if coefficient is None:
            raise _refusal(expr, "its base must be positive, with any constant factor taken out")
        denominators: dict[Factor, int] = {
            ((tuple(a * power * k for a in e), c),): 1 for ((e, c),), k in base.denominators.items()
        }
        return Quotient({tuple(a * power for a in exponent): coefficient}, denominators)

    def _reciprocal(self, expr: sp.Expr, quotient: Quotient) -> Quotient:
        divisor = quotient.numerator
        if not divisor:
            raise _refusal(expr, "it is 0, and the expression divides by it")
        self.poles.append((expr, divisor))
        # Take out the common term, so that x + 1 and 2*x**2 + 2*x share a factor.
        lowest, lead = [min(column) for column in zip(*divisor)], divisor[max(divisor)]
        primitive = {tuple(a - b for a, b in zip(e, lowest)): c / lead for e, c in divisor.items()}
        denominators = {tuple(sorted(primitive.items())): 1} if len(primitive) > 1 else {}
        for i, a in enumerate(lowest):
            if a and self.domain.signs[i] != "positive":
                x = poly.variable(i, self.size, mpq(1, a.denominator))
                denominators[tuple(x.items())], lowest[i] = int(a.numerator), 0
        term = {tuple(-a for a in lowest): 1 / lead}
        upstairs = [(dict(f), k) for f, k in quotient.denominators.items()]
        return Quotient(self._product([(term, 1), *upstairs]), denominators)


def _is_algebraic_power(expr: sp.Expr) -> bool:
    if not (expr.is_Pow and expr.exp.is_Rational):
        return False
    return not expr.base.is_number or (expr.exp.is_Integer and expr.exp.p > 0)


def _exponential(expr: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, Rational], sp.Expr]:
    """Write b**(2*s - t + 3) as b, {s: 2, t: -1} and b**3."""
    base, exponent = (sp.E, expr.args[0]) if isinstance(expr, sp.exp) else expr.args
    if not (base is sp.E or (base.is_Rational and base > 0 and base != 1)):
        raise _refusal(
            expr,
            "an exponent must be a rational number, unless the base is E or a positive rational",
        )
    slopes: dict[sp.Expr, Rational] = {}
    offset, pending = mpq(0), [(exponent, mpq(1))]
    while pending:
        term, factor = pending.pop()
        if term.is_Rational:
            offset += factor * to_mpq(term)
        elif isinstance(term, SYMBOLS):
            slopes[term] = slopes.get(term, 0) + factor
        elif term.is_Add:
            pending += [(arg, factor) for arg in term.args]
        elif term.is_Mul and len(term.args) == 2 and term.args[0].is_Rational:
            pending.append((term.args[1], factor * to_mpq(term.args[0])))
        else:
            raise _refusal(
                expr,
                "its exponent is not linear with rational coefficients; name "
                "the exponent with a new symbol",
            )
    if abs(offset) * (2 if base is sp.E else poly.bits(to_mpq(base))) > MAX_BITS:
        raise _refusal(expr, f"a number would pass the limit of {MAX_DIGITS:,} digits")
    return base, slopes, base ** to_sympy(offset)


def _check_symbols(symbols: list[sp.Expr]) -> None:
    names = set()
    for symbol in symbols:
        if symbol.is_real is False or symbol.is_commutative is False:
            raise _refusal(symbol, "it is declared not to be a real number")
        if not symbol.is_Dummy:
            if _name(symbol) in names:
                raise InvalidInputError(
                    f"two different symbols are named {symbol}, as happens when one is made "
                    "again with other assumptions; create it once and use it throughout",
                    symbol,
                )
            names.add(_name(symbol))


def _name(symbol: sp.Expr) -> str:
    return symbol.name if isinstance(symbol, sp.Symbol) else str(symbol)


def _natural_order(symbol: sp.Expr) -> Any:
    """x2 comes before x10."""
    padded = re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), _name(symbol))
    return padded, _name(symbol), getattr(symbol, "dummy_index", -1)


def _remedy(expr: sp.Expr) -> str:
    if isinstance(expr, sp.Sum | sp.Product | sp.Integral | sp.Derivative | sp.UnevaluatedExpr):
        return "evaluate it first with .doit()"
    if isinstance(expr, sp.cosh | sp.sinh | sp.tanh):
        return "write it with exponentials, using .rewrite(exp)"
    return (
        "only sums, products, rational powers, Abs and exp are supported; replace it by a "
        "new symbol, and put what you know of it in `given`"
    )


def _refusal(expr: sp.Expr, why: str) -> InvalidInputError:
    return InvalidInputError(f"cannot use {abbreviate(expr)}: {why}", expr)
