"""Rules that let a function such as erfc stand alone, so that a derivative is free of it."""

from contextlib import suppress

import sympy as sp
from gmpy2 import mpq

from ....checker.analysis.derivative import Derivative
from ....checker.analysis.limits import limit
from ....checker.analysis.rewriting import General, Replace, Restate, Split
from ....checker.context import Context
from ....checker.functions import HALF, ROWS
from ....checker.intervals import is_finite
from ....checker.proof import Step
from ....checker.sequent import Unfold
from ....checker.terms import ONE, ZERO, Term, substituted, subterms
from ....numerics.short_numbers import simplest_between
from ....symbolic.calculus import Calculus
from ....symbolic.structure import joined, variables_of
from ...proposals import DOES_NOT_APPLY, Cost, Proposals, Reduction
from ...situations import TermSituation
from ..sequences.termwise import linear_in
from ..sequences.unrolling import Rewriting
from ..terms.restating import holding, without_denominators

# The derivative of each, or else its growth from x to x + 1, is of a simpler kind than itself.
_BY_DERIVATIVES = ("erf", "erfc", "expint", "si")
_SPECIAL = (*_BY_DERIVATIVES, "digamma", "polygamma", "loggamma")
_ELLIPTIC, _NEAR_ZERO = ("elliptic_k", "elliptic_e"), mpq(1, 4)
_COST_OF_A_LIMIT = 3
_MOST_VARIABLES, _LATEST_CUT, _ROUNDING = 3, 20, 1e-9


def let_it_stand_alone(situation: TermSituation) -> Proposals:
    """Divide by what multiplies the one special function of the claim."""
    calculus = situation.calculus
    parts = [t for t in subterms([situation.gap]) if t.head in _SPECIAL and not t.is_constant]
    for part in (t for t in parts if t.head == "expint"):
        if lower := situation.context.forms.rewritten(part):
            yield Reduction([Replace(part, calculus.tidied(lower))], supersedes=True)
            return
    linear = len(parts) == 1 and linear_in(situation.gap, parts, calculus)
    if not linear or (factor := calculus.factored(linear[0][0])).is_constant:
        return
    if not (side := situation.sign_of(factor)):
        return
    factor = calculus.tidied(side * factor)
    own = [
        u
        for u in (factor.args if factor.head == "*" else [factor])
        if 0 in situation.context.signs(u)
    ]
    if own and own[0] in situation.own_variables:
        yield Reduction(
            [Split(own[0] > 0 if situation.sign_of(own[0]) > 0 else own[0] < 0)], supersedes=True
        )
        return
    gap = joined("*", [side * ONE, parts[0]]) + _by_exponentials(linear[1], factor, calculus)
    rewriting = Rewriting(situation.sequent)
    rewriting.show(factor > 0)
    yield Reduction(
        [*rewriting.steps, Restate(situation.alike(calculus.tidied(gap)), factor)], supersedes=True
    )


def fall_to_the_limit(situation: TermSituation) -> Proposals:
    """Follow a difference that tends to 0 back from infinity, as far as it is monotonic."""
    gap, calculus = situation.gap, situation.calculus
    is_special = any(t.head in _BY_DERIVATIVES for t in subterms([gap]))
    if not (
        is_special
        or 1 < len(situation.variables) <= _MOST_VARIABLES
        and situation.is_transcendental
    ):
        return
    for x in situation.own_variables:
        if situation.ends(x, True):
            continue
        yield Cost(_COST_OF_A_LIMIT)
        if not _tends_to_zero(gap, x, situation.context):
            continue
        slope = calculus.derivative(gap, x)
        if any(t.head in (*_SPECIAL, "log") and x in variables_of(t) for t in subterms([slope])):
            continue
        slope = _by_exponentials(slope, ONE, calculus)
        growth, rest = slope.args if slope.head == "*" else (ONE, slope)
        steps, limits = list[Step](), tuple(end.bounding(x) for end in situation.ends(x, False))
        if len(rising := situation.values(x)[situation.shares(rest) > _ROUNDING]):
            if len(situation.variables) > 1 or rising.max() > _LATEST_CUT:
                continue
            cut = simplest_between(
                *(mpq(abs(rising.max()) * share + rising.max()) for share in (0.5, 1.5))
            )
            steps, limits = [Split(x < cut)], (x >= cut,)
        # Squares cannot see past a factor such as sqrt(pi).
        constant, core = sp.factor_terms(calculus.expr(-rest)).as_independent(
            calculus.expr(x), as_Add=False
        )
        if not (constant.is_number and constant.is_nonzero):
            constant, core = sp.S.One, constant * core
        steps += [Derivative(x, (), False, limits, slope, situation.is_strict), Unfold()]
        yield Reduction(
            [
                *steps,
                Restate(
                    situation.alike(calculus.term(sp.sign(constant) * core)),
                    growth * calculus.term(abs(constant)),
                ),
            ]
        )


def expand_at_zero(situation: TermSituation) -> Proposals:
    """Write an elliptic integral as a hypergeometric function, which has derivatives at 0."""
    parts = [t for t in subterms([situation.gap]) if t.head in _ELLIPTIC and not t.is_constant]
    if not parts or len(situation.variables) > 1 or not situation.box:
        return
    [(x, (low, high))], calculus = situation.box.items(), situation.calculus
    if not low <= 0 <= high:
        return
    [m] = situation.new_variables(1, "mt")
    general = situation.alike(
        *(calculus.put(side, x, m**HALF) for side in situation.conclusion.args)
    )
    if (
        parts[0].args[0] is x**2
        and m**HALF not in subterms([general])
        and is_finite(high)
        and low == 0
    ):
        end = situation.constant_end(x, True)
        known = [m > 0 if situation.context.shows(x > 0) else m >= 0]
        known += [end._replace(term=calculus.tidied(end.term**2)).bounding(m)] if end else []
        step = General(tuple(known), holding(general), (((m, x**2),),))
        yield Reduction([step, Restate(substituted(general, {m: x**2}), ONE)], supersedes=True)
    elif high > _NEAR_ZERO:
        yield Reduction([Split(x > _NEAR_ZERO)], supersedes=True)
    else:
        rewriting = Rewriting(situation.sequent)
        for part in parts:
            rewriting.take(Replace(part, ROWS[part.head].same_as(*part.args)))  # type: ignore[misc]
        cleared = without_denominators(situation.after(rewriting.steps[-1], rewriting.goal))  # type: ignore[arg-type]
        yield Reduction([*rewriting.steps, *filter(None, [cleared])], supersedes=True)


def _tends_to_zero(term: Term, x: Term, context: Context) -> bool:
    with suppress(*DOES_NOT_APPLY):
        return context.same(limit(term, x, 1, context), ZERO)
    return False


def _by_exponentials(top: Term, bottom: Term, calculus: Calculus) -> Term:
    """Write a quotient as a sum, with one summand for each exponential. Its limit is then plain."""
    groups: dict[sp.Expr, sp.Expr] = {}
    for part in sp.Add.make_args(calculus.expr(calculus.expanded(top))):
        quotient = sp.powsimp(part / calculus.expr(bottom), combine="exp")
        growth = sp.Mul(*(f for f in sp.Mul.make_args(quotient) if f.func is sp.exp))
        groups[growth] = groups.get(growth, 0) + quotient / growth
    return joined(
        "+",
        [
            calculus.term(growth) * calculus.simplest(calculus.term(c))
            for growth, c in groups.items()
        ],
    )
