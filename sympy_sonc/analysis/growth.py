"""Ideas that take a derivative."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..checker.analysis.derivative import Derivative
from ..checker.analysis.rewriting import Split
from ..checker.functions import exp, log
from ..checker.terms import ONE, ZERO, Term, substituted, subterms
from .calculus import size_of
from .ideas import Idea, Plan, Tools, restated, without_denominators
from .question import Question, is_transcendental
from .special_points import special_points

# Each of these has a derivative of a simpler kind than itself.
_INTEGRALS = ("log", "atan", "asin", "acos", "atanh", "asinh", "acosh", "erf", "erfc")


def from_equality(question: Question, tools: Tools) -> Iterator[Plan]:
    """Start where the two sides are equal, and show that their difference grows from there."""
    options = []
    for x in question.own_variables:
        for start in _points_of_equality(question, x):
            slope = tools.calculus.derivative(question.gap, x)
            if not question.dips_below_zero(slope, np.sign(question.values(x - start))):
                options.append((slope, x, start))
    options.sort(key=lambda option: (is_transcendental(option[0]), size_of(option[0])))
    for _, x, start in options[:2]:
        if side := question.sign_of(x - start):
            yield Plan([derivative_step(question, x, start, side > 0, tools)])
        else:
            yield Plan([Split(x >= start)], depth=0)


def from_an_end(question: Question, tools: Tools) -> Iterator[Plan]:
    """Where the difference is monotonic in one variable, only an end of that variable matters."""
    if len(question.variables) == 1 and not tools.is_for_a_class:
        return  # enclosures do that better
    for x in question.own_variables:
        if side := question.sign_of(tools.calculus.derivative(question.gap, x)):
            ends = *question.moving_ends(x, side < 0)[:1], question.constant_end(x, side < 0)
            for end in filter(None, ends):
                yield Plan([derivative_step(question, x, end.term, side > 0, tools)])


def isolate_a_function(question: Question, tools: Tools) -> Iterator[Plan]:
    """Divide by what multiplies a log, say, for the derivative is then free of it."""
    for gap, factor in _isolations(question, tools):
        if step := restated(question, gap, factor, tools):
            yield Plan([step], then=from_equality)
        elif size_of(factor) < 8 and len(question.variables) == 1:
            yield Plan([Split(factor > 0)])


def clear_denominators(question: Question, tools: Tools) -> Iterator[Plan]:
    if step := without_denominators(question, tools):
        yield Plan([step], then=from_equality)


def growing_from(
    question: Question, tools: Tools, x: Term, start: Term, is_upward: bool, then: Idea
) -> Iterator[Plan]:
    """The difference grows from a start with room, perhaps once a function is on its own."""

    def derive(question: Question, tools: Tools) -> Iterator[Plan]:
        yield Plan([derivative_step(question, x, start, is_upward, tools)], depth=0, then=then)

    yield from after_isolating(question, tools, derive)
    yield from derive(question, tools)


def after_isolating(question: Question, tools: Tools, then: Idea) -> Iterator[Plan]:
    for gap, factor in _isolations(question, tools):
        if step := restated(question, gap, factor, tools):
            yield Plan([step], depth=0, then=then)


def derivative_step(
    question: Question, x: Term, start: Term, is_upward: bool, tools: Tools
) -> Derivative:
    """The slope is strict only if it has to be: for a strict claim that is tight at the start."""
    far = *question.moving_ends(x, is_upward), question.constant_end(x, is_upward)
    limits = tuple(end.bounding(x) for end in far if end)
    is_strict = question.is_strict and _is_tight(question, x, start)
    slope = tools.calculus.derivative(question.gap, x)
    slope = tools.calculus.simplest(slope) if tools.is_for_a_class else slope
    return Derivative(x, (start,), is_upward, limits, slope, is_strict)


def _isolations(question: Question, tools: Tools) -> Iterator[tuple[Term, Term]]:
    """Ways to write the difference as a sum that has one function on its own, times a factor."""
    calculus = tools.calculus
    top, bottom = calculus.fraction(question.gap)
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


def _points_of_equality(question: Question, x: Term) -> list[Term]:
    if len(question.variables) == 1:
        candidates = special_points(question, x)
    else:
        others = [y for y in question.own_variables if y is not x]
        candidates = [end.term for side in (False, True) for end in question.ends(x, side)]
        candidates += [*others, ZERO, ONE, *(c for y in others for c in (exp(y), log(y), -y))]
    return [c for c in dict.fromkeys(candidates) if _is_tight(question, x, c)][:2]


def _is_tight(question: Question, x: Term, start: Term) -> bool:
    there = substituted(question.gap, {x: start})
    return question.context.same(there, ZERO) if there.is_constant else question.seems_zero(there)
