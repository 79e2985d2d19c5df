"""Rules for a claim in one variable as that tends to infinity, on the `side` 1 or -1."""

from collections.abc import Callable
from functools import partial

from gmpy2 import mpq

from ....checker import intervals as iv
from ....checker.analysis.derivative import Derivative, derivative
from ....checker.analysis.rewriting import General, Replace, Restate, Split
from ....checker.evaluation import enclosure
from ....checker.functions import PI
from ....checker.proof import Step
from ....checker.terms import ONE, Term, node, number, substituted, subterms
from ....symbolic.structure import beyond, is_transcendental, joined, summands
from ...proposals import Proposals, Reduction
from ...situations import TermSituation
from .enclosing import FAR, enclose, has_room_far_out
from .growth import after_isolating, cost_of_a_derivative, growing_from
from .restating import DEEPER, holding, restated

_MOST_TURNS = 12
_PERIODIC = ("sin", "cos", "tan")


def far_out(situation: TermSituation, x: Term, side: int, near: float) -> Proposals:
    """`near` is the other end of the domain. What is cut off beside it has room."""
    sizes = [2**k for k in (0, 2, 4, 7, 14, 30) if 2**k > side * near][:4]
    starts = [number(side * size) for size in sizes]
    # The steps that leave the tail alone, and where it starts; from the nearest to the farthest.
    tails: list[tuple[list[Step], Term]] = [
        ([Split(beyond(c, x, side > 0, True))], c) for c in starts
    ]
    if (end := situation.constant_end(x, side < 0)) and side * near > 0:
        tails.insert(0, ([], end.term))

    def reduction(steps: list[Step], rule: Callable[..., Proposals], **more: Term) -> Reduction:
        return Reduction(steps, then=partial(rule, x=x, side=side, **more))

    yield from (reduction(steps, _by_the_greatest_term) for steps, _ in tails[:1])
    yield from (reduction(steps, _with_powers_taken_out) for steps, _ in tails[:1] + tails[-1:])
    yield from (reduction(steps, _growing, start=start) for steps, start in tails)
    yield from (reduction(steps, _falling) for steps, _ in tails)
    yield from (reduction(steps, _by_the_reciprocal, start=start) for steps, start in tails[:1])


def from_infinity(situation: TermSituation) -> Proposals:
    if len(situation.own_variables) == 1 == len(situation.variables) and situation.box:
        [(x, ends)] = situation.box.items()
        for side, end in zip((-1, 1), ends):
            if not iv.is_finite(end):
                yield from _falling(situation, x, side)


def _falling(situation: TermSituation, x: Term, side: int) -> Proposals:
    """The difference falls all the way out, towards a limit that is not negative."""

    def derive(situation: TermSituation) -> Proposals:
        if not situation.dips_below_zero(derivative(situation.gap, x), -side):
            yield cost_of_a_derivative(situation.gap)
            slope = situation.calculus.derivative(situation.gap, x)
            end = situation.constant_end(x, side < 0)
            limits, slope = (end.bounding(x),) if end else (), situation.calculus.simplest(slope)
            yield Reduction(
                [Derivative(x, (), side < 0, limits, slope, situation.is_strict)], DEEPER
            )

    yield from derive(situation)
    yield from after_isolating(situation, derive)


def _growing(
    situation: TermSituation, x: Term, side: int, start: Term, count: int = 0
) -> Proposals:
    if has_room_far_out(situation.conclusion, x, side):
        yield Reduction([], then=enclose)
        return
    if count:
        yield from _by_the_greatest_term(situation, x, side)
    if not is_transcendental(situation.gap):
        yield from _with_powers_taken_out(situation, x, side) if count else ()
    elif count < _MOST_TURNS:
        again = partial(_growing, x=x, side=side, start=start, count=count + 1)
        yield from growing_from(situation, x, start, side > 0, again)


