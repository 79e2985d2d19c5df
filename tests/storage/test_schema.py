import hashlib
import json
import os
import pickle
import subprocess
import sys
from copy import deepcopy
from pathlib import Path

import pytest
import sympy as sp
from claims import BY_NEW_STEP, BY_STEP, MOTZKIN, NEEDS_RADICALS, SIGN_GAP, x
from sympy.physics.units import Quantity, meter

from sympy_sonc import (
    Certificate,
    InvalidCertificateError,
    NoCertificateError,
    certify_sonc,
    sonc_lower_bound,
)
from sympy_sonc.checker.steps import STEPS
from sympy_sonc.storage import schema

FIXTURES = Path(__file__).parents[1] / "certificates" / "v1"


@pytest.mark.parametrize("step", BY_STEP)
def test_a_version_1_file_of_each_step_opens_whole(step):
    path = FIXTURES / f"{step}.json"
    certificate = Certificate.load(path)
    claim = BY_STEP[step][0]
    assert step in (*certificate.steps, "squares")
    assert certificate.expr == (claim.gts - claim.lts if claim.is_Relational else claim)
    assert Certificate.from_json(certificate.to_json()) == certificate


@pytest.mark.parametrize("step", [*BY_NEW_STEP, "compact"])
def test_a_version_2_file_of_each_step_opens_whole(step):
    path = FIXTURES.with_name("v2") / f"{step}.json"
    certificate = Certificate.load(path)
    assert f'"step":"{step}"' in path.read_text()
    assert Certificate.from_json(certificate.to_json()) == certificate and str(
        certificate.explain()
    )
    assert pickle.loads(pickle.dumps(certificate)) == certificate


MEMBERS = json.loads((FIXTURES.parent / "members.json").read_text())


def members(certificate):
    return {
        **{name: str(getattr(certificate, name)) for name in ("expr", "bound", "given")},
        "steps": list(certificate.steps),
        "squares": len(certificate.squares),
        "digest": hashlib.sha1(repr(certificate.squares).encode()).hexdigest()[:12],
    }


@pytest.mark.parametrize("name", MEMBERS)
def test_a_migrated_file_has_the_members_that_its_own_release_gave_it(name):
    assert members(Certificate.load(FIXTURES.parent / f"{name}.json")) == MEMBERS[name]


MEMBERS_OF_VERSION_3 = json.loads((FIXTURES.parent / "members-3.json").read_text())


@pytest.mark.parametrize("name", MEMBERS_OF_VERSION_3)
def test_a_version_3_file_opens_whole(name):
    certificate = Certificate.load(FIXTURES.parent / f"{name}.json")
    assert members(certificate) == MEMBERS_OF_VERSION_3[name] and "Proof" in str(certificate)
    assert Certificate.from_json(certificate.to_json()) == certificate


def test_the_pickles_of_the_release_of_version_3_open():
    Quantity("smoot").set_global_relative_scale_factor(sp.Rational(17, 10), meter)
    results = pickle.loads((FIXTURES.with_name("pickles") / "results-3.pickle").read_bytes())
    for name in ("certificate", "own_unit", "own_unit_by_calculus"):
        assert results[name].verify()
    assert str(results["optimum"]) == "The minimum is 2*sqrt(2), at a = sqrt(2)."
    assert results["maximum"].converged and "never reached" in str(results["infimum"])
    assert results["solution"].set == sp.Interval.Ropen(-5, -2)
    assert results["family"].set == sp.Interval.open(-4, 4)
    assert results["whole"].set == sp.Range(-5, 6)
    assert results["enclosed"].converged and results["enclosed"].set is None
    assert [*results["parameters"].values.values()] == [-sp.Rational(1, 4), 1]
    assert results["none"].points and results["none"].certificate.verify()
    assert results["false"].point == results["assertion"].point == {x: sp.S.Half}
    assert results["unbounded"].curve == {x: -results["unbounded"].parameter}
    assert results["undecided"].certificate.verify() and results["invalid"].subexpression.is_Pow
    assert len(results["squares"]) == 3 and results["circuits"][0].is_tight
    assert results["monomials"] and results["polynomial_squares"]
    assert results["best"].gap == 0 and "AM-GM" in str(results["explanation"])


