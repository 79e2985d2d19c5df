"""Exported proofs. Coq takes a second or two for each, so most wait for a SONC_SCALE above 1."""

import re
import shutil
import subprocess
from functools import partial
from pathlib import Path

import pytest
import sympy as sp
from claims import MOTZKIN, NEEDS_RADICALS, a, b, c, n, x, y
from evaluation import SCALE
from gmpy2 import mpq

from sympy_sonc import Certificate, InvalidInputError, certified_minimum, certify_sonc
from sympy_sonc.checker.functions import ROWS
from sympy_sonc.checker.terms import ZERO, node, number
from sympy_sonc.cli import main
from sympy_sonc.display.coq import theorem
from sympy_sonc.display.coq.facts import Facts
from sympy_sonc.display.coq.functions import FUNCTIONS
from sympy_sonc.display.coq.identities import equate
from sympy_sonc.display.coq.notation import SIGNS_OF, U, V, compared
from sympy_sonc.display.coq.script import File

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")
slow = pytest.mark.skipif(SCALE <= 1, reason="Coq checks this when SONC_SCALE is above 1")

FOLDER = Path(__file__).parents[1] / "certificates"
SAVED = {path.stem: path for path in FOLDER.glob("v*/*.json") if path.stem in theorem.RULES}
AXIOMS = ("ClassicalDedekindReals.", "FunctionalExtensionality.", "Classical_Prop.")
f = sp.Function("f", positive=True)
third = sp.Rational(1, 3)

# What the saved certificates, one for each step, leave out.
CLAIMS = {
    "radicals": lambda: certify_sonc(NEEDS_RADICALS),
    "odd roots": lambda: certify_sonc(x**4 + y**4 - 4 * x * y**2 + 9, form="real"),
    "strict squares": lambda: certify_sonc(x**2 * y**2 - 2 * x * y + 1 + x**2 > 0),
    "roots of terms": lambda: certify_sonc((a + b + c) / 3 >= (a * b * c) ** third),
    "nested quotients": lambda: certify_sonc(1 / (1 + 1 / a) + 1 / (2 + 2 * a) < 1),
    "poles in logic": lambda: certify_sonc(
        sp.And(1 / x**2 > 0, sp.Or(y / x > 0, y <= 0)), given=sp.Or(1 / x > 1, x > 3)
    ),
    "piecewise": lambda: certify_sonc(sp.Piecewise((1 / x, x > 1), (x**2, True)) >= sp.Min(x, 0)),
    "floor": lambda: certify_sonc(2 * sp.floor(x) <= sp.floor(2 * x)),
    "matrix": lambda: certify_sonc(sp.Matrix([[1 + x**2, x], [x, f(y) + 1]])),
    "algebraic minimum": lambda: certified_minimum(x**4 + x**2 - x).certificate,
    "logarithm": lambda: certify_sonc(a * sp.log(a / b) >= a - b),
    "waves": lambda: certify_sonc(sp.And(sp.sin(a) < a, sp.cos(x) >= 1 - x**2 / 2)),
    "double angle": lambda: certify_sonc(sp.cos(2 * x) + 4 * sp.cos(x) >= -3),
}


def coq(source, folder):
    (folder / "proof.v").write_text(source, encoding="utf-8")
    return subprocess.run(["coqc", "proof.v"], cwd=folder, capture_output=True, text=True)


def assert_accepted(source, folder):
    done = coq(source + "Print Assumptions claim.\n", folder)
    assert done.returncode == 0, done.stderr
    axioms = set(re.findall(r"^([\w.']+)\s+:", done.stdout, re.MULTILINE))
    if "Interval" in source:  # it computes with the machine's numbers
        axioms = {name for name in axioms if not re.search("int63|Int63|Float", name)}
    assert all(name.startswith(AXIOMS) for name in axioms), axioms


def statement(certificate):
    [text] = re.findall(r"Theorem claim :(.*?)\.\nProof", certificate.to_coq(), re.DOTALL)
    return " ".join(text.split())


@pytest.mark.parametrize(
    "claim, given, expected",
    [
        (
            a * b <= 1,
            sp.Eq(a + b, 2),
            "forall a b : R, a > 0 -> b > 0 -> a + b = 2 -> a * b <= 1",
        ),
        (1 / x**2 > 0, (), "forall x : R, x <> 0 -> 1 / x ^ 2 > 0"),
        (x > 0, 1 / x > 0, "forall x : R, x <> 0 -> 1 / x > 0 -> x > 0"),
        (
            sp.And(1 / x**2 > 0, y**2 >= 0),
            (),
            "forall x y : R, y ^ 2 >= 0 /\\ (x = 0 \\/ 1 / x ^ 2 > 0)",
        ),
        (n**2 >= n, (), "forall n : R, n = floor n -> n ^ 2 >= n"),
        (f(x) > y, y < -(10**9), "forall f_x y : R, f_x > 0 -> y < -1000000000 -> f_x > y"),
    ],
)
def test_the_statement_is_the_claim(claim, given, expected):
    assert statement(certify_sonc(claim, given=given)) == expected


