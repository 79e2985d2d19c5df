"""Real algebraic numbers, each a root of an irreducible polynomial between two rationals.

>>> minus, plus = roots_of(fmpz_poly([-2, 0, 1]))
>>> minus < rational(fmpq(7, 5)) < plus < rational(fmpq(10, 7))
True
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from flint import arb, fmpq, fmpq_poly, fmpz_poly

from ...base.budget import spend
from ..intervals import precision


@dataclass(unsafe_hash=True, slots=True)
class Algebraic:
    """The real root with this index, from the left. It is the only one between its ends.

    The coefficients have no common divisor and the last is positive, so equal numbers look alike.
    """

    coefficients: tuple[int, ...]
    index: int
    polynomial: Any = field(compare=False)
    low: Any = field(compare=False)
    high: Any = field(compare=False)

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def height(self) -> float:
        """This is at least its logarithmic Weil height, in bits."""
        return sum(map(abs, self.coefficients)).bit_length() / self.degree

    def __lt__(self, other: Algebraic) -> bool:
        while self.low <= other.high and other.low <= self.high:
            if self == other:
                return False
            max(self, other, key=lambda number: number.high - number.low).narrow()
        return bool(self.high < other.low)

    def ball(self, bits: int) -> Any:
        while (self.high - self.low) * 2**bits > 1:
            self.narrow()
        return arb(self.low).union(arb(self.high))

    def narrow(self) -> None:
        """Take a step of Newton's method on intervals, or else keep one half."""
        f, middle, width = self.polynomial, (self.low + self.high) / 2, self.high - self.low
        bits = 2 * width.q.bit_length() + f.height_bits() + self.degree + 64
        spend(20 + self.degree * (1 + (bits / 1_000) ** 1.6))
        with precision(bits):
            step = f(arb(middle)) / f.derivative()(arb(self.low).union(arb(self.high)))
            if step.is_finite() and 4 * step.rad() < width:
                # The ends are rounded outwards, or their digits would outgrow their accuracy.
                unit = max(step.rad().fmpq(), width**2 / 2**32)
                unit = fmpq(2) ** (unit.p.bit_length() - unit.q.bit_length() - 3)
                low = ((middle - step.upper().fmpq()) / unit).floor() * unit
                high = ((middle - step.lower().fmpq()) / unit).ceil() * unit
                if 2 * (high - low) < width:
                    self.low, self.high = max(low, self.low), min(high, self.high)
                    return
        is_left = f(self.low) * f(middle) < 0
        self.low, self.high = (self.low, middle) if is_left else (middle, self.high)


def rational(value: Any) -> Algebraic:
    return Algebraic((-int(value.p), int(value.q)), 0, None, value, value)


def roots_of(f: Any) -> list[Algebraic]:
    """List the real roots of an irreducible polynomial from the left, by Descartes' rule."""
    coefficients, degree = tuple(map(int, f.coeffs())), f.degree()
    if degree == 1:
        return [rational(fmpq(-coefficients[0], coefficients[1]))]
    lead = coefficients[-1].bit_length() - 1
    sizes = ((c.bit_length() - lead) // (degree - k) for k, c in enumerate(coefficients[:-1]))
    reach = fmpq(2) ** (max(sizes) + 2)  # Fujiwara's bound
    found: list[Algebraic] = []
    pending = [(fmpq(0), reach), (-reach, fmpq(0))]  # no rational is a root
    while pending:
        low, high = pending.pop()
        spend(20 + degree**2 * (1 + degree * (high - low).height_bits() / 500) / 10)
        on_the_unit = fmpq_poly(f)(fmpq_poly([low, high - low])).numer()
        on_a_ray = fmpz_poly(on_the_unit.coeffs()[::-1])(fmpz_poly([1, 1]))
        changes = sum(a != b for a, b in pairwise(c > 0 for c in on_a_ray.coeffs() if c))
        if changes == 1:
            found.append(Algebraic(coefficients, len(found), f, low, high))
        elif changes:
            pending += [((low + high) / 2, high), (low, (low + high) / 2)]
    return found


def between(low: Algebraic | None, high: Algebraic | None) -> Algebraic:
    """Return a short rational strictly between two numbers. None is infinitely far."""
    zero = rational(fmpq(0))
    if (low is None or low < zero) and (high is None or zero < high):
        return zero
    start, side = (high, -1) if low is None or low < zero else (low, 1)
    assert start is not None
    scale = 1
    while True:
        while len(floors := {(side * scale * end).floor() for end in (start.low, start.high)}) > 1:
            start.narrow()
        found = rational(fmpq(side * (floors.pop() + 1), scale))
        if (low is None or low < found) and (high is None or found < high):
            return found
        spend(20)
        scale *= 2 + scale // 8
