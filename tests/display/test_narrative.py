"""Printed proofs and explanations."""

import shutil
import subprocess

import pytest
import sympy as sp
from claims import (
    BY_NEW_STEP,
    BY_STEP,
    CIRTOAJE,
    MOTZKIN,
    NEEDS_RADICALS,
    SIGN_GAP,
    a,
    b,
    c,
    schur,
    x,
    y,
)

from sympy_sonc import DisprovedError, certify_sonc, sonc_lower_bound

AWKWARD = [*map(sp.Symbol, [r"\input{secret}", "a_b_", "50%&#$^~", "α", "温度"])]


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
        "= 3*x**2*y**2",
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
    certificates = [
        certify_sonc(claim, given=given) for claim, given in (BY_STEP | BY_NEW_STEP).values()
    ]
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
    certificate = certify_sonc(sum(k * s**4 - s for k, s in enumerate(sp.symbols("s:9"), 1)) + 9)
    assert max(map(len, str(certificate).splitlines())) <= 92
    assert certificate.explain().latex().count("\\\\\n") > 3


@pytest.mark.parametrize(
    "claim, given, identity",
    [
        (x**2 <= x, [x >= 0, x <= 1], "x - x**2 = x*(1 - x)"),
        ((a + b) * (b + c) * (c + a) >= 8 * a * b * c, [], "b*(a - c)**2"),
        (a**3 + b**3 >= a * b * (a + b), [], "b*(a - b)**2 + a*(a - b)**2"),
        (schur(1), [], "(a - b)**2"),
        (CIRTOAJE, [], "sum_cyc("),
        (abs(x + y) <= abs(x) + abs(y), [], "Abs(x + y) <= Abs(x) + Abs(y)"),
    ],
    ids=str,
)
def test_a_textbook_claim_gets_a_short_proof(claim, given, identity):
    text = str(certify_sonc(claim, given=given))
    assert identity in text and len(text.splitlines()) <= 12 and "sqrt" not in text


@pytest.mark.parametrize(
    "claim, given, words",
    [
        (3 * x + 4 * y <= 5, sp.Eq(x**2 + y**2, 1), "x = 3/5, y = 4/5"),
        ((x**2 + y**2) * (a**2 + b**2) >= (a * x + b * y) ** 2, (), "Cauchy-Schwarz"),
        (sp.exp(x) >= 1 + x, (), "its derivative has the sign of x"),
        (x**4 + 1 >= 2 * x**2, (), "x = -1"),
    ],
    ids=str,
)
def test_the_explanation_names_the_step_and_the_equality_cases(claim, given, words):
    assert words in " ".join(str(certify_sonc(claim, given=given).explain()).split())


def test_a_counterexample_gives_both_sides():
    with pytest.raises(DisprovedError, match="left side is 4 and the right side is 3 at x = 2"):
        certify_sonc(x**2 <= x + 1, given=x >= 2)


def test_two_symbols_never_print_alike():
    u, v = sp.Dummy("u"), sp.Dummy("u")
    assert "(_u - _u)" not in str(certify_sonc(u**2 + v**2 >= 2 * u * v))
