"""A forged proof is refused."""

import ast
from dataclasses import FrozenInstanceError, replace
from pathlib import Path

import pytest
import sympy as sp
from claims import MOTZKIN, NEEDS_RADICALS, SIGN_GAP, x
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import sympy_sonc
from sympy_sonc import InvalidCertificateError, certify_sonc, sonc_lower_bound
from sympy_sonc.checker import steps
from sympy_sonc.checker.goal import Fact, Goal, Proof, check
from sympy_sonc.checker.squares import Block, Squares
from sympy_sonc.reading.claim import Claim

PACKAGE = Path(sympy_sonc.__file__).parent
LAYERS = [
    "limits",
    "errors",
    "budget",
    "files",
    "run",
    "checker",
    "reading",
    "storage",
    "text",
    "exact",
    "solvers",
    "paper",
    "rounding",
    "search",
    "display",
    "certificate",
    "api",
    "batch",
    "ask",
    "examples",
    "strategies",
    "plots",
    "__init__",
    "cli",
    "__main__",
]


def p(text):
    """A polynomial in x, or in x and y."""
    symbols = sp.symbols("x y")[: 1 + ("y" in text)]
    terms = sp.Poly(sp.sympify(text), *symbols).terms()
    return {e: mpq(c.p, c.q) for e, c in terms if c}


def imports(path):
    package = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level <= len(package):
            yield package[0] if node.level else node.module.split(".")[0]
        elif isinstance(node, ast.ImportFrom):
            yield (node.module or "__init__").split(".")[0]


def test_the_checker_imports_nothing_of_the_search():
    used = {name for path in (PACKAGE / "checker").glob("*.py") for name in imports(path)}
    standard = {
        "__future__",
        "collections",
        "dataclasses",
        "functools",
        "math",
        "operator",
        "typing",
    }
    assert used - standard == {"checker", "errors", "limits", "gmpy2"}


