"""A step that ends a proof: the domain is cut into boxes, and the claim fails in none of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .. import intervals as iv
from ..context import Context
from ..evaluation import NO, evaluate
from ..intervals import Interval
from ..polynomials.polynomial import Rational, Signed
from ..proof import require
from ..sequent import Sequent
from ..terms import RELATIONS, ZERO, Term, is_formula, negation, node, unknowns
from .forms import by_taylor, lowest_by_slopes, slopes_of
from .narrowing import Box, Narrowing

HIGHEST_ORDER, MOST_BITS = 40, 4_096


class Cut(NamedTuple):
    """The box is cut at this value of the variable with this position; or, with -1, it is a piece.

    On a piece, `at` is the order of the form that is needed, if any: 1 for the mean value form.
    """

    variable: Signed
    at: Rational


@dataclass(frozen=True)
class Pieces:
    """Suppose that the hypotheses are true and the conclusion is not. Then no box has a point.

    The first box is the whole space. Each is narrowed by those formulas, and then is cut in two,
    or is shown to be empty. `cuts` lists them depth first, with the lower half before the upper.
    """

    hypotheses: tuple[Term, ...]
    variables: tuple[Term, ...]
    bits: int
    cuts: tuple[Cut, ...]
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        for _ in self.pieces(goal):
            pass
        return []

    def pieces(self, goal: Sequent) -> Iterator[tuple[Box, int]]:
        """Each with its order, once it is checked."""
        boxes = Boxes(goal.context, self.hypotheses, goal.conclusion, self.bits)
        require(set(self.variables) <= set(boxes.unknowns), "a box is cut along no unknown")
        pending: list[Box] = [{}]
        for variable, at in self.cuts:
            require(pending and -1 <= variable < len(self.variables), "the pieces are no tree")
            box = boxes.narrowed(whole := pending.pop())
            if variable >= 0:
                rest = box or dict.fromkeys(boxes.unknowns, (at, at))  # any box will do for none
                pending += reversed(halves(rest, self.variables[variable], at))
            else:
                require(
                    box is None or boxes.is_empty(box, int(at)), "the claim may fail on a piece"
                )
                yield whole, int(at)
        require(not pending, "the pieces do not make up the domain")


class Boxes:
    """The search for a point where the hypotheses are true and the conclusion is not."""

    def __init__(
        self, context: Context, hypotheses: Sequence[Term], conclusion: Term, bits: int
    ) -> None:
        require(16 <= bits <= MOST_BITS, "the precision is out of range")
        require(all(is_formula(h) and context.shows(h) for h in hypotheses), "a fact is not given")
        formulas = [*hypotheses, negation(conclusion)]
        require(all(map(context.has_value, formulas)), "a term is not shown to have a value")
        self.bits, self.conclusion = bits, conclusion
        whole = set(filter(context.is_whole, unknowns(*formulas)))
        with iv.precision(bits):
            self._as_written = Narrowing(formulas, whole)
            # What cancels between the sides of a comparison shows only in their difference.
            gaps = [
                node(f.head, f.args[0] - f.args[1], ZERO) if f.head in RELATIONS else f
                for f in formulas
            ]
            self._gaps = Narrowing(gaps, whole)
        self.unknowns = self._as_written.unknowns

    def narrowed(self, box: Mapping[Term, Interval]) -> Box | None:
        with iv.precision(self.bits):
            values = self._as_written.narrowed(box)
        return None if values is None else {x: values[x] for x in self.unknowns}

    def is_empty(self, box: Box, order: int) -> bool:
        require(0 < order <= HIGHEST_ORDER, "the claim may fail on a piece")
        gaps = self._gaps
        if order == 1:
            return self.by_slopes(box)[0]
        require(len(box) == 1, "a Taylor form is in one variable")
        [(x, (low, high))] = box.items()
        if not iv.is_finite(high - low):
            return False
        with iv.precision(self.bits, order + 1):
            by_taylor(gaps.moving, values := gaps.constants | box, x, order)
        return any(values[formula] == NO for formula in gaps.formulas)

    def by_slopes(self, box: Box) -> tuple[bool, dict[Term, Interval]]:
        """Whether the conclusion is true on the whole box; and the slopes of its difference."""
        gaps = self._gaps
        require(self.conclusion.head in (">=", ">"), "the claim is not an inequality")
        denied = gaps.formulas[-1].args[0]  # the lesser side minus the greater
        with iv.precision(self.bits):
            evaluate(gaps.moving, values := gaps.constants | box)
            found = slopes_of(gaps.moving, values, self.unknowns).get(denied)
            if found is None:
                return False, {}
            slopes = {x: iv.negate(slope) for x, slope in found.items()}
            centre, fall = lowest_by_slopes(slopes, box)
            if not iv.is_finite(fall):
                return False, slopes
            evaluate(gaps.moving, values := gaps.constants | centre)
        least = -values[denied][1] - fall
        return bool(least > 0 or (least == 0 and self.conclusion.head == ">=")), slopes


def halves(box: Box, x: Term, at: Rational) -> list[Box]:
    low, high = box[x]
    at = min(max(at, low), high)
    return [box | {x: (low, at)}, box | {x: (at, high)}]
