"""The steps that split the domain, or keep one of several parts that are alike."""

from collections.abc import Sequence

from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.orthants import dominates, reflect, sign_pattern
from ...checker.polynomials.polynomial import Polynomial
from ...checker.terms import Term, equal, node, whole
from .functions import refusal
from .identities import equate
from .notation import U, V, gap, held, plus, times
from .place import Place, Rule, Writer
from .scope import CoqLemma, CoqScope
from .script import applied

_MOST_SIGNS_SPLIT = 8


def _cases(scope: CoqScope, at: Place) -> None:
    for k, case in enumerate(at.goal.background.choices[at.step.choice]):
        with scope.case(at.write.case(case)) as inner:
            at.use(inner, k)


def _alternatives(scope: CoqScope, at: Place) -> None:
    factors = [*map(at.write, at.step.factors)]
    for k, factor in enumerate(factors):
        with scope.case(equal(factor, 0)) as inner:
            at.use(inner, k)
    equate(scope, at.write(at.goal.facts[at.step.fact].polynomial), times(*factors))


def _dichotomy(scope: CoqScope, at: Place) -> None:
    g = at.write(at.step.polynomial)
    with scope.case(g >= 0) as inner:
        at.use(inner, 0)
    at.use(scope, 1, -1 * g)


def _integrality(scope: CoqScope, at: Place) -> None:
    g = at.write(at.step.polynomial)
    with scope.case(g <= 0) as inner:
        at.use(inner, 0, -1 * g)
    [left, right] = scope.by_tactic([whole(U), U > 0, U >= 1], "now apply whole_gap", {U: g}).args
    at.use(scope, 1, gap(left, right))


def _symmetry(scope: CoqScope, at: Place) -> None:
    """By induction: where two variables are out of order, a permutation gives an earlier point."""
    file, goal, xs = scope.file, at.goal, at.write.values
    hypotheses = [*at.write.signs(goal), *map(at.write.fact, goal.facts)]
    places = [i for i in reversed(range(goal.size)) if not xs[i].is_constant]
    inner, orders = CoqScope(file, hypotheses, scope.goal), []

    def listed(values: Sequence[Term]) -> str:
        return f"[{'; '.join(file.text(values[i]) for i in places)}]"

    for p in at.step.permutations:
        last = max(i for i, j in enumerate(p) if i != j)
        orders.append(gap(xs[p[last]], xs[last]))
        with inner.case(xs[last] > xs[p[last]]) as case:
            image, inverse = Writer([xs[j] for j in p]), tuple(map(p.index, range(goal.size)))
            for g, _ in goal.facts:
                equate(case, image(g), at.image_of_fact(case, poly.permute(g, inverse)))
            earlier = f"(or_introl (conj {case.shown(xs[last] > xs[p[last]])} eq_refl))"
            for _ in range(places.index(last)):
                earlier = f"(or_intror (conj eq_refl {earlier}))"
            name = f"IH {listed(image.values)} ltac:(clear; intro; simpl; tauto) {earlier}"
            moved = case.apply(
                CoqLemma(f"({name})", (), hypotheses, scope.goal), dict(zip(xs, image.values))
            )
            at.conclude(case, moved.args[0])
    at.use(inner, 0, *orders)
    claim = " -> ".join(file.text(formula) for formula in (*hypotheses, scope.goal))
    motive = f"(fun l => match l with {listed(xs)} => {claim} | _ => True end)"
    pattern = "".join(f"[|{file.text(xs[i])} " for i in places) + "[|]" + "]" * len(places)
    induction = applied("least_first", motive, "_", listed(xs), *map(scope.shown, hypotheses))
    opening = (
        f"refine {induction}.\n"
        f"clear. intros {pattern} IH; try exact I. {' '.join(['intros', *inner.hypotheses])}.\n"
    )
    scope.have(scope.goal, scope.block(scope.goal, opening + inner.script()))


def _magnitudes(scope: CoqScope, at: Place) -> None:
    goal, real = at.goal, at.goal.real_variables
    sizes = Writer([node("abs", x) if i in real else x for i, x in enumerate(at.write.values)])

    def excess(f: Polynomial) -> Term:
        """What f has more than its PN form, term by term."""
        summands = []
        for e, c in f.items():
            own = tuple(a if i in real else 0 for i, a in enumerate(e))
            if not any(own):
                continue
            m, size = at.write.monomial(own), sizes.monomial(own)
            xs = {x: x for x, a in zip(at.write.values, own) if a}
            scope.by_tactic([equal(node("abs", m), size)], "magnitude", xs)
            premises = [U >= 0] if goal.is_even(e) else []
            sign = 1 if premises or c > 0 else -1
            law = equal(U, V) if premises else (U if c > 0 else -U) >= -V
            formulas = [*premises, equal(node("abs", U), V), law]
            sides = scope.by_tactic(
                formulas, "subst; unfold Rabs; by_branches", {U: m, V: size}
            ).args
            rest = at.write.monomial(tuple(a - b for a, b in zip(e, own)), c * sign)
            summands.append(times(rest, gap(*sides)))
        return plus(*summands)

    facts = [gap(at.write(g), excess(g)) for g, _ in at.subgoals[0].facts]
    at.conclude(scope, plus(at.use(scope, 0, *facts, values=sizes.values), excess(goal.polynomial)))


def _orthants(scope: CoqScope, at: Place) -> None:
    if len(at.goal.real_variables) > _MOST_SIGNS_SPLIT:
        raise refusal(f"the step orthants has more than {_MOST_SIGNS_SPLIT} variables")
    _orthant(scope, at, at.goal.real_variables, ())


def _orthant(
    scope: CoqScope, at: Place, undecided: Sequence[int], negative: tuple[int, ...]
) -> None:
    goal, xs = at.goal, at.write.values
    if undecided:
        with scope.case(xs[undecided[0]] >= 0) as inner:
            _orthant(inner, at, undecided[1:], negative)
        _orthant(scope, at, undecided[1:], (*negative, undecided[0]))
        return
    own, listed = sign_pattern(goal, negative), (sign_pattern(goal, c) for c in at.step.cases)
    k = next(k for k, pattern in enumerate(listed) if dominates(goal, pattern, own))
    sizes = Writer([held(-x) if i in negative else x for i, x in enumerate(xs)])
    worst = at.use(scope, k, *(at.write(g) for g, _ in goal.facts), values=sizes.values)
    excess = poly.subtract(reflect(goal.polynomial, negative), at.subgoals[k].polynomial)
    at.conclude(scope, plus(worst, sizes(excess)))


RULES: dict[str, Rule] = {
    "cases": _cases,
    "alternatives": _alternatives,
    "dichotomy": _dichotomy,
    "integrality": _integrality,
    "symmetry": _symmetry,
    "magnitudes": _magnitudes,
    "orthants": _orthants,
}
