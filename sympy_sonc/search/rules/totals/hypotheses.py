"""Rules that use a hypothesis "for all", and that take entries for plain variables."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

from ....checker.analysis.rewriting import General, Replace
from ....checker.context import Context
from ....checker.induction import Induction
from ....checker.integrals import may_diverge
from ....checker.intervals import is_finite
from ....checker.meaning import needs
from ....checker.proof import Step
from ....checker.quantifiers import Instance, body_at, is_an_indicator
from ....checker.sequent import Sequent, is_evident
from ....checker.terms import (
    RELATIONS,
    UNKNOWNS,
    Term,
    any_of,
    is_variable,
    negation,
    number,
    substituted,
    subterms,
    unknown,
    unknowns,
    whole,
)
from ....points.landscape import Landscape
from ....symbolic.calculus import Calculus
from ....symbolic.entries import entries_in, totals_in, universals
from ....symbolic.structure import (
    components,
    conjuncts,
    is_a_witness,
    is_computed,
)
from ...proposals import Cost, Proposals, Reduction
from ...situations import TermSituation
from ..sequences.schemes import range_of
from ..sequences.unrolling import Rewriting
from ..terms.restating import holding

_MOST_INSTANCES = 40
_COST_OF_NEW_ENTRIES = 33
_BOUND = unknown("#bound")


def use_a_hypothesis(situation: TermSituation) -> Proposals:
    """Take each hypothesis "for all" wherever one of its entries becomes one of the claim's.

    An instance that brings in new entries comes later, for it would be in the way of an induction.
    """
    if situation.conclusion.head in RELATIONS and universals(situation.context):
        entries, taken = entries_in(situation.conclusion), 0
        for allowed in (entries_in(situation.conclusion, *situation.context.known), None):
            rewriting = Rewriting(situation.sequent)
            take_instances(rewriting, entries, situation.calculus, allowed)
            if len(rewriting.steps) > taken:
                yield Reduction(rewriting.steps)
            taken = len(rewriting.steps)
            yield Cost(_COST_OF_NEW_ENTRIES)


def take_instances(
    rewriting: Rewriting,
    entries: Sequence[Term],
    calculus: Calculus,
    allowed: Sequence[Term] | None = None,
) -> None:
    """Take those steps. A recurrence is followed down from an entry whose subscript is a number."""
    entries, seen = list(entries), set[tuple[Term, Term]]()
    while len(seen) < _MOST_INSTANCES:
        options = (
            (u, v)
            for u in universals(rewriting.goal.context)
            for v in _places(u, entries, calculus)
        )
        if (option := next((pair for pair in options if pair not in seen), None)) is None:
            return
        seen.add(option)
        body = _take(rewriting, Instance(*option), entries, calculus, allowed)
        if body and option[1].head == "number":
            highest = max(
                (u.value for e in entries for u in e.args if u.head == "number"), default=0
            )
            own = (e for e in entries_in(body) if e.args[0].head == "number" and e not in entries)
            entries += [e for e in own if e.args[0].value < highest]


def outside_of(body: Term) -> list[Term]:
    """List the cases in which the body of a hypothesis says nothing about any entry."""
    if body.head == "or":
        return [case for part in body.args for case in outside_of(part)]
    return [body] if all(not u.args and not u.value.summand for u in unknowns(body)) else []


def _take(
    rewriting: Rewriting,
    step: Instance,
    entries: Sequence[Term],
    calculus: Calculus,
    allowed: Sequence[Term] | None,
) -> Term | None:
    """Take the instance, unless it is known already or may lie outside the hypothesis's range."""
    body, goal = body_at(step.indicator, step.value), rewriting.goal
    spellings = {calculus.expanded(u): u for e in (*(allowed or ()), *entries) for u in e.args}
    arguments = (u for e in entries_in(body) for u in e.args if u not in spellings.values())
    tidy = {u: v for u in arguments if (v := spellings.get(w := calculus.expanded(u), w)) is not u}
    if substituted(any_of(step.indicator <= 0, body), tidy) in goal.context.known:
        return None
    if allowed is not None and not set(entries_in(substituted(body, tidy))) <= set(allowed):
        return None
    within = [*conjuncts(map(negation, outside_of(body)))]
    if not all(goal.context.shows(h) or _seems_true(goal.claiming(h)) for h in within):
        return None
    rewriting.show(*within)
    rewriting.take(step)
    for pair in tidy.items():
        rewriting.take(Replace(*pair))
    return substituted(body, tidy)


