"""Ideas for a claim that is made of other claims."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from gmpy2 import mpq

from ..base.budget import spend
from ..checker import intervals as iv
from ..checker.analysis.rewriting import General, Restate, gap_of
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
from ..numerics.arrays import Array
from .calculus import size_of
from .ideas import Plan, Tools, holding
from .lowest import lowest, simple_constant
from .question import Question, is_transcendental, summands, value_of, variables_of

_MOST_PARTS = 13
_MOST_SPLITS_THAT_SEEM_TO_HOLD = 40  # more than that means that the claim has much room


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
        for (a, s), (b, t) in itertools.combinations(fresh.items(), 2):
            if (
                a.head == b.head
                and question.size_of_sample > 30
                and (order := question.sign_of(a - b))
            ):
                ranges.append(s >= t if order > 0 else t >= s)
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
    parts += [t.args[0] for t in parts if t.head == "^" and t.args[0].head in ("+", "*")]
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


def split_a_sum(question: Question, tools: Tools) -> Iterator[Plan]:
    """Some of the summands make a claim of their own, and so do the others."""
    calculus, parts = tools.calculus, summands(question.gap)
    moving = [part for part in parts if not part.is_constant]
    constant = calculus.tidied(node("+", ZERO, *(part for part in parts if part.is_constant)))
    for groups in _splits(
        moving, lambda k: question.values(moving[k]), value_of(constant), question, tools
    ):
        first, second = (_joined("+", [moving[k] for k in group]) for group in groups)
        if (level := least_value(question, first)) is not None:
            rest = calculus.tidied(-constant - level)
            claims = first >= level, node(question.conclusion.head, second, rest)
            yield Plan([*map(Lemma, claims), sum_of(question, [*map(gap_of, claims)])], depth=0)


def split_a_product(question: Question, tools: Tools) -> Iterator[Plan]:
    """A*B >= C*D follows from A >= k*C and B >= D/k, where neither C nor D is negative."""
    sides = [_factors(side) for side in question.conclusion.args]
    moving = [(f, side) for side in (0, 1) for f in sides[side] if not f.is_constant]
    numbers = [_joined("*", [f for f in side if f.is_constant]) for side in sides]
    if not all(value_of(number) > 0 for number in numbers):
        return

    def logarithm(k: int) -> Array:
        factor, side = moving[k]
        with np.errstate(all="ignore"):
            return np.log(np.maximum(question.values(factor), 0)) * (-1 if side else 1)

    calculus, head = tools.calculus, question.conclusion.head
    scale = calculus.tidied(numbers[1] / numbers[0])
    for groups in _splits(
        [f for f, _ in moving], logarithm, -math.log(value_of(scale)), question, tools
    ):
        (a, c), (b, d) = (
            [_joined("*", [moving[k][0] for k in group if moving[k][1] == side]) for side in (0, 1)]
            for group in groups
        )
        if (k := least_value(question, -c / a)) is not None and k is not ZERO:
            k = calculus.tidied(-1 / k)
            c, d = _joined("*", [k, c]), _joined("*", [calculus.tidied(scale / k), d])
            u, v, w, z = fresh = tools.new_variables(question, 4)
            hypotheses = (node(head, u, w), v >= z, u >= 0, node(head, z, 0))
            general = General(
                hypotheses, node(head, u * v, w * z), (tuple(zip(fresh, (a, b, c, d))),)
            )
            yield Plan([general, Restate(node(head, a * b, c * d), numbers[0])], depth=0)


def _splits(
    terms: Sequence[Term],
    values: Callable[[int], Array],
    constant: float,
    question: Question,
    tools: Tools,
) -> Iterator[tuple[list[int], list[int]]]:
    """Two groups of positions, whose least sums together make up for the constant.

    Terms in variables of their own come first. Other ways have to be seen on the sample.
    """
    everything = range(len(terms))
    if len(own := _connected(terms, question)) < len(terms):
        yield own, [k for k in everything if k not in own]
    if (
        not 3 <= len(terms) <= _MOST_PARTS
        or len(question.variables) < 3
        or question.size_of_sample < 30
    ):
        return
    table = np.nan_to_num([values(k)[:400] for k in everything], posinf=1e12, neginf=-1e12)
    masks = np.arange(1, 2 ** (len(terms) - 1))[:, None] >> np.arange(len(terms)) & 1
    spend(len(masks) * len(terms) * 5)
    room = (masks @ table).min(axis=1) + ((1 - masks) @ table).min(axis=1) + constant
    options = [
        ([*np.flatnonzero(mask)], [*np.flatnonzero(1 - mask)]) for mask in masks[room > -1e-7]
    ]

    def shared(groups: tuple[list[int], list[int]]) -> int:
        first, second = ({x for k in group for x in variables_of(terms[k])} for group in groups)
        return len(first & second)

    if len(options) <= _MOST_SPLITS_THAT_SEEM_TO_HOLD and not tools.is_for_a_class:
        yield from (groups for groups in sorted(options, key=shared)[:2] if own not in groups)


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


def least_value(question: Question, term: Term) -> Term | None:
    """A guess at its least value on the domain, as a simple number."""
    own = Question(question.sequent.claiming(term >= 0))
    value = lowest(term, own.constraints, own.box or {}, own.lowest_points())
    return None if value is None else simple_constant(value, question.gap)


def _connected(terms: Sequence[Term], question: Question) -> list[int]:
    """The positions of those that are tied to the first, by their variables or by constraints."""
    reached, links = set(variables_of(terms[0]) if terms else ()), [*terms, *question.constraints]
    for _ in links:
        reached.update(*(variables_of(link) for link in links if variables_of(link) & reached))
    return [k for k, term in enumerate(terms) if variables_of(term) & reached]


def _factors(term: Term) -> list[Term]:
    if term.head == "abs" and term.args[0].head == "*":
        return [node("abs", factor) for factor in _factors(term.args[0])]
    return [f for arg in term.args for f in _factors(arg)] if term.head == "*" else [term]


def _joined(head: str, parts: Sequence[Term]) -> Term:
    kept = [part for part in parts if head == "+" or part is not ONE] or [ONE]
    return node(head, *kept) if len(kept) > 1 else kept[0]
