"""Hypothesis runs this when it is imported. See `sympy_sonc/api/preloading.py` for the reason.

It stands outside the package, so that tests which never use the package do not import SymPy.
"""

import sys


def load_solvers_if_the_package_is_in_use() -> None:
    if preloading := sys.modules.get("sympy_sonc.api.preloading"):
        preloading.load_solvers()
