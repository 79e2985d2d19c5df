"""What hypotheses show at a glance, as in the checker's `Context`, but with each proof."""

import copy
import itertools
from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any, NamedTuple, Self

from ...checker.context import Context
from ...checker.evaluation import signs_in
from ...checker.functions import ROWS, exp, log
from ...checker.meaning import facts_of
from ...checker.terms import (
    ANY_SIGN,
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Term,
    Unknown,
    equal,
    negation,
    node,
    substituted,
    subterms,
    unknown,
    whole,
)
from .constants import bounds
from .functions import FUNCTIONS, function
from .notation import NAME_OF, SIGNS_OF, Signs, U, V, compared, gap, held, view
from .script import File, applied

_LEMMAS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "opp": "opp"}
_OPPOSITES = {">=": "not_ge", ">": "not_gt", "==": "not_eq", "!=": "not_ne"}
_DIGITS = (6, 30, 120)


class Unproved(Exception):
    """The checker sees more than is mirrored here."""


class Signed(NamedTuple):
    signs: Signs
    proof: str  # of `rel signs term 0`


_UNKNOWN = Signed(ANY_SIGN, "any")


class Facts:
    def __init__(self, file: File) -> None:
        self.file = file
        self.lines: list[tuple[list[str], str]] = []  # each with the name that it binds
        self.known: dict[Term, str] = {TRUE: "I"}
        self.memo: dict[Any, Any] = {}  # for what other modules have proved here
        self._open: list[Term] = []
        self._stated: dict[Term, Signed] = {}
        self._ends: dict[Term, tuple[Term, ...]] = {}  # the constants that a term is compared with
        self._signs: dict[Term, Signed] = {}

    def branch(self) -> Self:
        """The same knowledge, to be added to in a proof of its own."""
        other = copy.copy(self)
        vars(other).update({k: v.copy() for k, v in vars(self).items() if type(v) in (dict, list)})
        other.lines = []
        return other

    def line(self, formula: Term, script: str) -> str:
        name = self.file.fresh("h")
        self.lines.append(([name], f"assert ({name} : {self.file.text(formula)}){script}"))
        return name

    def named(self, formula: Term, proof: str) -> str:
        return proof if proof.isalnum() else self.line(formula, f"\n  by exact {proof}.")

    def have(self, formula: Term, proof: str) -> None:
        if formula not in self.known:
            self._add(formula, self.named(formula, proof))
            self._propagate()

    def by_tactic(self, formulas: list[Term], tactic: str, at: dict[Term, Term]) -> Term:
        """Learn the last formula at these values, where the others are evident."""
        *premises, conclusion = (substituted(formula, at) for formula in formulas)
        self.have(conclusion, self.file.general(formulas, tactic, at, *map(self.shown, premises)))
        return conclusion

    def state(self, term: Term, found: Signed) -> None:
        own = self.signs(term)
        if not own.signs <= found.signs:
            self._stated[term], self._signs = meet(own, found), {}
            if not self._stated[term].signs:
                proof = f"({self._stated[term].proof} : rel Empty {self.file.text(term, 0)} 0)"
                self.known.setdefault(FALSE, self.named(FALSE, proof))

    def shown(self, formula: Term) -> str:
        if proof := self.evident(formula):
            return proof
        raise Unproved

    def evident(self, formula: Term) -> str | None:
        if formula in self.known:
            return self.known[formula]
        if FALSE in self.known:
            return f"(False_ind _ {self.known[FALSE]})"
        op, *parts = view(formula)
        if op == "()":
            return self.evident(parts[0])
        if op == "and":
            proofs = [*itertools.takewhile(bool, map(self.evident, parts))]
            return applied("conj", *proofs) if len(proofs) == 2 else None
        if op == "or":
            sides = zip(("or_introl", "or_intror"), map(self.evident, parts))
            return next((applied(side, proof) for side, proof in sides if proof), None)
        if op == "==" and formula is whole(parts[0]) and (found := self._whole(parts[0])):
            return found
        signs, proof = self.signs(gap(*parts))
        if not signs <= SIGNS_OF[op]:
            return None
        if signs != SIGNS_OF[op]:
            proof = applied("weaken", NAME_OF[SIGNS_OF[op]], proof, "eq_refl")
        return proof if parts[1] is ZERO else applied("of_gap", proof)

    def signs(self, term: Term) -> Signed:
        if term not in self._signs:
            found = meet(self._stated.get(term, _UNKNOWN), self._own_signs(term))
            for digits in _DIGITS if term.is_constant else ():
                if len(found.signs) > 1 and (bounded := bounds(self.file, term, digits)):
                    found = meet(found, self._by_bounds(term, *bounded))
            self._signs[term] = found
        return self._signs[term]

    def definition(self, term: Term) -> tuple[Term, str] | None:
        """A function by other functions, with a proof."""
        at = dict(zip((U, V), term.args))
        if term.head == "pow" and (proof := self.evident(term.args[0] > 0)):
            value, premises = exp(V * log(U)), {U > 0: proof}
        elif term.head in FUNCTIONS and (same_as := ROWS[term.head].same_as):
            value, premises = same_as(*at), {}
        else:
            return None
        formulas = [*premises, equal(node(term.head, *at), value)]
        proof = self.file.general(formulas, function(term.head).tactic, at, *premises.values())
        # The checker's own term is the one that has a name, if Coq would read it alike.
        own, kept = substituted(value, at), substituted(value, {x: held(at[x]) for x in at})
        return own if self.file.text(own) == self.file.text(kept) else kept, proof

    def learn_row(self, term: Term) -> None:
        """What the checker takes for granted of a term that gets a name."""
        op, *parts = view(term)
        if op == "radical":
            [law] = facts_of(U**term.value)
            tactic = (
                f"destruct (Rlt_dec u0 0); [now left | right; apply (root_power {parts[1]}); lra]"
            )
            self.by_tactic([node("or", U < 0, law)], tactic, {U: parts[0]})
        elif op == "root":
            self.have(facts_of(term)[0], f"{self.file.text(term)}_equation")
        elif op == "cases":
            sides = (c.args for c in subterms(parts[::2]) if c.head in SIGNS_OF)
            at = {t: t for t in itertools.chain(parts[1::2], *sides)}
            self.by_tactic([*facts_of(term)], "by_branches", at)
        elif facts_of(term):
            at = {unknown(f"#{k}"): arg for k, arg in enumerate(term.args)}
            self.by_tactic([node("and", *facts_of(node(op, *at)))], function(op).tactic, at)
        elif op == "exp":
            own = self.signs(parts[0]).signs
            formulas = [compared(U, own), compared(exp(U), own, ONE)]
            self.by_tactic(formulas, function(op).tactic, {U: parts[0]})
        elif op == "pow" and (defined := self.definition(term)):
            self.learn_row(defined[0])
            signs, proof = self.signs(gap(defined[0], ONE))
            moved = applied("same", f"(f_equal (fun z => z - 1) {defined[1]})", proof)
            self.state(gap(term, ONE), Signed(signs, moved))
        if self.evident(node("and", whole(term), term > 0)):
            self.by_tactic([whole(U), U > 0, U >= 1], "now apply whole_gap", {U: term})

    def _add(self, formula: Term, proof: str) -> None:
        if formula in self.known:
            return
        self.known[formula] = proof
        op, *parts = view(formula)
        if op == "()":
            self._add(parts[0], proof)
        elif op == "and":
            for side, part in zip(("proj1", "proj2"), parts):
                self._add(part, applied(side, proof))
        elif op == "or":
            self._open.append(formula)
        else:
            found = _given(SIGNS_OF[op], proof)
            flipped = _given((-s for s in found.signs), applied("flip", found.proof))
            for (a, b), (signs, proof) in ((parts, found), (parts[::-1], flipped)):
                difference = Signed(signs, proof if b is ZERO else applied("to_gap", proof))
                self.state(gap(a, b), difference)
                if b is ZERO and a.head == "^" and a.value == -1:
                    self.state(a.args[0], Signed(signs, applied("of_inverse", proof)))
                if b.is_constant and not a.is_constant:
                    self._ends[a], self._signs = (*self._ends.get(a, ()), b), {}
                if b.head == "number" and b is not ZERO:
                    total = combined("+", [difference, self.signs(b)])
                    self.state(a, Signed(total.signs, applied("shifted", total.proof)))

    def _propagate(self) -> None:
        """Learn the one case that is left of each disjunction whose other cases fail."""
        for formula in list(self._open):
            if formula not in self._open or FALSE in self.known:
                continue
            refuted = [self.evident(negation(part)) for part in formula.args]
            left = [part for part, proof in zip(formula.args, refuted) if not proof]
            # Showing a case may teach something new, and so have settled this formula already.
            if len(left) < 2 and formula in self._open:
                self._open.remove(formula)
                cases = [
                    applied("refute", opposite(part), self.named(negation(part), proof))
                    if proof
                    else "(fun h => h)"
                    for part, proof in zip(formula.args, refuted)
                ]
                each = reduce(lambda rest, case: applied("or_ind", case, rest), cases[::-1])
                self.have(left[0] if left else FALSE, applied(each, self.known[formula]))

    def _own_signs(self, term: Term) -> Signed:
        op, *parts = view(term)
        if op == "()":
            return self.signs(parts[0])
        if op == "number":
            [sign] = signs_in((term.value, term.value))
            proof = ("zero", "positive_number", "negative_number")[sign]
            return Signed(frozenset({sign}), proof)
        if op == "-" and parts[0] is parts[1]:
            return _given({0}, "(Rminus_diag_eq _ _ eq_refl)")
        if op in _LEMMAS:
            return combined(op, [*map(self.signs, parts)])
        if op == "^" and parts[1]:
            signs, proof = self.signs(parts[0])
            if parts[1] % 2 == 0 and 0 in signs and len(signs) > 1:
                signs, proof = _UNKNOWN
            return _given(
                (s ** (2 - parts[1] % 2) for s in signs), applied("power", parts[1], proof)
            )
        if op == "radical":
            signs, proof = self.signs(parts[0])
            return _given((max(s, 0) for s in signs), applied("root_sign", parts[1], proof))
        if op not in ("sinh", "tanh") and (defined := self.definition(term)):
            signs, proof = self.signs(defined[0])
            return _given(signs, applied("same", defined[1], proof))
        if op not in FUNCTIONS or not parts or op == "pow":
            return _UNKNOWN
        at, inner = dict(zip((U, V), parts)), [*map(self.signs, parts)]
        premises = {compared(x, own.signs): own.proof for x, own in zip(at, inner)}
        signed = (node("unknown", value=Unknown("", own.signs)) for own in inner)
        signs = frozenset(Context().signs(node(op, *signed)))
        for low, high, sign in ROWS[op].signed:
            limits = [low <= U] + ([] if high is None else [high >= U])
            gaps = [self.signs(substituted(gap(*limit.args), at)) for limit in limits]
            if all(-1 not in own.signs for own in gaps):
                signs &= {sign * s for own in gaps for s in own.signs}
                premises |= {compared(gap(*f.args), s): p for f, (s, p) in zip(limits, gaps)}
        premises.pop(TRUE, None)
        if signs == ANY_SIGN:
            return _UNKNOWN
        formulas = [*premises, compared(node(op, *at), signs)]
        proof = self.file.general(formulas, function(op).tactic, at, *premises.values())
        return _given(signs, proof) if signs else _UNKNOWN

    def _by_bounds(self, term: Term, ends: tuple[Any, Any], proof: str) -> Signed:
        if len(signs := signs_in(ends)) > 1:
            return _UNKNOWN
        formulas = [node("and", node("<=", ends[0], U), node("<=", U, ends[1])), compared(U, signs)]
        return _given(signs, self.file.general(formulas, "lra", {U: term}, proof))

    def _whole(self, term: Term) -> str | None:
        op, *parts = view(term)
        if whole(term) in self.known or op == "()":
            return self.known.get(whole(term)) or self._whole(parts[0])
        if op in ("number", "floor", "ceiling"):
            return f"(whole_{op} _)"
        if op not in ("+", "-", "*", "opp", "^"):
            return None
        lemma = f"whole_power {parts.pop()}" if op == "^" else f"whole_{_LEMMAS[op]}"
        proofs = [*map(self._whole, parts)]
        return applied(lemma, *proofs) if all(proofs) else None


