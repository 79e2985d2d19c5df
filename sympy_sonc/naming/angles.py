"""Sums and multiples in the argument of a sine, a cosine or an exponential.

Each argument is a rational combination of *atoms*, such as x or x*y. For each atom, a claim has one
*base angle*, of which all its angles are whole multiples. The addition formulas then leave only
sines and cosines of base angles.

>>> x = sp.Symbol("x", real=True)
>>> spelling = Spelling()
>>> Angles([spelling.term(sp.cos(x) + sp.sin(x / 2))], spelling).expansion("cos", x)
-sin(x/2)**2 + cos(x/2)**2
"""

import math
from collections.abc import Iterable, Iterator

import sympy as sp
from gmpy2 import mpq

from ..base.trees import build, difference, tidy
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import Term, subterms
from ..checker.translation.coercion import to_mpq, to_sympy
from ..checker.translation.complex_parts import binomial_power
from ..symbolic.spelling import Spelling
from ..symbolic.structure import is_number
from ..symbolic.values import evaluated_at

_QUARTER_TURNS = (1, 2, -1, -2, 3, 4)


def linear_form(expr: sp.Expr) -> tuple[dict[sp.Expr, Rational], Rational]:
    """Write 2*s - t + 3 as {s: 2, t: -1} and 3."""
    slopes: dict[sp.Expr, Rational] = {}
    offset, pending = mpq(0), [(expr, mpq(1))]
    while pending:
        term, factor = pending.pop()
        if term.is_Rational:
            offset += factor * to_mpq(term)
        elif term.is_Add:
            pending += [(arg, factor) for arg in term.args]
        elif term.is_Mul and term.args[0].is_Rational:
            pending.append((build(sp.Mul, *term.args[1:]), factor * to_mpq(term.args[0])))
        else:
            slopes[term] = slopes.get(term, 0) + factor
    return slopes, offset


def multiple(factor: Rational, expr: sp.Expr) -> sp.Expr:
    return tidy(sp.Mul, [to_sympy(factor), expr])


class Polynomials:
    """As the leaves of a walk, so that a large polynomial costs nothing."""

    def __contains__(self, term: object) -> bool:
        return isinstance(term, Term) and term.is_polynomial


class Angles:
    def __init__(self, formulas: Iterable[Term], spelling: Spelling) -> None:
        self._units: dict[sp.Expr, Rational] = {}
        self._has_pi, self._spelling = False, spelling
        for term in subterms(formulas, Polynomials()):
            self._has_pi |= term.head == "pi"
            if term.head in ("sin", "cos", "tan"):
                for atom, slope in linear_form(spelling.expr(term.args[0]))[0].items():
                    self._units[atom] = _greatest_divisor(slope, self._units.get(atom, mpq(0)))

    def expansion(self, function: str, angle: sp.Expr) -> sp.Expr | None:
        """The same value in base angles, or None if the angle itself is one."""
        slopes, offset = linear_form(angle)
        fixed = [
            multiple(k, atom) for atom, k in slopes.items() if is_number(self._spelling.term(atom))
        ]
        phase = tidy(sp.Add, [to_sympy(offset), *fixed])
        cosine, sine = (evaluated_at(build(wave, phase), {}) for wave in (sp.cos, sp.sin))
        for atom, slope in slopes.items():
            if slope and not is_number(self._spelling.term(atom)):
                unit = _greatest_divisor(slope, self._units.get(atom, slope))
                base = multiple(unit, atom)
                if base == angle:
                    return None
                c, s = binomial_power(
                    build(sp.cos, base), build(sp.sin, base), int(abs(slope / unit))
                )
                s = s if slope > 0 else multiple(-1, s)
                cosine, sine = _combined(cosine, c, -1, sine, s), _combined(sine, c, 1, cosine, s)
        return sine if function == "sin" else cosine

    def shifted(self, function: str, angle: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """For a claim that mentions pi: the angle less multiples of pi/2, with the value there."""
        sine, cosine = build(sp.sin, angle), build(sp.cos, angle)
        # Each quarter turn back takes sin to -cos, and cos to sin.
        cycle = [sine, multiple(-1, cosine), multiple(-1, sine), cosine]
        for k in _QUARTER_TURNS if self._has_pi else ():
            value = cycle[k % 4] if function == "sin" else cycle[(k - 1) % 4]
            yield difference(angle, k * sp.pi / 2), value


def _combined(a: sp.Expr, b: sp.Expr, sign: int, c: sp.Expr, d: sp.Expr) -> sp.Expr:
    """a*b + sign*c*d, where only a and c may be 0."""
    terms = [tidy(sp.Mul, [sp.Integer(k), x, y]) for k, x, y in ((1, a, b), (sign, c, d)) if x != 0]
    return tidy(sp.Add, terms)


def _greatest_divisor(a: Rational, b: Rational) -> Rational:
    top = math.gcd(int(a.numerator * b.denominator), int(b.numerator * a.denominator))
    return mpq(top, a.denominator * b.denominator)
