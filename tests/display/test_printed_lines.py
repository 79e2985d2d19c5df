"""Every displayed line is true as printed, in text and in LaTeX, in the case where it stands."""

import random
from contextlib import suppress

import pytest
import sympy as sp
from claim_files import FOLDER, read_claims
from claims import a, b, n, schur, x, y, z
from evaluation import SCALE, Undefined, holds, mp, seeds, tally, value
from odd_trees import ALGEBRAIC, Drawer
from printed import assert_true_as_printed

from sympy_sonc import InvalidInputError, NoCertificateError, certify_sonc, is_nonnegative

CLAIMS = read_claims(FOLDER / "first-course.txt") + read_claims(FOLDER / "classical.txt")
QUICK = ("imo-2001", "four-reverse-cauchy", "triangle-three", "usamo-2001", "roots-of-sums")
QUICK += ("korea-1998",)  # a cyclic sum first appears in an aside
CLAIMS += [
    claim
    for name in ("hard", "roots")
    for claim in read_claims(FOLDER / f"{name}.txt")
    if SCALE > 1 or claim.name in QUICK
]


def domain_points(statement, given, count=4):
    draw, found = random.Random(0), []
    symbols = sorted(sp.Tuple(statement, *given).free_symbols, key=str)
    for attempt in range(3000):
        size = draw.choice([0.3, 1, 1, 3])
        point = {s: mp.mpf(size * draw.uniform(0.1 if s.is_positive else -2, 2)) for s in symbols}
        with suppress(Undefined, ValueError, ZeroDivisionError):
            for equation in (g for g in given if isinstance(g, sp.Eq)):
                last = max(equation.free_symbols, key=str)

                def excess(t, equation=equation, last=last, point=point):
                    return value(equation.lhs, point | {last: t}) - value(
                        equation.rhs, point | {last: t}
                    )

                point[last] = mp.findroot(excess, point[last], tol=1e-150, verify=False)
            if attempt % 2:  # in order, for a proof that assumes so
                point = dict(zip(symbols, sorted(point.values(), reverse=True)))
            signs_hold = all(point[s] > 0 for s in symbols if s.is_positive)
            if signs_hold and all(holds(g, point) for g in given):
                found.append(point)
        if len(found) == count:
            break
    return found


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.name)
def test_the_proofs_of_known_inequalities(claim, monkeypatch):
    monkeypatch.setattr("evaluation.LARGEST", 1e300)  # some proofs have long coefficients
    try:
        certificate = certify_sonc(claim.statement, given=claim.given, time_limit=20)
    except NoCertificateError:
        assert SCALE > 1
        pytest.skip("a hard claim was not proved, so nothing is printed")
    assert assert_true_as_printed(certificate, domain_points(claim.statement, claim.given)) > 0


def is_read_back(seed):
    drawer = Drawer(f"print {seed}", ALGEBRAIC, ["real", "positive", "nonnegative", "negative"])
    draw, symbols = drawer.draw, drawer.symbols

    def linear():
        return draw.randint(-2, 2) + sum(draw.choice([-2, -1, 1, 1, 3]) * s for s in symbols)

    facts = [linear() for _ in range(draw.randint(0, 2))]
    weights = [1, *facts, abs(linear()), sp.Max(linear(), 0), sp.sqrt(1 + symbols[0] ** 2)]
    total = sum(
        draw.choice([1, draw.choice(weights)]) * (linear() * draw.choice([1, 1, *symbols])) ** 2
        for _ in range(draw.randint(1, 2))
    )
    spare = draw.choice([0, 0, 1])
    left = sp.expand(total + spare) / draw.choice([1, 1, 1 + symbols[-1] ** 2])
    claim = sp.Rel(left, 0, ">" if spare else ">=", evaluate=False)
    given = [sp.Ge(fact, 0, evaluate=False) for fact in facts]
    with suppress(NoCertificateError, InvalidInputError):
        certificate = certify_sonc(claim, given=given, time_limit=2)
        points = list(drawer.points(given, 20))[:6]
        compared = assert_true_as_printed(certificate, points)
        assert compared > 0 or len(points) < 3 or "too long to print" in str(certificate)
        return compared > 0
    return False


@pytest.mark.parametrize("batch", seeds(2))
def test_the_proofs_of_random_sums_of_squares(batch):
    assert tally(is_read_back, batch, 20)[True] >= 10


@pytest.mark.parametrize(("number", "chosen"), [(-4, 1), (-4.0, 1), (4, 0)])
def test_a_condition_on_numbers_alone_is_settled(number, chosen):
    x = sp.Symbol("x", real=True)
    with sp.evaluate(False):
        cases = sp.Piecewise((x + 1, sp.Lt(number, 0)), (x, x > 2), (0, True))
        claim = sp.Abs(cases**2) + sp.Abs(x) >= cases**2 + x
        at_zero = cases >= 1
    assert assert_true_as_printed(certify_sonc(claim), [{x: mp.mpf(-1)}, {x: mp.mpf(3)}]) > 0
    assert is_nonnegative(at_zero, given=sp.Eq(x, 0)) is bool(chosen)


