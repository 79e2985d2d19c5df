"""The coefficient that each entry of each Gram matrix goes to.

Coefficients in one orbit of the symmetry group share an equation: the identity is summed over the
group afterwards, so only their total matters. Exponents are told apart by a random linear hash,
which makes the hash of a product the sum of the hashes.

Monomials that cannot occur are dropped here. If an equation holds only diagonal entries of one
sign, those entries are 0, and so are their rows. Repeating that cuts a basis down to half the
Newton polytope, and often further.
"""

from dataclasses import replace

import numpy as np

from ..base.budget import tick
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.polynomial import Polynomial
from ..numerics.arrays import Array
from ..numerics.factoring import content
from .integer_matrices import alike, compact
from .levels import GramBlock, Level, Monomial, monomials
from .problem import Problem


class Layout:
    def __init__(self, problem: Problem, level: Level, blocks: list[GramBlock]) -> None:
        self.problem, self.level = problem, level
        random = np.random.default_rng(0)
        self._hash = random.integers(-(2**63), 2**63, problem.size, dtype=np.int64)
        self.multiples = self._multiples()  # (equality, monomial)
        stacks = [self._exponents(block) for block in blocks]
        stacks += [
            np.array(list(poly.shift(problem.factor(h), m)), np.int64) for h, m in self.multiples
        ]
        numbers = self._numbered(stacks)
        self._of_multiples = numbers[len(blocks) :]
        self.blocks: list[GramBlock] = []
        self._equations: list[Array] = []  # for each block, by term of its factor, row and column
        for block, equations, kept in zip(blocks, numbers, self._usable(blocks, numbers)):
            if kept.any():
                members = [m for m, flag in zip(block.monomials, kept) if flag]
                self.blocks.append(replace(block, monomials=members))
                self._equations.append(equations[:, kept][:, :, kept])
        self._renumber()

    def matrices(self, position: int) -> Array:
        """For each equation, the integer matrix that gives a block's part of it."""
        block, equations = self.blocks[position], self._equations[position]
        coefficients, size = _coefficients(block.factor), len(block.monomials)
        stack = np.zeros((self.count, size, size), dtype=coefficients.dtype)
        rows, columns = np.indices((size, size))
        for c, where in zip(coefficients, equations):
            stack[where, rows, columns] += c
        return stack

    def of_multiples(self) -> Array:
        """A row for each multiple of an equality, with its part in each equation."""
        equalities = self.problem.equalities
        coefficients = alike([_coefficients(self.problem.factor(h)) for h in equalities])
        own = dict(zip(equalities, coefficients))
        rows = np.zeros((len(self.multiples), self.count), dtype=coefficients[0].dtype)
        for row, (h, _), where in zip(rows, self.multiples, self._of_multiples):
            np.add.at(row, where, own[h])
        return rows

    def equations_of(self, f: Polynomial) -> list[int | None]:
        places = dict(zip(self._labels.tolist(), range(self.count)))
        return [*map(places.get, self._orbit_labels(np.array(list(f), np.int64)).tolist())]

    def _multiples(self) -> list[tuple[int, Monomial]]:
        problem, found = self.problem, []
        seen: set[int] = set()
        caps = {i: 2 * cap + 1 for i, cap in problem.caps.items()}
        for h in problem.equalities:
            if h not in seen and problem.factor(h):
                seen.update(moved[h][0] for moved in problem.moved_facts)
                room = self.level.degree - problem.degrees[h]
                candidates = monomials(problem, room, caps, problem.is_homogeneous)
                found += [(h, m) for m in candidates if not problem.sign_class(m)]
        return found

    def _exponents(self, block: GramBlock) -> Array:
        tick()
        basis, terms = np.array(block.monomials, np.int32), np.array(list(block.factor), np.int32)
        return terms[:, None, None] + basis[None, :, None] + basis[None, None, :]

    def _numbered(self, stacks: list[Array]) -> list[Array]:
        """The equation of each exponent in these arrays."""
        size = self.problem.size
        exponents = np.concatenate([stack.reshape(-1, size) for stack in stacks])
        _, first, inverse = np.unique(
            exponents @ self._hash, return_index=True, return_inverse=True
        )
        labels = self._orbit_labels(exponents[first])
        self._labels, chosen, numbers = np.unique(labels, return_index=True, return_inverse=True)
        self.exponents, self.count = exponents[first[chosen]], len(chosen)
        ends = np.cumsum([stack.size // size for stack in stacks])
        parts = np.split(numbers[inverse], ends[:-1])
        return [part.reshape(stack.shape[:-1]) for part, stack in zip(parts, stacks)]

    def _orbit_labels(self, exponents: Array) -> Array:
        return (exponents @ self._hash[np.array(self.problem.group)].T).min(axis=1)

    def _usable(self, blocks: list[GramBlock], numbers: list[Array]) -> list[Array]:
        """For each block, which of its monomials can occur."""
        starts = np.cumsum([0, *(len(block.monomials) for block in blocks)])
        entries = []
        for block, equations, start in zip(blocks, numbers, starts):
            term, row, column = np.indices(equations.shape)
            signs = np.array([1 if c > 0 else 2 for c in block.factor.values()])
            kinds = np.where(row == column, signs[term], 0)  # 0 is an entry of either sign
            entries.append(
                np.stack([equations, row + start, column + start, kinds])[:, row <= column]
            )
        equation, row, column, kind = np.concatenate(entries, axis=1)
        free = np.zeros(self.count, bool)
        for where in numbers[len(blocks) :]:
            free[where] = True
        usable = np.ones(starts[-1], bool)
        while True:
            tick()
            present = np.zeros((3, self.count), bool)
            present[kind, equation] = True
            forced = ~(free | present[0] | (present[1] & present[2]))
            dropped = row[forced[equation]]
            if not len(dropped):
                return np.split(usable, starts[1:-1])
            usable[dropped] = False
            left = usable[row] & usable[column]
            equation, row, column, kind = equation[left], row[left], column[left], kind[left]

    def _renumber(self) -> None:
        """Leave out the equations that have become empty."""
        present = np.zeros(self.count, bool)
        for where in (*self._equations, *self._of_multiples):
            present[where] = True
        numbers = np.cumsum(present) - 1
        self._equations = [numbers[where] for where in self._equations]
        self._of_multiples = [numbers[where] for where in self._of_multiples]
        self._labels, self.exponents = self._labels[present], self.exponents[present]
        self.count = int(present.sum())


def _coefficients(f: Polynomial) -> Array:
    """The program has each polynomial divided by its content, so that all is in integers."""
    unit = content(f)
    coefficients = np.array([int(c / unit) for c in f.values()], dtype=object)
    return compact(coefficients) if sum(abs(coefficients)) < 2**50 else coefficients
