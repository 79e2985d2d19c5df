"""Multipliers that compare one total with others over the same range.

Take as many of the others as the summands have entries. Where every entry is the same, at the
*centre*, their summands are their means. Lagrange's multipliers there give the tangent of the first
summand, as a function of the others. If it keeps to one side, that adds up to Jensen's inequality.
For a bound the other way there is the chord, if the one entry has two ends.
"""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ....checker.analysis.rewriting import General, Replace, Restate, Split, gap_of
from ....checker.analysis.totals import Termwise, inside, range_of_summands
from ....checker.context import Context
from ....checker.functions import log
from ....checker.integrals import is_differentiable, is_total
from ....checker.integrals import total as total_of
from ....checker.meaning import needs
from ....checker.proof import Step
from ....checker.sequent import Sequent
from ....checker.series import is_series, summand
from ....checker.terms import (
    ONE,
    ZERO,
    Term,
    all_of,
    equal,
    node,
    substituted,
    subterms,
    unknown,
    unknowns,
)
from ....points.landscape import Landscape
from ....symbolic.entries import entries_in, is_a_standing_hypothesis, totals_in
from ....symbolic.structure import (
    conjuncts,
    is_a_witness,
    is_an_equation,
    is_computed,
    sequences_in,
    size_of,
    summands,
)
from ...proposals import DOES_NOT_APPLY, Cost, Proposals, Reduction
from ...situations import TermSituation
from ..sequences.termwise import length_of, linear_in
from ..sequences.unrolling import Rewriting
from ..terms.restating import DEEPER, holding
from .functions import bend_of
from .hypotheses import generalised, signs_of, take_instances
from .shifting import by_logarithms
from .sketches import new_index, sketched, unfolded, with_a_rest

_AFTER_THE_FIRST_INDUCTION = 33
_MOST_TOTALS, _MOST_ENTRIES, _MOST_CHOICES = 6, 3, 12
_INVERSES = {sp.exp: sp.log, sp.log: sp.exp, sp.Abs: sp.Id, sp.atan: sp.tan, sp.sinh: sp.asinh}


class Comparison(NamedTuple):
    """The summand of `total` is on one side of the multiples of the others' and the constant."""

    total: Term
    multipliers: Mapping[Term, Term]  # of the other totals
    constant: Term
    centre: Mapping[Term, Term]  # the variables that those have, and the terms that they stand for


def compare_with_a_tangent(situation: TermSituation) -> Proposals:
    """Try first the comparisons that are the claim, or give it by a linear step."""
    is_for_induction = not (situation.is_transcendental or sequences_in(*situation.constraints))
    if is_for_induction and any(map(is_series, situation.variables)):
        yield Cost(_AFTER_THE_FIRST_INDUCTION)
    later: list[Reduction] = []
    for totals in _over_one_range(situation):
        view = Summands(situation, totals)
        if len(view.entries) > _MOST_ENTRIES:
            continue
        yield from itertools.chain(view.relations(), view.expansions())
        view = Summands(situation, [*totals, *view.companions()])
        for total, others in itertools.islice(view.choices(), _MOST_CHOICES):
            yield Cost(2)
            for line in (view.tangent, view.chord):
                with suppress(*DOES_NOT_APPLY):
                    if comparison := line(total, others):
                        yield from view.reductions(comparison, later)
        products = [
            t.args[0] for t in totals if t.head == "log" and t not in subterms([situation.gap])
        ]
        if products and (step := by_logarithms(situation)):
            yield Reduction([step], then=compare_with_a_tangent)
    for reduction in later:
        yield Cost(8)
        yield reduction


