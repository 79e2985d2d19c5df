import matplotlib.pyplot as plt
import pytest
import sympy as sp

from sympy_sonc import InvalidInputError, certified_condition
from sympy_sonc.plots import plot_condition

p, q, x = sp.symbols("p q x", real=True)


@pytest.mark.parametrize(
    "claim, is_dashed", [(x**2 + p * x + q >= 0, False), (x**2 + p * x + q > 0, True)]
)
def test_the_region_is_shaded_within_its_boundary(claim, is_dashed):
    ax = plot_condition(certified_condition(claim, [p, q]), limits=[(-4, 4), (-4, 4)])
    shading, boundary = ax.collections
    assert shading.get_array().count() / shading.get_array().size == pytest.approx(1 / 3, abs=0.01)
    assert (boundary.get_linestyle()[0][1] is not None) == is_dashed
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("p", "q")
    plt.close(ax.figure)


def test_only_a_condition_on_two_parameters_is_drawn():
    with pytest.raises(InvalidInputError, match="expected a Condition"):
        plot_condition(p > 0)
    with pytest.raises(InvalidInputError, match="two parameters"):
        plot_condition(certified_condition(x**2 >= p, p))
    with pytest.raises(InvalidInputError, match="two finite ranges"):
        plot_condition(certified_condition(x**2 >= p + q, [p, q]), limits=(0, 1))
