"""Pictures of exponents: a Newton polytope, the circuits of a proof, and a mediated set."""

import itertools
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from sympy.logic.boolalg import BooleanAtom

from ..api.certificate import Certificate
from ..api.certify import certify_sonc
from ..base.messages import abbreviate
from ..base.trees import HOW_TO_KEEP_A_CLAIM
from ..checker.translation.coercion import as_claim, greater_first
from ..errors import InvalidInputError
from ..numerics.arrays import Array
from ..paper.mediated import Triple
from ..paper.pn import read_polynomial
from .style import COLOURS, INNER, OUTER, add_legend, plain, set_title

_MIDDLE = {"marker": "o", "color": "#333333", "markersize": 4, "linestyle": "", "zorder": 3}


def plot_newton_polytope(expr: Any, ax: Axes | None = None) -> Axes:
    """A polynomial's exponents and their convex hull. The inner terms can be negative.

    For an inequality or its certificate, the polynomial is the greater side minus the lesser.
    """
    expr = _polynomial_of(expr)
    variables, goal = read_polynomial(expr)
    if not goal.polynomial:
        raise InvalidInputError("there is nothing to draw: all the terms cancel", expr)
    ax = _axes(ax, variables.meanings)
    outer = [e for e, c in goal.polynomial.items() if c > 0 and goal.is_even(e)]
    _hull(ax, list(goal.polynomial), "#888888")
    _points(ax, outer, label="positive terms", **OUTER)
    _points(ax, [e for e in goal.polynomial if e not in outer], label="inner terms", **INNER)
    return _finish(ax, "The exponents of", abbreviate(expr, 96))


def plot_circuits(certificate: Any, ax: Axes | None = None) -> Axes:
    """Each circuit's simplex, with dotted lines from its inner term to its vertices.

    An inequality, or an expression that is claimed to be nonnegative, is first proved by circuits.
    """
    if not isinstance(certificate, Certificate):
        certificate = certify_sonc(certificate, cone="sonc")
    size, circuits = len(certificate.variables), certificate.circuits
    if not circuits:
        raise InvalidInputError(
            "there is nothing to draw: this proof uses no circuit. plot_newton_polytope shows the "
            "exponents of any polynomial, and plot_bound the values of any expression",
            certificate,
        )
    ax = _axes(ax, certificate.variables)

    def padded(point: Sequence[Any]) -> tuple[Any, ...]:
        return (*point, *[0] * (size - len(point)))

    for k, (circuit, colour) in enumerate(zip(circuits, itertools.cycle(COLOURS))):
        vertices, inner = [padded(a) for a, _ in circuit.outer], padded(circuit.inner)
        _hull(ax, vertices, colour, f"circuit {k + 1}" if len(circuits) <= len(COLOURS) else None)
        for vertex in vertices:
            _link(ax, inner, vertex, color=colour, linestyle=":")
    _points(ax, [padded(a) for c in circuits for a, _ in c.outer], label="positive terms", **OUTER)
    _points(ax, [padded(c.inner) for c in circuits], label="inner terms", **INNER)
    return _finish(ax, "Each circuit's positive terms", "pay for the inner term between them")


def plot_mediated_set(triples: Sequence[Triple], ax: Axes | None = None, inner: Any = None) -> Axes:
    """Triples (u, v, w), as `sympy_sonc.paper` gives them: each segment vw with its midpoint u."""
    if not triples:
        raise InvalidInputError("there are no triples to draw")
    points = [
        [tuple(np.atleast_1d(np.array(p, dtype=object))) for p in triple] for triple in triples
    ]
    ax = _axes(ax, [f"x{k + 1}" for k in range(len(points[0][0]))])
    middles = [u for u, _, _ in points]
    vertices = sorted({end for _, *ends in points for end in ends} - set(middles))
    _hull(ax, vertices, "#888888")
    for (u, v, w), colour in zip(points, itertools.cycle(COLOURS)):
        for end in (v, w):
            _link(ax, u, end, color=colour, linewidth=1.6)
        _points(ax, [u], **_MIDDLE | {"color": colour, "markersize": 7})
    _points(ax, vertices, label="vertices", **OUTER)
    _points(ax, middles, label="midpoints", **_MIDDLE | {"markersize": 2.5})
    if inner is not None:
        _points(ax, [tuple(np.atleast_1d(inner))], label="inner point", **INNER)
    return _finish(
        ax, "A mediated set: each colour is one square,", "with its cross term at the midpoint"
    )


