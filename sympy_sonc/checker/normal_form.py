"""Whether two terms are equal, by multiplying both out.

A *form* is a sum of rational multiples of products of *atoms*, each to a rational power. An atom is
an unknown, the value of a function, or a *base*: a prime, or a sum that is divided by or has a root
taken. exp(2*x + y) is exp(x)**2 * exp(y). Sines and cosines are written with the atoms exp(i*x),
and exp(i*pi*r) is the base -1 to the power r. So the laws of powers and the addition formulas are
all the adding of exponents.

Everything here is about points where the terms have values. A form that is not seen to be 0 may
still be 0.

>>> from .functions import sin
>>> from .terms import ANY_SIGN, unknown
>>> x, forms = unknown("x"), NormalForms(lambda term: ANY_SIGN)
>>> forms.is_zero(forms.of(sin(2 * x) - 2 * sin(x) * cos(x)))
True
"""

import math
from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

from gmpy2 import mpq, remove

from ..base.budget import spend
from .algebraic import is_algebraic_zero
from .evaluation import enclosure
from .functions import HALF, HIGHEST_ORDER, PI, ROWS, cos, exp, log
from .polynomials.polynomial import bits
from .proof import require
from .terms import ONE, RELATIONS, ZERO, Term, node, number


@dataclass(eq=False)
class Atom:
    head: str  # of a term; or "base"; or "turn", for exp(i*u)
    args: tuple[Form, ...]
    term: Term  # its value; for a turn, its angle
    is_nonnegative: bool = False  # and so may have a fractional power, as a turn and -1 may


Monomial: TypeAlias = frozenset[tuple[Atom, mpq]]
Form: TypeAlias = dict[Monomial, mpq]

_NO_ATOMS: Monomial = frozenset()
_SMALL_PRIMES = [p for p in range(2, 200) if all(p % q for q in range(2, p))]
_LONGEST_POWER = 2**22  # bits


