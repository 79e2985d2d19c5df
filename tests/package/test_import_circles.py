"""No module imports itself by way of others, even within one folder or for annotations alone."""

from graphlib import CycleError, TopologicalSorter

import pytest
from test_imports import MODULES, imports


def circle_in(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


@pytest.fixture(scope="module")
def graph():
    return {module: {m for m in imports(module) if m in MODULES} for module in MODULES}


def test_there_is_no_circle(graph):
    assert circle_in(graph) is None


def test_a_circle_within_one_folder_would_be_found(graph):
    assert "text.calls" in graph["text.expressions"]
    assert circle_in(graph | {"text.calls": {"text.expressions"}})
