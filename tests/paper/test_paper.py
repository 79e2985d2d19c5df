import math
from fractions import Fraction

import pytest
import sympy as sp
from claims import MOTZKIN, SIGN_GAP, TWO_CIRCUITS, a, x, y
from cvxopt import matrix, solvers, sparse
from hypothesis import given
from hypothesis import strategies as st

from sympy_sonc import InvalidInputError, NoCertificateError, certify_sonc, paper, sonc_lower_bound
from sympy_sonc.numerics.mediation import halving
from sympy_sonc.strategies import circuit_polynomials, trellises

MOTZKIN_TRELLIS = [(4, 2), (2, 4), (0, 0)]


def assert_mediated(triples, vertices, inner):
    assert all(v != w and all(2 * p == q + r for p, q, r in zip(u, v, w)) for u, v, w in triples)
    midpoints = {u for u, _, _ in triples}
    assert tuple(inner) in midpoints
    assert {end for _, *ends in triples for end in ends} <= midpoints | set(vertices)
    assert paper.is_mediated(midpoints, vertices)


def test_example_3_2_is_a_minimal_mediated_sequence():
    assert paper.is_mediated({2, 4, 5, 8}, {0, 11})
    assert not any(paper.is_mediated({2, 4, 5, 8} - {k}, {0, 11}) for k in (2, 4, 5, 8))


def test_algorithm_1_meets_the_size_bound_of_lemma_3_4():
    for p in range(2, 130):
        for q in range(1, p):
            triples = paper.mediated_sequence(p, q)
            assert_mediated([tuple((k,) for k in t) for t in triples], [(0,), (p,)], (q,))
            assert len(triples) + 2 < (math.log2(p) + 1.5) ** 2 / 2


def test_small_sets_have_the_size_in_conjecture_3_3():
    for p in range(2, 130):
        for q in range(1, p):
            if math.gcd(p, q) == 1:
                assert len(halving((q, p - q)).pairs) == math.ceil(math.log2(p))


@pytest.mark.parametrize(
    "build", [paper.mediated_set, paper.small_mediated_set, paper.odd_mediated_set]
)
@given(trellis=trellises(4, 12), data=st.data())
def test_mediated_sets_are_mediated(build, trellis, data):
    weights = data.draw(st.lists(st.integers(1, 40), min_size=len(trellis), max_size=len(trellis)))
    inner = [Fraction(sum(map(int.__mul__, weights, axis)), sum(weights)) for axis in zip(*trellis)]
    assert paper.is_trellis(trellis)
    assert_mediated(build(trellis, inner), trellis, inner)


@given(circuit_polynomials("tight", 4, 14))
def test_lemma_3_6_gives_odd_denominators_and_even_ends(f):
    circuit = paper.CircuitPolynomial.from_expr(f)
    triples = paper.odd_mediated_set([e for e, _ in circuit.outer], circuit.inner)
    assert all(k.denominator % 2 for triple in triples for point in triple for k in point)
    assert all(k.numerator % 2 == 0 for _, v, w in triples for k in (*v, *w))


def test_example_5_4_has_the_papers_three_triples():
    triples = paper.mediated_set(MOTZKIN_TRELLIS, (2, 2))
    assert {u: {v, w} for u, v, w in triples} == {
        (2, 2): {(1, 2), (3, 2)},
        (3, 2): {(2, 2), (4, 2)},
        (1, 2): {(0, 0), (2, 4)},
    }
    squares = (1 - a * y**2) ** 2 + 2 * (a**0.5 * y - a**1.5 * y) ** 2 + (a * y - a**2 * y) ** 2
    found = certify_sonc(MOTZKIN).as_expr().subs({sp.Abs(x): a, x: a, sp.Abs(y): y})
    assert {sp.expand(s) for s in found.args} == {sp.expand(s) for s in sp.nsimplify(squares).args}


def test_example_3_8_is_five_squares_on_all_of_the_plane():
    certificate = certify_sonc(MOTZKIN, form="real")
    assert certificate.steps == ()
    assert sorted(square.weight * 2 for square in certificate.squares) == [1, 1, 2, 2, 3]
    assert {k.denominator for s in certificate.squares for k in s.left + s.right} == {1, 3}