def test_cases_of_which_none_can_hold_are_refused():
    with sp.evaluate(False):
        claim = sp.Piecewise((sp.Symbol("x"), sp.Lt(1, 0))) >= 0
    with pytest.raises(InvalidInputError, match="none of its conditions"):
        certify_sonc(claim)


def test_a_cyclic_sum_is_only_over_plain_variables():
    u, v = (abs(z) for z in sp.symbols("u v", complex=True))
    assert "sum_" not in str(certify_sonc((u + v) ** 4 + 2 >= (u + v) ** 2).explain())


def test_the_reader_of_proofs_notices_a_false_line(monkeypatch):
    a, b = sp.symbols("a b", positive=True)
    certificate = certify_sonc(a**3 + b**3 >= a**2 * b + a * b**2)
    monkeypatch.setattr(
        "sympy_sonc.display.printers.Bracketed._sympystr", lambda s, p: p._print(s.args[0])
    )
    with pytest.raises(AssertionError):
        assert_true_as_printed(certificate, [{a: mp.mpf(2), b: mp.mpf(5)}])


def test_conditions_that_cancel_are_called_impossible():
    n = sp.Symbol("n", integer=True)
    proof = " ".join(str(certify_sonc(abs(n) >= 1, given=sp.Ne(n, 0), cone="sonc")).split())
    assert "no such point: it would need" in proof and "sides are equal" not in proof


def test_absolute_values_are_squared_before_they_are_split_into_cases():
    x, y = sp.symbols("x y", real=True)
    for claim in (abs(abs(x) - abs(y)) <= abs(x - y), sp.sqrt(x**2 + y**2) <= abs(x) + abs(y)):
        proof = str(certify_sonc(claim))
        assert "compare squares" in proof and len(proof.splitlines()) <= 6


def test_a_case_is_stated_in_the_claims_own_terms():
    x, y = sp.symbols("x y", real=True)
    proof = str(certify_sonc(sp.Max(x, y) + sp.Min(x, y) >= x + y))
    assert proof.count(": Min(x, y) = x.") == proof.count(": Min(x, y) = y.") == 1


AT_LEAST_ONE = [x >= 1, y >= 1]


def explained(claim, given=()):
    certificate = certify_sonc(claim, given=given)
    assert_true_as_printed(certificate, [])
    return " ".join(str(certificate.explain()).split())


@pytest.mark.parametrize(
    ("claim", "has_multiples"),
    [
        (x**4 + y**4 >= 2 * x**2 * y**2, True),
        (a**2 / b**2 + 2 * b / a >= 3, False),  # "where a = b" says it all
        (schur(1) >= 0, True),
        (x**2 + sp.pi**2 >= 2 * sp.pi * x, False),
        (sp.exp(2 * x) + y**2 >= 2 * y * sp.exp(x), False),
        (n**2 + x**2 >= 2 * n * x, False),
        ((x - y) ** 2 / (x - 2) ** 2 >= 0, False),
    ],
    ids=str,
)
def test_equality_at_multiples_is_said_only_of_a_form(claim, has_multiples):
    assert ("positive multiples" in explained(claim)) == has_multiples


def test_an_or_inside_an_and_has_brackets():
    assert "where (y = 1 or x = 1), and z = 0." in explained(
        x * y + z**2 >= x + y - 1, AT_LEAST_ONE
    )
    assert "where x = 1, and y = 1." in explained(x * y >= 1, AT_LEAST_ONE)
    either = (x > 1) | (y > 1)
    assert "(x > 1 or y > 1), z > 0" in explained(x**2 + y**2 + z > 1, [either, z > 0])
    alternatives = explained(((x <= 1) & (y <= 1)) | (z <= 0) | (x**2 + y**2 + z > 1))
    assert "Suppose that z > 0 and (x > 1 or y > 1)." in alternatives


@pytest.mark.parametrize(
    ("name", "mistake", "claim"),
    [
        ("_is_form", lambda *_: True, x**2 + sp.pi**2 >= 2 * sp.pi * x),
        ("_any_of", lambda e, _: [e[0]], x**2 * y**2 + z**2),
    ],
)
def test_the_reader_of_proofs_notices_a_false_case_of_equality(monkeypatch, name, mistake, claim):
    monkeypatch.setattr(f"sympy_sonc.display.classical.{name}", mistake)
    with pytest.raises(AssertionError):
        explained(claim)
