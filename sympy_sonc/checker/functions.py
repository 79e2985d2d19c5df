"""The table of functions. A row is all that the checker knows of one.

In a row, `u` and `v` are the arguments and `t` is the function's value. Everything in it is about
the points where the function has a value, except `signs`, which allows for the 0 that stands in for
a missing one. A row that has the name of one of SymPy's functions is read as that function.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import flint
from flint import acb, arb, arb_series
from gmpy2 import mpq

from ..base.budget import afford, spend
from ..errors import InvalidInputError
from . import intervals as iv
from .intervals import INFINITY, WHOLE_LINE, Interval
from .proof import require
from .terms import ONE, ZERO, Term, all_of, any_of, equal, node, number, unequal, whole

exp, log, sin, cos, floor = (partial(node, name) for name in ("exp", "log", "sin", "cos", "floor"))
PI, HALF = node("pi"), mpq(1, 2)
HIGHEST_ORDER = 200  # of a function such as Bessel's; Arb cannot be interrupted

_0, _1 = mpq(0), mpq(1)
_FROM_0, _UP_TO_1, _UNIT = (_0, INFINITY), (-INFINITY, _1), (-_1, _1)
# The signs of the value, for an argument that is negative, 0 and positive.
_ANY, _POSITIVE, _ODD = ({-1, 0, 1},) * 3, ({1},) * 3, ({-1}, {0}, {1})
_WEAKLY_ODD = ({-1, 0}, {0}, {0, 1})


class Row(NamedTuple):
    enclose: Callable[..., Interval]  # the values, for arguments in these intervals
    arity: int | None = 1  # None for any number from 1 up
    signs: tuple[set[int], ...] = _ANY
    range: Callable[..., tuple[Term, ...]] = lambda *u: ()  # unless these hold, it is not real
    no_pole: Callable[..., tuple[Term, ...]] = lambda *u: ()  # unless these do, it is infinite
    same_as: Callable[..., Term] | None = None  # its definition by other functions
    facts: Callable[..., tuple[Term, ...]] = lambda t, *u: ()
    # With a derivative, it is continuous where it has a value, and smooth where that has one too.
    derivative: Callable[..., Term] | None = None
    series: Callable[..., Any] | None = None  # of Arb's power series
    increases: bool = False  # strictly
    at_infinity: tuple[Term | int | None, ...] = (None, None)  # its limits; 1 and -1 are infinite
    signed: tuple[tuple[Any, Any, int], ...] = ()  # its sign strictly between two ends, or None
    orders: int = 0  # so many arguments come first, and are held fixed in all of the above
    values: tuple[tuple[Any, Term], ...] = ()  # at some rationals
    next_value: Callable[..., Term] | None = None  # at u + 1, for u > 0
    # As u tends to infinity, it is the first term plus a bounded multiple of the second.
    far_out: Callable[..., tuple[Term, Term]] | None = None


def _rising(
    name: str, domain: Interval = WHOLE_LINE, limits: Interval = WHOLE_LINE
) -> Callable[[Interval], Interval]:
    return lambda u: iv.increasing(getattr(arb, name), u, domain, limits)


def _constant(value: Callable[[], Any]) -> Row:
    return Row(lambda: iv.ends(value()), arity=0)


def _floor(u: Interval) -> Interval:
    low, high = (mpq(end // 1) if iv.is_finite(end) else end for end in u)
    return low, high


def _step(u: Interval, below: Interval, at_zero: Interval, above: Interval) -> Interval:
    parts = [below] * (u[0] < 0) + [at_zero] * (u[0] <= 0 <= u[1]) + [above] * (u[1] > 0)
    return min(low for low, _ in parts), max(high for _, high in parts)


def _step_facts(t: Term, u: Term, below: int, at_zero: Term | int) -> tuple[Term, ...]:
    cases = ((u > 0, 1), (u < 0, below), (equal(u, 0), at_zero))
    return (any_of(*(all_of(where, equal(t, value)) for where, value in cases)),)


def _alike_in_sign(t: Term, u: Term) -> Term:
    return any_of(all_of(u >= 0, t >= 0), all_of(u <= 0, t <= 0))


def _atan(u: Interval) -> Interval:
    limit = iv.ends(arb.pi() / 2)[1]
    return _rising("atan", limits=(-limit, limit))(u)


def _tan(u: Interval) -> Interval:
    low, high = iv.wave("cos", u)
    return WHOLE_LINE if low <= 0 <= high else _rising("tan")(u)


def _asin(u: Interval) -> Interval:
    limit = iv.ends(arb.pi() / 2)[1]
    return _rising("asin", _UNIT, (-limit, limit))(u)


def _dipping(name: str, least: mpq, u: Interval) -> Interval:
    """For positive u. It falls to a minimum between 1.4616 and 1.4617, and then rises."""
    values = [iv.ends(getattr(iv.ball(x), name)()) if 0 < x < INFINITY else WHOLE_LINE for x in u]
    is_falling, is_rising = u[1] < mpq(14616, 10000), u[0] > mpq(14617, 10000)
    low = values[1][0] if is_falling or u[0] == u[1] else values[0][0] if is_rising else least
    return max(low, least), max(values[0][1], values[1][1])


def _gamma(u: Interval) -> Interval:
    if u[0] >= 0:
        return _dipping("gamma", mpq(885603, 10**6), u)
    return _on_a_ball(arb.gamma, u)


def _no_pole_of_gamma(u: Term) -> tuple[Term, ...]:
    return (any_of(u > 0, unequal(u, floor(u))),)


def _on_a_ball(function: Callable[[Any], Any], u: Interval) -> Interval:
    return iv.ends(function(iv.hull(u))) if iv.is_finite(u[1] - u[0]) else WHOLE_LINE


def _falling(function: Callable[[Any], Any], u: Interval, domain: Interval = _FROM_0) -> Interval:
    """Enclose a positive function that decreases on the domain."""
    return iv.increasing(lambda x: function(-x), iv.negate(u), iv.negate(domain), _FROM_0)


def _of_one_order(enclose: Callable[[mpq, Interval], Interval]) -> Callable[..., Interval]:
    return lambda n, u: (
        enclose(n[0], u) if n[0] == n[1] and abs(n[0]) <= HIGHEST_ORDER else WHOLE_LINE
    )


def _by_derivatives(derivative: Callable[..., Any]) -> Callable[..., Any]:
    """Make the rule for power series from `derivative(k, *orders, x)`, which is the k-th at x."""

    def series(*args: Any) -> Any:
        *orders, u = args
        if any(n.length() > 1 or not abs(n[0]) <= HIGHEST_ORDER for n in orders):
            return None
        spend(100 * u.prec)
        total, step = arb_series([], u.prec), arb_series([0, *u.coeffs()[1:]], u.prec)
        for k in reversed(range(u.prec)):
            total = total * step + derivative(k, *(n[0] for n in orders), u[0]) / math.factorial(k)
        return total

    return series


def _plus(n: Term, shift: int) -> Term:
    return number(n.value + shift) if n.head == "number" else n + shift


def _psi(k: int, n: Any, x: Any) -> Any:
    return acb(x).polygamma(n + k).real


def _polygamma(n: mpq, u: Interval) -> Interval:
    sign = 1 if n % 2 else -1
    size = _falling(lambda x: sign * _psi(0, iv.ball(n), x), u)
    return size if sign > 0 else iv.negate(size)


def _polygamma_step(n: Term, u: Term) -> Term:
    """It is the n-th derivative of 1/u."""
    require(n.head == "number" and n.value in range(HIGHEST_ORDER), "an order is no small number")
    return (-1) ** int(n.value) * math.factorial(int(n.value)) * u ** (-1 - n.value)


def _bessel(name: str, sign: int, enclose: Callable[[mpq, Interval], Interval]) -> Row:
    """Its derivative is half of the function of order n - 1, plus `sign` times that of n + 1."""
    head, at = f"bessel{name}", getattr(arb, f"bessel_{name}")

    def derivative(t: Term, n: Term, u: Term) -> Term:
        above = sign * node(head, _plus(n, 1), u)
        return above if n is ZERO else HALF * (node(head, _plus(n, -1), u) + above)

    def higher(k: int, n: Any, x: Any) -> Any:
        return sum(sign**j * math.comb(k, j) * at(x, n - k + 2 * j) for j in range(k + 1)) / 2**k

    return Row(
        _of_one_order(enclose),
        arity=2,
        orders=1,
        range=lambda n, u: (any_of(whole(n), u > 0, all_of(u >= 0, n > 0)),),
        derivative=derivative,
        series=_by_derivatives(higher),
    )


def _besselj(n: mpq, u: Interval) -> Interval:
    """Its size is at most 1 if its order is whole or positive. So is its slope's, if whole."""
    found = _on_a_ball(lambda x: x.bessel_j(iv.ball(n)), u)
    if n.denominator == 1 and u[0] < u[1] and iv.is_finite(radius := (u[1] - u[0]) / 2):
        around = iv.add(_besselj(n, (u[0] + radius,) * 2), (-radius, radius))
        found = iv.meet(found, around) or found
    return iv.meet(found, _UNIT) or found if n.denominator == 1 or n > 0 else found