def _seems_true(goal: Sequent) -> bool:
    view = Landscape(goal)
    return (
        view.is_inequality and view.size_of_sample > 0 and bool(view.values(goal.conclusion).all())
    )


def _places(indicator: Term, entries: Sequence[Term], calculus: Calculus) -> Iterator[Term]:
    """Yield each value of the bound variable at which an entry of the body is one of these."""
    for pattern, entry in itertools.product(_patterns(indicator), entries):
        for own, wanted in zip(pattern.args, entry.args) if entry.value == pattern.value else ():
            if own is _BOUND:
                yield wanted
            elif own.is_polynomial and unknowns(own) == [_BOUND]:
                slope, start = (
                    calculus.derivative(own, _BOUND),
                    substituted(own, {_BOUND: number(0)}),
                )
                if slope.head == "number" and slope.value:
                    yield calculus.expanded((wanted - start) / slope)


def _patterns(indicator: Term, x: Term = _BOUND) -> list[Term]:
    body = body_at(indicator, x)
    inner = (_patterns(u, unknown(f"{x}'")) for u in subterms([body]) if is_an_indicator(u))
    return [*entries_in(body), *(pattern for own in inner for pattern in own)]


def follow_a_recurrence(situation: TermSituation) -> Proposals:
    """Try induction on a subscript, if a hypothesis ties entries of that sequence together."""
    goal, context, calculus = situation.sequent, situation.context, situation.calculus
    for indicator in universals(context):
        patterns = [p for p in _patterns(indicator) if _BOUND in subterms(p.args)]
        tied = [p for p in patterns if sum(q.value == p.value for q in patterns) > 1]
        shifts = [calculus.expanded(p.args[0] - _BOUND) for p in tied]
        if not tied or any(shift.head != "number" for shift in shifts):
            continue
        depth = int(max(s.value for s in shifts) - min(s.value for s in shifts))
        own = [e for e in entries_in(goal.conclusion) if e.value in {p.value for p in tied}]
        for n in filter(
            context.is_whole, filter(is_variable, unknowns(*(u for e in own for u in e.args)))
        ):
            about_n = [h for h in context.known if h.head != "and" and n in subterms([h])]
            if entries_in(*about_n) or not (ends := range_of(n, goal)) or not is_finite(ends[0]):
                continue  # an induction is under way
            bare = Context([whole(n), n >= ends[0]])
            limits = tuple(
                h for h in about_n if not bare.shows(h) and h not in needs(goal.conclusion)
            )
            for more, cost in ((0, 0), (1, 16)):
                yield Cost(cost)
                yield Reduction([Induction(n, number(ends[0]), limits, depth + more, depth)])


def name_the_entries(situation: TermSituation) -> Proposals:
    """Let plain variables stand for entries and totals, so that calculus applies to them."""
    own = entries_in(situation.gap) or [
        t for t in totals_in(situation.gap) if may_diverge(t) or not is_computed(t)
    ]
    if own and situation.is_transcendental:
        yield Cost(3)
        powers = [
            t
            for t in subterms([situation.gap], UNKNOWNS)
            if t.head == "pow" and situation.context.is_whole(t.args[1])
        ]
        for others in [powers] * bool(powers) + [[]]:
            yield Reduction(generalised(situation, situation.sequent, others))


def generalised(situation: TermSituation, goal: Sequent, others: Sequence[Term] = ()) -> list[Step]:
    """State the claim for any numbers in the place of its entries, totals and these terms."""
    if is_evident(goal):
        return []
    known = [h for h in Landscape(goal).hypotheses if not is_a_witness(h)]
    known = [h for h in known if all(not u.value.summand or totals_in(u) for u in unknowns(h))]
    taken = unknowns(goal.conclusion, *known)
    parts = [*others, *(u for u in taken if u.args)]
    names = dict(
        zip(parts, (x for x in situation.new_variables(len(parts) + len(taken)) if x not in taken))
    )
    hypotheses = [*signs_of(names, goal.context), *(substituted(h, names) for h in known)]
    claim = substituted(goal.conclusion, names)
    used = components([claim, *hypotheses])[0][1:]
    instance = tuple((x, u) for u, x in names.items() if x in unknowns(claim, *used))
    return [General(tuple(dict.fromkeys(used)), holding(claim), (instance,))] if instance else []


def signs_of(names: Mapping[Term, Term], context: Context) -> Iterator[Term]:
    """Yield what is evident of each term's sign, as a formula in its name."""
    for term, x in names.items():
        signs = context.signs(term)
        if -1 not in signs:
            yield x >= 0 if 0 in signs else x > 0
        elif 1 not in signs:
            yield x <= 0 if 0 in signs else x < 0
