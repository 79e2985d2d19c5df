from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_saved_with_its_output_and_checks_something(path):
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert any(cell.outputs for cell in code) and any("assert" in cell.source for cell in code)


def test_the_notebooks_run():
    """In one kernel, since starting it costs more than a notebook. None sees another's names."""
    together = nbformat.v4.new_notebook()
    for path in NOTEBOOKS:
        together.cells += [nbformat.v4.new_code_cell("%reset -f"), *nbformat.read(path, 4).cells]
    NotebookClient(together, timeout=120).execute()
    assert all(cell.execution_count for cell in together.cells if cell.cell_type == "code")
