"""From a formula on terms to one on polynomials, which is true only where the first is.

A comparison counts only where it has values. Cases are taken apart, a root gets a bound variable,
and a quotient has the sign of its top times its bottom. Any other term becomes a free variable, or
makes its comparison false if it has a bound one. Every "not" is in a comparison, so that is safe.
"""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

from flint import fmpq

from ...base.budget import spend
from ...errors import InvalidInputError
from ..functions import real_roots
from ..meaning import equation_of, needs
from ..quantifiers import body_at, is_an_indicator
from ..terms import (
    ONE,
    RELATIONS,
    TRUE,
    UNKNOWNS,
    ZERO,
    Term,
    Unknown,
    all_of,
    any_of,
    equal,
    negation,
    node,
    substituted,
    subterms,
)
from .factors import MOST_VARIABLES, RING, coefficients, product, variables_of

_BY_CASES = ("abs", "max", "min", "sign", "heaviside", "cases", "provided")
_ZERO, _NONZERO = frozenset({0}), frozenset({-1, 1})


@dataclass(frozen=True, eq=False)
class SignCondition:
    """The polynomial has one of these signs."""

    polynomial: Any
    signs: frozenset[int]
    free: frozenset[int]
    size: int
    bound: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False)
class Junction:
    """All of the parts are true, or else some part is."""

    is_all: bool
    parts: tuple[Formula, ...]
    free: frozenset[int]
    size: int
    bound: frozenset[int]


@dataclass(frozen=True, eq=False)
class QuantifierBlock:
    """The body is true for all values of the variables, or else for some. It binds none again."""

    is_all: bool
    variables: frozenset[int]
    body: Formula
    free: frozenset[int]
    size: int
    bound: frozenset[int]


type Formula = SignCondition | Junction | QuantifierBlock


def atom(f: Any, signs: Iterable[int]) -> Formula:
    if f.is_constant():
        lead = f.leading_coefficient()
        return junction((lead > 0) - (lead < 0) in signs, ())
    return SignCondition(f, frozenset(signs), variables_of(f), int(f.total_degree()) ** 2 + len(f))


def junction(is_all: bool, parts: Iterable[Formula]) -> Formula:
    """The smallest parts come first, as the first that decides is taken for the reason."""
    flat: list[Formula] = []
    for part in parts:
        spend(5)
        if isinstance(part, Junction) and part.is_all == is_all:
            flat += part.parts
        elif isinstance(part, Junction) and not part.parts:
            return part
        else:
            flat.append(part)
    flat = sorted(dict.fromkeys(flat), key=lambda part: part.size)
    if len(flat) == 1:
        return flat[0]
    free = frozenset().union(*(part.free for part in flat))
    bound = frozenset().union(*(part.bound for part in flat))
    return Junction(is_all, tuple(flat), free, sum(part.size for part in flat), bound)


def block(is_all: bool, variables: frozenset[int], body: Formula) -> Formula:
    """Quantify, after some steps that keep the meaning. They are told here for "there is".

    It goes into the parts of an "or", and takes in a "there is" among the parts of an "and". An
    equation among those is solved if it is linear in a variable. Before that, unless the slope is a
    number, multiples of it shorten the other parts, which makes a line of two circles.
    """
    if not (variables := variables & body.free):
        return body
    if isinstance(body, Junction) and body.is_all == is_all:
        return junction(is_all, (block(is_all, variables, part) for part in body.parts))
    parts = body.parts if isinstance(body, Junction) else (body,)

    def with_parts(old: Formula, *new: Formula) -> Formula:
        return junction(not is_all, [*new, *(part for part in parts if part is not old)])

    for part in parts:
        if isinstance(part, QuantifierBlock) and part.is_all == is_all:
            others = with_parts(part)
            if part.variables.isdisjoint(others.free | others.bound):
                return block(is_all, variables | part.variables, with_parts(part, part.body))
    zero, nonzero = (_NONZERO, _ZERO) if is_all else (_ZERO, _NONZERO)
    equations = [part for part in parts if isinstance(part, SignCondition) and part.signs == zero]
    slopes = [
        (e.polynomial.derivative(x), x, e)
        for e in equations
        for x in sorted(variables & e.free)
        if e.polynomial.degrees()[x] == 1
    ]
    slopes.sort(key=lambda option: (option[0].total_degree(), len(option[0])))
    if not (slopes and slopes[0][0].is_constant()):
        for equation, part in itertools.product(equations, parts):
            if part is not equation and (less := _reduced(part, equation)).size < part.size:
                return block(is_all, variables, with_parts(part, less))
    for slope, x, equation in slopes[:1]:
        rest = equation.polynomial - slope * RING.gen(x)
        solved = [atom(slope, nonzero), _put(with_parts(equation), x, -rest, slope)]
        flat = with_parts(equation, atom(slope, zero), atom(rest, zero))
        return block(is_all, variables, junction(is_all, [junction(not is_all, solved), flat]))
    size = 100 * len(variables) * body.size
    return QuantifierBlock(
        is_all, variables, body, body.free - variables, size, body.bound | variables
    )


