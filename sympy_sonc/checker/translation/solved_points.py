"""A point of the domain that is known only to exist, as some of its coordinates solve equations."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ..analysis.existence import AtASolution, Matrix
from ..analysis.narrowing import Box
from ..evaluation import enclosure
from ..intervals import Interval
from ..proof import require
from ..terms import Term, equal, substituted, unknown
from .expressions import Translator
from .statements import Point, Translation

_BITS = 256


def gap_at_a_solution(
    claim: Translation, point: Point, box: Box, equations: Sequence[Term], inverse: Matrix
) -> Interval:
    """The greater side of the inequality less the other, at a point that meets all the user said.

    It is the given point, but for the unknowns of the box. Raises if that is not shown.
    """
    values = claim.values_at(point, Translator()) or {}
    require(claim.is_inequality and values and set(box) <= set(values), "it is not a point")
    require(not any(isinstance(claim.entries[x].expr, sp.re | sp.im) for x in box), "not real")
    # Plain variables, as no sign or whole value may be taken for granted of a solution.
    values |= {x: unknown(f"u{k}") for k, x in enumerate(box)}
    around = {values[x]: ends for x, ends in box.items()}
    there = AtASolution([substituted(e, values) for e in equations], around, inverse, _BITS)
    gap = claim.conclusion.args[0] - claim.conclusion.args[1]
    require(claim._meets(values, equal(gap, gap), None, there), "it is not in the domain")
    return enclosure(substituted(gap, values), around, _BITS)
