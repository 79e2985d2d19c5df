"""Derivatives, and the steps that a difference is not negative if it grows, or is concave.

>>> from ..terms import unknown
>>> x = unknown("x")
>>> derivative(x**3 + log(x), x)
(3 * (x ^ 2)) + (x ^ -1)
"""

from dataclasses import dataclass

from ..functions import ROWS, log
from ..integrals import is_continuous, is_differentiable, primed
from ..meaning import needs
from ..proof import require
from ..sequent import Sequent
from ..terms import (
    ONE,
    TRUE,
    ZERO,
    Term,
    all_of,
    is_formula,
    is_variable,
    node,
    substituted,
    subterms,
)
from .limits import limit
from .rewriting import gap_of

_CONTINUOUS = ("+", "*", "^", "pow", "max", "min", "provided")


@dataclass(frozen=True)
class Derivative:
    """By the mean value theorem, from `start` up (or down) to x, with all else held fixed.

    The way there is within the `limits`, for they bound x on its far side. The step leaves four
    claims: x is beyond the start and within the limits; the claim is true at the start; the
    difference is continuous on the way; and strictly between, it has the derivative `slope`, of the
    right sign. If `is_strict`, that sign is strict and x is not the start, where 0 is then enough.
    """

    x: Term
    start: tuple[Term, ...]  # one term; or none, to start from the limit at infinity
    is_upward: bool
    limits: tuple[Term, ...]
    slope: Term
    is_strict: bool
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        x, gap, order = self.x, gap_of(goal.conclusion), 1 if self.is_upward else -1
        require(is_variable(x), "a derivative is not by a real variable")
        require(not any(map(is_formula, (*self.start, self.slope))), "a formula is no number")
        require(len(self.start) < 2 and x not in subterms(self.start), "the start is not fixed")
        for bound in self.limits:
            require(bound.head in (">=", ">"), "a limit is not an inequality")
            end, moving = bound.args[::order]
            require(moving is x and x not in subterms([end]), "a limit is not on the far side")
        reached, passed = (
            all_of(*(node(head, *(x, start)[::order]) for start in self.start))
            for head in (">=", ">")
        )
        fixed = [h for h in goal.context.known if h.head != "and" and x not in subterms([h])]
        continuous = continuity_given_a_derivative(gap, x)
        on_the_way = Sequent((*fixed, *self.limits, reached), continuous)
        inside = (node(">", *bound.args) for bound in self.limits)
        between = on_the_way.claiming(continuous, passed, *inside, continuous)
        exact = derivative(gap, x)
        smooth = all_of(*needs(exact - self.slope))
        require(between.context.assuming(smooth).same(exact, self.slope), "a derivative is wrong")

        first = node(">=" if self.is_strict else goal.conclusion.head, *goal.conclusion.args)
        if self.start:
            has_values, first = substituted(all_of(continuous, first), {x: self.start[0]}).args
        else:
            has_values, first = TRUE, node(first.head, limit(gap, x, -order, goal.context), 0)
        sign = node(">" if self.is_strict else ">=", *(self.slope, ZERO)[::order])
        return [
            goal.claiming(all_of(passed if self.is_strict else reached, *self.limits)),
            goal.claiming(first, has_values),
            on_the_way,
            between.claiming(all_of(smooth, sign)),
        ]


@dataclass(frozen=True)
class Concave:
    """A concave difference lies above its chord, so only the two ends of x's range matter.

    The step leaves that x is between them; the claim at each; that the difference is continuous
    from one to the other; and that strictly between, its second derivative `bend` is not positive.
    If `is_strict`, that is negative and x is not an end, where 0 is then enough.
    """

    x: Term
    low: Term
    high: Term
    bend: Term
    is_strict: bool
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        x, gap, ends = self.x, gap_of(goal.conclusion), (self.low, self.high)
        require(is_variable(x) and x not in subterms(ends), "the ends are not fixed")
        require(not any(map(is_formula, (*ends, self.bend))), "a formula is no number")
        within, inside = all_of(x >= self.low, x <= self.high), all_of(x > self.low, x < self.high)
        fixed = [h for h in goal.context.known if h.head != "and" and x not in subterms([h])]
        continuous = continuity_given_a_derivative(gap, x)
        throughout = Sequent((*fixed, within), continuous)
        slope = derivative(gap, x)
        exact = derivative(slope, x)
        smooth = all_of(*needs(slope), *needs(exact - self.bend))
        sign = self.bend < 0 if self.is_strict else self.bend <= 0
        between = throughout.claiming(all_of(smooth, sign), inside, continuous)
        require(between.context.assuming(smooth).same(exact, self.bend), "a derivative is wrong")

        weak = node(">=" if self.is_strict else goal.conclusion.head, *goal.conclusion.args)
        at_the_ends = (substituted(all_of(weak, continuous), {x: end}).args for end in ends)
        return [
            goal.claiming(inside if self.is_strict else within),
            *(goal.claiming(claim, has_values) for claim, has_values in at_the_ends),
            throughout,
            between,
        ]


