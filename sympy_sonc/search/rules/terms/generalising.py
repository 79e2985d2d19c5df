"""Rules that prove a more general claim, in variables that stand for parts of this one."""

import itertools
from collections.abc import Iterator, Mapping

import numpy as np
from gmpy2 import mpq

from ....checker import intervals as iv
from ....checker.analysis.rewriting import General, Restate, Split
from ....checker.evaluation import enclosure
from ....checker.functions import cos, sin
from ....checker.meaning import needs
from ....checker.polynomials.polynomial import Rational
from ....checker.sequent import Sequent
from ....checker.terms import ONE, ZERO, Term, equal, is_formula, substituted, subterms, unequal
from ....points.landscape import Landscape
from ....symbolic.structure import beyond, is_transcendental, size_of, variables_of
from ...proposals import Proposals, Reduction
from ...situations import TermSituation
from .restating import DEEPER, holding

_MOST_COMPARISONS = 4
_MOST_CHANGES = 4


def one_ratio(situation: TermSituation) -> Proposals:
    """A homogeneous claim in two positive variables is a claim about their ratio."""
    pair = situation.own_variables
    is_positive = all(situation.context.shows(x > 0) for x in pair)
    if len(pair) != 2 or pair != situation.variables or not is_positive:
        return
    if (degree := _degree(situation)) is None:
        return
    a, b = pair[::-1] if situation.sign_of(pair[0] - pair[1]) < 0 else pair
    [t] = situation.new_variables()
    sides = (substituted(side, {a: t, b: ONE}) for side in situation.conclusion.args)
    general = situation.alike(*map(situation.calculus.tidied, sides))
    order = (substituted(h, {a: t, b: ONE}) for h in situation.hypotheses if set(h.args) == {a, b})
    step = General((t > 0, *order), holding(general), (((t, a / b),),))
    yield Reduction(
        [step, Restate(substituted(general, {t: a / b}), b**degree if degree else ONE)], DEEPER
    )


def _degree(situation: TermSituation) -> Rational | None:
    """In sixths, if the difference seems to be homogeneous."""
    doubled = substituted(situation.gap, {x: 2 * x for x in situation.variables})
    with np.errstate(all="ignore"):
        degrees = np.log2(situation.values(doubled) / situation.values(situation.gap))
    degrees = degrees[np.isfinite(degrees)]
    if len(degrees) < 10:
        return None
    sixths = round(6 * np.median(degrees))
    return mpq(sixths, 6) if np.quantile(abs(degrees - sixths / 6), 0.7) <= 1e-6 else None


def name_a_subterm(situation: TermSituation) -> Proposals:
    """The claim may hold for any value in the range of a part of it."""
    for chosen in _parts_to_name(situation) if len(situation.variables) > 1 else ():
        names = dict(zip(chosen, situation.new_variables(len(chosen))))
        general = substituted(situation.conclusion, names)
        known = [substituted(h, names) for h in situation.constraints]
        known = [h for h in known if variables_of(h) <= variables_of(general) and not needs(h)]
        known += [bound for term, t in names.items() for bound in _range(situation, term, t)]
        for a, b in itertools.combinations(chosen, 2):
            known += _orders(situation, a, b, names, variables_of(general))
        instance = tuple((t, term) for term, t in names.items())
        yield Reduction(
            [General(tuple(dict.fromkeys(known)), holding(general), (instance,))], DEEPER
        )


def onto_the_circle(situation: TermSituation) -> Proposals:
    """An angle without ends may matter only by its cosine and sine, and those are bounded."""
    waves = [t for t in subterms([situation.conclusion]) if t.head in ("sin", "cos")]
    angle = next((t.args[0] for t in waves if not t.is_constant), None)
    if angle is None or len(situation.variables) != 1 or situation.is_bounded:
        return
    [x], (c, s) = situation.variables, situation.new_variables(2)
    names = {cos(angle): c, sin(angle): s}
    general = substituted(situation.conclusion, names)
    if x in variables_of(general) or not is_transcendental(general):
        return  # a polynomial in the two is for the squares
    if s in variables_of(general) and {-1, 1} <= situation.context.signs(sin(angle)):
        yield Reduction([Split(sin(angle) > 0)])  # so s can be solved for
    else:
        known = [substituted(h, names) for h in situation.hypotheses]
        known = [h for h in known if x not in variables_of(h)] + [*needs(general)]
        circle = tuple(dict.fromkeys([equal(c**2 + s**2, 1), *known]))
        instance = tuple((t, term) for term, t in names.items())
        yield Reduction([General(circle, general, (instance,))])


