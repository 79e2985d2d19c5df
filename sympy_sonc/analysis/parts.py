"""Ideas for a claim that is the sum or the product of two others."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..base.budget import spend
from ..checker.analysis.rewriting import General, Restate, gap_of
from ..checker.sequent import Lemma
from ..checker.terms import ZERO, Term, node
from ..numerics.arrays import Array
from .ideas import Plan, Tools, joined, sum_of
from .lowest import lowest, simple_constant
from .question import Question, summands, tied_to, value_of, variables_of

Groups = tuple[list[int], list[int]]  # positions in a list of terms

_MOST_PARTS = 13
_MOST_SPLITS_THAT_SEEM_TO_HOLD = 40  # more than that means that the claim has much room


def comes_apart(question: Question) -> bool:
    """Whether its summands, or the factors of its sides, form groups that share no variable."""
    factors = [factor for side in question.conclusion.args for factor in _factors(side)]
    for parts in (summands(question.gap), factors):
        moving = [part for part in parts if not part.is_constant]
        if len(_tied_to_the_first(moving, question)) < len(moving):
            return True
    return False


def split_a_sum(question: Question, tools: Tools) -> Iterator[Plan]:
    """Some of the summands make a claim of their own, and so do the others."""
    calculus, parts = tools.calculus, summands(question.gap)
    moving = [part for part in parts if not part.is_constant]
    constant = calculus.tidied(joined("+", [part for part in parts if part.is_constant]))

    def values() -> list[Array]:
        return [question.values(part) for part in moving]

    for groups in _splits(moving, values, value_of(constant), question, tools):
        first, second = (joined("+", [moving[k] for k in group]) for group in groups)
        if (level := _least_value(question, first)) is not None:
            claims = first >= level, question.alike(second, calculus.tidied(-constant - level))
            yield Plan([*map(Lemma, claims), sum_of(question, [*map(gap_of, claims)])], depth=0)


def split_a_product(question: Question, tools: Tools) -> Iterator[Plan]:
    """A*B >= C*D follows from A >= k*C and B >= D/k, where neither C nor D is negative."""
    calculus, sides = tools.calculus, [_factors(side) for side in question.conclusion.args]
    numbers = [joined("*", [f for f in side if f.is_constant]) for side in sides]
    if not all(value_of(number) > 0 for number in numbers):
        return
    scale = calculus.tidied(numbers[1] / numbers[0])
    greater, lesser = ([f for f in side if not f.is_constant] for side in sides)
    moving = greater + lesser

    def logarithms() -> list[Array]:
        with np.errstate(all="ignore"):
            found = [np.log(np.maximum(question.values(f), 0)) for f in moving]
        return [row if k < len(greater) else -row for k, row in enumerate(found)]

    def sides_of(group: list[int]) -> tuple[Term, Term]:
        above = joined("*", [moving[k] for k in group if k < len(greater)])
        return above, joined("*", [moving[k] for k in group if k >= len(greater)])

    for groups in _splits(moving, logarithms, -math.log(value_of(scale)), question, tools):
        (a, c), (b, d) = map(sides_of, groups)
        if (least := _least_value(question, -c / a)) is not None and least is not ZERO:
            k = calculus.tidied(-1 / least)
            c, d = joined("*", [k, c]), joined("*", [calculus.tidied(scale / k), d])
            product = Restate(question.alike(a * b, c * d), numbers[0])
            yield Plan([_multiplied(question, tools, (a, b, c, d)), product], depth=0)


def _multiplied(question: Question, tools: Tools, factors: Sequence[Term]) -> General:
    a, b, c, d = names = tools.new_variables(question, 4)
    hypotheses = question.alike(a, c), b >= d, a >= 0, question.alike(d)
    return General(hypotheses, question.alike(a * b, c * d), (tuple(zip(names, factors)),))


def _splits(
    terms: Sequence[Term],
    values: Callable[[], list[Array]],
    constant: float,
    question: Question,
    tools: Tools,
) -> Iterator[Groups]:
    """Two groups, such that the least sums of their values make up for the constant.

    Terms in variables of their own come first. Other ways have to be seen on the sample.
    """
    tied = _tied_to_the_first(terms, question)
    if len(tied) < len(terms):
        yield tied, [k for k in range(len(terms)) if k not in tied]
    if question.gap.is_polynomial:  # circuits and squares try all the other splits at once
        return
    is_worth_it = 3 <= len(terms) <= _MOST_PARTS and len(question.variables) >= 3
    if not is_worth_it or not question.is_well_sampled or tools.is_for_a_class:
        return

    def shared(groups: Groups) -> int:
        first, second = ({x for k in group for x in variables_of(terms[k])} for group in groups)
        return len(first & second)

    options = _splits_that_seem_to_hold(values(), constant)
    if len(options) <= _MOST_SPLITS_THAT_SEEM_TO_HOLD:
        yield from (groups for groups in sorted(options, key=shared)[:2] if tied not in groups)


def _tied_to_the_first(terms: Sequence[Term], question: Question) -> list[int]:
    reached = tied_to(variables_of(terms[0]) if terms else set(), [*terms, *question.constraints])
    return [k for k, term in enumerate(terms) if variables_of(term) & reached]


def _splits_that_seem_to_hold(values: Sequence[Array], constant: float) -> list[Groups]:
    table = np.nan_to_num([row[:400] for row in values], posinf=1e12, neginf=-1e12)
    # A row for each way to choose some of the terms, but never the last.
    chosen = np.arange(1, 2 ** (len(table) - 1))[:, None] >> np.arange(len(table)) & 1
    spend(5 * chosen.size)
    room = (chosen @ table).min(axis=1) + ((1 - chosen) @ table).min(axis=1) + constant
    return [([*np.flatnonzero(row)], [*np.flatnonzero(1 - row)]) for row in chosen[room > -1e-7]]


def _least_value(question: Question, term: Term) -> Term | None:
    """A guess at its least value on the domain, as a simple number."""
    own = Question(question.sequent.claiming(term >= 0))
    value = lowest(term, own.constraints, own.box or {}, own.lowest_points())
    return None if value is None else simple_constant(value, question.gap)


def _factors(term: Term) -> list[Term]:
    if term.head == "abs" and term.args[0].head == "*":
        return [node("abs", factor) for factor in _factors(term.args[0])]
    return [f for arg in term.args for f in _factors(arg)] if term.head == "*" else [term]
