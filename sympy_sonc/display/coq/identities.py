"""Equations between terms, by `ring` or `field`.

Those know nothing of roots and functions, which are *atoms* to them. Where that is not enough, a
*law* replaces an atom by simpler ones, and a *relation* such as sqrt(w)**2 == w lowers its power.
Each divisor is replaced by its factors, so that `field` asks only whether those are 0.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

from gmpy2 import mpq

from ...checker.expansion import Expander, Variable
from ...checker.functions import HALF, PI, cos, exp, log, sin
from ...checker.meaning import facts_of
from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.polynomial import Polynomial, Rational
from ...checker.terms import ONE, ZERO, Term, equal, node, number, substituted, unequal, unknown
from .facts import Facts, Unproved
from .functions import function
from .notation import U, V, compared, gap, held, plus, polynomial, raised, times, view
from .script import applied

Law = tuple[Term, str]  # an equal term, and the proof

_MOST_ANGLES = 12
_LARGEST_FACTOR = 200  # of a whole number under a logarithm


def equate(facts: Facts, left: Term, right: Term) -> None:
    """Prove that they are equal, and give each the sign of the other."""
    if left is right:
        return
    proof = equation(facts, left, right)
    for a, b, same in ((left, right, proof), (right, left, applied("eq_sym", proof))):
        signs, other = facts.signs(b)
        if not facts.signs(a).signs <= signs:
            facts.have(compared(a, signs), applied("same", same, other))


def learn_equal(facts: Facts, left: Term, right: Term) -> None:
    facts.have(equal(left, right), equation(facts, left, right))


def congruent(facts: Facts, form: Term, pairs: dict[Term, tuple[Term, Term]]) -> tuple[Term, Term]:
    """The form at the first of each pair is the form at the second, for the two are equal."""
    others = {x: unknown(f"{x}'") for x in pairs}
    at = {x: pairs[x][0] for x in pairs} | {others[x]: pairs[x][1] for x in pairs}
    formulas = [*(equal(*pair) for pair in others.items()), equal(form, substituted(form, others))]
    left, right = facts.by_tactic(formulas, "congruence", at).args
    return left, right


def equation(facts: Facts, left: Term, right: Term) -> str:
    """A proof that they are equal."""
    if (key := ("equation", left, right)) not in facts.memo:
        try:
            facts.memo[key] = _proved(facts, left, right, uses_laws=False)
        except Unproved:
            facts.memo[key] = _proved(facts, left, right, uses_laws=True)
    return facts.memo[key]


def _proved(facts: Facts, left: Term, right: Term, uses_laws: bool = True) -> str:
    rest, zeros = gap(left, right), []
    while (reading := _Reading(facts, uses_laws, rest)).value.numerator:
        rest, zero = reading.reduced()
        zeros.append(zero)
    if not zeros:
        return reading.proof(equal(left, right))
    formula = equal(node("+", left, -1 * right), total := plus(*zeros))
    proof = _Reading(facts, uses_laws, gap(*formula.args)).proof(formula)
    proof = applied("eq_trans", proof, facts.shown(equal(total, 0)))
    return facts.named(equal(left, right), f"(Rminus_diag_uniq _ _ {proof})")


class _Reading:
    """A term as a quotient of polynomials in its atoms, which have fractional powers.

    The atom for all roots of a sum is its square root.
    """

    def __init__(self, facts: Facts, uses_laws: bool, term: Term) -> None:
        self.facts, self.uses_laws = facts, uses_laws
        self.laws: dict[Term, Law] = {}
        self.roots: dict[Term, set[int]] = {}  # the indices that each radicand has
        self.nonzero: dict[Term, None] = {}
        self._rewrites: dict[Term, Term] = {}
        self._atoms: dict[Term, None] = {}
        self._seen: set[Term] = set()
        self._walk(term)
        self.atoms = sorted(self._atoms, key=facts.file.text)
        variables = [Variable(atom, False, "nonnegative", "real") for atom in self.atoms]
        self.expander = Expander(variables, self._rewrites)
        self.value = self.expander.read(term)

    def written(self, f: Polynomial, below: bool = False) -> Term:
        """With `below`, over the denominators of the term."""
        above = polynomial(f, self.atoms, _power)
        over = [(self.written(g), k) for g, k in self.value.denominators] if below else []
        return times(above, over=over) if over else above

    def reduced(self) -> tuple[Term, Term]:
        """The term in two parts: one with a lower power of some atom, and one that is 0."""
        f = self.value.numerator
        for i, atom in sorted(
            enumerate(self.atoms), key=lambda p: -len(self.facts.file.text(p[1]))
        ):
            is_radical = atom.head == "^" and atom.args[0] in self.roots
            if not self.uses_laws or not (is_radical or atom.head in ("root", "sin")):
                continue
            degree = len(atom.value[0]) - 1 if atom.head == "root" else 2
            lowered = poly.with_power((0,) * len(self.atoms), i, -degree)
            if high := poly.shift({e: c for e, c in f.items() if e[i] >= degree}, lowered):
                self.facts.learn_row(atom)
                lead = atom.value[0][0] if atom.head == "root" else 1
                factor = self.written(poly.scale(high, mpq(1, lead)), below=True)
                zero = times(factor, gap(*facts_of(atom)[0].args))
                return gap(self.written(f, below=True), zero), zero
        raise Unproved

    def proof(self, formula: Term) -> str:
        laws = self.laws | dict(self._finest_roots())
        premises = {equal(term, value): proof for term, (value, proof) in laws.items()}
        premises |= {unequal(f, 0): self.facts.shown(unequal(f, 0)) for f in self.nonzero}
        radicals = (w ** mpq(1, k) for w, own in self.roots.items() for k in {*own, math.lcm(*own)})
        at = {term: term for term in (*self.atoms, *radicals, *laws)}
        tactic = "quotients" if self.nonzero else "identity"
        proof = self.facts.file.general([*premises, formula], tactic, at, *premises.values())
        name = self.facts.file.fresh("h")
        self.facts.lines.append(([name], f"pose proof {proof} as {name}."))
        return name

    def _finest_roots(self) -> Iterator[tuple[Term, Law]]:
        for w, indices in self.roots.items():
            finest, written = math.lcm(*indices), self.facts.file.text(w, 0)
            t = w ** mpq(1, finest)
            for k in indices - {finest}:
                law = t ** (finest // k), applied("root_finer", k, finest // k, written)
                yield w ** mpq(1, k), law
            if w in self._atoms:
                power = applied("root_power", finest, written, self.facts.shown(w >= 0))
                yield w, (t**finest, applied("eq_sym", power))

    def _walk(self, term: Term) -> None:
        if term in self._seen:
            return
        self._seen.add(term)
        head, args = term.head, term.args
        if head in ("+", "*", "number"):
            for arg in args:
                self._walk(arg)
        elif head == "^" and (term.value.denominator == 1 or term.value.numerator != 1):
            base = raised(args[0], mpq(1, term.value.denominator))
            self._walk(base)
            if base is not args[0]:
                self._rewrites[term] = base**term.value.numerator
            if term.value < 0:
                self._divide(base)
        elif head == "provided":
            self._rewrites[term] = args[0]
            self._walk(args[0])
        elif self.uses_laws and (law := _law(self.facts, term)):
            self.laws[term], self._rewrites[term] = law, law[0]
            self._walk(law[0])
        elif self.uses_laws and head == "^" and self.facts.evident(args[0] >= 0):
            self.roots.setdefault(args[0], set()).add(int(term.value.denominator))
            if _is_atom(args[0]) and not _law(self.facts, args[0]):
                self._atoms[args[0]] = None
            else:
                self._atoms[atom := args[0] ** HALF] = None
                self._rewrites[term] = node("+", atom) ** (2 * term.value)
        else:
            self._atoms[term] = None

    def _divide(self, divisor: Term) -> None:
        if (key := ("factors", divisor, self.uses_laws)) not in self.facts.memo:
            self.facts.memo[key] = _factored(self.facts, divisor, self.uses_laws)
        law, factors = self.facts.memo[key]
        self.nonzero |= dict.fromkeys(factors)
        if law:
            self._walk(law[0])
            self.laws[divisor], self._rewrites[divisor] = law, law[0]


def _factored(facts: Facts, divisor: Term, uses_laws: bool) -> tuple[Law | None, list[Term]]:
    """Its factors are not 0 if it is not, and the other way round."""
    reading = _Reading(facts, uses_laws, divisor)
    f = reading.value.numerator
    if not f:
        raise Unproved
    above = [(reading.written(g), k) for g, k in reading.expander.read(divisor**-1).denominators]
    below = [(reading.written(g), k) for g, k in reading.value.denominators]
    product = times(f[max(f)], *(raised(*pair) for pair in above), over=below)
    factors, law = [g for g, _ in above] or [product], None
    if product is not divisor:
        law = product, _proved(facts, divisor, product, uses_laws)
        facts.memo["equation", divisor, product] = law[1]
        equate(facts, divisor, product)
    for g in factors:
        if not facts.evident(unequal(g, 0)):
            at = {h: h for h, _ in (*above, *below)}
            facts.by_tactic([unequal(product, 0), unequal(g, 0)], "nonzero", at)
    return law, factors


def _law(facts: Facts, atom: Term) -> Law | None:
    if (key := ("law", atom)) not in facts.memo:
        facts.memo[key] = facts.definition(atom)
        if atom.head in _LAWS:
            with suppress(Unproved):
                value = _LAWS[atom.head](facts, atom, _Reading(facts, True, atom.args[0]))
                facts.memo[key] = (
                    None if value is atom else (value, facts.shown(equal(atom, value)))
                )
    return facts.memo[key]


def _of_root(facts: Facts, root: Term, reading: _Reading) -> Term:
    """The root of a product of atoms is the product of their roots."""
    (f, below), k = reading.value, root.value
    if not f:
        return _root_is(facts, root, ZERO)
    if any(len(g) != 1 for g in (f, *(g for g, _ in below))):
        first = facts.memo.setdefault(("radicand", reading.written(f, below=True)), root.args[0])
        return _of_equal(facts, root, first)
    [(exponent, c)] = poly.product(
        [(f, 1), *(({_inverse(g): mpq(1)}, j) for g, j in below)], len(reading.atoms)
    ).items()
    powers = [(x, a * k) for x, a in zip(reading.atoms, exponent) if a]
    if c < 0 or not all(facts.evident(x >= 0) for x, _ in powers):
        return root
    exact = poly.rational_power(c, k)
    value = times(number(c) ** k if exact is None else exact, *(_power(*pair) for pair in powers))
    return root if value is root else _root_is(facts, root, value)


def _root_is(facts: Facts, root: Term, value: Term) -> Term:
    [radicand], index = root.args, root.value.denominator
    learn_equal(facts, value**index, radicand)
    formulas = [V >= 0, equal(V**index, U), equal(U**root.value, V)]
    facts.by_tactic(formulas, f"now apply (root_is {index})", {U: radicand, V: value})
    return value


def _of_equal(facts: Facts, atom: Term, argument: Term) -> Term:
    """The same function, of an equal argument."""
    if argument is atom.args[0]:
        return atom
    learn_equal(facts, atom.args[0], argument)
    equate(facts, atom.args[0], argument)
    form = node(atom.head, U, value=atom.value)
    return congruent(facts, form, {U: (atom.args[0], argument)})[1]


def _of_log(facts: Facts, atom: Term, reading: _Reading) -> Term:
    """Take a positive factor off the argument, or else write that in the one way."""
    [u], f = atom.args, reading.value.numerator
    op, *parts = view(u)
    k = parts.pop() if op in ("^", "radical") else 0
    rules = {
        "*": (U * V, log(U) + log(V), "now apply ln_mult"),
        "/": (U / V, gap(log(U), log(V)), "now apply ln_quotient"),
        "^": (U**k, k * log(U), f"now apply (ln_power {k})"),
        "radical": (U ** mpq(1, k or 1), mpq(1, k or 1) * log(U), f"now apply (ln_root {k})"),
        "exp": (exp(U), U, "apply ln_exp"),
    }
    at = dict(zip((U, V), parts))
    conditions = [] if op == "exp" else [x > 0 for x in at]
    if u is ONE:
        facts.have(equal(atom, 0), "ln_1")
        return ZERO
    if op in rules and u.value != 0 and all(facts.evident(substituted(c, at)) for c in conditions):
        form, value, tactic = rules[op]
        proofs = [facts.shown(substituted(c, at)) for c in conditions]
        proof = facts.file.general([*conditions, equal(log(form), value)], tactic, at, *proofs)
        facts.have(equal(atom, value := substituted(value, at)), proof)
        return value
    if op == "number":
        p = next((p for p in range(2, _LARGEST_FACTOR) if u.value % p == 0), u.value)
        return _of_equal(facts, atom, u if p == u.value else times(p, u.value / p))
    if not f:
        return atom
    lead = abs(f[max(f)])
    rest = reading.written(poly.scale(f, 1 / lead), below=True)
    equate(facts, rest, times(1 / lead, u))
    argument = number(lead) if rest is ONE else rest if lead == 1 else times(lead, rest)
    return _of_equal(facts, atom, argument)


def _inverse(monomial: Polynomial) -> tuple[Rational, ...]:
    return tuple(-a for a in max(monomial))


def _of_abs(facts: Facts, atom: Term, reading: _Reading) -> Term:
    """Drop it where the sign is known. Else write the argument, or minus it, in the one way."""
    [u], f, tactic = atom.args, reading.value.numerator, "unfold Rabs; by_branches"
    for sign, value in ((U >= 0, U), (U <= 0, -U)):
        if facts.evident(substituted(sign, {U: u})):
            return facts.by_tactic([sign, equal(node("abs", U), value)], tactic, {U: u}).args[1]
    if not f or f[max(f)] > 0:
        return _of_equal(facts, atom, reading.written(f, below=True))
    opposite = reading.written(poly.scale(f, -1), below=True)
    learn_equal(facts, u, substituted(-V, {V: opposite}))
    formulas = [equal(U, -V), equal(node("abs", U), node("abs", V))]
    return facts.by_tactic(formulas, tactic, {U: u, V: opposite}).args[1]


def _of_extreme(facts: Facts, atom: Term, reading: _Reading) -> Term:
    """Two arguments of a maximum or a minimum are put in order."""
    if len(atom.args) != 2 or sorted(atom.args, key=facts.file.text) == [*atom.args]:
        return atom
    formula = equal(node(atom.head, U, V), node(atom.head, V, U))
    tactic = f"apply {function(atom.head).name}_comm"
    return facts.by_tactic([formula], tactic, dict(zip((U, V), atom.args))).args[1]


def _of_argument(facts: Facts, atom: Term, reading: _Reading) -> Term:
    """Take a summand or a coefficient off the argument, or else write that in the one way."""
    head, f = atom.head, reading.value.numerator
    e, c = max(f.items(), default=((), 0))
    unit = reading.written({e: mpq(1)}, below=True) if f else ZERO
    form, tactic, at = U, "reflexivity", {U: reading.written(f, below=True)}
    value = node(head, U)
    if not f:
        form, value, tactic, at = ZERO, number(int(head in ("exp", "cos"))), f"apply {head}_0", {}
    elif head == "exp" and len(f) == 1 and c != 1:
        form, value, at = c * U, exp(U) ** c, {U: held(unit)}
        tactic = f"exp_multiple {c.denominator}%positive ({c.numerator})%Z u0"
    elif head == "exp" and len(f) == 1 and unit.head == "log":
        form, value, tactic, at = log(U), U, "now apply exp_ln", {U: unit.args[0]}
    elif head != "exp" and len(f) == 1 and c < 0:
        form, at = -U, {U: reading.written({e: -c}, below=True)}
        value = cos(U) if head == "cos" else -node(head, U)
        tactic = "apply atan_opp" if head == "atan" else f"apply {head}_neg"
    elif head in ("sin", "cos") and len(f) == 1 and unit is PI and c in _SINES:
        n, sine = c.denominator, _SINES[c if head == "sin" else HALF - c]
        form, value, at = c * PI, sine, {}
        tactic = f"replace (1 / {n} * PI) with (PI / {n}) by lra; rewrite {head}_PI{n}; lra"
    elif head != "atan":
        step = HALF if unit is PI else mpq(1, c.denominator)
        if len(f) > 1 or head != "exp" and step < c <= _MOST_ANGLES * step:
            first = {e: c if len(f) > 1 else step}
            parts = (reading.written(g, below=True) for g in (first, poly.subtract(f, first)))
            form, value, tactic = U + V, _ADDED[head], f"apply {head}_plus"
            at = dict(zip((U, V), map(held, parts)))
    if (argument := substituted(form, at)) is atom.args[0] and form is U:
        return atom
    premises = [U > 0] if form is log(U) else []
    value = facts.by_tactic([*premises, equal(node(head, form), value)], tactic, at).args[1]
    same = applied("f_equal", function(head).name, _proved(facts, atom.args[0], argument))
    facts.have(
        equal(atom, value),
        applied("eq_trans", same, facts.shown(equal(node(head, argument), value))),
    )
    return value


_SINES = {  # of these multiples of pi
    mpq(0): ZERO,
    mpq(1, 6): number(HALF),
    mpq(1, 4): 1 / number(2) ** HALF,
    mpq(1, 3): HALF * number(3) ** HALF,
    HALF: ONE,
}
_ADDED = {
    "exp": exp(U) * exp(V),
    "sin": sin(U) * cos(V) + cos(U) * sin(V),
    "cos": cos(U) * cos(V) - sin(U) * sin(V),
}
_LAWS = {"^": _of_root, "abs": _of_abs, "log": _of_log, "max": _of_extreme, "min": _of_extreme}
_LAWS |= dict.fromkeys([*_ADDED, "atan"], _of_argument)


def _is_atom(term: Term) -> bool:
    return term.head not in ("+", "*", "^", "number", "provided")


def _power(atom: Term, k: Rational) -> Term:
    """With no root of a root, for that would not be an atom."""
    is_nested = atom.head == "^" and k.denominator > 1
    return atom.args[0] ** (atom.value * k) if is_nested else raised(atom, k)
