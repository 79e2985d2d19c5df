"""The steps that end a proof, or nearly: sums of squares, and Bernstein's products."""

import math
from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from ...checker.polynomials import polynomial as poly
from ...checker.polynomials.binomials import Block, Squares
from ...checker.polynomials.polynomial import Polynomial, Rational
from ...checker.polynomials.radicals import Number, Radical
from ...checker.proof import Proof
from ...checker.terms import Term, equal, node, number
from ...numerics.full_blocks import written_out
from .facts import Unproved
from .identities import equate
from .many_squares import by_computing, is_worth_computing
from .notation import gap, plus, raised, times
from .place import Place, Rule, Writer
from .scope import CoqScope

Side = tuple[int, Rational, Rational]


def _squares(scope: CoqScope, at: Place) -> None:
    if is_worth_computing(at.step, at.goal):
        by_computing(scope, at, at.step)
    else:
        _binomials(scope, at, at.step.blocks, at.write(at.step.monomials))


def _compact(scope: CoqScope, at: Place) -> None:
    whole = written_out(at.proof).step
    if isinstance(whole, Squares) and is_worth_computing(whole, at.goal):
        by_computing(scope, at, whole)
    else:
        alone = written_out(Proof(at.step, (Proof(Squares((), {})),))).step
        assert isinstance(alone, Squares)
        _binomials(scope, at, alone.blocks, at.use(scope, 0))


def _binomials(scope: CoqScope, at: Place, blocks: Sequence[Block], rest: Term) -> None:
    bases, indices = _odd_roots(scope, at, blocks)
    sums = [(at.write(b.expand()), _block(b, Writer(bases), indices)) for b in blocks]

    def is_proved(inner: CoqScope) -> bool:
        for pair in sums:
            equate(inner, *pair)
        at.conclude(inner, plus(*(circuit for circuit, _ in sums), rest))
        return bool(inner.evident(inner.goal))

    # A strict claim. Where one side of a square is 0 and the other is not, the square is positive.
    left = [*bases]
    while not is_proved(scope):
        for x in left:
            trial = scope.branch()
            trial.suppose([equal(x, 0)])
            if is_proved(trial):
                break
        else:
            raise Unproved
        left.remove(x)
        with scope.case(equal(x, 0)) as inner:
            is_proved(inner)


def _odd_roots(scope: CoqScope, at: Place, blocks: Sequence[Block]) -> tuple[list[Term], list[int]]:
    """A real variable with fractional powers is written as a power of its root."""
    bases, indices = [*at.write.values], [1] * at.goal.size
    for i in at.goal.real_variables:
        k = math.lcm(*(int(mpq(p[i], b.scale).denominator) for b in blocks for p in b.points))
        if k > 1:
            x, bases[i], indices[i] = bases[i], node("odd_root", bases[i], value=k), k
            scope.memo["law", x] = bases[i] ** k, f"(eq_sym (odd_root_power {k // 2} _))"
    return bases, indices


def _block(block: Block, write: Writer, indices: Sequence[int]) -> Term:
    def monomial(position: int, power: Rational) -> Term:
        return write.monomial(
            tuple(a * k * power for a, k in zip(block.exponent(position), indices))
        )

    half = mpq(1, 2)
    squares = [
        times(_number(c), gap(monomial(v, half), times(_number(ratio), monomial(w, half))) ** 2)
        for c, ratio, v, w, _ in block.squares
    ]
    return plus(*squares, *(times(_number(c), monomial(i, 1)) for c, i in block.monomials))


def _number(c: Number) -> Term | Rational:
    if not isinstance(c, Radical):
        return c
    return plus(*(times(d, *(number(base) ** k for base, k in roots)) for roots, d in c.terms))


def _box(scope: CoqScope, at: Place) -> None:
    at.use_all(scope)
    _piece(scope, at, list(at.step.sides), iter(at.step.cuts))


def _piece(scope: CoqScope, at: Place, sides: list[Side], cuts: Iterator[int]) -> None:
    if (cut := next(cuts)) < 0:
        at.conclude(scope, _bernstein(at, at.goal.polynomial, sides))
        return
    i, low, high = sides[cut]
    lower, upper = [*sides], [*sides]
    lower[cut], upper[cut] = (i, low, (low + high) / 2), (i, (low + high) / 2, high)
    below, above = _distances(at, lower[cut])[1], _distances(at, upper[cut])[0]
    with scope.case(below >= 0) as inner:
        _piece(inner, at, lower, cuts)
    equate(scope, above, -1 * below)
    _piece(scope, at, upper, cuts)


def _distances(at: Place, side: Side) -> tuple[Term, Term]:
    i, low, high = side
    x, one = poly.variable(i, at.goal.size), poly.constant(1, at.goal.size)
    from_low, to_high = (
        poly.subtract(x, poly.scale(one, low)),
        poly.subtract(poly.scale(one, high), x),
    )
    return at.write(from_low), at.write(to_high)


def _bernstein(at: Place, f: Polynomial, sides: list[Side]) -> Term:
    """As a form in the distances to the ends of the first side, and so on for its coefficients."""
    if not sides:
        return at.write(f)
    (i, low, high), d = sides[0], int(max(e[sides[0][0]] for e in at.goal.polynomial))
    rows: list[list[Polynomial]] = [[] for _ in range(d + 1)]
    for e, c in f.items():
        # With a + b = 1, x**j is (high*a + low*b)**j * (a + b)**(d - j). Here b is left out.
        j = int(e[i])
        line = poly.add({(1,): mpq(high), (0,): mpq(low)})
        for (k,), share in poly.product(
            [(line, j), ({(1,): mpq(1), (0,): mpq(1)}, d - j)], 1
        ).items():
            rows[k].append({poly.with_power(e, i, 0): c * share / (high - low) ** d})
    a, b = _distances(at, sides[0])
    summands = [
        times(*(raised(x, j) for x, j in ((a, k), (b, d - k)) if j), _bernstein(at, g, sides[1:]))
        for k, row in enumerate(rows)
        if (g := poly.add(*row))
    ]
    return plus(*summands)


RULES: dict[str, Rule] = {
    "squares": _squares,
    "compact": _compact,
    "box": _box,
}
