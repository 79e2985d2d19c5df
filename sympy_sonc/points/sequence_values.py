"""Intervals for terms with sequences, at given numbers. Each partial sum is computed once."""

from collections.abc import Hashable, Mapping

from gmpy2 import mpq

from ..base.limits import MAX_BITS
from ..checker import intervals as iv
from ..checker.evaluation import enclosure_with
from ..checker.functions import ROWS
from ..checker.induction import fibonacci_number
from ..checker.intervals import WHOLE_LINE, Interval
from ..checker.polynomials.polynomial import Rational
from ..checker.series import is_fibonacci, is_series, summand
from ..checker.terms import UNKNOWNS, Term, node, subterms, unknown

_BITS = 128
_INDEX = unknown("#index")


class SequenceValues:
    """An evaluator that keeps the partial sums and products that it has worked out."""

    def __init__(self, most_terms: int = 30_000) -> None:
        self._most_terms = most_terms
        self._partial: dict[Hashable, list[Interval]] = {}

    def of(self, term: Term, point: Mapping[Term, Rational], bits: int = _BITS) -> Interval:
        with iv.precision(bits):
            return self._within(term, {x: (mpq(v), mpq(v)) for x, v in point.items()})

    def _within(self, term: Term, known: dict[Term, Interval]) -> Interval:
        for part in subterms([term], UNKNOWNS):
            if part not in known and (is_series(part) or is_fibonacci(part)):
                args = [self._within(arg, known) for arg in part.args]
                known[part] = self._sequence(part, args)
        return enclosure_with(term, known)

    def _sequence(self, term: Term, args: list[Interval]) -> Interval:
        ends = [ROWS["floor"].enclose(arg) for arg in args[:2]]
        if any(low != high or abs(low) > self._most_terms for low, high in ends):
            return WHOLE_LINE
        args = [*ends, *args[2:]]
        if is_fibonacci(term):
            return (
                iv.shortened((mpq(fibonacci_number(int(args[0][0]))),) * 2)
                if abs(args[0][0]) < MAX_BITS
                else WHOLE_LINE
            )
        first, count = args[0][0], int(args[1][0] - args[0][0]) + 1
        combine, unit = (iv.add, mpq(0)) if term.value.name == "sum" else (iv.multiply, mpq(1))
        partial = self._partial.setdefault((term.value, first, *args[2:]), [(unit, unit)])
        # The index of a sum inside this one is among its arguments, so one name serves for both.
        inner = [unknown(f"#argument {k}") for k in range(len(args) - 2)]
        general = summand(_with_arguments(term, inner), _INDEX)
        while len(partial) <= count:
            index = first + len(partial) - 1
            value = self._within(general, dict(zip(inner, args[2:])) | {_INDEX: (index, index)})
            partial.append(iv.shortened(combine(partial[-1], value)))
        return partial[count] if count >= 0 else WHOLE_LINE


def _with_arguments(term: Term, others: list[Term]) -> Term:
    return node("unknown", *term.args[:2], *others, value=term.value)
