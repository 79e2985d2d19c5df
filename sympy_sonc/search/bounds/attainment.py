"""Whether an infimum may be called a minimum, where no point is known to attain it.

By Weierstrass's theorem it is attained if the points below some value of the function form a closed
and bounded set, on which the function is continuous. This only chooses a word in the printout.
"""

from __future__ import annotations

from gmpy2 import mpq

from ...checker import intervals as iv
from ...checker.analysis.narrowing import Box, Narrowing
from ...checker.analysis.rewriting import gap_of
from ...checker.evaluation import YES, enclosure
from ...checker.meaning import needs
from ...checker.polynomials.goal import Goal
from ...checker.polynomials.polynomial import Rational
from ...checker.terms import Term, all_of, subterms, unknowns, whole
from ...claims.claim import Part

_JUMPING = ("floor", "ceiling", "sign", "heaviside", "cases")


def is_attained(part: Part, level: Rational) -> bool:
    """The difference of the claim's sides is known to come below the level."""
    context, gap = part.sequent.context, gap_of(part.sequent.conclusion)
    variables = unknowns(gap, *context.known)
    integers = set(filter(context.is_whole, variables))
    about_integers = set(map(whole, integers))
    known = [h for h in context.known if h.head != "and" and h not in about_integers]
    with iv.precision(64):
        box = Narrowing([*filter(context.has_value, known), gap <= level], integers).narrowed({})
    box = {x: (box or {}).get(x, iv.WHOLE_LINE) for x in variables}
    is_bounded = all(iv.is_finite(high - low) for low, high in box.values())
    is_plain = gap.is_polynomial and part.goal.size == len(variables)
    if not (is_bounded or is_plain and _grows_in_every_direction(part.goal)):
        return False
    reals = [x for x in variables if x not in integers]
    limits = [*known, *needs(all_of(gap, *known))]
    limits += [x**2 > 0 for x in reals if 0 not in x.value.signs]
    limits += [t.args[0] > 0 for t in subterms([gap, *known]) if t.head == "pow"]
    jumps = any(t.head in _JUMPING and not t.is_constant for t in subterms([gap, *known]))
    return not reals or not jumps and all(_is_closed(formula, box) for formula in limits)


def _grows_in_every_direction(goal: Goal) -> bool:
    """Whether each variable has an even power of its own, and these outgrow the other terms."""
    squares = {e for e, c in goal.polynomial.items() if c > 0 and not any(k % 2 for k in e)}
    tops = [max((e[i] for e in squares if e[i] == sum(e)), default=0) for i in range(goal.size)]
    others = goal.polynomial.keys() - squares
    return all(tops) and all(sum(mpq(k, top) for k, top in zip(e, tops)) < 1 for e in others)


def _is_closed(formula: Term, box: Box) -> bool:
    if formula.head in (">=", "==") or enclosure(formula, box) == YES:
        return True
    return formula.head in ("and", "or") and all(_is_closed(part, box) for part in formula.args)
