"""Curves x = p + c * t**w along which a term tends to minus infinity, or to its infimum.

Simple ones are tried first. Otherwise the solver's hint names the terms that outweigh the others:
a face of the Newton polytope. A curve along the face's outward normal sees only those terms.
"""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
import sympy as sp
from gmpy2 import mpq

from ..base.budget import tick
from ..checker.meaning import needs
from ..checker.naming import Name
from ..checker.polynomials.goal import Goal
from ..checker.polynomials.polynomial import Exponent, Polynomial
from ..checker.terms import subterms
from ..checker.translation.coercion import to_sympy
from ..naming.names import values_of_unknowns
from ..numerics.arrays import Array
from ..numerics.mediation import integer_weights
from ..numerics.short_numbers import simplest_near
from .finder import SIMPLE_VALUES, PointFinder, Values, grid
from .negative_points import negative_points, signed_numerator
from .polynomial_values import Hint

T = sp.Dummy("t", positive=True)  # each coordinate of a curve is an expression in this

# Each is (c, w).
_SLOPES = [(0, 0), (1, 1), (-1, 1), (1, -1), (-1, -1), (1, 2), (-1, 2), (2, 1), (-2, 1), (1, 3)]
_SLOPES += [(1, -2)]
_TIMES = np.array([4, 32, 2**10, 2**20, 2**40], float)


def simple_curves(finder: PointFinder, must_fall: bool) -> Iterator[tuple[float, Values]]:
    """Yield descending curves, each with a value far along it. They are steep if they must fall."""
    if (program := finder.program) is None:
        return
    variables, size = program.variables, len(program.variables)
    slopes = np.array(grid([_SLOPES] * size, min(300, 10**4 // size + 4)), float)
    starts = [(dict.fromkeys(variables, sp.S.Zero), sp.S.One)]
    starts += [(point, sp.S.One) for point in itertools.islice(finder.simple_points(), 3)]
    if needs(program.objective):  # the value may also fall towards a pole
        starts += [
            (dict(zip(variables, map(to_sympy, p))), sp.S.One)
            for p in grid([SIMPLE_VALUES] * size, 200)[:8]
        ]
    if any(term.head in ("sin", "cos") for term in subterms([program.objective])):
        starts += [(dict.fromkeys(variables, k * sp.pi / 2), 2 * sp.pi) for k in (1, -1, 0, 2)]
    for start, unit in starts:
        tick()
        origin = np.array([float(start[x]) for x in variables])
        # A coordinate with no path of its own stays at 1 if it may not be 0.
        lifts = np.sign(np.sign(program.ends).sum(axis=1)) * (origin == 0) * (slopes[..., 0] == 0)
        lifts = np.where((program.ends[:, 0] > 0) | (program.ends[:, 1] < 0), lifts, 0)
        points = (
            origin + lifts + float(unit) * slopes[..., 0] * _TIMES[:, None, None] ** slopes[..., 1]
        )
        values = program.functions.at(points.reshape(-1, size)).reshape(*points.shape[:2], -1)
        # The last two times at which the floats have not overflowed.
        last = np.maximum(np.isfinite(values[..., 0]).cumprod(axis=0).sum(axis=0) - 1, 1)
        before, after = (values[at, np.arange(len(slopes))] for at in (last - 1, last))
        usable = after[:, 0] < (np.minimum(1.3 * before[:, 0], 0) if must_fall else before[:, 0])
        usable &= (abs(program.shortfalls(after[:, 1:])) < 1e-9).all(axis=1)
        usable &= (
            (points[2] >= program.ends[:, 0] - 1e-13) & (points[2] <= program.ends[:, 1] + 1e-13)
        ).all(axis=1)
        chosen = np.flatnonzero(usable)
        for k in (chosen if must_fall else chosen[np.argsort(after[chosen, 0], kind="stable")])[
            :10
        ]:
            paths = zip(variables, lifts[k].astype(int), slopes[k].astype(int))
            yield after[k, 0], {x: start[x] + lift + unit * c * T**w for x, lift, (c, w) in paths}


def face_curves(step: Name, goal: Goal, hint: Hint) -> Iterator[Values]:
    """Yield curves that leave through a face on which the goal's polynomial can be negative."""
    f = signed_numerator(goal)
    heavy = [e for e in sorted(hint, key=hint.__getitem__, reverse=True) if e in f]
    faces = [[e for e in heavy if hint[e] > hint[heavy[0]] - depth] for depth in (1, 3, 7, 15)]
    faces += [[e] for e in heavy[:50] if f[e] < 0 or not goal.is_even(e)]
    for face in dict.fromkeys(map(tuple, faces)):
        tick()
        if not face or (normal := _outward_normal(f, face)) is None:
            continue
        degrees = {e: sum(a * w for a, w in zip(e, normal)) for e in f}
        top = max(degrees.values())
        leading = {e: c for e, c in f.items() if degrees[e] == top}
        for point in negative_points(leading, goal, hint, 2):
            yield values_of_unknowns(step, [to_sympy(c) * T**w for c, w in zip(point, normal)])


def curves_towards_an_infimum(finder: PointFinder, minimum: Array | None) -> Iterator[Values]:
    """Yield the lowest simple curves, and some past a local minimum, to a boundary or infinity."""
    lowest = sorted(simple_curves(finder, must_fall=False), key=lambda curve: curve[0])
    yield from (curve for _, curve in lowest[:3])
    if minimum is not None and finder.program:
        near = (simplest_near(x, 1e-6) if abs(x) > 1e-6 else mpq(0) for x in minimum.tolist())
        limit = dict(zip(finder.program.variables, map(to_sympy, near)))
        for inner in itertools.islice(finder.anywhere(2), 1):
            yield {x: p + (inner[x] - p) / T for x, p in limit.items()}
        far = {x: (-1 if p < 0 else 1) * T ** (-1 if abs(p) < 1 else 1) for x, p in limit.items()}
        yield {x: p if 1e-4 < abs(p) < 1e4 else far[x] for x, p in limit.items()}


def points_along(curve: Values) -> Iterator[Values]:
    for digits in (0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 40, 80, 160):
        tick()
        yield {
            x: path.xreplace({T: sp.Integer(10**digits if digits else 2)})
            for x, path in curve.items()
        }


def _outward_normal(f: Polynomial, face: Sequence[Exponent]) -> tuple[int, ...] | None:
    """Integer w with w.a == 1 on the face, scaled, and below that on as many others as can be."""
    from scipy import sparse
    from scipy.optimize import linprog

    size, others = len(face[0]), [e for e in f if e not in face]
    if not size:
        return None
    # The unknowns are w, the face's level, and each other term's distance below it, up to 1.
    rest = np.array([(*e, -1) for e in others], dtype=float).reshape(len(others), size + 1)
    on_face = np.array([(*e, -1, *[0] * len(others)) for e in face], dtype=float)
    result = linprog(
        [0] * size + [1e-6] + [-1] * len(others),
        A_ub=sparse.hstack([rest, sparse.identity(len(others))]) if others else None,
        b_ub=np.zeros(len(others)) if others else None,
        A_eq=on_face,
        b_eq=np.zeros(len(face)),
        bounds=[(None, None)] * size + [(1, None)] + [(0, 1)] * len(others),
    )
    if result.x is None:
        return None
    normal = result.x[:size].tolist()
    return integer_weights([simplest_near(w, 1e-9) if abs(w) > 1e-9 else mpq(0) for w in normal])