def use_a_vanishing_total(situation: TermSituation) -> Proposals:
    """If a total of nonnegative terms is 0, then so are they, and so may other totals be."""
    for totals in _over_one_range(situation):
        zero = next((t for t in totals if is_total(t) and situation.context.shows(t <= 0)), None)
        if zero is None or -1 in (view := Summands(situation, totals)).signs(zero):
            continue
        calculus, rewriting = situation.calculus, Rewriting(situation.sequent)
        nothing = dict.fromkeys(unknowns(view.of[zero]), ZERO)
        for total in sorted(filter(is_total, totals), key=lambda total: total is zero):
            if len(nothing) == 1 and calculus.tidied(substituted(view.of[total], nothing)) is ZERO:
                step = Termwise(((ONE, total),), ZERO, view.k, bounding=(zero,))
                rewriting.take(sketched(situation, equal(total, 0), [step]))
                rewriting.followed.append(total)
        for total in list(rewriting.followed):
            rewriting.take(Replace(total, ZERO))
        if rewriting.goal.conclusion is not situation.conclusion:
            yield Reduction(rewriting.steps, supersedes=True)


def _over_one_range(situation: TermSituation) -> Iterator[list[Term]]:
    """Yield groups of totals that have unknown entries. A product comes as its logarithm."""
    own = totals_in(situation.gap)
    if all(map(is_computed, own)):
        return
    stated = [
        h for h in situation.context.known if h.head in (">=", ">", "==") and not is_a_witness(h)
    ]
    groups: dict[object, list[Term]] = {}
    outer, k = totals_in(situation.gap, *stated), unknown("#")
    inner = totals_in(*(summand(total, k) for total in outer))
    for term in dict.fromkeys([*outer, *(t for t in inner if k not in subterms([t]))]):
        total = term if is_total(term) else log(term)
        groups.setdefault(range_of_summands(total), []).append(total)
    yield from (group for group in groups.values() if 1 < len(group) <= _MOST_TOTALS)


def _free_parts(terms: Iterable[Term], context: Context) -> list[Term]:
    """List the unknowns. A function that has a derivative counts as known, if it is of an entry."""
    found: list[Term] = []
    for u in unknowns(*terms):
        is_known = entries_in(*u.args) and context.shows(is_differentiable(u))
        found += _free_parts(u.args, context) if is_known else [u]
    return [*dict.fromkeys(found)]