@dataclass(frozen=True)
class Shift:
    """A difference that falls from x to x + 1, and so on for ever, is above its limit.

    The step leaves that x is within the `limits`, which bound it from below; that the limit at
    infinity is not negative; and that within them, the difference has a value and falls.
    """

    x: Term
    limits: tuple[Term, ...]
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        x, gap = self.x, gap_of(goal.conclusion)
        require(is_variable(x), "a shift is not of a real variable")
        for bound in self.limits:
            is_below = bound.head in (">=", ">") and bound.args[0] is x
            require(is_below and x not in subterms(bound.args[1:]), "a limit is not a lower one")
        fixed = [h for h in goal.context.known if h.head != "and" and x not in subterms([h])]
        falls = node(goal.conclusion.head, gap, substituted(gap, {x: x + 1}))
        return [
            goal.claiming(all_of(*self.limits)),
            goal.claiming(limit(gap, x, 1, goal.context) >= 0),
            Sequent((*fixed, *self.limits), all_of(*needs(falls), falls)),
        ]


def derivative(root: Term, x: Term) -> Term:
    """Wherever both have values, the term is differentiable and this is its derivative."""
    found = {x: ONE}
    for term in subterms([root]):
        moving = [k for k, arg in enumerate(term.args) if arg in found]
        if moving and not is_formula(term):
            parts = [_times(partial_derivative(term, k), found[term.args[k]]) for k in moving]
            found[term] = node("+", *parts) if len(parts) > 1 else parts[0]
        elif moving:
            found[term] = term  # whatever has a condition that moves is refused in its turn
    return found.get(root, ZERO)


def partial_derivative(term: Term, k: int) -> Term:
    """By argument number k."""
    head, args = term.head, term.args
    if head == "+":
        return ONE
    if head == "*":
        return _times(*args[:k], *args[k + 1 :])
    if head == "^":
        return term.value * args[0] ** (term.value - 1) if term.value else ZERO
    if head == "pow":
        return term * log(args[0]) if k else args[1] * term / args[0]
    if head == "unknown" and len(args) == 1:
        return node("provided", primed(term), is_differentiable(term))
    if head in ROWS and k < ROWS[head].orders:
        return ZERO**-1  # which has no value
    rule = ROWS[head].derivative if head in ROWS else None
    if rule is None:
        require(False, f"the derivative of {head} is not known")
    return rule(term, *args)  # type: ignore[misc]


def _times(*factors: Term) -> Term:
    kept = [factor for factor in factors if factor is not ONE] or [ONE]
    return node("*", *kept) if len(kept) > 1 else kept[0]


def continuity(root: Term, x: Term) -> Term:
    """State what makes the term continuous in x, on a set where this holds throughout."""
    moving, found = {x}, [*needs(root)]
    for term in subterms([root]):
        if not moving.isdisjoint(term.args):
            moving.add(term)
            row = ROWS.get(term.head)
            if term.head == "unknown":
                found.append(is_continuous(term))
            elif not (is_formula(term) or term.head in _CONTINUOUS):
                is_smooth = row and row.derivative and moving.isdisjoint(term.args[: row.orders])
                require(is_smooth, f"{term.head} is not known to be continuous")
    return all_of(*found, *_positive_bases(root, x))


def continuity_given_a_derivative(root: Term, x: Term) -> Term:
    """State the same of a term that has a derivative somewhere on that set."""
    return all_of(*needs(root), *_positive_bases(root, x))


def _positive_bases(root: Term, x: Term) -> list[Term]:
    """A power whose exponent moves need not be continuous where its base is 0."""
    powers = (term for term in subterms([root]) if term.head == "pow")
    return [term.args[0] > 0 for term in powers if x in subterms(term.args[1:])]
