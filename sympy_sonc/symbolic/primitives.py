"""Antiderivatives and antidifferences, by SymPy. The checker differentiates or telescopes each."""

from contextlib import suppress
from typing import Any

import sympy as sp
from sympy.concrete.gosper import gosper_term
from sympy.integrals.manualintegrate import manualintegrate

from ..base.budget import OutOfTime, spend, work_limit
from ..checker.terms import Term, node, subterms, unknowns
from .calculus import Calculus
from .structure import joined, size_of

# Gosper's algorithm and partial fractions take time that grows with the numbers in the summand.
_LARGEST_SUMMAND, _LARGEST_NUMBER = 40, 16
_MOST_LOOKS = 6_000


class _Metered(sp.Dummy):
    """A variable that counts how often SymPy looks at it, which lets a budget stop SymPy."""

    @property
    def free_symbols(self) -> set[Any]:
        spend(1)
        return {self}


def primitive(f: Term, k: Term, is_discrete: bool, calculus: Calculus) -> Term | None:
    """Return a function of k whose derivative is f, or whose growth from k to k + 1 is f."""
    numbers = [
        t.value for t in subterms([f]) if t.head == "^" or t.head == "number" and is_discrete
    ]
    if size_of(f) > _LARGEST_SUMMAND or any(abs(c.numerator) > _LARGEST_NUMBER for c in numbers):
        return None
    if any(k in subterms(u.args) for u in unknowns(f)):
        return None
    expr, symbol = calculus.expr(f), calculus.expr(k)
    try:
        return (
            _antidifference(expr, symbol, calculus)
            if is_discrete
            else _antiderivative(expr, symbol, calculus)
        )
    except OutOfTime:
        raise
    except Exception:  # SymPy gives up in many ways, and may answer with a function that we lack
        return None


def _antiderivative(f: sp.Expr, t: sp.Expr, calculus: Calculus) -> Term:
    own = _Metered(real=True)
    with work_limit(_MOST_LOOKS):
        found = manualintegrate(f.xreplace({t: own}), own)
    # The first case is the general one. Where it does not hold, the checker will object.
    found = found.replace(sp.Piecewise, lambda first, *_: first[0])
    if found.has(sp.Integral, sp.I):
        raise NotImplementedError
    return calculus.term(found.xreplace({own: t}))


def _antidifference(f: sp.Expr, k: sp.Expr, calculus: Calculus) -> Term:
    with suppress(sp.PolynomialError, NotImplementedError):
        if (ratio := gosper_term(f, k)) is not None:
            return calculus.term(sp.factor(ratio * f))
    if not f.is_rational_function(k):
        raise NotImplementedError
    return joined(
        "+", [_by_polygamma(part, k, calculus) for part in sp.Add.make_args(sp.apart(f, k))]
    )


def _by_polygamma(fraction: sp.Expr, k: sp.Expr, calculus: Calculus) -> Term:
    """Return the antidifference of c/(k + a)**m."""
    c, power = fraction.as_independent(k, as_Add=False)
    base, exponent = power.as_base_exp()
    slope, n = base.diff(k), int(-exponent - 1)
    if slope.has(k) or n < 0:
        raise NotImplementedError
    u = calculus.term(base / slope)
    function = node("polygamma", n, u) if n else node("digamma", u)
    return joined("*", [calculus.term(c * slope**exponent * (-1) ** n / sp.factorial(n)), function])