def _orders(
    situation: TermSituation, a: Term, b: Term, names: Mapping[Term, Term], kept: frozenset[Term]
) -> Iterator[Term]:
    """Say how two values of one function compare: always, or as their arguments do."""
    if a.head != b.head or not situation.is_well_sampled:
        return
    if order := situation.sign_of(a - b):
        yield beyond(names[a], names[b], order > 0)
    step = a.args[0] - b.args[0]
    if not order and variables_of(step) <= kept and (order := situation.sign_of((a - b) * step)):
        yield beyond((names[a] - names[b]) * step, ZERO, order > 0)


def change_a_variable(situation: TermSituation) -> Proposals:
    """Put t for a part such as x/s or x + s, if the claim then has fewer variables."""
    calculus, [t] = situation.calculus, situation.new_variables()
    parts = [
        u for u in subterms([situation.gap]) if u.head in ("+", "*") and len(variables_of(u)) > 1
    ]
    for part in (
        sorted(parts, key=size_of)[:_MOST_CHANGES] if is_transcendental(situation.gap) else ()
    ):
        for x in (x for x in situation.own_variables if x in variables_of(part)):
            slope = calculus.derivative(part, x)
            if x in variables_of(slope) or not situation.context.shows(unequal(slope, 0)):
                continue
            value = (t - calculus.put(part, x, ZERO)) / slope
            general = situation.alike(
                *(calculus.put(side, x, value) for side in situation.conclusion.args)
            )
            if len(variables_of(general)) < len(situation.own_variables):
                known = [
                    h
                    for h in situation.constraints
                    if variables_of(h) <= variables_of(general) and not needs(h)
                ]
                step = General(
                    (*known, *_range(situation, part, t)), holding(general), (((t, part),),)
                )
                yield Reduction([step, Restate(substituted(general, {t: part}), ONE)])
                return


def _parts_to_name(situation: TermSituation) -> Iterator[tuple[Term, ...]]:
    """Parts outside which their variables do not occur; and then the innermost functions."""
    claim, sides = situation.conclusion, situation.conclusion.args
    nodes = subterms([claim])
    parts = list(filter(_is_a_function_or_a_root, nodes))
    parts += [t.args[0] for t in parts if t.head == "^" and t.args[0].head in ("+", "*")]
    apart: list[Term] = []
    for term in sorted(parts, key=size_of, reverse=True):
        is_apart = not variables_of(term) & variables_of(substituted(claim, {term: ZERO}))
        if is_apart and term not in sides and term not in subterms(apart):
            apart.append(term)
    functions = [t for t in parts if is_transcendental(t)]
    innermost = [t for t in functions if not any(map(is_transcendental, t.args))]
    repeated = [t for t in innermost if t not in sides and sum(t in u.args for u in nodes) > 1]
    return filter(None, dict.fromkeys(map(tuple, (apart, repeated, innermost))))


def _is_a_function_or_a_root(term: Term) -> bool:
    if term.is_constant or is_formula(term) or term.head in ("unknown", "+", "*"):
        return False
    return term.head != "^" or term.value.denominator > 1 or is_transcendental(term)


def _range(situation: TermSituation, term: Term, t: Term) -> Iterator[Term]:
    """Whole bounds on the term, as formulas in t."""
    low, high = enclosure(term, situation.box or {})
    signs = situation.context.signs(term)
    if low > 0 and low.denominator == 1:
        yield t >= low
    elif -1 not in signs or low >= 0:
        yield t > 0 if signs <= {1} else t >= 0
    elif iv.is_finite(low):
        yield t >= low // 1
    if iv.is_finite(high):
        yield t <= -(-high // 1)


def compare_extremes(situation: TermSituation) -> Proposals:
    """Max(A, B) >= Max(C, D) if each of C and D is below one of A and B; and the like for Min."""
    above, below = (s.args if s.head in ("max", "min") else (s,) for s in situation.conclusion.args)
    if len(above) + len(below) == 2 or not situation.size_of_sample:
        return
    parts = list(dict.fromkeys([*above, *below]))
    names = dict(zip(parts, situation.new_variables(len(parts))))
    general, instance = substituted(situation.conclusion, names), tuple(zip(names.values(), parts))
    pairs = [(a, b) for a in above for b in below if not situation.dips_below_zero(a - b)]
    comparisons = [situation.alike(names[a], names[b]) for a, b in pairs]
    for count in range(1, _MOST_COMPARISONS + 1):
        for chosen in itertools.combinations(comparisons, count):
            if not Landscape(Sequent(chosen, general)).failure:
                yield Reduction([General(chosen, general, (instance,))])
                return