def _besseli(n: mpq, u: Interval) -> Interval:
    """It is odd or even as its order is. Unless that is negative, it increases for u >= 0."""
    if n < 0:
        return _on_a_ball(lambda x: x.bessel_i(iv.ball(n)), u)
    domain = WHOLE_LINE if n % 2 == 1 else _FROM_0
    size = iv.absolute(u) if n % 2 == 0 else u
    return iv.increasing(lambda x: x.bessel_i(iv.ball(n)), size, domain, domain)


def _hyp2f1(a: Interval, b: Interval, c: Interval, u: Interval) -> Interval:
    """By Euler's integral it is positive, and it rises or falls as a is positive or negative."""
    if any(low != high or abs(low) > HIGHEST_ORDER for low, high in (a, b, c)):
        return WHOLE_LINE
    at = partial(_gauss, 0, *(iv.ball(order[0]) for order in (a, b, c)))
    return iv.increasing(at, u, _UP_TO_1, _FROM_0) if a[0] > 0 else _falling(at, u, _UP_TO_1)


def _gauss(k: int, a: Any, b: Any, c: Any, x: Any) -> Any:
    """Return the k-th derivative of Gauss's hypergeometric function."""
    return a.rising(k) * b.rising(k) / c.rising(k) * x.hypgeom_2f1(a + k, b + k, c + k)


