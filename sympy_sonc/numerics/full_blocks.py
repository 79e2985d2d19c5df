"""Compact blocks written out in full, with every point, square and monomial, for a reader."""

from gmpy2 import mpq

from ..base.budget import tick
from ..checker.polynomials.binomials import Block, Squares
from ..checker.polynomials.compact import Compact, CompactBlock
from ..checker.proof import Proof
from .mediation import Mediation


def written_out(proof: Proof) -> Proof:
    """A compact step and the squares that follow it, as one ordinary sum of squares."""
    if not isinstance(proof.step, Compact) or not isinstance(proof.children[0].step, Squares):
        return proof
    rest = proof.children[0].step
    return Proof(Squares((*rest.blocks, *map(_in_full, proof.step.blocks)), rest.monomials))


def _in_full(block: CompactBlock) -> Block:
    tick()
    size, count, unit = len(block.supplies), len(block.v), block.unit
    # An ordinary block lists the inner point first among the midpoints, and the rest backwards.
    number = [*range(size + 1), *range(size + count - 1, size - 1, -1)]
    pairs = tuple([(number[v], number[w]) for v, w in zip(block.v[::-1], block.w[::-1])])
    scale, points = Mediation(size, pairs, {}).points(block.terms[:-1], block.terms[-1])
    left, squares = [*block.supplies, -block.demand, *[0] * (count - 1)], []
    for u, ((v, w), a, b) in enumerate(zip(pairs, block.a[::-1], block.b[::-1]), size):
        left[v] -= a * a
        left[w] -= b * b
        left[u] += 2 * a * b
        squares.append((unit * a * a, mpq(b, a), v, w, u))
    monomials = tuple([(unit * c, u) for u, c in enumerate(left) if c])
    return Block(scale, points, tuple(squares), monomials)
