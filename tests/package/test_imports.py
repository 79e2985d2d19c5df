"""Imports go one way, and the trusted part stands on its own."""

import ast
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

import sympy_sonc

PACKAGE = Path(sympy_sonc.__file__).parent
# Each may import only from those before it. A longer path takes precedence over a shorter one.
LAYERS = """
    base.limits base.trees errors base checker.proof checker checker.translation checker.verdicts
    api.guard numerics symbolic text naming old_formats storage points paper squares boxes
    search questions display api examples strategies plots __init__ cli __main__
""".split()  # noqa: SIM905
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
}


@cache
def nodes_in(module):
    return list(ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))))


def imports(module):
    """Our own modules by their paths in the package, and others by their first names."""
    for node in nodes_in(module):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.split(".")[0]
        elif isinstance(node, ast.ImportFrom):
            path = module.split(".")[: -node.level] + (node.module or "").split()
            for alias in node.names:
                options = [".".join([*path, *more]) for more in ([alias.name], [], ["__init__"])]
                yield next(option for option in options if option in MODULES)


def layer(module):
    return LAYERS.index(max((x for x in LAYERS if f"{module}.".startswith(f"{x}.")), key=len))


def used_by(*names):
    own = [m for m in MODULES if LAYERS[layer(m)] in names]
    assert own
    used = {other for module in own for other in imports(module)} - sys.stdlib_module_names
    return {LAYERS[layer(m)] if m in MODULES else m for m in used} - set(names)


def test_imports_go_one_way():
    for module in MODULES:
        later = [m for m in imports(module) if m in MODULES and layer(m) > layer(module)]
        assert not later, module


def test_the_checker_needs_gmpy2_and_arb_alone():
    assert used_by("checker", "checker.proof") == {
        "base",
        "base.limits",
        "errors",
        "gmpy2",
        "flint",
    }


def test_the_way_in_calls_nothing_that_evaluates_or_simplifies():
    banned = {"doit", "evalf", "n", "N", "simplify", "expand", "subs", "xreplace", "solve", "ask"}
    banned |= {"minimal_polynomial", "as_real_imag", "rewrite", "check_assumptions", "diff"}
    for module in MODULES:
        if module.startswith(("checker.translation", "checker.verdicts", "storage")):
            nodes = nodes_in(module)
            assert not {n.attr for n in nodes if isinstance(n, ast.Attribute)} & banned, module


def test_the_guard_shares_no_code_with_the_translation():
    assert used_by("api.guard") == {"errors", "mpmath", "sympy"}


@pytest.mark.parametrize("name", ["squares"])
def test_the_search_for_squares_sees_no_sympy_expression(name):
    assert "sympy" not in used_by(name)


def test_a_small_claim_waits_for_no_large_solver():
    script = (
        "import sys; from sympy_sonc import certify_sonc, examples\n"
        "certify_sonc(examples.motzkin)\n"
        "print(sorted({'scipy', 'clarabel', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
