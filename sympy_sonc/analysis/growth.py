"""Ideas that take a derivative, or take an increasing function off both sides."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from gmpy2 import mpq

from ..checker.analysis.derivative import Derivative
from ..checker.analysis.rewriting import Monotone, Restate, Split
from ..checker.functions import ROWS, exp, log
from ..checker.proof import Step
from ..checker.sequent import Lemma
from ..checker.terms import ONE, ZERO, Term, node, substituted, subterms
from .calculus import size_of
from .ideas import Idea, Plan, Tools
from .preparing import restated
from .question import Question, is_transcendental, summands
from .special_points import special_points

_VANISH_UNDER_A_DERIVATIVE = (
    "log",
    "atan",
    "asin",
    "acos",
    "atanh",
    "asinh",
    "acosh",
    "erf",
    "erfc",
)


def compare_the_arguments(question: Question, tools: Tools) -> Iterator[Plan]:
    """g(u) >= g(v). If only one side is a power or an exponential, compare their logarithms."""
    greater, lesser = question.conclusion.args
    pairs = [(greater, lesser)]
    if lesser is ZERO and len(parts := summands(tools.calculus.tidied(greater))) == 2:
        pairs += [(a, tools.calculus.tidied(-b)) for a, b in (parts, parts[::-1])]
    for a, b in pairs:
        increases = a.head in ROWS and ROWS[a.head].increases or a.head == "^" and a.value > 0
        is_alike = a.head == "pow" == b.head and any(u is v for u, v in zip(a.args, b.args))
        if is_alike or increases and (a.head, a.value) == (b.head, b.value):
            yield Plan([Monotone(a, b)], depth=0)


def compare_the_logarithms(question: Question, tools: Tools) -> Iterator[Plan]:
    sides = question.conclusion.args
    towers = [t for side in sides for t in (side.args if side.head == "*" else [side])]
    is_worth_it = any(
        t.head == "pow"
        or t.head == "exp"
        and size_of(t) > 4
        or t.head == "^"
        and t.value.denominator > 1
        and is_transcendental(t)
        for t in towers
        if not t.is_constant
    )
    if (
        is_worth_it
        and question.size_of_sample
        and all((question.values(side) >= 0).all() for side in sides)
    ):
        yield Plan([Monotone(*(exp(_logarithm(side, question, tools)) for side in sides))])


def _logarithm(term: Term, question: Question, tools: Tools) -> Term:
    if term.head == "exp":
        return term.args[0]
    if term.head in ("*", "^", "pow") and all(
        question.context.shows(u > 0) for u in term.args[: None if term.head == "*" else 1]
    ):
        parts = [
            _logarithm(u, question, tools) for u in term.args[: None if term.head == "*" else 1]
        ]
        if term.head == "*":
            return node("+", *parts)
        return (term.args[1] if term.head == "pow" else term.value) * parts[0]
    return ZERO if term is ONE else log(term)


def from_equality(question: Question, tools: Tools) -> Iterator[Plan]:
    """Start where the two sides are equal, and show that their difference grows from there."""
    plans: list[tuple[bool, int, int, Plan]] = []
    for x in question.own_variables:
        for start in _points_of_equality(question, x, tools):
            side = question.sign_of(x - start)
            slope = tools.calculus.derivative(question.gap, x)
            signs = question.shares(slope) * np.sign(question.values(x - start))
            if not (signs < -1e-9).any():
                step = (
                    derivative_step(question, x, start, side > 0, tools)
                    if side
                    else Split(x >= start)
                )
                plans.append(
                    (is_transcendental(slope), size_of(slope), len(plans), Plan([step], abs(side)))
                )
    yield from (plan for *_, plan in sorted(plans)[:2])


def isolate_a_function(question: Question, tools: Tools) -> Iterator[Plan]:
    """Divide by what multiplies a log, say, for the derivative is then free of it."""
    for gap, factor in isolations(question, tools):
        if sign := question.sign_of(factor):
            yield Plan([restated(question, gap, factor, sign, tools)], then=from_equality)
        elif size_of(factor) < 8 and len(question.variables) == 1:
            yield Plan([Split(factor > 0)])


def isolations(question: Question, tools: Tools) -> Iterator[tuple[Term, Term]]:
    """Ways to write the difference as a factor times a sum that has one function on its own."""
    calculus = tools.calculus
    top, bottom = calculus.fraction(question.gap)
    parts = [
        t
        for t in subterms([top])
        if t.head in (*_VANISH_UNDER_A_DERIVATIVE, "exp") and not t.is_constant
    ]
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


def clear_denominators(
    question: Question, tools: Tools, then: Idea | None = from_equality
) -> Iterator[Plan]:
    top, bottom = tools.calculus.fraction(question.gap)
    if not bottom.is_constant and (sign := question.sign_of(bottom)):
        yield Plan(
            [restated(question, top, tools.calculus.tidied(1 / bottom), sign, tools)], then=then
        )


def derivative_step(
    question: Question, x: Term, start: Term, is_upward: bool, tools: Tools
) -> Derivative:
    """The slope is strict only if it has to be: for a strict claim that is tight at the start."""
    order = 1 if is_upward else -1
    far = [end for end in question.ends(x, is_upward) if not end.term.is_constant]
    far += filter(None, [question.constant_end(x, is_upward)])
    limits = tuple(node(">" if end.is_open else ">=", *(end.term, x)[::order]) for end in far)
    is_strict = question.is_strict and _is_tight(question, x, start)
    slope = tools.calculus.derivative(question.gap, x)
    slope = tools.calculus.simplest(slope) if tools.is_for_a_class else slope
    return Derivative(x, (start,), is_upward, limits, slope, is_strict)


def growing_from(
    question: Question, tools: Tools, x: Term, start: Term, is_upward: bool, then: Idea
) -> Iterator[Plan]:
    """The difference grows from a start with room, perhaps once a function is on its own."""

    def derive(question: Question, tools: Tools) -> Iterator[Plan]:
        yield Plan([derivative_step(question, x, start, is_upward, tools)], depth=0, then=then)

    for gap, factor in isolations(question, tools):
        if sign := question.sign_of(factor):
            yield Plan([restated(question, gap, factor, sign, tools)], depth=0, then=derive)
    yield from derive(question, tools)


def from_an_end(question: Question, tools: Tools) -> Iterator[Plan]:
    """Where the difference is monotonic in one variable of several, only an end of that matters."""
    for x in question.own_variables if len(question.variables) > 1 or tools.is_for_a_class else ():
        if side := question.sign_of(tools.calculus.derivative(question.gap, x)):
            ends = [end for end in question.ends(x, side < 0) if not end.term.is_constant]
            for end in filter(None, [*ends[:1], question.constant_end(x, side < 0)]):
                yield Plan([derivative_step(question, x, end.term, side > 0, tools)])


def compare_powers(question: Question, tools: Tools) -> Iterator[Plan]:
    """Put a root on one side alone, and raise both sides."""
    calculus = tools.calculus
    top, bottom = calculus.fraction(question.gap)
    roots = [
        t
        for t in subterms([top])
        if t.head == "^" and t.value.denominator > 1 and not t.is_constant
    ]
    if len(roots) != 1 or not is_transcendental(roots[0]) or not (sign := question.sign_of(bottom)):
        return
    parts = [part if sign > 0 else -part for part in summands(top)]
    own, rest = (
        node("+", ZERO, *(p for p in parts if (roots[0] in subterms([p])) == has))
        for has in (True, False)
    )
    sides = [
        calculus.factored(s) for s in ((own, -rest) if question.sign_of(own) > 0 else (rest, -own))
    ]
    if all(question.sign_of(side) > 0 for side in sides):
        k, head = roots[0].value.denominator, question.conclusion.head
        steps: list[Step] = [
            Restate(node(head, *sides), calculus.tidied(sign / bottom)),
            *(Lemma(side >= 0) for side in sides),
        ]
        yield Plan(
            [
                *steps,
                Monotone(*((side**k) ** (1 / mpq(k)) for side in sides)),
                Restate(node(head, calculus.expanded(sides[0] ** k - sides[1] ** k), 0), ONE),
            ]
        )


def _points_of_equality(question: Question, x: Term, tools: Tools) -> list[Term]:
    if len(question.variables) == 1:
        candidates = special_points(question, x)
    else:
        candidates = [end.term for side in (False, True) for end in question.ends(x, side)]
        others = [y for y in question.own_variables if y is not x]
        candidates += [
            *others,
            ZERO,
            ONE,
            *(f(y) for y in others for f in (exp, log, Term.__neg__)),
        ]
    return [c for c in dict.fromkeys(candidates) if _is_tight(question, x, c)][:2]


def _is_tight(question: Question, x: Term, start: Term) -> bool:
    there = substituted(question.gap, {x: start})
    if there.is_constant:
        return question.context.same(there, ZERO)
    sizes = sum(abs(question.values(part)) for part in summands(there))
    is_zero, has_value = abs(question.values(there)) <= 1e-9 * (sizes + 1e-5), np.isfinite(sizes)
    return bool(question.size_of_sample and is_zero[has_value].all() and has_value.mean() > 0.7)
