"""The loop that solves one program exactly.

Simple squares are tried first. Then the program is solved in floats. With room, it is rounded.
Without, it is cut down to a face and the loop starts again; or, if no face fits, we zoom in, since
the room may only be too small to see.
"""

import numpy as np

from ..base.settings import Run, stage
from ..numerics.arrays import DOUBLE
from . import numeric
from .assembly import Assembled, assembled
from .equations import GramProgram, GramSquare
from .exact_solution import rounded
from .faces import faces
from .joining_circuits import Circuits
from .layout import Layout
from .levels import Level, blocks_of
from .numeric import GramSolution
from .problem import Problem
from .simple import simple_solution

_ENOUGH_ROOM = 1e-7
_NO_ROOM = -1e-7
_NOTHING = 1e-8
_MOST_SOLVES = 9
_MOST_ZOOMS = 2
_SLOWEST_PROGRESS = 0.85  # of the room that is lacking, from one round of circuits to the next
_MOST_ROUNDS_OF_CIRCUITS = 10


class Attempt:
    """One level of one problem. Making it lays the program out, which tells its size."""

    def __init__(self, problem: Problem, level: Level, with_contradiction: bool, run: Run) -> None:
        self.problem, self.level, self.run = problem, level, run
        self._blocks = blocks_of(problem, level, with_contradiction)
        self._circuits = Circuits(problem) if level.with_circuits else None
        self._solves = 0
        self._refused: tuple[GramProgram, GramSolution] | None = None
        self.layout = self._layout()

    def solve(self) -> Assembled | None:
        lacking = np.inf
        for _ in range(_MOST_ROUNDS_OF_CIRCUITS):
            if self.layout is None:
                break
            self._solves, self._refused = 0, None
            try:
                with DOUBLE.active():
                    squares = self._exactly(GramProgram.of(self.layout))
            except np.linalg.LinAlgError, OverflowError:  # beyond the range of a double
                break
            if squares is not None:
                return assembled(self.layout, squares)
            if not (self._circuits and self._refused):
                break
            before, lacking = lacking, -self._refused[1].room
            if lacking > _SLOWEST_PROGRESS * before or not self._circuits.improve(*self._refused):
                break
            self.layout = self._layout()
        return None

    def _layout(self) -> Layout | None:
        """None if it is plain already that there is no solution."""
        if self._circuits is not None and not self._circuits:
            return None
        blocks = self._blocks + (self._circuits.blocks() if self._circuits else [])
        if not any(block.decisive for block in blocks):
            return None
        layout = Layout(self.problem, self.level, blocks)
        return layout if any(block.decisive for block in layout.blocks) else None

    def _exactly(self, program: GramProgram) -> list[GramSquare] | None:
        if not program.is_promising:
            return None
        if squares := simple_solution(program):
            return squares
        frames, tried = numeric.first_frames(program), []
        for zooms in range(_MOST_ZOOMS + 1):
            self._solves += 1
            solution = numeric.solve(program, frames) if self._solves <= _MOST_SOLVES else None
            if solution is None:
                return None
            sizes = [len(piece.basis) for piece in program.pieces]
            self.run.report(f"room {solution.room:+.1e} in {len(sizes)} blocks, up to {max(sizes)}")
            if solution.room < _NO_ROOM:
                self._refused = self._refused or (program, solution)
                return None
            if _decisive_part(program, solution) < _NOTHING:
                return None  # the blocks sum to 0 in some way that says nothing about the claim
            if solution.room > _ENOUGH_ROOM:
                with stage("round"):
                    squares = rounded(program, solution)
            if solution.room <= _ENOUGH_ROOM or squares is None:
                for face in faces(program, solution, most=2 if zooms else 1):
                    if (shape := [piece.basis.tolist() for piece in face.pieces]) not in tried:
                        tried.append(shape)
                        if squares := self._exactly(face):
                            break
            if squares:
                self.run.solvers_used.append(solution.solver)
                return squares
            frames = solution.zoomed()
        return None


def _decisive_part(program: GramProgram, solution: GramSolution) -> float:
    pairs = zip(program.pieces, solution.primal)
    return sum(float(matrix.trace()) for piece, matrix in pairs if piece.block.decisive)
