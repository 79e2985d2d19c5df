import pytest

from sympy_sonc import InvalidInputError, examples


def test_the_generators_are_seeded_and_check_their_sizes():
    assert examples.general_simplex(3, 30, 9, seed=1) == examples.general_simplex(3, 30, 9, seed=1)
    assert examples.general_simplex(3, 30, 9, seed=1) != examples.general_simplex(3, 30, 9, seed=2)
    for sizes in ((2, 5, 9), (2, 4, 100), (0, 4, 5), (3, 8, 2)):
        with pytest.raises(InvalidInputError):
            examples.standard_simplex(*sizes)
