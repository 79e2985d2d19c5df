"""Exact integer matrices, and the bounds on what FLINT is asked to do with them."""

import numpy as np
import pytest
from gmpy2 import mpq

from sympy_sonc import InvalidInputError
from sympy_sonc.base.budget import OutOfTime, time_limit
from sympy_sonc.squares import integer_matrices as integers


def dense(rows, columns, bits):
    entries = np.random.default_rng(0).integers(1, 2**20, (rows, columns))
    return entries.astype(object) * (2**bits + 1)


def test_small_and_large_matrices_are_joined_without_a_float():
    small, large = np.array([[3.0, 1.0]]), np.array([[2**70 + 1, 0]], dtype=object)
    joined = np.vstack(integers.alike([small, large]))
    assert {*map(type, joined.flat)} == {int}
    assert integers.solve_exactly(joined, np.array([[1.0], [1.0]]))[0] == mpq(1, 2**70 + 1)


@pytest.mark.parametrize(
    "call",
    [
        lambda: integers.reduced_basis(dense(300, 300, 100)),
        lambda: integers.reducing_change(dense(300, 300, 100)),
        lambda: integers.null_vectors(dense(200, 400, 500)),
        lambda: integers.solve_exactly(dense(300, 300, 3000), dense(300, 1, 0)),
        lambda: integers.times(dense(5000, 1, 12000), dense(1, 5000, 12000)),
    ],
)
def test_a_huge_computation_is_refused_before_it_begins(call):
    with pytest.raises(InvalidInputError, match="too large"):
        call()


def test_a_computation_that_would_pass_the_time_limit_is_not_begun(monkeypatch):
    monkeypatch.setattr("time.monotonic", lambda: 0)
    with time_limit(2):
        assert len(integers.reduced_basis(dense(10, 10, 0))) == 10
        with pytest.raises(OutOfTime):
            integers.reduced_basis(dense(150, 150, 20))
