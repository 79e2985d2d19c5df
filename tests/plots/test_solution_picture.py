import matplotlib.pyplot as plt
import pytest
import sympy as sp
from claims import x, y

from sympy_sonc import InvalidInputError, certified_solution
from sympy_sonc.plots import plot_solution


@pytest.mark.parametrize(
    "claim, unknown, ends, label",
    [
        ((x - 1) / (x + 2) >= 2, x, [(-5, "o", False), (-2, "o", True)], "(x - 1)/(x + 2)"),
        (sp.cos(x) >= x, x, [(0.739, "|", False)], "cos(x)"),
        (x**2 + y >= 2 * x, y, [(1, "o", False)], "margin at x = 1"),
    ],
)
def test_the_ends_are_marked_and_the_labels_fit(claim, unknown, ends, label):
    ax = plot_solution(certified_solution(claim, unknown))
    marks = [line for line in ax.lines if len(line.get_xdata()) == 1]
    found = [(round(m.get_xdata()[0], 3), m.get_marker(), m.get_mfc() == "white") for m in marks]
    assert found == ends and label in ax.get_legend_handles_labels()[1]
    ax.figure.draw_without_rendering()
    assert all(ax.figure.bbox.contains(*corner) for corner in ax.get_tightbbox().corners())
    plt.close(ax.figure)


def test_only_a_solution_is_drawn():
    with pytest.raises(InvalidInputError, match="expected a Solution"):
        plot_solution(x > 0)
