"""The steps on sums, series and integrals: comparing, convergence, cutting and quadrature."""

import heapq
from dataclasses import dataclass
from functools import lru_cache, reduce

from gmpy2 import mpq

from .. import intervals as iv
from ..context import Context
from ..evaluation import YES
from ..functions import log
from ..integrals import Range, converges, is_total, may_diverge, over, range_of_total
from ..intervals import WHOLE_LINE, Interval
from ..meaning import needs
from ..polynomials.polynomial import Rational
from ..proof import require
from ..sequent import Sequent
from ..series import is_series, summand
from ..terms import (
    ZERO,
    Term,
    all_of,
    equal,
    is_formula,
    is_variable,
    node,
    substituted,
    subterms,
    unequal,
    unknown,
    whole,
)
from .derivative import continuity, continuity_given_a_derivative, derivative
from .forms import by_taylor
from .limits import limit
from .rewriting import gap_of

MOST_BITS_IN_AN_INTEGRAL = 512
_MOST_PIECES = 300


@dataclass(frozen=True)
class Termwise:
    """The difference of the sides is made of totals of one length, so it is one total, over k.

    The logarithm of a positive product counts as a sum. The rest of the difference is the growth of
    `primitive` over the range, which telescopes, and an equal `share` for each k. A total that is
    `bounding` has no negative term. So each term of a sum is at most the sum, and an integral that
    is not positive has an integrand that is 0 almost everywhere.

    It leaves that the limits are in order, and that each total converges; and that at each k, the
    terms together have the right sign.
    """

    sums: tuple[tuple[Term, Term], ...]  # each with its coefficient; k runs as in the first
    share: Term
    k: Term
    primitive: Term = ZERO  # a function of k
    bounding: tuple[Term, ...] = ()
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        k, relation, context = self.k, goal.conclusion.head, goal.context
        numbers = (self.share, *(part for pair in self.sums for part in pair), *self.bounding)
        require(not any(map(is_formula, (*numbers, self.primitive))), "a formula is no number")
        require(self.sums and relation in (">=", ">", "=="), "there is nothing to add up")
        _require_new(k, goal, *numbers)
        low, high, is_discrete = limits = range_of_summands(self.sums[0][1])
        conditions, asked, assumed = list[Term](), list[Term](), [*inside(k, limits)]

        def at_k(term: Term) -> Term:
            a, b, is_alike = range_of_summands(term)
            require(
                (a is None, b is None, is_alike) == (low is None, high is None, is_discrete),
                "two ranges differ",
            )
            conditions.extend(whole(end) for end in (a, b) if end and is_discrete)
            pairs = [(own, end) for own, end in ((a, low), (b, high)) if own and end]
            if len(pairs) == 2:
                conditions.append(equal(pairs[1][0] - pairs[0][0], pairs[1][1] - pairs[0][1]))
            index = next((k + (own - end) for own, end in pairs[:1] if own is not end), k)
            if term.head != "log":
                conditions.extend([converges(term)] * may_diverge(term))
                return summand(term, index)
            conditions.append(term.args[0] > 0)
            assumed.append(unequal(factor := summand(term.args[0], index), 0))
            asked.append(factor > 0)
            return log(factor)

        terms = [self.share, *(c * at_k(s) for c, s in self.sums)]
        exceptions = []
        for bound in self.bounding:
            asked.append((own := at_k(bound)) >= 0)
            conditions += [] if is_discrete else [bound <= 0]
            exceptions.append(own > (bound if is_discrete else 0))
        rest, order = [c * s for c, s in self.sums], ">" if relation == ">" else ">="
        if self.primitive is not ZERO:
            ends = [value_at_an_end(self.primitive, k, limits, side, context) for side in (1, -1)]
            rest.append(ends[0][0] - ends[1][0])
            order = ">" if any(is_a_limit for _, is_a_limit in ends) else order
            terms.append(growth := growth_of(self.primitive, k, is_discrete))
            smooth = [] if is_discrete else continuity_given_a_derivative(self.primitive, k).args
            asked.append(all_of(*smooth, *needs(growth)))
        if low and high:
            length = high - low + 1 if is_discrete else high - low
            rest.insert(0, length * self.share)
            conditions.append(node(order, length, 0))
        else:
            require(self.share is ZERO, "an infinite range has no equal shares")
        gap = gap_of(node(">=", *goal.conclusion.args))
        require(context.same(gap, node("+", *rest)), "the sums are not the claim")
        each = node(relation, node("+", *terms), 0)
        each = node("or", *exceptions, each) if exceptions else each
        return [
            goal.claiming(all_of(*conditions)),
            goal.claiming(all_of(*asked, each) if asked else each, *assumed),
        ]


