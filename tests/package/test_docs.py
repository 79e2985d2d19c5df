"""The shell examples in the docs. The Python ones run as doctests."""

import doctest
import inspect
import re
import shlex
from pathlib import Path

import pytest
from odd_trees import FUNCTIONS

import sympy_sonc
from sympy_sonc import Certificate, examples, paper, plots, strategies
from sympy_sonc.checker.steps import STEPS
from sympy_sonc.cli import main

ROOT = Path(__file__).parents[2]
PAGES = sorted((ROOT / "docs").glob("*.md"))


def test_the_command_line_page_shows_real_output(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    runs = re.findall(r"^\$ sympy-sonc (.*)\n((?:[^$`].*\n)*)", page, re.MULTILINE)
    assert len(runs) == 9
    for arguments, expected in runs:
        main(shlex.split(arguments))
        output = capsys.readouterr().out
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output


def test_the_readmes_first_command_prints_the_proof(capsys):
    [arguments] = re.findall(
        r"bin/sympy-sonc (.*)", (ROOT / "README.md").read_text(encoding="utf-8")
    )
    assert main(shlex.split(arguments)) == 0
    assert capsys.readouterr().out.count(")**2") >= 2


@pytest.mark.parametrize("module", [sympy_sonc, paper, examples, plots, strategies])
def test_the_reference_names_everything_public(module):
    words = set(re.findall(r"\w+", (ROOT / "docs" / "api.md").read_text(encoding="utf-8")))
    assert set(module.__all__) <= words


def written_signature(function):
    signature = inspect.signature(function)
    parameters = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    text = str(signature.replace(parameters=parameters, return_annotation=signature.empty))
    return function.__name__ + re.sub(r"<function (\w+) at \w+>", r"\1", text)


@pytest.mark.parametrize("owner", [sympy_sonc, paper, examples, plots, strategies, Certificate])
def test_the_reference_gives_real_signatures(owner):
    page = " ".join((ROOT / "docs" / "api.md").read_text(encoding="utf-8").split())
    names = getattr(owner, "__all__", [name for name in vars(owner) if name[0] != "_"])
    members = [getattr(owner, name) for name in names]
    functions = [f for f in members if inspect.isroutine(f) and callable(f)]
    assert functions
    assert [text for text in map(written_signature, functions) if text not in page] == []


def test_the_manual_lists_every_function_that_is_read():
    words = set(re.findall(r"`(\w+)`", (ROOT / "docs" / "input.md").read_text(encoding="utf-8")))
    assert {head.__name__ for head in FUNCTIONS} - {"UnevaluatedExpr"} <= words


@pytest.mark.parametrize("page", ["format.md", "how-it-works.md"])
def test_every_step_is_described(page):
    assert set(STEPS) <= set(re.findall(r"`(\w+)`", (ROOT / "docs" / page).read_text("utf-8")))


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors_of(target)), (path, anchor)
