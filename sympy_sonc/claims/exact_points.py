"""Points of a claim. The search gives their coordinates, and the trusted part checks them."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import sympy as sp

from ..base.budget import work_limit
from ..checker.context import Context
from ..checker.polynomials.polynomial import Rational
from ..checker.terms import TRUE, Term, equal, negation, number, substituted
from ..checker.translation.coercion import to_mpq, to_sympy
from ..checker.translation.expressions import Translator
from ..errors import InvalidCertificateError, InvalidInputError
from .claim import Claim, Part
from .spelling import Spelling
from .values import NoValue, value_of

Point = dict[sp.Expr, sp.Expr]
Path = dict[Rational, Rational]  # a sum of powers of t: {power: coefficient}

_MOST_WORK_FOR_A_SPELLING = 500_000
_TOO_LARGE = (InvalidInputError, InvalidCertificateError)


def unknowns_of(claim: Claim) -> list[sp.Expr]:
    """Everything that a point gives a value to. A complex symbol counts once."""
    found = [*claim.names.symbols, *(entry.expr for entry in claim.translation.entries.values())]
    return list(dict.fromkeys(s.args[0] if isinstance(s, sp.re | sp.im) else s for s in found))


def point_of(claim: Claim, values: Sequence[sp.Expr]) -> Point:
    """The values of the claim's symbols, from those of the goal's variables."""
    names = claim.names
    real = {
        symbol: sp.log(values[i]) / sp.log(base) for symbol, (i, base) in names.stand_ins.items()
    }
    real |= {s: names.directions[i] * values[i] for i, s in enumerate(names.plain_symbols)}
    point: Point = {}
    for symbol in names.symbols:
        if isinstance(symbol, sp.re | sp.im):
            unit = sp.I if isinstance(symbol, sp.im) else 1
            point[symbol.args[0]] = point.get(symbol.args[0], 0) + unit * real[symbol]
        else:
            point[symbol] = real[symbol]
    return point


def points_with(claim: Claim, values: Mapping[Term, sp.Expr]) -> Iterator[Point]:
    """From the values of some unknowns, with simple ones for those that do not matter."""
    missing = [term for term in claim.translation.entries if term not in values]
    for other in (0, 1, -1, 2) if missing else (0,):
        point = dict.fromkeys(unknowns_of(claim), sp.Integer(other))
        parts: Point = {}
        for term, (expr, _, _) in claim.translation.entries.items():
            value = values.get(term, sp.Integer(other))
            if isinstance(expr, sp.re | sp.im):
                unit = sp.I if isinstance(expr, sp.im) else 1
                parts[expr.args[0]] = parts.get(expr.args[0], 0) + unit * value
            else:
                point[expr] = value
        yield point | parts


def curve_of(claim: Claim, paths: Sequence[Path], t: sp.Expr) -> Point:
    """What occurs only in subscripts gets numbers that keep the entries apart."""
    sums = [sp.Add(*(to_sympy(c) * t ** to_sympy(k) for k, c in p.items())) for p in paths]
    curve = point_of(claim, sums)
    return curve | {x: sp.Integer(k) for k, x in enumerate(unknowns_of(claim), 1) if x not in curve}


def falls_without_bound(claim: Claim, paths: Sequence[Path]) -> bool:
    t = sp.Dummy(positive=True)
    with suppress(*_TOO_LARGE):
        return claim.translation.falls_without_bound(curve_of(claim, paths, t), t)
    return False


def is_in_domain(claim: Claim, point: Point) -> bool:
    return _meets(claim, point, TRUE)


def value_in_domain(claim: Claim, point: Point) -> sp.Expr | None:
    """The inequality's expression at the point, or None unless that is surely in the domain."""
    gap = _gap(claim.conclusion)
    return value_at(claim, point, gap) if _meets(claim, point, equal(gap, gap)) else None


def violation(claim: Claim, part: Part, point: Point) -> sp.Expr | None:
    """If the point is a counterexample, the difference of the sides of this part there.

    For a requirement, only the requirement has to fail. Otherwise it is the whole statement.
    """
    if part.subject is None:
        fails = _meets(claim, point, negation(claim.conclusion))
    else:
        fails = _meets(claim, point, negation(part.conclusion), part.hypotheses)
    return value_at(claim, point, _gap(part.conclusion)) if fails else None


def value_at(claim: Claim, point: Point, term: Term) -> sp.Expr | None:
    """As SymPy writes it, if the checker sees that to be the same; and otherwise as it stands."""
    context = Context()
    with suppress(NoValue, *_TOO_LARGE):
        constant = substituted(term, claim.translation.values_at(point, Translator()) or {})
        for value in (value_of(constant, keeps) for keeps in (False, True)):
            if context.signs(constant) == {0}:
                return sp.S.Zero
            # A rational may be too long for the translator, which is meant for claims.
            term = number(to_mpq(value)) if value.is_Rational else Translator().real(value)
            with suppress(InvalidInputError), work_limit(_MOST_WORK_FOR_A_SPELLING):
                if context.same(constant, term):
                    return value
        return Spelling().expr(constant)
    return None


def _gap(comparison: Term) -> Term:
    return comparison.args[0] - comparison.args[1]


def _meets(
    claim: Claim, point: Point, formula: Term, constraints: Sequence[Term] | None = None
) -> bool:
    with suppress(*_TOO_LARGE):
        translation = claim.translation
        if constraints is not None:
            translation = copy.copy(translation)
            translation.stated, translation.premises = tuple(constraints), ()
        return translation.meets(point, formula)
    return False
