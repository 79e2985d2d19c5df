"""Conditions that are only necessary, or only sufficient, for when no formula is proved both ways.

A claim for all x has to hold at some simple points, and a claim for some x does hold if it does at
one of them. A polynomial is nonnegative if each of its terms is.
"""

from collections.abc import Iterator

import sympy as sp

from ...checker.context import Context
from ...checker.meaning import is_true
from ...checker.proof import Step
from ...checker.quantifiers import body_at, is_universal
from ...checker.terms import ONE, ZERO, Term, all_of, negation, unknown
from ...checker.translation.coercion import compare
from ...checker.translation.expressions import Translator
from ...search.rules.signs.decomposing import has_quantifiers
from ...symbolic.equations import is_small
from ...symbolic.spelling import Spelling
from .elimination import Elimination
from .implications import Implications, Proposal, instances, outline

_MOST_AXES = 4


def at_simple_points(implications: Implications) -> Iterator[tuple[Proposal, bool]]:
    """Yield a proposal, and whether it is the sufficient kind."""
    is_sufficient = not is_universal(implications.hypothesis)
    formula = negation(implications.hypothesis) if is_sufficient else implications.hypothesis
    count, steps, found = _depth(formula), list[Step](), list[Term]()
    axes = [[ONE if i == k else ZERO for i in range(count)] for k in range(min(count, _MOST_AXES))]
    for point in ([ZERO] * count, [ONE] * count, [-ONE] * count, *axes) if count else ():
        own, body = instances(formula, point)
        steps, found = [*steps, *own], [*found, body]
    if found and not has_quantifiers(*found):
        condition = negation(all_of(*found)) if is_sufficient else all_of(*found)
        plan = outline(*dict.fromkeys(steps))
        yield Proposal(_shortened(implications, condition), plan, plan), is_sufficient


def term_by_term(implications: Implications) -> Iterator[tuple[Proposal, bool]]:
    claim, symbols = implications.claim, implications.symbols
    gap = claim.statement.gts - claim.statement.lts if claim.is_inequality else None
    if gap is None or not (symbols and is_small(gap) and gap.is_polynomial(*symbols)):
        return
    reader, context, signs = Translator(), Context(claim.assumptions), []
    terms = {(0,) * len(symbols): sp.S.Zero} | dict(sp.Poly(gap, *symbols).terms())
    for exponent, coefficient in terms.items():
        monomial = reader.real(sp.Mul(*(x**k for x, k in zip(symbols, exponent))))
        relation = ">=" if context.shows(monomial >= 0) else "=="
        relation = relation if any(exponent) else claim.conclusion.head
        signs.append(is_true(reader.formula(compare(coefficient, relation, 0))))
    yield Proposal(_shortened(implications, all_of(*signs))), True


def _shortened(implications: Implications, formula: Term) -> sp.Basic:
    return Elimination(
        formula, implications.question.limits, Spelling(implications.claim)
    ).formula()


def _depth(formula: Term) -> int:
    """Count the quantifiers "for all" at its front."""
    if not is_universal(formula):
        return 0
    body = body_at(formula.args[0], unknown("x"))
    while body.head == "or" and body.args:
        body = body.args[-1]
    return 1 + _depth(body)
