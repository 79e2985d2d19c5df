import pytest

from sympy_sonc import examples, sonc_lower_bound
from sympy_sonc.paper.rounding import interior


@pytest.mark.parametrize("sizes", [(3, 20, 20), (12, 60, 22), (16, 60, 22)])
def test_compact_blocks_lose_nothing_and_add_few_squares(sizes, monkeypatch):
    f = examples.general_simplex(*sizes, seed=2)
    compact = sonc_lower_bound(f)
    monkeypatch.setattr(interior, "compact_blocks", lambda program, solution: None)
    ordinary = sonc_lower_bound(f)
    assert '"compact"' in compact.to_json() and '"compact"' not in ordinary.to_json()
    assert float(compact.bound) == pytest.approx(float(ordinary.bound), rel=2e-7)
    assert len(compact.squares) < 1.3 * len(ordinary.squares)