def _elliptic(a: mpq, enclose: Callable[[Interval], Interval], **more: Any) -> Row:
    """As in SymPy, its argument is the square of the modulus."""
    orders = a, HALF, _1
    return Row(
        enclose,
        signs=({1}, {1}, {0, 1}),
        same_as=lambda u: HALF * PI * node("hyp2f1", *orders, u),
        series=_by_derivatives(
            lambda k, x: arb.pi() / 2 * _gauss(k, iv.ball(a), arb(0.5), arb(1), x)
        ),
        **more,
    )


def _gaussian(u: Term) -> Term:
    return 2 * PI**-HALF * exp(-(u**2))


def _pow(u: Interval, v: Interval) -> Interval:
    if v[0] == v[1]:
        return iv.power(u, v[0])
    size = ROWS["exp"].enclose(iv.multiply(v, ROWS["log"].enclose(iv.absolute(u))))
    return size if u[0] >= 0 else (-size[1], size[1])


@lru_cache(maxsize=256)
def real_roots(coefficients: tuple[int, ...], bits: int) -> list[Interval]:
    """From left to right, each as often as it is a root. Arb isolates them rigorously."""
    size = bits + max(c.bit_length() for c in coefficients)
    work = len(coefficients) ** 2 * (30 + size / 10) * (1 + size / 10_000)
    spend(work)
    afford(work / 10**6)
    with iv.precision(bits):
        f = flint.fmpz_poly(list(coefficients[::-1]))
        try:  # `complex_roots` has no limit, and may take hours over two roots that nearly meet
            with iv.precision(min(size, 512)):  # or long coefficients would be rounded
                flint.acb_poly(f // f.gcd(f.derivative())).roots(maxprec=1_024)
        except ValueError:
            raise InvalidInputError("the roots of a polynomial are too close together") from None
        roots = f.complex_roots()
        real = sorted(((z.real, k) for z, k in roots if z.imag.is_zero()), key=lambda r: r[0].mid())
        found = [iv.ends(x) for x, _ in real]
    # The balls of different factors may overlap, and then their middles do not tell the order.
    if any(left[1] >= right[0] for left, right in zip(found, found[1:])):
        return real_roots(coefficients, 2 * bits)
    return [ends for ends, (_, count) in zip(found, real) for _ in range(count)]


ROWS: dict[str, Row] = {
    "pi": _constant(arb.pi),
    "euler": _constant(arb.const_euler),
    "catalan": _constant(arb.const_catalan),
    "abs": Row(
        iv.absolute,
        signs=({1}, {0}, {1}),
        facts=lambda t, u: (equal(t**2, u**2), t >= u, t >= -u, any_of(equal(t, u), equal(t, -u))),
        derivative=lambda t, u: u / t,
    ),
    "max": Row(
        lambda *us: (max(u[0] for u in us), max(u[1] for u in us)),
        arity=None,
        facts=lambda t, *us: (*(t >= u for u in us), any_of(*(equal(t, u) for u in us))),
    ),
    "min": Row(
        lambda *us: (min(u[0] for u in us), min(u[1] for u in us)),
        arity=None,
        facts=lambda t, *us: (*(t <= u for u in us), any_of(*(equal(t, u) for u in us))),
    ),
    "sign": Row(
        lambda u: _step(u, (-_1, -_1), (_0, _0), (_1, _1)),
        signs=_ODD,
        facts=lambda t, u: _step_facts(t, u, -1, 0),
    ),
    "heaviside": Row(
        lambda u, v: _step(u, (_0, _0), v, (_1, _1)),
        arity=2,
        facts=lambda t, u, v: _step_facts(t, u, 0, v),
    ),
    "floor": Row(_floor, signs=({-1}, {0}, {0, 1}), facts=lambda t, u: (t <= u, u < t + 1)),
    "ceiling": Row(
        lambda u: iv.negate(_floor(iv.negate(u))),
        signs=({-1, 0}, {0}, {1}),
        same_as=lambda u: -floor(-u),
        facts=lambda t, u: (t >= u, u > t - 1),
    ),
    "exp": Row(
        _rising("exp", limits=_FROM_0),
        signs=_POSITIVE,
        derivative=lambda t, u: t,
        series=arb_series.exp,
        at_infinity=(ZERO, 1),
        increases=True,
    ),
    "log": Row(
        _rising("log", _FROM_0),
        range=lambda u: (u > 0,),
        derivative=lambda t, u: 1 / u,
        series=arb_series.log,
        at_infinity=(None, 1),
        increases=True,
        signed=((0, 1, -1), (1, None, 1)),
    ),
    # A negative base needs a whole exponent, and 0**0 is 1, as in SymPy.
    "pow": Row(
        _pow,
        arity=2,
        signs=({-1, 0, 1}, {0, 1}, {1}),
        range=lambda u, v: (any_of(whole(v), u >= 0),),
        no_pole=lambda u, v: (any_of(unequal(u, 0), v >= 0),),
    ),
    "sin": Row(
        partial(iv.wave, "sin"),
        facts=lambda t, u: (equal(t**2 + cos(u) ** 2, 1),),
        derivative=lambda t, u: cos(u),
        series=arb_series.sin,
        signed=((0, PI, 1), (-PI, 0, -1)),
    ),
    "cos": Row(
        partial(iv.wave, "cos"),
        facts=lambda t, u: (equal(t**2 + sin(u) ** 2, 1),),
        derivative=lambda t, u: -sin(u),
        series=arb_series.cos,
        signed=((-PI / 2, PI / 2, 1), (PI / 2, 3 * PI / 2, -1)),
    ),
    "tan": Row(
        _tan,
        no_pole=lambda u: (unequal(cos(u), 0),),
        same_as=lambda u: sin(u) / cos(u),
        derivative=lambda t, u: 1 + t**2,
        series=arb_series.tan,
        signed=((0, PI / 2, 1), (-PI / 2, 0, -1)),
    ),
    "atan": Row(
        _atan,
        signs=_ODD,
        facts=lambda t, u: (2 * t < PI, 2 * t > -PI, _alike_in_sign(t, u)),
        derivative=lambda t, u: 1 / (1 + u**2),
        series=arb_series.atan,
        at_infinity=(-HALF * PI, HALF * PI),
        far_out=lambda u: (HALF * PI - 1 / u, u**-3),
        increases=True,
    ),
    "asin": Row(
        _asin,
        signs=_WEAKLY_ODD,
        range=lambda u: (u >= -1, u <= 1),
        facts=lambda t, u: (2 * t <= PI, 2 * t >= -PI, _alike_in_sign(t, u)),
        derivative=lambda t, u: (1 - u**2) ** -HALF,
        series=arb_series.asin,
        increases=True,
    ),
    "acos": Row(
        lambda u: iv.increasing(lambda x: (-x).acos(), iv.negate(u), _UNIT, _FROM_0),
        signs=({0, 1}, {1}, {0, 1}),
        range=lambda u: (u >= -1, u <= 1),
        same_as=lambda u: PI / 2 - node("asin", u),
        derivative=lambda t, u: -((1 - u**2) ** -HALF),
        series=arb_series.acos,
    ),
    "sinh": Row(
        _rising("sinh"),
        signs=_ODD,
        same_as=lambda u: HALF * exp(u) + -HALF * exp(-1 * u),
        derivative=lambda t, u: node("cosh", u),
        at_infinity=(-1, 1),
        series=lambda u: (u.exp() - (-u).exp()) / 2,
        increases=True,
    ),
    "cosh": Row(
        lambda u: _rising("cosh", limits=(_1, INFINITY))(iv.absolute(u)),
        signs=_POSITIVE,
        same_as=lambda u: HALF * exp(u) + HALF * exp(-1 * u),
        derivative=lambda t, u: node("sinh", u),
        at_infinity=(1, 1),
        series=lambda u: (u.exp() + (-u).exp()) / 2,
    ),
    "tanh": Row(
        _rising("tanh", limits=_UNIT),
        signs=_ODD,
        same_as=lambda u: (exp(2 * u) - 1) / (exp(2 * u) + 1),
        derivative=lambda t, u: 1 - t**2,
        at_infinity=(-ONE, ONE),
        series=lambda u: 1 - 2 * ((2 * u).exp() + 1).inv(),
        increases=True,
    ),
    "asinh": Row(
        _rising("asinh"),
        signs=_ODD,
        same_as=lambda u: log(u + (1 + u**2) ** HALF),
        derivative=lambda t, u: (1 + u**2) ** -HALF,
        series=lambda u: (u + (1 + u * u).sqrt()).log(),
        increases=True,
    ),
    "acosh": Row(
        _rising("acosh", (_1, INFINITY), _FROM_0),
        signs=({0}, {0}, {0, 1}),
        range=lambda u: (u >= 1,),
        same_as=lambda u: log(u + (u**2 - 1) ** HALF),
        derivative=lambda t, u: (u**2 - 1) ** -HALF,
        series=lambda u: (u + (u * u - 1).sqrt()).log(),
        increases=True,
    ),
    "atanh": Row(
        _rising("atanh", _UNIT),
        signs=_WEAKLY_ODD,
        range=lambda u: (1 + u > 0, 1 + -1 * u > 0),
        same_as=lambda u: HALF * log(1 + u) + -HALF * log(1 + -1 * u),
        derivative=lambda t, u: 1 / (1 - u**2),
        series=lambda u: ((1 + u).log() - (1 - u).log()) / 2,
        increases=True,
    ),
    "erf": Row(
        _rising("erf", limits=_UNIT),
        signs=_ODD,
        facts=lambda t, u: (t < 1, t > -1, _alike_in_sign(t, u)),
        derivative=lambda t, u: _gaussian(u),
        series=arb_series.erf,
        far_out=lambda u: (ONE, exp(-u)),
        at_infinity=(-ONE, ONE),
        increases=True,
    ),
    "erfc": Row(
        lambda u: iv.increasing(lambda x: (-x).erfc(), iv.negate(u), WHOLE_LINE, (_0, mpq(2))),
        signs=_POSITIVE,
        same_as=lambda u: 1 - node("erf", u),
        derivative=lambda t, u: -_gaussian(u),
        series=arb_series.erfc,
        at_infinity=(2 * ONE, ZERO),
    ),
    # Its poles are not excused: a claim that reaches them has most likely lost its "x > 0".
    "gamma": Row(
        _gamma,
        signs=({-1, 0, 1}, {0}, {1}),
        range=_no_pole_of_gamma,
        derivative=lambda t, u: t * node("digamma", u),
        series=arb_series.gamma,
        values=((HALF, PI**HALF),),
        next_value=lambda t, u: u * t,
    ),
    "loggamma": Row(
        partial(_dipping, "lgamma", mpq(-121487, 10**6)),
        range=lambda u: (u > 0,),
        same_as=lambda u: log(node("gamma", u)),
        derivative=lambda t, u: node("digamma", u),
        series=arb_series.lgamma,
        next_value=lambda t, u: t + log(u),
        far_out=lambda u: ((u - HALF) * log(u) - u + HALF * log(2 * PI), 1 / u),
    ),
    "digamma": Row(
        lambda u: _rising("digamma", _FROM_0)(u) if u[0] >= 0 else _on_a_ball(arb.digamma, u),
        range=_no_pole_of_gamma,
        derivative=lambda t, u: node("polygamma", 1, u),
        series=_by_derivatives(lambda k, x: _psi(k, 0, x)),
        values=((_1, -node("euler")),),
        next_value=lambda t, u: t + 1 / u,
        far_out=lambda u: (log(u) - HALF / u, u**-2),
    ),
    "polygamma": Row(
        _of_one_order(_polygamma),
        arity=2,
        orders=1,
        range=lambda n, u: (whole(n), n >= 1, u > 0),
        derivative=lambda t, n, u: node("polygamma", _plus(n, 1), u),
        series=_by_derivatives(_psi),
        next_value=lambda t, n, u: t + _polygamma_step(n, u),
        far_out=lambda n, u: (_polygamma_step(_plus(n, -1), u), _polygamma_step(n, u)),
    ),
    "expint": Row(
        _of_one_order(lambda n, u: _falling(lambda x: x.expint(iv.ball(n)), u)),
        arity=2,
        orders=1,
        signs=({0}, {0}, {1}),
        range=lambda n, u: (u > 0,),
        derivative=lambda t, n, u: -exp(-u) / u if n is ONE else -node("expint", _plus(n, -1), u),
        series=_by_derivatives(lambda k, n, x: (-1) ** k * x.expint(n - k) if x > 0 else arb.nan()),
        far_out=lambda n, u: (ZERO, exp(-u)),
    ),
    "si": Row(
        lambda u: iv.meet(_on_a_ball(arb.si, u), (mpq(-1852, 1000), mpq(1852, 1000))) or WHOLE_LINE,
        signs=_ODD,
        derivative=lambda t, u: sin(u) / u,
        series=arb_series.si,
        at_infinity=(-HALF * PI, HALF * PI),
    ),
    "besselj": _bessel("j", -1, _besselj),
    "besseli": _bessel("i", 1, _besseli),
    "elliptic_k": _elliptic(
        HALF,
        lambda u: iv.increasing(lambda m: acb(m).elliptic_k().real, u, _UP_TO_1, _FROM_0),
        range=lambda u: (u < 1,),
        derivative=lambda t, u: (node("elliptic_e", u) - (1 - u) * t) / (2 * u * (1 - u)),
        increases=True,
        values=((_0, HALF * PI),),
    ),
    "elliptic_e": _elliptic(
        -HALF,
        lambda u: _falling(lambda m: acb(m).elliptic_e().real, u, _UP_TO_1),
        range=lambda u: (u <= 1,),
        derivative=lambda t, u: (t - node("elliptic_k", u)) / (2 * u),
        values=((_0, HALF * PI), (_1, ONE)),
    ),
    # It occurs only as the two above, for its derivatives have values at 0 and theirs do not.
    "hyp2f1": Row(
        _hyp2f1,
        arity=4,
        orders=3,
        signs=({0, 1},) * 3,
        range=lambda a, b, c, u: (c > b, b > 0, any_of(u < 1, all_of(u <= 1, c > a + b))),
        derivative=lambda t, a, b, c, u: (
            a * b / c * node("hyp2f1", *(_plus(n, 1) for n in (a, b, c)), u)
        ),
        series=_by_derivatives(_gauss),
    ),
    "lambertw": Row(
        _rising("lambertw", limits=(-_1, INFINITY)),
        signs=_WEAKLY_ODD,
        range=lambda u: (u >= -exp(-1),),
        facts=lambda t, u: (equal(t * exp(t), u), t >= -1),
        derivative=lambda t, u: exp(-t) / (1 + t),
        series=arb_series.lambertw,
        increases=True,
    ),
    # The value u, but only where the formula v holds.
    "provided": Row(lambda u, v: u, arity=2, range=lambda u, v: (v,), same_as=lambda u, v: u),
}
