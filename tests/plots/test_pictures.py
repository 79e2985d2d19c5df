import matplotlib.pyplot as plt
import pytest
import sympy as sp
from claims import TWO_CIRCUITS, a, x, y, z

from sympy_sonc import (
    InvalidInputError,
    certified_maximum,
    certified_minimum,
    certify_sonc,
    examples,
    paper,
    plots,
    sonc_lower_bound,
)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def drawn(ax, label):
    [line] = [line for line in ax.lines if line.get_label().startswith(label)]
    return set(zip(*(line.get_data_3d() if ax.name == "3d" else line.get_data())))


@pytest.mark.parametrize(
    "f, inner",
    [
        (x**4 - x + 1, {(1, 0)}),
        (TWO_CIRCUITS, {(1, 2), (2, 1)}),
        (examples.choi_lam_quartic, {(1, 1, 1)}),
        (examples.choi_lam, {(2, 2, 2)}),
    ],
)
def test_the_pictures_hold_the_inner_terms(f, inner):
    certificate = certify_sonc(f)
    assert drawn(plots.plot_newton_polytope(f), "inner") == inner
    assert drawn(plots.plot_circuits(certificate), "inner") == inner
    circuit = certificate.circuits[0]
    trellis = [e for e, _ in circuit.outer]
    assert len(
        drawn(plots.plot_mediated_set(paper.mediated_set(trellis, circuit.inner)), "vertices")
    ) == len(trellis)
    assert len(drawn(plots.plot_bound(certificate), "best")) == 1


def test_a_picture_uses_the_axes_it_is_given():
    ax = plt.subplots()[1]
    assert plots.plot_bound(sonc_lower_bound(a + 4 / a), ax) is ax
    assert {height for _, height in drawn(ax, "proved")} == {4}
    assert drawn(plots.plot_mediated_set(paper.mediated_sequence(11, 2)), "vertices") == {
        (0, 0),
        (11, 0),
    }
    for f, message in ((x * y * z, "3d"), (x * y * z * a, "one to three")):
        with pytest.raises(InvalidInputError, match=message):
            plots.plot_newton_polytope(f, ax)


def test_an_optimum_is_drawn_with_its_point():
    [point] = drawn(plots.plot_bound(certified_minimum(x**2 - 2 * x)), "best")
    assert point == pytest.approx((1, -1))
    on_a_circle = certified_maximum(3 * x + 4 * y, given=sp.Eq(x**2 + y**2, 1))
    assert drawn(plots.plot_bound(on_a_circle), "best") == {(0.6, 0.8)}


def test_numbers_beyond_a_float_get_a_clear_error():
    with pytest.raises(InvalidInputError, match="too large"):
        plots.plot_bound(sonc_lower_bound(x**2 - 10**400 * x))


@pytest.mark.parametrize(
    ("optimise", "f", "words"),
    [
        (certified_maximum, x**2 / (1 + x**2), "is at most 1"),
        (certified_minimum, 1 / (1 + x**2), "is at least 0"),
        (certified_maximum, 2 * x - x**2, "has the maximum 1"),
        (certified_minimum, a + 2 / a, "has the minimum about 2.82843"),
        (certified_maximum, x**2 / (3 + 3 * x**2), "is at most 0.333334"),
        (sonc_lower_bound, x**2 + sp.Rational(2, 3), "is at least 0.666666"),
    ],
)
def test_a_title_is_true_as_written(optimise, f, words):
    assert " ".join(plots.plot_bound(optimise(f)).get_title().split()).endswith(words)


def test_the_pictures_take_an_inequality():
    claim = 4 * x <= x**4 + 3
    assert drawn(plots.plot_newton_polytope(claim), "inner") == {(1, 0)}
    assert drawn(plots.plot_circuits(claim), "positive") == {(0, 0), (4, 0)}
    assert drawn(plots.plot_bound(claim), "best") == {(1, 0)}
    assert drawn(plots.plot_bound(x**4 - 4 * x), "best") == {(1, -3)}


@pytest.mark.parametrize(
    "plot, claim, words",
    [
        (plots.plot_circuits, x**2 + y**2 + 1, "no circuit"),
        (plots.plot_newton_polytope, (x + 1) ** 2 >= x**2 + 2 * x + 1, "cancel"),
        (plots.plot_newton_polytope, a > 0, "already True"),
        (plots.plot_newton_polytope, sp.Eq(x, y), "no polynomial or inequality"),
        (plots.plot_bound, sp.Or(x > 0, x < 1), "nothing to draw"),
    ],
)
def test_no_empty_axes_are_drawn(plot, claim, words):
    with pytest.raises(InvalidInputError, match=words):
        plot(claim)
    assert not plt.get_fignums()


@pytest.mark.parametrize(
    "draw",
    [
        lambda: plots.plot_newton_polytope(examples.motzkin),
        lambda: plots.plot_newton_polytope(examples.motzkin, plt.subplots()[1]),
        lambda: plots.plot_circuits(examples.choi_lam),
        lambda: plots.plot_bound(examples.motzkin >= 0, plt.subplots()[1]),
    ],
)
def test_a_plain_savefig_keeps_every_label(draw, tmp_path):
    ax = draw()
    ax.figure.savefig(tmp_path / "picture.png")
    for label in (ax.title, ax.xaxis.label, ax.yaxis.label, ax.get_legend()):
        assert all(ax.figure.bbox.contains(*c) for c in label.get_window_extent().corners())


def test_an_integer_is_drawn_at_the_integers_only():
    n = sp.Symbol("n", integer=True)
    graph = dict(drawn(plots.plot_bound(n**2 >= n), "expression"))
    assert graph == pytest.approx({k: k * k - k for k in range(-5, 6)})
