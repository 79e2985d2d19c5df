"""A step that ends a proof: the domain is cut into boxes, and the claim fails in none of them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .. import intervals as iv
from ..context import Context
from ..intervals import INFINITY, WHOLE_LINE, Interval
from ..polynomials.polynomial import Rational, Signed
from ..proof import require
from ..sequent import Sequent
from ..terms import ONE, UNKNOWNS, Term, is_formula, negation, subterms, unknowns
from .forms import by_taylor
from .lines import Line, by_lines
from .narrowing import Empty, Narrowing, Ranges
from .slopes import by_slopes, slopes_of, values_at

HIGHEST_ORDER, MOST_BITS = 40, 4_096


class Cut(NamedTuple):
    """The box is cut at this value of the variable with this position; or, with -1, it is a piece.

    On a piece, `at` is 0 if narrowing alone empties it, 1 if its moves do, and otherwise the order
    of the Taylor form that is needed after them.
    """

    variable: Signed
    at: Rational


class Move(NamedTuple):
    """A way to make the intervals of a box smaller, which loses none of the points that are sought.

    narrow   a round through the formulas                                     narrowing.py
    slopes   the mean value form of the conclusion, about the centre `at`     slopes.py
    lines    the sum of these linear inequalities                             lines.py
    """

    rule: Literal["narrow", "slopes", "lines"]
    at: tuple[Rational, ...] = ()
    lines: tuple[Line, ...] = ()


@dataclass(frozen=True)
class Pieces:
    """Suppose that the hypotheses are true and the conclusion is not. Then no box has a point.

    The first box is the whole space. Each gets its `moves`, and then is cut in two, or has to be
    empty. `cuts` lists them depth first, with the lower half before the upper. The `variables`
    that are cut may be any nodes of the formulas.
    """

    hypotheses: tuple[Term, ...]
    variables: tuple[Term, ...]
    bits: int
    cuts: tuple[Cut, ...]
    moves: tuple[tuple[Move, ...], ...]
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        boxes = Boxes(goal.context, self.hypotheses, goal.conclusion, self.bits)
        require(all(x in boxes.narrowing.inputs for x in self.variables), "a cut is of no node")
        require(len(self.cuts) == len(self.moves), "a box has no list of moves")
        # Each box to come is the part of an earlier one where a node is within an interval.
        pending: list[tuple[Ranges | None, Term, Interval]]
        pending = [(boxes.narrowing.everywhere(), ONE, WHOLE_LINE)]
        for (variable, at), moves in zip(self.cuts, self.moves):
            require(pending and -1 <= variable < len(self.variables), "the pieces are no tree")
            box = boxes.remains(*pending.pop(), moves, int(at) if variable < 0 else 0)
            if variable >= 0:
                x = self.variables[variable]
                pending += [(box, x, (at, INFINITY)), (box, x, (-INFINITY, at))]
            else:
                require(box is None, "the claim may fail on a piece")
        require(not pending, "the pieces do not make up the domain")
        return []


class Boxes:
    """The search for a point where the hypotheses are true and the conclusion is not."""

    def __init__(
        self, context: Context, hypotheses: Sequence[Term], conclusion: Term, bits: int
    ) -> None:
        require(16 <= bits <= MOST_BITS, "the precision is out of range")
        require(all(is_formula(h) and context.shows(h) for h in hypotheses), "a fact is not given")
        require(conclusion.head in (">=", ">"), "the claim is not an inequality")
        formulas = [*hypotheses, negation(conclusion)]
        require(all(map(context.has_value, formulas)), "a term is not shown to have a value")
        with iv.precision(bits):
            self.narrowing = Narrowing(formulas, set(filter(context.is_whole, unknowns(*formulas))))
        self.bits, self.unknowns = bits, self.narrowing.unknowns
        greater, lesser = self.narrowing.formulas[-1].args
        self.subject = lesser if greater.is_constant else greater  # what varies in the conclusion

    def remains(
        self, box: Ranges | None, term: Term, within: Interval, moves: Sequence[Move], order: int
    ) -> Ranges | None:
        """What the moves leave of a part of the box. None is a box with no such point."""
        if box is None:
            return None
        with suppress(Empty), iv.precision(self.bits):
            part = self.part(box, term, within)
            for move in moves:
                self.make(move, part)
            if order > 1:
                self.by_taylor(part, order)
            return part
        return None

    def part(self, box: Ranges, term: Term, within: Interval) -> Ranges:
        self.narrowing.impose_limits(part := box.copy())
        self.narrowing.impose(part, term, within)
        return part

    def make(self, move: Move, box: Ranges) -> None:
        if move.rule == "narrow":
            self.narrowing.narrow(box)
        elif move.rule == "lines":
            by_lines(self.narrowing, box, move.lines)
        else:
            require(len(move.at) == len(self.unknowns), "a centre is not a point")
            at_centre = values_at(self.narrowing, self.subject, dict(zip(self.unknowns, move.at)))
            slopes = slopes_of(self.narrowing, self.subject, at_centre, box)
            by_slopes(self.narrowing, box, self.subject, at_centre, slopes)

    def by_taylor(self, box: Ranges, order: int) -> None:
        require(order <= HIGHEST_ORDER and len(self.unknowns) == 1, "there is no such Taylor form")
        [x] = self.unknowns
        if not iv.is_finite(box[x][1] - box[x][0]):
            return
        nodes = [term for term in subterms(self.narrowing.formulas, UNKNOWNS) if term is not x]
        with iv.precision(self.bits, order + 1):
            by_taylor(nodes, values := {x: box[x]}, x, order)
        for term in self.narrowing.moving:
            self.narrowing.impose(box, term, values[term])
