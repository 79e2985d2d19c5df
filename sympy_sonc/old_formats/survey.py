"""Which terms become variables, what is true of them, and what must be in range.

A variable stands for an unknown, a constant, or the value of a function. A `Definition` is what is
true of such a value. A `Requirement` is what has to be proved first: that a radicand is not
negative, say.

A requirement cannot be proved from the definition that rests on it. So the requirements are
numbered from the leaves up, and each term has a *rank*: the number of the last requirement that it
rests on, or 0. Requirement k is offered the statements of rank below k.

What occurs only in one branch of a Piecewise has a value only there. So each is an `OldScope`,
with definitions of its own that hold under its conditions.

The files say nothing of all this, and count on the order in which it is found.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cmp_to_key
from typing import NamedTuple

import sympy as sp

from ..base.budget import spend
from ..base.limits import MAX_BITS, MAX_DIGITS, MAX_VARIABLES
from ..base.messages import refusal
from ..base.trees import build, tidy
from ..checker.context import Context
from ..checker.functions import ROWS, exp, log
from ..checker.meaning import facts_of, in_range, needs
from ..checker.naming import LINKED, Known, is_identity
from ..checker.polynomials import polynomial as poly
from ..checker.polynomials.goal import Sign
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import ONE, TRUE, ZERO, Term, equal, negation, node
from ..checker.translation.coercion import to_sympy
from ..checker.translation.expressions import CONSTANTS
from ..errors import InvalidInputError
from ..naming.angles import Angles, linear_form, multiple
from ..naming.facts import all_known, comparisons, together
from ..symbolic.numbers import enclose, sign_of
from ..symbolic.spelling import Spelling
from ..symbolic.structure import is_number
from ..symbolic.values import NoValue, evaluated_at, value_of
from .shapes import Shapes

E = CONSTANTS[sp.E]


class Definition(NamedTuple):
    variable: Term
    known: Known
    rank: int


class Requirement(NamedTuple):
    subject: Term
    formula: Term
    scope: OldScope


@dataclass
class OldScope:
    conditions: tuple[Term, ...] = ()
    parent: OldScope | None = None
    ranks: dict[Term, int] = field(default_factory=dict)
    definitions: list[Definition] = field(default_factory=list)

    def chain(self) -> Iterator[OldScope]:
        yield self
        if self.parent is not None:
            yield from self.parent.chain()

    def inside(self, condition: Term) -> OldScope:
        return OldScope((*self.conditions, condition), self, dict(self.ranks))


class OldSurvey:
    """`version` is that of the certificate format. Version 1 has fewer variables and facts."""

    def __init__(
        self,
        formulas: Sequence[Term],
        shapes: Shapes,
        spelling: Spelling,
        version: int,
    ) -> None:
        self.shapes, self.spelling, self.version = shapes, spelling, version
        self.unknowns: set[Term] = set()  # those that occur outside exponents
        self.derived: dict[Term, Sign] = {}  # the other variables, as they first appear
        self.constants: dict[Term, int] = {}  # each with its sign
        self.exponentials: dict[Term, tuple[Term, Term]] = {}  # b**x, to b and the unknown x
        self.aliases: dict[Term, Term] = {}  # a name for a quotient, or for what has a logarithm
        self.rewritten: dict[Term, Term] = {}
        self.links: dict[tuple[str, Term, Term], None] = {}
        self.requirements: list[Requirement] = []
        self.everywhere = OldScope()
        self._angles = Angles(formulas, spelling)
        self._evaluated: set[sp.Basic] = set()
        for formula in formulas:
            self.rank(formula)
        for power, (base, x) in self.exponentials.items():
            if x in self.unknowns and (base is E or version > 1):
                logarithm = tidy(sp.Mul, [spelling.expr(x), sp.log(spelling.expr(base))])
                self._link("exp", spelling.term(logarithm), power, self.everywhere)

    def rank(self, formula: Term, scope: OldScope | None = None) -> int:
        """Survey a formula, if that has not been done."""
        sides = (side for leaf in comparisons(formula) for side in leaf.args)
        return max((self.visit(side, scope or self.everywhere) for side in sides), default=0)

    def visit(self, term: Term, scope: OldScope) -> int:
        rank = scope.ranks.get(term)
        if rank is None:
            rank = scope.ranks[term] = self._survey(term, scope)
        return rank

    def _survey(self, term: Term, scope: OldScope) -> int:
        head = term.head
        if head in ("+", "*"):
            spend(len(term.args))
            return max([self.visit(arg, scope) for arg in self._in_order(term)])
        if head == "number":
            return 0
        if len(self.unknowns) + len(self.derived) > MAX_VARIABLES:
            raise InvalidInputError(f"there are more than {MAX_VARIABLES:,} variables")
        if head == "unknown":
            self.unknowns.add(term)
            return 0
        if head == "^" and term.value.denominator == 1:
            is_named = term.args[0] in CONSTANTS.values() and term.args[0].head != "root"
            if term.value > 0 or (is_named and self.version > 1):
                return self.visit(term.args[0], scope)
        if is_number(term):
            return self._constant(term, scope)
        if head == "^":
            return self._rational_power(term, scope)
        if head in ("pow", "exp"):
            return self._exponential(term, scope)
        if head == "cases":
            return self._piecewise(term, scope)
        if head in ("sin", "cos"):
            return self._wave(term, scope)
        if head == "provided":
            return self._provided(term, scope)
        if (same_as := ROWS[head].same_as) and not facts_of(term):
            return self._rewrite(term, same_as(*term.args), scope)
        return self._define(term, scope)

    def _in_order(self, term: Term) -> Sequence[Term]:
        """A sum or a product that the user did not write is taken in SymPy's order."""
        if term in self.spelling.written:
            return term.args
        flat = [
            part for arg in term.args for part in (arg.args if arg.head == term.head else [arg])
        ]
        key = cmp_to_key(sp.Basic.compare)
        return sorted(flat, key=lambda part: key(self.spelling.expr(part)))

    def _rewrite(self, term: Term, other: Term, scope: OldScope) -> int:
        self.rewritten[term] = other
        return self.visit(other, scope)

    def _constant(self, term: Term, scope: OldScope) -> int:
        written = self.spelling.expr(term)
        if self.version > 1 and written not in self._evaluated:
            # A tree that was built without evaluation may write 1/2 as 2**-1, or 0 as sin(pi).
            try:
                value = value_of(term)
                other = self.spelling.term(value)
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
        self.constants[term], self.derived[term], scope.ranks[term] = sign, "positive", 0
        if term.head in ("exp", "log") and term.args[0].head == "number":
            pair = (term.args[0], term) if term.head == "exp" else (term, term.args[0])
            self._link("exp", *pair, scope)
        return 0

    def _rational_power(self, term: Term, scope: OldScope) -> int:
        """A root of a single term is a fractional exponent. Any other root is a variable."""
        [base], power = term.args, term.value
        if power.denominator == 1 or self.version == 1 or self.shapes.has_root_term(base, power):
            return self.visit(base, scope)
        root = base ** (1 / poly.Rational(power.denominator))
        if root is not term:
            rank = self._rewrite(term, root**power.numerator, scope)
            if power < 0 and scope is self.everywhere and root in self.derived:
                self.derived[root] = "positive"  # for the claim is not about its poles
            return rank
        return self._define(
            root, scope, "positive" if self.shapes.sign(base) == "positive" else "nonnegative"
        )

    def _exponential(self, term: Term, scope: OldScope) -> int:
        """Write b**(2*s - t + 3) as (b**s)**2 * (b**t)**-1 * b**3."""
        base, exponent = (E, *term.args)[-2:]
        spelling = self.spelling
        written, (slopes, offset) = spelling.expr(base), linear_form(spelling.expr(exponent))
        atoms = [*map(spelling.term, slopes)]
        is_simple = base.head == "number" and base.value > 0 and base is not ONE
        if base is not E and not (is_simple and all(x.head == "unknown" for x in atoms)):
            if base.head == "number" and base.value <= 0:
                raise refusal(
                    spelling.expr(term),
                    "the base must be positive, unless the exponent is a number",
                )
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
            product = node("*", *factors, spelling.term(constant))
            spelling.written.setdefault(product, build(sp.Mul, *map(spelling.expr, product.args)))
            return self._rewrite(term, product, scope)
        if term not in powers:
            return self._rewrite(term, powers[0], scope)
        if exponent.head == "unknown":
            self.exponentials[term], self.derived[term] = (base, exponent), "positive"
            return 0
        return self._define(term, scope, "positive")

    def _raised(self, power: Term, slope: Rational) -> Term:
        if power.head == "exp" and is_number(power):
            return exp(self.spelling.term(multiple(slope, self.spelling.expr(power.args[0]))))
        return power if slope == 1 else power**slope

    def _wave(self, term: Term, scope: OldScope) -> int:
        [angle], spelling = term.args, self.spelling
        rank = self.visit(angle, scope)
        try:
            expansion = self._angles.expansion(term.head, spelling.expr(angle))
        except NoValue:
            raise refusal(spelling.expr(term), "a number in it is too large") from None
        other = term if expansion is None else spelling.term(expansion)
        if other is not term:
            rank = scope.ranks[term] = max(rank, self._rewrite(term, other, scope))
            self._link(term.head, angle, term, scope)
            return rank
        shifted = self._angles.shifted(term.head, spelling.expr(angle))
        links = [(term.head, spelling.term(u), spelling.term(value)) for u, value in shifted]
        return self._define(term, scope, more_links=links)

    def _provided(self, term: Term, scope: OldScope) -> int:
        value, condition = term.args
        if not Context(needs(condition)).shows(condition):
            real, imaginary = (self.spelling.expr(part) for part in (value, condition.args[0]))
            whole = tidy(sp.Add, [real, tidy(sp.Mul, [sp.I, imaginary])])
            raise refusal(whole, "it is not a finite real number; take its Abs, re or im")
        return self._rewrite(term, value, scope)

    def _define(
        self,
        term: Term,
        scope: OldScope,
        sign: Sign | None = None,
        more_links: Sequence[tuple[str, Term, Term]] = (),
    ) -> int:
        """For the value of a function, or a root."""
        if sign is None:
            signs = set().union(*ROWS[term.head].signs)
            sign = "real" if -1 in signs else "nonnegative" if 0 in signs else "positive"
        self.derived.setdefault(term, sign)
        rank = max(self.visit(arg, scope) for arg in term.args)
        for need in in_range(term) if term.head != "log" else ():  # a logarithm's link sees to it
            if not self.shapes.shows(need):
                rank = self._require(term, need, scope)
        scope.ranks[term] = rank
        links = [(term.head, term.args[0], term)] if term.head in LINKED else []
        links += [("exp", term, term.args[0])] if term.head == "log" else more_links
        for link in links:
            rank = scope.ranks[term] = max(rank, self._link(*link, scope))
        self._record(term, facts_of(term)[: 1 if self.version == 1 else None], rank, scope)
        return rank

    def _record(self, variable: Term, facts: Sequence[Term], rank: int, scope: OldScope) -> None:
        rank = max([rank, *(self.rank(fact, scope) for fact in facts)])
        scope.definitions.append(Definition(variable, all_known(facts), rank))

    def _require(self, subject: Term, need: Term, scope: OldScope) -> int:
        self.rank(need, scope)
        self.requirements.append(Requirement(subject, need, scope))
        return len(self.requirements)

    def _link(self, function: str, argument: Term, value: Term, scope: OldScope) -> int:
        """The checker wants a polynomial for the argument, and one term for a value of exp."""
        if self.shapes.has_denominator(argument):
            self.aliases[node("+", argument)], argument = argument, node("+", argument)
        if function == "exp" and not self.shapes.is_positive_term(value):
            self.aliases[exp(log(value))], value = value, exp(log(value))
        self.links[function, argument, value] = None
        return max(
            (self._alias if t in self.aliases else self.visit)(t, scope) for t in (argument, value)
        )

    def _alias(self, name: Term, scope: OldScope) -> int:
        if name not in self.derived or name not in scope.ranks:
            value, is_positive = self.aliases[name], name.head == "exp"
            self.derived.setdefault(name, "positive" if is_positive else "real")
            rank = self.visit(value, scope)
            if is_positive and not self.shapes.shows(value > 0):
                rank = self._require(log(value), value > 0, scope)
            scope.ranks[name] = rank
            self._record(name, [equal(name, value)], rank, scope)
        return scope.ranks[name]

    def _piecewise(self, term: Term, scope: OldScope) -> int:
        self.derived.setdefault(term, "real")
        [choice], cases, rest, rank = facts_of(term), [], scope, 0
        for condition, value, case in zip(term.args[::2], term.args[1::2], choice.args):
            rank = max(rank, self.rank(condition, rest))
            branch = rest.inside(condition)
            rank = max(rank, self.visit(value, branch))
            own = [s for s in branch.chain() if len(s.conditions) > len(scope.conditions)]
            cases.append(
                together([all_known([case]), *(d.known for s in own for d in s.definitions)])
            )
            last, rest = rest, rest.inside(negation(condition))
        if condition is not TRUE:
            rank = self._require(term, condition, last)
        scope.definitions.append(Definition(term, Known((), ((choice, tuple(cases)),)), rank))
        return rank
