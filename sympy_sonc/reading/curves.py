"""The exact check that an expression tends to minus infinity along a curve.

Along the curve, every variable is a polynomial in exp(t), t and log(t), which follow the goal's own
variables in each exponent. Any power of one of these outgrows all powers of the next. So for large
t, a polynomial has the sign of its last term in that order.
"""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp
from gmpy2 import mpq

from ..checker import polynomial as poly
from ..checker.constants import coefficient_ranges
from ..checker.goal import Case
from ..checker.polynomial import Exponent, Polynomial, Rational
from ..trees import Named, NamedPositive
from .claim import Claim
from .coercion import nodes_of, to_sympy
from .logic import AllOf, IsReal, leaves
from .unknowns import assumptions_of, family_of
from .values import SIGNS_ALLOWED
from .witness import Point, point_of

Path = dict[Rational, Rational]  # a sum of powers of t: {power: coefficient}

_NO_GROWTH = (0, 0, 0)
_RELATION_OF_SIGN = {"positive": ">", "nonnegative": ">="}


class _Unknown(Exception):
    """A value along the curve is no polynomial, or its sign cannot be told."""


def falls_without_bound(claim: Claim, paths: Sequence[Path]) -> bool:
    """Whether, as the integer t grows, the paths stay in the domain and the value tends to -oo.

    There is one path for each variable, but only those of the symbols are used. A symbol that
    occurs only in exponents has the path of its exponential.
    """
    reader, part = claim.reader, claim.parts[-1]
    sources = dict(enumerate(reader.plain_symbols))
    for power, (_, symbol) in reader.survey.exponentials.items():
        if symbol not in sources.values():
            sources[reader.index[power]] = symbol
    families = [*map(family_of, sources.values())]
    fixed = all(argument.is_Integer for _, arguments in families for argument in arguments)
    if not fixed or len(set(families)) < len(families):
        return False  # two entries might be one number
    if any(isinstance(leaf, IsReal) for leaf in leaves(AllOf(part.hypotheses))):
        return False
    for i, symbol in sources.items():
        path, is_plain = {k: c for k, c in paths[i].items() if c}, symbol in reader.index
        if path == {0: 1} and symbol.is_nonzero and not is_plain:
            return False  # exp(symbol) == 1 puts the symbol at 0
        whole = is_plain and all(k >= 0 and k % 1 == 0 and c % 1 == 0 for k, c in path.items())
        if not _is_ordinary(symbol) or (symbol.is_integer and not whole):
            return False
    try:
        curve = _Curve(claim, {i: paths[i] for i in sources})
        inside = all(
            curve.sign(poly.variable(i, reader.size)) in SIGNS_ALLOWED[_RELATION_OF_SIGN[kind]]
            for i in sources
            if (kind := part.goal.signs[i]) != "real"
        )
        defined = all(curve.sign(divisor) for _, divisor in reader.divisors)
        sign, growth = curve.leading(part.goal.polynomial)
        sign_below, growth_below = curve.leading(poly.product(part.goal.denominators, reader.size))
        falls = sign * sign_below < 0 and growth > growth_below
        return falls and inside and defined and curve.holds(part.constraints)
    except _Unknown:
        return False


def curve_of(claim: Claim, paths: Sequence[Path], t: sp.Expr) -> Point:
    return point_of(
        claim, [sp.Add(*(to_sympy(c) * t ** to_sympy(k) for k, c in p.items())) for p in paths]
    )


