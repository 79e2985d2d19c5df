"""Ideas that prove a more general claim, in variables that stand for parts of this one."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np
from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.rewriting import General, Restate
from ..checker.evaluation import enclosure
from ..checker.meaning import needs
from ..checker.polynomials.polynomial import Rational
from ..checker.sequent import Sequent
from ..checker.terms import ONE, ZERO, Term, is_formula, substituted, subterms
from .calculus import size_of
from .ideas import Plan, Tools, holding
from .question import Question, beyond, is_transcendental, variables_of

_MOST_COMPARISONS = 4


def one_ratio(question: Question, tools: Tools) -> Iterator[Plan]:
    """A homogeneous claim in two positive variables is a claim about their ratio."""
    pair = question.own_variables
    is_positive = all(question.context.shows(x > 0) for x in pair)
    if len(pair) != 2 or pair != question.variables or not is_positive:
        return
    if (degree := _degree(question)) is None:
        return
    a, b = pair[::-1] if question.sign_of(pair[0] - pair[1]) < 0 else pair
    [t] = tools.new_variables(question)
    sides = (substituted(side, {a: t, b: ONE}) for side in question.conclusion.args)
    general = question.alike(*map(tools.calculus.tidied, sides))
    order = (substituted(h, {a: t, b: ONE}) for h in question.hypotheses if set(h.args) == {a, b})
    step = General((t > 0, *order), holding(general), (((t, a / b),),))
    yield Plan([step, Restate(substituted(general, {t: a / b}), b**degree if degree else ONE)])


def _degree(question: Question) -> Rational | None:
    """In sixths, if the difference seems to be homogeneous."""
    doubled = substituted(question.gap, {x: 2 * x for x in question.variables})
    with np.errstate(all="ignore"):
        degrees = np.log2(question.values(doubled) / question.values(question.gap))
    degrees = degrees[np.isfinite(degrees)]
    if len(degrees) < 10:
        return None
    sixths = round(6 * np.median(degrees))
    return mpq(sixths, 6) if np.quantile(abs(degrees - sixths / 6), 0.7) <= 1e-6 else None


def name_a_subterm(question: Question, tools: Tools) -> Iterator[Plan]:
    """The claim may hold for any value in the range of a part of it."""
    for chosen in _parts_to_name(question) if len(question.variables) > 1 else ():
        names = dict(zip(chosen, tools.new_variables(question, len(chosen))))
        general = substituted(question.conclusion, names)
        known = [substituted(h, names) for h in question.constraints]
        known = [h for h in known if variables_of(h) <= variables_of(general) and not needs(h)]
        known += [bound for term, t in names.items() for bound in _range(question, term, t)]
        for a, b in itertools.combinations(chosen, 2):
            if a.head == b.head and question.is_well_sampled and (order := question.sign_of(a - b)):
                known.append(beyond(names[a], names[b], order > 0))
        instance = tuple((t, term) for term, t in names.items())
        yield Plan([General(tuple(dict.fromkeys(known)), holding(general), (instance,))])


def _parts_to_name(question: Question) -> Iterator[tuple[Term, ...]]:
    """Parts outside which their variables do not occur; and then the innermost functions."""
    claim, sides = question.conclusion, question.conclusion.args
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


def _range(question: Question, term: Term, t: Term) -> Iterator[Term]:
    """Whole bounds on the term, as formulas in t."""
    low, high = enclosure(term, question.box or {})
    signs = question.context.signs(term)
    if low > 0 and low.denominator == 1:
        yield t >= low
    elif -1 not in signs or low >= 0:
        yield t > 0 if signs <= {1} else t >= 0
    elif iv.is_finite(low):
        yield t >= low // 1
    if iv.is_finite(high):
        yield t <= -(-high // 1)


def compare_extremes(question: Question, tools: Tools) -> Iterator[Plan]:
    """Max(A, B) >= Max(C, D) if each of C and D is below one of A and B; and the like for Min."""
    above, below = (s.args if s.head in ("max", "min") else (s,) for s in question.conclusion.args)
    if len(above) + len(below) == 2 or not question.size_of_sample:
        return
    parts = list(dict.fromkeys([*above, *below]))
    names = dict(zip(parts, tools.new_variables(question, len(parts))))
    general, instance = substituted(question.conclusion, names), tuple(zip(names.values(), parts))
    pairs = [(a, b) for a in above for b in below if not question.dips_below_zero(a - b)]
    comparisons = [question.alike(names[a], names[b]) for a, b in pairs]
    for count in range(1, _MOST_COMPARISONS + 1):
        for chosen in itertools.combinations(comparisons, count):
            if not any(Question(Sequent(chosen, general)).failures()):
                yield Plan([General(chosen, general, (instance,))], depth=0)
                return
