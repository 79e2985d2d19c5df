"""Terms in the one shape that narrowing reads, so that equal parts become one node.

A sum holds rational multiples of terms that are no sums, and a product has two factors and no
rational. So 3*x*y and 5*x*y share x*y, and what is learnt of it in one serves the other. Only the
laws of sums and products are used: the new term has the old one's value wherever that has one.

>>> from ..terms import unknown
>>> x, y = unknown("x"), unknown("y")
>>> comparison(3 * x * y + 1 >= x - 2 * (x * y))
((5 * (x * y)) + (-1 * x)) >= (+(-1 * 1))
"""

from collections import Counter
from collections.abc import Mapping, Sequence

from gmpy2 import mpq

from ...base.budget import spend
from ..polynomials.polynomial import Rational
from ..terms import ONE, RELATIONS, ZERO, Term, node, remembered

Multiples = Mapping[Term, Rational]  # a sum, with each coefficient under its term


@remembered
def regrouped(term: Term) -> Term:
    """A constant is added last, so that x + y is a node of its own in x + y + 1."""
    if term.head in RELATIONS:
        return comparison(term)
    if term.head in ("and", "or"):
        return node(term.head, *map(regrouped, term.args))
    moving, constant = _apart(multiples_in(term))
    if len(moving) > 1 and constant:
        sign = _first_sign(moving)
        moving = {_total(moving, sign): sign}
    return _total(moving | constant)


def comparison(formula: Term) -> Term:
    """With all that varies on one side, and a constant on the other."""
    moving, constant = _apart(multiples_in(formula.args[0] - formula.args[1]))
    sign = _first_sign(moving)
    return node(formula.head, *(_total(moving, sign), _total(constant, -sign))[:: int(sign)])


@remembered
def summands(total: Term) -> list[tuple[Rational, Term]]:
    """Of a regrouped sum, each with its coefficient."""
    return [
        (a.args[0].value, a.args[1])
        if a.head == "*" and a.args[0].head == "number"
        else (mpq(1), a)
        for a in total.args
    ]


@remembered
def multiples_in(term: Term) -> Multiples:
    """Write it as a sum of rational multiples of terms that are no sums."""
    if term.head == "number":
        return {ONE: term.value} if term.value else {}
    if term.head == "unknown":
        return {term: mpq(1)}
    if term.head == "*":
        return _of_product(term.args)
    if term.head != "+":
        return {node(term.head, *map(regrouped, term.args), value=term.value): mpq(1)}
    found: dict[Term, Rational] = {}
    for multiples in map(multiples_in, term.args):
        spend(len(multiples))
        for part, c in multiples.items():
            found[part] = found.get(part, 0) + c
    return {part: c for part, c in found.items() if c}


def _of_product(factors: Sequence[Term]) -> Multiples:
    """A rational is multiplied into a sum. Nothing else is multiplied out."""
    scale, others = mpq(1), []
    for factor in factors:
        multiples = multiples_in(factor)
        spend(len(multiples) + scale.numerator.bit_length() + scale.denominator.bit_length())
        if len(multiples) > 1:
            others.append(regrouped(factor))
        else:
            [(part, c)] = multiples.items() or [(ONE, mpq(0))]
            scale *= c
            others += [] if part is ONE else [part]
    if not scale or not others:
        return {ONE: scale} if scale else {}
    if len(others) == 1 and others[0].head == "+":
        return {part: scale * c for part, c in multiples_in(others[0]).items()}
    powers = [factor if k == 1 else factor**k for factor, k in Counter(others).items()]
    return {_paired(sorted(powers, key=lambda factor: factor.is_constant)): scale}


def _paired(factors: Sequence[Term]) -> Term:
    half = (len(factors) + 1) // 2
    return _paired(factors[:half]) * _paired(factors[half:]) if factors[1:] else factors[0]


def _apart(multiples: Multiples) -> tuple[dict[Term, Rational], dict[Term, Rational]]:
    moving = {part: c for part, c in multiples.items() if not part.is_constant}
    return moving, {part: c for part, c in multiples.items() if part.is_constant}


def _first_sign(multiples: Multiples) -> Rational:
    return mpq(1 if next(iter(multiples.values()), 1) > 0 else -1)


def _total(multiples: Multiples, sign: Rational = 1) -> Term:
    parts = [part if c == sign else sign * c * part for part, c in multiples.items()]
    if [*multiples.values()] == [sign]:
        return parts[0]
    return node("+", *parts) if parts else ZERO
