"""Loading the search and its solvers ahead of the first call, for the sake of Hypothesis.

They take a second or two to import, so a call normally imports only those that it needs. But
Hypothesis gives each example 200 ms, and reports a test as flaky if only its first run is slow.
"""

import sys
import traceback
from contextlib import suppress
from importlib import import_module

# The rest of what a call imports comes in with these.
_IMPORTED_ON_DEMAND = (
    "sympy_sonc.api.request",
    "sympy_sonc.questions.optima.circuit_bound",
    "sympy_sonc.questions.optima.enclosure",
    "sympy_sonc.paper.solvers.cone_program",
    "sympy_sonc.display.narrative",
    "clarabel",
    "cvxopt.misc",
    "scipy.optimize",
    "scipy.special",
)


def load_solvers() -> None:
    for name in _IMPORTED_ON_DEMAND:
        with suppress(ImportError):  # only a call that needs a missing solver should say so
            import_module(name)


def load_solvers_if_hypothesis_is_in_use() -> None:
    """It is if it or its plugin for pytest is loaded, or if the code that imports us names it."""
    frames = traceback.walk_stack(sys._getframe(1))
    names = {name.partition(".")[0] for frame, _ in frames for name in frame.f_code.co_names}
    if {"hypothesis", "_hypothesis_pytestplugin"} & {*names, *sys.modules}:
        load_solvers()
