"""Arrays of doubles, or of MPFR numbers, so that one solver serves every precision."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias

import gmpy2
import numpy as np
from gmpy2 import mpfr
from numpy.typing import NDArray

from ..checker.polynomials.polynomial import Rational
from .short_numbers import log2

Array: TypeAlias = NDArray[Any]  # of doubles, or of Python objects such as MPFR numbers

_exp, _log, _mpfr = (np.frompyfunc(f, 1, 1) for f in (gmpy2.exp, gmpy2.log, mpfr))


@dataclass(frozen=True)
class Arithmetic:
    """Arithmetic in which a solver can reach `digits` digits."""

    digits: int

    @property
    def is_double(self) -> bool:
        return self.digits <= 13

    @property
    def bits(self) -> int:
        # A Newton system's condition number is the inverse of the accuracy reached.
        return 53 if self.is_double else 7 * self.digits + 32

    @property
    def accuracy(self) -> Any:
        return self.number(gmpy2.mpq(1, 10**self.digits))

    @contextmanager
    def active(self) -> Iterator[None]:
        with gmpy2.context(precision=self.bits), np.errstate(all="ignore"):
            yield

    def number(self, value: Any) -> Any:
        return float(value) if self.is_double else mpfr(value)

    def array(self, values: Any) -> Array:
        if self.is_double:
            return np.array(values, dtype=float)
        return _mpfr(np.array(values, dtype=object))

    def zeros(self, *shape: int) -> Array:
        return np.zeros(shape) if self.is_double else np.full(shape, mpfr(0), dtype=object)

    def exp(self, x: Array) -> Array:
        return np.exp(x) if self.is_double else _exp(x)

    def log(self, x: Array) -> Array:
        return np.log(x) if self.is_double else _log(x)

    def logs(self, values: Iterable[Rational]) -> Array:
        """Of positive rationals, which may lie beyond the range of a double."""
        if self.is_double:
            return np.array([log2(value) for value in values]) * math.log(2)
        return self.log(self.array(list(values)))

    def solver(self, matrix: Array) -> Callable[[Array], Array]:
        """A function that solves `matrix @ x == b`. It raises LinAlgError if it cannot."""
        if self.is_double:
            return lambda b: np.linalg.solve(matrix, b)
        lu, order = matrix.copy(), np.arange(len(matrix))
        for i in range(len(lu)):
            pivot = i + int(np.argmax(abs(lu[i:, i])))
            lu[[i, pivot]], order[[i, pivot]] = lu[[pivot, i]], order[[pivot, i]]
            if not lu[i, i]:
                raise np.linalg.LinAlgError
            rows = i + 1 + np.flatnonzero(lu[i + 1 :, i])
            lu[rows, i] /= lu[i, i]
            lu[rows, i + 1 :] -= np.outer(lu[rows, i], lu[i, i + 1 :])

        def solve(b: Array) -> Array:
            x = b[order]
            for i in range(1, len(x)):
                x[i] -= lu[i, :i] @ x[:i]
            for i in reversed(range(len(x))):
                x[i] = (x[i] - (lu[i, i + 1 :] * x[i + 1 :]).sum()) / lu[i, i]
            return x

        return solve


DOUBLE = Arithmetic(13)
