"""Rules for an unknown function, from hypotheses on its derivatives."""

import itertools
import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from ....checker.analysis.derivative import Derivative
from ....checker.analysis.rewriting import General, Restate, Split
from ....checker.context import Context
from ....checker.functions import exp
from ....checker.integrals import is_differentiable, primed
from ....checker.quantifiers import body_at
from ....checker.terms import (
    ZERO,
    Term,
    is_variable,
    negation,
    node,
    substituted,
    subterms,
    unequal,
    unknown,
    unknowns,
)
from ....points.landscape import Landscape
from ....symbolic.entries import entries_in, universals
from ....symbolic.structure import conjuncts, size_of
from ...proposals import Cost, Proposals, Reduction, follow
from ...situations import TermSituation
from ..sequences.termwise import linear_in
from ..terms.restating import DEEPER
from .hypotheses import generalised, outside_of

_ANYWHERE = unknown("#anywhere")
_MOST_POINTS = 5


class DerivativeBound(NamedTuple):
    """Within the domain, side*(derivative - level) is not negative, or is positive."""

    side: int
    level: Term
    is_strict: bool
    domain: tuple[Term, ...]


def follow_the_derivative(situation: TermSituation) -> Proposals:
    """Start where the two sides are equal, or where the hypotheses speak of the function."""
    context, calculus, gap = situation.context, situation.calculus, situation.gap
    values = [f for f in entries_in(gap) if context.shows(is_differentiable(f))]
    moving = [x for x in unknowns(*(u for f in values for u in f.args)) if is_variable(x)]
    stated = [u for h in context.known for f in entries_in(h) for u in f.args] if moving else []
    for x in () if entries_in(*(t for t in subterms([gap]) if t.head == "abs")) else moving:
        fixed = [u for f in entries_in(gap) for u in (*f.args, *unknowns(*f.args))]
        for start in dict.fromkeys(c for c in (*fixed, *stated, ZERO) if x not in subterms([c])):
            is_tight = context.same(substituted(gap, {x: start}), ZERO)
            if is_tight or start in stated and start.is_constant:
                yield from _from(situation, x, start, is_tight)
                for rate in _rates(situation, values):
                    claim = situation.alike(calculus.expanded(gap * exp(-rate * x)))
                    again = partial(_from, x=x, start=start, is_tight=is_tight)
                    yield Reduction([Restate(claim, exp(rate * x))], DEEPER, then=again)


def _from(situation: TermSituation, x: Term, start: Term, is_tight: bool) -> Proposals:
    order = Landscape(situation.sequent.claiming(x >= start))
    if not (side := order.sign_of(order.gap)):
        yield Reduction([Split(x >= start)])
        return
    limits = tuple(end.bounding(x) for end in order.ends(x, side > 0))
    slope = situation.calculus.derivative(situation.gap, x)
    yield Reduction(
        [Derivative(x, (start,), side > 0, limits, slope, situation.is_strict and is_tight)]
    )
    if situation.is_strict and not is_tight:
        yield Reduction([Derivative(x, (start,), side > 0, limits, slope, True)], DEEPER)


def _rates(situation: TermSituation, values: list[Term]) -> Iterator[Term]:
    """Yield c if a hypothesis compares f' with c*f, for the integrating factor exp(-c*x)."""
    for f in values[:1]:
        pair = [primed(own := node("unknown", _ANYWHERE, value=f.value)), own]
        for h, _ in _comparisons(situation.context):
            linear = set(pair) <= set(unknowns(h)) and linear_in(
                h.args[0] - h.args[1], pair, situation.calculus
            )
            if linear and _ANYWHERE not in subterms(
                [rate := situation.calculus.tidied(-linear[0][1] / linear[0][0])]
            ):
                yield rate


