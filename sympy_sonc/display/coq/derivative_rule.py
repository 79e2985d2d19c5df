"""The step `derivative`, by the mean value theorem."""

from ...checker.functions import ROWS, log
from ...checker.meaning import needs
from ...checker.terms import ONE, ZERO, Term, node, substituted, subterms, unequal, unknown
from .functions import refusal
from .identities import equate
from .notation import NAME_OF, SIGNS_OF, U, V, W, compared, gap, held, view
from .place import Place, Rule
from .scope import CoqScope
from .script import applied

_A, _B = unknown("#a"), unknown("#b")  # the derivatives of U and V
_OPERATIONS = {
    "+": ("add", _A + _B),
    "-": ("sub", gap(_A, _B)),
    "opp": ("opp", -_A),
    "*": ("mul", _A * V + U * _B),
    "/": ("div", gap(_A * V, _B * U) / (V * V)),
    "pow": ("pow", node("pow", U, V) * (_B * log(U) + V * (held(1 / U) * _A))),
}
_FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "asinh")


def _derivative(scope: CoqScope, at: Place) -> None:
    step, file = at.step, scope.file
    if not step.start:
        raise refusal("there is no rule for the step derivative from a limit at infinity")
    x, start, order = step.x, held(step.start[0]), 1 if step.is_upward else -1
    c = unknown(f"#{file.fresh('c')}")
    file.names[c] = c.value.name[1:]
    low, high = (start, x)[::order]
    difference, relation = gap(*scope.goal.args), ">" if step.is_strict else ">="
    signs = frozenset(order * s for s in SIGNS_OF[relation])

    def reach(inner: CoqScope, point: Term, k: int) -> None:
        """Learn what child k proves, at a point between the start and x."""
        for head in (">=", ">"):
            own, given = ((point, end)[::order] for end in (step.start[0], start))
            inner.alike(node(head, *own), node(head, *given))
        for limit in step.limits:
            end = limit.args[::order][0]
            head = ">" if inner.evident(node(">", *(x, point)[::order])) else ">="
            is_strict = ">" in (head, limit.head)
            formulas = [node(limit.head, *(U, V)[::order]), node(head, *(V, W)[::order])]
            formulas.append(node(">" if is_strict else ">=", *(U, W)[::order]))
            inner.by_tactic(formulas, "lra", {U: end, V: x, W: point})
        inner.apply(at.lemma_of(inner, k), {x: point})

    at.use(scope, 0)
    scope.alike(node(relation, high, low), node(relation, *(x, step.start[0])[::order]))
    ordered = scope.prove(node(relation, high, low))

    f, scripts = substituted(difference, {x: c}), []
    for is_smooth, head in ((False, ">="), (True, ">")):
        inner = scope.branch()
        names = inner.suppose([node(head, c, low), node(head, high, c)])
        for k in (2, 3)[: 1 + is_smooth]:
            reach(inner, c, k)
        slope, proof = _slope(inner, f, c, is_smooth)
        if is_smooth:
            equate(inner, slope, substituted(step.slope, {x: c}))
            proof = applied("conj", proof, inner.shown(compared(slope, signs)))
        scripts.append(f"- intros {file.text(c)} {' '.join(names)}.\n{inner.script(proof)}")

    first = substituted(difference, {x: start})
    change = compared(gap(*(difference, first)[::order]), signs)
    functions = (f"(fun {file.text(c)} => {file.text(g)})" for g in (f, slope))
    ends = (file.text(end, 0) for end in (low, high))
    opening = f"apply {applied('mean_value', NAME_OF[signs], *functions, *ends, ordered)}."
    scope.have(change, scope.block(change, "\n".join([opening, *scripts])))

    reach(scope, start, 2)
    values, claim = at.subgoals[2].conclusion, at.subgoals[1].conclusion
    scope.alike(substituted(values, {x: step.start[0]}), substituted(values, {x: start}))
    at.use(scope, 1)
    scope.alike(wanted := node(claim.head, *substituted(scope.goal, {x: start}).args), claim)
    scope.prove(wanted)
    formulas = [compared(gap(*(U, V)[::order]), signs), node(claim.head, V, 0)]
    scope.by_tactic([*formulas, node(scope.goal.head, U, 0)], "lra", {U: difference, V: first})


def _slope(scope: CoqScope, term: Term, x: Term, is_smooth: bool) -> tuple[Term, str]:
    """The derivative as Coq works it out, and a proof of `slope`."""
    flag, text = str(is_smooth).lower(), scope.file.text
    if term is x:
        return ONE, applied("slope_variable", flag, text(x))
    if x not in subterms([term]):
        return ZERO, applied("slope_constant", flag, text(x), text(term, 0))
    op, *parts = view(term)
    if op == "()":
        return _slope(scope, parts[0], x, is_smooth)
    k = parts.pop() if op in ("^", "radical") else None
    if op in _OPERATIONS:
        lemma, form = _OPERATIONS[op]
        conditions = {"/": [unequal(V, 0)], "pow": [U > 0]}.get(op, [])
    elif op == "^" and k:
        lemma, form, conditions = f"power {flag} {k - 1}", k * U ** (k - 1), []
    elif op == "radical":
        lemma, form = f"root {flag} {k}", U**term.value / (k * U)
        conditions = [U > 0 if is_smooth else U >= 0]
    elif op in _FUNCTIONS and (derivative := ROWS[op].derivative):
        lemma, form, conditions = f"{op} {flag}", derivative(node(op, U), U), [*needs(node(op, U))]
    else:
        raise refusal(f"there is no rule for the derivative of {op}")
    slopes, proofs = zip(*(_slope(scope, part, x, is_smooth) for part in parts))
    at = dict(zip((U, V), map(held, parts))) | dict(zip((_A, _B), map(held, slopes)))
    given = [scope.prove(substituted(formula, dict(zip((U, V), parts)))) for formula in conditions]
    if op in _OPERATIONS:
        return substituted(form, at), applied(f"slope_{lemma}", *proofs, *given)
    outer = applied(f"slope_{lemma}", text(parts[0], 0), *given)
    return substituted(held(form) * _A, at), applied("slope_chain", *proofs, outer)


RULES: dict[str, Rule] = {"derivative": _derivative}
