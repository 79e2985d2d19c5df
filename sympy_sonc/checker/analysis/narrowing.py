"""A box made smaller by formulas that are true in it, forwards and backwards through their terms.

>>> from sympy_sonc.checker.terms import unknown
>>> x, y = unknown("x"), unknown("y")
>>> with iv.precision(64):
...     Narrowing([x**2 + y <= 5, y >= 1], ()).narrowed({})[x]
(mpq(-2,1), mpq(2,1))
"""

from __future__ import annotations

import itertools
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

from gmpy2 import mpq

from ...base.budget import spend
from .. import intervals as iv
from ..evaluation import NO, evaluate, interval_of
from ..functions import ROWS
from ..intervals import INFINITY, Interval
from ..terms import UNKNOWNS, Term, subterms

Box = dict[Term, Interval]

_MOST_ROUNDS = 8
_INVERSES = {"exp": "log", "log": "exp", "sinh": "asinh", "asinh": "sinh", "atanh": "tanh"}


class Narrowing:
    """All the terms in the formulas must have values. The `whole` unknowns are integers."""

    def __init__(self, formulas: Sequence[Term], whole: Container[Term]) -> None:
        self.formulas, self._whole = formulas, whole
        nodes = subterms(formulas, UNKNOWNS)
        self.unknowns = [term for term in nodes if term.head == "unknown"]
        self.moving = [term for term in nodes if not term.is_constant and term.head != "unknown"]
        self.constants: Box = {}
        evaluate([term for term in nodes if term.is_constant], self.constants)

    def narrowed(self, box: Mapping[Term, Interval]) -> Box | None:
        """An interval for each term, at the points of the box where the formulas are true.

        None if there is no such point. An unknown that the box leaves out may be anywhere.
        """
        values = self.constants | {x: box.get(x) or interval_of(x, ()) for x in self.unknowns}
        for _ in range(_MOST_ROUNDS):
            before = [values[x] for x in self.unknowns]
            earlier = dict(values)
            for term in self.moving:
                evaluate([term], values)
                values[term] = (
                    iv.meet(values[term], earlier.get(term, iv.WHOLE_LINE)) or values[term]
                )
            if any(values[formula] == NO for formula in self.formulas) or not self._backwards(
                values
            ):
                return None
            if not any(map(_is_much_less, (values[x] for x in self.unknowns), before)):
                break
        return values

    def _backwards(self, values: Box) -> bool:
        """Only a term that is sure to have a value is reached, so an empty interval is absurd."""
        changed: set[Term] = set()

        def impose(bounds: Iterable[tuple[Term, Interval]]) -> bool:
            for term, bound in bounds:
                spend(10)
                common = iv.meet(values[term], bound)
                if common is not None and term in self._whole:
                    common = iv.meet(ROWS["ceiling"].enclose(common), ROWS["floor"].enclose(common))
                if common is None:
                    return False
                if common != values[term] and not term.is_constant:
                    values[term] = iv.meet(values[term], iv.shortened(common)) or common
                    changed.add(term)
            return True

        if not impose((x, values[x]) for x in self.unknowns):
            return False
        for formula in self.formulas:
            if formula.head in (">=", ">", "=="):
                left, right = formula.args
                a, b = values[left], values[right]
                both = [b, a] if formula.head == "==" else [(b[0], INFINITY), (-INFINITY, a[1])]
                if not impose(zip(formula.args, both)):
                    return False
        return all(impose(_of_arguments(t, values)) for t in reversed(self.moving) if t in changed)


def _of_arguments(term: Term, values: Box) -> Iterator[tuple[Term, Interval]]:
    """What the value of a node says of its arguments."""
    own, args = values[term], [values[arg] for arg in term.args]
    if term.head in ("+", "*"):
        combine, unit = (iv.add, mpq(0)) if term.head == "+" else (iv.multiply, mpq(1))
        before = list(itertools.accumulate(args, combine, initial=(unit, unit)))
        after = list(itertools.accumulate(args[::-1], combine, initial=(unit, unit)))[-2::-1]
        for arg, others in zip(term.args, map(combine, before, after)):
            if arg.is_constant:
                continue
            if term.head == "+":
                yield arg, iv.add(own, iv.negate(others))
            elif not (others[0] <= 0 <= others[1] and own[0] <= 0 <= own[1]):
                yield arg, iv.multiply(own, iv.reciprocal(others))
    elif term.head == "abs" or term.head == "^" and term.value:
        low, high = (
            iv.absolute(own) if term.head == "abs" else iv.power(iv.absolute(own), 1 / term.value)
        )
        is_odd = term.head == "^" and term.value % 2 == 1
        may_be_below = own[0] < 0 if is_odd else args[0][0] <= -low
        may_be_above = own[1] > 0 if is_odd else args[0][1] >= low
        yield term.args[0], (-high if may_be_below else low, high if may_be_above else -low)
    elif term.head in _INVERSES:
        yield term.args[0], ROWS[_INVERSES[term.head]].enclose(own)


def _is_much_less(now: Interval, before: Interval) -> bool:
    if not iv.is_finite(before[1] - before[0]):
        return sum(map(iv.is_finite, now)) > sum(map(iv.is_finite, before))
    return bool(4 * (now[1] - now[0]) < 3 * (before[1] - before[0]))
