"""The last guard means by a claim what SymPy means, so it objects to wrong verdicts alone."""

import itertools
from contextlib import suppress

import pytest
import sympy as sp
from claims import a, x, y

from sympy_sonc import DisprovedError, certify_sonc
from sympy_sonc.api.guard import confirm_counterexample, confirm_proof
from sympy_sonc.errors import InternalError

m = sp.Symbol("m", integer=True)
k = sp.Symbol("k", integer=True, positive=True)
f, Y, M = sp.Function("f", real=True), sp.IndexedBase("Y", real=True), sp.MatrixSymbol("M", 3, 3)
EDGES = [
    *map(sp.S, (-3, -1, 0, 1, 2)),
    sp.Rational(-5, 2),
    sp.S.Half,
    sp.pi / 2,
    2 * sp.I,
    1 + sp.I,
]
OF_ONE = """exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth sech csch sinc erf
    erfc gamma loggamma LambertW factorial harmonic re im Abs conjugate sign Heaviside floor
    ceiling frac""".split()  # noqa: SIM905
OF_TWO = ["log", "atan2", "binomial", "Mod", "Pow", "Max", "Min"]


def objects(claim, given=()):
    """Whether the guard would refuse a proof of the claim."""
    try:
        confirm_proof(claim, given, sp.S.Zero)
    except InternalError:
        return True
    return False


def at_most(left, right):
    return sp.Le(left, right, evaluate=False)


@pytest.mark.parametrize(("name", "count"), [(n, 1) for n in OF_ONE] + [(n, 2) for n in OF_TWO])
def test_a_function_has_sympys_values(name, count, monkeypatch):
    monkeypatch.setattr("sympy_sonc.api.guard._PRECISIONS", (1200, 1300))
    function, compared = getattr(sp, name), 0
    for arguments in itertools.product(EDGES, repeat=count):
        with suppress(TypeError, ValueError, ZeroDivisionError):
            written, value = function(*arguments, evaluate=False), function(*arguments).evalf(30)
            if value.is_finite:
                error = sp.Abs(sp.Add(written, -value, evaluate=False), evaluate=False)
                assert not objects(at_most(error, sp.Rational(1, 10**6))), arguments
                compared += compared < 2 and objects(at_most(1, error))
            else:
                capped = sp.Min(sp.Abs(written, evaluate=False), 1, evaluate=False)
                assert not objects(at_most(capped, -1)), arguments
    assert compared == 2


@pytest.mark.parametrize(
    "unknown",
    [
        lambda **facts: sp.Symbol("w", **facts),
        lambda **facts: sp.IndexedBase("W", **facts)[k],
        lambda **facts: sp.Function("w", **facts)(x),
    ],
    ids=["symbol", "entry", "value"],
)
@pytest.mark.parametrize(
    ("facts", "sign"),
    [
        ({"negative": False}, 1),
        ({"nonpositive": False}, 1),
        ({"extended_positive": True}, 1),
        ({"extended_negative": False, "integer": True}, 1),
        ({"positive": False}, -1),
        ({"nonnegative": False}, -1),
        ({"extended_nonpositive": True}, -1),
        ({"negative": True, "irrational": True}, -1),
    ],
    ids=str,
)
def test_a_point_meets_the_assumptions(unknown, facts, sign):
    w = unknown(**facts)
    assert certify_sonc(at_most(-1, sign * w)).verify()
    assert objects(at_most(sign * w, 0))


def test_a_solved_equation_meets_the_assumptions():
    w = sp.Symbol("w", negative=False)
    assert not objects(at_most(x, 0), [sp.Eq(w, -x)])
    assert objects(at_most(0, x), [sp.Eq(w, -x)])


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (sp.Sum(sp.binomial(m, m), (m, -2, 1)) <= 2, []),
        (sp.Gt(a * sp.pi.evalf(3), a * 31405 / 10000, evaluate=False), []),
        (at_most(a * sp.Float("2.71828", 2), a * 272 / 100), []),
        (f((x + 1) ** 2) <= f(x**2 + 2 * x + 1) + sp.S.One / 100, []),
        (f(x) <= f(y) + sp.S.One / 100, [sp.Eq(x, y)]),
        (f(x).diff(x) <= f(y).diff(y) + sp.S.One / 100, [sp.Eq(x, y)]),
        (sp.Sum(f(k), (k, 1, 2)) <= f(1) + f(2) + sp.S.One / 100, []),
        (sp.Sum(M[k, 0], (k, 1, 2)) <= M[1, 0] + M[2, 0] + sp.S.One / 100, []),
        (at_most(0, sp.Piecewise((m, m < 5), (sp.Idx("p", (0, m)), True))), []),
    ],
    ids=str,
)
def test_a_true_claim_passes_and_its_opposite_does_not(claim, given):
    assert not objects(claim, given)
    assert objects(claim.func(claim.rhs + (-1 if ">" in claim.rel_op else 1), claim.lhs), given)


def test_the_index_of_a_sum_is_not_the_symbol_outside_it():
    claim, given = sp.Sum(Y[k], (k, 1, 3)) <= 3, [Y[k] <= 1]
    with pytest.raises(DisprovedError) as raised:
        certify_sonc(claim, given=given)
    assert sum(raised.value.point[Y[n]] for n in (1, 2, 3)) > 3
    ones = {Y[1]: sp.S.One, Y[2]: sp.S.One, Y[3]: sp.S.Zero, Y[k]: sp.S(9), k: sp.S(4)}
    with pytest.raises(InternalError):
        confirm_counterexample(claim, [], ones)


def test_an_outer_index_keeps_its_value_in_an_inner_sum():
    p, q = sp.Idx("p"), sp.Idx("q")
    total = sp.Sum(1 + sp.Sum(p * q, (q, 1, 2)), (p, 1, 2))
    assert not objects(at_most(abs(total - 11), sp.S.Half))
    assert objects(at_most(total, 10))


def test_a_nonzero_number_is_real():
    z = sp.Symbol("z", complex=True)
    assert not objects(at_most(abs(sp.im(z)), 0), [sp.Q.nonzero(z)])
    assert objects(at_most(abs(sp.im(z)), 0), [sp.Ne(z, 0)])