@dataclass(frozen=True)
class Converges:
    """A total converges if its summand, at k, is never too large. The claim may then assume that.

    The summand has a value at each k, and an integrand is continuous. That is enough at a finite
    end, if it holds there too. Otherwise the end has a power p, and the summand times the p-th
    power of the distance has a finite limit there: with p > 1 at infinity, and p < 1 at a finite
    end. That may be asked of a continuous `bound` on the size of the summand, in its place.
    """

    total: Term
    k: Term
    powers: tuple[tuple[Term, ...], tuple[Term, ...]]  # for each end, one or none
    bound: tuple[Term, ...] = ()  # one or none
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        require(may_diverge(self.total), "what is to converge is no series or integral")
        k, limits, powers = self.k, range_of_total(self.total), (*self.powers[0], *self.powers[1])
        require(not any(map(is_formula, (*powers, *self.bound))), "a formula is no number")
        _require_new(k, goal, self.total, *powers)
        own = summand(self.total, k)
        size = (*self.bound, own)[0]
        asked = (
            [*needs(own), *needs(size)]
            if limits.is_discrete
            else [*continuity(own, k).args, *continuity(size, k).args]
        )
        conditions, where = [], []
        for end, side, power in zip(limits[:2], (-1, 1), self.powers):
            if end and (limits.is_discrete or not power):
                conditions += [whole(end)] * limits.is_discrete
                where.append(k <= end if side > 0 else k >= end)
                continue
            require(power, "an infinite end needs a power")
            [p, *_] = power
            far = substituted(size, {k: end - side / k if end else side * k if side < 0 else k})
            limit(times_a_power(far, k, -p if end else p), k, 1, goal.context)
            conditions.append(p < 1 if end else p > 1)
            where += [k < end if side > 0 else k > end] if end else []
        if limits.low and limits.high:
            conditions.append(node(">" if powers else ">=", limits.high, limits.low))
        asked += [node("abs", own) <= size] if self.bound else []
        return [
            goal.claiming(all_of(*conditions)),
            goal.claiming(all_of(*asked), *[whole(k)] * limits.is_discrete, *where),
            goal.claiming(goal.conclusion, converges(self.total)),
        ]


@dataclass(frozen=True)
class Parts:
    """A total that converges is the sum of its parts up to `middle` and beyond, which converge.

    With no middle, an integral is the opposite of the one that runs the other way, and converges if
    that does. The step leaves its conditions, and the claim with all this known.
    """

    total: Term
    middle: tuple[Term, ...]  # one or none
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        require(may_diverge(self.total), "what is cut is no series or integral")
        require(not any(map(is_formula, self.middle)), "a formula is no number")
        (low, high, is_discrete), parts = range_of_total(self.total), self.parts()
        if self.middle:
            ends = [end for end in (low, self.middle[0], high) if end]
            conditions = [converges(self.total), *(a <= b for a, b in zip(ends, ends[1:]))]
            conditions += [*map(whole, ends)] * is_discrete
        else:
            conditions = [converges(*parts)]
        learnt = [converges(part) for part in (self.total, *parts) if may_diverge(part)]
        value = node("+", *parts) if self.middle else -parts[0]
        return [
            goal.claiming(all_of(*conditions)),
            goal.claiming(goal.conclusion, *learnt, equal(self.total, value)),
        ]

    def parts(self) -> list[Term]:
        low, high, is_discrete = range_of_total(self.total)
        if not self.middle:
            require(low and high, "an infinite range is turned round")
            return [over(self.total, high, low)]
        after = middle = self.middle[0]
        if is_discrete:
            after = (
                node("number", value=middle.value + 1) if middle.head == "number" else middle + 1
            )
        return [over(self.total, low, middle), over(self.total, after, high)]


@dataclass(frozen=True)
class Quadrature:
    """An integral of numbers converges, and lies between two rationals. The claim may use that."""

    integral: Term
    low: Rational
    high: Rational
    bits: int
    on_terms = True

    def reduce(self, goal: Sequent) -> list[Sequent]:
        low, high = quadrature(self.integral, self.bits)
        require(self.low <= low and high <= self.high, "an integral is not within its bounds")
        known = converges(self.integral), self.integral >= self.low, self.integral <= self.high
        return [goal.claiming(goal.conclusion, *known)]


