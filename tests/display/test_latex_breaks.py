"""LaTeX that fits the page, and still says the same."""

import re
import shutil
import subprocess

import pytest
import sympy as sp
from claims import x, y

from sympy_sonc import certify_sonc, parse
from sympy_sonc.display.document import Equation, Sentence, as_latex, as_latex_math, latex_rows
from sympy_sonc.display.latex_breaks import fragments, latex_width
from sympy_sonc.display.narrative import Explanation
from sympy_sonc.display.printers import CyclicSum, latex

LONG = sum(k * x**k * y ** (k % 3) for k in range(1, 25))
FORMULAS = [
    LONG**2,
    -LONG / (LONG + 1),
    x / (3 * y * LONG),
    y * sp.sqrt(LONG) * sp.cbrt(LONG + 1),
    sp.sin(LONG) ** 2 * abs(LONG - 7),
    sp.exp(LONG / 99),
    sp.Mul(*(x + k * y for k in range(1, 12))),
]
OTHERS = [
    CyclicSum(LONG) / 3,
    x ** (LONG + 1),
    3**200 * x / 7**99,
    sp.Max(*(x**k + k for k in range(1, 20))),
    sp.Piecewise((LONG, x > 0), (y, True)),
    sp.Tuple(*sp.symbols("s:40")),
]


@pytest.mark.parametrize("formula", FORMULAS, ids=range(len(FORMULAS)))
def test_a_broken_formula_keeps_its_value(formula):
    rows = latex_rows(Equation([[formula]], []))
    written = " ".join(rows).replace(r"\quad {}", "")
    written = re.sub(r"\\[bB]igr", r"\\right", re.sub(r"\\[bB]igl", r"\\left", written))
    point = {x: sp.Rational(1, 3), y: sp.Rational(5, 7)}
    assert len(rows) > 1
    assert abs((parse(written, [x, y]) - formula).evalf(30, subs=point)) < 1e-25


@pytest.mark.parametrize("room", [15, 30])
def test_each_fragment_fits_its_room(room):
    for formula in FORMULAS + OTHERS:
        assert max(latex_width(part.latex) for part in fragments(latex(formula), room)) <= room


def test_a_case_is_indented_and_what_follows_it_is_not():
    document = [Sentence(["Case"], 1), Sentence(["Inner"], 2), Equation([[x]], [], 2)]
    written = as_latex([*document, Sentence(["After"])])
    assert re.findall(r"([\d.]+)em", written) == ["1.5", "3", "4.5", "0"]


def test_jupyter_gets_one_formula():
    shown = certify_sonc(x**2 + 1 >= x).explain()._repr_latex_()
    assert shown.startswith(r"$\displaystyle \begin{aligned}") and shown.count("$") == 2


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_no_line_runs_off_the_page(tmp_path):
    matrix = sp.ImmutableMatrix(9, 9, lambda i, j: x**i + 1000 * j)
    documents = [
        [Sentence(["It is enough that ", f, "."], depth), Equation([[y], [f, -f]], [">="], depth)]
        for f in FORMULAS + OTHERS[:-1]
        for depth in (0, 4)
    ]
    documents.append([Sentence([matrix, " and ", OTHERS[-1]])])
    formulas = "".join(rf"\[{as_latex_math(document)}\]" for document in documents)
    source = Explanation([line for document in documents for line in document]).latex(True)
    (tmp_path / "p.tex").write_text(source.replace(r"\end{doc", formulas + r"\end{doc"))
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-draftmode", "p.tex"]
    log = subprocess.check_output(command, cwd=tmp_path, stdin=subprocess.DEVNULL, text=True)
    assert r"Overfull \hbox" not in log
