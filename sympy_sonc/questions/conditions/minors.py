"""Proposals by minors: Sylvester's for a matrix, and Hurwitz's for a stable polynomial."""

from collections.abc import Iterator

import sympy as sp

from ...checker.terms import all_of
from ...checker.translation.coercion import as_constraints, compare
from ...checker.translation.expressions import Translator
from ...checker.translation.unknowns import is_complex
from ...symbolic.equations import is_small
from ...symbolic.spelling import Spelling
from .elimination import Elimination
from .implications import Implications, Proposal

_HIGHEST_DEGREE = 8


def by_minors(implications: Implications) -> Iterator[Proposal]:
    claim = implications.claim
    if claim.vector and len(implications.symbols) == len(claim.vector):
        minors = list(as_constraints([claim.statement]))
    elif not (minors := _hurwitz_minors(implications)):
        return
    formula = all_of(*map(Translator().formula, minors))
    cells = Elimination(formula, implications.question.limits, Spelling(claim))
    yield Proposal(cells.formula(), exact=cells.parameters)


def _hurwitz_minors(implications: Implications) -> list[sp.Basic]:
    """List them if the claim is that each root of a real polynomial has a negative real part."""
    statement, given = implications.claim.statement, implications.task.given
    if isinstance(statement, sp.Implies):
        given, statement = [*given, statement.args[0]], statement.args[1]
    s = implications.symbols[0] if len(implications.symbols) == 1 else None
    if s is None or not is_complex(s) or len(given) != 1 or not isinstance(given[0], sp.Eq):
        return []
    f = given[0].lhs - given[0].rhs
    is_stability = isinstance(statement, sp.Lt | sp.Gt) and (statement.gts, statement.lts) == (
        0,
        sp.re(s),
    )
    if not (is_stability and is_small(f) and f.is_polynomial(s) and not f.has(sp.I)):
        return []
    lead, *others = sp.Poly(f, s).all_coeffs()
    if not (lead.is_positive or lead.is_negative) or len(others) > _HIGHEST_DEGREE:
        return []
    a, n = dict(enumerate(c * sp.sign(lead) for c in (lead, *others))), len(others)
    matrix = sp.Matrix(n, n, lambda i, j: a.get(2 * j - i + 1, 0))
    # By Liénard and Chipart, positive coefficients spare every other minor.
    minors = [matrix[:k, :k].det(method="berkowitz") for k in range(n - 1, 1, -2)]
    return [compare(value, ">", 0) for value in (*a.values(), *minors)]
