"""SymPy's sums and products, taken apart and written out. Nothing is simplified.

>>> k, x = sp.symbols("k x")
>>> written_out(sp.Sum(x**k / (k + 1), (k, 1, 2)))
x**2/3 + x/2
"""

import sympy as sp

from ...base.budget import spend
from ...base.limits import MAX_TERMS
from ...base.messages import refusal
from ...base.trees import build, tidy

SERIES = {sp.Sum: "sum", sp.Product: "product"}
_WORK_OF_A_NODE = 10


def outermost(series: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr, sp.Expr]:
    """The summand, the index and the two limits. SymPy lists the innermost range first."""
    body, *inner, last = series.args
    if len(last) != 3:
        raise refusal(series, "it needs both of its limits")
    low, high = last[1:]
    is_endless = low is -sp.oo or high is sp.oo
    if low is sp.oo or high is -sp.oo:
        raise refusal(series, "an infinite range has to run upwards")
    if is_endless and isinstance(series, sp.Product):
        raise refusal(series, "its range is not finite; make the claim for each finite range")
    return series.func(body, *inner) if inner else body, *last


def written_out(series: sp.Expr) -> sp.Expr:
    """For limits that are integers."""
    body, index, low, high = outermost(series)
    indices = range(low, high + 1) if high >= low else range(high + 1, low)
    if indices.stop - indices.start > MAX_TERMS:
        raise refusal(series, f"it has more than {MAX_TERMS:,} terms")
    parts = [put_in(body, index, sp.Integer(k)) for k in indices]
    value = build(sp.Add if isinstance(series, sp.Sum) else sp.Mul, *parts)
    if high >= low or not parts:
        return value
    return build(sp.Mul if isinstance(series, sp.Sum) else sp.Pow, value, sp.S.NegativeOne)


def put_in(tree: sp.Basic, symbol: sp.Expr, value: sp.Expr) -> sp.Basic:
    """Where the symbol is free. The value is an integer or a new symbol, so no index captures it.

    Arithmetic on rationals is worked out, so that a[k + 1] becomes an entry such as a[3].
    """
    spend(_WORK_OF_A_NODE)
    if tree == symbol:
        return value
    if not tree.args or isinstance(tree, sp.CRootOf | sp.IndexedBase | sp.Idx | sp.MatrixSymbol):
        return tree
    if type(tree) in (*SERIES, sp.Integral):
        body, index, *limits = outermost(tree)
        body = body if index == symbol else put_in(body, symbol, value)
        return tree.func(body, (index, *(put_in(limit, symbol, value) for limit in limits)))
    if symbol in getattr(tree, "variables", ()):
        raise refusal(tree, f"it varies {symbol}, which has to be whole here")
    args = [put_in(arg, symbol, value) for arg in tree.args]
    if (tree.is_Add or tree.is_Mul) and all(arg.is_Rational for arg in args):
        return tree.func(*args)
    if tree.is_Pow and args[0].is_Rational and args[0] != 0 and args[1] is sp.S.NegativeOne:
        return args[0] ** args[1]
    return tree if tuple(args) == tree.args else tidy(tree.func, args)