def odd_names():
    names = ["fun", "fun'", "R", "sqrt", "α", "2 b", "é", "x. Axiom no : False. (*", "S", "h1"]
    symbols = [sp.Symbol(name, nonnegative=True) for name in names]
    return certify_sonc(sum(symbols) + 1 >= 2 * sp.sqrt(symbols[0]))


def test_no_text_of_the_users_becomes_a_command():
    [names] = re.findall("forall (.*) : R", statement(certificate := odd_names()))
    expected = {"fun'", "fun''", "R'", "sqrt'", "α", "x2_b", "x", "x_Axiom_no_False", "S", "h1"}
    assert set(names.split()) == expected
    assert not re.search(r"\b(Axiom|Admitted|admit)\b", certificate.to_coq())


def test_what_has_no_rule_is_named(monkeypatch):
    with pytest.raises(InvalidInputError, match="the function euler"):
        certify_sonc(x**2 + sp.EulerGamma).to_coq()
    monkeypatch.delitem(theorem.RULES, "magnitudes")
    with pytest.raises(InvalidInputError, match="the step magnitudes"):
        certify_sonc(MOTZKIN).to_coq()


def test_an_identity_that_is_not_seen_is_refused_before_coq():
    with pytest.raises(InvalidInputError, match="the step name"):
        certify_sonc(sp.sin(x + sp.pi / 5) <= 1 + y**2).to_coq()


def test_the_command_prints_nothing_but_coq(capsys):
    assert main(["prove", "x^2 + 1 >= 2 x", "--format", "coq"]) == 0
    assert capsys.readouterr().out == certify_sonc(x**2 + 1 >= 2 * x).to_coq()
    assert main(["prove", "x^2 >= 2 x", "--format", "coq"]) == 1
    output = capsys.readouterr()
    assert not output.out and "False" in output.err
    with pytest.raises(SystemExit):
        main(["prove", "x^2", "y^2", "--format", "coq"])


@pytest.mark.parametrize("step", sorted(SAVED))
def test_each_step_is_exported(step):
    source = Certificate.load(SAVED[step]).to_coq()
    assert "Theorem claim" in source
    assert step in ("enclosure", "intervals", "taylor") or "Interval" not in source


def test_algebraic_constants_need_only_the_standard_library():
    assert "Interval" not in certify_sonc(x**2 + 1 > sp.sqrt(1 + sp.sqrt(2)) * x).to_coq()


@needs_coq
def test_coq_accepts_the_claim_and_refuses_a_false_one(tmp_path):
    source = certify_sonc(MOTZKIN).to_coq()
    assert_accepted(source, tmp_path)
    false = source.replace("- 3 * ", "- 4 * ")  # in every lemma too, so that they still fit
    assert false != source and "not a valid ring equation" in coq(false, tmp_path).stderr


@needs_coq
@slow
def test_coq_refuses_the_same_script_for_another_statement(tmp_path):
    source = certify_sonc(x**2 >= 1, given=x >= 1).to_coq()
    assert source.count("  x >= 1 ->") == 1
    assert "Error" in coq(source.replace("  x >= 1 ->", "  x >= 0 ->"), tmp_path).stderr


@needs_coq
@slow
@pytest.mark.parametrize("name", [*sorted(SAVED), *CLAIMS, "names"])
def test_coq_accepts(name, tmp_path):
    made = CLAIMS.get(name, odd_names)
    certificate = Certificate.load(SAVED[name]) if name in SAVED else made()
    assert_accepted(certificate.to_coq(), tmp_path)


@needs_coq
@slow
def test_the_tactics_for_functions_prove_their_rows(tmp_path):
    """For every sign of the argument, and for constants across each function's reach."""
    file, built_in = File(), len(File().paragraphs)
    for head, function in FUNCTIONS.items():
        arity = 2 if ROWS[head].arity is None else ROWS[head].arity
        for signs in SIGNS_OF.values():
            facts, term = Facts(file), node(head, *(U, V)[:arity])
            facts.have(compared(U, signs), "h")
            facts.learn_row(term)
            facts.signs(term)
        for value in (mpq(-29, 10), mpq(1, 10**9), 1, mpq(10**7 + 1, 10**7), mpq(11, 7), 900):
            if arity == 1 and function.reach:
                Facts(file).signs(node(head, number(value) ** 1) - 1)
    exp, sin, cos = (partial(node, head) for head in ("exp", "sin", "cos"))
    for left, right in [
        (exp(U / 2 - 200 * V) * exp(V) ** 200, exp(U) ** mpq(1, 2)),
        (exp(-1 * U) * exp(mpq(2, 3) * U) * exp(ZERO), exp(U / 3) ** -1),
        (sin(node("pi") - U) + cos(-2 * U) + cos(ZERO), sin(U) + 2 * cos(U) ** 2),
        (node("atan", -1 * U) + node("atan", ZERO), -node("atan", U)),
    ]:
        equate(Facts(file), left, right)
    names = re.findall(r"Lemma (\w+)", "".join(file.paragraphs[built_in:]))
    assert len(names) > len(FUNCTIONS)
    claim = f"Theorem claim : True.\nProof. pose proof {'. pose proof '.join(names)}. exact I. Qed."
    assert_accepted(file.ending_with(claim), tmp_path)
