"""The exact check of a "no": a counterexample, or a curve to minus infinity."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ..checker import polynomial as poly
from ..checker.polynomial import Polynomial, Rational
from ..checker.steps import coefficient_ranges
from .claim import Claim
from .coercion import Comparison, to_sympy
from .constants import sign_of

Point = dict[sp.Expr, sp.Expr]
Path = dict[Rational, Rational]  # a sum of powers of t: {power: coefficient}

_SIGNS_ALLOWED = {">=": (0, 1), ">": (1,), "==": (0,), "!=": (-1, 1)}


def point_of(claim: Claim, values: Sequence[sp.Expr]) -> Point:
    """The symbols' values, from those of the goal's variables."""
    reader = claim.reader
    point = {
        symbol: sp.log(values[reader.index[power]]) / sp.log(base)
        for power, (base, symbol) in reader.exponentials.items()
    }
    point |= {s: reader.directions[i] * values[i] for i, s in enumerate(reader.plain_symbols)}
    return {symbol: point[symbol] for symbol in reader.symbols}


def value_in_domain(claim: Claim, point: Point) -> sp.Expr | None:
    """The claim's expression at the point, or None unless the point is surely in the domain."""
    for symbol, value in point.items():
        if sign_of(value) is None or not sp.check_assumptions(value, **symbol.assumptions0):
            return None
    if not all(
        sign_of(claim.substitute(divisor, point).doit()) for divisor, _ in claim.reader.poles
    ):
        return None
    if any(
        sign_of(_difference(claim, c, point)) not in _SIGNS_ALLOWED[c.relation] for c in claim.given
    ):
        return None
    return _difference(claim, claim.inequality, point)


def violation(claim: Claim, point: Point) -> sp.Expr | None:
    """The value at the point if it is a counterexample, and otherwise None."""
    value = value_in_domain(claim, point)
    sign = None if value is None else sign_of(value)
    if sign is None or sign in _SIGNS_ALLOWED[claim.inequality.relation]:
        return None
    return value if sign else sp.S.Zero


def falls_without_bound(claim: Claim, paths: Sequence[Path]) -> bool:
    """Whether, as the integer t grows, the paths stay in the domain and the value tends to -oo.

    There is one path for each variable; those of constants and absolute values are ignored.
    """
    reader, goal = claim.reader, claim.goal()
    sources = [*reader.plain_symbols, *(symbol for _, symbol in reader.exponentials.values())]
    indices = [*range(len(reader.plain_symbols)), *(reader.index[v] for v in reader.exponentials)]
    if len(set(sources)) < len(sources):
        return False  # x and exp(x) cannot both be sums of powers of t
    curve = [poly.variable(i, reader.size + 1) for i in range(reader.size)]
    for i, symbol in zip(indices, sources):
        curve[i] = {(*(0,) * reader.size, k): c for k, c in paths[i].items() if c}
        stays_at_one = curve[i] == poly.constant(1, reader.size + 1)
        if stays_at_one and symbol.is_nonzero and symbol not in reader.index:
            return False  # exp(symbol) == 1 puts the symbol at 0
        whole = all(k >= 0 and k % 1 == 0 and c % 1 == 0 for k, c in paths[i].items())
        if not _is_ordinary(symbol) or (
            symbol.is_integer and not (whole and symbol in reader.index)
        ):
            return False

    def leading(f: Polynomial) -> tuple[int, Rational]:
        """The sign for large t, and the power of t."""
        ranges = {e: r for e, r in coefficient_ranges(goal, f).items() if any(r)}
        if not ranges:
            return 0, 0
        top = max(ranges, key=lambda e: e[-1])
        low, high = ranges[top]
        if low <= 0 <= high or any(any(e[:-1]) for e in ranges):
            raise ArithmeticError
        return (1 if low > 0 else -1), top[-1]

    try:
        for i, inside in reversed(claim.absolutes.items()):
            curve[i] = poly.scale(_along(inside, curve), leading(_along(inside, curve))[0])
        conditions = [
            *(
                (poly.variable(i, reader.size), ">" if sign == "positive" else ">=")
                for i, sign in enumerate(goal.signs)
                if sign != "real"
            ),
            *((divisor, "!=") for _, divisor in reader.poles),
            *claim.constraints,
        ]
        sign, power = leading(_along(goal.polynomial, curve))
        sign_below, power_below = leading(_along(claim.denominator, curve))
        return (sign * sign_below < 0 and power > power_below) and all(
            leading(_along(f, curve))[0] in _SIGNS_ALLOWED[relation] for f, relation in conditions
        )
    except ArithmeticError:
        return False


def curve_of(claim: Claim, paths: Sequence[Path], t: sp.Expr) -> Point:
    return point_of(
        claim, [sp.Add(*(to_sympy(c) * t ** to_sympy(k) for k, c in p.items())) for p in paths]
    )


def _difference(claim: Claim, comparison: Comparison, point: Point) -> sp.Expr:
    # doit() evaluates what the user, or a saved file, left unevaluated.
    return (
        claim.substitute(comparison.left, point) - claim.substitute(comparison.right, point)
    ).doit()


def _is_ordinary(symbol: sp.Expr) -> bool:
    """Whether the symbol is assumed nothing but a sign and, perhaps, to be an integer."""
    known = ("integer", "nonnegative", "nonpositive", "nonzero")
    model = sp.Dummy(real=True, **{name: True for name in known if getattr(symbol, f"is_{name}")})
    return bool(symbol.assumptions0.items() <= model.assumptions0.items())


def _along(f: Polynomial, curve: Sequence[Polynomial]) -> Polynomial:
    terms = []
    for exponent, c in f.items():
        factors = [(poly.constant(c, len(curve) + 1), 1)]
        for path, a in zip(curve, exponent):
            if a >= 0 and a.denominator == 1:
                factors.append((path, int(a)))
                continue
            if not path and a > 0:
                factors.append((path, 1))
                continue
            e, k = next(iter(path.items()), ((), 0))
            power = poly.rational_power(k, a) if len(path) == 1 and k > 0 else None
            if power is None:
                raise ArithmeticError
            factors.append(({tuple(a * b for b in e): power}, 1))
        terms.append(poly.product(factors, len(curve) + 1))
    return poly.add(*terms)
