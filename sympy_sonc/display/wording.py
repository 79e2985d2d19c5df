"""The words for each step that is not folded into an identity."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy as sp
from gmpy2 import mpq

from ..base.trees import build
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.algebra import Cofactor, Denominators, Multiplier, Powers
from ..checker.polynomials.bernstein import Box
from ..checker.polynomials.cases import Alternatives, Cases, Dichotomy, Integrality, Symmetry
from ..checker.polynomials.constraints import Constraints, Contrary, Forget, Substitution
from ..checker.polynomials.enclosed_constants import Enclosure, Intervals
from ..checker.polynomials.goal import Fact
from ..checker.polynomials.orthants import Magnitudes, Orthants
from ..checker.polynomials.polynomial import Exponent, Polynomial
from ..checker.polynomials.taylor import Bound, Taylor, exponential
from ..checker.translation.coercion import compare, nodes_of, to_sympy
from ..checker.translation.unknowns import is_unknown
from ..numerics.factoring import lowest_powers
from ..symbolic.writing import number_expr
from .document import joined, listed, negated
from .folding import Summand, fold
from .printers import Bracketed, bracketed, text
from .replay import Node
from .statement import Between
from .summands import tidied, written

_MOST_ROUNDINGS_NAMED = 4


class Wording(NamedTuple):
    """Either the children are `cases`, each with these words; or the last one carries on."""

    words: Sequence[Any] = ()
    cases: Sequence[Sequence[Any]] = ()
    same_claim: bool = False  # whether the children claim what the step's own goal does
    left: Sequence[sp.Expr] = ()  # a better way to write the last child's claim than term by term


def wording(node: Node) -> Wording:
    step, goal, write = node.step, node.goal, node.shown.polynomial

    def added(child: Node) -> list[Any]:
        facts = [
            fact_shown(node, Fact(node.without_slacks(g) or g, relation))
            for g, relation in node.new_facts(child)
        ]
        return listed(facts, " and ") or ["the remaining possibilities"]

    match step:
        case Cases() if len(node.children) == 1:
            return Wording(["Here ", *added(node.children[0]), "."], same_claim=True)
        case Cases() if not node.children:
            return Wording(["There is no such point."])
        case Cases() | Dichotomy() | Alternatives():
            return Wording(cases=[*map(added, node.children)], same_claim=True)
        case Integrality():
            whole = write({e: c for e, c in step.polynomial.items() if any(e)})
            return Wording(
                ["The number ", whole, " is an integer."], [*map(added, node.children)], True
            )
        case Symmetry():
            order = added(node.children[0])
            return Wording(
                ["By symmetry, assume without loss of generality that ", *order, "."],
                same_claim=True,
            )
        case Orthants():
            signs = [
                listed(
                    compare(node.shown.meanings[i], "<=" if i in case else ">=", 0)
                    for i in goal.real_variables
                )
                for case in step.cases
            ]
            return Wording(
                ["The terms are least, for their sizes, under one of these signs."], signs
            )
        case Magnitudes():
            if all(map(goal.is_even, goal.polynomial)):
                return Wording(same_claim=True)
            return Wording(["No term is less than minus its absolute value."])
        case Contrary() if not goal.polynomial:
            return Wording()
        case Contrary():
            opposite = "nonpositive" if goal.strict else "negative"
            return Wording(["Suppose instead that ", write(goal.polynomial), f" is {opposite}."])
        case Powers():
            sides = [
                _in_factors(node, f) for f in (step.left, poly.subtract(step.left, goal.polynomial))
            ]
            raised = [
                build(
                    sp.Pow,
                    side if side.is_Symbol or side.is_Function else Bracketed(side),
                    sp.Integer(step.power),
                )
                for side in sides
            ]
            what = {2: "squares", 3: "cubes"}.get(step.power, f"the powers {step.power}")
            words = ["As ", compare(sides[0], ">=", 0), f", it is enough to compare {what}"]
            if step.assumes_right:
                words += [", and only where ", compare(sides[1], ">=", 0)]
            return Wording([*words, "."], left=[raised[0], negated(raised[1])])
        case Taylor():
            facts = [fact_shown(node, fact) for fact in node.new_facts(node.children[-1])]
            sentences = (
                [*_reason_for(node, b, fact), ", ", fact, "."]
                for b, fact in zip(step.bounds, facts)
            )
            return Wording(joined(sentences, " "), same_claim=True)
        case Box():
            sides = [
                _between(low, "<=", node.shown.meanings[i], high) for i, low, high in step.sides
            ]
            pieces = step.cuts.count(-1)
            where = "On the box " if pieces == 1 else f"On each of {pieces:,} pieces of the box "
            sign = "positive" if goal.strict else "nonnegative"
            return Wording(
                [
                    where,
                    *listed(sides),
                    f", every Bernstein coefficient is {sign}, checked exactly.",
                ]
            )
        case Intervals():
            ends = [_between(low, "<", node.shown.meanings[i], high) for i, low, high in step.ends]
            return Wording(["Recall that ", *listed(ends, " and "), "."], same_claim=True)
        case Enclosure():
            return _rounding(node, step)
        case Denominators():
            return Wording(_clearing(node, step))
        case Multiplier() | Cofactor():
            is_positive = goal.plainly_positive(step.polynomial) or not getattr(
                step, "may_vanish", True
            )
            where = (
                "positive"
                if is_positive
                else "positive almost everywhere (continuity covers the rest)"
            )
            return Wording(["Multiply by ", write(step.polynomial), f", which is {where}."])
        case Constraints():
            facts = [goal.facts[i] for i in sorted({i for _, used in step.terms for i in used})]
            if all(relation == "==" for _, relation in facts):
                shown = [fact_shown(node, f) for f in facts if not node.is_definition(f.polynomial)]
                return Wording(["Use ", *listed(shown, " and "), "."] if shown else [])
            terms = [
                sp.Mul(
                    bracketed(write(m)), *(bracketed(write(goal.facts[i].polynomial)) for i in used)
                )
                for m, used in step.terms
            ]
            return Wording(
                ["Subtract ", *listed(terms, " and "), ", which the constraints keep nonnegative."]
            )
        case Substitution():
            old = node.shown.term(poly.with_power((0,) * goal.size, step.variable, step.power))
            new = write(step.value)
            is_empty = node.is_definition(goal.facts[step.fact].polynomial)
            occurs = any(e[step.variable] for e in goal.polynomial)
            # Inside an Abs or a root it stays as it is, so the equation is only used.
            is_inside = any(x != old and x.has(old) for x in node.shown.meanings)
            verb = "Substitute " if occurs and not is_inside else "Use "
            words = [] if is_empty else [verb, compare(old, "==", new), "."]
            return Wording(words, same_claim=not occurs)
    return Wording(same_claim=True)


def _in_factors(node: Node, f: Polynomial) -> sp.Expr:
    """Write a polynomial with what its terms share taken out, if that is shorter."""
    whole = node.shown.polynomial(f)
    if len(f) < 2:
        return whole
    shared = lowest_powers(f)
    rest = poly.shift(f, tuple(-a for a in shared))
    factored = written(tidied(Summand(mpq(1), shared, ((rest, 1),))), node.shown)
    return min(whole, factored, key=lambda form: len(text(form))) if any(shared) else whole


def fact_shown(node: Node, fact: Fact) -> sp.Basic:
    """With the value of a function alone on the left, or else the positive terms."""
    (g, relation), write = fact, node.shown.polynomial
    meanings = node.shown.meanings
    last = max(poly.variables_of(g), key=lambda i: (len(nodes_of(meanings[i])), i), default=None)
    own = {e: c for e, c in g.items() if last is not None and e[last]}
    if last is not None and len(own) == 1 and not is_unknown(meanings[last]):
        left = own
    else:
        left = {e: c for e, c in g.items() if c > 0 and any(e)} or {
            e: c for e, c in g.items() if any(e)
        }
    right: Polynomial = poly.subtract(left, g)
    if left and all(c < 0 for c in left.values()):
        left, right = poly.scale(left, -1), poly.scale(right, -1)
        return compare(write(left), relation.replace(">", "<"), write(right))
    return compare(write(left), relation, write(right))


def _reason_for(node: Node, bound: Bound, fact: sp.Basic) -> list[Any]:
    """A tangent to exp is one to log as well, so go by what the reader sees."""
    centre = to_sympy(bound.centre)
    if bound.order > 1 or bound.rule not in ("exp", "log"):
        return [f"By Taylor's theorem for {bound.rule} at ", centre]
    logarithm, value = map(node.shown.polynomial, exponential(node.goal, bound))
    if fact.has(sp.log) and not fact.has(sp.exp):
        name, u, at = "concave log", value, centre if bound.rule == "log" else sp.exp(centre)
    else:
        name, u, at = "convex exp", logarithm, centre if bound.rule == "exp" else sp.log(centre)
    return [f"By the tangent to the {name} at ", at, *([] if u.is_Symbol else [", applied to ", u])]


def _rounding(node: Node, step: Enclosure) -> Wording:
    """The facts that change are stated, unless the rest of the proof plainly does without them."""
    [child], same_claim = node.children, step.polynomial == node.goal.polynomial
    kept = child.step.kept if isinstance(child.step, Forget) else range(len(step.facts))
    changed = [fact for fact in map(child.goal.fact, kept) if fact not in node.goal.facts]
    if (folded := fold(child)) and not folded.aside:
        factors = [f for summand in folded.summands for f, _ in summand.factors]
        changed = [fact for fact in changed if fact.polynomial in factors]
    facts = [fact_shown(node, fact) for fact in changed]
    words: list[Any] = ["Round ", *_roundings(node, step), "."]
    if facts:
        words += [" With that, ", *listed(facts, " and "), "."]
    return Wording([] if same_claim and not facts else words, same_claim=same_claim)


def _roundings(node: Node, step: Enclosure) -> list[Any]:
    """Each coefficient of the claim that changes, with its new value."""
    constants = {i for i, _, _ in node.goal.enclosures}
    coefficients: dict[Exponent, Polynomial] = {}
    for e, c in node.goal.polynomial.items():
        own = tuple(a if i in constants else 0 for i, a in enumerate(e))
        coefficients.setdefault(tuple(a - b for a, b in zip(e, own)), {})[own] = c
    pairs = {}
    for e, f in coefficients.items():
        old, new = node.shown.polynomial(f), number_expr(step.polynomial.get(e, 0))
        if old != new:
            pairs[-old if new < 0 else old] = " up to " if new < 0 else " down to ", abs(new)
    if not 0 < len(pairs) <= _MOST_ROUNDINGS_NAMED:
        return ["each irrational coefficient to the safe side"]
    return joined(([old, *new] for old, new in pairs.items()), ", and ")


def _between(low: Any, relation: str, x: sp.Expr, high: Any) -> Between:
    return Between(compare(to_sympy(low), relation, x), compare(x, relation, to_sympy(high)))


def _clearing(node: Node, step: Denominators) -> list[Any]:
    signs, factors = iter(step.signs), []
    for f, power in node.goal.denominators:
        sign = next(signs) if power % 2 else 1
        factor = bracketed(node.shown.polynomial(poly.scale(f, sign or 1)))
        factors.append(factor ** (power if sign else power + 1))
    product = sp.Mul(*factors)
    return [
        "Multiply by ",
        product.args[0] if isinstance(product, Bracketed) else product,
        ", which is positive.",
    ]
