"""Printing, explanations, pictures, examples and notebooks."""

import shutil
import subprocess
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
import sympy as sp
from claims import BY_STEP, MOTZKIN, NEEDS_RADICALS, SIGN_GAP, TWO_CIRCUITS, a, x, y, z
from nbclient import NotebookClient

from sympy_sonc import InvalidInputError, certify_sonc, examples, paper, plots, sonc_lower_bound

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
AWKWARD = [*map(sp.Symbol, [r"\input{secret}", "a_b_", "50%&#$^~", "α", "温度"])]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_every_printer_shows_the_claim_and_the_proof():
    certificate = certify_sonc(x**2 + y**2 >= 2 * x * y)
    assert "x**2 + y**2 >= 2*x*y" in str(certificate) and "= (x - y)**2" in repr(certificate)
    assert "(x - y)" in sp.pretty(certificate) and sp.pretty(certificate).startswith("Claim")
    assert r"\left(x - y\right)^{2}" in sp.latex(certificate)
    assert sp.latex(certificate) in certificate._repr_latex_()


def test_the_explanation_has_each_part():
    text = " ".join(str(certify_sonc(MOTZKIN).explain()).split())
    for part in (
        "for all real x, y",
        "weights 1/3, 1/3, 1/3",
        "AM-GM",
        "circuit number is 3",
        "sum of squares",
        "holds at x = 1, y = 1",
    ):
        assert part in text


@pytest.mark.parametrize("step", BY_STEP)
def test_each_step_is_explained_and_its_sum_stays_below_the_claim(step):
    claim, given = BY_STEP[step]
    certificate = certify_sonc(claim, given=given)
    assert str(certificate.explain()).startswith("Claim") and sp.pretty(certificate)
    symbols = sorted(certificate.expr.free_symbols, key=str)
    point = dict(
        zip(symbols, [sp.S.Half, 2, 1] if step != "constraints" else [sp.S.Half, 2, sp.S.Half])
    )
    total = certificate.as_expr().subs(point).evalf(30)
    assert 0 <= total <= certificate.expr.subs(point).evalf(30) + 1e-20


def test_names_stay_text_in_latex():
    latex = certify_sonc(sum(s**2 - s for s in AWKWARD) + 9).explain().latex()
    assert (
        r"\input" not in latex and r"50\%\&\#\$" in latex and r"\alpha" in latex and latex.isascii()
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(tmp_path):
    certificates = [certify_sonc(claim, given=given) for claim, given in BY_STEP.values()]
    certificates += [certify_sonc(NEEDS_RADICALS), certify_sonc(sum(s**2 - s for s in AWKWARD) + 9)]
    bodies = [text for c in certificates for text in (c.explain().latex(), f"\\[{sp.latex(c)}\\]")]
    document = sonc_lower_bound(SIGN_GAP).explain().latex(standalone=True)
    (tmp_path / "p.tex").write_text(
        document.replace(r"\end{document}", "\n\n".join([*bodies, r"\end{document}"]))
    )
    result = subprocess.run(
        ["pdflatex", "-halt-on-error", "-no-shell-escape", "p.tex"],
        cwd=tmp_path,
        capture_output=True,
        stdin=subprocess.DEVNULL,
    )
    assert result.returncode == 0, result.stdout[-800:]


def test_a_long_sum_is_broken_across_lines():
    certificate = certify_sonc(sum(s**4 - s for s in sp.symbols("s:9")) + 9)
    assert max(map(len, str(certificate).splitlines())) <= 92
    assert certificate.explain().latex().count("\\\\\n") > 3


def drawn(ax, label):
    [line] = [line for line in ax.lines if line.get_label().startswith(label)]
    return set(zip(*(line.get_data_3d() if ax.name == "3d" else line.get_data())))


@pytest.mark.parametrize(
    "f, inner",
    [
        (x**4 - x + 1, {(1, 0)}),
        (TWO_CIRCUITS, {(1, 2), (2, 1)}),
        (examples.choi_lam_quartic, {(1, 1, 1)}),
        (examples.choi_lam, {(2, 2, 2)}),
    ],
)
def test_the_pictures_hold_the_inner_terms(f, inner):
    certificate = certify_sonc(f)
    assert drawn(plots.plot_newton_polytope(f), "inner") == inner
    assert drawn(plots.plot_circuits(certificate), "inner") == inner
    circuit = certificate.circuits[0]
    trellis = [e for e, _ in circuit.outer]
    assert len(
        drawn(plots.plot_mediated_set(paper.mediated_set(trellis, circuit.inner)), "vertices")
    ) == len(trellis)
    assert len(drawn(plots.plot_bound(certificate), "best")) == 1


def test_a_picture_uses_the_axes_it_is_given():
    ax = plt.subplots()[1]
    assert plots.plot_bound(sonc_lower_bound(a + 4 / a), ax) is ax
    assert {height for _, height in drawn(ax, "certified")} == {4}
    assert drawn(plots.plot_mediated_set(paper.mediated_sequence(11, 2)), "vertices") == {
        (0, 0),
        (11, 0),
    }
    for f, message in ((x * y * z, "3d"), (x * y * z * a, "one to three")):
        with pytest.raises(InvalidInputError, match=message):
            plots.plot_newton_polytope(f, ax)


def test_the_generators_are_seeded_and_check_their_sizes():
    assert examples.general_simplex(3, 30, 9, seed=1) == examples.general_simplex(3, 30, 9, seed=1)
    assert examples.general_simplex(3, 30, 9, seed=1) != examples.general_simplex(3, 30, 9, seed=2)
    for sizes in ((2, 5, 9), (2, 4, 100), (0, 4, 5), (3, 8, 2)):
        with pytest.raises(InvalidInputError):
            examples.standard_simplex(*sizes)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_notebooks_run(path):
    notebook = nbformat.read(path, 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert any(cell.outputs for cell in code) and any("assert" in cell.source for cell in code)
    NotebookClient(notebook, timeout=120).execute()
