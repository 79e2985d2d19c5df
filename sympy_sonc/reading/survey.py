"""The variables of a claim, their definitions, and what must be in range for them to exist.

A variable stands for an unknown, a positive constant, or the value of a function. A `Definition`
says what is true of such a value. A `Requirement` is what has to be proved first: that a radicand
is not negative, say.

A requirement may not be proved from the definition that rests on it. So the requirements are
numbered from the leaves up, and each expression has a *rank*: the number of the last requirement
that it rests on, or 0. Requirement k is proved from statements of rank below k alone.

What occurs only in one branch of a Piecewise needs to exist only there. So each branch is a
`Scope`, with definitions of its own that hold under its conditions.

Saved certificates rely on the order in which variables and definitions are found.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp

from ..budget import spend
from ..checker import polynomial as poly
from ..checker.goal import Sign
from ..checker.polynomial import Rational
from ..errors import InvalidInputError
from ..limits import MAX_BITS, MAX_DIGITS, MAX_VARIABLES
from ..trees import Named, NamedPositive, build, tidy
from .angles import Angles, linear_form, multiple
from .coercion import refusal, to_mpq, to_sympy
from .constants import NAMED, Interval, enclose, is_constant, sign_of
from .functions import Meaning, rewriting, row_of
from .logic import AllOf, AnyOf, Comparison, Formula, formula_of, negation, sides
from .shapes import Shapes
from .unknowns import is_unknown
from .values import NoValue, Values

_WORK_OF_A_NODE = 3


class Definition(NamedTuple):
    variable: sp.Expr
    formula: Formula
    rank: int


class Requirement(NamedTuple):
    subject: sp.Expr
    formula: Formula
    scope: Scope


@dataclass
class Scope:
    conditions: tuple[Formula, ...] = ()
    parent: Scope | None = None
    ranks: dict[sp.Expr, int] = field(default_factory=dict)
    definitions: list[Definition] = field(default_factory=list)

    def chain(self) -> Iterator[Scope]:
        yield self
        if self.parent is not None:
            yield from self.parent.chain()

    def inside(self, condition: Formula) -> Scope:
        return Scope((*self.conditions, condition), self, dict(self.ranks))


class Survey:
    """`version` is that of the certificate format. Version 1 has fewer variables and facts."""

    def __init__(
        self,
        nodes: Iterable[sp.Basic],
        stated: Mapping[sp.Expr, tuple[int, Sign]],
        version: int,
    ) -> None:
        self.shapes, self.version = Shapes(stated), version
        self.unknowns: set[sp.Expr] = set()  # those that occur outside exponents
        self.derived: dict[sp.Expr, Sign] = {}  # the other variables, as they first appear
        self.constants: dict[sp.Expr, Interval] = {}
        self.exponentials: dict[sp.Expr, tuple[sp.Expr, sp.Expr]] = {}  # b**x, to b and unknown x
        self.whole: set[sp.Expr] = set()
        self.rewritten: dict[sp.Expr, sp.Expr] = {}
        self.links: dict[tuple[str, sp.Expr, sp.Expr], None] = {}
        self.requirements: list[Requirement] = []
        self.everywhere = Scope()
        self._angles = Angles(nodes)
        self._evaluated: set[sp.Basic] = set()

    def rank(self, formula: Formula, scope: Scope | None = None) -> int:
        """Survey a formula, if that has not been done."""
        return max(
            (self.visit(side, scope or self.everywhere) for side in sides(formula)), default=0
        )

    def finish(self) -> None:
        """Link each b**x to x, if x is a variable too."""
        for power, (base, x) in self.exponentials.items():
            if x in self.unknowns and (base is sp.E or self.version > 1):
                logarithm = tidy(sp.Mul, [x, sp.log(base)])
                self._link("exp", logarithm, power, self.everywhere)

    def visit(self, expr: sp.Expr, scope: Scope) -> int:
        rank = scope.ranks.get(expr)
        if rank is None:
            rank = scope.ranks[expr] = self._survey(expr, scope)
        return rank

    def _survey(self, expr: sp.Expr, scope: Scope) -> int:
        if expr.is_Add or expr.is_Mul:
            spend(_WORK_OF_A_NODE * len(expr.args))
            return max([self.visit(arg, scope) for arg in expr.args])
        if expr.is_Rational:
            if max(expr.p.bit_length(), expr.q.bit_length()) > MAX_BITS:
                raise InvalidInputError(f"a number has more than {MAX_DIGITS:,} digits", expr)
            return 0
        if len(self.unknowns) + len(self.derived) > MAX_VARIABLES:
            raise InvalidInputError(f"there are more than {MAX_VARIABLES:,} variables")
        if is_unknown(expr):
            self.unknowns.add(expr)
            return 0
        if expr.is_Pow and expr.exp.is_Integer and expr.exp.p > 0:
            return self.visit(expr.base, scope)
        if expr.is_Pow and expr.exp.is_Integer and expr.base in NAMED and self.version > 1:
            return self.visit(expr.base, scope)
        if is_constant(expr):
            return self._constant(expr, scope)
        if expr.is_Pow and expr.exp.is_Rational:
            return self._rational_power(expr, scope)
        if expr.is_Pow or expr.func is sp.exp:
            return self._exponential(expr, scope)
        if isinstance(expr, sp.Piecewise):
            return self._piecewise(expr, scope)
        if isinstance(expr, sp.sin | sp.cos):
            return self._wave(expr, scope)
        if (other := rewriting(expr)) is not None:
            return self._rewrite(expr, other, scope)
        if not isinstance(row := row_of(expr), Meaning):
            raise refusal(expr, _remedy(expr))
        return self._define(expr, row, scope)

    def _rewrite(self, expr: sp.Expr, other: sp.Expr, scope: Scope) -> int:
        self.rewritten[expr] = other
        return self.visit(other, scope)

    def _constant(self, number: sp.Expr, scope: Scope) -> int:
        if self.version > 1 and number not in self._evaluated:
            # A tree that was built without evaluation may write 1/2 as 2**-1, or 0 as sin(pi).
            try:
                value = Values({}).of(number)
            except NoValue:
                value = number
            self._evaluated.update(sp.preorder_traversal(value))
            if value != number and not value.has(number):
                return self._rewrite(number, value, scope)
        low, high = enclose(number)
        if low <= 0 <= high:
            if sign_of(number) == 0:
                return self._rewrite(number, sp.S.Zero, scope)
            raise refusal(number, "its sign cannot be told; simplify it first")
        self.constants[number], self.derived[number] = (low, high), "positive"
        scope.ranks[number] = 0
        if number is sp.E or (number.func is sp.exp and number.args[0].is_Rational):
            self._link("exp", sp.S.One if number is sp.E else number.args[0], number, scope)
        elif isinstance(number, sp.log) and number.args[0].is_Rational:
            self._link("exp", number, number.args[0], scope)
        return 0

    def _rational_power(self, expr: sp.Pow, scope: Scope) -> int:
        """A root of a single term is a fractional exponent. Any other root is a variable."""
        base, power = expr.args
        if power.is_Integer or self.version == 1 or self.shapes.has_root_term(base, to_mpq(power)):
            return self.visit(base, scope)
        root = build(sp.Pow, base, sp.Rational(1, power.q))
        if power.p != 1:
            rank = self._rewrite(expr, build(sp.Pow, root, sp.Integer(power.p)), scope)
            if power.p < 0 and scope is self.everywhere and root in self.derived:
                self.derived[root] = "positive"  # for the claim is not about its poles
            return rank
        row = row_of(root)
        assert isinstance(row, Meaning)
        if self.shapes.sign(base) == "positive":
            row = row._replace(sign="positive")
        return self._define(root, row, scope)

    def _exponential(self, expr: sp.Expr, scope: Scope) -> int:
        """Write b**(2*s - t + 3) as (b**s)**2 * (b**t)**-1 * b**3."""
        # isinstance would take E**u for an exp too, though its arguments are two.
        base, exponent = (sp.E, expr.args[0]) if expr.func is sp.exp else expr.args
        slopes, offset = linear_form(exponent)
        simple = base.is_Rational and base > 0 and base != 1 and all(map(is_unknown, slopes))
        if base is not sp.E and not simple:
            if base.is_Rational and base <= 0:
                raise refusal(expr, "the base must be positive, unless the exponent is a number")
            logarithm = tidy(sp.Mul, [exponent, build(sp.log, base)])
            return self._rewrite(expr, build(sp.exp, logarithm), scope)
        if abs(offset) * (2 if base is sp.E else poly.bits(to_mpq(base))) > MAX_BITS:
            raise refusal(expr, f"a number would pass the limit of {MAX_DIGITS:,} digits")
        powers = {x: build(sp.exp, x) if base is sp.E else build(sp.Pow, base, x) for x in slopes}
        if expr not in powers.values():
            factors = [_raised(powers[x], slope) for x, slope in slopes.items()]
            constant = Values({}).of(build(sp.Pow, base, to_sympy(offset)))
            return self._rewrite(expr, build(sp.Mul, *factors, constant), scope)
        if is_unknown(exponent):
            self.exponentials[expr], self.derived[expr] = (base, exponent), "positive"
            return 0
        row = row_of(expr)
        assert isinstance(row, Meaning)
        return self._define(expr, row, scope)

    def _wave(self, expr: sp.sin | sp.cos, scope: Scope) -> int:
        [angle], name = expr.args, expr.func.__name__
        rank = self.visit(angle, scope)
        try:
            expansion = self._angles.expansion(expr)
        except NoValue:
            raise refusal(expr, "a number in it is too large") from None
        if expansion is not None:
            rank = scope.ranks[expr] = max(rank, self._rewrite(expr, expansion, scope))
            self._link(name, angle, expr, scope)
            return rank
        row = row_of(expr)
        assert isinstance(row, Meaning)
        shifted = tuple(self._angles.shifted(name, angle))
        return self._define(expr, row._replace(links=row.links + shifted), scope)

    def _define(self, node: sp.Expr, row: Meaning, scope: Scope) -> int:
        self.derived.setdefault(node, row.sign)
        if row.whole:
            self.whole.add(node)
        rank = max(self.visit(arg, scope) for arg in node.args)
        for need in map(formula_of, row.needs):
            if not self.shapes.shows(need):
                rank = self._require(node, need, scope)
        scope.ranks[node] = rank
        for name, argument, value in row.links:
            rank = scope.ranks[node] = max(rank, self._link(name, argument, value, scope))
        parts = [*map(formula_of, row.facts)]
        if row.cases:
            parts.append(AnyOf(tuple(AllOf(tuple(map(formula_of, case))) for case in row.cases)))
        formula = AllOf(tuple(parts[:1] if self.version == 1 else parts))
        scope.definitions.append(Definition(node, formula, max(rank, self.rank(formula, scope))))
        return rank

    def _require(self, subject: sp.Expr, need: Formula, scope: Scope) -> int:
        self.rank(need, scope)
        self.requirements.append(Requirement(subject, need, scope))
        return len(self.requirements)

    def _link(self, function: str, argument: sp.Expr, value: sp.Expr, scope: Scope) -> int:
        """The checker wants a polynomial for the argument, and one term for a value of exp."""
        if self.shapes.has_denominator(argument):
            argument = Named(argument)
        if function == "exp" and not self.shapes.is_positive_term(value):
            value = NamedPositive(value)
        self.links[function, argument, value] = None
        return max(self.visit(argument, scope), self.visit(value, scope))

    def _piecewise(self, node: sp.Piecewise, scope: Scope) -> int:
        if not node.args:
            raise refusal(node, "none of its conditions can hold, so it has no value")
        self.derived.setdefault(node, "real")
        cases, conditions, rest, rank = [], [], scope, 0
        for value, condition in node.args:
            conditions.append(formula_of(condition))
            rank = max(rank, self.rank(conditions[-1], rest))
            branch = rest.inside(conditions[-1])
            rank = max(rank, self.visit(value, branch))
            own = [s for s in branch.chain() if len(s.conditions) > len(scope.conditions)]
            known = [definition.formula for s in own for definition in s.definitions]
            here = branch.conditions[len(scope.conditions) :]
            cases.append(AllOf((Comparison(node, "==", value), *here, *known)))
            last_conditions, rest = rest, rest.inside(negation(conditions[-1]))
        if conditions[-1] != AllOf(()):
            rank = self._require(node, conditions[-1], last_conditions)
        scope.definitions.append(Definition(node, AnyOf(tuple(cases)), rank))
        return rank


def _raised(power: sp.Expr, slope: Rational) -> sp.Expr:
    if power.func is sp.exp and is_constant(power):
        return build(sp.exp, multiple(slope, power.args[0]))
    return tidy(sp.Pow, [power, to_sympy(slope)])


def _remedy(expr: sp.Expr) -> str:
    if isinstance(expr, sp.Sum | sp.Product | sp.Integral | sp.Derivative):
        return "evaluate it first with .doit()"
    return (
        f"the function {expr.func.__name__} is not among those that can be read; replace it by a "
        "new symbol, and put what you know of it in `given`"
    )
