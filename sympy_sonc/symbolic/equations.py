"""Solutions of small systems of equations, in terms of the symbols that are not solved for.

They are only proposals: some may be missing, and some may not be real for all values of those.

>>> x, y, a = sp.symbols("x y a", positive=True)
>>> list(solutions([x - 2*y, x*y - a], [x, y]))[0]
{y: sqrt(2)*sqrt(a)/2, x: sqrt(2)*sqrt(a)}
"""

import math
from collections.abc import Iterator, Sequence

import sympy as sp

from ..base.budget import spend
from .recognition import real_roots

_MOST_OPERATIONS = 120  # SymPy cannot be interrupted, so it is given nothing longer
_HIGHEST_POWER = 24
_INVERSES = {sp.exp: sp.log, sp.log: sp.exp, sp.sinh: sp.asinh, sp.atan: sp.tan, sp.tanh: sp.atanh}


def solutions(
    equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]
) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """Make each expression 0, solving for one unknown after another. One left free is 0, or 1."""
    equations = [e for e in map(tidied, equations) if e != 0]
    if not equations:
        yield {x: sp.S.One if x.is_nonzero else sp.S.Zero for x in unknowns}
        return
    if not all(e.has(*unknowns) and is_small(e) for e in equations):
        return
    options = [(e, _branches(e, unknowns)) for e in equations]
    chosen, branches = min(options, key=lambda o: sum(b[0] for b in o[1]) if o[1] else math.inf)
    for _, x, roots in branches:
        for root in roots:
            others = [e.subs(x, root) for e in equations if e is not chosen]
            for found in solutions(others, [y for y in unknowns if y != x]):
                if (value := tidied(root.subs(found))).is_finite is not False and not value.has(
                    sp.nan, sp.I
                ):
                    yield found | {x: value}


def is_small(expr: sp.Expr) -> bool:
    powers = (abs(p.exp.p) for p in expr.atoms(sp.Pow) if p.exp.is_Rational)
    return sp.count_ops(expr) <= _MOST_OPERATIONS and max(powers, default=0) <= _HIGHEST_POWER


def tidied(expr: sp.Expr) -> sp.Expr:
    """Return it as one quotient, in factors."""
    spend(2_000)
    return sp.factor(sp.together(expr)) if is_small(expr) and not expr.has(sp.Piecewise) else expr


def square_root(expr: sp.Expr, is_signed: bool) -> sp.Expr:
    """Take the squares out of the root. If it may be of either sign, they need no `Abs`."""
    outside, inside = sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(tidied(expr)):
        base, power = factor.as_base_exp()
        half = (
            power // 2
            if power.is_Integer and power > 0
            else -(-power // 2)
            if power.is_Integer
            else 0
        )
        outside *= (base if is_signed else abs(base)) ** half
        inside *= base ** (power - 2 * half)
    return outside * sp.sqrt(inside)


def _branches(
    equation: sp.Expr, unknowns: Sequence[sp.Symbol]
) -> list[tuple[float, sp.Symbol, list[sp.Expr]]]:
    """For each factor that can be 0, list a cost, the easiest unknown, and its values."""
    found = []
    for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(equation)):
        if base.has(*unknowns) and power.is_positive and not base.is_positive:
            options = [(x, roots) for x in unknowns if base.has(x) and (roots := _roots(base, x))]
            costs = [
                (sum(sp.count_ops(r) + 20 * len(r.atoms(sp.Pow)) + 9 for r in roots), x, roots)
                for x, roots in options
            ]
            found += [min(costs, key=lambda option: option[0])] if costs else []
    return found


def _roots(f: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Solve a quadratic in a power of x, or in one function of x that can be undone."""
    spend(2_000)
    f = sp.expand(f, power_base=False, log=False)
    powers: dict[sp.Expr, sp.Expr] = {}
    bases = set()
    for term in sp.Add.make_args(f):
        coefficient, moving = term.as_independent(x, as_Add=False)
        base, power = sp.powsimp(moving).as_base_exp()
        if power.has(x):  # as in exp(2*x)
            scale, rest = power.as_independent(x, as_Add=False)
            base, power = sp.exp(rest), scale * sp.log(base)
        power = power if moving.has(x) else sp.S.Zero
        bases |= {base} if power != 0 else set()
        powers[power] = powers.get(power, 0) + coefficient
    if len(bases) != 1:
        return []
    [u], values = bases, _values_of_the_base(powers)
    if u == x:
        return values
    if u.func in (sp.sin, sp.cos):
        phase = sp.pi / 2 if u.func is sp.sin else 0
        angles = [phase + side * sp.acos(value) for value in values for side in (1, -1)]
        return [r for angle in angles for r in _roots(u.args[0] - angle, x)]
    if u.func in _INVERSES:
        return [r for value in values for r in _roots(u.args[0] - _INVERSES[u.func](value), x)]
    return [r for value in values for r in _roots(u - value, x)] if u.is_Add else []


def _values_of_the_base(powers: dict[sp.Expr, sp.Expr]) -> list[sp.Expr]:
    """Return the values of u at which the sum of c*u**k is 0, over these k and c."""
    if len(powers) == 1:
        return [sp.S.Zero]
    if all(k.is_Integer and k >= 0 and c.is_Rational for k, c in powers.items()):
        return list(real_roots({int(k): c for k, c in powers.items()}))
    (low, c), *others = sorted(
        powers.items(), key=lambda p: (not p[0].is_Rational, p[0] if p[0].is_Rational else 0)
    )
    step = others[0][0] - low
    if len(others) == 1:
        levels = [-c / others[0][1]]
    elif len(others) == 2 and others[1][0] - low == 2 * step:
        (_, b), (_, a) = others
        root = square_root(b**2 - 4 * a * c, is_signed=True)
        levels = [(-b + root) / (2 * a), (-b - root) / (2 * a)]
    else:
        return []
    if step == 1:
        return levels
    roots = [square_root(v, True) if step == 2 else tidied(v) ** (1 / step) for v in levels]
    opposite = [-(tidied(-v) ** (1 / step)) for v in levels] if step.is_odd else []
    return [*roots, *(-r for r in roots if step.is_even), *opposite]
