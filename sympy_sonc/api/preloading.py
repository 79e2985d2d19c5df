"""Loading the search and its solvers ahead of the first call.

They take a second or two to import, so a call normally imports only those that it needs. But
Hypothesis gives each example 200 ms, and reports a test as flaky if only its first run is slow.
So they are loaded as soon as both packages are imported, in either order.
"""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.util import find_spec

# The rest of what a call imports comes in with these.
_IMPORTED_ON_DEMAND = (
    "sympy_sonc.search.decide",
    "sympy_sonc.search.every_number",
    "sympy_sonc.search.bounds.circuit_bound",
    "sympy_sonc.search.bounds.enclosure",
    "sympy_sonc.search.bounds.unbounded",
    "sympy_sonc.paper.solvers.cone_program",
    "sympy_sonc.display.narrative",
    "clarabel",
    "cvxopt.misc",
    "scipy.optimize",
    "scipy.special",
)


def load_solvers() -> None:
    for name in _IMPORTED_ON_DEMAND:
        import_module(name)


class _WatchForHypothesis:
    """Python asks each finder about each import. This one only listens, and finds nothing.

    A plugin of Hypothesis would do, but would import SymPy in test suites that never use it.
    """

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name == "hypothesis":
            load_solvers()


def load_solvers_if_hypothesis_is_in_use() -> None:
    if "hypothesis" in sys.modules:
        load_solvers()
    elif find_spec("hypothesis"):
        sys.meta_path.insert(0, _WatchForHypothesis())
