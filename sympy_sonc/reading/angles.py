"""Sums and multiples in the argument of a sine, a cosine or an exponential.

Each argument is a rational combination of *atoms*, such as x or x*y. For each atom, a claim has one
*base angle*, of which all its angles are whole multiples. The addition formulas then leave only
sines and cosines of base angles.

>>> x = sp.Symbol("x")
>>> Angles([sp.cos(x), sp.sin(x / 2)]).expansion(sp.cos(x))
-sin(x/2)**2 + cos(x/2)**2
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import sympy as sp
from gmpy2 import mpq
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..checker.polynomial import Rational
from ..trees import build, difference, tidy
from .coercion import to_mpq, to_sympy
from .complex_parts import binomial_power
from .constants import is_constant
from .values import Values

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


class Angles:
    def __init__(self, nodes: Iterable[sp.Basic]) -> None:
        self._units: dict[sp.Expr, Rational] = {}
        self._has_pi = False
        for node in nodes:
            self._has_pi |= node is sp.pi
            if isinstance(node, TrigonometricFunction):
                for atom, slope in linear_form(node.args[0])[0].items():
                    self._units[atom] = _greatest_divisor(slope, self._units.get(atom, mpq(0)))

    def expansion(self, node: sp.sin | sp.cos) -> sp.Expr | None:
        """The same value in base angles, or None if the node's own argument is one."""
        slopes, offset = linear_form(node.args[0])
        fixed = [multiple(k, atom) for atom, k in slopes.items() if is_constant(atom)]
        phase = tidy(sp.Add, [to_sympy(offset), *fixed])
        cosine, sine = (Values({}).of(build(function, phase)) for function in (sp.cos, sp.sin))
        for atom, slope in slopes.items():
            if slope and not is_constant(atom):
                unit = _greatest_divisor(slope, self._units.get(atom, slope))
                base = multiple(unit, atom)
                if base == node.args[0]:
                    return None
                c, s = binomial_power(
                    build(sp.cos, base), build(sp.sin, base), int(abs(slope / unit))
                )
                s = s if slope > 0 else multiple(-1, s)
                cosine, sine = _combined(cosine, c, -1, sine, s), _combined(sine, c, 1, cosine, s)
        return sine if isinstance(node, sp.sin) else cosine

    def shifted(self, function: str, angle: sp.Expr) -> Iterator[tuple[str, sp.Expr, sp.Expr]]:
        """Links about the multiples of pi/2, for a claim that mentions pi."""
        sine, cosine = build(sp.sin, angle), build(sp.cos, angle)
        # Each quarter turn back takes sin to -cos, and cos to sin.
        cycle = [sine, multiple(-1, cosine), multiple(-1, sine), cosine]
        for k in _QUARTER_TURNS if self._has_pi else ():
            value = cycle[k % 4] if function == "sin" else cycle[(k - 1) % 4]
            yield function, difference(angle, k * sp.pi / 2), value


def _combined(a: sp.Expr, b: sp.Expr, sign: int, c: sp.Expr, d: sp.Expr) -> sp.Expr:
    """a*b + sign*c*d, where only a and c may be 0."""
    terms = [tidy(sp.Mul, [sp.Integer(k), x, y]) for k, x, y in ((1, a, b), (sign, c, d)) if x != 0]
    return tidy(sp.Add, terms)


def _greatest_divisor(a: Rational, b: Rational) -> Rational:
    top = math.gcd(int(a.numerator * b.denominator), int(b.numerator * a.denominator))
    return mpq(top, a.denominator * b.denominator)
