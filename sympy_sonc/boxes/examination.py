"""The moves that one box gets: narrowing, a form from derivatives, and a linear relaxation."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from gmpy2 import mpq

from ..checker import intervals as iv
from ..checker.analysis.convexity import is_convex
from ..checker.analysis.lines import Line
from ..checker.analysis.narrowing import Box, Empty, Ranges
from ..checker.analysis.pieces import Boxes, Move
from ..checker.analysis.slopes import by_slopes, slopes_of, values_at
from ..checker.evaluation import YES, enclosure
from ..checker.intervals import INFINITY, End, Interval
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import Term, node
from ..errors import InvalidCertificateError
from ..numerics.short_numbers import simplest_between
from ..points.term_values import as_float
from .cutting import Advice, Cutter, Point, is_within, middle, short, unknowns_of, width
from .relaxation import BoxProgram, BoxSolution, Errors, LinearRelaxation, unweighted

NARROW = Move("narrow")
_MOST_ROUNDS = 4
_MOST_ROUNDS_AT_FIRST = 20
_MOST_PROGRAMS = 4
_WORTH_KEEPING = 0.05  # the share of a side that a move has to take off
_WORTH_REPEATING = 0.25


class Setting:
    """What the boxes of one tree share. Their *height* is the subject, signed so as to be high."""

    def __init__(self, boxes: Boxes) -> None:
        self.boxes = boxes
        self.sign = 1 if boxes.narrowing.formulas[-1].args[0].is_constant else -1
        self.enough: End = INFINITY  # a height at which a box needs no more work
        self.best: Point = {}  # the lowest point that is known, with a value for each node
        self.first: Box = {}  # the whole space, narrowed

    def signed(self, ends: Interval) -> Interval:
        return ends if self.sign > 0 else iv.negate(ends)

    def heights(self, box: Box) -> Interval:
        return self.signed(box[self.boxes.subject])

    @cached_property
    def cutter(self) -> Cutter:
        return Cutter(self.boxes.narrowing, self.first)

    @cached_property
    def relaxation(self) -> LinearRelaxation:
        return LinearRelaxation(self.boxes.narrowing, self.boxes.subject, self.sign, self.first)

    @cached_property
    def is_constrained(self) -> bool:
        """Whether a comparison ties unknowns together, and cuts into the first box."""
        box = {x: self.first[x] for x in self.boxes.unknowns}
        stated = self.boxes.narrowing.formulas[:-1]
        tying = (f for f in stated if f.head in (">=", ">", "==") and len(unknowns_of(f)) > 1)
        return any(f.head == "==" or enclosure(node(">=", *f.args), box) != YES for f in tying)


@dataclass(frozen=True)
class BoxBound:
    """These moves, and then the Taylor form if the order is above 1, show this height."""

    height: End
    moves: tuple[Move, ...] = ()
    order: int = 0


@dataclass
class Notes:
    """What a box passes on to its halves."""

    slopes: Mapping[Term, Interval] = field(default_factory=dict)
    tangents: tuple[Line, ...] = ()


class _Settled(Exception):
    """The box is empty, or high enough."""


class Examination:
    """A move is kept for the halves only if it shrinks the box, as the checker pays for it."""

    def __init__(self, setting: Setting, box: Ranges, depth: int, notes: Notes) -> None:
        self._setting, self._boxes, self._depth = setting, setting.boxes, depth
        self.box, self.moves = box, list[Move]()
        self.programs, self._has_new_tangents = 0, False
        self.bound = BoxBound(setting.heights(box)[0])
        self.notes, self.advice = Notes(notes.slopes, notes.tangents), Advice({}, {})

    def likely_lowest(self, x: Term) -> float:
        lowest = self.advice.lowest.get(x)
        return as_float(middle(self.box.get(x, iv.WHOLE_LINE))) if lowest is None else lowest

    @np.errstate(all="ignore")
    def run(self) -> None:
        setting = self._setting
        try:
            self._narrow()
            setting.first = setting.first or self.box
            if len(self._boxes.unknowns) == 1:
                self._by_taylor()
            if setting.is_constrained:
                self._by_relaxation()
            if not self.advice.lowest:
                self._by_slopes()
                self._by_convexity()
        except _Settled:
            pass

    def _try(self, move: Move, make: Callable[[Ranges], None] | None = None) -> bool:
        """Say whether it made the box much smaller."""
        box, moves = self.box.copy(), (*self.moves, move)
        order = int(any(own is not NARROW for own in moves))
        try:
            self._note(box, make or (lambda box: self._boxes.make(move, box)), moves, order)
        except InvalidCertificateError:  # a line has no finite slope on this box
            return False
        gain = max((_gain(self.box[x], box[x]) for x in self._boxes.unknowns), default=0)
        if gain > _WORTH_KEEPING or move is NARROW:
            self.box = box
            self.moves.append(move)
        return gain > _WORTH_REPEATING

    def _note(
        self, box: Ranges, make: Callable[[Ranges], None], moves: tuple[Move, ...], order: int
    ) -> None:
        try:
            make(box)
            height = self._setting.heights(box)[0]
        except Empty:
            height = INFINITY
        if height > self.bound.height:
            self.bound = BoxBound(height, moves, order)
        if height >= self._setting.enough:
            raise _Settled

    def _narrow(self) -> None:
        for _ in range(_MOST_ROUNDS if self._depth else _MOST_ROUNDS_AT_FIRST):
            if not self._try(NARROW):
                return

    def _by_taylor(self) -> None:
        depth = self._depth
        order = min(4 + depth // 2 * 2, 8 if depth < 8 else 14)
        moves = tuple(self.moves)
        self._note(self.box.copy(), lambda box: self._boxes.by_taylor(box, order), moves, order)

    def _by_slopes(self) -> None:
        for _ in range(_MOST_ROUNDS):
            if not self._once_by_slopes():
                return
            self._narrow()

    def _once_by_slopes(self) -> bool:
        boxes, box, setting = self._boxes, self.box, self._setting
        centre = {x: self._centre_of(x) for x in boxes.unknowns}
        narrowing, subject = boxes.narrowing, boxes.subject
        values = values_at(narrowing, subject, centre)
        slopes = slopes_of(narrowing, subject, values, box)
        self.notes.slopes = {t: setting.signed(slope) for t, slope in slopes.items()}
        self.advice = Advice(self._blame_by_slopes(), {})
        move = Move("slopes", tuple(centre.values()))
        return self._try(move, lambda box: by_slopes(narrowing, box, subject, values, slopes))

    def _centre_of(self, x: Term) -> Rational:
        """Towards the side where the slopes of the box before say that it is low (Baumann)."""
        low, high = ends = self.box[x]
        down, up = self.notes.slopes.get(x, iv.WHOLE_LINE)
        if down >= 0 and iv.is_finite(low) or up <= 0 and iv.is_finite(high):
            return short(low if down >= 0 and iv.is_finite(low) else high, ends)
        if not iv.is_finite(up - down + high - low):
            return middle(ends)
        if self._depth % 8 == 7:  # where a claim is tight, it mostly is so at a simple point
            return simplest_between(low, high)
        return short((up * low - down * high) / (up - down), ends)

    def _blame_by_slopes(self) -> dict[Term, float]:
        blame: dict[Term, float] = {}
        for term, slope in self.notes.slopes.items():
            # Where the chain rule stopped short of the unknowns, a whole interval is overestimate.
            is_opaque = term.head != "unknown"
            size = as_float(iv.absolute(slope)[1]) if is_opaque else width(slope)
            self._spread(blame, term, size * width(self.box[term]))
        return {} if not all(map(math.isfinite, blame.values())) else blame

    def _spread(self, blame: dict[Term, float], term: Term, amount: float) -> None:
        """Over the unknowns in a node, by how wide they still are."""
        cutter = self._setting.cutter
        own = [term] if term in cutter.candidates else unknowns_of(term)
        shares = {x: cutter.share(x, self.box) for x in own}
        total = sum(shares.values())
        for x, share in shares.items():
            if share:
                blame[x] = blame.get(x, 0) + amount * share / total

    def _by_convexity(self) -> None:
        """Where the subject is convex, it is above its tangent plane at the best point."""
        setting, subject = self._setting, self._boxes.subject
        best = {x: setting.best[x] for x in self._boxes.unknowns if x in setting.best}
        near = {x: _widened(self.box[x]) for x in best}
        if not (best and is_within(best, near) and self._boxes.narrowing.inputs[subject]):
            return
        around = {x: iv.join(self.box[x], (c, c)) for x, c in best.items()}
        if is_convex(subject, around, setting.sign):
            at = tuple(best[x] for x in unknowns_of(subject))
            self._try(Move("lines", (), (Line("plane", subject, at, mpq(setting.sign)),)))

    def _by_relaxation(self) -> None:
        if not self._depth:
            self._find_ends()
        for _ in range(_MOST_PROGRAMS):
            before = self.bound.height
            is_smaller = self._once_by_relaxation()
            if is_smaller:
                self._narrow()
            if not (is_smaller or self._has_risen(before)):
                return

    def _has_risen(self, before: End) -> bool:
        """By a good share of the way to where it has to go, with new tangents to take it on."""
        target = self._setting.heights(self.box)[1]
        return self._has_new_tangents and 2 * self.bound.height > before + target

    def _program(self) -> BoxProgram:
        relaxation, box = self._setting.relaxation, self.box
        self.programs += 1
        touching = relaxation.tangents(self._setting.best, box)
        return BoxProgram(
            relaxation, box, [*relaxation.lines(box), *touching, *self.notes.tangents]
        )

    def _find_ends(self) -> None:
        """Lines need finite intervals, and the constraints together may give what none does."""
        for x in self._boxes.unknowns:
            for sign in (1, -1):
                if not iv.is_finite(self.box[x][sign < 0]):
                    program = self._program()
                    solution = program.lowest(x, sign)
                    if solution and self._try_lines(program, solution, is_tight=False):
                        self._narrow()

    def _once_by_relaxation(self) -> bool:
        setting, program = self._setting, self._program()
        self._has_new_tangents = False
        solution = program.lowest(self._boxes.subject, setting.sign)
        if solution is None:
            return False
        box, point = self.box, solution.point
        active = [line for line in solution.lines if line.kind in ("tangent", "plane")]
        errors = setting.relaxation.errors(point)
        new = [*setting.relaxation.cutting_off(point, errors, box)]
        self._has_new_tangents = bool(new)
        self.notes.tangents = (*map(unweighted, active), *new)
        self.advice = Advice(self._blame_by_lines(solution, errors), point)
        top = as_float(setting.heights(box)[1])
        least = setting.sign * point.get(self._boxes.subject, math.inf)
        is_tight = bool(abs(least - top) <= 1e-10 * max(1, abs(top)))
        return self._try_lines(program, solution, is_tight)

    def _try_lines(self, program: BoxProgram, solution: BoxSolution, is_tight: bool) -> bool:
        lines = solution.lines
        if is_tight or not all(iv.is_finite(high - low) for low, high in self.box.values()):
            lines = program.made_exact(lines) or lines
        return self._try(Move("lines", (), lines))

    def _blame_by_lines(self, solution: BoxSolution, errors: Errors) -> dict[Term, float]:
        """How far each node is from its function at the solution, times what that is worth."""
        worth = dict.fromkeys(errors, 1e-9)
        for line in solution.lines:
            if line.term in worth:
                worth[line.term] += abs(float(line.weight))
        blame: dict[Term, float] = {}
        for term, error in errors.items():
            self._spread(blame, term, worth[term] * abs(error))
        return blame


def _widened(ends: Interval) -> Interval:
    margin = ends[1] - ends[0]
    return ends[0] - margin, ends[1] + margin


def _gain(before: Interval, after: Interval) -> float:
    """The share of the interval that is gone. An end that becomes finite counts for all."""
    if after is before:
        return 0
    if math.isinf(size := width(before)):
        return float(sum(map(iv.is_finite, after)) > sum(map(iv.is_finite, before)))
    return 1 - width(after) / size if size else 0
