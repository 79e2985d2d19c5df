import numpy as np
from scipy.optimize import linprog

from sympy_sonc.numerics.arrays import DOUBLE
from sympy_sonc.paper.solvers.envelope import Envelope


def test_cold_and_warm_starts_both_find_the_lowest_circuits():
    random = np.random.default_rng(0)
    outer = sorted(
        {
            (0, 0, 0),
            (90, 0, 0),
            (0, 90, 0),
            (0, 0, 90),
            *map(tuple, random.integers(0, 30, (20, 3)).tolist()),
        }
    )
    inner = [*map(tuple, random.integers(1, 29, (15, 3)).tolist())]
    envelope, matrix = Envelope(outer, inner), np.vstack([np.ones(len(outer)), np.array(outer).T])
    for _ in range(3):
        heights = random.normal(size=len(outer))
        with DOUBLE.active():
            circuits, values = envelope.better_circuits(heights, np.inf, DOUBLE)
        assert np.allclose(values, [linprog(heights, A_eq=matrix, b_eq=(1, *b)).fun for b in inner])
        for b, vertices, weights in circuits:
            assert (matrix[:, vertices] @ weights == sum(weights) * np.array((1, *inner[b]))).all()
