"""Curves x = p + c * t**w along which the expression tends to minus infinity.

Simple ones are tried first. Otherwise the solver's hint names the terms that outweigh the others:
a face of the Newton polytope. A curve along the face's outward normal sees only those terms.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from gmpy2 import mpq

from ...base.budget import tick
from ...checker.polynomials.polynomial import Exponent, Polynomial, Rational
from ...checker.translation.coercion import to_sympy
from ...errors import InvalidInputError
from ...numerics.arrays import DOUBLE, Array
from ...numerics.expansion_costs import is_cheap_to_shift
from ...numerics.mediation import integer_weights
from ...numerics.short_numbers import monomial_at, simplest_near
from ..exact_points import Path, falls_without_bound
from ..numbers import sign_of
from .landscape import signed_numerator, simple_points
from .point_search import Found, PointSearch, Values, negative_points
from .polynomial_values import Hint

# Each is (c, w).
_SLOPES = [(0, 0), (1, 1), (-1, 1), (1, -1), (-1, -1), (1, 2), (-1, 2), (2, 1), (-2, 1), (1, 3)]
_SLOPES += [(1, -2)]


def falling_curve(search: PointSearch, hint: Hint) -> list[Path] | None:
    """An exactly checked curve: a simple one, or one that leaves through a negative face."""
    with DOUBLE.active():
        simple = (paths for _, paths in _simple_curves(search, must_fall=True))
        for paths in itertools.chain(simple, _face_curves(search, hint)):
            tick()
            with suppress(InvalidInputError):
                if falls_without_bound(search.claim, paths):
                    return paths
    return None


def points_along(paths: Sequence[Path]) -> Iterator[Values]:
    for t in (mpq(2) ** k for k in (1, 2, 3, 4, 6, 10, 20, 50, 120, 400)):
        yield tuple(_at(path, t) for path in paths)


def point_below(search: PointSearch, minimum: Array | None, level: Rational) -> Found | None:
    """A point with a value below `level`, which is only just above an infimum.

    It lies on a simple curve, or beyond a local `minimum`, towards a boundary or infinity.
    """
    with DOUBLE.active():
        lowest = sorted(_simple_curves(search, must_fall=False), key=lambda curve: curve[0])
        curves = [paths for _, paths in lowest[:3]]
        if minimum is not None:
            limit = [simplest_near(x, 1e-6) if abs(x) > 1e-6 else mpq(0) for x in minimum.tolist()]
            inner = next(iter(search.sample), minimum).tolist()
            curves.append([_path(x, simplest_near(y, 0.1) - x, -1) for x, y in zip(limit, inner)])
            curves.append(
                [
                    _path(x, 0, 0)
                    if 1e-4 < abs(x) < 1e4
                    else _path(0, -1 if x < 0 else 1, -1 if abs(x) < 1 else 1)
                    for x in limit
                ]
            )
    for paths, digits in itertools.product(curves, (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 40, 80)):
        for found in search.in_domain([to_sympy(_at(path, mpq(10**digits))) for path in paths]):
            if sign_of(found.value - to_sympy(level)) == -1:
                return found
    return None


def _at(path: Path, t: Rational) -> Rational:
    return sum((c * monomial_at((k,), (t,)) for k, c in path.items()), mpq(0))


def _simple_curves(search: PointSearch, must_fall: bool) -> Iterator[tuple[float, list[Path]]]:
    """Each with a value far along it. They all descend, and steeply if they `must_fall`."""
    landscape, size = search.landscape, search.goal.size
    slopes = simple_points(
        [_SLOPES if i in landscape.free else _SLOPES[:1] for i in range(size)], 300
    )
    bases = landscape.simple_points(200)
    inside = landscape.feasible(landscape.complete(bases))
    feasible = [base for base, flag in zip(bases, inside) if flag]
    c, w = (
        np.array([[pair[k] for pair in slope] for slope in slopes]).reshape(len(slopes), size)
        for k in (0, 1)
    )
    starts = [(mpq(0),) * size, *feasible[:3]]
    if search.goal.denominators:  # the value may also fall towards a pole
        starts += bases[:8]
    for base in dict.fromkeys(starts if is_cheap_to_shift(search.goal) else starts[:1]):
        tick()
        near, far = (np.array(base, dtype=float) + c * t**w for t in (2.0**5, 2.0**10))
        # A coordinate with no path of its own stays at 1 if it may not be 0.
        rest = np.array([sign == "positive" for sign in search.goal.signs]) & (far == 0)
        near, far = landscape.complete(near + rest), landscape.complete(far + rest)
        unsigned = [i for i, sign in enumerate(search.goal.signs) if sign != "real"]
        before, after = landscape.value(near), landscape.value(far)
        usable = after < (np.minimum(1.5 * before, 0) if must_fall else before)
        usable &= landscape.feasible(far) & (far[:, unsigned] >= 0).all(axis=1)
        chosen = np.flatnonzero(usable)
        for k in (chosen if must_fall else chosen[np.argsort(after[chosen], kind="stable")])[:10]:
            origin = (p + 1 if is_at_one else p for p, is_at_one in zip(base, rest[k]))
            yield after[k], [_path(p, *pair) for p, pair in zip(origin, slopes[k])]


def _face_curves(search: PointSearch, hint: Hint) -> Iterator[list[Path]]:
    f = signed_numerator(search.goal)
    heavy = [e for e in sorted(hint, key=hint.__getitem__, reverse=True) if e in f]
    faces = [[e for e in heavy if hint[e] > hint[heavy[0]] - depth] for depth in (1, 3, 7, 15)]
    faces += [[e] for e in heavy[:50] if f[e] < 0 or not search.goal.is_even(e)]
    for face in dict.fromkeys(map(tuple, faces)):
        tick()
        if not face or (normal := _outward_normal(f, face)) is None:
            continue
        degrees = {e: sum(a * w for a, w in zip(e, normal)) for e in f}
        top = max(degrees.values())
        leading = {e: c for e, c in f.items() if degrees[e] == top}
        for point in negative_points(leading, search.goal, hint, 2):
            yield [_path(mpq(0), c, w) for c, w in zip(point, normal)]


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


def _path(base: Rational, coefficient: Rational, power: int) -> Path:
    path = {0: mpq(base)}
    path[power] = path.get(power, 0) + mpq(coefficient)
    return {k: c for k, c in path.items() if c}