def _reduced(other: Formula, equation: SignCondition) -> Formula:
    """Cancel a term of the highest degree, by a multiple of the equation."""
    if not isinstance(other, SignCondition):
        return other
    spend(10 + len(other.polynomial) + len(equation.polynomial))
    f, g = other.polynomial, equation.polynomial
    top = max(g.monoms(), key=sum)
    return atom(f - f[top] / g[top] * g, other.signs) if f[top] else other


def _put(formula: Formula, x: int, top: Any, bottom: Any) -> Formula:
    """Put a quotient for x. An even power of its bottom, which is not 0, clears the fractions."""
    if x not in formula.free:
        return formula
    if isinstance(formula, Junction):
        return junction(formula.is_all, (_put(part, x, top, bottom) for part in formula.parts))
    if isinstance(formula, QuantifierBlock):
        return block(formula.is_all, formula.variables, _put(formula.body, x, top, bottom))
    parts, total, scale = coefficients(formula.polynomial, [x]), RING.constant(0), RING.constant(1)
    [degree] = max(parts)
    for power in range(degree + (degree % 2 and formula.signs not in (_ZERO, _NONZERO)), -1, -1):
        total = product(total, top) + product(parts.get((power,), total * 0), scale)
        scale = product(scale, bottom)
    return atom(total, formula.signs)


class FormulaReader:
    """It numbers the variables as it meets them. `is_exact` says if no comparison was given up."""

    def __init__(self) -> None:
        self.numbers: dict[Term, int] = {}
        self.is_exact = True
        self._formulas: dict[tuple[Term, int], Formula] = {}
        self._quotients: dict[Term, tuple[Any, Any]] = {}

    def read(self, formula: Term, depth: int = 0) -> Formula:
        """The depth is the number of quantifiers around it, and keeps their variables apart."""
        if (formula, depth) not in self._formulas:
            spend(20)
            if formula.head in RELATIONS:
                parts = [self.read(need, depth) for need in needs(formula)]
                found = junction(True, [*parts, self._comparison(formula, depth)])
            else:
                found = junction(formula.head == "and", (self.read(f, depth) for f in formula.args))
            self._formulas[formula, depth] = found
        return self._formulas[formula, depth]

    def number(self, term: Term) -> int:
        if self.numbers.setdefault(term, len(self.numbers)) >= MOST_VARIABLES:
            raise InvalidInputError(f"a decomposition has at most {MOST_VARIABLES} variables")
        return self.numbers[term]

    def _comparison(self, comparison: Term, depth: int) -> Formula:
        """Its sides have values, wherever it matters what this returns."""
        for side in filter(is_an_indicator, comparison.args):
            if comparison in (side > 0, side <= 0):
                x, is_all = _bound_variable(side, depth), comparison.head == ">"
                body = body_at(side, x)
                return self._block(is_all, x, body if is_all else negation(body), depth)
        for term in _outermost(comparison):
            if term.head in _BY_CASES:
                cases = (
                    all_of(where, substituted(comparison, {term: value}))
                    for where, value in _cases(term)
                )
                return self.read(any_of(*cases), depth)
            if term.head in ("^", "root"):
                x = _bound_variable(term, depth)
                definition, value = _definition(term, x)
                body = all_of(definition, substituted(comparison, {term: value}))
                return self._block(False, x, body, depth)
            if any(map(is_bound, subterms([term]))):
                self.is_exact = False
                return junction(False, ())
        top, bottom = self._quotient(comparison.args[0] - comparison.args[1])
        signs = RELATIONS[comparison.head]
        return atom(top if comparison.head in ("==", "!=") else product(top, bottom), signs)

    def _block(self, is_all: bool, x: Term, body: Term, depth: int) -> Formula:
        return block(is_all, frozenset([self.number(x)]), self.read(body, depth + 1))

    def _quotient(self, term: Term) -> tuple[Any, Any]:
        if term not in self._quotients:
            one = RING.constant(1)
            if term.head == "number":
                found = one * fmpq(*map(int, term.value.as_integer_ratio())), one
            elif not _is_arithmetic(term):
                found = RING.gen(self.number(term)), one
            elif term.head == "^":
                base = self._quotient(term.args[0])[:: -1 if term.value < 0 else 1]
                found = reduce(_times, (base for _ in range(abs(int(term.value)))), (one, one))
            else:
                found = reduce(
                    _times if term.head == "*" else _plus, map(self._quotient, term.args)
                )
            self._quotients[term] = found
        return self._quotients[term]