class NormalForms:
    """`signs` gives the signs that a term may have, at the points in question."""

    def __init__(self, signs: Callable[[Term], Set[int]]) -> None:
        self._signs = signs
        self._forms: dict[Term, Form] = {}
        self._atoms: dict[Any, list[Atom]] = {}
        self._order: dict[Atom, int] = {}  # each comes after the atoms that it is made of
        self.minus_one = self._atom("base", (_constant(-1),), number(-1))

    def of(self, term: Term) -> Form:
        if term not in self._forms:
            spend(10)
            self._forms[term] = self._convert(term)
        return self._forms[term]

    def is_zero(self, form: Form) -> bool:
        form = self.cleared(form)[0]
        constants = _coefficients(form, lambda atom: atom.term.is_constant)
        return all(self._vanishes(c) or self._is_zero_angle(c) for c in constants)

    def cleared(self, form: Form) -> tuple[Form, list[tuple[Atom, mpq]]]:
        """The form times powers of the bases that it divides by, and those powers."""
        used = []
        while below := [(a, k) for m in form for a, k in m if k < 0 and a.head == "base"]:
            atom, lowest = max(below, key=lambda pair: (self._order[pair[0]], -pair[1]))
            used.append((atom, -mpq(lowest // 1)))
            form = self._multiply(form, {frozenset(used[-1:]): mpq(1)})
        return form, used

    def as_term(self, form: Form) -> Term:
        """Its real part."""
        summands = []
        for monomial, c in form.items():
            powers = sorted(monomial, key=lambda pair: self._order[pair[0]])
            angles = [k * PI if a is self.minus_one else k * a.term for a, k in powers if turns(a)]
            factors = [a.term if k == 1 else a.term**k for a, k in powers if not turns(a)]
            factors += [cos(reduce(Term.__add__, angles))] if angles else []
            summands.append(reduce(Term.__mul__, factors + [number(c)] * (c != 1 or not factors)))
        return node("+", *summands) if len(summands) > 1 else (*summands, ZERO)[0]

    def _convert(self, term: Term) -> Form:
        head, args = term.head, term.args
        if head == "number":
            return _constant(term.value)
        if head == "+":
            return _sum(map(self.of, args))
        if head == "*":
            return reduce(self._multiply, map(self.of, args))
        if head == "^":
            return self._power(args[0], term.value)
        if (other := self.rewritten(term)) is not None:
            return self.of(other)
        if head == "exp":
            parts = [self._exp(unit, c) for unit, c in self._real_summands(self.of(args[0]))]
            return reduce(self._multiply, parts, _constant(1))
        if head == "log":
            return _sum(_scaled(self._log(atom), k) for atom, k in self._factors(args[0]))
        if head in ("sin", "cos"):
            angle = self.of(args[0] - PI / 2 if head == "sin" else args[0])
            return _scaled(_sum(self._turn(_scaled(angle, side)) for side in (1, -1)), HALF)
        # A branch that is not taken may have no value, so a `cases` is not looked into.
        forms = () if head == "cases" else tuple(map(self.of, args))
        if head in ("max", "min"):  # the order of their arguments is of no account
            forms = tuple(sorted(forms, key=self._place))
        if head in ("atan", "asin", "erf") and (not forms[0] or self._lead(forms[0]) < 0):
            return _scaled(self.of(node(head, -args[0])), -1) if forms[0] else {}
        if head == "atan" and (own := self._signs(args[0])) in ({1}, {-1}):
            # atan(u) + atan(1/u) is a right angle, of the sign of u.
            right_angle = _scaled(self.of(PI), HALF * min(own))
            for earlier in self._atoms.get((head, None, 1), ()):
                if not self.cleared(_sum([self._multiply(*earlier.args, *forms), _constant(-1)]))[
                    0
                ]:
                    return _sum([right_angle, _scaled(_single(earlier), -1)])
        atom = self._atom(head, forms, term, term if head == "cases" else term.value)
        atom.is_nonnegative |= -1 not in self._signs(term)
        return _single(atom)

    def _place(self, form: Form) -> list[Any]:
        return sorted((sorted((self._order[a], k) for a, k in m), c) for m, c in form.items())

    def rewritten(self, term: Term) -> Term | None:
        """Its definition, or the case of it that is known to apply."""
        head, args, signs = term.head, term.args, self._signs
        for place, value in ROWS[head].values if head in ROWS else ():
            if self.of(args[0]) == _constant(place):
                return value
        if head in ROWS and (same_as := ROWS[head].same_as):
            return same_as(*args)
        if head == "pow":
            exponent = self.of(args[1])
            if exponent.keys() <= {_NO_ATOMS}:
                return args[0] ** exponent.get(_NO_ATOMS, 0)
            if signs(args[0]) <= {0} and signs(args[1]) <= {1}:
                return ZERO
            return exp(args[1] * log(args[0])) if signs(args[0]) <= {1} else None
        if (
            head == "expint"
            and args[0].head == "number"
            and args[0].value in range(2, HIGHEST_ORDER)
        ):
            n, u = args[0].value - 1, args[1]
            return (exp(-u) - u * node(head, n, u)) / int(n)
        if head == "lambertw" and signs(args[0]) <= {0}:
            return ZERO
        if head == "abs":
            own = signs(args[0])
            return (
                args[0] if -1 not in own else -args[0] if 1 not in own else (args[0] ** 2) ** HALF
            )
        if head in ("sign", "heaviside") and len(own := signs(args[0])) == 1:
            [sign] = own
            return number(sign) if head == "sign" else (args[1], ONE, ZERO)[sign]
        if head in ("max", "min"):
            spend(len(args) ** 2)
            wrong = -1 if head == "max" else 1
            best = (a for a in args if all(a is b or wrong not in signs(a - b) for b in args))
            return next(best, None)
        if head == "cases":
            for condition, value in zip(args[::2], args[1::2]):
                if (truth := self._truth(condition)) is not False:
                    return value if truth else None
        elif term.is_constant and args:
            low, high = enclosure(term, bits=128)
            if head == "floor" and high - low == 1:
                own = signs(args[0] - high)
                return number(high) if -1 not in own else number(low) if own == {-1} else None
            return number(low) if low == high else None
        return None

    def _truth(self, formula: Term) -> bool | None:
        spend(30)
        if formula.head in RELATIONS:
            left, right = formula.args
            signs, allowed = (
                self._signs(left if right is ZERO else left - right),
                RELATIONS[formula.head],
            )
            return True if signs <= allowed else None if signs & allowed else False
        truths, decisive = {*map(self._truth, formula.args)}, formula.head == "or"
        return decisive if decisive in truths else None if None in truths else not decisive

    def _atom(self, head: str, args: tuple[Form, ...], term: Term, value: Any = None) -> Atom:
        alike = self._atoms.setdefault((head, value, len(args)), [])
        for atom in alike:
            spend(1 + sum(map(len, args)))
            if all(a == b or self._are_equal(a, b) for a, b in zip(args, atom.args)):
                return atom
        alike.append(atom := Atom(head, args, term, head == "exp"))
        self._order[atom] = len(self._order)
        return atom

    def _are_equal(self, a: Form, b: Form) -> bool:
        """Only a quotient has several forms that a quick look can match."""
        divides = any(k < 0 and atom.head == "base" for m in (*a, *b) for atom, k in m)
        return divides and not self.cleared(_sum([a, _scaled(b, -1)]))[0]

    def _multiply(self, f: Form, g: Form) -> Form:
        spend(30 + len(f) * _weight(g) + len(g) * _weight(f))
        products = []
        for m, c in f.items():
            for n, d in g.items():
                powers = dict(m)
                for atom, k in n:
                    powers[atom] = powers.get(atom, 0) + k
                products.append(self._product(powers.items(), c * d))
        return _sum(products)

    def _product(self, powers: Iterable[tuple[Atom, mpq]], c: mpq) -> Form:
        """The whole powers of a base are multiplied out, except where a sum is divided by."""
        kept, expanded = [], []
        for atom, k in powers:
            if atom.head == "base" and (k >= 1 or k < 0 and len(atom.args[0]) == 1):
                expanded.append(self._whole_power(atom.args[0], int(k // 1)))
                k %= 1
            kept += [(atom, k)] * (k != 0)
        return reduce(self._multiply, expanded, {frozenset(kept): c})

    def _whole_power(self, f: Form, k: int) -> Form:
        if len(f) == 1:
            [(monomial, c)] = f.items()
            length = abs(k) * (bits(c) - 1)
            require(length <= _LONGEST_POWER, "a number is too long")
            spend(_work(length) + _weight(f))
            power = c ** (k if length else k % 2)  # gmpy2 refuses a huge power even of 1
            return self._product([(atom, k * j) for atom, j in monomial], power)
        require(f or k >= 0, "a term divides by 0")
        if k < 0:
            atom, lead = self._base(f)
            return _scaled(_single(atom, k), self._whole_power(_constant(lead), k)[_NO_ATOMS])
        return reduce(self._multiply, (f for _ in range(k)), _constant(1))

    def _base(self, f: Form) -> tuple[Atom, mpq]:
        """An atom, and the positive number that f is a multiple of it by."""
        lead = abs(self._lead(f))
        f = _scaled(f, 1 / lead)
        return self._atom("base", (f,), self.as_term(f)), lead

    def _power(self, base: Term, k: mpq) -> Form:
        if k.denominator == 1:  # each factor of a denominator stays an atom of its own
            parts = (self._whole_power(self.of(a), int(j)) for a, j in _as_powers(base, k))
            return reduce(self._multiply, parts)
        if not self.of(base):
            return {}
        return reduce(
            self._multiply, (self._raised(a, k * j) for a, j in self._factors(base)), _constant(1)
        )

    def _raised(self, atom: Atom, k: mpq) -> Form:
        return self._product([(atom, k)], mpq(1))

    def _factors(self, term: Term) -> list[tuple[Atom, mpq]]:
        """A term that is not negative, as a product of powers of atoms that are not."""
        spend(50 + len(term.args))
        parts = _as_powers(term, mpq(1))
        if len(parts) == 1 and (parts[0][1] % 2 or -1 not in self._signs(parts[0][0])):
            return [(atom, parts[0][1] * j) for atom, j in self._whole_factors(parts[0][0])]
        powers = [base if k == 1 else base**k for base, k in parts]
        rest = [power for power in powers if -1 in self._signs(power)]
        known = [power for power in powers if power not in rest]
        # What is left has the sign of the whole only if no other factor can be 0.
        if len(parts) < 2 or rest and any(0 in self._signs(power) for power in known):
            return self._whole_factors(term)
        found = [pair for power in known for pair in self._factors(power)]
        return found + (self._whole_factors(node("*", *rest)) if rest else [])

    def _whole_factors(self, term: Term) -> list[tuple[Atom, mpq]]:
        if term.head == "^" and term.value.denominator > 1:
            return [(atom, term.value * j) for atom, j in self._factors(term.args[0])]
        f = self.of(term)
        require(f, "a term has no value")
        spend(_weight(f))
        (monomial, c), *others = f.items()
        if others or c < 0 or not all(atom.is_nonnegative for atom, _ in monomial):
            atom, c = self._base(f)
            atom.is_nonnegative, monomial = True, frozenset([(atom, mpq(1))])
        powers = list(monomial)
        for rest, side in ((c.numerator, 1), (c.denominator, -1)):
            for p in (*_SMALL_PRIMES, None):
                if rest > 1 and rest % (p := p or rest) == 0:
                    rest, count = remove(rest, p)
                    atom = self._atom("base", (_constant(p),), number(p))
                    atom.is_nonnegative = True
                    powers.append((atom, mpq(side * count)))
        return powers

    def _log(self, atom: Atom) -> Form:
        if atom.head == "exp":
            return atom.args[0]
        return _single(self._atom("log", (), log(atom.term), atom))

    def _lead(self, f: Form) -> mpq:
        return f[max(f, key=lambda m: sorted((self._order[a], k) for a, k in m))]

    def _real_summands(self, f: Form) -> list[tuple[Form, mpq]]:
        """As multiples of real forms. The parts of a sine are real only together."""
        waves = {m: c for m, c in f.items() if any(turns(atom) for atom, _ in m)}
        found = [({m: mpq(1)}, c) for m, c in f.items() if m not in waves]
        return (
            found + [(_scaled(waves, 1 / self._lead(waves)), self._lead(waves))] if waves else found
        )

    def _exp(self, unit: Form, c: mpq) -> Form:
        inner = self.as_term(unit)
        if inner.head == "log":
            return self._power(inner.args[0], c)
        return _single(self._atom("exp", (unit,), exp(inner)), c)

    def _turn(self, angle: Form) -> Form:
        """exp(i*angle)."""
        result, i = _constant(1), _single(self.minus_one, HALF)
        for unit, c in self._real_summands(angle):
            inner = self.as_term(unit)
            if inner is PI:
                factor = self._raised(self.minus_one, c)
            elif inner.head in _COSINE_AND_SINE and c.denominator == 1:
                cosine, sine = map(self.of, _COSINE_AND_SINE[inner.head](*inner.args))
                once = _sum([cosine, _scaled(self._multiply(i, sine), 1 if c > 0 else -1)])
                factor = self._whole_power(once, abs(int(c)))
            else:
                factor = _single(self._atom("turn", (unit,), inner), c)
            result = self._multiply(result, factor)
        return result

    def _vanishes(self, constant: Form) -> bool:
        """Whether the algebraic coefficient of each product of the other atoms is 0."""
        i = _single(self.minus_one, HALF)
        return all(
            is_algebraic_zero(self.as_term(part))
            for c in _coefficients(constant, _is_algebraic)
            for part in (c, self._multiply(c, i))
        )

    def _is_zero_angle(self, constant: Form) -> bool:
        """A small angle t is 0 if exp(i*t) is 1. That settles sums such as 4*atan(1) - pi."""
        heads = {self.as_term({m: mpq(1)}).head for m in constant}
        if not heads <= {"pi", *_COSINE_AND_SINE} or any(len(m) != 1 for m in constant):
            return False
        angle = _scaled(constant, math.lcm(*(int(c.denominator) for c in constant.values())))
        low, high = enclosure(self.as_term(angle))
        if not -1 < low <= 0 <= high < 1:
            return False
        return self._vanishes(self.cleared(_sum([self._turn(angle), _constant(-1)]))[0])


_COSINE_AND_SINE: dict[str, Callable[[Term], tuple[Term, Term]]] = {
    "atan": lambda u: ((1 + u**2) ** -HALF, u * (1 + u**2) ** -HALF),
    "asin": lambda u: ((1 - u**2) ** HALF, u),
}


def _as_powers(term: Term, k: mpq) -> list[tuple[Term, mpq]]:
    """Its power k as a product of whole powers."""
    spend(5)
    if term.head == "*":
        return [pair for arg in term.args for pair in _as_powers(arg, k)]
    if term.head == "^" and term.value and term.value.denominator == 1:
        return _as_powers(term.args[0], k * term.value)
    return [(term, k)]


def _constant(c: Any) -> Form:
    return {_NO_ATOMS: mpq(c)} if c else {}


def _single(atom: Atom, k: Any = 1) -> Form:
    return {frozenset([(atom, mpq(k))]): mpq(1)}


def _scaled(f: Form, factor: Any) -> Form:
    return _sum([{m: c * factor for m, c in f.items()}])


def _sum(forms: Iterable[Form]) -> Form:
    total: Form = {}
    for f in forms:
        part = {m: total.get(m, 0) + c for m, c in f.items()}
        spend(_weight(part))
        total |= part
    return {m: c for m, c in total.items() if c}


def _weight(f: Form) -> float:
    """The work of one operation on each of its coefficients and exponents."""
    return sum(_work(bits(n)) for n in (*f.values(), *(k for m in f for _, k in m)))


def _work(length: int) -> float:
    return 4 + (length / 500) ** 1.5


def turns(atom: Atom) -> bool:
    """Whether its powers lie on the unit circle."""
    return atom.head == "turn" or atom.head == "base" and atom.args[0] == _constant(-1)


def _is_algebraic(atom: Atom) -> bool:
    spend(5 + sum(map(len, atom.args)))
    inner = (a for f in atom.args for m in f for a, _ in m)
    return atom.head in ("root", "base") and all(map(_is_algebraic, inner))


def _coefficients(form: Form, is_inside: Callable[[Atom], bool]) -> list[Form]:
    """Collect by the products of the other atoms."""
    groups: dict[Monomial, Form] = {}
    for m, c in form.items():
        inside = frozenset(pair for pair in m if is_inside(pair[0]))
        groups.setdefault(m - inside, {})[inside] = c
    return list(groups.values())
