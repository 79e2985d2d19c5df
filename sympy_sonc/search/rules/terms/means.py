"""Weighted AM-GM, where the exponents or the coefficients are irrational or symbols.

Each negative term of the claim is a weighted geometric mean of positive ones. The weights solve a
linear system over the field of the exponents, and floats say which of its equations to take. A
constraint `g <= 1` lends its terms, times a multiple of the negative term, as in the duality of
geometric programs. What is left to prove compares coefficients: it is the circuit number.
"""

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import sympy as sp
from sympy.polys.matrices import DomainMatrix

from ....base.budget import tick
from ....checker.analysis.rewriting import General, Split, gap_of
from ....checker.meaning import needs
from ....checker.proof import Step
from ....checker.sequent import Lemma
from ....checker.terms import Term, all_of, node, substituted, subterms
from ....checker.translation.coercion import to_sympy
from ....numerics.arrays import Array
from ....numerics.short_numbers import recognise
from ....points.term_values import FloatValues
from ....symbolic.signomials import (
    MOST_MONOMIALS,
    Posynomial,
    PowerProduct,
    Signomials,
    is_the_law_of_means,
    law_of_means,
    variables_of_the_law,
)
from ....symbolic.structure import summands
from ...proposals import Cost, Proposals, Reduction
from ...situations import TermSituation
from .lowest import lowest_point
from .restating import holding, sum_of

_MOST_SUBSETS = 64
_MOST_TRIES = 3
_MOST_SYMBOLIC_WEIGHTS = 8
_ROUNDING = 1e-7

Row = list[sp.Expr]  # an equation for the weights, with its right side last


class _Circuit(NamedTuple):
    """The weights that balance one negative term."""

    weights: dict[int, sp.Expr]  # by the position of a positive term
    lent: list[tuple[Posynomial, list[sp.Expr]]]  # and those of the terms of constraints


