import numpy as np
import pytest

from sympy_sonc.squares import schur, semidefinite
from sympy_sonc.squares.semidefinite import packed


@pytest.mark.parametrize("seed", range(6))
def test_both_solvers_find_the_same_room(seed):
    random, sizes = np.random.default_rng(seed), [5, 3, 3, 1]
    rows = np.linalg.qr(random.normal(size=(28, 8 + 3 * seed)))[0].T
    first, second = semidefinite.greatest_room(rows, sizes), schur.greatest_room(rows, sizes)
    # The second stops once the sign is clear, and so comes short by a fraction of the room.
    assert first.room - abs(first.room) / 3 < second.room <= first.room + 1e-9
    assert abs(rows @ np.concatenate([*map(packed, second.primal)])).max() < 1e-9
    assert min(np.linalg.eigvalsh(m).min() for m in second.primal) >= second.room - 1e-9


@pytest.mark.parametrize("solver", [semidefinite, schur])
def test_a_singular_solution_has_the_greatest_rank(solver):
    # The last diagonal entry must be 0, and nothing else is asked.
    found = solver.greatest_room(packed(np.diag([0.0, 0, 1]))[None], [3])
    assert abs(found.room) < 1e-9
    assert (np.linalg.eigvalsh(found.primal[0]) > 1e-3).sum() == 2