def use_taylors_theorem(situation: TermSituation) -> Proposals:
    """A bound on a derivative compares the function's values at several points."""
    entries = entries_in(situation.gap)
    for value in dict.fromkeys(f.value for f in entries):
        stated = [f for f in entries_in(situation.gap, *situation.constraints) if f.value == value]
        points = [f.args[0] for f in stated if len(f.args) == 1]
        chain = [node("unknown", _ANYWHERE, value=value)]
        while 1 < len(points) <= _MOST_POINTS and situation.context.shows(
            is_differentiable(chain[-1])
        ):
            chain.append(primed(chain[-1]))
            if bounds := [*_bounds(situation, chain[-1])]:
                yield from _by_taylor(situation, chain, bounds, points)


def _by_taylor(
    situation: TermSituation, chain: list[Term], bounds: list[DerivativeBound], points: list[Term]
) -> Proposals:
    order, (u, c) = len(chain) - 1, situation.new_variables(2, "ucvw")
    if order % 2:  # the remainder has one sign only on one side of the centre
        pairs = []
        for a, b in itertools.combinations(points, 2):
            view = Landscape(situation.sequent.claiming(a >= b))
            if not (side := view.sign_of(view.gap)):
                yield Reduction([Split(a >= b)], DEEPER)
                return
            pairs.append((a, b)[::side])
        choices = [pairs]
    else:
        inner_first = sorted(points, key=size_of, reverse=True)
        choices = [[(a, centre) for a in points if a is not centre] for centre in inner_first]
    regular = [is_differentiable(f) for f in chain[:-1]]
    for pairs in choices:
        steps = []
        for side, level, is_strict, domain in bounds:
            slopes = [*(substituted(f, {_ANYWHERE: c}) for f in chain[:-1]), level]
            taylor = node(
                "+", *(a * (u - c) ** j / math.factorial(j) for j, a in enumerate(slopes))
            )
            relation = ">" if is_strict and situation.is_strict else ">="
            claim = node(
                relation,
                *(substituted(chain[0], {_ANYWHERE: u}), situation.calculus.tidied(taylor))[::side],
            )
            apart = [node(relation, u, c)] if order % 2 else [unequal(u, c)] * (relation == ">")
            within = [substituted(h, {_ANYWHERE: x}) for h in domain for x in (u, c)]
            stated = [indicator > 0 for indicator in universals(situation.context)]
            steps.append(
                General(
                    (*stated, *regular, *within, *apart),
                    claim,
                    tuple(((u, a), (c, b)) for a, b in pairs),
                )
            )
        goal = follow(situation.sequent, steps)[-1]
        yield Reduction([*steps, *generalised(situation, goal)])
        yield Cost(8)


def bend_of(situation: TermSituation, value: Term) -> int:
    """Return -1 if the hypotheses bound the function's second derivative from above, and else 1."""
    second = primed(primed(node("unknown", _ANYWHERE, value=value.value)))
    return next((bound.side for bound in _bounds(situation, second)), 1)


def _bounds(situation: TermSituation, derivative: Term) -> Iterator[DerivativeBound]:
    for h, domain in _comparisons(situation.context):
        gap = h.args[0] - h.args[1]
        linear = derivative in unknowns(gap) and linear_in(gap, [derivative], situation.calculus)
        if linear and linear[0][0].head == "number" and _ANYWHERE not in subterms([linear[1]]):
            [slope], rest = linear
            yield DerivativeBound(
                1 if slope.value > 0 else -1,
                situation.calculus.tidied(-rest / slope),
                h.head == ">",
                domain,
            )


def _comparisons(context: Context) -> Iterator[tuple[Term, tuple[Term, ...]]]:
    """Yield the inequalities that the hypotheses "for all" state, each with its domain."""
    for indicator in universals(context):
        body = body_at(indicator, _ANYWHERE)
        domain = tuple(conjuncts(map(negation, outside_of(body))))
        for h in Context([body, *domain]).known:
            if h.head in (">=", ">") and h.args[1].head == "abs":
                yield from (
                    (node(h.head, h.args[0], s * h.args[1].args[0]), domain) for s in (1, -1)
                )
            elif h.head in (">=", ">", "=="):
                yield from (
                    (g, domain)
                    for g in (
                        [h] if h.head != "==" else [h.args[0] >= h.args[1], h.args[0] <= h.args[1]]
                    )
                )