def weigh_the_terms(situation: TermSituation) -> Proposals:
    """Rational exponents with rational coefficients are left to the rules on polynomials."""
    formulas = [situation.gap, *situation.constraints]
    parts = subterms(formulas)
    is_wanted = any(map(_is_irrational, subterms([situation.gap]))) or any(
        _is_irrational(part) and not part.is_constant for part in parts
    )
    is_slow = any(part.head == "root" for part in parts)  # SymPy takes long over a `CRootOf`
    if not is_wanted or is_slow or len(summands(situation.gap)) > MOST_MONOMIALS:
        return
    yield Cost(max(2, len(summands(situation.gap)) ** 2 // 10))
    claim = _SignomialClaim(situation, Signomials(formulas, situation.calculus))
    if not (claim.positive and claim.negative and claim.bases):
        return
    choices = itertools.product(*(claim.circuits(term) for term in claim.negative))
    for circuits in itertools.islice(choices, _MOST_TRIES):
        if steps := claim.steps(circuits):
            vanishing = [Split(x <= 0) for x in claim.bases if 0 in situation.context.signs(x)]
            yield Reduction(vanishing or steps)
        yield Cost(8)


def prove_the_law_of_means(situation: TermSituation) -> Proposals:
    """Add up `t >= 1 + log(t)` at each number over the geometric mean, with the weights."""
    if is_the_law_of_means(situation.sequent):
        mean, weights, numbers = variables_of_the_law(len(situation.conclusion.args[0].args))
        [t] = situation.new_variables()
        tangent, instances = t >= 1 + node("log", t), [((t, u / mean),) for u in numbers]
        parts = [w * substituted(gap_of(tangent), dict(i)) for w, i in zip(weights, instances)]
        total, logarithms = (h.args[0] - h.args[1] for h in situation.sequent.hypotheses[-2:])
        parts += [logarithms, total * (1 - node("log", mean))]
        general = General((t > 0,), holding(tangent), tuple(instances))
        yield Reduction([general, sum_of(situation, [mean * p for p in parts])], 8, True)


def _is_irrational(term: Term) -> bool:
    """Tell whether it is a power that is no polynomial's, or a constant that is no rational."""
    is_a_root = term.head == "^" and term.value.denominator > 1
    return term.head in ("pow", "exp") or term.is_constant and (is_a_root or not term.is_polynomial)


class _SignomialClaim:
    def __init__(self, situation: TermSituation, signomials: Signomials) -> None:
        self._situation, self._signomials = situation, signomials
        self._term, self._number = signomials.term, situation.calculus.term
        stated = signomials.monomials(situation.gap)
        terms = [*map(self._in_magnitudes, stated)]
        self._losses = [self._term(a) - self._term(b) for a, b in zip(stated, terms) if a != b]
        self.bases = list(dict.fromkeys(x for term in terms for x in term.powers))
        signs = [situation.sign_of(self._number(term.coefficient)) for term in terms]
        self.positive = [term for term, sign in zip(terms, signs) if sign > 0 and all(signs)]
        self.negative = [term.scaled(-1) for term, sign in zip(terms, signs) if sign < 0]

    def _in_magnitudes(self, term: PowerProduct) -> PowerProduct:
        signs = self._situation.context.signs
        powers = ({node("abs", x) if -1 in signs(x) else x: k} for x, k in term.powers.items())
        return PowerProduct(term.coefficient, {}).times(
            *(PowerProduct(sp.S.One, own) for own in powers)
        )

    def circuits(self, centre: PowerProduct) -> list[_Circuit]:
        """List the best ways to balance a negative term: first those that balance most bases."""
        groups: list[int | Posynomial] = [*range(len(self.positive)), *self._constraints()]
        sizes = range(len(groups), 0, -1)
        subsets = (own for size in sizes for own in itertools.combinations(groups, size))
        found = []
        for chosen in itertools.islice(subsets, _MOST_SUBSETS):
            tick()
            if isinstance(chosen[0], int) and (system := self._system(centre, chosen)):
                found.append((*system, chosen))
        found.sort(key=lambda system: system[0])
        solved = (self._solved(rows, chosen) for _, rows, chosen in found[:_MOST_TRIES])
        return [*filter(None, solved)]

    def steps(self, circuits: Sequence[_Circuit]) -> list[Step]:
        """A positive term that several circuits use is shared in proportion to their needs."""
        demands = [
            sum(c.weights.get(i, 0) * n.coefficient for c, n in zip(circuits, self.negative))
            for i in range(len(self.positive))
        ]
        parts = [self._term(term) for term, demand in zip(self.positive, demands) if demand == 0]
        is_strict = self._situation.is_strict and not parts
        steps: list[Step] = []
        for circuit, centre in zip(circuits, self.negative):
            numbers = [
                PowerProduct(sp.factor(term.coefficient * centre.coefficient / demand), term.powers)
                for term, demand in ((self.positive[i], demands[i]) for i in circuit.weights)
            ]
            if not (found := self._one_use(circuit, numbers, centre, is_strict)):
                return []
            steps, parts = steps + found[0], parts + found[1]
        if any(map(self._situation.dips_below_zero, self._losses)):
            return []
        steps = [*(Lemma(loss >= 0) for loss in self._losses), *steps]
        return [*steps, sum_of(self._situation, parts + self._losses)]

    def _one_use(
        self, circuit: _Circuit, numbers: list[PowerProduct], centre: PowerProduct, is_strict: bool
    ) -> tuple[list[Step], list[Term]] | None:
        """Return the steps, and the nonnegative parts of the claim that they give."""
        situation, unit = self._situation, PowerProduct(sp.S.One, centre.powers)
        weights, own = [*circuit.weights.values()], len(numbers)
        share = sp.factor(1 - sum(sum(lent) for _, lent in circuit.lent))
        for constraint, lent in circuit.lent:
            weights += lent
            scales = (sp.factor(sum(lent) / w) for w in lent)
            numbers = numbers + [unit.times(g).scaled(k) for g, k in zip(constraint.terms, scales)]
        ratios = [u.times(unit.raised(-1)) for u in numbers]
        reach = _geometric_mean(ratios, [w / share for w in weights])
        asked = PowerProduct(sp.factor(centre.coefficient / share), {})
        is_tight = self._seems_one([*zip(ratios, weights), (asked, -share)])
        reach = asked if is_tight else reach
        enough = node(">" if is_strict else ">=", self._term(reach), self._term(asked))
        if is_strict and is_tight or situation.dips_below_zero(gap_of(enough)):
            return None

        numbers[own:] = [u.times(reach) for u in numbers[own:]]
        law, (mean, *variables) = law_of_means(len(weights)), variables_of_the_law(len(weights))
        values = [self._term(unit.times(reach)), *map(self._number, weights)]
        values += map(self._term, numbers)
        instance = tuple(zip([mean, *itertools.chain(*variables)], values))
        parts = [substituted(gap_of(law.conclusion), dict(instance))]
        factors = [
            self._term(unit.times(reach, constraint.divisor.raised(-1)).scaled(sum(lent)))
            for constraint, lent in circuit.lent
        ]
        parts += [factor * g.excess for factor, (g, _) in zip(factors, circuit.lent)]
        # The checker sees a sign, or the logarithm of a product, only by the signs of the factors.
        known = [*needs(all_of(*(self._number(w) >= 0 for w in weights)))]
        known += [self._number(u.coefficient) > 0 for u in (*ratios, asked)]
        known += [factor >= 0 for factor in factors]
        steps: list[Step] = [
            Lemma(h) for h in dict.fromkeys(known) if not situation.context.shows(h)
        ]
        steps.append(General(law.hypotheses, law.conclusion, (instance,)))
        if not is_tight:
            steps.append(Lemma(enough))
            parts.append(self._term(unit.scaled(share)) * gap_of(enough))
        return steps, parts

    def _seems_one(self, powers: list[tuple[PowerProduct, sp.Expr]]) -> bool:
        """Tell whether their product does. Its logarithm is safe from overflow."""
        parts = [
            self._number(w * k) * node("log", base)
            for u, w in powers
            for base, k in ((self._number(u.coefficient), 1), *u.powers.items())
        ]
        return self._situation.seems_zero(node("+", *parts))

    def _constraints(self) -> list[Posynomial]:
        """Without parameters, only those that are tight where the claim is tightest are of use."""
        situation = self._situation
        found = [*self._signomials.posynomials(situation.constraints)]
        signs = situation.context.signs
        found = [g for g in found if all(-1 not in signs(x) for m in g.terms for x in m.powers)]
        if len(found) <= 2 or self._signomials.parameters:
            return found
        return [g for g in found if abs(sum(self._at_the_lowest_point(g.terms)) - 1) < 1e-5]

    def _system(
        self, centre: PowerProduct, chosen: Sequence[int | Posynomial]
    ) -> tuple[int, list[Row]] | None:
        """Return how many bases stay unbalanced, and as many equations as there are weights."""
        own = [self.positive[i] for i in chosen if isinstance(i, int)]
        sums = [own, *(g.terms for g in chosen if isinstance(g, Posynomial))]
        columns = [*own, *(centre.times(term) for terms in sums[1:] for term in terms), centre]
        bases = dict.fromkeys(x for term in columns for x in term.powers)
        rows = [[sp.S(term.powers.get(x, 0)) for term in columns] for x in bases]
        rows.sort(key=lambda row: all(k.is_Rational for k in row))
        total: Row = [sp.S.One] * len(columns)
        kept = [total]
        for row in rows:
            kept += [row] * self._is_solvable([*kept, row])
        system = self._independent([*kept[1:], total])
        if len(system) < len(columns) - 1 and not self._signomials.parameters:
            system = self._independent([*system, *self._proportions(sums)])
        is_small = len(system) <= _MOST_SYMBOLIC_WEIGHTS or not self._signomials.parameters
        if not (2 <= len(system) == len(columns) - 1 and is_small):
            return None
        for matrix in self._in_floats(system):
            if np.linalg.lstsq(matrix[:, :-1], matrix[:, -1])[0].min() < -_ROUNDING:
                return None
        return len(rows) + 1 - len(kept), system

    def _proportions(self, sums: list[list[PowerProduct]]) -> Iterator[Row]:
        """Within a sum, the best weights are as its terms are at the lowest point."""
        start, width = 0, sum(map(len, sums)) + 1
        for terms in sums:
            first, *others = self._at_the_lowest_point(terms)
            for k, value in enumerate(others, start + 1):
                if 0 < value / first < np.inf and (ratio := recognise(value / first, 1e-5, 3)):
                    entries = {start: to_sympy(ratio), k: -sp.S.One}
                    yield [entries.get(j, sp.S.Zero) for j in range(width)]
            start += len(terms)

    def _solved(self, rows: list[Row], chosen: Sequence[int | Posynomial]) -> _Circuit | None:
        matrix = DomainMatrix.from_Matrix(sp.Matrix(rows)).to_field()
        weights = [*map(sp.factor, matrix.rref()[0].to_Matrix()[:, -1])]
        if any(w == 0 or self._situation.sign_of(self._number(w)) < 1 for w in weights):
            return None
        left = iter(weights)
        return _Circuit(
            {i: next(left) for i in chosen if isinstance(i, int)},
            [(g, [next(left) for _ in g.terms]) for g in chosen if isinstance(g, Posynomial)],
        )

    def _is_solvable(self, rows: list[Row]) -> bool:
        return all(_rank(matrix) == _rank(matrix[:, :-1]) for matrix in self._in_floats(rows))

    def _independent(self, rows: list[Row]) -> list[Row]:
        kept: list[Row] = []
        for row in rows:
            ranks = (_rank(matrix[:, :-1]) for matrix in self._in_floats([*kept, row]))
            kept += [row] * (max(ranks, default=0) > len(kept))
        return kept

    def _in_floats(self, rows: list[Row]) -> Array:
        """Return the matrix at a few points of the sample."""
        table = np.array([[self._sampled(entry) for entry in row] for row in rows])
        return np.nan_to_num(table.transpose(2, 0, 1))

    def _sampled(self, entry: sp.Expr) -> Array:
        if entry not in self._samples:
            self._samples[entry] = self._situation.values(self._number(entry))[self._usual_points]
        return self._samples[entry]

    @cached_property
    def _samples(self) -> dict[sp.Expr, Array]:
        return {}

    @cached_property
    def _usual_points(self) -> Array:
        """These are the indices of some sampled points whose parameters are of middling size."""
        situation = self._situation
        sizes = np.zeros(situation.size_of_sample)
        for p in self._signomials.parameters:
            sizes += abs(np.log(abs(situation.values(p)) + 1e-9) - 1)
        order = np.argsort(sizes, kind="stable")
        return order[: len(order) // 2 + 1 : len(order) // 6 + 1]

    def _at_the_lowest_point(self, terms: Sequence[PowerProduct]) -> Array:
        if self._lowest is None:
            return np.full(len(terms), np.nan)
        return np.array([self._lowest.of(self._term(term)) for term in terms])

    @cached_property
    def _lowest(self) -> FloatValues | None:
        program, low = self._situation.program, lowest_point(self._situation)
        return FloatValues(dict(zip(program.variables, low.point))) if program and low else None


def _geometric_mean(terms: Sequence[PowerProduct], weights: Sequence[sp.Expr]) -> PowerProduct:
    """Equal coefficients are gathered first, so that their exponents can cancel."""
    exponents: dict[sp.Expr, sp.Expr] = {}
    for term, w in zip(terms, weights):
        exponents[term.coefficient] = exponents.get(term.coefficient, 0) + w
    product = PowerProduct(sp.S.One, {}).times(
        *(PowerProduct(c, {}).raised(sp.factor(k)) for c, k in exponents.items()),
        *(PowerProduct(sp.S.One, term.powers).raised(w) for term, w in zip(terms, weights)),
    )
    reduced = {x: sp.factor(k) for x, k in product.powers.items()}
    return PowerProduct(product.coefficient, {x: k for x, k in reduced.items() if k != 0})


def _rank(matrix: Array) -> int:
    return int(np.linalg.matrix_rank(matrix, rtol=_ROUNDING))
