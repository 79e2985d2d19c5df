"""A pickle names the module of each class in it. These are the modules that have moved since one
was released, and each old path still finds its contents."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

_STEPS = "checker.polynomials"
_NEW_PATHS = {
    "certificate": "api.certificate",
    "optimum": "api.optimum",
    "trees": "base.trees",
    "reading.writing": "symbolic.writing",
    "claims.writing": "symbolic.writing",
    "checker.goal": "checker.proof",
    "checker.squares": f"{_STEPS}.binomials",
    "checker.box": f"{_STEPS}.bernstein",
    "checker.signs": f"{_STEPS}.orthants",
    "checker.constants": f"{_STEPS}.enclosed_constants",
    **{
        f"checker.{name}": f"{_STEPS}.{name}"
        for name in (
            "algebra",
            "cases",
            "compact",
            "constraints",
            "identity",
            "quotient",
            "radicals",
            "taylor",
        )
    },
}


def register_old_paths() -> None:
    for old, new in _NEW_PATHS.items():
        module = ModuleType(f"sympy_sonc.{old}")
        vars(module)["__getattr__"] = partial(_member, f"sympy_sonc.{new}")
        sys.modules.setdefault(module.__name__, module)
    # Python imports the folder of a module first.
    for folder in ("sympy_sonc.reading", "sympy_sonc.claims"):
        sys.modules.setdefault(folder, ModuleType(folder))


def _member(path: str, name: str) -> Any:
    if name.startswith("__"):  # tools that scan all modules must not set off an import
        raise AttributeError(name)
    return getattr(import_module(path), name)
