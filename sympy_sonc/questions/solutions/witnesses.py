"""Values of the other symbols at which the claim fails for the most values of the unknown.

A *witness* gives each other symbol a term in the unknown k. The claim is then in one variable, and
its chart shows the stretch of k that the witness rules out. This file proposes witnesses that may
take such a stretch further.
"""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy as sp

from ...base.budget import tick
from ...checker.analysis.derivative import derivative
from ...checker.context import Context
from ...checker.meaning import is_true, needs
from ...checker.polynomials.polynomial import Rational
from ...checker.sequent import Sequent
from ...checker.terms import ZERO, Term, negation, node, number, substituted, subterms
from ...checker.translation.statements import Translation
from ...points.finder import PointFinder
from ...points.landscape import Landscape
from ...search.proposals import DOES_NOT_APPLY
from ...symbolic.structure import size_of, variables_of
from .chart import Chart
from .paths import Race, along_a_path
from .task import Fails, Task

Witness = dict[Term, Term]

_STARTS = 8
_BUDGET_FOR_A_COUNTEREXAMPLE = 128
_LONGEST_DENOMINATOR = 90
_LARGEST_ELIMINATED = 250  # nodes
_LARGEST_WITNESS = 60
_HIGHEST_DEGREE_ELIMINATED = 8


def in_the_domain(task: Task) -> Iterator[Witness]:
    """Yield any point. It shows the values of the unknown at which a side is not real."""
    finder = PointFinder(node("+", *task.others), Context(task.question.domain.args))
    yield from map(
        task.as_terms,
        itertools.islice(itertools.chain(finder.simple_points(), finder.anywhere(2)), 1),
    )


def counterexamples(task: Task, claim: Translation) -> Iterator[Witness]:
    try:
        task.prove(claim, _BUDGET_FOR_A_COUNTEREXAMPLE)
    except Fails as failure:
        yield failure.values


def by_structure(task: Task, reason: Sequence[Term], start: Witness) -> Iterator[Witness]:
    """Those that a textbook would take: a vertex, or an end of the domain that moves with k."""
    for comparison in _moving(task, reason):
        with suppress(*DOES_NOT_APPLY):
            found = _double_roots(task, comparison.args[0] - comparison.args[1], start)
            yield from (w for w in found if sum(map(size_of, w.values())) <= _LARGEST_WITNESS)
    with suppress(*DOES_NOT_APPLY):
        yield from _moving_ends(task, reason, start)


def beyond(task: Task, reason: Sequence[Term], end: Rational, side: int) -> Iterator[Witness]:
    """The comparisons of `reason` make the claim fail up to `end`. Go on past it, to this side.

    Let g > 0 be the last of them that has k in it. To first order it stays true for a distance of
    g/(-side*g') at a given point, so we take the point where that is greatest. If g is linear in k
    this finds the true end, and otherwise it is a step of Newton's method.
    """
    [k] = task.question.sought
    for comparison in _moving(task, reason)[-1:]:
        with suppress(*DOES_NOT_APPLY):
            gap = comparison.args[0] - comparison.args[1]
            value, fall = (
                task.tidied(substituted(term, {k: number(end)}))
                for term in (gap, -side * derivative(gap, k))
            )
            others = (c for c in reason if c is not comparison and not task.question.is_own(c))
            domain = [*(substituted(c, {k: number(end)}) for c in others), fall > 0]
            yield from _furthest(task, Race(reason, value / fall, domain, end, side))


def _furthest(task: Task, race: Race) -> Iterator[Witness]:
    best: Witness | None = None
    if variables_of(race.distance):
        known = [*(is_true(c) for c in race.domain if not c.is_constant), *needs(race.distance)]
        finder = PointFinder(-race.distance, Context(known))
        for values in itertools.islice(finder.lowest(_STARTS, slack=1e-13), 1):
            yield (best := task.as_terms(values))
        for low in finder.minima(_STARTS)[:1] if best and is_rough(best, 12) else ():
            yield from map(task.as_terms, finder.minimisers(low))
    yield from along_a_path(task, race, best)


def is_rough(witness: Witness, longest: int = _LONGEST_DENOMINATOR) -> bool:
    """Whether it is only a rounded point, from which no exact end is to be expected."""
    numbers = (part.value for part in subterms(witness.values()) if part.head == "number")
    return any(number.denominator > longest or abs(number) > longest**3 for number in numbers)


def _moving(task: Task, reason: Sequence[Term]) -> list[Term]:
    """The inequalities that have both the unknown and some other symbol."""
    [k] = task.question.sought
    return [c for c in reason if c.head[0] == ">" and {k} < variables_of(c)]


def _double_roots(task: Task, gap: Term, start: Witness) -> Iterator[Witness]:
    """At an end of the set, a polynomial f in x has a double root, and that is a function of k.

    It is the root of the linear remainder in Euclid's algorithm on f and f'; for a quadratic, the
    vertex. One symbol after another is taken so, and the rest keep their values from `start`.
    """
    calculus, solved = task.calculus, Witness()
    for x in task.others:
        tick()
        if size_of(gap) > _LARGEST_ELIMINATED:
            return
        top, symbol = calculus.expr(calculus.fraction(gap)[0]), calculus.expr(x)
        f = top.as_poly(symbol)
        if f is None or not 2 <= f.degree() <= _HIGHEST_DEGREE_ELIMINATED:
            continue
        if not (f.domain.is_PolynomialRing or f.domain.is_Numerical):
            continue
        rest = {y: value for y, value in start.items() if y is not x and y not in solved}
        for point in () if solved else _other_extremes(f):
            yield rest | {x: calculus.factored(substituted(calculus.term(point), rest))}
        if linear := [g for g in f.subresultants(f.diff()) if g.degree() == 1]:
            root = calculus.term(sp.cancel(-linear[0].nth(0) / linear[0].nth(1)))
            solved = {y: substituted(v, {x: root}) for y, v in solved.items()} | {x: root}
            yield rest | {y: calculus.factored(substituted(v, rest)) for y, v in solved.items()}
            gap = calculus.put(gap, x, root)


def _other_extremes(f: sp.Poly) -> Iterator[sp.Expr]:
    """The rational roots of f'; and for an odd degree, a point beyond all roots on either side."""
    for factor, _ in f.diff().factor_list()[1] if f.degree() > 2 else ():
        if factor.degree() == 1:
            yield -factor.nth(0) / factor.nth(1)
    if f.degree() % 2:
        reach = 2 + sum((c / f.LC()) ** 2 for c in f.all_coeffs()[1:])  # above Cauchy's bound
        yield from (reach, -reach)


def _moving_ends(task: Task, reason: Sequence[Term], start: Witness) -> Iterator[Witness]:
    """Where such an end is open, the witness is half way back to where the claim began to fail."""
    [k] = task.question.sought
    landscape = Landscape(Sequent(task.question.domain.args, ZERO > ZERO))
    for x in task.others:
        for end in (*landscape.ends(x, is_upper=True), *landscape.ends(x, is_upper=False)):
            if variables_of(end.term) != {k}:
                continue
            yield (witness := start | {x: end.term})
            for comparison in reason[-1:] if end.is_open else ():
                chart = Chart(comparison, k, witness, False, task.tolerance)
                for stretch, _ in chart.runs(negation(comparison), comparison):
                    for cut in filter(None, stretch):
                        first = substituted(end.term, {k: cut.at})
                        yield start | {x: task.tidied((end.term + first) / 2)}
