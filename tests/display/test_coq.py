"""Exported proofs. Coq takes seconds to start, so most runs wait for a SONC_SCALE above 1."""

import itertools
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import sympy as sp
from claims import MOTZKIN, NEEDS_RADICALS, a, b, c, n, x, y
from evaluation import SCALE
from gmpy2 import mpq

from sympy_sonc import (
    Certificate,
    InvalidInputError,
    certified_maximum,
    certified_minimum,
    certify_sonc,
)
from sympy_sonc.checker.functions import PI, ROWS, cos, exp, log, sin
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
# The saved proofs by these steps have parts with no rule, so `CLAIMS` has others.
STEPS = sorted(theorem.RULES.keys() - {"split", "replace", "monotone", "pieces"})
SAVED = {path.stem: path for path in FOLDER.glob("v*/*.json") if path.stem in STEPS}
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
    "many squares": lambda: certify_sonc(a**37 + b**41 + 1 / c + c**29 + 1 > a**5 * b**7 * c / 2),
    "many squares, weak": lambda: certify_sonc(a**37 + b**41 + c**29 + 1 >= a**5 * b**7 * c),
    "a linear end": lambda: certify_sonc(sp.log(1 + x) <= x, given=x > -1),
    "tangent": lambda: certify_sonc(sp.tan(a) > a, given=a < sp.pi / 2),
    "slope of a root": lambda: certify_sonc(sp.atan(a) > 3 * a / (1 + 2 * sp.sqrt(1 + a**2))),
    "powers grow": lambda: certify_sonc(a**x < a**y, given=[a > 1, x < y]),
    "split and replace": lambda: certify_sonc(abs(sp.tanh(x)) <= abs(x)),
    "range of a cosine": lambda: certify_sonc(sp.sin(a) >= a - a**3 / 6),
    "an exchange": lambda: certify_sonc(abs(sp.atan(x) - sp.atan(y)) <= abs(x - y)),
    "nested cases": lambda: certify_sonc(abs(sp.Min(x, a) - sp.Min(y, a)) <= abs(x - y)),
    "cube root": lambda: certified_maximum(x - x**4).certificate,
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


def together(sources):
    """One file with each theorem in a module, so that Coq reads its libraries and ours once."""
    files = {name: source.strip().split("\n\n") for name, source in sources.items()}
    library = File().paragraphs
    parts = [next(iter(files.values()))[0]]
    parts += [p for p in library if any(p in own for own in files.values())]
    for name, (_, *own) in files.items():
        parts += [f"Module {name}.", *(p for p in own if p not in library), f"End {name}."]
    claims = "".join(f"(conj {name}.claim " for name in files) + "I" + ")" * len(files)
    return "\n\n".join([*parts, f"Definition claim := {claims}.\n"])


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


@pytest.mark.parametrize(
    ("name", "rival"),
    [
        ("x", sp.Sum(1 / (y - n), (n, 1, sp.floor(a)))),
        ("n", sp.Sum(1 / (y - n), (n, 1, sp.floor(a)))),
        ("x", sp.Dummy("x")),
        ("x", sp.Symbol("é")),
        ("f_a", f(a)),
        ("fun'", sp.Symbol("fun")),
    ],
    ids=str,
)
def test_a_name_stays_on_the_users_variable(name, rival):
    own = sp.Symbol(name, real=True)
    said = statement(certify_sonc(sp.Ge(own + rival**2, 0, evaluate=False), given=own > 77))
    assert f" {name} > 77 " in said and f" {name} = floor" not in said


def test_the_theorem_has_what_a_negated_assumption_says():
    q = sp.Symbol("q", positive=False)
    assert statement(certify_sonc(q < 1)) == "forall q : R, 0 >= q -> q < 1"


def test_what_has_no_rule_is_named(monkeypatch):
    with pytest.raises(InvalidInputError, match="the function euler"):
        certify_sonc(x**2 + sp.EulerGamma).to_coq()
    monkeypatch.delitem(theorem.RULES, "magnitudes")
    with pytest.raises(InvalidInputError, match="the step magnitudes"):
        certify_sonc(MOTZKIN).to_coq(time_limit=0)
    with pytest.raises(InvalidInputError, match="the step pieces"):
        Certificate.load(FOLDER / "v3" / "pieces.json").to_coq(time_limit=0)
    with pytest.raises(InvalidInputError, match="the function unheard_of"):
        File().text(node("unheard_of", U, V) > 0)


