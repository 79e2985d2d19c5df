"""Closed intervals with exact rational ends, or infinite ones.

Sums and products are exact. Arb gives the other functions at single points, as balls that surely
hold the true value. (A ball is too coarse for a wide interval, which is why two ends are kept.) An
operation encloses the values that it has: the root of [-1, 4] is [0, 2].

>>> with precision(53):
...     power((mpq(-1), mpq(4)), mpq(1, 2)), power((mpq(0), mpq(2)), mpq(-1))
((mpq(0,1), mpq(2,1)), (mpq(1,2), mpfr('inf')))
"""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeAlias

import flint
from gmpy2 import iroot, mpfr, mpq, mpz

End: TypeAlias = Any  # an mpq, or an infinity
Interval: TypeAlias = tuple[End, End]

INFINITY = mpfr("inf")
WHOLE_LINE = (-INFINITY, INFINITY)
_ZERO, _ONE = mpq(0), mpq(1)
_ARB = threading.RLock()


@contextmanager
def precision(bits: int, terms: int = 10) -> Iterator[None]:
    """Arb's settings belong to the whole process. They affect its sharpness, never its rigour."""
    with _ARB:
        saved = flint.ctx.prec, flint.ctx.cap
        flint.ctx.prec, flint.ctx.cap = bits, terms
        try:
            yield
        finally:
            flint.ctx.prec, flint.ctx.cap = saved


def is_finite(end: End) -> bool:
    return type(end) is mpq


def add(a: Interval, b: Interval) -> Interval:
    return a[0] + b[0], a[1] + b[1]


def negate(a: Interval) -> Interval:
    return -a[1], -a[0]


def meet(a: Interval, b: Interval) -> Interval | None:
    low, high = max(a[0], b[0]), min(a[1], b[1])
    return (low, high) if low <= high else None


def join(a: Interval, b: Interval) -> Interval:
    return min(a[0], b[0]), max(a[1], b[1])


def combination(parts: Iterable[tuple[mpq, Interval]]) -> Interval:
    """The sum of these multiples. No coefficient is 0."""
    low = high = _ZERO
    for c, a in parts:
        least, most = a if c > _ZERO else a[::-1]
        low, high = low + c * least, high + c * most
    return low, high


def multiply(a: Interval, b: Interval) -> Interval:
    if a[0] > _ZERO and b[0] > _ZERO:
        return a[0] * b[0], a[1] * b[1]
    products = [x * y if x and y else _ZERO for x in a for y in b]
    return min(products), max(products)


def quotient(a: Interval, b: Interval) -> Interval:
    """It holds each number that, times one in b, is in a."""
    if a[0] <= _ZERO <= a[1] and b[0] <= _ZERO <= b[1]:
        return WHOLE_LINE
    return multiply(a, reciprocal(b))


def reciprocal(a: Interval) -> Interval:
    low, high = a
    if high <= 0 and low < 0:
        return negate(reciprocal(negate(a)))
    if low < 0 or not high:
        return WHOLE_LINE
    return 1 / high if is_finite(high) else _ZERO, 1 / low if low else INFINITY


def absolute(a: Interval) -> Interval:
    return max(a[0], -a[1], _ZERO), max(-a[0], a[1])


def power(a: Interval, k: mpq) -> Interval:
    if k <= 0:
        return reciprocal(power(a, -k)) if k else (_ONE, _ONE)
    if k.denominator > 1:
        a = max(a[0], _ZERO), max(a[1], _ZERO)
    elif k % 2 == 0:
        a = absolute(a)
    left = _odd_power(a[0], k)
    return left if a[0] == a[1] else (left[0], _odd_power(a[1], k)[1])


def _odd_power(x: End, k: mpq) -> Interval:
    """The sign of x, times |x|**k. It is exact where the result is rational and not too long."""
    if not is_finite(x) or not x:
        return x, x
    if x < _ZERO:
        return negate(_odd_power(-x, k))
    p, q = k.as_integer_ratio()
    if max(p, q) * _length(x) <= 16 * flint.ctx.prec:
        if q == 1:
            return (x**p,) * 2
        top, bottom = iroot(x.numerator, q), iroot(x.denominator, q)
        if top[1] and bottom[1]:
            return (mpq(top[0], bottom[0]) ** p,) * 2
    low, high = ends(ball(x) ** ball(k))
    return max(low, _ZERO), high


def increasing(
    function: Callable[[Any], Any], a: Interval, domain: Interval, limits: Interval
) -> Interval:
    """For a function that increases on `domain`, and whose values lie within `limits`."""

    def at(x: End) -> Interval:
        x = min(max(x, domain[0]), domain[1])
        return ends(function(ball(x))) if is_finite(x) else WHOLE_LINE

    left = at(a[0])
    right = left if a[0] == a[1] else at(a[1])
    return max(left[0], limits[0]), min(right[1], limits[1])


def wave(function: str, a: Interval) -> Interval:
    """sin or cos. Away from its ends, it is extreme only at a peak or a trough."""
    if not a[1] - a[0] < 7:
        return -_ONE, _ONE
    (left, (first, _)), (right, (_, last)) = (_on_a_wave(function, x, flint.ctx.prec) for x in a)
    values = [*left, *right]
    if a[0] < a[1]:
        if not last - first < 3:
            return -_ONE, _ONE
        values += [-_ONE if k % 2 else _ONE for k in range(-(-first // 1), last // 1 + 1)]
    return max(min(values), -_ONE), min(max(values), _ONE)


@lru_cache(maxsize=4_096)  # the halves of a box share its ends
def _on_a_wave(function: str, x: mpq, bits: int) -> tuple[Interval, Interval]:
    """Its value, and the half turns from its first peak."""
    angle = ball(x)
    turns = angle / flint.arb.pi() - (0.5 if function == "sin" else 0)
    return ends(getattr(angle, function)()), ends(turns)


def ball(x: mpq) -> Any:
    return flint.arb(flint.fmpq(int(x.numerator), int(x.denominator)))


def hull(a: Interval) -> Any:
    return ball(a[0]).union(ball(a[1]))


def ends(x: Any) -> Interval:
    if not x.is_finite():
        return WHOLE_LINE
    return _dyadic(*map(int, x.lower().man_exp())), -_dyadic(*map(int, (-x).lower().man_exp()))


def shortened(a: Interval) -> Interval:
    """Rounded outwards if an end has grown long, which keeps the cost of each operation bounded."""
    most = 6 * flint.ctx.prec
    low, high = a
    if type(low) is mpq and _length(low) > most:
        low = ends(ball(low))[0]
    if type(high) is mpq and _length(high) > most:
        high = ends(ball(high))[1]
    return low, high


def _length(x: mpq) -> int:
    return int(x.numerator.bit_length() + x.denominator.bit_length())


def _dyadic(mantissa: int, exponent: int) -> End:
    """At most mantissa * 2**exponent, and equal to it unless that is enormous or minute."""
    reach, size = 14 * flint.ctx.prec, mantissa.bit_length() + exponent
    if size > reach:
        return mpq(mpz(1) << reach) if mantissa > 0 else -INFINITY
    if size < -reach:
        return _ZERO if mantissa >= 0 else mpq(-1, mpz(1) << reach)
    return mpq(mantissa << exponent) if exponent >= 0 else mpq(mantissa, mpz(1) << -exponent)
