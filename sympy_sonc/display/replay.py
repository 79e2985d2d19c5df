"""The proof tree with each step's goal, in SymPy's terms."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from gmpy2 import mpq

from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.binomials import Block, Squares
from ..checker.polynomials.constraints import Slack
from ..checker.polynomials.goal import Fact, Goal
from ..checker.polynomials.identity import Identity, Term
from ..checker.polynomials.orthants import Magnitudes, Orthants
from ..checker.polynomials.polynomial import Exponent
from ..checker.polynomials.radicals import Number, Radical
from ..checker.proof import Proof, Step
from ..errors import InvalidCertificateError, InvalidInputError
from ..numerics.full_blocks import written_out
from ..paper.circuits import CircuitPolynomial
from ..symbolic.writing import Variables, number_expr
from .printers import Bracketed, bracketed

_MOST_SQUARES_MERGED = 200
_MOST_TERMS_TESTED = 60


@dataclass(frozen=True)
class Node:
    goal: Goal
    step: Step
    variables: Variables  # with a new symbol for each slack
    shown: Variables  # with each slack, and any other sum, as itself in brackets
    slacks: tuple[poly.Polynomial, ...]  # the values of the last few, in the variables before
    children: tuple[Node, ...]

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.walk()

    def leaves(self) -> Iterator[tuple[Node, Squares]]:
        return ((node, node.step) for node in self.walk() if isinstance(node.step, Squares))

    def new_facts(self, child: Node) -> list[Fact]:
        """What a case adds."""
        facts = self.goal.facts
        return [fact for k, fact in enumerate(child.goal.facts) if facts[k : k + 1] != (fact,)]

    def without_slacks(self, g: poly.Polynomial) -> poly.Polynomial:
        """With the value of each slack that stands alone, so that like terms can cancel."""
        size = self.goal.size
        for i, value in reversed([*enumerate(self.slacks, size - len(self.slacks))]):
            [alone] = poly.variable(i, size)
            if [e for e in g if e[i]] == [alone]:
                padded = {(*e, *[0] * (size - i)): c for e, c in value.items()}
                g = poly.add(g, poly.scale(poly.subtract(padded, {alone: mpq(1)}), g[alone]))
        return g

    def is_definition(self, g: poly.Polynomial) -> bool:
        """Whether g == 0 is true as it is printed, like sqrt(u)**2 == u."""
        if len(g) > _MOST_TERMS_TESTED:
            return False
        return bool(sp.expand(_unbracketed(self.shown.polynomial(g)).as_numer_denom()[0]) == 0)

    @property
    def is_obvious(self) -> bool:
        """Whether the goal has no negative term, or is one of its facts."""
        if isinstance(self.step, Squares):
            return not self.step.blocks
        if not isinstance(self.step, Identity) or len(self.step.terms) != 1:
            return False
        [term] = self.step.terms
        is_fact = len(term.facts) == 1 and not any(term.exponent) and not any(map(any, term.base))
        return is_fact and len(self.step.permutations) == 1


def replay(meanings: tuple[sp.Expr, ...], goal: Goal, proof: Proof) -> Node:
    taken = {str(symbol) for meaning in meanings for symbol in meaning.free_symbols}
    prefix = next(
        p
        for p in map("t".__mul__, itertools.count(1))
        if not any(name.startswith(p) and name[len(p) :].isdigit() for name in taken)
    )

    def visit(
        goal: Goal,
        proof: Proof,
        named: tuple[sp.Expr, ...],
        shown: tuple[sp.Expr, ...],
        slacks: tuple[poly.Polynomial, ...],
    ) -> Node:
        proof = written_out(proof)
        step, real = proof.step, goal.real_variables
        here = Variables(named, real), Variables(shown, real), slacks
        if isinstance(step, Magnitudes | Orthants):
            named, shown = (
                tuple(sp.Abs(x, evaluate=False) if i in real else x for i, x in enumerate(own))
                for own in (named, shown)
            )
            slacks = ()  # their values are in variables that have changed their meaning
        elif isinstance(step, Slack):
            number = len(named) - len(meanings) + 1
            named += (sp.Symbol(f"{prefix}{number}", nonnegative=True),)
            slacks += (g := goal.facts[step.fact].polynomial,)
            value = here[1].polynomial(g)
            if value.has(Bracketed) and all(sum(map(abs, e)) <= 1 for e in g):
                value = _unbracketed(value)  # so that 2*b - (a + b - c) reads b + c - a
            # A whole factor stays outside the brackets, where it can cancel.
            factor, rest = value.primitive()
            shown += (factor * bracketed(rest) if factor.is_Integer else bracketed(value),)
        subgoals = step.reduce(goal) if proof.children else []
        children = tuple(
            visit(g, child, named, shown, slacks) for g, child in zip(subgoals, proof.children)
        )
        return Node(goal, step, *here, children)

    shown = tuple(bracketed(x) if x.is_Add else x for x in meanings)
    return visit(goal, proof, meanings, shown, ())


def _unbracketed(expr: sp.Expr) -> sp.Expr:
    return expr.replace(Bracketed, lambda inside: inside)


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


def binomial_summands(variables: Variables, leaf: Squares) -> list[sp.Expr]:
    return [
        *(variables.square(*square) for square in merged_squares(leaf.blocks)),
        *variables.terms(leaf.monomials),
        *(
            number_expr(c) * variables.term(b.exponent(i))
            for b in leaf.blocks
            for c, i in b.monomials
        ),
    ]


def all_terms(goal: Goal, step: Identity) -> Iterator[tuple[Term, list[poly.Polynomial]]]:
    """The terms under each permutation, each with its facts as polynomials."""
    for term, p in itertools.product(step.terms, step.permutations):
        exponent = tuple(term.exponent[i] for i in p)
        facts = [poly.permute(goal.facts[index].polynomial, p) for index in term.facts]
        yield term._replace(exponent=exponent, base=poly.permute(term.base, p)), facts


def circuit(variables: Variables, block: Block) -> CircuitPolynomial:
    terms = block.expand()
    inner = block.exponent(block.squares[0][4]) if block.squares else ()
    d = -terms.pop(inner, 0)
    outer, shares = tuple(sorted(terms.items(), reverse=True)), _shares(block)
    weights = tuple(shares[e] for e, _ in outer) if shares.keys() == terms.keys() else ()
    try:
        return CircuitPolynomial(variables, outer, inner, d, weights)
    except InvalidInputError:
        raise InvalidCertificateError("a group of squares does not sum to a circuit") from None


def _shares(block: Block) -> dict[Exponent, Number]:
    """The weights of its vertices, if each square is on points that later squares are to split."""
    shares = {block.squares[0][4]: mpq(1)} if block.squares else {}
    for _, _, v, w, u in block.squares:
        half = shares.pop(u, 0) / 2
        shares |= {v: shares.get(v, 0) + half}
        shares |= {w: shares.get(w, 0) + half}
    kept = 1 - shares.pop(block.squares[0][4], 0) if block.squares else 1  # some comes back to it
    return {block.exponent(i): share / kept for i, share in shares.items() if kept}
