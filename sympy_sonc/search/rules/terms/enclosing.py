"""Rules that enclose a claim on boxes. They serve where it has room."""

from gmpy2 import mpq

from ....boxes.subdivision import Subdivision
from ....checker import intervals as iv
from ....checker.evaluation import YES, enclosure
from ....checker.intervals import is_finite
from ....checker.proof import Proof
from ....checker.terms import Term
from ....checker.translation.coercion import to_sympy
from ...length import is_for_a_blackboard
from ...proposals import Cost, Counterexample, Proposals
from ...situations import TermSituation
from .special_points import special_points

# Each is a cost, and so many boxes in all.
_TREES = ((16, 150), (32, 400), (128, 1_500), (512, 10_000), (2_048, 40_000))
_BOXES_AT_A_GLANCE = 12

FAR = mpq(2) ** 150


def enclose_at_once(situation: TermSituation) -> Proposals:
    """Try the ranges of its terms, and a few cuts unless squares might give a readable proof."""
    yield from _grown(situation, _BOXES_AT_A_GLANCE if situation.is_transcendental else 1)
    if situation.judge and situation.is_bounded and not is_for_a_blackboard(situation.sequent):
        yield from _grown(situation, 4 * _BOXES_AT_A_GLANCE)


def enclose_if_it_has_room(situation: TermSituation) -> Proposals:
    """No enclosure works beside a point where the claim is tight, or has a pole."""
    if len(situation.variables) == 1 and situation.box:
        [x] = situation.variables
        sides = [side for side, end in zip((-1, 1), situation.box[x]) if not is_finite(end)]
        if special_points(situation, x) or not all(
            has_room_far_out(situation.conclusion, x, side) for side in sides
        ):
            return
    if not any(x.value.summand for x in situation.variables):
        yield from enclose(situation)


def enclose(situation: TermSituation) -> Proposals:
    is_likely = situation.is_transcendental and situation.has_room_on_a_box
    weight = (
        1 / 4 if is_likely else 1 if len(situation.variables) == 1 or situation.is_bounded else 8
    )
    for cost, boxes in _TREES:
        yield Cost(cost * weight)
        yield from _grown(situation, boxes)


def has_room_far_out(claim: Term, x: Term, side: int) -> bool:
    return enclosure(claim, {x: (FAR, iv.INFINITY) if side > 0 else (-iv.INFINITY, -FAR)}) == YES


def _grown(situation: TermSituation, boxes: int) -> Proposals:
    memory, key = situation.workspace.memory, (Subdivision, situation.key)
    memory[key] = memory.get(key) or Subdivision(situation)
    step, failure = memory[key].run(boxes)
    if step is not None:
        yield Proof(step)
    elif failure is not None:
        simplest = situation.simplest_failure_near(failure)
        yield Counterexample({x: to_sympy(value) for x, value in simplest.items()})