class Summands:
    """The summands of some totals, as functions of plain variables that stand for their entries."""

    def __init__(self, situation: TermSituation, totals: Sequence[Term]) -> None:
        self._situation, self._calculus, self._totals = situation, situation.calculus, totals
        k = self.k = new_index(situation, totals[0])
        at_k = {t: log(summand(t.args[0], k)) if t.head == "log" else summand(t, k) for t in totals}
        self.entries = [
            u for u in _free_parts(at_k.values(), situation.context) if k in subterms([u])
        ]
        fresh = [
            x for x in situation.new_variables(2 * len(self.entries) + 1, "uvwtsz") if x is not k
        ]
        self._names = dict(zip(self.entries, fresh))
        taken = {*fresh[: len(self.entries)], k}
        centres = (c for c in situation.new_variables(len(taken) * 2, "cdgh") if c not in taken)
        self._centres = dict(zip(self._names.values(), centres))
        self.of = {total: substituted(f, self._names) for total, f in at_k.items()}
        self._length = length_of(totals[0], self._calculus)
        self._values = dict(self._known_values())
        inner = Rewriting(
            situation.sequent.claiming(
                situation.conclusion, *inside(k, range_of_summands(totals[0]))
            )
        )
        take_instances(inner, entries_in(*self.entries), self._calculus)
        self._context = inner.goal.context

    def signs(self, total: Term) -> frozenset[int]:
        """Return the signs that its summand may have."""
        return frozenset(self._context.signs(summand(total, self.k)))

    def choices(self) -> Iterator[tuple[Term, tuple[Term, ...]]]:
        """Yield a total and others to compare it with; first one that the claim is linear in."""
        gap = self._situation.gap

        def rank(total: Term) -> tuple[bool, bool, int]:
            is_linear = (
                total in subterms([gap]) and linear_in(gap, [total], self._calculus) is not None
            )
            return total in self._values, not is_linear, -size_of(self.of[total])

        for total in sorted(self._totals, key=rank):
            others = [other for other in self._totals if other is not total]
            for count in range(1, len(self.entries) + 1):
                for chosen in itertools.combinations(others, count):
                    own = {x for t in chosen for x in subterms([self.of[t]]) if x in self._centres}
                    if len(own) == count and own >= set(subterms([self.of[total]])) & set(
                        self._centres
                    ):
                        yield total, chosen

    def companions(self) -> list[Term]:
        """For a total of w(k)*x and one of x**2, return that of w(k)**2, for Cauchy-Schwarz."""
        index, calculus = self._names.get(self.k), self._calculus
        for x in (x for x in self._centres if index and x is not index):
            for linear, square in itertools.permutations(filter(is_total, self._totals), 2):
                weight = calculus.tidied(self.of[linear] ** 2 / self.of[square])
                if set(subterms([weight])) & set(self._centres) == {index} and x in subterms(
                    [self.of[linear]]
                ):
                    own = self._total_of(weight)
                    return [own] * (
                        calculus.tidied(weight) not in map(calculus.tidied, self.of.values())
                    )
        return []

    def _total_of(self, f: Term) -> Term:
        low, high, is_discrete = range_of_summands(self._totals[0])
        body = substituted(f, {x: u for u, x in self._names.items()})
        return total_of("sum" if is_discrete else "integral", body, self.k, low, high)

    def expansions(self) -> Proposals:
        """Multiply out a total of (x + y)**2, say, if the others have all its terms but one."""
        calculus, situation = self._calculus, self._situation
        known = [*map(calculus.expanded, self.of.values())]
        for f in known:
            monomials = (
                calculus.expr(part).as_independent(
                    *map(calculus.expr, self._centres), as_Add=False
                )[1]
                for part in summands(f)
            )
            missing = [
                u for u in map(calculus.term, set(monomials)) if u not in known and u is not ONE
            ]
            if len(summands(f)) > 2 and len(missing) == 1:
                yield from Summands(
                    situation, [*self._totals, self._total_of(missing[0])]
                ).relations()

    def relations(self) -> Proposals:
        """Take a total out of the claim, if its summand is a linear combination of the others."""
        calculus, situation = self._calculus, self._situation
        variables = [*map(calculus.expr, self._centres)]
        for total in sorted(filter(is_total, self._totals), key=lambda t: -size_of(self.of[t])):
            others = [t for t in self._totals if t is not total and is_total(t)]
            *weights, constant = symbols = [sp.Dummy() for _ in range(len(others) + 1)]
            own, *rest = (calculus.expr(calculus.expanded(self.of[t])) for t in (total, *others))
            rows: dict[sp.Expr, sp.Expr] = {}
            for weight, f in zip((-1, constant, *weights), (own, sp.S.One, *rest)):
                for part in sp.Add.make_args(f):
                    c, monomial = part.as_independent(*variables, as_Add=False)
                    rows[monomial] = rows.get(monomial, 0) + weight * c
            for solution in (
                sp.linsolve([*rows.values()], symbols) if total in unknowns(situation.gap) else ()
            ):
                *factors, share = (
                    calculus.term(c.subs(dict.fromkeys(symbols, 0))) for c in solution
                )
                pairs = [(c, t) for c, t in zip(factors, others) if c is not ZERO]
                value = calculus.tidied(
                    node("+", share * (self._length or ONE), *(c * t for c, t in pairs))
                )
                step = Termwise(((ONE, total), *((-c, t) for c, t in pairs)), -share, self.k)
                yield Reduction(
                    [sketched(situation, equal(total, value), [step]), Replace(total, value)],
                    supersedes=True,
                )
                return

    def tangent(self, total: Term, others: Sequence[Term]) -> Comparison | None:
        expr, term = self._calculus.expr, self._calculus.term
        own = [x for x in self._centres if any(x in subterms([self.of[t]]) for t in others)]
        variables, fs = [*map(expr, own)], [expr(self.of[t]) for t in others]
        # A centre is taken to be positive, so that SymPy simplifies roots and logarithms.
        positive = {v: sp.Dummy(positive=True) for v in variables}
        back = {d: expr(self._centres[x]) for x, d in zip(own, positive.values())}
        centres = {x: self._centres[x] for x in own}
        into = {c: d for d, c in back.items()}
        g, *gradient = (
            expr(substituted(u, centres)).xreplace(into)
            for u in (self.of[total], *(self._calculus.derivative(self.of[total], x) for x in own))
        )
        jacobian = sp.Matrix(fs).jacobian(variables).xreplace(positive)
        if sp.cancel(jacobian.det()) == 0:
            return None
        slopes = jacobian.T.inv(method="ADJ") * sp.Matrix(gradient)
        slopes = [sp.factor_terms(sp.expand(slope)) for slope in slopes]
        constant = sp.factor_terms(
            sp.expand((g - sum(c * f for c, f in zip(slopes, fs))).xreplace(positive))
        )
        if constant != 0 and self._length is None:
            return None
        length = self._length if constant != 0 and self._length else ONE
        centre = _solved(fs, [expr(self._values.get(t, t) / length) for t in others], variables)
        if centre is None:
            return None
        numbers = {
            positive[v]: value
            for v, value in centre.items()
            if value.is_number and not entries_in(self.of[total])
        }
        *factors, share = (term(c.xreplace(numbers).xreplace(back)) for c in (*slopes, constant))
        moving = {self._centres[x]: term(centre[v]) for x, v in zip(own, variables)}
        used = subterms([*factors, share])
        return Comparison(
            total, dict(zip(others, factors)), share, {c: v for c, v in moving.items() if c in used}
        )

    def chord(self, total: Term, others: Sequence[Term]) -> Comparison | None:
        if len(self.entries) > 1:
            return None
        [x], [other], calculus = self._centres, others, self._calculus
        bounds = [
            *signs_of(self._names, self._context),
            *self._bounds(),
            *(h for _, h in self._within_a_sum()),
        ]
        lows, highs = (
            [h.args[1 - side] for h in bounds if h.args[side] is x and h.head != "=="]
            for side in (0, 1)
        )
        if not (lows and highs):
            return None
        ends = lows[-1], highs[0]
        (g0, g1), (f0, f1) = (
            [calculus.put(self.of[t], x, end) for end in ends] for t in (total, other)
        )
        slope = calculus.factored(calculus.tidied((g1 - g0) / (f1 - f0)))
        return Comparison(
            total, {other: slope}, calculus.factored(calculus.tidied(g0 - slope * f0)), {}
        )

    def reductions(self, comparison: Comparison, later: list[Reduction]) -> Proposals:
        """Prove the comparison for any numbers, and add it up. A hard rest is for later."""
        situation, (total, multipliers, constant, centre) = self._situation, comparison
        rewriting = Rewriting(situation.sequent)
        for t in (total, *multipliers):
            if t.head == "log" and not situation.context.shows(t.args[0] > 0):
                yield Reduction([Split(t.args[0] > 0)])
                return
            if t.head != "log" and -1 not in (signs := self.signs(t)) and t not in self._values:
                rewriting.show(t >= 0 if 0 in signs else t > 0)
        if not rewriting.goal.context.has_value(
            substituted(all_of(*(c > 0 for c in (*multipliers.values(), constant))), centre)
        ):
            context = rewriting.goal.context
            if doubtful := [t for t in multipliers if context.signs(t) == {0, 1}]:
                yield Reduction([*rewriting.steps, Split(doubtful[0] > 0)])
                return
        line = self._calculus.tidied(
            node("+", constant, *(c * self.of[t] for t, c in multipliers.items()))
        )
        if (found := self._true_side(self.of[total], line, centre, rewriting.goal)) is None:
            return
        general, side, bounding = found
        signed = {
            t: substituted(-side * c, centre) for t, c in multipliers.items() if c is not ZERO
        }
        sums = ((side * ONE, total), *((self._calculus.tidied(c), t) for t, c in signed.items()))
        share = self._calculus.tidied(substituted(-side * constant, centre))
        rewriting.show(*needs(node("+", share, *(c for c, _ in sums))))
        bound = node("+", (self._length or ONE) * share, *(c * t for c, t in sums[1:]))
        calculus, forms = self._calculus, rewriting.goal.context.forms
        bound = min(
            calculus.expanded(-side * bound),
            calculus.tidied(forms.as_term(forms.of(-side * bound))),
            key=size_of,
        )
        lemma = total >= bound if side > 0 else total <= bound

        def adding_up(claim: Term, factor: Term) -> list[Step]:
            scaled = tuple((calculus.tidied(factor * c), t) for c, t in sums)
            step = Termwise(scaled, calculus.tidied(factor * share), self.k, bounding=bounding)
            inner = Rewriting(rewriting.goal.claiming(claim))
            for own in unfolded(inner.goal, [step]):
                inner.take(own)
            take_instances(inner, entries_in(*self.entries), calculus)
            one_term = substituted(
                [*conjuncts([general.conclusion])][-1], dict(general.instances[0])
            )
            return [*inner.steps, general, Restate(one_term, factor)]

        linear = total in subterms([situation.gap]) and linear_in(situation.gap, [total], calculus)
        factor = calculus.tidied(side * linear[0][0]) if linear else None
        if (
            factor
            and not situation.is_strict
            and rewriting.goal.context.same(situation.gap, factor * gap_of(lemma))
        ):
            yield Reduction([*rewriting.steps, *adding_up(situation.conclusion, factor)])
        else:
            rewriting.take(sketched(situation, lemma, adding_up(lemma, ONE)))
            yield from self._ending(rewriting, lemma, factor, [*multipliers], later)

    def _ending(
        self,
        rewriting: Rewriting,
        lemma: Term,
        factor: Term | None,
        others: Sequence[Term],
        later: list[Reduction],
    ) -> Proposals:
        """Go from the lemma to the claim. The factor is the lemma's, if it enters linearly."""
        situation = self._situation
        if factor and 1 not in rewriting.goal.context.signs(factor):
            return
        rewriting.followed = [lemma, factor or ONE]
        for t in (t for t in others if t in self._values):
            own, value = t, self._values[t]
            rewriting.take(Replace(*(own.args + value.args if own.head == "log" else (own, value))))
        if factor and not situation.is_strict:
            yield Reduction(
                with_a_rest(situation, rewriting.copy(), *rewriting.followed[::-1]), DEEPER
            )
        later.append(Reduction([*rewriting.steps, *generalised(situation, rewriting.goal)], DEEPER))

    def _true_side(
        self, curve: Term, line: Term, centre: Mapping[Term, Term], goal: Sequent
    ) -> tuple[General, int, tuple[Term, ...]] | None:
        """Return the general claim that floats see to hold, with the fewest hypotheses."""
        context = self._context.assuming(*goal.context.known)
        known = [
            *signs_of(self._names, context),
            *signs_of({v: c for c, v in centre.items()}, context),
        ]
        bare = Context(known)
        known += [need for need in needs(curve - line) if not bare.shows(need)]
        about = [
            u for u in unknowns(curve, line) if not set(subterms([u])) & {*self._centres, *centre}
        ]
        known += [
            h
            for h in Landscape(goal.claiming(node("+", 0, *about) >= 0)).constraints
            if about and set(unknowns(h)) <= {x for x in unknowns(h) if not x.args}
        ]
        known += signs_of({u: u for u in about if u.args}, context)
        sums, within = self._within_a_sum(), self._bounds()
        if entries_in(
            curve
        ):  # floats know nothing of an unknown function, but its bend may be given
            standing = [h for h in goal.context.known if is_a_standing_hypothesis(h)]
            instance = (*((x, u) for u, x in self._names.items()), *centre.items())
            side = bend_of(self._situation, entries_in(curve)[0])
            claim = curve >= line if side > 0 else curve <= line
            return General((*standing, *known), claim, (instance,)), side, ()
        for more, bounding in (
            ((), ()),
            (within, ()),
            ([*within, *(h for _, h in sums)], tuple(t for t, _ in sums)),
        ):
            at_the_centre = (substituted(h, self._centres) for h in more)
            extra = [*more, *(h for h in at_the_centre if set(unknowns(h)) & set(centre))]
            view = Landscape(Sequent((*known, *extra), curve >= line))
            if view.size_of_sample and (side := view.sign_of(view.gap)):
                claim = curve >= line if side > 0 else curve <= line
                instance = (
                    *((x, u) for u, x in self._names.items() if x in unknowns(claim, *extra)),
                    *centre.items(),
                )
                used = [
                    h
                    for h in (*known, *extra)
                    if not set(unknowns(h)) & (set(self._centres) - set(dict(instance)))
                ]
                return (
                    General(tuple(dict.fromkeys(used)), holding(claim), (instance,)),
                    side,
                    bounding,
                )
        return None

    def _bounds(self) -> list[Term]:
        """List what the hypotheses say of the entries at one index, in their names."""
        known = (substituted(h, self._names) for h in self._context.known if h.head in (">=", ">"))
        own = (h for h in known if set(unknowns(h)) & set(self._centres))
        return [h for h in own if self.k not in subterms([h]) and not totals_in(h)]

    def _within_a_sum(self) -> list[tuple[Term, Term]]:
        """List each sum of entries that are not negative, with the bound that it puts on them."""
        sums = (t for t in self._totals if is_total(t) and range_of_summands(t).is_discrete)
        plain = [t for t in sums if self.of[t] in self._centres and -1 not in self.signs(t)]
        return [(t, self.of[t] <= self._values.get(t, t)) for t in plain]

    def _known_values(self) -> Iterator[tuple[Term, Term]]:
        """Yield each total that an equation gives by other things."""
        equations = [
            h for h in self._situation.context.known if is_an_equation(h) and not is_a_witness(h)
        ]
        for h in equations:
            for total in self._totals[::-1]:
                own = total.args[0] if total.head == "log" else total
                linear = own in unknowns(h) and linear_in(
                    h.args[0] - h.args[1], [own], self._calculus
                )
                if linear and 0 not in self._situation.context.signs(slope := linear[0][0]):
                    value = self._calculus.tidied(-linear[1] / slope)
                    yield total, log(value) if total.head == "log" else value
                    break


def _solved(
    fs: Sequence[sp.Expr], means: Sequence[sp.Expr], variables: Sequence[sp.Expr]
) -> dict[sp.Expr, sp.Expr] | None:
    """Solve f = mean for each, by undoing one operation after another. Roots are positive."""
    pending, found = list(zip(fs, means)), dict[sp.Expr, sp.Expr]()
    while pending:
        pending.sort(key=lambda pair: len(pair[0].free_symbols & (set(variables) - set(found))))
        f, value = pending.pop(0)
        own = [v for v in variables if v not in found and f.has(v)]
        if len(own) != 1:
            return None
        while f != own[0]:
            moving = [arg for arg in f.args if arg.has(*own)]
            if len(moving) > 1:
                return None
            if f.is_Add or f.is_Mul:
                rest = f.func(*(arg for arg in f.args if not arg.has(*own)))
                value = value - rest if f.is_Add else value / rest
            elif f.is_Pow:
                value = value ** (1 / f.exp) if f.base.has(*own) else sp.log(value) / sp.log(f.base)
            elif f.func in _INVERSES:
                value = _INVERSES[f.func](value)
            else:
                return None
            [f] = moving
        found[own[0]] = value.xreplace(found)
    return found
