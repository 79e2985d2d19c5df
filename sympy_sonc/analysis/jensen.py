"""Jensen's inequality, and more: each summand is above its tangent at the point of equality.

Each bound is a claim in one variable, and summands of one shape share it.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..checker.analysis.rewriting import General
from ..checker.intervals import is_finite
from ..checker.sequent import Lemma, Sequent
from ..checker.terms import ZERO, Term, node, number, substituted
from .ideas import Plan, Tools, holding
from .lowest import local_minima, simple_constant
from .parts import sum_of
from .question import End, Question, summands, variables_of


def tangent_lines(question: Question, tools: Tools) -> Iterator[Plan]:
    """For a sum of terms in one variable each, and perhaps one function of a mean."""
    calculus, own, rest = tools.calculus, dict[Term, list[Term]](), list[Term]()
    for part in summands(calculus.tidied(question.gap)):
        if len(names := variables_of(part)) == 1:
            own.setdefault(next(iter(names)), []).append(part)
        else:
            rest.append(part)
    if len(own) < 2 or not question.box or not set(own) <= set(question.own_variables):
        return
    sums = {x: calculus.tidied(node("+", *parts)) for x, parts in own.items()}
    if all(calculus.derivative(f, x).is_constant for x, f in sums.items()):
        return
    t, m = tools.new_variables(question, 2)
    for centres in _centres(question, list(sums), rest):
        shapes: dict[tuple[Term, ...], list[tuple[tuple[Term, Term], ...]]] = {}
        losses = []
        for x, f in sums.items():
            c = centres[x] if centres[x].is_constant else m
            g = substituted(f, {x: t})
            line = calculus.tidied(
                calculus.put(g, t, c) + calculus.put(calculus.derivative(g, t), t, c) * (t - c)
            )
            ends = [
                node(">" if end.is_open else ">=", *(end.term, u)[:: 1 if is_upper else -1])
                for u in dict.fromkeys([t, c])
                if not u.is_constant
                for is_upper, end in _ends(question, x, sums)
            ]
            instance = ((t, x),) if c.is_constant else ((t, x), (m, centres[x]))
            shapes.setdefault((g >= line, *ends), []).append(instance)
            losses.append(substituted(g - line, dict(instance)))
        if any(any(Question(Sequent(key[1:], key[0])).failures()) for key in shapes):
            continue
        steps = [General(key[1:], holding(key[0]), tuple(found)) for key, found in shapes.items()]
        left = calculus.expanded(question.gap - node("+", *losses))
        last = node(question.conclusion.head, left, 0)
        yield Plan(
            [
                *steps,
                *([Lemma(last)] if left is not ZERO else []),
                sum_of(question, [*losses, left]),
            ],
            depth=0,
        )


def _centres(
    question: Question, variables: list[Term], rest: list[Term]
) -> Iterator[dict[Term, Term]]:
    """The mean that a function is taken of; or else the lowest point, made exact."""
    inner = [u for part in rest for u in _arguments(part) if variables_of(u) == set(variables)]
    if inner:
        yield dict.fromkeys(variables, inner[0])
        return
    minima = local_minima(question.gap, question.constraints, question.box or {})
    if minima:
        source = node("and", question.conclusion, *question.constraints)
        point = min(minima, key=lambda found: found[0])[1]
        exact = {x: simple_constant(point[x], source, 1e-4) for x in variables}
        if None not in exact.values():
            yield exact  # type: ignore[misc]


def _arguments(term: Term) -> Iterator[Term]:
    if term.head == "*":
        for factor in term.args:
            yield from _arguments(factor)
    elif term.args and term.head != "+":
        yield term.args[0]


def _ends(question: Question, x: Term, sums: dict[Term, Term]) -> Iterator[tuple[bool, End]]:
    """Its own, or those that the other constraints give it."""
    for is_upper in (False, True):
        end, found = question.constant_end(x, is_upper), (question.box or {})[x][is_upper]
        if end is None and is_finite(found):
            source = node("and", *question.constraints)
            end = End(simple_constant(float(found), source) or number(found), False)
        if end is not None:
            yield is_upper, end