def test_example_5_7_has_three_simplices_and_needs_two():
    outer, inner = [(0, 0), (4, 0), (0, 4), (4, 4)], [(1, 2), (2, 1)]
    cover = paper.simplex_cover(outer, inner)
    assert {point for _, point in cover} == set(inner)
    assert {vertex for trellis, _ in cover for vertex in trellis} == set(outer)
    first = paper.CircuitPolynomial.from_expr(20 * x**4 * y**4 + x**4 + 400 - 100 * x**2 * y)
    second = paper.CircuitPolynomial.from_expr(TWO_CIRCUITS - first.as_expr())
    assert first.is_nonnegative and second.is_nonnegative
    assert len(certify_sonc(TWO_CIRCUITS).circuits) == 2
    exact = sonc_lower_bound(TWO_CIRCUITS, cover="paper").bound
    assert paper.solve_socp(TWO_CIRCUITS).bound == pytest.approx(float(exact), rel=1e-3)


def test_example_5_8_has_its_bound_and_its_gap():
    assert paper.pn_form(SIGN_GAP) == SIGN_GAP - 10 * x * y
    assert paper.solve_socp(SIGN_GAP).bound == pytest.approx(-6.916501, abs=1e-5)
    best = sonc_lower_bound(SIGN_GAP, cover="paper", mediated="paper").best_point()
    assert float(best.value) == pytest.approx(-2.203372, abs=1e-6)
    assert float(best.relative_gap) == pytest.approx(2.139, abs=1e-3)


def test_the_socp_terms_sum_to_the_polynomial():
    total = {}
    for (u, v, w), (p, q, r) in paper.solve_socp(MOTZKIN).terms.items():
        assert 2 * p * q >= r**2 - 1e-6
        for point, value in ((v, 2 * p), (w, q), (u, -2 * r)):
            total[point] = total.get(point, 0) + value
    expected = dict.fromkeys(total, 0) | dict.fromkeys(MOTZKIN_TRELLIS, 1) | {(2, 2): -3}
    assert total == pytest.approx(expected, abs=1e-5)


def test_an_infeasible_socp_says_so():
    with pytest.raises(NoCertificateError, match="infeasible"):
        paper.solve_socp(x**2 + y**2 - 3 * x * y)


@pytest.mark.parametrize(
    "excess, nonnegative, tight", [(0, True, True), (-1, True, False), (1, False, False)]
)
def test_the_circuit_test_is_exact(excess, nonnegative, tight):
    f = x**200 + y**200 + 198 + (200 + sp.Rational(excess, 10**60)) * x * y
    circuit = paper.CircuitPolynomial.from_expr(f)
    assert (circuit.circuit_number, circuit.is_nonnegative, circuit.is_tight) == (
        200,
        nonnegative,
        tight,
    )


def test_an_irrational_circuit_number_and_an_even_inner_term():
    assert paper.CircuitPolynomial.from_expr(x**2 + 2 - x).circuit_number == 2 * sp.sqrt(2)
    assert paper.CircuitPolynomial.from_expr(x**4 + 1 + 100 * x**2).is_nonnegative
    assert not paper.CircuitPolynomial.from_expr(x**4 + 1 + 100 * x).is_nonnegative


@pytest.mark.parametrize("inner_coefficients", [(-100, -100), (100, -100)])
def test_the_cone_lift_gives_the_optimal_bound(inner_coefficients):
    lift = paper.sonc_cone_lift([(0, 0), (4, 0), (0, 4), (4, 4)], [(1, 2), (2, 1)])
    equalities = sparse([lift.coefficients[1:, :], lift.equalities])
    values = matrix([1.0, 3, 50, *inner_coefficients] + [0] * lift.equalities.size[0])
    result = solvers.conelp(
        matrix(lift.coefficients[0, :].T),
        lift.G,
        lift.h,
        lift.dims,
        equalities,
        values,
        options={"show_progress": False},
    )
    assert 800 - result["primal objective"] == pytest.approx(410.4623, abs=1e-2)


@pytest.mark.parametrize(
    "call",
    [
        lambda: paper.mediated_sequence(5, 5),
        lambda: paper.mediated_sequence(5.0, 2),
        lambda: paper.mediated_set(MOTZKIN_TRELLIS, (9, 9)),
        lambda: paper.mediated_set([(0, 0), (2, 2), (4, 4)], (1, 1)),
        lambda: paper.mediated_set(MOTZKIN_TRELLIS, (2.0, 2.5)),
        lambda: paper.sim_sel((9, 9), MOTZKIN_TRELLIS, (0, 0)),
        lambda: paper.CircuitPolynomial.from_expr(SIGN_GAP),
        lambda: paper.sonc_cone_lift([(1,)], [(0,)]),
        lambda: paper.pn_form(1 / x),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(InvalidInputError):
        call()
