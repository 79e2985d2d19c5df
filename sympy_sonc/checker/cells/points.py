"""Points with algebraic coordinates: the sign of a polynomial there, and its roots above them."""

import math
from typing import Any

from flint import arb

from ...base.budget import afford, spend
from ..intervals import precision
from .factors import RING, Algebra, Factor, coefficients, resultant, variables_of
from .numbers import Algebraic, between


class SamplePoint:
    """Values for some variables, in order. It keeps what is found out at it, and above it."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.below: SamplePoint = self  # without its last coordinate
        self.x = -1  # the variable of that
        self.values: dict[int, Algebraic] = {}
        self.rationals: dict[int, Any] = {}
        self.degree = 1  # at least that of the field of its coordinates
        self.equation: Any = None  # of the last coordinate, over the earlier ones
        self.known: dict[Any, Any] = {}

    def above(self, x: int, value: Algebraic) -> SamplePoint:
        if (x, value) not in self.known:
            spend(20)
            self.known[x, value] = point = SamplePoint(self.algebra)
            point.below, point.x, point.values = self, x, self.values | {x: value}
            point.rationals = self.rationals | ({x: value.low} if value.degree == 1 else {})
            point.degree = self.degree * value.degree
        return self.known[x, value]

    def sign(self, f: Factor) -> int:
        if self.x not in f.variables:
            return self.below.sign(f)
        if f not in self.known:
            is_a_root = self.values[self.x] in self.below.known.get((f, self.x), ())
            self.known[f] = 0 if is_a_root else self.sign_of(f.polynomial)
        return self.known[f]

    def sign_of(self, f: Any) -> int:
        """An algebraic number that is not 0 cannot be very small, so its digits settle it.

        By Liouville's inequality it is at least 2**(-degree * height). The height of a polynomial's
        value is at most that of its coefficients' sum, plus each coordinate's times its power.
        """
        spend(10 + len(f))
        f = f.subs(self.rationals)
        if f.is_constant():
            return (f.leading_coefficient() > 0) - (f.leading_coefficient() < 0)
        values, unit = {x: self.values[x] for x in variables_of(f)}, _denominator(f)
        terms = [(c * unit, [(x, e[x]) for x in values if e[x]]) for e, c in f.terms()]
        height: float = sum(abs(int(c)) for c, _ in terms).bit_length()
        height += sum(int(f.degrees()[x]) * value.height for x, value in values.items())
        enough = int(height * min(self.degree, math.prod(v.degree for v in values.values()))) + 2
        bits = 32
        while True:
            work = len(terms) * len(values) * (3 + (bits / 1_000) ** 1.6)
            spend(work)
            afford(work / 10**6)
            with precision(bits + 32):
                balls = {x: value.ball(bits) for x, value in values.items()}
                total = sum(math.prod((balls[x] ** k for x, k in e), start=c) for c, e in terms)
                if total > 0 or total < 0:
                    return 1 if total > 0 else -1
                if abs(total) < arb(2) ** -enough:
                    return 0
            bits *= 3

    def annuls(self, f: Any) -> bool:
        """Tell whether f is 0 here, whatever the other variables are."""
        f = f.subs(self.rationals)
        if variables_of(f).isdisjoint(self.values):
            return bool(f.is_zero())
        others = [x for x in variables_of(f) if x not in self.values]
        return not any(map(self.sign_of, coefficients(f, others).values()))

    def roots(self, f: Factor, x: int) -> list[Algebraic]:
        """List the values of x at which the valuation of f is greater than beside them."""
        if (f, x) not in self.known:
            g = self._residue(f.polynomial) if self.annuls(f.polynomial) else f.polynomial
            g = g.subs(self.rationals)
            found = self.algebra.roots(self._norm(g), x)
            if not variables_of(g) <= {x}:
                found = self._among(found, g, x)
            self.known[f, x] = found
        return self.known[f, x]

    def _residue(self, f: Any) -> Any:
        """Lazard's evaluation takes the first nonzero Taylor coefficient, in each variable."""
        if self.values:
            f = self.below._residue(f)
            while self.annuls(f):
                f = f.derivative(self.x)
        return f

    def _norm(self, f: Any, may_be_short: bool = True) -> Any:
        """Return a polynomial that is not 0, has none of these variables, and has the roots of f.

        A resultant is 0 at each common root. With a minimal polynomial it is 0 throughout only if
        that divides f. To cancel such a factor loses no root of an f that the point does not annul.
        """
        g, point = f, self
        while point.values:
            x, value = point.x, point.values[point.x]
            if x in variables_of(g) and may_be_short and point.equation is not None:
                g = resultant(g, point.equation, x)
            elif x in variables_of(g):
                least = sum(c * RING.gen(x) ** k for k, c in enumerate(value.coefficients))
                while not may_be_short and (g % least).is_zero():
                    g = g / least
                g = resultant(g, least, x)
            point = point.below
        return self._norm(f, may_be_short=False) if g.is_zero() else g

    def _among(self, candidates: list[Algebraic], f: Any, x: int) -> list[Algebraic]:
        """Pick out the roots of f. A change of sign shows one more quickly than its value does."""
        ends = [None, *candidates, None] if candidates else []
        signs = [self.above(x, between(*pair)).sign_of(f) for pair in zip(ends, ends[1:])]
        found = []
        for value, left, right in zip(candidates, signs, signs[1:]):
            point = self.above(x, value)
            if left != right or point.sign_of(f) == 0:
                found.append(value)
                if self.degree * (degree := int(f.degrees()[x])) < point.degree:
                    point.degree, point.equation = self.degree * degree, f
        return found


def _denominator(f: Any) -> int:
    return math.lcm(*(int(c.q) for c in f.coeffs()))
