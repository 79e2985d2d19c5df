"""Pictures in one to three variables. Each draws on `ax`, or on a new Axes, and returns it.

exponents.py  Newton polytopes, circuits and mediated sets
values.py     an expression with its bound or its optimum
solutions.py  a solution set, under the graph of its claim
regions.py    a condition on two parameters
style.py      colours and marks
"""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError("the plots need matplotlib: install sympy-sonc[plot]") from error

from .exponents import plot_circuits, plot_mediated_set, plot_newton_polytope
from .regions import plot_condition
from .solutions import plot_solution
from .values import plot_bound

__all__ = [
    "plot_bound",
    "plot_circuits",
    "plot_condition",
    "plot_mediated_set",
    "plot_newton_polytope",
    "plot_solution",
]
