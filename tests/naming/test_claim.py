"""Claims of each kind that is read: the true are proved, and the false refuted at a true point."""

import pytest
import sympy as sp
from claims import a, b, c, half, more_than, n
from evaluation import holds
from sympy.physics.units import centimeter, meter, newton, second

from sympy_sonc import (
    Certificate,
    DisprovedError,
    InvalidInputError,
    certified_maximum,
    certified_minimum,
    certify_sonc,
    is_nonnegative,
)

x, y, t = sp.symbols("x y t", real=True)
z, w = sp.symbols("z w", complex=True)
i, j = sp.symbols("i j", integer=True)
k = sp.Symbol("k", integer=True, positive=True)
A, f = sp.IndexedBase("A", real=True), sp.Function("f", real=True)


@pytest.mark.parametrize(
    "claim, given",
    [
        (sp.sqrt(x**2 + 1) > x, ()),
        (sp.sqrt(1 + sp.sqrt(1 + a)) <= 2 + a, ()),
        (1 / sp.sqrt(1 + x**2) <= 1, ()),
        (x <= 3, sp.sqrt(x**2 + 7) <= 4),
        (sp.sqrt(x - 1) <= x / 2, x >= 1),
        (sp.cbrt(a**3 + b**3) <= sp.sqrt(a**2 + b**2), ()),
        (sum(sp.sqrt(s + 3) for s in (a, b, c)) <= 6, sp.Eq(a + b + c, 3)),
        (sp.Max(x, y) + sp.Min(x, y) >= x + y, ()),
        (abs(abs(x) - abs(y)) <= abs(x - y), ()),
        (sp.sign(x) * x >= x, ()),
        (sp.Heaviside(x) * x >= x, ()),
        (sp.Piecewise((sp.sqrt(x), x > 0), (-x, True)), ()),
        (sp.floor(x) + sp.floor(y) <= sp.floor(x + y), ()),
        (sp.ceiling(x) < x + 1, ()),
        (sp.Mod(n, 3) <= 2, ()),
        (n * (n + 1) >= 0, ()),
        (sp.Ne(2 * n, 1, evaluate=False), ()),
        (sp.Implies(x > 1, x**3 > x), ()),
        (sp.Or(x >= y, x**3 < y**3), ()),
        (sp.Not(sp.And(x > 2, x**2 < 3)), ()),
        (sp.Eq((x + y) ** 2, x**2 + y**2), sp.Eq(x * y, 0)),
        (x**2 > 0, sp.Q.nonzero(x)),
        (x > y, sp.Q.positive(x - y - 1)),
        (sp.true, ()),
        (sp.false, [x > 1, x**2 < 1]),
        (sp.exp(x) + sp.exp(-x) >= 2 + x**2, ()),
        (sp.log(1 + a) >= a / (1 + a), ()),
        (a * sp.log(a) >= a - 1, ()),
        (sp.cos(x) >= 1 - x**2 / 2, ()),
        (sp.sin(2 * x) + 3 * sp.cos(2 * x) < 4, ()),
        (sp.tan(x) ** 2 + 1 >= 2 * sp.tan(x), [x > 0, x < 1]),
        (sp.Gt(sp.tan(x) ** 2 + 1, 0, evaluate=False), ()),
        (sp.tanh(x) ** 2 < 1, ()),
        (sp.atan(a) <= a, ()),
        (
            (f(t) ** 2 + f(t).diff(t) ** 2).diff(t) <= 0,
            sp.Eq(f(t).diff(t, 2), -f(t) - f(t).diff(t)),
        ),
        (sp.Matrix([[1 + x**2, x], [x, 1]]), ()),
        (2 * sp.re(z * sp.conjugate(w)) <= abs(z) ** 2 + abs(w) ** 2, ()),
        (a * meter + meter >= 50 * centimeter, ()),
    ],
    ids=str,
)
def test_true_claims_are_proved_explained_and_saved(claim, given):
    certificate = certify_sonc(claim, given=given)
    assert str(certificate.explain()).startswith("Claim")
    assert Certificate.from_json(certificate.to_json()) == certificate


@pytest.mark.parametrize(
    "claim, given",
    [
        (sp.sqrt(x**2 + 1) <= x + 1, []),
        (sp.Max(x, y) <= x + y, []),
        (sp.floor(2 * x) <= 2 * sp.floor(x), []),
        (n**2 >= 2 * n, []),
        (sp.Or(x > 0, x < 0), []),
        (sp.Ne(x**2, 2), []),
        (sp.Eq(x, y), [x**2 <= y**2]),
        (sp.sin(x) <= x, []),
        (sp.exp(x) >= 1 + x + x**2 / 2, []),
        (sp.log(a) <= a / 3, []),
        (abs(z) ** 2 <= sp.re(z**2), []),
        (x**2 + y**2 > 1, [sp.Eq(x * y, half)]),
    ],
    ids=str,
)
def test_false_claims_are_refuted_at_an_exact_point_of_the_domain(claim, given):
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(claim, given=given)
    point = raised.value.point
    assert set(point) == sp.Tuple(claim, *given).free_symbols
    assert not any(value.has(sp.Float) for value in point.values())
    assert claim.subs(point) is sp.false or not holds(claim, point)
    assert all(g.subs(point) is sp.true for g in given)


