"""A condition on parameters, in a sentence."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from ..base.trees import replaced
from ..checker.terms import unknowns
from ..checker.translation.coercion import compare, to_sympy
from ..checker.translation.questions import question_about
from ..checker.translation.statements import Translation
from ..symbolic.numbers import enclose
from ..symbolic.spelling import Spelling, natural_order
from .document import Document, Sentence, finished, joined, listed
from .statement import Between, in_words, may_have_poles

_DIGITS = 7


def condition_lines(
    claim: Translation, parameters: Sequence[sp.Symbol], sufficient: sp.Basic, necessary: sp.Basic
) -> Document:
    question = question_about(claim, parameters)
    roots = sorted(sp.Tuple(sufficient, necessary).atoms(sp.CRootOf), key=str)
    names = {root: sp.Symbol(f"r{k}") for k, root in enumerate(roots, 1)}
    sufficient, necessary = replaced(sufficient, names), replaced(necessary, names)
    symbols = sp.Tuple(claim.statement, *claim.given).free_symbols
    others = sorted(symbols - set(parameters), key=natural_order)
    lead = ["The claim holds", *([" for all ", *listed(others)] if others else [])]
    lead += [" in the domain"] * bool(others and (question.domain.args or may_have_poles(claim)))
    if sufficient is sp.true:
        words = [*lead, f" {'and' if others else 'for'} all ", *listed(parameters), "."]
    elif necessary is sp.false:
        words = [
            "There are no values of ",
            *listed(parameters),
            " for which the claim holds",
            *lead[1:],
            ".",
        ]
    elif sufficient == necessary:
        words = [*lead, " if and only if ", *_in_words(sufficient), "."]
    elif sufficient is sp.false and necessary is sp.true:
        return finished([Sentence(["The condition on ", *listed(parameters), " is undecided."])])
    else:
        sides = [(" if ", sufficient), (" only if ", necessary)]
        known = (
            [word, *_in_words(side)] for word, side in sides if side not in (sp.true, sp.false)
        )
        words = [*lead, *joined(known, ", and"), ". The rest is undecided."]
    for root, name in names.items():
        words += [" Here ", name, " is the root of ", root.poly.as_expr(sp.Symbol("r"))]
        words += [" near ", sp.Float(to_sympy(enclose(root)[0]), _DIGITS), "."]
    spelling = Spelling(claim)
    limits = [
        spelling.expr(h)
        for h in sorted(claim.assumptions, key=lambda h: repr(unknowns(h)))
        if question.is_own(h)
    ]
    limits = [
        sp.Q.integer(h.lhs) if h.has(sp.floor) else h.reversed if h.lhs == 0 else h for h in limits
    ]
    limits += [g for g, c in zip(claim.given, claim.constraints) if question.is_own(c)]
    if limits:
        words += [
            " This assumes that ",
            *joined((in_words(h, len(limits) > 1) for h in limits), ", "),
            ".",
        ]
    return finished([Sentence(words)])


def _in_words(formula: sp.Basic, is_inside: bool = False) -> list[Any]:
    """Two bounds on one symbol are written as a chain."""
    if not isinstance(formula, sp.And | sp.Or):
        return in_words(formula)
    parts = sorted(formula.args, key=sp.count_ops)
    for low in (
        [p for p in parts if isinstance(p, sp.Gt | sp.Ge)] if isinstance(formula, sp.And) else ()
    ):
        highs = [p for p in parts if isinstance(p, sp.Lt | sp.Le) and p.lhs == low.lhs]
        if highs:
            ascending = compare(low.rhs, low.rel_op.replace(">", "<"), low.lhs)
            parts = [
                Between(ascending, highs[0]) if p is low else p for p in parts if p is not highs[0]
            ]
    link = " and " if isinstance(formula, sp.And) else " or "
    words = joined((_in_words(part, is_inside=True) for part in parts), link)
    return ["(", *words, ")"] if is_inside and len(parts) > 1 else words
