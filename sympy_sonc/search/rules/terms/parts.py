"""Rules for a claim that is the sum or the product of two others."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ....base.budget import spend
from ....checker.analysis.rewriting import General, Restate, gap_of
from ....checker.sequent import Lemma
from ....checker.terms import ZERO, Term, node
from ....numerics.arrays import Array
from ....points.landscape import Landscape
from ....points.term_values import in_floats
from ....symbolic.structure import components, joined, summands, variables_of
from ...proposals import Proposals, Reduction
from ...situations import TermSituation
from .lowest import least_value, simple_constant
from .restating import sum_of

Groups = tuple[list[int], list[int]]  # positions in a list of terms

_MOST_PARTS = 13
_MOST_SPLITS_THAT_SEEM_TO_HOLD = 40  # more than that means that the claim has much room


def drop_summands(situation: TermSituation) -> Proposals:
    """Leave out summands that are plainly nonnegative, if the claim seems to hold without them."""
    parts = [*summands(situation.gap)]
    plain = [p for p in parts if not p.is_constant and situation.context.shows(p >= 0)]
    dropped: list[Term] = []
    for part in plain if situation.is_transcendental and situation.is_well_sampled else ():
        rest = joined("+", [p for p in parts if p is not part and p not in dropped])
        if variables_of(rest) < variables_of(
            joined("+", [rest, part])
        ) and not situation.dips_below_zero(rest):
            dropped.append(part)
    if dropped:
        rest = joined("+", [p for p in parts if p not in dropped])
        yield Reduction([Lemma(situation.alike(rest)), sum_of(situation, [rest, *dropped])])


def split_a_sum(situation: TermSituation) -> Proposals:
    """Some of the summands make a claim of their own, and so do the others."""
    calculus, parts = situation.calculus, summands(situation.gap)
    moving = [part for part in parts if not part.is_constant]
    constant = calculus.tidied(joined("+", [part for part in parts if part.is_constant]))

    def values() -> list[Array]:
        return [situation.values(part) for part in moving]

    for groups in _splits_on_the_sample(moving, values, in_floats(constant), situation):
        first, second = (joined("+", [moving[k] for k in group]) for group in groups)
        if (level := _least_value(situation, first)) is not None:
            claims = first >= level, situation.alike(second, calculus.tidied(-constant - level))
            yield Reduction([*map(Lemma, claims), sum_of(situation, [*map(gap_of, claims)])])


def split_a_product(situation: TermSituation) -> Proposals:
    """A*B >= C*D follows from A >= k*C and B >= D/k, where neither C nor D is negative."""
    calculus, sides = situation.calculus, [_factors(side) for side in situation.conclusion.args]
    numbers = [joined("*", [f for f in side if f.is_constant]) for side in sides]
    if not all(in_floats(number) > 0 for number in numbers):
        return
    scale = calculus.tidied(numbers[1] / numbers[0])
    greater, lesser = ([f for f in side if not f.is_constant] for side in sides)
    moving = greater + lesser

    def logarithms() -> list[Array]:
        with np.errstate(all="ignore"):
            found = [np.log(np.maximum(situation.values(f), 0)) for f in moving]
        return [row if k < len(greater) else -row for k, row in enumerate(found)]

    def sides_of(group: list[int]) -> tuple[Term, Term]:
        above = joined("*", [moving[k] for k in group if k < len(greater)])
        return above, joined("*", [moving[k] for k in group if k >= len(greater)])

    tied = _tied_to_the_first(moving, situation)
    apart = [(tied, [k for k in range(len(moving)) if k not in tied])] * (len(tied) < len(moving))
    seen = _splits_on_the_sample(moving, logarithms, -math.log(in_floats(scale)), situation)
    for groups in itertools.chain(apart, (groups for groups in seen if tied not in groups)):
        (a, c), (b, d) = map(sides_of, groups)
        if (least := _least_value(situation, -c / a)) is not None and least is not ZERO:
            k = calculus.tidied(-1 / least)
            c, d = joined("*", [k, c]), joined("*", [calculus.tidied(scale / k), d])
            product = Restate(situation.alike(a * b, c * d), numbers[0])
            yield Reduction([_multiplied(situation, (a, b, c, d)), product])


def _multiplied(situation: TermSituation, factors: Sequence[Term]) -> General:
    a, b, c, d = names = situation.new_variables(4)
    hypotheses = situation.alike(a, c), b >= d, a >= 0, situation.alike(d)
    return General(hypotheses, situation.alike(a * b, c * d), (tuple(zip(names, factors)),))


def _splits_on_the_sample(
    terms: Sequence[Term],
    values: Callable[[], list[Array]],
    constant: float,
    situation: TermSituation,
) -> Iterator[Groups]:
    """Yield two groups whose least sums make up for the constant, with few variables in common."""
    if situation.gap.is_polynomial:  # circuits and squares try all the other splits at once
        return
    is_worth_it = 3 <= len(terms) <= _MOST_PARTS and len(situation.variables) >= 2
    if not is_worth_it or not situation.is_well_sampled:
        return

    def shared(groups: Groups) -> int:
        first, second = ({x for k in group for x in variables_of(terms[k])} for group in groups)
        return len(first & second)

    options = _splits_that_seem_to_hold(values(), constant)
    if len(options) <= _MOST_SPLITS_THAT_SEEM_TO_HOLD:
        yield from sorted(options, key=shared)[:2]


def _tied_to_the_first(terms: Sequence[Term], situation: TermSituation) -> list[int]:
    tied = {*(components([*terms, *situation.constraints]) or [[]])[0]}
    return [k for k, term in enumerate(terms) if term in tied]


def _splits_that_seem_to_hold(values: Sequence[Array], constant: float) -> list[Groups]:
    table = np.nan_to_num([row[:400] for row in values], posinf=1e12, neginf=-1e12)
    # A row for each way to choose some of the terms, but never the last.
    chosen = np.arange(1, 2 ** (len(table) - 1))[:, None] >> np.arange(len(table)) & 1
    spend(5 * chosen.size)
    room = (chosen @ table).min(axis=1) + ((1 - chosen) @ table).min(axis=1) + constant
    return [([*np.flatnonzero(row)], [*np.flatnonzero(1 - row)]) for row in chosen[room > -1e-7]]


def _least_value(situation: TermSituation, term: Term) -> Term | None:
    """Guess its least value on the domain, as a simple number."""
    value = least_value(Landscape(situation.sequent.claiming(term >= 0)))
    return None if value is None else simple_constant(value, situation.gap)


def _factors(term: Term) -> list[Term]:
    if term.head == "abs" and term.args[0].head == "*":
        return [node("abs", factor) for factor in _factors(term.args[0])]
    return [f for arg in term.args for f in _factors(arg)] if term.head == "*" else [term]
