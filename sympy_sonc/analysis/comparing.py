"""Ideas that take an increasing function off both sides, or put one on."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from ..checker.analysis.rewriting import Monotone, Restate
from ..checker.functions import ROWS, exp, log
from ..checker.sequent import Lemma
from ..checker.terms import ONE, ZERO, Term, node, subterms
from .calculus import size_of
from .ideas import Plan, Tools, joined
from .question import Question, is_transcendental, summands


def compare_the_arguments(question: Question, tools: Tools) -> Iterator[Plan]:
    """g(u) >= g(v), or the same with both on one side."""
    greater, lesser = question.conclusion.args
    pairs = [(greater, lesser)]
    if lesser is ZERO and len(parts := summands(tools.calculus.tidied(greater))) == 2:
        pairs += [(a, tools.calculus.tidied(-b)) for a, b in (parts, parts[::-1])]
    for a, b in pairs:
        if (a.head, a.value) == (b.head, b.value) and _may_increase(a, b):
            yield Plan([Monotone(a, b)], depth=0)


def _may_increase(a: Term, b: Term) -> bool:
    if a.head == "pow":
        return any(u is v for u, v in zip(a.args, b.args))
    return bool(a.value > 0) if a.head == "^" else a.head in ROWS and ROWS[a.head].increases


def compare_the_logarithms(question: Question, tools: Tools) -> Iterator[Plan]:
    sides = question.conclusion.args
    factors = [f for side in sides for f in (side.args if side.head == "*" else [side])]
    is_promising = any(map(_has_a_simpler_logarithm, factors)) and question.size_of_sample
    if is_promising and all((question.values(side) >= 0).all() for side in sides):
        yield Plan([Monotone(*(exp(_logarithm(side, question)) for side in sides))])


def _has_a_simpler_logarithm(term: Term) -> bool:
    if term.head == "exp":
        return not term.is_constant and size_of(term) > 4
    return is_transcendental(term) and (term.head == "pow" or _is_a_root(term))


def _logarithm(term: Term, question: Question) -> Term:
    shows = question.context.shows
    if term.head == "exp":
        return term.args[0]
    if term.head == "*" and all(shows(factor > 0) for factor in term.args):
        return node("+", *(_logarithm(factor, question) for factor in term.args))
    if term.head in ("^", "pow") and shows(term.args[0] > 0):
        exponent = term.args[1] if term.head == "pow" else term.value
        return exponent * _logarithm(term.args[0], question)
    return ZERO if term is ONE else log(term)


def compare_powers(question: Question, tools: Tools) -> Iterator[Plan]:
    """Put a root on one side alone, and raise both sides."""
    calculus = tools.calculus
    top, bottom = calculus.fraction(question.gap)
    roots = [t for t in subterms([top]) if _is_a_root(t) and not t.is_constant]
    if len(roots) != 1 or not is_transcendental(roots[0]) or not (sign := question.sign_of(bottom)):
        return
    parts = [part if sign > 0 else -part for part in summands(top)]
    with_root = [part for part in parts if roots[0] in subterms([part])]
    own, rest = joined("+", with_root), joined("+", [p for p in parts if p not in with_root])
    sides = (own, -rest) if question.sign_of(own) > 0 else (rest, -own)
    greater, lesser = map(calculus.factored, sides)
    if question.sign_of(greater) > 0 and question.sign_of(lesser) > 0:
        k = roots[0].value.denominator
        apart = Restate(question.alike(greater, lesser), calculus.tidied(sign / bottom))
        raised = Monotone((greater**k) ** mpq(1, k), (lesser**k) ** mpq(1, k))
        expanded = Restate(question.alike(calculus.expanded(greater**k - lesser**k)), ONE)
        yield Plan([apart, Lemma(greater >= 0), Lemma(lesser >= 0), raised, expanded])


def _is_a_root(term: Term) -> bool:
    return term.head == "^" and term.value.denominator > 1
