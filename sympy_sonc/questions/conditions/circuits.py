"""The condition for a circuit whose coefficients are in the parameters: its circuit number.

Let the exponent of the inner term c*m be a mean of the others' exponents, with weights l. By AM-GM
the outer terms b*x**a add up to at least T*|m|, where T is the product of the (b/l)**l. They add up
to just that where the b*x**a/l are all equal. So the condition is c <= T, or |c| <= T if m can have
either sign. It is raised to a whole power.
"""

import math
from collections.abc import Iterator, Sequence

import sympy as sp

from ...checker.analysis.rewriting import General, Restate, Split
from ...checker.context import Context
from ...checker.proof import Proof
from ...checker.sequent import Unfold
from ...checker.terms import ONE, ZERO, Term, any_of, equal, node, substituted
from ...checker.translation.coercion import compare, to_mpq
from ...checker.translation.expressions import Translator
from ...symbolic.calculus import fresh
from .elimination import connected
from .implications import Implications, Proposal, by_lemma, outline, partly

_MOST_TERMS = 40
_HIGHEST_POWER = 2_000


def by_the_circuit_number(implications: Implications) -> Iterator[Proposal]:
    claim, symbols = implications.claim, implications.symbols
    if not claim.is_inequality or not symbols or implications.task.given:
        return
    gap = claim.statement.gts - claim.statement.lts
    terms = _terms_of(gap, symbols)
    for inner in terms if 2 < len(terms) <= min(len(symbols) + 2, _MOST_TERMS) else ():
        outer = [exponent for exponent in terms if exponent != inner]
        rows = sp.Matrix([[*exponent, 1] for exponent in outer]).T
        weights = next(iter(sp.linsolve((rows, sp.Matrix([*inner, 1])))), None)
        if weights and all(w.is_Rational and w > 0 for w in weights):
            circuit = _Circuit(
                implications, [(terms[e], e) for e in outer], list(weights), -terms[inner], inner
            )
            if circuit.has_its_signs and circuit.power <= _HIGHEST_POWER:
                yield circuit.proposal()


def _terms_of(gap: sp.Expr, symbols: Sequence[sp.Symbol]) -> dict[tuple[sp.Expr, ...], sp.Expr]:
    """Return the coefficient of each exponent, if it is written as a sum of such terms."""
    terms: dict[tuple[sp.Expr, ...], sp.Expr] = {}
    for term in sp.Add.make_args(gap):
        coefficient, monomial = term.as_independent(*symbols, as_Add=False)
        powers = {} if monomial == 1 else monomial.as_powers_dict()
        if not all(x in symbols and sp.S(k).is_Rational for x, k in powers.items()):
            return {}
        exponent = tuple(sp.S(powers.get(x, 0)) for x in symbols)
        terms[exponent] = terms.get(exponent, 0) + coefficient
    return terms


