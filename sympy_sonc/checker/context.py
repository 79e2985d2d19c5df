"""What some hypotheses show at a glance: signs, whole numbers, identities, and simple logic.

Each answer errs on the safe side. What is not seen here can still be proved by steps.

>>> from .terms import any_of, unknown
>>> x, y = unknown("x"), unknown("y")
>>> context = Context([x >= 2, any_of(x < 0, y > 0)])
>>> context.shows(x * y + y**2 > 0), context.shows(x > y)
(True, False)
"""

import itertools
from collections.abc import Iterable, Set
from functools import reduce

from ..base.budget import spend
from .evaluation import enclosure, signs_in
from .functions import ROWS
from .meaning import needs
from .normal_form import NormalForms
from .series import is_series, summand
from .terms import ANY_SIGN, ONE, RELATIONS, ZERO, Term, Unknown, is_formula, negation, node, whole

_WHOLE_IF_ITS_ARGUMENTS_ARE = ("+", "*", "abs", "max", "min")


class Context:
    def __init__(self, hypotheses: Iterable[Term] = (), parent: Context | None = None) -> None:
        self.known: dict[Term, None] = dict(parent.known) if parent else {}
        self.is_absurd: bool = parent is not None and parent.is_absurd
        # The signs that one term minus another may have, and the disjunctions that are still open.
        # The sets are frozen, for a context shares them with its parent.
        self._gaps: dict[tuple[Term, Term], frozenset[int]] = dict(parent._gaps) if parent else {}
        self._ends: dict[Term, tuple[Term, ...]] = dict(parent._ends) if parent else {}  # constants
        self._open: list[Term] = list(parent._open) if parent else []
        spend(30 + len(self.known))
        news = list(hypotheses)
        while True:
            for formula in news:
                self._add(formula)
            self._signs: dict[Term, Set[int]] = {}
            self._verdicts: dict[Term, bool] = {}
            self._wholes: dict[Term, bool] = {}
            self.forms = NormalForms(self.signs)
            if self.is_absurd or not (news := self._forced()):
                return

    def assuming(self, *formulas: Term) -> Context:
        return self if all(f in self.known for f in formulas) else Context(formulas, self)

    def shows(self, formula: Term) -> bool:
        spend(30)
        if self._is_evident(formula):
            return True
        if formula.head == "and":
            return all(map(self.shows, formula.args))
        if formula.head == "or" and formula.args:
            *others, last = formula.args
            return self.assuming(*map(negation, others)).shows(last)
        return formula.head == "==" and self.same(*formula.args)

    def has_value(self, term: Term) -> bool:
        return all(map(self.shows, needs(term)))

    def same(self, left: Term, right: Term) -> bool:
        """Whether both have values, and multiply out to the same."""
        gap = left - right
        return self.has_value(gap) and (self.is_absurd or self.forms.is_zero(self.forms.of(gap)))

    def signs(self, term: Term) -> Set[int]:
        if term not in self._signs:
            spend(5 + len(term.args))
            # It is stored at once, because the term's normal form will ask for it.
            self._signs[term] = ANY_SIGN
            self._signs[term] = stated = self._against(term, ZERO)
            self._signs[term] = stated & self._own_signs(term)
        return self._signs[term]

    def is_whole(self, term: Term) -> bool:
        if term not in self._wholes:
            self._wholes[term] = whole(term) in self.known or self._is_built_whole(term)
        return self._wholes[term]

    def _add(self, formula: Term) -> None:
        if formula in self.known:
            return
        spend(10)
        self.known[formula] = None
        if formula.head == "and":
            for part in formula.args:
                self._add(part)
        elif formula.head == "or":
            self._open.append(formula)
        else:
            signs = RELATIONS[formula.head]
            for (a, b), own in ((formula.args, signs), (formula.args[::-1], {-s for s in signs})):
                self._narrow(a, b, own)
                if b.is_constant and not a.is_constant:
                    self._ends[a] = (*self._ends.get(a, ()), b)

    def _narrow(self, a: Term, b: Term, signs: Set[int]) -> None:
        self._gaps[a, b] = self._gaps.get((a, b), ANY_SIGN) & signs
        self.is_absurd |= not self._gaps[a, b]

    def _forced(self) -> list[Term]:
        """The one case that is left of each disjunction whose other cases fail."""
        forced = []
        for formula in list(self._open):
            spend(len(formula.args))
            left = [part for part in formula.args if not self._is_evident(negation(part))]
            if len(left) < 2:
                self._open.remove(formula)
                self.is_absurd |= not left
                forced += left
        return forced

    def _is_evident(self, formula: Term) -> bool:
        if self.is_absurd or formula in self.known:
            return True
        if formula not in self._verdicts:
            spend(5)
            if formula.head in RELATIONS:
                verdict = self._of_gap(*formula.args) <= RELATIONS[formula.head]
            else:
                verdict = (all if formula.head == "and" else any)(
                    map(self._is_evident, formula.args)
                )
            self._verdicts[formula] = verdict
        return self._verdicts[formula]

    def _of_gap(self, a: Term, b: Term) -> Set[int]:
        """The signs of a - b."""
        if a is b or b.head == "floor" and b.args[0] is a and self.is_whole(a):
            return {0}
        if a.head == b.head == "number":
            return signs_in((a.value - b.value,) * 2)
        if a is ZERO or a is ONE and b is not ZERO:
            return {-s for s in self._of_gap(b, a)}
        signs = self._gaps.get((a, b), ANY_SIGN) & self.signs(a if b is ZERO else a - b)
        if a.is_constant != b.is_constant:
            signs &= self._against(a, b) if b.is_constant else {-s for s in self._against(b, a)}
        if b is ONE and a.head == "exp":
            return signs & self.signs(a.args[0])
        if b is ONE and a.head == "pow" and self.signs(a.args[0]) <= {1}:
            return signs & _of_product(self._of_gap(a.args[0], ONE), self.signs(a.args[1]))
        if b is ONE and self.signs(a) <= {1} and self.is_whole(a):
            return signs & {0, 1}
        return signs

    def _against(self, a: Term, c: Term) -> Set[int]:
        """The signs of a - c for a constant c, from the constants that a is compared with."""
        signs = self._gaps.get((a, c), ANY_SIGN)
        for end in self._ends.get(a, ()):
            spend(5)
            signs &= _of_sum(self._gaps[a, end], self._of_gap(end, c))
        moving = [arg for arg in a.args if not arg.is_constant] if a.head in ("+", "*") else []
        if len(moving) == 1:
            rest = node(a.head, *(arg for arg in a.args if arg.is_constant), int(a.head == "*"))
            if a.head == "+":
                signs &= self._against(moving[0], c - rest)
            elif 0 not in self.signs(rest):
                signs &= _of_product(self.signs(rest), self._against(moving[0], c / rest))
        elif a.head == "+" and c is ZERO and len(a.args) == 2:
            for u, v in (a.args, a.args[::-1]):
                if v.head == "*" and len(v.args) == 2 and v.args[0] is -ONE:
                    signs &= self._gaps.get((u, v.args[1]), ANY_SIGN)
        return signs

    def _own_signs(self, term: Term) -> Set[int]:
        if term.head == "number":
            return signs_in((term.value, term.value))
        if term.head == "unknown":
            return self._of_series(term) if is_series(term) else term.value.signs
        if term.is_constant and all(map(self._is_evident, needs(term))):
            signs = self._of_constant(term)
            return signs & self._from_arguments(term) if len(signs) > 1 and term.args else signs
        return self._from_arguments(term)

    def _from_arguments(self, term: Term) -> Set[int]:
        if term.head == "cases":  # it is 0 if no condition holds
            return frozenset({0}).union(*map(self.signs, term.args[1::2]))
        parts = [self.signs(arg) for arg in term.args if not is_formula(arg)]
        if term.head in ("+", "*"):
            return reduce(_of_sum if term.head == "+" else _of_product, parts)
        if term.head == "^" and term.value.denominator > 1:
            return {max(s, 0) for s in parts[0]}
        if term.head == "^":
            return {s if term.value % 2 else abs(s) for s in parts[0]} if term.value else {1}
        if term.head == "log" and parts[0] <= {1}:
            return self._of_gap(term.args[0], ONE)
        if term.head in ("max", "min"):
            pick = max if term.head == "max" else min
            return reduce(lambda a, b: {pick(s, t) for s in a for t in b}, parts)
        signs = frozenset().union(
            *(ROWS[term.head].signs[s + 1] for s in parts[ROWS[term.head].orders])
        )
        for low, high, sign in ROWS[term.head].signed:
            # At an end, the function is 0 or has no value.
            gaps = [term.args[0] >= low] + ([] if high is None else [term.args[0] <= high])
            ends = {s for gap in gaps for s in self._of_gap(*gap.args)}
            signs &= ANY_SIGN if -1 in ends else {sign * s for s in ends}
        return signs

    def _of_series(self, term: Term) -> Set[int]:
        """From the signs of its summand, if the range is seen not to run backwards."""
        low, high = term.args[:2]
        if needs(high - low):
            return ANY_SIGN
        length = self._of_gap(high, low - 1) & self.signs(
            self.forms.as_term(self.forms.of(high - low + 1))
        )
        if -1 in length:
            return ANY_SIGN
        above = (signs for end, signs in ((1, {1}), (0, {0, 1})) if self._is_evident(low >= end))
        # No hypothesis can be about an unknown whose name is no string.
        index = Unknown(object(), frozenset(next(above, ANY_SIGN)), True)  # type: ignore[arg-type]
        signs = self.signs(summand(term, node("unknown", value=index)))
        if term.value.name == "product":
            return {1, *signs}
        is_empty = 0 in length or not self.is_whole(high - low)
        return _of_sum(signs, signs) | ({0} if is_empty else set())

    def _of_constant(self, term: Term) -> Set[int]:
        for bits in (64, 256, 2_048, 16_384):
            if len(signs := signs_in(enclosure(term, bits=bits))) == 1:
                break
            if bits == 256:
                form = self.forms.of(term)
                if self.forms.is_zero(form):
                    return {0}
                term = self.forms.as_term(form)  # in which what cancels is gone
        return signs

    def _is_built_whole(self, term: Term) -> bool:
        if term.head == "number":
            return bool(term.value.denominator == 1)
        if term.head == "unknown":
            return bool(term.value.is_whole)
        is_natural_power = term.head == "^" and term.value >= 0 and term.value.denominator == 1
        if is_natural_power or term.head in _WHOLE_IF_ITS_ARGUMENTS_ARE:
            return all(map(self.is_whole, term.args))
        return term.head in ("floor", "ceiling", "sign")


def _of_sum(a: Set[int], b: Set[int]) -> Set[int]:
    pairs = list(itertools.product(a, b))
    return ANY_SIGN if any(s * t < 0 for s, t in pairs) else {s or t for s, t in pairs}


def _of_product(a: Set[int], b: Set[int]) -> Set[int]:
    return {s * t for s in a for t in b}
