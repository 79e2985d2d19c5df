"""Rules that take a derivative."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ....checker.analysis.derivative import Concave, Derivative, derivative
from ....checker.analysis.rewriting import Restate, Split, gap_of
from ....checker.functions import exp, log
from ....checker.sequent import Lemma, Unfold
from ....checker.terms import ONE, ZERO, Term, substituted, subterms
from ....symbolic.plain_numbers import rational_between
from ....symbolic.structure import is_transcendental, size_of, variables_of
from ...length import is_for_a_blackboard
from ...proposals import Cost, Proposals, Reduction
from ...situations import TermSituation
from .restating import DEEPER, restated, sum_of, without_denominators
from .special_points import special_points

# Each of these has a derivative of a simpler kind than itself.
_INTEGRALS = ("log", "atan", "asin", "acos", "atanh", "asinh", "acosh", "erf", "erfc")
_NODES_IN_A_MILLISECOND = 8
_MOST_IN_A_ROW = 5


def from_equality(situation: TermSituation) -> Proposals:
    """Start where the two sides are equal, and show that their difference grows from there."""
    options = []
    for x in situation.own_variables:
        for start in _points_of_equality(situation, x):
            slope = derivative(situation.gap, x)
            if not situation.dips_below_zero(slope, np.sign(situation.values(x - start))):
                yield cost_of_a_derivative(situation.gap)
                options.append((situation.calculus.derivative(situation.gap, x), x, start))
    options.sort(key=lambda option: (is_transcendental(option[0]), size_of(option[0])))
    for _, x, start in options[:2]:
        if side := situation.sign_of(x - start):
            yield Reduction([derivative_step(situation, x, start, side > 0)], DEEPER)
        else:
            yield Reduction([Split(x >= start)])


def until_it_is_evident(situation: TermSituation, count: int = 0) -> Proposals:
    """Take derivative after derivative at a point of equality, and try nothing else on the way."""
    if count < _MOST_IN_A_ROW and len(situation.variables) == 1 == len(situation.own_variables):
        [x] = situation.variables
        for start in _points_of_equality(situation, x)[:1]:
            side = situation.sign_of(x - start)
            if side and not situation.dips_below_zero(derivative(situation.gap, x), side):
                yield cost_of_a_derivative(situation.gap)
                step = derivative_step(situation, x, start, side > 0, is_tidied=False)
                yield Reduction(
                    [step, Unfold()], then=partial(until_it_is_evident, count=count + 1)
                )


def from_both_ends(situation: TermSituation) -> Proposals:
    """A concave difference is least at an end, as where a curve is compared with its chord."""
    calculus = situation.calculus
    for x in situation.own_variables:
        low, high = (situation.constant_end(x, side) for side in (False, True))
        if not (low and high) or any(_is_a_pole(situation, x, end.term) for end in (low, high)):
            continue
        slope = derivative(situation.gap, x)
        if not situation.dips_below_zero(derivative(slope, x), -1):
            yield cost_of_a_derivative(slope)
            if (bend := calculus.derivative(calculus.derivative(situation.gap, x), x)) is not ZERO:
                is_strict = situation.is_strict and low.is_open and high.is_open
                step = Concave(x, low.term, high.term, calculus.simplest(bend), is_strict)
                yield Reduction([step], DEEPER)


def from_an_end(situation: TermSituation) -> Proposals:
    """Where the difference is monotonic in one variable, only an end of that variable matters."""
    for x in situation.own_variables:
        if side := situation.sign_of(derivative(situation.gap, x)):
            yield cost_of_a_derivative(situation.gap)
            ends = *situation.moving_ends(x, side < 0)[:1], situation.constant_end(x, side < 0)
            for end in filter(None, ends):
                if not _is_a_pole(situation, x, end.term):
                    yield Reduction([derivative_step(situation, x, end.term, side > 0)], DEEPER)


def isolate_a_function(situation: TermSituation) -> Proposals:
    """Divide by what multiplies a log, say, for the derivative is then free of it."""
    for gap, factor in _isolations(situation):
        if step := restated(situation, gap, factor):
            yield Reduction([step], DEEPER, then=from_equality)
        elif size_of(factor) < 8 and len(situation.variables) == 1:
            yield Reduction([Split(factor > 0)], DEEPER)


def clear_denominators(situation: TermSituation) -> Proposals:
    if step := without_denominators(situation):
        yield Reduction([step], DEEPER, then=from_equality)


def growing_from(
    situation: TermSituation,
    x: Term,
    start: Term,
    is_upward: bool,
    then: Callable[[TermSituation], Proposals],
) -> Proposals:
    """The difference grows from a start with room, perhaps once a function is on its own."""

    def derive(situation: TermSituation) -> Proposals:
        yield cost_of_a_derivative(situation.gap)
        yield Reduction(
            [derivative_step(situation, x, start, is_upward, False), Unfold()], then=then
        )

    yield from after_isolating(situation, derive)
    yield from derive(situation)


def after_isolating(
    situation: TermSituation, then: Callable[[TermSituation], Proposals]
) -> Proposals:
    for gap, factor in _isolations(situation):
        if step := restated(situation, gap, factor):
            yield Reduction([step], then=then)


def cost_of_a_derivative(term: Term) -> Cost:
    """Floats judge a slope as the checker writes it. Only tidying it with SymPy is dear."""
    return Cost(size_of(term) / _NODES_IN_A_MILLISECOND)


def derivative_step(
    situation: TermSituation, x: Term, start: Term, is_upward: bool, is_tidied: bool = True
) -> Derivative:
    """The slope is strict only if it has to be: for a strict claim that is tight at the start."""
    far = *situation.moving_ends(x, is_upward), situation.constant_end(x, is_upward)
    limits = tuple(end.bounding(x) for end in far if end)
    is_strict = situation.is_strict and _is_tight(situation, x, start)
    slope = situation.calculus.derivative(situation.gap, x)
    slope = (
        situation.calculus.simplest(slope)
        if is_tidied and is_for_a_blackboard(situation.sequent)
        else slope
    )
    return Derivative(x, (start,), is_upward, limits, slope, is_strict)


def _isolations(situation: TermSituation) -> Iterator[tuple[Term, Term]]:
    """Ways to write the difference as a sum that has one function on its own, times a factor."""
    calculus = situation.calculus
    top, bottom = calculus.fraction(situation.gap)
    parts = [t for t in subterms([top]) if t.head in (*_INTEGRALS, "exp") and not t.is_constant]
    for part in sorted(parts, key=lambda t: t.head == "exp")[:2]:
        f, own = calculus.expr(top), calculus.expr(part)
        if (factor := f.coeff(own)) == 0 or factor.has(own):
            continue
        rest = calculus.expr(calculus.expanded(calculus.term(f - factor * own)))
        if part.head == "exp":  # this leaves a constant, which the derivative removes
            gap, factor = 1 + rest / factor / own, factor * own
        else:
            gap = own + rest / factor
        if not (factor := calculus.term(factor / calculus.expr(bottom))).is_constant:
            yield calculus.term(gap), factor


def _points_of_equality(situation: TermSituation, x: Term) -> list[Term]:
    if len(situation.variables) == 1:
        candidates = special_points(situation, x)
    else:
        others = [y for y in situation.own_variables if y is not x]
        candidates = [end.term for side in (False, True) for end in situation.ends(x, side)]
        candidates += [*others, ZERO, ONE, *(c for y in others for c in (exp(y), log(y), -y))]
    return [c for c in dict.fromkeys(candidates) if _is_tight(situation, x, c)][:2]


def _is_a_pole(situation: TermSituation, x: Term, end: Term) -> bool:
    """Tell whether the claim has no value there, so that no step can start from it."""
    there = substituted(situation.gap, {x: end})
    return there.is_constant and not situation.context.has_value(there)


def _is_tight(situation: TermSituation, x: Term, start: Term) -> bool:
    there = substituted(situation.gap, {x: start})
    return situation.context.same(there, ZERO) if there.is_constant else situation.seems_zero(there)


def from_the_ends_of_a_line(situation: TermSituation) -> Proposals:
    """A claim that is linear in a variable holds on its range if it holds at the ends.

    The claims there have one variable fewer, and are those that a reader would think of.
    """
    calculus = situation.calculus
    for x in situation.own_variables if len(situation.own_variables) > 1 else ():
        low, high = (situation.constant_end(x, side) for side in (False, True))
        is_free = all(variables_of(h) == {x} for h in situation.constraints if x in variables_of(h))
        if not (is_free and (low or high)) or x in variables_of(
            slope := calculus.derivative(situation.gap, x)
        ):
            continue
        ends = [end for end in (low, high) if end]
        if situation.is_strict and all(end.is_open for end in ends):
            # At an open end a strict claim may be only weak, so it needs a point where it is not.
            yield Reduction(
                [Split(x >= rational_between(low and low.term, high and high.term))], DEEPER
            )
            return
        gaps = [calculus.put(situation.gap, x, end.term) for end in ends]
        claims = [gap >= 0 if end.is_open else situation.alike(gap) for gap, end in zip(gaps, ends)]
        if low and high:  # (b - a)*f(x) = (b - x)*f(a) + (x - a)*f(b)
            total = (high.term - x) * gaps[0] + (x - low.term) * gaps[1]
            step = Restate(situation.alike(total), calculus.tidied(1 / (high.term - low.term)))
        else:  # f(x) = f(a) + (x - a)*f'
            claims.append((growth := slope if low else calculus.tidied(-slope)) >= 0)
            step = sum_of(situation, [gaps[0], gap_of(ends[0].bounding(x)) * growth])
        cases = [Split(x > low.term)] if low and high and all(c.head == ">" for c in claims) else []
        yield Reduction([*map(Lemma, claims), step, *cases], DEEPER)
        return