def is_bound(term: Term) -> bool:
    return term.head == "unknown" and type(term.value.name) is tuple


def _bound_variable(owner: Term, depth: int) -> Term:
    """No formula from outside has an unknown whose name is no string."""
    return node("unknown", value=Unknown((owner, depth)))  # type: ignore[arg-type]


def _is_arithmetic(term: Term) -> bool:
    return term.head in ("number", "+", "*") or term.head == "^" and term.value.denominator == 1


def _outermost(term: Term) -> Iterator[Term]:
    """Yield the parts that are reached through arithmetic alone, and are no plain unknowns."""
    parts = subterms(term.args, UNKNOWNS)
    others = {part for part in parts if not _is_arithmetic(part)}
    for part in subterms(term.args, others):
        if part in others and (part.args or part.head != "unknown"):
            yield part


def _cases(term: Term) -> list[tuple[Term, Term]]:
    """List conditions that leave out no point where the term has a value, each with that value."""
    u, *others = term.args
    match term.head:
        case "abs":
            return [(u >= 0, u), (u < 0, -u)]
        case "max" | "min":
            side = 1 if term.head == "max" else -1
            return [
                (all_of(*(node(">=", *(v, w)[::side]) for w in term.args)), v) for v in term.args
            ]
        case "sign":
            return [(u > 0, ONE), (equal(u, 0), ZERO), (u < 0, -ONE)]
        case "heaviside":
            return [(u > 0, ONE), (equal(u, 0), others[0]), (u < 0, ZERO)]
        case "cases":
            wheres = term.args[::2]
            return [
                (all_of(*map(negation, wheres[:k]), wheres[k]), value)
                for k, value in enumerate(term.args[1::2])
            ]
    return [(TRUE, u)]


def _definition(term: Term, x: Term) -> tuple[Term, Term]:
    """Return a formula that only one x meets, and the value of the root in terms of that."""
    if term.head == "^":
        p, q = term.value.as_integer_ratio()
        return all_of(x >= 0, equal(x**q, term.args[0])), x**p
    low, high = real_roots(term.value[0], 64)[term.value[1]]
    return all_of(x >= low, x <= high, equation_of(x, term.value[0])), x


def _times(a: tuple[Any, Any], b: tuple[Any, Any]) -> tuple[Any, Any]:
    return product(a[0], b[0]), a[1] if b[1].is_one() else product(a[1], b[1])


def _plus(a: tuple[Any, Any], b: tuple[Any, Any]) -> tuple[Any, Any]:
    if a[1] == b[1]:
        spend(len(a[0]) / 20)
        return a[0] + b[0], a[1]
    return product(a[0], b[1]) + product(b[0], a[1]), product(a[1], b[1])
