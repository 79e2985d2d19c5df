"""A zero that is known to many digits, as an exact number. It is a guess until a proof uses it.

>>> import mpmath
>>> from ...checker.functions import sin
>>> from ...checker.terms import unknown
>>> x, context = unknown("x"), mpmath.mp.clone()
>>> context.dps = DIGITS + 10
>>> exact_zero(3 * sin(2 * x) - 1, x, (context.pi - context.asin(context.mpf(1) / 3)) / 2)
-asin(1/3)/2 + pi/2
"""

import math
from collections.abc import Iterator
from typing import Any

import sympy as sp

from ...base.budget import tick
from ...checker.terms import Term, subterms
from ...errors import InvalidInputError
from ...points.term_values import PreciseValues
from ...symbolic.numbers import enclose
from ...symbolic.plain_numbers import written
from ...symbolic.recognition import algebraic, as_mpf, as_rational, closed_form, recognised
from ...symbolic.structure import is_transcendental, variables_of

DIGITS = 45
_DIGITS_FOR_AN_EQUATION = 400
_DEGREES = (1, 2, 4, 8, 16, 32)
_INVERSES = {
    "exp": sp.log,
    "log": sp.exp,
    **{"asin": sp.sin, "acos": sp.cos, "atan": sp.tan},
    **{"sinh": sp.asinh, "asinh": sp.sinh, "acosh": sp.cosh, "tanh": sp.atanh, "atanh": sp.tanh},
}


def exact_zero(gap: Term, x: Term, near: Any) -> sp.Expr | None:
    """`near` is an mpmath number, right to `DIGITS` digits."""
    found = closed_form(near, DIGITS - 5)
    found = found if found is not None and _is_near(found, near) else None
    if found is not None and not found.has(sp.CRootOf, sp.atan):  # those may have a plainer form
        return found
    try:
        return _by_inverting(gap, x, near) or _as_a_root(gap, x, near) or found
    except ArithmeticError, ValueError, TypeError:  # mpmath has left the range of a function
        return found


def _by_inverting(gap: Term, x: Term, near: Any) -> sp.Expr | None:
    """Where some part of the term has a simple value, and x occurs in that part only once."""
    values = PreciseValues({x: near}, near.context)
    for part in reversed(subterms([gap])):
        if is_transcendental(part) or part is gap and not _is_algebraic(gap):
            value = sp.S.Zero if part is gap else recognised(values.of(part), DIGITS - 10)
            found = None if value is None else _solved(part, value, values)
            if found is not None and _is_near(found, near):
                return found
    return None


def _solved(term: Term, value: sp.Expr, values: PreciseValues) -> sp.Expr | None:
    """The value of x at which the term has this value, on the branch that `values` are on."""
    tick()
    if term.head == "unknown":
        return value
    moving = [arg for arg in term.args if variables_of(arg)]
    if len(moving) != 1:
        return None
    near = values.of(moving[0])
    options = (u for u in _arguments(term, value, near) if _is_near(u, near))
    argument = next(options, None)
    return None if argument is None else _solved(moving[0], argument, values)


def _arguments(term: Term, value: sp.Expr, near: Any) -> Iterator[sp.Expr]:
    """What its one moving argument may be, if the term has this value."""
    head, constants = term.head, [written(arg) for arg in term.args if arg.is_constant]
    if head in ("+", "*"):
        yield value - sp.Add(*constants) if head == "+" else value / sp.Mul(*constants)
    elif head == "pow" and term.args[0].is_constant:
        yield sp.log(value) / sp.log(constants[0])
    elif head in ("^", "pow", "abs", "cosh"):
        power = sp.Rational(str(term.value)) if head == "^" else (*constants, sp.S.One)[0]
        size = sp.acosh(value) if head == "cosh" else abs(value) ** (1 / power)
        yield from (size, -size)
    elif head in ("sin", "cos", "tan"):
        angle, turns = getattr(sp, f"a{head}")(value), int(near / math.pi)
        yield from (
            k * sp.pi + side * angle for k in range(turns - 1, turns + 2) for side in (1, -1)
        )
    elif head in _INVERSES:
        yield _INVERSES[head](value)


def _as_a_root(gap: Term, x: Term, near: Any) -> sp.Expr | None:
    """Refine the zero to many digits, and look for the integer polynomial that it is a root of."""
    if not _is_algebraic(gap):
        return None
    start = as_mpf(as_rational(near), _DIGITS_FOR_AN_EQUATION + 20)
    root = start.context.findroot(
        lambda value: PreciseValues({x: value}, start.context).of(gap),
        (start, start * (1 + start.context.mpf(10) ** -DIGITS)),
    )
    found = algebraic(as_rational(root), _DIGITS_FOR_AN_EQUATION, _DEGREES)
    return found if found is not None and _is_near(found, near) else None


def _is_algebraic(gap: Term) -> bool:
    heads = {part.head for part in subterms([gap]) if part.is_constant}
    return not is_transcendental(gap) and heads <= {"number", "root", "+", "*", "^", "abs"}


def _is_near(exact: sp.Expr, near: Any) -> bool:
    try:
        low, _ = enclose(exact)
    except InvalidInputError:  # it is not real
        return False
    error = near.context.mpf(int(low.numerator)) / int(low.denominator) - near
    return bool(abs(error) <= 10.0 ** (15 - DIGITS) * max(1, abs(near)))