def test_the_checker_judges_what_the_migration_gives_it():
    data = json.loads((FIXTURES.with_name("v2") / "powers.json").read_text())
    data["claim"]["relation"] = ">="
    with pytest.raises(InvalidCertificateError):
        Certificate.from_json(json.dumps(data))


def test_the_pickles_of_the_release_of_version_2_open():
    folder = FIXTURES.with_name("pickles")
    certificates = pickle.loads((folder / "certificates.pickle").read_bytes())
    assert {name: members(c) for name, c in certificates.items()} == MEMBERS
    results = pickle.loads((folder / "results.pickle").read_bytes())
    assert results["optimum"].value == 2 * sp.sqrt(2) and results["optimum"].certificate.verify()
    assert results["false"].point == {x: sp.S.Half} and results["undecided"].certificate.verify()
    assert len(results["squares"]) == 3 and results["circuits"][0].is_tight
    assert results["best"].gap == 0 and "AM-GM" in str(results["explanation"])


def test_an_old_pickle_is_the_first_thing_to_import_the_package():
    script = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb'))['optimum'].value)"
    path = FIXTURES.with_name("pickles") / "results.pickle"
    assert subprocess.check_output([sys.executable, "-c", script, path], text=True) == "2*sqrt(2)\n"


def test_a_certificate_pickles_as_its_json_unless_that_cannot_hold_its_claim():
    certificate = certify_sonc(MOTZKIN)
    assert certificate.to_json().encode() in pickle.dumps(certificate)
    smoot = Quantity("smoot")
    smoot.set_global_relative_scale_factor(sp.Rational(17, 10), meter)
    certificate = certify_sonc(sp.Ge(smoot * (1 + x**2), meter, evaluate=False))
    assert deepcopy(certificate) == certificate


def saved(left, proof, names="x", given=(), version=2, **more):
    claim, *given = ({"left": e, "relation": ">=", "right": "0"} for e in (left, *given))
    symbols = [{"name": n, "assumptions": {"real": True}, "dummy": None} for n in names]
    own = {"symbols": symbols, "claim": claim, "given": given, "proof": proof, "is_bound": False}
    return altered(version=version, **own, **more)


NOTHING = {"step": "squares", "blocks": [], "monomials": [], "then": []}
EVIDENT = {"step": "evident", "then": []}


def test_long_numbers_and_long_chains_are_metered():
    box = {"step": "box", "sides": [[0, "7" * 1500, "8" * 1500]], "cuts": [-1], "then": []}
    chain, (one, two) = NOTHING, (["Pow", ["Add", 0, 1, 2, c], "36"] for c in "13")
    for _ in range(300):
        chain = {"step": "slack", "fact": 0, "then": [chain]}
    for text in (saved(["Pow", 0, "90"], box), saved(one, chain, "xyz", [two])):
        with pytest.raises(InvalidCertificateError, match="too large"):
            Certificate.from_json(text)


def doubling(terms, row):
    """Sixty more rows, each of which uses the one before twice."""
    return [*terms, *(row(k) for k in range(len(terms) - 1, len(terms) + 59))]


START = [["unknown", "x", "-0+", False], "0", "3", ["and"], [">", 0, 1], ["exp", 0]]
TRUTHS = doubling([*START, ["+", 0], ["==", 0, 6]], lambda k: ["and", k, k])


@pytest.mark.parametrize(
    "terms",
    [
        [*START, ["^", 1, "1000000000000"]],
        [*START, ["^", 2, "2000000"]],
        [*START, ["max", *[0] * 2000, 5]],
        [*START, ["cases", *[4, 0] * 2000]],
        [*TRUTHS, ["provided", 0, 67]],
        [*doubling([*START, [">=", 5, 1]], lambda k: ["and", k, k]), ["cases", 66, 0, 3, 0]],
        [*doubling(START, lambda k: ["*", k, k]), ["log", 65]],
        doubling([*START, ["log", 0]], lambda k: ["cases", 4, k, 3, k]),
    ],
)
def test_work_on_terms_is_metered(terms, monkeypatch):
    monkeypatch.setattr(schema, "_WORK_FOR_ANY_FILE", 10**5)
    monkeypatch.setattr(schema, "_WORK_FOR_A_BYTE", 10)
    lemma = {"step": "lemma", "formula": len(terms), "then": [EVIDENT, EVIDENT]}
    text = saved("1", lemma, version=3, terms=[*terms, ["==", len(terms) - 1, 0]])
    with pytest.raises(InvalidCertificateError, match="too large"):
        Certificate.from_json(text, time_limit=20)


