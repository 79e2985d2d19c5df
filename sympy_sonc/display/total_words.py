"""The words for the steps on sums, series and integrals, and for comparing x with x + 1."""

from typing import Any

import sympy as sp

from ..checker.analysis.derivative import Shift
from ..checker.analysis.rewriting import General, Replace, Restate
from ..checker.analysis.totals import (
    Converges,
    Parts,
    Quadrature,
    Termwise,
    inside,
    range_of_summands,
)
from ..checker.induction import Law
from ..checker.integrals import subject_of_convergence
from ..checker.quantifiers import Instance
from ..checker.sequent import Lemma, Unfold
from ..checker.terms import ZERO, Term
from ..checker.translation.coercion import compare, to_sympy
from ..symbolic.entries import is_a_standing_hypothesis
from .document import Line, Sentence, listed, run_together
from .printers import decimal
from .stages import Stage
from .statement import Between, conditions_in_words
from .telling import Teller, in_one_paragraph, is_routine, main


def total_lines(teller: Teller, stage: Stage, depth: int, label: str) -> list[Line]:
    rest = stage.children[-1]
    match step := stage.step:
        case Termwise():
            return _termwise(teller, stage, step, depth, label)
        case Shift():
            x = teller.expr(step.x)
            limit = stage.children[1].sequent
            value = (
                "0"
                if limit.context.same(*limit.conclusion.args)
                else "a limit that is not negative"
            )
            words = [
                "As ",
                x,
                " tends to ",
                sp.oo,
                f", the difference of the sides tends to {value}.",
            ]
            words += [" So it is enough that it falls from ", x, " to ", teller.expr(step.x + 1)]
            while isinstance((rest := main(rest)).step, Law | Replace | Restate):
                rest = rest.children[-1]
                if isinstance(main(rest).step, Restate):
                    rest = main(rest).children[-1]
                    break
            return teller.then([*words, ". By the recurrence, that says"], rest, depth, label)
        case Quadrature():
            value, (low, high) = (
                teller.expr(step.integral),
                (decimal(to_sympy(end)) for end in (step.low, step.high)),
            )
            bounds = Between(compare(low, "<=", value), compare(value, "<=", high))
            words = [
                "Taylor's theorem on pieces of the range, in interval arithmetic, gives ",
                bounds,
                ".",
            ]
        case Parts() if step.middle:
            return _head_and_tail(teller, stage, step, depth, label)
        case Parts():
            words = []
        case Converges():
            words = [teller.expr(step.total), _why_it_converges(step)]
    return run_together(words, [] if is_routine(rest) else teller.tell(rest, depth, label), depth)


def evaluation_lines(teller: Teller, stage: Stage, depth: int, label: str) -> list[Line]:
    """Tell a lemma that gives a total's value, and its use. Any other lemma gets no lines."""
    lemma, rest = stage.children
    is_a_value = lemma.sequent.conclusion.head == "==" and isinstance(lemma.step, Termwise)
    if not (is_a_value and isinstance(rest.step, Replace)):
        return []
    while (
        isinstance(rest.step, Replace)
        and rest.step.old.head in ("unknown", "log", "exp")
        and rest.step.old.args
    ):
        rest = rest.children[-1]
    stated = teller.stated(["We have"], lemma.sequent.conclusion, depth)
    lines = in_one_paragraph(stated, teller.tell(lemma, depth, label))
    return lines + teller.then(["So the claim is that"], rest, depth, label)


def is_about_convergence(formula: Term) -> bool:
    return formula.head == ">" and subject_of_convergence(formula.args[0]) is not None


def _head_and_tail(teller: Teller, stage: Stage, step: Parts, depth: int, label: str) -> list[Line]:
    words = ["Cut the range of ", teller.expr(step.total), " at ", teller.expr(step.middle[0]), "."]
    lines: list[Line] = [Sentence(words, depth)]
    rest = stage.children[-1]
    rest = rest.children[-1] if isinstance(rest.step, Replace) else rest
    while isinstance(rest.step, Lemma):
        lemma, rest = rest.children
        if isinstance(lemma.step, Law):
            lines += teller.stated(
                ["Adding up the first terms gives"], lemma.sequent.conclusion, depth
            )
        else:
            lines += teller.then(["For the tail,"], lemma, depth, label)
    return lines + (
        teller.tell(rest, depth, label)
        if not is_routine(rest)
        else [Sentence(["The claim follows."], depth)]
    )


def _why_it_converges(step: Converges) -> str:
    if step.bound:
        return " converges, by comparison."
    return (
        " converges, by comparison with a power."
        if any(step.powers)
        else " has a continuous integrand."
    )


def _termwise(teller: Teller, stage: Stage, step: Termwise, depth: int, label: str) -> list[Line]:
    limits, each = range_of_summands(step.sums[0][1]), main(stage.children[-1])
    while isinstance(each.step, Unfold | Instance | Replace) and each.sequent.conclusion.head in (
        "and",
        "or",
    ):
        each = main(each.children[-1])
    conditions = inside(step.k, limits)[limits.is_discrete :]
    where = (
        ["For ", *conditions_in_words(conditions, teller.spelling)]
        if conditions
        else ["For all ", teller.expr(step.k)]
    )
    ending = f"{'Add these up' if limits.is_discrete else 'Integrate this'}"
    bounded: list[Any] = []
    if step.bounding:
        totals = listed(map(teller.expr, step.bounding))
        bounded = (
            ["No term of ", *totals, " is more than the sum. "]
            if limits.is_discrete
            else ["The integrand of ", *totals, " is 0 almost everywhere. "]
        )
    general = each
    while isinstance(general.step, Instance | Replace):
        general = general.children[-1]
    if isinstance(general.step, General) and isinstance(general.children[-1].step, Restate):
        return [
            *_for_one_term(teller, general, general.step, bounded, depth, label),
            Sentence([*_put_in(teller, general.step), f", and {ending.lower()}."], depth),
        ]
    if step.primitive is not ZERO:
        side = -1 if teller.tidied(step.sums[0][0]).value == 1 else 1
        function = teller.expr(teller.tidied(side * step.primitive))
        how = "differences" if limits.is_discrete else "derivative"
        subject = "terms are" if limits.is_discrete else "integrand is"
        if stage.sequent.conclusion.head == "==":
            return [
                Sentence(
                    [
                        f"The {subject} the {how} of ",
                        function,
                        ".",
                    ],
                    depth,
                )
            ]
        lead = [f"Compare with the {how} of ", function, ". "]
    elif stage.sequent.conclusion.head == "==" and is_routine(each):
        return [Sentence([*bounded, "This holds term by term."], depth)]
    elif limits.is_discrete:
        shares = "" if step.share is ZERO else ", and give each an equal share of the rest"
        lead = [f"Take the terms one at a time{shares}. "]
    else:
        lead = ["Write the difference of the sides as one integral. "]
    return teller.then([*bounded, *lead, *where, " it is enough that"], each, depth, label)


def _for_one_term(
    teller: Teller, stage: Stage, step: General, first: list[Any], depth: int, label: str
) -> list[Line]:
    lead = [*first, "For all ", *listed(teller.expr(x) for x, _ in step.instances[0])]
    if own := [h for h in step.hypotheses if h.head[0] == ">" and not is_a_standing_hypothesis(h)]:
        lead += [" with ", *conditions_in_words(own, teller.spelling)]
    return teller.then([*lead, ","], stage.children[0], depth, label)


def _put_in(teller: Teller, step: General) -> list[Any]:
    return ["Put in ", *listed(teller.equation(*pair) for pair in step.instances[0])]
