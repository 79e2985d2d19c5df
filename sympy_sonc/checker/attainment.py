"""Weierstrass's theorem: that an infimum is a minimum, where no point is known to attain it.

It is attained if the points below some value of the function form a closed and bounded set, on
which the function is continuous.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from . import intervals as iv
from .analysis.narrowing import Box, Narrowing
from .context import Context
from .evaluation import YES, enclosure
from .expansion import Expander, Variable
from .meaning import is_true, needs
from .terms import Term, is_variable, subterms, unknowns, whole

_JUMPING = ("floor", "ceiling", "sign", "heaviside", "cases")


def has_a_minimum(gap: Term, conditions: Sequence[Term], level: Term) -> bool:
    """Tell whether the term is least somewhere. It is known to reach the constant `level`."""
    context = Context([*map(is_true, conditions), *needs(gap)])
    variables = unknowns(gap, *context.known)
    integers = set(filter(context.is_whole, variables))
    about_integers = set(map(whole, integers))
    known = [h for h in context.known if h.head != "and" and h not in about_integers]
    with iv.precision(64):
        box = Narrowing([*filter(context.has_value, known), gap <= level], integers).narrowed({})
    box = {x: (box or {}).get(x, iv.WHOLE_LINE) for x in variables}
    is_bounded = all(iv.is_finite(high - low) for low, high in box.values())
    if not all(map(is_variable, variables)) or not (is_bounded or _is_coercive(gap, variables)):
        return False
    parts = [t for t in subterms([gap, *known]) if not t.is_constant]
    limits = [*known, *(t.args[0] > 0 for t in parts if t.head == "pow")]
    is_continuous = not any(t.head in _JUMPING for t in parts)
    return (
        len(integers) == len(variables) or is_continuous and all(_is_closed(f, box) for f in limits)
    )


def _is_coercive(gap: Term, variables: Sequence[Term]) -> bool:
    """Tell whether each variable has an even power of its own, and these outgrow the rest."""
    if not gap.is_polynomial:
        return False
    f = Expander([Variable(x, False, "real", "real") for x in variables], {}).read(gap).numerator
    squares = {e for e, c in f.items() if c > 0 and not any(k % 2 for k in e)}
    tops = [
        max((e[i] for e in squares if e[i] == sum(e)), default=0) for i in range(len(variables))
    ]
    others = f.keys() - squares
    return all(tops) and all(sum(mpq(k, top) for k, top in zip(e, tops)) < 1 for e in others)


def _is_closed(formula: Term, box: Box) -> bool:
    if formula.head in (">=", "==") or enclosure(formula, box) == YES:
        return True
    return formula.head in ("and", "or") and all(_is_closed(part, box) for part in formula.args)
