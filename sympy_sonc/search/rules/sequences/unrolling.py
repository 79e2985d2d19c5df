"""Each sequence in a claim by the laws, so that those of one kind differ by explicit terms."""

from collections.abc import Iterator, Sequence

from ....checker.analysis.rewriting import Replace
from ....checker.context import Context
from ....checker.induction import Law, plus
from ....checker.proof import Step
from ....checker.sequent import Lemma, Sequent
from ....checker.series import is_fibonacci, is_series, summand, with_limits
from ....checker.terms import (
    ONE,
    RELATIONS,
    ZERO,
    Term,
    number,
    substituted,
    subterms,
    unequal,
    unknown,
)
from ....errors import InvalidInputError
from ....symbolic.calculus import Calculus
from ....symbolic.structure import is_a_witness, is_sequence, joined, sequences_in, summands
from ...proposals import Proposals, Reduction
from ...situations import TermSituation

_MOST_TERMS_WRITTEN = 200
_MOST_STEPS = 120
_SHIFTS = (1, 2)  # of an index, between two sums whose summands differ


def unguarding(parts: Sequence[Term]) -> Replace | None:
    """Take off the outermost of what only says that a sequence has a value."""
    guarded = (t for t in reversed(parts) if t.head == "provided" and sequences_in(t.args[0]))
    return next((Replace(term, term.args[0]) for term in guarded), None)


class Rewriting:
    """Steps taken one after another. The `followed` formulas are rewritten with the claim."""

    def __init__(
        self, goal: Sequent, followed: Sequence[Term] = (), steps: Sequence[Step] = ()
    ) -> None:
        self.goal, self.followed, self.steps = goal, list(followed), list(steps)

    def copy(self) -> Rewriting:
        return Rewriting(self.goal, self.followed, self.steps)

    def take(self, step: Step) -> None:
        self.goal, self.steps = step.reduce(self.goal)[-1], [*self.steps, step]
        if isinstance(step, Replace | Law):
            old, new = (
                (step.term, step.rewriting()[1]) if isinstance(step, Law) else (step.old, step.new)
            )
            self.followed = [substituted(formula, {old: new}) for formula in self.followed]

    def show(self, *formulas: Term) -> None:
        """Take each as a lemma, unless it is evident."""
        for formula in formulas:
            if not self.goal.context.shows(formula):
                self.take(Lemma(formula))

    def unroll(self, calculus: Calculus) -> None:
        for _ in range(_MOST_STEPS):
            parts = subterms([*self.followed, self.goal.conclusion])
            if (step := next(_Laws(parts, self.goal.context, calculus).steps(), None)) is None:
                return
            self.take(step)
        raise InvalidInputError("a sequence takes too many steps to unroll")


def take_off_guards(situation: TermSituation) -> Proposals:
    """Take off what only says that sequences have values, once that is known."""
    rewriting = Rewriting(situation.sequent, _about_sequences(situation))
    while situation.conclusion.head in RELATIONS and (
        step := unguarding(subterms([rewriting.goal.conclusion, *rewriting.followed]))
    ):
        rewriting.take(step)
    if rewriting.steps:
        yield Reduction(rewriting.steps, supersedes=True)


def unroll(situation: TermSituation) -> Proposals:
    """Write the sequences of one kind in terms of the first of them."""
    parts = subterms([situation.conclusion])
    has_counts = any(is_sequence(t) or t.head == "floor" for t in parts) and any(
        map(situation.context.is_whole, situation.variables)
    )
    if situation.conclusion.head in RELATIONS and (
        has_counts or any(map(is_series, parts)) or any(map(is_fibonacci, parts))
    ):
        rewriting = Rewriting(situation.sequent, _about_sequences(situation))
        rewriting.unroll(situation.calculus)
        if rewriting.goal.conclusion is not situation.conclusion:
            yield Reduction(rewriting.steps)


def _about_sequences(situation: TermSituation) -> list[Term]:
    known = (h for h in situation.context.known if h.head not in ("and", "or"))
    return [h for h in known if sequences_in(h) and not is_a_witness(h)]


def _is_plain(term: Term) -> bool:
    """Whether it is a polynomial, perhaps divided by numbers."""
    return all(t.is_constant or t.is_polynomial or t.head in ("+", "*") for t in subterms([term]))