def test_a_long_product_and_a_deep_sum_of_units_load():
    terms = ["0", f"{7**170}/{3**300}", ["*", *[1] * 10_000], [">", 2, 0]]
    length = ["Quantity", "meter"]
    for _ in range(40):
        length = ["Add", length, ["Quantity", "meter"]]
    lemma = {"step": "lemma", "formula": 3, "then": [EVIDENT, EVIDENT]}
    text = saved(length, lemma, version=3, terms=terms)
    assert Certificate.from_json(text, time_limit=20).expr.has(meter)


CLOSE_ROOTS = [*map(str, (1, *[0] * 17, -(2**241), 2**122, -2))]


@pytest.mark.parametrize(
    "left, terms, message",
    [
        (["Function", "f", {"is_Add": True}, 0], [], "not an assumption"),
        (["Function", "g", {}, ["sinh", ["sinh", ["sinh", "9"]]]], [], "digits"),
        ("1", [["+", 0]], "damaged"),
        ("1", ["1", ["and", 0]], "grammar"),
        ("1", ["1", [">", 0, 0], ["exp", 1]], "grammar"),
        ("1", ["1", ["zeta", 0]], "grammar"),
        ("1", ["1", ["sin", 0, 0]], "grammar"),
        ("1", [["root", ["0", "1"], 0]], "CRootOf"),
        ("1", [["root", ["1", "0", "1"], 0]], "no such real root"),
        (["CRootOf", CLOSE_ROOTS, 1], [], "too close"),
        ("1", ["1", *(["exp", k] for k in range(999))], "nested"),
    ],
)
def test_only_the_grammar_is_loaded(left, terms, message):
    assert Certificate.from_json(saved("1", EVIDENT, version=3, terms=["1"])).expr == 1
    with pytest.raises(InvalidCertificateError, match=message):
        Certificate.from_json(saved(left, EVIDENT, version=3, terms=terms))


def test_every_step_has_a_saved_example():
    texts = "".join(path.read_text() for path in FIXTURES.parent.glob("*/*.json"))
    assert all(f'"step":"{step}"' in texts for step in STEPS)


@pytest.mark.parametrize("path", sorted(FIXTURES.with_name("v3").iterdir()), ids=lambda p: p.stem)
def test_a_version_3_file_opens_unchanged(path):
    certificate = Certificate.load(path)
    saved, original = json.loads(certificate.to_json()), json.loads(path.read_text())
    if '"step":"signs"' in path.read_text():  # that step is migrated
        original |= {"proof": saved["proof"], "terms": saved["terms"]}
        assert "signs" in certificate.steps
    assert saved == original | {"version": 4}
    assert str(certificate.explain())


@pytest.mark.parametrize(
    "u, v",
    [
        (sp.IndexedBase("A", positive=True)[0], sp.IndexedBase("A", positive=True)[1]),
        (sp.Symbol("x"), sp.Dummy("x")),
        (sp.Symbol('a "b"'), sp.Symbol("a, b")),
        (sp.Function("f")(x), sp.Function("f")(x).diff(x)),
    ],
    ids=["indexed", "dummy", "names", "function"],
)
def test_a_claim_is_the_same_after_saving_and_pickling(u, v):
    with sp.evaluate(False):
        left = u * u + v**2 + u / u
    certificate = certify_sonc(sp.Ge(left, 2 * u * v, evaluate=False))
    for copy in (
        Certificate.from_json(certificate.to_json()),
        pickle.loads(pickle.dumps(certificate)),
    ):
        assert (copy, str(copy)) == (certificate, str(certificate))


