"""The value of a SymPy tree at a point, by mpmath, in code that the package does not share."""

import operator
import os
from collections import Counter
from fractions import Fraction

import mpmath
import sympy as sp

mp = mpmath.mp.clone()
mp.dps = 90
TINY = mp.mpf(10) ** -55
LARGEST = 1e15  # beyond this, a random tree may have lost too many digits
SCALE = float(os.environ.get("SONC_SCALE", 1))
RELATIONS = {">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt}
RELATIONS |= {"==": operator.eq, "!=": operator.ne}
LEAST_ARGUMENTS = {"gamma": 0, "digamma": 0, "loggamma": 0, "LambertW": -1 / mp.e}
POLES = {"tan": "cos", "sec": "cos", "cot": "sin", "csc": "sin", "coth": "sinh", "csch": "sinh"}


class Undefined(Exception):
    """The tree has no value here, or is too close to a jump to tell."""


def seeds(count):
    """So many seeds for a property test. SONC_SCALE=100 asks for a hundred times as many."""
    return range(int(count * SCALE))


def tally(outcome_of, batch, size):
    """Count the outcomes of a batch of seeds, so that a test can ask for enough verdicts."""
    outcomes = Counter()
    for seed in range(batch * size, (batch + 1) * size):
        print("seed", seed)  # pytest shows this if the seed fails
        outcomes[outcome_of(seed)] += 1
    print(outcomes)
    return outcomes


def number(rational):
    return mp.mpf(int(rational.numerator)) / int(rational.denominator)


def sign(x):
    if abs(mp.im(x)) > TINY or 0 < abs(x) < TINY:
        raise Undefined
    return int(mp.sign(mp.re(x)))


def real(x):
    if abs(mp.im(x)) > TINY:
        raise Undefined
    return mp.re(x)


def close(a, b):
    return abs(a - b) <= mp.mpf(10) ** -30 * (1 + abs(a) + abs(b))


def holds(statement, point):
    if statement is sp.true or statement is sp.false:
        return bool(statement)
    if isinstance(statement, sp.Expr):
        statement = sp.Ge(statement, 0, evaluate=False)
    if statement.is_Relational:
        gap = value(statement.lhs, point) - value(statement.rhs, point)
        if statement.rel_op in ("==", "!="):
            return (abs(gap) < TINY) == (statement.rel_op == "==")
        return RELATIONS[statement.rel_op](sign(gap), 0)
    if isinstance(statement, sp.AppliedPredicate):
        x = value(statement.arguments[0], point)
        return mp.isint(x) if statement.function == sp.Q.integer else abs(mp.im(x)) < TINY
    return bool(statement.func(*[holds(part, point) for part in statement.args]))


def value(expr, point):
    result = _value(expr, point)
    if not abs(result) < LARGEST or TINY < abs(result) < 1 / LARGEST:
        raise Undefined
    return result


def _value(expr, point):
    if expr in point:
        known = point[expr]
        return value(known, {}) if isinstance(known, sp.Basic) else known
    if expr.is_Rational:
        return number(expr)
    if expr.is_Float:
        return number(Fraction(repr(float(expr))))
    if isinstance(expr, sp.Indexed) and expr.base in point:  # a function for all its entries
        return point[expr.base](*(int(value(index, point)) for index in expr.indices))
    if expr.is_Atom or isinstance(expr, sp.CRootOf):
        if not (expr.is_number and expr.is_finite):
            raise Undefined
        return (
            mp.mpc(*map(str, expr.evalf(100).as_real_imag()))
            if expr is sp.I
            else mp.mpf(str(expr.evalf(100)))
        )
    if isinstance(expr, sp.Piecewise):
        for branch, condition in expr.args:
            if holds(condition, point):
                return value(branch, point)
        raise Undefined
    if isinstance(expr, sp.Sum | sp.Product):
        return _series(expr, point)
    args, name = [value(arg, point) for arg in expr.args], type(expr).__name__
    if expr.is_Add:
        return sum(args)
    if expr.is_Mul:
        return mp.fprod(args)
    if expr.is_Pow:
        return _power(*args, mp.isint(args[1]))
    if name in ("Abs", "re", "im", "conjugate", "exp"):
        if name == "exp" and abs(args[0]) > 100:
            raise Undefined
        return getattr(mp, {"Abs": "fabs", "conjugate": "conj"}.get(name, name))(args[0])
    return _real_function(name, *map(real, args))


def _series(expr, point):
    """By Karr's convention, which is SymPy's."""
    body, *inner, (index, *limits) = expr.args
    body, (low, high) = (
        expr.func(body, *inner) if inner else body,
        (int(value(u, point)) for u in limits),
    )
    indices = range(low, high + 1) if high >= low else range(high + 1, low)
    parts = [value(body, point | {index: mp.mpf(k)}) for k in indices]
    if isinstance(expr, sp.Sum):
        return mp.fsum(parts) * (1 if high >= low else -1)
    if high < low and 0 in parts:
        raise Undefined
    return mp.fprod(parts) ** (1 if high >= low else -1)


def _power(base, power, is_whole):
    if abs(power) > 200 or (abs(base) < TINY and ((base and not is_whole) or real(power) <= 0)):
        raise Undefined
    if not is_whole and sign(base) < 0:
        raise Undefined
    return base ** (int(real(power)) if is_whole else real(power))


def _real_function(name, x, *others):
    if name in ("Max", "Min"):
        return (max if name == "Max" else min)(x, *others)
    if name in ("sign", "Heaviside"):
        steps = (-1, 0, 1) if name == "sign" else (0, others[0], 1)
        return mp.mpf(steps[sign(x) + 1])
    if name in ("floor", "ceiling", "frac", "Mod"):
        unit = others[0] if others else 1
        if not sign(unit):
            raise Undefined
        sign(x / unit - mp.nint(x / unit))
        below = mp.floor(x / unit)
        return {"floor": below, "ceiling": mp.ceil(x)}.get(name, x - unit * below)
    if name == "log":
        if any(sign(u) <= 0 for u in (x, *others)) or (others and not sign(others[0] - 1)):
            raise Undefined
        return mp.log(x, *others)
    if name in ("UnevaluatedExpr", "Named", "NamedPositive", "Bracketed"):
        return x
    if name in POLES and not sign(getattr(mp, POLES[name])(x)):
        raise Undefined
    if (name == "atanh" and sign(1 - abs(x)) <= 0) or (name[-1] == "h" and abs(x) > 100):
        raise Undefined
    if name in ("erf", "erfc") and abs(x) > 8:  # it is then too close to its limit
        raise Undefined
    if name == "atan2":
        if not sign(x) and sign(others[0]) == 0:
            raise Undefined
        return mp.atan2(x, others[0])
    if name == "polygamma" and sign(others[0]) <= 0:
        raise Undefined
    if name in LEAST_ARGUMENTS and sign(x - LEAST_ARGUMENTS[name]) <= 0:
        raise Undefined
    return real(getattr(mp, name.lower())(x, *others))
