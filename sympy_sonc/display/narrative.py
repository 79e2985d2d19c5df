"""The words for a proof: brief for printing, or explained for a student."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..checker import steps
from ..checker.polynomial import Polynomial, bits
from ..checker.radicals import Radical
from ..checker.squares import Block, Squares
from ..limits import MAX_BITS
from ..reading.claim import Claim
from ..reading.coercion import to_sympy
from .document import Bracketed, Document, Equation, Sentence, as_latex, as_text
from .replay import Node, circuit, constraint_terms, summands

Lines = Iterator[Sentence | Equation]

_MOST_SQUARES_PRINTED = 40
_MOST_STEPS_PRINTED = 60
_LONGEST_NUMBER_PRINTED = 20


@dataclass(frozen=True, repr=False)
class Explanation:
    """A proof in words. It shows as text in a terminal, and as mathematics in Jupyter."""

    _document: Document

    def __repr__(self) -> str:
        return as_text(self._document)

    def latex(self, standalone: bool = False) -> str:
        """LaTeX that needs only amsmath; with `standalone`, a whole document."""
        body = as_latex(self._document)
        preamble = (
            "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\sloppy\n"
        )
        preamble += "\\setlength{\\parindent}{0pt}\n\\setlength{\\parskip}{1ex}\n"
        return f"{preamble}\\begin{{document}}\n{body}\n\\end{{document}}\n" if standalone else body

    def _repr_latex_(self) -> str:
        return self.latex()


@dataclass(frozen=True)
class Narrator:
    claim: Claim
    bound: sp.Rational
    circuits_explained: int = 0  # for each sum of squares; 0 is the brief form

    def tell(self, root: Node) -> Lines:
        yield from self._statement()
        nodes = list(root.walk())
        if len(nodes) > _MOST_STEPS_PRINTED and not self.circuits_explained:
            yield Sentence([f"Proof: {len(nodes)} steps, checked exactly; explain() lists them."])
            return
        yield Sentence(["Proof."])
        for x, symbol in zip(self.claim.variables, self.claim.reader.variables):
            if not x.is_Symbol and not x.is_number and (x != symbol or x.is_Function or x.is_Pow):
                yield Sentence(["Treat ", x, " as a variable that is never negative."])
        yield from self._node(root, 0)

    def _statement(self) -> Lines:
        reader, (left, relation, right) = self.claim.reader, self.claim.inequality
        kinds: dict[str, list[sp.Expr]] = {}
        for symbol in reader.symbols:
            kinds.setdefault(_kind(symbol), []).append(symbol)
        domain = [[f"{kind} ", *_listed(symbols)] for kind, symbols in kinds.items()]
        parts = ["Claim: for all " if domain else "Claim:", *_joined(domain, "; ")]
        if self.claim.given:
            parts += [" with ", *_joined([[c.as_relational()] for c in self.claim.given], ", ")]
        if any(not reader.domain.plainly_positive(divisor) for _, divisor in reader.poles):
            parts.append(", wherever both sides are defined")
        yield Sentence([*parts, ","] if domain else parts)
        yield Equation(_terms(left), relation, _terms(right + self.bound if self.bound else right))
        if self.bound.q > 1000:
            yield Sentence(["The bound is about ", self.bound.evalf(10), "."])
        if plain := [symbol for symbol in reader.symbols if symbol.is_real is None]:
            yield Sentence(["Taken as real, for want of assumptions: ", *_listed(plain), "."])

    def _node(self, node: Node, depth: int) -> Lines:
        if isinstance(node.step, Squares):
            yield from self._leaf(node, node.step, depth)
            return
        yield from _step(node, depth)
        cases = not isinstance(node.step, steps.Sum | steps.Product | steps.Denominators)
        shown = [
            (k, child)
            for k, child in enumerate(node.children)
            if cases or not (isinstance(child.step, Squares) and not child.step.blocks)
        ]
        if isinstance(node.step, steps.Denominators) and not shown:
            shown = [(0, node.children[-1])]
        if (
            not cases
            and len(shown) < len(node.children)
            and not isinstance(node.step, steps.Denominators)
        ):
            yield Sentence(["A part with no negative term needs no proof."], depth)
        if len(shown) == 1 and (
            len(node.children) == 1 or isinstance(node.step, steps.Denominators)
        ):
            yield from self._node(shown[0][1], depth)
            return
        for number, (k, child) in enumerate(shown, 1):
            title = [f"Case {number}", *_case(node, k)] if cases else [f"Part {number}"]
            yield Sentence([*title, "."], depth)
            if not isinstance(child.step, Squares | steps.Product | steps.Sum):
                yield Sentence(["We need"], depth + 1)
                yield _goal(child, depth + 1)
            yield from self._node(child, depth + 1)

    def _leaf(self, node: Node, leaf: Squares, depth: int) -> Lines:
        squares = [square for block in leaf.blocks for square in block.squares]
        if not squares:
            yield Sentence(["No term is negative in"], depth)
            yield _goal(node, depth)
            return
        if self.circuits_explained and _is_printable(leaf):
            yield from self._circuits(node, leaf, depth)
        elif len(squares) <= _MOST_SQUARES_PRINTED and _is_printable(leaf):
            terms = node.variables.terms(node.goal.polynomial)
            yield Equation(terms, "=", summands(node.variables, leaf), depth)
        else:
            monomials = len(leaf.monomials) + sum(len(block.monomials) for block in leaf.blocks)
            yield Sentence(
                [
                    f"It is a sum of {len(squares):,} binomial squares, from {len(leaf.blocks):,} "
                    f"circuits, and {monomials:,} nonnegative monomials, checked exactly."
                ],
                depth,
            )
        if node.goal.strict:
            yield Sentence(
                ["These summands cannot all be 0 at one point, so the sum is positive."], depth
            )

    def _circuits(self, node: Node, leaf: Squares, depth: int) -> Lines:
        if len(leaf.blocks) > 1 or leaf.monomials:
            names = [sp.Symbol(f"C_{k + 1}") for k in range(len(leaf.blocks))]
            yield Sentence(
                ["Split it into the circuits below, and terms that are never negative:"],
                depth,
            )
            rest = node.variables.terms(leaf.monomials)
            yield Equation(node.variables.terms(node.goal.polynomial), "=", names + rest, depth)
        for k, block in enumerate(leaf.blocks[: self.circuits_explained]):
            yield from _circuit(node, block, sp.Symbol(f"C_{k + 1}"), depth)
        if (others := len(leaf.blocks) - self.circuits_explained) > 0:
            yield Sentence(
                [f"The remaining circuits ({others:,}) are nonnegative in the same way."], depth
            )


def equality_lines(claim: Claim, point: dict[sp.Expr, sp.Expr] | None) -> Lines:
    if claim.inequality.relation == ">":
        return
    yield Sentence([])
    yield Sentence(["Equality needs every square and every term left over to be 0 at once."])
    if point is None:
        yield Sentence(["No such point was found."])
    elif point:
        values = [[sp.Eq(x, value, evaluate=False)] for x, value in point.items()]
        yield Sentence(["It holds at ", *_joined(values, ", "), "."])


def _circuit(node: Node, block: Block, name: sp.Symbol, depth: int) -> Lines:
    found, variables = circuit(node, block), node.variables
    terms = [to_sympy(c) * variables.term(a) for a, c in found.outer]
    inner, weights = variables.term(found.inner), [*map(to_sympy, found.weights)]
    size = inner if node.goal.is_even(found.inner) else sp.Abs(inner, evaluate=False)
    theta = found.circuit_number
    if len(str(theta)) > 3 * _LONGEST_NUMBER_PRINTED:
        value: list[Any] = [sp.Symbol("Theta"), ", about ", theta.evalf(20)]
        theta = sp.Symbol("Theta")
    else:
        value = [theta, *([" (about ", theta.evalf(6), ")"] * (not theta.is_Rational))]
    yield Sentence([], depth)
    yield Sentence(["Consider the circuit"], depth)
    yield Equation([name], "=", [*terms, to_sympy(-found.d) * inner], depth)
    yield Sentence(
        [
            "With the weights ",
            *_listed(weights),
            ", the exponents of its positive terms average to that of ",
            inner,
            ". So the weighted AM-GM inequality gives",
        ],
        depth,
    )
    powers = [sp.Pow(Bracketed(t / w), w, evaluate=False) for w, t in zip(weights, terms)]
    yield Equation(terms, ">=", [sp.Mul(*powers, evaluate=False)], depth)
    yield Sentence(["and the right side is ", theta * size, "."], depth)
    comparison = "exactly" if found.is_tight else "more than"
    yield Sentence(
        [
            "So the circuit number is ",
            *value,
            f", which is {comparison} the ",
            abs(to_sympy(found.d)),
            " that the last term takes away. Hence ",
            sp.Ge(name, 0, evaluate=False),
            ". The same fact as a sum of squares:",
        ],
        depth,
    )
    yield Equation([name], "=", summands(variables, Squares((block,), {})), depth)


def _step(node: Node, depth: int) -> Lines:
    step, write, goal = node.step, node.variables.polynomial, node.goal

    def say(*parts: Any) -> Sentence:
        return Sentence(parts, depth)

    def fact(index: int) -> sp.Basic:
        return sp.Rel(
            write(goal.facts[index].polynomial), 0, goal.facts[index].relation, evaluate=False
        )

    def unexpanded(factors: Sequence[tuple[Polynomial, int]]) -> sp.Expr:
        return sp.Mul(*(write(f) ** k for f, k in factors), evaluate=False)

    own = node.variables.terms(goal.polynomial)
    match step:
        case steps.Magnitudes():
            if any(not goal.is_even(e) for e in goal.polynomial):
                yield say(
                    "Replace each odd term by minus its absolute value, which is no greater. "
                    "This gives the PN form."
                )
            else:
                yield say("Every term is even, so we may work with absolute values.")
        case steps.Denominators():
            yield say("The common denominator is ", unexpanded(goal.denominators), ".")
            odd = [f for f, power in goal.denominators if power % 2]
            for factor, sign in zip(odd, step.signs):
                if not goal.plainly_nonnegative(factor):
                    fate = (
                        "may change sign, so multiply by it twice",
                        "is never negative",
                        "is never positive",
                    )
                    yield say("Its factor ", write(factor), f" {fate[sign]}.")
            yield say("Clear it.")
        case steps.Enclosure():
            yield say("Round each irrational constant to the safe side.")
        case steps.Sum():
            yield say("Split the sum, and treat each part alone:")
            yield Equation(own, "=", [Bracketed(write(part)) for part in step.parts if part], depth)
        case steps.Product():
            yield say(
                "Factor:"
                if goal.strict
                else "Factor, and recall that an even power is never negative:"
            )
            yield Equation(own, "=", [unexpanded(step.factors)], depth)
        case steps.Multiplier():
            where = (
                "positive"
                if goal.plainly_positive(step.polynomial)
                else "positive on a dense set (continuity covers the rest)"
            )
            yield say("Multiply by ", write(step.polynomial), f", which is {where}.")
        case steps.Constraints():
            yield say("Subtract from the claim these multiples of the constraints:")
            vanish = all(
                any(goal.facts[i].relation == "==" for i in used) for _, used in step.terms
            )
            yield Equation(constraint_terms(node, step), "=" if vanish else ">=", [], depth)
            yield say("It is enough to treat what is left.")
        case steps.Slack():
            name = node.children[0].variables.meanings[-1]
            yield say("Since ", fact(step.fact), ", name its left side ", name, ".")
        case steps.Substitution():
            old = node.variables.term(
                tuple(step.power * (i == step.variable) for i in range(len(goal.signs)))
            )
            if old != write(step.value):
                yield say("Substitute ", sp.Eq(old, write(step.value), evaluate=False), ".")
        case steps.Alternatives():
            yield say("Since ", fact(step.fact), ", one of its factors is 0.")
        case steps.Dichotomy():
            yield say("Split by the sign of ", write(step.polynomial), ".")
        case steps.Orthants():
            only = [" Take the orthant", *_case(node, 0), "."] if len(step.cases) == 1 else []
            yield say(
                "Split by the signs of the variables. An orthant that is not listed has no "
                "negative term that some listed one lacks.",
                *only,
            )


def _case(node: Node, k: int) -> list[Any]:
    step, child = node.step, node.children[k]
    if isinstance(step, steps.Orthants):
        signs = [
            [
                sp.Rel(
                    node.variables.meanings[i],
                    0,
                    "<=" if i in step.cases[k] else ">=",
                    evaluate=False,
                )
            ]
            for i in node.goal.real_variables
        ]
        return [": ", *_joined(signs, ", ")]
    if isinstance(step, steps.Dichotomy | steps.Alternatives):
        g, relation = child.goal.facts[getattr(step, "fact", -1)]
        return [": ", sp.Rel(node.variables.polynomial(g), 0, relation, evaluate=False)]
    return []


def _goal(node: Node, depth: int) -> Equation:
    return Equation(
        node.variables.terms(node.goal.polynomial), ">" if node.goal.strict else ">=", [], depth
    )


def _is_printable(leaf: Squares) -> bool:
    numbers = [*leaf.monomials.values(), *(c for b in leaf.blocks for c, _ in b.monomials)]
    numbers += [n for block in leaf.blocks for square in block.squares for n in square[:2]]
    return all(bits(n) < MAX_BITS for n in numbers if not isinstance(n, Radical))


def _kind(symbol: sp.Expr) -> str:
    signs = ("positive", "negative", "nonnegative", "nonpositive", "nonzero")
    sign = next((name for name in signs if getattr(symbol, f"is_{name}")), "")
    return f"{sign} integer".strip() if symbol.is_integer else sign or "real"


def _terms(expr: sp.Expr) -> Sequence[sp.Expr]:
    terms = sp.Add.make_args(expr)
    return expr.as_ordered_terms() if len(terms) <= 120 else terms


def _listed(items: Sequence[sp.Expr]) -> list[Any]:
    return _joined([[item] for item in items], ", ")


def _joined(groups: Sequence[Sequence[Any]], separator: str) -> list[Any]:
    return [part for group in groups for part in (separator, *group)][1:]
