"""The value of a constant term, as SymPy would write it. SymPy simplifies: do not trust it.

>>> x = sp.Symbol("x")
>>> evaluated_at(sp.floor(sp.sqrt(x) * 10) + sp.Max(x, 3), {x: sp.Integer(2)})
17
"""

from collections.abc import Mapping

import sympy as sp

from ..base.budget import tick
from ..base.trees import replaced
from ..checker.context import Context
from ..checker.terms import Term
from ..checker.translation.coercion import to_sympy
from ..checker.translation.expressions import Translator
from ..errors import InvalidCertificateError, InvalidInputError
from .numbers import bounds_of
from .spelling import HEADS, Spelling

_MOST_BITS_IN_A_VALUE = 2**22
# SymPy simplifies a root by factoring its base and raising it, which is slow for long numbers.
_MOST_BITS_IN_A_ROOT = 2_000
_BY_CASES = ("abs", "max", "min", "sign", "heaviside", "floor", "ceiling", "cases", "provided")
# SymPy knows values of these that the checker does not, such as zeta(3).
SPECIAL = (
    "digamma",
    "polygamma",
    "expint",
    "si",
    "besselj",
    "besseli",
    "elliptic_k",
    "elliptic_e",
    "hyp2f1",
)


class NoValue(Exception):
    """The expression is undefined at the point, or its value there cannot be settled."""


def evaluated_at(expr: sp.Expr, point: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    try:
        return value_of(Translator().real(replaced(expr, point)))
    except InvalidInputError:
        raise NoValue from None


def value_of(term: Term, keeps_functions: bool = False) -> sp.Expr:
    context, spelling = Context(), Spelling()
    known: dict[Term, sp.Expr] = {}

    def of(term: Term) -> sp.Expr:
        if term not in known:
            tick()
            known[term] = evaluated(term)
        return known[term]

    def evaluated(term: Term) -> sp.Expr:
        if not term.args:
            return spelling.expr(term)
        if term.head in SPECIAL:
            other = context.forms.rewritten(term)
            return of(other) if other else HEADS[term.head](*map(of, term.args), evaluate=False)
        if term.head in _BY_CASES:
            return of(_case_that_applies(term, context))
        values = [*map(of, term.args)]
        if term.head in ("+", "*"):
            is_slow = 0 not in values and any(map(has_long_root, values))
            return HEADS[term.head](*values, evaluate=not is_slow)
        if term.head in ("^", "pow"):
            return _power(term, values[0], values[1] if values[1:] else to_sympy(term.value))
        if bounds_of(term, 64) is None:
            raise NoValue
        # SymPy would turn exp(r*log(b)) into the long root b**r.
        is_slow = term.head == "exp" and values[0].has(sp.log) and _longest(values[0]) > 64
        return HEADS[term.head](*values, evaluate=not (is_slow or keeps_functions))

    try:
        if not (term.is_constant and context.has_value(term)):
            raise NoValue
        return of(term)
    except InvalidCertificateError:  # a number on the way is too long
        raise NoValue from None


def _case_that_applies(term: Term, context: Context) -> Term:
    """SymPy would compare the numbers in floats."""
    if term.head == "provided":
        return term.args[0]
    other = context.forms.rewritten(term)
    if other is None:
        raise NoValue
    return other


def _power(term: Term, base: sp.Expr, power: sp.Expr) -> sp.Expr:
    unevaluated = sp.Pow(base, power, evaluate=False)
    if base.is_Rational and power.is_Integer:
        if abs(power.p) * (_longest(base) - 1) > _MOST_BITS_IN_A_VALUE:
            raise NoValue
    elif bounds_of(term, 64) is None:
        raise NoValue
    return unevaluated if has_long_root(unevaluated) and base != 1 else base**power


def has_long_root(value: sp.Expr) -> bool:
    is_root = value.is_Pow and value.exp.is_Rational and not value.exp.is_Integer
    if is_root and _longest(value.base) * value.exp.q > _MOST_BITS_IN_A_ROOT:
        return True
    return any(map(has_long_root, value.args))


def _longest(value: sp.Expr) -> int:
    return max(
        (max(r.p.bit_length(), r.q.bit_length()) for r in value.atoms(sp.Rational)), default=1
    )