@pytest.mark.parametrize("powers", [(2,), (2, 3), (sp.S.Half,)])
def test_a_power_of_an_unevaluated_zero_is_saved(powers):
    with sp.evaluate(False):
        zero = sp.sin(0)
        for power in powers:
            zero = zero**power
        claim = x**2 + zero >= 0
    certificate = certify_sonc(claim)
    assert Certificate.from_json(certificate.to_json()) == certificate


def test_a_short_file_cannot_ask_for_a_long_expansion():
    powers = [["Pow", ["Add", 0, 1, str(k)], "200"] for k in range(1, 50)]
    with pytest.raises(InvalidCertificateError, match="pass the limit"):
        Certificate.from_json(claiming(["Add", *powers]))


def test_loading_has_a_time_limit():
    with pytest.raises(NoCertificateError, match="time limit"):
        Certificate.load(FIXTURES / "sum.json", time_limit=0)


@pytest.mark.parametrize("name", ["radicals", "variables"])
def test_version_1_numbers_and_variables_open_whole(name):
    path = FIXTURES / f"{name}.json"
    certificate = Certificate.load(path)
    assert (
        certificate.verify(symbolic=True)
        and Certificate.from_json(certificate.to_json()) == certificate
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_round_trip_keeps_everything(tmp_path, encoding):
    for certificate in (sonc_lower_bound(SIGN_GAP), certify_sonc(NEEDS_RADICALS)):
        path = tmp_path / "proof.json"
        certificate.save(path)
        path.write_text(path.read_text(), encoding=encoding)
        loaded = Certificate.load(path)
        assert (loaded, loaded.squares, loaded.solver, str(loaded)) == (
            certificate,
            certificate.squares,
            certificate.solver,
            str(certificate),
        )


def test_loading_and_printing_import_no_solver():
    script = (
        "import sys, pathlib, sympy_sonc\n"
        "for path in pathlib.Path(sys.argv[1]).iterdir(): str(sympy_sonc.Certificate.load(path))\n"
        "heavy = {'numpy', 'scipy', 'cvxopt', 'matplotlib', 'tqdm', 'sympy_sonc.search'}\n"
        "print(sorted(heavy & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, FIXTURES], text=True) == "[]\n"


def altered(**changes):
    return json.dumps(json.loads((FIXTURES / "magnitudes.json").read_text()) | changes)


def claiming(tree):
    return altered(claim={"left": tree, "relation": ">=", "right": "0"})


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "damaged"),
        (altered()[:-40], "damaged"),
        ("[1]", "not a sympy-sonc"),
        ("[" * 100_000, "nested"),
        (altered(version=5), "later release"),
        (altered(bound="1/1000"), "do not sum"),
        (altered(bound=0.0), "expected a str"),
        (altered(bound="1/0"), "not an exact rational"),
        (altered(bound="9" * 300_000), "usable length"),
        (altered(extra=1), "expected the keys"),
        (altered(proof={"step": "trust me", "then": []}), "unknown step"),
        (claiming(["eval", "1"]), "unknown operation"),
        (claiming("__import__('os')"), "not an exact rational"),
        (claiming(["Pow", "9", ["Pow", "9", ["Pow", "9", "9"]]]), "digits"),
        (claiming(["Pow", ["Add", 0, 1, "1"], "5000"]), "pass the limit"),
        (altered().replace('"x"', '"\\u001b[2J"'), "control character"),
    ],
    ids=lambda value: value[:20],
)
def test_a_damaged_file_is_refused(text, message):
    with pytest.raises(InvalidCertificateError, match=message):
        Certificate.from_json(text)


def test_an_oversized_file_is_refused(monkeypatch):
    monkeypatch.setattr(schema, "MAX_FILE_BYTES", 100)
    with pytest.raises(InvalidCertificateError, match="limit"):
        Certificate.load(FIXTURES / "sum.json")


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "proof.json"
    path.write_text("old")

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="proof.json"):
        certify_sonc(MOTZKIN).save(path)
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]
