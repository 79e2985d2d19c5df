"""Irreducible polynomials in several variables, with their resultants.

FLINT cannot be interrupted, and ends the process if memory runs out. So each call is priced first,
from bounds on the degrees and the coefficients of its result.
"""

import math
import zlib
from dataclasses import dataclass
from typing import Any

from flint import fmpq_mpoly_ctx, fmpz_poly

from ...base.budget import afford, spend
from ...errors import InvalidInputError
from .numbers import Algebraic, roots_of

MOST_VARIABLES = 16
RING = fmpq_mpoly_ctx.get(("x", MOST_VARIABLES), "lex")

_MOST_BITS = 10**8  # of one polynomial
_HIGHEST_DEGREE = 1_000
_HIGHEST_DEGREE_UNSHIFTED = 14


@dataclass(frozen=True, eq=False)
class Factor:
    """An irreducible polynomial. Each is made once, so `is` compares them."""

    polynomial: Any
    variables: frozenset[int]
    rank: tuple[int, ...]  # the simpler come first, and no two are alike


class Algebra:
    """The factors, resultants and roots of one decomposition, each of which is worked out once."""

    def __init__(self) -> None:
        self._factors: dict[str, Factor] = {}
        self._factorisations: dict[str, list[tuple[Factor, int]]] = {}
        self._projections: dict[Any, frozenset[Factor]] = {}
        self._roots: dict[str, list[Algebraic]] = {}

    def factors(self, f: Any) -> list[tuple[Factor, int]]:
        """List them with their powers. Their product is f, up to the size of its lead."""
        if f.is_constant():
            return []
        if (key := str(f)) not in self._factorisations:
            found = [(self._factor(g), int(power)) for g, power in _irreducible(f, key)]
            self._factorisations[key] = sorted(found, key=lambda pair: pair[0].rank)
        return self._factorisations[key]

    def coefficient(self, f: Factor, x: int, is_leading: bool) -> frozenset[Factor]:
        """Return the factors of the leading coefficient in x, or of the trailing one."""
        if (f, x, is_leading) not in self._projections:
            parts = coefficients(f.polynomial, [x])
            self._keep((f, x, is_leading), parts[max(parts) if is_leading else min(parts)])
        return self._projections[f, x, is_leading]

    def resultant(self, f: Factor, g: Factor, x: int) -> frozenset[Factor]:
        """Return the factors of the resultant in x, which for f twice is with its derivative."""
        if (key := (frozenset((f, g)), x)) not in self._projections:
            other = f.polynomial.derivative(x) if f is g else g.polynomial
            self._keep(key, resultant(f.polynomial, other, x))
        return self._projections[key]

    def roots(self, f: Any, x: int) -> list[Algebraic]:
        """List the real roots of a polynomial in x alone, from the left."""
        if (key := str(f)) not in self._roots:
            found = [g for g, _ in self.factors(f)]
            if len(found) == 1 and str(found[0].polynomial) == key:
                dense = [0] * (f.total_degree() + 1)
                for exponent, c in f.terms():
                    dense[exponent[x]] = c.p
                self._roots[key] = roots_of(fmpz_poly(dense))
            else:
                self._roots[key] = sorted(r for g in found for r in self.roots(g.polynomial, x))
        return self._roots[key]

    def _factor(self, f: Any) -> Factor:
        if (key := str(f)) not in self._factors:
            rank = int(f.total_degree()), len(f), len(key), len(self._factors)
            self._factors[key] = made = Factor(f, variables_of(f), rank)
            self._factorisations[key] = [(made, 1)]
        return self._factors[key]

    def _keep(self, key: Any, f: Any) -> None:
        self._projections[key] = frozenset(factor for factor, _ in self.factors(f))


def _irreducible(f: Any, text: str) -> list[tuple[Any, int]]:
    """FLINT puts small numbers for all variables but one, and may try every subset of the factors.

    So a polynomial of high degree is first shifted, to where it has no such factors by chance.
    """
    degree, degrees = int(f.total_degree()), [int(k) for k in f.degrees() if k > 0]
    terms, bits, shift = len(f), bits_of(f), 0
    if len(degrees) > 1 and max(degrees) > _HIGHEST_DEGREE_UNSHIFTED:
        shift = 2**12 + zlib.crc32(text.encode()) % 2**12
        terms = min(math.prod(k + 1 for k in degrees), math.comb(degree + len(degrees), degree))
        bits += 13 * degree
    pay(50 + terms * (1 + bits / 300) * (10 + degree**1.5 / 20), degree, terms * bits)
    if not shift:
        return list(f.factor()[1])
    there, back = ([x + side * (shift + k) for k, x in enumerate(RING.gens())] for side in (1, -1))
    return [(g.compose(*back), power) for g, power in f.compose(*there).factor()[1]]


def variables_of(f: Any) -> frozenset[int]:
    return frozenset(x for x, degree in enumerate(f.degrees()) if degree > 0)


def bits_of(f: Any) -> int:
    return max((int(c.height_bits()) for c in f.coeffs()), default=0)


def coefficients(f: Any, variables: list[int]) -> dict[tuple[int, ...], Any]:
    """Return f as a polynomial in these variables, whose coefficients are in the others."""
    spend(10 + 5 * len(f))
    parts: dict[tuple[int, ...], dict[Any, Any]] = {}
    for exponent, c in f.terms():
        rest = tuple(0 if x in variables else k for x, k in enumerate(exponent))
        parts.setdefault(tuple(exponent[x] for x in variables), {})[rest] = c
    return {power: RING.from_dict(terms) for power, terms in parts.items()}


def product(f: Any, g: Any) -> Any:
    size = len(f) * len(g) * (64 + bits_of(f) + bits_of(g))
    pay(5 + size / 2_000, f.total_degree() + g.total_degree(), size)
    return f * g


def resultant(f: Any, g: Any, x: int) -> Any:
    """It is a determinant with n rows from f and m from g, which bounds its degrees."""
    m, n = int(f.degrees()[x]), int(g.degrees()[x])
    pairs = (pair for y, pair in enumerate(zip(f.degrees(), g.degrees())) if y != x)
    degrees = [int(n * a + m * b) for a, b in pairs if n * a + m * b]
    total = int(n * f.total_degree() + m * g.total_degree()) - m * n
    terms = min(
        math.prod(degree + 1 for degree in degrees),
        math.comb(total + len(degrees), total),
        math.comb(len(f) + n, n) * math.comb(len(g) + m, m),
    )
    size = terms * (64 + n * (bits_of(f) + len(f).bit_length()) + m * bits_of(g))
    pay(20 + m * n * min(size, _MOST_BITS) ** 1.3 / 40_000, max(degrees, default=0), size)
    return f.resultant(g, x)


def pay(microseconds: float, degree: int, bits: float = 0) -> None:
    if degree > _HIGHEST_DEGREE or bits > _MOST_BITS:
        raise InvalidInputError("a polynomial of the decomposition would be too large")
    spend(float(microseconds))
    afford(microseconds / 10**6)
