"""Circuit polynomials and the circuit number (Definition 2.1 of the paper).

A circuit polynomial is sum(c_a x**a) - d x**b, where the a are the vertices of a simplex and
b = sum(lambda_a a) lies inside it. By the weighted AM-GM inequality, the first sum is at least
Theta |x**b|, where Theta = prod((c_a / lambda_a)**lambda_a) is the *circuit number*.

>>> x, y = sp.symbols("x y")
>>> motzkin = CircuitPolynomial.from_expr(x**4*y**2 + x**2*y**4 + 1 - 3*x**2*y**2)
>>> motzkin.weights, motzkin.circuit_number, motzkin.is_nonnegative, motzkin.is_tight
((mpq(1,3), mpq(1,3), mpq(1,3)), 3, True, True)
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Rational as AnyRational
from typing import Any

import sympy as sp
from gmpy2 import mpq
from sympy.printing.defaults import Printable

from ..base.messages import abbreviate
from ..checker.polynomials.polynomial import Exponent, Rational
from ..errors import InvalidInputError
from ..numerics.exact_linear import affine_system, barycentric, echelon
from ..numerics.short_numbers import compare_with_one, factor_together, power_product
from ..symbolic.writing import Variables, number_expr
from .pn import read_polynomial

__all__ = ["CircuitPolynomial", "barycentric_coordinates", "is_trellis"]


def as_point(coordinates: Iterable[Any]) -> Exponent:
    point = tuple(coordinates) if isinstance(coordinates, Iterable) else None
    if point is None or not all(isinstance(a, AnyRational) for a in point):
        raise InvalidInputError(f"{coordinates} is not a sequence of exact rationals", coordinates)
    return tuple(mpq(int(a.numerator), int(a.denominator)) for a in point)


def is_trellis(points: Sequence[Sequence[Any]]) -> bool:
    """Whether the points are even, and are the vertices of a simplex."""
    exact = [*map(as_point, points)]
    return _is_simplex(exact) and all(a % 2 == 0 for point in exact for a in point)


def barycentric_coordinates(
    vertices: Sequence[Sequence[Any]], inner: Sequence[Any]
) -> tuple[Rational, ...]:
    """The positive weights, of sum 1, that average the vertices of a simplex to `inner`."""
    exact, point = [*map(as_point, vertices)], as_point(inner)
    if len(exact) < 2 or len(exact[0]) != len(point) or not _is_simplex(exact):
        raise InvalidInputError(
            f"{_show(exact)} must be two or more vertices of a simplex in {len(point)} variables"
        )
    weights = barycentric(exact, point)
    if weights is None or min(weights) <= 0:
        raise InvalidInputError(
            f"{_show([point])} is not strictly inside the simplex {_show(exact)}; "
            "if it lies on a face, give that face's vertices only"
        )
    return tuple(weights)


@dataclass(frozen=True, repr=False)
class CircuitPolynomial(Printable):
    """`sum(c * x**a for a, c in outer) - d * x**inner`, where x is `variables`.

    Get one from `from_expr`, or from a certificate's `circuits`. Under constraints, one use of
    AM-GM may have more outer terms than a simplex has vertices. Its `weights` are then the proof's.
    """

    _variables: Variables
    outer: tuple[tuple[Exponent, Rational], ...]
    inner: Exponent
    d: Rational
    _weights: tuple[Rational, ...] = ()

    def __post_init__(self) -> None:
        if not all(c > 0 and self._is_even(a) for a, c in self.outer):
            raise InvalidInputError("the outer terms of a circuit must be even and positive")
        _ = self.weights

    @classmethod
    def from_expr(cls, expr: sp.Expr) -> CircuitPolynomial:
        variables, goal = read_polynomial(expr)
        terms = sorted(goal.polynomial.items(), reverse=True)
        not_outer = [t for t in terms if t[1] < 0 or not goal.is_even(t[0])]
        for inner, coefficient in not_outer or terms:
            try:
                return cls(variables, tuple(t for t in terms if t[0] != inner), inner, -coefficient)
            except InvalidInputError:
                continue
        raise InvalidInputError(
            f"{abbreviate(expr)} is not a circuit polynomial: that needs positive even terms on "
            "the vertices of a simplex, and one more term strictly inside it",
            expr,
        )

    @property
    def variables(self) -> tuple[sp.Expr, ...]:
        return self._variables.meanings

    @cached_property
    def weights(self) -> tuple[Rational, ...]:
        """The barycentric coordinates of the inner exponent, in the order of `outer`."""
        return self._weights or barycentric_coordinates([a for a, _ in self.outer], self.inner)

    @property
    def circuit_number(self) -> sp.Expr:
        bases, vectors = factor_together(self._scaled_coefficients)
        powers = [sum(w * k for w, k in zip(self.weights, column)) for column in zip(*vectors)]
        return number_expr(power_product(bases, powers))

    @property
    def is_nonnegative(self) -> bool:
        return self._comparison >= 0

    @property
    def is_tight(self) -> bool:
        """Whether the inner coefficient is exactly as large as nonnegativity allows."""
        return self._comparison == 0

    def as_expr(self) -> sp.Expr:
        return self._variables.polynomial({**dict(self.outer), self.inner: -self.d})

    @property
    def _scaled_coefficients(self) -> list[Rational]:
        return [c / weight for (_, c), weight in zip(self.outer, self.weights)]

    @cached_property
    def _comparison(self) -> int:
        if self.d == 0 or (self.d < 0 and self._is_even(self.inner)):
            return 1
        return compare_with_one([*self._scaled_coefficients, abs(self.d)], [*self.weights, -1])

    def _is_even(self, exponent: Exponent) -> bool:
        return not any(exponent[i].numerator % 2 for i in self._variables.real)

    def _sympystr(self, printer: Any) -> str:
        return printer._print(self.as_expr())

    _pretty = _latex = _sympystr


def _is_simplex(points: Sequence[Exponent]) -> bool:
    if len({len(point) for point in points}) != 1:
        return False
    return len(echelon(affine_system(points, points[0])[0], len(points))[1]) == len(points)


def _show(points: Sequence[Exponent]) -> str:
    return abbreviate(", ".join(f"({', '.join(map(str, point))})" for point in points))
