"""Where a term changes sign or touches 0, found on a grid of floats and then made exact.

A grid can miss a zero. A proof then fails at some point, and that point joins the grid.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ...base.budget import tick
from ...checker.analysis.derivative import derivative
from ...checker.evaluation import signs_in
from ...checker.intervals import is_finite
from ...checker.meaning import needs
from ...checker.polynomials.polynomial import Rational
from ...checker.terms import Term, all_of, number, substituted
from ...errors import InvalidCertificateError, InvalidInputError
from ...numerics.arrays import Array
from ...numerics.short_numbers import log2, simplest_between
from ...points.sequence_values import SequenceValues
from ...points.term_values import FloatValues
from ...symbolic.plain_numbers import as_end, decimals_around
from ...symbolic.recognition import as_mpf
from ...symbolic.structure import summands
from .closed_forms import DIGITS, exact_zero

_BITS = 512
_NOISE = 1e-11  # as a share of the summands
_FAR = 1e5
_FARTHEST = mpq(10) ** 2_000  # times the end of the grid
_MOST_TERMS = 500  # of a sum
_FEW = 5
_MOST_ZEROS = 400


class Zero(NamedTuple):
    """The two ends are one term if it is exact, and otherwise rationals on either side."""

    low: Term
    high: Term


class TooManyZeros(Exception):
    pass


def sign_at(term: Term, x: Term, value: Term) -> int | None:
    """What is 0 to very many digits counts as 0. None if the digits say nothing."""
    low, high = SequenceValues(_MOST_TERMS).of(substituted(term, {x: value}), {}, _BITS)
    signs = signs_in((low, high))
    if len(signs) == 1:
        return min(signs)
    return 0 if is_finite(high - low) and high - low < mpq(1, 10**20) else None


def grid_between(low: float, high: float, centres: Iterable[float]) -> Array:
    """Evenly near 0, at all scales beyond, and ever more closely around each centre."""
    far = np.linspace(0, 40, 200)
    sizes = [np.arange(1_281) / 64, np.geomspace(1e-6, 1e15, 850), 1e6 + far, 1e7 + 100 * far]
    parts = [side * size for side in (1, -1) for size in sizes]
    parts += [np.linspace(low, high, 2_049)] if np.isfinite(high - low) else []
    steps = np.geomspace(1e-12, 1, 49)
    for centre in filter(np.isfinite, centres):
        parts += [
            np.array([centre]),
            *(centre + side * steps * max(1, abs(centre)) for side in (1, -1)),
        ]
    grid = np.unique(np.concatenate(parts))
    return grid[(low <= grid) & (grid <= high)]


def zeros_of(gap: Term, x: Term, grid: Array, tolerance: Rational) -> list[Zero]:
    """A jump from one sign to another counts too, and so does an end of a stretch of zeros."""
    scan = _Scan(gap, x, tolerance)
    with np.errstate(all="ignore"):
        grid, shares = scan.shares(grid)
        dips = list(scan.dips(grid, shares))
        grid, shares = scan.shares(np.union1d(grid, [bottom for bottom, _, _ in dips]))
    grid, signs = scan.signs(grid, shares)
    alone = [
        k for k in np.flatnonzero(signs == 0) if signs[max(k - 1, 0) : k + 2].tolist().count(0) == 1
    ]
    changes = [k for k in np.flatnonzero(np.diff(signs)) if k not in alone and k + 1 not in alone]
    places = np.array([*grid[alone], *grid[changes], *(bottom for bottom, _, _ in dips)])
    is_endless = abs(grid).max(initial=0) > _FAR**2 and (abs(places) > _FAR).sum() > _FEW
    is_too_quick = (np.diff(changes) == 1).sum() > 2 * _FEW  # for the grid to follow
    if is_endless or is_too_quick or len(places) > _MOST_ZEROS:
        raise TooManyZeros
    found = [Zero(*[number(mpq(grid[k]))] * 2) for k in alone]
    found += [scan.zero(gap, mpq(grid[k]), mpq(grid[k + 1])) for k in changes]
    found += scan.beyond(grid, signs)
    return found + [zero for _, *ends in dips for zero in scan.touching(*ends)]


class _Scan(NamedTuple):
    gap: Term
    x: Term
    tolerance: Rational

    def shares(self, grid: Array) -> tuple[Array, Array]:
        """The points at which the term has a value, and that as a share of its summands."""
        values = FloatValues({self.x: grid})
        size = sum(abs(values.of(part)) for part in summands(self.gap))
        shares = np.broadcast_to(values.of(self.gap) / size, grid.shape)
        has_value = np.broadcast_to(values.of(all_of(*needs(self.gap))), grid.shape)
        return grid[has_value], shares[has_value]

    def signs(self, grid: Array, shares: Array) -> tuple[Array, Array]:
        """Where floats overflow or cancel, intervals decide; but far out, only at some points."""
        signs = np.sign(shares)
        for k in np.flatnonzero(~(abs(shares) > _NOISE)):
            tick()
            is_worth_it = abs(grid[k]) < 50 or k % 16 == 0
            sign = self._sign(self.gap, mpq(grid[k])) if is_worth_it else None
            signs[k] = np.nan if sign is None else sign
        return grid[np.isfinite(signs)], signs[np.isfinite(signs)]

    def dips(self, grid: Array, shares: Array) -> Iterator[tuple[float, Rational, Rational]]:
        """Where it comes down to 0, or past it, between two points of one sign."""
        sizes = abs(np.broadcast_to(FloatValues({self.x: grid}).of(self.gap), grid.shape))
        is_dip = (sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] <= sizes[2:])
        is_dip &= (shares[:-2] * shares[1:-1] > 0) & (shares[2:] * shares[1:-1] > 0)
        is_dip &= np.minimum(abs(shares[:-2]), abs(shares[2:])) > _NOISE
        for k in 1 + np.flatnonzero(is_dip):
            tick()
            low, high = grid[k - 1], grid[k + 1]
            for _ in range(8):
                fine = np.linspace(low, high, 33)
                values = FloatValues({self.x: fine}).of(self.gap) * np.sign(shares[k])
                j = int(np.argmin(np.nan_to_num(values, nan=np.inf)))
                low, high = fine[max(j - 1, 0)], fine[min(j + 1, 32)]
            if values[j] < _NOISE * max(sizes[k - 1], sizes[k] / abs(shares[k])):
                yield fine[j], mpq(grid[k - 1]), mpq(grid[k + 1])

    def beyond(self, grid: Array, signs: Array) -> Iterator[Zero]:
        """Yield a zero past either end of the grid, such as that of log(x) - 1000."""
        for k in (0, -1) if len(grid) else ():
            low, high = mpq(grid[k]), mpq(grid[k]) * _FARTHEST
            if abs(low) < _FAR**2 or self._sign(self.gap, high) != -signs[k] or not signs[k]:
                continue
            while high / low > 2:  # halve the exponent first
                middle = low * mpq(2) ** max(int(log2(high / low) / 2), 1)
                low, high = (
                    (middle, high)
                    if self._sign(self.gap, middle) == signs[k]
                    else (low, middle * (1 - mpq(1, 10**60)))
                )
            yield self.zero(self.gap, *sorted((low, high)))

    def touching(self, low: Rational, high: Rational) -> Iterator[Zero]:
        """At the bottom of a dip, the derivative changes sign."""
        with suppress(InvalidCertificateError):  # it has no derivative
            zero = self.zero(derivative(self.gap, self.x), low, high)
            if zero.low is zero.high and sign_at(self.gap, self.x, zero.low) == 0:
                yield zero

    def zero(self, term: Term, low: Rational, high: Rational) -> Zero:
        """By halving. The simplest rational is tried on the way, as it is often the zero."""
        first, last = self._sign(term, low), self._sign(term, high)
        while high - low > max(abs(low), abs(high), mpq(1, 10**10)) / 10**DIGITS:
            quarter = (high - low) / 4
            middle = simplest_between(low + quarter, high - quarter)
            sign = self._sign(term, middle)
            if sign == 0 and first and last:
                return Zero(number(middle), number(middle))
            low, high = (middle, high) if sign == first else (low, middle)
        near = as_mpf(low, DIGITS + 10)
        with suppress(InvalidInputError):
            if (exact := exact_zero(term, self.x, near)) is not None:
                return Zero(as_end(exact), as_end(exact))
        return Zero(*decimals_around(low, high, self.tolerance))

    def _sign(self, term: Term, value: Rational) -> int | None:
        return sign_at(term, self.x, number(value))