class _Laws:
    def __init__(self, parts: Sequence[Term], context: Context, calculus: Calculus) -> None:
        self._parts, self._context, self._calculus = parts, context, calculus

    def steps(self) -> Iterator[Step]:
        """Arguments are tidied first, so that equal sequences are the same term."""
        yield from filter(None, [unguarding(self._parts)])
        yield from filter(None, map(self._tidied, self._parts))
        for term in self._parts:
            if is_series(term):
                yield from self._of_a_series(term)
            elif is_fibonacci(term):
                yield from self._of_fibonacci(term)
            elif term.head == "pow" and not term.is_constant:
                yield from self._of_a_power(term)
            elif term.head == "floor":
                yield from self._of_a_floor(term)

    def _tidied(self, term: Term) -> Step | None:
        if term.head not in ("unknown", "pow", "floor") or term.is_constant:
            return None
        pairs = ((u, self._calculus.expanded(u)) for u in term.args if _is_plain(u))
        return next((Replace(u, tidy) for u, tidy in pairs if u is not tidy), None)

    def _offset(self, a: Term, b: Term) -> int | None:
        """a - b, if that is an integer."""
        gap = self._calculus.expanded(a - b)
        return int(gap.value) if gap.head == "number" and gap.value.denominator == 1 else None

    def _of_a_series(self, term: Term) -> Iterator[Step]:
        low, high = term.args[:2]
        if (last := self._offset(high, low)) is not None:
            if abs(last) <= _MOST_TERMS_WRITTEN:
                yield Law(term, "terms", number(last + 1))
            return
        others = [other for other in self._parts if is_series(other) and other.value == term.value]
        alike = [other for other in others if other.args[2:] == term.args[2:]]
        offsets = [[*map(self._offset, other.args, (low, high))] for other in alike]
        lows, highs = zip(*(pair for pair in offsets if None not in pair))
        # A sum may run backwards, so the first occurrence can stay whole. A product may not.
        start = min(lows) if term.value.name == "sum" else max(lows)
        if min(highs):
            yield Law(term, "ranges", self._calculus.expanded(high + min(highs)))
        elif start:
            yield Law(term, "ranges", self._calculus.expanded(low + (start - 1)))
        elif term.value.name == "sum":
            yield from self._shifted(term, [other for other in others if other not in alike])

    def _shifted(self, term: Term, others: Sequence[Term]) -> Iterator[Step]:
        """The sum of 1/(n + 1 + k) is one of 1/(n + k), with its index shifted."""
        k, (low, high) = unknown("#"), term.args[:2]
        for other in others:
            for shift in _SHIFTS:
                gap = summand(term, k) - summand(other, k + shift)
                if self._calculus.fraction(gap)[0] is ZERO:
                    yield Replace(term, with_limits(other, plus(low, shift), plus(high, shift)))

    def _of_fibonacci(self, term: Term) -> Iterator[Step]:
        [n] = term.args
        ahead = (self._offset(n, other.args[0]) for other in self._parts if is_fibonacci(other))
        if n.head == "number" or any(offset and offset >= 2 for offset in ahead):
            yield Law(term, "recurrence", n)

    def _of_a_power(self, term: Term) -> Iterator[Step]:
        context, (base, exponent) = self._context, term.args
        if exponent.head == "number" or base is ONE:
            yield Replace(term, ONE if base is ONE else base**exponent.value)
        if exponent.is_constant or not context.is_whole(exponent):
            return
        moving = joined("+", [part for part in summands(exponent) if not part.is_constant])
        earlier = [t.args[1] for t in self._parts if t.head == "pow" and t.args[0] is base]
        for start in (moving, *earlier):
            is_allowed = context.shows(unequal(base, 0)) or context.shows(start >= 0)
            if is_allowed and (more := self._offset(exponent, start)) and more > 0:
                yield Law(term, "exponents", start + more)
        if exponent.head == "*" and len(exponent.args) == 2 and not context.shows(base > 0):
            k, rest = exponent.args
            if k.head == "number" and k.value > 1:
                yield Law(term, "exponents", k * rest if base.is_constant else rest * k)

    def _of_a_floor(self, term: Term) -> Iterator[Step]:
        if term.is_constant:
            yield from [Replace(term, value)] if (value := self._calculus.tidied(term)) else ()
        elif whole := list(filter(self._context.is_whole, summands(term.args[0]))):
            yield Law(term, "floor", joined("+", whole))
