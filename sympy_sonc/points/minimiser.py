"""The lowest point that local searches have found, in floats and exactly."""

import math
from collections.abc import Iterator

import numpy as np

from ..checker.terms import ZERO, Term, equal, substituted, subterms
from ..numerics.arrays import Array
from .local_search import Low, descended, starts
from .program import Functions, Program
from .witnesses import Witness, witness_near

_AT_A_KINK = 1e-3


class Minimiser:
    def __init__(self, program: Program, tolerance: float) -> None:
        self.program, self._tolerance = program, tolerance
        self.low: Low | None = None
        self.witness: Witness | None = None  # near `low`
        self._looks = 0

    def look(self, count: int) -> bool:
        """From so many new starts. This and the next say whether there is a new witness."""
        self._looks += 1
        found = [self._descended(start, True) for start in starts(self.program, count, self._looks)]
        return self._take([low for own in found for low in own])

    def descend_from(self, start: Array, is_relaxed: bool = False) -> bool:
        return self._take([*self._descended(start, is_relaxed)])

    def _descended(self, start: Array, is_relaxed: bool) -> Iterator[Low]:
        low = descended(self.program, start, is_relaxed)
        if low is not None:
            yield low
            creased = _along_kinks(self.program, low.point)
            if creased is not None and (other := descended(creased, low.point, False)):
                value = self.program.functions.at(other.point[None])[0, 0]
                yield Low(float(np.fmin(value, other.value)), other.point)

    def _take(self, lows: list[Low]) -> bool:
        best = math.inf if self.witness is None else self.witness.value
        for low in sorted(lows, key=simplest_among_equals)[:3]:
            slack = self._tolerance * max(1, abs(low.value)) / 20
            if low.value < best - slack:
                witness = witness_near(self.program, low, slack)
                if witness is not None and witness.value < best:
                    self.low, self.witness = low, witness
                    return True
        return False


def simplest_among_equals(low: Low) -> tuple[float, int]:
    """Noise should not decide, and a person would name the positive one of two minimisers."""
    return float(f"{low.value + math.copysign(1e-3, low.value):.12g}"), int((low.point < 0).sum())


def _along_kinks(program: Program, point: Array) -> Program | None:
    """A minimum often lies where an absolute value is 0, or the arguments of a maximum meet.

    Slopes mislead there. With that as an equation, the problem is smooth.
    """
    kinks = [t for t in subterms([program.objective]) if t.head in ("abs", "max", "min")]
    equations, smooth = [], dict[Term, Term]()
    for term in (kink for kink in kinks if not kink.is_constant):
        branches = (ZERO, *term.args) if term.head == "abs" else term.args
        [values] = Functions([term, *branches], program.variables).at(point[None])
        is_near = abs(values[1:] - values[0]) < _AT_A_KINK * max(1, abs(values[0]))
        first, *others = [b for b, flag in zip(branches, is_near) if flag] or [term]
        equations += [equal(other, first) for other in others]
        smooth |= {term: first} if others else {}
    if not equations:
        return None
    return program.changed(substituted(program.objective, smooth), equations)
