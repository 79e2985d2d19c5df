"""The words for a proof by derivatives. Several in a row from one point are told together."""

from typing import Any

import sympy as sp

from ..checker.analysis.derivative import Concave, Derivative
from ..checker.analysis.pieces import Pieces
from ..checker.analysis.rewriting import gap_of
from ..checker.sequent import Unfold
from ..checker.terms import ZERO, Term, unknowns
from ..checker.translation.coercion import compare
from .document import Equation, Line, Sentence, run_together
from .printers import text
from .stages import Stage
from .statement import conditions_in_words, terms_of
from .telling import LONGEST_DISPLAYED, LONGEST_IN_A_SENTENCE, Teller, is_routine, main

_ORDINALS = ("", "second ", "third ", "fourth ", "fifth ", "sixth ")
_SIGNS = {">": "positive", ">=": "nonnegative", "<": "negative", "<=": "nonpositive"}
_MOST_DERIVATIVES_SHOWN = 3


def derivative_lines(teller: Teller, stage: Stage, depth: int, label: str) -> list[Line]:
    chain, rest = _chain(stage)
    first, count = chain[0], len(chain)
    words, start_lines = _at_the_start(teller, stage, count, depth, label)
    way = [first.x > c if first.is_upward else first.x < c for c in first.start]
    way += [bound.args[0] > bound.args[1] for bound in first.limits]
    by = _by(teller, stage, first.x)
    # Going down, each derivative has the opposite sign of the one before it.
    is_positive = first.is_upward or count % 2 == 0
    relation = (">" if is_positive else "<") + ("" if chain[-1].is_strict else "=")
    words += [f" So it is enough that its {_derivative(count)}", *by, f" is {_SIGNS[relation]}"]
    words += [" for ", *conditions_in_words(way, teller.spelling)] if way else []

    gap = gap_of(rest.sequent.conclusion)
    slope = teller.expr(teller.tidied(gap if is_positive else -gap))
    proof = [] if is_routine(rest) else teller.tell(rest, depth, label)
    longest = LONGEST_DISPLAYED // (1 if count <= _MOST_DERIVATIVES_SHOWN else 4)
    if len(text(slope)) > longest and isinstance(rest.step, Pieces):
        return [*run_together([*words, "."], proof, depth), *start_lines]
    if not proof and len(text(slope)) <= LONGEST_IN_A_SENTENCE // 2:
        ending = [". And so it is: ", compare(slope, relation, 0), "."]
        return [Sentence([*words, *ending], depth), *start_lines]
    lead = Sentence([*words, ":" if proof else ". And so it is:"], depth)
    return [lead, Equation([terms_of(slope), []], [relation], depth), *proof, *start_lines]


def _at_the_start(
    teller: Teller, stage: Stage, count: int, depth: int, label: str
) -> tuple[list[Any], list[Line]]:
    """What is known of the difference there; and the proof of that, if it needs one."""
    step, there = stage.step, stage.children[1]
    assert isinstance(step, Derivative)
    if not step.start:
        limit = "0" if _starts_at_equality(stage) else "a limit that is not negative"
        far = -sp.oo if step.is_upward else sp.oo
        words = ["As ", teller.expr(step.x), " tends to ", far]
        return [*words, f", the difference of the sides tends to {limit}."], []
    if _starts_at_equality(stage):
        return [*_zeros(teller, step, count), "."], []
    words = ["Follow the difference of the sides from ", teller.equation(step.x, step.start[0])]
    if is_routine(there):
        return [*words, ", where the claim holds."], []
    return [*words, "."], teller.then(["At the start,"], there, depth + 1, label)


def concave_lines(teller: Teller, stage: Stage, depth: int, label: str) -> list[Line]:
    step, (_, *ends, _, _) = stage.step, stage.children
    assert isinstance(step, Concave)
    places = [teller.equation(step.x, end) for end in (step.low, step.high)]
    are_zeros = all(map(_is_an_equality, ends))
    at = "The difference of the sides is 0 at " if are_zeros else "The claim holds at "
    by = _by(teller, stage, step.x)
    words = [at, places[0], " and at ", places[1], ". So it is enough that"]
    words += [" it" if are_zeros else " the difference of the sides", " is concave between them"]
    rest = _slope_stage(stage)
    proof = [] if is_routine(rest) else teller.tell(rest, depth, label)
    lines: list[Line] = [
        Sentence([*words, ", and its second derivative", *by, " is"], depth),
        Equation([terms_of(teller.expr(step.bend)), []], ["<" if step.is_strict else "<="], depth),
        *proof,
    ]
    for place, end in zip(places, ends):
        lines += (
            []
            if is_routine(end)
            else teller.then(["At ", place, " the claim is"], end, depth, label)
        )
    return lines


def both_ways(teller: Teller, stage: Stage, depth: int) -> list[Line]:
    """The two sides of a point of equality, where the same derivatives serve for both."""
    sides = [*map(main, stage.children)]
    if not all(isinstance(side.step, Derivative) and _starts_at_equality(side) for side in sides):
        return []
    (up, above), (down, below) = sorted(map(_chain, sides), key=lambda c: not c[0][0].is_upward)
    is_alike = len(up) == len(down) and up[0].start == down[0].start != () and up[0].x is down[0].x
    if not is_alike or not all(map(is_routine, (above, below))):
        return []
    step, count = up[-1], len(up)
    words = [*_zeros(teller, step, count), f", and its {_derivative(count)}"]
    words += _by(teller, stage, step.x)
    slope = terms_of(teller.expr(step.slope))
    if count % 2 == 0:
        return [Sentence([*words, " is"], depth), Equation([slope, []], [">="], depth)]
    distance = teller.expr(teller.tidied(step.x - step.start[0]))
    lead = Sentence([*words, " has the sign of ", distance, ". It is"], depth)
    return [lead, Equation([slope], [], depth)]


def _zeros(teller: Teller, step: Derivative, count: int) -> list[Any]:
    start = teller.equation(step.x, step.start[0])
    if count == 1:
        return ["The difference of the sides is 0 at ", start]
    others = "derivative" if count == 2 else f"first {count - 1} derivatives"
    return [f"The difference of the sides and its {others} are 0 at ", start]


def _by(teller: Teller, stage: Stage, x: Term) -> list[Any]:
    return [" by ", teller.expr(x)] if len(unknowns(stage.sequent.conclusion)) > 1 else []


def _derivative(order: int) -> str:
    is_low = order <= len(_ORDINALS)
    return f"{_ORDINALS[order - 1]}derivative" if is_low else f"derivative of order {order}"


def _chain(stage: Stage) -> tuple[list[Derivative], Stage]:
    """The derivatives in a row, and the stage whose claim is the sign of the last."""
    steps: list[Derivative] = []
    while isinstance(step := stage.step, Derivative):
        is_tight = _starts_at_equality(stage)
        if steps and not (is_tight and step.x is steps[0].x and step.start == steps[0].start != ()):
            break
        steps.append(step)
        stage = _slope_stage(stage)
        if not is_tight:
            break
    return steps, stage


def _slope_stage(stage: Stage) -> Stage:
    last = stage.children[-1]
    if isinstance(last.step, Unfold):
        return main(last.children[-1])
    return Stage(last.sequent.claiming(last.sequent.conclusion.args[-1]), last.step, (), None)


def _starts_at_equality(stage: Stage) -> bool:
    return _is_an_equality(stage.children[1])


def _is_an_equality(stage: Stage) -> bool:
    return stage.sequent.context.same(gap_of(stage.sequent.conclusion), ZERO)
