"""Imports go one way, and the trusted part stands on its own."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import sympy_sonc

PACKAGE = Path(sympy_sonc.__file__).parent
LAYERS = """
    limits trees errors budget files run attempts converters working_out
    guard checker reading storage text
    exact solvers paper rounding witnesses plain gram tactics search decide bounds
    display options certificate verdicts api optimum batch ask examples strategies plots
    __init__ cli __main__
""".split()  # noqa: SIM905


def imports(path):
    package = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level <= len(package):
            yield package[0] if node.level else node.module.split(".")[0]
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module.split(".")[0]
        elif isinstance(node, ast.ImportFrom):
            yield from (alias.name if alias.name in LAYERS else "__init__" for alias in node.names)


def used_by(name):
    paths = [*(PACKAGE / name).glob("*.py"), *PACKAGE.glob(f"{name}.py")]
    assert paths
    return {other for path in paths for other in imports(path)} - sys.stdlib_module_names - {name}


def test_imports_go_one_way():
    for path in PACKAGE.rglob("*.py"):
        own = LAYERS.index(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
        assert not set(imports(path)) & set(LAYERS[own + 1 :]), path


def test_the_checker_needs_gmpy2_alone():
    assert used_by("checker") == {"budget", "errors", "limits", "gmpy2"}


def test_the_guard_shares_no_code_with_the_reader():
    assert not used_by("guard") & {"checker", "reading", "trees"}


@pytest.mark.parametrize("name", ["solvers", "rounding", "plain", "gram", "tactics", "search"])
def test_the_search_sees_no_sympy_expression(name):
    assert "sympy" not in used_by(name)


def test_a_small_claim_waits_for_no_large_solver():
    script = (
        "import sys; from sympy_sonc import certify_sonc, examples\n"
        "certify_sonc(examples.motzkin)\n"
        "print(sorted({'scipy', 'clarabel', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
