"""What can be seen of a term without expanding it: its sign, and whether it is a single term.

Each answer errs on the safe side. It only decides how much has to be named or proved.
"""

import math
from collections.abc import Sequence

from gmpy2 import mpq

from ..checker.context import Context
from ..checker.meaning import in_range, needs
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.goal import Sign
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import ZERO, Term
from ..symbolic.structure import is_abbreviation, is_number

_NO_DENOMINATOR = ("abs", "exp", "log", "sin", "cos", "atan", "floor", "ceiling", "max", "min")
_ORIENTATIONS: list[tuple[set[int], tuple[int, Sign]]] = [
    ({1}, (1, "positive")),
    ({-1}, (-1, "positive")),
    ({0, 1}, (1, "nonnegative")),
    ({-1, 0}, (-1, "nonnegative")),
]


class Shapes:
    """An unknown has the sign of its assumptions, or of a constraint such as x >= 2 or 0 > x."""

    def __init__(self, assumptions: Sequence[Term], hypotheses: Sequence[Term]) -> None:
        self._assumed = Context(assumptions)
        self.context = self._assumed.assuming(*(h for h in hypotheses if not needs(h)))
        self._stated: dict[Term, tuple[int, Sign]] = {}
        self._signs: dict[Term, tuple[int, Sign]] = {}
        for hypothesis in (h for h in hypotheses if h.head[0] == ">"):
            for (x, end), direction in ((hypothesis.args, 1), (hypothesis.args[::-1], -1)):
                if x.head == "unknown" and end.head == "number":
                    if direction * end.value > 0 or (end is ZERO and hypothesis.head == ">"):
                        self._stated[x] = (direction, "positive")
                    elif end is ZERO:
                        self._stated.setdefault(x, (direction, "nonnegative"))

    def assumed(self, term: Term) -> set[int]:
        return set(self._assumed.signs(term))

    def is_whole(self, term: Term) -> bool:
        return (
            term.head in ("floor", "ceiling")
            or term.head == "unknown"
            and self._assumed.is_whole(term)
        )

    def orientation(self, term: Term) -> tuple[int, Sign]:
        """A direction d, and the sign of d*term wherever that has a value."""
        if term not in self._signs:
            self._signs[term] = self._orient(term)
        return self._signs[term]

    def sign(self, term: Term) -> Sign:
        direction, sign = self.orientation(term)
        return sign if direction == 1 else "real"

    def shows(self, need: Term) -> bool:
        enough = {">": ("positive",), ">=": ("positive", "nonnegative")}.get(need.head)
        return enough is not None and need.args[1] is ZERO and self.sign(need.args[0]) in enough

    def has_root_term(self, base: Term, power: Rational) -> bool:
        """Whether base**power is one term with a rational coefficient."""
        c = self._coefficient(base)
        return c is not None and c > 0 and poly.rational_power(c, power % 1) is not None

    def is_positive_term(self, term: Term) -> bool:
        return self._coefficient(term) is not None and self.sign(term) == "positive"

    def has_denominator(self, term: Term) -> bool:
        if term.head in ("+", "*") and not is_abbreviation(term):
            return any(map(self.has_denominator, term.args))
        if term.head == "unknown" or is_number(term) or self.is_positive_term(term):
            return False
        if term.head == "^":
            return bool(term.value < 0) or self.has_denominator(term.args[0])
        return term.head not in _NO_DENOMINATOR

    def _orient(self, term: Term) -> tuple[int, Sign]:
        if term.head == "unknown" or is_number(term):
            signs = self.assumed(term)
            own = next((found for allowed, found in _ORIENTATIONS if signs <= allowed), (1, "real"))
            return own if own[1] == "positive" else self._stated.get(term, own)
        if term.head == "abs":
            return 1, "nonnegative"
        if term.head == "pow" and self.context.shows(*in_range(term)):
            seen = self.context.signs(term)
            return 1, "real" if -1 in seen else "nonnegative" if 0 in seen else "positive"
        if term.head in ("exp", "pow"):
            return 1, "positive"
        if term.head == "^":
            direction, size = self.orientation(term.args[0])
            if term.value % 2 == 1:
                return direction, size
            return 1, "positive" if size == "positive" else "nonnegative"
        if term.head in ("+", "*") and not is_abbreviation(term):
            directions, sizes = zip(*map(self.orientation, term.args))
            if "real" not in sizes and term.head == "*":
                return math.prod(
                    directions
                ), "nonnegative" if "nonnegative" in sizes else "positive"
            if "real" not in sizes and len(set(directions)) == 1:
                return directions[0], "positive" if "positive" in sizes else "nonnegative"
        return 1, "real"

    def _coefficient(self, term: Term) -> Rational | None:
        """For a rational times powers of variables that are never negative: that rational."""
        if term.head == "number":
            return term.value
        if term.head == "*":
            parts = [c for c in map(self._coefficient, term.args) if c is not None]
            return math.prod(parts) if len(parts) == len(term.args) else None
        if term.head == "unknown":
            direction, sign = self.orientation(term)
            return None if sign == "real" else mpq(direction)
        if term.head == "^":
            is_one = self._coefficient(term.args[0]) == 1
        elif term.head == "pow":
            is_one = [arg.head for arg in term.args] == ["number", "unknown"]
        elif term.head == "abs":
            is_one = not is_number(term)
        else:
            is_one = term.head == "exp" or not term.args and self.sign(term) == "positive"
        return mpq(1) if is_one else None