def range_of_summands(term: Term) -> Range:
    """Return the range of a total, or of the product of which this is the logarithm."""
    if term.head == "log" and is_series(term.args[0]) and term.args[0].value.name == "product":
        return Range(term.args[0].args[0], term.args[0].args[1], True)
    require(is_total(term), "what is taken term by term is no sum")
    return range_of_total(term)


def inside(k: Term, limits: Range) -> list[Term]:
    """State that k is an index of the sum, or lies strictly between the limits of the integral."""
    low, high, is_discrete = limits
    relation = ">=" if is_discrete else ">"
    ends = [node(relation, *pair) for pair in ((k, low), (high, k)) if all(pair)]
    return [whole(k), *ends] if is_discrete else ends


def growth_of(primitive: Term, k: Term, is_discrete: bool) -> Term:
    return (
        substituted(primitive, {k: k + 1}) - primitive if is_discrete else derivative(primitive, k)
    )


def value_at_an_end(
    primitive: Term, k: Term, limits: Range, side: int, context: Context
) -> tuple[Term, bool]:
    """Return the value of a function that is smooth inside, and whether that is a limit."""
    end = limits.high if side > 0 else limits.low
    if end is None:
        return limit(primitive, k, side, context), True
    if limits.is_discrete:
        return substituted(primitive, {k: end + 1 if side > 0 else end}), False
    if context.shows(substituted(continuity_given_a_derivative(primitive, k), {k: end})):
        return substituted(primitive, {k: end}), False
    return limit(substituted(primitive, {k: end - side / k}), k, 1, context), True


def times_a_power(term: Term, k: Term, p: Term) -> Term:
    power = k**p.value if p.head == "number" else node("pow", k, p)
    return node("*", power, *(term.args if term.head == "*" else [term]))


def is_of_numbers(term: Term) -> bool:
    """Tell whether it is an integral over a finite range, with no unknown but its own variable."""
    is_finite = may_diverge(term) and term.value.name == "integral"
    return is_finite and all(u.is_constant for u in (*term.args, summand(term, ZERO)))


@lru_cache(maxsize=64)
def quadrature(integral: Term, bits: int) -> Interval:
    """Enclose an integral of numbers over a finite range. The ends are finite only if it converges.

    The range is mapped onto [0, 1], and the piece that is least well known is halved each time.
    """
    require(is_of_numbers(integral), "it is no integral of numbers over a finite range")
    require(16 <= bits <= MOST_BITS_IN_AN_INTEGRAL, "the precision is out of range")
    s, (a, b), order = unknown("#"), integral.args[:2], min(2 * (bits // 8) + 4, 40)
    f = (b - a) * summand(integral, a + (b - a) * s)
    has_value = all_of(*needs(f))
    nodes = [term for term in subterms([has_value, f]) if term is not s]

    def piece(low: mpq, high: mpq) -> tuple[iv.End, mpq, mpq, Interval]:
        values, radius = {s: (low, high)}, (high - low) / 2
        pairs = by_taylor(nodes, values, s, order)
        found = (
            iv.multiply(values[f], (2 * radius,) * 2) if values[has_value] == YES else WHOLE_LINE
        )
        if f in pairs and values[has_value] == YES:  # the odd powers add up to 0
            r = iv.ball(radius)
            parts = (
                pairs[f][j == order][j] * 2 * r ** (j + 1) / (j + 1) for j in range(0, order + 1, 2)
            )
            found = iv.meet(found, iv.ends(sum(parts))) or found
        return found[0] - found[1], low, high, found

    with iv.precision(bits + 32, order + 1):
        pieces = [piece(mpq(0), mpq(1))]
        while True:
            low, high = reduce(lambda u, v: iv.shortened(iv.add(u, v)), (p[3] for p in pieces))
            is_sharp = iv.is_finite(high - low) and (high - low) * 2**bits <= max(-low, high)
            if (
                is_sharp
                or len(pieces) >= _MOST_PIECES
                or pieces[0][2] - pieces[0][1] < mpq(1, 2**bits)
            ):
                return low, high
            _, start, end, _ = heapq.heappop(pieces)
            heapq.heappush(pieces, piece(start, middle := (start + end) / 2))
            heapq.heappush(pieces, piece(middle, end))


def _require_new(k: Term, goal: Sequent, *others: Term) -> None:
    everything = subterms([*goal.context.known, goal.conclusion, *others])
    require(is_variable(k) and k not in everything, "an index is not new")