def opposite(formula: Term) -> str:
    """A proof that the formula or its negation holds, and not both."""
    op, *parts = view(formula)
    if op in _OPPOSITES:
        return f"({_OPPOSITES[op]} _ _)"
    if op == "()" or not parts:
        return opposite(parts[0]) if parts else "not_true" if op == "and" else "not_false"
    return applied(f"not_{op}", *map(opposite, parts))


def _given(signs: Iterable[int], proof: str) -> Signed:
    """Naming the set has Coq work it out once, and not again for each use."""
    own = frozenset(signs)
    return _UNKNOWN if own == ANY_SIGN else Signed(own, applied("given", NAME_OF[own], proof))


def meet(a: Signed, b: Signed) -> Signed:
    if a.signs <= b.signs or b.signs <= a.signs:
        return a if a.signs <= b.signs else b
    return _given(a.signs & b.signs, applied("meet", a.proof, b.proof))


_RESULTS: dict[str, Callable[..., Iterable[int]]] = {
    "+": lambda s, t: ANY_SIGN if s * t < 0 else {s or t},
    "-": lambda s, t: ANY_SIGN if s * t > 0 else {s or -t},
    "*": lambda s, t: {s * t},
    "/": lambda s, t: {s * t},
    "opp": lambda s: {-s},
}


def combined(op: str, operands: list[Signed]) -> Signed:
    choices = itertools.product(*(operand.signs for operand in operands))
    signs = (s for choice in choices for s in _RESULTS[op](*choice))
    return _given(signs, applied(_LEMMAS[op], *(operand.proof for operand in operands)))
