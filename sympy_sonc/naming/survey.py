"""Which terms of an inequality become variables, and what is true of them.

A variable stands for an unknown, a constant, or the value of a function. What occurs only in one
branch of a Piecewise has a value only there. So each branch is a `Scope`, with definitions of its
own that hold under its conditions.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cmp_to_key
from typing import NamedTuple

import sympy as sp
from gmpy2 import mpq

from ..base.budget import spend
from ..base.limits import MAX_BITS, MAX_DIGITS, MAX_VARIABLES
from ..base.messages import refusal
from ..base.trees import build, tidy
from ..checker.context import Context
from ..checker.functions import ROWS, exp, log
from ..checker.meaning import facts_of
from ..checker.naming import LINKED, Known, is_identity
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import ONE, ZERO, Term, all_of, equal, node
from ..checker.translation.coercion import to_sympy
from ..checker.translation.expressions import CONSTANTS
from ..errors import InvalidInputError
from ..symbolic.numbers import enclose, sign_of
from ..symbolic.spelling import Spelling
from ..symbolic.structure import is_abbreviation, is_number
from ..symbolic.values import NoValue, evaluated_at, value_of
from .angles import Angles, linear_form, multiple
from .facts import all_known, comparisons, together

E = CONSTANTS[sp.E]
_NAMED_CONSTANTS = {term for term in CONSTANTS.values() if term.head != "root"}


class Scope(NamedTuple):
    """The terms that have been surveyed in one place, and what is true of their variables."""

    seen: set[Term]
    definitions: list[tuple[Term, Known]]


class Survey:
    """The variables of some formulas, and how their other terms are rewritten in those."""

    def __init__(self, formulas: Sequence[Term], context: Context, spelling: Spelling) -> None:
        self._context, self._spelling = context, spelling
        self.unknowns: set[Term] = set()  # those that occur outside exponents
        self.derived: dict[Term, None] = {}  # the other variables, as they first appear
        self.constants: set[Term] = set()
        self.exponentials: dict[Term, tuple[Term, Term]] = {}  # b**x, to b and the unknown x
        self.rewritten: dict[Term, Term] = {}
        self.links: dict[tuple[str, Term, Term], None] = {}
        self.everywhere = Scope(set(), [])
        self._angles = Angles(formulas, spelling)
        self._evaluated: set[sp.Basic] = set()
        self._visit_formulas(formulas, self.everywhere)
        for power, (base, x) in self.exponentials.items():
            if x in self.unknowns:
                logarithm = tidy(sp.Mul, [spelling.expr(x), sp.log(spelling.expr(base))])
                self._link("exp", spelling.term(logarithm), power, self.everywhere)

    def _visit_formulas(self, formulas: Iterable[Term], scope: Scope) -> None:
        for comparison in comparisons(all_of(*formulas)):
            self._visit(comparison.args, scope)

    def _visit(self, terms: Iterable[Term], scope: Scope) -> None:
        for term in terms:
            if term not in scope.seen:
                scope.seen.add(term)
                self._survey(term, scope)

    def _survey(self, term: Term, scope: Scope) -> None:
        head = term.head
        if len(self.unknowns) + len(self.derived) > MAX_VARIABLES:
            raise InvalidInputError(f"there are more than {MAX_VARIABLES:,} variables")
        is_whole_power = head == "^" and term.value.denominator == 1
        if head in ("+", "*", "number"):
            spend(len(term.args))
            self._visit(self._in_order(term), scope)
        elif head == "unknown":
            self.unknowns.add(term)
        elif is_whole_power and (term.value > 0 or term.args[0] in _NAMED_CONSTANTS):
            self._visit(term.args, scope)
        elif is_number(term):
            self._constant(term, scope)
        elif head == "^":
            self._rational_power(term, scope)
        elif head == "exp" or head == "pow" and self._context.shows(term.args[0] > 0):
            self._exponential(term, scope)
        elif head == "cases":
            self._piecewise(term, scope)
        elif head in ("sin", "cos"):
            self._wave(term, scope)
        elif (same_as := ROWS[head].same_as) and not facts_of(term):
            self._rewrite(term, same_as(*term.args), scope)
        else:
            self._define(term, scope)

    def _in_order(self, term: Term) -> Sequence[Term]:
        """Take a sum or a product that the user did not write in SymPy's order."""
        if term.is_polynomial or term in self._spelling.written:
            return term.args
        key = cmp_to_key(sp.Basic.compare)
        return sorted(term.args, key=lambda part: key(self._spelling.expr(part)))

    def _rewrite(self, term: Term, other: Term, scope: Scope) -> None:
        self.rewritten[term] = other
        self._visit([other], scope)

    def _constant(self, term: Term, scope: Scope) -> None:
        written = self._spelling.expr(term)
        if written not in self._evaluated:
            # A tree that was built without evaluation may write 1/2 as 2**-1, or 0 as sin(pi).
            try:
                value = value_of(term)
                other = self._spelling.term(value)
            except NoValue, InvalidInputError:
                value, other = written, term
            self._evaluated.update(sp.preorder_traversal(value))
            if other is not term and not value.has(written) and is_identity(term, other, Context()):
                return self._rewrite(term, other, scope)
        enclose(written, 64)
        if (sign := sign_of(written)) is None:
            raise refusal(written, "its sign cannot be told; simplify it first")
        if not sign:
            return self._rewrite(term, ZERO, scope)
        self.constants.add(term)
        self.derived[term] = None
        if term.head in ("exp", "log") and term.args[0].head == "number":
            pair = (term.args[0], term) if term.head == "exp" else (term, term.args[0])
            self._link("exp", *pair, scope)

    def _rational_power(self, term: Term, scope: Scope) -> None:
        """Take a root of a single term as a fractional exponent, and any other as a variable."""
        [base], power = term.args, term.value
        c = self._coefficient(base) if power.denominator > 1 else mpq(1)
        if c is not None and c > 0 and poly.rational_power(c, power % 1) is not None:
            self._visit([base], scope)
        elif (root := base ** mpq(1, power.denominator)) is term:
            self._define(term, scope)
        else:
            self._rewrite(term, root**power.numerator, scope)

    def _exponential(self, term: Term, scope: Scope) -> None:
        """Write b**(2*s - t + 3) as (b**s)**2 * (b**t)**-1 * b**3."""
        base, exponent = (E, *term.args)[-2:]
        spelling = self._spelling
        written, (slopes, offset) = spelling.expr(base), linear_form(spelling.expr(exponent))
        atoms = [*map(spelling.term, slopes)]
        is_simple = base.head == "number" and base is not ONE
        if base is not E and not (is_simple and all(x.head == "unknown" for x in atoms)):
            logarithm = tidy(sp.Mul, [spelling.expr(exponent), spelling.expr(log(base))])
            return self._rewrite(term, exp(spelling.term(logarithm)), scope)
        if abs(offset) * (2 if base is E else poly.bits(base.value)) > MAX_BITS:
            raise refusal(
                spelling.expr(term), f"a number would pass the limit of {MAX_DIGITS:,} digits"
            )
        powers = [exp(x) if base is E else node("pow", base, x) for x in atoms]
        if term not in powers and (offset or list(slopes.values()) != [1] or term.head == "pow"):
            factors = [self._raised(*pair) for pair in zip(powers, slopes.values())]
            constant = evaluated_at(build(sp.Pow, written, to_sympy(offset)), {})
            self._visit([*factors, spelling.term(constant)], scope)
            self.rewritten[term] = node("*", *factors, spelling.term(constant))
        elif term not in powers:
            self._rewrite(term, powers[0], scope)
        elif exponent.head == "unknown":
            self.exponentials[term], self.derived[term] = (base, exponent), None
        else:
            self._define(term, scope)

    def _raised(self, power: Term, slope: Rational) -> Term:
        if power.head == "exp" and is_number(power):
            return exp(self._spelling.term(multiple(slope, self._spelling.expr(power.args[0]))))
        return power if slope == 1 else power**slope

    def _wave(self, term: Term, scope: Scope) -> None:
        [angle], spelling = term.args, self._spelling
        self._visit([angle], scope)
        try:
            expansion = self._angles.expansion(term.head, spelling.expr(angle))
        except NoValue:
            raise refusal(spelling.expr(term), "a number in it is too large") from None
        if expansion is not None and (other := spelling.term(expansion)) is not term:
            self._rewrite(term, other, scope)
            return self._link(term.head, angle, term, scope)
        shifted = self._angles.shifted(term.head, spelling.expr(angle))
        self._define(term, scope, [(spelling.term(u), spelling.term(v)) for u, v in shifted])

    def _define(self, term: Term, scope: Scope, shifted: Sequence[tuple[Term, Term]] = ()) -> None:
        """Make a variable of the value of a function, or of a root."""
        self.derived[term] = None
        self._visit(term.args, scope)
        if term.head == "log":
            self._link("exp", term, term.args[0], scope)
        for argument, value in [(term.args[0], term), *shifted] if term.head in LINKED else ():
            self._link(term.head, argument, value, scope)
        self._record(term, facts_of(term), scope)

    def _record(self, variable: Term, facts: Sequence[Term], scope: Scope) -> None:
        self._visit_formulas(facts, scope)
        scope.definitions.append((variable, all_known(facts)))

    def _link(self, function: str, argument: Term, value: Term, scope: Scope) -> None:
        """The checker wants a polynomial for the argument, and one term for a value of exp."""
        sides = {argument: argument, value: value}
        if self._has_denominator(argument):
            sides[argument] = node("+", argument)
        if function == "exp" and not self._is_one_positive_term(value):
            sides[value] = exp(log(value))
        self.links[function, sides[argument], sides[value]] = None
        for term, name in sides.items():
            is_new = name is not term and (name not in scope.seen or name not in self.derived)
            if is_new:
                self.derived[name] = None
                scope.seen.add(name)
                self._record(name, [equal(name, term)], scope)
            self._visit([term], scope)

    def _piecewise(self, term: Term, scope: Scope) -> None:
        self.derived[term] = None
        [choice], cases, rest = facts_of(term), [], scope
        for condition, value, case in zip(term.args[::2], term.args[1::2], choice.args):
            self._visit_formulas([condition], rest)
            inherited = [] if rest is scope else rest.definitions
            branch, rest = (Scope(set(rest.seen), list(inherited)) for _ in range(2))
            self._visit([value], branch)
            cases.append(together([all_known([case]), *(known for _, known in branch.definitions)]))
        scope.definitions.append((term, Known((), ((choice, tuple(cases)),))))

    def _is_one_positive_term(self, term: Term) -> bool:
        return self._coefficient(term) is not None and self._context.signs(term) <= {1}

    def _has_denominator(self, term: Term) -> bool:
        if term.is_polynomial or is_number(term) or self._is_one_positive_term(term):
            return False
        if term.head in ("+", "*", "^") and not is_abbreviation(term):
            return term.head == "^" and term.value < 0 or any(map(self._has_denominator, term.args))
        return term.head == "+" or term.head in ROWS and ROWS[term.head].same_as is not None

    def _coefficient(self, term: Term) -> Rational | None:
        """For a rational times powers of variables that are never negative, return the rational."""
        if term.head == "number":
            return term.value
        if term.head == "*":
            parts = [c for c in map(self._coefficient, term.args) if c is not None]
            return math.prod(parts) if len(parts) == len(term.args) else None
        if term.head == "unknown":
            signs = self._context.signs(term)
            return mpq(1) if -1 not in signs else mpq(-1) if 1 not in signs else None
        if term.head == "^":
            is_one = self._coefficient(term.args[0]) == 1
        elif term.head == "pow":
            is_one = [arg.head for arg in term.args] == ["number", "unknown"]
            is_one = is_one and term.args[0].value > 0
        elif term.head == "abs":
            is_one = not is_number(term)
        else:
            is_one = term.head == "exp" or not term.args and self._context.signs(term) == {1}
        return mpq(1) if is_one else None
