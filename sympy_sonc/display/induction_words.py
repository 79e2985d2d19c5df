"""The words for the steps about whole numbers: induction, remainders, and sums term by term."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from ..base.trees import build
from ..checker.analysis.rewriting import Replace, Restate
from ..checker.induction import Induction, Law, Remainders, plus
from ..checker.sequent import ABSURD, Lemma, Unfold
from ..checker.terms import ONE, RELATIONS, ZERO, Term, node, subterms
from .document import Equation, Line, Sentence, joined, listed, run_together
from .printers import Bracketed, bracketed, text
from .stages import Stage
from .statement import difference_of, terms_of
from .telling import LONGEST_IN_A_SENTENCE, Teller, is_routine, main

_MOST_BASE_CASES_SHOWN = 3


def induction_lines(teller: Teller, stage: Stage, depth: int, label: str) -> list[Line]:
    step, (_, *bases, last) = stage.step, stage.children
    assert isinstance(step, Induction)
    lines = _base_cases(teller, step, [_past_rewriting(base)[1] for base in bases], depth, label)
    if isinstance(last.step, Lemma) and last.step.formula is ABSURD:
        return run_together(
            ["There are only so many values of ", teller.expr(step.n), "."], lines, depth
        )
    lines = run_together(["By induction on ", teller.expr(step.n), "."], lines, depth)
    start = teller.in_words(step.n >= plus(step.start, step.bases - 1))
    before = [teller.expr(plus(step.n, -k)) for k in range(1, step.depth)]
    words = [
        "Suppose that it holds for some ",
        *start,
        *[" and for "] * bool(before),
        *listed(before),
    ]
    words += [". For ", teller.expr(step.n + 1)]
    return lines + _step(teller, step, words, last, depth, label)


def _base_cases(
    teller: Teller, step: Induction, bases: Sequence[Stage], depth: int, label: str
) -> list[Line]:
    places = [teller.equation(step.n, plus(step.start, k)) for k in range(len(bases))]
    are_numbers = all(base.sequent.conclusion.is_constant for base in bases)
    if are_numbers and len(bases) > _MOST_BASE_CASES_SHOWN:
        words = ["From ", places[0], " to ", places[-1], " the claim is checked by calculation."]
        return [Sentence(words, depth)]
    said = [teller.in_words(base.sequent.conclusion) for base in bases]
    is_short = all(len(own) == 1 and len(text(own[0])) <= LONGEST_IN_A_SENTENCE for own in said)
    if is_short and (are_numbers or all(map(is_routine, bases))):
        cases = ([place, " it says ", *own] for place, own in zip(places, said))
        return [
            Sentence(
                [
                    "For ",
                    *joined(cases, "; for "),
                    ", which is true." if len(bases) == 1 else ". These are true.",
                ],
                depth,
            )
        ]
    told = (
        teller.then(["For ", at, " it says"], base, depth, label) for at, base in zip(places, bases)
    )
    return [line for lines in told for line in lines]


def _step(
    teller: Teller, step: Induction, words: list[Any], stage: Stage, depth: int, label: str
) -> list[Line]:
    """As one identity, if the claim for n + 1 is made of the earlier claims and a rest."""
    lemmas, end = _past_rewriting(stage)
    is_an_equation = end.sequent.conclusion.head == "==" and isinstance(end.step, Unfold)
    summed = end.children[0] if is_an_equation else end
    aside = [lemma for lemma in lemmas if not is_routine(lemma)]
    parts = _parts(teller, summed, step.n)
    if parts is None:
        lines = teller.then([*words, " the claim is that"], end, depth, label)
    else:
        sides = (teller.expr(teller.tidied(side)) for side in stage.sequent.conclusion.args)
        left = difference_of(*map(terms_of, sides))
        sign = {"==": "0", ">=": "nonnegative", ">": "positive"}[end.sequent.conclusion.head]
        brackets = "bracket is" if step.depth == 1 else "brackets are"
        reason = f"The {brackets} {sign} by that hypothesis"
        if len(parts) > step.depth and not aside:
            reason += f", and the rest is {'0' if is_an_equation else 'not negative'}"
        lines = [
            Sentence([*words, ", the difference of the sides is"], depth),
            Equation([left, parts], ["="], depth),
            Sentence([f"{reason}."], depth),
        ]
    for k, lemma in enumerate(aside):
        lead = "We also need that" if k or parts is None else "It remains to see that"
        lines += teller.then([lead], lemma, depth, label)
    return lines


def _parts(teller: Teller, stage: Stage, n: Term) -> list[sp.Expr] | None:
    """The summands that the claim is restated as, with each hypothesis in brackets."""
    if not (isinstance(stage.step, Restate) and stage.step.factor is ONE and is_routine(stage)):
        return None
    known = (
        h.args for h in stage.sequent.context.known if h.head in RELATIONS and n in subterms([h])
    )
    gaps = {a if b is ZERO else a - b for a, b in known}
    total = stage.step.inequality.args[0]
    found: list[sp.Expr] = []
    for part in total.args if total.head == "+" and total not in gaps else [total]:
        *factors, last = part.args if part.head == "*" and part not in gaps else [part]
        if last in gaps and last.head == "+" and not last.is_polynomial or not found:
            inside = Bracketed(teller.expr(teller.tidied(last)))
            factor = teller.expr(teller.tidied(node("*", *factors))) if factors else sp.S.One
            found.append(inside if factor == 1 else build(sp.Mul, bracketed(factor), inside))
        else:
            found += terms_of(teller.expr(part))
    return found


def _past_rewriting(stage: Stage) -> tuple[list[Stage], Stage]:
    """The lemmas on the way, and the claim once its sums and powers are unrolled."""
    lemmas: list[Stage] = []
    while isinstance((stage := main(stage)).step, Lemma | Law | Replace):
        lemmas += stage.children[:1] if isinstance(stage.step, Lemma) else []
        stage = stage.children[-1]
    return lemmas, stage


def remainder_lines(teller: Teller, stage: Stage, depth: int, label: str) -> list[Line]:
    step = stage.step
    assert isinstance(step, Remainders)
    words = ["Divide ", teller.expr(step.n), f" by {step.modulus}, with the quotient "]
    lines: list[Line] = [Sentence([*words, teller.expr(step.q), "."], depth)]
    for r, case in enumerate(stage.children[1:]):
        lead = [f"Case {label}{r + 1}: ", teller.equation(step.n, step.modulus * step.q + r), "."]
        if case.sequent.context.is_absurd:
            lines.append(Sentence([*lead, " The constraints rule this out."], depth))
            continue
        lemmas, end = _past_rewriting(case)
        shown = end if all(map(is_routine, lemmas)) else case
        lines += teller.then([*lead, " The claim is then"], shown, depth, f"{label}{r + 1}.")
    return lines
