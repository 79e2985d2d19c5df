"""The exact check of a point: that it is in the domain, and that a claim fails there."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from ..trees import difference
from .claim import Claim, Part
from .constants import sign_of
from .logic import AllOf, Comparison, Formula, IsReal, leaves
from .unknowns import assumptions_of, family_of, is_complex, is_unknown, with_their_arguments
from .values import NoValue, Values

Point = dict[sp.Expr, sp.Expr]


def unknowns_of(claim: Claim) -> list[sp.Expr]:
    """Everything that a point gives a value to. A complex symbol counts once."""
    found = [s.args[0] if isinstance(s, sp.re | sp.im) else s for s in claim.reader.symbols]
    # Reading may have dropped some: a proof does without Q.real.
    pending: list[sp.Basic] = []
    for leaf in leaves(AllOf((claim.formula, *claim.hypotheses))):
        if isinstance(leaf, IsReal):
            pending.append(leaf.expr)
    while pending:
        node = pending.pop()
        if is_unknown(node) and not isinstance(node, sp.re | sp.im):
            found.append(node)
        else:
            pending += node.args
    return with_their_arguments(dict.fromkeys(found))


def point_of(claim: Claim, values: Sequence[sp.Expr]) -> Point:
    """The values of the claim's symbols, from those of the goal's variables."""
    reader = claim.reader
    real = {
        symbol: sp.log(values[reader.index[power]]) / sp.log(base)
        for power, (base, symbol) in reversed(reader.survey.exponentials.items())
    }
    real |= {s: reader.directions[i] * values[i] for i, s in enumerate(reader.plain_symbols)}
    point: Point = {}
    for symbol in reader.symbols:
        if isinstance(symbol, sp.re | sp.im):
            unit = sp.I if isinstance(symbol, sp.im) else 1
            point[symbol.args[0]] = point.get(symbol.args[0], 0) + unit * real[symbol]
        else:
            point[symbol] = real[symbol]
    return point


def value_in_domain(claim: Claim, point: Point) -> sp.Expr | None:
    """The inequality's expression at the point, or None unless that is surely in the domain."""
    try:
        values = _values_where(claim.hypotheses, point)
        values.holds(claim.formula)  # both sides have to be real
        return _gap(values, claim.formula)
    except NoValue:
        return None


def is_in_domain(claim: Claim, point: Point) -> bool:
    try:
        _values_where(claim.hypotheses, point)
    except NoValue:
        return False
    return True


def violation(claim: Claim, part: Part, point: Point) -> sp.Expr | None:
    """If the point is a counterexample, the difference of the sides of this part there.

    For a requirement, only the requirement has to fail. Otherwise it is the whole statement that
    is evaluated, as the user wrote it.
    """
    is_requirement = part.subject is not None
    hypotheses = part.hypotheses if is_requirement else claim.hypotheses
    try:
        values = _values_where(hypotheses, point)
        if values.holds(part.conclusion if is_requirement else claim.formula):
            return None
        gap = _gap(values, part.conclusion)
    except NoValue:
        return None
    return sp.S.Zero if sign_of(gap) == 0 else gap


def _gap(values: Values, formula: Formula) -> sp.Expr:
    if not isinstance(formula, Comparison):
        raise NoValue
    gap = values.of(difference(formula.left, formula.right))
    return gap.xreplace({sp.I: sp.S.Zero})  # an imaginary part can only be a 0 in disguise


def _values_where(hypotheses: Iterable[Formula], point: Point) -> Values:
    """Raises `NoValue` unless the point meets the assumptions and hypotheses, and is consistent."""
    values = Values(point)
    for unknown, value in point.items():
        assumptions = assumptions_of(unknown)
        parts = value.as_real_imag() if is_complex(unknown) else [value]
        if None in map(sign_of, parts):
            raise NoValue
        if not sp.check_assumptions(value, **assumptions) or not _is_in_range(unknown, values):
            raise NoValue
    entries = [(unknown, *family_of(unknown)) for unknown in point if not unknown.is_Symbol]
    for _, _, arguments in entries:
        for argument in arguments:
            values.of(argument)
    for (first, family, left), (second, other, right) in itertools.combinations(entries, 2):
        if family == other and len(left) == len(right):
            same = AllOf(tuple(Comparison(a, "==", b) for a, b in zip(left, right)))
            if values.holds(same) and values.holds(Comparison(first, "!=", second)):
                raise NoValue
    if not all(map(values.holds, hypotheses)):
        raise NoValue
    return values


def _is_in_range(unknown: sp.Expr, values: Values) -> bool:
    """Subscripts are whole numbers within the shape, and an Idx is within its limits."""
    if isinstance(unknown, sp.Idx):
        value, limits = values.of(unknown), [(unknown.lower, 1), (unknown.upper, -1)]
        known = [(end, side) for end, side in limits if end is not None and end.is_Integer]
        return all((value - end) * side >= 0 for end, side in known)
    if not isinstance(unknown, sp.Indexed | MatrixElement):
        return True
    base, subscripts = family_of(unknown)
    indices = [*map(values.of, subscripts)]
    sizes = base.shape or ()  # type: ignore[attr-defined]
    return all(index.is_Integer for index in indices) and all(
        index >= 0 and (not size.is_Integer or index < size) for index, size in zip(indices, sizes)
    )