def test_imports_go_one_way():
    for path in PACKAGE.rglob("*.py"):
        own = LAYERS.index(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
        assert not set(imports(path)) & set(LAYERS[own + 1 :]), path


CERTIFICATES = [certify_sonc(MOTZKIN), certify_sonc(NEEDS_RADICALS), sonc_lower_bound(SIGN_GAP)]


@settings(max_examples=200)
@given(data=st.data(), change=st.fractions(-3, 3).filter(bool).map(mpq), tiny=st.booleans())
def test_any_change_is_refused(data, change, tiny):
    certificate = data.draw(st.sampled_from(CERTIFICATES))
    change /= 10**40 if tiny else 1
    proof = certificate._proof
    leaf = (proof.children or [proof])[0].step
    k = data.draw(st.integers(0, len(leaf.blocks) - 1))
    block, part = (
        leaf.blocks[k],
        data.draw(st.sampled_from(["weight", "ratio", "exponent", "bound", "claim"])),
    )
    forged = {}
    if part == "bound":
        forged = {"bound": certificate.bound + sp.Rational(str(change))}
    elif part == "claim":
        left = certificate.expr + sp.Rational(str(change)) * x**2
        forged = {"_claim": Claim(certificate._claim.inequality._replace(left=left))}
    else:
        name, column = ("points", 0) if part == "exponent" else ("squares", part == "ratio")
        rows = [list(row) for row in getattr(block, name)]
        data.draw(st.sampled_from(rows))[column] += (
            int(change.numerator) if part == "exponent" else change
        )
        blocks = (
            *leaf.blocks[:k],
            replace(block, **{name: tuple(map(tuple, rows))}),
            *leaf.blocks[k + 1 :],
        )
        new = Proof(replace(leaf, blocks=blocks))
        forged = {"_proof": replace(proof, children=(new,)) if proof.children else new}
    with pytest.raises(InvalidCertificateError):
        replace(certificate, **forged)


def test_a_certificate_is_immutable():
    with pytest.raises(FrozenInstanceError):
        CERTIFICATES[0].bound = 1


def one_square(v, w, weight=1, ratio=1, scale=1):
    points = ((v,), (w,), ((v + w) // 2,))
    return Squares((Block(scale, points, ((weight, ratio, 0, 1, 2),)),), {})


REAL, UNSIGNED, PLANE = ("real",), ("nonnegative",), ("real", "real")
ABOVE_ONE = (Fact(p("x - 1"), ">="),)


@pytest.mark.parametrize(
    "goal, step, failure",
    [
        (Goal(p("x**3 - 2*x**2 + x"), REAL), one_square(3, 1), "not real"),
        (Goal({(-2,): 1, (-1,): -2, (0,): 1}, UNSIGNED), one_square(-2, 0), "undefined at 0"),
        (Goal(p("-(x - 1)**2"), REAL), one_square(2, 0, weight=-1), "not positive"),
        (Goal(p("(x - 1)**2"), REAL), one_square(2, 0, weight=1.0), "exact rationals"),
        (Goal(p("(x - 1)**2"), REAL, strict=True), one_square(2, 0), "not shown to be positive"),
        (Goal(p("x"), REAL), Squares((), p("x")), "can be negative"),
        (Goal(p("x**2"), REAL, strict=True), Squares((), p("x**2")), "not shown to be positive"),
        (Goal(p("1"), REAL, denominators=((p("x"), 1),)), Squares((), p("1")), "not cleared"),
        (Goal(p("1"), REAL, denominators=((p("x"), 1),)), steps.Denominators(()), "do not match"),
        (Goal(p("x"), REAL), steps.Orthants(((),)), "case is missing"),
        (Goal(p("x*y - x"), PLANE), steps.Orthants(((), (0,), (0, 1))), "case is missing"),
        (Goal(p("-x"), REAL, ABOVE_ONE), steps.Orthants(((),)), "case is missing"),
        (Goal(p("x"), REAL), steps.Multiplier(p("x")), "can be negative"),
        (Goal(p("-1"), REAL), steps.Multiplier({}), "zero"),
        (Goal(p("x**2"), REAL, strict=True), steps.Multiplier(p("x**2")), "can vanish"),
        (Goal(p("x - 1"), REAL), steps.Constraints(((p("1"), (0,)),)), "not given"),
        (
            Goal(p("1 - x"), REAL, ABOVE_ONE),
            steps.Constraints(((p("-1"), (0,)),)),
            "can be negative",
        ),
        (Goal(p("x"), REAL), steps.Slack(0), "not given"),
        (Goal(p("2 - x"), REAL, ABOVE_ONE), steps.Substitution(0, 0, 1, p("1")), "no equality"),
        (
            Goal(p("x"), REAL, (Fact(p("x**2 - x"), "=="),)),
            steps.Substitution(0, 0, 1, p("1")),
            "misses part",
        ),
        (
            Goal(p("x + 0*y"), PLANE, (Fact(p("x*y - y"), "=="),)),
            steps.Substitution(0, 0, 1, p("1 + 0*y")),
            "misses part",
        ),
        (
            Goal(p("x"), REAL, (Fact(p("x**2 - 1"), "=="),)),
            steps.Substitution(0, 0, 2, p("1")),
            "leaves a root",
        ),
        (
            Goal(p("x"), REAL, (Fact(p("x**2 - 1"), "=="),)),
            steps.Alternatives(0, (p("x - 1"),)),
            "do not cover",
        ),
        (Goal(p("x"), REAL), steps.Sum((p("x**2"), p("1"))), "do not sum"),
        (Goal(p("x**2 - 1"), REAL), steps.Product(((p("x - 1"), 2),)), "do not multiply"),
        (Goal(p("1"), REAL), steps.Product(((p("x + 1"), 10**9),)), "too large"),
        (
            Goal(p("x - 3"), ("positive",), enclosures=((0, mpq(2), mpq(4)),)),
            steps.Enclosure({}, ()),
            "unsafe side",
        ),
        (
            Goal(p("x*y"), ("positive", "real"), enclosures=((0, mpq(2), mpq(4)),)),
            steps.Enclosure(p("2*y"), ()),
            "unsafe side",
        ),
    ],
)
def test_a_wrong_step_is_refused(goal, step, failure):
    with pytest.raises(InvalidCertificateError, match=failure):
        check(goal, Proof(step))


@pytest.mark.parametrize(
    "goal, step, half_a_proof",
    [
        (
            Goal(p("x - 1"), REAL),
            steps.Dichotomy(p("x - 1")),
            Proof(steps.Constraints(((p("1"), (0,)),)), (Proof(Squares((), {})),)),
        ),
        (
            Goal(p("1"), REAL, denominators=((p("x"), 1),)),
            steps.Denominators((1,)),
            Proof(Squares((), p("1"))),
        ),
    ],
)
def test_each_claim_that_a_step_leaves_needs_its_proof(goal, step, half_a_proof):
    for children in ((half_a_proof,), (half_a_proof, half_a_proof)):
        with pytest.raises(InvalidCertificateError):
            check(goal, Proof(step, children))


def test_a_multiplier_that_vanishes_cannot_hide_an_isolated_point():
    # On x**2 <= 0, which is the point 0, x**2 * (-1) >= 0 holds and -1 >= 0 does not.
    goal = Goal(p("-1"), REAL, (Fact(p("-x**2"), ">="),))
    rest = Proof(steps.Constraints(((p("1"), (0,)),)), (Proof(Squares((), {})),))
    check(replace(goal, polynomial=p("-x**2")), rest)
    with pytest.raises(InvalidCertificateError, match="not given"):
        check(goal, Proof(steps.Multiplier(p("x**2")), (rest,)))


def test_the_pn_form_forgets_facts_about_signs():
    [goal] = steps.Magnitudes().reduce(Goal(p("x + 1"), REAL, (Fact(p("-x - 1"), ">="),)))
    assert (goal.polynomial, goal.facts) == (p("1 - x"), ())