def test_an_identity_that_is_not_seen_is_refused_before_coq():
    identity = sp.Eq(sp.atan(sp.S.Half) + sp.atan(third), sp.pi / 4, evaluate=False)
    with pytest.raises(InvalidInputError, match="the step evident"):
        certify_sonc(identity).to_coq()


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
    assert "Interval" not in source or re.search(r"\b(exp|ln|PI)\b", source.split("claim :")[-1])


def test_squares_take_the_place_of_a_step_with_no_rule(monkeypatch):
    certificate = certify_sonc(sp.sin(a) < a, given=a < 1)
    assert "derivative" in certificate.steps and "mean_value" in certificate.to_coq()
    monkeypatch.delitem(theorem.RULES, "derivative")
    monkeypatch.setattr(theorem, "REPLAYED", theorem.REPLAYED - {"derivative"})
    assert "mean_value" not in certificate.to_coq(time_limit=None)
    with pytest.raises(InvalidInputError, match="the step derivative"):
        certificate.to_coq(time_limit=0)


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
def test_coq_refuses_squares_that_do_not_add_up(tmp_path):
    source = CLAIMS["many squares, weak"]().to_coq()
    false = source.replace("^ 29", "^ 2").replace(") 29)", ") 2)")
    assert "refine (by_binomials" in source and "Error" in coq(false, tmp_path).stderr


@needs_coq
@slow
def test_coq_accepts_every_step(tmp_path):
    certificates = {name: Certificate.load(path) for name, path in SAVED.items()}
    certificates |= {name: made() for name, made in (CLAIMS | {"names": odd_names}).items()}
    sources = {re.sub(r"\W", "_", f"of {name}"): c.to_coq() for name, c in certificates.items()}
    for with_interval in (False, True):
        alike = {name: s for name, s in sources.items() if ("Interval" in s) == with_interval}
        assert_accepted(together(alike), tmp_path)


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
        for (low, high, _), relation in itertools.product(ROWS[head].signed, (">", ">=", "==")):
            facts = Facts(file)
            facts.have(node(relation, U, low), "h")
            facts.have((2 if high is None else high) >= U, "h")
            facts.signs(node(head, U))
        for value in (mpq(-29, 10), mpq(1, 10**9), 1, mpq(10**7 + 1, 10**7), mpq(11, 7), 900):
            if arity == 1 and function.reach:
                Facts(file).signs(node(head, number(value) ** 1) - 1)
    for left, right in [
        (exp(U / 2 - 200 * V) * exp(V) ** 200, exp(U) ** mpq(1, 2)),
        (exp(-1 * U) * exp(mpq(2, 3) * U) * exp(ZERO), exp(U / 3) ** -1),
        (sin(PI - U) + cos(-2 * U) + cos(ZERO), sin(U) + 2 * cos(U) ** 2),
        (node("atan", -1 * U) + node("atan", ZERO), -node("atan", U)),
    ]:
        equate(Facts(file), left, right)
    facts = Facts(file)
    facts.have(U > 0, "h")
    for left, right in [
        (log(12 * U**2 / exp(V)), 2 * log(2 * U) + log(number(3)) - V),
        (log(2 + 2 * U) + log(U ** mpq(1, 3)), log(number(2)) + log(U + 1) + log(U) / 3),
        *((sin(PI / k) ** 2 + cos(PI / k) ** 2, number(1)) for k in (2, 3, 4, 6)),
    ]:
        equate(facts, left, right)
    names = re.findall(r"Lemma (\w+)", "".join(file.paragraphs[built_in:]))
    assert len(names) > len(FUNCTIONS)
    claim = f"Theorem claim : True.\nProof. pose proof {'. pose proof '.join(names)}. exact I. Qed."
    assert_accepted(file.ending_with(claim), tmp_path)


def test_found_parameters_are_exported_and_a_solution_set_is_refused(capsys):
    assert main(["find", "x^2 + A >= 2 x", "--for", "A", "--minimize", "A", "--format", "coq"]) == 0
    assert "Theorem claim : forall x : R," in capsys.readouterr().out
    with pytest.raises(SystemExit):
        main(["solve", "x^2 < 2", "--format", "coq"])
    assert "this answer has several" in capsys.readouterr().err
