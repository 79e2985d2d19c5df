"""The proof tree with each step's goal, in SymPy's terms."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from gmpy2 import mpq

from ..checker import steps
from ..checker.goal import Goal, Proof, Step
from ..checker.polynomial import Exponent
from ..checker.radicals import Number, Radical
from ..checker.squares import Block, Squares
from ..errors import InvalidCertificateError, InvalidInputError
from ..paper.circuits import CircuitPolynomial
from ..reading.claim import Claim
from ..reading.writing import Variables, number_expr

_MOST_SQUARES_MERGED = 200


@dataclass(frozen=True)
class Node:
    goal: Goal
    step: Step
    variables: Variables
    children: tuple[Node, ...]

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.walk()

    def leaves(self) -> Iterator[tuple[Node, Squares]]:
        return ((node, node.step) for node in self.walk() if isinstance(node.step, Squares))

    def as_expr(self) -> sp.Expr:
        """An expression that is visibly nonnegative on the domain, and at most the goal's."""
        step, write = self.step, self.variables.polynomial
        parts = [child.as_expr() for child in self.children]
        match step:
            case Squares():
                return sp.Add(*summands(self.variables, step))
            case steps.Sum():
                return sp.Add(*parts)
            case steps.Product():
                proved = iter(parts)
                return sp.Mul(
                    *(
                        (next(proved) if k % 2 or self.goal.strict else write(f)) ** k
                        for f, k in step.factors
                    )
                )
            case steps.Multiplier():
                return parts[0] / write(step.polynomial)
            case steps.Constraints():
                return parts[0] + sp.Add(*constraint_terms(self, step))
            case steps.Slack():
                name = self.children[0].variables.meanings[-1]
                return parts[0].xreplace({name: write(self.goal.facts[step.fact].polynomial)})
            case steps.Denominators():
                signs = iter(step.signs)
                return parts[-1] / sp.Mul(
                    *(
                        (sign * write(f)) ** k
                        if (sign := next(signs) if k % 2 else 1)
                        else write(f) ** (k + 1)
                        for f, k in self.goal.denominators
                    )
                )
            case steps.Orthants():
                return sp.Min(*parts, evaluate=False) if len(parts) > 1 else parts[0]
            case steps.Dichotomy() | steps.Alternatives() if parts:
                cases = [child.goal.facts[getattr(step, "fact", -1)] for child in self.children]
                conditions = [
                    sp.Rel(write(g), 0, relation, evaluate=False) for g, relation in cases
                ]
                return sp.Piecewise(*zip(parts, [*conditions[:-1], True]), evaluate=False)
        return sp.Add(*parts)


def replay(claim: Claim, goal: Goal, proof: Proof) -> Node:
    taken = {str(symbol) for symbol in claim.reader.symbols}
    prefix = next(
        p
        for p in map("t".__mul__, itertools.count(1))
        if not any(name.startswith(p) and name[len(p) :].isdigit() for name in taken)
    )

    def visit(goal: Goal, proof: Proof, meanings: tuple[sp.Expr, ...]) -> Node:
        step, below = proof.step, meanings
        if isinstance(step, steps.Magnitudes | steps.Orthants):
            below = tuple(
                sp.Abs(x) if i in goal.real_variables else x for i, x in enumerate(meanings)
            )
        elif isinstance(step, steps.Slack):
            number = len(meanings) - len(claim.variables) + 1
            below = (*meanings, sp.Symbol(f"{prefix}{number}", nonnegative=True))
        subgoals = step.reduce(goal) if proof.children else []
        children = tuple(visit(g, child, below) for g, child in zip(subgoals, proof.children))
        return Node(goal, step, Variables(meanings, goal.real_variables), children)

    return visit(goal, proof, claim.variables)


def merged_squares(blocks: Sequence[Block]) -> list[tuple[Number, Exponent, Number, Exponent]]:
    """Each square as (weight, left, ratio, right). In a short sum, equal squares are merged."""
    squares = []
    for block in blocks:
        halves = [tuple([mpq(a, 2 * block.scale) for a in point]) for point in block.points]
        squares += [(c, halves[v], ratio, halves[w]) for c, ratio, v, w, _ in block.squares]
    if len(squares) > _MOST_SQUARES_MERGED:
        return squares
    weights: dict[tuple[Exponent, Number, Exponent], Number] = {}
    for weight, left, ratio, right in squares:
        if ratio and not isinstance(ratio, Radical) and (right, 1 / ratio, left) in weights:
            weight, left, ratio, right = weight * ratio**2, right, 1 / ratio, left
        weights[left, ratio, right] = weights.get((left, ratio, right), 0) + weight
    return [(weight, *square) for square, weight in weights.items()]


def summands(variables: Variables, leaf: Squares) -> list[sp.Expr]:
    return [
        *(variables.square(*square) for square in merged_squares(leaf.blocks)),
        *variables.terms(leaf.monomials),
        *(
            number_expr(c) * variables.term(b.exponent(i))
            for b in leaf.blocks
            for c, i in b.monomials
        ),
    ]


def constraint_terms(node: Node, step: steps.Constraints) -> list[sp.Expr]:
    write, terms = node.variables.polynomial, []
    for multiplier, indices in step.terms:
        factors = [write(multiplier), *(write(node.goal.facts[i].polynomial) for i in indices)]
        terms.append(sp.Mul(*(factor for factor in factors if factor != 1), evaluate=False))
    return terms


def circuit(node: Node, block: Block) -> CircuitPolynomial:
    terms = block.expand()
    inner = block.exponent(block.squares[0][4]) if block.squares else ()
    d = -terms.pop(inner, 0)
    try:
        return CircuitPolynomial(
            node.variables, tuple(sorted(terms.items(), reverse=True)), inner, d
        )
    except InvalidInputError:
        raise InvalidCertificateError("a group of squares does not sum to a circuit") from None