class _Circuit:
    def __init__(
        self,
        implications: Implications,
        outer: list[tuple[sp.Expr, tuple[sp.Expr, ...]]],
        weights: list[sp.Rational],
        c: sp.Expr,
        inner: tuple[sp.Expr, ...],
    ) -> None:
        self._implications, self._symbols, self._inner = implications, implications.symbols, inner
        self._term, self._weights, self._c = Translator().real, weights, c
        self._relation = implications.claim.conclusion.head
        self._ratios = [(b / weight, exponent) for (b, exponent), weight in zip(outer, weights)]
        self.power = math.lcm(*(weight.q for weight in weights))
        self._m = self._term(self._monomial(inner))
        self._context = context = Context(
            [implications.question.limits, *implications.claim.assumptions]
        )
        self.has_its_signs = all(
            context.shows(self._term(b) > 0) and context.shows(self._term(self._monomial(e)) >= 0)
            for b, e in outer
        )
        self._is_odd = not context.shows(self._m >= 0)
        self._has_cases = not (self._is_odd or self.power % 2 or context.shows(self._term(c) >= 0))
        self._taken = {x.value.name for x in implications.claim.entries}

    def proposal(self) -> Proposal:
        powers = [r ** (w * self.power) for (r, _), w in zip(self._ratios, self._weights)]
        (top, upper), (bottom, lower) = (
            side.as_coeff_Mul() for side in (sp.Mul(*powers), self._c**self.power)
        )
        scale = (top / abs(bottom)).q / abs(bottom)
        sides = scale * bottom * lower, scale * top * upper
        bound = compare(sides[0], self._relation.replace(">", "<"), sides[1])
        cases = [compare(self._c, "<=", 0)] * self._has_cases
        inequality, formula = Translator().formula(bound), connected(False, [*cases, bound])
        necessity = self._necessity(self._term(scale))
        if self._has_cases:
            necessity = by_lemma(
                any_of(self._term(self._c) <= 0, inequality),
                outline(Unfold(), then=necessity),
                None,
            )
        return Proposal(formula, self._sufficiency(inequality, self._term(1 / scale)), necessity)

    def _monomial(self, exponent: Sequence[sp.Expr]) -> sp.Expr:
        return sp.Mul(*(x**k for x, k in zip(self._symbols, exponent)))

    def _beyond(self, greater: Term, lesser: Term) -> Term:
        return node(self._relation, greater, lesser)

    def _sufficiency(self, bound: Term, unscale: Term) -> Proof:
        """The mean of the terms is at least their geometric mean, whose power passes c*m's."""
        weights, n = [*map(to_mpq, self._weights)], self.power
        p, w, *vs = fresh(self._taken, len(weights) + 2, "uvw")
        mean = node("+", *(weight * v for weight, v in zip(weights, vs)))
        geometric = node("*", *(v**weight for weight, v in zip(weights, vs)))
        terms = {v: self._term(r * self._monomial(e)) for v, (r, e) in zip(vs, self._ratios)}
        am_gm = General(tuple(v >= 0 for v in vs), mean >= geometric, (tuple(terms.items()),))
        mean, geometric = substituted(mean, terms), substituted(geometric, terms)
        inner = self._term(self._c) * self._m
        roots = General(
            (p >= 0, self._beyond(p**n, w**n)), self._beyond(p, w), (((p, geometric), (w, inner)),)
        )
        powers = Proof(Restate(bound, unscale * self._m**n))
        total = Proof(
            Restate(self._beyond(node("+", mean - geometric, geometric - inner), ZERO), ONE)
        )
        plan = partly(roots, None, partly(Unfold(), None, powers), total)
        plan = partly(am_gm, None, None, plan)
        plain = Proof(Restate(self._beyond(mean - inner, ZERO), ONE))
        if self._relation == ">" and not self._context.shows(self._m**2 > 0):
            plan = Proof(Split(equal(self._m, 0)), (plain, plan))
        return Proof(Split(self._term(self._c) <= 0), (plain, plan)) if self._has_cases else plan

    def _necessity(self, scale: Term) -> Proof:
        """Use the claim where AM-GM is an equality, with each sign that the inner term can have."""
        number = sp.Mul(*(r**w for (r, _), w in zip(self._ratios, self._weights)))
        level, c, n = self._term(number), self._term(self._c), self.power
        p, w = fresh(self._taken, 2, "uvw")
        sides = [w, -w][: 2 - n % 2]
        powers = General(
            tuple(self._beyond(p, side) for side in sides),
            self._beyond(p**n, w**n),
            (((p, level), (w, c)),),
        )
        plan = partly(powers, None, None, Proof(Restate(self._beyond(level**n, c**n), scale)))
        claim = self._implications.claim.conclusion
        for side, point in zip((c, -c), self._points()):
            witness = {self._term(x): self._term(value) for x, value in zip(self._symbols, point)}
            size = sp.Mul(*(abs(value) ** k for value, k in zip(point, self._inner)))
            there = Proof(Restate(substituted(claim, witness), self._term(1 / size)))
            plan = by_lemma(
                self._beyond(level, side),
                outline(*self._implications.at(witness), then=there),
                plan,
            )
        return plan

    def _points(self) -> Iterator[list[sp.Expr]]:
        """In logarithms, it is a linear system that the terms, over their weights, are equal."""
        (first, start), *others = self._ratios
        rows = sp.Matrix([[a - b for a, b in zip(exponent, start)] for _, exponent in others])
        columns = list(rows.rref()[1])
        inverse = rows[:, columns].inv()
        point = [sp.S.One] * len(self._symbols)
        for i, column in enumerate(columns):
            point[column] = sp.Mul(
                *((first / r) ** inverse[i, j] for j, (r, _) in enumerate(others))
            )
        yield point
        if self._is_odd:
            odd = (
                k
                for k, x in enumerate(self._symbols)
                if self._inner[k].is_odd and not x.is_nonnegative
            )
            turned = next(odd, None)
            yield [-value if k == turned else value for k, value in enumerate(point)]
