"""The way back: exact data as SymPy expressions."""

from dataclasses import dataclass

import sympy as sp

from ..checker.polynomials.polynomial import Exponent, Polynomial
from ..checker.polynomials.radicals import Number, Radical
from ..checker.translation.coercion import to_sympy

# SymPy simplifies b**(p/q) by way of b**p, which is too slow for a large p.
_LARGEST_ROOT_EVALUATED = 1024


def number_expr(number: Number) -> sp.Expr:
    if not isinstance(number, Radical):
        return to_sympy(number)
    terms = []
    for roots, coefficient in number.terms:
        evaluate = all(power.denominator <= _LARGEST_ROOT_EVALUATED for _, power in roots)
        factors = [sp.Pow(base, to_sympy(power), evaluate=evaluate) for base, power in roots]
        terms.append(sp.Mul(to_sympy(coefficient), *factors, evaluate=evaluate))
    return sp.Add(*terms)


@dataclass(frozen=True)
class Variables:
    """What the variables of a polynomial stand for, and which of them may be negative."""

    meanings: tuple[sp.Expr, ...]
    real: tuple[int, ...] = ()

    def term(self, exponent: Exponent) -> sp.Expr:
        return sp.Mul(*self.powers(exponent))

    def powers(self, exponent: Exponent) -> list[sp.Expr]:
        return [self._power(i, to_sympy(a)) for i, a in enumerate(exponent) if a]

    def terms(self, f: Polynomial) -> list[sp.Expr]:
        ordered = sorted(f, key=lambda e: (sum(e), e), reverse=True)
        return [to_sympy(f[e]) * self.term(e) for e in ordered]

    def polynomial(self, f: Polynomial) -> sp.Expr:
        return sp.Add(*self.terms(f))

    def square(self, weight: Number, left: Exponent, ratio: Number, right: Exponent) -> sp.Expr:
        binomial = self.term(left) - number_expr(ratio) * self.term(right)
        if binomial.as_ordered_terms()[0].could_extract_minus_sign():
            binomial = -binomial
        return number_expr(weight) * binomial**2

    def _power(self, i: int, power: sp.Rational) -> sp.Expr:
        x = self.meanings[i]
        if x.func is sp.exp:
            return sp.exp(power * x.args[0])
        if isinstance(x, sp.Abs) and power.is_even and not x.args[0].is_Add:
            return x.args[0] ** power
        if isinstance(x, sp.Abs) and power.is_even:
            return sp.Pow(x.args[0], power, evaluate=False)
        if power.is_Integer or i not in self.real:
            return x**power
        # The real root: SymPy's own x**(1/3) is complex for x < 0.
        return sp.sign(x) ** (power.p % 2) * sp.Abs(x) ** power