def _by_the_greatest_term(situation: TermSituation, x: Term, side: int) -> Proposals:
    """Divide by it. The others then stay small, and an enclosure sees that."""
    calculus, far = situation.calculus, {x: (mpq(side * 300), mpq(side * 300))}

    def size_far_out(part: Term) -> iv.End:
        return iv.absolute(enclosure(part, far, 128))[1]

    for whole, below in ((calculus.expanded(situation.gap), ONE), calculus.fraction(situation.gap)):
        greatest = max(map(_without_waves, summands(whole)), key=size_far_out)
        gap = calculus.expanded(node("+", *(part / greatest for part in summands(whole))))
        factor = calculus.tidied(greatest / below)
        step = None if factor.is_constant else restated(situation, gap, factor)
        if step and has_room_far_out(step.inequality, x, side):
            yield Reduction([step], then=enclose)
            return


def _without_waves(product: Term) -> Term:
    def is_wave(factor: Term) -> bool:
        return (factor.args[0] if factor.head == "^" else factor).head in _PERIODIC

    factors = product.args if product.head == "*" else [product]
    return joined("*", [factor for factor in factors if not is_wave(factor)])


def _with_powers_taken_out(situation: TermSituation, x: Term, side: int) -> Proposals:
    """Once each polynomial is a power times what tends to a constant, less cancels far out."""
    [t] = situation.new_variables()
    steps, gap = _in_the_reciprocal(situation, x, side, t)
    claim = situation.alike(situation.calculus.tidied(substituted(gap, {t: side / x})))
    steps.append(Restate(claim, ONE))
    if has_room_far_out(claim, x, side):
        yield Reduction([*steps], then=enclose)
    else:
        for rule in (_falling, _by_the_greatest_term):
            yield Reduction(steps, then=partial(rule, x=x, side=side))


def _by_the_reciprocal(situation: TermSituation, x: Term, side: int, start: Term) -> Proposals:
    """With t = 1/|x|, infinity is the point 0, where derivatives can be taken."""
    calculus, [t] = situation.calculus, situation.new_variables()
    steps, gap = _in_the_reciprocal(situation, x, side, t)
    angles = {u: _turned(u, t) for u in subterms([gap]) if u.head == "atan"}
    gap = calculus.tidied(substituted(gap, angles))
    wild = (u for u in subterms([gap]) if u.head in (*_PERIODIC, "exp"))
    if not any(_sign_at_infinity(u.args[0], t) for u in wild):  # they would have no derivatives
        claim, near_zero = situation.alike(gap), (t > 0, t <= calculus.tidied(side / start))
        general = General(near_zero, holding(claim), (((t, side / x),),))
        yield Reduction([*steps, general, Restate(substituted(claim, {t: side / x}), ONE)])


def _in_the_reciprocal(
    situation: TermSituation, x: Term, side: int, t: Term
) -> tuple[list[Step], Term]:
    """Steps that take the highest power out of each polynomial; and the difference in t = 1/|x|."""
    calculus, gap = situation.calculus, situation.gap
    steps: list[Step] = []
    for polynomial in _polynomials(gap):
        power, rest = calculus.lowest_power(substituted(polynomial, {x: side / t}), t)
        product = substituted(t**power * rest, {t: side / x})
        steps.append(Replace(polynomial, product))
        gap = substituted(gap, {polynomial: product})
    in_t = substituted(substituted(gap, {side / x: t}), {x: side / t})
    return steps, calculus.with_powers_outside(in_t, t)


def _polynomials(gap: Term) -> list[Term]:
    """The largest sums that are polynomials, and are not mere summands of the difference."""
    functions = (term for term in subterms([gap]) if not term.is_polynomial and term.head != "+")
    inside = (arg for term in functions for arg in term.args)
    sums = [s for arg in inside if arg.is_polynomial for s in _outermost_sums(arg)]
    return list(dict.fromkeys(sums))


def _outermost_sums(term: Term) -> list[Term]:
    if term.is_constant or term.head == "+":
        return [term] * (not term.is_constant)
    return [found for arg in term.args for found in _outermost_sums(arg)]


def _turned(angle: Term, t: Term) -> Term:
    """atan(u) by atan(1/u), if u is infinite at 0."""
    side = _sign_at_infinity(angle.args[0], t)
    return mpq(side, 2) * PI - node("atan", 1 / angle.args[0]) if side else angle


def _sign_at_infinity(term: Term, t: Term) -> int:
    """0 if it stays finite as t tends to 0."""
    low, high = enclosure(term, {t: (1 / FAR,) * 2}, 256)
    return 0 if max(-high, low) < 2**20 else 1 if low > 0 else -1