def verdict(claim, **options):
    try:
        return is_nonnegative(claim, time_limit=5, **options)
    except InvalidInputError:
        return "refused"


def test_a_part_that_is_dropped_must_still_be_in_range():
    assert verdict(sp.im(x**y) <= 0) == "refused"
    assert verdict(sp.Le(sp.im(sp.sqrt(x) + 2, evaluate=False), 0, evaluate=False)) == "refused"
    assert verdict(sp.Le(sp.im(sp.sqrt(a) + 2, evaluate=False), 0, evaluate=False)) is True


def test_a_complex_symbol_need_not_be_real():
    assert verdict(sp.Contains(z, sp.S.Reals)) is False
    assert verdict(sp.re(z**2) >= 0, given=sp.Contains(z, sp.S.Reals)) is True


def test_the_equation_of_a_constant_is_checked(monkeypatch):
    monkeypatch.setattr(sp, "minimal_polynomial", lambda *_, **__: sp.Poly(x - 2))
    assert verdict(sp.Ge(sp.sqrt(2 + sp.sqrt(3)) + x**2, 2, evaluate=False)) is False


def test_a_root_in_one_branch_says_nothing_outside_it():
    inside = 1 / sp.sqrt(x**2 + x**4)
    both = sp.Piecewise(((1 + sp.I * inside) * (1 - sp.I * inside), x**2 > 0), (-1, True))
    assert verdict(sp.Ge(both, 0, evaluate=False)) is False


def test_a_pole_rules_out_a_point_only_where_its_comparison_matters():
    assert verdict(x**2 > 0, given=sp.Implies(sp.Ne(x, 0), sp.cos(1 / x) < 2)) is False
    assert verdict(x**2 > 0, given=sp.cos(1 / x) < 2) is True
    assert verdict(sp.And(1 / x**2 > 0, x**2 > 0)) is False


def test_an_index_brings_its_range_along():
    assert verdict(sp.Idx("m", i) ** 2 <= (i - 1) ** 2) is True
    assert "with 0 <= m <= 3" in str(certify_sonc(sp.Idx("m", 4) ** 2 <= 9))
    assert certified_maximum(sp.Idx("m", (2, 7))).value == 7


def test_one_name_is_for_one_thing():
    assert verdict(A[i] >= sp.IndexedBase("A", positive=True)[j], given=sp.Eq(i, j)) == "refused"


def test_a_bound_in_grams_is_not_given_for_newtons():
    with pytest.raises(InvalidInputError, match="divide by the unit"):
        certified_minimum((x**2 + 1) * newton)


@pytest.mark.parametrize("fact", ["even", "odd", "prime", "composite", "noninteger"])
def test_a_counterexample_meets_every_assumption(fact):
    m = sp.Symbol("m", real=True, **{fact: True})
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(m**2 < m / 4, time_limit=5)
    assert getattr(raised.value.point[m], f"is_{fact}")


def test_a_root_of_a_quotient_keeps_both_terms():
    p = sp.Symbol("p", nonnegative=True)
    root = sp.Pow(sp.Mul(p, 1 / p**2, p**-3, evaluate=False), half, evaluate=False)
    assert is_nonnegative(more_than(root, 1 / p), given=p > 1) is False
    assert is_nonnegative(sp.Eq(root, p**-2, evaluate=False)) is True


def test_no_verdict_depends_on_a_global_switch():
    with sp.evaluate(False):
        assert is_nonnegative(x**2 / sp.cos(2) ** 2 <= 0) is False
        assert is_nonnegative(sp.E**x >= x + 1) is True
        assert is_nonnegative(sp.E**x >= 15) is False  # as it would not be, were this read as E**E


def test_two_entries_may_be_one_number():
    assert is_nonnegative(A[i] >= A[j], given=sp.Eq(i, j), time_limit=1) is not False
    assert is_nonnegative(f(x) >= f(y), given=sp.Eq(x, y), time_limit=1) is not False
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(A[i] >= A[j])
    assert raised.value.point[i] != raised.value.point[j]


def test_a_constraint_that_was_lost_allows_a_proof_but_no_counterexample():
    assert certify_sonc(x**2 + 1 >= 2 * x, given=x != 0).verify()
    with pytest.raises(InvalidInputError, match="write Eq"):
        certify_sonc(x**2 > 0, given=x != 0)
    assert is_nonnegative(x, given=sp.Q.real(sp.sqrt(x)), time_limit=1) is not False


@pytest.mark.parametrize(
    "claim, message",
    [
        (sp.sqrt(1 - x**2) <= 1, r"not a real number at x = 2; add the constraint 1 - x\*\*2 >= 0"),
        (sp.log(x**2) <= x**2, "not a real number at x = 0"),
        (sp.Piecewise((1, x > 0)), "branch for True"),
        (sp.Ge(a * meter, second, evaluate=False), "dimension"),
        (sp.Matrix([[1, x], [0, 1]]), "not symmetric"),
        (sp.erfi(x) + 1, r"erfi\(x\)"),
    ],
    ids=str,
)
def test_what_is_out_of_range_or_unknown_is_named(claim, message):
    with pytest.raises(InvalidInputError, match=message):
        certify_sonc(claim)


def test_a_radicand_is_not_proved_in_range_from_its_own_root():
    with pytest.raises(InvalidInputError, match="add the constraint"):
        certify_sonc(x >= 1, given=sp.sqrt(x - 1) >= -5)