class _Curve:
    """A variable whose value is not known along the curve stands for itself."""

    def __init__(self, claim: Claim, paths: dict[int, Path]) -> None:
        self._reader, self._goal = claim.reader, claim.parts[-1].goal
        size, survey = claim.reader.size, claim.reader.survey
        self._values = [poly.variable(i, size + 3) for i in range(size)]
        for i, path in paths.items():
            self._values[i] = {self._exponent(0, k, 0): c for k, c in path.items() if c}
        for node in sorted(survey.derived, key=lambda node: len(nodes_of(node))):  # inner first
            i = claim.reader.index[node]
            value = None if node in survey.constants or i in paths else self._value_of(node)
            if value is not None:
                self._values[i] = value

    def leading(self, f: Polynomial) -> tuple[int, Exponent]:
        """The sign for large t, and the powers of exp(t), t and log(t) that dominate."""
        ranges = coefficient_ranges(self._goal, self._along(f))
        ranges = {e: ends for e, ends in ranges.items() if any(ends)}
        if not ranges:
            return 0, _NO_GROWTH
        low, high = ranges[max(ranges)]
        if low <= 0 <= high or any(any(e[:-3]) for e in ranges):
            raise _Unknown
        return (1 if low > 0 else -1), max(ranges)[-3:]

    def sign(self, f: Polynomial) -> int:
        return self.leading(f)[0]

    def holds(self, case: Case) -> bool:
        facts_hold = all(self.sign(f) in SIGNS_ALLOWED[relation] for f, relation in case.facts)
        return facts_hold and all(any(map(self.holds, choice)) for choice in case.choices)

    def _value_of(self, node: sp.Expr) -> Polynomial | None:
        if node.func not in (sp.Abs, sp.Max, sp.Min, sp.exp, sp.log, Named, NamedPositive):
            return None
        if node in self._reader.survey.exponentials and node.args[0] not in self._reader.index:
            return None
        arguments = [self._reader.read(argument) for argument in node.args]
        if any(denominators for _, denominators in arguments):
            return None
        options = [numerator for numerator, _ in arguments]
        if isinstance(node, sp.Abs):
            options.append(poly.scale(options[0], -1))
        side, best = (-1 if isinstance(node, sp.Min) else 1), options[0]
        for other in options[1:]:
            if side * self.sign(poly.subtract(other, best)) > 0:
                best = other
        u, t, log_t = self._along(best), self._exponent(0, 1, 0), self._exponent(0, 0, 1)
        if node.func is sp.exp:
            is_known = u.keys() <= {t, log_t}
            return {self._exponent(u.get(t, 0), u.get(log_t, 0), 0): mpq(1)} if is_known else None
        if isinstance(node, sp.log):
            *others, a, b, c = max(u, default=log_t)
            is_known = list(u.values()) == [1] and not any(others) and not c
            return poly.add({t: mpq(a)}, {log_t: mpq(b)}) if is_known else None
        return u

    def _exponent(self, *growth: Rational) -> Exponent:
        return (*(0,) * self._reader.size, *growth)

    def _along(self, f: Polynomial) -> Polynomial:
        size, terms = len(self._values) + 3, []
        for exponent, c in f.items():
            factors = [(poly.constant(c, size), 1)]
            for value, a in zip(self._values, exponent):
                if a >= 0 and a.denominator == 1:
                    factors.append((value, int(a)))
                elif not value and a > 0:
                    factors.append((value, 1))
                else:
                    e, k = next(iter(value.items()), ((), 0))
                    power = poly.rational_power(k, a) if len(value) == 1 and k > 0 else None
                    if power is None:
                        raise _Unknown
                    factors.append(({tuple(a * b for b in e): power}, 1))
            terms.append(poly.product(factors, size))
        return poly.add(*terms)


def _is_ordinary(symbol: sp.Expr) -> bool:
    """Whether the symbol is assumed nothing but a sign and, perhaps, to be an integer."""
    if isinstance(symbol, sp.re | sp.im):
        return assumptions_of(symbol.args[0]).items() <= sp.Dummy(complex=True).assumptions0.items()
    known = ("integer", "nonnegative", "nonpositive", "nonzero")
    model = sp.Dummy(real=True, **{name: True for name in known if getattr(symbol, f"is_{name}")})
    return bool(assumptions_of(symbol).items() <= model.assumptions0.items())