def _polynomial_of(claim: Any) -> sp.Expr:
    if isinstance(claim, Certificate):
        claim = claim.expr
    if isinstance(claim, BooleanAtom):
        raise InvalidInputError(f"the claim is already {claim}. {HOW_TO_KEEP_A_CLAIM}", claim)
    statement = greater_first(as_claim(claim))
    if not isinstance(statement, sp.Ge | sp.Gt):
        raise InvalidInputError(f"{abbreviate(claim)} is no polynomial or inequality", claim)
    return statement.lhs - statement.rhs


def _axes(ax: Any, names: Sequence[Any]) -> Any:
    size = len(names)
    if not 1 <= size <= 3:
        raise InvalidInputError(f"a picture needs one to three variables, not {size}")
    if ax is None:
        figure = plt.figure(figsize=(6, 2.8) if size == 1 else (6, 4.6), layout="compressed")
        ax = figure.add_subplot(projection="3d" if size == 3 else None)
    if (ax.name == "3d") != (size == 3):
        raise InvalidInputError(
            'three variables, and only three, need an Axes with projection="3d"'
        )
    for letter, name in zip("xyz", names):
        axis = getattr(ax, f"{letter}axis")
        axis.set_label_text(f"exponent of {plain(name)}")
        axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    if size == 1:
        ax.set_yticks([])
    elif size == 2:
        ax.set_aspect("equal")
        ax.grid(color="#eeeeee")
    return ax


def _finish(ax: Any, *title: str) -> Any:
    set_title(ax, *title)
    if ax.name == "3d":
        ax.set_box_aspect(None, zoom=0.88)  # the layout leaves no room for labels in perspective
    elif len(ax.get_yticks()):
        # Half a unit of room keeps the ticks whole, even if all the points share an exponent.
        ax.update_datalim([ax.dataLim.min - 0.5, ax.dataLim.max + 0.5])
        ax.margins(0.02)
    add_legend(ax, loc="upper left", bbox_to_anchor=(1.01, 1), fontsize="small")
    return ax


def _columns(points: Sequence[Sequence[Any]]) -> Array:
    columns = np.array(points, dtype=float).T
    return np.vstack([columns, 0 * columns]) if len(columns) == 1 else columns


def _points(ax: Any, points: Sequence[Sequence[Any]], **style: Any) -> None:
    if points:
        ax.plot(*_columns(points), **style)


def _link(ax: Any, start: Sequence[Any], end: Sequence[Any], **style: Any) -> None:
    """A segment; on a line, where segments would hide each other, an arc."""
    if len(start) > 1:
        ax.plot(*_columns([start, end]), **style)
        return
    a, b, angles = float(start[0]), float(end[0]), np.linspace(0, np.pi, 40)
    ax.plot((a + b) / 2 + (b - a) / 2 * np.cos(angles), abs(b - a) / 2 * np.sin(angles), **style)


def _hull(ax: Any, points: Sequence[Sequence[Any]], colour: str, label: str | None = None) -> None:
    from scipy.spatial import ConvexHull

    if len(points) < 2:
        return
    columns = _columns(points)
    centred = columns.T - columns.mean(axis=1)
    rank = np.linalg.matrix_rank(centred)
    flat = centred @ np.linalg.svd(centred)[2][:rank].T
    if rank == 1:
        edges = [(flat.argmin(), flat.argmax())]
    elif rank == 2:
        ring = ConvexHull(flat).vertices
        edges = list(zip(ring, np.roll(ring, 1)))
        if len(columns) == 2:
            ax.fill(*columns[:, ring], color=colour, alpha=0.12, linewidth=0)
    else:
        hull = ConvexHull(flat)
        # Qhull cuts faces into triangles; leave out those cuts.
        edges = sorted(
            {
                tuple(sorted(np.delete(triangle, k)))
                for triangle, plane, beside in zip(hull.simplices, hull.equations, hull.neighbors)
                for k in range(3)
                if not np.allclose(plane, hull.equations[beside[k]])
            }
        )
    for k, edge in enumerate(edges):
        ax.plot(*columns[:, list(edge)], color=colour, linewidth=1.2, label=None if k else label)
