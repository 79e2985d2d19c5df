"""The face of a singular solution, by lattice reduction.

The kernel is known only in floats, and is taken at a wide gap in the spectrum. We need the integer
vectors that are orthogonal to it. They may be fewer than its codimension: a polynomial with
rational coefficients that vanishes at an irrational point also vanishes at the conjugates.

Short integer vectors are found near any subspace, if only by chance. So a candidate is judged by
its *evidence*: the digits to which it fits, less the digits that it takes to write down.
"""

from collections.abc import Iterator

import numpy as np

from ..base.budget import tick
from ..numerics.arrays import Array
from .equations import GramPiece, GramProgram
from .integer_matrices import null_vectors, primitive, reduced_basis, reducing_change, times
from .numeric import GramSolution

_LEAST_GAP = 30
_SMALL = 1e-3
_FLOOR = 1e-13
_LEAST_EVIDENCE = 1.0
_MAGNIFICATIONS = (1e3, 1e5, 1e7, 1e10)


def faces(program: GramProgram, solution: GramSolution, most: int) -> Iterator[GramProgram]:
    """Smaller programs that may hold the solution, the likeliest first."""
    spectra = [np.linalg.eigh(matrix) for matrix in solution.primal]
    floor = max(_FLOOR, abs(solution.room))
    values = np.maximum(np.sort(np.concatenate([values for values, _ in spectra])), floor)
    gaps = np.where(values[:-1] < _SMALL, values[1:] / values[:-1], 0)
    # A gap counts for more if what lies above it is not itself small.
    merits = np.where(gaps > _LEAST_GAP, gaps * np.minimum(values[1:] / _SMALL, 1) ** 0.5, 0)
    for k in np.argsort(-merits, kind="stable")[:most]:
        if not merits[k]:
            return
        threshold, pieces = np.sqrt(values[k] * values[k + 1]), []
        for piece, frame, (own, vectors) in zip(program.pieces, solution.frames, spectra):
            pieces.append(_face(piece, frame @ vectors[:, own > threshold]))
        smaller = GramProgram(program.layout, tuple(piece for piece in pieces if piece is not None))
        if smaller.is_promising:
            yield smaller.without_redundancy()


def _face(piece: GramPiece, spanning: Array) -> GramPiece | None:
    """The piece cut down to the integer vectors in the span of these columns."""
    size, rank = spanning.shape
    if rank in (0, size):
        return piece if rank else None
    orthogonal = np.linalg.qr(spanning, mode="complete")[0]
    image, kernel = orthogonal[:, :rank], orthogonal[:, rank:]
    best, evidence = np.zeros((0, size)), _LEAST_EVIDENCE
    for magnification in _MAGNIFICATIONS:
        tick()
        # A small kernel is easier to recognise than its complement.
        if size - rank < rank:
            vectors, merits = _nearly_orthogonal(image, magnification)
            if merits[size - rank - 1] > evidence:
                best, evidence = null_vectors(vectors[: size - rank]), merits[size - rank - 1]
        vectors, merits = _nearly_orthogonal(kernel, magnification)
        if merits[count := int(merits[:rank].argmax())] > evidence:
            best, evidence = vectors[: count + 1], merits[count]
        if len(best) == rank and evidence > 2 * rank * (size - rank):
            break
    if not len(best):
        return None
    return piece.restricted(_reading_best(best, piece.basis))


def _nearly_orthogonal(columns: Array, magnification: float) -> tuple[Array, Array]:
    """Short integer vectors, the most nearly orthogonal first, and the evidence for each start."""
    size, count = columns.shape
    lattice = np.hstack([np.eye(size) * 16, np.rint(columns * magnification * 16)])
    vectors = reduced_basis(lattice)[:, :size].astype(float) / 16
    errors = np.linalg.norm(vectors @ columns, axis=1) / np.linalg.norm(vectors, axis=1)
    order = np.argsort(errors, kind="stable")
    vectors, fits = vectors[order], -np.log10(np.maximum(errors[order], _FLOOR))
    heights = np.cumsum(np.log10(abs(np.diag(np.linalg.qr(vectors.T, mode="r"))) + 1e-300))
    dimensions = np.arange(1, size + 1)
    # Each vector meets `count` conditions. Those that fit by chance do so to a digit or two.
    merits = dimensions * count * (fits - 1.5) - 1.2 * size * np.maximum(heights, 0)
    return vectors, merits


def _reading_best(vectors: Array, basis: Array) -> Array:
    """Another basis of the same lattice, that is short when written out in monomials."""
    return primitive(times(reducing_change(times(vectors, basis)), vectors))
