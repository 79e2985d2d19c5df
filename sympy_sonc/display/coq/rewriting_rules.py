"""The steps that put one claim about terms in the place of another."""

from ...checker.meaning import in_range
from ...checker.terms import Term, equal, node, substituted, subterms, unknowns
from .facts import Unproved
from .functions import function
from .notation import U, V, W, gap, held, times, view
from .place import Place, Rule
from .scope import CoqScope


def _split(scope: CoqScope, at: Place) -> None:
    with scope.case(at.step.formula) as inner:
        at.use(inner, 0)
    at.use(scope, 1)


def _replace(scope: CoqScope, at: Place) -> None:
    old, new = at.step.old, at.step.new
    at.use(scope, 0)
    scope.have(equal(held(old), held(new)), scope.shown(equal(old, new)))
    scope.have(equal(held(new), held(old)), f"(eq_sym {scope.shown(equal(old, new))})")
    for formula in at.goal.context.known:
        _rewrite(scope, substituted(formula, {old: U}), old, new)
    at.use(scope, 1)
    _rewrite(scope, substituted(scope.goal, {old: U}), new, old)
    scope.prove(scope.goal)


def _rewrite(scope: CoqScope, form: Term, old: Term, new: Term) -> None:
    """If it is asked for, the formula with `new` for U follows from that with `old`."""

    def by_equality(inner: CoqScope) -> None:
        if any(x.args and U in subterms([x]) for x in unknowns(form)):
            raise Unproved  # to Coq, f(old) and f(new) are unrelated variables
        at = {x: x for x in unknowns(form)} | {U: held(old), V: held(new)}
        inner.alike(substituted(form, at), substituted(form, {U: old}))
        inner.prove(substituted(form, at))
        after = inner.by_tactic([equal(U, V), form, substituted(form, {U: V})], "now subst", at)
        inner.alike(substituted(form, {U: new}), after)

    if U in subterms([form]):
        scope.because(substituted(form, {U: new}), by_equality)


def _restate(scope: CoqScope, at: Place) -> None:
    at.use_all(scope)
    at.conclude(scope, times(at.step.factor, gap(*at.step.inequality.args)))


def _monotone(scope: CoqScope, at: Place) -> None:
    at.use_all(scope)
    _compare(scope, at.step.greater, at.step.lesser)
    at.conclude(scope, gap(at.step.greater, at.step.lesser))


def _compare(scope: CoqScope, a: Term, b: Term) -> None:
    """Two values of a function are in the order of their arguments."""
    (op, u, *rest), (_, v, *others) = view(a), view(b)
    at, conditions = {U: u, V: v}, [V >= 0]
    if op == "pow" and u is v:
        at, form, lemma = {U: rest[0], V: others[0], W: u}, node(op, W, U), "exponent_rises u2"
        conditions = [W > 1]
    elif op == "pow":
        at, form, lemma = at | {W: rest[0]}, node(op, U, W), "base_rises u2"
        conditions = [W > 0, V > 0]
    elif op == "^":
        form, lemma = U ** rest[0], f"power_rises {rest[0]}"
        if u is not a.args[0]:
            _compare(scope, u, v)
    elif op == "radical":
        form, lemma = U**a.value, f"root_rises {rest[0]}"
    elif lemma := function(op).rises:
        form, conditions = node(op, U), [*in_range(node(op, V))]
    else:
        raise Unproved
    relation, other = scope.goal.head, substituted(form, {U: V})
    formulas = [*conditions, node(relation, U, V), node(relation, form, other)]
    weakly = "destruct (Req_dec u0 u1); [subst; lra | left]; " * (relation == ">=")
    scope.by_tactic(formulas, f"{weakly}apply ({lemma} u1 u0); lra", at)


def _general(scope: CoqScope, at: Place) -> None:
    step, lemma = at.step, at.lemma_of(scope, 0)
    for k, instance in enumerate(step.instances):
        at.use(scope, k + 1)
        own, values = dict(instance), {x: held(value) for x, value in instance}
        for formula in step.hypotheses:
            scope.alike(substituted(formula, values), substituted(formula, own))
        scope.alike(substituted(step.conclusion, own), scope.apply(lemma, values))
    at.use(scope, len(step.instances) + 1)


RULES: dict[str, Rule] = {
    "split": _split,
    "replace": _replace,
    "restate": _restate,
    "monotone": _monotone,
    "general": _general,
}
