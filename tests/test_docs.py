"""The shell examples in the docs. The Python ones run as doctests."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import sympy_sonc
from sympy_sonc import examples, paper, plots, strategies
from sympy_sonc.cli import main

ROOT = Path(__file__).parents[1]


def test_the_command_line_page_shows_real_output(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    runs = re.findall(r"^\$ sympy-sonc (.*)\n((?:[^$`].*\n)*)", page, re.MULTILINE)
    assert len(runs) == 4
    for arguments, expected in runs:
        main(shlex.split(arguments))
        output = capsys.readouterr().out
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output


def test_the_readmes_first_command_prints_the_proof(capsys):
    [arguments] = re.findall(
        r"bin/sympy-sonc (.*)", (ROOT / "README.md").read_text(encoding="utf-8")
    )
    assert main(shlex.split(arguments)) == 0
    assert capsys.readouterr().out.count(")**2") == 3


@pytest.mark.parametrize("module", [sympy_sonc, paper, examples, plots, strategies])
def test_the_reference_names_everything_public(module):
    words = set(re.findall(r"\w+", (ROOT / "docs" / "api.md").read_text(encoding="utf-8")))
    assert set(module.__all__) <= words
