"""Ideas for a claim that is made of other claims."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.rewriting import General, Restate
from ..checker.evaluation import enclosure
from ..checker.meaning import needs
from ..checker.sequent import Lemma, Sequent
from ..checker.terms import (
    ONE,
    ZERO,
    Term,
    is_formula,
    node,
    substituted,
    subterms,
)
from .calculus import size_of
from .ideas import Plan, Tools, holding
from .lowest import lowest, simple_constant
from .question import Question, is_transcendental, summands, variables_of

_MOST_PARTS = 12


def one_ratio(question: Question, tools: Tools) -> Iterator[Plan]:
    """A homogeneous claim in two positive variables is a claim about their ratio."""
    if (
        len(question.variables) != 2
        or len(question.own_variables) != 2
        or not question.size_of_sample
    ):
        return
    a, b = question.variables
    if not all(question.context.shows(x > 0) for x in (a, b)):
        return
    a, b = (b, a) if question.sign_of(a - b) < 0 else (a, b)
    with np.errstate(all="ignore"):
        doubled = question.values(substituted(question.gap, {a: 2 * a, b: 2 * b}))
        degrees = np.log2(doubled / question.values(question.gap))
    degrees = degrees[np.isfinite(degrees)]
    if (
        len(degrees) < 10
        or np.quantile(abs(degrees - (k := round(6 * np.median(degrees)) / 6)), 0.7) > 1e-6
    ):
        return
    [t], calculus = tools.new_variables(question), tools.calculus
    general = node(
        question.conclusion.head,
        *(calculus.tidied(substituted(side, {a: t, b: ONE})) for side in question.conclusion.args),
    )
    between = [h for h in question.hypotheses if set(h.args) == {a, b}]
    hypotheses = (t > 0, *(substituted(h, {a: t, b: ONE}) for h in between))
    factor = b ** mpq(round(6 * k), 6) if k else ONE
    yield Plan(
        [
            General(hypotheses, holding(general), (((t, a / b),),)),
            Restate(substituted(general, {t: a / b}), factor),
        ]
    )


def name_a_subterm(question: Question, tools: Tools) -> Iterator[Plan]:
    """The claim may hold for any value that a repeated part has the sign of."""
    nodes = subterms([question.conclusion])
    for chosen in _hiding_sets(question, nodes):
        fresh = dict(zip(chosen, tools.new_variables(question, len(chosen))))
        general = substituted(question.conclusion, fresh)
        kept = [substituted(h, fresh) for h in question.constraints]
        kept = [h for h in kept if variables_of(h) <= variables_of(general) and not needs(h)]
        ranges = [bound for term, t in fresh.items() for bound in _range(question, term, t)]
        instance = tuple((t, term) for term, t in fresh.items())
        yield Plan([General(tuple(dict.fromkeys([*kept, *ranges])), holding(general), (instance,))])


def _hiding_sets(question: Question, nodes: Sequence[Term]) -> Iterator[list[Term]]:
    """Parts outside which their variables do not occur; and then the innermost functions."""
    parts = [
        t
        for t in nodes
        if not t.is_constant and not is_formula(t) and t.head not in ("unknown", "+", "*")
    ]
    parts = [t for t in parts if is_transcendental(t) or t.head != "^" or t.value.denominator > 1]
    sides = question.conclusion.args
    hiding: list[Term] = []
    for term in sorted(parts, key=size_of, reverse=True):
        is_own = not variables_of(term) & variables_of(
            substituted(question.conclusion, {term: ZERO})
        )
        if is_own and term not in sides and not any(term in subterms([other]) for other in hiding):
            hiding.append(term)
    functions = [
        t for t in parts if is_transcendental(t) and not any(map(is_transcendental, t.args))
    ]
    inner = [t for t in functions if t not in sides and sum(t in u.args for u in nodes) > 1]
    for chosen in dict.fromkeys(map(tuple, (hiding, inner, functions))):
        if chosen and len(question.variables) > 1:
            yield list(chosen)


def _range(question: Question, term: Term, t: Term) -> Iterator[Term]:
    low, high = enclosure(term, question.box or {})
    signs = question.context.signs(term)
    if low > 0 and low.denominator == 1:
        yield t >= low
    elif -1 not in signs or low >= 0:
        yield t > 0 if 0 not in signs and -1 not in signs else t >= 0
    elif iv.is_finite(low):
        yield t >= low // 1
    if iv.is_finite(high):
        yield t <= -(-high // 1)


def independent_sums(question: Question, tools: Tools) -> Iterator[Plan]:
    """Summands in variables of their own make claims of their own, if each holds."""
    groups = _grouped([part for part in summands(question.gap) if not part.is_constant], question)
    if not 1 < len(groups) <= _MOST_PARTS:
        return
    constant = tools.calculus.tidied(
        node("+", ZERO, *(p for p in summands(question.gap) if p.is_constant))
    )
    sums = [node("+", *group) if len(group) > 1 else group[0] for group in groups]
    levels = [least_value(question, total, tools) for total in sums[:-1]]
    if None not in levels:
        levels.append(tools.calculus.tidied(-constant - node("+", *levels)))
        relations = [">="] * (len(sums) - 1) + [question.conclusion.head]
        claims = [node(*triple) for triple in zip(relations, sums, levels)]
        yield Plan(
            [*map(Lemma, claims), sum_of(question, [c.args[0] - c.args[1] for c in claims])],
            depth=0,
        )


def independent_products(question: Question, tools: Tools) -> Iterator[Plan]:
    """A*B >= C*D follows from A >= k*C and B >= D/k, where neither C nor D is negative."""
    sides = [_factors(side) for side in question.conclusion.args]
    groups = _grouped([f for side in sides for f in side if not f.is_constant], question)
    if len(groups) != 2:
        return
    calculus = tools.calculus
    (a, b), (c, d) = (
        [_product([f for f in side if f in group]) for group in groups] for side in sides
    )
    scale = calculus.tidied(
        _product([f for f in sides[1] if f.is_constant])
        / _product([f for f in sides[0] if f.is_constant])
    )
    k = least_value(question, a / c, tools)
    if k is not None and k is not ZERO:
        c, d = calculus.tidied(k) * c, calculus.tidied(scale / k) * d
        u, v, w, z = fresh = tools.new_variables(question, 4)
        head = question.conclusion.head
        general = General(
            (node(head, u, w), v >= z, w >= 0, node(head, z, 0)),
            node(head, u * v, w * z),
            (tuple(zip(fresh, (a, b, c, d))),),
        )
        yield Plan(
            [
                general,
                Restate(node(head, a * b, c * d), _product([f for f in sides[0] if f.is_constant])),
            ],
            depth=0,
        )


def compare_extremes(question: Question, tools: Tools) -> Iterator[Plan]:
    """Max(A, B) >= Max(C, D) if each of C and D is below one of A and B; and the like for Min."""
    head, (greater, lesser) = question.conclusion.head, question.conclusion.args
    above, below = (
        side.args if side.head in ("max", "min") else (side,) for side in (greater, lesser)
    )
    if len(above) + len(below) == 2 or not question.size_of_sample:
        return
    pairs = [(a, b) for a in above for b in below if not (question.shares(a - b) < -1e-9).any()]
    names = dict(
        zip(
            parts := list(dict.fromkeys([*above, *below])),
            tools.new_variables(question, len(parts)),
        )
    )
    general = node(head, *(substituted(side, names) for side in (greater, lesser)))
    for count in range(1, min(len(pairs), 4) + 1):
        for chosen in itertools.combinations(pairs, count):
            hypotheses = tuple(node(head, names[a], names[b]) for a, b in chosen)
            if not any(Question(Sequent(hypotheses, general)).failures()):
                yield Plan(
                    [General(hypotheses, general, (tuple((t, u) for u, t in names.items()),))], 0
                )
                return


def sum_of(question: Question, parts: Sequence[Term]) -> Restate:
    return Restate(node(question.conclusion.head, node("+", *parts), 0), ONE)


def least_value(question: Question, term: Term, tools: Tools) -> Term | None:
    """A guess at its least value on the domain, as a simple number."""
    own = variables_of(term)
    hypotheses = [h for h in question.constraints if variables_of(h) & own]
    value = lowest(term, hypotheses, question.box or {})
    return None if value is None else simple_constant(value, question.gap)


def _grouped(terms: Sequence[Term], question: Question) -> list[list[Term]]:
    """Those that share a variable, or whose variables share a constraint, go together."""
    groups: list[tuple[frozenset[Term], list[Term]]] = []
    for term in (*terms, *question.constraints):
        own = variables_of(term)
        touched = [group for group in groups if group[0] & own]
        members = [t for _, group in touched for t in group] + [term] * (not is_formula(term))
        groups = [g for g in groups if g not in touched] + [
            (own.union(*(v for v, _ in touched)), members)
        ]
    return [members for _, members in groups if members]


def _factors(term: Term) -> list[Term]:
    return [f for arg in term.args for f in _factors(arg)] if term.head == "*" else [term]


def _product(factors: Sequence[Term]) -> Term:
    return node("*", *factors) if len(factors) > 1 else (*factors, ONE)[0]
