"""Rules that take an increasing function off both sides, or put one on."""

import itertools

from gmpy2 import mpq

from ....checker.analysis.rewriting import Monotone, Replace, Restate
from ....checker.context import Context
from ....checker.functions import ROWS, exp, log
from ....checker.sequent import Lemma
from ....checker.terms import ONE, ZERO, Term, node, substituted, subterms
from ....points.term_values import in_floats
from ....symbolic.structure import is_transcendental, joined, size_of, summands
from ...proposals import Proposals, Reduction
from ...situations import TermSituation
from .restating import DEEPER


def compare_the_arguments(situation: TermSituation) -> Proposals:
    """g(u) >= g(v), or the same with both on one side."""
    greater, lesser = situation.conclusion.args
    pairs = [(greater, lesser)]
    if lesser is ZERO and len(parts := summands(situation.calculus.tidied(greater))) == 2:
        pairs += [(a, situation.calculus.tidied(-b)) for a, b in (parts, parts[::-1])]
    for a, b in pairs:
        if (a.head, a.value) == (b.head, b.value) and _may_increase(a, b):
            yield Reduction([Monotone(a, b)], supersedes=True)


def _may_increase(a: Term, b: Term) -> bool:
    if a.head == "pow":
        return any(u is v for u, v in zip(a.args, b.args))
    return bool(a.value > 0) if a.head == "^" else a.head in ROWS and ROWS[a.head].increases


def compare_the_logarithms(situation: TermSituation) -> Proposals:
    sides = situation.conclusion.args
    factors = [f for side in sides for f in (side.args if side.head == "*" else [side])]
    is_promising = any(map(_has_a_simpler_logarithm, factors)) and situation.size_of_sample
    if is_promising and all((situation.values(side) >= 0).all() for side in sides):
        doubtful = [f > 0 for f in factors if not situation.context.shows(f > 0)]
        lemmas = [
            Lemma(f)
            for f in doubtful
            if len(factors) > 2 and (situation.values(f.args[0]) > 0).all()
        ]
        context = situation.context.assuming(*(lemma.formula for lemma in lemmas))
        yield Reduction(
            [*lemmas, Monotone(*(exp(_logarithm(side, context)) for side in sides))], DEEPER
        )


def _has_a_simpler_logarithm(term: Term) -> bool:
    if term.head == "exp":
        return not term.is_constant and size_of(term) > 4
    return is_transcendental(term) and (term.head == "pow" or _is_a_root(term))


def _logarithm(term: Term, context: Context) -> Term:
    shows = context.shows
    if term.head == "exp":
        return term.args[0]
    if term.head == "*" and all(shows(factor > 0) for factor in term.args):
        return node("+", *(_logarithm(factor, context) for factor in term.args))
    if term.head in ("^", "pow") and shows(term.args[0] > 0):
        exponent = term.args[1] if term.head == "pow" else term.value
        return exponent * _logarithm(term.args[0], context)
    return ZERO if term is ONE else log(term)


def join_logarithms(situation: TermSituation) -> Proposals:
    """log(v + c) - log(v) is log(1 + c/v), whose limit at infinity can be seen."""
    calculus = situation.calculus
    logarithms = [t for t in subterms([situation.gap]) if t.head == "log" and not t.is_constant]
    for first, second in itertools.permutations(logarithms[:3], 2):
        [u], [v] = first.args, second.args
        if not (step := calculus.expanded(u - v)).is_constant or in_floats(step) <= 0:
            continue
        ratio = 1 + calculus.tidied(step / v)
        gap = calculus.expanded(substituted(situation.gap, {first: second + log(ratio)}))
        if second not in subterms([gap]):
            yield Reduction([Replace(u, v * ratio), Restate(situation.alike(gap), ONE)])


def compare_powers(situation: TermSituation) -> Proposals:
    """Put a root on one side alone, and raise both sides."""
    calculus = situation.calculus
    top, bottom = calculus.fraction(situation.gap)
    roots = [t for t in subterms([top]) if _is_a_root(t) and not t.is_constant]
    if (
        len(roots) != 1
        or not is_transcendental(roots[0])
        or not (sign := situation.sign_of(bottom))
    ):
        return
    parts = [part if sign > 0 else -part for part in summands(top)]
    with_root = [part for part in parts if roots[0] in subterms([part])]
    own, rest = joined("+", with_root), joined("+", [p for p in parts if p not in with_root])
    sides = (own, -rest) if situation.sign_of(own) > 0 else (rest, -own)
    greater, lesser = map(calculus.factored, sides)
    if situation.sign_of(greater) > 0 and situation.sign_of(lesser) > 0:
        k = roots[0].value.denominator
        apart = Restate(situation.alike(greater, lesser), calculus.tidied(sign / bottom))
        raised = Monotone((greater**k) ** mpq(1, k), (lesser**k) ** mpq(1, k))
        expanded = Restate(situation.alike(calculus.expanded(greater**k - lesser**k)), ONE)
        yield Reduction([apart, Lemma(greater >= 0), Lemma(lesser >= 0), raised, expanded], DEEPER)


def _is_a_root(term: Term) -> bool:
    return term.head == "^" and term.value.denominator > 1
