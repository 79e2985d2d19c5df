"""Short rationals, exact values of polynomials, and products of rational powers.

>>> simplest_between(mpq(31, 100), mpq(34, 100))
mpq(1,3)
>>> recognise(0.714285714285, 1e-9)
mpq(5,7)
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from ..checker.polynomials.polynomial import Exponent, Polynomial, Rational
from ..checker.polynomials.radicals import Number, root

_SMALL_PRIMES = [p for p in range(2, 256) if gmpy2.is_prime(p)]


def simplest_between(low: Rational, high: Rational) -> Rational:
    """The rational of least numerator and denominator in a closed interval."""
    if low <= 0 <= high:
        return mpq(0)
    if high < 0:
        return -simplest_between(-high, -low)
    a, b, c, d = (part for end in (mpq(low), mpq(high)) for part in end.as_integer_ratio())
    p, q, p_before, q_before = 1, 0, 0, 1
    while (whole := -(-a // b)) * d > c:
        whole -= 1
        p, q, p_before, q_before = whole * p + p_before, whole * q + q_before, p, q
        a, b, c, d = d, c - whole * d, b, a - whole * b
    return mpq(whole * p + p_before, whole * q + q_before)


def simplest_near(value: Any, tolerance: Any) -> Rational:
    """The simplest rational within a factor 1 + tolerance of `value`."""
    value, factor = mpq(value), 1 + mpq(tolerance)
    return simplest_between(*sorted((value / factor, value * factor)))


def decimal_between(low: Rational, high: Rational) -> Rational:
    """The greatest of the shortest decimals in an interval, for low < high."""
    size = max(abs(low), abs(high))
    unit = mpq(10) ** int(log2(size) * math.log10(2) + 2)
    while high // unit * unit < low:
        unit /= 10
    return high // unit * unit


def recognise(value: Any, error: Any, evidence: float = 10) -> Rational | None:
    """A rational within the relative `error` of `value`, and too close to it for chance.

    The closeness must pass the rational's own length by `evidence` bits.
    """
    exact = mpq(value)
    if not exact:
        return exact
    noise = mpq(1, 2 ** (getattr(value, "precision", 53) - 3))
    best = None
    for guess in _convergents(abs(exact)):
        distance = max(abs(guess / abs(exact) - 1), noise)
        surplus = -log2(distance) - length(guess)
        if distance <= error and surplus >= evidence:
            best, evidence = guess, surplus
        if distance == noise:
            break
    return None if best is None else best * gmpy2.sign(exact)


def length(number: Rational) -> float:
    """The bits needed to write a rational."""
    return log2(abs(number.numerator) or 1) + log2(number.denominator)


def log2(number: Rational) -> float:
    """For a positive rational of any size."""
    return math.log2(int(number.numerator)) - math.log2(int(number.denominator))


def factor_together(numbers: Sequence[Rational]) -> tuple[list[int], list[list[int]]]:
    """Coprime bases that are not perfect powers, and each positive number's powers of them.

    A product of rational powers of such bases is rational only if the powers are integers.
    """
    pending = [mpz(part) for number in numbers for part in (number.numerator, number.denominator)]
    bases = [p for p in _SMALL_PRIMES if any(part % p == 0 for part in pending)]
    while pending:
        part = pending.pop()
        for base in bases:
            part = gmpy2.remove(part, base)[0]
        shared = next((base for base in bases if gmpy2.gcd(base, part) > 1), None)
        if shared is not None:
            bases.remove(shared)
            divisor = gmpy2.gcd(shared, part)
            pending += [part // divisor, shared // divisor, divisor]
        elif part > 1:
            bases.append(_primitive_root(part))
    return [*map(int, bases)], [
        [gmpy2.remove(x.numerator, b)[1] - gmpy2.remove(x.denominator, b)[1] for b in bases]
        for x in numbers
    ]


def value_at(f: Polynomial, point: Sequence[Rational]) -> Rational:
    return sum((c * monomial_at(e, point) for e, c in f.items()), mpq(0))


def monomial_at(exponent: Exponent, point: Sequence[Rational]) -> Rational:
    """Use this for any power by an exponent of a polynomial, and never `**`.

    Such an exponent may be an mpq though it is whole, and `mpq ** mpq` is a float. So is an int to
    a negative power. A power that is not whole is an error, except of 1.
    """
    value = mpq(1)
    for x, a in zip(point, exponent):
        if a and x != 1:
            if a.denominator != 1:
                raise ValueError(f"the power {a} is not whole")
            value *= mpq(x) ** a.numerator
    return value


def power_product(bases: Sequence[int], powers: Sequence[Rational]) -> Number:
    return math.prod((root(b, mpq(k)) for b, k in zip(bases, powers) if k), start=mpq(1))


def compare_with_one(numbers: Sequence[Rational], powers: Sequence[Rational]) -> int:
    """The exact sign of prod(number**power) - 1, without forming the powers."""
    bases, vectors = factor_together(numbers)
    totals = [sum(k * v for k, v in zip(powers, column)) for column in zip(*vectors)]
    bits = 64
    while any(totals):
        with gmpy2.context(precision=bits):
            logs = [mpq(gmpy2.log(mpfr(base))) * k for base, k in zip(bases, totals)]
        if abs(sum(logs)) > sum(map(abs, logs)) / 2 ** (bits - 4):
            return int(gmpy2.sign(sum(logs)))
        bits *= 2
    return 0


def _primitive_root(number: Any) -> Any:
    degree = 2
    while gmpy2.is_power(number):
        base, exact = gmpy2.iroot(number, degree)
        number, degree = (base, degree) if exact else (number, degree + 1)
    return number


def _convergents(x: Rational) -> Iterator[Rational]:
    top, bottom = x.numerator, x.denominator
    p, q, p_before, q_before = 1, 0, 0, 1
    while bottom:
        whole, top, bottom = top // bottom, bottom, top % bottom
        p, q, p_before, q_before = whole * p + p_before, whole * q + q_before, p, q
        yield mpq(p, q)
