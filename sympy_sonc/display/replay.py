"""The proof tree with each step's goal, in SymPy's terms."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from gmpy2 import mpq

from ..checker import steps
from ..checker.goal import Goal, Proof, Step
from ..checker.squares import Block, Squares
from ..errors import InvalidCertificateError, InvalidInputError
from ..paper.circuits import CircuitPolynomial
from ..reading.claim import Claim
from ..reading.writing import Variables, number_expr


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


def block_summands(variables: Variables, block: Block) -> list[sp.Expr]:
    def half(position: int) -> tuple:
        return tuple(mpq(a, 2 * block.scale) for a in block.points[position])

    squares = [variables.square(c, half(v), ratio, half(w)) for c, ratio, v, w, _ in block.squares]
    return squares + [
        number_expr(c) * variables.term(block.exponent(i)) for c, i in block.monomials
    ]


def summands(variables: Variables, leaf: Squares) -> list[sp.Expr]:
    squares = [term for block in leaf.blocks for term in block_summands(variables, block)]
    return squares + variables.terms(leaf.monomials)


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
